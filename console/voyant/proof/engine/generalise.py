"""Generalisation of a state to a candidate lemma: a few of its literals that no sample has together."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice

from voyant.proof.engine.random_simulation import Walker
from voyant.proof.engine.transition_system import Cube

CONVINCING = 30
"""A candidate is convincing if chance alone would have refuted it this many times."""
_PREVIEW_SIZE = 8192
_WIDEST_SEARCH = 48
_MOST_WEIGHED = 60


class Generaliser:
    """Proposes candidate lemmas from the samples of a random simulation."""

    def __init__(self, walker: Walker) -> None:
        self._walker = walker
        signed = {latch.literal ^ sign: latch for latch in walker.system.latches for sign in (0, 1)}
        self._minor = {literal for literal, latch in signed.items() if latch.minor}
        self._literals = [literal for literal, latch in signed.items() if not latch.goal and not latch.minor]
        # A few of the samples are enough to dismiss most candidates, at a fraction of the cost.
        skipped = max(0, walker.size - _PREVIEW_SIZE)
        self._preview = {literal: walker.column(literal) >> skipped for literal in signed}
        self._apart: dict[int, set[int]] = {}
        self._implied: dict[int, list[int]] = {}

    def generalise(self, cube: Cube, state: Cube) -> tuple[Cube, float]:
        """A small cube that no sample is in, and the evidence that it never arises.

        `cube` is the part of `state` that leads to the violation.
        """
        major = tuple(literal for literal in cube if literal not in self._minor)
        cube = cube if self._walker.samples(major) else major
        best: tuple[float, Cube] | None = None
        kinds = (
            self._unseen(cube, 1),
            self._unseen(cube, 2),
            self._unseen_pairs(cube, state),
            self._unseen(cube, 3),
        )
        for parts in kinds:
            for part in islice(parts, _MOST_WEIGHED):
                evidence = self._evidence(part)
                if best is None or evidence > best[0]:
                    best = evidence, part
            if best and best[0] >= CONVINCING:
                break
        if best is None or best[0] < CONVINCING:
            minimal = self._minimal_unseen(cube)
            best = max(best or (-1, ()), (self._evidence(minimal), minimal))
        return self.widen(best[1], state), best[0]

    def _unseen(self, cube: Cube, size: int) -> Iterator[Cube]:
        """The parts of `cube`, of this size, that no sample is in."""
        walker, preview = self._walker, self._preview
        cube = tuple(sorted(cube, key=walker.count)[: _WIDEST_SEARCH if size == 3 else None])
        for head in combinations(range(len(cube)), size - 1):
            first = tuple(cube[index] for index in head)
            common, samples = -1, None
            for literal in first:
                common &= preview[literal]
            for last in cube[head[-1] + 1 if head else 0 :]:
                if not common & preview[last]:
                    samples = walker.samples(first) if samples is None else samples
                    if not samples:
                        break
                    if not samples & walker.column(last):
                        yield (*first, last)

    def _unseen_pairs(self, cube: Cube, state: Cube) -> Iterator[Cube]:
        """The pairs that no sample is in, of a literal of `cube` and any other of the state."""
        walker, preview, literals = self._walker, self._preview, set(state)
        for literal in sorted(cube, key=walker.count, reverse=True):
            if literal not in self._apart:
                own = preview[literal]
                self._apart[literal] = {other for other in self._literals if not own & preview[other]}
            for other in sorted(self._apart[literal] & literals, key=walker.count, reverse=True):
                if walker.column(literal) & walker.column(other):
                    self._apart[literal].remove(other)
                else:
                    yield literal, other

    def _evidence(self, cube: Cube) -> float:
        """How many samples would be in the cube, were its least suspect literal independent of the rest."""
        walker = self._walker
        if len(cube) == 1:
            return CONVINCING
        return min(
            walker.samples(cube[:index] + cube[index + 1 :]).bit_count() * walker.count(literal) / walker.size
            for index, literal in enumerate(cube[: 1 if len(cube) == 2 else None])
        )

    def _minimal_unseen(self, cube: Cube) -> Cube:
        """A minimal part of `cube` that no sample is in.

        Gather the literals that rule out the most samples, then drop those that the others make redundant.
        """
        walker = self._walker
        kept: list[int] = []
        samples = walker.samples(())
        while samples:
            kept.append(min(cube, key=lambda literal: (samples & walker.column(literal)).bit_count()))
            samples &= walker.column(kept[-1])
        for literal in list(kept):
            if not walker.samples(tuple(other for other in kept if other != literal)):
                kept.remove(literal)
        return tuple(kept)

    def widen(self, cube: Cube, state: Cube) -> Cube:
        """Replace a cube's literals by weaker ones that they imply, so that the lemma will serve again.

        A signal is never open over moving points, because its lever locks theirs. If a literal implies a
        commoner one that would do as well, then that is the reason, or else the state breaks the implication.
        """
        literals = set(state)
        for _ in range(12):
            if (wider := self._wider(cube, literals)) is None:
                break
            cube = wider
        return cube

    def _wider(self, cube: Cube, state: set[int]) -> Cube | None:
        walker, preview = self._walker, self._preview
        for literal in cube if len(cube) > 1 else ():
            rest = tuple(other for other in cube if other != literal)
            samples, common = walker.samples(rest), -1
            for other in rest:
                common &= preview[other]
            most = walker.size - samples.bit_count()
            for weaker in self._weaker(literal):
                if (
                    common & preview[weaker]
                    or walker.count(weaker) > most
                    or weaker ^ 1 in rest
                    or samples & walker.column(weaker)
                ):
                    continue
                if walker.column(literal) & walker.column(weaker ^ 1):
                    self._implied[literal] = [other for other in self._implied[literal] if other != weaker]
                elif weaker in state:
                    return tuple(dict.fromkeys((*rest, weaker)))
                elif weaker ^ 1 in state and (len(rest) > 1 or self._rank(weaker ^ 1) > self._rank(rest[0])):
                    return literal, weaker ^ 1
        return None

    def _rank(self, literal: int) -> tuple[int, int]:
        return self._walker.count(literal), literal

    def _weaker(self, literal: int) -> list[int]:
        """The literals that have seemed to be true whenever this one was, the commonest first."""
        if literal not in self._implied:
            own, preview, rank = self._preview[literal], self._preview, self._rank(literal)
            likely = (other for other in self._literals if not own & preview[other ^ 1])
            found = [other for other in self._walker.implied_by(literal, likely) if self._rank(other) > rank]
            self._implied[literal] = sorted(found, key=self._rank, reverse=True)
        return self._implied[literal]
