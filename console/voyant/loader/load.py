"""Loads a station, and reports every error in it at once."""

from __future__ import annotations

import gc
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from attrs import fields

from voyant.codec import printable
from voyant.loader.builders.frame import declare_levers, fit_locks
from voyant.loader.builders.netlist import NetlistBuilder
from voyant.loader.builders.references import complete_devices, read_claims, read_route_locking
from voyant.loader.builders.track_plan import TrackPlan
from voyant.loader.catalogue import Catalogue
from voyant.loader.devices import Load, Service, Witness
from voyant.loader.errors import InputError, Problem, bad, unknown
from voyant.loader.expand import Expansion, FindTemplate
from voyant.loader.files import built_in, on_disk, read, read_toml
from voyant.loader.local_names import LocalNames
from voyant.loader.schema import Text, require_distinct
from voyant.loader.source_map import Document
from voyant.loader.station import Station
from voyant.relays.conditions import fold

_NOON = 12 * 3_600_000


def built_in_stations() -> dict[str, Path]:
    """The files of the built-in stations, by id."""
    return {path.stem: path for path in sorted(built_in("stations").glob("*.toml"))}


def read_options(pairs: list[str]) -> dict[str, str]:
    """Parse any number of options written `K=V`."""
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
    """Load a built-in station by its id, or a file by its path from `folder`."""
    path = locate_station(name, folder)
    identity = path.stem if path in built_in_stations().values() else str(path.absolute())
    return build_station(read(path), options or {}, templates_beside(path.parent), identity)


def locate_station(name: str | Path, folder: Path) -> Path:
    """Find the file of a station. A folder stands for its `station.toml`, and `.toml` may be left out."""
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
    """A template finder that looks in `apparatus/` in a folder, and then among the built-in templates."""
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


@contextmanager
def gc_paused() -> Iterator[None]:
    """Pause the garbage collector while something as large as a station is built.

    All that is built is kept, and searching it again and again makes the time grow faster than the size.
    """
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@gc_paused()
def build_station(
    document: Document,
    options: Mapping[str, str],
    find: FindTemplate,
    identity: str = "",
    locking_files: Mapping[str, Document] | None = None,
) -> Station:
    """Build a station from its text. Raises `InputError` with every problem that was found.

    Its locking table is looked for among `locking_files`, and only then on disk.
    """
    expansion = Expansion(document, options, find)
    tables, problems, heading = expansion.tables, expansion.problems, expansion.heading
    known, locking_files = locking_files or {}, dict[str, Document]()
    for name, origin in heading.each("locking"):
        with problems.at(origin):
            from voyant.loader.builders.locking_csv import declare_table_levers, read_table_file

            locking_files[name] = known.get(name) or read_table_file(name, origin)
            declare_table_levers(locking_files[name], tables, problems)
    plan = TrackPlan(tables, problems)
    track = plan.track()
    builder = NetlistBuilder(tables, problems, heading.get("source"), heading.get("signals", "french-old"))
    declare_levers(builder)
    builder.declare_all()
    builder.wire_all()
    lockings = fit_locks(builder, locking_files.values())
    complete_devices(builder)
    claims = read_claims(builder)
    ends = (one for one in tables["end"].values() if one.get("clear"))
    line_clear = {one.name: builder.any_of(one, "clear") for one in ends}
    read_route_locking(builder)
    catalogue = builder.catalogue
    if problems.found:
        raise InputError(*_problems_to_report(expansion))
    return Station(
        *(getattr(catalogue, field.name) for field in fields(Catalogue)),
        id=identity or document.file,
        document=document,
        templates=expansion.template_files,
        placements=expansion.placements,
        locking_files=locking_files,
        options=expansion.options,
        title=heading.get("title") or Text(printable(Path(document.file).stem)),
        summary=heading.get("summary", Text()),
        look=heading.get("look", Text()),
        names=LocalNames(
            heading.get("names", {}),
            (one.name for kind in catalogue.devices.values() for one in kind.values()),
        ),
        year=heading.get("year"),
        clock=heading.get("clock", _NOON),
        order=heading.get("order"),
        source=heading.get("source"),
        lines=plan.lines,
        track=track,
        lockings=lockings,
        loads=[*catalogue.all(Load)],
        claims=claims,
        witnesses=[*catalogue.all(Witness)],
        services=[*catalogue.all(Service)],
        line_clear=line_clear,
    )


def _problems_to_report(expansion: Expansion) -> list[Problem]:
    """The problems in the order of the file. A misspelt or unreadable key is not reported again as missing."""
    found = expansion.problems.found
    explained = {
        one.subject for one in found if one.code in ("unknown-key", "wrong-type", "unknown-variable")
    }
    kept = [one for one in found if one.code != "missing-key" or one.subject not in explained]
    return sorted(kept, key=lambda one: [one.origin, *one.origin.placements()][-1].line if one.origin else 0)


def templates_among(documents: Mapping[str, Document], folder: Path) -> FindTemplate:
    """A template finder that looks among the given documents, and only then on disk."""
    beside = templates_beside(folder)
    return lambda name: documents.get(fold(name)) or beside(name)


def rebuild_station(station: Station, options: Mapping[str, str]) -> Station:
    """Build the same station, from the same text, with other options."""
    find = templates_among(station.templates, Path(station.document.file).parent)
    return build_station(station.document, options, find, station.id, station.locking_files)


def copy_of(station: Station) -> dict[str, str]:
    """The text of each file of a copy of a station, by its path in a folder whose `station.toml` is the station."""
    document = station.document
    files = {"station.toml": document.text}
    files |= {f"apparatus/{Path(name).name}.toml": one.text for name, one in station.templates.items()}
    for table in station.locking_files.values():
        # The table may have been anywhere, so the copy names its own.
        start, end = document.span((next(key for key in read_toml(document) if fold(key) == "locking"),))
        files["station.toml"] = f'{document.text[:start]}locking = "locking.csv"{document.text[end:]}'
        files["locking.csv"] = table.text
    return files
