"""`look`: the box, in its year."""

from __future__ import annotations

from typing import TYPE_CHECKING

from voyant.game.prose.phrases import clock, said

if TYPE_CHECKING:
    from voyant.game.game import Game


def heading(game: Game) -> str:
    station = game.station
    return ", ".join(filter(None, (said(station.title), str(station.year or ""), clock(game)))) + "."


def look(game: Game) -> str:
    return "\n".join((heading(game), said(game.station.look)))
