"""Measures a plan: how far the blades of each set of points reach, and where roads foul one another."""

from __future__ import annotations

import heapq
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Literal, NamedTuple

from voyant.names import Ref
from voyant.railway.plan import Line, Mark, rounded
from voyant.railway.track import LEFT, RIGHT, Crossing, PointMachine, Shortfall

FOULING = 15.0
"""For this many metres from points or a crossing, two roads are too near for a train to be on each."""
SLIP_REACH = 30.0
"""A line that cuts the corner of a crossing is a slip if both its points are this near to it."""


class Place(NamedTuple):
    line: str
    metres: float


class Stretch(NamedTuple):
    """A part of a line, in metres from its left tip."""

    line: str
    low: float
    high: float


class Survey:
    """The stretches of a plan that are under blades, and those that foul one another.

    All is measured in metres along the lines, whatever items they are written in.
    """

    def __init__(self, lines: Sequence[Line], machines: Mapping[Ref, PointMachine]) -> None:
        self._lines = {line.name: line for line in lines}
        self._lengths = {line.name: line.length for line in lines}
        self._middle: dict[Ref, Place] = {}  # where points are on the line that runs through them
        self._tip: dict[Ref, Place] = {}  # and on the line that they begin or end
        self._points_along: dict[str, list[tuple[float, Ref]]] = defaultdict(list)
        self._crossed: dict[str, list[tuple[Mark, Place]]] = defaultdict(list)
        self.facing: dict[Ref, int] = {}
        for line in lines:
            self._note_marks(line)
        self.shortfalls: list[Shortfall] = []
        self.blades = {
            key: self._reach(key, "blades", place, 1 - self.facing[key], machines[key].blades)
            for key, place in self._middle.items()
        }
        self.fouling: dict[Ref, list[list[Stretch]]] = {
            key: [
                self._reach(key, "fouling", one, self.facing[key], FOULING)
                for one in (self._middle[key], tip)
            ]
            for key, tip in self._tip.items()
        }
        """For each set of points and each flat crossing, the roads that foul one another there."""
        self.crossings = [self._crossing(name, *marks) for name, marks in self._crossed.items()]

    def _note_marks(self, line: Line) -> None:
        for at, (item, metres) in enumerate(line.measured()):
            if not isinstance(item, Mark):
                continue
            place, outer = Place(line.name, metres), at in (0, len(line.items) - 1)
            if item.kind == "traverser" and item.position:
                self.facing[item.ref] = LEFT if at else RIGHT
            elif item.kind == "points" and outer:
                self.facing[item.ref], self._tip[item.ref] = LEFT if at else RIGHT, place
            elif item.kind == "points":
                self._middle[item.ref] = place
                self._points_along[line.name].append((metres, item.ref))
            elif item.kind == "trap":
                self.facing[item.ref], self._middle[item.ref] = item.direction, place
            elif item.kind in ("crossing", "bridge"):
                self._crossed[item.name].append((item, place))

    def _points_ahead(self, place: Place, way: int, distance: float) -> Iterator[tuple[Ref, float]]:
        """The points in the middle of a line that are within some distance of a place, and how far each is."""
        along, metres = self._points_along[place.line], itemgetter(0)
        low, high = sorted((place.metres, rounded(place.metres + (distance if way == RIGHT else -distance))))
        for at, key in along[bisect_left(along, low, key=metres) : bisect_right(along, high, key=metres)]:
            if at != place.metres:
                yield key, rounded(abs(at - place.metres))

    def _reach(
        self, of: Ref, what: Literal["blades", "fouling"], start: Place, way: int, distance: float
    ) -> list[Stretch]:
        """The track within some distance of a place, one way, by every road.

        Blades go on past the points at the tip of a line. Fouling does not, since the line turns there to run
        beside the other: if it did, two trains could not pass at a short crossover.
        """
        found, seen, queue = [], set(), [(0.0, start)]
        while queue:
            gone, place = heapq.heappop(queue)
            if place in seen or gone >= distance:
                continue
            seen.add(place)
            room = self._lengths[place.line] - place.metres if way == RIGHT else place.metres
            run = min(room, distance - gone)
            far = rounded(place.metres + (run if way == RIGHT else -run))
            found.append(Stretch(place.line, *sorted((place.metres, far))))
            for key, further in self._points_ahead(place, way, run):
                if self.facing[key] == way:
                    heapq.heappush(queue, (rounded(gone + further), self._tip[key]))
            tip, used = self._lines[place.line].tip(way), rounded(gone + room)
            if used < distance and what == "blades" and tip.kind == "points":
                heapq.heappush(queue, (used, self._middle[tip.ref]))
            elif used < distance and (what == "blades" or tip.kind != "buffer"):
                # No train can be beyond a buffer, so no fouling is lost there.
                self.shortfalls.append(Shortfall(of, what, place.line, distance, used))
        return found

    def _crossing(self, name: str, *marks: tuple[Mark, Place]) -> Crossing:
        (mark, one), (other_mark, other) = marks
        if mark.kind == "bridge":
            under = mark.position == "under" or other_mark.position == "over"
            return Crossing(name, (other.line, one.line) if under else (one.line, other.line), bridge=True)
        key, slips = Ref("crossing", name), (*self._slips(one, other), *self._slips(other, one))
        self.fouling[key] = [
            [stretch for way in (LEFT, RIGHT) for stretch in self._reach(key, "fouling", place, way, FOULING)]
            for place in (one, other)
        ] + [[Stretch(slip, 0.0, self._lengths[slip])] for slip in slips]
        return Crossing(name, (one.line, other.line), slips=slips)

    def _slips(self, leaving: Place, joining: Place) -> Iterator[str]:
        """The lines that leave one line just before a crossing, and join the other just after it."""
        after = {key for key, _ in self._points_ahead(joining, RIGHT, SLIP_REACH)}
        for key, _ in self._points_ahead(leaving, LEFT, SLIP_REACH):
            line = self._lines[self._tip[key].line]
            if self.facing[key] == RIGHT and line.tip(RIGHT).ref in after:
                yield line.name
