"""How a train is driven. Its driver knows only the road, the signals already passed and those in sight."""

from __future__ import annotations

import math
from typing import NamedTuple

from voyant.names import Ref
from voyant.railway.stopping import NEAR_ENOUGH, stopping_place
from voyant.railway.track import Segment, Signal
from voyant.railway.trains import HAIR, Train
from voyant.railway.view import PROCEED as PROCEED
from voyant.railway.view import RailwayView

ACCELERATION = 0.4
BRAKING = 0.6
EMERGENCY_BRAKING = 0.75
ON_SIGHT_SPEED = 30 / 3.6
SHUNTING_SPEED = 20 / 3.6

# How far short of each thing a driver stops, in metres.
_SHORT_OF_SIGNAL = 4.0
_SHORT_OF_PLATFORM_END = 5.0
_SHORT_OF_TRAIN = 2.0
_SHORT_OF_BUFFER = 1.0
_CLOSE_BEHIND = 10.0  # metres from a train that no driver can fail to see
# Behind a moving train in a queue, the room that a driver wants to run on, and to set off again, in metres.
_ROOM_TO_RUN, _ROOM_TO_START = 5.0, 100.0
_QUEUE_LOOK = 5.0  # seconds


class Target(NamedTuple):
    """A place, the speed allowed there, and the reason."""

    place: float
    speed: float
    reason: Ref | None = None


def braking_distance(speed: float) -> float:
    return speed * speed / (2 * BRAKING)


def read_in_passing(train: Train, signal: Signal, aspect: str, *, again: bool = False) -> bool:
    """Take in a signal as the head passes it. Returns whether it was overrun.

    `again` is for a further stop signal at a spot that the driver was authorised to pass.
    """
    train.entering = False
    train.passed += [
        *(arm for arm in signal.post if arm != signal.name and arm not in train.passed),
        signal.name,
    ]
    overrun = signal.stops and aspect not in PROCEED and not (train.authorised or again)
    if signal.stops and not again:
        train.on_sight = max(train.on_sight - 1, 0)
        train.announced = train.authorised = False
    if signal.type == "shunt":
        train.on_sight = max(train.on_sight, 1)
    elif signal.announces:
        train.announced = aspect in ("open", "clear")
        if train.announced:
            train.on_sight = 0
        elif signal.type == "distant":
            train.on_sight = 2
        elif aspect == "caution" and signal.caution_means == "distant":
            train.on_sight = 1
    elif signal.points:
        train.slow_over = None if aspect == "open" else Ref("points", signal.points)
    if overrun:
        train.held = train.emergency = train.needs_hand_signal = True
    return overrun


