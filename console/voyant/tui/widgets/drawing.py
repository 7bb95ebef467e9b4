"""What every drawing shares: it is painted on a canvas, and only the rows that change are sent again."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.app import App
from textual.color import Color
from textual.filter import LineFilter
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from voyant.draw.canvas import Canvas
from voyant.draw.palette import DARK, LIGHT, MONO, style, to_ascii
from voyant.game.game import Game
from voyant.i18n import language


def mode_of(app: App[Any]) -> str:
    return MONO if app.no_color else DARK if app.current_theme.dark else LIGHT


@lru_cache(256)
def _ink(ground: Style, name: str, mode: str) -> Style:
    return ground + style(name, mode)


class AsciiFilter(LineFilter):
    """Among an app's line filters, it turns everything on screen into ASCII."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(to_ascii(text), look, control) for text, look, control in segments]


class Drawing(Widget):
    """A subclass writes `paint`, and adds to `stamp` whatever else its picture depends on."""

    ALLOW_SELECT = False

    class Picked(Message):
        """Something was clicked. `key` is as `signal MN`."""

        def __init__(self, key: str) -> None:
            super().__init__()
            self.key = key

    class Said(Message):
        """A line of the language, to be carried out as if it had been typed."""

        def __init__(self, line: str) -> None:
            super().__init__()
            self.line = line

    def __init__(self, game: Game, *, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self.game = game
        self.selected = ""
        self.highlights: tuple[str, ...] = ()
        self.canvas = Canvas(0, 0)
        self._stamp: object = None
        self._ground = Style()

    @property
    def secret(self) -> bool:
        """Whether a fault is being looked for, which no drawing may give away."""
        return bool(self.game.memory.get("secret"))

    def show(self, game: Game, selected: str = "", highlights: Iterable[str] = ()) -> None:
        self.game, self.selected, self.highlights = game, selected, tuple(highlights)
        if self.stamp() != self._stamp:
            self.redraw()

    def paint(self, width: int, height: int) -> Canvas:
        raise NotImplementedError

    def stamp(self) -> object:
        """While this stays the same, so does the picture."""
        simulation = self.game.simulation
        state = (simulation, simulation.circuit.values[:], simulation.faults[:])
        return (*state, self.selected, self.highlights, self.secret, language())

    def redraw(self) -> None:
        width, height = self.size if self.is_attached and self.display else (0, 0)
        if not width or not height:
            self._stamp = None
            return
        former, self.canvas = self.canvas, self.paint(width, height)
        self._stamp = self.stamp()
        if (former.width, former.height) != (self.canvas.width, self.canvas.height):
            self.refresh()
        elif rows := [y for y, cells in enumerate(self.canvas.cells) if cells != former.cells[y]]:
            self.refresh(*(Region(0, y, width, 1) for y in rows))

    def render_lines(self, crop: Region) -> list[Strip]:
        # Textual works the widget's style out afresh each time that it is asked.
        self._ground = self.rich_style
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        ground, mode = self._ground, mode_of(self.app)
        runs = self.canvas.row(y) if y < self.canvas.height else ()
        strip = Strip([Segment(text, _ink(ground, name, mode)) for text, name in runs])
        return strip.adjust_cell_length(self.size.width, ground)

    def watch_has_focus(self, _has_focus: bool) -> None:
        super().watch_has_focus(_has_focus)
        self.redraw()

    def on_resize(self) -> None:
        self.redraw()

    def on_show(self) -> None:
        self.redraw()

    def spells(self, event: events.Key) -> bool:
        """Take a key that is part of a name being typed, if it is."""
        return False

    def on_key(self, event: events.Key) -> None:
        if self.spells(event):
            event.stop()
            event.prevent_default()

    def on_click(self, event: events.Click) -> None:
        at = event.get_content_offset(self)
        if at is not None and (key := self.canvas.key_at(*at)):
            self.pick(key)

    def pick(self, key: str) -> None:
        self.post_message(self.Picked(key))
