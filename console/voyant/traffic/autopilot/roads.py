"""Finds the roads that lead from a signal to a place, and the signal that is meant when none is named."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, islice
from typing import NamedTuple

from attrs import frozen

from voyant.names import Ref
from voyant.railway.routes import Route, Routes, mask_of
from voyant.traffic.autopilot.situation import MovementAuthority, Situation

_MOST_ROADS = 8
# In metres: what is reckoned for reversed points, and for a route that is not free.
_DETOUR, _IN_THE_WAY = 200, 1e7


class Start(NamedTuple):
    """The end of a segment, from which a road begins. `name` is the signal there, or the end, or the train."""

    segment: int
    direction: int
    name: Ref


@frozen
class Road:
    """One route, or several that follow one another."""

    start: Start
    routes: tuple[Route, ...]

    @property
    def segments(self) -> tuple[int, ...]:
        return tuple(number for route in self.routes for number in route.segments)

    @property
    def switches(self) -> dict[Ref, int]:
        return {key: position for route in self.routes for key, position in route.settings}


def start_at(situation: Situation, name: Ref) -> Start | None:
    """Where a road from a signal or an end begins. None for a signal that stands by no track."""
    if name.kind == "end":
        end = situation.railway.track.ends[name.name]
        return Start(end.segment, 1 - end.direction, name)
    post = situation.index.posts.get(name.name)
    return post and Start(*post, name)


def start_for(situation: Situation, authority: MovementAuthority) -> Start | None:
    """Where the next road of a train begins, which is where the one that it has ends."""
    if (edge := authority.edge) is None:
        return None
    network, here, direction = situation.network, edge.body[-1], edge.direction
    if not network.stop_signals[here][direction] and network.is_signalled(here, direction):
        here = network.starting_at(here, direction)[0].segments[-1]
    return Start(here, direction, Ref("train", authority.train.name))


def train_at(situation: Situation, start: Start) -> MovementAuthority | None:
    """The train that will be the first to take a road."""
    if start.name.kind == "train":
        return situation.authorities.get(start.name.name)
    coming = []
    for one in situation.authorities.values():
        train, needs = one.train, start_for(situation, one)
        ahead = [segment.index for segment in situation.railway.road(train.path[-1], train.direction)]
        let_go = (
            train.direction == start.direction and one.mask >> start.segment & 1 and start.segment in ahead
        )
        if let_go or (needs and needs[:2] == start[:2]):
            coming.append((ahead.index(start.segment) if start.segment in ahead else len(ahead), one))
    return min(coming, key=lambda pair: pair[0])[1] if coming else None


def signalled_routes(situation: Situation) -> dict[str, Route]:
    """The route beyond each stop signal that somebody has opened."""
    index, network = situation.index, situation.network
    opened = (name for name in index.posts if name not in index.usually_open and situation.is_open(name))
    stops = [name for name in opened if network.track.signals[name].stops]
    return {
        name: route for name in stops if (route := network.as_set(*index.posts[name], (), situation.lies))
    }


def signalled_lies(situation: Situation) -> dict[Ref, int]:
    """How the switches lie on those routes."""
    return {
        key: situation.lies[key]
        for route in signalled_routes(situation).values()
        for key, _ in route.settings
    }


def _goal(situation: Situation, place: Ref, direction: int) -> int:
    """The segments that a road to a place has to reach."""
    if place.kind == "zone":
        return situation.network.zones.get(place.name, 0)
    if place.kind == "end":
        end = situation.railway.track.ends[place.name]
        return (end.direction == direction) << end.segment
    post = situation.index.posts.get(place.name)
    return (post[1] == direction) << post[0] if post else 0


def roads_to(situation: Situation, start: Start, place: Ref) -> list[Road]:
    """The likeliest roads from a start to a place: those that are free first, and then the straightest."""
    return list(
        islice(_shortest_roads(situation, start, _goal(situation, place, start.direction)), _MOST_ROADS)
    )


def _shortest_roads(situation: Situation, start: Start, goal: int) -> Iterator[Road]:
    network, direction, own = situation.network, start.direction, train_at(situation, start)
    others, fixed = situation.taken(own), situation.pinned | signalled_lies(situation)
    # A train that calls needs no road beyond its platform.
    calls = own.edge.calls if own and own.edge and network.goal(own.edge.calls, "") & goal else ()
    serial, visits = count(), Counter[int]()
    heap: list[tuple[float, int, tuple[Route, ...]]] = [(0, next(serial), ())]
    while heap:
        cost, _, routes = heappop(heap)
        if routes and routes[-1].mask & goal:
            yield Road(start, routes)
            continue
        here = routes[-1].segments[-1] if routes else start.segment
        visits[here] += 1
        for route in network.starting_at(here, direction, calls) if visits[here] <= _MOST_ROADS else ():
            if goal & (route.mask | network.beyond(route.segments[-1], direction)):
                taken = route.wide & others or any(fixed.get(key, at) != at for key, at in route.settings)
                more = _length(network, route) + _IN_THE_WAY * bool(taken)
                heappush(heap, (cost + more, next(serial), (*routes, route)))


def _length(network: Routes, route: Route) -> float:
    metres = sum(network.track.segments[number].length for number in route.segments)
    return metres + _DETOUR * sum(bool(position) for _, position in route.settings)


def likeliest_starts(situation: Situation, place: Ref) -> list[Start]:
    """Where a road to a place would begin: at the last signal before it, and by choice one that a train needs."""
    network, track = situation.network, situation.railway.track

    def adjoins(start: Start) -> bool:
        goal = _goal(situation, place, start.direction)
        return any(route.mask & goal for route in network.starting_at(start.segment, start.direction))

    def is_bound_there(start: Start) -> bool:
        train, roads = train_at(situation, start), roads_to(situation, start, place)
        return bool(train and any(situation.leads_on(train, road.routes[-1]) for road in roads))

    signals = [
        Start(number, direction, Ref("signal", names[0]))
        for number, posts in enumerate(network.stop_signals)
        for direction, names in enumerate(posts)
        if names
    ]
    near = [start for start in signals if adjoins(start)]
    # A signal within a zone leads to the rest of it, but that is seldom what is meant.
    near = [one for one in near if Ref("zone", track.segments[one.segment].zone) != place] or near
    needed = filter(None, (start_for(situation, one) for one in situation.authorities.values()))
    named = {start[:2]: start for start in signals}
    trains = [named.get(start[:2], start) for start in needed]
    if awaited := [one for one in dict.fromkeys(near + trains) if adjoins(one) and train_at(situation, one)]:
        return [start for start in awaited if is_bound_there(start)] or awaited
    if len(near) != 1 and (bound := [start for start in trains if is_bound_there(start)]):
        return bound
    ends = filter(None, (start_at(situation, Ref("end", name)) for name in track.ends))
    return near or [start for start in ends if adjoins(start)]


def place_of(
    situation: Situation, segments: tuple[int, ...], direction: int, calls: Sequence[str] = ()
) -> Ref | None:
    """What a signalman would call the place that a road leads to: its end, its last zone or its signal."""
    network, last = situation.network, situation.segments[segments[-1]]
    signals = network.stop_signals[last.index][direction]
    if last.zone in calls:
        return Ref("zone", last.zone)
    if end := last.offstage or (not signals and last.joints[direction].end):
        return Ref("end", end)
    beyond_points = mask_of(segments[-_after_points(situation, segments, direction) :])
    zoned = [one for one in situation.segments if one.zone and beyond_points >> one.index & 1]
    longest = max(zoned, key=lambda one: one.length, default=None)
    if longest and (not signals or beyond_points != mask_of(segments)):
        return Ref("zone", longest.zone)
    return Ref("signal", signals[0]) if signals else None


def _after_points(situation: Situation, segments: tuple[int, ...], direction: int) -> int:
    """How many of a road's segments come after its last points."""
    back = (situation.segments[number].joints[1 - direction].meets for number in reversed(segments))
    return next((at for at, meets in enumerate(back, 1) if meets), len(segments))
