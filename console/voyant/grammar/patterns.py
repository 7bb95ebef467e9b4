"""The patterns of a grammar, and their matcher.

A pattern is words in a row, with `(this | that)`, `[optional]`, `<class>` and `{slot}`. A slot takes one
word or more, and it is for the rule's act to say whether they make sense.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from voyant.grammar.tokens import Phrase

_SYMBOL = re.compile(r"[()\[\]|]|<[\w-]+>|\{\w+\}|[^\s()\[\]|<>{}]+")
_CLOSING = {"(": ")", "[": "]"}


class Slot(NamedTuple):
    name: str


class Choice(NamedTuple):
    rows: tuple[tuple[str | Slot | Choice, ...], ...]


Slots = Mapping[str, Phrase]


def compile_pattern(text: str, classes: Callable[[str], Choice], words: Callable[[str], list[str]]) -> Choice:
    """Read a pattern. `classes` gives a class by its name, and `words` cuts a literal as a sentence is cut."""
    symbols = iter(_SYMBOL.findall(text))

    def choice(closing: str) -> Choice:
        rows: list[list[str | Slot | Choice]] = [[]]
        while (symbol := next(symbols, "")) != closing:
            if symbol in ("", ")", "]"):
                raise ValueError(f"the brackets of this pattern do not pair: {text}")
            if symbol == "|":
                rows.append([])
            elif symbol in _CLOSING:
                rows[-1].append(choice(_CLOSING[symbol]))
            elif symbol[0] == "<":
                rows[-1].append(classes(symbol[1:-1]))
            else:
                rows[-1] += [Slot(symbol[1:-1])] if symbol[0] == "{" else words(symbol)
        return Choice((*map(tuple, rows), *([()] if closing == "]" else [])))

    return choice("")


def _ends(
    row: Sequence[str | Slot | Choice], phrase: Phrase, at: int, slots: Slots
) -> Iterator[tuple[int, Slots]]:
    for index, part in enumerate(row):
        if isinstance(part, str):
            if at == len(phrase) or part not in phrase[at].forms:
                return
            at += 1
            continue
        if isinstance(part, Slot):
            for end in range(at + 1, len(phrase) + 1):
                yield from _ends(row[index + 1 :], phrase, end, {**slots, part.name: phrase[at:end]})
        else:
            forms = phrase[at].forms if at < len(phrase) else ()
            for inner in part.rows:
                if not inner or not isinstance(inner[0], str) or inner[0] in forms:
                    for end, filled in _ends(inner, phrase, at, slots):
                        yield from _ends(row[index + 1 :], phrase, end, filled)
        return
    yield at, slots


def matches(pattern: Choice, phrase: Phrase) -> Iterator[Slots]:
    """Each way in which a whole phrase fits a pattern."""
    return (slots for end, slots in _ends((pattern,), phrase, 0, {}) if end == len(phrase))


def lengths(pattern: Choice, phrase: Phrase, at: int = 0) -> list[int]:
    """How many words a pattern can take from some place in a phrase, the most first."""
    return sorted({end - at for end, _slots in _ends((pattern,), phrase, at, {}) if end > at}, reverse=True)
