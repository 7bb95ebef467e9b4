"""Chooses the row of each run that the file has not placed, so that few lines cross."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Mapping, Sequence
from heapq import heapify, heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from voyant.draw.track.runs import Run

_CHOICES = 16


class Join(NamedTuple):
    """A diagonal between two runs, and roughly its column."""

    x: int
    one: Run
    other: Run


def choose_rows(
    spans: Mapping[Run, tuple[int, int]],
    pinned: Mapping[Run, int],
    joins: Sequence[Join],
    between: Sequence[tuple[Run, Run, Run]],
    parents: Mapping[Run, Sequence[Run]],
) -> dict[Run, int]:
    """The row of each run, counted from 0 at the top.

    `spans` are the columns that each covers. Of each three in `between`, the second should be in the middle.
    """
    chooser = _RowChooser(spans, joins, between)
    for run, row in pinned.items():
        chooser.put(run, row)
    runs, placed = list(spans), chooser.rows
    numbers = {run: number for number, run in enumerate(runs)}
    joined = {other for run in placed for _x, other in chooser.joins[run]}

    def turn(run: Run) -> tuple[bool, bool, bool, int, int]:
        """Outward from the through lines, and the long ones first, so that the short nest inside."""
        orphan, branch = any(one not in placed for one in parents[run]), bool(parents[run])
        left, right = spans[run]
        return orphan, branch, branch and run not in joined, (left - right) * branch, numbers[run]

    waiting = [turn(run) for run in runs]
    heapify(waiting)
    while waiting:
        run = runs[heappop(waiting)[-1]]
        if run not in placed:
            chooser.put(run, chooser.best_row(run))
            for _x, other in chooser.joins[run]:
                joined.add(other)
                heappush(waiting, turn(other))
    ranks = {row: rank for rank, row in enumerate(sorted(chooser.taken))}
    return {run: ranks[row] for run, row in placed.items()}


class _RowChooser:
    def __init__(
        self,
        spans: Mapping[Run, tuple[int, int]],
        joins: Sequence[Join],
        between: Sequence[tuple[Run, Run, Run]],
    ) -> None:
        self.spans = spans
        self.rows: dict[Run, float] = {}
        self.taken: dict[float, list[tuple[int, int]]] = {}  # the spans on each row, in order
        self.diagonals: list[tuple[int, float, float]] = []  # column, top and bottom, in order
        self.joins: dict[Run, list[tuple[int, Run]]] = defaultdict(list)
        for x, one, other in joins:
            self.joins[one].append((x, other))
            self.joins[other].append((x, one))
        self.between: dict[Run, list[tuple[Run, Run, Run]]] = defaultdict(list)
        for three in between:
            for run in three:
                self.between[run].append(three)

    def put(self, run: Run, row: float) -> None:
        insort(self.taken.setdefault(row, []), self.spans[run])
        for x, its in self._placed_joins(run):
            insort(self.diagonals, (x, min(row, its), max(row, its)))
        self.rows[run] = row

    def _placed_joins(self, run: Run) -> list[tuple[int, float]]:
        return [(x, self.rows[other]) for x, other in self.joins[run] if other in self.rows]

    def _covers(self, row: float, left: int, right: int) -> bool:
        at = bisect_left(self.taken[row], (right + 1,))
        return at > 0 and self.taken[row][at - 1][1] >= left

    def best_row(self, run: Run) -> float:
        """The row, old or new, on which a run crosses least."""
        rows, joins = sorted(self.taken), self._placed_joins(run)
        if not joins:
            return rows[-1] + 1 if rows else 0
        left, right = self.spans[run]
        fresh = [rows[0] - 1, *((low + high) / 2 for low, high in pairwise(rows)), rows[-1] + 1]
        free = [row for row in rows if not self._covers(row, left, right)]
        near = sorted((*fresh, *free), key=lambda row: abs(row - joins[0][1]))[:_CHOICES]
        diagonals = self.diagonals[
            bisect_left(self.diagonals, (left + 1,)) : bisect_left(self.diagonals, (right,))
        ]

        def cost(row: float) -> float:
            crossed = sum(top < row < bottom for _x, top, bottom in diagonals)
            distance = 0.0
            for x, its in joins:
                passed = rows[bisect_left(rows, min(row, its)) : bisect_left(rows, max(row, its))]
                passed = [one for one in passed if one not in (row, its)]
                crossed += sum(self._covers(one, x + 1, x - 1) for one in passed)
                distance += len(passed) / 4 + (row < its)
            for three in self.between[run]:
                places = [row if one is run else self.rows.get(one) for one in three]
                one, middle, other = places
                if one is not None and middle is not None and other is not None:
                    crossed += 3 * ((one - middle) * (other - middle) >= 0)
            return 10 * crossed + distance + 0.75 * (row not in self.taken)

        return min(dict.fromkeys((*near, fresh[0], fresh[-1])), key=cost)
