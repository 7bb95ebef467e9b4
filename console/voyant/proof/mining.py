"""Proof by induction, over lemmas that are mined from the walks as the proof comes to need them.

To prove that a cube never arises, ask the solver for a step into it from a state that obeys every lemma so
far. If no walk has been in such a state, guess the shortest reason why not, and prove that too. If one has,
the cube does arise: walk on from there, and drop whatever guesses the new states refute.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations

from attrs import define

from voyant.proof.budget import Budget
from voyant.proof.machine import Cube, Invariant, Search
from voyant.proof.solver import StepSolver
from voyant.proof.walks import Walker

CONVINCING = 30
"""A guess convinces if chance alone would have refuted it this many times."""
GLIMPSE = 8192


@define(eq=False)
class Lemma:
    cube: Cube
    switch: int
    support: list[Lemma] | None = None
    """The lemmas that rule out every step into this one, once those are known."""
    proved: bool = False
    refuted: bool = False


class Miner:
    """Lemmas are kept from one goal to the next."""

    def __init__(self, walker: Walker, budget: Budget) -> None:
        self.walker = walker
        self.machine = walker.machine
        self.guesses = self.refutations = 0
        self._solver = StepSolver(self.machine, budget)
        self._lifter = StepSolver(self.machine, budget, guarded=False)
        self._lemmas: dict[Cube, Lemma] = {}
        self._open: dict[int, Lemma] = {}
        self._sampled = walker.size
        self._glimpses: dict[int, int] = {}

    @property
    def proved(self) -> list[Cube]:
        return [cube for cube, lemma in self._lemmas.items() if lemma.proved]

    def suggest(self, cubes: Iterable[Cube]) -> None:
        """Guesses from elsewhere, such as the proof of a like circuit. They are proved before they count."""
        for cube in cubes:
            if not self.walker.samples(cube):
                self._guess(cube)

    def accept(self, invariant: Invariant) -> None:
        """What another search has proved."""
        self._establish([self._guess(cube) for cube in invariant.lemmas])

    def prove(self, goal: int) -> Search[Invariant | None]:
        """The invariant that rules `goal` out, or None once a walk has reached it."""
        root = self._guess((goal,))
        while not root.proved:
            self._drop_refuted()
            if root.refuted or self.walker.hits[goal]:
                return None
            needed = self._needed(root)
            unsupported = [lemma for lemma in needed if lemma.support is None]
            if not unsupported:
                self._establish(needed)
            for lemma in unsupported:
                yield from self._support(lemma)
                if self._sampled != self.walker.size:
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

    def _establish(self, lemmas: Iterable[Lemma]) -> None:
        for lemma in lemmas:
            lemma.proved = True
            self._open.pop(lemma.switch, None)
            self._solver.add([lemma.switch])

    def _support(self, lemma: Lemma) -> Search[None]:
        into, outcome = self._solver.into(lemma.cube), self.machine.into(lemma.cube)
        while self._solver.solve([*self._open, *into]):
            state, step = self._solver.example()
            asides = self._solver.asides()
            before = self._lifter.lift(state, step, outcome, asides)
            if asides and self.walker.samples(before):
                before = self._lifter.lift(state, step, outcome)
            if samples := self.walker.samples(before):
                self.refutations += 1
                self.walker.walk([self.walker.pick(samples) for _ in range(4)], 8, 128, step)
                yield
                return
            self.guesses += 1
            self._guess(self._reason(before))
            yield
            if self._sampled != self.walker.size:
                return
        lemma.support = [self._open[switch] for switch in sorted(self._solver.core()) if switch in self._open]
        yield

    def _guess(self, cube: Cube) -> Lemma:
        cube = tuple(sorted(cube))
        if cube not in self._lemmas:
            lemma = self._lemmas[cube] = Lemma(cube, self._solver.fresh())
            self._open[lemma.switch] = lemma
            self._solver.forbid(cube, lemma.switch)
            self._sampled = -1 if self.machine.at_start(cube) else self._sampled
        return self._lemmas[cube]

    def _drop_refuted(self) -> None:
        if self._sampled == self.walker.size:
            return
        known = max(self._sampled, 0)
        fresh: dict[int, int] = {}
        for lemma in list(self._open.values()):
            samples = -1
            for literal in lemma.cube:
                if literal not in fresh:
                    fresh[literal] = self.walker.column(literal) >> known
                samples &= fresh[literal]
            if samples:
                lemma.refuted = True
                del self._open[lemma.switch]
                self._solver.add([-lemma.switch])
        self._sampled = self.walker.size

    def _reason(self, cube: Cube) -> Cube:
        """A few of the cube's literals that no walk has seen together."""
        best: tuple[float, Cube] | None = None
        for size in (1, 2, 3):
            for part in self._unseen(cube, size):
                evidence = self._evidence(part)
                if best is None or evidence > best[0]:
                    best = evidence, part
            if best and best[0] >= CONVINCING:
                break
        return best[1] if best else self._pare(cube)

    def _unseen(self, cube: Cube, size: int) -> Iterator[Cube]:
        if size == 3 and len(cube) > 48:
            cube = tuple(sorted(cube, key=self.walker.count)[:48])
        glimpse = {literal: self._glimpse(literal) for literal in cube}
        for head in combinations(range(len(cube)), size - 1):
            first = tuple(cube[index] for index in head)
            common, samples = -1, None
            for literal in first:
                common &= glimpse[literal]
            for last in cube[head[-1] + 1 if head else 0 :]:
                if not common & glimpse[last]:
                    samples = self.walker.samples(first) if samples is None else samples
                    if not samples:
                        break
                    if not samples & self.walker.column(last):
                        yield (*first, last)

    def _glimpse(self, literal: int) -> int:
        """A few of the samples: enough to dismiss most candidates at a fraction of the cost."""
        if not self._glimpses:
            self._glimpsed = max(0, self.walker.size - GLIMPSE), (1 << min(self.walker.size, GLIMPSE)) - 1
        if literal not in self._glimpses:
            self._glimpses[literal] = self.walker.column(literal) >> self._glimpsed[0] & self._glimpsed[1]
        return self._glimpses[literal]

    def _evidence(self, cube: Cube) -> float:
        """How often the literals would have met, were the least suspect one independent of the rest."""
        if len(cube) == 1:
            return CONVINCING
        walker = self.walker
        return min(
            walker.samples(cube[:index] + cube[index + 1 :]).bit_count() * walker.count(literal) / walker.size
            for index, literal in enumerate(cube)
        )

    def _pare(self, cube: Cube) -> Cube:
        """Gather the literals that rule out the most samples, then drop those that the others make idle."""
        walker = self.walker
        kept: list[int] = []
        samples = walker.samples(())
        while samples:
            kept.append(min(cube, key=lambda literal: (samples & walker.column(literal)).bit_count()))
            samples &= walker.column(kept[-1])
        for literal in list(kept):
            if not walker.samples(tuple(other for other in kept if other != literal)):
                kept.remove(literal)
        return tuple(kept)
