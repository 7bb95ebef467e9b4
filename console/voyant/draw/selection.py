"""The selection: what is marked on screen, and what it stands for on the ground."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from voyant.loader.devices import Bolt, Lever
from voyant.names import Ref
from voyant.records import frozen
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


def on_the_ground(simulation: Simulation, refs: Iterable[Ref]) -> list[Ref]:
    """The same references, with what each lever works before it."""
    found = []
    for ref in refs:
        device = simulation.station.lookup(ref)
        if isinstance(device, Lever):
            found += _worked_by(simulation, device)
        found.append(device.ref if device else ref)
    return found


def _worked_by(simulation: Simulation, lever: Lever) -> list[Ref]:
    station = simulation.station
    if lever.operates:
        bolted = (station.find(Bolt, one.name).points for one in lever.operates if one.kind == "bolt")
        return [*lever.operates, *(Ref("points", name) for name in bolted)]
    if lever.at:
        return [lever.at]
    # It works through relays: follow the contacts that make as it leaves normal and as they pick up.
    reached = [lever.node]
    for _ in range(_RELAYS_BETWEEN + 1):
        fed = {
            index
            for source in reached
            for index in simulation.relays.fanout[source]
            if any(one.node == source and not one.mask & 1 for one in station.nodes[index].contacts())
        }
        if worked := [index for index in sorted(fed) if station.nodes[index].kind in _WORKED]:
            return [station.owner(index).ref for index in worked]
        reached = [index for index in fed if station.nodes[index].kind == "relay"]
    return []
