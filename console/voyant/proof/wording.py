"""The words for a claim, its assumptions and its counterexample, shared by the report and the audit."""

from __future__ import annotations

import textwrap
from collections import defaultdict
from collections.abc import Iterable

from voyant.i18n import N_, _, language
from voyant.loader.faults import Fault
from voyant.loader.quantities import written_time
from voyant.loader.station import Claim
from voyant.proof.counterexample.script import Counterexample
from voyant.proof.model.assumptions import Assumptions
from voyant.relays.conditions import WIRE

_LONGEST_STORY = 24
_MEANS = {
    "unseal": N_("Seals may be broken."),
    "authorise": N_("Drivers may be authorised past closed signals."),
    "hand-signal": N_("Trains may reverse, and move on a hand signal."),
    "placed-train": N_("Trains may be placed anywhere."),
}


def about(claim: Claim) -> str:
    """One sentence that says what a claim states."""
    word = _("Never: {condition}") if claim.kind == "guarantee" else _("Possible: {condition}")
    return claim.about.said_in(language()) or word.format(condition=shortened(str(claim.forbidden)))


def shortened(text: str) -> str:
    return textwrap.shorten(text, 300, placeholder=" …")


def _listed(faults: Iterable[Fault]) -> str:
    """A list of faults with like ones grouped: `relay A, B open-coil / stuck-up; zone C broken-rail`."""
    modes: dict[tuple[str, str], list[str]] = defaultdict(list)
    for fault in faults:
        modes[fault.kind, fault.name].append(str(fault).split(" ", 2)[2])
    names: dict[tuple[str, str], list[str]] = defaultdict(list)
    for (kind, name), own in modes.items():
        names[kind, " / ".join(own)].append(name)
    return "; ".join(f"{kind} {', '.join(alike)} {mode}" for (kind, mode), alike in names.items())


def describe_assumptions(claim: Claim) -> list[str]:
    """A sentence for each way in which a claim departs from the usual assumptions."""
    assumptions, lines = Assumptions.of(claim), [_(_MEANS[means]) for means in sorted(claim.using)]
    if assumptions.faults:
        lines.append(_("These faults may strike: {faults}.").format(faults=_listed(assumptions.faults)))
        if (most := assumptions.faults_at_once) is not None:
            lines.append(_("At most {count} of them in a run.").format(count=most))
    if claim.untouched:
        lines.append(
            _("Never touched: {controls}.").format(controls=", ".join(sorted(map(str, claim.untouched))))
        )
    if claim.assume != WIRE:
        lines.append(_("Assumed throughout: {condition}.").format(condition=claim.assume))
    if claim.lasting:
        lines.append(_("It counts once it has lasted {time}.").format(time=written_time(claim.lasting)))
    return lines


def short_story(counterexample: Counterexample) -> list[str]:
    return abridged(counterexample.story, _LONGEST_STORY)


def abridged(lines: tuple[str, ...], longest: int) -> list[str]:
    """The first and last of some lines, with a count of those left out."""
    if len(lines) <= longest:
        return list(lines)
    head, tail = lines[: longest // 3], lines[longest // 3 + 1 - longest :]
    return [*head, _("… {count} lines more …").format(count=len(lines) - len(head) - len(tail)), *tail]
