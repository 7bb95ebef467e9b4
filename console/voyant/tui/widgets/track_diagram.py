"""The widget for the track diagram, which the mouse wheel scrolls."""

from __future__ import annotations

from textual import events

from voyant.draw.track.diagram import TrackScene
from voyant.game.game import Game
from voyant.tui.widgets.drawing import Drawing


class TrackDiagram(Drawing[TrackScene]):
    def __init__(self, game: Game, *, id: str | None = None) -> None:
        super().__init__(TrackScene(game), id=id)

    def pan(self, dx: int, dy: int) -> None:
        self.scene.pan(dx, dy)
        self.redraw()

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._wheel(event, 1)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._wheel(event, -1)

    def _wheel(self, event: events.MouseEvent, step: int) -> None:
        event.stop()
        tall = self.scene.is_taller_than(*self.size)
        self.pan(*((0, step) if tall and not event.shift else (8 * step, 0)))
