"""The places of a station, worked out from its file, and the distances between them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from statistics import median
from typing import Literal

from attrs import frozen

from voyant.loader.devices import Bolt, Button, Lever, SignalBox, Zone
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.plan import Mark, Piece
from voyant.railway.track import LEFT, RIGHT, Segment
from voyant.railway.trains import Train

PlaceKind = Literal[
    "box",
    "locking",
    "relays",
    "outside",
    "points",
    "traverser",
    "signal",
    "joint",
    "treadle",
    "crossing",
    "zone",
]

PACE = 1.4  # metres a second
_ACROSS = 7.0  # metres from one line to another, or from a box to the track
_BETWEEN_BOXES = 20.0  # the least that two boxes are apart
# The metres that are as long to walk as the way from a room to the foot of its box.
_INDOORS: dict[PlaceKind, float] = {"box": 14, "locking": 4, "relays": 7}
_SPELT: dict[PlaceKind, str] = {"locking": "locking room", "relays": "relay room"}
_MARKED: tuple[PlaceKind, ...] = ("points", "traverser", "signal", "crossing")


@frozen
class Place:
    """Somewhere to stand. A room, and the ground `outside`, bear the name of their box if there are several."""

    kind: PlaceKind
    name: str
    x: float  # metres from left to right, on one scale for all the lines
    line: str = ""  # the line that it is beside, if it is out on the track
    box: str = ""
    zones: tuple[
        str, ...
    ] = ()  # those whose rails are at the player's feet; at a joint, the left and the right
    segment: int | None = None  # at a joint, the track on its left

    @property
    def key(self) -> str:
        """The words that `go` takes for it."""
        return f"{_SPELT.get(self.kind, self.kind)} {self.name}".strip()

    @property
    def indoors(self) -> bool:
        return self.kind in _INDOORS

    @property
    def ref(self) -> Ref | None:
        """The thing on the track that it is named after."""
        match self.kind:
            case "points" | "traverser" | "signal" | "treadle" | "crossing" | "zone" as kind:
                return Ref(kind, self.name)
        return None


class Site:
    """All the places of a station. The first is the operating floor of its first box."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self._starts = _line_starts(station)
        lineside = [*self._along_lines(), *self._joints(), *self._zones()]
        self._at = {place.ref: place for place in reversed(lineside) if place.ref}
        self.boxes = [box.name for box in station.all(SignalBox)] or [""]
        self.places: dict[str, Place] = {}
        for place in (*self._rooms(), *sorted(lineside, key=lambda place: place.x)):
            self.places.setdefault(place.key, self._at[place.ref] if place.ref else place)
        self.home = next(iter(self.places.values()))

    # Finding

    def of_kind(self, *kinds: PlaceKind) -> list[Place]:
        return [place for place in self.places.values() if place.kind in kinds]

    def room(self, kind: PlaceKind, box: str) -> Place | None:
        """A room of a box, or the ground outside it."""
        return next((place for place in self.of_kind(kind) if place.box == box), None)

    def place_of(self, ref: Ref) -> Place | None:
        """Where one stands to touch a device, if it is in any one place."""
        device = self.station.lookup(ref)
        if isinstance(device, Bolt):
            return self._at.get(Ref("points", device.points))
        if isinstance(device, Button) and device.foot_of:
            device = self.station.levers[device.foot_of]
        if isinstance(device, Lever):
            return self.room("box", device.box) or self.home
        if ref.kind in ("relay", "supply"):
            return self.places.get("relay room")
        if ref in self._at or device is None:
            return self._at.get(ref)
        box = device.name if device.kind == "box" else device.box
        return self.room("box", box) if box else None

    def at_hand(self, place: Place) -> frozenset[Ref]:
        """The devices that can be looked at closely from a place."""
        station = self.station
        if place.kind == "relays":
            return frozenset(one.ref for one in (*station.all("relay"), *station.all("supply")))
        if place.kind == "locking":
            locks = (lock for lever in self.levers(place) for one in lever.strokes for lock in one.locks)
            return frozenset(station.owner(lock).ref for lock in locks)
        near = {Ref("zone", zone) for zone in place.zones if zone}
        if place.line and place.kind != "zone":
            # The arms of one post are seen together.
            near |= {
                ref
                for ref, other in self._at.items()
                if (other.line, other.x) == (place.line, place.x) and ref.kind != "zone"
            }
        bolts = {bolt.ref for bolt in station.all(Bolt) if Ref("points", bolt.points) in near}
        return frozenset(near | bolts)

    def levers(self, place: Place) -> list[Lever]:
        """The levers of the box that a room belongs to."""
        return [one for one in self.station.levers.values() if (one.box or self.boxes[0]) == place.box]

    def nearest(self, start: Place, places: list[Place]) -> Place | None:
        return min(places, key=lambda place: self.metres(start, place), default=None)

    def along(self, start: Place, direction: int) -> Place | None:
        """The next place along the track, one way."""
        sign = 1 if direction == RIGHT else -1
        outdoors = self.of_kind("outside", "points", "traverser", "signal", "joint", "crossing")
        return self.nearest(start, [place for place in outdoors if (place.x - start.x) * sign >= 1])

    # Measuring

    def metres(self, start: Place, end: Place) -> float:
        if start == end:
            return 0
        apart = abs(start.x - end.x)
        if start.line or end.line:
            apart += _ACROSS * (start.line != end.line)
        elif start.box != end.box:
            apart = max(apart, _BETWEEN_BOXES)
        return apart + _INDOORS.get(start.kind, 0) + _INDOORS.get(end.kind, 0)

    def walking_time(self, start: Place, end: Place) -> int:
        """Milliseconds, in whole seconds."""
        return 0 if start == end else 1000 * max(1, math.ceil(round(self.metres(start, end) / PACE, 6)))

    def along_its_line(self, place: Place) -> float:
        """The metres from the left tip of a place's line."""
        return place.x - self._starts.get(place.line, 0.0)

    def x_of_end(self, name: str) -> float:
        for line in self.station.lines:
            for side in (LEFT, RIGHT):
                if (tip := line.tip(side)).kind in ("end", "buffer") and tip.name == name:
                    return self._starts[line.name] + line.length * side
        return 0.0

    def left_of(self, segment: Segment) -> float:
        """Where a segment begins."""
        if segment.offstage:
            end = self.station.track.ends[segment.offstage]
            return self.x_of_end(end.name) - segment.length * (end.direction == LEFT)
        return self._starts.get(segment.line, 0.0) + segment.start

    def ends_of(self, train: Train, now: int) -> tuple[float, float]:
        """Where a train's head is, and its tail."""
        track = self.station.track
        index = next(
            one for one in reversed(train.path) if not track.segments[one].run_off or one == train.path[0]
        )
        head = self.left_of(track.segments[index]) + train.span(track, index, now)[train.direction]
        return head, head - train.length * (1 if train.direction == RIGHT else -1)

    # Surveying

    def _along_lines(self) -> Iterator[Place]:
        tips = []
        for line in self.station.lines:
            for at, (item, metres) in enumerate(line.measured()):
                x = self._starts[line.name] + metres
                beside = [item] if isinstance(item, Piece) else line.items[max(at - 1, 0) : at + 2]
                zones = tuple({one.zone: 0 for one in beside if isinstance(one, Piece) and one.zone})
                if isinstance(item, Piece):
                    if item.treadle:
                        yield Place("treadle", item.treadle, x, line.name, zones=zones)
                elif kind := next((one for one in _MARKED if one == item.ref.kind), None):
                    place = Place(kind, item.name, x, line.name, zones=zones)
                    # Points belong to the line that runs through them.
                    if at in (0, len(line.items) - 1):
                        tips.append(place)
                    else:
                        yield place
        yield from tips

    def _joints(self) -> Iterator[Place]:
        """The insulated joints at the ends of the track circuits, numbered from left to right."""
        track = self.station.track
        circuits = {zone.name for zone in self.station.all(Zone) if zone.circuit}
        found = []
        for left in track.segments:
            for right in (track.segments[index] for index in track.onward(left.index, RIGHT)):
                zones = tuple(one.zone if one.zone in circuits else "" for one in (left, right))
                if zones[0] != zones[1] and not (left.run_off or right.run_off):
                    x = self.left_of(right) if left.offstage else self.left_of(left) + left.length
                    found.append((x, left.index, right.line if left.offstage else left.line, zones))
        for number, (x, index, line, zones) in enumerate(sorted(found), 1):
            yield Place("joint", str(number), x, line, zones=zones, segment=index)

    def _zones(self) -> Iterator[Place]:
        """The middle of the longest stretch of each zone."""
        stretches: dict[str, dict[str, list[Segment]]] = defaultdict(lambda: defaultdict(list))
        for segment in self.station.track.segments:
            if segment.zone and not (segment.offstage or segment.run_off):
                stretches[segment.zone][segment.line].append(segment)
        for zone, lines in stretches.items():
            run = max(lines.values(), key=lambda run: sum(one.length for one in run))
            low = min(map(self.left_of, run))
            high = max(self.left_of(one) + one.length for one in run)
            yield Place("zone", zone, (low + high) / 2, run[0].line, zones=(zone,))

    def _rooms(self) -> Iterator[Place]:
        station = self.station
        for box in self.boxes:
            name = box if len(self.boxes) > 1 else ""
            levers = self.levers(Place("box", name, 0, box=box))
            x = self._middle_of([ref for one in levers for ref in (*one.operates, one.at) if ref])
            yield Place("box", name, x, box=box)
            if levers:
                yield Place("locking", name, x, box=box)
            if box == self.boxes[0]:
                yield Place("relays", "", x, box=box)
            if station.lines:
                yield Place("outside", name, x, box=box)

    def _middle_of(self, worked: list[Ref]) -> float:
        """A box stands among the points that it works, or else among its signals."""
        stops = {signal.ref for signal in self.station.track.signals.values() if signal.stops}
        for refs in (worked, list(self._at)):
            known = [ref for ref in refs if ref in self._at]
            switches = [ref for ref in known if ref.kind in ("points", "traverser")]
            if chosen := switches or [ref for ref in known if ref in stops] or known:
                return median(self._at[ref].x for ref in chosen)
        return max((line.length for line in self.station.lines), default=0) / 2


def _line_starts(station: Station) -> dict[str, float]:
    """Where each line begins, so that lines meet at the points and the crossings that they share."""
    meetings: dict[Ref, list[tuple[str, float]]] = defaultdict(list)
    marks: dict[str, list[tuple[Ref, float]]] = defaultdict(list)
    for line in station.lines:
        for item, metres in line.measured():
            if isinstance(item, Mark) and item.ref.kind in ("points", "traverser", "crossing"):
                meetings[item.ref].append((line.name, metres))
                marks[line.name].append((item.ref, metres))
    starts: dict[str, float] = {}
    for line in station.lines:
        reached = [] if line.name in starts else [line.name]
        starts.setdefault(line.name, 0.0)
        for name in reached:
            for ref, metres in marks[name]:
                for other, along in meetings[ref]:
                    if other not in starts:
                        starts[other] = starts[name] + metres - along
                        reached.append(other)
    return starts


@lru_cache(maxsize=4)
def site_of(station: Station) -> Site:
    return Site(station)
