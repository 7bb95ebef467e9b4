"""The autopilot as a director."""

from voyant.game.game import Director


class Autopilot(Director):
    """On while `game.memory["autopilot"]` is true, or lists some boxes."""
