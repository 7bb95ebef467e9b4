"""The widget that shows a scene."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Generic, TypeVar

from textual import events
from textual.message import Message

from voyant.draw.canvas import Canvas, SpotKey
from voyant.draw.scene import Scene
from voyant.game.game import Game
from voyant.names import Ref
from voyant.tui.widgets.row_widget import RowWidget

S_co = TypeVar("S_co", bound=Scene, covariant=True)


class Drawing(RowWidget, Generic[S_co]):
    """Paints its scene again when the scene's stamp, the size or the focus changes."""

    class Picked(Message):
        """A device or a train was clicked."""

        def __init__(self, ref: Ref) -> None:
            super().__init__()
            self.ref = ref

    class Said(Message):
        """A line of the language, to be carried out as if it had been typed, or finished at the prompt."""

        def __init__(self, line: str, *, whole: bool = True) -> None:
            super().__init__()
            self.line, self.whole = line, whole

    def __init__(self, scene: S_co, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.scene = scene
        self.canvas = Canvas(0, 0)
        self._stamp: object = None

    def show(self, game: Game, selected: Ref | None = None, highlights: Iterable[Ref] = ()) -> None:
        self.scene.update(game, selected, tuple(highlights))
        if self.scene.stamp() != self._stamp:
            self.redraw()

    def redraw(self) -> None:
        width, height = self.size if self.is_attached and self.display else (0, 0)
        if not width or not height:
            self._stamp = None
            return
        former, self.canvas = self.canvas.cells, self.scene.paint(width, height)
        self._stamp = self.scene.stamp()
        self.show_rows(
            [
                self.rows[y] if y < len(former) and cells == former[y] else self.canvas.row(y)
                for y, cells in enumerate(self.canvas.cells)
            ]
        )

    def watch_has_focus(self, _has_focus: bool) -> None:
        super().watch_has_focus(_has_focus)
        self.scene.focused = _has_focus
        self.redraw()

    def on_resize(self) -> None:
        self.redraw()

    def on_show(self) -> None:
        self.redraw()

    def take_text(self, event: events.Key) -> bool:
        """Take a key that is part of a name being typed. Returns whether it was one."""
        return False

    def on_key(self, event: events.Key) -> None:
        if self.take_text(event):
            event.stop()
            event.prevent_default()

    def on_click(self, event: events.Click) -> None:
        at = event.get_content_offset(self)
        if at is not None and (key := self.canvas.key_at(*at)):
            self.pick(key)

    def pick(self, key: SpotKey) -> None:
        if isinstance(key, Ref):
            self.post_message(self.Picked(key))
