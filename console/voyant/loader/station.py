"""A station as loaded: frozen, and shared by the simulation, the drawings, `why` and the prover."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from voyant.loader.catalogue import Catalogue
from voyant.loader.devices import LineEnd, Load, Service, Witness
from voyant.loader.expand import Option, Placement
from voyant.loader.faults import Fault
from voyant.loader.local_names import LocalNames
from voyant.loader.schema import Source, Text
from voyant.loader.source_map import Document
from voyant.names import Ref
from voyant.railway.plan import Line
from voyant.railway.track import Track
from voyant.records import frozen
from voyant.relays.conditions import Feed


@frozen
class Locking:
    """A line of the mechanical locking table.

    While `lever` is off normal it holds `other` in `position`, or both ways if that is None. With `alternatives`,
    any one of them or `other` releases it, and it holds each that stands so.
    """

    lever: str
    other: str
    position: str | None
    when: tuple[tuple[str, str], ...] = ()
    alternatives: tuple[tuple[str, str], ...] = ()

    @property
    def releases(self) -> tuple[tuple[str, str], ...]:
        """The levers that can release it, each with its position. One that is held both ways is not among them."""
        return ((self.other, self.position), *self.alternatives) if self.position else ()

    @property
    def others(self) -> tuple[str, ...]:
        """The levers that it holds, or may hold."""
        return (self.other, *(name for name, _ in self.alternatives))


@frozen
class Claim:
    """The terms of a guarantee or a hazard. `forbidden` is what the one says never happens, and the other can.

    The prover makes claims of further kinds.
    """

    kind: str
    name: str
    forbidden: Feed
    assume: Feed
    lasting: int = 0
    using: frozenset[str] = frozenset()
    faults: tuple[Fault, ...] = ()
    faults_at_once: int | None = None
    untouched: frozenset[Ref] = frozenset()  # the levers and buttons of the file's `without`
    about: Text = Text()


@frozen(eq=False, kw_only=True)
class Station(Catalogue):
    """A catalogue of devices, with the track, the locking table and the heading of the file."""

    id: str  # a built-in id, or the path that it was loaded from
    document: Document
    templates: Mapping[str, Document]
    placements: Mapping[str, Sequence[Placement]]  # by template
    locking_files: Mapping[str, Document]  # the table that `locking` names, if it names one, by that name
    options: Mapping[str, Option]
    title: Text
    summary: Text
    look: Text
    names: LocalNames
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

    def true_name(self, word: str) -> str:
        return self.names.device_meant(word)

    @property
    def documents(self) -> list[Document]:
        """All that it was read from."""
        return [self.document, *self.templates.values(), *self.locking_files.values()]

    def is_entry(self, end: str) -> bool:
        """Whether trains run in at an end. One that is sent from any other counts as placed."""
        return not self.track.ends[end].buffer and self.find(LineEnd, end).entry

    @property
    def chosen(self) -> dict[str, str]:
        """The options that are not at their default."""
        return {one.name: one.chosen for one in self.options.values() if one.chosen != one.values[0]}
