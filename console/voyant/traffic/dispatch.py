"""A train that is to be sent, and whether the box in rear would send it now."""

from __future__ import annotations

from contextlib import suppress

from attrs import frozen

from voyant.loader.quantities import written_time
from voyant.names import Ref
from voyant.railway.deadlock import Prospects
from voyant.railway.driver import PROCEED, braking_distance
from voyant.railway.next_routes import standing
from voyant.railway.routes import Standing, mask_of, routes_of
from voyant.railway.track import Track
from voyant.railway.trains import Train
from voyant.railway.view import RailwayView
from voyant.relays.circuit import NeverSettles
from voyant.sim.sandbox import run_for
from voyant.sim.simulation import Simulation

_SAFE_MARGIN = 20.0
_SLOWEST_SIGNAL = 30_000


@frozen
class Working:
    """A train to be sent: where it comes from, calls and goes, and what it is like."""

    name: str
    origin: str
    destination: str = ""
    calls: tuple[str, ...] = ()
    dwell: int = 60_000
    length: float = 200
    speed: float = 60  # km/h
    axles: float | None = None

    def line(self, place: str = "") -> str:
        """The line that sends it, or that stands it in a `place` such as `on A toward north`."""
        words = [f"train {self.name}", place or f"from {self.origin}"]
        words.append(f"length {self.length:g}m speed {self.speed:g}km/h")
        if self.axles:
            words.append(f"axles {self.axles:g}m")
        if self.destination:
            words.append(f"to {self.destination}")
        if self.calls:
            words.append(f"calling at {' or '.join(self.calls)} for {written_time(self.dwell)}")
        return " ".join(words)

    def at_the_gate(self, track: Track) -> Standing:
        """The train as it stands at the end from which it is sent."""
        gate = track.ends[self.origin]
        speed = self.speed / 3.6
        return Standing((gate.segment,), 1 - gate.direction, self.length, speed, self.calls, self.destination)


def at_buffer(railway: RailwayView, train: Train) -> bool:
    """Whether a train has run as far as it can, and stands at a buffer stop with no call to finish."""
    end = railway.track.segments[train.path[-1]].joints[train.direction].end
    arrived = bool(end) and railway.track.ends[end].buffer and train.front - train.head < 10
    return arrived and not train.moving and train.leaves_at is None


def _cleared_track(railway: RailwayView, train: Train) -> tuple[int, Standing | None]:
    """The track that a train has or may run over as the signals are, and where that leaves it."""
    network, start = routes_of(railway.track), standing(train)
    if train.leaves_at is not None:
        return mask_of(train.path), network.after_call(start)
    road: list[int] = []
    for segment in () if train.held else railway.road(train.path[-1], train.direction):
        road.append(segment.index)
        signals = railway.arms_read(network.stop_signals[segment.index][train.direction])
        closed = not train.authorised and any(railway.aspects[name] not in PROCEED for name in signals)
        if closed or network.calls_here(segment.index, train.direction, start.calls):
            break
    return mask_of((*train.path, *road)), network.drawn_up(start, tuple(road[1:])) if road else start


def _cleared_after_call(railway: RailwayView, train: Train) -> tuple[int, Standing | None]:
    """The same as `_cleared_track`, with the road that has already been given to a train for after its call."""
    network, direction = routes_of(railway.track), train.direction
    taken, then = _cleared_track(railway, train)
    if train.held or not (train.calling or train.leaves_at is not None) or then is None:
        return taken, then
    road: list[int] = []
    given = False
    for segment in railway.road(then.body[-1], direction) if then.direction == direction else ():
        road.append(segment.index)
        signals = railway.arms_read(network.stop_signals[segment.index][direction])
        if any(railway.aspects[name] not in PROCEED for name in signals):
            break
        given = given or bool(signals)
    return (taken | mask_of(road), network.drawn_up(then, tuple(road[1:]))) if given else (taken, then)


def can_be_sent(railway: RailwayView, working: Working) -> bool:
    """Whether it has the line to itself as far as its first signal, and every train could still get through."""
    network, gate = routes_of(railway.track), railway.track.ends[working.origin]
    direction = 1 - gate.direction
    new = working.at_the_gate(railway.track)
    guarded = network.stop_signals[gate.segment][direction]
    routes = [] if guarded else network.starting_at(gate.segment, direction, working.calls)
    taken = running = obstacles = 0
    others = []
    for train in railway.trains.values():
        road, then = _cleared_after_call(railway, train)
        taken |= road
        lost = train.astray and then and not network.onward(then)
        if lost and road & network.beyond(gate.segment, direction):
            return False  # it may have to be set back this way
        running |= 0 if train.held else road
        if then and network.onward(then) and not (train.held and not then.calls and not then.destination):
            others.append(then)
        elif train.held or not train.moving:
            obstacles |= mask_of(train.path)
    if taken >> gate.segment & 1 or any(route.wide & running for route in routes):
        return False
    if any(mask_of(route.segments[: route.plain]) & taken for route in routes):
        return False
    if len(routes) == 1:
        if routes[0].wide & taken:
            return False
        new = network.drawn_up(new, routes[0].segments) or new
    return Prospects(network, tuple(others), obstacles).allow_entry(new)


def has_room(simulation: Simulation, working: Working) -> bool:
    """Whether it can be sent now, and could still be once the signals that are on their way have opened."""
    if not can_be_sent(simulation.lineside, working):
        return False
    if not simulation.relays.timers or not simulation.trains:
        return True
    later = simulation.fork(trains="running")
    with suppress(NeverSettles):
        run_for(later, _SLOWEST_SIGNAL, lambda: not later.relays.timers)
    now, then = simulation.lineside.aspects, later.lineside.aspects
    opening = any(then[name] in PROCEED and aspect not in PROCEED for name, aspect in now.items())
    return not opening or can_be_sent(later.lineside, working)


def is_in_use(railway: RailwayView, zone: str) -> bool:
    """Whether some train that is free to run is on a zone, or has been let go toward it."""
    segments = routes_of(railway.track).zones[zone]
    return any(
        _cleared_track(railway, train)[0] & segments for train in railway.trains.values() if not train.held
    )


def catches_a_train(railway: RailwayView, now: int, points: str = "") -> bool:
    """Whether a failure now, of these points or of anything, could give some driver no time to stop."""
    track, network = railway.track, routes_of(railway.track)
    for train in railway.trains.values():
        if points and _cleared_track(railway, train)[0] & mask_of(
            track.switch_of[Ref("points", points)].under
        ):
            return True
        head, speed = train.motion_at(now)
        needed = braking_distance(speed) + _SAFE_MARGIN
        distance = train.front - head - track.segments[train.path[-1]].length
        for segment in railway.road(train.path[-1], train.direction) if train.moving else ():
            distance += segment.length
            if signals := railway.arms_read(network.stop_signals[segment.index][train.direction]):
                seen_from = min(distance, track.signals[signals[0]].sight) if train.announced else distance
                if railway.aspects[signals[0]] in PROCEED and seen_from < needed:
                    return True
                break
    return False
