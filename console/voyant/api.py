"""Voyant from Python: load a station, give it a line, ask it a condition."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from voyant.game.outcome import Outcome
from voyant.loader import errors
from voyant.loader.load import load_station
from voyant.play.games import GAMES
from voyant.prose.errors import tell_problems
from voyant.prose.expectations import tell_failure
from voyant.prose.narration import narrate


class BadInput(ValueError):
    """A station, a line or a condition cannot be read. The message gives the place, the cause and the remedy."""


class Refused(Exception):
    """The apparatus refused, and nothing has changed. The message says why."""


class Failed(AssertionError):
    """An `expect` or a `wait until` was not met. The message says what was true instead."""


@contextmanager
def _worded() -> Iterator[None]:
    try:
        yield
    except errors.InputError as error:
        raise BadInput(tell_problems(error)) from None


class Box:
    """A station at work, with no terminal, no traffic and no real waiting. `load` makes one."""

    def __init__(self, station: str | os.PathLike[str], /, **options: str | int) -> None:
        chosen = {name.replace("_", "-"): str(value) for name, value in options.items()}
        with _worded():
            self._game = GAMES.new(
                load_station(station if isinstance(station, str) else Path(station), chosen)
            )

    @property
    def seconds(self) -> float:
        """The time that has passed on the railway."""
        return self._game.simulation.now / 1000

    def do(self, lines: str) -> list[str]:
        """Play one or more lines of the language, and return what the register says of them."""
        told = []
        for text in (text for line in lines.splitlines() for text in GAMES.parser.commands_in(line)):
            with _worded():
                told += self._told(self._game.command(text))
        return told

    def _told(self, outcome: Outcome) -> list[str]:
        passages = narrate(self._game, outcome)
        if outcome.failure:
            raise Failed(f"{outcome.line}: {tell_failure(self._game, outcome.failure)}")
        if outcome.refusal and not outcome.tolerated:
            raise Refused(" ".join(passage.text for passage in passages if passage.tone == "refusal"))
        return [passage.text for passage in passages]

    def holds(self, condition: str) -> bool:
        """Whether a condition is true now."""
        with _worded():
            return self._game.simulation.holds(self._game.condition(condition))


def load(station: str | os.PathLike[str], /, **options: str | int) -> Box:
    """A built-in station by its id, or a file by its path. Write `_` for `-` in the name of an option."""
    return Box(station, **options)
