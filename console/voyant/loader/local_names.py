"""The names of a station's things in each language. A name in a file is the true one, and the rest stand for it."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path

from voyant.loader.schema import LANGUAGES, Text
from voyant.relays.conditions import fold

_LOCALE = Path(__file__).parent.parent / "locale"
_WORD = re.compile("[a-z]{3,}|(?<![^-])(?:in|up|to)(?![^-])")
_PART = re.compile(r"\w+")
_CODE_AND_PHRASE = re.compile(r"([A-Z\d]\w*)-(.+)")
_IN_TEXT = re.compile(
    r"\b\w+(?:[-/]\w+)+|(?:(?<=\bde )|(?<=\bvers )|(?<=\bà )|(?<=\bpar ))\w+$|(?<=\bcôté )\w+"
)
_MOST_WORDS = 2
_MOST_KEPT = 10_000


@cache
def vocabulary(language: str) -> Mapping[str, Mapping[str, str]]:
    """The trade's words in a language: `names` for the parts of a name, and `trains` for whole phrases."""
    path = _LOCALE / language / "names.toml"
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {"names": {}, "trains": {}}


class LocalNames:
    """Translates names, by the station's `[names]` table first and by the trade's words after it."""

    def __init__(self, own: Mapping[str, Text], devices: Iterable[str]) -> None:
        self._own = {fold(name): text for name, text in own.items()}
        self._devices = dict.fromkeys(devices)
        self._owners: dict[str, str] | None = None
        self._spellings: dict[tuple[str, str], tuple[str, ...]] = {}

    def shown(self, name: str, language: str) -> str:
        """A name in a language. It stays as it is if its translation is the name of another thing."""
        for other in self._translations(name, language)[:1]:
            if self._owner_of().get(fold(other), fold(name)) == fold(name):
                return other
        return name

    def within(self, text: str, language: str) -> str:
        """A text with its names of devices translated. A plain word is taken for a name only in "… de loop"."""
        return _IN_TEXT.sub(
            lambda one: self.shown(one[0], language) if one[0] in self._devices else one[0], text
        )

    def is_own(self, name: str, language: str) -> bool:
        """Whether the station itself gives this name in a language."""
        return bool(getattr(self._own.get(fold(name)), language, ""))

    def device_meant(self, word: str) -> str:
        """The folded name of the device that a word stands for in any language, or else the word, folded."""
        return self._owner_of().get(fold(word), fold(word))

    def meant_among(self, word: str, names: Iterable[str]) -> str | None:
        """Which of these names a word stands for. A true name comes before a translated one."""
        key, every = fold(word), list(names)
        exact = next((name for name in every if fold(name) == key), None)
        return exact or next((name for name in every if key in map(fold, self.translations(name))), None)

    def could_mean(self, word: str) -> Iterator[str]:
        """A word as it is, and then each name of which it is a translation, such as that of a train yet to come."""
        yield word
        for stem in (*self._own, *(one for code in LANGUAGES for one in vocabulary(code)["names"])):
            for other in map(fold, self.translations(stem)):
                if fold(word) == other or fold(word).startswith(f"{other}-"):
                    yield stem + fold(word)[len(other) :]

    def translations(self, name: str) -> list[str]:
        """The other spellings of a name, in every language."""
        return [other for language in LANGUAGES for other in self._translations(name, language)]

    def _owner_of(self) -> dict[str, str]:
        if self._owners is None:
            self._owners = {fold(name): fold(name) for name in self._devices}
            # The station's own translations have the first claim on a word.
            for name in sorted(self._devices, key=lambda name: fold(name) not in self._own):
                for other in self.translations(name):
                    self._owners.setdefault(fold(other), fold(name))
        return self._owners

    def _translations(self, name: str, language: str) -> tuple[str, ...]:
        if not self._own and not _WORD.search(name):
            return ()
        if len(self._spellings) > _MOST_KEPT:
            self._spellings.clear()
        if (name, language) not in self._spellings:
            self._spellings[name, language] = self._whole(name, language) or self._by_parts(name, language)
        return self._spellings[name, language]

    def _whole(self, name: str, language: str) -> tuple[str, ...]:
        own = getattr(self._own.get(fold(name)), language, "")
        return (own,) if own else tuple(vocabulary(language)["names"].get(name, "").split())

    def _by_parts(self, name: str, language: str) -> tuple[str, ...]:
        """Translate `goods-7` or `W/loop`. An unknown phrase would only come out in two languages at once."""
        if (coded := _CODE_AND_PHRASE.fullmatch(name)) and (phrase := self._whole(coded[2], language)):
            return (f"{coded[1]}-{phrase[0]}",)
        first, _hyphen, rest = name.partition("-")
        # A control may be named after a device, as `accept-north` is.
        if rest in self._devices and (head := self._whole(first, language)):
            return (f"{head[0]}-{(*self._translations(rest, language), rest)[0]}",)
        if sum(len(word) > 2 for word in _WORD.findall(name)) > _MOST_WORDS:
            return ()
        other = _PART.sub(lambda part: (*self._whole(part[0], language), part[0])[0], name)
        return (other,) if other != name else ()
