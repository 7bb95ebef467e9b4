"""A track plan as it is written: lines, each a row of lengths and marks, and what can be wrong with one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Literal

from voyant.names import Ref
from voyant.railway.track import RIGHT
from voyant.records import frozen

MarkKind = Literal["end", "buffer", "signal", "points", "trap", "traverser", "crossing", "bridge"]


def rounded(metres: float) -> float:
    """To the micrometre, so that a place does not depend on how the lengths before it were added up."""
    return round(metres, 6)


@frozen
class Piece:
    """A length of plain track in a plan."""

    length: float
    zone: str = ""
    speed: float | None = None
    treadle: str = ""


@frozen
class Mark:
    """Something in a plan that has no length."""

    kind: MarkKind
    name: str
    direction: int = RIGHT  # of the trains that a signal or a trap faces
    position: str = ""  # of a traverser; at a bridge, `over` or `under` if the plan says
    zone: str = ""  # at an end, the zone of the line beyond it

    @property
    def ref(self) -> Ref:
        """What it stands for. A trap is a set of points, and a bridge is a kind of crossing."""
        kind = self.kind
        return Ref("points" if kind == "trap" else "crossing" if kind == "bridge" else kind, self.name)


@frozen(cache_hash=True)
class Line:
    """A line of a plan, from left to right."""

    name: str
    items: tuple[Piece | Mark, ...]
    row: int | None = None

    def measured(self) -> Iterator[tuple[Piece | Mark, float]]:
        """Each item, with the metres from the left tip of the line to where it begins."""
        metres = 0.0
        for item in self.items:
            yield item, metres
            if isinstance(item, Piece):
                metres = rounded(metres + item.length)

    @property
    def length(self) -> float:
        return rounded(sum(item.length for item in self.items if isinstance(item, Piece)))

    def tip(self, direction: int) -> Mark:
        """The mark at which a train that runs this way leaves the line."""
        mark = self.items[-1 if direction == RIGHT else 0]
        assert isinstance(mark, Mark)
        return mark


class TrackError(Exception):
    """Everything that is wrong with a plan, each as `(code, line, name)`."""

    def __init__(self, errors: Sequence[tuple[str, str, str]]) -> None:
        super().__init__(errors)
        self.errors = errors


def check_plan(lines: Sequence[Line], positions: Mapping[Ref, tuple[str, ...]]) -> None:
    """Raise `TrackError` unless the lines make a track. `positions` are those of the traversers."""
    errors = [*(error for line in lines for error in _misplaced(line)), *_unmatched(lines, positions)]
    if errors := errors or _circles(lines):
        raise TrackError(errors)


def _misplaced(line: Line) -> list[tuple[str, str, str]]:
    items, errors = line.items, []
    if not any(isinstance(item, Piece) for item in items):
        return [("line-empty", line.name, "")]
    for at, item in enumerate(items):
        outer = at in (0, len(items) - 1)
        if isinstance(item, Piece) or item.kind == "signal":
            if outer:
                errors.append(("line-loose", line.name, ""))
        elif item.kind in ("crossing", "bridge", "trap") and outer:
            errors.append(("line-loose", line.name, ""))
        elif item.kind in ("end", "buffer", "traverser") and not outer:
            errors.append(("end-inside", line.name, str(item.ref)))
        elif not all(
            isinstance(near, Piece) for near in (*items[max(at - 1, 0) : at], *items[at + 1 : at + 2])
        ):
            errors.append(("no-track-beside", line.name, f"{item.kind} {item.name}"))
    return errors


def _unmatched(lines: Sequence[Line], positions: Mapping[Ref, tuple[str, ...]]) -> list[tuple[str, str, str]]:
    uses: dict[Ref, list[tuple[Line, int, Mark]]] = defaultdict(list)
    for line in lines:
        for at, item in enumerate(line.items):
            if isinstance(item, Mark):
                uses[Ref("end", item.name) if item.kind == "buffer" else item.ref].append((line, at, item))
    errors = []
    for key, found in uses.items():
        line, _, mark = found[-1]
        kinds = {one.kind for *_, one in found}
        if key.kind == "crossing":
            levels = [one.position for *_, one in found if one.position]
            if len(found) != 2 or found[0][0] is line or len(kinds) > 1:
                errors.append(("crossing-unmatched", line.name, f"{mark.kind} {mark.name}"))
            elif len(set(levels)) < len(levels):
                errors.append(("bridge-level", line.name, f"{mark.kind} {mark.name}"))
        elif kinds == {"points"}:
            if sorted(at in (0, len(on.items) - 1) for on, at, _ in found) != [False, True]:
                errors.append(("points-unmatched", line.name, str(key)))
        elif mark.kind == "traverser":
            sides = {(at == 0) != bool(one.position) for _, at, one in found}
            if len(sides) > 1 or sorted(one.position for *_, one in found) != sorted(("", *positions[key])):
                errors.append(("traverser-unmatched", line.name, str(key)))
        elif len(found) > 1:
            errors.append(("placed-twice", line.name, str(key)))
    return errors


def _circles(lines: Sequence[Line]) -> list[tuple[str, str, str]]:
    """The places where lines meet must be in one order from left to right."""
    sorter, line_of = TopologicalSorter[Ref](), {}
    for line in lines:
        refs = (item.ref for item in line.items if isinstance(item, Mark))
        for left, right in pairwise(ref for ref in refs if ref.kind in ("points", "traverser", "crossing")):
            sorter.add(right, left)
            line_of[left, right] = line.name
    try:
        sorter.prepare()
    except CycleError as cycle:
        return [("track-circle", line_of[cycle.args[1][0], cycle.args[1][1]], "")]
    return []
