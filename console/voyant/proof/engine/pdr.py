"""Property-directed reachability (Bradley's IC3): slower than mining, but it needs no samples."""

from __future__ import annotations

import heapq
from collections.abc import Iterable
from itertools import count

from attrs import frozen

from voyant.proof.engine.sat import StepSolver
from voyant.proof.engine.scheduler import Budget
from voyant.proof.engine.transition_system import (
    NO_STEP,
    Cube,
    Invariant,
    Search,
    Trace,
    TraceStep,
    TransitionSystem,
)


@frozen
class Obligation:
    """A proof obligation: a cube to be blocked.

    From any state of `cube`, `step` leads into the `next` obligation, and so on to the goal.
    """

    cube: Cube
    step: TraceStep = NO_STEP
    next: Obligation | None = None

    def trace(self) -> Trace:
        steps, obligation = [], self
        while obligation.next is not None:
            steps.append(obligation.step)
            obligation = obligation.next
        return tuple(steps)


class Pdr:
    """The frames of one PDR search.

    Frame n holds cubes that do not arise within n steps. Frame 0 is the starting state.
    """

    def __init__(self, system: TransitionSystem, known: Iterable[Cube], budget: Budget) -> None:
        self._system = system
        self._known = tuple(known)
        self._solver = solver = StepSolver(system, budget)
        self._lifter = StepSolver(system, budget, guarded=False)
        self._activations = [solver.fresh()]
        self._frames: list[list[Cube]] = [[]]
        for cube in self._known:
            solver.forbid(cube)
        for latch in system.latches:
            solver.forbid((latch.literal ^ latch.start,), self._activations[0])

    def prove(self, goal: int) -> Search[Invariant | Trace]:
        if self._system.at_start((goal,)):
            return ()
        self._open_frame()
        while True:
            if (trace := (yield from self._block(Obligation((goal,))))) is not None:
                return trace
            self._open_frame()
            for level in range(1, len(self._frames) - 1):
                for cube in list(self._frames[level]):
                    if cube in self._frames[level] and self._unreachable(cube, level + 1):
                        self._record(cube, level + 1)
                    yield
                if not self._frames[level]:
                    return Invariant(self._known + tuple(c for f in self._frames[level:] for c in f))

    def _open_frame(self) -> None:
        self._activations.append(self._solver.fresh())
        self._frames.append([])

    def _block(self, goal: Obligation) -> Search[Trace | None]:
        top, order = len(self._frames) - 1, count(0, -1)
        queue = [(top, next(order), goal)]
        while queue:
            yield
            level, _, obligation = queue[0]
            literals = set(obligation.cube)
            if any(literals.issuperset(cube) for frame in self._frames[level:] for cube in frame):
                heapq.heappop(queue)
            elif cube := self._unreachable(obligation.cube, level):
                heapq.heappop(queue)
                cube = yield from self._generalise(cube, level)
                while level < top and self._unreachable(cube, level + 1):
                    level += 1
                self._record(cube, level)
                if level < top:
                    heapq.heappush(queue, (level + 1, next(order), obligation))
            else:
                state, step = self._example
                earlier = Obligation(
                    self._lifter.lift(state, step, self._system.into(obligation.cube)), step, obligation
                )
                if self._system.at_start(earlier.cube):
                    return earlier.trace()
                heapq.heappush(queue, (level - 1, next(order), earlier))
        return None

    def _unreachable(self, cube: Cube, level: int) -> Cube | None:
        """A part of `cube` that no step from the frame before leads into, or None if a step leads into `cube`."""
        solver = self._solver
        outside, into = solver.fresh(), solver.into(cube)
        solver.forbid(cube, outside)
        part = None
        if solver.solve([*self._activations[level - 1 :], outside, *into]):
            self._example = solver.example()
        else:
            core = solver.core()
            part = tuple(literal for literal, own in zip(cube, into, strict=False) if own in core)
            if self._system.at_start(part):
                part += (next(literal for literal in cube if not self._system.at_start((literal,))),)
        solver.add([-outside])
        return part

    def _generalise(self, cube: Cube, level: int) -> Search[Cube]:
        for literal in cube:
            rest = tuple(other for other in cube if other != literal)
            if len(rest) < len(cube) and not self._system.at_start(rest):
                cube = self._unreachable(rest, level) or cube
                yield
        return cube

    def _record(self, cube: Cube, level: int) -> None:
        literals = set(cube)
        for frame in self._frames[1 : level + 1]:
            frame[:] = [other for other in frame if not literals.issubset(other)]
        self._frames[level].append(cube)
        self._solver.forbid(cube, self._activations[level])
