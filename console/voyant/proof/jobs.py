"""The pieces of work into which a proof is cut, and the news that they send back."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from attrs import evolve, frozen

from voyant.loader.station import Claim
from voyant.proof.counterexample.by_hand import by_remedies, random_chatter, shortened_chatter
from voyant.proof.counterexample.replay import Chatter, ReplayTarget
from voyant.proof.engine.scheduler import Budget, OutOfTimeError, limited
from voyant.proof.engine.transition_system import Search
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.model.loops import doubtful_loops, responding_loops
from voyant.proof.model.model import Precision
from voyant.proof.portfolio import LemmaHint
from voyant.proof.refinement import Knowledge, Refinement
from voyant.proof.shortcuts import Shortcuts
from voyant.proof.verdicts import Finding
from voyant.relays.conditions import GAP, WIRE, contacts

# With fewer coils than this, the whole model is as quick as an induction over a part of it.
_LARGE_CONE = 400
_TOO_LARGE_FOR_SITUATIONS = 800
_COILS_A_SECOND = 300
_COILS_A_GAME = 10
_SECONDS_FOR_SITUATIONS = 4.0


@frozen
class Update:
    """What is now known of the finding that has this number."""

    number: int
    finding: Finding


@frozen
class Lessons:
    """What a job has learnt that may shorten a later one."""

    hints: Sequence[LemmaHint]
    precision: Precision


@frozen
class Settled:
    """The circuit is proved always to settle."""


News = Update | Lessons | Chatter | Settled
Tell = Callable[[News], None]


@frozen(eq=False)
class ClaimsJob:
    """Decides some claims that share their assumptions, from the cheap means to the dear.

    `watched` situations are noted if they are met on the way.
    """

    known: Knowledge
    assumptions: Assumptions
    findings: Mapping[Finding, int]
    watched: Mapping[Finding, int]

    def run(self, budget: Budget, tell: Tell) -> Search[None]:
        numbers = {**self.findings, **self.watched}
        situations = all(one.claim.kind == "situation" for one in self.findings)
        own = budget.of_processor(_SECONDS_FOR_SITUATIONS) if situations else budget
        refinement = Refinement(
            self.known,
            self.assumptions,
            list(self.findings),
            own,
            list(self.watched),
            lambda finding: tell(Update(numbers[finding], finding)),
            tell,
        )
        try:
            nodes = self.known.dependencies.station.nodes
            coils = sum(bool(nodes[index].branches) for index in refinement.cone())
            yield from self._shortcuts(refinement, coils, own)
            if not situations or coils < _TOO_LARGE_FOR_SITUATIONS:
                yield from refinement.run()
        except OutOfTimeError:
            budget.check()
        tell(Lessons(refinement.hints, refinement.precision))

    def _shortcuts(self, refinement: Refinement, coils: int, budget: Budget) -> Search[None]:
        shortcuts = Shortcuts(self.known.dependencies, self.known.start, self.assumptions.forced)
        # The dearer the whole model would be, the longer the shortcuts are worth trying.
        seconds = (coils / _COILS_A_SECOND) ** 2
        at_first, at_last = 0.05 + seconds / 20, seconds**1.5 / 12
        for finding in self.findings:
            claim = finding.claim
            if claim.kind == "situation":
                if coils > _LARGE_CONE and (size := shortcuts.at_rest(claim, budget)) is not None:
                    refinement.proved(finding, "rest", size)
            elif any(one.node < 0 for one in contacts(claim.forbidden)):
                continue
            elif lines := (yield from limited(by_remedies(refinement.target(claim)), at_first)):
                yield from refinement.met(finding, lines)
            yield
        for finding in self.findings if coils > _LARGE_CONE else ():
            if finding.arises is None and finding.claim.kind != "situation":
                size = yield from limited(shortcuts.by_widening(finding.claim, budget), seconds)
                if size is not None:
                    refinement.proved(finding, "induction", size)
                elif lines := (yield from limited(by_remedies(refinement.target(finding.claim)), at_last)):
                    yield from refinement.met(finding, lines)


@frozen(eq=False)
class SettlingJob:
    """Decides, within `seconds`, whether the circuit always settles under these assumptions."""

    known: Knowledge
    assumptions: Assumptions
    seconds: float
    responses: bool = True
    """Whether to look at the loops that pass through blades and meters, too."""

    def run(self, budget: Budget, tell: Tell) -> Search[None]:
        own = budget.of_processor(self.seconds)
        try:
            yield from self._decide(own, tell)
        except OutOfTimeError:
            budget.check()

    def _decide(self, budget: Budget, tell: Tell) -> Search[None]:
        dependencies, forced = self.known.dependencies, self.assumptions.forced
        loops = [at for loop in doubtful_loops(dependencies, dependencies.faulty(forced)) for at in loop]
        responding = responding_loops(dependencies) if self.responses else []
        if not loops and not responding:
            tell(Settled())
            return
        target = ReplayTarget(
            dependencies.station, Claim("situation", "unsettled", GAP, WIRE), forced, budget
        )
        if chatter := (
            yield from limited(random_chatter(target, len(loops) // _COILS_A_GAME), self.seconds / 3)
        ):
            tell(chatter)
            return
        found: list[Chatter] = []
        refinement = Refinement(self.known, self.assumptions, (), budget, on_chatter=found.append)
        settles = yield from refinement.bound_waves([*loops, *responding], responses=bool(responding))
        tell(Lessons(refinement.hints, evolve(refinement.precision, rounds=0)))
        if found:
            tell(found[0])
            tell((yield from shortened_chatter(target, found[0])))
        elif settles:
            tell(Settled())
