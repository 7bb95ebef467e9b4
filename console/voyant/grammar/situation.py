"""Finds the things that a noun phrase describes, and chooses among them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from voyant.game.game import Game
from voyant.game.journal import PLAYER
from voyant.game.resolve_names import KINDS, NamedKind, of_kind
from voyant.game.shown_names import shown
from voyant.grammar import states, traits
from voyant.grammar.language import Language
from voyant.grammar.terms import NOUNS, Description, Term, describe, name_traits, stem
from voyant.grammar.tokens import Phrase, Token, plain, written
from voyant.names import Ref

_MOST_DESCRIBED = 1000
_NEARLY = 0.9375
Preference = Callable[[Ref], object]


class NoFitError(Exception):
    """A rule's pattern fits the sentence, but its words make no sense in the slots.

    `code` is that of an error which is worth telling if no other rule fits.
    """

    def __init__(self, code: str = "", word: str = "") -> None:
        super().__init__(code)
        self.code, self.word = code, word


class AmbiguousError(Exception):
    """Several things fit some words of the sentence equally well."""

    def __init__(self, phrase: Phrase, things: Sequence[Ref]) -> None:
        super().__init__()
        self.phrase, self.things = phrase, things


class Group(NamedTuple):
    """The things that fit one noun phrase. With `many` the phrase means them all, and else one of them."""

    phrase: Phrase
    things: list[Ref]
    many: bool = False
    every: bool = False  # it says "all"
    named: bool = False


def is_name(game: Game, word: str) -> bool:
    key = plain(word)
    return bool(game.station.named(word)) or any(
        plain(name) == key for name in (*game.simulation.trains, *game.simulation.departed)
    )


class Situation:
    """A game as one sentence finds it. `taken` collects the things that were chosen for the player."""

    def __init__(self, game: Game, language: Language) -> None:
        self.game, self.language, self.station = game, language, game.station
        self.taken: list[Ref] = []
        self.them: Sequence[Ref] = game.talk.them or [*filter(None, [game.talk.it])]
        self.moves: list[tuple[str, str]] = []  # the strokes of the sentence so far
        self._found: dict[object, list[Group] | NoFitError] = {}
        self._traits: dict[Ref, traits.Traits] = {}
        self._described: dict[tuple[Phrase, bool], Description] = {}

    @cached_property
    def _passing(self) -> dict[Ref, traits.Traits]:
        return traits.passing_traits(self.game)

    def describe(self, phrase: Phrase, *, small_first: bool = False) -> Description:
        if (phrase, small_first) not in self._described:
            self._described[phrase, small_first] = describe(
                self.language, phrase, lambda word: is_name(self.game, word), small_first=small_first
            )
        return self._described[phrase, small_first]

    def phrase(self, text: str) -> Phrase:
        return self.language.phrase(text, lambda word: is_name(self.game, word))

    def is_on_a_plate(self, token: Token) -> bool:
        """Whether the station uses a word of its things, so that it may be part of a description."""
        known = traits.words_of(self.station)
        return token.word in known or stem(token.word) in known

    def traits_of(self, thing: Ref) -> traits.Traits:
        if thing not in self._traits:
            if thing.kind == "train":
                found = traits.train_traits(self.game, self.game.simulation.train(thing.name))
            else:
                found = self._passing.get(thing, {}) | traits.fixed_traits(
                    self.station, self.station.device(thing)
                )
            self._traits[thing] = found
        return self._traits[thing]

    # Finding

    def groups(self, phrase: Phrase, kinds: Sequence[NamedKind] = KINDS) -> list[Group]:
        """What each part of `A, B and C but not D` describes. Earlier `kinds` win a tie."""
        key = (phrase, tuple(kinds), tuple(self.them))
        if key not in self._found:
            try:
                self._found[key] = self._groups(phrase, kinds)
            except NoFitError as error:
                self._found[key] = error
        if isinstance(found := self._found[key], NoFitError):
            raise NoFitError(found.code, found.word)
        return found

    def groups_or_none(self, phrase: Phrase, kinds: Sequence[NamedKind]) -> list[Group]:
        try:
            return self.groups(phrase, kinds)
        except NoFitError:
            return []

    def _groups(self, phrase: Phrase, kinds: Sequence[NamedKind]) -> list[Group]:
        whole, *exceptions = self._parted(phrase, "but")
        left_out = {one for part in exceptions for group in self.groups(part, kinds) for one in group.things}
        parts = self._parted(whole, "and")
        heads = [head for part in parts if (head := self._head(self.describe(part)))]
        found = [self._group(part, kinds, heads[0] if heads else None) for part in parts]
        if len(parts) > 1:
            found = [self._conjoined(one) for one in found]
        return [one._replace(things=[it for it in one.things if it not in left_out]) for one in found]

    def groups_that_can_be(self, phrase: Phrase, meanings: Collection[str]) -> list[Group]:
        """Like `groups`, among the things of which one of these states can be said. `A free` is a zone."""
        first = ("zone", "signal") if "open" in meanings or "closed" in meanings else ("zone",)
        kinds = sorted(KINDS, key=lambda kind: kind not in first)
        failure = NoFitError()
        while kinds:
            try:
                groups = self.groups(phrase, kinds)
            except NoFitError as error:
                raise (error if len(kinds) == len(KINDS) else failure) from None
            things = [one for group in groups for one in group.things]
            unfit = {one.kind for one in things if not states.state_among(self.game, one, meanings)}
            if things and not unfit:
                return groups
            kinds = [kind for kind in kinds if kind not in unfit] if things else []
        raise failure

    def _conjoined(self, group: Group) -> Group:
        """In "both the lever and the key", each is one."""
        said = self.describe(group.phrase)
        return group._replace(many="plural" in said.small and not group.named) if said.terms else group

    def _parted(self, phrase: Phrase, joint: str) -> list[Phrase]:
        parts: list[Phrase] = []
        start = at = 0
        while at < len(phrase):
            size, meanings = self.language.words.at(phrase, at)
            if (joint in meanings and not phrase[at].is_name) or (joint, phrase[at].word) == ("and", ","):
                parts += [phrase[start:at]] if at > start or not parts else []
                start = at + max(size, 1)
            at += max(size, 1)
        if not all(parts := [*parts, phrase[start:]]):
            raise NoFitError
        return parts

    def _head(self, description: Description) -> Term | None:
        nouns = [term for term in description.terms if term.leading and term.kinds]
        return nouns[-1 if self.language.head_last else 0] if nouns else None

    def _group(self, phrase: Phrase, kinds: Sequence[NamedKind], shared_head: Term | None) -> Group:
        description = self.describe(phrase)
        if description.adrift:
            raise NoFitError
        if not description.terms and not description.dangling:
            return self._pronoun(phrase, description, kinds)
        for said in (description, self.describe(phrase, small_first=True)):
            tries = [said.terms] if self._head(said) or not shared_head else [[shared_head, *said.terms]]
            for terms in (*tries, said.terms) if not said.dangling else ():
                if found := self._best(Description(terms, said.small), kinds):
                    return self._narrowed(phrase, said, found)
        head = self._head(description)
        has_noun = any(
            self.describe((token,)).terms[0].is_general for token in phrase if self.describe((token,)).terms
        )
        if not head and not has_noun and (found := self._with_noun_understood(description, kinds)):
            return self._narrowed(phrase, description, found)
        if head and (numbered := self._range(description, head, kinds)):
            return Group(phrase, numbered, many=True, every=True)
        if head and description.known and not description.dangling and not head.kinds.isdisjoint(kinds):
            nobody = head.kinds == {"train"} and not self.game.simulation.trains
            raise NoFitError("no-train" if nobody else "nothing-fits", written(phrase))
        raise NoFitError

    def _with_noun_understood(self, said: Description, kinds: Sequence[NamedKind]) -> list[Ref]:
        """The lever or the signal of "the north entrance", where the verb tells which of the two is meant."""
        worded = sum(not term.label for term in said.terms)
        if (
            kinds[0] not in ("lever", "signal")
            or len(kinds) > 4
            or said.dangling
            or not 0 < worded < len(said.terms) + (worded > 1)
        ):
            return []
        found = self._best(Description([*said.terms, Term(frozenset(kinds[:1]))], said.small), kinds[:1])
        own = (self.traits_of(one).keys() for one in found)
        # A state is no part of such a description: "1 reversed" is an order, and names no other lever.
        return found if all(keys & term.meanings for keys in own for term in said.terms) else []

    def _range(self, said: Description, head: Term, kinds: Sequence[NamedKind]) -> list[Ref]:
        """The things of `levers 1 to 4`."""
        numbers = [
            int(one) for term in said.terms for one in term.meanings if one.isdecimal() and len(one) < 4
        ]
        kind = next((kind for kind in kinds if kind in head.meanings), None)
        if kind is None or len(numbers) != 2 or len(said.terms) != 3 or said.terms[2].leading:
            return []
        names = [str(number) for number in range(numbers[0], numbers[1] + 1)]
        return [one for one in of_kind(self.game, kind) if one.name in names]

    def _narrowed(self, phrase: Phrase, said: Description, found: list[Ref]) -> Group:
        named = any(plain(found[0].name) in term.meanings for term in said.terms) and len(found) == 1
        if "other" in said.small:
            found = [one for one in found if not self.is_spoken_of(one)] or found
        if 0 < said.count < len(found):
            found = next(
                (
                    few
                    for suits in (self.serves_a_train, self._is_worked)
                    if len(few := [*filter(suits, found)]) == said.count
                ),
                found,
            )
        if said.rank == -1 and (recent := [one for one in found if "recent" in self.traits_of(one)]):
            found = recent
        elif said.rank is not None and len(found) > 1:
            found = found[said.rank :][:1]
            if not found:
                raise NoFitError("nothing-fits", written(phrase))
        if any("crossover" in term.meanings for term in said.terms) and self._name_each_other(found):
            return Group(phrase, found, many=True, every=True)
        every = "all" in said.small and not 0 < said.count < len(found)
        return Group(phrase, found, bool(said.small & {"plural", "all"}), every, named)

    def _name_each_other(self, things: Sequence[Ref]) -> bool:
        """Whether these are two things whose plates speak of each other, as do the ends of a crossover."""
        return len(things) == 2 and all(
            plain(things[at].name) in self.traits_of(things[1 - at]) for at in (0, 1)
        )

    def _is_worked(self, thing: Ref) -> bool:
        return bool(self._in_state(thing, frozenset(["reversed"])))

    def is_spoken_of(self, thing: Ref) -> bool:
        return any(
            one in self.them for one in (thing, *(it.ref for it in traits.levers_of(self.station, thing)))
        )

    def _pronoun(self, phrase: Phrase, said: Description, kinds: Sequence[NamedKind]) -> Group:
        if said.rank is not None or "other" in said.small:
            like = [one.kind for one in self.them if one.kind in kinds]
            if not like:
                raise NoFitError
            return self._narrowed(phrase, said, of_kind(self.game, next(k for k in kinds if k == like[0])))
        present = [one for one in self.them if one.kind != "train" or one.name in self.game.simulation.trains]
        fitting = [one for one in present if one.kind in kinds]
        if "all" in said.small and not ("them" in said.small and len(fitting) > 1):
            return Group(phrase, of_kind(self.game, kinds[0]), many=True, every=True)
        if not said.small & {"it", "them"}:
            raise NoFitError
        if "them" in said.small and kinds[0] == "lever" and len(fitting) < 2:
            fitting = [*self._last_worked()] if len(self._last_worked()) > 1 else fitting
        if not fitting and "lever" in kinds[:3] and kinds[0] != "train":
            fitting = self._last_worked()[-1:]
        if fitting:
            return Group(phrase, fitting if "them" in said.small else fitting[-1:], many=True)
        if "train" in kinds and self.game.simulation.trains:
            return Group(phrase, of_kind(self.game, "train"))
        raise NoFitError("no-subject", written(phrase))

    def _last_worked(self) -> list[Ref]:
        """The levers of the player's last unbroken run of like strokes."""
        found: list[Ref] = []
        way = ""
        for entry in reversed(self.game.journal.entries[-50:]):
            verb, name, *_rest = (*entry.line.split(), "", "")
            if entry.by == PLAYER and verb in ("pull", "push", "set") and name in self.station.levers:
                if verb != (way := way or verb):
                    break
                found.insert(0, Ref("lever", name))
            elif found:
                break
        return [*dict.fromkeys(found)]

    def _candidates(self, said: Description, head: Term | None, kind: NamedKind) -> Iterator[Ref]:
        called = {meaning for term in said.terms for meaning in term.meanings}
        if kind == "traffic" and (self.game.simulation.trains or len(said.terms) > 1):
            return  # "the express" is a train, while there is one
        if kind != "train" and (
            len(self.station.devices[kind]) > _MOST_DESCRIBED or (head and kind not in head.kinds)
        ):
            # A thing may be called by what is otherwise a noun, as a lever may be called `traverser`.
            names = called if not head or kind in head.kinds else head.meanings
            yield from (one.ref for name in sorted(names) if (one := self.station.get(kind, name)))
        elif not head or kind in head.kinds:
            yield from of_kind(self.game, kind)
        else:  # a train may be called `departure-1`
            yield from (
                one for one in of_kind(self.game, kind) if head.word == plain(shown(one.name)).split("-")[0]
            )

    def _best(self, said: Description, kinds: Sequence[NamedKind]) -> list[Ref]:
        head = self._head(said)
        if "all" in said.small and not head and not any(term.label for term in said.terms):
            # "Everything I pulled", "everything from the north"
            kept = [term for term in said.terms if "recent" not in term.meanings]
            return [one for one in of_kind(self.game, kinds[0]) if not kept or self.score(one, kept, None)]
        if said.small & {"plural", "all"} and kinds[0] == "lever":
            # "The levers that I pulled" are all that stand reversed, and not only the last.
            worked = Term(frozenset(), frozenset(["reversed"]))
            said = Description(
                [worked if "recent" in one.meanings else one for one in said.terms], said.small
            )
        scores = {
            thing: score
            for kind in kinds
            for thing in self._candidates(said, head, kind)
            if (score := self.score(thing, said.terms, head))
        }
        best = [thing for thing, score in scores.items() if score == max(scores.values())]
        best = [thing for thing in best if thing.kind == best[0].kind]
        for term in said.terms:
            # Of several, "the junction points" are those whose plate has that very word.
            if (
                term.leading
                and term.kinds
                and term.word not in NOUNS
                and not (term is head and term.is_general)
            ):
                best = [thing for thing in best if term.word in self.traits_of(thing)] or best
        if not head and len(best) > 1 and best[0].kind != "train":
            return []  # a quality alone, such as "north", names nothing
        return best

    def score(self, thing: Ref, terms: Sequence[Term], head: Term | None) -> float:
        own, total = self.traits_of(thing), 0.0
        if thing.kind == "train" and not head and not self.game.talk.choices:
            called = name_traits(self.language, thing.name) | ({"shunt"} & own.keys())
            if all(called.isdisjoint(term.meanings) for term in terms):
                return 0  # "the main line" is no train, though one comes from it
        for at, term in enumerate(terms):
            weight = max(own.get(meaning, 0) for meaning in term.meanings or {""})
            if term.way:
                back = "to" if term.way == "from" else "from"
                along = max(own.get(f"{term.way}:{meaning}", 0) for meaning in term.meanings or {""})
                against = any(f"{back}:{meaning}" in own for meaning in term.meanings)
                weight = along + 1 if along else 0 if against and not term.kinds else min(weight, 1)
            elif term.label and term.leading and weight < traits.OWN:
                # "Lever 5" is never the lever whose plate speaks of track 5.
                bare = (
                    not head
                    or len(terms) == 1
                    or (at > 0 and terms[at - 1] is head and thing.kind in head.meanings)
                )
                numbered = thing.kind != "lever" and not term.meanings.isdisjoint(
                    thing.name.split("-")[1:] if thing.kind == "train" else traits.number_in(thing.name)
                )
                place = thing.kind in ("zone", "end")
                if bare and not (numbered and (head or place)) and not (place and head):
                    return 0
            elif not term.leading:
                weight = min(weight, traits.DECLARED)
            # The colour of a lever is its paint, and that of a signal is what it shows.
            if not weight and term.states and term is not head:
                weight = self._in_state(thing, term.states) * (_NEARLY if head else 1)
            if not weight and not (term is not head and term.meanings & {"end", "box"} and len(terms) > 2):
                return 0
            total += weight
        return total if head or total >= traits.DECLARED or thing.kind in ("zone", "end") else 0

    def _in_state(self, thing: Ref, meanings: frozenset[str]) -> float:
        """The weight of being in a state: a thing's own, or else that of what it works or of the train at it."""
        if state := states.state_among(self.game, thing, meanings):
            off_normal = state == "reversed" and states.is_in(self.game, thing, "midway")
            return traits.DECLARED * (off_normal or states.is_in(self.game, thing, state))
        if "stopped" in meanings and "holding" in self.traits_of(thing):
            return traits.INFERRED
        worked = self.station.levers[thing.name].operates if thing.kind == "lever" else ()
        levers = [one.ref for one in traits.levers_of(self.station, thing)] if "reversed" in meanings else []
        return traits.INFERRED * any(
            states.is_in(self.game, one, states.state_among(self.game, one, meanings))
            for one in (*worked, *levers)
        )

    # Choosing

    def choose(self, group: Group, *preferences: Preference) -> list[Ref]:
        """The things that a group means. Of several, each preference in turn keeps those that suit it, if any do."""
        things = group.things
        if not group.many:
            for preference in preferences:
                if len(things) > 1:
                    things = [one for one in things if preference(one)] or things
            if len(things) > 1:
                raise AmbiguousError(group.phrase, things)
            if len(group.things) > 1:
                self.taken += things
        self.them = things
        return things

    def things(self, phrase: Phrase, kinds: Sequence[NamedKind], *preferences: Preference) -> list[Ref]:
        self.them = [one for group in self.groups(phrase, kinds) for one in self.choose(group, *preferences)]
        return list(self.them)

    def one(self, phrase: Phrase, kinds: Sequence[NamedKind], *preferences: Preference) -> Ref:
        group, *others = self.groups(phrase, kinds)
        if others or not group.things:
            raise NoFitError
        return self.choose(group._replace(many=False), *preferences)[0]

    def state_words(self, phrase: Phrase) -> frozenset[str]:
        """The states that a phrase can mean, a lever's own positions among them."""
        found = self.language.states.whole(phrase) | self.language.numbers.whole(phrase)
        return found | {"-".join(token.word for token in phrase)}

    # What makes sense now

    def faces_a_train(self, thing: Ref) -> bool:
        return "ahead" in self._passing.get(thing, {})

    def serves_a_train(self, thing: Ref) -> bool:
        """Whether a signal, or its lever, is one of those that admit a train which has yet to come in."""
        worked = self.station.levers[thing.name].operates if thing.kind == "lever" else (thing,)
        ends = {Ref("end", one.origin) for one in self.game.simulation.trains.values()}
        starts = traits.origins(self.station)
        return any(ends.intersection(starts.get(one.name, ())) for one in worked if one.kind == "signal")

    def is_called_at(self, thing: Ref) -> bool:
        return thing.kind == "zone" and any(
            thing.name in call for one in self.station.services for call in one.calls
        )
