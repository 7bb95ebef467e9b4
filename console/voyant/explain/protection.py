"""The protection that an accident got past: what guarded the points or the road, and why it did not act."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Literal

from attrs import frozen

from voyant.explain.foremost import is_frame
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.track import Switch
from voyant.railway.trains import Train
from voyant.sim.simulation import Simulation

_DETECTORS = ("zone", "treadle", "bar")
_MOST_GUARDS = 2


@frozen
class FailedGuard:
    """A lock, or the circuit of a machine, that looks for trains and let points move under one.

    | how | |
    |---|---|
    | `straddled` | the `detectors` lay under the train, but between two of its axles, which are `gap` m apart |
    | `elsewhere` | the `detectors` are not where the train was |
    | `late` | the train came onto them when the blades had already been sent |
    | `unheeded` | they had found the train, and the circuit let the blades move all the same |
    """

    guard: Ref
    detectors: tuple[Ref, ...]
    how: Literal["straddled", "elsewhere", "late", "unheeded"]
    gap: float = 0


@frozen
class BlindSignal:
    """A signal let a train in, and nothing in its circuit or its lever's locks looks at where the `other` was."""

    signal: str
    other: str
    zones: tuple[Ref, ...]


def _detectors_read(station: Station, coils: Iterable[int]) -> list[Ref]:
    """The detectors that bear on some coils, through any relays."""
    found = [*coils]
    seen = set(found)
    for index in found:
        fresh = dict.fromkeys(one.node for one in station.nodes[index].contacts() if one.node not in seen)
        found += (node for node in fresh if node >= 0)
        seen.update(fresh)
    return [station.nodes[index].ref for index in found if station.nodes[index].kind in _DETECTORS]


def _locks_on(station: Station, device: Ref) -> list[int]:
    """The locks on the levers that work a device, or that bolt it."""
    bolts = [one.ref for one in station.all("bolt") if one.kind == "bolt" and one.points == device.name]
    worked = {device, *(bolts if device.kind == "points" else ())}
    levers = (lever for lever in station.levers.values() if worked.intersection(lever.operates))
    locks = (lock for lever in levers for stroke in lever.strokes for lock in stroke.locks)
    return [lock for lock in dict.fromkeys(locks) if not is_frame(station, lock)]


def _under(station: Station, train: Train) -> set[Ref]:
    """The detectors along a train's length, whether or not an axle is on them."""
    segments = [station.track.segments[index] for index in train.path]
    return {
        *(Ref("zone", one.zone) for one in segments),
        *(Ref("treadle", one.treadle) for one in segments),
        *(Ref("bar", points.name) for one in segments for points in one.blades),
    }


def failed_guards(simulation: Simulation, switch: Switch, train: Train) -> tuple[FailedGuard, ...]:
    """What should have held a switch under a train. It is empty if nothing there looks for trains."""
    order = ("straddled", "late", "unheeded", "elsewhere")
    guards = sorted(_guards(simulation, switch, train), key=lambda one: order.index(one.how))
    return tuple(one for one in guards if one.how == guards[0].how)[:_MOST_GUARDS]


def _guards(simulation: Simulation, switch: Switch, train: Train) -> Iterator[FailedGuard]:
    station, moved = simulation.station, simulation.circuit.last_moved
    motor = station.node("motor" if switch.kind == "points" else "winch", switch.name).index
    sent, under = moved[motor].at if motor in moved else simulation.now, _under(station, train)
    for coil in (*_locks_on(station, switch.ref), motor):
        guard, read = station.nodes[coil].ref, _detectors_read(station, [coil])
        if pressed := tuple(one for one in read if one in train.detectors):
            nodes = (station.node(*one).index for one in pressed)
            late = all(node in moved and moved[node].at > sent for node in nodes)
            yield FailedGuard(guard, pressed, "late" if late else "unheeded")
        elif straddled := tuple(one for one in read if one in under):
            yield FailedGuard(guard, straddled, "straddled", train.axle_gap)
        elif read:
            yield FailedGuard(guard, tuple(read), "elsewhere")


def blind_signal(simulation: Simulation, signal: str, other: Train) -> BlindSignal | None:
    """Whether the signal that let a train in has no means of knowing of the train that it then hit."""
    station, ref = simulation.station, Ref("signal", signal)
    under = _under(station, other)
    if under.intersection(_detectors_read(station, [station.device(ref).node, *_locks_on(station, ref)])):
        return None
    return BlindSignal(
        signal, other.name, tuple(sorted(one for one in under if one.kind == "zone" and one.name))
    )
