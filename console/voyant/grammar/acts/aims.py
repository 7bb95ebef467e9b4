"""The acts that set a road or take it away. An aim names a train and one or two places, in any order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from voyant.explain.train_status import train_status
from voyant.game.resolve_names import NamedKind
from voyant.grammar import states
from voyant.grammar.acts import levers
from voyant.grammar.acts.trains import likely, trains
from voyant.grammar.patterns import Slots, lengths
from voyant.grammar.situation import Group, NoFitError, Situation
from voyant.grammar.terms import Term, name_traits
from voyant.grammar.tokens import Phrase, plain
from voyant.grammar.traits import fixed_traits, origins, posts
from voyant.loader.errors import bad
from voyant.names import Ref

_PLACES: tuple[NamedKind, ...] = ("zone", "end", "signal")
_LONGEST_PART = 7


def _fits(now: Situation, phrase: Phrase, slot: str) -> bool:
    said = now.describe(phrase)
    if said.dangling or said.small & {"and", "but"}:
        return False
    if slot == "train":
        if any(term.way == "to" for term in said.terms) or (
            not said.terms and (len(phrase) > 1 or "all" in said.small)
        ):
            return False
    elif (
        not said.terms or any(term.way for term in said.terms) or all(term.is_general for term in said.terms)
    ):
        return False
    elif not any(term.kinds or term.label for term in said.terms) and now.groups_or_none(phrase, ("train",)):
        return False  # "the direct" is the train, and not the signal at which it stands
    with suppress(NoFitError):
        return bool(now.groups(phrase, ("train",) if slot == "train" else _PLACES)[0].things)
    return slot == "place" and bool(_only_by_plate(now, phrase))


def _parts(now: Situation, phrase: Phrase, found: Slots) -> Iterator[Slots]:
    """Each way to share a phrase among `train`, `from`, `place` and the words that only speak of a road."""
    if not phrase:
        yield found
        return
    language = now.language
    for slot, lead in (
        ("from", "origin"),
        ("place", "goal"),
        ("place", ""),
        ("place2", "goal"),
        ("place2", ""),
    ):
        if slot in found or (slot == "place2" and "place" not in found):
            continue
        for start in lengths(language.word_class(lead), phrase) if lead else [0]:
            for end in range(min(len(phrase), start + _LONGEST_PART), start, -1):
                # In "find it a platform", `a` is no name.
                article = end < len(phrase) and phrase[start].typed == "a" and end == start + 1 and not lead
                if not article and _fits(now, phrase[start:end], slot):
                    yield from _parts(now, phrase[end:], {**found, slot: phrase[start:end]})
    for end in range(1, min(len(phrase), _LONGEST_PART) + 1) if "train" not in found else ():
        # An article is no pronoun while its noun follows.
        article = end == 1 and len(phrase) > 1 and "the" in language.words.whole(phrase[:1])
        onward = language.takes("heading", phrase, 1) or language.takes("goal", phrase, 1)
        if _fits(now, phrase[:end], "train") and (onward or not article):
            yield from _parts(now, phrase[end:], {**found, "train": phrase[:end]})
    for name in ("road", "heading", "padding"):
        for size in lengths(language.word_class(name), phrase):
            if size > 1 or not (phrase[0].is_name and phrase[0].typed.isupper()):
                yield from _parts(now, phrase[size:], {**found, name: phrase[:size]})


def aim(now: Situation, slots: Slots, verb: str) -> list[str]:
    """Set a road. After a `weak` verb, such as "get", the sentence has to speak of a road or of where a train goes."""
    for found in _parts(now, slots["text"], {}):
        parts = dict(found)
        if "place2" in parts:
            if "from" in parts:
                continue
            parts["from"], parts["place"] = parts["place"], parts["place2"]
        named = parts.keys() & {"train", "from", "place"}
        going = "train" in parts and bool(parts.keys() & {"place", "heading"})
        # With no verb at all, "A to B" is a road.
        going = going or (
            verb == "bare" and {"from", "place"} <= named and now.language.takes_any("goal", slots["text"])
        )
        if (verb != "strong" and not ("road" in parts or going)) or not (named or "road" in parts):
            continue
        with suppress(NoFitError):
            chosen = {key: parts[key] for key in named}
            if "train" in parts or not named:
                return send(now, chosen, "route" if "road" in parts else "dispatch")
            return route(now, chosen)
    raise NoFitError


def _leads(now: Situation, start: Ref, place: Ref) -> bool:
    """Whether any track leads from a train or a signal to a place."""
    if start.kind == "train":
        train = now.game.simulation.train(start.name)
        post: tuple[int, int] | None = (train.path[-1], train.direction)
    else:
        post = posts(now.station).get(start.name)
    return post is not None and (place.kind == "signal" or place in now.station.track.reachable(*post))


def _place(now: Situation, phrase: Phrase, start: Ref | None = None) -> Ref:
    def in_reach(place: Ref) -> bool:
        return start is None or _leads(now, start, place)

    group = now.groups(phrase, ("zone", "end", "signal"))[0]
    if not any(map(in_reach, group.things)):
        # "The branch" may be the name of one end, and a word in that of the line which leads to another.
        track, terms = now.station.track, now.describe(phrase).terms
        lines = {
            Ref("end", end.name): name_traits(now.language, track.segments[end.segment].line)
            for end in track.ends.values()
        }
        along = [
            end
            for end, words in lines.items()
            if in_reach(end) and terms and all(words & term.meanings for term in terms)
        ]
        group = group._replace(things=along or group.things)
    if not any(map(in_reach, group.things)):
        with suppress(NoFitError):
            ends = now.groups(phrase, ("end",))[0]
            group = ends if any(map(in_reach, ends.things)) else group
    return now.choose(
        group._replace(many=False),
        in_reach,
        now.is_called_at,
        lambda one: one.kind != "end" or not now.station.is_entry(one.name),
    )[0]


def _to(now: Situation, place: Ref) -> str:
    shared = sum(one.kind in _PLACES for one in now.station.named(place.name)) > 1
    return f"to {place}" if shared else f"to {place.name}"


def _trains_at(now: Situation, phrase: Phrase) -> list[Ref]:
    """The trains that stand at a place, or come from it."""
    simulation = now.game.simulation
    places: set[Ref] = set()
    for kind in _PLACES:
        with suppress(NoFitError):
            places |= {*now.groups(phrase, (kind,))[0].things}
    found = []
    for train in simulation.trains.values():
        status = train_status(simulation, train)
        ahead = status.signal_ahead.name if status.signal_ahead else ""
        own = {
            Ref("signal", ahead),
            *origins(now.station).get(ahead, ()),
            *(Ref("zone", one) for one in status.zones),
        }
        found += [Ref("train", train.name)] if own & places else []
    return found


def _is_one_phrase(now: Situation, slots: Slots) -> bool:
    """Whether what was taken for a pronoun and a place is an article and its noun, as in "le direct"."""
    train, place = slots.get("train", ()), slots.get("place", ())
    if len(train) > 1 and place and place[0].at == train[-1].at + 1 and not now.describe(train).terms:
        return True  # "les deux verrous"
    if (
        len(train) != 1
        or not place
        or place[0].at != train[0].at + 1
        or (place[0].is_name and len(place) == 1)
    ):
        return False
    terms = now.describe(place[:1]).terms
    return "the" in now.language.words.whole(train) and bool(terms) and not terms[0].is_general


def put_aside(now: Situation, slots: Slots) -> list[str]:
    """Send a train to the siding or the loop. One that calls at a platform is left to other rules if there is none."""
    with suppress(NoFitError):
        siding = now.phrase("siding" if now.language.head_last else "garage")
        return send(now, {**slots, "place": siding}, "dispatch")
    if any(now.game.simulation.train(one.name).calling for one in trains(now, slots)):
        raise NoFitError
    raise bad("no-siding")


def send(now: Situation, slots: Slots, purpose: str) -> list[str]:
    """Set the road for a train, to `admit` it, `dispatch` it or just `route` it. One that is held is started."""
    simulation = now.game.simulation
    if _is_one_phrase(now, slots):
        raise NoFitError
    if "from" in slots:
        every = now.groups(slots["train"], ("train",))[0].things if "train" in slots else None
        there = [one for one in _trains_at(now, slots["from"]) if every is None or one in every]
        if not there:
            raise NoFitError
        chosen = now.choose(Group(slots.get("train", ()), there), *likely(now, purpose))
    else:
        chosen = trains(now, slots, purpose)
    lines = []
    for one in chosen:
        train = simulation.train(one.name)
        # "Into the platform" leaves the choice to the train's working.
        terms = now.describe(slots.get("place", ())).terms
        somewhere = "place" not in slots or _is_anywhere(terms)
        if not somewhere and (lever := _only_by_plate(now, slots["place"])):
            lines.append(f"pull {lever}")
            continue
        place = None if somewhere else _place(now, slots["place"], one)
        if place and place.kind == "zone" and simulation.lineside.on_zone(train, place.name):
            place = None  # "the train on track 5" says where it is
        if place and not posts(now.station) and _leads(now, one, place):
            lines += levers.points_for(
                now, one, place
            )  # where there is no signal, the points are all the road
        elif place:
            lines.append(f"route for {one.name} {_to(now, place)}")
        elif purpose == "route" or train_status(simulation, train).closed_signal or not train.held:
            lines.append(f"route for {one.name}")
        lines += [f"start {one.name}"] if train.held and purpose != "route" else []
    return lines


def lay_points(now: Situation, slots: Slots) -> list[str]:
    """Lay the points for a train to reach a place, and open no signal. They must have levers of their own."""
    if any(lever.role in ("route", "key") for lever in now.station.levers.values()):
        raise NoFitError
    every = [Ref("train", name) for name in now.game.simulation.trains]
    if len(every) != 1 or _is_anywhere(now.describe(slots["place"]).terms):
        raise NoFitError
    place = _place(now, slots["place"], every[0])
    if place.kind == "signal" or not _leads(now, every[0], place):
        raise NoFitError
    return levers.points_for(now, every[0], place, only_way=True)


def _route_levers(now: Situation, slots: Slots) -> list[str]:
    """The route levers whose plates have the ends of the road."""
    wanted = [
        {f"{way}:{meaning}" for meaning in term.meanings}
        for way, slot in (("from", "from"), ("to", "place"))
        for term in now.describe(slots.get(slot, ())).terms
        if not term.is_general
    ]
    return [
        lever.name
        for lever in now.station.levers.values()
        if lever.role == "route"
        and wanted
        and all(one & fixed_traits(now.station, lever).keys() for one in wanted)
    ]


def _is_anywhere(terms: Sequence[Term]) -> bool:
    """Whether a place is only "a platform", or "a free track"."""
    return bool(terms) and all(term.is_general or "free" in term.states for term in terms)


def _only_by_plate(now: Situation, place: Phrase) -> str:
    """The route lever to a place that nothing but its plate calls by these words."""
    with suppress(NoFitError):
        if len(now.groups(place, _PLACES)[0].things) == 1:
            return ""
    found = _route_levers(now, {"place": place})
    return found[0] if len(found) == 1 else ""


def _signals_from(now: Situation, phrase: Phrase) -> list[Ref]:
    """The stop signals at which a road from a place begins."""
    signals = now.station.track.signals
    for kinds in (_PLACES, _PLACES[1:2], _PLACES[2:]):
        with suppress(NoFitError):
            places = now.groups(phrase, kinds)[0].things
            if found := [
                Ref("signal", name)
                for name, starts in origins(now.station).items()
                if signals[name].stops and any(one in (Ref("signal", name), *starts) for one in places)
            ]:
                return found
    return []


def route(now: Situation, slots: Slots) -> list[str]:
    """Set a road to a place, from a signal, a zone or an end if the sentence gives one."""
    if "from" not in slots:
        if any(term.way == "from" for term in now.describe(slots["place"]).terms[:1]):
            raise NoFitError
        if _is_anywhere(now.describe(slots["place"]).terms) and now.game.simulation.trains:
            return send(now, {}, "route")
        if lever := _only_by_plate(now, slots["place"]):
            return [f"pull {lever}"]
        if len(now.groups(slots["place"], _PLACES)[0].things) > 1 and now.game.simulation.trains:
            return send(now, slots, "route")  # a loop of several zones is entered from where the train is
        place = _place(now, slots["place"])
        signals = [Ref("signal", name) for name in posts(now.station)]
        if place.kind == "end" and signals and not any(_leads(now, one, place) for one in signals):
            # No road leads to it, so "the road for the branch" is that of the trains that come from it.
            return route(now, {"from": slots["place"]})
        leading = [
            one for one in signals if now.station.track.signals[one.name].stops and _leads(now, one, place)
        ]
        homes = [
            one for one in leading if fixed_traits(now.station, now.station.device(one)).get("home", 0) > 1
        ]
        if len(leading) > len(homes) == 1 and place.kind == "zone" and not now.game.simulation.trains:
            return [f"route {homes[0]} {_to(now, place)}"]
        if not signals and not now.game.simulation.trains:
            track = now.station.track
            starts = [
                end.name
                for end in track.ends.values()
                if end.name != place.name and place in track.reachable(end.segment, 1 - end.direction)
            ]
            if len(starts) == 1:
                return [f"route end {starts[0]} {_to(now, place)}"]
        return [f"route {_to(now, place)}"]
    said = now.describe(slots["from"]).terms
    if not said or _is_anywhere(said):
        raise NoFitError
    if "place" in slots and len(found := _route_levers(now, slots)) == 1:
        return [f"pull {found[0]}"]
    signals = _signals_from(now, slots["from"])
    if "place" in slots:
        places = {one: _place(now, slots["place"], one) for one in signals}
        signals = [one for one in signals if _leads(now, one, places[one])] or signals[:1]
    if "place" in slots and len(signals) > 1 and len({posts(now.station)[one.name] for one in signals}) == 1:
        # Of several arms on one post, it is for the road to choose.
        with suppress(NoFitError):
            return [f"route {now.one(slots['from'], ('end',))} {_to(now, places[signals[0]])}"]
    if len(signals) != 1 or "place" not in slots:
        with suppress(NoFitError):
            return send(now, slots, "route")
    if not signals:
        if "place" not in slots:
            raise NoFitError
        start = now.one(slots["from"], ("end",))
        if _place(now, slots["place"]).name == start.name or (
            posts(now.station) and not now.station.is_entry(start.name)
        ):
            raise NoFitError
        return [f"route {start} {_to(now, _place(now, slots['place']))}"]
    signal = now.choose(
        Group(slots["from"], signals),
        now.faces_a_train,
        lambda one: fixed_traits(now.station, now.station.device(one)).get("starter", 0) > 1,
    )[0]
    if "place" in slots:
        if places[signal] == signal:
            raise NoFitError
        return [f"route {signal} {_to(now, places[signal])}"]
    ahead = now.game.simulation.lineside.road(*posts(now.station)[signal.name])
    end = next((one.offstage for one in ahead if one.offstage), "")
    return [f"route {signal} to end {end}" if end else f"open {signal.name}"]


def named_route(now: Situation, slots: Slots) -> list[str]:
    """Set a route by the name of its lever."""
    name = "".join(token.word for token in slots["thing"])
    for lever in now.station.levers.values():
        if lever.role == "route" and plain(lever.name) == name:
            return [f"pull {lever.name}"]
    start, slash, end = name.partition("/")
    if slash:
        return route(now, {"from": now.phrase(start.upper()), "place": now.phrase(end.upper())})
    raise NoFitError


def cancel(now: Situation, slots: Slots) -> list[str]:
    """Take a road away: by its route lever, by its keys, or else by closing its signal."""
    station, text = now.station, slots.get("text", ())
    name = "".join(token.word for token in text)
    if "/" in name and len(text) == 1:
        text = now.phrase(name.upper().replace("/", " "))
    off_normal = [one for one in station.levers.values() if now.game.simulation.position(one.name)]
    if named := [one for one in station.levers.values() if one.role == "route" and plain(one.name) == name]:
        return [f"push {named[0].name}"]
    parts = dict(next(_parts(now, text, {}), {"": ()}))
    if "" in parts:
        raise NoFitError
    if "place2" in parts:
        parts["from"], parts["place"] = parts["place"], parts["place2"]
    if routes := [one.ref for one in station.levers.values() if one.role == "route"]:
        routes = (
            [Ref("lever", one) for one in _route_levers(now, parts)]
            if parts.keys() & {"from", "place"}
            else routes
        )
        routes = [one for one in routes if station.levers[one.name] in off_normal]
        return [f"push {one.name}" for one in now.choose(Group((), routes), now.faces_a_train)] or [
            "remark already"
        ]
    labels = {token.word for token in text if token.is_name}
    keys = [one for one in off_normal if one.role == "key" and len(one.positions) == 2]
    if keys := [one for one in keys if plain(one.name) in labels or (not labels and len(keys) == 2)]:
        return [f"push {one.name}" for one in keys]
    signals = (
        _signals_from(now, parts["from"]) if "from" in parts else [one.ref for one in station.all("signal")]
    )
    signals = [one for one in signals if states.is_in(now.game, one, "open") and levers.levers_for(now, one)]
    if "place" in parts:
        signals = [one for one in signals if _leads(now, one, _place(now, parts["place"]))]
    if not signals:
        return ["remark already"]
    stops = [one for one in signals if station.track.signals[one.name].stops]
    last = now.choose(Group((), stops or signals), now.faces_a_train)
    before = [
        one
        for one in signals
        if one not in stops and {*origins(station)[one.name]} & {*origins(station)[last[0].name]}
    ]
    return levers.work(now, [Group((), [*dict.fromkeys((*before, *last))], many=True)], "closed")
