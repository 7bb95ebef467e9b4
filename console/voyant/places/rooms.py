"""What is seen and heard in the locking room and the relay room."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from voyant.explain.view import BoxView
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _, ngettext
from voyant.loader.devices import Lever, Lock, Supply
from voyant.places.site import Place, site_of
from voyant.prose.phrases import capital, clause, in_turn, named, said, sentence, stated, the
from voyant.prose.state_words import state_word
from voyant.relays.conditions import fold
from voyant.sim.events import Event, LeverMoved, LeverReturned

LATELY = 10_000  # how long ago a sound may have been, and still be spoken of
_MOST_TAPPETS, _MOST_NAMES = 4, 12
_CELL = re.compile(r"\b(cells?|piles?|batter(y|ies?)|accumulat\w+)\b")


def locking_room(game: Game, view: BoxView, place: Place) -> Iterator[str]:
    station, simulation = game.station, game.simulation
    levers = site_of(station).levers(place)
    names = {lever.name for lever in levers}
    locked = {name for one in station.lockings for name in (one.lever, *one.others)} & names
    if not locked:
        yield _(
            "The tails of the levers come down through the ceiling, among cables. There is not one "
            "tappet: no lever here locks another by steel."
        )
    else:
        yield _(
            "It is low and dim, and smells of grease. Each lever overhead drives a notched steel tappet, "
            "and the locking bars lie across them."
        )
        drawn = [
            one
            for one in levers
            if one.name in locked and one.shown(simulation.position(one.name)) != "normal"
        ]
        yield from (_tappet(game, lever) for lever in drawn[:_MOST_TAPPETS])
        if others := [lever.name for lever in drawn[_MOST_TAPPETS:]]:
            yield _("Also drawn: {names}.").format(names=named(others, _MOST_NAMES))
        if not drawn:
            yield _("Every tappet is home, and their notches stand in a row.")
    states: dict[str, list[str]] = defaultdict(list)
    for lock in station.all(Lock):
        if not lock.mechanical and lock.lever in names and (state := view.state(lock.node)):
            states[state_word("lock", state)].append(lock.name)
    if states:
        yield _("Electric locks hang under the frame: {states}.").format(states=_grouped(states))


def _grouped(states: dict[str, list[str]]) -> str:
    return in_turn(f"{named(names, _MOST_NAMES)} ({state})" for state, names in states.items())


def _held_by(game: Game, lever: Lever) -> list[str]:
    """The levers that this one's tappet holds, as the frame stands."""

    def stands(name: str, position: str) -> bool:
        return game.station.levers[name].positions[game.simulation.position(name)] == position

    held = []
    for one in game.station.lockings:
        if one.lever == lever.name and all(stands(*condition) for condition in one.when):
            held += (
                [name for name, position in one.releases if stands(name, position)]
                if one.position
                else [one.other]
            )
    return [*dict.fromkeys(held)]


def _tappet(game: Game, lever: Lever) -> str:
    if not (held := _held_by(game, lever)):
        return _("The tappet of {name} is drawn.").format(name=shown(lever.name))
    return ngettext(
        "The tappet of {name} is drawn, and has wedged a bar into the notch of {others}.",
        "The tappet of {name} is drawn, and has wedged bars into the notches of {others}.",
        len(held),
    ).format(name=shown(lever.name), others=named(held, 6))


def tappets_sliding(game: Game, place: Place, events: Sequence[Event]) -> Iterator[str]:
    """The movements overhead, among some events."""
    levers = {lever.name for lever in site_of(game.station).levers(place)}
    locked = {name for one in game.station.lockings for name in (one.lever, *one.others)}
    moves = {
        one.lever: one
        for one in events
        if isinstance(one, LeverMoved | LeverReturned) and one.lever in levers
    }
    for move in list(moves.values())[-_MOST_TAPPETS:]:
        if move.lever not in locked:
            words = _("The tail of {name} swings over your head.")
        elif move.position == "normal":
            words = _("The tappet of {name} slides home, and the bars slacken with a clink.")
        else:
            words = _("The tappet of {name} slides out, and the bars shoot across with a clack.")
        yield words.format(name=shown(move.lever))


def relay_room(game: Game, view: BoxView) -> Iterator[str]:
    relays = list(game.station.all("relay"))
    if not relays:
        yield _("The shelves are bare, but for a can of oil: nothing here is done by relays.")
    else:
        yield ngettext(
            "{count} relay stands on a shelf, under glass, where you can see its armature.",
            "{count} relays stand on the shelves, each under glass, where you can see its armature.",
            len(relays),
        ).format(count=len(relays))
        states: dict[str, list[str]] = defaultdict(list)
        for relay in relays:
            states[state_word("relay", view.state(relay.node) or "")].append(relay.name)
        for state, names in states.items():
            yield _("{name}: {state}.").format(name=capital(state), state=named(names, _MOST_NAMES))
        if any(len(names) > _MOST_NAMES + 1 for names in states.values()):
            yield _('"examine" and a name shows any one of them.')
    if supplies := [one.name for one in game.station.all(Supply) if not one.derived]:
        yield _("Along the wall are the sources of current: {names}.").format(names=named(supplies, 6))
    yield from dead_supplies(game, view)


def dead_supplies(game: Game, view: BoxView) -> Iterator[str]:
    for fault in view.faults_in_sight:
        if fault.kind == "supply":
            supply = game.station.find(Supply, fault.name)
            if _CELL.search(fold(f"{supply.name} {said(supply.plate)} {said(supply.about)}")):
                words = _(
                    "The jar of {supply} is dry and crusted white, and its zinc is eaten through: a dead cell."
                )
            else:
                words = _("On the board, the needle of {supply} lies at zero.")
            yield sentence(words, supply=the("supply", fault.name))


def relays_clicking(game: Game, view: BoxView, since: int) -> Iterator[str]:
    """The relays that have moved since a time, by what they last did."""
    moved: dict[bool, list[str]] = defaultdict(list)
    for node in view.moved_since(since):
        if (relay := game.station.nodes[node]).kind == "relay":
            moved[view.state(node) != relay.states[0]].append(relay.name)
    clauses = []
    if up := moved[True]:
        words = ngettext("{names} picks up with a click", "{names} pick up in a patter of clicks", len(up))
        clauses.append(clause(words, names=named(up, 6)))
    if down := moved[False]:
        words = ngettext("{names} drops with a soft knock", "{names} drop, one upon another", len(down))
        clauses.append(clause(words, names=named(down, 6)))
    if clauses:
        yield stated(_("on the shelves, {moves}").format(moves=in_turn(clauses)))


def relays_humming(game: Game, view: BoxView) -> str:
    nodes = game.station.nodes
    if any(view.state(one.node) != nodes[one.node].states[0] for one in game.station.all("relay")):
        return _("The coils that are fed hum faintly, and no armature stirs.")
    return _("Not a coil hums.")
