"""Reads a sentence by the rules of a grammar, and gives the lines of the language that it stands for.

A sentence is tried in the stages of `Stage`, from the strictest. Every word of an order that moves a lever has
to be accounted for, by a pattern or as a cue. Where one is not, or the order is in doubt, the player is asked.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from enum import Enum, auto
from typing import NamedTuple

from voyant.game.game import Game
from voyant.game.resolve_names import KINDS
from voyant.grammar.acts.table import ACTS
from voyant.grammar.gist import gists
from voyant.grammar.language import Language, language_of
from voyant.grammar.patterns import Slots, lengths, matches
from voyant.grammar.situation import AmbiguousError, NoFitError, Situation, is_name
from voyant.grammar.tokens import Phrase, Token, plain, written
from voyant.i18n import LANGUAGES, _, language
from voyant.loader.errors import InputError, bad
from voyant.names import Ref
from voyant.prose.help import typed_in_french
from voyant.prose.phrases import listed, said, the

_MOST_WORDS, _MOST_OFFERED, _MOST_TRIES = 40, 12, 4000
# The sentence was understood and cannot be obeyed, so no other sense is sought for it.
_FINAL = ("no-lever", "no-bolt")
_DENIAL = ["remark nothing"]
_SLOT = re.compile(r"\{(\w+)(?::([\w,]+))?\}")
_QUESTIONS = frozenset(
    [
        "look",
        "examine",
        "why",
        "status",
        "which",
        "where",
        "can",
        "how",
        "advice",
        "hint",
        "list",
        "levers",
        "trains",
        "plan",
        "circuit",
        "register",
        "glossary",
        "help",
        "timetable",
        "debrief",
        "about",
        "inventory",
        "listen",
        "places",
        "remark",
    ]
)

Exact = Callable[[str], str]
"""Gives the canonical form of a line of the language, or raises `InputError`."""


class Stage(Enum):
    """How freely a sentence is read."""

    STRICT = auto()  # by `rules`
    LOOSE = auto()  # by `loose_rules`
    GIST = auto()  # by its cues
    LAST = auto()  # by `last_rules`
    GUESS = auto()  # by its cues, where they leave a doubt


class Reading(NamedTuple):
    """What a sentence stands for."""

    lines: Sequence[str] = ()
    notes: Sequence[str] = ()  # what the player is told of how it was taken
    things: Sequence[Ref] = ()  # what "it" and "them" mean after it
    again: str = ""  # the sentence to read instead, if this one answers a question


def _is_order(lines: Sequence[str]) -> bool:
    return any(line.split()[0] not in _QUESTIONS for line in lines)


def _spares(denial: Phrase, lines: Sequence[str]) -> bool:
    """Whether a denial plainly leaves some lines alone: they only wait, or it names only other levers."""
    names = {token.word for token in denial if token.is_name}
    return all(
        verb == "wait" or (verb in ("pull", "push") and names and names.isdisjoint(rest))
        for verb, *rest in (plain(line).split() for line in lines)
    )


class Reader:
    """Reads one sentence in one language."""

    def __init__(self, game: Game, language: Language, exact: Exact, *, asking: bool) -> None:
        self.game, self.language, self.exact, self.asking = game, language, exact, asking
        self.now = Situation(game, language)
        self.complaint: NoFitError | None = None  # the first that is worth telling
        self.stage = Stage.STRICT
        self.polite = False  # whether the sentence had a courtesy
        self.doubtful = False  # whether what was read as an order may not be one
        self._rewriting: list[str] = []
        self._tries = 0

    def phrase(self, text: str) -> Phrase:
        """The words of a sentence, without its courtesies."""
        phrase = self.language.phrase(text, lambda word: is_name(self.game, word))
        kept: list[Token] = []
        at = 0
        while at < len(phrase):
            size = self.language.takes("courtesy", phrase, at)
            if not size or (size == 1 and phrase[at].is_name) or (size == len(phrase)):
                kept.append(phrase[at])
            at += max(size, 1) if size < len(phrase) else 1
        self.polite = len(kept) < len(phrase)
        while kept and kept[-1].word in ",;.":
            kept.pop()
        return tuple(token._replace(at=at) for at, token in enumerate(kept))

    def sentence(self, phrase: Phrase) -> list[str]:
        """Read one clause, or several in a row."""
        with suppress(NoFitError):
            return self._checked_clause(phrase)
        for at in range(1, len(phrase) - 1 if self._may_part(phrase) else 0):
            if size := self.language.takes("joint", phrase, at):
                before = self._mark()
                try:
                    first, rest = self._checked_clause(phrase[:at]), self.sentence(phrase[at + size :])
                    if rest == _DENIAL and _is_order(first):
                        self.doubtful |= not _spares(phrase[at + size :], first)
                        return first
                    return first if first == rest and first[0].split()[0] != "wait" else first + rest
                except NoFitError:
                    self._go_back(before)
        raise NoFitError

    def _checked_clause(self, phrase: Phrase) -> list[str]:
        """Read a clause, and note whether it may only tell what was done, as "1 pulled" does."""
        lines = self.clause(phrase)
        if _is_order(lines) and not self.polite and not self._rewriting:
            self.doubtful |= any(
                self.language.participle.search(word.typed) and self._is_only_things(rest)
                for word, rest in ((phrase[-1], phrase[:-1]), (phrase[0], phrase[1:]))
            )
        return lines

    def _is_only_things(self, phrase: Phrase) -> bool:
        return bool(phrase and self.now.groups_or_none(phrase, ("lever", "signal", "points", "button")))

    def _may_part(self, phrase: Phrase) -> bool:
        """Whether a sentence may be read clause by clause. A condition governs them all."""
        return self.stage in (Stage.STRICT, Stage.GIST) and not self.language.takes_any("condition", phrase)

    def _mark(self) -> tuple[int, int, tuple[Ref, ...]]:
        return len(self.now.moves), len(self.now.taken), tuple(self.now.them)

    def _go_back(self, mark: tuple[int, int, tuple[Ref, ...]]) -> None:
        del self.now.moves[mark[0] :], self.now.taken[mark[1] :]
        self.now.them = mark[2]

    def _moods(self, phrase: Phrase, *, asking: bool) -> Iterator[tuple[Phrase, bool]]:
        """A clause, and what is left of it without each of its openers, with whether that is a question."""
        while phrase and phrase[0].word in ",;.":
            phrase = phrase[1:]
        if not phrase:
            return
        yield phrase, asking
        if len(phrase) > 1 and self.language.takes("clitic", phrase) and not phrase[1].is_name:
            yield (phrase[1], phrase[0], *phrase[2:]), asking
        for name in ("opener", "enquiry"):
            for size in lengths(self.language.word_class(name), phrase)[:3]:
                if size > 1 or not phrase[0].is_name:
                    yield from self._moods(phrase[size:], asking=asking or name == "enquiry")

    def clause(self, phrase: Phrase, *, asking: bool = False) -> list[str]:
        if self.stage in (Stage.GIST, Stage.GUESS):
            return self._by_gist(phrase)
        by_stage = {Stage.LOOSE: self.language.loose_rules, Stage.LAST: self.language.last_rules}
        for words, question in self._moods(phrase, asking=asking):
            for rule in by_stage.get(self.stage, self.language.rules):
                for slots in matches(rule.pattern, words):
                    if (lines := self._attempt(rule.act, slots, asking=question)) is not None:
                        return lines
            with suppress(InputError):
                if not any(one.word in ",;" for one in words):
                    line = self.exact(written(words))
                    if not question or line.split()[0] in _QUESTIONS:
                        return [line]
        raise NoFitError

    @contextmanager
    def _at_stage(self, stage: Stage) -> Iterator[None]:
        before, self.stage = self.stage, stage
        try:
            yield
        finally:
            self.stage = before

    def _by_gist(self, phrase: Phrase) -> list[str]:
        if self.complaint and self.complaint.code in _FINAL:
            raise NoFitError
        if self.stage is Stage.GIST:
            with self._at_stage(Stage.STRICT), suppress(NoFitError):
                return self.clause(phrase)  # one of several
        asking = self.asking or bool(self.language.takes("asks", phrase))
        complaint = self.complaint
        for gist in gists(self.now, phrase, asking=asking, polite=self.polite):
            if gist.sure == (self.stage is Stage.GIST):
                lines = self._attempt(gist.act, gist.slots, asking=False)
                self.complaint = complaint  # of words that were pieced together, it would only puzzle
                if lines:
                    return lines
        raise NoFitError

    def _attempt(self, act: str, slots: Slots, *, asking: bool) -> list[str] | None:
        self._tries += 1
        if self._tries > _MOST_TRIES:
            raise NoFitError
        if act[0] in "?!":
            # The same words may be an order or, with a question mark, a question.
            if (act[0] == "?") != (asking or self.asking):
                return None
            act = act[1:]
        before = self._mark()
        try:
            lines = [line for part in self._act(act, slots) for line in part.split("; ")]
            if not asking or all(line.split()[0] in _QUESTIONS for line in lines):
                return lines
        except NoFitError as error:
            if error.code and self.complaint is None:
                self.complaint = error
        self._go_back(before)
        return None

    def _act(self, act: str, slots: Slots) -> list[str]:
        if act.startswith("="):
            line = _SLOT.sub(lambda slot: self._filled(slots[slot[1]], slot[2]), act[1:])
            try:
                return [self.exact(part) and part for part in line.split("; ")]
            except InputError:
                raise NoFitError from None
        if act.startswith(">"):
            if act in self._rewriting:
                raise NoFitError  # what a rule has written may well fit it again
            parts = (
                slots.get(word[1:-1], ()) if word[0] == "{" else self.now.phrase(word)
                for word in act[1:].split()
            )
            self._rewriting.append(act)
            try:
                with self._at_stage(Stage.STRICT):
                    return self.sentence(tuple(token for part in parts for token in part))
            finally:
                self._rewriting.pop()
        name, *details = act.split()
        if name == "of-order":
            return self._of_order(self._order_in(slots["order"]), details[0])
        return ACTS[name](self.now, slots, *details)

    def _order_in(self, phrase: Phrase) -> list[str]:
        """The order of which a question is asked."""
        asking, self.asking = self.asking, False
        try:
            with self._at_stage(Stage.GIST):
                return self.clause(phrase)
        finally:
            self.asking = asking

    def _filled(self, phrase: Phrase, kinds: str | None) -> str:
        """A slot of a line, as typed. `{thing:zone}` is a name, and `{thing:zone,end}` a kind and a name."""
        if not kinds:
            return written(phrase)
        thing = self.now.one(
            phrase, [kind for kind in KINDS if kind in kinds.split(",")], self.now.is_spoken_of
        )
        return str(thing) if "," in kinds else thing.name

    def _of_order(self, lines: list[str], verb: str) -> list[str]:
        """`can`, `how`, `why` or `try`, of an order."""
        if not lines or any(line.split()[0] in _QUESTIONS for line in lines):
            if verb == "why":
                raise NoFitError
            return lines
        if verb == "try":
            return [f"try {line}" for line in lines]
        if verb != "why":
            return [f"{verb} {' then '.join(lines)}"]
        order, *rest = lines[-1].split()
        if order in ("pull", "push"):
            return [f"why {order} lever {rest[0]}"]
        if order in ("open", "close"):
            return [f"why signal {rest[0]}"]
        if order in ("start", "reverse", "shunt") or rest[:1] == ["for"]:
            return [f"why train {rest[order == 'route']}"]
        return [f"can {' then '.join(lines)}"]

    def corrected(self, phrase: Phrase) -> Phrase | None:
        """The sentence without its slips of the fingers, if it has any and each is plain. No name is guessed."""
        words = []
        for token in phrase:
            word = token.typed
            if not token.forms and not token.is_name and token.word.isalpha():
                elided = (
                    self.language.forms(token.word[1:])
                    and self.language.phrase(f"{token.word[0]}'a")[0].forms
                )
                elision = f"{token.word[0]}'{token.word[1:]}" if elided and token.word[1] in "aeiou" else ""
                word = (
                    self.language.meant(token.word)
                    or (elision if not self.language.head_last else "")
                    or word
                )
            words.append(word)
        return self.phrase(" ".join(words)) if words != [token.typed for token in phrase] else None

    def answer(self, phrase: Phrase) -> str | None:
        """The line that a description chooses, if it answers the question that was last asked."""
        choices = dict(self.game.talk.choices)
        if len(choices) == 1 and self.language.takes("yes", phrase) == len(phrase):
            return next(iter(choices.values()))
        terms = self.now.describe(phrase).terms if choices else []
        fitting = [
            line
            for thing, line in choices.items()
            if (thing.kind != "train" or thing.name in self.game.simulation.trains)
            and self.now.score(thing, terms, None)
        ]
        return fitting[0] if terms and len(fitting) == 1 else None


def languages() -> list[Language]:
    return [language_of(code) for code in sorted(LANGUAGES, key=lambda code: code != language())]


def _question(game: Game, phrase: Phrase, ambiguity: AmbiguousError, mark: str) -> InputError:
    """Ask which thing is meant. Each answer stands for the sentence with that thing's name in it."""
    start = min((token.at for token in ambiguity.phrase if token in phrase), default=len(phrase))
    before, after = (
        written(phrase[:start]),
        written([one for one in phrase[start:] if one not in ambiguity.phrase]),
    )
    game.talk.choices = tuple(
        (thing, f"{before} {thing} {after}{mark}".strip()) for thing in ambiguity.things
    )
    things = listed((the(*thing) for thing in ambiguity.things), _MOST_OFFERED, either=True)
    return bad("which", things=things)


