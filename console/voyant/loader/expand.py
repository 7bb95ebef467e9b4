"""Turns a station file into plain tables.

Options are chosen, repeats and templates are written out, and tables of the same kind and name are merged.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from attrs import define, evolve, field

from voyant.loader.errors import InputError, Problem, bad, unknown
from voyant.loader.files import read_toml
from voyant.loader.interpolate import LimitExceeded, OptionValue, Substitution, Variables, exhausted, passes
from voyant.loader.schema import (
    HEADING,
    TABLES,
    Source,
    Text,
    Type,
    listed,
    read_name,
    read_table,
    read_value,
    require_distinct,
)
from voyant.loader.source_map import Document, Origin
from voyant.names import DeviceKind, is_device_kind
from voyant.records import frozen
from voyant.relays.conditions import fold

MAX_RELAYS = 100_000
MAX_NESTING = 20
MAX_PROBLEMS = 1000
_MAX_TABLES = 400_000
_MAX_PLACEMENTS = 250_000
_RELAY_NAMED = re.compile(r"""^[ \t\[]*+relay\.["']?([\w/-]+)""", re.MULTILINE | re.IGNORECASE)
_RELAY_SECTION = re.compile(r"^\[relay]((?:.*+\n(?![ \t]*+\[))*+)", re.MULTILINE | re.IGNORECASE)
_KEY = re.compile(r"""^[ \t]*+["']?([\w/-]++)["']?[ \t]*+[.=]""", re.MULTILINE)

FindTemplate = Callable[[str], Document]
"""Gives the file of a template, or raises `InputError`."""


@define
class Table:
    """The checked values of one table of a file, with the origin of each value and list item."""

    kind: str
    name: str
    origin: Origin
    source: Source | None = None  # that of the template which placed it
    values: dict[str, Any] = field(factory=dict)
    origins: dict[str, list[Origin]] = field(factory=dict)

    def __str__(self) -> str:
        return f"{self.kind} {self.name}".strip()

    def get(self, key: str, default: Any = None) -> Any:
        return self.values.get(key, default)

    def each(self, key: str) -> Iterator[tuple[Any, Origin]]:
        """The items of a list, or the one value of any other key, each with its origin."""
        if key in self.values:
            yield from zip(listed(self.values[key]), self.origins[key], strict=True)

    def origin_of(self, key: str) -> Origin:
        return (self.origins.get(key) or [self.origin])[0]


Tables = Mapping[DeviceKind, dict[str, Table]]
"""The tables of a station, by kind and then by folded name."""


@frozen
class Option:
    """An option of a station: its possible values, and the one chosen."""

    name: str
    values: tuple[str, ...]
    chosen: str
    about: Text = Text()


@frozen(eq=False)
class Placement:
    """One use of a template, with its parameters and its `let` names."""

    scope: Variables
    origin: Origin


class Problems:
    """Collects errors, so that one reading of a file reports them all."""

    def __init__(self) -> None:
        self.found: list[Problem] = []
        self._seen: set[object] = set()

    def add(self, error: InputError, origin: Origin, subject: object = "") -> None:
        for problem in error.at(origin, str(subject)).problems:
            where = problem.origin and (problem.origin.file, problem.origin.path)
            key = (problem.code, where, *problem.details.values())
            if key not in self._seen:
                self._seen.add(key)
                self.found.append(problem)
        if len(self.found) >= MAX_PROBLEMS and not isinstance(error, LimitExceeded):
            error = exhausted("too-many-errors", MAX_PROBLEMS)
            self.found += error.problems
        if isinstance(error, LimitExceeded):
            raise LimitExceeded(*self.found) from None

    @contextmanager
    def at(self, origin: Origin, subject: object = "") -> Iterator[None]:
        """Record an `InputError` raised inside the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.add(error, origin, subject)

    def check(self) -> None:
        """Raise everything that has been found, if anything has."""
        if self.found:
            raise InputError(*self.found)


def _plainly_too_many_relays(text: str) -> bool:
    """Whether a text has too many relays, judged without parsing it, since ten megabytes take seconds."""
    if text.count("\n") <= MAX_RELAYS:
        return False
    listed_bare = (name for section in _RELAY_SECTION.findall(text) for name in _KEY.findall(section))
    return len({*_RELAY_NAMED.findall(text), *listed_bare}) > MAX_RELAYS


def check_keys(
    body: Mapping[str, Any],
    origin: Origin,
    problems: Problems,
    others: tuple[str, ...] = ("option", "apparatus", *HEADING),
) -> None:
    """Report unknown keys, even in a table that is never written out and whose values cannot be judged."""
    for key, tables in body.items():
        if (kind := fold(key)) in ("let", "place"):
            continue
        with problems.at(origin / key):
            if not is_device_kind(kind):
                raise unknown("unknown-key", key, (*TABLES, "let", "place", *others))
            known = dict.fromkeys((*TABLES[kind], "only", "each"))
            for name, value in read_table(tables, merged=True).items():
                for index, table in enumerate(listed(value)):
                    for word in table if isinstance(table, dict) else ():
                        if word not in known and fold(word) not in known:
                            here = origin / key / name / index if value is not table else origin / key / name
                            problems.add(unknown("unknown-key", word, known), here / word, f"{kind} {name}")


@frozen
class _Template:
    body: Mapping[str, Any]
    origin: Origin
    parameters: Mapping[str, Mapping[str, Any]]
    source: Source | None


class Expansion:
    """The tables, options and heading of a station file, and the problems found in reading them."""

    def __init__(self, document: Document, options: Mapping[str, str], find: FindTemplate) -> None:
        self.problems = Problems()
        self.tables: Tables = {kind: {} for kind in TABLES}
        self.options: dict[str, Option] = {}
        self.template_files: dict[str, Document] = {}
        self.placements: dict[str, list[Placement]] = {}
        self._find = find
        self._templates: dict[str, _Template] = {}
        self._placement_counts: dict[str, int] = {}
        self._substitution = Substitution()
        self._table_count = self._placement_count = 0

        if _plainly_too_many_relays(document.text):
            raise exhausted("too-many-relays", MAX_RELAYS).at(Origin(document))
        data, origin = read_toml(document), Origin(document, ())
        self.heading = Table("", "", origin)
        body = {}
        for key, value in data.items():
            with self.problems.at(origin / key):
                if fold(key) == "option":
                    self._read_options(read_table(value), origin / key)
                elif fold(key) == "apparatus":
                    for name, inner in read_table(value).items():
                        self._templates[fold(name)] = self._template(
                            read_table(inner, merged=True), origin / key / name
                        )
                elif fold(key) not in HEADING:
                    body[key] = value
        self._choose(options)
        self._globals: dict[str, Any] = {}
        for key, option in self.options.items():
            self._globals[key] = OptionValue(option.chosen)
            self._globals[key].among = option.values
        heading = {key: value for key, value in data.items() if fold(key) in HEADING}
        self._fill(self.heading, HEADING, heading, origin, self._globals)
        self._expand(body, origin, self._globals, None, ())
        check_keys(body, origin, self.problems)
        for template in self._templates.values():
            check_keys(template.body, template.origin, self.problems, ("parameters",))

    def _read_options(self, tables: Mapping[str, Any], origin: Origin) -> None:
        for name, table in tables.items():
            with self.problems.at(origin / name, f"option {name}"):
                keys = read_table(table, ("values", "about", "offered"))
                values = tuple(read_name(value) for value in listed(keys.get("values", [])))
                if not values:
                    raise bad("missing-key", key="values")
                require_distinct(values)
                read_value(values, keys.get("offered", values[0]))
                about = read_value("text", keys.get("about", ""))
                self.options[fold(name)] = Option(read_name(name), values, values[0], about)

    def _choose(self, options: Mapping[str, str]) -> None:
        for name, value in options.items():
            option = self.options.get(fold(name))
            if option is None:
                self.problems.check()
                raise unknown("unknown-option", name, (one.name for one in self.options.values()))
            chosen = next((one for one in option.values if fold(one) == fold(value)), None)
            if chosen is None:
                raise unknown("unknown-value", value, option.values, option=option.name)
            self.options[fold(name)] = evolve(option, chosen=chosen)

    def _template(self, data: Mapping[str, Any], origin: Origin) -> _Template:
        body, parameters, source = {}, {}, None
        for key, value in data.items():
            with self.problems.at(origin / key):
                if fold(key) == "parameters":
                    for name, table in read_table(value).items():
                        parameters[fold(name)] = read_table(table, ("about", "default"))
                elif fold(key) == "source":
                    source = read_value("source", value)
                elif fold(key) in ("title", "about"):
                    read_value("text", value)
                elif fold(key) != "format" or origin.path:
                    body[key] = value
        return _Template(body, origin, parameters, source)

    def _expand(
        self,
        data: Mapping[str, Any],
        origin: Origin,
        scope: Variables,
        source: Source | None,
        within: tuple[str, ...],
    ) -> Variables:
        """Write out the tables of a file or of a template. Returns its scope, with its `let` names."""
        for key in sorted(data, key=lambda key: fold(key) != "let"):
            kind, here = fold(key), origin / key
            try:
                if kind not in TABLES and kind not in ("let", "place"):
                    others = ("parameters",) if within else ("option", "apparatus", *HEADING)
                    raise unknown("unknown-key", key, (*TABLES, "let", "place", *others))
                tables = read_table(data[key], merged=kind != "let")
                if kind == "relay" and len(tables) > MAX_RELAYS:
                    raise exhausted("too-many-relays", MAX_RELAYS).at(Origin(origin.document))
                named = {**scope} if kind == "let" else {}
                for name, value in tables.items():
                    if kind == "let":
                        with self.problems.at(here / name):
                            named[fold(name)] = self._substitution.value(value, scope := named)
                    elif kind == "place":
                        with self.problems.at(here / name):
                            self._place_all(name, read_table(value), here / name, scope, within)
                    elif is_device_kind(kind):
                        for found in self._repeats(name, value, here / name, scope):
                            self._declare(kind, *found, source)
            except InputError as error:
                self.problems.add(error, here)
        return scope

    def _repeats(
        self, name: str, value: object, origin: Origin, scope: Variables
    ) -> list[tuple[str, Mapping[str, Any], Origin, Variables]]:
        """Each table that `[kind.name]` or `[[kind.name]]` stands for."""
        found: list[tuple[str, Mapping[str, Any], Origin, Variables]] = []
        for index, table in enumerate(listed(value)):
            here = origin / index if isinstance(value, list) else origin
            try:
                keys = read_table(table)
                special = {fold(key): inner for key, inner in keys.items() if fold(key) in ("each", "only")}
                if special:
                    keys = {key: inner for key, inner in keys.items() if fold(key) not in special}
                for inner in (
                    self._substitution.repeats(special["each"], scope) if "each" in special else [scope]
                ):
                    if "only" not in special or passes(
                        self._substitution.value(special["only"], inner), inner
                    ):
                        found.append((read_name(self._substitution.value(name, inner)), keys, here, inner))
            except InputError as error:
                self.problems.add(error, here)
        return found

    def _place_all(
        self,
        kind: str,
        placements: Mapping[str, Any],
        origin: Origin,
        scope: Variables,
        within: tuple[str, ...],
    ) -> None:
        key = fold(kind)
        template = self._load(kind)
        for written, value in placements.items():
            for name, arguments, here, inner in self._repeats(written, value, origin / written, scope):
                with self.problems.at(here, f"{kind} {name}"):
                    self._placement_count += 1
                    if len(within) >= MAX_NESTING:
                        code = "template-includes-itself" if key in within else "templates-too-deep"
                        raise exhausted(code, MAX_NESTING)
                    if self._placement_count + self._sure_placements(key, 0) > _MAX_PLACEMENTS:
                        raise exhausted("too-many-relays", MAX_RELAYS)
                    given = self._arguments(template, name, arguments, inner)
                    placed = evolve(template.origin, placed=here)
                    given = self._expand(template.body, placed, given, template.source, (*within, key))
                    self.placements.setdefault(key, []).append(Placement(given, here))

    def _load(self, name: str) -> _Template:
        key = fold(name)
        if key not in self._templates:
            document = self.template_files[key] = self._find(read_name(name))
            self._templates[key] = self._template(read_toml(document), Origin(document, ()))
        return self._templates[key]

    def _sure_placements(self, key: str, depth: int) -> int:
        """How many placements one use of a template is sure to make, so that a runaway is refused early."""
        if key not in self._placement_counts and depth < MAX_NESTING:
            self._placement_counts[key] = total = 0
            with suppress(InputError):  # expansion will come to the same error, and knows its place
                for inner, placements in read_table(self._load(key).body.get("place", {})).items():
                    tables = (
                        read_table(one) for value in read_table(placements).values() for one in listed(value)
                    )
                    count = sum(table.keys().isdisjoint(("only", "each")) for table in tables)
                    total += count * (1 + self._sure_placements(fold(inner), depth + 1))
            self._placement_counts[key] = total
        return self._placement_counts.get(key, 0)

    def _arguments(
        self, template: _Template, name: str, arguments: Mapping[str, Any], scope: Variables
    ) -> Variables:
        given = {**self._globals, "name": name}
        arguments = read_table(arguments, tuple(template.parameters))
        for key, parameter in template.parameters.items():
            if key in arguments:
                given[key] = self._substitution.value(arguments[key], scope)
            elif "default" in parameter:
                given[key] = self._substitution.value(parameter["default"], given)
            else:
                raise bad("missing-key", key=key)
        return given

    def _declare(
        self,
        kind: DeviceKind,
        name: str,
        keys: Mapping[str, Any],
        origin: Origin,
        scope: Variables,
        source: Source | None,
    ) -> None:
        tables = self.tables[kind]
        table = tables.setdefault(fold(name), Table(kind, name, origin))
        table.source = table.source or source
        self._table_count += 1
        if len(self.tables["relay"]) > MAX_RELAYS or self._table_count > _MAX_TABLES:
            self.problems.add(exhausted("too-many-relays", MAX_RELAYS), origin)
        if table.name != name:
            self.problems.add(
                bad("same-name", word=name, other=table.name, first=table.origin), origin, table
            )
        else:
            self._fill(table, TABLES[kind], keys, origin, scope)

    def _fill(
        self,
        table: Table,
        types: Mapping[str, Type],
        keys: Mapping[str, Any],
        origin: Origin,
        scope: Variables,
    ) -> None:
        for written, raw in keys.items():
            key, here = fold(written), origin / written
            try:
                if key not in types:
                    raise unknown("unknown-key", written, (*types, "only", "each"))
                wanted = types[key]
                value = self._substitution.value(raw, scope, prose=wanted in ("text", "source"))
                if value == "" != raw:
                    continue  # a parameter that was left empty
                if isinstance(wanted, str) and wanted.endswith("*"):
                    for index, item in enumerate(listed(value)):
                        if item != "" or item is raw:
                            checked = read_value(wanted, item)  # first, so that a bad one leaves no list
                            table.values.setdefault(key, []).append(checked)
                            table.origins.setdefault(key, []).append(here if item is raw else here / index)
                    continue
                value = read_value(wanted, value)
                if table.values.setdefault(key, value) != value:
                    raise bad("defined-twice", key=key, first=table.origin_of(key))
                table.origins[key] = [here]
            except InputError as error:
                self.problems.add(error, here, table)
