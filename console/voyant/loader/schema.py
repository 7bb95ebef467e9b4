"""The keys of a station file, and the reading of each type of value."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, Literal, assert_never, get_args

from voyant.codec import printable
from voyant.loader.errors import bad, unknown
from voyant.loader.french_aliases import choose
from voyant.loader.quantities import milliseconds, quantity, time_of_day
from voyant.names import DEVICE_KINDS, DeviceKind, SignalType
from voyant.railway.track import Curve
from voyant.records import frozen
from voyant.relays.conditions import fold

Role = Literal[
    "points", "home", "distant", "signal", "bolt", "block", "route", "selector", "key", "spare", "other"
]
SignalFamily = Literal["french-old", "french-1930s", "belgian", "british", "lights"]
BoxStyle = Literal["mechanical", "power", "route", "desk"]
Shape = Literal["window", "round", "lamp", "arm"]
Voice = Literal["bell", "horn", "whistle"]
Phase = Literal["direct", "inverse"]
CautionMeaning = Literal["warning", "distant"]

LANGUAGES = ("en", "fr")
LONGEST_TRAIN = 5000  # metres
FASTEST_TRAIN = 400  # km/h
MEANS = ("unseal", "authorise", "hand-signal", "placed-train")

_NAME = re.compile(r"[\w\-./]{1,200}")


@frozen
class Text:
    """Something that a station or a lesson says, in each language."""

    en: str = ""
    fr: str = ""

    def __bool__(self) -> bool:
        return bool(self.en or self.fr)

    def said_in(self, language: str) -> str:
        return (self.fr or self.en) if language == "fr" else (self.en or self.fr)


@frozen
class Described:
    """Devices that a section of an article describes in place. A name may have the wildcards `*` and `?`."""

    section: str
    kind: DeviceKind
    names: tuple[str, ...]


@frozen
class Source:
    """The article, and the section of it, that documents something.

    Unless `here`, it documents only that kind of apparatus, and the place is reconstructed. A station's own source
    may list what it `describes` in place.
    """

    author: str = ""
    title: str = ""
    section: str = ""
    here: bool = True
    describes: tuple[Described, ...] | None = None


# A type is the name of a reader below, or the tuple of words allowed. One that ends in `*` is a list.
Type = str | tuple[str, ...]

_DEVICE: dict[str, Type] = {
    "about": "text",
    "plate": "text",
    "box": "name",
    "source": "source",
    "reconstructed": "bool",
}
_COIL: dict[str, Type] = {**_DEVICE, "supply": "name", "series": "string*"}
_FED: dict[str, Type] = {**_COIL, "feed": "string*"}
_CLAIM: dict[str, Type] = {
    "about": "text",
    "for": "time",
    "assume": "string*",
    "using": "string*",
    "faults": "string*",
    "faults_at_once": "integer",
    "without": "string*",
}

HEADING: Mapping[str, Type] = {
    "format": "integer",
    "title": "text",
    "summary": "text",
    "look": "text",
    "names": "names",
    "year": "integer",
    "clock": "clock",
    "order": "integer",
    "signals": get_args(SignalFamily),
    "source": "source",
    "locking": "string",
}


def _keys_of(kind: DeviceKind) -> Mapping[str, Type]:
    match kind:
        case "box":
            return {"title": "text", "about": "text", "style": get_args(BoxStyle)}
        case "topic":
            return _DEVICE
        case "lever":
            return {
                **_DEVICE,
                "role": get_args(Role),
                "positions": "name*",
                "start": "name",
                "midway": "name*",
                "strokes": "string*",
                "foot": "name",
                "returns": "string*",
                "at": "string",
                "number": "integer",
                "needs": "string*",
                "holds": "string*",
            }
        case "lock":
            return {**_FED, "lever": "name", "notches": "string*", "mechanical": "bool"}
        case "button":
            return {**_DEVICE, "recorded": "bool", "remote": "bool"}
        case "relay":
            return {
                **_FED,
                "left": "string*",
                "right": "string*",
                "latch": "string*",
                "pick": "time",
                "drop": "time",
                "start": ("down", "up", "left", "right"),
            }
        case "supply":
            return {**_FED, "pick": "time", "drop": "time", "rails": "name", "phase": get_args(Phase)}
        case "voyant":
            return {
                **_COIL,
                "shows": "feeds",
                "otherwise": "name",
                "shape": get_args(Shape),
                "lever": "name",
            }
        case "bell":
            return {**_FED, "voice": get_args(Voice)}
        case "meter":
            return {**_DEVICE, "unit": "string", "scale": "number"}
        case "load":
            return {**_FED, "meter": "name", "draw": "curve", "of": "string"}
        case "line":
            return {"plan": "string", "row": "integer", "speed": "speed"}
        case "zone":
            return {**_DEVICE, "circuit": "bool", "platform": "bool"}
        case "treadle":
            return _DEVICE
        case "end":
            return {**_DEVICE, "entry": "bool", "clear": "string*"}
        case "points":
            return {
                **_COIL,
                "lever": "name",
                "normal": "string*",
                "reversed": "string*",
                "time": "time-curve",
                "effort": "effort",
                "limit": "effort",
                "blades": "length",
                "bar": "bool",
                "trailable": "bool",
                "speed": "speed",
                "tolerance": "gap",
                "held": "string*",
                "crossover": "name",
            }
        case "traverser":
            return {**_DEVICE, "lever": "name", "time": "time-curve"}
        case "bolt":
            return {**_FED, "points": "name", "lever": "name", "ports": "name*"}
        case "signal":
            return {
                **_FED,
                "type": get_args(SignalType),
                "family": get_args(SignalFamily),
                "lever": "name",
                "pick": "time-curve",
                "drop": "time",
                "effort": "effort",
                "limit": "effort",
                "start": ("closed", "open"),
                "sight": "length",
                "points": "name",
                "absolute": "string*",
                "stop": "string*",
                "caution": "string*",
                "clear": "string*",
                "caution_means": get_args(CautionMeaning),
                "lamps": "lamps",
            }
        case "traffic":
            return {
                "about": "text",
                "from": "name*",
                "to": "name*",
                "length": "length",
                "speed": "speed",
                "axles": "length",
                "calling": "string*",
                "dwell": "time",
                "every": "time",
            }
        case "witness":
            return {"about": "text", "from": "string*", "until": "string*"}
        case "guarantee":
            return {**_CLAIM, "never": "string*"}
        case "hazard":
            return {**_CLAIM, "can": "string*"}
        case _:
            assert_never(kind)


TABLES: Mapping[DeviceKind, Mapping[str, Type]] = {kind: _keys_of(kind) for kind in DEVICE_KINDS}
"""The keys that each kind of table may have, with their types."""


def _string(value: object) -> str:
    if not isinstance(value, str):
        raise bad("wrong-type", wanted="string")
    return printable(value)


def read_name(value: object) -> str:
    """Read the name of a device or an option."""
    name = str(value) if type(value) is int else _string(value)
    if not _NAME.fullmatch(name):
        raise bad("bad-name", word=name[:80])
    return name


def require_distinct(words: Collection[str]) -> None:
    """Refuse words that differ only in case or accents."""
    if len(words) > 1 and len(set(map(fold, words))) < len(words):
        seen: dict[str, str] = {}
        for word in words:
            if seen.setdefault(fold(word), word) != word:
                raise bad("same-key", word=word[:80], other=seen[fold(word)][:80])


def read_table(value: object, keys: tuple[str, ...] | None = None, *, merged: bool = False) -> dict[str, Any]:
    """Check that a value is a table. With `keys`, it may have only those, in any letter case.

    No two keys may be alike, unless what they hold is to be `merged`.
    """
    if not isinstance(value, dict):
        raise bad("wrong-type", wanted="table")
    require_distinct(() if merged else value)
    if keys is None:
        return value
    for key in value:
        if fold(key) not in keys:
            raise unknown("unknown-key", key, keys)
    return {fold(key): inner for key, inner in value.items()}


def _text(value: object) -> Text:
    if isinstance(value, dict):
        return Text(**{key: _string(words).strip() for key, words in read_table(value, LANGUAGES).items()})
    return Text(_string(value).strip())


def _names(value: object) -> dict[str, Text]:
    return {
        read_name(name): Text(**{key: read_name(word) for key, word in read_table(words, LANGUAGES).items()})
        for name, words in read_table(value).items()
    }


def _described(value: object) -> Iterator[Described]:
    for section, entries in read_table(value).items():
        for entry in map(_string, listed(entries)):
            if len(words := entry.split()) < 2:
                raise bad("kind-and-name", word=entry[:60])
            yield Described(printable(section), choose(words[0], DEVICE_KINDS), tuple(map(fold, words[1:])))


def _source(value: object) -> Source:
    if isinstance(value, dict):
        fields = read_table(value, ("author", "title", "section", "describes"))
        author, title, section = (_string(fields.get(key, "")) for key in ("author", "title", "section"))
        describes = tuple(_described(fields["describes"])) if "describes" in fields else None
        return Source(author, title, section, describes=describes)
    return Source(section=_string(value))


def _bool(value: object) -> bool:
    if isinstance(value, str) and fold(value.strip()) in ("true", "false"):
        return fold(value.strip()) == "true"
    if not isinstance(value, bool):
        raise bad("wrong-type", wanted="bool")
    return value


def _integer(value: object) -> int:
    if type(value) is not int and not (isinstance(value, str) and re.fullmatch("[0-9]{1,9}", value)):
        raise bad("wrong-type", wanted="integer")
    return int(quantity(value, "number"))


def _curve(value: object, measure: str) -> Curve:
    if not isinstance(value, list):
        return ((0.0, quantity(value, measure)),)
    if not value or not all(isinstance(pair, list) and len(pair) == 2 for pair in value):
        raise bad("wrong-type", wanted="curve")
    return tuple(sorted((quantity(effort, "effort"), quantity(amount, measure)) for effort, amount in value))


def listed(value: object) -> list[Any]:
    """A list as it is, or any other value as a list of one."""
    return value if isinstance(value, list) else [value]


_READERS: Mapping[str, Callable[[Any], Any]] = {
    "string": _string,
    "name": read_name,
    "text": _text,
    "source": _source,
    "bool": _bool,
    "integer": _integer,
    "clock": time_of_day,
    "time": milliseconds,
    "curve": lambda value: _curve(value, "number"),
    "time-curve": lambda value: _curve(value, "time"),
    "names": _names,
    "feeds": lambda value: {
        read_name(k): [_string(f) for f in listed(v)] for k, v in read_table(value).items()
    },
    "lamps": lambda value: {
        fold(k): [fold(read_name(c)) for c in listed(v)] for k, v in read_table(value).items()
    },
}


def read_value(wanted: Type, value: object) -> Any:
    """Read one value of a type, or one item of a list type."""
    if isinstance(wanted, tuple):
        return choose(_string(value).strip(), wanted)
    reader = _READERS.get(wanted.removesuffix("*"))
    return reader(value) if reader else quantity(value, wanted)
