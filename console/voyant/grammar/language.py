"""The grammar of one language, read from its file."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from voyant.game.resolve_names import KINDS
from voyant.grammar.patterns import Choice, compile_pattern, lengths
from voyant.grammar.tokens import Phrase, Token, cut, is_slip, plain


class Rule(NamedTuple):
    """A pattern, and the act that it calls for. An act that begins with `=` is a line, with its slots."""

    act: str
    pattern: Choice


class Lexicon:
    """Phrases and their meanings. One phrase may have several."""

    def __init__(self, table: Mapping[str, str], words: Callable[[str], list[str]]) -> None:
        self._by_first: dict[str, list[tuple[list[str], str]]] = {}
        for meaning, phrases in table.items():
            for phrase in map(words, phrases.split(",")):
                self._by_first.setdefault(phrase[0], []).append((phrase, meaning))

    def at(self, phrase: Phrase, at: int) -> tuple[int, frozenset[str]]:
        """The length and the meanings of the longest entry that begins at this place."""
        found = [
            (len(words), meaning)
            for form in phrase[at].forms
            for words, meaning in self._by_first.get(form, ())
            if len(words) <= len(phrase) - at
            and all(word in token.forms for word, token in zip(words, phrase[at:], strict=False))
        ]
        size = max((size for size, _meaning in found), default=0)
        return size, frozenset(meaning for length, meaning in found if length == size)

    def whole(self, phrase: Phrase) -> frozenset[str]:
        """The meanings of a phrase that is one entry."""
        size, meanings = self.at(phrase, 0) if phrase else (0, frozenset())
        return meanings if size == len(phrase) else frozenset()


def _table(name: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / name).read_text(encoding="utf-8"))


class Language:
    """The words and the rules of a language. `en.toml` says what each table is for."""

    def __init__(self, code: str) -> None:
        data = _table(f"{code}.toml")
        self.code = code
        self.head_last: bool = data["head_last"]
        self.vocabulary: dict[str, str] = {}  # each word, and how it is written
        self._spellings = {plain(word): full for word, full in data["spellings"].items()}
        self._endings: list[list[str]] = data["endings"]
        self._invariable = frozenset(data["invariable"].split())
        self._question: str = data["question"]
        self.participle = re.compile(data["participle"], re.IGNORECASE)
        self.adverb: str = data["adverb"]
        self._bare = frozenset(data["no_ending"].split())
        self._irregular: dict[str, list[str]] = {}
        for word, forms in data["irregular"].items():
            for form in forms.split():
                self._irregular.setdefault(plain(form), []).append(plain(word))
        self._sources: dict[str, str] = data["classes"]
        self._classes: dict[str, Choice] = {}
        nouns = {**{kind: kind for kind in KINDS}, **data["nouns"]}
        nouns = {noun: f"{words}, {noun}" if noun in KINDS else words for noun, words in nouns.items()}
        self.words = Lexicon({**nouns, **data["qualities"], **data["small_words"]}, self._learn)
        self.states = Lexicon(data["states"], self._learn)
        self.numbers = Lexicon(data["numbers"], self._learn)
        self.times = Lexicon(data["times"], self._learn)
        self.rules, self.loose_rules, self.last_rules = (
            [Rule(act, self._compile(one)) for act, *patterns in data[table] for one in patterns]
            for table in ("rules", "loose_rules", "last_rules")
        )
        for name in self._sources:
            self.word_class(name)
        self.cues = Lexicon(_table(f"{code}_cues.toml"), self._learn)

    def _learn(self, text: str) -> list[str]:
        words = list(cut(text, self._spellings, lambda _word: False))
        for word in words:
            self.vocabulary.setdefault(plain(word), word)
        return [plain(word) for word in words]

    def _compile(self, text: str) -> Choice:
        return compile_pattern(text, self.word_class, self._learn)

    def word_class(self, name: str) -> Choice:
        if name not in self._classes:
            self._classes[name] = self._compile(self._sources[name])
        return self._classes[name]

    def is_question(self, text: str) -> bool:
        return text.rstrip().endswith("?") or bool(self._question and re.search(self._question, text))

    def takes(self, name: str, phrase: Phrase, at: int = 0) -> int:
        """The most words that a class can take at some place in a phrase."""
        return next(iter(lengths(self.word_class(name), phrase, at)), 0)

    def takes_any(self, name: str, phrase: Phrase) -> bool:
        """Whether a class can take words anywhere in a phrase."""
        return any(self.takes(name, phrase, at) for at in range(len(phrase)))

    def _stems(self, word: str) -> Iterator[str]:
        yield word
        yield from self._irregular.get(word, ())
        if word in self._bare:
            return
        for ending, base in self._endings:
            if word.endswith(ending) and len(word) > len(ending) + 1:
                yield word.removesuffix(ending) + base

    def forms(self, word: str) -> frozenset[str]:
        return frozenset(stem for stem in self._stems(word) if stem in self.vocabulary)

    def phrase(self, text: str, is_name: Callable[[str], bool] = lambda _word: False) -> Phrase:
        tokens = []
        for at, typed in enumerate(cut(text, self._spellings, is_name)):
            word, named = plain(typed), is_name(typed)
            # In the middle of a sentence, `A` in capitals is a name and no word.
            only_name = (
                named and at and typed.isupper() and len(typed) < 3 and typed != "I" and not text.isupper()
            )
            forms = frozenset() if only_name else self.forms(word)
            plural = word[-1] in "sx" and word not in self._invariable and bool(forms - {word})
            tokens.append(Token(typed, word, forms, at, named, plural))
        return tuple(tokens)

    def meant(self, typed: str) -> str:
        """The one word of which this is a slip, or nothing if there is none or there are several."""
        for stems in ([typed], [stem for stem in self._stems(typed) if len(stem) > 4]):
            near = [
                self.vocabulary.get(word, word)
                for word in {**self.vocabulary, **self._irregular}
                if any(is_slip(stem, word) for stem in stems)
            ]
            if near:
                shared = frozenset.intersection(*(self.forms(plain(word)) for word in near))
                return near[0] if shared else ""
        return ""


@cache
def language_of(code: str) -> Language:
    return Language(code)
