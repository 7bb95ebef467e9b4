"""Conditions, which are contacts in series and in parallel, and their parser."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Literal

from voyant.names import NodeKind, Ref
from voyant.records import frozen

ContactKind = NodeKind | Literal["train", "accident", "incident", "defect"]

MAX_BRACKETS = 100

_TOKENS = re.compile(r"[()]|[^\s()]+")
_AND = ("and", "et")
_OR = ("or", "ou")
_NOT = ("not", "non", "pas")
_ENDS = frozenset((*_AND, *_OR, ")", ""))
_BOUNDS = _ENDS | {"("}
_OPERATORS = frozenset((*_AND, *_OR, *_NOT))

IsName = Callable[[Sequence[str], str], bool]
"""Whether a word that spells an operator is a name or a state, after these words of a contact."""


@lru_cache(maxsize=4096)
def fold(word: str) -> str:
    """The form in which words and names are compared: no case and no accents."""
    if word.isascii():
        return word.lower()
    letters = unicodedata.normalize("NFKD", word.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@frozen
class Contact:
    """One test of a condition, written `KIND NAME [not] STATE`.

    It is closed while the value of `node` is in `mask`, which allows for `negated`. A question that
    no circuit can ask, such as where a train is, has no node, and may have an `argument`.
    """

    kind: ContactKind
    name: str
    state: str
    negated: bool = False
    node: int = -1
    mask: int = 0
    argument: str = ""
    tense: str = ""  # "was" or "becomes"

    @property
    def ref(self) -> Ref | None:
        """The device, part or train that it asks about. An accident, an incident or a defect is none."""
        match self.kind:
            case "accident" | "incident" | "defect":
                return None
            case kind:
                return Ref(kind, self.name)

    def __str__(self) -> str:
        if (self.kind, self.state, self.tense) == ("relay", "up", "") and fold(self.name) not in (
            "and",
            "or",
            "not",
        ):
            words = self.name
        else:
            words = " ".join(filter(None, (self.kind, self.name, self.tense, self.state, self.argument)))
        return f"not {words}" if self.negated else words


@frozen
class Series:
    """Conducts when every part does. With no parts it is a plain wire."""

    parts: tuple[Feed, ...]

    def __str__(self) -> str:
        shown = (f"({part})" if isinstance(part, Parallel) else str(part) for part in self.parts)
        return " and ".join(shown) or "true"


@frozen
class Parallel:
    """Conducts when any part does. With no parts it is a gap."""

    parts: tuple[Feed, ...]

    def __str__(self) -> str:
        return " or ".join(map(str, self.parts)) or "false"


Feed = Contact | Series | Parallel
WIRE = Series(())
GAP = Parallel(())


def series(parts: Iterable[Feed]) -> Feed:
    """Put feeds in series, with nested series flattened."""
    flat = [inner for part in parts for inner in (part.parts if isinstance(part, Series) else (part,))]
    return flat[0] if len(flat) == 1 else Series(tuple(flat))


def parallel(parts: Iterable[Feed]) -> Feed:
    """Put feeds in parallel, with nested parallels flattened."""
    flat = [inner for part in parts for inner in (part.parts if isinstance(part, Parallel) else (part,))]
    return flat[0] if len(flat) == 1 else Parallel(tuple(flat))


def opposite(feed: Feed) -> Feed:
    """The circuit that conducts exactly when this one does not."""
    if isinstance(feed, Contact):
        kind, name, state = feed.kind, feed.name, feed.state
        return Contact(kind, name, state, not feed.negated, feed.node, ~feed.mask, feed.argument, feed.tense)
    parts = tuple(map(opposite, feed.parts))
    return Parallel(parts) if isinstance(feed, Series) else Series(parts)


def contacts(feed: Feed) -> Iterator[Contact]:
    """Every contact, in the order written."""
    if isinstance(feed, Contact):
        yield feed
    else:
        for part in feed.parts:
            yield from contacts(part)


def conducts(feed: Feed, closed: Callable[[Contact], bool]) -> bool:
    """Whether a feed conducts, given which contacts are closed."""
    if isinstance(feed, Contact):
        return closed(feed)
    if isinstance(feed, Series):
        # Guarantees are judged on every settled state, and a plain loop is twice as quick as `all`.
        for part in feed.parts:  # noqa: SIM110
            if not conducts(part, closed):
                return False
        return True
    for part in feed.parts:  # noqa: SIM110
        if conducts(part, closed):
            return True
    return False


class ConditionError(Exception):
    """The text is not a condition: `code` says how, and `word` where."""

    def __init__(self, code: str, word: str = "") -> None:
        super().__init__(code, word)
        self.code = code
        self.word = word


def parse(
    text: str, bind: Callable[[Sequence[str]], Feed], is_name: IsName = lambda _before, _word: False
) -> Feed:
    """Read a condition. `bind` turns the words of one contact into that contact.

    Each `not` is carried down to the contacts, since a circuit has back contacts but no negation.
    """
    if text.count("(") > MAX_BRACKETS:
        depth = 0
        for bracket in re.finditer(r"[()]", text):
            if (depth := depth + (1 if bracket[0] == "(" else -1)) > MAX_BRACKETS:
                raise ConditionError("too-many-brackets")
    return _ConditionParser(text, bind, is_name).condition()


def _key(word: str) -> str:
    return fold(word) or word


class _ConditionParser:
    def __init__(self, text: str, bind: Callable[[Sequence[str]], Feed], is_name: IsName) -> None:
        self.words = [*_TOKENS.findall(text), "", ""]
        self.keys = [*map(str.lower if text.isascii() else _key, self.words)]
        self.at = 0
        self.bind = bind
        self.is_name = is_name

    def condition(self) -> Feed:
        feed = self.disjunction(0)
        if word := self.words[self.at]:
            raise ConditionError("stray-bracket" if word == ")" else "missing-operator", word)
        return feed

    def disjunction(self, depth: int) -> Feed:
        branches = []
        while True:
            parts = [self.operand(depth)]
            while self.keys[self.at] in _AND:
                self.at += 1
                parts.append(self.operand(depth))
            branches.append(parts[0] if len(parts) == 1 else series(parts))
            if self.keys[self.at] not in _OR:
                return branches[0] if len(branches) == 1 else parallel(branches)
            self.at += 1

    def _names_a_relay(self, at: int) -> bool:
        """Whether a word for `not` is the name of a relay, as it is when there is nothing after it to negate."""
        word, after = self.keys[at : at + 2]
        if after not in _ENDS:
            return False
        return self.is_name((), word) if word == "not" or self.is_name((), after) else True

    def operand(self, depth: int) -> Feed:
        keys = self.keys
        negated = False
        while keys[self.at] in _NOT and not self._names_a_relay(self.at):
            negated = not negated
            self.at += 1
        first = self.at
        if keys[first] in ("", ")") or (keys[first] in ("and", "or") and not self.is_name((), keys[first])):
            raise ConditionError("missing-contact", self.words[first])
        self.at += 1
        if keys[first] == "(":
            if depth >= MAX_BRACKETS:
                raise ConditionError("too-many-brackets")
            feed = self.disjunction(depth + 1)
            if keys[self.at] != ")":
                word = self.words[self.at]
                raise ConditionError("missing-operator" if word else "unclosed-bracket", word)
            self.at += 1
        else:
            while keys[self.at] not in _BOUNDS or (
                keys[self.at] in _OPERATORS and self.is_name(keys[first : self.at], keys[self.at])
            ):
                self.at += 1
            feed = self.bind(self.words[first : self.at])
        return opposite(feed) if negated else feed
