"""The small keys and buttons of a desk, standing in ranks under its plan."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import groupby

from rich.cells import cell_len

from voyant.draw.canvas import Canvas, Spot
from voyant.draw.frame.controls import Control, Rank, ranks_of
from voyant.draw.selection import Marks
from voyant.draw.text import Row, Span, width_of
from voyant.names import Ref

_BETWEEN = 3  # columns between two ranks


def heights(controls: Sequence[Control]) -> tuple[int, int, int]:
    """The least, the usual and the greatest number of rows. With the greatest, the ranks can stand two deep."""
    rows = sorted((1 + len(rank.rows) for rank in ranks_of(controls)), reverse=True)
    least = min(sum(rows[:1]), 4)
    return least, least, max(min(sum(rows[:2]), 7), least)


def paint_ranks(
    controls: Sequence[Control], knob: Callable[[Control], Row], marks: Marks, width: int, height: int
) -> Canvas:
    """The ranks side by side, or one under another if only so do they fit."""
    plates = [_plate(rank, knob, marks) for rank in ranks_of(controls)]
    tiers: list[list[Canvas]] = [[]]
    for plate in plates:
        if tiers[-1] and sum(one.width + _BETWEEN for one in tiers[-1]) + plate.width > width:
            tiers.append([])
        tiers[-1].append(plate)
    if sum(max(one.height for one in tier) for tier in tiers) > height:
        tiers = [plates]
    depths = [max(one.height for one in tier) for tier in tiers]
    canvas = Canvas(
        max(sum(one.width + _BETWEEN for one in tier) for tier in tiers) - _BETWEEN + 2, sum(depths)
    )
    for number, tier in enumerate(tiers):
        x, top = 1, sum(depths[:number])
        for plate in tier:
            for y in range(top, top + depths[number]) if x > 1 else ():
                canvas.put(x - 2, y, "│", "rule")
            canvas.paste(plate, x, top)
            x += plate.width + _BETWEEN
    return canvas


def _plate(rank: Rank, knob: Callable[[Control], Row], marks: Marks) -> Canvas:
    """One rank: a row of headings, and under it a row of knobs for each thing that they do."""
    knobs = {place: knob(control) for place, control in rank.controls.items()}
    x = max(map(cell_len, rank.rows)) + any(rank.rows)
    canvas = Canvas(x + sum(_width(column, knobs) + 1 for column in rank.columns) - 1, 1 + len(rank.rows))
    for y, row in enumerate(rank.rows, 1):
        canvas.put(0, y, row)
    for column in rank.columns:
        canvas.put(x + (cell_len(column) == 1), 0, column, "faint" if any(rank.rows) else "plain")
        for y, row in enumerate(rank.rows, 1):
            if control := rank.controls.get((row, column)):
                spans, ref = knobs[row, column], control.ref
                if ref == marks.selected:
                    spans = (Span(f"[{spans[0].text[1:-1]}]", "selected"), *spans[1:])
                elif ref in marks.pointed or ref in marks.holders:
                    spans = (
                        Span(f"▸{spans[0].text[1:-1]}◂", "pointer" if ref in marks.pointed else "bad"),
                        *spans[1:],
                    )
                canvas.spots[ref] = Spot(x, y, canvas.write(x, y, spans) - x)
                if ref == marks.selected:
                    canvas.put(0, y, row, "title")
                    canvas.put(x + (cell_len(column) == 1), 0, column, "title")
        x += _width(column, knobs) + 1
    return canvas


def _width(column: str, knobs: dict[tuple[str, str], Row]) -> int:
    return max(cell_len(column), *(width_of(spans) for place, spans in knobs.items() if place[1] == column))


def clickable(canvas: Canvas) -> list[Row]:
    """The rows of a canvas, in which a click on each of its spots selects what is there."""
    targets = {
        (x, spot.y): key
        for key, spot in canvas.spots.items()
        if isinstance(key, Ref)
        for x in range(spot.x, spot.x + spot.width)
    }
    rows = []
    for y, cells in enumerate(canvas.cells):
        looks = [(glyph, style, targets.get((x, y), "")) for x, (glyph, style) in enumerate(cells)]
        runs = groupby(looks, key=lambda look: look[1:])
        rows.append(tuple(Span("".join(look[0] for look in run), *key) for key, run in runs))
    return rows
