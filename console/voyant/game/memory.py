"""A game's memory: all that it knows beside the simulation, as one frozen record for each concern."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar, cast

from attrs import field

from voyant.codec import checked, stored
from voyant.records import frozen


@frozen
class State:
    """The base of the records in a game's memory.

    Each field has a default, and is one key of a save's `memory`, so no two records may share a key.
    A record is stored only if it is listed in `storage.memory_format.STATES`.
    """


S = TypeVar("S", bound=State)
_Seed = Annotated[int, checked(Any, lambda seed: type(seed) is int and seed >= 0)]  # of any size


@frozen
class Settings(State):
    """What the `seed` and `clock` lines have set."""

    seed: _Seed = 0
    clock: int | None = None  # the time of day when the simulation began, if it is not the station's


@frozen
class Secrecy(State):
    """Whether a fault is being kept from the player. Ask `Game.view` for what may be shown."""

    secret: bool = False


@frozen
class Completion(State):
    """Whether a tutorial of any kind is over, and whether it ended in an accident."""

    finished: bool = False
    failed: bool = False
    # The shift is over, and it was not the player who worked it: it earns no tick and no best score.
    unearned: bool = field(default=False, metadata=stored(omit_default=True))


@frozen
class Memory:
    """The records that have been set. A memory is never altered, so each entry of a journal can keep its own."""

    states: Mapping[type[State], State] = field(factory=dict)

    def state(self, kind: type[S]) -> S:
        """The record of this class, with its defaults if it was never set."""
        return cast("S", self.states.get(kind) or kind())

    def has(self, kind: type[State]) -> bool:
        return kind in self.states

    def updated(self, *states: State) -> Memory:
        """A new memory, in which these records replace those of their classes."""
        return Memory({**self.states, **{type(state): state for state in states}})
