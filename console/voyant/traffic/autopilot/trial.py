"""Tries one action in a sandbox, where points and short delays run their course and trains stand still."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from attrs import field, frozen

from voyant.explain.actions import Action, perform
from voyant.names import Ref
from voyant.relays.circuit import NeverSettles, Settling
from voyant.sim.simulation import Simulation
from voyant.traffic.autopilot.station_index import StationIndex

_SHORT_DELAY = 15_000
_CLEARNESS = {"open": 2, "clear": 2, "caution": 1}


@frozen(eq=False, repr=False)
class Safeguards:
    """What a plan may not do. The circuit is never trusted to forbid it."""

    pinned: Mapping[Ref, int]  # the switches that may be driven only to this position
    kept: Collection[str]  # the signals that may not be put back
    may_open: Collection[str] = ()  # the stop signals that have a free road
    road: Mapping[Ref, int] = field(factory=dict)  # how the switches must lie before those of `opening` do
    opening: Collection[str] = ()
    boxes: frozenset[str] | None = None
    levers: bool = True  # False leaves only the buttons and keys
    rule_book: bool = False  # seals may be broken, and emergency buttons used
    left_open: Collection[str] = ()  # the signals that may fall to caution, but not close


def at_rest(simulation: Simulation) -> Simulation:
    """The box as it will be once its points and short delays have run. If none is running, that is itself."""
    if not simulation.relays.timers and all(
        one.due is None for one in simulation.lineside.blades_of.values()
    ):
        return simulation
    sandbox = simulation.fork(trains="standing")
    _run_to_rest(sandbox)
    return sandbox


def _run_to_rest(sandbox: Simulation) -> None:
    latest, blades = sandbox.now + _SHORT_DELAY, sandbox.lineside.blades_of.values()
    # A trembler never comes to rest, so each delay is waited for only twice.
    ended: dict[int, int] = {}
    for _ in sandbox.values:
        timers = sandbox.relays.timers.items()
        short = {node: due for node, (due, _) in timers if due <= latest and ended.get(node, 0) < 2}
        dues = [*short.values(), *[one.due for one in blades if one.due is not None]]
        if not dues:
            return
        sandbox.advance(min(dues))
        ended |= {node: ended.get(node, 0) + 1 for node, due in short.items() if due <= sandbox.now}


def try_action(
    index: StationIndex, before: Simulation, action: Action, safeguards: Safeguards
) -> Simulation | None:
    """The box at rest after an action, or None if that is refused or breaks a safeguard on the way."""
    stroke = None
    if action.verb == "set":
        lever = index.station.levers[action.name]
        free = (one for one in before.free_strokes(lever) if lever.positions[one.end] == action.position)
        if (stroke := next(free, None)) is None:
            return None
    after = before.fork(trains="standing")
    values = after.values
    changes: list[tuple[int, int, int]] = []  # a signal or a motor, its former value and its new one

    def note(settling: Settling) -> None:
        for node in index.outputs.intersection(settling.before):
            if values[node] != settling.before[node]:
                changes.append((node, settling.before[node], values[node]))

    after.observers.append(note)
    try:
        if stroke:
            after.make_stroke(lever, stroke)
        elif not perform(after, action):
            return None
        _run_to_rest(after)
    except NeverSettles:
        return None
    return after if all(_is_allowed(index, safeguards, values, *change) for change in changes) else None


def _is_allowed(
    index: StationIndex, safeguards: Safeguards, values: Sequence[int], node: int, former: int, value: int
) -> bool:
    """Whether a signal or a motor may change so, given the `values` at which the box comes to rest."""
    if switch := index.switch_of.get(node):
        position = value.bit_length() - 2
        return position < 0 or safeguards.pinned.get(switch, position) == position
    signal = index.station.nodes[node]
    was, now = _CLEARNESS.get(signal.state(former), 0), _CLEARNESS.get(signal.state(value), 0)
    if now < was:
        return signal.name not in safeguards.kept and bool(now or signal.name not in safeguards.left_open)
    if (
        was
        or not now
        or not index.station.track.signals[signal.name].stops
        or signal.name in safeguards.may_open
    ):
        return True
    lies = (values[index.blades[switch]] == 1 << at for switch, at in safeguards.road.items())
    return signal.name in safeguards.opening and all(lies)
