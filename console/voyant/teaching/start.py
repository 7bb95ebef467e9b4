"""Makes the game in which a tutorial is played."""

from __future__ import annotations

from pathlib import Path

from voyant.game.factory import GameFactory
from voyant.game.game import Game
from voyant.loader.errors import bad
from voyant.teaching.neighbours import fitted_station
from voyant.teaching.state import ShiftState
from voyant.teaching.tutorial import Tutorial


def tutorial_game(
    games: GameFactory, tutorial: Tutorial, at: str | None = None, seed: int | None = None
) -> Game:
    """A tutorial before its first scene, with nothing kept on disk."""
    game = games.new(fitted_station(tutorial))
    game.tutorial, game.folder = tutorial, str(Path(tutorial.document.file).parent)
    if at is not None or seed is not None:
        if tutorial.kind != "shift":
            raise bad("only-shifts" if at is not None else "only-shifts-have-days")
        game.remember(ShiftState(start_at=at, seed=seed))
    games.direct(game)
    return game
