"""The routes that trains can take from one stopping place to the next.

A set of segments is a whole number, with one bit for each.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from voyant.names import Ref
from voyant.railway.track import Track
from voyant.records import frozen

MOST_ROUTES = 200  # from one place; a ladder of crossovers has no end of them
_PLATFORM_END = 5.0
_DETOUR = 2.0  # seconds reckoned for reversed points, so that the straight road wins a tie


@frozen(eq=False)
class Route:
    """The road from the end of one segment to the next stop signal, call, buffer or end."""

    segments: tuple[int, ...]
    mask: int
    wide: int  # with the segments that foul it
    settings: tuple[tuple[Ref, int], ...]  # the position in which each switch has to lie
    plain: int  # how many of its segments come before the first points or fouling point
    crossings: tuple[str, ...] = ()  # the flat crossings that it runs over, or comes too near

    def conflicts_with(self, other: Route) -> bool:
        """Whether trains on the two routes could meet: on track that they share, or where their roads foul."""
        return bool(self.wide & other.mask)


class Standing(NamedTuple):
    """A train at a stopping place, and what it has still to do."""

    body: tuple[int, ...]
    direction: int
    length: float
    speed: float
    calls: tuple[str, ...]
    destination: str


class Onward(NamedTuple):
    """A route, where it leaves the train (None once it has done), and the seconds to the end of its run."""

    route: Route
    then: Standing | None
    seconds: float


def mask_of(segments: Iterable[int]) -> int:
    mask = 0
    for index in segments:
        mask |= 1 << index
    return mask


class Routes:
    """The routes of a track. Each is worked out when first asked for, and kept."""

    def __init__(self, track: Track) -> None:
        self.track = track
        self.stop_signals = [
            tuple(tuple(name for name in joint.signals if track.signals[name].stops) for joint in one.joints)
            for one in track.segments
        ]
        self.zones: dict[str, int] = {}
        for segment in track.segments:
            self.zones[segment.zone] = self.zones.get(segment.zone, 0) | 1 << segment.index
        self.under = {key: mask_of(switch.under) for key, switch in track.switch_of.items()}
        self._beyond: dict[tuple[int, int], int] = {}
        self._built: dict[tuple[int, ...], Route] = {}
        self._starting: dict[tuple[int, int, tuple[str, ...]], list[Route]] = {}
        self._onward: dict[Standing, list[Onward]] = {}

    def beyond(self, segment: int, direction: int) -> int:
        """This segment, and every one that can be reached from it."""
        if (segment, direction) not in self._beyond:
            found = self.track.beyond(segment, direction)
            self._beyond[segment, direction] = mask_of(one.index for one in found)
        return self._beyond[segment, direction]

    def goal(self, calls: Sequence[str], destination: str) -> int:
        """The segments that a train makes for next; with nothing to do, any."""
        if calls:
            return sum(self.zones.get(zone, 0) for zone in set(calls))
        return 1 << self.track.ends[destination].segment if destination else -1

    def calls_here(self, segment: int, direction: int, calls: Sequence[str]) -> bool:
        """Whether a train that calls at these zones stops at the end of this segment."""
        segments = self.track.segments
        zone = segments[segment].zone
        if zone not in calls:
            return False
        onward = self.track.onward(segment, direction)
        if not onward or any(segments[one].zone != zone or segments[one].offstage for one in onward):
            return True
        # A signal may stand just short of the end of a platform.
        last = segments[onward[0]].length <= _PLATFORM_END and self.calls_here(onward[0], direction, calls)
        return last and bool(self.stop_signals[segment][direction])

    def _ends_route(self, segment: int, direction: int, calls: Sequence[str]) -> bool:
        return bool(
            self.stop_signals[segment][direction]
            or not self.track.onward(segment, direction)
            or self.calls_here(segment, direction, calls)
        )

    def route_of(self, road: tuple[int, ...], direction: int) -> Route:
        """The route along these segments, of which the first is the one that it starts from."""
        if road not in self._built:
            track, settings, plain = self.track, [], len(road) - 1
            for at, index in enumerate(road[1:]):
                joint, segment = track.segments[road[at]].joints[direction], track.segments[index]
                if joint.meets:
                    legs = track.switch_of[joint.meets].legs
                    settings.append((joint.meets, legs.index(index) if joint.leg is None else joint.leg))
                if joint.meets or segment.blades or segment.fouls:
                    plain = min(plain, at)
            mask = mask_of(road[1:])
            wide = mask | mask_of(one for index in road[1:] for one in track.segments[index].fouls)
            crossings = dict.fromkeys(name for index in road[1:] for name in track.segments[index].crossings)
            self._built[road] = Route(road[1:], mask, wide, tuple(settings), plain, tuple(crossings))
        return self._built[road]

    def starting_at(self, segment: int, direction: int, calls: tuple[str, ...] = ()) -> list[Route]:
        """Every route that starts from the end of this segment."""
        key = (segment, direction, calls)
        if key not in self._starting:
            found: list[Route] = []
            roads: list[tuple[int, ...]] = [(segment,)]
            while roads and len(found) < MOST_ROUTES:
                road = roads.pop()
                if self.track.segments[road[-1]].run_off:
                    continue
                if len(road) > 1 and self._ends_route(road[-1], direction, calls):
                    found.append(self.route_of(road, direction))
                else:
                    roads += [(*road, one) for one in reversed(self.track.onward(road[-1], direction))]
            self._starting[key] = found
        return self._starting[key]

    def is_signalled(self, segment: int, direction: int) -> bool:
        """Whether a stop signal comes before any points."""
        if self.stop_signals[segment][direction]:
            return True
        routes = self.starting_at(segment, direction)
        return bool(
            routes and not routes[0].settings and self.stop_signals[routes[0].segments[-1]][direction]
        )

    def as_set(
        self, segment: int, direction: int, calls: Sequence[str], lies: Mapping[Ref, int]
    ) -> Route | None:
        """The route that a train would take as the facing points lie."""
        track, road = self.track, [segment]
        while len(road) == 1 or not self._ends_route(road[-1], direction, calls):
            joint = track.segments[road[-1]].joints[direction]
            if joint.next is not None:
                road.append(joint.next)
            elif joint.meets:
                road.append(track.switch_of[joint.meets].legs[lies[joint.meets]])
            else:
                return None
        return None if track.segments[road[-1]].run_off else self.route_of(tuple(road), direction)

    def closed_up(self, train: Standing, segments: tuple[int, ...] = ()) -> Standing:
        """A train once it has run to the end of these segments, or of the one that its head is on."""
        road, covered = train.body + segments, 0.0
        tail = len(road)
        while tail and covered < train.length + 5:
            tail -= 1
            covered += self.track.segments[road[tail]].length
        return train._replace(body=road[tail:])

    def drawn_up(self, train: Standing, segments: tuple[int, ...]) -> Standing | None:
        """A train once it has run to the end of these segments, and made its call if it has one there."""
        train = self.closed_up(train, segments)
        if self.calls_here(train.body[-1], train.direction, train.calls):
            return self.after_call(train)
        return train if self.track.onward(train.body[-1], train.direction) else None

    def after_call(self, train: Standing) -> Standing | None:
        if not train.destination:
            return None
        if not self.beyond(train.body[-1], train.direction) & self.goal((), train.destination):
            train = train._replace(body=train.body[::-1], direction=1 - train.direction)
        return train._replace(calls=()) if self.track.onward(train.body[-1], train.direction) else None

    def onward(self, train: Standing) -> list[Onward]:
        """The routes that lead where a train is going, the quickest first."""
        if train not in self._onward:
            goal, found = self.goal(train.calls, train.destination), []
            for route in self.starting_at(train.body[-1], train.direction, train.calls):
                if goal & (route.mask | self.beyond(route.segments[-1], train.direction)):
                    then = self.drawn_up(train, route.segments)
                    rest = min((one.seconds for one in self.onward(then)), default=1e6) if then else 0.0
                    found.append(Onward(route, then, self._seconds(route, train.speed) + rest))
            self._onward[train] = sorted(found, key=lambda one: one.seconds)
        return self._onward[train]

    def leads_through(self, train: Standing) -> bool:
        """Whether a train could do all that it has to, with the railway to itself."""
        return any(then is None or self.leads_through(then) for _, then, _ in self.onward(train)[:1])

    def _seconds(self, route: Route, speed: float) -> float:
        segments = (self.track.segments[index] for index in route.segments)
        running = sum(one.length / min(speed, one.speed or math.inf) for one in segments if not one.offstage)
        return running + _DETOUR * sum(bool(position) for _, position in route.settings)


@lru_cache(maxsize=8)
def routes_of(track: Track) -> Routes:
    return Routes(track)
