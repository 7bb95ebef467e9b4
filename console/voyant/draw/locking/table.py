"""The scene of the locking: the bars of the selected lever, above the whole table."""

from __future__ import annotations

from functools import lru_cache

from voyant.draw.canvas import Canvas, reveal
from voyant.draw.locking.bars import draw_bars
from voyant.draw.scene import Scene
from voyant.draw.selection import on_the_ground
from voyant.draw.text import Span, key_hints
from voyant.game.game import Game
from voyant.i18n import _, language
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.prose.locking_table import TableLine, locking_table

_STYLES = {"title": "title", "heading": "zone", "rule": "unlit", "": "plain"}
_LEAST_TABLE = 6


@lru_cache(4)
def _table(station: Station, width: int, _language: str) -> list[TableLine]:
    return locking_table(station, width)


def draw_table(lines: list[TableLine], first: int, width: int, height: int, chosen: list[Ref]) -> Canvas:
    """The lines from `first` on, under the headings of the table that they are in."""
    start = max((at for at in range(first + 1) if lines[at].style == "title"), default=0)
    body = next((at for at in range(start, len(lines)) if not lines[at].style), start)
    canvas = Canvas(width, height)
    for y, line in enumerate([*lines[start:body], *lines[max(first, body) :]][:height]):
        text = line.text.replace("-", "─") if line.style == "rule" else line.text
        marked = line.device in chosen
        canvas.write(
            0,
            y,
            [Span("▸" if marked else " ", "title"), Span(text, "title" if marked else _STYLES[line.style])],
        )
    return canvas


class LockingScene(Scene):
    """The selected lever's bars above the locking table, which scrolls to the selection."""

    def __init__(self, game: Game) -> None:
        super().__init__(game)
        self.whole = False  # the table has all the room
        self.first = 0  # the table's top line
        self._turned_to: object = None

    def paint(self, width: int, height: int) -> Canvas:
        simulation, canvas = self.game.simulation, Canvas(width, height)
        room = height - self.focused
        lever = self.selected if self.selected and self.selected.kind == "lever" else None
        bars = draw_bars(simulation, lever.name, width - 2, room) if lever else Canvas(0, 0)
        top = 0 if self.whole or not bars.height else bars.height + 1
        canvas.paste(bars, 1, 0, bottom=top)
        keys = []
        if not top or room - top >= _LEAST_TABLE:
            canvas.paste(self._table(width, room - top), 0, top)
            keys.append(("↑↓", _("scroll")))
        if bars.height:
            keys.append((_("enter"), _("the bars") if self.whole else _("the whole table")))
        if self.focused:
            canvas.write(1, height - 1, key_hints(keys, width - 2, 1)[0])
        return canvas

    def _table(self, width: int, height: int) -> Canvas:
        lines = _table(self.game.station, max(width - 2, 20), language())
        chosen = on_the_ground(self.game.simulation, [self.selected]) if self.selected else []
        window = max(height - 4, 1)
        if self._turned_to != (self.selected, width, height):
            self._turned_to = (self.selected, width, height)
            if rows := [at for at, line in enumerate(lines) if line.device in chosen]:
                self.first = reveal(self.first, rows[0], rows[0] + 1, window, len(lines), window // 2)
        self.first = max(min(self.first, len(lines) - window), 0)
        return draw_table(lines, self.first, width, height, chosen)
