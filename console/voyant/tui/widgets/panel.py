"""The one widget behind every part of the console that is rows of text."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from operator import attrgetter

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.color import TRANSPARENT
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from voyant.draw.text import Row
from voyant.tui.themes import ink
from voyant.tui.widgets.drawing import AsciiFilter, mode_of


@cache
def _on(ground: Style, names: str, mode: str) -> Style:
    return ground + ink(names, mode)


class Panel(Widget):
    """Shows the rows that it is given, and repaints only those that differ from the last."""

    ALLOW_SELECT = False

    class Clicked(Message):
        def __init__(self, target: str) -> None:
            super().__init__()
            self.target = target

    class Wheeled(Message):
        def __init__(self, panel: str, step: int) -> None:
            super().__init__()
            self.panel, self.step = panel, step

    def __init__(self, name: str) -> None:
        super().__init__(id=name)
        self.rows: Sequence[Row] = ()
        self._look: object = None
        self._ground = Style()
        self._strips: dict[int, tuple[Row, Strip]] = {}

    def show(self, rows: Sequence[Row]) -> None:
        former, self.rows = self.rows, rows
        changed = [y for y in range(max(len(rows), len(former))) if rows[y : y + 1] != former[y : y + 1]]
        if changed:
            width = self.size.width
            self.refresh(*(Region(0, y, width, 1) for y in changed))

    def render_lines(self, crop: Region) -> list[Strip]:
        # A panel has no border, padding or scroll bar, so Textual's dearer way through its styles is spared.
        look = (self.rich_style, self.size.width)
        if look != self._look:
            self._look, self._strips, self._ground = look, {}, look[0]
        strips = []
        for y in crop.line_range:
            row = self.rows[y] if y < len(self.rows) else ()
            if y not in self._strips or self._strips[y][0] != row:
                self._strips[y] = row, self._strip(row, look[1])
            strips.append(self._strips[y][1].crop(crop.x, crop.right))
        return strips

    def _strip(self, row: Row, width: int) -> Strip:
        ground, mode = self._ground, mode_of(self.app)
        runs = groupby((span for span in row if span.text), attrgetter("ink"))
        segments = [
            Segment("".join([one.text for one in spans]), _on(ground, name, mode)) for name, spans in runs
        ]
        for one in self.app.get_line_filters():
            if isinstance(one, AsciiFilter):
                segments = one.apply(segments, TRANSPARENT)
        return Strip(segments).adjust_cell_length(width, ground)

    def on_click(self, event: events.Click) -> None:
        x = event.x
        for span in self.rows[event.y] if 0 <= event.y < len(self.rows) else ():
            x -= cell_len(span.text)
            if x < 0:
                if span.target:
                    self.post_message(self.Clicked(span.target))
                return

    def on_mouse_scroll_down(self) -> None:
        self.post_message(self.Wheeled(self.id or "", 1))

    def on_mouse_scroll_up(self) -> None:
        self.post_message(self.Wheeled(self.id or "", -1))
