"""Where a track's signals stand, and the routes that lead from each."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from attrs import frozen

from voyant.design.cubes import Cube
from voyant.loader.errors import bad
from voyant.names import Ref
from voyant.railway.routes import MOST_ROUTES, Route, routes_of
from voyant.railway.track import LEFT, RIGHT, Track


@frozen
class Turn:
    """A switch that a route runs over. `step` counts the route's segments before it."""

    switch: Ref
    position: int
    facing: bool
    step: int


@frozen(eq=False)
class Road:
    """A route, with the spot from which it starts and the place to which it leads."""

    berth: int  # the segment before it
    direction: int
    route: Route
    turns: tuple[Turn, ...]
    to: tuple[Ref, ...]  # the stop signals at its far end, or else the end or the buffer

    def facing(self, start: int = 0, stop: int | None = None) -> Cube[Ref]:
        """The facing points that lead a train along it, among the turns after those steps."""
        return tuple(
            (one.switch, one.position)
            for one in self.turns
            if one.facing and start <= one.step and (stop is None or one.step < stop)
        )


@frozen(eq=False)
class Post:
    """The stop signals that stand at one spot and face one way."""

    signals: tuple[str, ...]
    roads: tuple[Road, ...]


def roads_from(track: Track, segment: int, direction: int) -> tuple[Road, ...]:
    """Every road from the end of a segment to the next stop signal, buffer or end."""
    network = routes_of(track)
    routes = network.starting_at(segment, direction)
    if len(routes) >= MOST_ROUTES:
        raise bad("too-many-roads", line=track.segments[segment].line, limit=MOST_ROUTES)
    roads = []
    for route in routes:
        joints = (track.segments[at].joints[direction] for at, _ in pairwise((segment, *route.segments)))
        meetings = [(step, joint) for step, joint in enumerate(joints) if joint.meets]
        turns = (
            Turn(switch, position, joint.leg is None, step)
            for (step, joint), (switch, position) in zip(meetings, route.settings, strict=True)
        )
        last = track.segments[route.segments[-1]]
        signals = tuple(Ref("signal", name) for name in network.stop_signals[last.index][direction])
        to = signals or (Ref("end", last.offstage or last.joints[direction].end),)
        roads.append(Road(segment, direction, route, tuple(turns), to))
    return tuple(roads)


def signal_spots(track: Track) -> Iterator[tuple[int, int, tuple[str, ...]]]:
    """Each spot that has signals: the segment before it, the direction that they face, and their names."""
    for direction in (RIGHT, LEFT):
        for segment in track.segments:
            if names := segment.joints[direction].signals:
                yield segment.index, direction, names


def posts_of(track: Track) -> list[Post]:
    stop_signals = routes_of(track).stop_signals
    return [
        Post(names, roads_from(track, segment, direction))
        for segment, direction, _ in signal_spots(track)
        if (names := stop_signals[segment][direction])
    ]
