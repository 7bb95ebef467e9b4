"""The track as a graph of segments. It runs from left to right, and no road comes back on itself."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Literal

from attrs import field

from voyant.names import Ref, SignalType
from voyant.records import frozen

LEFT, RIGHT = 0, 1

STOP_SIGNALS = ("home", "yellow", "shunt", "block", "light", "chock", "panel")
SIGNAL_TYPES = (*STOP_SIGNALS, "distant", "warning", "slow", "reminder")

Curve = tuple[tuple[float, float], ...]


def along(curve: Curve, effort: float) -> float:
    """The value of a curve at some effort: straight lines between its points, and level beyond them."""
    low = curve[0]
    for high in curve:
        if effort <= high[0]:
            share = (effort - low[0]) / (high[0] - low[0]) if high[0] > low[0] else 0
            return low[1] + share * (high[1] - low[1])
        low = high
    return low[1]


@frozen
class Signal:
    """What a driver needs to know of a signal."""

    name: str
    type: SignalType = "home"
    sight: float = 300
    points: str = ""  # those that a slow signal or its reminder speaks for
    caution_means: str = "warning"
    post: tuple[str, ...] = ()  # all the arms of its post from the top down, if there are several
    # Drivers ask for these at every look, so they are worked out once.
    ref: Ref = field(init=False)
    stops: bool = field(init=False)
    announces: bool = field(init=False)  # it tells of the next stop signal

    def __attrs_post_init__(self) -> None:
        object.__setattr__(self, "ref", Ref("signal", self.name))
        object.__setattr__(self, "stops", self.type in STOP_SIGNALS)
        object.__setattr__(self, "announces", self.type in ("distant", "warning", "panel"))


@frozen
class PointMachine:
    """The machine that moves a set of points or a traverser, with their limits."""

    time: Curve = ((0, 1),)  # seconds from one position to the next, over the effort
    effort: float = 50
    limit: float | None = None
    blades: float = 12
    bar: bool = False
    trailable: bool = False
    speed: float | None = None  # m/s over the reversed road
    tolerance: float = 5


@frozen
class Switch:
    """Points or a traverser: one stem, and a leg for each position. On a bench it has neither."""

    ref: Ref
    positions: tuple[str, ...]
    stem: int
    legs: tuple[int, ...]
    facing: int  # the direction that leads from the stem to the legs
    machine: PointMachine
    # The segments along its blades, which end with the stem. For a traverser, only the stem.
    under: frozenset[int] = frozenset()
    trap: bool = False  # its normal leg is a run-off

    def carries(self, path: Iterable[int]) -> bool:
        """Whether a train on these segments is on its blades."""
        return not self.under.isdisjoint(path)

    @property
    def kind(self) -> str:
        return self.ref.kind

    @property
    def name(self) -> str:
        return self.ref.name


@frozen
class Joint:
    """One end of a segment, as a train that leaves by it finds it."""

    next: int | None = None  # None at facing points, at a buffer and at the end of the world
    meets: Ref | None = None  # the switch that is met here
    leg: int | None = None  # which of its legs this is; None on its stem
    end: str = ""  # the end or the buffer that is reached here
    signals: tuple[str, ...] = ()  # those that face the train


@frozen
class Segment:
    """A length of track along which nothing changes."""

    index: int
    line: str
    length: float
    speed: float | None
    joints: tuple[Joint, Joint]  # by direction
    zone: str = ""
    treadle: str = ""
    blades: tuple[Ref, ...] = ()  # the points whose blades lie along it
    fouls: tuple[int, ...] = ()  # segments too near for a train to be on both
    offstage: str = ""  # the end beyond which this is the rest of the world
    start: float = 0.0  # metres from the left tip of its line
    crossings: tuple[str, ...] = ()  # the flat crossings that it is part of
    run_off: bool = False  # the ballast beyond open trap points, which has no rails


@frozen
class Crossing:
    """A place where two lines cross, on the level or by a bridge."""

    name: str
    lines: tuple[str, str]  # at a bridge, the upper first
    bridge: bool = False
    slips: tuple[str, ...] = ()  # the short lines that lead from the one to the other, beside it
    roads: tuple[
        frozenset[int], ...
    ] = ()  # for each line and then each slip, the segments that foul the others

    def carries(self, path: Collection[int]) -> bool:
        """Whether a train on these segments is on it, or too near for another to cross."""
        return any(not road.isdisjoint(path) for road in self.roads)


@frozen
class Shortfall:
    """A line that ends too soon for the blades of some points, or for the stretch in which two roads foul."""

    of: Ref
    what: Literal["blades", "fouling"]
    line: str
    wanted: float
    used: float


@frozen
class End:
    """A place where the plan ends: a way in and out, or a buffer."""

    name: str
    segment: int  # the track beyond it, or before a buffer
    direction: int  # of a train that runs toward it
    buffer: bool


@frozen(eq=False)
class Track:
    """The fixed railway of a station."""

    segments: tuple[Segment, ...] = ()
    switch_of: Mapping[Ref, Switch] = field(factory=dict)
    signals: Mapping[str, Signal] = field(factory=dict)
    ends: Mapping[str, End] = field(factory=dict)
    crossings: Mapping[str, Crossing] = field(factory=dict)
    shortfalls: tuple[Shortfall, ...] = ()
    _places: dict[tuple[int, int], frozenset[Ref]] = field(factory=dict, init=False, repr=False)

    def onward(self, segment: int, direction: int) -> tuple[int, ...]:
        """The segments that can come next, however the points lie."""
        joint = self.segments[segment].joints[direction]
        if joint.next is not None:
            return (joint.next,)
        return self.switch_of[joint.meets].legs if joint.meets else ()

    def alternatives(self, names: Sequence[str]) -> list[tuple[str, ...]]:
        """The signals of one spot in the order in which they are read, in groups of which any one will do.

        The stop arms of a post are one group, and its distant arms are another, which is read after them.
        """
        groups: list[tuple[str, ...]] = []
        for name in names:
            if not (post := self.signals[name].post):
                groups.append((name,))
            elif not any(name in group for group in groups):
                arms = [self.signals[arm] for arm in post if arm in names]
                groups.append(tuple(arm.name for arm in arms if arm.stops))
                groups.append(tuple(arm.name for arm in arms if arm.announces and not arm.stops))
                groups += [(arm.name,) for arm in arms if arm.points]
        return [group for group in groups if group]

    def crossing_between(self, segment: int, other: int) -> Ref | None:
        """The flat crossing at which one segment fouls another, if it is at one."""
        for name in self.segments[segment].crossings:
            if any(other in road and segment not in road for road in self.crossings[name].roads):
                return Ref("crossing", name)
        return None

    def beyond(self, segment: int, direction: int) -> Iterator[Segment]:
        """This segment, and every one that can be reached from it."""
        found, seen = [segment], {segment}
        for index in found:
            yield self.segments[index]
            fresh = [ahead for ahead in self.onward(index, direction) if ahead not in seen]
            seen.update(fresh)
            found.extend(fresh)

    def reachable(self, segment: int, direction: int) -> frozenset[Ref]:
        """The zones and ends that can be reached from a segment."""
        if (segment, direction) not in self._places:
            places = set()
            for ahead in self.beyond(segment, direction):
                places.add(Ref("zone", ahead.zone))
                places.add(Ref("end", ahead.joints[direction].end))
                if not self.onward(ahead.index, direction):
                    places.add(Ref("end", ahead.offstage))
            self._places[segment, direction] = frozenset(places)
        return self._places[segment, direction]
