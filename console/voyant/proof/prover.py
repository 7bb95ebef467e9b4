"""The proof of a whole station: its guarantees, its hazards, and the checks for vacuous proofs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Literal

from attrs import evolve, fields_dict

from voyant.loader.bind_conditions import read_condition
from voyant.loader.devices import FixedSignal
from voyant.loader.faults import Fault
from voyant.loader.station import Claim, Station
from voyant.play.games import GAMES
from voyant.proof.counterexample.replay import Chatter
from voyant.proof.engine.scheduler import Budget, OutOfTimeError
from voyant.proof.jobs import ClaimsJob, Lessons, News, Settled, SettlingJob, Update
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.model.model import Precision
from voyant.proof.refinement import Knowledge
from voyant.proof.shortcuts import Shortcuts
from voyant.proof.verdicts import Finding
from voyant.proof.workers import Job, run_jobs
from voyant.relays.conditions import WIRE, Feed, Parallel, Series

SETTLING_SECONDS = 10.0
_SECONDS_AT_REST = 10.0


class Proof:
    """The findings for a station, which `run` fills in.

    They may be read at any time, and after an interruption.
    """

    def __init__(
        self,
        station: Station,
        forced: Iterable[Fault] = (),
        claims: Sequence[Claim] | None = None,
        known: Knowledge | None = None,
        further: Sequence[Claim] = (),
    ) -> None:
        """Given `claims`, it decides those alone. It starts from what is `known` from a similar proof.

        `further` claims are decided beside the station's, and are not checked for being vacuous.
        """
        self.known: Knowledge = known or Knowledge.of(station)
        self.station, self.forced = station, tuple(forced)
        self.findings = [Finding(claim) for claim in (station.claims if claims is None else claims)]
        self.situations: dict[Finding, list[list[Finding]]] = {}
        """For each guarantee, and each way of breaking it, the things that would have to be so at once."""
        self.signals: dict[str, Finding] = {}
        self.chatter: Chatter | None = None
        """A way to a loop that never settles, if one has been found."""
        self._settled = False
        self.stopped = False
        self._whole = claims is None
        self._shared: dict[tuple[Assumptions, Feed], Finding] = {}
        if self._whole:
            for finding in self.of_kind("guarantee"):
                ways = _parts(finding.claim.forbidden, Parallel)
                self.situations[finding] = [
                    [self._situation(finding.claim, part) for part in _parts(way, Series)]
                    for way in ways
                    if isinstance(way, Series)
                ]
            for signal in station.all(FixedSignal):
                opens = read_condition(station, f"{signal} open", "claim")
                self.signals[signal.name] = Finding(Claim("situation", str(signal), opens, WIRE))
        self.findings += map(Finding, further)
        self.warnings: list[str] = []
        """What else the report should say."""
        self._every = [*self.findings, *self._shared.values(), *self.signals.values()]
        self._numbers = {finding: number for number, finding in enumerate(self._every)}
        self._told: set[Finding] = set()

    def _situation(self, claim: Claim, part: Feed) -> Finding:
        key = (Assumptions.of(claim, self.forced), part)
        if key not in self._shared:
            self._shared[key] = Finding(
                evolve(claim, kind="situation", name=str(len(self._shared)), forbidden=part, lasting=0)
            )
        return self._shared[key]

    def of_kind(self, kind: str) -> list[Finding]:
        return [finding for finding in self.findings if finding.claim.kind == kind]

    def never_arising(self, guarantee: Finding) -> list[Feed]:
        """The parts of a guarantee that are proved never to be so, even alone."""
        parts = (part for way in self.situations.get(guarantee, ()) for part in way)
        return list(dict.fromkeys(part.claim.forbidden for part in parts if part.arises is False))

    def is_empty(self, guarantee: Finding) -> bool:
        """Whether a proof is vacuous: every way of breaking the guarantee needs something that never arises."""
        ways = self.situations.get(guarantee, [])
        whole = guarantee in self.situations and len(ways) == len(_parts(guarantee.claim.forbidden, Parallel))
        assume = guarantee.claim.assume
        void = assume != WIRE and not GAMES.new(self.station).simulation.holds(assume, {})
        return void or (whole and all(any(part.arises is False for part in way) for way in ways))

    @property
    def dead_signals(self) -> list[str]:
        return [name for name, finding in self.signals.items() if finding.arises is False]

    @property
    def settles(self) -> Literal["proved", "broken", "undecided"]:
        """The verdict on whether the circuit always settles."""
        return "broken" if self.chatter else "proved" if self._settled else "undecided"

    def run(
        self,
        budget: Budget,
        on_verdict: Callable[[Finding], None] = lambda finding: None,
        *,
        workers: int = 1,
        settling: float = SETTLING_SECONDS,
    ) -> Proof:
        """Search until all is decided or the budget is spent, in so many processes.

        `settling` is the processor time for the question whether the circuit always settles.
        """
        self._on_verdict, plain = on_verdict, Assumptions(forced=self.forced)
        try:
            shortcuts = Shortcuts(self.known.dependencies, self.known.start, self.forced)
            for finding in self.findings:
                with suppress(OutOfTimeError):
                    size = shortcuts.at_rest(finding.claim, budget.of_processor(_SECONDS_AT_REST))
                    if size is not None:
                        self._hear(
                            Update(self._numbers[finding], Finding(finding.claim, False, "rest", size))
                        )
                budget.check()
            jobs: list[Job[News]] = [*self._jobs(self.findings, workers)]
            jobs += [SettlingJob(self.known, plain, settling, self._whole)] if settling else []
            run_jobs(jobs, budget, self._hear, workers)
            run_jobs(self._jobs(self._situations_left(), 1), budget, self._hear, workers)
        except OutOfTimeError:
            self.stopped = True
        return self

    def _situations_left(self) -> list[Finding]:
        """Those that could still give a warning."""
        proved = (ways for one, ways in self.situations.items() if one.arises is False)
        return list(
            dict.fromkeys(
                [*(part for ways in proved for way in ways for part in way), *self.signals.values()]
            )
        )

    def _jobs(self, findings: Iterable[Finding], workers: int) -> Iterator[ClaimsJob]:
        """A job for each kind of claim and each set of assumptions. They are divided while a core would be idle."""
        groups: dict[tuple[str, Assumptions], list[Finding]] = defaultdict(list)
        for finding in sorted(findings, key=lambda one: one.claim.kind):
            if finding.arises is None:
                groups[finding.claim.kind, Assumptions.of(finding.claim, self.forced)].append(finding)
        shares = list(groups.values())
        while len(shares) < workers and len(largest := max(shares, key=len, default=[])) > 1:
            shares.remove(largest)
            shares += largest[::2], largest[1::2]
        for share in shares:
            assumptions = Assumptions.of(share[0].claim, self.forced)
            watched = [one for (own, _), one in self._shared.items() if own == assumptions]
            watched += [] if assumptions.faults or assumptions.using else self.signals.values()
            numbered = {one: self._numbers[one] for one in share}
            yield ClaimsJob(
                self.known,
                assumptions,
                numbered,
                {one: self._numbers[one] for one in watched if one not in numbered},
            )

    def _hear(self, news: News) -> None:
        match news:
            case Update(number, latest):
                finding = self._every[number]
                for name in fields_dict(Finding).keys() - {"claim"}:
                    setattr(finding, name, getattr(latest, name))
                if finding.arises is not None and number < len(self.findings) and finding not in self._told:
                    self._told.add(finding)
                    self._on_verdict(finding)
            case Lessons(hints, precision):
                known = self.known
                waves = dict(sorted((*known.precision.unroll_depth.items(), *precision.unroll_depth.items())))
                self.known = evolve(
                    known,
                    hints=list(dict.fromkeys([*known.hints, *hints])),
                    precision=Precision(waves, cycles=known.precision.cycles or precision.cycles),
                )
            case Chatter():
                if self.chatter is None or len(news.lines) < len(self.chatter.lines):
                    self.chatter = news
            case Settled():
                self._settled = True


def _parts(feed: Feed, kind: type[Series] | type[Parallel]) -> tuple[Feed, ...]:
    return feed.parts if isinstance(feed, kind) else (feed,)
