"""Loads a station, and reports every error in it at once."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from attrs import fields

from voyant.loader.build_frame import declare_levers, fit_locks
from voyant.loader.build_netlist import NetlistBuilder
from voyant.loader.errors import InputError, Problem, bad, unknown
from voyant.loader.expand import Expansion, FindTemplate, Table
from voyant.loader.faults import read_fault
from voyant.loader.files import built_in, on_disk, read
from voyant.loader.french_aliases import choose
from voyant.loader.gc_pause import uncollected
from voyant.loader.quantities import within
from voyant.loader.schema import MEANS, Text, printable, require_distinct
from voyant.loader.source_map import Document
from voyant.loader.station import Catalogue, Claim, Load, Service, Station, Witness
from voyant.loader.track_plan import TrackPlan
from voyant.railway.trains import WIDEST_GAP
from voyant.relays.conditions import fold, series

LONGEST_TRAIN = 5000
FASTEST_TRAIN = 400
_NOON = 12 * 3_600_000


def built_in_stations() -> dict[str, Path]:
    return {path.stem: path for path in sorted(built_in("stations").glob("*.toml"))}


def read_options(pairs: list[str]) -> dict[str, str]:
    """`K=V`, as many as are given."""
    options = {}
    for pair in re.sub(r" ?= ?", "=", " ".join(" ".join(pairs).split())).replace(",", " ").split():
        key, _, value = pair.partition("=")
        if fold(key) in ("with", "avec", "and", "et") and not value:
            continue
        if not key or not value:
            raise bad("bad-option", word=pair)
        options[key] = value
    return options


def load_station(
    name: str | Path, options: Mapping[str, str] | None = None, folder: Path = Path()
) -> Station:
    """A built-in station by its id, or a file by its path from `folder`."""
    path = locate_station(name, folder)
    identity = path.stem if path in built_in_stations().values() else str(path.absolute())
    return build_station(read(path), options or {}, templates_beside(path.parent), identity)


def locate_station(name: str | Path, folder: Path) -> Path:
    """A folder stands for its `station.toml`, and `.toml` may be left out."""
    known = built_in_stations()
    if isinstance(name, str) and fold(name) in known:
        return known[fold(name)]
    paths = (folder / name, folder / f"{name}.toml", folder / name / "station.toml")
    found = next(filter(_exists, map(on_disk, paths)), None)
    if found is None and isinstance(name, str) and not re.search(r"[./\\]", name):
        raise unknown("unknown-station", name, known)
    return found or folder / name


def _exists(path: Path) -> bool:
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def templates_beside(folder: Path) -> FindTemplate:
    """Looks in `apparatus/` in a folder, and then among the built-in templates."""
    files: dict[str, list[Path]] = {}

    def find(name: str) -> Document:
        for place in (built_in("stations"), folder) if not files else ():
            here: dict[str, list[Path]] = {}
            with suppress(OSError, ValueError):
                for path in sorted(place.glob("apparatus/*.[tT][oO][mM][lL]")):
                    here.setdefault(fold(path.stem), []).append(path)
            files.update(here)
        if fold(name) not in files:
            raise unknown("unknown-name", name, files, kind="apparatus")
        require_distinct([path.name for path in files[fold(name)]])
        return read(files[fold(name)][0])

    return find


@uncollected()
def build_station(
    document: Document, options: Mapping[str, str], find: FindTemplate, identity: str = ""
) -> Station:
    expansion = Expansion(document, options, find)
    tables, problems, heading = expansion.tables, expansion.problems, expansion.heading
    plan = TrackPlan(tables, problems)
    track = plan.track()
    wireman = NetlistBuilder(tables, problems, heading.get("source"))
    declare_levers(wireman)
    wireman.declare_all()
    wireman.wire_all()
    lockings = fit_locks(wireman)
    loads, services, claims, witnesses = [], [], [], []
    for table in tables["load"].values():
        with problems.at(table.origin, table):
            loads.append(_load(wireman.catalogue, table))
    for table in tables["traffic"].values():
        with problems.at(table.origin, table):
            services.append(_service(wireman.catalogue, table))
    for table in tables["lever"].values():
        for text, origin in table.each("at"):
            with problems.at(origin, table):
                table.values["at"] = _device(wireman.catalogue, text, ("signal", "end", "points", "zone"))
    for table in tables["witness"].values():
        with problems.at(table.origin, table):
            _required(table, "from")
            witnesses.append(
                Witness(table.name, *(wireman.either(table, key, "claim") for key in ("from", "until")))
            )
    for table in (*tables["guarantee"].values(), *tables["hazard"].values()):
        with problems.at(table.origin, table):
            claims.append(_claim(wireman, table))
    line_clear = {
        one.name: wireman.either(one, "clear") for one in tables["end"].values() if one.get("clear")
    }
    held = {str(one): wireman.either(one, "held") for one in tables["points"].values() if one.get("held")}
    if problems.found:
        raise InputError(*_without_echoes(expansion))
    return Station(
        *(getattr(wireman.catalogue, field.name) for field in fields(Catalogue)),
        id=identity or document.file,
        document=document,
        templates=expansion.template_files,
        options=expansion.options,
        title=heading.get("title") or Text(printable(Path(document.file).stem)),
        summary=heading.get("summary", Text()),
        look=heading.get("look", Text()),
        year=heading.get("year"),
        clock=heading.get("clock", _NOON),
        order=heading.get("order"),
        source=heading.get("source"),
        lines=plan.lines,
        track=track,
        lockings=lockings,
        loads=loads,
        claims=claims,
        witnesses=witnesses,
        services=services,
        line_clear=line_clear,
        held=held,
    )


def _without_echoes(expansion: Expansion) -> list[Problem]:
    """In the order of the file. A key that was misspelt or unreadable is not reported again as missing."""
    found = expansion.problems.found
    explained = {
        one.subject for one in found if one.code in ("unknown-key", "wrong-type", "unknown-variable")
    }
    kept = [one for one in found if one.code != "missing-key" or one.subject not in explained]
    return sorted(kept, key=lambda one: [one.origin, *one.origin.placements()][-1].line if one.origin else 0)


def _required(table: Table, *keys: str) -> None:
    for key in keys:
        if key not in table.values:
            raise bad("missing-key", key=key)


def _device(catalogue: Catalogue, text: str, kinds: tuple[str, ...]) -> str:
    kind, _, name = " ".join(text.split()).partition(" ")
    return str(catalogue.find(choose(kind, kinds), name))


def _load(catalogue: Catalogue, table: Table) -> Load:
    _required(table, "meter", "draw")
    of = _device(catalogue, table.get("of"), ("points", "signal")) if table.get("of") else ""
    meter = catalogue.find("meter", table.get("meter")).name
    return Load(catalogue.find("load", table.name).node, meter, table.get("draw"), of)


def _service(catalogue: Catalogue, table: Table) -> Service:
    _required(table, "from")
    calls = (re.split(r"(?i) (?:or|ou) ", " ".join(text.split())) for text in table.get("calling", ()))
    return Service(
        table.name,
        tuple(catalogue.find("end", name).name for name in table.get("from")),
        tuple(catalogue.find("end", name).name for name in table.get("to", ())),
        tuple(tuple(catalogue.find("zone", name).name for name in call) for call in calls),
        within(table.get("length", 200), "length", 1, LONGEST_TRAIN),
        within(table.get("speed", 60), "speed", 1, FASTEST_TRAIN),
        within(table.get("axles"), "length", 1, WIDEST_GAP) if "axles" in table.values else None,
        table.get("dwell", 60_000),
        max(table.get("every", 600_000), 1000),
    )


def _claim(wireman: NetlistBuilder, table: Table) -> Claim:
    key = "never" if table.kind == "guarantee" else "can"
    _required(table, key)
    catalogue = wireman.catalogue
    faults = []
    for text, origin in table.each("faults"):
        with wireman.problems.at(origin, table):
            faults.append(read_fault(catalogue, text))
    return Claim(
        table.kind,
        table.name,
        wireman.either(table, key, "claim"),
        series(wireman.condition(table, text, origin, "claim") for text, origin in table.each("assume")),
        table.get("for", 0),
        frozenset(choose(word, MEANS) for word in table.get("using", ())),
        tuple(faults),
        table.get("faults_at_once"),
        frozenset(_device(catalogue, text, ("lever", "button")) for text in table.get("without", ())),
        table.get("about", Text()),
    )


def templates_among(documents: Mapping[str, Document], folder: Path) -> FindTemplate:
    """Looks among the templates that a station was built with, and only then on disk."""
    beside = templates_beside(folder)
    return lambda name: documents.get(fold(name)) or beside(name)


def rebuild_station(station: Station, options: Mapping[str, str]) -> Station:
    """The same station, from the same text, with other options."""
    find = templates_among(station.templates, Path(station.document.file).parent)
    return build_station(station.document, options, find, station.id)
