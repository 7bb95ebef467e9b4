"""A signalman who works any box from its own circuit."""

from voyant.game.autopilot.signalman import Autopilot

__all__ = ["Autopilot"]
