"""Turns the rails of a layout into dots, each half a cell, and finds those at which each road of points begins."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from voyant.draw.track.geometry import Rail, TrackLayout, Turnout, Vertex, slope_dots
from voyant.names import Ref
from voyant.railway.track import RIGHT, Track


class Dot(NamedTuple):
    """Half a cell of rail, which stands for the metres from `low` to `high`. `shape` is its glyph in thin lines."""

    x: int
    y: int
    shape: str
    low: float
    high: float
    level: bool


class Road(NamedTuple):
    """The start of one road of some points, as numbers of dots.

    While the blades lie the other way the `gap` is left out, and the rest of the diagonal is `unlit`.
    """

    gap: Sequence[int]
    unlit: Sequence[int]
    short: bool = False  # so little of it would be left that the gap is only faint
    crossover: bool = False  # it is all diagonal


class Raster:
    """All the dots of a layout. `lines` has the numbers of those of each line, from left to right."""

    def __init__(self, layout: TrackLayout, track: Track) -> None:
        self.layout, self.dots = layout, list[Dot]()
        self.rails: list[range] = []
        self.lines: dict[str, list[int]] = defaultdict(list)
        for rail in layout.rails:
            start = len(self.dots)
            self.dots += _dots(rail, thin=layout.thin)
            self.rails.append(range(start, len(self.dots)))
            self.lines[rail.line] += self.rails[-1]
        self.highs = {line: [self.dots[at].high for at in dots] for line, dots in self.lines.items()}
        self.segments = self._segments(track)
        self.level_at = {(dot.x, dot.y): at for at, dot in enumerate(self.dots) if dot.level}
        for joint in (one for one in layout.fixtures if one.kind == "joint"):
            # What is drawn of a joint is the end of the rail on its left.
            if (at := self.level_at.get((joint.x, joint.y))) and self.dots[at - 1].level:
                self.segments[at] = self.segments[at - 1]
        self.toes: dict[Ref, int] = {}
        self.roads: dict[Ref, tuple[Road, Road]] = {}
        self.turns: dict[Ref, int] = {}  # how far down the first step of each reversed road goes
        self.hidden: set[int] = set()  # the end of a branch, which is the same place as the toe
        places = [{self.dots[at][:2]: at for at in rail} for rail in self.rails]
        for turnout in layout.turnouts:
            toe = self.toes[turnout.ref] = places[turnout.rail][turnout.x, turnout.y]
            self.segments[toe] = track.switch_of[turnout.ref].stem
            self.roads[turnout.ref] = self._roads(turnout, toe)
        self._by_column = sorted(range(len(self.dots)), key=lambda at: self.dots[at].x)
        self._xs = [self.dots[at].x for at in self._by_column]
        self.level_cells = {(x, y // 2) for x, y in self.level_at}
        self.cells = {(dot.x, dot.y // 2) for dot in self.dots}

    def _segments(self, track: Track) -> list[int]:
        by_line = defaultdict(list)
        for segment in track.segments:
            if not (segment.offstage or segment.run_off):
                by_line[segment.line].append(segment)
        found = [0] * len(self.dots)
        for line, dots in self.lines.items():
            segments = by_line[line]
            starts = [one.start for one in segments]
            for at in dots:
                middle = (self.dots[at].low + self.dots[at].high) / 2
                found[at] = segments[max(bisect_right(starts, middle) - 1, 0)].index
        return found

    def _roads(self, turnout: Turnout, toe: int) -> tuple[Road, Road]:
        rail, branch = self.rails[turnout.rail], self.rails[turnout.branch]
        rightward = turnout.facing == RIGHT
        straight = range(toe + 1, rail.stop) if rightward else range(toe - 1, rail.start - 1, -1)
        turned = branch if rightward else branch[::-1]
        self.hidden.add(turned[0])
        self.turns[turnout.ref] = self.dots[turned[1]].y - turnout.y
        return self._road(straight, turned=False), self._road(turned[1:], turned=True)

    def _road(self, onward: range, *, turned: bool) -> Road:
        dots = self.dots
        count = next((at for at, dot in enumerate(onward) if dots[dot].level), len(onward))
        slope, crossover = onward[:count], count == len(onward)
        if self.layout.thin:
            # A thin toe shows its own lie, so its turned road needs no gap.
            return Road((), onward[: count + 1], crossover=crossover) if turned else Road(onward[:1], slope)
        if not count:
            return Road(onward[:2], ())
        first = [dot for dot in slope[:4] if dots[dot].y == dots[slope[0]].y]
        rows = len({dots[dot].y for dot in slope}) - crossover
        return Road(first if rows > 2 * crossover else (), slope, rows < 4, crossover)

    def within(self, columns: range) -> list[int]:
        """The dots in some columns."""
        return self._by_column[bisect_left(self._xs, columns.start) : bisect_left(self._xs, columns.stop)]

    def under(self, line: str, low: float, high: float) -> list[int]:
        """The dots of a line that stand for some of these metres, or else the nearest."""
        dots, first = self.lines[line], bisect_right(self.highs[line], low)
        last = min(first, len(dots) - 1)
        while last + 1 < len(dots) and self.dots[dots[last + 1]].low < high:
            last += 1
        return dots[min(first, last) : last + 1]


@lru_cache(8)
def raster_of(layout: TrackLayout, track: Track) -> Raster:
    return Raster(layout, track)


def _dots(rail: Rail, *, thin: bool) -> list[Dot]:
    steps = [*_steps(rail.vertices, thin=thin)]
    metres = [step.metres for step in steps]
    edges = [metres[0], *((one + other) / 2 for one, other in pairwise(metres)), metres[-1]]
    level = {
        (x, one.y)
        for one, other in pairwise(rail.vertices)
        if one.y == other.y
        for x in range(one.x, other.x + 1)
    }
    dots = []
    for at, (x, y, _metres) in enumerate(steps):
        before, after = steps[max(at - 1, 0)].y - y, steps[min(at + 1, len(steps) - 1)].y - y
        if (x, y) not in level:
            shape = "╲" if after > before else "╱"
        elif before or after:
            shape = "│" if before and after else "╰╭"[before > 0] if before else "╯╮"[after > 0]
        else:
            shape = "─"
        dots.append(Dot(x, y, shape, edges[at], edges[at + 1], (x, y) in level))
    return dots


def _steps(vertices: Sequence[Vertex], *, thin: bool) -> Iterator[Vertex]:
    yield vertices[0]
    for one, other in pairwise(vertices):
        if one.y == other.y:
            places = [(x, one.y) for x in range(one.x + 1, other.x + 1)]
        else:
            places = [*slope_dots(one.x, one.y, other.x, other.y, thin=thin), (other.x, other.y)]
        for at, (x, y) in enumerate(places, 1):
            yield Vertex(x, y, one.metres + (other.metres - one.metres) * at / len(places))