class Lookout:
    """What one driver sees ahead, as far as it can matter before the head leaves its segment."""

    def __init__(
        self,
        railway: RailwayView,
        train: Train,
        now: int,
        *,
        trusting: bool = True,
        leader: Train | None = None,
    ) -> None:
        self.railway, self.train, self.now = railway, train, now
        self.trusting = trusting  # False takes every signal to be out of sight
        self.targets: list[Target] = []
        self.marks: list[float] = []  # the places at which to look again
        self.watched: list[Ref] = []
        self.announced = train.announced
        self.authorised = train.authorised
        self.slow_over = train.slow_over
        self.wary = train.wary
        self.obstacle = leader  # a queued train has only this one to mind
        self._road = [*train.path]
        self._scan()

    def limit(self, segment: Segment) -> float:
        speed = math.inf if segment.speed is None else segment.speed
        if self.slow_over and self.slow_over in segment.blades:
            speed = min(speed, self.railway.track.switch_of[self.slow_over].machine.speed or speed)
        return speed

    def _stop(self, place: float, reason: Ref) -> None:
        self.targets.append(Target(place, 0.0, reason))

    def _stop_short(self, end: float, margin: float, reason: Ref) -> None:
        """Stop short of the end of the segment that is being looked at."""
        self._stop(stopping_place(self.railway.track, self.train, self._road, end, margin), reason)

    def _scan(self) -> None:
        railway, train = self.railway, self.train
        segments = railway.track.segments
        horizon = (
            train.front + braking_distance(max(train.top_speed, train.speed)) + 2 * _SHORT_OF_PLATFORM_END
        )
        segment, end = segments[train.path[-1]], train.front
        entry = next((at for part, at in train.body(railway.track) if part.zone == train.shunting_to), None)
        while True:
            start = end - segment.length
            if self.wary and self.obstacle is None:
                self._look_for_trains(segment, start)
            joint = segment.joints[train.direction]
            onward = railway.next_segment(segment.index, train.direction)
            if joint.meets:
                self.watched.append(joint.meets)
            leaving = onward is None or segments[onward].zone != segment.zone or segments[onward].offstage
            if leaving and segment.zone in train.calling:
                self._stop_short(end, _SHORT_OF_PLATFORM_END, Ref("zone", segment.zone))
            if train.shunting_to and segment.zone == train.shunting_to:
                entry = start if entry is None else entry
                clear = entry + train.length + _SHORT_OF_TRAIN
                if leaving:
                    self._stop_short(end, _SHORT_OF_BUFFER, Ref("zone", segment.zone))
                if clear <= end:
                    self._stop(clear, Ref("zone", segment.zone))
            if joint.signals and not self._may_pass(joint.signals, end):
                return
            if onward is None:
                if not segment.offstage:
                    self._stop_short(end, _SHORT_OF_BUFFER, joint.meets or Ref("buffer", joint.end))
                return
            if end > horizon:
                return
            segment = segments[onward]
            self._road.append(onward)
            if (limit := self.limit(segment)) < train.top_speed:
                self.targets.append(Target(end, limit))
            end += segment.length

    def _may_pass(self, names: tuple[str, ...], place: float) -> bool:
        """Read the signals of one spot. One authority serves for all of them."""
        track = self.railway.track
        if not all(self._lets_by(arms, place) for arms in track.alternatives(names)):
            return False
        self.authorised = self.authorised and not any(track.signals[name].stops for name in names)
        return True

    def _lets_by(self, arms: tuple[str, ...], place: float) -> bool:
        signals = self.railway.track.signals
        sight = max(signals[name].sight for name in arms)
        signal = signals[self.railway.arm_read(arms)]
        seen = self.trusting and place - sight <= self.train.head + HAIR
        aspect = self.railway.aspects[signal.name] if seen else None
        if seen:
            self.watched += [signals[name].ref for name in arms]
        else:
            self.marks.append(place - sight)
        if signal.stops:
            if not (self.authorised or (aspect in PROCEED if seen else self.announced)):
                short = _SHORT_OF_BUFFER / 2 if signal.type == "chock" else _SHORT_OF_SIGNAL
                self._stop_short(place, short, signal.ref)
                return False
            self.announced = False
        if signal.type == "shunt" and seen:
            self.wary = True
            self.targets.append(Target(place, ON_SIGHT_SPEED))
        elif signal.announces:
            self.announced = aspect in ("open", "clear")
        elif signal.points and (seen or not self.trusting):
            self.slow_over = None if aspect == "open" else Ref("points", signal.points)
        return True

    def _look_for_trains(self, segment: Segment, start: float) -> None:
        railway, train = self.railway, self.train
        found = [(start + near, other) for other, near in railway.ahead_in(train, segment, start, self.now)]
        if start >= train.head:
            for fouled in segment.fouls:
                # The box in rear keeps trains apart on its own line, and knows nothing of one that crosses it.
                if not (train.on_sight or train.shunting_to) and railway.track.crossing_between(
                    segment.index, fouled
                ):
                    continue
                found += [(start, other) for other in railway.trains_on(fouled) if other is not train]
        if found:
            place, other = min(found, key=lambda pair: pair[0])
            if other.moving and other.direction != train.direction:
                place = (place + train.head) / 2
            self.obstacle = other
            self._stop(place - _SHORT_OF_TRAIN, Ref("train", other.name))


def drive(
    railway: RailwayView, train: Train, now: int, leader: Train | None = None
) -> tuple[float, list[float]]:
    """Choose the next phase of motion. Returns the seconds for which it holds, and the places that end it.

    `leader` is the train just ahead, if this one is queued behind it.
    """
    train.stopping_for = None
    train.watched = []
    if train.held or train.turning or train.leaves_at is not None:
        return _change_speed(train, 0.0, EMERGENCY_BRAKING if train.emergency else BRAKING), []
    if train.overhung and waits_where_it_stands(railway, train):
        return _change_speed(train, 0.0, BRAKING), []
    if train.speed == 0 and not (train.following or leader) and len(railway.trains) > 1:
        train.following = _close_behind_another(railway, train, now)
    lookout = Lookout(railway, train, now, leader=leader)
    train.watched = lookout.watched
    lookout.slow_over = train.slow_over
    cap = min(train.top_speed, *(lookout.limit(railway.track.segments[index]) for index in train.path))
    for key, leg in train.switch_legs.items():
        # Whatever the signals said, a driver who finds that the points turn the train keeps to their speed.
        if leg and (switch := railway.track.switch_of[key]).facing == train.direction:
            cap = min(cap, switch.machine.speed or cap)
    if train.on_sight or train.shunting_to:
        cap = min(cap, SHUNTING_SPEED if train.shunting_to else ON_SIGHT_SPEED)
    if leader:
        return _queue_behind(train, leader, now, lookout.targets, cap), lookout.marks
    seconds = _follow(train, lookout.targets, cap)
    other = lookout.obstacle
    if other and other.moving and (train.stopping_for or other.direction != train.direction):
        seconds = min(seconds, 1.0)
    return seconds, lookout.marks


