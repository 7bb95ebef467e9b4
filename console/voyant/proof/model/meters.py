"""The encoding of a meter's contacts. A meter reads the sum of its loads."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from voyant.loader.devices import FixedSignal, Load
from voyant.loader.station import Station
from voyant.proof.engine.aig import TRUE, Aig
from voyant.proof.engine.builder import OneHot
from voyant.proof.model.assumptions import FaultModel
from voyant.railway.track import along
from voyant.relays.netlist import Node


def meter_contact(
    aig: Aig, station: Station, faults: FaultModel, node: Node, values: Sequence[OneHot], *, after: bool
) -> int:
    """Whether the meter is on the side of its mark that `node` asks about."""
    meter, side, written = node.name.split(" ")
    mark = float(written)
    sums = {0.0: TRUE}
    for load in (load for load in station.loads if load.meter == meter):
        fed = values[load.node][1]
        draws = [
            (0.0, fed ^ 1),
            *((draw, aig.and_(fed, when)) for draw, when in _draws(station, faults, load, after)),
        ]
        ways = defaultdict(list)
        for total, so_far in sums.items():
            for draw, when in draws:
                # Nothing draws less than nothing, so all the sums beyond the mark are as one.
                ways[mark + 1 if round(total + draw, 9) > mark else round(total + draw, 9)].append(
                    aig.and_(so_far, when)
                )
        sums = {total: aig.any_of(literals) for total, literals in ways.items()}
    return aig.any_of(
        when for total, when in sums.items() if (total > mark if side == "above" else total < mark)
    )


def _draws(station: Station, faults: FaultModel, load: Load, after: bool) -> list[tuple[float, int]]:
    """Each current that a load may draw while it is fed, and the condition for it."""
    if (device := load.effort_of) is None:
        return [(along(load.draw, 0), TRUE)]
    if device.kind == "points":
        usual = station.track.switch_of[device].machine.effort
    else:
        usual = station.find(FixedSignal, device.name).effort
    stiff = faults.on(device, "stiff")
    draws = [(along(load.draw, fault.amount), faults.any_of([fault], after=after)) for fault in stiff]
    return [(along(load.draw, usual), faults.any_of(stiff, after=after) ^ 1), *draws]
