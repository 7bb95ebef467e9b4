"""A game's memory in stored format 1: the fields of all its records, side by side in one flat table."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from attrs import field, fields

from voyant.codec import decode, encode, stored
from voyant.game.lamp_marks import LampMarks
from voyant.game.memory import Completion, Memory, Secrecy, Settings, State
from voyant.places.state import Whereabouts
from voyant.records import frozen
from voyant.script.state import StepperState
from voyant.teaching.state import CaseState, HintState, LessonState, ShiftState
from voyant.traffic.state import AutopilotState, Regulation, ShuntOrders, TrafficState

STATES: tuple[type[State], ...] = (
    Settings,
    Secrecy,
    Completion,
    StepperState,
    HintState,
    LessonState,
    CaseState,
    LampMarks,
    ShiftState,
    TrafficState,
    AutopilotState,
    Regulation,
    ShuntOrders,
    Whereabouts,
)
"""Every record that a memory may hold. A stored key that none of them has does nothing, and is ignored."""

_KEYS = {kind: [one.metadata.get("stored_key") or one.name for one in fields(kind)] for kind in STATES}
_OWNERS = {key: kind for kind, keys in _KEYS.items() for key in keys}

FlatMemory = Mapping[str, Any]


@frozen
class MemoryChanges:
    """The difference between two flat memories."""

    set: FlatMemory = field(factory=dict, metadata=stored(omit_default=True))
    unset: tuple[str, ...] = field(default=(), metadata=stored(omit_default=True))

    def applied_to(self, before: FlatMemory) -> FlatMemory:
        return {**{key: value for key, value in before.items() if key not in self.unset}, **self.set}


NO_CHANGES = MemoryChanges()


def _flat(states: Iterable[State]) -> dict[str, Any]:
    """The fields of some records under their stored keys, less those that are None."""
    return {key: value for state in states for key, value in encode(state).items() if value is not None}


def flatten(memory: Memory) -> FlatMemory:
    return _flat(memory.states.values())


def memory_changes(before: Memory, after: Memory) -> MemoryChanges:
    if before is after:
        return NO_CHANGES
    old, new = (
        _flat(state for kind, state in one.states.items() if other.states.get(kind) is not state)
        for one, other in ((before, after), (after, before))
    )
    changed = {key: value for key, value in new.items() if key not in old or old[key] != value}
    return MemoryChanges(changed, tuple(key for key in old if key not in new))


class MemoryReader:
    """Reads a series of memories, each from its difference with the last. Unchanged records are shared."""

    def __init__(self) -> None:
        self._flat: FlatMemory = {}
        self._memory = Memory()

    def next(self, changes: MemoryChanges) -> Memory:
        """Raises `DecodeError` if a value does not fit its field."""
        if changes.set or changes.unset:
            flat = self._flat = changes.applied_to(self._flat)
            states = {**self._memory.states}
            for kind in {_OWNERS[key]: None for key in (*changes.set, *changes.unset) if key in _OWNERS}:
                if values := {key: flat[key] for key in _KEYS[kind] if key in flat}:
                    states[kind] = decode(values, kind)
                else:
                    states.pop(kind, None)
            self._memory = Memory(states)
        return self._memory


def unflatten(flat: FlatMemory) -> Memory:
    return MemoryReader().next(MemoryChanges(flat))
