"""The state of a script that is being stepped through."""

from __future__ import annotations

from attrs import field

from voyant.codec import Count, stored
from voyant.game.memory import State
from voyant.records import frozen


@frozen
class StepperState(State):
    lines: tuple[str, ...] = field(default=(), metadata=stored("script"))
    name: str = field(default="", metadata=stored("script_name"))
    stepped: Count = 0  # how many of the lines have been played
    folder: str | None = field(default=None, metadata=stored("script_folder"))  # where its paths start from
