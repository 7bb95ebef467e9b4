"""The cheap ways to decide a claim, which need no model of the whole station and no bound on its waves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from voyant.loader.faults import Fault
from voyant.loader.station import Claim
from voyant.proof.at_rest import RestSolver
from voyant.proof.engine.certificate import certify
from voyant.proof.engine.pdr import Pdr
from voyant.proof.engine.sat import StepSolver
from voyant.proof.engine.scheduler import Budget, limited
from voyant.proof.engine.transition_system import Cube, Invariant, Search
from voyant.proof.model.cone import Dependencies
from voyant.proof.model.waves import WaveModel

_GROWTH = 4
_SECONDS_A_CONE = 0.5


class Shortcuts:
    """Proofs from the circuit alone. Each returns its size, and has been checked by a solver of another make."""

    def __init__(self, dependencies: Dependencies, start: Sequence[int], forced: Sequence[Fault]) -> None:
        """`start` has the first value of each node."""
        self._dependencies, self._start, self._forced = dependencies, list(start), forced

    @cached_property
    def _rest(self) -> RestSolver:
        return RestSolver(self._dependencies)

    def _faulty(self, claim: Claim) -> set[int]:
        return self._dependencies.faulty((*claim.faults, *self._forced))

    def at_rest(self, claim: Claim, budget: Budget) -> int | None:
        """The number of coils that forbid the claim's condition in any state of rest, or None."""
        if (coils := self._rest.coils_that_forbid(claim, self._faulty(claim), budget)) is None:
            return None
        model = WaveModel(self._dependencies, self._start, coils, claim)
        _check(model, Invariant(((model.goal,),)), budget)
        return len(coils)

    def by_widening(self, claim: Claim, budget: Budget) -> Search[int | None]:
        """The number of lemmas in an induction over the waves of the coils nearest to the claim, or None."""
        for kept in self._cones(claim):
            model = WaveModel(self._dependencies, self._start, kept, claim)
            lemmas = yield from _inductive_candidates(model, budget)
            answer: object = Invariant(tuple(lemmas))
            if (model.goal,) not in lemmas:
                answer = yield from limited(
                    Pdr(model.system, lemmas, budget).prove(model.goal), _SECONDS_A_CONE
                )
            if isinstance(answer, Invariant):
                _check(model, answer, budget)
                return len(answer.lemmas)
        return None

    def _cones(self, claim: Claim) -> Iterator[list[int]]:
        """Wider and wider sets of coils, up to all those that the claim reads, directly or not."""
        kept: list[int] = []
        tried = 0
        for layer in self._dependencies.widening((claim.forbidden, claim.assume), self._faulty(claim)):
            kept = kept + layer
            if len(kept) > _GROWTH * tried:
                tried = len(kept)
                yield kept
        if len(kept) > tried:
            yield kept


def _inductive_candidates(model: WaveModel, budget: Budget) -> Search[list[Cube]]:
    """Those of the candidates, and then the goal, that no step leads into, given the ones before."""
    solver, lemmas = StepSolver(model.system, budget), []
    for cube in (*model.candidate_lemmas(), (model.goal,)):
        into = solver.into(cube)
        if not model.system.at_start(cube) and not any(
            solver.solve([-one, *into]) for one in solver.now(cube)
        ):
            solver.forbid(cube)
            lemmas.append(cube)
        yield
    return lemmas


def _check(model: WaveModel, invariant: Invariant, budget: Budget) -> None:
    if not certify(model.system, invariant, [model.goal], budget):
        raise AssertionError("an invariant did not pass its last check")
