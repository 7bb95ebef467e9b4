"""Finds what an order is for when no pattern fits it: from its cues, and the things that its other words describe.

The cues are in `en_cues.toml` and `fr_cues.toml`, and may stand anywhere. A reading lifts some of them out
of the sentence, and hands what is left to an act, which takes it only if every word of it makes sense.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice
from typing import NamedTuple

from voyant.grammar.patterns import Slots
from voyant.grammar.situation import Situation
from voyant.grammar.tokens import Phrase

_MOST_READINGS, _MOST_SPANS, _MOST_STRAYS = 300, 16, 2
_NEUTRAL = frozenset(("weak", "filler", "request", "ensure"))
_STRAY = frozenset(["stray"])


class Intent(NamedTuple):
    """An act, the cues of which it needs one, and those that do not gainsay it."""

    act: str
    slot: str
    needs: str
    bears: str = ""


_INTENTS = (
    Intent("order authorise", "train", "pass", "tell give go slowly"),
    Intent("creep", "train", "slowly", "tell give go"),
    Intent("order stop", "train", "stop", "tell give"),
    Intent("order reverse", "train", "reverse", "tell give go"),
    Intent("put-aside", "train", "aside", "aim"),
    Intent("signal closed", "thing", "close", "back push throw on give"),
    Intent("signal open", "thing", "open", "pull throw off give"),
    Intent("signal closed", "thing", "on", "back push throw"),
    Intent("bolt push", "thing", "unbolt", "pull off back"),
    Intent("bolt pull", "thing", "bolt", "throw push on give"),
    Intent("move push", "thing", "back", "push pull throw give"),
    Intent("signal open", "thing", "off", "pull throw give"),
    Intent("move pull", "thing", "pull", "throw off give"),
    Intent("button press", "thing", "press push throw", "give"),
    Intent("move push", "thing", "push"),
    Intent("move throw", "thing", "throw press", "give"),
    Intent("aim strong", "text", "aim", "open pull give throw go"),
    Intent("order start", "train", "go", "tell give"),
    Intent("give", "thing", "give"),
    Intent("aim weak", "text", "open pull give throw weak filler request go"),
    Intent("move pull", "thing", "give"),
)
_WANTED = Intent("aim strong", "text", "give")  # a place that is asked for, if no lever is
# With no cue to say what is to be done with a lever, the likeliest thing is offered.
_GUESS = Intent("move throw", "thing", "")


class Span(NamedTuple):
    """Some words that a reading may lift out."""

    start: int
    end: int
    cues: frozenset[str]
    needed: bool  # no description could hold them, so every reading lifts them out


class Gist(NamedTuple):
    """One way to take a sentence."""

    act: str
    slots: Slots
    sure: bool  # if not, the player is asked first


def cues_in(now: Situation, phrase: Phrase) -> Iterator[Span]:
    """The cues of a sentence, the longest at each place, and the strange words among them."""
    language, at = now.language, 0
    while at < len(phrase):
        token = phrase[at]
        size, cues = language.cues.at(phrase, at)
        if token.word in ",;.":
            size, cues = 1, frozenset(["filler"])
        described = token.is_name or any(
            table.at(phrase, start)[0] > at - start
            for table in (language.words, language.states, language.numbers)
            for start in range(max(at - 3, 0), at + 1)
        )
        if size and not (size == 1 and token.is_name and token.typed.isupper()):
            on_a_plate = not cues & _NEUTRAL and now.is_on_a_plate(token)
            # "Stop C opening" is not about the stop signal C.
            commands = at == 0 and "stop" in cues and language.words.at(phrase, at)[0] < 2
            yield Span(at, at + size, cues, commands or not (described or on_a_plate or token.word == ","))
        elif not described and token.word.isalpha() and len(token.word) > 2 and not token.typed.isupper():
            yield Span(at, at + 1, _STRAY, not now.is_on_a_plate(token))
        at += max(size, 1)


def _without_reason(now: Situation, phrase: Phrase) -> Phrase:
    """An order without the "because" that follows it, unless that holds a condition."""
    for span in cues_in(now, phrase):
        if "reason" in span.cues and span.start and not now.language.takes_any("condition", phrase):
            return phrase[: span.start]
    return phrase


def _is_copula(now: Situation, phrase: Phrase, span: Span) -> bool:
    return span.cues == {"doubt"} and "link" in now.language.words.whole(phrase[span.start : span.end])


def _liftings(spans: list[Span]) -> Iterator[list[Span]]:
    """Each choice of spans to lift out, the fewest first."""
    needed, free = [one for one in spans if one.needed], [one for one in spans if not one.needed]
    for count in range(len(free) + 1):
        for chosen in combinations(free, count):
            yield [*needed, *chosen]


def _is_sure(now: Situation, phrase: Phrase, lifted: list[Span]) -> bool:
    """Whether a reading passes over no doubt, and no strange word but an adverb of manner."""
    strays = (phrase[one.start].word for one in lifted if one.cues == _STRAY)
    return not any(one.cues == {"doubt"} for one in lifted) and all(
        word.endswith(now.language.adverb) for word in strays
    )


def gists(now: Situation, phrase: Phrase, *, asking: bool, polite: bool) -> Iterator[Gist]:
    """The ways to take a sentence as an order, the likeliest first. A denial or a question gives none."""
    phrase = _without_reason(now, phrase)
    spans = [*cues_in(now, phrase)]
    if len(spans) > _MOST_SPANS or any(one.cues <= {"not", "question"} for one in spans):
        return
    if asking and not any("request" in one.cues for one in spans):
        return
    if any("ensure" in one.cues for one in spans):  # what follows is a wish, though it reads as a statement
        spans = [
            one._replace(cues=frozenset(["weak"])) if _is_copula(now, phrase, one) else one for one in spans
        ]
    # A doubt is never read as part of a description, unless it is a mere "is".
    spans = [
        one._replace(needed=True) if one.cues == {"doubt"} and not _is_copula(now, phrase, one) else one
        for one in spans
    ]
    doubts = [one for one in spans if one.cues == {"doubt"}]
    undoing = any(one.cues & {"back", "close"} and "aim" not in one.cues for one in spans)
    found: list[Gist] = []
    for lifted in islice(_liftings(spans), _MOST_READINGS):
        if sum(one.cues == _STRAY for one in lifted) > _MOST_STRAYS:
            continue
        left = tuple(
            token for at, token in enumerate(phrase) if not any(one.start <= at < one.end for one in lifted)
        )
        said = [one.cues for one in lifted if one.cues not in ({"doubt"}, _STRAY)]
        if polite and all(cues & _NEUTRAL for cues in said) and len(said) == len(lifted):
            said.append(frozenset(["give"]))  # "the north home, please"
        for intent in (*_INTENTS, _WANTED, _GUESS):
            needs = {*intent.needs.split()}
            borne = needs | _NEUTRAL | {*intent.bears.split(), *["handle"] * (intent.slot == "thing")}
            if (needs and not any(cues & needs for cues in said)) or not all(cues & borne for cues in said):
                continue
            if intent.act == "aim weak" and undoing:
                continue
            to_driver = intent.slot == "train" and (
                intent.needs in ("go", "stop") or any("tell" in cues for cues in said)
            )
            if left or to_driver:
                sure = (
                    intent is not _GUESS
                    and _is_sure(now, phrase, lifted)
                    and not (doubts and intent.slot != "thing")
                )
                gist = Gist(intent.act, {intent.slot: left} if left else {}, sure)
                if sure and intent is not _WANTED:
                    yield gist
                else:
                    found.append(gist)
    if not doubts and not undoing:
        yield Gist("aim bare", {"text": phrase}, sure=True)
    yield from found
