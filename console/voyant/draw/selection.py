"""What a selection stands for on the ground."""

from __future__ import annotations

from collections.abc import Iterable

from voyant.loader.station import Device, Station
from voyant.relays.conditions import fold
from voyant.sim.simulation import Simulation

_WORKED = ("signal", "motor", "winch")
_RELAYS_BETWEEN = 3


def device_of(station: Station, key: str) -> Device | None:
    kind, _, name = key.partition(" ")
    return station.devices.get(kind, {}).get(fold(name))


def on_the_ground(simulation: Simulation, keys: Iterable[str]) -> list[str]:
    """The same keys, and for each lever what it works."""
    found = []
    for key in keys:
        device = device_of(simulation.station, key)
        if device is not None and device.kind == "lever":
            found += _worked_by(simulation, device)
        found.append(str(device or key))
    return found


def _worked_by(simulation: Simulation, device: Device) -> list[str]:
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
            return [str(station.owner(index)) for index in worked]
        reached = [index for index in fed if station.nodes[index].kind == "relay"]
    return []
