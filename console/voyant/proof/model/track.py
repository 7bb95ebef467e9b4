"""The abstraction of the track: segments that nothing tells apart are merged into one cell."""

from __future__ import annotations

import heapq
import math
from collections.abc import Collection, Iterable, Iterator

from attrs import frozen

from voyant.names import Ref
from voyant.railway.track import LEFT, RIGHT, Segment, Track

WAYS = (LEFT, RIGHT)


@frozen(eq=False)
class Cell:
    """A run of segments that the model treats as one place."""

    index: int
    segments: tuple[Segment, ...]  # from left to right

    @property
    def length(self) -> float:
        return sum(segment.length for segment in self.segments)

    @property
    def sample(self) -> Segment:
        """Any one of its segments, since they agree in their zone, treadle and blades."""
        return self.segments[0]

    def last(self, way: int) -> Segment:
        return self.segments[-1 if way == RIGHT else 0]


DirectedCell = tuple[Cell, int]
"""A cell, and a way to run through it."""


@frozen(eq=False)
class Edge:
    """A joint between two cells, as crossed one way."""

    way: int
    source: Cell
    target: Cell
    signals: tuple[str, ...]
    switch: Ref | None = None
    leg: int = 0
    facing: bool = False

    @property
    def joint(self) -> tuple[int, ...] | Ref:
        """A key for what only one train can lie across: the joint itself, or the whole of its switch."""
        return self.switch or tuple(sorted((self.source.index, self.target.index)))


class CellGraph:
    """The cells of a track, and the edges between them in each direction."""

    def __init__(self, track: Track, signals: Collection[str], fouling: bool) -> None:
        """Cells also end at `signals`, and with `fouling` where roads foul, for the claims that ask about those."""
        self.track = track
        stems = {switch.stem for switch in track.switch_of.values()}

        def marks(segment: Segment) -> object:
            fouls = segment.fouls if fouling else ()
            return segment.zone, segment.treadle, segment.blades, segment.offstage, fouls

        def continues(segment: Segment, way: int) -> Segment | None:
            joint = segment.joints[way]
            if joint.meets or joint.next is None:
                return None
            other = track.segments[joint.next]
            passed = (*joint.signals, *other.joints[1 - way].signals)
            cut = any(track.signals[name].stops or name in signals for name in passed)
            return (
                None
                if cut or marks(segment) != marks(other) or stems & {segment.index, other.index}
                else other
            )

        self.cells: list[Cell] = []
        for first in track.segments:
            if continues(first, LEFT) is None:
                run = [first]
                while onward := continues(run[-1], RIGHT):
                    run.append(onward)
                self.cells.append(Cell(len(self.cells), tuple(run)))
        self.cell_of = {segment.index: cell for cell in self.cells for segment in cell.segments}
        self.exits = {(cell, way): list(self._edges(cell, way)) for cell in self.cells for way in WAYS}
        self.entries: dict[DirectedCell, list[Edge]] = {place: [] for place in self.exits}
        for edges in self.exits.values():
            for edge in edges:
                self.entries[edge.target, edge.way].append(edge)
        self._rightward = self._in_order()
        limits = [segment.speed or math.inf for segment in track.segments if not segment.offstage]
        self.top_speed = max(limits, default=0.0)

    def _edges(self, cell: Cell, way: int) -> Iterator[Edge]:
        last = cell.last(way)
        joint = last.joints[way]
        for number, onward in enumerate(self.track.onward(last.index, way)):
            facing = bool(joint.meets) and joint.leg is None
            leg = number if joint.leg is None else joint.leg
            yield Edge(way, cell, self.cell_of[onward], joint.signals, joint.meets, leg, facing)

    def _in_order(self) -> list[Cell]:
        waiting = {cell: len(self.entries[cell, RIGHT]) for cell in self.cells}
        order = [cell for cell, count in waiting.items() if not count]
        for cell in order:
            for edge in self.exits[cell, RIGHT]:
                waiting[edge.target] -= 1
                if not waiting[edge.target]:
                    order.append(edge.target)
        return order

    def in_order(self, way: int) -> list[Cell]:
        """The cells in topological order: each after all those from which it can be reached."""
        return self._rightward if way == RIGHT else self._rightward[::-1]

    def stem(self, switch: Ref) -> Cell:
        return self.cell_of[self.track.switch_of[switch].stem]

    def under(self, switch: Ref) -> list[Cell]:
        """The cells along the blades of some points."""
        return [*dict.fromkeys(self.cell_of[index] for index in sorted(self.track.switch_of[switch].under))]

    def stop_signals(self, cell: Cell, way: int) -> list[str]:
        return [name for name in cell.last(way).joints[way].signals if self.track.signals[name].stops]

    def behind(self, cell: Cell, way: int, *, past_signals: bool) -> dict[Cell, float]:
        """This cell and those that lead to it, each with the least distance from its start to this one's end."""
        found: dict[Cell, float] = {}
        queue = [(cell.length, cell.index)]
        while queue:
            distance, index = heapq.heappop(queue)
            if self.cells[index] not in found:
                found[self.cells[index]] = distance
                for edge in self.entries[self.cells[index], way]:
                    if past_signals or not self.stop_signals(edge.source, way):
                        heapq.heappush(queue, (distance + edge.source.length, edge.source.index))
        return found

    def signals_in(self, cells: Iterable[Cell], way: int) -> list[str]:
        """The signals that face a train in these cells, or as it leaves them."""
        return [name for cell in cells for segment in cell.segments for name in segment.joints[way].signals]
