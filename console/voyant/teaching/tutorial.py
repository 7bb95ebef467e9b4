"""Tutorials as data: lessons, and what shifts and cases have in common with them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from attrs import field, frozen

from voyant.loader.errors import InputError, bad, unknown
from voyant.loader.expand import Problems, Table
from voyant.loader.files import built_in, read, read_toml
from voyant.loader.load import load_station
from voyant.loader.schema import Text, Type, listed, printable, read_name, read_table, read_value
from voyant.loader.source_map import Document, Origin
from voyant.loader.station import Station
from voyant.relays.conditions import fold

KINDS = ("lesson", "shift", "case")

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


@frozen(eq=False)
class Tutorial:
    """A lesson has `steps`, and a case has `case`. The other keys of a shift are in `rest`, unread."""

    id: str
    document: Document
    heading: Table
    steps: tuple[Table, ...] = ()
    case: Table | None = None
    rest: Mapping[str, Any] = field(factory=dict)

    @property
    def origin(self) -> Origin:
        return self.heading.origin

    @property
    def kind(self) -> str:
        return str(self.heading.get("kind", "lesson"))

    @property
    def station(self) -> str:
        return str(self.heading.get("station"))

    @property
    def prologue(self) -> bool:
        return bool(self.heading.get("prologue"))

    @property
    def options(self) -> dict[str, str]:
        return dict(self.heading.get("with", {}))

    @property
    def title(self) -> Text:
        return self.text("title") or Text(self.id)

    @property
    def summary(self) -> Text:
        return self.text("summary")

    @property
    def say(self) -> Text:
        return self.text("say")

    @property
    def ending(self) -> Text:
        return self.text("ending")

    def text(self, key: str) -> Text:
        found: Text = self.heading.get(key, Text())
        return found

    def load_station(self) -> Station:
        try:
            return load_station(self.station, self.options, Path(self.document.file).parent)
        except InputError as error:
            key = "with" if error.problems[0].code in ("unknown-option", "unknown-value") else "station"
            raise error.at(self.heading.origin_of(key)) from None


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
    """Conditions and lines are checked later, against the station."""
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
                if not problems.found and not step.values.keys() & {"until", "refused", "asked"}:
                    problems.add(bad("missing-key", key="until"), step.origin, step)
                steps.append(step)
        if not steps and not problems.found:
            problems.add(bad("missing-key", key="[[step]]"), origin)
    problems.check()
    return Tutorial(
        printable(identity or Path(document.file).stem), document, heading, tuple(steps), case, rest
    )


def is_tutorial(document: Document) -> bool:
    """Stations and templates are TOML too, and only a tutorial names a station."""
    return (
        re.search(
            r"""^[ \t]*+(?:["']?station["']?[ \t]*=|\[\[[ \t]*step[ \t]*]])""", document.text, re.M | re.I
        )
        is not None
    )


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
