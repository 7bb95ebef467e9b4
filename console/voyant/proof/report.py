"""The report of a proof and of an audit, as lines of text or as JSON data."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from voyant.codec import printable
from voyant.i18n import N_, _, language
from voyant.proof.audit import Audit, Trial
from voyant.proof.prover import Proof
from voyant.proof.verdicts import Finding
from voyant.proof.wording import about, abridged, describe_assumptions, short_story, shortened
from voyant.prose.phrases import listed
from voyant.system import shell_word

Scripts = Mapping[Finding, Path]

_LONGEST_LISTING = 24
_VERDICTS = {
    "proved": N_("proved"),
    "broken": N_("BROKEN"),
    "found": N_("found"),
    "impossible": N_("impossible"),
    "undecided": N_("UNDECIDED"),
}

_SETTLES = {
    "proved": N_("The circuit always settles."),
    "broken": N_(
        "The circuit can be brought to a loop that never settles. The verdicts are of the runs that avoid it."
    ),
    "undecided": N_("Whether the circuit always settles is undecided. No verdict depends on that."),
}


def verdict_line(finding: Finding) -> str:
    """A claim's verdict, its name, and how it was proved."""
    return f"{_(_VERDICTS[finding.verdict]):<10} {finding.claim.name}{_method(finding)}"


class ProofReport:
    """The report as lines for a terminal of some width.

    `scripts` says where each counterexample has been written.
    """

    def __init__(self, proof: Proof, scripts: Scripts, width: int) -> None:
        self._proof, self._scripts, self._width = proof, scripts, width

    def _wrap(self, text: str, indent: int, hanging: int = 0) -> list[str]:
        return textwrap.wrap(
            printable(text),
            self._width,
            initial_indent=" " * indent,
            subsequent_indent=" " * (indent + hanging),
            break_long_words=False,
            break_on_hyphens=False,
        )

    def lines(self) -> Iterator[str]:
        proof, station = self._proof, self._proof.station
        options = ", ".join(f"{one.name}={one.chosen}" for one in station.options.values())
        yield from self._wrap(station.title.said_in(language()) + (f" ({options})" if options else ""), 0)
        usual = _(
            "Every lever, key and button, every timing, and trains that obey the signals. Unless it says so "
            "below: no fault, broken seal, authorisation, hand signal or placed train."
        )
        yield from self._wrap(usual, 0)
        if proof.forced:
            yield from self._wrap(
                _("These faults may strike: {faults}.").format(faults=", ".join(map(str, proof.forced))), 0
            )
        for kind, heading in (("guarantee", _("Guarantees")), ("hazard", _("Hazards"))):
            if findings := proof.of_kind(kind):
                yield from ("", heading)
            for finding in findings:
                yield from self._finding(finding)
        yield ""
        for name in proof.dead_signals:
            yield from self._wrap(_("Warning: signal {name} can never open.").format(name=name), 0)
        for warning in proof.warnings:
            yield from self._wrap(warning, 0)
        yield from self._wrap(_(_SETTLES[proof.settles]), 0)
        if proof.stopped:
            yield from self._wrap(_("The search was stopped before its end."), 0)
        yield from self._wrap(self._summary(), 0)

    def _summary(self) -> str:
        guarantees, hazards = (self._proof.of_kind(kind) for kind in ("guarantee", "hazard"))
        verdicts = [finding.verdict for finding in guarantees]
        counts = {verdict: verdicts.count(verdict) for verdict in ("proved", "broken", "undecided")}
        parts = [_("Guarantees: {proved} proved, {broken} broken, {undecided} undecided.").format(**counts)]
        if not guarantees:
            parts = [
                _(
                    "Nothing was proved: this station has no guarantee. Add a [guarantee.NAME] table, "
                    "or try --standard."
                )
            ]
        if hazards:
            found = sum(bool(finding.arises) for finding in hazards)
            parts.append(_("Hazards: {found} of {count} found.").format(found=found, count=len(hazards)))
        return " ".join(parts)

    def _finding(self, finding: Finding) -> Iterator[str]:
        claim = finding.claim
        yield from self._wrap(verdict_line(finding), 2, 11)
        for sentence in (about(claim), *describe_assumptions(claim), *self._warnings(finding)):
            yield from self._wrap(sentence, 6)
        if finding.counterexample:
            for line in short_story(finding.counterexample):
                yield from self._wrap(line, 8, 10)
            yield from self._wrap(finding.lacks, 6)
            yield from self._script(finding, 6)

    def _script(self, finding: Finding, indent: int) -> Iterator[str]:
        assert finding.counterexample is not None
        if finding in self._scripts:
            yield " " * indent + printable(
                _("To see it: voyant play {path}").format(path=shell_word(self._scripts[finding]))
            )
        else:
            listing = "; ".join(abridged(finding.counterexample.lines, _LONGEST_LISTING))
            yield from self._wrap(_("Script: {lines}").format(lines=listing), indent, 2)

    def _warnings(self, finding: Finding) -> Iterator[str]:
        match finding.obstacle:
            case "replay":
                yield _("The model allows it, but no run of the simulator was found that does it.")
                lines = "; ".join(abridged(finding.unreplayed or (), _LONGEST_LISTING))
                yield _("This trace would not replay: {lines}").format(lines=lines)
            case "loop":
                names = listed([self._proof.station.nodes[at].name for at in finding.unbounded], 8)
                yield _("It depends on a loop whose waves could not be bounded in time: {names}.").format(
                    names=names
                )
            case "time":
                yield _("Time ran out before a proof or a script was found.")
        if finding.verdict == "impossible":
            yield _("Warning: this hazard is proved never to happen.")
        if finding.verdict == "proved":
            if self._proof.is_empty(finding):
                yield _("Warning: this proof is empty, for its situation can never arise.")
            for part in self._proof.never_arising(finding):
                yield _('Warning: "{condition}" is never so, even by itself.').format(
                    condition=shortened(str(part))
                )

    def audit(self, audit: Audit) -> Iterator[str]:
        yield from ("", _("Audit: each contact welded and each relay stuck up, one at a time"))
        for trial in (trial for trial in audit.trials if trial.verdict in ("guards", "chatters")):
            yield from self._wrap(str(trial.fault), 2)
            if trial.chatter:
                yield from self._wrap(
                    _("The circuit chatters: {lines}").format(lines="; ".join(trial.chatter.lines)), 6, 2
                )
            for finding in trial.falls:
                yield from self._wrap(_("{name} falls.").format(name=finding.claim.name), 6)
                yield from self._script(finding, 8)
        for verdict, kind, heading in (
            ("idle", "contact", _("Contacts that guard nothing by themselves:")),
            ("idle", "relay", _("Relays that can stick up with no guarantee falling:")),
            ("undecided", "contact", _("Contacts left undecided:")),
            ("undecided", "relay", _("Relays left undecided:")),
        ):
            if names := [
                one.fault.name for one in audit.trials if (one.verdict, one.fault.kind) == (verdict, kind)
            ]:
                yield from ("", *self._wrap(heading, 2), *self._wrap(", ".join(names), 6))
        verdicts = [trial.verdict for trial in audit.trials]
        summary = _("Faults: {count} in all, {harmful} harmful, {idle} harmless, {undecided} undecided.")
        idle, undecided = verdicts.count("idle"), verdicts.count("undecided")
        harmful = len(verdicts) - idle - undecided
        yield from (
            "",
            *self._wrap(
                summary.format(count=len(verdicts), harmful=harmful, idle=idle, undecided=undecided), 0
            ),
        )


