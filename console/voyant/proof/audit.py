"""The audit: welds each contact and sticks each relay up in turn, to find which guarantees depend on it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from attrs import define, field, frozen

from voyant.graph import reachable
from voyant.i18n import _
from voyant.loader.errors import InputError
from voyant.loader.faults import Fault, read_fault
from voyant.loader.station import Claim, Station
from voyant.proof.counterexample.replay import ChatterError
from voyant.proof.engine.scheduler import Budget
from voyant.proof.model.properties import contacts_read
from voyant.proof.prover import Proof
from voyant.proof.verdicts import Finding
from voyant.proof.wording import about, short_story

SECONDS_A_FAULT = 30.0
_ACTING = ("lock", "signal", "motor", "winch", "return", "load")


@define(eq=False)
class Trial:
    """One fault, tried against each guarantee that holds without it."""

    fault: Fault
    findings: Sequence[Finding] = field(factory=list)
    chatter: ChatterError | None = None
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
        conditions = (feed for claim in self.claims for feed in (claim.forbidden, claim.assume))
        read = {contact.node for contact in contacts_read(station, conditions) if contact.node >= 0}
        reads = [sorted({contact.node for contact in node.contacts()}) for node in station.nodes]
        acting = {node.index for node in station.nodes if node.kind in _ACTING}
        self._relevant = set(reachable(read | acting, reads.__getitem__))

    def run(self, budget: Budget, on_trial: Callable[[Trial], None] = lambda trial: None) -> Audit:
        for trial in self.trials:
            if budget.spent:
                break
            assert trial.fault.defect is not None
            # A coil that no guarantee reads and that drives nothing, such as a voyant's, needs no search.
            if trial.fault.defect.node in self._relevant and self.claims:
                proof = Proof(self._base.station, [*self._base.forced, trial.fault], self.claims, self._base)
                trial.findings = proof.findings
                try:
                    proof.run(budget.within(SECONDS_A_FAULT))
                except ChatterError as chatter:
                    trial.chatter = chatter
            trial.tried = True
            on_trial(trial)
        return self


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
