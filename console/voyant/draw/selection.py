"""The selection: what is marked on screen, and what it stands for on the ground."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from attrs import frozen

from voyant.loader.station import Device, Station
from voyant.names import Ref
from voyant.relays.conditions import fold
from voyant.sim.simulation import Simulation

_WORKED = ("signal", "motor", "winch")
_RELAYS_BETWEEN = 3


@frozen
class Marks:
    """What stands out on screen: the selection, the levers that hold it, and what a lesson points at."""

    selected: Ref | None = None
    holders: Collection[Ref] = ()
    pointed: Collection[Ref] = ()
    blink: bool = False  # it alternates, for what a lesson points at


def device_of(station: Station, ref: Ref) -> Device | None:
    return station.devices.get(ref.kind, {}).get(fold(ref.name))


def on_the_ground(simulation: Simulation, refs: Iterable[Ref]) -> list[Ref]:
    """The same references, with what each lever works before it."""
    found = []
    for ref in refs:
        device = device_of(simulation.station, ref)
        if device is not None and device.kind == "lever":
            found += _worked_by(simulation, device)
        found.append(device.ref if device else ref)
    return found


def _worked_by(simulation: Simulation, device: Device) -> list[Ref]:
    station = simulation.station
    lever = station.levers[device.name]
    if lever.works or device.get("at"):
        return [*lever.works] or [device.get("at")]
    # It works through relays: follow the contacts that make as it leaves normal and as they pick up.
    reached = [lever.node]
    for _ in range(_RELAYS_BETWEEN + 1):
        fed = {
            index
            for source in reached
            for index in simulation.circuit.fanout[source]
            if any(one.node == source and not one.mask & 1 for one in station.nodes[index].contacts())
        }
        if worked := [index for index in sorted(fed) if station.nodes[index].kind in _WORKED]:
            return [station.owner(index).ref for index in worked]
        reached = [index for index in fed if station.nodes[index].kind == "relay"]
    return []
