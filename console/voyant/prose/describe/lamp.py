"""`test`: the words for what the lineman's test lamp shows."""

from __future__ import annotations

from contextlib import suppress

from voyant.explain import lamp
from voyant.game.game import Game
from voyant.game.lamp_marks import LampMark, LampMarks
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.errors import InputError
from voyant.loader.faults import find_contacts
from voyant.loader.quantities import written_clock
from voyant.loader.station import Station
from voyant.names import is_device_kind
from voyant.prose.condition_clauses import contact_words
from voyant.prose.phrases import without_kinds
from voyant.prose.state_words import state_word
from voyant.relays.netlist import Node
from voyant.sim.simulation import Simulation


def contact_name(station: Station, node: Node, place: int) -> str:
    """A contact's name as a lineman would type it: without the kinds, unless they are needed."""
    full = node.contact_names()[place]
    bare = without_kinds(full)
    with suppress(InputError):
        found, _name, places = find_contacts(station, bare)
        if (found.index, places) == (node.index, find_contacts(station, full)[2]):
            return bare
    return full


def _glow(lit: bool) -> str:
    return _("the lamp lights") if lit else _("the lamp stays dark")


def mark_words(game: Game, mark: LampMark) -> str:
    words = _("the lamp lit at {time}") if mark.lit else _("the lamp stayed dark at {time}")
    return words.format(time=written_clock(game.time_of_day(mark.at)))


def marks_words(game: Game, node: Node) -> list[str]:
    """A sentence for each result that is marked in a circuit."""
    count, found = len(node.contact_names()), []
    for mark in game.state(LampMarks).on(node).values():
        if mark.point != "contact":
            words = (
                _("At {name}, {result}.") if mark.point == "coil" else _("On the wire to {name}, {result}.")
            )
            found.append(words.format(name=node.name, result=mark_words(game, mark)))
        elif mark.place < count:
            name = contact_name(game.station, node, mark.place)
            found.append(
                _("Through contact {name}, {result}.").format(name=name, result=mark_words(game, mark))
            )
    return found


def on_coil(simulation: Simulation, node: Node) -> str:
    lit, state = lamp.at_coil(simulation, node)
    return _("At the terminals of {name}, {lamp}. You can see its state: {state}.").format(
        name=shown(node.name), lamp=_glow(lit), state=state_word(node.kind, state)
    )


def on_wire(simulation: Simulation, node: Node) -> str:
    start, end = lamp.along_wire(simulation, node)
    return _("Where the wire to {name} leaves the last contact, {start}. At the coil, {end}.").format(
        name=shown(node.name), start=_glow(start), end=_glow(end)
    )


def on_contacts(simulation: Simulation, node: Node, places: tuple[int, ...]) -> str:
    contacts = list(node.contacts())
    return " ".join(
        _("Through contact {name} ({contact}), {lamp}.").format(
            name=contact_name(simulation.station, node, at),
            contact=contact_words(contacts[at]),
            lamp=_glow(lit),
        )
        for at, lit in zip(places, lamp.through_contacts(simulation, node, places), strict=True)
    )


def on_part(simulation: Simulation, kind: str, name: str) -> str:
    """The test of a supply, the rails of a zone, a treadle, a bolt, or the blades of points."""
    assert is_device_kind(kind)
    state, glow = simulation.state(kind, name), _glow(bool(lamp.at_part(simulation, kind, name)))
    if kind == "supply":
        return _("Across supply {name}, {lamp}.").format(name=shown(name), lamp=glow)
    if kind == "zone":
        return _("Across the rails of {name}, at the end away from their feed, {lamp}.").format(
            name=shown(name), lamp=glow
        )
    if kind == "bolt":
        return _("You walk out to bolt {name}. It is {state}.").format(
            name=shown(name), state=state_word(kind, state)
        )
    if kind == "treadle":
        return _("You stand on treadle {name}, and {lamp}.").format(name=shown(name), lamp=glow)
    return _("You walk out to points {name}. The blades: {state}. What drives them: {drive}.").format(
        name=shown(name),
        state=state_word(kind, state),
        drive=state_word("motor", simulation.state("motor", name)),
    )
