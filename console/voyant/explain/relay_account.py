"""The relays' part of an answer: the chains from cause to effect, what last moved a relay, and the outline."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal

from attrs import frozen

from voyant.explain.causes import Cause, Diagnosis
from voyant.explain.foremost import is_frame
from voyant.explain.view import BoxView
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.relays.explain import Root, trigger
from voyant.relays.netlist import Node
from voyant.sim.events import FaultRepaired, FaultStruck, StrapRemoved, TrainPlaced, ZoneEntered

_MOST_HISTORIES = 2
_MOST_OUTLINED = 80


@frozen
class NodeState:
    """A node of the netlist in one of its states. That of a meter's contact is `yes` or `no`."""

    node: int
    ref: Ref
    state: str

    @classmethod
    def of(cls, node: Node, value: int) -> NodeState:
        state = ("yes" if value == 2 else "no") if node.kind == "meter" else node.state(value)
        return cls(node.index, node.ref, state)


@frozen
class Trigger:
    """The change that last moved a node: `device` came to `state`, for the reason `what`."""

    at: int
    what: Literal["fault", "repair", "strap-removed", "train", "delay", "input"]
    device: Ref
    state: str
    train: str = ""


@frozen
class StickHistory:
    """When a stick relay came to be as it is, and what put it there."""

    relay: str
    at: int
    up: bool
    holds_itself: bool  # by a contact of its own, and not by way of other relays
    trigger: Trigger


@frozen
class RelayAccount:
    """Each chain goes from a cause up to the question, and stops where it joins an earlier chain."""

    histories: tuple[StickHistory, ...]
    chains: tuple[tuple[NodeState, ...], ...]


@frozen
class OutlineItem:
    """`item` is None for the mechanical locking. A cause is `optional` if it is off the likeliest way."""

    depth: int
    item: Cause | NodeState | None
    optional: bool = False


@frozen
class Outline:
    """Everything that an answer waits for, each under what it holds."""

    items: tuple[OutlineItem, ...]
    cut_short: bool
    all_causes: tuple[Cause, ...] | None  # given only if the items fill the page and there are still more


def _is_electrical(station: Station, node: int) -> bool:
    part = station.nodes[node]
    if part.kind in ("motor", "winch"):
        return not part.branches[0].mechanical
    return part.kind in ("points", "traverser", "meter") or (
        bool(part.branches) and not is_frame(station, node)
    )


def _state_in(diagnosis: Diagnosis, node: int) -> NodeState:
    circuit = diagnosis.simulation.circuit
    return NodeState.of(circuit.nodes[node], circuit.values[node])


def relay_account(view: BoxView, diagnosis: Diagnosis, causes: Sequence[Cause]) -> RelayAccount:
    """At most three histories and chains in all."""
    histories = tuple(islice(_histories(view, diagnosis), _MOST_HISTORIES))
    return RelayAccount(histories, _chains(diagnosis, causes, 1 if histories else 2))


def _chains(diagnosis: Diagnosis, causes: Sequence[Cause], most: int) -> tuple[tuple[NodeState, ...], ...]:
    station = diagnosis.simulation.station
    seen: set[int] = set()
    found: list[list[int]] = []
    for cause in causes[: 5 * most]:
        nodes = dict.fromkeys(diagnosis.explanation.chain(cause.root))
        chain = [node for node in nodes if _is_electrical(station, node)]
        fresh = next((at for at, node in enumerate(chain) if node in seen), len(chain))
        if fresh and (len(chain) > 1 or diagnosis.refusal):
            found.append(chain[: fresh + 1])
            seen.update(chain)
    found = [one for one in found if len(one) > 1 or not any(one[0] in other[1:] for other in found)]
    return tuple(tuple(_state_in(diagnosis, node) for node in chain) for chain in found[:most])


def _histories(view: BoxView, diagnosis: Diagnosis) -> Iterator[StickHistory]:
    circuit = view.simulation.circuit
    # Relays that hold one another are worth one history, and only where nothing in the present accounts for them.
    unexplained = all(cause.what in ("hand", "vacant") for cause in diagnosis.main)
    for node in diagnosis.explanation.sticks():
        relay, value = circuit.nodes[node], circuit.values[node]
        holds_itself = any(contact.node == node for contact in relay.contacts())
        if not (holds_itself or unexplained) or value != diagnosis.simulation.circuit.values[node]:
            continue
        if moved_by := last_trigger(view, node):
            unexplained = False
            yield StickHistory(relay.name, circuit.last_moved[node].at, value != 1, holds_itself, moved_by)


def last_trigger(view: BoxView, moved: int) -> Trigger | None:
    """What last moved a node, unless that is secret. The register knows which train or which fault it was."""
    if view.circuit is None or (found := trigger(view.circuit, moved)) is None:
        return None
    at, index, value = found
    station, register = view.simulation.station, view.register
    node = station.nodes[index]
    device, state = node.ref, node.state(value)
    start, end = (find(register, at, key=lambda event: event.at) for find in (bisect_left, bisect_right))
    for event in reversed(register[start:end]):
        match event:
            case FaultStruck() | FaultRepaired() if node.kind not in ("lever", "button", "grip"):
                # A wire or a contact is named after its coil, as `lock=V5:R5`.
                if event.name.lower().partition(":")[0].rpartition("=")[2] == node.name.lower():
                    return Trigger(at, "fault" if isinstance(event, FaultStruck) else "repair", device, state)
            case StrapRemoved() if device == Ref("zone", event.zone) and state != "occupied":
                return Trigger(at, "strap-removed", device, state)
            case ZoneEntered() | TrainPlaced() if device == Ref("zone", event.zone) and state == "occupied":
                return Trigger(at, "train", device, state, event.train)
    if node.kind == "lever":
        return Trigger(at, "input", device, station.levers[node.name].shown(value.bit_length() - 1))
    return Trigger(at, "delay" if node.branches else "input", device, state)


def outline(diagnosis: Diagnosis) -> Outline:
    station, explanation = diagnosis.simulation.station, diagnosis.explanation
    walk = explanation.outline()
    items: list[OutlineItem] = []
    depths: list[int] = []  # for each level of the walk, the depth at which what lies under it is shown
    for level, found in islice(walk, _MOST_OUTLINED):
        del depths[level:]
        depth = depths[-1] if depths else 0
        if isinstance(found, Root):
            items.append(OutlineItem(depth, diagnosis.cause(found), found not in explanation.main))
        elif is_frame(station, found[0]):
            items.append(OutlineItem(depth, None))
        elif _is_electrical(station, found[0]):
            items.append(OutlineItem(depth, _state_in(diagnosis, found[0])))
        else:
            depths.append(depth)
            continue
        depths.append(depth + 1)
    cut_short = next(walk, None) is not None
    overflows = cut_short and len(items) == _MOST_OUTLINED
    return Outline(tuple(items), cut_short, (*diagnosis.main, *diagnosis.others) if overflows else None)
