"""Voyant from Python: load a station, give it a line, ask it a condition, follow its changes."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from voyant.game.outcome import Outcome
from voyant.loader import errors
from voyant.loader.french_aliases import choose, recognise
from voyant.loader.load import load_station
from voyant.names import DEVICE_KINDS
from voyant.play.changes import Change as Change
from voyant.play.changes import Device as Device
from voyant.play.changes import Subscriptions, device_nodes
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
        self._subscriptions = Subscriptions(self._game)

    @property
    def seconds(self) -> float:
        """The time that has passed on the railway."""
        return self._game.simulation.now / 1000

    def do(self, lines: str) -> list[str]:
        """Play one or more lines of the language, and return what the register says of them."""
        told = []
        for text in (text for line in lines.splitlines() for text in GAMES.parser.commands_in(line)):
            try:
                with _worded():
                    told += self._told(self._game.command(text))
            finally:
                self._subscriptions.tell()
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

    def devices(self) -> list[Device]:
        """Every device that has a state, with the states that it can have."""
        return [Device(node.kind, node.name, node.states) for node in device_nodes(self._game.station)]

    def state(self, device: str | Device) -> str:
        """The state of a device, which is named by its kind and its name: `lever MN`."""
        station, words = self._game.station, str(device).split()
        with _worded():
            if len(words) != 2:
                raise errors.bad("not-a-device", word=str(device)[:80])
            kinds = [kind for kind in DEVICE_KINDS if recognise(words[0], [kind])]
            kind = next((one for one in kinds if station.get(one, words[1])), None)
            found = station.find(kind or choose(words[0], DEVICE_KINDS, "unknown-kind"), words[1])
            if found.node < 0:
                raise errors.bad("no-state", word=found)
        return self._game.simulation.state_of(found.node)

    def subscribe(self, function: Callable[[Change], object]) -> Callable[[], None]:
        """Have a function called with each change of state, in order. Returns a function that ends this.

        The calls are made as each command ends, so the function may ask the box or give it commands.
        """
        if not callable(function):
            raise TypeError(f"subscribe takes a function, not {type(function).__name__}")
        return self._subscriptions.add(function)


def load(station: str | os.PathLike[str], /, **options: str | int) -> Box:
    """A built-in station by its id, or a file by its path. Write `_` for `-` in the name of an option."""
    return Box(station, **options)
