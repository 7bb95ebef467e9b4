"""The lineman's test lamp. It tells where there is current, and never why."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from attrs import evolve

from voyant.i18n import _
from voyant.loader.devices import Lock
from voyant.loader.errors import InputError
from voyant.loader.faults import find_contacts
from voyant.loader.station import Station
from voyant.prose.phrases import without_kinds
from voyant.prose.state_words import state_word
from voyant.relays.conditions import conducts
from voyant.relays.netlist import Node, wiring
from voyant.sim.simulation import Simulation


@contextmanager
def _worked(simulation: Simulation, node: Node) -> Iterator[None]:
    """A lock is fed only while its lever is worked, so a mate holds the catch and the foot switch."""
    station, gesture = simulation.station, {}
    if node.kind == "lock":
        gesture = simulation.gesture(station.levers[station.owner_as(Lock, node.index).lever])
    with simulation.circuit.supposing(gesture):
        yield


def _live(simulation: Simulation, node: Node, modes: tuple[str, ...]) -> bool:
    """Whether current gets through a feed, counting only the defects that lie before the lamp."""
    circuit = simulation.circuit
    defects = [one for one in circuit.defects.get(node.index, ()) if one.mode in modes]
    branches = wiring(evolve(node, opposed=False), defects)
    wired = [one for one in branches if not one.mechanical] or branches
    return any(conducts(branch.feed, circuit.closed) for branch in wired)


def contact_name(station: Station, node: Node, place: int) -> str:
    """A contact's name as a lineman would type it: without the kinds, unless they are needed."""
    full = node.contact_names()[place]
    bare = without_kinds(full)
    with suppress(InputError):
        found, _name, places = find_contacts(station, bare)
        if (found.index, places) == (node.index, find_contacts(station, full)[2]):
            return bare
    return full


def _lamp(lit: bool) -> str:
    return _("the lamp lights") if lit else _("the lamp stays dark")


def on_coil(simulation: Simulation, node: Node) -> str:
    with _worked(simulation, node):
        lit = _live(simulation, node, ("open", "welded", "broken", "false-feed"))
        state = state_word(node.kind, simulation.circuit.state(node.index))
    return _("At the terminals of {name}, {lamp}. You can see its state: {state}.").format(
        name=node.name, lamp=_lamp(lit), state=state
    )


def on_wire(simulation: Simulation, node: Node) -> str:
    with _worked(simulation, node):
        start = _live(simulation, node, ("open", "welded"))
        end = _live(simulation, node, ("open", "welded", "broken", "false-feed"))
    return _("Where the wire to {name} leaves the last contact, {start}. At the coil, {end}.").format(
        name=node.name, start=_lamp(start), end=_lamp(end)
    )


def on_contacts(simulation: Simulation, node: Node, places: tuple[int, ...]) -> str:
    fixed = {at: one.mode for one in simulation.circuit.defects.get(node.index, ()) for at in one.places}
    contacts, lines = list(node.contacts()), []
    with _worked(simulation, node):
        for at in places:
            lit = fixed[at] == "welded" if at in fixed else simulation.circuit.closed(contacts[at])
            lines.append(
                _("Through contact {name} ({contact}), {lamp}.").format(
                    name=contact_name(simulation.station, node, at), contact=contacts[at], lamp=_lamp(lit)
                )
            )
    return " ".join(lines)


def on_part(simulation: Simulation, kind: str, name: str) -> str:
    """A supply, the rails of a zone, a treadle, or the blades of points."""
    state, faults = simulation.state(kind, name), simulation.faults_of(kind, name)
    if kind == "supply":
        return _("Across supply {name}, {lamp}.").format(name=name, lamp=_lamp(state == "on"))
    if kind == "zone":
        return _("Across the rails of {name}, at the end away from their feed, {lamp}.").format(
            name=name, lamp=_lamp(state == "free")
        )
    if kind == "treadle":
        return _("You stand on treadle {name}, and {lamp}.").format(name=name, lamp=_lamp(not faults))
    return _("You walk out to points {name}. The blades: {state}. What drives them: {drive}.").format(
        name=name, state=state_word(kind, state), drive=state_word("motor", simulation.state("motor", name))
    )
