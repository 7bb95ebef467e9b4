"""A laid-out diagram as plain geometry, which can be painted in cells or printed as lines.

`x` counts columns and `y` half rows, which makes them about equal on a screen. Text stands on a whole `row`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from voyant.names import Ref
from voyant.records import frozen


class Vertex(NamedTuple):
    """A point of a rail, and how far along its line of the plan it is."""

    x: int
    y: int
    metres: float


class Rail(NamedTuple):
    """A line of the plan, or a part of one, from left to right. Metres run evenly from vertex to vertex."""

    line: str
    vertices: Sequence[Vertex]
    carried_by: Ref | None = None  # a traverser; the rail is laid out at its topmost berth


class Turnout(NamedTuple):
    """The toe of some points. `rail` and `branch` are the numbers of the rails of their two roads."""

    ref: Ref
    x: int
    y: int
    facing: int
    rail: int
    branch: int


class Post(NamedTuple):
    """A signal post, which stands at `x, y` and has its arms on `row`: the rail's own, if there is no other."""

    arms: tuple[Ref, ...]
    x: int
    y: int
    row: int
    direction: int
    stem: int  # columns between the post and its first arm
    width: int  # of the arms
    roomy: bool  # its arms stand apart, and the lamps of a panel have their plate
    carried_by: Ref | None = None

    @property
    def columns(self) -> range:
        reach = self.stem + self.width
        return range(self.x, self.x + reach + 1) if self.direction else range(self.x - reach, self.x + 1)


class Fixture(NamedTuple):
    """Something small on a rail. For a buffer or an end `direction` is outward, and for a trap that of its trains.

    At an `overbridge` the diagonal goes over the level rail, and at an `underbridge` under it.
    """

    kind: Literal["buffer", "end", "joint", "treadle", "trap", "crossing", "overbridge", "underbridge"]
    x: int
    y: int
    ref: Ref | None = None
    direction: int = 0
    carried_by: Ref | None = None


class Pit(NamedTuple):
    """The pit of a traverser, with the `y` of each of its positions. The roads come up to it at `mouth`."""

    ref: Ref
    columns: range
    rows: range
    mouth: int
    berths: tuple[int, ...]
    stem: int  # the `y` at which the track on its other side is laid out


class Key(NamedTuple):
    """The place of a lever on a desk."""

    ref: Ref
    x: int
    row: int


class Place(NamedTuple):
    """Some columns of one row, within which a name may stand, and the column at which it would best begin."""

    row: int
    low: int
    high: int
    best: int


NameKind = Literal["end", "signal", "points", "traverser", "platform", "zone", "treadle", "buffer"]


class Name(NamedTuple):
    """A name to be written: of what, where that is, and the places that would do, the best first."""

    kind: NameKind
    refs: tuple[Ref, ...]
    x: int
    y: int
    places: Sequence[Place]
    width: int
    pointing: bool = False  # its lane is between two tracks, so it ends in an arrow toward its own


class Label(NamedTuple):
    """Names as they are written, in the middle of some columns. A platform fills its columns."""

    kind: NameKind
    refs: tuple[Ref, ...]
    row: int
    columns: range
    toward: int = 0  # 1 for an arrow down, and -1 for one up


class Cabin(NamedTuple):
    """A signal box, by its top left corner. On its right is its title, or its name if room is short."""

    ref: Ref | None
    x: int
    row: int
    rows: int
    title: str


@frozen(eq=False)
class TrackLayout:
    """A station's track, fitted to one size. `lettering.letter` finds the places of its names and its boxes."""

    width: int
    height: int
    thin: bool
    rails: Sequence[Rail]
    turnouts: Sequence[Turnout]
    posts: Sequence[Post]
    fixtures: Sequence[Fixture]
    pits: Sequence[Pit]
    keys: Sequence[Key]
    names: Sequence[Name]


def slope_dots(x0: int, y0: int, x1: int, y1: int, *, thin: bool) -> list[tuple[int, int]]:
    """The dots of a diagonal from left to right, without those of its two ends."""
    step = (1 if y1 > y0 else -1) * (1 + thin)
    ys, run = range(y0 + step, y1, step), x1 - x0
    if thin:
        return [(x0 + round(run * at / (len(ys) + 1)), y) for at, y in enumerate(ys, 1)]
    if run <= len(ys):
        return [(x0 + at * run // len(ys) + side, y) for at, y in enumerate(ys) for side in (0, 1)]
    edges = [x0 + round((run + 1) * at / len(ys)) for at in range(len(ys) + 1)]
    return [(x, y) for at, y in enumerate(ys) for x in range(edges[at], max(edges[at + 1], edges[at] + 1))]
