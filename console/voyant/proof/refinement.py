"""The abstraction-refinement loop: search a model, replay its traces, and refine it if they are spurious."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Sequence

from attrs import evolve, field, frozen

from voyant.loader.station import Claim, Station
from voyant.play.games import GAMES
from voyant.proof.counterexample.actions import ReplayPlan
from voyant.proof.counterexample.concretise import attempts
from voyant.proof.counterexample.replay import Chatter, ReplayTarget
from voyant.proof.counterexample.script import simplify, verify_script
from voyant.proof.engine.builder import MOST_TICKS
from voyant.proof.engine.certificate import certify
from voyant.proof.engine.explicit_state import StatesExhausted, explore_states
from voyant.proof.engine.minimise_trace import minimise
from voyant.proof.engine.scheduler import Budget, limited, race, round_robin
from voyant.proof.engine.transition_system import Invariant, Search, Trace
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.model.cone import Dependencies
from voyant.proof.model.model import Model, Precision
from voyant.proof.portfolio import LemmaHint, Portfolio
from voyant.proof.verdicts import Finding, Method
from voyant.relays.conditions import GAP, contacts

Decision = Invariant | StatesExhausted | list[str]
"""A proof, or the lines that meet the claim."""

_SITUATION_SECONDS = 2.0
_USUAL_WAVES = 15
_MOST_WAVES = 400
_FIRST_ROUNDS, _MOST_ROUNDS = 6, 50


class UnrollDepthExceeded(Exception):
    """A loop of relays needs more waves to settle than the model has unrolled."""


@frozen
class Knowledge:
    """What every search at a station starts from: its wiring, its first state, and what others have learnt."""

    dependencies: Dependencies
    start: Sequence[int]
    hints: Sequence[LemmaHint] = ()
    precision: Precision = field(factory=Precision)

    @classmethod
    def of(cls, station: Station) -> Knowledge:
        """A circuit that does not settle at the start is refused, as it would be in play."""
        return cls(Dependencies(station), list(GAMES.new(station).simulation.values))


class Refinement:
    """Decides the claims that share one set of assumptions, on a model of their cone of influence.

    `watched` situations are noted if a walk meets them, and otherwise left alone. `on_finding` hears of every
    change to a finding.
    """

    def __init__(
        self,
        known: Knowledge,
        assumptions: Assumptions,
        findings: Sequence[Finding],
        budget: Budget,
        watched: Sequence[Finding] = (),
        on_finding: Callable[[Finding], None] = lambda finding: None,
        on_chatter: Callable[[Chatter], None] = lambda chatter: None,
    ) -> None:
        self._dependencies, self._station = known.dependencies, known.dependencies.station
        self._assumptions, self._budget = assumptions, budget
        self._findings, self._watched = findings, watched
        self._on_finding, self._on_chatter = on_finding, on_chatter
        self.hints, self.precision = list(known.hints), known.precision
        self.settles = self._chatters = False
        self._cone: set[int] = set()

    def cone(self) -> set[int]:
        """The nodes that bear on the claims that are still undecided."""
        claims = [one.claim for one in self._findings if one.arises is None]
        return self._dependencies.cone([self._assumptions.assume, *(claim.forbidden for claim in claims)])

    def run(self) -> Search[None]:
        while findings := [one for one in self._findings if one.arises is None]:
            self._cone, self.settles = self.cone(), False
            asked = {contact for one in findings for contact in contacts(one.claim.forbidden)}
            watched = [
                one
                for one in self._watched
                if one.arises is None
                and all(at in asked or at.node in self._cone for at in contacts(one.claim.forbidden))
            ]
            portfolio = self._portfolio([one.claim for one in (*findings, *watched)], self.precision)
            try:
                yield from self._decide_all(portfolio, findings, watched)
                return
            except UnrollDepthExceeded:
                pass
            finally:
                self.hints = list(dict.fromkeys([*portfolio.hints(), *self.hints]))

    def bound_waves(
        self, nodes: Iterable[int], *, responses: bool = False, chatter: bool = False
    ) -> Search[bool]:
        """Find enough waves for every loop that bears on these nodes, and return whether that was proved.

        With `responses`, also prove that the railway stops responding. It gives up at a loop that never settles,
        unless such `chatter` is allowed for.
        """
        self._cone = self._dependencies.cone([self._assumptions.assume], nodes)
        self.precision = evolve(
            self.precision, rounds=_FIRST_ROUNDS * responses, cycles=chatter and self.precision.cycles
        )
        while self.precision.rounds <= _MOST_ROUNDS and (chatter or not self._chatters):
            portfolio, self.settles = self._portfolio([], self.precision), False
            try:
                yield from portfolio.walk(*portfolio.model.goals, *portfolio.model.unsettled.values())
                yield from self._prove_settling(portfolio)
                if not self.settles:
                    return False
                if not responses or (yield from self._responses_end(portfolio)):
                    self._check(portfolio, portfolio.model.goals)
                    return True
                self.precision = evolve(self.precision, rounds=2 * self.precision.rounds)
            except UnrollDepthExceeded:
                pass
            finally:
                self.hints = list(dict.fromkeys([*portfolio.hints(), *self.hints]))
        return False

    def _responses_end(self, portfolio: Portfolio) -> Search[bool]:
        (goal,) = portfolio.model.goals
        if isinstance(answer := (yield from portfolio.decide(goal)), tuple):
            yield from self._replay_chatter(portfolio, goal, answer, 0)
        return not isinstance(answer, tuple)

    def _portfolio(self, claims: Sequence[Claim], precision: Precision) -> Portfolio:
        model = Model(self._station, self._assumptions, claims, precision, self._budget, self._cone)
        return Portfolio(model, self.hints, self._budget)

    def target(self, claim: Claim) -> ReplayTarget:
        return ReplayTarget(self._station, claim, self._assumptions.forced, self._budget, self._note_chatter)

    def _note_chatter(self, chatter: Chatter) -> None:
        if not self._chatters:
            self._chatters = True
            self._on_chatter(chatter)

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
        for finding in (one for one in (*findings, *watched) if one.claim.kind == "situation"):
            # With no track, a walk may have let delays end in an order that their lengths forbid.
            if walker.hits[goals[finding]] and (self._station.lines or not model.system.timers):
                self._conclude(finding, arises=True)
        situations = (one for one in findings if one.claim.kind == "situation" and one.arises is None)
        checks = (
            limited(self._decide_claim(portfolio, one, goals[one]), _SITUATION_SECONDS) for one in situations
        )
        yield from self._with_certificates(portfolio, round_robin(checks, 0.2))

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

    def _check(self, portfolio: Portfolio, goals: Iterable[int]) -> None:
        """Have a fresh solver check all that a portfolio has proved by induction."""
        invariant = Invariant(tuple(portfolio.miner.proved))
        goals = [goal for goal in (*goals, *portfolio.model.unsettled.values()) if goal in portfolio.induced]
        if invariant.lemmas and not certify(portfolio.system, invariant, goals, self._budget):
            raise AssertionError("an invariant did not pass its last check")

    def _certify(self, main: Portfolio) -> None:
        proofs, self._proofs = self._proofs, []
        for portfolio in dict.fromkeys([main, *(portfolio for _, portfolio, _, _ in proofs)]):
            self._check(portfolio, (goal for _, own, goal, _ in proofs if own is portfolio))
        for finding, portfolio, _, proof in proofs:
            finding.tick = portfolio.model.precision.tick
            if isinstance(proof, Invariant):
                self.proved(finding, "induction", len(proof.lemmas))
            else:
                self.proved(finding, "exhaustion", proof.states)

    def proved(self, finding: Finding, method: Method, size: int) -> None:
        """Conclude that a claim's condition never arises."""
        finding.method, finding.size = method, size
        self._conclude(finding, arises=False)

    def met(self, finding: Finding, lines: list[str]) -> Search[None]:
        """Conclude that a claim's condition arises, if these lines pass as a script, and then shorten them."""
        target = self.target(finding.claim)
        if unsimplified := verify_script(target, lines):
            finding.counterexample = unsimplified
            self._conclude(finding, arises=True)
            finding.counterexample = (
                verify_script(target, (yield from simplify(target, lines))) or unsimplified
            )
            self._on_finding(finding)

    def _conclude(self, finding: Finding, *, arises: bool) -> None:
        finding.arises = arises
        self._on_finding(finding)

    def _wait_for(self, loop: Sequence[int]) -> None:
        for finding in self._findings:
            if finding.arises is None and finding.unbounded != tuple(loop):
                finding.unbounded = tuple(loop)
                self._on_finding(finding)

    def _unsettled(self) -> ReplayTarget:
        return self.target(Claim("situation", "unsettled", GAP, self._assumptions.assume))

    def _replay_chatter(self, portfolio: Portfolio, goal: int, trace: Trace, more: int) -> Search[None]:
        """Play a trace, and up to `more` others, until the simulator meets a loop that never settles."""
        for _ in portfolio.find_script(goal, trace, self._unsettled(), more):
            if self._chatters:
                return
            yield

    def _prove_settling(self, portfolio: Portfolio) -> Search[None]:
        """Prove that every loop is unrolled deeply enough, for each run in which it settles at all.

        Raises `UnrollDepthExceeded`, with the precision raised, if one is not.
        """
        model = portfolio.model
        loops = {group[0]: group for group in model.coils.groups}
        for first, goal in sorted(
            model.unsettled.items(), key=lambda pair: not portfolio.walker.hits[pair[1]]
        ):
            self._wait_for(loops[first])
            answer = yield from portfolio.decide(goal)
            if not isinstance(answer, tuple):
                continue
            limit, size = model.waves.limits[first], len(loops[first])
            suspect = limit > 2 * size + 16
            if limit > min(size + 4, _USUAL_WAVES) and not self._chatters:
                yield from self._replay_chatter(portfolio, goal, answer, 3 if suspect else 0)
            if suspect:
                # Perhaps only delays that come in an impossible order would set it off.
                timed = yield from explore_states(model.system, goal, self._budget)
                if isinstance(timed, StatesExhausted):
                    continue
                if timed is not None:
                    next(attempts(model, timed, goal, self._unsettled()))
                if limit > _MOST_WAVES:
                    return
            depths = {**self.precision.unroll_depth, first: limit + max(3, limit // 3)}
            self.precision = evolve(
                self.precision, unroll_depth=depths, cycles=self._chatters or self.precision.cycles
            )
            raise UnrollDepthExceeded
        self.settles = True
        self._wait_for(())

    def _decide_claim(self, portfolio: Portfolio, finding: Finding, goal: int) -> Search[None]:
        """Prove one claim unreachable, or find a script that meets it."""
        claim, target = finding.claim, self.target(finding.claim)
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
            answer = yield from minimise(portfolio.system, answer, goal, self._budget)
            finding.unreplayed = tuple(ReplayPlan(portfolio.model, answer).outline())
            self._on_finding(finding)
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
        else:
            yield from self.met(finding, outcome[2])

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
                [target.claim],
                evolve(
                    coarse.model.precision, unroll_depth=coarse.model.waves.limits, tick=tick, fouling=True
                ),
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
