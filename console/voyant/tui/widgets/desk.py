"""The widget for the desk of an all-relay cabin."""

from __future__ import annotations

from voyant.draw.track.desk import DeskScene
from voyant.game.game import Game
from voyant.tui.widgets.drawing import Drawing


class Desk(Drawing[DeskScene]):
    def __init__(self, game: Game, *, id: str | None = None) -> None:
        super().__init__(DeskScene(game), id=id)
