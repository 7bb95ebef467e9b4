"""Skips the repeats of an oscillating circuit, such as a trembler, during a long wait."""

from __future__ import annotations

from voyant.sim.state import SimulationState

# An ordinary wait is over within this many instants, and pays nothing for the search.
_UNWATCHED = 256


class CycleSkipper:
    """Watches one wait for a state that recurs with no event in between."""

    def __init__(self) -> None:
        self.instants = 0
        self.next_mark = _UNWATCHED
        self.since = 0
        self.pattern: object = None
        self.values: list[int] = []

    def skip(self, simulation: SimulationState, limit: int) -> int:
        """Pass over whole periods, and return their length. The last is left to run, for the history that it leaves."""
        self.instants += 1
        if self.instants < _UNWATCHED or simulation.observers or simulation.railway.next_due() is not None:
            self.pattern = None
            return 0
        now, circuit, monitor = simulation.now, simulation.circuit, simulation.monitor
        delays = {node: (due - now, value) for node, (due, value) in circuit.timers.items()}
        pattern = (delays, len(simulation.events), {**monitor.holding_since}, {*monitor.witnesses})
        if now > self.since and pattern == self.pattern and circuit.values == self.values:
            period = now - self.since
            until = min(limit, monitor.next_due() or limit)
            skipped = max((until - now) // period - 1, 0) * period
            circuit.postpone(skipped)
            self.pattern = None
            return skipped
        if self.instants >= self.next_mark:
            self.since, self.pattern, self.values, self.next_mark = (
                now,
                pattern,
                [*circuit.values],
                self.instants * 2,
            )
        return 0
