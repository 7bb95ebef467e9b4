"""Cuts the lines of a plan into runs: the lengths of track that each lie along one row of the diagram."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Literal, NamedTuple

from attrs import Factory, define

from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.plan import Line, Mark, Piece
from voyant.railway.track import LEFT, RIGHT
from voyant.records import frozen

CROSSINGS = ("crossing", "bridge")

StopKind = Literal["signal", "points", "trap", "crossing", "traverser", "end", "buffer", "corner"]
_STOP_KINDS: dict[str, StopKind] = {
    "signal": "signal",
    "points": "points",
    "trap": "trap",
    "crossing": "crossing",
    "bridge": "crossing",
    "traverser": "traverser",
    "end": "end",
    "buffer": "buffer",
}


class Length(NamedTuple):
    """Plain track in one zone, from `low` to `high` metres along its line."""

    low: float
    high: float
    zone: str
    treadle: str


@define(eq=False)
class Stop:
    """A place on a run that has a column of its own.

    A `corner` is where a run leaves its row, toward the points or the crossing that its mark names.
    """

    kind: StopKind
    mark: Mark
    run: Run
    metres: float
    column: int
    direction: int  # of a signal's trains; of facing points; for the first or last stop of a run, outward
    arms: list[str] = Factory(list)  # the signals on a post
    before: list[Length] = Factory(list)  # the track from the stop on its left

    @property
    def key(self) -> tuple[str, str]:
        """What it shares with the stops of other runs that meet it."""
        return self.mark.kind, self.mark.name

    @property
    def ref(self) -> Ref:
        return Ref("end", self.mark.name) if self.kind == "buffer" else self.mark.ref


@define(eq=False)
class Run:
    """A line, or the part of one between the crossings at which it changes row."""

    line: str
    row: int | None = None
    stops: list[Stop] = Factory(list)

    @property
    def corners(self) -> list[Stop]:
        return [stop for stop in (self.stops[0], self.stops[-1]) if stop.kind == "corner"]

    @property
    def length(self) -> float:
        return self.stops[-1].metres - self.stops[0].metres


@frozen
class _Cuts:
    """What a line does at each crossing, by line and name. At any other it keeps to its row."""

    turning: set[tuple[str, str]]
    passing: set[tuple[str, str]]  # it is one of two crossovers, which cross in the open


def runs_of(station: Station) -> list[Run]:
    cuts, columns = _cuts(station.lines), count(2)
    return [run for line in station.lines for run in _runs(station, line, cuts, columns)]


def _marks(line: Line) -> list[Mark]:
    return [item for item in line.items if isinstance(item, Mark)]


def _cuts(lines: Sequence[Line]) -> _Cuts:
    """At each crossing, the line that is more of a branch turns across the other."""
    met: dict[str, list[tuple[tuple[int, int, bool, int], Line]]] = defaultdict(list)
    hosts: dict[str, str] = {}
    for number, line in enumerate(lines):
        marks = _marks(line)
        hosts |= {mark.name: line.name for mark in marks[1:-1] if mark.kind == "points"}
        inner = [at for at, mark in enumerate(marks) if mark.kind not in CROSSINGS][1:-1]
        first, last = marks[0].kind == "points", marks[-1].kind == "points"
        for at, mark in enumerate(marks):
            if mark.kind in CROSSINGS:
                bare = (first and not (inner and inner[0] < at)) + (last and not (inner and inner[-1] > at))
                met[mark.name].append(((bare, first + last, line.row is None, number), line))
    cuts = _Cuts(set(), set())
    for name, found in met.items():
        pair = [line for _rank, line in sorted(found, key=lambda one: one[0])]
        ends = [{hosts.get(mark.name) for mark in _marks(line)[::2]} for line in pair]
        if all(rank[0] == 2 and len(_marks(line)) == 3 for rank, line in found) and ends[0] == ends[-1]:
            cuts.passing.update((line.name, name) for line in pair)
        else:
            cuts.turning.add((pair[-1].name, name))
    return cuts


def _runs(station: Station, line: Line, cuts: _Cuts, columns: Iterator[int]) -> list[Run]:
    runs, metres = [Run(line.name)], 0.0
    lengths: list[Length] = []

    def stop(kind: StopKind, mark: Mark, direction: int) -> None:
        arms = [mark.name] if kind == "signal" else []
        runs[-1].stops.append(Stop(kind, mark, runs[-1], metres, next(columns), direction, arms, lengths[:]))
        lengths.clear()

    for at, item in enumerate(line.items):
        if isinstance(item, Piece):
            same = lengths and lengths[-1][2:] == (item.zone, item.treadle)
            low = lengths.pop().low if same else metres
            metres += item.length
            lengths.append(Length(low, metres, item.zone, item.treadle))
        elif at in (0, len(line.items) - 1):
            stop("corner" if item.kind == "points" else _STOP_KINDS[item.kind], item, RIGHT if at else LEFT)
        elif item.kind in CROSSINGS and (line.name, item.name) in cuts.turning:
            stop("corner", item, RIGHT)
            runs.append(Run(line.name))
            stop("corner", item, LEFT)
        elif item.kind in CROSSINGS and (line.name, item.name) in cuts.passing:
            continue
        elif item.kind == "points":
            stop("points", item, station.track.switch_of[item.ref].facing)
        elif item.kind == "signal" and not lengths and _is_post(runs[-1].stops[-1], item.direction):
            runs[-1].stops[-1].arms.append(item.name)
        else:
            stop(_STOP_KINDS[item.kind], item, item.direction)
    max(runs, key=lambda run: (len(run.corners) < 2 or len(run.stops) > 2, run.length)).row = line.row
    return runs


def _is_post(stop: Stop, direction: int) -> bool:
    return stop.kind == "signal" and stop.direction == direction
