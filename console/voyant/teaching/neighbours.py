"""The boxes at the ends of a shift's plan, and the block instruments and telephone that the shift fits."""

from __future__ import annotations

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from attrs import evolve, frozen

from voyant.loader.bind_conditions import read_condition
from voyant.loader.errors import InputError, bad
from voyant.loader.expand import Problems, Table
from voyant.loader.files import read
from voyant.loader.load import build_station, built_in_stations, locate_station, templates_beside
from voyant.loader.quantities import within
from voyant.loader.schema import Type, listed
from voyant.loader.source_map import Document
from voyant.loader.station import Station
from voyant.relays.conditions import fold
from voyant.teaching.tutorial import Tutorial, read_keys

NEIGHBOUR: Mapping[str, Type] = {
    "end": "name",
    "line": ("in", "out", "single"),
    "section": "length",
    "levers": "name*",
    "unless": "string",
    "box": "name",
}
NEEDED = ("end", "line", "section")
TELEPHONE = "telephone"
_LONGEST_SECTION = 50_000


@frozen
class Neighbour:
    """The next box toward an end, `section` metres beyond the plan. A single line goes both ways."""

    end: str
    sends: bool  # it offers trains to this box
    takes: bool  # this box offers trains to it
    section: float
    box: str  # where the instruments are

    @property
    def single(self) -> bool:
        return self.sends and self.takes

    def run_time(self, speed: float) -> int:
        """The time that a train of this speed, in km/h, takes over the section. It is in whole seconds."""
        return round(self.section / speed * 3.6) * 1000


def read_neighbour(table: Table, station: Station) -> Neighbour:
    """Check a `[[neighbour]]` against its station. A wrong value is reported at its own line."""
    problems, line = Problems(), table.get("line")
    for key, kind in (("end", "end"), ("levers", "lever"), ("box", "box")):
        for name, origin in table.each(key):
            with problems.at(origin, table):
                station.find(kind, name)  # type: ignore[call-overload]
    for text, origin in table.each("unless"):
        with problems.at(origin, table):
            read_condition(station, text)
    with problems.at(table.origin_of("section"), table):
        within(table.get("section"), "length", 1, _LONGEST_SECTION)
    for key in ("levers", "unless") if line == "in" else ():
        if key in table.values:
            problems.add(bad("keys-conflict", key="line", other=key), table.origin_of(key), table)
    problems.check()
    end = station.find("end", table.get("end")).name
    if station.track.ends[end].buffer:
        raise bad("neighbour-at-buffer", word=end).at(table.origin_of("end"), str(table))
    box = station.find("box", table.get("box")).name if table.get("box") else ""
    first = next((one.name for one in station.all("box")), "")
    return Neighbour(end, line != "out", line != "in", table.get("section"), box or first)


def _placements(table: Table) -> str:
    """The lines of a station file that place a neighbour's instruments."""
    line = table.get("line")
    arguments = {key: table.get(key) for key in ("levers", "unless", "box") if table.get(key)}
    arguments["single"] = line == "single"
    body = "".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in arguments.items())
    name = json.dumps(table.get("end"), ensure_ascii=False)
    return "".join(
        f"\n[place.block-{way}.{name}]\n{body}" for way in ("in", "out") if line in (way, "single")
    )


def fitted_station(tutorial: Tutorial) -> Station:
    """A tutorial's station, with whatever its shift fits placed at the foot of its text.

    So a save or an exported script holds the whole circuit, and need know nothing of neighbours.
    """
    problems, tables, added = Problems(), [], ""
    for key, value in tutorial.rest.items() if tutorial.kind == "shift" else ():
        if fold(key) == "lineman":
            added += f"\n[place.telephone.{TELEPHONE}]\n"
        for at, raw in enumerate(listed(value) if fold(key) == "neighbour" else ()):
            origin = tutorial.origin / key / at
            tables.append(table := read_keys(f"neighbour {at + 1}", raw, origin, NEIGHBOUR, NEEDED, problems))
            if (
                not problems.found
                and sum(fold(one.get("end")) == fold(table.get("end")) for one in tables) > 1
            ):
                problems.add(bad("two-neighbours", word=table.get("end")), table.origin_of("end"), table)
    problems.check()
    if not (added := "".join(map(_placements, tables)) + added):
        return tutorial.load_station()
    failure = None
    with suppress(InputError):
        path = locate_station(tutorial.station, Path(tutorial.document.file).parent)
        document = read(path)
        identity = path.stem if path in built_in_stations().values() else str(path.absolute())
        text = Document(document.file, f"{document.text}\n# Fitted by the shift\n{added}")
        try:
            return build_station(text, tutorial.options, templates_beside(path.parent), identity)
        except InputError as error:
            failure = error
    # The lines that were added are in no file, so the fault is traced to the station or to the shift.
    plain = tutorial.load_station()
    for table in tables:
        read_neighbour(table, plain)
    assert failure is not None
    place = tables[0].origin if tables else tutorial.origin / "lineman"
    raise InputError(*(evolve(problem, origin=place) for problem in failure.problems))
