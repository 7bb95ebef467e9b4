"""The read-only side of the railway: where the trains and the blades are."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from voyant.names import Ref
from voyant.railway.blades import Blades
from voyant.railway.departures import Departures
from voyant.railway.reports import Accident
from voyant.railway.track import Segment, Track
from voyant.railway.trains import Train

PROCEED = ("open", "clear", "caution")


class RailwayView:
    """The state of a railway, and the questions that can be asked of it. `Railway` adds what changes it."""

    track: Track
    trains: Mapping[str, Train]
    departed: Departures
    blades_of: Mapping[Ref, Blades]
    aspects: Mapping[str, str]  # by signal
    accident: Accident | None

    def is_occupied(self, detector: Ref) -> bool:
        """Whether an axle is on a zone, a bar or a treadle."""
        return any(detector in train.detectors for train in self.trains.values())

    def detection(self, key: Ref) -> str:
        """What a switch is detected as: one of its positions, `moving` or `gaping`."""
        switch, blades = self.track.switch_of[key], self.blades_of[key]
        if blades.moving:
            return "moving"
        return "gaping" if blades.forced or blades.gaping(switch.machine) else switch.positions[blades.lie]

    def arm_read(self, arms: Sequence[str]) -> str:
        """Of arms of which any one will do, the one that a driver goes by: the least restrictive, or the top one."""

        def restriction(name: str) -> tuple[bool, bool, bool]:
            aspect, shunt = self.aspects[name], self.track.signals[name].type == "shunt"
            return aspect not in PROCEED, shunt, aspect == "caution"

        return min(arms, key=restriction) if len(arms) > 1 else arms[0]

    def arms_read(self, names: Sequence[str]) -> Sequence[str]:
        """Of the signals of one spot, those that a driver goes by, in order."""
        return [*map(self.arm_read, self.track.alternatives(names))] if len(names) > 1 else names

    def next_segment(self, index: int, direction: int) -> int | None:
        """The next segment as the points lie; None at a buffer, or at the pit of a traverser."""
        joint = self.track.segments[index].joints[direction]
        if not joint.meets:
            return joint.next
        switch, blades = self.track.switch_of[joint.meets], self.blades_of[joint.meets]
        if switch.kind == "traverser" and (blades.moving or joint.leg not in (None, blades.lie)):
            return None
        return switch.legs[blades.lie] if joint.leg is None else joint.next

    def road(self, index: int, direction: int) -> Iterator[Segment]:
        """This segment and those beyond it, as the points lie."""
        onward: int | None = index
        while onward is not None:
            yield self.track.segments[onward]
            onward = self.next_segment(onward, direction)

    def trains_on(self, index: int) -> list[Train]:
        return [train for train in self.trains.values() if index in train.path]

    def on_zone(self, train: Train, zone: str) -> bool:
        return any(self.track.segments[index].zone == zone for index in train.path)

    def approaches(self, train: Train, key: Ref) -> bool:
        """Whether a switch lies ahead of a train, with no stop signal between."""
        under = self.track.switch_of[key].under
        for segment in self.road(train.path[-1], train.direction):
            if segment.index in under:
                return segment.index != train.path[-1]
            if any(self.track.signals[name].stops for name in segment.joints[train.direction].signals):
                break
        return False

    def ahead_in(
        self, train: Train, segment: Segment, start: float, now: int
    ) -> Iterator[tuple[Train, float]]:
        """The trains ahead of this one in a segment that begins at `start`, and how far into it each is."""
        middle = train.motion_at(now)[0] - train.length / 2
        for other in self.trains_on(segment.index):
            if other is not train:
                left, right = other.span(self.track, segment.index, now)
                near, far = (
                    (left, right) if train.direction else (segment.length - right, segment.length - left)
                )
                if start + far > middle:
                    yield other, near