def _method(finding: Finding) -> str:
    if finding.method == "rest":
        return "  " + _("(in every state of rest)")
    if finding.method == "induction":
        return "  " + _("(by induction)")
    if finding.method == "exhaustion":
        return "  " + _("(by visiting every state)")
    return ""


def as_data(proof: Proof, scripts: Scripts, audit: Audit | None) -> dict[str, Any]:
    """The report as the data that `--json` prints."""

    def finding_data(finding: Finding) -> dict[str, Any]:
        found = finding.counterexample
        return {
            "name": finding.claim.name,
            "verdict": finding.verdict,
            # A proof at rest is an induction that needs no lemma.
            "method": "induction" if finding.method == "rest" else finding.method,
            "obstacle": finding.obstacle,
            "trace": list(finding.unreplayed or ()) if finding.obstacle == "replay" else None,
            "assumptions": describe_assumptions(finding.claim),
            "lines": list(found.lines) if found else None,
            "story": list(found.story) if found else None,
            "script": str(scripts[finding]) if finding in scripts else None,
        }

    def trial_data(trial: Trial) -> dict[str, Any]:
        falls = [{key: finding_data(one)[key] for key in ("name", "lines", "script")} for one in trial.falls]
        return {"fault": str(trial.fault), "verdict": trial.verdict, "falls": falls}

    chatter = proof.chatter
    data = {
        "station": proof.station.id,
        "options": {one.name: one.chosen for one in proof.station.options.values()},
        "faults": [str(fault) for fault in proof.forced],
        "guarantees": [
            {
                **finding_data(one),
                "lacks": one.lacks or None,
                "empty": proof.is_empty(one),
                "never_so": [str(part) for part in proof.never_arising(one)],
            }
            for one in proof.of_kind("guarantee")
        ],
        "hazards": [{**finding_data(one), "found": bool(one.arises)} for one in proof.of_kind("hazard")],
        "signals_never_open": proof.dead_signals,
        "settles": proof.settles,
        "loop": chatter
        and {"lines": list(chatter.lines), "coils": [str(proof.station.nodes[at]) for at in chatter.nodes]},
        "stopped": proof.stopped,
    }
    return data | ({"audit": [trial_data(trial) for trial in audit.trials]} if audit else {})
