"""Keeps the memory of a game within bounds, however long it runs."""

from __future__ import annotations

from voyant.game.game import Game
from voyant.game.outcome import Outcome


def _latest(game: Game) -> int:
    return next(reversed(game.journal.checkpoints), 0)


class Shortener:
    """The listener that lets go of a game's distant past. It looks only when play has brought a new snapshot."""

    def __init__(self) -> None:
        self._seen: int | None = None

    def __call__(self, game: Game, outcome: Outcome) -> None:
        if self._seen is not None and _latest(game) > self._seen and not outcome.rewound:
            self._shorten(game)
        self._seen = _latest(game)

    def _shorten(self, game: Game) -> None:
        # A tutorial is judged and tried again from its whole history.
        if not game.tutorial and (shorter := game.journal.shortened(game.simulation.now, len(game.register))):
            game.journal, gone = shorter
            game.register = game.register[gone:]
            game.talk.refused_after = max(game.talk.refused_after - gone, 0)
        game.journal.thin()
