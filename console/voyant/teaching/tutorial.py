"""Reads a tutorial file into typed records. A shift's timetable is read by `timetable`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from attrs import frozen

from voyant.codec import printable
from voyant.loader.errors import InputError, bad, unknown
from voyant.loader.expand import Problems, Table
from voyant.loader.files import built_in, has_top_key, read, read_toml
from voyant.loader.load import load_station
from voyant.loader.schema import Text, Type, listed, read_name, read_table, read_value
from voyant.loader.source_map import Document, Origin
from voyant.loader.station import Station
from voyant.relays.conditions import fold

TutorialKind = Literal["lesson", "shift", "case"]
KINDS: tuple[TutorialKind, ...] = get_args(TutorialKind)

COMMON: Mapping[str, Type] = {
    "format": "integer",
    "kind": KINDS,
    "station": "string",
    "with": "options",
    "order": "integer",
    "prologue": "bool",
    "title": "text",
    "summary": "text",
    "say": "text",
    "ending": "text",
}
STEP: Mapping[str, Type] = {
    "scene": "string*",
    "say": "text",
    "tell": "text",
    "point": "string*",
    "until": "string",
    "at": "string",
    "refused": "name",
    "asked": ("look", "examine", "why"),
    "done": "text",
    "hints": "text*",
    "solution": "string*",
    "wrong": "wrong*",
    "measure": "measure",
    "with": "options",
}
CASE: Mapping[str, Type] = {
    "scene": "string*",
    "fault": "string",
    "must_see": "bool",
    "point": "string*",
    "symptom": "string*",
    "hints": "text*",
    "solution": "string*",
}
PARTS: Mapping[str, tuple[Mapping[str, Type], tuple[str, ...]]] = {
    "wrong": ({"when": "string", "say": "text", "lost": "bool"}, ("when", "say")),
    "measure": ({"train": "name", "label": "text"}, ("train", "label")),
}
"""The small tables of a step: their keys, and those that they must have."""


class Located(NamedTuple):
    """A string from a tutorial's file, with its place there."""

    text: str
    origin: Origin


@frozen
class WrongMove:
    """A mistake that a step foresees: its condition, what to say, and whether the step is then lost."""

    when: Located
    say: Text
    lost: bool


@frozen
class Measure:
    """A train whose run during a step is measured."""

    train: str
    label: Text


@frozen(eq=False)
class LessonStep:
    """One step of a lesson. With `options`, it starts afresh on the station built with them."""

    name: str
    origin: Origin
    scene: tuple[Located, ...]
    tell: Text
    say: Text
    point: tuple[Located, ...]
    until: Located | None
    at: Located | None
    refused: Located | None
    asked: str
    done: Text
    hints: tuple[Text, ...]
    solution: tuple[Located, ...]
    wrong: tuple[WrongMove, ...]
    measure: Measure | None
    options: Mapping[str, str] | None
    options_origin: Origin


@frozen(eq=False)
class FaultCase:
    """What a fault-finding case says: its fault, the lines that show it, and those that find it."""

    scene: tuple[Located, ...]
    fault: Located
    point: tuple[Located, ...]
    symptom: tuple[Located, ...]
    hints: tuple[Text, ...]
    solution: tuple[Located, ...]
    must_see: bool = False  # no diagnosis is taken until the player has been to the fault


@frozen(eq=False)
class Tutorial:
    """A tutorial file. A lesson has `steps`, and a case has `case`. A shift's own keys are in `rest`, unread."""

    id: str
    document: Document
    origin: Origin
    kind: TutorialKind
    station: str
    station_origin: Origin
    options: Mapping[str, str]
    options_origin: Origin
    order: int
    prologue: bool
    title: Text
    summary: Text
    say: Text
    ending: Text
    steps: tuple[LessonStep, ...]
    case: FaultCase | None
    rest: Mapping[str, object]

    def load_station(self) -> Station:
        try:
            return load_station(self.station, self.options, Path(self.document.file).parent)
        except InputError as error:
            in_options = error.problems[0].code in ("unknown-option", "unknown-value")
            raise error.at(self.options_origin if in_options else self.station_origin) from None


def read_keys(
    name: str,
    raw: object,
    origin: Origin,
    types: Mapping[str, Type],
    required: tuple[str, ...],
    problems: Problems,
) -> Table:
    table = Table("", name, origin)
    known = len(problems.found)
    with problems.at(origin, name):
        for written, value in read_table(raw).items():
            key = fold(written)
            with problems.at(origin / written, name):
                if key not in types:
                    raise unknown("unknown-key", written, types)
                wanted = types[key]
                many = isinstance(wanted, str) and wanted.endswith("*")
                items = listed(value) if many else [value]
                places = [
                    origin / written / at if items is value else origin / written for at in range(len(items))
                ]
                values = [_value(name, wanted, *found, problems) for found in zip(items, places, strict=True)]
                table.values[key], table.origins[key] = values if many else values[0], places
        for key in required:
            if key not in table.values and len(problems.found) == known:
                raise bad("missing-key", key=key)
    return table


