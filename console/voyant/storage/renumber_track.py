"""Carries the segment numbers of a save in the first track numbering over to today's track.

The first numbering cut each length of a plan by itself, and ended blades and fouling with the length that they
began in. A save holds such numbers in the path of each train, and in the road of the autopilot's job.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from attrs import evolve

from voyant.codec import require
from voyant.game.memory import Memory
from voyant.loader.station import Station
from voyant.railway.plan import Line, Mark, Piece, rounded
from voyant.railway.survey import Stretch
from voyant.railway.track import LEFT, RIGHT, Segment, Track
from voyant.railway.trains import Train
from voyant.sim.snapshot import Snapshot
from voyant.traffic.state import AutopilotState

NUMBERING = 2
_FIRST_FOULING = 15.0


def _first_cuts(track: Track, line: Line, at: int, length: float) -> list[float]:
    """Where the first numbering cut one length of a line, from its left end."""
    blades, reaches = 0, {}
    for side, mark in ((LEFT, line.items[at - 1]), (RIGHT, line.items[at + 1])):
        if isinstance(mark, Mark) and mark.kind == "points":
            switch = track.switch_of[mark.ref]
            blades += switch.facing == side
            reaches[side] = switch.machine.blades if switch.facing == side else _FIRST_FOULING
    room = length / 2 if blades == 2 else length
    cuts = (
        min(reach, room) if side == LEFT else length - min(reach, room) for side, reach in reaches.items()
    )
    return sorted({0.0, length, *cuts})


def _first_segments(station: Station) -> Iterator[Stretch | Segment]:
    """The segments of the first numbering, in order: a stretch of a line, or today's segment beyond an end."""
    track = station.track
    for line in station.lines:
        for at, (item, start) in enumerate(line.measured()):
            if isinstance(item, Piece):
                for low, high in pairwise(_first_cuts(track, line, at, item.length)):
                    yield Stretch(line.name, rounded(start + low), rounded(start + high))
            elif item.kind == "end":
                yield track.segments[track.ends[item.name].segment]


class Renumbering:
    """Leaves all as it is, for a save that is numbered as today."""

    def snapshot(self, old: Snapshot) -> Snapshot:
        return old

    def memory(self, old: Memory) -> Memory:
        return old


def renumbering(station: Station, numbering: int) -> Renumbering:
    """What brings a save in this numbering up to date. Raises `ValueError` if there is no such numbering."""
    require(numbering in (1, NUMBERING))
    return Renumbering() if numbering == NUMBERING else _FromFirst(station)


class _FromFirst(Renumbering):
    """From the first numbering of a station's segments to today's. A number that is neither raises `LookupError`."""

    def __init__(self, station: Station) -> None:
        self._track, self._first = station.track, list(_first_segments(station))
        self._along: dict[str, list[Segment]] = defaultdict(list)
        for segment in station.track.segments:
            if not segment.offstage:
                self._along[segment.line].append(segment)

    def _now(self, number: int, direction: int) -> list[Segment]:
        """Today's segments along one of the first, as a train that runs this way meets them."""
        old = self._first[number]
        if isinstance(old, Segment):
            return [old]
        along = self._along[old.line]
        found = [one for one in along if one.start < old.high and old.low < rounded(one.start + one.length)]
        return found if direction == RIGHT else found[::-1]

    def _road(self, numbers: Sequence[int], direction: int) -> list[int]:
        return [*dict.fromkeys(one.index for number in numbers for one in self._now(number, direction))]

    def _overhang(self, number: int, direction: int) -> float:
        """How far today's segments reach beyond one of the first, that way."""
        old = self._first[number]
        if isinstance(old, Segment) or not (found := self._now(number, direction)):
            return 0.0
        last = found[-1]
        return rounded(last.start + last.length - old.high if direction == RIGHT else old.low - last.start)

    def _train(self, old: Train, now: int) -> Train:
        segments, train = self._track.segments, old.copy()
        path = train.path = self._road(old.path, old.direction)
        train.rear -= self._overhang(old.path[0], 1 - old.direction)
        train.front += self._overhang(old.path[-1], old.direction)
        if (len(path), train.rear, train.front) == (len(old.path), old.rear, old.front):
            return train
        head = train.motion_at(now)[0]
        while len(path) > 1 and train.rear + segments[path[0]].length <= head - train.length:
            train.rear += segments[path.pop(0)].length
        while len(path) > 1 and train.front - segments[path[-1]].length >= head:
            train.front -= segments[path.pop()].length
        train.anchor(now)
        if train.moving:
            train.due = now  # its next joint may be nearer than it was
        return train

    def snapshot(self, old: Snapshot) -> Snapshot:
        return evolve(old, trains=tuple(self._train(train, old.now) for train in old.trains))

    def memory(self, old: Memory) -> Memory:
        state = old.states.get(AutopilotState)
        if not isinstance(state, AutopilotState) or not (job := state.work.job) or not job.road:
            return old
        road = self._road(job.road, RIGHT)
        if not all(ahead in self._track.onward(at, RIGHT) for at, ahead in pairwise(road)):
            road = self._road(job.road, LEFT)
        work = evolve(state.work, job=evolve(job, road=tuple(road)))
        return Memory({**old.states, AutopilotState: evolve(state, work=work)})
