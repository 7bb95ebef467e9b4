"""A train: its body on the track, its motion, and what its driver remembers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from attrs import define, evolve, field

from voyant.codec import Count, OptionalRef, stored
from voyant.names import Ref
from voyant.railway.track import Segment, Track

HAIR = 1e-6  # metres: less than this is rounding
WIDEST_GAP = 30.0
USUAL_GAP = 6.0
_BOGIE = 2.5


@define
class Train:
    """A train. Distances are metres along its own road, and grow in its direction of travel.

    Motion is one phase of constant acceleration, anchored at `since`. Only an event anchors it again,
    so the way in which time is cut into waits changes nothing.

    A save holds every field. A field that is renamed keeps its key there with `stored`.
    """

    name: str
    length: float
    top_speed: float
    direction: int
    path: list[Count]  # the segments under it, from tail to head
    rear: float  # where the first of them begins
    front: float  # where the last of them ends
    head: float
    speed: float = 0.0
    axle_gap: float = USUAL_GAP
    since: Count = 0
    rate: float = 0.0
    final_speed: float = 0.0  # the phase ends at this speed
    due: Count | None = None
    run: float = 0.0  # metres covered before `since`, in either direction
    # The leg by which it lies over each switch.
    switch_legs: dict[Ref, int] = field(factory=dict, metadata=stored("legs"))
    # The zones, bars and treadles that have one of its axles.
    detectors: list[Ref] = field(factory=list, metadata=stored("sensed"))

    origin: str = ""
    destination: str = ""
    calling: list[str] = field(factory=list)  # any one of these zones will do
    dwell: Count = 0
    leaves_at: Count | None = None
    astray: bool = False

    held: bool = False  # stopping, or standing, until started
    emergency: bool = False
    turning: bool = False  # to reverse as soon as it stands
    needs_hand_signal: bool = False
    shunting_to: str = ""
    authorised: bool = False
    entering: bool = False  # still kept apart from other trains by the box in rear
    on_sight: Count = 0  # the number of stop signals to pass before running on sight ends
    announced: bool = False  # the next stop signal is promised open
    # The points to be taken slowly.
    slow_over: OptionalRef = field(default=None, metadata=stored("slow_for"))
    passed: list[str] = field(factory=list)
    # The signals and switches on which its motion depends.
    watched: list[Ref] = field(factory=list, metadata=stored("watching"))
    # The signal, train, buffer, traverser or zone that it is braking or standing for.
    stopping_for: OptionalRef = field(default=None, metadata=stored("held_by"))
    at_rest: bool = False  # as last reported
    # The stop signal that its head stands beyond without having passed it, and that it has still to obey.
    overhung: str = field(default="", metadata=stored(omit_default=True))
    # It set off close behind another train, which its driver keeps in view.
    following: bool = field(default=False, metadata=stored(omit_default=True))
    # The length and the top speed of each portion from the head back, if it was coupled from several.
    portions: tuple[tuple[float, float], ...] = field(default=(), metadata=stored(omit_default=True))

    def copy(self) -> Train:
        return evolve(
            self,
            path=[*self.path],
            switch_legs={**self.switch_legs},
            detectors=[*self.detectors],
            calling=[*self.calling],
            passed=[*self.passed],
            watched=[*self.watched],
        )

    @property
    def under_way(self) -> bool:
        """Whether it is moving, and has not been told to stop."""
        return self.moving and not self.held

    @property
    def moving(self) -> bool:
        return self.speed > 0 or self.rate > 0

    @property
    def wary(self) -> bool:
        """Whether the driver looks out for other trains."""
        return bool(self.entering or self.on_sight or self.shunting_to or (self.following and not self.held))

    @property
    def watches_trains(self) -> bool:
        """Whether its motion may depend on that of another train."""
        return self.wary or (self.stopping_for is not None and self.stopping_for.kind == "train")

    def motion_at(self, now: int) -> tuple[float, float]:
        """Where its head is, and its speed."""
        elapsed = (now - self.since) / 1000
        if self.rate and elapsed >= (phase := (self.final_speed - self.speed) / self.rate):
            covered = (self.speed + self.final_speed) / 2 * phase
            return self.head + covered + self.final_speed * (elapsed - phase), self.final_speed
        speed = self.speed + self.rate * elapsed
        return self.head + (self.speed + speed) / 2 * elapsed, speed

    def anchor(self, now: int) -> None:
        head, self.speed = self.motion_at(now)
        self.run += head - self.head
        self.head, self.since = head, now
        if self.speed == self.final_speed:
            self.rate = 0.0

    def seconds_to(self, place: float) -> float:
        """How long its head takes to reach a place, if the present phase went on."""
        return seconds_to_cover(place - self.head, self.speed, self.rate)

    def body(self, track: Track) -> Iterator[tuple[Segment, float]]:
        """The segments under it from tail to head, each with the place where it begins."""
        start = self.rear
        for index in self.path:
            segment = track.segments[index]
            yield segment, start
            start += segment.length

    def span(self, track: Track, index: int, now: int) -> tuple[float, float]:
        """The part of one of its segments that it covers, in metres from that segment's left end."""
        head = self.motion_at(now)[0]
        segment, start = next(pair for pair in self.body(track) if pair[0].index == index)
        near, far = max(head - self.length - start, 0.0), min(head - start, segment.length)
        return (near, far) if self.direction else (segment.length - far, segment.length - near)

    def axles(self) -> list[float]:
        """How far behind the head each axle is: bogies, with the widest gap between each pair."""
        steps = (_BOGIE, self.axle_gap, _BOGIE, _BOGIE) if self.axle_gap > _BOGIE else (self.axle_gap,)
        offsets = [0.0]
        while (behind := offsets[-1] + steps[(len(offsets) - 1) % len(steps)]) < self.length:
            offsets.append(behind)
        return [*offsets, self.length]

    def portions_between(self, start: float, end: float) -> tuple[tuple[float, float], ...]:
        """The length and the top speed of what lies between two distances behind its head."""
        found, near = [], 0.0
        for length, speed in self.portions or ((self.length, self.top_speed),):
            if (inside := min(near + length, end) - max(near, start)) > HAIR:
                found.append((inside, speed))
            near += length
        return tuple(found)

    def make_up(self, portions: tuple[tuple[float, float], ...]) -> None:
        """Say what it is made of. It may go no faster than its slowest portion."""
        speeds = {speed for _, speed in portions}
        self.top_speed, self.portions = (
            min(speeds, default=self.top_speed),
            portions if len(speeds) > 1 else (),
        )

    def turn(self) -> None:
        """Change ends, standing."""
        self.direction = 1 - self.direction
        self.path.reverse()
        self.rear, self.front, self.head = -self.front, -self.rear, self.length - self.head
        self.turning = self.announced = self.entering = self.authorised = self.following = False
        self.needs_hand_signal = True
        self.slow_over = None
        self.passed.clear()
        self.portions = self.portions[::-1]


def axles_on(name: str, detectors: Iterable[Ref]) -> Train:
    """A stand-in for a train: it has no body and never moves, but keeps these detectors occupied."""
    return Train(name, 0, 0, 0, [], 0, 0, 0, detectors=[*detectors])


def seconds_to_cover(distance: float, speed: float, rate: float) -> float:
    if distance <= 0:
        return 0.0
    square = speed * speed + 2 * rate * distance
    if square < 0 or speed + math.sqrt(square) <= 0:
        return math.inf
    return 2 * distance / (speed + math.sqrt(square))
