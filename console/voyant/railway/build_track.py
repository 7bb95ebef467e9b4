"""Builds the track: cuts the lines of a plan into segments, and joins them at their switches.

A line is cut only where something changes, so the way in which plain track is written makes no difference.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import pairwise, permutations

from attrs import evolve

from voyant.graph import reachable
from voyant.names import Ref
from voyant.railway.plan import Line, Mark, Piece, check_plan, rounded
from voyant.railway.survey import Stretch, Survey
from voyant.railway.track import LEFT, RIGHT, End, Joint, PointMachine, Segment, Signal, Switch, Track

OFFSTAGE = 100_000.0
_POSITIONS = ("normal", "reversed")


def build_track(
    lines: Sequence[Line],
    signals: Mapping[str, Signal],
    machines: Mapping[Ref, PointMachine],
    positions: Mapping[Ref, tuple[str, ...]],
) -> Track:
    """The track of these lines. `positions` are those of the traversers. Raises `TrackError`."""
    check_plan(lines, positions)
    survey = Survey(lines, machines)
    builder = _TrackBuilder(survey)
    for line in lines:
        builder.lay(line)
    switches = {key: builder.join(key, positions.get(key, _POSITIONS), machines[key]) for key in builder.legs}
    for key in machines:
        if key not in switches:
            switches[key] = Switch(key, _POSITIONS, -1, (), RIGHT, machines[key])
    roads = {key: tuple(map(builder.within, stretches)) for key, stretches in survey.fouling.items()}
    crossings = {
        one.name: evolve(one, roads=roads.get(Ref("crossing", one.name), ())) for one in survey.crossings
    }
    track = Track(
        tuple(builder.segments), switches, signals, builder.ends, crossings, tuple(survey.shortfalls)
    )
    return evolve(track, segments=tuple(_marked(track, roads)))


def _marked(track: Track, roads: Mapping[Ref, Sequence[frozenset[int]]]) -> Iterator[Segment]:
    """The segments, each with the blades that lie along it, its crossings and the segments that it fouls."""
    blades: dict[int, list[Ref]] = defaultdict(list)
    crossings: dict[int, list[str]] = defaultdict(list)
    fouls: dict[int, set[int]] = defaultdict(set)
    for key, switch in track.switch_of.items():
        for index in switch.under if key.kind == "points" else ():
            blades[index].append(key)
    order = TopologicalSorter({one.index: track.onward(one.index, LEFT) for one in track.segments})
    rank = {index: at for at, index in enumerate(order.static_order())}
    for key, its in roads.items():
        near = frozenset().union(*its)
        ahead = _ahead_of(track, near, rank)
        for index in near if key.kind == "crossing" else ():
            crossings[index].append(key.name)
        for road, other in permutations(its, 2):
            for index in road:
                # Trains that are one behind the other on the same road do not foul, however near.
                fouls[index].update(
                    one for one in other if one not in ahead[index] and index not in ahead[one]
                )
    for one in track.segments:
        at = one.index
        marked = at in blades or at in fouls or at in crossings
        yield (
            evolve(one, blades=(*blades[at],), fouls=(*sorted(fouls[at]),), crossings=(*crossings[at],))
            if marked
            else one
        )


def _ahead_of(track: Track, near: frozenset[int], rank: Mapping[int, int]) -> dict[int, frozenset[int]]:
    """For each of some segments, those of them that it leads to on the right, and itself."""
    last = max(rank[index] for index in near)

    def onward(index: int) -> list[int]:
        return [one for one in track.onward(index, RIGHT) if rank[one] <= last]

    return {index: near.intersection(reachable([index], onward)) for index in near}


class _TrackBuilder:
    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.segments: list[Segment] = []
        self.ends: dict[str, End] = {}
        self.stems: dict[Ref, int] = {}
        self.legs: dict[Ref, dict[str, int]] = defaultdict(dict)
        self.traps: set[Ref] = set()
        self.laid: dict[str, list[Segment]] = defaultdict(list)
        cuts: dict[str, set[float]] = defaultdict(set)
        for road in (*survey.blades.values(), *(one for roads in survey.fouling.values() for one in roads)):
            for line, low, high in road:
                cuts[line].update((low, high))
        self.cuts = {line: sorted(its) for line, its in cuts.items()}

    def lay(self, line: Line) -> None:
        first, last = line.tip(LEFT), line.tip(RIGHT)
        behind = self._offstage(line, first, LEFT) if first.kind == "end" else None
        cuts = self.cuts.get(line.name, [])
        for marks, piece, start, stop in _runs(line):
            inner = cuts[bisect_right(cuts, start) : bisect_left(cuts, stop)]
            for low, high in pairwise((start, *inner, stop)):
                one = self._add(
                    line.name, rounded(high - low), piece.speed, piece.zone, piece.treadle, start=low
                )
                self.laid[line.name].append(one)
                self._connect(behind, one.index, marks if low == start else ())
                behind = one.index
        self._connect(behind, self._offstage(line, last, RIGHT) if last.kind == "end" else None, [last])

    def within(self, stretches: Iterable[Stretch]) -> frozenset[int]:
        """The segments that make up some stretches."""
        found: list[Segment] = []
        for line, low, high in stretches:
            laid = self.laid[line]
            first, last = (bisect_left(laid, metres, key=lambda one: one.start) for metres in (low, high))
            found += laid[first:last]
        return frozenset(one.index for one in found)

    def _add(
        self,
        line: str,
        length: float,
        speed: float | None,
        zone: str = "",
        treadle: str = "",
        *,
        start: float = 0.0,
        offstage: str = "",
        run_off: bool = False,
    ) -> Segment:
        index, joints = len(self.segments), (Joint(), Joint())
        self.segments.append(
            Segment(
                index,
                line,
                length,
                speed,
                joints,
                zone,
                treadle,
                offstage=offstage,
                start=start,
                run_off=run_off,
            )
        )
        return self.segments[-1]

    def _offstage(self, line: Line, end: Mark, direction: int) -> int:
        index = self._add(line.name, OFFSTAGE, None, zone=end.zone, offstage=end.name).index
        self.ends[end.name] = End(end.name, index, direction, buffer=False)
        return index

    def _set_joint(self, index: int, direction: int, joint: Joint) -> None:
        left, right = self.segments[index].joints
        joints = (joint, right) if direction == LEFT else (left, joint)
        self.segments[index] = evolve(self.segments[index], joints=joints)

    def _connect(self, left: int | None, right: int | None, marks: Sequence[Mark]) -> None:
        for direction, here, there in ((RIGHT, left, right), (LEFT, right, left)):
            if here is None:
                continue
            signals = tuple(m.name for m in marks if m.kind == "signal" and m.direction == direction)
            joint = Joint(there, signals=signals if direction == RIGHT else signals[::-1])
            for mark in marks:
                if mark.kind == "buffer":
                    self.ends[mark.name] = End(mark.name, here, direction, buffer=True)
                if mark.kind in ("end", "buffer"):
                    joint = joint if self.segments[here].offstage else evolve(joint, end=mark.name)
                elif self.survey.facing.get(mark.ref) == direction:
                    self.stems[mark.ref] = here
                elif mark.kind == "trap":
                    self.traps.add(mark.ref)
                    self.legs[mark.ref]["reversed"] = here
                elif mark.kind != "signal":
                    self.legs[mark.ref][mark.position or ("reversed" if there is None else "normal")] = here
            self._set_joint(here, direction, joint)

    def join(self, key: Ref, positions: tuple[str, ...], machine: PointMachine) -> Switch:
        stem, facing = self.stems[key], self.survey.facing[key]
        if key in self.traps:
            # It is so long that no driver sees an end to stop short of.
            before = self.segments[stem]
            start = before.start + before.length * (facing == RIGHT)
            self.legs[key]["normal"] = self._add(
                before.line, OFFSTAGE, before.speed, start=start, run_off=True
            ).index
        legs = tuple(self.legs[key][position] for position in positions)
        self._set_joint(stem, facing, Joint(meets=key))
        for number, leg in enumerate(legs):
            self._set_joint(leg, 1 - facing, Joint(stem, key, number))
        under = self.within(self.survey.blades.get(key, ())) | {stem}
        return Switch(key, positions, stem, legs, facing, machine, under, key in self.traps)


def _runs(line: Line) -> list[tuple[list[Mark], Piece, float, float]]:
    """The runs of like track in a line: the marks before each, one of its pieces, and where it starts and stops."""
    runs: list[tuple[list[Mark], Piece, float, float]] = []
    marks: list[Mark] = []
    for item, metres in line.measured():
        if isinstance(item, Piece):
            start = metres
            if not marks and evolve(runs[-1][1], length=item.length) == item:
                marks, _, start, _ = runs.pop()
            runs.append((marks, item, start, rounded(metres + item.length)))
            marks = []
        elif item.ref.kind != "crossing":
            marks.append(item)
    return runs