def waits_where_it_stands(railway: RailwayView, train: Train) -> bool:
    """Whether the signal beside a train holds it. Once that has opened, the driver is done with it."""
    signals = railway.track.signals
    spot = (railway.track.segments[index].joints[train.direction].signals for index in train.path)
    names = [name for name in next((one for one in spot if train.overhung in one), ()) if signals[name].stops]
    closed = [name for name in railway.arms_read(names) if railway.aspects[name] not in PROCEED]
    if not closed:
        train.overhung = ""
        return False
    train.watched, train.stopping_for = [signals[name].ref for name in names], signals[closed[0]].ref
    return True


def _close_behind_another(railway: RailwayView, train: Train, now: int) -> bool:
    start = train.front - railway.track.segments[train.path[-1]].length
    for segment in railway.road(train.path[-1], train.direction):
        if start > train.head + _CLOSE_BEHIND:
            break
        if any(
            start + near <= train.head + _CLOSE_BEHIND
            for _, near in railway.ahead_in(train, segment, start, now)
        ):
            return True
        start += segment.length
    return False


def _resting_place(train: Train, now: int) -> float:
    """Where its head would come to rest if it braked from now on."""
    head, speed = train.motion_at(now)
    return head + speed * speed / (2 * max(BRAKING, -train.rate))


def _limit_behind(leader: Train, now: int) -> float:
    return _resting_place(leader, now) - leader.length - _SHORT_OF_TRAIN


def _keeps_pace(train: Train, leader: Train, now: int) -> bool:
    """Whether it runs at a steady speed, which cannot bring it any nearer to its leader."""
    return train.rate == 0 <= leader.rate and 0 < train.speed <= leader.motion_at(now)[1]


def _queue_behind(train: Train, leader: Train, now: int, targets: list[Target], cap: float) -> float:
    place, reach = _limit_behind(leader, now), train.head + braking_distance(train.speed)
    if place > reach and train.speed == cap and _keeps_pace(train, leader, now):
        return _follow(train, targets, cap)
    slowing = train.rate < 0 or not train.moving
    if leader.final_speed and place - reach < (_ROOM_TO_START if slowing else _ROOM_TO_RUN):
        place = min(place, reach)
    seconds = _follow(train, [*targets, Target(place, 0.0, Ref("train", leader.name))], cap)
    return min(seconds, _QUEUE_LOOK) if leader.moving and train.stopping_for else seconds


def must_look(train: Train, leader: Train, now: int) -> bool:
    """Whether the driver of a queued train has to think again before its phase is over."""
    if train.moving:
        if train.due is None or _keeps_pace(train, leader, now):
            return False
        # The leader may be braking harder than it was, or have ceased to set the pace.
        beyond = _resting_place(train, max(now, train.due - 1)) - _limit_behind(leader, now)
        return beyond > NEAR_ENOUGH and train.rate > -EMERGENCY_BRAKING
    waiting = train.due is None and not train.held
    return waiting and (leader.moving or _limit_behind(leader, now) - train.head > NEAR_ENOUGH)


def _change_speed(train: Train, speed: float, rate: float) -> float:
    train.final_speed = speed
    if abs(speed - train.speed) < HAIR:
        train.speed, train.rate = speed, 0.0
        return math.inf
    train.rate = math.copysign(rate, speed - train.speed)
    return (speed - train.speed) / train.rate


def _follow(train: Train, targets: list[Target], cap: float) -> float:
    speed = train.speed

    def room(target: Target) -> float:
        """The distance left before braking has to begin."""
        return target.place - train.head + braking_distance(target.speed) - braking_distance(speed)

    def need(target: Target) -> float:
        distance = target.place - train.head
        return (speed * speed - target.speed**2) / (2 * distance) if distance > 0 else math.inf

    free = min(map(room, targets), default=math.inf)
    if free <= NEAR_ENOUGH:
        target = max((one for one in targets if room(one) <= NEAR_ENOUGH), key=need)
        train.stopping_for = target.reason
        return _change_speed(
            train, min(target.speed, speed), min(max(need(target), BRAKING), EMERGENCY_BRAKING)
        )
    if speed > cap + HAIR:
        return _change_speed(train, cap, BRAKING)
    if speed < cap - HAIR:
        reach = math.sqrt(speed * speed + 2 * ACCELERATION * free * BRAKING / (ACCELERATION + BRAKING))
        return _change_speed(train, min(cap, reach), ACCELERATION)
    _change_speed(train, cap, ACCELERATION)
    return free / cap
