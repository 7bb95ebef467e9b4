"""The forms that a diagram can take, from airy to close."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from enum import IntEnum

from attrs import evolve

from voyant.draw.text import clipped
from voyant.draw.track.topology import Topology
from voyant.game.shown_names import shown
from voyant.records import frozen

_LONGEST_NAME = 14


class Detail(IntEnum):
    """The names for which room is made. Any other is written where it finds some."""

    PLATFORMS = 0
    SIGNALS = 1
    POINTS = 2  # and the zones of plain track
    ALL = 3


@frozen
class Form:
    """One way to draw a station. A lane is a row of text that has no rail along it."""

    ys: tuple[int, ...]  # of each row of track, in half rows of text
    height: int
    thin: bool
    detail: Detail = Detail.ALL
    narrow: bool = False  # ends are named in the lane, and not beyond the rail
    islands: bool = False  # a lane that two tracks share is kept clear for their platform
    steep: bool = False  # long diagonals are steeper than 45°
    keys: bool = False  # it is a desk, with keys in its rails

    def lanes(self) -> list[tuple[int | None, int | None]]:
        """For each row of track, the lane of its signals, and another on its far side if it has that to itself."""
        rails = {y // 2 for y in self.ys}
        # A bold rail fills half of its row, and its signals stand on the side that it touches.
        sides = [(y // 2 + 1, y // 2 - 1) if y % 2 else (y // 2 - 1, y // 2 + 1) for y in self.ys]
        free = [[row for row in pair if 0 <= row < self.height and row not in rails] for pair in sides]
        homes = {rows[0] for rows in free if rows}
        return [
            (rows[0] if rows else None, next((row for row in rows[1:] if row not in homes), None))
            for rows in free
        ]


def bold_rows(tracks: int) -> int:
    """The fewest rows that hold bold rails: two tracks share each lane."""
    return (3 * tracks + 1) // 2


def forms_for(plan: Topology, height: int, *, thin: bool, keys: bool) -> list[Form]:
    """The forms that need no more than `height` rows, if any do, from the best to the closest."""
    tracks = plan.row_count
    if keys:
        return [Form(tuple(range(0, 2 * tracks, 2)), tracks, True, Detail.PLATFORMS, keys=True)]
    thin = thin or height < bold_rows(tracks)
    airy = [
        Form(tuple(range(2, 2 + pitch * tracks, pitch)), pitch * (tracks - 1) // 2 + 3, thin)
        for pitch in (8, 6)
    ]
    usual = Form(tuple(range(2, 4 * tracks, 4)), 2 * tracks, thin)
    if thin:
        close = _thin_form(plan, min(height, bold_rows(tracks)))
    else:
        close = Form(tuple(range(1 + tracks % 2, 3 * tracks, 3)), bold_rows(tracks), thin)

    def ranked() -> Iterator[Form]:
        yield from airy[thin:]
        yield evolve(airy[1], detail=Detail.POINTS)
        yield usual
        for detail in (Detail.POINTS, Detail.SIGNALS):
            yield evolve(usual, detail=detail)
            yield evolve(usual, detail=detail, narrow=True)
        for detail in (Detail.ALL, Detail.POINTS, Detail.SIGNALS):
            yield evolve(close, detail=detail, islands=True)
        yield evolve(close, detail=Detail.SIGNALS)
        yield evolve(usual, detail=Detail.PLATFORMS, narrow=True)
        yield evolve(close, detail=Detail.PLATFORMS, narrow=True)
        for form in (usual, close) if not thin else ():
            yield evolve(form, detail=Detail.PLATFORMS, narrow=True, steep=True)
        if not thin:
            lines = _thin_form(plan, min(height, bold_rows(tracks)))
            yield evolve(lines, detail=Detail.PLATFORMS, narrow=True)

    return [form for form in ranked() if form.height <= max(height, close.height)]


def _thin_form(plan: Topology, height: int) -> Form:
    """One row a track, with what lanes there is room for between the pairs of tracks that have most to name."""
    busy = Counter(dict.fromkeys(range(0, plan.row_count, 2), 0))
    for run, row in plan.rows.items():
        busy[row - row % 2] += sum(stop.kind in ("signal", "points") for stop in run.stops)
    lanes = {row for row, _count in busy.most_common(max(height - plan.row_count, 0))}
    ys, y = [], 0
    for row in range(plan.row_count):
        ys.append(2 * y)
        y += 1 + (row in lanes)
    return Form(tuple(ys), y, True)


def shortened(name: str) -> str:
    return clipped(shown(name), _LONGEST_NAME)
