"""From a plan to the text of a station file."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from attrs import evolve, frozen

from voyant.design.checks import entries, signal_errors
from voyant.design.control_table import ControlTable
from voyant.design.plan import Namer, Plan, read_plan
from voyant.design.roads import posts_of
from voyant.design.services import services
from voyant.design.standard import standard_guarantees
from voyant.design.toml_text import Keys, pairs, tables
from voyant.design.wiring import Style, Wiring
from voyant.design.zones import place_zones
from voyant.i18n import _
from voyant.loader.errors import InputError, Problem
from voyant.loader.load import build_station, templates_beside
from voyant.loader.quantities import quantity
from voyant.loader.schema import HEADING
from voyant.loader.source_map import Document, Origin
from voyant.loader.station import Station
from voyant.railway.plan import Line, Mark, Piece
from voyant.railway.track import RIGHT
from voyant.relays.conditions import fold

_BOXES: Mapping[Style, Keys] = {
    "frame": {"style": "mechanical", "title": {"en": "lever frame", "fr": "poste à leviers"}},
    "transit": {"style": "route", "title": {"en": "route-lever box", "fr": "poste à leviers d'itinéraires"}},
    "relay": {"style": "desk", "title": {"en": "all-relay cabin", "fr": "cabine « tous relais »"}},
}


@frozen
class Design:
    """A designed box: the text of its file, the station that it loads as, and what its designer should know."""

    text: str
    station: Station
    routes: int
    notes: tuple[Problem, ...]


def design(document: Document, style: Style, overlap: float = 0, out: Path = Path("station.toml")) -> Design:
    """Wire a plan. Raises `InputError`, with the place and the cure, if it cannot be made safe."""
    plan = read_plan(document)
    posts = posts_of(plan.track)
    inward, errors, notes = entries(plan, posts)
    if errors := [*errors, *signal_errors(plan, posts)]:
        raise InputError(*errors)
    plan, cut = place_zones(plan, inward)
    table = ControlTable(plan, posts_of(plan.track), inward, overlap)
    if errors := [*_idle_arms(table), *_unlike_ends(table, style)]:
        raise InputError(*errors)
    blocks = [
        *_own_tables(plan, style),
        tables("box", {"box": _BOXES[style]}),
        *Wiring(table, style).blocks(),
        tables("traffic", dict(services(table)), _("Between them, the services take every route.")),
        *_guarantees(plan),
    ]
    text = "\n\n".join(filter(None, blocks)) + "\n"
    try:
        station = build_station(Document(str(out), text), {}, templates_beside(out.parent))
    except InputError as error:
        # What is left to go wrong is in the plan's own tables, such as a service from an end that is not there.
        raise InputError(*(evolve(one, origin=_origin(plan, one)) for one in error.problems)) from None
    return Design(text, station, len(table.routes), (*notes, *cut, *table.notes()))


def _origin(plan: Plan, problem: Problem) -> Origin:
    own = (table for some in plan.tables.values() for table in some.values() if str(table) == problem.subject)
    return next((table.origin.near(problem.details.get("word", "")) for table in own), Origin(plan.document))


def _idle_arms(table: ControlTable) -> Iterator[Problem]:
    for name in (name for name, routes in table.routes_from.items() if not routes):
        yield table.plan.problem("arm-without-road", table.plan.line_of("signal", name), name)


def _unlike_ends(table: ControlTable, style: Style) -> Iterator[Problem]:
    """One machine works both ends of a crossover in a power box, so they take one time."""
    for unit, names in table.units.items() if style != "frame" else ():
        if len({table.plan.table("points", name).get("time") for name in names}) > 1:
            yield table.plan.problem(
                "crossover-times", table.plan.line_of("points", names[0]), names[0], unit=unit
            )


def _own_tables(plan: Plan, style: Style) -> Iterator[str]:
    """The heading and the tables of the plan, with its lines as they now are."""
    yield "\n".join(pairs({key: value for key, value in plan.written.items() if fold(key) in HEADING}))
    lines: dict[str, Keys] = {}
    for line in plan.lines:
        given = plan.table("line", line.name).values
        limit = quantity(given["speed"], "speed") if "speed" in given else None
        lines[line.name] = {key: given[key] for key in ("row", "speed") if key in given}
        lines[line.name]["plan"] = ", ".join(_items(plan, line, limit))
    yield tables("line", lines, compact=False)
    for key, named in plan.written.items():
        if fold(key) == "let":
            yield "\n".join(("[let]", *pairs(named)))
        elif fold(key) == "points" and style != "frame":
            # The template of the machine is given these.
            yield tables("points", {name: _without(one, "time", "crossover") for name, one in named.items()})
        elif fold(key) not in ("line", *HEADING):
            yield tables(fold(key), named, compact=fold(key) not in ("traffic", "guarantee"))


def _without(table: Any, *keys: str) -> Any:
    if isinstance(table, list):
        return [_without(one, *keys) for one in table]
    return {key: value for key, value in table.items() if fold(key) not in keys}


def _items(plan: Plan, line: Line, limit: float | None) -> Iterator[str]:
    for item in line.items:
        if isinstance(item, Mark):
            yield from _mark(plan, item)
        else:
            yield _piece(item, limit)


def _piece(piece: Piece, limit: float | None) -> str:
    if piece.treadle:
        return f"treadle {piece.treadle} {piece.zone}"
    speed = round(piece.speed * 3.6, 6) if piece.speed else None
    own = f" {speed:.12g}km/h" if speed and (limit is None or speed != round(limit, 6)) else ""
    return f"{piece.length:.12g}m {piece.zone}{own}"


def _mark(plan: Plan, mark: Mark) -> Iterator[str]:
    arrow = ">" if mark.direction == RIGHT else "<"
    if mark.kind == "signal":
        post = plan.track.signals[mark.name].post or (mark.name,)
        if mark.name == post[0]:
            yield f"signal {' + '.join(post)} {arrow}"
    else:
        yield f"{mark.kind} {mark.name} {arrow if mark.kind == 'trap' else mark.position or mark.zone}".strip()


def _guarantees(plan: Plan) -> Iterator[str]:
    namer = Namer(*(table.name for table in plan.tables["guarantee"].values()))
    guarantees: dict[str, Keys] = {}
    for one in standard_guarantees(plan.track):
        keys = {"about": {"en": one.about.en, "fr": one.about.fr}, "never": one.factored()}
        guarantees[namer.take(one.name)] = keys | ({"assume": one.assume} if one.assume else {})
    yield tables("guarantee", guarantees, _('What "voyant prove" will prove of it.'), compact=False)
