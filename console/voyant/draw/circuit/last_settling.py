"""The last settling, kept so that it can be looked at one wave at a time."""

from __future__ import annotations

from attrs import frozen

from voyant.relays.circuit import Wave
from voyant.sim.simulation import Simulation


@frozen
class LastSettling:
    """Every node's value before the last settling, and the waves of that settling."""

    at: int
    before: tuple[int, ...]
    waves: tuple[Wave, ...]

    def values(self, count: int) -> list[int]:
        """Every node's value after the first `count` waves."""
        values = list(self.before)
        for wave in self.waves[:count]:
            for node, value in wave:
                values[node] = value
        return values


def last_waves(simulation: Simulation) -> LastSettling | None:
    settlings = simulation.settlings
    if not settlings:
        return None
    values = list(simulation.values)
    # What has moved since, and moved no coil, was not yet so.
    for node, later in simulation.relays.last_moved.items():
        if later.at >= settlings[-1].at and later not in settlings:
            values[node] = later.before[node]
    for settling in reversed(settlings):
        for node, value in settling.before.items():
            values[node] = value
    return LastSettling(
        settlings[0].at, tuple(values), tuple(wave for one in settlings for wave in one.waves)
    )