def _value(name: str, wanted: Type, value: object, origin: Origin, problems: Problems) -> Any:
    if wanted == "options":
        return {read_name(key): read_name(chosen) for key, chosen in read_table(value).items()}
    if isinstance(wanted, str) and wanted.removesuffix("*") in PARTS:
        return read_keys(name, value, origin, *PARTS[wanted.removesuffix("*")], problems)
    return read_value(wanted, value)


def read_tutorial(document: Document, identity: str = "") -> Tutorial:
    """Read a tutorial file. Its conditions and lines are checked later, against the station."""
    data, origin, problems = read_toml(document), Origin(document, ()), Problems()
    rest = {key: value for key, value in data.items() if fold(key) not in COMMON}
    heading = read_keys(
        "", {key: data[key] for key in data if key not in rest}, origin, COMMON, ("station",), problems
    )
    steps, case = [], None
    if heading.get("kind") == "case":
        case = read_keys("", rest, origin, CASE, ("fault", "symptom", "solution"), problems)
    elif heading.get("kind") != "shift":
        for key, value in rest.items():
            if fold(key) != "step":
                problems.add(unknown("unknown-key", key, (*COMMON, "step")), origin / key)
                continue
            for at, raw in enumerate(listed(value)):
                step = read_keys(
                    f"step {at + 1}", raw, origin / key / at, STEP, ("say", "solution"), problems
                )
                if not problems.found and not step.values.keys() & {"until", "at", "refused", "asked"}:
                    problems.add(bad("missing-key", key="until"), step.origin, step)
                steps.append(step)
        if not steps and not problems.found:
            problems.add(bad("missing-key", key="[[step]]"), origin)
    problems.check()
    identity = printable(identity or Path(document.file).stem)
    return Tutorial(
        id=identity,
        document=document,
        origin=origin,
        kind=heading.get("kind", "lesson"),
        station=heading.get("station"),
        station_origin=heading.origin_of("station"),
        options=heading.get("with", {}),
        options_origin=heading.origin_of("with"),
        order=heading.get("order", 0),
        prologue=heading.get("prologue", False),
        title=heading.get("title") or Text(identity),
        summary=heading.get("summary", Text()),
        say=heading.get("say", Text()),
        ending=heading.get("ending", Text()),
        steps=tuple(map(_step, steps)),
        case=None if case is None else _case(case),
        rest=rest,
    )


def _located(table: Table, key: str) -> tuple[Located, ...]:
    return tuple(Located(*one) for one in table.each(key))


def _step(table: Table) -> LessonStep:
    measure = table.get("measure")
    return LessonStep(
        name=table.name,
        origin=table.origin,
        scene=_located(table, "scene"),
        tell=table.get("tell", Text()),
        say=table.get("say"),
        point=_located(table, "point"),
        until=next(iter(_located(table, "until")), None),
        at=next(iter(_located(table, "at")), None),
        refused=next(iter(_located(table, "refused")), None),
        asked=table.get("asked", ""),
        done=table.get("done", Text()),
        hints=tuple(table.get("hints", ())),
        solution=_located(table, "solution"),
        wrong=tuple(
            WrongMove(Located(one.get("when"), origin / "when"), one.get("say"), one.get("lost", False))
            for one, origin in table.each("wrong")
        ),
        measure=measure and Measure(measure.get("train"), measure.get("label")),
        options=table.get("with"),
        options_origin=table.origin_of("with"),
    )


def _case(table: Table) -> FaultCase:
    return FaultCase(
        scene=_located(table, "scene"),
        fault=_located(table, "fault")[0],
        point=_located(table, "point"),
        symptom=_located(table, "symptom"),
        must_see=table.get("must_see", False),
        hints=tuple(table.get("hints", ())),
        solution=_located(table, "solution"),
    )


def is_tutorial(document: Document) -> bool:
    """Whether a TOML file is a tutorial. Stations and templates are TOML too, but name no station."""
    return has_top_key(document, "station", "step")


def built_in_paths() -> dict[str, Path]:
    return {path.stem: path for path in built_in("tutorials").rglob("*.toml")}


def load_tutorial(name: str) -> Tutorial:
    """A built-in tutorial by its id, or a file by its path."""
    known = built_in_paths()
    if fold(name) in known:
        return read_tutorial(read(known[fold(name)]))
    if not re.search(r"[./\\]", name):
        raise unknown("unknown-tutorial", name, sorted(known))
    path = Path(name).absolute()
    return read_tutorial(read(Path(name)), str(path))
