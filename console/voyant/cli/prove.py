"""`voyant prove`: proves a station's guarantees, and writes out any counterexample."""

from __future__ import annotations

import argparse
import gc
import json
import os
import re
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from voyant.authoring.track_warnings import track_warnings
from voyant.codec import printable
from voyant.game.atomic_write import make_folder
from voyant.game.game import loop_problem
from voyant.game.output import check_output, files_of, write_output
from voyant.i18n import _
from voyant.loader.faults import read_fault
from voyant.loader.load import copy_of, load_station, read_options
from voyant.loader.quantities import quantity
from voyant.loader.station import Station
from voyant.proof.audit import Audit
from voyant.proof.engine.scheduler import Budget
from voyant.proof.export import export
from voyant.proof.prover import SETTLING_SECONDS, Proof
from voyant.proof.report import ProofReport, as_data, verdict_line
from voyant.proof.standard import StandardClaims
from voyant.proof.verdicts import Finding
from voyant.proof.wording import about
from voyant.proof.workers import cores
from voyant.prose.errors import tell_problem
from voyant.prose.phrases import listed
from voyant.relays.circuit import NeverSettles
from voyant.relays.conditions import fold

USUAL_TIMEOUT = 600
_WIDEST = 110
_SECONDS_TO_EXPORT = 30.0
# A proof that is over sooner than this has only its report.
_SECONDS_BEFORE_NEWS = 0.3


