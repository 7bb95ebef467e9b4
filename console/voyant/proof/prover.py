"""The proof of a whole station: its guarantees, its hazards, and the checks for vacuous proofs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from attrs import evolve

from voyant.loader.bind_conditions import read_condition
from voyant.loader.devices import FixedSignal
from voyant.loader.faults import Fault
from voyant.loader.station import Claim, Station
from voyant.play.games import GAMES
from voyant.proof.engine.scheduler import Budget, OutOfTimeError, finish, round_robin
from voyant.proof.engine.transition_system import Search
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.model.model import Precision
from voyant.proof.portfolio import LemmaHint
from voyant.proof.refinement import Refinement
from voyant.proof.verdicts import Finding
from voyant.relays.conditions import WIRE, Feed, Parallel, Series

# A group of claims that has had this many seconds gives way to the next, so that a hard one does not hide an easy one.
_TIME_SLICE = 10.0


class Proof:
    """The findings for a station, which `run` fills in.

    They may be read at any time, and after an interruption.
    """

    def __init__(
        self,
        station: Station,
        forced: Iterable[Fault] = (),
        claims: Sequence[Claim] | None = None,
        similar: Proof | None = None,
        further: Sequence[Claim] = (),
    ) -> None:
        """Given `claims`, it decides those alone. It starts from the lemmas of a `similar` proof.

        `further` claims are decided beside the station's, and are not checked for being vacuous.
        """
        # A circuit that does not settle at the start is refused as it would be in play.
        GAMES.new(station)
        self.station, self.forced = station, tuple(forced)
        self.findings = [Finding(claim) for claim in (station.claims if claims is None else claims)]
        self.situations: dict[Finding, list[list[Finding]]] = {}
        """For each guarantee, and each way of breaking it, the things that would have to be so at once."""
        self.signals: dict[str, Finding] = {}
        self.settling = Finding(Claim("situation", "settling", Parallel(()), WIRE))
        self.hints: list[LemmaHint] = list(similar.hints) if similar else []
        self.precision: Precision = similar.precision if similar else Precision()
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
        void = not GAMES.new(self.station).simulation.holds(guarantee.claim.assume, {})
        return void or (whole and all(any(part.arises is False for part in way) for way in ways))

    @property
    def dead_signals(self) -> list[str]:
        return [name for name, finding in self.signals.items() if finding.arises is False]

    def run(self, budget: Budget, on_finding: Callable[[Finding], None] = lambda finding: None) -> Proof:
        """Search until all is decided or the budget is spent.

        Raises `ChatterError` if the circuit can be brought to a loop that never settles.
        """
        try:
            finish(self._search(budget, on_finding))
        except OutOfTimeError:
            self.stopped = True
        return self

    def _search(self, budget: Budget, on_finding: Callable[[Finding], None]) -> Search[None]:
        groups: dict[Assumptions, list[Finding]] = defaultdict(list)
        for finding in (*sorted(self.findings, key=lambda one: one.claim.kind), *self._shared.values()):
            groups[Assumptions.of(finding.claim, self.forced)].append(finding)
        signals, plain = list(self.signals.values()), Assumptions(forced=self.forced)

        def decide(assumptions: Assumptions, findings: Sequence[Finding]) -> Search[None]:
            watched = (
                []
                if assumptions.faults or assumptions.using
                else [one for one in signals if one not in findings]
            )
            refinement = Refinement(
                self.station, assumptions, findings, budget, watched, self.hints, self.precision, on_finding
            )
            yield from refinement.run()
            self.hints = list(dict.fromkeys([*self.hints, *refinement.hints]))
            waves = (*self.precision.unroll_depth.items(), *refinement.precision.unroll_depth.items())
            self.precision = Precision(dict(sorted(waves)))

        if self._whole and not self.of_kind("guarantee"):
            # With nothing else to prove, there is still that the circuit always settles.
            groups[plain].append(self.settling)
        yield from round_robin(
            (decide(assumptions, findings) for assumptions, findings in groups.items()), _TIME_SLICE
        )
        yield from decide(plain, signals)


def _parts(feed: Feed, kind: type[Series] | type[Parallel]) -> tuple[Feed, ...]:
    return feed.parts if isinstance(feed, kind) else (feed,)
