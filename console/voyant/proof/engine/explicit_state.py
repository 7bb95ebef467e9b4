"""Explicit-state search of a small system, with its delays exact to the millisecond.

The times for which the delays have run are kept as a zone: a bound on the difference of each pair of clocks.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import product
from operator import le

from attrs import frozen

from voyant.proof.engine.aig import FALSE
from voyant.proof.engine.scheduler import Budget
from voyant.proof.engine.transition_system import NO_STEP, Search, Timer, Trace, TraceStep, TransitionSystem

MOST_STATES = 400_000
MOST_CHOICES = 4
MOST_TIMERS = 24
UNBOUNDED = 1 << 60


@frozen
class StatesExhausted:
    """A proof by explicit-state search: every state has been visited, and none is the goal."""

    states: int


@frozen
class ClockZone:
    """A difference-bound matrix over the clocks of the running delays.

    `bounds[i * size + j]` is the most by which clock i leads clock j. Clock 0 stays at zero.
    """

    clocks: tuple[int, ...]
    bounds: tuple[int, ...]

    def limit(self, i: int, j: int, bound: int) -> ClockZone | None:
        """The zone in which clock i leads clock j by `bound` at most, or None if that is empty."""
        size, old = len(self.clocks) + 1, self.bounds
        if bound + old[j * size + i] < 0:
            return None
        if bound >= old[i * size + j]:
            return self
        rows = range(size)
        tighter = (
            min(old[a * size + b], old[a * size + i] + bound + old[j * size + b]) for a in rows for b in rows
        )
        return ClockZone(self.clocks, tuple(tighter))

    def restart(self, clocks: tuple[int, ...], continuing: Sequence[int]) -> ClockZone:
        """The zone over `clocks`, of which those that are not continuing start from zero."""
        size = len(self.clocks) + 1
        rows = [0, *(self.clocks.index(clock) + 1 if continuing[clock] else 0 for clock in clocks)]
        return ClockZone(clocks, tuple(self.bounds[a * size + b] for a in rows for b in rows))

    def wait(self, timers: Sequence[Timer]) -> ClockZone:
        """Let time pass, up to the end of the first delay."""
        size, bounds = len(self.clocks) + 1, list(self.bounds)
        limits = [
            (j, most) for j, clock in enumerate(self.clocks, 1) if (most := timers[clock].most) is not None
        ]
        for i in range(1, size):
            bounds[i * size] = min((bounds[i * size + j] + most for j, most in limits), default=UNBOUNDED)
        return ClockZone(self.clocks, tuple(bounds))

    def endings(self, timers: Sequence[Timer], index: int = 0) -> Iterator[tuple[frozenset[int], ClockZone]]:
        """Each set of delays that can end together (the empty one too), and the times at which it does."""
        if index == len(self.clocks):
            yield frozenset(), self
            return
        timer = timers[self.clocks[index]]
        if zone := self.limit(0, index + 1, -timer.least):
            yield from ((ending | {timer.ends}, rest) for ending, rest in zone.endings(timers, index + 1))
        if zone := self if timer.most is None else self.limit(index + 1, 0, timer.most - 1):
            yield from zone.endings(timers, index + 1)


@frozen
class Visit:
    """A node of the search: a state, its zone, and the step that led to it."""

    state: tuple[int, ...]
    zone: ClockZone
    step: TraceStep = NO_STEP
    previous: Visit | None = None

    def trace(self) -> Trace:
        steps, visit = [], self
        while visit.previous is not None:
            steps.append(visit.step)
            visit = visit.previous
        return tuple(reversed(steps))


def explore_states(
    system: TransitionSystem, goal: int, budget: Budget
) -> Search[StatesExhausted | Trace | None]:
    """The shortest trace to `goal` that the delays allow, or a proof that there is none.

    None if the system is too large to tell.
    """
    system = system.cone([goal])
    timers, target = system.timers, system.position[goal]
    free = sorted(set(system.inputs) - {timer.ends for timer in timers})
    if len(free) > MOST_CHOICES:
        return None
    choices = [frozenset(filter(None, picked)) for picked in product(*((FALSE, bit) for bit in free))]
    running = system.of_state([*(timer.running for timer in timers), system.instant])
    continuing = system.of_step([timer.continues for timer in timers])
    position = {move.literal: index for index, move in enumerate(system.moves)}
    seen: dict[tuple[int, ...], list[tuple[int, ...]]] = {}
    queue: deque[Visit] = deque()

    def arrive(visit: Visit, continues: Sequence[int], runs: Sequence[int]) -> None:
        zone = visit.zone.restart(tuple(clock for clock in range(len(timers)) if runs[clock]), continues)
        zone = zone if runs[-1] else zone.wait(timers)
        zones = seen.setdefault(visit.state, [])
        if not any(all(map(le, zone.bounds, other)) for other in reversed(zones)):
            zones.append(zone.bounds)
            queue.append(Visit(visit.state, zone, visit.step, visit.previous))

    start = tuple(system.start())
    if start[target]:
        return ()
    arrive(Visit(start, ClockZone((), (0,))), [0] * len(timers), running(start, 1))
    visits = 0
    while queue:
        budget.check()
        yield
        visit = queue.popleft()
        visits += 1
        if visits * max(1, len(start) // 40) > MOST_STATES or len(visit.zone.clocks) > MOST_TIMERS:
            return None
        steps = []
        for step, zone in _steps(system, visit):
            budget.check()
            steps += [(TraceStep(step.move, step.inputs | choice), zone) for choice in choices]
        lanes = (1 << len(steps)) - 1
        moves = [0] * len(system.moves)
        for lane, (step, _) in enumerate(steps):
            if step.move != FALSE:
                moves[position[step.move]] |= 1 << lane
        inputs = [
            sum(1 << lane for lane, (step, _) in enumerate(steps) if literal in step.inputs)
            for literal in system.inputs
        ]
        before = [lanes * bit for bit in visit.state]
        after, taken = system.advance(before, moves, inputs, lanes)
        continues, runs = continuing([*before, *moves, *inputs], lanes), running(after, lanes)
        for lane, (step, zone) in enumerate(steps):
            if (taken | after[target]) >> lane & 1:
                state, kept, going = (
                    [value >> lane & 1 for value in row] for row in (after, continues, runs)
                )
                successor = Visit(tuple(state), zone, step, visit)
                if state[target]:
                    return successor.trace()
                arrive(successor, kept, going)
    return StatesExhausted(visits)


def _steps(system: TransitionSystem, visit: Visit) -> Iterator[tuple[TraceStep, ClockZone]]:
    """Each step that can be taken from a state, and the times at which it can."""
    enabled = [move for move, on in zip(system.moves, system.enabled(visit.state, 1), strict=True) if on]
    can_time_out = any(move.literal == system.timeout for move in enabled)
    for ending, zone in visit.zone.endings(system.timers):
        if not ending:
            yield from ((TraceStep(move.literal), zone) for move in enabled if move.command)
        elif can_time_out:
            yield TraceStep(system.timeout, ending), zone
    yield TraceStep(), visit.zone
    for move in enabled:
        if not move.command and move.literal != system.timeout:
            yield TraceStep(move.literal), visit.zone
