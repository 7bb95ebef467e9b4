"""Gives columns their places, from what must lie to the left of what."""

from __future__ import annotations

from collections import defaultdict
from graphlib import TopologicalSorter
from heapq import heappop, heappush
from typing import NamedTuple

LEFT_EDGE, RIGHT_EDGE = 0, 1
_LEVELS_APART = 1000


class _Gap(NamedTuple):
    to: int
    least: int
    grow: float  # its share of the room that the whole drawing has to spare
    give: float  # its share of the slack of a road that is shorter than the one beside it


class Spacing:
    """The least gaps between numbered columns, some of which are tied together at a fixed distance."""

    def __init__(self) -> None:
        self._gaps: dict[int, list[_Gap]] = defaultdict(list)
        self._ties: dict[int, tuple[int, int]] = {}
        # Levels rise along every gap, so that a search for a circle need look only nearby.
        self._levels: dict[int, int] = {}

    def root(self, column: int) -> tuple[int, int]:
        """The column that stands for all those tied to this one, and how far to the right of it this one is."""
        offset = 0
        while column in self._ties:
            column, step = self._ties[column]
            offset += step
        return column, offset

    def apart(self, left: int, right: int, least: int, grow: float = 0, give: float = 0) -> None:
        """Add a gap that is known to make no circle."""
        left, offset = self.root(left)
        self._gaps[left].append(_Gap(right, least + offset, grow, give))
        if self._levels:
            self._lift(self.root(right)[0], self._levels.setdefault(left, 0) + 1)

    def try_apart(self, left: int, right: int, least: int, give: float = 0) -> bool:
        """Add a gap, unless `left` is bound to lie at `right` or beyond it."""
        possible = not self._reaches([self.root(right)[0]], self.root(left)[0])
        if possible:
            self.apart(left, right, least, give=give)
        return possible

    def tie(self, one: int, other: int, offset: int = 0, *, adjacent: bool = False) -> bool:
        """Keep `other` just `offset` cells to the right of `one`, if neither is bound to lie beyond the other.

        With `adjacent`, a gap that leads straight from one to the other gives way.
        """
        roots = self.root(one)[0], self.root(other)[0]
        if roots[0] == roots[1]:
            return adjacent
        for start, goal in (roots, roots[::-1]):
            if self._reaches([*self._after(start) - {goal}] if adjacent else [start], goal):
                return False
        self.fasten(one, other, offset)
        return True

    def fasten(self, one: int, other: int, offset: int) -> None:
        """Make a tie that is known to make no circle."""
        (one, ahead), (other, behind) = self.root(one), self.root(other)
        if one != other:
            offset += ahead - behind
            self._ties[other] = (one, offset)
            self._gaps[one] += [gap._replace(least=gap.least + offset) for gap in self._gaps.pop(other, ())]
            if self._levels:
                self._lift(one, max(self._levels.pop(column, 0) for column in (one, other)))

    def _after(self, column: int) -> set[int]:
        return {self.root(gap.to)[0] for gap in self._gaps.get(column, ())} - {column}

    def _order(self) -> list[int]:
        sorter = TopologicalSorter({column: self._after(column) for column in self._gaps})
        return [*sorter.static_order()][::-1]

    def _reaches(self, found: list[int], goal: int) -> bool:
        levels = self._levels
        if not levels:
            for column in self._order():
                level = levels.setdefault(column, 0) + _LEVELS_APART
                levels.update({to: max(levels.get(to, 0), level) for to in self._after(column)})
        seen, limit = set(found), levels.get(goal, 0)
        for column in found:
            if levels.get(column, 0) < limit:
                fresh = self._after(column) - seen
                seen |= fresh
                found += fresh
        return goal in seen

    def _lift(self, column: int, level: int) -> None:
        levels, waiting = self._levels, [(0, -level, column)]
        while waiting:
            _former, least, column = heappop(waiting)
            if levels.get(column, -1) < -least:
                levels[column] = -least
                for to in self._after(column):
                    heappush(waiting, (levels.get(to, 0), least - 1, to))

    def least_width(self) -> int:
        return self.solve(0)[RIGHT_EDGE]

    def solve(self, width: int, least_stretch: float = 0) -> dict[int, int]:
        """Every column's place. They fill `width` if they fit in it, and else take `least_stretch`."""
        gaps: dict[int, list[_Gap]] = defaultdict(list)
        for column, found in self._gaps.items():
            for gap in found:
                to, offset = self.root(gap.to)
                if to != column:
                    gaps[column].append(_Gap(to, gap.least - offset, gap.grow, gap.give))
        order = self._order()

        def earliest(stretch: float) -> dict[int, float]:
            places = dict.fromkeys(order, 0.0)
            for column in order:
                here = places[column]
                for to, least, grow, _ in gaps[column]:
                    if (there := here + least + grow * stretch) > places[to]:
                        places[to] = there
            return places

        stretch, too_much = 0.0, 16.0
        if earliest(0)[RIGHT_EDGE] > width:
            stretch = least_stretch
        else:
            for _ in range(13):
                middle = (stretch + too_much) / 2
                fits = earliest(middle)[RIGHT_EDGE] <= width
                stretch, too_much = (middle, too_much) if fits else (stretch, middle)
        places = earliest(stretch)
        _share_slack(order, gaps, places, stretch)
        # A half is never met exactly, so two columns a whole number apart are rounded the same way.
        cells = {column: int(place + 0.5001) for column, place in places.items()}
        return cells | {column: cells[root] + by for column in self._ties for root, by in [self.root(column)]}


def _share_slack(
    order: list[int], gaps: dict[int, list[_Gap]], places: dict[int, float], stretch: float
) -> None:
    """Move each column on from its earliest place, so that the long pieces of a road take up its slack."""
    latest: dict[int, float] = {}
    rest: dict[int, float] = {}  # all the give between a column and the next one that cannot move
    for column in reversed(order):
        # The room for two signals' names may be what binds, and the rail between them gives all the same.
        gives = {gap.to: gap.give for gap in sorted(gaps[column], key=lambda gap: gap.give)}
        latest[column], rest[column] = min(
            (
                (latest[gap.to] - gap.least - gap.grow * stretch, gives[gap.to] + rest[gap.to])
                for gap in gaps[column]
            ),
            key=lambda one: (one[0], -one[1]),
            default=(places[RIGHT_EDGE], 0),
        )
        if latest[column] - places[column] < 0.01:
            rest[column] = 0
    for column in order:
        for to, least, grow, give in gaps[column]:
            there = places[column] + least + grow * stretch
            share = give / (give + rest[to]) if give else 0
            places[to] = max(places[to], there + (latest[to] - there) * share)
