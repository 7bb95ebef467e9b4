"""The acts that ask: what a thing is, how it stands, where it is, and why."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress

from voyant.game.resolve_names import KINDS, NamedKind, of_kind
from voyant.grammar import states
from voyant.grammar.patterns import Slots
from voyant.grammar.situation import AmbiguousError, Group, NoFitError, Preference, Situation
from voyant.grammar.tokens import Phrase, plain, written
from voyant.grammar.traits import levers_of, road_ahead
from voyant.names import Ref
from voyant.prose.glossary import look_up

_MOST_TOLD = 8
# Of a signal and its lever, a description is of the signal.
_DESCRIBED: tuple[NamedKind, ...] = (
    *dict.fromkeys(("train", "signal", "points", "traverser", "zone", *KINDS)),
)


def _notable(now: Situation) -> list[Preference]:
    def stirring(one: Ref) -> bool:
        return not {"ringing", "midway", "gaping"}.isdisjoint(states.holding(now.game, one) or ())

    def lately_heard(one: Ref) -> bool:
        return one.kind == "bell" and "recent" in now.traits_of(one)

    ahead = _first_ahead(now).__contains__
    return [stirring, now.is_spoken_of, lately_heard, ahead, now.faces_a_train, now.serves_a_train]


def _first_ahead(now: Situation) -> set[Ref]:
    signals = now.station.track.signals
    roads = (road_ahead(now.game, train) for train in now.game.simulation.trains.values())
    return {
        stop
        for road in roads
        for stop in [one for one in road if one.kind == "signal" and signals[one.name].stops][:1]
    }


def _each(now: Situation, groups: Sequence[Group], verb: str, *preferences: Preference) -> list[str]:
    lines = []
    for group in groups:
        if not group.things:
            raise NoFitError
        if group.many and len(group.things) > 1 and verb in ("examine", "status"):
            kind = group.things[0].kind
            whole = any(group.things == of_kind(now.game, one) for one in KINDS if one == kind)
            lines += [f"list {kind}"] if whole else [f"status {one}" for one in group.things[:40]]
        else:
            lines += [f"{verb} {one}" for one in now.choose(group, *preferences)[:_MOST_TOLD]]
    return [*dict.fromkeys(lines)]


def about(now: Situation, slots: Slots, verb: str, *kinds: NamedKind) -> list[str]:
    """A verb that takes a kind and a name, as `examine` does."""
    groups = now.groups(slots["thing"], kinds or _DESCRIBED)
    if verb in ("status", "where"):
        # A short answer for each of a few is better than a question.
        few = [one._replace(many=one.many or len(one.things) <= 4) for one in groups]
        return [line for one in few for line in _told(now, one, verb, "")]
    try:
        return _each(now, groups, verb, *_notable(now))
    except AmbiguousError:
        with suppress(NoFitError):
            if verb == "examine" and len(slots["thing"]) > 2:
                return define(now, {"term": slots["thing"]})
        raise


def _told(now: Situation, group: Group, verb: str, state: str) -> list[str]:
    if len(group.things) > _MOST_TOLD and group.many:
        return _each(now, [group], verb)
    return [f"{verb} {one} {state}".strip() for one in now.choose(group, *_notable(now))]


def _sole_kind(now: Situation, group: Group) -> bool:
    terms = now.describe(group.phrase).terms
    return len(terms) <= 1 and all(term.is_general for term in terms) and len(group.things) > 1


def whether(now: Situation, slots: Slots, state: str = "") -> list[str]:
    """Is a thing in a state?"""
    meanings = {state} if state else now.state_words(slots["state"])
    lines = []
    with suppress(NoFitError):
        zones = now.groups(slots["thing"], ("zone",))[0]
        if len(zones.things) == len(now.describe(slots["thing"]).terms) == 1 and "free" in meanings:
            lines.append(
                f"status {zones.things[0]} free"
            )  # "is 8 free" may be of a track as well as of a lever
        if len(zones.things) > 1 and meanings & {"free", "occupied"} and not _sole_kind(now, zones):
            state = "free" if "free" in meanings else "occupied"
            return [f"status {one} {state}" for one in zones.things[:_MOST_TOLD]]
    if "gone" in meanings and now.game.simulation.departed:
        name = [one for one in now.game.simulation.departed if one.lower() in written(slots["thing"]).lower()]
        if name or not now.game.simulation.trains:
            return [f"where train {[*(name or now.game.simulation.departed)][-1]}"]
    for group in now.groups_that_can_be(slots["thing"], meanings):
        wanted = states.state_among(now.game, group.things[0], meanings)
        likely = [one for one in group.things if now.is_spoken_of(one) or one in _first_ahead(now)]
        if _sole_kind(now, group) and (group.many or len(likely) != 1):
            lines.append(f"which {group.things[0].kind} {wanted}")
        else:
            lines += _told(now, group._replace(many=group.many or len(likely) != 1), "status", wanted)
    return [*dict.fromkeys(lines)]


def which(now: Situation, slots: Slots, state: str = "") -> list[str]:
    """Which things of a kind are in a state?"""
    meanings = {state} if state else now.state_words(slots["state"])
    if "thing" not in slots:
        kinds = {
            "ringing": "bell",
            "occupied": "zone",
            "open": "signal",
            "closed": "signal",
            "moving": "train",
        }
        kinds |= dict.fromkeys(("locked", "free", "reversed", "normal"), "lever")
        if not (found := [f"which {kind} {one}" for one, kind in kinds.items() if one in meanings]):
            raise NoFitError
        return found[:1]
    group = now.groups_that_can_be(slots["thing"], meanings)[0]
    wanted = states.state_among(now.game, group.things[0], meanings)
    if _sole_kind(now, group):
        return [f"which {group.things[0].kind} {wanted}"]
    return _told(now, group._replace(many=True), "status", wanted)


def those(now: Situation, slots: Slots) -> list[str]:
    """Which things fit a description? It may come in two parts, as in "which lever works the points"."""
    phrase = slots["thing"]
    if "other" in slots:
        with suppress(NoFitError):
            worked = now.groups(slots["other"], ("signal", "points", "traverser"))
            levers = [
                it.ref for group in worked for one in group.things for it in levers_of(now.station, one)
            ]
            if levers and now.groups(phrase, ("lever",)):
                return _each(now, [Group(phrase, [*dict.fromkeys(levers)], many=True)], "status")
        phrase = (*phrase, *now.language.phrase("of" if now.language.head_last else "de"), *slots["other"])
    return _each(now, [one._replace(many=True) for one in now.groups(phrase, _DESCRIBED)], "status")


def why(now: Situation, slots: Slots, state: str = "") -> list[str]:
    meanings = {state} if state else now.state_words(slots["state"]) if "state" in slots else set()
    groups = now.groups_that_can_be(slots["thing"], meanings) if meanings else now.groups(slots["thing"])

    def is_so(one: Ref) -> bool:
        return states.is_in(now.game, one, states.state_among(now.game, one, meanings))

    def is_held(one: Ref) -> bool:
        return not {"locked", "stopped", "ringing"}.isdisjoint(states.holding(now.game, one) or ())

    lines = []
    for group in groups:
        for one in now.choose(group._replace(many=False), is_so, *_notable(now), is_held):
            wanted = states.state_among(now.game, one, meanings)
            if one.kind == "points" and wanted in ("locked", "free") and levers_of(now.station, one):
                one = levers_of(now.station, one)[0].ref
            elif one.kind == "lever" and not meanings and not is_held(one):
                one = next(iter(now.station.levers[one.name].operates), one)
            node = -1 if one.kind == "train" else now.station.device(one).node
            own = node >= 0 and wanted in now.station.nodes[node].states
            lines.append(f"why {one} {wanted}" if own else f"why {one}")
    return lines


def define(now: Situation, slots: Slots) -> list[str]:
    """Look a term up in the glossary, under any of the words for it."""
    phrase: Phrase = slots["term"]
    while len(phrase) > 1 and "the" in now.language.words.whole(phrase[:1]):
        phrase = phrase[1:]
    meanings = sorted(now.language.words.whole(phrase) | now.language.states.whole(phrase))
    spoken = written(phrase)
    shorter = [written(phrase[:-1] if now.language.head_last else phrase[1:])] if len(phrase) == 2 else []
    terms = now.describe(phrase).terms
    shorter = shorter if len(terms) == 2 and all(term.kinds for term in terms) else []
    singular = " ".join(token.word.removesuffix("s") for token in phrase)
    for words in (spoken, spoken.replace(" de ", " d'"), singular, *shorter, *meanings):
        if term := look_up("home" if words == "square" else words):
            return [f"glossary {term.names[0]}"]
    raise NoFitError


def _longest_description(now: Situation, phrase: Phrase) -> Phrase:
    """The longest run of words that points to something, and of two as long the first."""
    for size in range(min(len(phrase), 8), 0, -1):
        for at in range(len(phrase) - size + 1):
            part, after = phrase[at : at + size], now.describe(phrase[at + size : at + size + 1]).terms
            said = now.describe(part)
            pointed = said.small & {"the", "plural", "all"} or any(
                one.is_name and ((one.typed.isupper() and one.typed != "I") or not one.forms or size > 1)
                for one in part
            )
            misnamed = after and after[0].label and not phrase[at + size].forms
            if said.terms and pointed and not misnamed:
                with suppress(NoFitError):
                    if now.groups(part, _DESCRIBED)[0].things:
                        return part
    return ()


def _topic(now: Situation, phrase: Phrase) -> str:
    """The line that tells most of the rare words of a question: a topic, a term or the station itself."""
    wanted = {one.word[:6] for one in phrase if len(one.word) > 3 and not one.forms}
    texts = {
        f"examine {one}": f"{one.name} {one.name} {one.about.en} {one.about.fr}"
        for one in now.station.all("topic")
    }
    for one in phrase:
        if len(one.word) > 3 and not one.forms and (term := look_up(one.word.removesuffix("s"))):
            return f"glossary {term.names[0]}"
    texts["look"] = f"{now.station.look.en} {now.station.look.fr}"
    counts = {
        line: sum(word[:6] in wanted for word in re.findall(r"\w+", plain(text)))
        + 9 * (plain(line.split()[-1])[:6] in wanted)
        for line, text in texts.items()
    }
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] else ""


def enquire(now: Situation, slots: Slots, verb: str) -> list[str]:
    """Answer a question that no other rule fits, from the thing that it describes or the topic that has its words."""
    phrase = tuple(token for slot in slots.values() for token in slot)
    strange = [one for one in phrase if not one.forms and not one.is_name and one.word not in ",;"]
    if any(not one.word.isalpha() or (len(one.word) < 4 and one.typed.isupper()) for one in strange):
        raise NoFitError  # a wrong name
    part, topic = _longest_description(now, phrase), _topic(now, phrase)
    if part and not (topic and now.groups(part, _DESCRIBED)[0].things[0].kind == "box"):
        if verb == "why":
            return why(now, {"thing": part})
        group = now.groups(part, _DESCRIBED)[0]
        try:
            return about(now, {"thing": part}, "status" if verb == "where" and group.many else verb)
        except AmbiguousError:
            return _each(now, [group._replace(many=True)], "status")
    pronoun = any(now.language.words.whole((one,)) == {"it"} for one in phrase)
    if topic:
        return [topic]
    if (
        pronoun
        and now.game.simulation.trains
        and (verb == "where" or now.language.takes_any("of-a-train", phrase))
    ):
        return ["list train"]
    if len(phrase) > 2 and not strange and verb == "why":
        return ["look" if any(term.kinds for term in now.describe(phrase).terms) else "why"]
    if verb == "examine" and len(phrase) > 1 and "the" in now.describe(phrase[:2]).small and strange:
        return ["remark ordinary"]
    raise NoFitError
