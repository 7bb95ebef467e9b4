"""The widget for the locking bars and table."""

from __future__ import annotations

from typing import ClassVar

from textual.binding import Binding, BindingType

from voyant.draw.locking.table import LockingScene
from voyant.game.game import Game
from voyant.tui.widgets.drawing import Drawing


class LockingView(Drawing[LockingScene], can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "shift(-1)", show=False),
        Binding("down", "shift(1)", show=False),
        Binding("pageup", "shift(-8)", show=False),
        Binding("pagedown", "shift(8)", show=False),
        Binding("enter", "whole", show=False),
    ]

    def __init__(self, game: Game, *, id: str | None = None) -> None:
        super().__init__(LockingScene(game), id=id)

    def action_shift(self, step: int) -> None:
        self.scene.first += step
        self.redraw()

    def action_whole(self) -> None:
        self.scene.whole = not self.scene.whole
        self.redraw()

    def on_mouse_scroll_down(self) -> None:
        self.action_shift(2)

    def on_mouse_scroll_up(self) -> None:
        self.action_shift(-2)
