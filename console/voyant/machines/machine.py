"""A machine as its file describes it, and the reader of that file."""

from __future__ import annotations

import keyword
import re
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args

from attrs import frozen

from voyant.loader.errors import bad, unknown
from voyant.loader.expand import Problems
from voyant.loader.files import read_toml
from voyant.loader.schema import Source, Text, listed, read_name, read_table, read_value
from voyant.loader.source_map import Document, Origin
from voyant.machines.formula import Formula, read_formula
from voyant.machines.shapes import Shape, read_numbers, read_shape
from voyant.names import DEVICE_KINDS
from voyant.relays.conditions import fold

T = TypeVar("T")
Sense = Literal["when", "travel", "meter", "fault", "obstacle"]
Action = Literal["throw", "hold", "occupy", "fault"]
SENSES: tuple[Sense, ...] = get_args(Sense)
ACTIONS: tuple[Action, ...] = get_args(Action)

_KEYS = (
    *("format", "title", "about", "reconstructed", "source", "size", "template", "kind", "join", "opens"),
    *("first", "controls", "value", "says", "scenery", "part"),
)
_PART_KEYS = ("name", "about", "letter", "label", "device", "reconstructed", "only", "says", "shapes")
_JOIN_KEYS = ("template", "as", "coil", "reads")
_SMALLEST, _LARGEST, _MOST_ITEMS = 4, 1000, 2000


@frozen
class Written:
    """Words that are read against a station, once their braces are filled in."""

    text: str
    origin: Origin


@frozen
class Input:
    """A value that is read from the simulation. A change that is instant there takes `glide` seconds on screen."""

    sense: Sense
    of: Written
    only: Written | None
    glide: float


@frozen
class Control:
    """Something that one key does, and undoes: it throws a lever, holds a button, straps a zone or strikes a fault."""

    action: Action
    of: Written
    only: Written | None
    text: Text


@frozen
class Saying:
    """What to say of a machine or a part while a formula holds."""

    when: Formula
    text: Text


@frozen(eq=False, kw_only=True)
class Part:
    """A piece that can be selected. `letter` is written at `label`."""

    key: str
    letter: str
    label: tuple[Formula, ...]
    name: Text
    about: Text
    reconstructed: bool
    device: Written | None
    only: Written | None
    says: tuple[Saying, ...]
    shapes: tuple[Shape, ...]


@frozen
class Join:
    """A second template in the same picture: each placement of it whose `coil` has a contact of `reads`."""

    template: str
    prefix: str
    coil: Written
    reads: Written


@frozen(eq=False, kw_only=True)
class Machine:
    """A drawing for each placement of a `template`, or for each device of a `kind`, or else a single one."""

    id: str
    origin: Origin
    title: Text
    about: Text
    reconstructed: Text
    source: Source | None
    size: tuple[float, float]
    template: str
    kind: str
    join: Join | None
    opens: tuple[Written, ...]  # the devices whose machine it is, the chief one first
    first: Formula  # of several that a device opens, one for which this holds is preferred
    controls: tuple[Control, ...]
    values: Mapping[str, Input | Formula]
    says: tuple[Saying, ...]
    scenery: tuple[Shape, ...]
    parts: tuple[Part, ...]


class _Table:
    """A table of the file. Each key is read on its own, so that one reading finds every error."""

    def __init__(self, data: object, keys: tuple[str, ...], origin: Origin, problems: Problems) -> None:
        self.origin, self.problems = origin, problems
        self.found: dict[str, tuple[Any, Origin]] = {}
        with problems.at(origin):
            for key, value in read_table(data).items():
                if fold(key) not in keys:
                    problems.add(unknown("unknown-key", key, keys), origin / key)
                self.found[fold(key)] = value, origin / key

    def read(self, key: str, reader: Callable[[Any, Origin], T], default: T) -> T:
        if key in self.found:
            with self.problems.at(self.found[key][1]):
                return reader(*self.found[key])
        return default

    def value(self, key: str, wanted: str | tuple[str, ...], default: T) -> T:
        return self.read(key, lambda value, _origin: read_value(wanted, value), default)

    def written(self, key: str) -> Written | None:
        return self.read(key, _written, None)

    def items(self, key: str, reader: Callable[[Any, Origin], T]) -> tuple[T, ...]:
        value, origin = self.found.get(key, ([], self.origin))
        items = []
        if len(listed(value)) > _MOST_ITEMS:
            self.problems.add(bad("too-many-shapes", limit=_MOST_ITEMS), origin)
        for index, item in enumerate(listed(value)[:_MOST_ITEMS]):
            with self.problems.at(here := origin / index if isinstance(value, list) else origin):
                items.append(reader(item, here))
        return tuple(items)

    def tables(self, key: str) -> list[tuple[str, Any, Origin]]:
        return self.read(
            key, lambda value, at: [(name, one, at / name) for name, one in read_table(value).items()], []
        )

    def require(self, *keys: str) -> None:
        for key in keys:
            if key not in self.found:
                self.problems.add(bad("missing-key", key=key), self.origin)


