"""What the random traffic and the autopilot keep in a game's memory."""

from __future__ import annotations

from typing import NamedTuple


class ActionRow(NamedTuple):
    """An action as a save holds it: `node` is the lever or the button, and `position` is for `set`."""

    verb: str
    node: int
    position: int = 0


class PlannedAction(NamedTuple):
    """An action of a plan, with the line that makes it."""

    row: ActionRow
    line: str
    takes: int  # milliseconds until all that it set off has come to rest
