"""The sheet of a figure: the ladders of several coils together, as they stand."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from attrs import evolve

from voyant.draw.canvas import Canvas
from voyant.draw.circuit import sheet
from voyant.draw.circuit.browser import state_of
from voyant.draw.circuit.ladder import CircuitState, draw_ladder
from voyant.draw.text import Span, fit, width_of
from voyant.game.game import Game
from voyant.i18n import _
from voyant.names import Ref
from voyant.relays.conditions import GAP, Contact, Feed, Series, parallel, series
from voyant.relays.netlist import Node

_BETWEEN = 3
_ENDLESS = 10_000


def _pruned(feed: Feed, down: Collection[int]) -> Feed:
    """A feed less the branches that need one of these relays up."""
    if isinstance(feed, Contact):
        return GAP if feed.node in down and not feed.mask & 1 else feed
    parts = [_pruned(one, down) for one in feed.parts]
    if isinstance(feed, Series):
        return GAP if GAP in parts else series(parts)
    return parallel(one for one in parts if one != GAP)


def _simplified(game: Game, node: Node, reading: CircuitState, without: Collection[str]) -> Node:
    """A coil less the branches of some relays, so long as they are down and nothing could make them carry."""
    if not without or reading.values is None or reading.defects:
        return node
    indexes = (game.station.indexes.get(Ref("relay", name)) for name in without)
    down = {at for at in indexes if at is not None and reading.values[at] == 1}
    branches = (evolve(one, feed=_pruned(one.feed, down)) for one in node.branches)
    return evolve(node, branches=tuple(one for one in branches if one.feed != GAP))


def _block(game: Game, coil: Ref, width: int, without: Collection[str]) -> Canvas:
    """One ladder under its title."""
    node = game.station.nodes[game.station.indexes[coil]]
    reading = evolve(state_of(game, node), tagged=True)
    drawn = _simplified(game, node, reading, without)
    # Room is kept for the letters only if the ladder will not go in whole.
    ladder = draw_ladder(drawn, reading, _ENDLESS).canvas
    if ladder.width > width:
        ladder = draw_ladder(drawn, reading, width).canvas
    title = sheet.title(game.simulation, node, reading)
    if reading != evolve(state_of(game, node, foot=False), tagged=True):
        title.append(Span(" · " + _("as if its lever were being worked"), "faint"))
    # The room is measured without the state, so that a block keeps its place when its coil moves.
    wide = min(max(ladder.width, width_of(title[:2]) + (width if node.kind == "lock" else 12)), width)
    canvas = Canvas(wide, ladder.height + 1)
    canvas.write(0, 0, fit(title, wide))
    canvas.paste(ladder, 0, 1)
    return canvas


def draw_figure_sheet(game: Game, coils: Sequence[Ref], width: int, without: Collection[str] = ()) -> Canvas:
    """The ladders in order. Two that are narrow enough stand side by side."""
    half = (width - _BETWEEN) // 2
    shelves: list[list[Canvas]] = []
    for block in (_block(game, coil, width, without) for coil in coils):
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
