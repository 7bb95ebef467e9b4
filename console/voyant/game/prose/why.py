"""Why a thing is as it is, from the netlist alone."""

from __future__ import annotations

from typing import TYPE_CHECKING

from voyant.game.prose.phrases import listed, the

if TYPE_CHECKING:
    from voyant.game.game import Game


def brief(game: Game, lever_name: str) -> str:
    """One short line for a lever's plate: what holds it. Empty if it is free."""
    refusal = game.simulation.refusal(game.station.levers[lever_name])
    return listed(the(str(game.station.nodes[lock])) for lock in refusal.locks) if refusal else ""
