"""A verb of the language, and the reader of the words that follow it."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping

from voyant.game.game import Command, Game
from voyant.loader.bind_conditions import ANY_TRAIN
from voyant.loader.devices import Device
from voyant.loader.errors import bad, unknown
from voyant.loader.french_aliases import recognise
from voyant.loader.schema import read_name
from voyant.names import DeviceKind
from voyant.records import frozen
from voyant.relays.conditions import fold

_ARTICLES = ("the", "le", "la", "les", "au", "de")
_ELISION = re.compile(r"^[ld]['’](?=\w)", re.IGNORECASE)
_MOST_WORDS = 1000
_NUMBER = re.compile(r"[-+]?[\d.,]")


@frozen
class Verb:
    """A verb, and the function that reads the rest of its line.

    `others` are its French and its everyday synonyms, without accents. `usage` and `about` are for `help`.
    """

    name: str
    others: str
    read: Callable[[Words], Command]
    usage: str = ""
    about: str = ""


class Words:
    """The words of a line after its verb, taken from the left. Names are checked against the game."""

    def __init__(self, game: Game, verb: Verb, text: str) -> None:
        self.game, self.verb, self.text = game, verb, text.strip()
        self.left = text.split()
        # Only a condition can be long, and that is taken in one piece.
        if len(self.left) > _MOST_WORDS and verb.name not in ("expect", "wait", "try"):
            raise bad("extra-words", word=self.left[_MOST_WORDS][:80])

    def next(self) -> str:
        if not self.left:
            raise bad("incomplete-line", usage=f"{self.verb.name} {self.verb.usage}".strip())
        return self.left.pop(0)

    def rest(self) -> str:
        words, self.left = [self.next(), *self.left], []
        return " ".join(words)

    def end(self) -> None:
        if self.left:
            raise bad("extra-words", word=self.left[0][:80])

    def takes(self, *spellings: str) -> bool:
        """Take the next words, if they are one of these phrases."""
        for spelling in spellings:
            phrase = spelling.split()
            if [fold(word).replace("’", "'") for word in self.left[: len(phrase)]] == phrase:
                del self.left[: len(phrase)]
                return True
        return False

    def keyword(self, choices: Mapping[str, str]) -> str:
        """One of several words. `choices` gives the other spellings of each."""
        word = self.next()
        for choice, others in choices.items():
            if fold(word) in (choice, *others.split()):
                return choice
        raise unknown("unknown-word", word, choices)

    def _skip_to_name(self, kind: str, names: Collection[str]) -> None:
        """Skip the filler in `pull the lever 3`, unless a device is itself called `lever`."""
        while self.left and fold(self.left[0]) not in names:
            self.left[0] = _ELISION.sub("", self.left[0])
            filler = fold(self.left[0]) in _ARTICLES or recognise(self.left[0], (kind, "signal", "points"))
            if not filler or len(self.left) < 2:
                break
            del self.left[0]

    def device(self, kind: DeviceKind) -> Device:
        devices = self.game.station.devices[kind]
        if (
            self.left
            and self.game.talk.it
            and fold(self.left[0]) in ("it", "ca")
            and fold(self.left[0]) not in devices
        ):
            self.left[0] = self.game.talk.it.name
        self._skip_to_name(kind, self.game.station.devices[kind])
        return self.game.station.find(kind, self.next())

    def train(self) -> str:
        self._skip_to_name("train", [fold(name) for name in self.game.simulation.trains])
        return self.game.simulation.train(self.next()).name

    def new_train(self) -> str:
        name = read_name(self.next())
        if fold(name) in (*ANY_TRAIN, *map(fold, self.game.simulation.trains)):
            raise bad("train-exists", word=name)
        return name

    def amount(self, units: Collection[str]) -> str:
        """A quantity, whose unit may stand apart: `60 km/h`, `1 min 30 s`."""
        parts = [self.next()]
        while (
            len(parts) < _MOST_WORDS
            and self.left
            and (fold(self.left[0]) in units or _NUMBER.match(self.left[0]))
        ):
            parts.append(self.left.pop(0))
        return " ".join(parts)
