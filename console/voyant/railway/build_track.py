"""Builds the track: cuts the lines of a plan into segments, and joins them at their switches."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Literal

from attrs import evolve, frozen

from voyant.names import Ref
from voyant.railway.track import LEFT, RIGHT, End, Joint, PointMachine, Segment, Signal, Switch, Track

FOULING = 15.0
OFFSTAGE = 100_000.0
_SWITCHES = ("points", "traverser")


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

    kind: Literal["end", "buffer", "signal", "points", "traverser"]
    name: str
    direction: int = RIGHT  # of the trains that a signal faces
    position: str = ""  # of a traverser

    @property
    def ref(self) -> Ref:
        return Ref(self.kind, self.name)


@frozen
class Line:
    """A line of a plan, from left to right."""

    name: str
    items: tuple[Piece | Mark, ...]
    row: int | None = None


class TrackError(Exception):
    """Everything that is wrong with a plan, each as `(code, line, name)`."""

    def __init__(self, errors: Sequence[tuple[str, str, str]]) -> None:
        super().__init__(errors)
        self.errors = errors


def build_track(
    lines: Sequence[Line],
    signals: Mapping[str, Signal],
    machines: Mapping[Ref, PointMachine],
    positions: Mapping[Ref, tuple[str, ...]],
) -> Track:
    """The track of these lines. `positions` are those of the traversers. Raises `TrackError`."""
    if errors := [*(error for line in lines for error in _misplaced(line)), *_unmatched(lines, positions)]:
        raise TrackError(errors)
    builder = _TrackBuilder(lines, machines)
    for line in lines:
        builder.lay(line)
    switches = {key: builder.join(key, positions.get(key, ("normal", "reversed"))) for key in builder.legs}
    for key in machines:
        if key not in switches:
            switches[key] = Switch(key, ("normal", "reversed"), -1, (), RIGHT, machines[key])
    track = Track(tuple(builder.segments), switches, signals, builder.ends)
    try:
        TopologicalSorter({at: track.onward(at, RIGHT) for at in range(len(track.segments))}).prepare()
    except CycleError as cycle:
        raise TrackError([("track-circle", track.segments[cycle.args[1][0]].line, "")]) from None
    return track


def _misplaced(line: Line) -> list[tuple[str, str, str]]:
    items, errors = line.items, []
    if not any(isinstance(item, Piece) for item in items):
        return [("line-empty", line.name, "")]
    for at, item in enumerate(items):
        outer = at in (0, len(items) - 1)
        if isinstance(item, Piece) or item.kind == "signal":
            if outer:
                errors.append(("line-loose", line.name, ""))
        elif item.kind != "points" and not outer:
            errors.append(("end-inside", line.name, str(item.ref)))
        elif not all(
            isinstance(near, Piece) for near in (*items[max(at - 1, 0) : at], *items[at + 1 : at + 2])
        ):
            errors.append(("no-track-beside", line.name, str(item.ref)))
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
        if mark.kind == "points":
            if sorted(at in (0, len(on.items) - 1) for on, at, _ in found) != [False, True]:
                errors.append(("points-unmatched", line.name, str(key)))
        elif mark.kind == "traverser":
            sides = {(at == 0) != bool(one.position) for _, at, one in found}
            if len(sides) > 1 or sorted(one.position for *_, one in found) != sorted(("", *positions[key])):
                errors.append(("traverser-unmatched", line.name, str(key)))
        elif len(found) > 1:
            errors.append(("placed-twice", line.name, str(key)))
    return errors


class _TrackBuilder:
    def __init__(self, lines: Sequence[Line], machines: Mapping[Ref, PointMachine]) -> None:
        self.machines = machines
        self.segments: list[Segment] = []
        self.ends: dict[str, End] = {}
        self.stems: dict[Ref, int] = {}
        self.legs: dict[Ref, dict[str, int]] = defaultdict(dict)
        self.fouling: dict[Ref, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        self.facing: dict[Ref, int] = {}
        for line in lines:
            for item, direction in ((line.items[0], RIGHT), (line.items[-1], LEFT)):
                if isinstance(item, Mark) and (item.kind == "points" or item.position):
                    self.facing[item.ref] = direction

    def lay(self, line: Line) -> None:
        last: int | None = None
        marks: list[Mark] = []
        for at, item in enumerate(line.items):
            if isinstance(item, Mark):
                marks.append(item)
                if item.kind == "end" and at == 0:
                    last = self._offstage(line, item.name, LEFT)
                continue
            for segment in self._cut(line, at, item):
                self._connect(last, segment, marks)
                last, marks = segment, []
        beyond = self._offstage(line, marks[-1].name, RIGHT) if marks[-1].kind == "end" else None
        self._connect(last, beyond, marks)

    def _add(
        self,
        line: Line,
        length: float,
        speed: float | None,
        *,
        zone: str = "",
        treadle: str = "",
        points: Ref | None = None,
        offstage: str = "",
    ) -> int:
        index = len(self.segments)
        joints = (Joint(), Joint())
        self.segments.append(
            Segment(index, line.name, length, speed, joints, zone, treadle, points, offstage=offstage)
        )
        return index

    def _offstage(self, line: Line, name: str, direction: int) -> int:
        index = self._add(line, OFFSTAGE, None, offstage=name)
        self.ends[name] = End(name, index, direction, buffer=False)
        return index

    def _cut(self, line: Line, at: int, piece: Piece) -> list[int]:
        """Cut a piece where the blades of the points beside it begin, and where their roads foul."""
        near = {}
        for side, beside in ((LEFT, at - 1), (RIGHT, at + 1)):
            mark = line.items[beside]
            if isinstance(mark, Mark) and mark.kind == "points":
                if self.facing[mark.ref] == side:
                    near[side] = (mark.ref, "", self.machines[mark.ref].blades)
                else:
                    road = "reversed" if beside in (0, len(line.items) - 1) else "normal"
                    near[side] = (mark.ref, road, FOULING)
        toe_to_toe = len(near) == 2 and not near[LEFT][1] and not near[RIGHT][1]
        room = piece.length / 2 if toe_to_toe else piece.length
        spans = {
            side: (0.0, min(reach, room)) if side == LEFT else (piece.length - min(reach, room), piece.length)
            for side, (_, _, reach) in near.items()
        }
        cuts = sorted({0.0, piece.length, *(cut for span in spans.values() for cut in span)})
        laid = []
        for start, stop in pairwise(cuts):
            within = [near[side] for side, (low, high) in spans.items() if low <= start and stop <= high]
            points = next((key for key, road, _ in within if not road), None)
            index = self._add(
                line, stop - start, piece.speed, zone=piece.zone, treadle=piece.treadle, points=points
            )
            for key, road, _ in within:
                if road:
                    self.fouling[key][road].append(index)
            laid.append(index)
        return laid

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
                if mark.kind in ("end", "buffer") and not self.segments[here].offstage:
                    joint = evolve(joint, end=mark.name)
                elif mark.kind in _SWITCHES and self.facing[mark.ref] == direction:
                    self.stems[mark.ref] = here
                elif mark.kind in _SWITCHES:
                    self.legs[mark.ref][mark.position or ("reversed" if there is None else "normal")] = here
            self._set_joint(here, direction, joint)

    def join(self, key: Ref, positions: tuple[str, ...]) -> Switch:
        stem, facing = self.stems[key], self.facing[key]
        legs = tuple(self.legs[key][position] for position in positions)
        self._set_joint(stem, facing, Joint(meets=key))
        for number, leg in enumerate(legs):
            self._set_joint(leg, 1 - facing, Joint(stem, key, number))
        for road, other in (("normal", "reversed"), ("reversed", "normal")):
            for index in self.fouling[key][road]:
                fouls = (*self.segments[index].fouls, *self.fouling[key][other])
                self.segments[index] = evolve(self.segments[index], fouls=fouls)
        return Switch(key, positions, stem, legs, facing, self.machines[key])
