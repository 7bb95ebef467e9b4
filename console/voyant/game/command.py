"""What a line is read into, and the means of reading one."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING

from attrs import define, field, frozen

from voyant.loader.bind_conditions import ANY_TRAIN
from voyant.loader.errors import bad, unknown
from voyant.loader.french_aliases import recognise
from voyant.loader.schema import read_name
from voyant.loader.station import Device
from voyant.railway.orders import Impossible
from voyant.relays.conditions import Feed, fold
from voyant.sim.events import Event, Refusal

if TYPE_CHECKING:
    from voyant.game.game import Game

_ARTICLES = ("the", "le", "la", "les", "au")
_ELISION = re.compile(r"^[ld]['’](?=\w)", re.IGNORECASE)
_MOST_WORDS = 1000
_NUMBER = re.compile(r"[-+]?[\d.,]")


@frozen
class Failure:
    """An expectation was not met: `expect`, `wait-until` or `not-refused`."""

    what: str
    condition: Feed | None = None
    limit: int = 0  # how long `wait until` waited


@frozen
class Remark:
    """Words for the player that are no event. `tone` is `answer`, `lesson`, `praise`, `hint` or `warning`."""

    text: str
    tone: str = "answer"
    at: int = 0
    after: int = 0  # how many of its outcome's events came before it


@define
class Outcome:
    """All that came of one line."""

    line: str  # in plain English, as it is recorded
    verb: str = ""
    events: list[Event] = field(factory=list)
    remarks: list[Remark] = field(factory=list)
    refusal: Refusal | Impossible | None = None
    tolerated: bool = False  # the refusal was expected, or only tried for
    failure: Failure | None = None
    expected: Feed | None = None  # the condition of an `expect` that passed
    rewound: bool = False  # the game went back, or was replaced: whatever shows it starts afresh
    quit: bool = False


@define
class Talk:
    """The thread of the conversation. It is no part of the game, so no save or undo keeps it."""

    it: tuple[str, str] | None = None  # the kind and the name of the thing last asked about
    asked: str = ""  # the subject of the last `why`, for `why more`
    choices: tuple[
        tuple[tuple[str, str], str], ...
    ] = ()  # the answers to "which do you mean?", and their lines
    refused_after: int = 0  # how long the register was when an order was last found impossible


@frozen
class Command:
    """A line that has been understood, and not yet carried out. If it `changes` the game, it is journalled."""

    line: str
    act: Callable[[Game], object]
    changes: bool = False


@frozen
class Verb:
    """`others` are its French and its everyday synonyms, without accents. `usage` and `about` are for `help`."""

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
        """People write `pull the lever 3`. A device may itself be called `lever`, though."""
        while self.left and fold(self.left[0]) not in names:
            self.left[0] = _ELISION.sub("", self.left[0])
            filler = fold(self.left[0]) in _ARTICLES or recognise(self.left[0], (kind, "signal", "points"))
            if not filler or len(self.left) < 2:
                break
            del self.left[0]

    def device(self, kind: str) -> Device:
        devices = self.game.station.devices[kind]
        if (
            self.left
            and self.game.talk.it
            and fold(self.left[0]) in ("it", "ca")
            and fold(self.left[0]) not in devices
        ):
            self.left[0] = self.game.talk.it[1]
        self._skip_to_name(kind, self.game.station.devices[kind])
        return self.game.station.find(kind, self.next())

    def train(self) -> str:
        self._skip_to_name("train", [fold(name) for name in self.game.simulation.railway.trains])
        return self.game.simulation.train(self.next()).name

    def new_train(self) -> str:
        name = read_name(self.next())
        if fold(name) in (*ANY_TRAIN, *map(fold, self.game.simulation.railway.trains)):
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
