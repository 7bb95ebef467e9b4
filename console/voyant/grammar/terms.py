"""Reads a noun phrase, or a plate, as a row of terms: the things that it says of what it describes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from attrs import define, field, frozen

from voyant.game.resolve_names import KINDS
from voyant.grammar.language import Language
from voyant.grammar.tokens import Phrase, Token, plain

_SIGNALS = ("signal", "lever")
NOUNS: Mapping[str, tuple[str, ...]] = {
    **{kind: (kind,) for kind in KINDS},
    **dict.fromkeys(("home", "square", "distant", "starter", "block", "panel", "warning"), _SIGNALS),
    **dict.fromkeys(("slow", "reminder", "chock"), _SIGNALS),
    **dict.fromkeys(("route", "selector"), ("lever",)),
    **dict.fromkeys(("express", "omnibus", "goods", "passenger", "suburban"), ("train",)),
    "crossover": ("points", "lever"),
    "bolt": ("lever", "bolt"),
    "line-clear": ("lever", "button"),
    "platform": ("zone",),
    "generator": ("lever", "supply"),
    "siding": ("zone", "end"),
    "one": KINDS,
}
"""The nouns of the grammars, each with the kinds of thing that it can name."""

_LINKS = frozenset(("from", "to", "of"))
_SMALL = frozenset((*_LINKS, "the", "plural", "all", "it", "them", "both", "link", "other", "and", "but"))
_RANKS = {"first": 0, "second": 1, "third": 2, "fourth": 3, "last": -1}


@frozen
class Term:
    """A word of a description. A thing must have one of its `meanings`, or be in one of its `states`."""

    meanings: frozenset[str]
    states: frozenset[str] = frozenset()
    way: str = ""  # `from` or `to`, if it follows such a word
    leading: bool = True  # no preposition has come yet
    label: bool = False  # it looks like a name
    word: str = ""  # as it was typed

    @property
    def is_general(self) -> bool:
        """Whether it is only the word for a kind, such as "track"."""
        return "siding" not in self.meanings and not self.meanings.isdisjoint(("platform", "one", *KINDS))

    @property
    def kinds(self) -> set[str]:
        return {kind for meaning in self.meanings for kind in NOUNS.get(meaning, ())}


@define
class Description:
    """What a noun phrase says. `small` has the meanings of its articles, pronouns and the like."""

    terms: list[Term] = field(factory=list)
    small: set[str] = field(factory=set)
    rank: int | None = None
    count: int = 0
    adrift: bool = False  # it begins with a word that only joins, such as "which" or "is"
    known: bool = True  # every word is in the lexicon
    dangling: bool = False  # it ends in a preposition


def _joined(phrase: Phrase, at: int, is_name: Callable[[str], bool]) -> tuple[int, str]:
    """A name that has been typed as several words, such as `express 1`."""
    for size in (3, 2):
        words = [token.word for token in phrase[at : at + size]]
        for joint in ("-", "/", "") if len(words) == size and len(words[0]) > 0 else ():
            if (joint or (words[0].isalpha() and words[-1].isdigit())) and is_name(joint.join(words)):
                return size, joint.join(words)
    return 0, ""


def _stands_as_name(token: Token, *, after_noun: bool, last: bool) -> bool:
    """Whether a small word such as `a` or `sa` is the name of something here."""
    return token.is_name and token.typed.isascii() and (last or after_noun or token.typed.isupper())


def describe(
    language: Language, phrase: Phrase, is_name: Callable[[str], bool], *, small_first: bool = False
) -> Description:
    """Read a phrase. With `small_first`, a word that is both a name and a small word is the second if it can be."""
    found, at, way, leading, after_noun = Description(), 0, "", True, False
    while at < len(phrase):
        token = phrase[at]
        size, meanings = language.words.at(phrase, at)
        state_size, states = language.states.at(phrase, at)
        number_size, numbers = language.numbers.at(phrase, at)
        joined_size, joined = _joined(phrase, at, is_name)
        last = at + 1 == len(phrase)
        named = _stands_as_name(token, after_noun=after_noun and not small_first, last=last)
        if named and meanings & _SMALL and (size == 1 or token.typed.isupper()):
            size, meanings, state_size = 0, frozenset(), 0
        before = language.words.whole(phrase[at - 1 : at]) if at else frozenset()
        if "link" in meanings and meanings - _SMALL and (last or before & {*_LINKS, "the"}):
            meanings -= {"link"}  # "côté est" is the east
        term = None
        if joined and not (meanings & _SMALL and token.typed.islower()):
            size, term = joined_size, Term(frozenset([joined]), label=True)
        elif numbers and not after_noun and not token.is_name and _counts(phrase, at + number_size):
            size = number_size
            found.small.add("all")
            found.count = int(min(numbers))
        elif numbers and number_size >= size and (not size or (after_noun and (last or not small_first))):
            size, term = number_size, Term(numbers, label=True)
        elif meanings & _RANKS.keys() and not token.is_name:
            found.rank = _RANKS[min(meanings & _RANKS.keys())]
        elif meanings & _SMALL and (size >= state_size):
            found.small |= meanings | ({"all"} if "both" in meanings else set())
            found.count = 2 if "both" in meanings else found.count
            found.adrift |= at == 0 and meanings == {"link"}
            if links := meanings & _LINKS:
                way = way if links == {"of"} else min(links - {"of"}) if len(links) == 1 else ""
                leading = leading and not found.terms
        else:
            longest = max(size, state_size, 1)
            own = {token.word, *token.forms} if longest == 1 else set()
            own |= {stem(token.word)} if longest == 1 and not size else set()
            label = not size and not state_size and (len(token.word) < 4 or not token.word.isalpha())
            term = Term(
                frozenset(own | (meanings if size == longest else set())),
                states if state_size == longest else frozenset(),
                label=label,
            )
            found.known &= bool(size or state_size)
            size = longest
            if term.kinds and any(one.plural for one in phrase[at : at + size]):
                found.small |= {"plural"} if leading else set()
        after_noun, found.dangling = (
            bool(term and term.kinds),
            term is None and bool(meanings & {*_LINKS, "link"}),
        )
        if term:
            found.terms.append(Term(term.meanings, term.states, way, leading, term.label, token.word))
            if language.head_last and "before" in term.meanings and len(found.terms) > 1:
                leading = False  # "the signal holding the train" is a signal
        at += size
    return found


def _counts(phrase: Phrase, at: int) -> bool:
    """Whether the number before this place counts things, as in "the six red panels"."""
    return any(token.plural for token in phrase[at : at + 2]) and (
        phrase[max(at - 2, 0)].word not in ("number", "numero")
    )


def stem(word: str) -> str:
    """The start of a long word, which its plural and its conjugations share."""
    return (
        "~" + word[:6]
        if len(word) > 6 and word.isalpha()
        else word.removesuffix("s")
        if len(word) > 4
        else word
    )


def plate_traits(language: Language, text: str) -> Iterator[str]:
    """All that a plate says. In `A to B`, the first is where the road comes from."""
    phrase = language.phrase(text, lambda word: len(word) < 3 and word.isupper())
    terms = describe(language, phrase, lambda _word: False).terms
    for term, following in zip(terms, [*terms[1:], None], strict=False):
        way = term.way or ("from" if term.label and following and following.way == "to" else "")
        for meaning in term.meanings:
            yield meaning
            yield from [f"{way}:{meaning}"] if way else []


def name_traits(language: Language, name: str) -> set[str]:
    """The words of a name such as `branch-out`, with what they mean."""
    parts = [part for part in plain(name).replace("_", "-").split("-") if len(part) > 2]
    return {plain(name), *(trait for part in parts for trait in plate_traits(language, part))}
