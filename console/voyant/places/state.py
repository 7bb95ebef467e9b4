"""The record of where the player is."""

from __future__ import annotations

from voyant.codec import Count
from voyant.game.memory import State
from voyant.records import frozen


@frozen
class Whereabouts(State):
    """Where the player has walked. A game has this record only from the first walk. A place is kept as `Place.key`."""

    standing_at: str = ""
    came_from: str = ""
    arrives_at: Count = 0  # until this time, the player is still on the way
    been_to: tuple[str, ...] = ()
