"""The independent check of an inductive invariant, by a fresh SAT solver of another make.

It shares nothing with the searches but the transition system. The encoding is the plainest there is.
"""

from __future__ import annotations

from collections.abc import Iterable

from pysat.solvers import Solver

from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.scheduler import Budget
from voyant.proof.engine.transition_system import Invariant, TransitionSystem


def certify(system: TransitionSystem, invariant: Invariant, goals: Iterable[int], budget: Budget) -> bool:
    """Whether the invariant excludes the goals, holds at the start, and is kept by every step.

    The system's facts, which the searches took on trust, are proved with it.
    """
    lemmas = invariant.lemmas
    if not {(goal,) for goal in goals} <= set(lemmas) or any(system.at_start(cube) for cube in lemmas):
        return False
    if not all(system.of_state(system.facts)(system.start(), 1)):
        return False
    aig = system.aig
    later = {latch.literal >> 1: latch.next for latch in system.latches} | {0: FALSE}

    def after(literal: int) -> int:
        return later[literal >> 1] ^ (literal & 1)

    for node in aig.cone(system.facts):
        if gate := aig.gates[node]:
            later[node] = aig.and_(after(gate[0]), after(gate[1]))
    given = [TRUE, *system.facts, aig.at_least_two(move.literal for move in system.moves) ^ 1]
    given += [aig.or_(move.literal ^ 1, move.enabled) for move in system.moves]
    failures = [system.into(cube) for cube in lemmas]
    failures += [[after(fact) ^ 1, system.allowed] for fact in system.facts]

    numbers: dict[int, int] = {}

    def own(literal: int) -> int:
        number = numbers.setdefault(literal >> 1, len(numbers) + 1)
        return -number if literal & 1 else number

    with Solver(name="glucose4") as solver:
        for node in aig.cone(given + [literal for failure in failures for literal in failure]):
            if gate := aig.gates[node]:
                output, a, b = own(2 * node), own(gate[0]), own(gate[1])
                solver.append_formula([(-output, a), (-output, b), (output, -a, -b)])
        solver.append_formula([own(literal)] for literal in given)
        solver.append_formula([-own(literal) for literal in cube] for cube in lemmas)
        for failure in failures:
            possible = None
            while possible is None:
                budget.check()
                solver.conf_budget(500)
                possible = solver.solve_limited([own(literal) for literal in failure], expect_interrupt=True)
            if possible:
                return False
            solver.add_clause([-own(literal) for literal in failure])
    return True
