"""Proof by induction, over lemmas that are mined from random simulation as the proof needs them.

To prove that a cube never arises, ask the solver for a step into it from a state that obeys every lemma so
far. If no walk has been in such a state, guess the shortest reason why not, and prove that too. If one has,
the cube does arise: walk on from there, and drop whatever guesses the new states refute.
"""

from __future__ import annotations

from collections.abc import Iterable

from attrs import define

from voyant.proof.engine.generalise import CONVINCING, Generaliser
from voyant.proof.engine.random_simulation import Walker
from voyant.proof.engine.sat import StepSolver
from voyant.proof.engine.scheduler import Budget
from voyant.proof.engine.transition_system import Cube, Invariant, Search

# A proof that makes many false guesses is short of samples.
_EASY, _FIRST_SURVEYS, _DROPPED_A_SURVEY = 15, 4, 25


@define(eq=False)
class Lemma:
    """A cube that is thought never to arise. The solver excludes it while `activation` is assumed."""

    cube: Cube
    activation: int
    support: list[Lemma] | None = None
    """The lemmas that rule out every step into this one, once those are known."""
    weak_guesses: int = 0
    proved: bool = False
    refuted: bool = False


class InvariantMiner:
    """Builds an inductive invariant lemma by lemma, and keeps its lemmas from one goal to the next."""

    def __init__(self, walker: Walker, budget: Budget) -> None:
        self.walker = walker
        self.system = walker.system
        self.guesses = self.refutations = self.directed_walks = 0
        self._solver = StepSolver(self.system, budget)
        self._lifter = StepSolver(self.system, budget, guarded=False)
        self._lemmas: dict[Cube, Lemma] = {}
        self._open: dict[int, Lemma] = {}
        self._sampled = walker.size
        self._credit = 20
        self._surveys = self._dropped = 0
        self._generaliser = Generaliser(walker)

    @property
    def proved(self) -> list[Cube]:
        return [cube for cube, lemma in self._lemmas.items() if lemma.proved]

    def suggest(self, cubes: Iterable[Cube]) -> None:
        """Add candidates from elsewhere, such as the proof of a similar circuit.

        They are proved before they count.
        """
        for cube in cubes:
            if not self.walker.samples(cube):
                self._candidate(cube)

    def accept(self, invariant: Invariant) -> None:
        """Add the lemmas that another search has proved."""
        self._mark_proved([self._candidate(cube) for cube in invariant.lemmas])

    def prove(self, goal: int) -> Search[Invariant | None]:
        """The invariant that rules `goal` out, or None once a walk has reached it."""
        root = self._candidate((goal,))
        while not root.proved:
            self._drop_refuted()
            if root.refuted or self.walker.hits[goal]:
                return None
            needed = self._needed(root)
            unsupported = [lemma for lemma in needed if lemma.support is None]
            if not unsupported:
                self._mark_proved(needed)
            for lemma in unsupported:
                yield from self._support(lemma)
                while (
                    self._surveys
                    < _FIRST_SURVEYS * (self._dropped > _EASY) + self._dropped // _DROPPED_A_SURVEY
                ):
                    self._surveys += 1
                    self.walker.survey(self.candidates())
                    yield
                if self._drop_refuted():
                    break
        return Invariant(tuple(self.proved))

    def _needed(self, root: Lemma) -> list[Lemma]:
        needed, seen = [root], {root}
        for lemma in needed:
            if lemma.support and any(other.refuted for other in lemma.support):
                lemma.support = None
            for other in lemma.support or ():
                if other not in seen and not other.proved:
                    seen.add(other)
                    needed.append(other)
        return needed

    def _mark_proved(self, lemmas: Iterable[Lemma]) -> None:
        for lemma in lemmas:
            lemma.proved = True
            self._open.pop(lemma.activation, None)
            self._solver.add([lemma.activation])

    def _support(self, lemma: Lemma) -> Search[None]:
        """Add candidates until `lemma` is inductive relative to them, or the samples refute something."""
        into, outcome = self._solver.into(lemma.cube), self.system.into(lemma.cube)
        while self._solver.solve([*self._open, *into]):
            state, step = self._solver.example()
            side_conditions = self._solver.side_conditions()
            before = self._lifter.lift(state, step, outcome, side_conditions)
            if side_conditions and self.walker.samples(before):
                before = self._lifter.lift(state, step, outcome)
            if self.walker.samples(before):
                self.refutations += 1
                self.walker.walk_toward([before], [lemma.cube, *self.candidates()], step)
                yield
                return
            # What was so already is likely to be part of the reason, though the step may not depend on it.
            before = tuple(dict.fromkeys((*before, *sorted(set(lemma.cube).intersection(state)))))
            reason, evidence = self._generaliser.generalise(before, state)
            convincing = evidence >= CONVINCING
            if not convincing and (inductive := self._inductive_part(before)):
                reason, convincing = self._generaliser.widen(inductive, state), True
            lemma.weak_guesses += not convincing
            # A false lemma leads to far-fetched guesses, so try to refute it before making more.
            if not convincing and lemma.weak_guesses in (2, 4, 8, 16, 32, 64):
                self.directed_walks += 1
                self.walker.walk_toward([before, lemma.cube, reason], [reason, *self.candidates()], step)
            if not self.walker.samples(reason):
                self.guesses += 1
                self._candidate(reason)
            yield
            if self._drop_refuted() or lemma.refuted:
                return
        lemma.support = [
            self._open[activation] for activation in sorted(self._solver.core()) if activation in self._open
        ]
        yield

    def _inductive_part(self, cube: Cube) -> Cube | None:
        """A small part of `cube` that no step leads into, for when the samples are too few to tell."""
        # It is costly, so it is tried less often on a system where it seldom works.
        self._credit += 1
        if self._credit < 0 or (part := self._closed_part(cube)) is None:
            self._credit -= 4 * (self._credit >= 0)
            return None
        for literal in sorted(part, key=self.walker.count, reverse=True):
            if literal in part:
                part = self._closed_part(tuple(other for other in part if other != literal)) or part
        return part

    def _closed_part(self, cube: Cube) -> Cube | None:
        solver = self._solver
        while not self.walker.samples(cube):
            outside, into = solver.fresh(), solver.into(cube)
            solver.forbid(cube, outside)
            entered = solver.solve([*self._open, outside, *into])
            known = set(solver.example()[0]) if entered else solver.core()
            solver.add([-outside])
            if not entered:
                part = tuple(literal for literal, own in zip(cube, into, strict=False) if own in known)
                return cube if self.walker.samples(part) else part
            cube = tuple(literal for literal in cube if literal in known)
        return None

    def candidates(self) -> list[Cube]:
        """The lemmas that are neither proved nor refuted."""
        return [lemma.cube for lemma in self._open.values()]

    def _candidate(self, cube: Cube) -> Lemma:
        cube = tuple(sorted(cube))
        if cube not in self._lemmas:
            lemma = self._lemmas[cube] = Lemma(cube, self._solver.fresh())
            self._open[lemma.activation] = lemma
            self._solver.forbid(cube, lemma.activation)
            self._sampled = -1 if self.system.at_start(cube) else self._sampled
        return self._lemmas[cube]

    def _drop_refuted(self) -> bool:
        """Drop the candidates that the newest samples refute. True if there were any."""
        if self._sampled == self.walker.size:
            return False
        known, count = max(self._sampled, 0), len(self._open)
        fresh: dict[int, int] = {}
        for lemma in list(self._open.values()):
            samples = -1
            for literal in lemma.cube:
                if literal not in fresh:
                    fresh[literal] = self.walker.column(literal) >> known
                samples &= fresh[literal]
            if samples:
                lemma.refuted = True
                self._dropped += 1
                del self._open[lemma.activation]
                self._solver.add([-lemma.activation])
        self._sampled = self.walker.size
        return len(self._open) < count
