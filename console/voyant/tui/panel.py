"""The one widget behind every part of the console that is rows of text."""

from __future__ import annotations

from collections.abc import Sequence

from rich.cells import cell_len
from rich.segment import Segment
from textual import events
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from voyant.tui.drawings.drawing import mode_of
from voyant.tui.rows import Row
from voyant.tui.themes import ink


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

    def show(self, rows: Sequence[Row]) -> None:
        former, self.rows = self.rows, rows
        changed = [y for y in range(max(len(rows), len(former))) if rows[y : y + 1] != former[y : y + 1]]
        if changed:
            width = self.size.width
            self.refresh(*(Region(0, y, width, 1) for y in changed))

    def render_lines(self, crop: Region) -> list[Strip]:
        # A panel has no border, padding or scroll bar, so Textual's dearer way through its styles is spared.
        ground, mode, width = self.rich_style, mode_of(self.app), self.size.width
        filters, background = self.get_line_filters(), self.background_colors[1]
        strips = []
        for y in crop.line_range:
            row = self.rows[y] if y < len(self.rows) else ()
            strip = Strip([Segment(span.text, ground + ink(span.ink, mode)) for span in row if span.text])
            strip = strip.simplify().adjust_cell_length(width, ground).crop(crop.x, crop.right)
            for one in filters:
                strip = strip.apply_filter(one, background)
            strips.append(strip)
        return strips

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
