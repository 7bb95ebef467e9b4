"""The braces of a station file: `{name}`, `{all z in zones: …}`, and the tests of `only`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import product
from math import prod
from typing import Any

from voyant.loader.errors import InputError, bad, unknown
from voyant.loader.files import MAX_DEPTH
from voyant.loader.schema import LANGUAGES, listed, read_table
from voyant.relays.conditions import MAX_BRACKETS, fold

Variables = Mapping[str, Any]
"""Values by folded name."""

MAX_REPEATS = 100_000
# Names that stand for other names can multiply, so all that they write counts against one budget.
MAX_WRITTEN = 24_000_000
_COST_OF_A_VALUE = 20
_SHORT_LIST = 4  # items past this many cost as much as values do

_BRACES = re.compile(r"[{}]")
_WHOLE = re.compile(r"\{([\w\-]+)\}")
_LOOP = re.compile(r"\s*(all|any)\s+([\w\-]+)\s+in\s+([\w\-.]+)\s*:(.*)", re.DOTALL | re.IGNORECASE)
_RANGE = re.compile(r"\s*([0-9]{1,9})\s*\.\.\s*([0-9]{1,9})\s*")
_TEST = re.compile(r"\s*+([\w\-]++)\s*+(?:(!?=)\s*+(.*+))?\s*+")


class LimitExceeded(InputError):
    """A limit has been passed, so there is no point in looking for further errors."""


def exhausted(code: str, limit: int) -> LimitExceeded:
    """The error for a limit that has been passed."""
    return LimitExceeded(*bad(code, limit=f"{limit:,}").problems)


def items(value: Any) -> list[Any]:
    """The items of a list, of a range such as `1..9`, or of one value."""
    if isinstance(value, str) and (found := _RANGE.fullmatch(value)):
        if int(found[2]) - int(found[1]) >= MAX_REPEATS:
            raise exhausted("too-many-relays", MAX_REPEATS)
        return [str(number) for number in range(int(found[1]), int(found[2]) + 1)]
    return [] if value == "" else listed(value)


def _named(name: str, scope: Variables) -> Any:
    key, _, word = fold(name.strip()).partition(".")
    if key not in scope:
        raise unknown("unknown-variable", name, scope)
    if not word:
        return scope[key]
    words = _words(scope[key], "").split()
    if word not in map(str, range(1, len(words) + 1)):
        raise unknown("unknown-variable", name, (f"{key}.{at + 1}" for at in range(len(words))))
    return words[int(word) - 1]


def _words(value: Any, language: str) -> str:
    if isinstance(value, dict):
        return str(value.get(language) or next(iter(value.values()), ""))
    if isinstance(value, list):
        return ", ".join(_words(item, language) for item in value)
    return str(value).lower() if isinstance(value, bool) else str(value)


def passes(test: object, scope: Variables) -> bool:
    """Whether the `only` of a table holds."""
    if not isinstance(test, str):
        raise bad("wrong-type", wanted="string")
    verdicts = []
    for part in re.split(r"\sand\s", test, flags=re.IGNORECASE):
        found = _TEST.fullmatch(part)
        if not found:
            raise bad("bad-test", word=part[:80])
        value = _named(found[1], scope)
        if not found[2]:
            verdicts.append(bool(value))
            continue
        wanted = [fold(one.strip()) for one in found[3].split("|")]
        for one in wanted:
            if isinstance(value, OptionValue) and one not in map(fold, value.among):
                raise unknown("unknown-value", one, value.among, option=found[1])
        verdicts.append((fold(_words(value, "")) in wanted) == (found[2] == "="))
    return all(verdicts)


class OptionValue(str):
    """The chosen value of an option. It carries the other values, so that a misspelt test is an error."""

    among: tuple[str, ...] = ()


class Substitution:
    """Replaces the braces in values, and keeps count of the text that this writes."""

    def __init__(self) -> None:
        self.written = 0

    def _charge(self, amount: int) -> None:
        self.written += amount + _COST_OF_A_VALUE
        if self.written > MAX_WRITTEN:
            raise exhausted("too-much-text", MAX_WRITTEN)

    def repeats(self, each: object, scope: Variables) -> Iterator[Variables]:
        """The scope of each repetition of a table."""
        lists = {fold(name): items(self.value(one, scope)) for name, one in read_table(each).items()}
        if prod(map(len, lists.values())) > MAX_REPEATS:
            raise exhausted("too-many-relays", MAX_REPEATS)
        for chosen in product(*lists.values()):
            self._charge(len(scope) + _COST_OF_A_VALUE)
            yield {**scope, **dict(zip(lists, chosen, strict=True))}

    def value(self, value: Any, scope: Variables, language: str = "", *, prose: bool = False) -> Any:
        """Substitute the variables in a value. In `prose`, a brace that names nothing is left as it is."""
        if isinstance(value, str):
            self._charge(len(value) - _COST_OF_A_VALUE)
            if "{" not in value:
                return value
            if (whole := _WHOLE.fullmatch(value)) and fold(whole[1]) in scope and not language:
                return self._copy(scope[fold(whole[1])])
            return self._string(value, scope, language, prose, 0)
        if isinstance(value, list):
            self._charge(max(len(value) - _SHORT_LIST, 0) * _COST_OF_A_VALUE - _COST_OF_A_VALUE)
            spliced = []
            for item in value:
                found = self.value(item, scope, language, prose=prose)
                spliced += found if isinstance(item, str) and isinstance(found, list) else [found]
            return spliced
        if isinstance(value, dict):
            return {
                self._string(key, scope, "", prose, 0): self.value(
                    inner, scope, key if key in LANGUAGES else "", prose=prose or key in LANGUAGES
                )
                for key, inner in value.items()
            }
        return value

    def _copy(self, value: Any, depth: int = 0) -> Any:
        if depth > MAX_DEPTH:
            raise bad("toml-too-deep")
        self._charge(len(value) if isinstance(value, str) else 0)
        if isinstance(value, list):
            return [self._copy(item, depth + 1) for item in value]
        return (
            {key: self._copy(inner, depth + 1) for key, inner in value.items()}
            if isinstance(value, dict)
            else value
        )

    def _string(self, text: str, scope: Variables, language: str, prose: bool, nesting: int) -> str:
        if nesting > MAX_BRACKETS:
            raise bad("too-many-brackets", limit=MAX_BRACKETS)
        if "{" not in text and "}" not in text:
            return text
        parts, done, depth, opened = [], 0, 0, 0
        for brace in _BRACES.finditer(text):
            at = brace.start()
            if at < done:
                continue
            if depth == 0 and text[at : at + 2] in ("{{", "}}"):
                parts.append(text[done : at + 1])
                done = at + 2
            elif brace[0] == "{":
                opened = at if depth == 0 else opened
                depth += 1
            elif depth:
                depth -= 1
                inside = text[opened + 1 : at]
                if depth == 0 and (not prose or fold(inside).partition(".")[0] in scope):
                    parts += [text[done:opened], self._braces(inside, scope, language, nesting)]
                    done = at + 1
        return "".join([*parts, text[done:]])

    def _braces(self, inside: str, scope: Variables, language: str, nesting: int) -> str:
        loop = _LOOP.fullmatch(inside)
        if not loop:
            words = _words(_named(inside, scope), language)
            self._charge(len(words))
            return words
        every = loop[1].lower() == "all"
        parts = []
        for item in items(loop[3] if ".." in loop[3] else _named(loop[3], scope)):
            self._charge(len(loop[4]) + len(scope) + _COST_OF_A_VALUE)
            parts.append(
                f"({self._string(loop[4], {**scope, fold(loop[2]): item}, language, False, nesting + 1)})"
            )
        return "(" + ((" and " if every else " or ").join(parts) or ("true" if every else "false")) + ")"