def _offer(game: Game, lines: Sequence[str], things: Sequence[Ref], most: int) -> InputError:
    """Ask whether some lines were meant. "Yes" then stands for them."""
    if not things or len(lines) > most or lines[0].split()[0] in _QUESTIONS:
        return bad("not-understood")
    game.talk.choices = ((things[0], " ; ".join(lines)),)
    return bad("is-it-meant", line=", ".join(typed_in_french(game, line) for line in lines))


def _taken(game: Game, thing: Ref) -> str:
    plate = said(device.plate) if (device := game.station.lookup(thing)) else ""
    return f"({the(*thing)}, {plate})" if plate else f"({the(*thing)})"


def read_sentence(game: Game, text: str, exact: Exact) -> Reading | None:
    """The lines that a sentence stands for, or None. It raises `InputError` to ask which, or to say what is amiss."""
    asking = text.rstrip().endswith("?")
    readers = [Reader(game, one, exact, asking=one.is_question(text)) for one in languages()]
    phrases = {reader: phrase for reader in readers if 0 < len(phrase := reader.phrase(text)) <= _MOST_WORDS}
    for reader, phrase in phrases.items():
        if chosen := reader.answer(phrase):
            return Reading(again=chosen)
    # The language that knows more of the words comes first.
    ranked = sorted(phrases.items(), key=lambda pair: sum(not one.forms for one in pair[1]))

    def attempts() -> Iterator[tuple[Reader, Phrase, bool]]:
        yield from ((reader, phrase, False) for reader, phrase in ranked)
        for reader, phrase in ranked[:1]:
            if mended := reader.corrected(phrase):
                yield reader, mended, True
            for reader.stage in (Stage.LOOSE, Stage.GIST):
                yield reader, phrase, False
            if mended:
                yield reader, mended, True
            for reader.stage in (Stage.LAST, Stage.GUESS):
                yield reader, phrase, False

    for reader, phrase, guessed in attempts():
        reader.doubtful = False
        try:
            lines = reader.sentence(phrase)
        except NoFitError:
            continue
        except AmbiguousError as ambiguity:
            if reader.stage is Stage.GUESS:
                continue
            raise _question(game, phrase, ambiguity, "?" * asking) from None
        if reader.stage is Stage.GUESS or reader.doubtful:
            raise _offer(game, lines, reader.now.them, _MOST_OFFERED if reader.doubtful else 3)
        notes = [_('(taken as "{line}")').format(line=written(phrase))] if guessed else []
        notes += [_taken(game, thing) for thing in dict.fromkeys(reader.now.taken)]
        return Reading(tuple(lines), tuple(notes), tuple(reader.now.them))
    if ranked and (complaint := ranked[0][0].complaint):
        raise bad(complaint.code, word=complaint.word[:80])
    return None


def described(game: Game, text: str, exact: Exact) -> list[str]:
    """The lines that examine what a sentence describes, if it points to something of this station."""
    for one in languages():
        reader = Reader(game, one, exact, asking=False)
        phrase = reader.phrase(text)
        for at in range(1, len(phrase) - 1):
            if one.takes("definite", phrase, at):
                with suppress(NoFitError):
                    try:
                        return ACTS["about"](reader.now, {"thing": phrase[at:]}, "examine")
                    except AmbiguousError as several:
                        return [f"status {thing}" for thing in several.things[:_MOST_OFFERED]]
    return []


def is_courtesy(text: str) -> bool:
    """Whether some words are only a courtesy, such as `please`."""
    return any(
        one.takes("courtesy", phrase) == len(phrase) for one in languages() if (phrase := one.phrase(text))
    )
