"""The audit: welds each contact and sticks each relay up in turn, to find which guarantees depend on it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from attrs import define, field, frozen

from voyant.i18n import _
from voyant.loader.errors import InputError
from voyant.loader.faults import Fault, read_fault
from voyant.loader.station import Claim, Station
from voyant.proof.counterexample.replay import Chatter
from voyant.proof.engine.scheduler import Budget, OutOfTimeError
from voyant.proof.engine.transition_system import Search
from voyant.proof.prover import Proof
from voyant.proof.refinement import Knowledge
from voyant.proof.verdicts import Finding
from voyant.proof.wording import about, short_story
from voyant.proof.workers import run_jobs

SECONDS_A_FAULT = 30.0
_SECONDS_TO_CHATTER = 1.0
_TRIALS_A_JOB = 4


@define(eq=False)
class Trial:
    """One fault, tried against each guarantee that holds without it."""

    fault: Fault
    findings: Sequence[Finding] = field(factory=list)
    chatter: Chatter | None = None
    tried: bool = False

    @property
    def falls(self) -> list[Finding]:
        line = f"fault {self.fault}"
        return [one for one in self.findings if one.counterexample and line in one.counterexample.lines]

    @property
    def verdict(self) -> str:
        if self.chatter or self.falls:
            return "guards" if self.falls else "chatters"
        return "idle" if self.tried and all(one.arises is not None for one in self.findings) else "undecided"


def single_faults(station: Station) -> Iterator[Fault]:
    """Each contact welded and each relay stuck up, in the order of the netlist."""
    for node in station.nodes:
        if node.kind == "relay":
            yield read_fault(station, f"relay {node.name} stuck-up")
        # The language has no fault for the winch of a traverser.
        for name in node.contact_names() if node.kind != "winch" else ():
            yield read_fault(station, f"contact {name} welded")


class Audit:
    """A trial for each single fault, run against the guarantees of an earlier proof."""

    def __init__(self, base: Proof, fault: Fault | None = None) -> None:
        """Plan to try every single fault against the guarantees that `base` has proved.

        Given a `fault`, plan to try that one alone, against all the guarantees that `base` has not broken.
        """
        self._base, station = base, base.station
        self.claims: list[Claim] = [
            one.claim
            for one in base.of_kind("guarantee")
            if one.arises is False or (fault and not one.arises)
        ]
        self.trials = [Trial(one) for one in ([fault] if fault else single_faults(station))]
        conditions = [feed for claim in self.claims for feed in (claim.forbidden, claim.assume)]
        self._relevant = base.known.dependencies.cone(conditions)

    def run(self, budget: Budget, *, workers: int = 1) -> Audit:
        pending = []
        for number, trial in enumerate(self.trials):
            assert trial.fault.defect is not None
            # A coil on which no guarantee depends, such as a voyant's, needs no search.
            trial.tried = trial.fault.defect.node not in self._relevant
            pending += [] if trial.tried else [(number, trial.fault)]
        base = self._base
        jobs = (
            _TrialsJob(base.known, base.forced, self.claims, pending[at : at + _TRIALS_A_JOB])
            for at in range(0, len(pending), _TRIALS_A_JOB)
        )
        with suppress(OutOfTimeError):
            run_jobs(jobs, budget, lambda news: self.trials.__setitem__(*news), workers, crowd=False)
        return self


@frozen(eq=False)
class _TrialsJob:
    """Tries some numbered faults, one at a time."""

    known: Knowledge
    forced: Sequence[Fault]
    claims: Sequence[Claim]
    faults: Sequence[tuple[int, Fault]]

    def run(self, budget: Budget, tell: Callable[[tuple[int, Trial]], None]) -> Search[None]:
        for number, fault in self.faults:
            budget.check()
            proof = Proof(self.known.dependencies.station, [*self.forced, fault], self.claims, self.known)
            proof.run(budget.of_processor(SECONDS_A_FAULT), settling=_SECONDS_TO_CHATTER)
            chatter = proof.chatter if proof.chatter and f"fault {fault}" in proof.chatter.lines else None
            tell((number, Trial(fault, proof.findings, chatter, tried=True)))
            yield


@frozen
class Purpose:
    """The result of auditing one contact.

    `lines` are sentences to show. `script` breaks the first guarantee that `falls`.
    """

    lines: tuple[str, ...]
    falls: tuple[str, ...] = ()
    script: str | None = None
    decided: bool = True


def purpose(
    station: Station,
    coil: str,
    contact: str,
    *,
    timeout: float = 20.0,
    cancelled: Callable[[], bool] = lambda: False,
) -> Purpose:
    """What one contact guards against. `coil` and `contact` are as in `fault contact COIL:CONTACT welded`."""
    try:
        fault = read_fault(station, f"contact {coil}:{contact} welded")
    except InputError:
        return Purpose((_("This contact cannot be welded."),))
    claims = [claim for claim in station.claims if claim.kind == "guarantee"]
    if not claims:
        return Purpose(
            (_("This station states no guarantee, so there is nothing to try the contact against."),)
        )
    budget = Budget(cancelled=cancelled).within(timeout)
    (trial,) = Audit(Proof(station, claims=claims), fault).run(budget).trials
    if not trial.falls:
        if trial.verdict == "chatters":
            return Purpose((_("With this contact welded, the circuit can chatter for ever."),))
        if trial.verdict == "undecided":
            return Purpose((_("There was not time to find out. Try voyant prove --audit."),), decided=False)
        return Purpose(
            (_("With this contact welded, no guarantee falls: by itself it guards none of them."),)
        )
    lines = []
    for finding in trial.falls:
        falls = _("With this contact welded, guarantee {name} falls.").format(name=finding.claim.name)
        lines.append(f"{falls} {about(finding.claim)}")
    first = trial.falls[0]
    assert first.counterexample is not None
    lines += short_story(first.counterexample)
    names = tuple(finding.claim.name for finding in trial.falls)
    return Purpose(tuple(lines), names, first.counterexample.script(station, lines[0]))
