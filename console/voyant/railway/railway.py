"""The running railway. It finds derailments and collisions from positions alone."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Container, Iterator
from typing import NamedTuple

from voyant.codec import Count
from voyant.names import Ref
from voyant.railway import reports
from voyant.railway.blades import Blades
from voyant.railway.departures import Departures
from voyant.railway.driver import Lookout, drive, must_look, read_in_passing, waits_where_it_stands
from voyant.railway.queue import leaders
from voyant.railway.reports import Accident, AccidentCause, AccidentKind, TrainEvent
from voyant.railway.stopping import is_drawn_up, overhung_signal
from voyant.railway.track import Segment, Switch, Track
from voyant.railway.trains import HAIR, Train, seconds_to_cover
from voyant.railway.view import RailwayView

# Points throw a train off at half as fast again as their speed.
OVERTURNING = 1.5
# Buffers give this much before two trains have hit one another.
_BUFFER_STROKE = 0.05


class Crash(NamedTuple):
    """When two trains will meet, if nothing changes."""

    at: Count
    train: str
    other: str


class Railway(RailwayView):
    """The trains and the switches in motion. Time is in milliseconds.

    After each call, the caller takes its output from `readings` and `reports`.
    """

    def __init__(self, track: Track) -> None:
        self.track = track
        self.trains: dict[str, Train] = {}
        self.departed = Departures()
        self.blades_of: dict[Ref, Blades] = {key: Blades() for key in track.switch_of}
        self.aspects: dict[str, str] = dict.fromkeys(track.signals, "closed")
        self.accident = None
        self.crash: Crash | None = None
        self.readings: set[Ref] = set()  # the detectors and switches that may read otherwise now
        self.reports: list[TrainEvent] = []
        self._detectors = [self._detectors_of(segment) for segment in track.segments]

    def _detectors_of(self, segment: Segment) -> list[Ref]:
        found = [Ref("zone", segment.zone)] if segment.zone else []
        if segment.treadle:
            found.append(Ref("treadle", segment.treadle))
        return found + [
            Ref("bar", key.name) for key in segment.blades if self.track.switch_of[key].machine.bar
        ]

    def fork(self, trains: dict[str, Train]) -> Railway:
        """A copy with these trains on it in place of its own."""
        other = object.__new__(Railway)
        other.track, other._detectors = self.track, self._detectors
        other.trains, other.departed, other.aspects = trains, self.departed, self.aspects.copy()
        other.blades_of = {ref: blades.copy() for ref, blades in self.blades_of.items()}
        other.accident, other.crash = self.accident, self.crash
        other.readings, other.reports = set(), []
        return other

    # What the box does to it

    def show(self, now: int, signal: str, aspect: str) -> None:
        self.aspects[signal] = aspect
        self._alert(now, Ref("signal", signal))

    def throw(self, now: int, key: Ref, position: int | None) -> None:
        """Drive a switch toward a position, or leave it unfed."""
        self.blades_of[key].driven_to = position
        self.disturb(now, key)

    def disturb(self, now: int, key: Ref) -> None:
        """Work out again what a switch does, after a change to its motor or its faults."""
        switch, blades = self.track.switch_of[key], self.blades_of[key]
        was_moving = blades.moving
        blades.steer(now, switch.machine)
        self._check_switch(now, switch, started=blades.moving and not was_moving)
        self._alert(now, key)

    def _alert(self, now: int, watched: Ref) -> None:
        if watchers := [train for train in self.trains.values() if watched in train.watched]:
            self.review(now, *watchers)

    # Time

    def next_due(self) -> int | None:
        first = self.crash.at if self.crash else None
        for things in (self.trains.values(), self.blades_of.values()):
            for thing in things:
                if thing.due is not None and (first is None or thing.due < first):
                    first = thing.due
        return first

    def step(self, now: int) -> None:
        """Let the next thing happen, and only that one, so that the circuit answers each in turn."""
        if self.crash and self.crash.at <= now:
            self._wreck(now, "collision", "trains", self.trains[self.crash.train], other=self.crash.other)
            return
        for key, blades in self.blades_of.items():
            if blades.due is not None and blades.due <= now:
                self.disturb(now, key)
                return
        train = next(one for one in self.trains.values() if one.due is not None and one.due <= now)
        train.anchor(now)
        if train.moving and train.head >= train.front - HAIR:
            self._advance_head(now, train)
        elif self._tail_is_clear(train):
            self._advance_tail(now, train)
        if self._has_left(train, now):
            self._see_off(now, train)
        if self.accident and train.name in self.trains:
            # No driver thinks again after an accident, but rails and blades still feel the axles.
            self._sense(train)
            self._press_blades(now, train)
        self.review(now, train)

    def _tail_is_clear(self, train: Train) -> bool:
        end = train.rear + self.track.segments[train.path[0]].length
        return len(train.path) > 1 and train.head - train.length >= end - HAIR

    def review(self, now: int, *trains: Train) -> None:
        """Plan again the motion of these trains, and of all whose drivers may be watching them."""
        queued = leaders(self, now)
        # What a queued train does matters only to those behind it.
        general = not trains or any(train.name not in queued for train in trains)
        skipped = {*queued, *(train.name for train in trains)}
        others = (
            [one for one in self.trains.values() if one.watches_trains and one.name not in skipped]
            if general
            else []
        )
        for train in (*trains, *others):
            if self.accident is None and self.trains.get(train.name) is train:
                self._plan(now, train, queued.get(train.name))
        for name, leader in queued.items():
            if self.accident is None and must_look(self.trains[name], leader, now):
                self._plan(now, self.trains[name], leader)
        if general:
            self.crash = min(self._meetings(now, queued), default=None) if len(self.trains) > 1 else None

    def _plan(self, now: int, train: Train, leader: Train | None) -> None:
        train.anchor(now)
        if train.speed == 0:
            self._stand(now, train)
        seconds, marks = drive(self, train, now, leader)
        if not train.moving and self._arrive(now, train):
            seconds, marks = drive(self, train, now, leader)
        if train.at_rest == train.moving:
            train.at_rest = not train.moving
            change = reports.TrainStopped if train.at_rest else reports.TrainStarted
            self.report(change(now, train.name, train.stopping_for))
        marks += self._sense(train)
        if train.moving:
            tail = train.rear + self.track.segments[train.path[0]].length + train.length
            place = min(train.front, tail, *(mark for mark in marks if mark > train.head + HAIR))
            seconds = min(seconds, train.seconds_to(place))
            self._press_blades(now, train)
        if (
            self._tail_is_clear(train)
            or self._has_left(train, now)
            or (train.moving and train.head >= train.front - HAIR)
        ):
            train.due = now
        elif seconds < math.inf:
            train.due = now + max(1, math.ceil(seconds * 1000))
        else:
            train.due = train.leaves_at

    def _press_blades(self, now: int, train: Train) -> None:
        for index in train.path:
            for key in self.track.segments[index].blades:
                self._check_switch(now, self.track.switch_of[key])

    def _stand(self, now: int, train: Train) -> None:
        train.emergency = False
        if train.leaves_at is not None and train.leaves_at <= now:
            train.leaves_at = None
            goal = Ref("end", train.destination)
            if train.destination and goal not in self.track.reachable(train.path[-1], train.direction):
                train.turning = goal in self.track.reachable(train.path[0], 1 - train.direction)
            self.report(reports.TrainReady(now, train.name))
        if train.turning:
            # A train that was stopped anywhere else is waved back past the signal beside it.
            fills_the_line = is_drawn_up(self.track, train)
            train.turn()
            train.overhung = overhung_signal(self.track, train) if fills_the_line else ""
            self.report(reports.TrainReversed(now, train.name))
        if train.needs_hand_signal and not (
            train.held or (train.overhung and waits_where_it_stands(self, train))
        ):
            train.needs_hand_signal = False
            train.on_sight = max(train.on_sight, 1)
            self.report(reports.HandSignalGiven(now, train.name))

    def _arrive(self, now: int, train: Train) -> bool:
        """End the shunt, begin the call or end the run of a train that has stopped there. Returns whether it did."""
        zone = self.track.segments[train.path[-1]].zone
        if train.shunting_to and train.stopping_for == Ref("zone", train.shunting_to):
            train.shunting_to, train.held = "", True
            self.report(reports.ShuntEnded(now, train.name, zone=zone))
        elif zone in train.calling and not train.held:
            train.calling, train.leaves_at = [], now + max(train.dwell, 1)
            self.report(reports.TrainCalled(now, train.name, zone=zone))
        elif train.stopping_for == Ref("buffer", train.destination):
            train.held = True
            self.report(reports.TrainArrived(now, train.name, end=train.destination))
        else:
            return False
        train.at_rest = True
        return True

    def _sense(self, train: Train) -> list[float]:
        """Note the detectors under its axles. Returns the places at which a short one will change."""
        runs: list[tuple[Ref, float, float]] = []
        last: dict[Ref, int] = {}
        for segment, start in train.body(self.track):
            for detector in self._detectors[segment.index]:
                if detector in last and runs[last[detector]][2] == start:
                    runs[last[detector]] = (detector, runs[last[detector]][1], start + segment.length)
                else:
                    last[detector] = len(runs)
                    runs.append((detector, start, start + segment.length))
        sensed, marks = [], []
        for detector, low, high in runs:
            if high - low < train.axle_gap and detector.kind != "treadle":
                # The axle that is last into the detector decides: if it has left, so have those before it.
                axles = train.axles()
                entered = max(bisect_right(axles, train.head - low + HAIR), 1)
                marks += [high + axles[entered - 1], *(low + axle for axle in axles[entered : entered + 1])]
                beyond = high < train.front - HAIR and train.head - axles[entered - 1] >= high - HAIR
                if entered < len(axles) and beyond:
                    continue
            sensed.append(detector)
        self.readings.update(set(sensed).symmetric_difference(train.detectors))
        train.detectors = sensed
        return marks

    def _advance_head(self, now: int, train: Train) -> None:
        segment = self.track.segments[train.path[-1]]
        joint = segment.joints[train.direction]
        authorised, stopped_here = train.authorised, False
        for name in self.arms_read(joint.signals):
            aspect = self.aspects[name]
            overrun = read_in_passing(
                train, self.track.signals[name], aspect, again=authorised and stopped_here
            )
            stopped_here |= self.track.signals[name].stops
            passing = reports.SignalOverrun if overrun else reports.SignalPassed
            self.report(passing(now, train.name, name, aspect))
        onward = self.next_segment(segment.index, train.direction)
        if onward is None:
            if joint.meets:
                self._wreck(now, "derailment", "pit", train, place=joint.meets)
            else:
                self._wreck(now, "collision", "buffer", train, place=Ref("buffer", joint.end))
            return
        if joint.meets:
            self._take(now, train, self.track.switch_of[joint.meets], joint.leg, onward)
        entered = self.track.segments[onward]
        train.path.append(onward)
        train.front += entered.length
        if train.following and stopped_here:
            train.following = Lookout(self, train, now).obstacle is not None
        if entered.zone and entered.zone != segment.zone:
            self.report(reports.ZoneEntered(now, train.name, zone=entered.zone))
        if entered.run_off:
            self._wreck(now, "derailment", "trap", train, place=joint.meets)
        for fouled in entered.fouls:
            for other in (other for other in self.trains_on(fouled) if other is not train):
                crossing = self.track.crossing_between(onward, fouled)
                cause: AccidentCause = "crossing" if crossing else "fouling"
                self._wreck(now, "collision", cause, train, place=crossing, other=other.name)

    def _take(self, now: int, train: Train, switch: Switch, trailing_leg: int | None, onward: int) -> None:
        train.entering = False
        leg = train.switch_legs[switch.ref] = (
            self.blades_of[switch.ref].lie if trailing_leg is None else trailing_leg
        )
        if trailing_leg is not None:
            return
        if leg and switch.machine.speed and train.speed > switch.machine.speed * OVERTURNING:
            self._wreck(now, "derailment", "speed", train, place=switch.ref)
        goals = [Ref("zone", zone) for zone in train.calling] or [Ref("end", train.destination)]
        hopeful = not train.astray and not train.shunting_to and (train.calling or train.destination)
        if (
            hopeful
            and not self.track.segments[onward].run_off
            and self.track.reachable(onward, train.direction).isdisjoint(goals)
        ):
            train.astray = True
            self.report(reports.WrongRoadTaken(now, train.name, place=switch.ref, goal=goals[0]))

    def _advance_tail(self, now: int, train: Train) -> None:
        segment = self.track.segments[train.path.pop(0)]
        train.rear += segment.length
        for key in [key for key in train.switch_legs if not self.track.switch_of[key].carries(train.path)]:
            del train.switch_legs[key]
            self._check_switch(now, self.track.switch_of[key])
        if (slow := train.slow_over) and self._leaves_blades(train, segment, slow):
            train.slow_over = None

    def _has_left(self, train: Train, now: int) -> bool:
        """Whether a train is wholly beyond an end, and running away with no train coming to meet it."""
        segment = self.track.segments[train.path[0]]
        if (
            not segment.offstage
            or (train.held and not train.moving)
            or self.track.ends[segment.offstage].direction != train.direction
        ):
            return False
        ahead = self.ahead_in(train, segment, train.rear, now)
        return not any(other.direction != train.direction or other.held for other, _ in ahead)

    def _see_off(self, now: int, train: Train) -> None:
        end = self.track.segments[train.path[0]].offstage
        if not train.astray and (train.calling or train.destination not in ("", end)):
            goal = Ref("zone", train.calling[0]) if train.calling else Ref("end", train.destination)
            self.report(reports.WrongRoadTaken(now, train.name, place=Ref("end", end), goal=goal))
        self.report(reports.TrainLeft(now, train.name, end=end))
        self.take_away(now, train)

    def _leaves_blades(self, train: Train, left: Segment, key: Ref) -> bool:
        return key in left.blades and not self.track.switch_of[key].carries(train.path)

    def take_away(self, now: int, train: Train) -> None:
        del self.trains[train.name]
        self.departed = self.departed.added(train.name, train.passed)
        self.readings.update(train.detectors)
        for index in {train.path[0], train.path[-1]}:
            for other in self.trains_on(index) if self.track.segments[index].offstage else ():
                other.due = now if self._has_left(other, now) else other.due
        for key in train.switch_legs:
            self._check_switch(now, self.track.switch_of[key])

    def _check_switch(self, now: int, switch: Switch, *, started: bool = False) -> None:
        """Check a switch against the trains on it, which may force its blades or be derailed."""
        key, blades = switch.ref, self.blades_of[switch.ref]
        self.readings.add(key)
        blades.forced = False
        for train in [train for train in self.trains.values() if switch.carries(train.path)]:
            wrong = blades.moving or train.switch_legs.get(key, blades.lie) != blades.lie
            cause: AccidentCause = "moved" if started else "unset" if blades.moving else "wrong"
            if switch.kind == "traverser":
                if started and not set(train.path).isdisjoint(switch.legs):
                    self._wreck(now, "derailment", cause, train, place=key)
            elif train.direction == switch.facing:
                if started or (train.moving and (wrong or blades.gaping(switch.machine))):
                    self._wreck(now, "derailment", cause if wrong else "gaping", train, place=key)
                blades.forced = blades.forced or wrong
            elif wrong and switch.machine.trailable:
                blades.forced = True
            elif wrong:
                self._wreck(now, "run-through", cause, train, place=key)

    def _meetings(self, now: int, queued: Container[str]) -> Iterator[Crash]:
        """The collisions to come. Entering a segment is an event, so only those within one segment are looked for."""
        heads = defaultdict(list)
        for train in self.trains.values():
            if train.moving and train.name not in queued:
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
                        # A later phase may begin at that very millisecond, and must come first.
                        yield Crash(now + math.ceil(seconds * 1000) + (seconds > 0), train.name, other.name)

    def report(self, event: TrainEvent) -> None:
        self.reports.append(event)

    def _wreck(
        self,
        now: int,
        kind: AccidentKind,
        cause: AccidentCause,
        train: Train,
        *,
        place: Ref | None = None,
        other: str = "",
    ) -> None:
        if self.accident is None:
            zone = self.track.segments[train.path[-1]].zone
            self.accident = Accident(kind, cause, train.name, zone, round(train.speed * 3.6), place, other)
            self.report(reports.AccidentHappened(now, self.accident))
