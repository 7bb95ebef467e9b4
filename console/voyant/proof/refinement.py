"""Deciding the claims of one scope: walk, mine, fall back on other searches, replay, refine."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Sequence

from attrs import evolve

from voyant.loader.station import Claim, Station
from voyant.proof.counterexample.concretise import tries
from voyant.proof.counterexample.replay import ReplayTarget
from voyant.proof.counterexample.script import polish, stage
from voyant.proof.engine.budget import Budget
from voyant.proof.engine.builder import MOST_TICKS
from voyant.proof.engine.certificate import certify
from voyant.proof.engine.explicit_state import StatesExhausted, exhaust
from voyant.proof.engine.scheduler import limited, race, together
from voyant.proof.engine.transition_system import Invariant, Search, Trace
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.model.model import Model, Precision
from voyant.proof.portfolio import LemmaHint, Portfolio
from voyant.proof.verdicts import Finding
from voyant.relays.conditions import GAP

Decision = Invariant | StatesExhausted | list[str]
"""A proof, or the lines that meet the claim."""

_SITUATION_SECONDS = 2.0
_MOST_WAVES = 400


class UnrollDepthExceeded(Exception):
    """A loop needs more waves than the model gave it."""


class Refinement:
    """`watched` situations are noted if a walk meets them, and otherwise left alone."""

    def __init__(
        self,
        station: Station,
        scope: Assumptions,
        findings: Sequence[Finding],
        budget: Budget,
        watched: Sequence[Finding] = (),
        hints: Iterable[LemmaHint] = (),
        grain: Precision | None = None,
        on_finding: Callable[[Finding], None] = lambda finding: None,
    ) -> None:
        self._station, self._scope, self._budget, self._on_finding = station, scope, budget, on_finding
        self._findings, self._watched = findings, watched
        self.hints, self.grain = list(hints), grain or Precision()
        self.settles = False
        self._began = time.monotonic()

    def run(self) -> Search[None]:
        self._began = time.monotonic()
        while findings := [one for one in self._findings if one.arises is None]:
            watched = [one for one in self._watched if one.arises is None]
            searches = self._open([one.claim for one in (*findings, *watched)], self.grain)
            try:
                yield from self._decide_all(searches, findings, watched)
                return
            except UnrollDepthExceeded:
                self.settles = False
            finally:
                self.hints = list(dict.fromkeys([*searches.hints(), *self.hints]))

    def _open(self, claims: Sequence[Claim], grain: Precision) -> Portfolio:
        return Portfolio(
            Model(self._station, self._scope, claims, grain, self._budget), self.hints, self._budget
        )

    def _quest(self, claim: Claim) -> ReplayTarget:
        return ReplayTarget(self._station, claim, self._scope.forced, self._budget)

    def _decide_all(
        self, searches: Portfolio, findings: list[Finding], watched: list[Finding]
    ) -> Search[None]:
        model, walker = searches.model, searches.walker
        goals = dict(zip((*findings, *watched), model.goals, strict=True))
        yield from searches.walk(*(goals[one] for one in findings))
        if any(walker.hits[goal] for goal in model.unsettled.values()):
            yield from self._settle(searches)
        self._proofs: list[tuple[Finding, Portfolio, int, Invariant | StatesExhausted]] = []
        claims = [one for one in findings if one.claim.kind != "situation"]
        pursuits = [self._pursue(searches, one, goals[one]) for one in claims]
        settling = [self._settle(searches)] if any(one.claim.kind == "guarantee" for one in claims) else []
        yield from self._with_certificates(searches, together([*settling, *pursuits], 1.0))
        situations = (one for one in findings if one.claim.kind == "situation")
        checks = (limited(self._pursue(searches, one, goals[one]), _SITUATION_SECONDS) for one in situations)
        yield from self._with_certificates(searches, together(checks, 1.0))
        for finding in (one for one in watched if walker.hits[goals[one]]):
            finding.arises = True

    def _with_certificates(self, searches: Portfolio, work: Search[None]) -> Search[None]:
        """Proofs are checked in batches, but soon enough that a search cut short has them to show."""
        due = time.monotonic() + 2
        for _ in work:
            if self._proofs and self.settles and time.monotonic() > due:
                began = time.monotonic()
                self._certify(searches)
                due = time.monotonic() + max(2, 5 * (time.monotonic() - began))
            yield
        if self._proofs and not self.settles:
            yield from self._settle(searches)
        if self._proofs and self.settles:
            self._certify(searches)

    def _certify(self, main: Portfolio) -> None:
        proofs, self._proofs = self._proofs, []
        for searches in dict.fromkeys([main, *(searches for _, searches, _, _ in proofs)]):
            goals = [
                goal for _, own, goal, proof in proofs if own is searches and isinstance(proof, Invariant)
            ]
            invariant = Invariant(tuple(searches.miner.proved))
            if invariant.lemmas and not certify(searches.machine, invariant, goals, self._budget):
                raise AssertionError("an invariant did not pass its last check")
        for finding, searches, _, proof in proofs:
            finding.tick = searches.model.grain.tick
            if isinstance(proof, Invariant):
                finding.method, finding.size = "induction", len(proof.lemmas)
            else:
                finding.method, finding.size = "exhaustion", proof.states
            self._conclude(finding, arises=False)

    def _conclude(self, finding: Finding, *, arises: bool) -> None:
        finding.arises, finding.unstaged, finding.seconds = arises, False, time.monotonic() - self._began
        self._on_finding(finding)

    def _settle(self, searches: Portfolio) -> Search[None]:
        """Prove that every loop has waves enough. Raises `ChatterError` if one is found never to settle."""
        model = searches.model
        quest = self._quest(Claim("situation", "unsettled", GAP, self._scope.assume))
        for first, goal in sorted(
            model.unsettled.items(), key=lambda pair: not searches.walker.hits[pair[1]]
        ):
            answer = yield from searches.decide(goal)
            if not isinstance(answer, tuple):
                continue
            limit, size = model.waves.limits[first], model.waves.sizes[first]
            suspect = limit > 2 * size + 16
            if limit > size + 4:
                yield from searches.stage(goal, answer, quest, 3 if suspect else 0)
            if suspect:
                # Perhaps only delays that come in an impossible order would set it off.
                timed = yield from exhaust(model.machine, goal, self._budget)
                if isinstance(timed, StatesExhausted):
                    continue
                if timed is not None:
                    next(tries(model, timed, goal, quest))
                if limit > _MOST_WAVES:
                    return
            self.grain = evolve(
                self.grain, patience={**self.grain.patience, first: limit + max(3, limit // 3)}
            )
            raise UnrollDepthExceeded
        self.settles = True

    def _pursue(self, searches: Portfolio, finding: Finding, goal: int) -> Search[None]:
        claim, quest = finding.claim, self._quest(finding.claim)
        answer = yield from (searches.find if claim.kind == "hazard" else searches.decide)(goal)
        if (
            isinstance(answer, tuple)
            and claim.kind == "situation"
            and (self._station.lines or not searches.machine.timers)
        ):
            self._conclude(finding, arises=True)
            return
        outcome: tuple[Portfolio, int, Decision] | None
        if isinstance(answer, tuple):
            finding.unstaged = True
            outcome = yield from race(
                [
                    (4, _credited(searches, goal, searches.stage(goal, answer, quest))),
                    (
                        0.2 if self._station.lines else 8,
                        _credited(searches, goal, self._time(searches, goal, quest)),
                    ),
                    (2 if claim.kind == "guarantee" else 0.2, self._refine(searches, goal, answer, quest)),
                ]
            )
        else:
            outcome = searches, goal, answer
        if outcome is None:
            return
        if not isinstance(outcome[2], list):
            self._proofs.append((finding, outcome[0], outcome[1], outcome[2]))
        elif claim.kind == "situation":
            self._conclude(finding, arises=True)
        elif rough := stage(quest, outcome[2]):
            finding.counterexample = rough
            finding.arises = True
            finding.counterexample = stage(quest, (yield from polish(quest, outcome[2]))) or rough
            self._conclude(finding, arises=True)

    def _time(
        self, searches: Portfolio, goal: int, quest: ReplayTarget
    ) -> Search[StatesExhausted | list[str] | None]:
        """Search again with every delay exact."""
        answer = yield from exhaust(searches.machine, goal, self._budget)
        return next(tries(searches.model, answer, goal, quest)) if isinstance(answer, tuple) else answer

    def _refine(
        self, coarse: Portfolio, goal: int, trace: Trace, quest: ReplayTarget
    ) -> Search[tuple[Portfolio, int, Decision] | None]:
        """Try models that count delays in finer and finer ticks, and that know where roads foul."""
        for tick in _ticks(coarse, goal, trace, quest.claim):
            # The waves that are proved enough for the coarse model are enough for a finer one.
            searches = self._open([quest.claim], Precision(coarse.model.waves.limits, tick, fouling=True))
            (goal,) = searches.model.goals
            yield from searches.walk(goal)
            answer = yield from searches.decide(goal)
            if not isinstance(answer, tuple):
                return searches, goal, answer
            if (lines := (yield from searches.stage(goal, answer, quest, 3))) is not None:
                return searches, goal, lines
        return None


def _credited(
    searches: Portfolio, goal: int, search: Search[Decision | None]
) -> Search[tuple[Portfolio, int, Decision] | None]:
    answer = yield from search
    return None if answer is None else (searches, goal, answer)


def _ticks(searches: Portfolio, goal: int, trace: Trace, claim: Claim) -> list[int | None]:
    timers = searches.machine.cone([goal]).timers
    delays = {timer.least for timer in timers if timer.least}
    if not delays:
        return [None] if searches.model.plan.cells else []
    ended = [timer.least for timer in timers if any(timer.ends in step.inputs for step in trace)]
    longest, exact = claim.lasting or max(ended, default=0) or max(delays), math.gcd(*delays)
    rounds = sorted(
        {exact, *(unit * 10**power for unit in (1, 2, 5) for power in range(9) if unit * 10**power > exact)}
    )
    fitting = (next(tick for tick in rounds if tick * count >= longest) for count in (6, 16, MOST_TICKS))
    return list(dict.fromkeys(fitting))
