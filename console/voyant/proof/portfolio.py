"""The portfolio of searches over one model, and the search for a trace that the simulator can replay."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice, product

from voyant.proof.counterexample.actions import ReplayPlan
from voyant.proof.counterexample.concretise import attempts
from voyant.proof.counterexample.replay import ReplayTarget
from voyant.proof.engine.explicit_state import StatesExhausted, explore_states
from voyant.proof.engine.invariant_mining import InvariantMiner
from voyant.proof.engine.minimise_trace import minimise
from voyant.proof.engine.pdr import Pdr
from voyant.proof.engine.random_simulation import Walker
from voyant.proof.engine.scheduler import Budget, limited, race
from voyant.proof.engine.transition_system import Invariant, Search, Trace, TransitionSystem
from voyant.proof.model.model import Model

LemmaHint = tuple[tuple[str, int], ...]
"""A lemma written with the names of its latches, so that another model can use it."""


_FIRST_WALKS = (24, 32, 32, 32)
_ATTEMPTS_A_TRACE = 12
_MOST_TRACES = 30
_SECONDS_A_TRACE = 20.0
_SECONDS_BEFORE_RESTART = 3.0


class Portfolio:
    """The searches over one model, which share their samples and lemmas."""

    def __init__(
        self,
        model: Model,
        hints: Iterable[LemmaHint],
        budget: Budget,
        system: TransitionSystem | None = None,
        seed: int = 0,
    ) -> None:
        self.model, self.system, self._budget = model, system or model.system, budget
        self.walker = Walker(self.system, [*model.goals, *model.unsettled.values()], budget, seed)
        self._hints, self._seed = list(hints), seed
        self._miner: InvariantMiner | None = None
        self.induced: set[int] = set()
        """The goals that have been ruled out by induction."""

    @property
    def miner(self) -> InvariantMiner:
        if self._miner is None:
            self._miner = InvariantMiner(self.walker, self._budget)
            latches = {latch.name: latch.literal for latch in self.system.latches}
            known = (hint for hint in self._hints if all(name in latches for name, _ in hint))
            self._miner.suggest(tuple(latches[name] ^ sign for name, sign in hint) for hint in known)
            self._miner.suggest(self.model.candidate_lemmas())
        return self._miner

    def hints(self) -> list[LemmaHint]:
        """The proved lemmas, in a form that another model can use."""
        names = {latch.literal: latch.name for latch in self.system.latches}
        lemmas = self._miner.proved if self._miner else []
        return [tuple((names[literal & ~1], literal & 1) for literal in cube) for cube in lemmas]

    def walk(self, *goals: int) -> Search[None]:
        """Gather the first samples by random simulation.

        It stops early if the walks meet all these goals, or a loop that needs more waves.
        """
        hits = self.walker.hits
        for length in _FIRST_WALKS:
            self.walker.explore(length)
            yield
            if all(hits[goal] for goal in goals) or any(hits[goal] for goal in self.model.unsettled.values()):
                break

    def decide(self, goal: int, *, expected: bool = False) -> Search[Invariant | StatesExhausted | Trace]:
        """A trace to a goal, or a proof that there is none.

        Only the explicit-state search heeds the lengths of delays.
        """
        searches: list[tuple[float, Search[Invariant | StatesExhausted | Trace | None]]] = [
            (8, self._mine(goal)),
            (12 if expected else 1, self._walk_to(goal)),
            (0.3, self._pdr(goal)),
        ]
        if not self.model.plan.cells:
            searches.append((8, explore_states(self.system, goal, self._budget)))
        answer = self.walked_trace(goal) if self.walker.hits[goal] else (yield from race(searches))
        assert answer is not None
        if isinstance(answer, Invariant):
            self.induced.add(goal)
        return answer

    def find(self, goal: int) -> Search[Invariant | StatesExhausted | Trace]:
        """`decide` with restarts, for a goal that is expected to be reachable.

        A search that has gone astray is best begun again.
        """

        def restarts() -> Search[Trace | None]:
            for count in range(1, _MOST_TRACES):
                fresh = Portfolio(self.model, (), self._budget, self.system, self._seed + 1000 * count)
                yield from fresh.walk(goal)
                if answer := (
                    yield from limited(fresh.decide(goal, expected=True), _SECONDS_BEFORE_RESTART + count)
                ):
                    return answer if isinstance(answer, tuple) else None
            return None

        search = self.decide(goal, expected=True)
        answer = yield from limited(search, _SECONDS_BEFORE_RESTART)
        if answer is None:
            answer = yield from race([(3, restarts()), (1, search)])
        assert answer is not None
        return answer

    def walked_trace(self, goal: int) -> Trace:
        return self.walker.trace(self.walker.hits[goal].pop(0))

    def _mine(self, goal: int) -> Search[Invariant | Trace]:
        invariant = yield from self.miner.prove(goal)
        return invariant or self.walker.trace(self.walker.pick(self.walker.column(goal)))

    def _walk_to(self, goal: int) -> Search[Trace]:
        while not self.walker.hits[goal]:
            self.walker.explore(32, self.miner.candidates())
            if self.model.milestones.get(goal) and not self.walker.hits[goal]:
                yield
                self.walker.climb(self.model.milestones[goal])
            yield
        return self.walked_trace(goal)

    def _pdr(self, goal: int) -> Search[Invariant | Trace]:
        answer = yield from Pdr(self.system, self.miner.proved, self._budget).prove(goal)
        if isinstance(answer, Invariant):
            self.miner.accept(answer)
        return answer

    def find_script(
        self, goal: int, first: Trace, target: ReplayTarget, traces: int = _MOST_TRACES
    ) -> Search[list[str] | None]:
        """The lines that reach a goal on the simulator, or None.

        It replays the `first` trace, and if that fails, up to `traces` others of each of several kinds.
        """
        seen: dict[Trace, Iterator[list[str] | None]] = {}

        def follow(system: TransitionSystem, trace: Trace) -> Search[list[str] | None]:
            trace = yield from minimise(system, trace, goal, self._budget)
            pending = seen.setdefault(trace, attempts(self.model, trace, goal, target))
            for lines in islice(pending, _ATTEMPTS_A_TRACE):
                if lines is not None:
                    return lines
                yield
            return None

        def try_new_traces(system: TransitionSystem) -> Search[list[str] | None]:
            # New walks each time, since those that have met a goal keep meeting it in the same way.
            for seed in range(1, traces):
                fresh = Portfolio(self.model, (), self._budget, system, seed)
                yield from fresh.walk(goal)
                trace = yield from limited(fresh.find(goal), _SECONDS_A_TRACE)
                if not isinstance(trace, tuple):
                    break
                if (lines := (yield from follow(system, trace))) is not None:
                    return lines
            return None

        def retry_old_traces() -> Search[list[str] | None]:
            for _ in range(traces * _ATTEMPTS_A_TRACE):
                for pending in list(seen.values()):
                    if (lines := next(pending, None)) is not None:
                        return lines
                    yield
            return None

        if (lines := (yield from follow(self.system, first))) is not None:
            return lines
        searches = [(1.0, try_new_traces(self.system)), (1.0, retry_old_traces())]
        if self.model.trains.moves:
            # Most of the time goes to traces that ask no more of the trains than the first did.
            plan = ReplayPlan(self.model, next(iter(seen)))
            first_kind = plan.overruns, len(plan.trains) > 1
            for kind in sorted(product((False, True), repeat=2), key=first_kind.__eq__):
                restricted = self.model.restricted(overruns=kind[0], several=kind[1])
                searches.insert(0, (8.0 if kind == first_kind else 1.0, try_new_traces(restricted)))
        return (yield from race(searches))
