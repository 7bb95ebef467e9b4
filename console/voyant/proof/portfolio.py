"""The searches over one model, and the hunt for a trace of it that replays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice, product

from voyant.proof.counterexample.actions import CueSheet
from voyant.proof.counterexample.concretise import tries
from voyant.proof.counterexample.replay import ReplayTarget
from voyant.proof.engine.budget import Budget
from voyant.proof.engine.explicit_state import StatesExhausted, exhaust
from voyant.proof.engine.invariant_mining import Miner
from voyant.proof.engine.minimise_trace import shrink
from voyant.proof.engine.pdr import Frames
from voyant.proof.engine.random_simulation import Walker
from voyant.proof.engine.scheduler import limited, race
from voyant.proof.engine.transition_system import Invariant, Search, Trace, TransitionSystem
from voyant.proof.model.model import Model

LemmaHint = tuple[tuple[str, int], ...]
"""A lemma by the names of its latches, which outlives its model."""


_FIRST_WALKS = (24, 32, 32, 32)
_TRIES_A_TRACE = 12
_MOST_TRACES = 30
_LONGEST_HUNT = 20.0
_FAIR_TRY = 3.0


class Portfolio:
    """One model, and all that has been learnt of it."""

    def __init__(
        self,
        model: Model,
        hints: Iterable[LemmaHint],
        budget: Budget,
        machine: TransitionSystem | None = None,
        seed: int = 0,
    ) -> None:
        self.model, self.machine, self._budget = model, machine or model.machine, budget
        self.walker = Walker(self.machine, [*model.goals, *model.unsettled.values()], budget, seed)
        self._hints, self._seed = list(hints), seed
        self._miner: Miner | None = None

    @property
    def miner(self) -> Miner:
        if self._miner is None:
            self._miner = Miner(self.walker, self._budget)
            latches = {latch.name: latch.literal for latch in self.machine.latches}
            known = (hint for hint in self._hints if all(name in latches for name, _ in hint))
            self._miner.suggest(tuple(latches[name] ^ sign for name, sign in hint) for hint in known)
            self._miner.suggest(self.model.guesses())
        return self._miner

    def hints(self) -> list[LemmaHint]:
        names = {latch.literal: latch.name for latch in self.machine.latches}
        lemmas = self._miner.proved if self._miner else []
        return [tuple((names[literal & ~1], literal & 1) for literal in cube) for cube in lemmas]

    def walk(self, *goals: int) -> Search[None]:
        """Gather the first samples, unless the walks meet all these goals first, or a loop that wants more waves."""
        hits = self.walker.hits
        for length in _FIRST_WALKS:
            self.walker.explore(length)
            yield
            if all(hits[goal] for goal in goals) or any(hits[goal] for goal in self.model.unsettled.values()):
                break

    def decide(self, goal: int, *, expected: bool = False) -> Search[Invariant | StatesExhausted | Trace]:
        """Whether the model reaches a goal. Only the exhaustive search heeds the lengths of delays."""
        searches: list[tuple[float, Search[Invariant | StatesExhausted | Trace | None]]] = [
            (8, self._mine(goal)),
            (12 if expected else 1, self._wander(goal)),
            (0.3, self._frame(goal)),
        ]
        if not self.model.plan.cells:
            searches.append((8, exhaust(self.machine, goal, self._budget)))
        answer = self.walked(goal) if self.walker.hits[goal] else (yield from race(searches))
        assert answer is not None
        return answer

    def find(self, goal: int) -> Search[Invariant | StatesExhausted | Trace]:
        """`decide`, for a goal that is expected to be met. A search that has gone astray is best begun again."""

        def afresh() -> Search[Trace | None]:
            for count in range(1, _MOST_TRACES):
                others = Portfolio(self.model, (), self._budget, self.machine, self._seed + 1000 * count)
                yield from others.walk(goal)
                if answer := (yield from limited(others.decide(goal, expected=True), _FAIR_TRY + count)):
                    return answer if isinstance(answer, tuple) else None
            return None

        search = self.decide(goal, expected=True)
        answer = yield from limited(search, _FAIR_TRY)
        if answer is None:
            answer = yield from race([(3, afresh()), (1, search)])
        assert answer is not None
        return answer

    def walked(self, goal: int) -> Trace:
        return self.walker.trace(self.walker.hits[goal].pop(0))

    def _mine(self, goal: int) -> Search[Invariant | Trace]:
        invariant = yield from self.miner.prove(goal)
        return invariant or self.walker.trace(self.walker.pick(self.walker.column(goal)))

    def _wander(self, goal: int) -> Search[Trace]:
        while not self.walker.hits[goal]:
            self.walker.explore(32, self.miner.doubted())
            yield
        return self.walked(goal)

    def _frame(self, goal: int) -> Search[Invariant | Trace]:
        answer = yield from Frames(self.machine, self.miner.proved, self._budget).prove(goal)
        if isinstance(answer, Invariant):
            self.miner.accept(answer)
        return answer

    def stage(
        self, goal: int, first: Trace, quest: ReplayTarget, traces: int = _MOST_TRACES
    ) -> Search[list[str] | None]:
        """Follow this trace on the simulator; if that fails, so many others of each of several kinds."""
        seen: dict[Trace, Iterator[list[str] | None]] = {}

        def follow(machine: TransitionSystem, trace: Trace) -> Search[list[str] | None]:
            trace = yield from shrink(machine, trace, goal, self._budget)
            staging = seen.setdefault(trace, tries(self.model, trace, goal, quest))
            for lines in islice(staging, _TRIES_A_TRACE):
                if lines is not None:
                    return lines
                yield
            return None

        def hunt(machine: TransitionSystem) -> Search[list[str] | None]:
            # New walks each time, since those that have met a goal keep meeting it in the same way.
            for seed in range(1, traces):
                others = Portfolio(self.model, (), self._budget, machine, seed)
                yield from others.walk(goal)
                trace = yield from limited(others.find(goal), _LONGEST_HUNT)
                if not isinstance(trace, tuple):
                    break
                if (lines := (yield from follow(machine, trace))) is not None:
                    return lines
            return None

        def persist() -> Search[list[str] | None]:
            for _ in range(traces * _TRIES_A_TRACE):
                for staging in list(seen.values()):
                    if (lines := next(staging, None)) is not None:
                        return lines
                    yield
            return None

        if (lines := (yield from follow(self.machine, first))) is not None:
            return lines
        hunts = [(1.0, hunt(self.machine)), (1.0, persist())]
        if self.model.traffic.moves:
            # Most of the time goes to traces that ask no more of the trains than the first did.
            sheet = CueSheet(self.model, next(iter(seen)))
            first_kind = any(cue.misled_until is not None for cue in sheet.cues), len(sheet.parts) > 1
            for kind in sorted(product((False, True), repeat=2), key=first_kind.__eq__):
                tamed = self.model.tamed(overruns=kind[0], several=kind[1])
                hunts.insert(0, (8.0 if kind == first_kind else 1.0, hunt(tamed)))
        return (yield from race(hunts))
