"""The interface through which scripts, saves and tutorials get games, without importing the verbs."""

from __future__ import annotations

from pathlib import Path
from typing import Protocol

from voyant.game.game import Game, LineParser
from voyant.loader.station import Station


class GameFactory(Protocol):
    """A maker of games. `play.games.GAMES` is the one that has every verb and director."""

    @property
    def parser(self) -> LineParser: ...

    def new(self, station: Station) -> Game:
        """A game with no directors."""

    def direct(self, game: Game) -> None:
        """Give a game the directors that its tutorial and its memory call for."""

    def restore(self, path: Path) -> Game:
        """The game in a save."""
