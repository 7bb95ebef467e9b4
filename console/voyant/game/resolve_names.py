"""Resolves a player's words to the devices or trains that they could name."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal, assert_never

from voyant.game.game import Game
from voyant.loader.devices import Bell
from voyant.loader.errors import InputError, unknown
from voyant.loader.french_aliases import recognise
from voyant.names import DEVICE_KINDS, DeviceKind, Kind, Ref
from voyant.relays.conditions import fold

NamedKind = DeviceKind | Literal["train"]


def _prominence(kind: Kind) -> Literal["major", "minor", "unnamed"]:
    """Whether a player can name a thing of this kind. A name means a minor one only if nothing else bears it."""
    match kind:
        case (
            "lever" | "train" | "signal" | "points" | "zone" | "voyant" | "bell" | "relay" | "lock" | "button"
        ):
            return "major"
        case "treadle" | "traverser" | "supply" | "meter" | "topic":
            return "major"
        case "bolt" | "box" | "end" | "load" | "guarantee" | "hazard" | "traffic":
            return "minor"
        case "line" | "witness" | "buffer" | "crossing":
            return "unnamed"
        case "grip" | "seal" | "return" | "motor" | "bar" | "winch" | "lamp" | "wind":
            return "unnamed"
    assert_never(kind)


_OFFERED_FIRST: tuple[NamedKind, ...] = (
    *("lever", "train", "signal", "points", "zone", "voyant", "bell", "relay", "lock", "button", "treadle"),
    *("bolt", "traverser", "supply", "meter", "topic", "box", "end", "load", "guarantee", "hazard"),
)
KINDS: tuple[NamedKind, ...] = (
    *_OFFERED_FIRST,
    *(kind for kind in DEVICE_KINDS if kind not in _OFFERED_FIRST and _prominence(kind) != "unnamed"),
)
"""The kinds that a player can name, in the order in which they are offered."""

_OTHER_WORDS: dict[str, NamedKind] = {
    "sujet": "topic",
    "poste": "box",
    "cabine": "box",
    "extremite": "end",
    "buffer": "end",
    "service": "traffic",
    "horn": "bell",
    "whistle": "bell",
    "ammeter": "meter",
    "indicator": "voyant",
    "signaux": "signal",
    "switch": "points",
}
_FILLERS = (
    "the",
    "a",
    "an",
    "that",
    "this",
    "le",
    "la",
    "les",
    "un",
    "une",
    "ce",
    "cette",
    "du",
    "de",
    "des",
)
_ELISION = re.compile(r"^[ld]['’](?=\w)", re.IGNORECASE)


def kind_in(word: str) -> NamedKind | None:
    """The kind that a word names, in either language, one or many."""
    for key in (fold(word), fold(word).removesuffix("s"), fold(word).removesuffix("es")):
        if kind := _OTHER_WORDS.get(key) or recognise(key, KINDS):
            return kind
    return None


def is_plural(word: str) -> bool:
    return fold(word).endswith(("s", "aux")) and fold(word) not in ("points", "relais")


def bare(words: Sequence[str]) -> list[str]:
    """The words without the articles in front. The last word is always kept, since a track may well be called `A`."""
    left = [_ELISION.sub("", word) for word in words]
    while len(left) > 1 and fold(left[0]) in _FILLERS:
        del left[0]
    return left


def of_kind(game: Game, kind: NamedKind) -> list[Ref]:
    if kind == "train":
        return [Ref(kind, name) for name in game.simulation.trains]
    return [Ref(kind, one.name) for one in game.station.all(kind)]


def _named(game: Game, kind: NamedKind, word: str) -> list[Ref]:
    if kind == "train":
        name = game.station.names.meant_among(word, game.simulation.trains)
        return [Ref(kind, name)] if name else []
    found = game.station.get(kind, word)
    return [Ref(kind, found.name)] if found else []


def things(game: Game, words: Sequence[str]) -> list[Ref]:
    """All that `NAME`, `KIND NAME`, `NAME KIND` or `KIND` can mean."""
    if len(words) == 3 and fold(words[1]) == "de" and (found := things(game, words[::2])):
        return found  # "train de marchandises"
    if len(words) == 2:
        for kind_word, name in (words, words[::-1]):
            if (kind := kind_in(kind_word)) and (found := _named(game, kind, name)):
                return found
            if recognise(kind_word, ("bolt",)) and (found := _named(game, "bolt", name)):
                return found  # French has one word for a lock and a bolt
    # A topic may have a name of several words, joined by hyphens.
    name = "-".join(words)
    found = [thing for kind in KINDS for thing in _named(game, kind, name)]
    if exact := [thing for thing in found if fold(thing.name) == fold(name)]:
        found = exact
    if len(words) == 1 and not exact and (kind := kind_in(name)):
        voiced = [one for one in game.station.all(Bell) if one.voice == fold(name) != "bell"]
        return [one.ref for one in voiced] or of_kind(game, kind) or found
    return [thing for thing in found if _prominence(thing.kind) == "major"] or found


def nothing_called(game: Game, words: Sequence[str]) -> InputError:
    if len(words) > 1 and (kind := kind_in(words[0])):
        gone = kind == "train" and fold(words[1]) in map(fold, game.simulation.departed)
        names = [name for _kind, name in of_kind(game, kind)]
        return unknown("train-gone" if gone else "unknown-name", " ".join(words[1:]), names, kind=kind)
    word = " ".join(words)
    if fold(word) in map(fold, game.simulation.departed):
        return unknown("train-gone", word, game.simulation.trains, kind="train")
    names = [name for kind in KINDS for _kind, name in of_kind(game, kind) if not name.startswith("frame.")]
    return unknown("unknown-name", word, names, kind="device")


def answer(game: Game, text: str) -> str | None:
    """The line that this text chooses, if it answers the question that was last asked."""
    words = bare(text.split())
    choices = game.talk.choices
    if not 1 <= len(words) <= 2:
        return None
    fitting = [
        line
        for (kind, name), line in choices
        if all(game.station.names.meant_among(word, [name]) or kind_in(word) == kind for word in words)
    ]
    if len(fitting) > 1:
        fitting = [line for (kind, _name), line in choices if kind_in(words[0]) == kind]
    if len(fitting) == 1:
        return fitting[0]
    ordinal = {"first": 0, "former": 0, "premier": 0, "premiere": 0, "second": 1, "seconde": 1, "latter": -1}
    return choices[ordinal[fold(words[0])]][1] if choices and fold(words[0]) in ordinal else None
