"""The abstraction-refinement loop: search a model, replay its traces, and refine it if they are spurious."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Sequence

from attrs import evolve

from voyant.loader.station import Claim, Station
from voyant.proof.counterexample.concretise import attempts
from voyant.proof.counterexample.replay import ReplayTarget
from voyant.proof.counterexample.script import simplify, verify_script
from voyant.proof.engine.builder import MOST_TICKS
from voyant.proof.engine.certificate import certify
from voyant.proof.engine.explicit_state import StatesExhausted, explore_states
from voyant.proof.engine.scheduler import Budget, limited, race, round_robin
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
    """A loop of relays needs more waves to settle than the model has unrolled."""


class Refinement:
    """Decides the claims that share one set of assumptions.

    `watched` situations are noted if a walk meets them, and otherwise left alone.
    """

    def __init__(
        self,
        station: Station,
        assumptions: Assumptions,
        findings: Sequence[Finding],
        budget: Budget,
        watched: Sequence[Finding] = (),
        hints: Iterable[LemmaHint] = (),
        precision: Precision | None = None,
        on_finding: Callable[[Finding], None] = lambda finding: None,
    ) -> None:
        self._station, self._assumptions, self._budget, self._on_finding = (
            station,
            assumptions,
            budget,
            on_finding,
        )
        self._findings, self._watched = findings, watched
        self.hints, self.precision = list(hints), precision or Precision()
        self.settles = False
        self._began = time.monotonic()

    def run(self) -> Search[None]:
        self._began = time.monotonic()
        while findings := [one for one in self._findings if one.arises is None]:
            watched = [one for one in self._watched if one.arises is None]
            portfolio = self._portfolio([one.claim for one in (*findings, *watched)], self.precision)
            try:
                yield from self._decide_all(portfolio, findings, watched)
                return
            except UnrollDepthExceeded:
                self.settles = False
            finally:
                self.hints = list(dict.fromkeys([*portfolio.hints(), *self.hints]))

    def _portfolio(self, claims: Sequence[Claim], precision: Precision) -> Portfolio:
        return Portfolio(
            Model(self._station, self._assumptions, claims, precision, self._budget), self.hints, self._budget
        )

    def _target(self, claim: Claim) -> ReplayTarget:
        return ReplayTarget(self._station, claim, self._assumptions.forced, self._budget)

    def _decide_all(
        self, portfolio: Portfolio, findings: list[Finding], watched: list[Finding]
    ) -> Search[None]:
        model, walker = portfolio.model, portfolio.walker
        goals = dict(zip((*findings, *watched), model.goals, strict=True))
        yield from portfolio.walk(*(goals[one] for one in findings))
        if any(walker.hits[goal] for goal in model.unsettled.values()):
            yield from self._prove_settling(portfolio)
        self._proofs: list[tuple[Finding, Portfolio, int, Invariant | StatesExhausted]] = []
        claims = [one for one in findings if one.claim.kind != "situation"]
        decisions = [self._decide_claim(portfolio, one, goals[one]) for one in claims]
        settling = (
            [self._prove_settling(portfolio)] if any(one.claim.kind == "guarantee" for one in claims) else []
        )
        yield from self._with_certificates(portfolio, round_robin([*settling, *decisions], 1.0))
        situations = (one for one in findings if one.claim.kind == "situation")
        checks = (
            limited(self._decide_claim(portfolio, one, goals[one]), _SITUATION_SECONDS) for one in situations
        )
        yield from self._with_certificates(portfolio, round_robin(checks, 1.0))
        for finding in (one for one in watched if walker.hits[goals[one]]):
            finding.arises = True

    def _with_certificates(self, portfolio: Portfolio, work: Search[None]) -> Search[None]:
        """Run `work`, and certify its proofs in batches.

        The batches come soon enough that a search which is cut short has proofs to show.
        """
        due = time.monotonic() + 2
        for _ in work:
            if self._proofs and self.settles and time.monotonic() > due:
                began = time.monotonic()
                self._certify(portfolio)
                due = time.monotonic() + max(2, 5 * (time.monotonic() - began))
            yield
        if self._proofs and not self.settles:
            yield from self._prove_settling(portfolio)
        if self._proofs and self.settles:
            self._certify(portfolio)

    def _certify(self, main: Portfolio) -> None:
        proofs, self._proofs = self._proofs, []
        for portfolio in dict.fromkeys([main, *(portfolio for _, portfolio, _, _ in proofs)]):
            goals = [
                goal for _, own, goal, proof in proofs if own is portfolio and isinstance(proof, Invariant)
            ]
            invariant = Invariant(tuple(portfolio.miner.proved))
            if invariant.lemmas and not certify(portfolio.system, invariant, goals, self._budget):
                raise AssertionError("an invariant did not pass its last check")
        for finding, portfolio, _, proof in proofs:
            finding.tick = portfolio.model.precision.tick
            if isinstance(proof, Invariant):
                finding.method, finding.size = "induction", len(proof.lemmas)
            else:
                finding.method, finding.size = "exhaustion", proof.states
            self._conclude(finding, arises=False)

    def _conclude(self, finding: Finding, *, arises: bool) -> None:
        finding.arises, finding.unconfirmed, finding.seconds = arises, False, time.monotonic() - self._began
        self._on_finding(finding)

    def _prove_settling(self, portfolio: Portfolio) -> Search[None]:
        """Prove that every loop is unrolled deeply enough.

        Raises `UnrollDepthExceeded`, with the precision raised, if one is not, and `ChatterError` if one is
        found never to settle.
        """
        model = portfolio.model
        target = self._target(Claim("situation", "unsettled", GAP, self._assumptions.assume))
        for first, goal in sorted(
            model.unsettled.items(), key=lambda pair: not portfolio.walker.hits[pair[1]]
        ):
            answer = yield from portfolio.decide(goal)
            if not isinstance(answer, tuple):
                continue
            limit, size = model.waves.limits[first], model.waves.sizes[first]
            suspect = limit > 2 * size + 16
            if limit > size + 4:
                yield from portfolio.find_script(goal, answer, target, 3 if suspect else 0)
            if suspect:
                # Perhaps only delays that come in an impossible order would set it off.
                timed = yield from explore_states(model.system, goal, self._budget)
                if isinstance(timed, StatesExhausted):
                    continue
                if timed is not None:
                    next(attempts(model, timed, goal, target))
                if limit > _MOST_WAVES:
                    return
            self.precision = evolve(
                self.precision,
                unroll_depth={**self.precision.unroll_depth, first: limit + max(3, limit // 3)},
            )
            raise UnrollDepthExceeded
        self.settles = True

    def _decide_claim(self, portfolio: Portfolio, finding: Finding, goal: int) -> Search[None]:
        """Prove one claim unreachable, or find a script that meets it."""
        claim, target = finding.claim, self._target(finding.claim)
        answer = yield from (portfolio.find if claim.kind == "hazard" else portfolio.decide)(goal)
        if (
            isinstance(answer, tuple)
            and claim.kind == "situation"
            and (self._station.lines or not portfolio.system.timers)
        ):
            self._conclude(finding, arises=True)
            return
        outcome: tuple[Portfolio, int, Decision] | None
        if isinstance(answer, tuple):
            finding.unconfirmed = True
            outcome = yield from race(
                [
                    (4, _with_portfolio(portfolio, goal, portfolio.find_script(goal, answer, target))),
                    (
                        0.2 if self._station.lines else 8,
                        _with_portfolio(portfolio, goal, self._search_timed(portfolio, goal, target)),
                    ),
                    (2 if claim.kind == "guarantee" else 0.2, self._refine(portfolio, goal, answer, target)),
                ]
            )
        else:
            outcome = portfolio, goal, answer
        if outcome is None:
            return
        if not isinstance(outcome[2], list):
            self._proofs.append((finding, outcome[0], outcome[1], outcome[2]))
        elif claim.kind == "situation":
            self._conclude(finding, arises=True)
        elif unsimplified := verify_script(target, outcome[2]):
            finding.counterexample = unsimplified
            finding.arises = True
            finding.counterexample = (
                verify_script(target, (yield from simplify(target, outcome[2]))) or unsimplified
            )
            self._conclude(finding, arises=True)

    def _search_timed(
        self, portfolio: Portfolio, goal: int, target: ReplayTarget
    ) -> Search[StatesExhausted | list[str] | None]:
        """Search again with every delay exact."""
        answer = yield from explore_states(portfolio.system, goal, self._budget)
        return next(attempts(portfolio.model, answer, goal, target)) if isinstance(answer, tuple) else answer

    def _refine(
        self, coarse: Portfolio, goal: int, trace: Trace, target: ReplayTarget
    ) -> Search[tuple[Portfolio, int, Decision] | None]:
        """Try models that count delays in finer and finer ticks, and that know where roads foul."""
        for tick in _ticks(coarse, goal, trace, target.claim):
            # The waves that are proved enough for the coarse model are enough for a finer one.
            portfolio = self._portfolio(
                [target.claim], Precision(coarse.model.waves.limits, tick, fouling=True)
            )
            (goal,) = portfolio.model.goals
            yield from portfolio.walk(goal)
            answer = yield from portfolio.decide(goal)
            if not isinstance(answer, tuple):
                return portfolio, goal, answer
            if (lines := (yield from portfolio.find_script(goal, answer, target, 3))) is not None:
                return portfolio, goal, lines
        return None


def _with_portfolio(
    portfolio: Portfolio, goal: int, search: Search[Decision | None]
) -> Search[tuple[Portfolio, int, Decision] | None]:
    answer = yield from search
    return None if answer is None else (portfolio, goal, answer)


def _ticks(portfolio: Portfolio, goal: int, trace: Trace, claim: Claim) -> list[int | None]:
    """The units of time, from coarse to fine, in which a refined model should count delays."""
    timers = portfolio.system.cone([goal]).timers
    delays = {timer.least for timer in timers if timer.least}
    if not delays:
        return [None] if portfolio.model.plan.cells else []
    ended = [timer.least for timer in timers if any(timer.ends in step.inputs for step in trace)]
    longest, exact = claim.lasting or max(ended, default=0) or max(delays), math.gcd(*delays)
    rounds = sorted(
        {exact, *(unit * 10**power for unit in (1, 2, 5) for power in range(9) if unit * 10**power > exact)}
    )
    fitting = (next(tick for tick in rounds if tick * count >= longest) for count in (6, 16, MOST_TICKS))
    return list(dict.fromkeys(fitting))