def _written(value: object, origin: Origin) -> Written:
    return Written(read_value("string", value), origin)


def read_machine(document: Document) -> Machine:
    """Read a machine's file. Raises `InputError` with every problem that was found."""
    problems, origin = Problems(), Origin(document, ())
    table = _Table(read_toml(document), _KEYS, origin, problems)
    table.require("title")
    values: dict[str, Input | Formula] = {}
    for name, written, here in table.tables("value"):
        value: Input | Formula = read_formula(0, ())  # so that one in error is not reported at each use
        with problems.at(here):
            value = _value(name, written, here, values)
        values[name] = value
    if "template" in table.found and "kind" in table.found:
        problems.add(bad("template-or-kind"), table.found["kind"][1])
    if "join" in table.found:
        table.require("template")
    parts = [
        _part(key, _Table(one, _PART_KEYS, at, problems), values) for key, one, at in table.tables("part")
    ]
    machine = Machine(
        id="-".join(Path(document.file).stem.split()),
        origin=origin,
        title=table.value("title", "text", Text()),
        about=table.value("about", "text", Text()),
        reconstructed=table.value("reconstructed", "text", Text()),
        source=table.value("source", "source", None),
        size=table.read("size", _size, (80.0, 36.0)),
        template=fold(table.value("template", "name", "")),
        kind=table.value("kind", tuple(DEVICE_KINDS), ""),
        join=table.read("join", _join, None),
        opens=table.items("opens", _written),
        first=table.read("first", lambda one, _at: read_formula(one, values), read_formula(0, ())),
        controls=table.items("controls", _control),
        values=values,
        says=table.items("says", lambda one, _at: _saying(one, values)),
        scenery=table.items("scenery", lambda one, _at: read_shape(one, values)),
        parts=tuple(parts),
    )
    problems.check()
    return machine


def _size(written: object, _origin: Origin) -> tuple[float, float]:
    width, height = (one({}) for one in read_numbers("size", written, 2, ()))
    if not _SMALLEST <= min(width, height) <= max(width, height) <= _LARGEST:
        raise bad("bad-size", least=_SMALLEST, limit=_LARGEST)
    return width, height


def _join(written: object, origin: Origin) -> Join:
    keys = read_table(written, _JOIN_KEYS)
    if missing := [key for key in _JOIN_KEYS if key not in keys]:
        raise bad("missing-key", key=missing[0])
    coil, reads = (_written(keys[key], origin / key) for key in ("coil", "reads"))
    return Join(fold(read_name(keys["template"])), fold(read_name(keys["as"])), coil, reads)


def _value(name: str, written: object, origin: Origin, known: Collection[str]) -> Input | Formula:
    if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) or keyword.iskeyword(name):
        raise bad("bad-value-name", word=name[:60])
    if not isinstance(written, dict):
        return read_formula(written, known)
    keys = read_table(written, (*SENSES, "only", "glide"))
    senses = [sense for sense in SENSES if sense in keys]
    if len(senses) != 1:
        raise bad("one-sense", senses=", ".join(SENSES))
    only = _written(keys["only"], origin / "only") if "only" in keys else None
    of = _written(keys[senses[0]], origin / senses[0])
    return Input(senses[0], of, only, read_value("time", keys.get("glide", 0)) / 1000)


def _control(written: object, origin: Origin) -> Control:
    keys = read_table(written, (*ACTIONS, "only", "en", "fr"))
    actions = [action for action in ACTIONS if action in keys]
    if len(actions) != 1:
        raise bad("one-action", actions=", ".join(ACTIONS))
    only = _written(keys["only"], origin / "only") if "only" in keys else None
    text = read_value("text", {key: keys[key] for key in ("en", "fr") if key in keys})
    return Control(actions[0], _written(keys[actions[0]], origin), only, text)


def _saying(written: object, known: Collection[str]) -> Saying:
    keys = read_table(written, ("when", "en", "fr"))
    when = read_formula(keys.pop("when", 1), known)
    if not keys:
        raise bad("missing-key", key="en")
    return Saying(when, read_value("text", keys))


def _part(key: str, table: _Table, known: Collection[str]) -> Part:
    table.require("name", "shapes")
    with table.problems.at(table.origin):
        read_name(key)
    return Part(
        key=key,
        letter=table.value("letter", "string", key if len(key) <= 2 else ""),
        label=table.read("label", lambda one, _at: read_numbers("label", one, 2, known), ()),
        name=table.value("name", "text", Text()),
        about=table.value("about", "text", Text()),
        reconstructed=table.value("reconstructed", "bool", False),
        device=table.written("device"),
        only=table.written("only"),
        says=table.items("says", lambda one, _at: _saying(one, known)),
        shapes=table.items("shapes", lambda one, _at: read_shape(one, known)),
    )
