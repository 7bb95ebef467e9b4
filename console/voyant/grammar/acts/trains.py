"""The acts that send trains and give orders to drivers."""

from __future__ import annotations

from itertools import count

from voyant.explain.train_status import train_status
from voyant.grammar.patterns import Slots
from voyant.grammar.situation import Group, NoFitError, Preference, Situation
from voyant.grammar.tokens import written
from voyant.grammar.traits import fixed_traits
from voyant.names import Ref
from voyant.railway.trains import Train


def _train(now: Situation, thing: Ref) -> Train:
    return now.game.simulation.train(thing.name)


def _is_checked(now: Situation, thing: Ref) -> bool:
    return bool(train_status(now.game.simulation, _train(now, thing)).closed_signal)


def likely(now: Situation, order: str) -> list[Preference]:
    """Which train an order is likely to be for."""

    def stands(one: Ref) -> bool:
        return not _train(now, one).moving

    def checked(one: Ref) -> bool:
        return _is_checked(now, one)

    def coming(one: Ref) -> bool:
        return bool(_train(now, one).origin) and not any(
            now.station.track.signals[name].stops for name in _train(now, one).passed
        )

    by_order: dict[str, list[Preference]] = {
        "stop": [lambda one: not stands(one), lambda one: not checked(one)],
        "talk": [now.is_spoken_of, stands, lambda one: one.name == next(iter(now.game.simulation.trains))],
        "start": [lambda one: _train(now, one).held, stands],
        "authorise": [checked, stands],
        "admit": [coming, checked],
        "dispatch": [stands, lambda one: not coming(one)],
        "route": [checked, now.is_spoken_of, lambda one: not _train(now, one).held],
        "shunt": [stands],
        "reverse": [stands],
    }
    return [*by_order.get(order, ()), now.is_spoken_of]


def trains(now: Situation, slots: Slots, order: str = "") -> list[Ref]:
    """The trains of a sentence. If it speaks of none, it is about the likeliest."""
    if "train" in slots:
        return now.things(slots["train"], ("train",), *likely(now, order))
    if not now.game.simulation.trains:
        raise NoFitError("no-train")
    every = [Ref("train", name) for name in now.game.simulation.trains]
    return now.choose(Group((), every), *likely(now, order))


def order(now: Situation, slots: Slots, verb: str) -> list[str]:
    """Give an order. A signal in the sentence picks the train that stands at it."""
    if "signal" in slots:
        signals = [one.name for it in now.groups(slots["signal"], ("signal",)) for one in it.things]
        every = [Ref("train", name) for name in now.game.simulation.trains]
        group = now.groups(slots["train"], ("train",))[0] if "train" in slots else Group((), every)
        ahead = {
            one: train_status(now.game.simulation, _train(now, one)).signal_ahead for one in group.things
        }
        there = [one for one, signal in ahead.items() if signal and signal.name in signals]
        if not there:
            raise NoFitError("nothing-fits", written(slots["signal"]))
        return [f"{verb} {one.name}" for one in now.choose(group._replace(things=there), *likely(now, verb))]
    return [f"{verb} {one.name}" for one in trains(now, slots, verb)]


def creep(now: Situation, slots: Slots) -> list[str]:
    """Have a train go on slowly. This lets a driver past a signal only if he is stopping for one."""
    lines = []
    for one in trains(now, slots, "authorise"):
        train = _train(now, one)
        at_signal = train.stopping_for is not None and train.stopping_for.kind == "signal"
        lines.append(
            f"authorise {one.name}" if at_signal else f"start {one.name}" if train.held else "remark speed"
        )
    return lines


def shunt(now: Situation, slots: Slots) -> list[str]:
    zone = now.one(slots["place"], ("zone",), now.is_called_at)
    return [f"shunt {one.name} to {zone.name}" for one in trains(now, slots, "shunt")]


def couple(now: Situation, slots: Slots) -> list[str]:
    both = [one for slot in slots.values() for it in now.groups(slot, ("train",)) for one in it.things]
    both = [*dict.fromkeys(both)] if slots else [Ref("train", name) for name in now.game.simulation.trains]
    if len(both) != 2:
        raise NoFitError
    return [f"couple {both[0].name} {both[1].name}"]


def call(now: Situation, slots: Slots) -> list[str]:
    """Have a train sent, of a service or from an end if the sentence gives one."""
    terms = [term for term in now.describe(slots["train"]).terms if "train" not in term.meanings]
    if not now.describe(slots["train"]).terms and "other" not in now.describe(slots["train"]).small:
        raise NoFitError
    if now.describe(slots["train"]).dangling:
        raise NoFitError
    terms = [term for term in terms if term.meanings.isdisjoint(("one", "ahead"))]
    services = [
        one
        for one in now.station.services
        if all(
            not term.meanings.isdisjoint(fixed_traits(now.station, one))
            or ("passenger" in term.meanings and "goods" not in fixed_traits(now.station, one))
            for term in terms
        )
    ]
    if terms and not services:
        raise NoFitError("nothing-fits" if all(term.kinds for term in terms) else "", written(slots["train"]))
    if "from" not in slots:
        return [f"call {services[0].name}" if terms else "call"]
    end = now.one(slots["from"], ("end",), lambda one: now.station.is_entry(one.name))
    stem = services[0].name if terms else "special"
    taken = {*now.game.simulation.trains, *now.game.simulation.departed}
    name = next(f"{stem}-{number}" for number in count(101) if f"{stem}-{number}" not in taken)
    line = f"train {name} from {end.name}"
    if terms:
        line += f" length {services[0].length:g}m speed {services[0].speed:g}km/h"
    if "place" in slots:
        place = now.one(slots["place"], ("zone", "end"))
        line += f" to {place.name}" if place.kind == "end" else f" calling at {place.name}"
    return [line]
