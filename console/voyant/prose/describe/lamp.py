"""`test`: the words for what the lineman's test lamp shows."""

from __future__ import annotations

from contextlib import suppress

from voyant.explain import lamp
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.errors import InputError
from voyant.loader.faults import find_contacts
from voyant.loader.station import Station
from voyant.names import is_device_kind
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
            name=contact_name(simulation.station, node, at), contact=contacts[at], lamp=_glow(lit)
        )
        for at, lit in zip(places, lamp.through_contacts(simulation, node, places), strict=True)
    )


def on_part(simulation: Simulation, kind: str, name: str) -> str:
    """The test of a supply, the rails of a zone, a treadle, a bolt, or the blades of points."""
    assert is_device_kind(kind)
    state, faults = simulation.state(kind, name), simulation.faults_of(kind, name)
    if kind == "supply":
        return _("Across supply {name}, {lamp}.").format(name=shown(name), lamp=_glow(state == "on"))
    if kind == "zone":
        return _("Across the rails of {name}, at the end away from their feed, {lamp}.").format(
            name=shown(name), lamp=_glow(state == "free")
        )
    if kind == "bolt":
        return _("You walk out to bolt {name}. It is {state}.").format(
            name=shown(name), state=state_word(kind, state)
        )
    if kind == "treadle":
        return _("You stand on treadle {name}, and {lamp}.").format(name=shown(name), lamp=_glow(not faults))
    return _("You walk out to points {name}. The blades: {state}. What drives them: {drive}.").format(
        name=shown(name),
        state=state_word(kind, state),
        drive=state_word("motor", simulation.state("motor", name)),
    )
