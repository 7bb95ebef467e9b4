"""The lineman's test lamp. It tells where there is current, and never why, so it keeps no secret."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager

from attrs import evolve

from voyant.loader.devices import Lock
from voyant.names import DeviceKind
from voyant.relays.conditions import conducts
from voyant.relays.netlist import Node, wiring
from voyant.sim.simulation import Simulation

# The defects that lie before the lamp, where it is put on the last contact and where it is put on the coil.
_OF_CONTACTS = ("open", "welded")
_OF_CONTACTS_AND_WIRE = (*_OF_CONTACTS, "broken", "false-feed")


def at_coil(simulation: Simulation, node: Node) -> tuple[bool, str]:
    """Whether the lamp lights at a coil's terminals, and the state in which the coil is seen to be."""
    with _lever_worked(simulation, node):
        return _live(simulation, node, _OF_CONTACTS_AND_WIRE), simulation.circuit.state(node.index)


def along_wire(simulation: Simulation, node: Node) -> tuple[bool, bool]:
    """Whether the lamp lights where the wire to a coil leaves the last contact, and at the coil."""
    with _lever_worked(simulation, node):
        return _live(simulation, node, _OF_CONTACTS), _live(simulation, node, _OF_CONTACTS_AND_WIRE)


def through_contacts(simulation: Simulation, node: Node, places: Sequence[int]) -> list[bool]:
    """Whether the lamp lights through each of these contacts of a coil's feed."""
    circuit, contacts = simulation.circuit, list(node.contacts())
    faulty = {at: one.mode for one in circuit.defects.get(node.index, ()) for at in one.places}
    with _lever_worked(simulation, node):
        return [faulty[at] == "welded" if at in faulty else circuit.closed(contacts[at]) for at in places]


def at_part(simulation: Simulation, kind: DeviceKind, name: str) -> bool | None:
    """Whether the lamp lights across a supply, the rails of a zone or a treadle. Other parts are only looked at."""
    if kind == "treadle":
        return not simulation.faults_of(kind, name)
    return simulation.state(kind, name) in ("on", "free") if kind in ("supply", "zone") else None


def _lever_worked(simulation: Simulation, node: Node) -> AbstractContextManager[object]:
    """A lock is fed only while its lever is worked, so a mate holds the catch and the foot switch."""
    station, gesture = simulation.station, {}
    if node.kind == "lock":
        gesture = simulation.gesture(station.levers[station.owner_as(Lock, node.index).lever])
    return simulation.circuit.supposing(gesture)


def _live(simulation: Simulation, node: Node, modes: tuple[str, ...]) -> bool:
    """Whether current gets through a feed, counting only the defects of these modes."""
    circuit = simulation.circuit
    defects = [one for one in circuit.defects.get(node.index, ()) if one.mode in modes]
    branches = wiring(evolve(node, opposed=False), defects)
    wired = [one for one in branches if not one.mechanical] or branches
    return any(conducts(branch.feed, circuit.closed) for branch in wired)
