"""The sheet of a figure: the ladders of several coils together, as they stand."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from voyant.draw.canvas import Canvas
from voyant.draw.circuit import sheet
from voyant.draw.circuit.browser import state_of
from voyant.draw.circuit.ladder import draw_ladder
from voyant.draw.text import Span, fit, width_of
from voyant.game.game import Game
from voyant.i18n import _
from voyant.names import Ref

_BETWEEN = 3


def _block(game: Game, coil: Ref, width: int) -> Canvas:
    """One ladder under its title."""
    node = game.station.nodes[game.station.indexes[coil]]
    reading = evolve(state_of(game, node), tagged=True)
    ladder, title = draw_ladder(node, reading, width).canvas, sheet.title(game.simulation, node, reading)
    if reading != evolve(state_of(game, node, foot=False), tagged=True):
        title.append(Span(" · " + _("as if its lever were being worked"), "faint"))
    # The room is measured without the state, so that a block keeps its place when its coil moves.
    wide = min(max(ladder.width, width_of(title[:2]) + (width if node.kind == "lock" else 12)), width)
    canvas = Canvas(wide, ladder.height + 1)
    canvas.write(0, 0, fit(title, wide))
    canvas.paste(ladder, 0, 1)
    return canvas


def draw_figure_sheet(game: Game, coils: Sequence[Ref], width: int) -> Canvas:
    """The ladders in order. Two that are narrow enough stand side by side."""
    half = (width - _BETWEEN) // 2
    shelves: list[list[Canvas]] = []
    for block in (_block(game, coil, width) for coil in coils):
        if shelves and len(shelves[-1]) == 1 and max(shelves[-1][0].width, block.width) <= half:
            shelves[-1].append(block)
        else:
            shelves.append([block])
    heights = [max(block.height for block in shelf) + 1 for shelf in shelves]
    canvas = Canvas(width, sum(heights) - 1)
    for at, shelf in enumerate(shelves):
        for column, block in enumerate(shelf):
            canvas.paste(block, column * (half + _BETWEEN), sum(heights[:at]))
    return canvas
