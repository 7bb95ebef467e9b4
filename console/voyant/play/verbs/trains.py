"""The verbs that send trains and give orders to their drivers."""

from __future__ import annotations

from collections.abc import Callable

from attrs import evolve

from voyant.game.command import Verb, Words
from voyant.game.game import Command, Game
from voyant.i18n import N_
from voyant.loader.errors import bad
from voyant.loader.quantities import UNITS, milliseconds, within, written_time
from voyant.loader.schema import FASTEST_TRAIN, LONGEST_TRAIN
from voyant.railway import orders
from voyant.railway.orders import Consist
from voyant.railway.trains import WIDEST_GAP

_PLACES = {"from": "de depuis", "on": "sur"}
_DETAILS = {
    "length": "longueur",
    "speed": "vitesse",
    "axles": "essieux",
    "to": "pour vers a",
    "calling": "arret desservant",
}
_USUAL_DWELL = 60_000
_ORDERS: dict[str, Callable[..., None]] = {
    "start": orders.start,
    "stop": orders.stop,
    "reverse": orders.reverse,
    "authorise": orders.authorise,
    "remove": orders.remove,
}


def _train(words: Words) -> Command:
    consist, zone = Consist(words.new_train()), ""
    if words.keyword(_PLACES) == "on":
        zone = words.device("zone").name
        words.keyword({"toward": "towards vers facing"})
    end = words.device("end").name
    line = [f"train {consist.name}", f"on {zone} toward {end}" if zone else f"from {end}"]
    while words.left:
        consist, detail = _detail(words, consist)
        line.append(detail)

    def act(game: Game) -> None:
        if zone:
            game.simulation.order(orders.place, consist, zone, end)
        else:
            game.simulation.order(orders.enter, consist, end)

    return Command(" ".join(line), act, True)


def _detail(words: Words, consist: Consist) -> tuple[Consist, str]:
    match words.keyword(_DETAILS):
        case "length":
            length = within(words.amount(UNITS["length"]), "length", 1, LONGEST_TRAIN)
            return evolve(consist, length=round(length, 2)), f"length {round(length, 2):g}m"
        case "axles":
            gap = within(words.amount(UNITS["length"]), "length", 1, WIDEST_GAP)
            return evolve(consist, axle_gap=round(gap, 2)), f"axles {round(gap, 2):g}m"
        case "speed":
            speed = round(within(words.amount(UNITS["speed"]), "speed", 1, FASTEST_TRAIN), 2)
            return evolve(consist, speed=speed / 3.6), f"speed {speed:g}km/h"
        case "to":
            end = words.device("end").name
            return evolve(consist, destination=end), f"to {end}"
    words.takes("at", "a", "sur")
    zones = [words.device("zone").name]
    while words.takes("or", "ou"):
        zones.append(words.device("zone").name)
    dwell = milliseconds(words.amount(UNITS["time"])) if words.takes("for", "pendant") else _USUAL_DWELL
    return evolve(
        consist, calling=tuple(zones), dwell=dwell
    ), f"calling at {' or '.join(zones)} for {written_time(dwell)}"


def _ordered(name: str, line: str, order: Callable[..., None], *details: object) -> Command:
    return Command(
        line, lambda game: game.simulation.order(order, game.simulation.train(name), *details), True
    )


def _order(words: Words) -> Command:
    name = words.train()
    return _ordered(name, f"{words.verb.name} {name}", _ORDERS[words.verb.name])


def _shunt(words: Words) -> Command:
    name = words.train()
    words.keyword({"to": "vers sur a en into onto"})
    zone = words.device("zone").name
    return _ordered(name, f"shunt {name} to {zone}", orders.shunt, zone)


def _split(words: Words) -> Command:
    name = words.train()
    words.keyword({"at": "a"})
    length = words.game.simulation.train(name).length
    at = round(within(words.amount(UNITS["length"]), "length", 1, length - 1), 2)
    words.keyword({"as": "en comme"})
    rest = words.new_train()
    return _ordered(name, f"split {name} at {at:g}m as {rest}", orders.split, at, rest)


def _couple(words: Words) -> Command:
    name = words.train()
    if len(words.left) > 1:
        words.takes("to", "and", "with", "a", "et", "avec")
    other = words.train()
    if other == name:
        raise bad("same-train", word=name)
    return Command(
        f"couple {name} {other}",
        lambda game: game.simulation.order(
            orders.couple, game.simulation.train(name), game.simulation.train(other)
        ),
        True,
    )


VERBS = (
    Verb(
        "train",
        "",
        _train,
        "NAME from END | on ZONE toward END [length 200m] [speed 60km/h] [axles 15m] [to END] [calling at ZONE for 2m]",
        N_("send a train, or stand one on the track"),
    ),
    Verb("start", "demarrer partir expedier", _order, "TRAIN", N_("tell a driver to go")),
    Verb("stop", "arreter arrete arretez halt", _order, "TRAIN", N_("tell a driver to stop")),
    Verb("reverse", "rebrousser inverser", _order, "TRAIN", N_("stop a train and change ends")),
    Verb(
        "authorise",
        "authorize autoriser",
        _order,
        "TRAIN",
        N_("let a driver pass one closed signal, on sight"),
    ),
    Verb(
        "shunt",
        "deplacer refouler garer",
        _shunt,
        "TRAIN to ZONE",
        N_("move a train slowly to a zone, either way"),
    ),
    Verb("split", "couper scinder uncouple", _split, "TRAIN at 100m as NAME", N_("part a train in two")),
    Verb("couple", "atteler accrocher", _couple, "TRAIN TRAIN", N_("join two trains that stand together")),
    Verb("remove", "retirer enlever", _order, "TRAIN", N_("take a train off the railway")),
)
