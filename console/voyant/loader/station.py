"""A station as loaded: frozen, and shared by the simulation, the drawings, `why` and the prover."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

from voyant.loader.errors import unknown
from voyant.loader.expand import Option, Table
from voyant.loader.schema import Source, Text
from voyant.loader.source_map import Document, Origin
from voyant.railway.build_track import Line
from voyant.railway.track import Curve, Track
from voyant.relays.conditions import Feed, fold
from voyant.relays.netlist import Node

if TYPE_CHECKING:
    from voyant.loader.faults import Fault

_NO_TEXT = Text()


@frozen(eq=False)
class Device:
    """Anything with a name. `source` is None where it is reconstructed."""

    kind: str
    name: str
    table: Table
    node: int = -1
    source: Source | None = None

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"

    def get(self, key: str, default: Any = None) -> Any:
        """A value from its table, read as `voyant.loader.schema` says."""
        return self.table.values.get(key, default)

    @property
    def origin(self) -> Origin:
        return self.table.origin

    @property
    def about(self) -> Text:
        return self.table.values.get("about", _NO_TEXT)  # type: ignore[no-any-return]

    @property
    def plate(self) -> Text:
        return self.table.values.get("plate", _NO_TEXT)  # type: ignore[no-any-return]


@frozen
class Stroke:
    """A move between two positions, and the locks that have to be lifted for it."""

    start: int
    end: int
    locks: tuple[int, ...] = ()


@frozen
class Lever:
    """`node`, `grip`, `seal`, `foot` and `returns` are nodes of the netlist."""

    name: str
    node: int
    positions: tuple[str, ...]
    midway: frozenset[int]
    grip: int
    seal: int
    strokes: tuple[Stroke, ...] = ()
    foot: int | None = None
    returns: int | None = None
    role: str = "other"
    box: str = ""
    works: tuple[str, ...] = ()  # the signals and switches that it drives, as `signal MN`

    def shown(self, position: int) -> str:
        return "midway" if position in self.midway else self.positions[position]


@frozen
class Locking:
    """A line of the mechanical locking table: `lever`, off normal, holds `other` in `position`, or both ways."""

    lever: str
    other: str
    position: str | None
    when: tuple[tuple[str, str], ...] = ()


@frozen
class Load:
    node: int
    meter: str
    draw: Curve
    of: str = ""  # the points or the signal whose effort decides the draw


@frozen
class Claim:
    """A guarantee or a hazard. `forbidden` is what the one says never happens, and the other can."""

    kind: str
    name: str
    forbidden: Feed
    assume: Feed
    lasting: int = 0
    using: frozenset[str] = frozenset()
    faults: tuple[Fault, ...] = ()
    faults_at_once: int | None = None
    without: frozenset[str] = frozenset()  # as `lever cancel` and `button release`
    about: Text = _NO_TEXT


@frozen
class Witness:
    name: str
    since: Feed
    until: Feed


@frozen
class Service:
    """A kind of train for free play. Each train draws one origin, one destination and one call."""

    name: str
    origins: tuple[str, ...]
    destinations: tuple[str, ...]
    calls: tuple[tuple[str, ...], ...]
    length: float
    speed: float  # km/h
    axles: float | None
    dwell: int
    every: int


@frozen(eq=False)
class Catalogue:
    """Every name of a station, and the nodes behind them. It is enough to read a condition."""

    devices: Mapping[str, dict[str, Device]]  # by kind, and then by folded name
    nodes: list[Node] = field(factory=list)
    indexes: dict[tuple[str, str], int] = field(factory=dict)  # of the nodes, by kind and name
    levers: dict[str, Lever] = field(factory=dict)  # in the order of the frame
    contacts: dict[tuple[str, ...], Feed] = field(factory=dict)  # those already read, by use and words

    def find(self, kind: str, word: str) -> Device:
        found = self.devices[kind].get(fold(word))
        if found is None and kind == "points" and word:
            found = next(
                (one for one in self.all(kind) if fold(one.get("crossover", "")) == fold(word)), None
            )
        if found is None:
            raise unknown(
                "unknown-name", word, (device.name for device in self.devices[kind].values()), kind=kind
            )
        return found

    def named(self, word: str) -> list[Device]:
        """The devices of every kind that have this name."""
        return [devices[fold(word)] for devices in self.devices.values() if fold(word) in devices]

    def all(self, kind: str) -> Iterator[Device]:
        return iter(self.devices[kind].values())

    def node(self, kind: str, name: str) -> Node:
        return self.nodes[self.indexes[kind, name]]

    def owner(self, node: int) -> Device:
        """The device of which a node is a part: a motor belongs to its points, and a seal to its lever."""
        part = self.nodes[node]
        return self.devices[PARTS.get(part.kind, part.kind)][fold(part.name.partition(" ")[0])]


PARTS = {
    "grip": "lever",
    "seal": "lever",
    "return": "lever",
    "motor": "points",
    "bar": "points",
    "winch": "traverser",
    "lamp": "signal",
    "wind": "signal",
}
"""The kinds of node that are parts of a device of another kind, and bear its name."""


@frozen(eq=False, kw_only=True)
class Station(Catalogue):
    id: str  # a built-in id, or the path that it was loaded from
    document: Document
    templates: Mapping[str, Document]
    options: Mapping[str, Option]
    title: Text
    summary: Text
    look: Text
    year: int | None
    clock: int
    order: int | None
    source: Source | None
    lines: Sequence[Line]
    track: Track
    lockings: Sequence[Locking]
    loads: Sequence[Load]
    claims: Sequence[Claim]
    witnesses: Sequence[Witness]
    services: Sequence[Service]
    line_clear: Mapping[str, Feed]  # by end: what the box in rear waits for, before it sends a train
    held: Mapping[str, Feed]  # by the key of the points: when the diagram shows them held by route locking

    def is_entry(self, end: str) -> bool:
        """Whether trains run in at an end. One that is sent from any other counts as placed."""
        return not self.track.ends[end].buffer and self.find("end", end).get("entry", True)

    @property
    def chosen(self) -> dict[str, str]:
        """The options that are not at their default."""
        return {one.name: one.chosen for one in self.options.values() if one.chosen != one.values[0]}
