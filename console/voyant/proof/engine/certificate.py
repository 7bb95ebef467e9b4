"""The last word on a proof: a fresh solver, of another make, checks the invariant from scratch.

It shares nothing with the searches but the machine. The encoding is the plainest there is.
"""

from __future__ import annotations

from collections.abc import Iterable

from pysat.solvers import Solver

from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.budget import Budget
from voyant.proof.engine.transition_system import Invariant, TransitionSystem


def certify(machine: TransitionSystem, invariant: Invariant, goals: Iterable[int], budget: Budget) -> bool:
    """Whether the invariant names the goals, holds at the start, and is kept by every step.

    The machine's facts, which the searches took on trust, are proved with it.
    """
    lemmas = invariant.lemmas
    if not {(goal,) for goal in goals} <= set(lemmas) or any(machine.at_start(cube) for cube in lemmas):
        return False
    if not all(machine.of_state(machine.facts)(machine.start(), 1)):
        return False
    graph = machine.graph
    later = {latch.literal >> 1: latch.next for latch in machine.latches} | {0: FALSE}

    def after(literal: int) -> int:
        return later[literal >> 1] ^ (literal & 1)

    for node in graph.cone(machine.facts):
        if gate := graph.gates[node]:
            later[node] = graph.both(after(gate[0]), after(gate[1]))
    given = [TRUE, *machine.facts, graph.two_of(move.literal for move in machine.moves) ^ 1]
    given += [graph.either(move.literal ^ 1, move.enabled) for move in machine.moves]
    failures = [machine.into(cube) for cube in lemmas]
    failures += [[after(fact) ^ 1, machine.allowed] for fact in machine.facts]

    numbers: dict[int, int] = {}

    def own(literal: int) -> int:
        number = numbers.setdefault(literal >> 1, len(numbers) + 1)
        return -number if literal & 1 else number

    with Solver(name="glucose4") as solver:
        for node in graph.cone(given + [literal for failure in failures for literal in failure]):
            if gate := graph.gates[node]:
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
