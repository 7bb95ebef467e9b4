"""The railway at work. It finds derailments and collisions from positions alone."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator

from voyant.railway.blades import Blades
from voyant.railway.driver import drive, read_in_passing
from voyant.railway.track import Segment, Switch, Track
from voyant.railway.trains import HAIR, Train, seconds_to_cover

Report = tuple[str, dict[str, str]]
"""What happened, and its particulars."""

# Points throw a train off at half as fast again as their speed.
OVERTURNING = 1.5
# Buffers give this much before two trains have hit one another.
_BUFFER_STROKE = 0.05


class Railway:
    """Time is in milliseconds. After each call, take what it has to say from `readings` and `reports`."""

    def __init__(self, track: Track) -> None:
        self.track = track
        self.trains: dict[str, Train] = {}
        self.departed: dict[str, list[str]] = {}  # the trains that have gone, with the signals they passed
        self.blades = {key: Blades() for key in track.switches}
        self.aspects = dict.fromkeys(track.signals, "closed")
        self.accident: dict[str, str] | None = None
        self.crash: tuple[int, str, str] | None = None  # when two trains will meet, if nothing changes
        self.readings: set[str] = set()  # the detectors and switches that may read otherwise now
        self.reports: list[Report] = []
        self._detectors = [self._detectors_of(segment) for segment in track.segments]

    def _detectors_of(self, segment: Segment) -> list[str]:
        found = [f"zone {segment.zone}"] if segment.zone else []
        if segment.treadle:
            found.append(f"treadle {segment.treadle}")
        if segment.blades and (switch := self.track.switches[segment.blades]).machine.bar:
            found.append(f"bar {switch.name}")
        return found

    # Questions

    def senses(self, detector: str) -> bool:
        """Whether an axle is on `zone A`, `bar 5` or `treadle PB`."""
        return any(detector in train.sensed for train in self.trains.values())

    def position(self, key: str) -> str:
        switch, blades = self.track.switches[key], self.blades[key]
        if blades.moving:
            return "moving"
        return "gaping" if blades.forced or blades.gaping(switch.machine) else switch.positions[blades.lie]

    def next_segment(self, index: int, direction: int) -> int | None:
        """The next segment as the points lie; None at a buffer, or at the pit of a traverser."""
        joint = self.track.segments[index].joints[direction]
        if not joint.switch:
            return joint.next
        switch, blades = self.track.switches[joint.switch], self.blades[joint.switch]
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

    def approaches(self, train: Train, key: str) -> bool:
        """Whether a switch lies ahead of a train, with no stop signal between."""
        stem = self.track.switches[key].stem
        for segment in self.road(train.path[-1], train.direction):
            if segment.index == stem:
                return stem not in train.path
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

    # What the box does to it

    def show(self, now: int, signal: str, aspect: str) -> None:
        self.aspects[signal] = aspect
        self._alert(now, f"signal {signal}")

    def throw(self, now: int, key: str, position: int | None) -> None:
        """Drive a switch toward a position, or leave it unfed."""
        self.blades[key].driven_to = position
        self.disturb(now, key)

    def disturb(self, now: int, key: str) -> None:
        """Work out again what a switch does, after a change to its motor or its faults."""
        switch, blades = self.track.switches[key], self.blades[key]
        was_moving = blades.moving
        blades.steer(now, switch.machine)
        self._bear(switch, started=blades.moving and not was_moving)
        self._alert(now, key)

    def _alert(self, now: int, watched: str) -> None:
        if watchers := [train for train in self.trains.values() if watched in train.watching]:
            self.review(now, *watchers)

    # Time

    def next_due(self) -> int | None:
        times = [train.due for train in self.trains.values() if train.due is not None]
        times += [blades.due for blades in self.blades.values() if blades.due is not None]
        if self.crash:
            times.append(self.crash[0])
        return min(times, default=None)

    def step(self, now: int) -> None:
        """Let the next thing happen, and only that one, so that the circuit answers each in turn."""
        if self.crash and self.crash[0] <= now:
            self.wreck("collision", "trains", self.trains[self.crash[1]], other=self.crash[2])
            return
        for key, blades in self.blades.items():
            if blades.due is not None and blades.due <= now:
                self.disturb(now, key)
                return
        train = next(one for one in self.trains.values() if one.due is not None and one.due <= now)
        train.anchor(now)
        if train.moving and train.head >= train.front - HAIR:
            self._advance_head(train)
        elif self._tail_is_clear(train):
            self._advance_tail(train)
        if self.accident and train.name in self.trains:
            # No driver thinks again after an accident, but rails and blades still feel the axles.
            self._sense(train)
            self._press_blades(train)
        self.review(now, train)

    def _tail_is_clear(self, train: Train) -> bool:
        end = train.rear + self.track.segments[train.path[0]].length
        return len(train.path) > 1 and train.head - train.length >= end - HAIR

    def review(self, now: int, *trains: Train) -> None:
        """Have these drivers think again, and all who may be watching them."""
        others = [one for one in self.trains.values() if one.wary and not any(one is t for t in trains)]
        for train in (*trains, *others):
            if self.accident is None and self.trains.get(train.name) is train:
                self._plan(now, train)
        self.crash = min(self._meetings(now), default=None) if len(self.trains) > 1 else None

    def _plan(self, now: int, train: Train) -> None:
        train.anchor(now)
        if train.speed == 0:
            self._stand(now, train)
        seconds, marks = drive(self, train, now)
        if not train.moving and self._arrive(now, train):
            seconds, marks = drive(self, train, now)
        if train.at_rest == train.moving:
            train.at_rest = not train.moving
            self.report("train-stopped" if train.at_rest else "train-started", train, cause=train.held_by)
        marks += self._sense(train)
        if train.moving:
            tail = train.rear + self.track.segments[train.path[0]].length + train.length
            place = min(train.front, tail, *(mark for mark in marks if mark > train.head + HAIR))
            seconds = min(seconds, train.seconds_to(place))
            self._press_blades(train)
        if self._tail_is_clear(train) or (train.moving and train.head >= train.front - HAIR):
            train.due = now
        elif seconds < math.inf:
            train.due = now + max(1, math.ceil(seconds * 1000))
        else:
            train.due = train.leaves_at

    def _press_blades(self, train: Train) -> None:
        for index in train.path:
            if key := self.track.segments[index].blades:
                self._bear(self.track.switches[key])

    def _stand(self, now: int, train: Train) -> None:
        train.emergency = False
        if train.leaves_at is not None and train.leaves_at <= now:
            train.leaves_at = None
            goal = f"end {train.destination}"
            if train.destination and goal not in self.track.places(train.path[-1], train.direction):
                train.turning = goal in self.track.places(train.path[0], 1 - train.direction)
            self.report("train-ready", train)
        if train.turning:
            train.turn()
            self.report("train-reversed", train)
        if train.needs_hand_signal and not train.held:
            train.needs_hand_signal = False
            train.on_sight = max(train.on_sight, 1)
            self.report("hand-signal-given", train)

    def _arrive(self, now: int, train: Train) -> bool:
        """See whether a train that stands has come to what it was sent for."""
        zone = self.track.segments[train.path[-1]].zone
        if train.shunting_to and train.held_by == f"zone {train.shunting_to}":
            train.shunting_to, train.held = "", True
            self.report("shunt-ended", train, zone=zone)
        elif zone in train.calling and not train.held:
            train.calling, train.leaves_at = [], now + max(train.dwell, 1)
            self.report("train-called", train, zone=zone)
        elif train.held_by == f"buffer {train.destination}":
            train.held = True
            self.report("train-arrived", train, end=train.destination)
        else:
            return False
        train.at_rest = True
        return True

    def _sense(self, train: Train) -> list[float]:
        """Note the detectors under its axles. Returns the places at which a short one will change."""
        runs: list[tuple[str, float, float]] = []
        last: dict[str, int] = {}
        for segment, start in train.body(self.track):
            for detector in self._detectors[segment.index]:
                if detector in last and runs[last[detector]][2] == start:
                    runs[last[detector]] = (detector, runs[last[detector]][1], start + segment.length)
                else:
                    last[detector] = len(runs)
                    runs.append((detector, start, start + segment.length))
        sensed, marks = [], []
        for detector, low, high in runs:
            if high - low < train.axle_gap and not detector.startswith("treadle"):
                # The axle that is last into the detector decides: if it has left, so have those before it.
                axles = train.axles()
                entered = max(bisect_right(axles, train.head - low + HAIR), 1)
                marks += [high + axles[entered - 1], *(low + axle for axle in axles[entered : entered + 1])]
                beyond = high < train.front - HAIR and train.head - axles[entered - 1] >= high - HAIR
                if entered < len(axles) and beyond:
                    continue
            sensed.append(detector)
        self.readings.update(set(sensed).symmetric_difference(train.sensed))
        train.sensed = sensed
        return marks

    def _advance_head(self, train: Train) -> None:
        segment = self.track.segments[train.path[-1]]
        joint = segment.joints[train.direction]
        for name in joint.signals:
            aspect = self.aspects[name]
            overrun = read_in_passing(train, self.track.signals[name], aspect)
            self.report("signal-overrun" if overrun else "signal-passed", train, signal=name, aspect=aspect)
        onward = self.next_segment(segment.index, train.direction)
        if onward is None:
            if joint.switch:
                self.wreck("derailment", "pit", train, place=joint.switch)
            else:
                self.wreck("collision", "buffer", train, place=f"buffer {joint.end}")
            return
        if joint.switch:
            self._take(train, self.track.switches[joint.switch], joint.leg, onward)
        entered = self.track.segments[onward]
        train.path.append(onward)
        train.front += entered.length
        if entered.zone and entered.zone != segment.zone:
            self.report("zone-entered", train, zone=entered.zone)
        for other in (other for fouled in entered.fouls for other in self.trains_on(fouled)):
            if other is not train:
                self.wreck("collision", "fouling", train, other=other.name)

    def _take(self, train: Train, switch: Switch, trailing_leg: int | None, onward: int) -> None:
        train.entering = False
        leg = train.legs[switch.key] = self.blades[switch.key].lie if trailing_leg is None else trailing_leg
        if trailing_leg is not None:
            return
        if leg and switch.machine.speed and train.speed > switch.machine.speed * OVERTURNING:
            self.wreck("derailment", "speed", train, place=switch.key)
        goals = [f"zone {zone}" for zone in train.calling] or [f"end {train.destination}"]
        hopeful = not train.astray and not train.shunting_to and (train.calling or train.destination)
        if hopeful and self.track.places(onward, train.direction).isdisjoint(goals):
            train.astray = True
            self.report("wrong-road-taken", train, place=switch.key, goal=goals[0])

    def _advance_tail(self, train: Train) -> None:
        segment = self.track.segments[train.path.pop(0)]
        train.rear += segment.length
        for key in [key for key in train.legs if self.track.switches[key].stem == segment.index]:
            del train.legs[key]
            self._bear(self.track.switches[key])
        if segment.blades and segment.blades == train.slow_for:
            train.slow_for = ""
        joint = segment.joints[train.direction]
        if joint.end:
            if not train.astray and (train.calling or train.destination not in ("", joint.end)):
                goal = f"zone {train.calling[0]}" if train.calling else f"end {train.destination}"
                self.report("wrong-road-taken", train, place=f"end {joint.end}", goal=goal)
            self.report("train-left", train, end=joint.end)
            self.take_away(train)

    def take_away(self, train: Train) -> None:
        del self.trains[train.name]
        self.departed[train.name] = train.passed
        self.readings.update(train.sensed)
        for key in train.legs:
            self._bear(self.track.switches[key])

    def _bear(self, switch: Switch, *, started: bool = False) -> None:
        """See what a switch does to the trains on it, and they to it."""
        key, blades = switch.key, self.blades[switch.key]
        self.readings.add(key)
        blades.forced = False
        for train in self.trains_on(switch.stem):
            wrong = blades.moving or train.legs.get(key, blades.lie) != blades.lie
            cause = "moved" if started else "unset" if blades.moving else "wrong"
            if switch.kind == "traverser":
                if started and not set(train.path).isdisjoint(switch.legs):
                    self.wreck("derailment", cause, train, place=key)
            elif train.direction == switch.facing:
                if started or (train.moving and (wrong or blades.gaping(switch.machine))):
                    self.wreck("derailment", cause if wrong else "gaping", train, place=key)
                blades.forced = blades.forced or wrong
            elif wrong and switch.machine.trailable:
                blades.forced = True
            elif wrong:
                self.wreck("run-through", cause, train, place=key)

    def _meetings(self, now: int) -> Iterator[tuple[int, str, str]]:
        """Entering a segment is an event, so trains can meet unforeseen only within one."""
        heads = defaultdict(list)
        for train in self.trains.values():
            if train.moving:
                heads[train.path[-1]].append(train)
        for index, trains in heads.items():
            segment = self.track.segments[index]
            for train in trains:
                start = train.front - segment.length
                head, speed = train.motion_at(now)
                for other, near in self.ahead_in(train, segment, start, now):
                    sign = 1 if other.direction == train.direction else -1
                    closing = speed - sign * other.motion_at(now)[1]
                    gap = start + near - head + _BUFFER_STROKE
                    seconds = seconds_to_cover(gap, closing, train.rate - sign * other.rate)
                    if seconds < math.inf:
                        # A later phase may begin at that very millisecond, so it has the first word.
                        yield now + math.ceil(seconds * 1000) + (seconds > 0), train.name, other.name

    def report(self, what: str, train: Train, **details: str) -> None:
        self.reports.append((what, {"train": train.name, **details}))

    def wreck(self, kind: str, cause: str, train: Train, **details: str) -> None:
        if self.accident is None:
            zone = self.track.segments[train.path[-1]].zone
            speed = str(round(train.speed * 3.6))
            self.accident = {"kind": kind, "cause": cause, "train": train.name, "zone": zone, "speed": speed}
            self.accident.update(details)
            self.reports.append(("accident-happened", self.accident))