class ProgressBar:
    """The verdicts as they come, on standard error, and below them a progress bar if that is a terminal."""

    def __init__(self) -> None:
        self.count: Callable[[], tuple[str, int, int]] = lambda: ("", 0, 1)
        self._shown = sys.stderr.isatty()
        self._began = self._drawn = time.monotonic()
        self._news: list[str] = []

    def tell(self, line: str) -> None:
        self._news.append(f"{time.monotonic() - self._began:6.1f} s  {printable(line)}")
        self.draw()

    def draw(self) -> None:
        if self._news and time.monotonic() > self._began + _SECONDS_BEFORE_NEWS:
            self.clear()
            print(*self._news, sep="\n", file=sys.stderr, flush=True)
            self._news.clear()
        if self._shown and (now := time.monotonic()) > self._drawn + 0.1:
            self._drawn = now
            label, done, total = self.count()
            filled = 24 * done // max(total, 1)
            line = f"{label} [{'#' * filled}{'.' * (24 - filled)}] {done}/{total}  {now - self._began:.0f} s"
            line = "  ".join((line, _("Ctrl-C stops")))[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._shown:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


@contextmanager
def _interruptible() -> Iterator[threading.Event]:
    """Have the first Ctrl-C only ask the search to stop, so that what it knows can be told."""
    asked = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield asked
        return

    def interrupt(*_details: object) -> None:
        if asked.is_set():
            raise KeyboardInterrupt
        asked.set()

    former = signal.signal(signal.SIGINT, interrupt)
    try:
        yield asked
    finally:
        signal.signal(signal.SIGINT, former)


def _write(path: Path, content: str | bytes, station: Station) -> None:
    make_folder(path.parent)
    write_output(path, content, inputs=files_of(station))


class ScriptFolder:
    """The folder into which counterexamples are written as scripts."""

    def __init__(self, folder: Path, station: Station) -> None:
        make_folder(folder)
        self._folder, self._station = folder, station
        self.paths: dict[Finding, Path] = {}
        self._taken: set[str] = set()

    def _place(self) -> str | None:
        """Copy the station beside its scripts if a `station` line cannot spell its path, and return the copy's."""
        if not re.search(r"[#;\n\r]|\s(with|avec)\s.*=", self._station.id, re.IGNORECASE):
            return None
        station, folder = self._station, self._folder / "station"
        # The station that is being proved may be this very copy.
        if os.path.realpath(folder / "station.toml") != os.path.realpath(station.document.file):
            for part, text in copy_of(station).items():
                _write(folder / part, text, station)
        return "station/station.toml"

    def add(self, finding: Finding, prefix: str = "") -> None:
        if finding.counterexample is None or finding in self.paths:
            return
        stem = name = re.sub(r"[^\w-]+", "-", f"{prefix}{finding.claim.name}").strip("-")[:100] or "claim"
        while fold(name) in self._taken:
            name = f"{stem}-{len(self._taken)}" if name == stem else f"{name}-"
        self._taken.add(fold(name))
        self.paths[finding] = self._folder / f"{name}.play"
        script = finding.counterexample.script(self._station, about(finding.claim), self._place())
        _write(self.paths[finding], script, self._station)


def prove_command(args: argparse.Namespace) -> int:
    timeout = (
        quantity(args.timeout, "time") if args.timeout is not None else None if args.audit else USUAL_TIMEOUT
    )
    bar, audit = ProgressBar(), None
    with _interruptible() as interrupted:
        budget = Budget(cancelled=interrupted.is_set, heartbeat=bar.draw).within(timeout)
        station = load_station(args.station, read_options(args.options))
        # The collector would otherwise go over the whole station again and again, in every process.
        gc.freeze()
        standard = StandardClaims(station) if args.standard else None
        faults = [read_fault(station, text) for text in args.fault]
        proof = Proof(station, faults, further=standard.claims if standard else ())
        if args.aiger:
            check_output(Path(args.aiger), files_of(station))
        folder = ScriptFolder(Path(args.out), station) if args.out else None
        try:
            bar.count = lambda: (
                _("Proving"),
                sum(one.arises is not None for one in proof.findings),
                len(proof.findings),
            )
            proof.run(
                budget.within(USUAL_TIMEOUT if timeout is None else None),
                lambda finding: bar.tell(verdict_line(finding)),
                workers=cores(),
                settling=SETTLING_SECONDS
                if args.timeout is None
                else max(SETTLING_SECONDS, (timeout or 0) / 10),
            )
            if args.audit and not proof.chatter:
                trials = (audit := Audit(proof)).trials
                bar.count = lambda: (_("Auditing"), sum(trial.tried for trial in trials), len(trials))
                audit.run(budget, workers=cores())
            exported = export(proof, budget.of_processor(_SECONDS_TO_EXPORT)) if args.aiger else None
        finally:
            bar.clear()
            gc.unfreeze()
    if standard:
        standard.explain(proof.findings)
        proof.warnings += standard.warnings()
    if folder:
        for finding in proof.findings:
            folder.add(finding)
        for trial in audit.trials if audit else ():
            for finding in trial.falls:
                folder.add(finding, f"audit {trial.fault} ")
    if exported:
        _write(Path(args.aiger), exported.data, station)
        if exported.unbounded:
            words = _(
                "Warning: the exported model may have too few waves for the loops at {names}. If it has, their "
                '"unsettled" outputs can be true, and the others prove nothing.'
            )
            proof.warnings.append(words.format(names=listed([node.name for node in exported.unbounded], 8)))
    scripts = folder.paths if folder else {}
    warnings = [tell_problem(one, _("warning")) for one in track_warnings(station)]
    if args.json:
        print(
            json.dumps(as_data(proof, scripts, audit) | {"warnings": [*warnings, *proof.warnings]}, indent=2)
        )
    else:
        report = ProofReport(
            proof, scripts, max(40, min(shutil.get_terminal_size((_WIDEST, 24)).columns, _WIDEST))
        )
        print(*report.lines(), *(report.audit(audit) if audit else ()), sep="\n")
        if warnings:
            print("", _("These verdicts are of the track as it was read:"), *warnings, sep="\n")
    if chatter := proof.chatter:
        sys.stdout.flush()
        print(
            printable(_("After these lines: {lines}").format(lines="; ".join(chatter.lines))), file=sys.stderr
        )
        loop = NeverSettles([station.nodes[index] for index in chatter.nodes])
        raise loop_problem(loop, "loop").at(station.owner(chatter.nodes[0]).origin)
    if any(finding.arises for finding in proof.of_kind("guarantee")):
        return 1
    undecided = any(finding.arises is None for finding in proof.findings) or (
        proof.settles == "undecided" and not proof.findings
    )
    return 3 if undecided or (audit and any(trial.verdict == "undecided" for trial in audit.trials)) else 0
