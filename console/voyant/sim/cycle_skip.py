"""Gets a long wait past a trembler without working out every beat."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from voyant.sim.simulation import Simulation

# An ordinary wait is over within this many instants, and pays nothing for the search.
_UNWATCHED = 256


class CycleSkipper:
    """Watches one wait for a state that comes round again with nothing to tell in between."""

    def __init__(self) -> None:
        self.instants = 0
        self.patience = _UNWATCHED
        self.since = 0
        self.beat: object = None
        self.values: list[int] = []

    def skip(self, simulation: Simulation, limit: int) -> int:
        """Pass over whole periods, and return their length. The last is left to run, for the history that it leaves."""
        self.instants += 1
        if self.instants < _UNWATCHED or simulation.observers or simulation.railway.next_due() is not None:
            self.beat = None
            return 0
        now, circuit, monitor = simulation.now, simulation.circuit, simulation.monitor
        delays = {node: (due - now, value) for node, (due, value) in circuit.timers.items()}
        beat = (delays, len(simulation.events), {**monitor.holding}, {*monitor.witnesses})
        if now > self.since and beat == self.beat and circuit.values == self.values:
            period = now - self.since
            until = min(limit, monitor.next_due() or limit)
            skipped = max((until - now) // period - 1, 0) * period
            circuit.postpone(skipped)
            self.beat = None
            return skipped
        if self.instants >= self.patience:
            self.since, self.beat, self.values, self.patience = (
                now,
                beat,
                [*circuit.values],
                self.instants * 2,
            )
        return 0
