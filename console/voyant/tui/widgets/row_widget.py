"""The one widget that puts rows of styled text on screen."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from operator import attrgetter

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from voyant.draw.palette import DARK, LIGHT, MONO, rich_style
from voyant.draw.text import Row


@cache
def _on(background: Style, names: str, mode: str) -> Style:
    return background + rich_style(names, mode)


class RowWidget(Widget):
    """Shows the rows that it is given, and repaints only those that have changed."""

    ALLOW_SELECT = False

    def __init__(self, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.rows: Sequence[Row] = ()
        self._look: object = None
        self._strips: dict[int, tuple[Row, Strip]] = {}

    def show_rows(self, rows: Sequence[Row]) -> None:
        former, self.rows = self.rows, rows
        changed = [y for y in range(max(len(rows), len(former))) if rows[y : y + 1] != former[y : y + 1]]
        if changed:
            width = self.size.width
            self.refresh(*(Region(0, y, width, 1) for y in changed))

    def render_lines(self, crop: Region) -> list[Strip]:
        # It has no border, padding or scroll bar, so Textual's slower way through its styles is skipped.
        look = background, width = self.rich_style, self.size.width
        if look != self._look:
            self._look, self._strips = look, {}
        strips = []
        for y in crop.line_range:
            row = self.rows[y] if y < len(self.rows) else ()
            if y not in self._strips or self._strips[y][0] != row:
                self._strips[y] = row, self._strip(row, width, background)
            strips.append(self._strips[y][1].crop(crop.x, crop.right))
        return strips

    def _strip(self, row: Row, width: int, background: Style) -> Strip:
        mode = MONO if self.app.no_color else DARK if self.app.current_theme.dark else LIGHT
        runs = groupby((span for span in row if span.text), attrgetter("style"))
        segments = [
            Segment("".join([one.text for one in spans]), _on(background, name, mode)) for name, spans in runs
        ]
        segments = Segment.adjust_line_length(segments, width, background)
        for line_filter in self.get_line_filters():
            segments = line_filter.apply(segments, self.background_colors[1])
        return Strip(segments, width)
