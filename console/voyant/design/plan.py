"""Reads a plan: a station file that has track, and no wiring."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from voyant.loader.builders.track_plan import TrackPlan
from voyant.loader.errors import Problem, bad
from voyant.loader.expand import Expansion, Problems, Table, Tables
from voyant.loader.files import read_toml
from voyant.loader.load import templates_beside
from voyant.loader.source_map import Document, Origin
from voyant.names import DeviceKind
from voyant.railway.build_track import build_track
from voyant.railway.plan import Line, Mark
from voyant.railway.track import Track
from voyant.relays.conditions import fold

# The kinds of table that a plan may have, each with the keys in it that would be wiring.
_WIRING: Mapping[DeviceKind, tuple[str, ...]] = {
    "line": (),
    "zone": (),
    "treadle": (),
    "topic": (),
    "traffic": (),
    "witness": (),
    "guarantee": (),
    "hazard": (),
    "end": ("clear",),
    "points": (
        "lever",
        "normal",
        "reversed",
        "supply",
        "series",
        "held",
        "bar",
        "trailable",
        "reconstructed",
    ),
    "signal": ("lever", "feed", "supply", "series", "start", "absolute", "stop", "caution", "clear"),
}


@frozen(eq=False)
class Plan:
    """The track of a plan, and the tables of its file, both as they were read and as they were written."""

    document: Document
    written: Mapping[str, Any]
    tables: Tables
    lines: Sequence[Line]
    track: Track

    def table(self, kind: DeviceKind, name: str) -> Table:
        return self.tables[kind][fold(name)]

    def relaid(self, lines: Sequence[Line]) -> Plan:
        """The same plan, with its lines cut into other zones."""
        machines = {key: switch.machine for key, switch in self.track.switch_of.items()}
        return evolve(self, lines=lines, track=build_track(lines, self.track.signals, machines, {}))

    def problem(self, code: str, line: str, word: str, **details: object) -> Problem:
        """An error or a note, at a word in the plan of a line."""
        table = self.table("line", line)
        origin = table.origin_of("plan").near(word)
        return Problem(
            code, {key: str(one) for key, one in {"word": word, **details}.items()}, origin, str(table)
        )

    def line_of(self, kind: str, name: str) -> str:
        marks = ((line, item) for line in self.lines for item in line.items if isinstance(item, Mark))
        return next(line.name for line, mark in marks if mark.ref == (kind, name))


def read_plan(document: Document) -> Plan:
    """Raises `InputError` with all that is wrong in it."""
    expansion = Expansion(document, {}, templates_beside(Path(document.file).parent))
    tables, problems, written = expansion.tables, expansion.problems, read_toml(document)
    for key in written:
        if fold(key) in ("option", "place", "apparatus"):
            problems.add(bad("plan-is-wired", word=key), Origin(document, ()) / key)
    problems.check()
    _refuse_wiring(tables, problems)
    if not tables["line"]:
        problems.add(bad("missing-key", key="[line.NAME]"), Origin(document, ()))
    problems.check()
    plan = TrackPlan(tables, problems, declares=("zone", "treadle", "end", "signal", "points"))
    track = plan.track()
    problems.check()
    return Plan(document, written, tables, plan.lines, track)


def _refuse_wiring(tables: Tables, problems: Problems) -> None:
    for kind, table in ((kind, table) for kind, some in tables.items() for table in some.values()):
        if kind == "traverser":
            problems.add(bad("plan-has-traverser"), table.origin, table)
        elif kind not in _WIRING:
            problems.add(bad("plan-is-wired", word=table), table.origin)
        elif kind == "zone" and not table.get("circuit", True):
            problems.add(bad("plan-needs-circuit"), table.origin_of("circuit"), table)
        for key in table.values.keys() & _WIRING.get(kind, ()):
            problems.add(bad("plan-is-wired", word=key), table.origin_of(key), table)


class Namer:
    """Gives out names that differ from one another, and from those that were taken at the start."""

    def __init__(self, *taken: str) -> None:
        self._taken = set(map(fold, taken))

    def take(self, *wanted: str) -> str:
        """The first of these that is free, or else the last with a number."""
        name, count = next((one for one in wanted if fold(one) not in self._taken), wanted[-1]), 1
        while fold(name) in self._taken:
            count += 1
            name = f"{wanted[-1]}-{count}"
        self._taken.add(fold(name))
        return name
