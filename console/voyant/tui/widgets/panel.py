"""The widget for the parts of a screen that the screen itself fills with rows."""

from __future__ import annotations

from collections.abc import Sequence

from rich.cells import cell_len
from textual import events
from textual.filter import LineFilter
from textual.message import Message

from voyant.draw.text import ClickTarget
from voyant.tui.themes import AsciiFilter, SixteenColours
from voyant.tui.widgets.row_widget import RowWidget


class Panel(RowWidget):
    """Rows of text that tell the screen of a click on a span, and of the mouse wheel."""

    class Clicked(Message):
        def __init__(self, target: ClickTarget) -> None:
            super().__init__()
            self.target = target

    class Wheeled(Message):
        def __init__(self, panel: str, step: int) -> None:
            super().__init__()
            self.panel, self.step = panel, step

    def __init__(self, name: str) -> None:
        super().__init__(id=name)

    def get_line_filters(self) -> Sequence[LineFilter]:
        """Only our own filters. The palette has chosen the colours already, and the others cost time."""
        return [one for one in self.app.get_line_filters() if isinstance(one, AsciiFilter | SixteenColours)]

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
