"""The state in which each segment of track is shown: free, set, held or occupied."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from voyant.explain.view import BoxView
from voyant.loader.devices import Zone
from voyant.names import Ref
from voyant.sim.simulation import Simulation

# An automatic signal, or an arm that stands open all day, sets no route.
_ROUTE_SIGNALS = ("home", "yellow", "light", "chock", "distant", "warning", "shunt")


def occupied_zones(view: BoxView) -> set[str]:
    zones = view.simulation.station.all(Zone)
    return {zone.name for zone in zones if zone.circuit and view.zone_looks_occupied(zone.node)}


def segment_states(view: BoxView, road: Collection[int] = ()) -> list[str]:
    """The state of each segment. Those of `road` are lit, unless they are occupied."""
    simulation, occupied = view.simulation, occupied_zones(view)
    states = dict.fromkeys(route_segments(simulation), "set")
    states |= {index: "held" for ref in view.route_locked() for index in _held_road(simulation, ref)}
    states |= dict.fromkeys(road, "lit")
    return [
        "occupied" if one.zone in occupied else states.get(one.index, "free")
        for one in simulation.station.track.segments
    ]


def route_segments(simulation: Simulation) -> set[int]:
    """The track from each open signal to the next stop signal, as the points lie."""
    railway, track = simulation.lineside, simulation.station.track
    lit = set()
    for segment in track.segments:
        for direction, joint in enumerate(segment.joints):
            if joint.next is not None and any(
                railway.aspects[name] == "open" and track.signals[name].type in _ROUTE_SIGNALS
                for name in joint.signals
            ):
                for ahead in railway.road(joint.next, direction):
                    lit.add(ahead.index)
                    beyond = ahead.joints[direction]
                    blades = railway.blades_of[beyond.meets] if beyond.meets else None
                    wrong = blades and (blades.moving or beyond.leg not in (None, blades.lie))
                    if wrong or any(track.signals[name].stops for name in beyond.signals):
                        break
    return lit


def _held_road(simulation: Simulation, ref: Ref) -> Iterator[int]:
    """The road over some points, as far as their zone goes."""
    track = simulation.station.track
    stem = track.switch_of[ref].stem
    zone = track.segments[stem].zone
    for direction in (0, 1):
        for at, segment in enumerate(simulation.lineside.road(stem, direction)):
            if segment.zone != zone or (not zone and at > 1):
                break
            yield segment.index
