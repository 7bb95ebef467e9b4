"""Gives columns their places, from what must lie to the left of what."""

from __future__ import annotations

from collections import defaultdict
from graphlib import TopologicalSorter
from typing import NamedTuple

LEFT_EDGE, RIGHT_EDGE = 0, 1


class _Gap(NamedTuple):
    to: int
    least: int
    grow: float  # its share of the room that the whole drawing has to spare
    give: float  # its share of the slack of a road that is shorter than the one beside it


class Spacing:
    """The least gaps between numbered columns. None is added that would put a column to the left of itself."""

    def __init__(self) -> None:
        self._gaps: dict[int, list[_Gap]] = defaultdict(list)
        self._ties: dict[int, tuple[int, int]] = {}

    def _root(self, column: int) -> tuple[int, int]:
        offset = 0
        while column in self._ties:
            column, step = self._ties[column]
            offset += step
        return column, offset

    def reaches(self, start: int, goal: int) -> bool:
        """Whether `goal` is bound to lie at `start`, or to the right of it."""
        found, goal = [self._root(start)[0]], self._root(goal)[0]
        seen = set(found)
        for column in found:
            fresh = {self._root(gap.to)[0] for gap in self._gaps[column]} - seen
            seen |= fresh
            found += fresh
        return goal in seen

    def apart(self, left: int, right: int, least: int, grow: float = 0, give: float = 0) -> None:
        left, offset = self._root(left)
        self._gaps[left].append(_Gap(right, least + offset, grow, give))

    def try_apart(self, left: int, right: int, least: int) -> bool:
        possible = not self.reaches(right, left)
        if possible:
            self.apart(left, right, least)
        return possible

    def tie(self, one: int, other: int, offset: int = 0) -> bool:
        """Keep `other` just `offset` cells to the right of `one`, if nothing lies between them."""
        if self.reaches(one, other) or self.reaches(other, one):
            return False
        (one, ahead), (other, behind) = self._root(one), self._root(other)
        offset += ahead - behind
        self._ties[other] = (one, offset)
        self._gaps[one] += [gap._replace(least=gap.least + offset) for gap in self._gaps.pop(other, ())]
        return True

    def least_width(self) -> int:
        return self.solve(0)[RIGHT_EDGE]

    def solve(self, width: int, least_stretch: float = 0) -> dict[int, int]:
        """Every column's place. They fill `width` if they fit in it, and else take `least_stretch`."""
        gaps: dict[int, list[_Gap]] = defaultdict(list)
        for column, found in self._gaps.items():
            for gap in found:
                to, offset = self._root(gap.to)
                gaps[column].append(_Gap(to, gap.least - offset, gap.grow, gap.give))
        sorter = TopologicalSorter({column: [gap.to for gap in found] for column, found in gaps.items()})
        order = [*sorter.static_order()][::-1]

        def earliest(stretch: float) -> dict[int, float]:
            places = dict.fromkeys(order, 0.0)
            for column in order:
                here = places[column]
                for to, least, grow, _ in gaps[column]:
                    if (there := here + least + grow * stretch) > places[to]:
                        places[to] = there
            return places

        stretch, too_much = 0.0, 8.0
        if earliest(0)[RIGHT_EDGE] > width:
            stretch = least_stretch
        else:
            for _ in range(12):
                middle = (stretch + too_much) / 2
                fits = earliest(middle)[RIGHT_EDGE] <= width
                stretch, too_much = (middle, too_much) if fits else (stretch, middle)
        places = earliest(stretch)
        _share_slack(order, gaps, places, stretch)
        # A half is never met exactly, so two columns a whole number apart are rounded the same way.
        cells = {column: int(place + 0.5001) for column, place in places.items()}
        return cells | {
            column: cells[root] + by for column in self._ties for root, by in [self._root(column)]
        }


def _share_slack(
    order: list[int], gaps: dict[int, list[_Gap]], places: dict[int, float], stretch: float
) -> None:
    """Move each column on from its earliest place, so that the long pieces of a road take up its slack."""
    latest: dict[int, float] = {}
    rest: dict[int, float] = {}  # all the give between a column and the next one that cannot move
    for column in reversed(order):
        latest[column], rest[column] = min(
            (
                (latest[gap.to] - gap.least - gap.grow * stretch, gap.give + rest[gap.to])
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
