"""The meaning of throwing a lever, when no direction is given."""

from __future__ import annotations

from voyant.game.game import Game
from voyant.loader.devices import Lever
from voyant.sim.simulation import PULL, PUSH


def onward_way(game: Game, lever: Lever) -> str:
    """Where a lever goes when it is simply thrown: onward from midway, and else to its next position."""
    here = game.simulation.position(lever.name)
    if lever.midway or len(lever.positions) == 2:
        return PULL if all(stroke.end > here for stroke in game.simulation.onward(lever)) else PUSH
    return lever.positions[(here + 1) % len(lever.positions)]
