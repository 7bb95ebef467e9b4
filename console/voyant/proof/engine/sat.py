"""An incremental SAT encoding of one step of a transition system."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from pysat.solvers import Solver

from voyant.proof.engine.aig import FALSE
from voyant.proof.engine.scheduler import Budget
from voyant.proof.engine.transition_system import Cube, TraceStep, TransitionSystem

CONFLICTS_BETWEEN_CHECKS = 500


def solve(solver: Solver, assumptions: Sequence[int], budget: Budget) -> bool:
    """Ask a solver a question, and heed the budget while it works."""
    while True:
        budget.check()
        solver.conf_budget(CONFLICTS_BETWEEN_CHECKS)
        # Expecting an interrupt keeps the solver's own signal handler out, and lets other threads run.
        answer: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)
        if answer is not None:
            return answer


class StepSolver:
    """A SAT solver over one step.

    Gates are encoded when first asked about, so each question sees only its cone of influence.
    """

    def __init__(self, system: TransitionSystem, budget: Budget, *, guarded: bool = True) -> None:
        """Unless `guarded` is false, the system's facts are given, and a move implies that it is enabled."""
        self.system = system
        self._budget = budget
        self._guarded = guarded
        self._sat = Solver(name="minisat22")
        self._count = 0
        self._model: list[int] = []
        self._variables: dict[int, int] = {}
        self._latches: list[tuple[int, int]] = []
        self._moves: list[tuple[int, int]] = []
        self._inputs: list[tuple[int, int]] = []
        self._readers = Counter(literal >> 1 for gate in system.aig.gates if gate for literal in gate)
        self._variables[0] = self.fresh()
        self.add([-self._variables[0]])
        # Moves exclude one another along a chain, which starts with the step that makes none.
        self._any_move = self.no_move = self.fresh()
        for fact in system.facts if guarded else ():
            self.add([self.literal(fact)])

    def fresh(self) -> int:
        self._count += 1
        return self._count

    def add(self, clause: Sequence[int]) -> None:
        self._sat.add_clause(clause)

    def literal(self, literal: int) -> int:
        """The solver's literal for one of the graph."""
        variable = self._variables.get(literal >> 1) or self._encode(literal >> 1)
        return -variable if literal & 1 else variable

    def now(self, cube: Iterable[int]) -> list[int]:
        return [self.literal(literal) for literal in cube]

    def into(self, cube: Cube) -> list[int]:
        return self.now(self.system.into(cube))

    def forbid(self, cube: Cube, activation: int | None = None) -> None:
        """Exclude a cube from the present state: for good, or whenever `activation` is assumed."""
        clause = [-literal for literal in self.now(cube)]
        self.add(clause if activation is None else [-activation, *clause])

    def solve(self, assumptions: Sequence[int]) -> bool:
        return solve(self._sat, assumptions, self._budget)

    def core(self) -> set[int]:
        """The unsatisfiable core of the last query, as a set of its assumptions."""
        return set(self._sat.get_core() or ())

    def example(self) -> tuple[Cube, TraceStep]:
        """The state and the step that satisfied the last query."""
        model = self._model = self._sat.get_model()
        model += [0] * (self._count - len(model))
        state = tuple(literal ^ (model[variable - 1] <= 0) for literal, variable in self._latches)
        move = next((literal for literal, variable in self._moves if model[variable - 1] > 0), FALSE)
        inputs = frozenset(literal for literal, variable in self._inputs if model[variable - 1] > 0)
        return state, TraceStep(move, inputs)

    def side_conditions(self) -> list[int]:
        """The system's side conditions, each as it was in the last example."""
        known = (literal & ~1 for literal in self.system.side_conditions if literal >> 1 in self._variables)
        return [literal ^ (self._model[self._variables[literal >> 1] - 1] <= 0) for literal in known]

    def lift(self, state: Cube, step: TraceStep, outcome: Iterable[int], given: Iterable[int] = ()) -> Cube:
        """The part of `state` in which `step` is sure to have this outcome. Needs an unguarded solver."""
        needs, granted = self.now(outcome), self.now(given)
        if step.move != FALSE:
            needs.append(self.literal(self.system.move[step.move].enabled))
        fixed = [self.literal(step.move) if step.move != FALSE else self.no_move]
        fixed += [variable if literal in step.inputs else -variable for literal, variable in self._inputs]
        known = {self.literal(literal): literal for literal in state if literal >> 1 in self._variables}
        activation = self.fresh()
        self.add([-activation, *(-need for need in needs)])
        escapes = self.solve([*fixed, *granted, *known, activation])
        assert not escapes, "a state and a step decide the next state"
        core = self.core()
        self.add([-activation])
        return tuple(literal for own, literal in known.items() if own in core)

    def _encode(self, root: int) -> int:
        gates, variables, add = self.system.aig.gates, self._variables, self._sat.add_clause
        pending = [root]
        variables[root] = self.fresh()

        def own(literal: int) -> int:
            node = literal >> 1
            if node not in variables:
                variables[node] = self.fresh()
                pending.append(node)
            return -variables[node] if literal & 1 else variables[node]

        while pending:
            node = pending.pop()
            variable, literal = variables[node], 2 * node
            if gates[node] is not None:
                parts = [own(part) for part in self._conjuncts(node)]
                for part in parts:
                    add((-variable, part))
                add([variable, *(-part for part in parts)])
            elif literal in self.system.position:
                self._latches.append((literal, variable))
            elif literal in self.system.move:
                self._moves.append((literal, variable))
                earlier, self._any_move = self._any_move, self.fresh()
                add((-variable, -earlier))
                add((-variable, self._any_move))
                add((-earlier, self._any_move))
                if self._guarded:
                    add((-variable, own(self.system.move[literal].enabled)))
            else:
                self._inputs.append((literal, variable))
        return variables[root]

    def _conjuncts(self, node: int) -> list[int]:
        """A gate's inputs, looking through the gates that nothing else reads: one wide gate is cheaper."""
        gates = self.system.aig.gates
        parts, stack = [], list(gates[node] or ())
        while stack:
            literal = stack.pop()
            inner = gates[literal >> 1]
            if inner and not literal & 1 and self._readers[literal >> 1] == 1:
                stack += inner
            else:
                parts.append(literal)
        return parts
