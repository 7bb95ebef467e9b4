"""Putting trains on the railway, and orders to their drivers."""

from __future__ import annotations

from itertools import accumulate, takewhile

from attrs import evolve

from voyant.names import Ref
from voyant.railway import reports
from voyant.railway.driver import Lookout, braking_distance, waits_where_it_stands
from voyant.railway.railway import Railway
from voyant.railway.stopping import overhung_signal
from voyant.railway.track import Segment
from voyant.railway.trains import USUAL_GAP, Train
from voyant.records import frozen

COUPLING_REACH = 10.0
_CLEARANCE = 5.0


class Impossible(Exception):
    """An order that cannot be carried out as things stand. Nothing has changed."""

    def __init__(self, code: str, **details: str) -> None:
        super().__init__(code, details)
        self.code = code
        self.details = details


@frozen
class Consist:
    """The make-up of a train that is to be put on the railway, and its working."""

    name: str
    length: float = 200
    speed: float = 60 / 3.6
    axle_gap: float = USUAL_GAP
    destination: str = ""
    calling: tuple[str, ...] = ()
    dwell: int = 0

    def train(self, now: int, direction: int, path: list[int], front: float, head: float) -> Train:
        train = Train(self.name, self.length, self.speed, direction, path, 0.0, front, head, since=now)
        train.axle_gap, train.destination = self.axle_gap, self.destination
        train.calling, train.dwell = list(self.calling), self.dwell
        return train


def _admit(railway: Railway, now: int, train: Train) -> None:
    railway.departed = railway.departed.without(train.name)
    railway.trains[train.name] = train
    for key in train.switch_legs:
        if railway.track.switch_of[key].machine.trailable:
            railway.disturb(now, key)
    railway.review(now, train)


def enter(railway: Railway, now: int, consist: Consist, end: str) -> None:
    """Bring a train in at speed, far enough out to stop for the first signal or for a train ahead."""
    gate = railway.track.ends[end]
    segment, direction = railway.track.segments[gate.segment], 1 - gate.direction
    if gate.buffer:
        train = _fit(railway, now, consist, [segment], direction, at_start=True)
        train.overhung = overhung_signal(railway.track, train)
    else:
        length = segment.length
        train = consist.train(now, direction, [segment.index], length, length)
        train.speed = train.final_speed = consist.speed
        for other in railway.trains_on(segment.index):
            if other.direction != direction:
                raise Impossible("train-leaving", train=other.name, place=str(Ref("end", end)))
            left, right = other.span(railway.track, segment.index, now)
            train.head = min(train.head, (left if direction else length - right) - _CLEARANCE)
        train.entering = True
        room = braking_distance(consist.speed) + _CLEARANCE
        for target in Lookout(railway, train, now, trusting=False).targets:
            train.head = min(train.head, target.place + braking_distance(target.speed) - room)
        if train.head < train.length:
            raise Impossible("no-room", place=str(Ref("end", end)))
    train.origin = end
    railway.report(reports.TrainEntered(now, train.name, end, consist.destination, consist.calling))
    _admit(railway, now, train)


def place(railway: Railway, now: int, consist: Consist, zone: str, toward: str) -> None:
    """Stand a train in a zone, drawn up to its far end or to the train that is already there."""
    track = railway.track
    direction = track.ends[toward].direction
    inside = [segment for segment in track.segments if segment.zone == zone]
    runs = []
    for first in inside:
        behind = railway.next_segment(first.index, 1 - direction)
        if behind is None or track.segments[behind].zone != zone:
            runs.append([first])
            for segment in list(railway.road(first.index, direction))[1:]:
                if segment.zone != zone:
                    break
                runs[-1].append(segment)
    run = min(runs, key=lambda run: _against_points(railway, run))
    try:
        train = _fit(railway, now, consist, run, direction)
    except Impossible as refusal:
        # Where points in the zone do not lie for it, there may be room for it short of them.
        short = list(takewhile(lambda segment: not segment.blades, run))
        if refusal.code != "points-against" or sum(one.length for one in short) <= consist.length:
            raise
        train = _fit(railway, now, consist, short, direction)
    train.held = train.at_rest = True
    railway.report(reports.TrainPlaced(now, train.name, zone=zone, end=toward))
    _admit(railway, now, train)


def _against_points(railway: Railway, run: list[Segment]) -> int:
    joints = (joint for segment in run for joint in segment.joints)
    return sum(
        railway.blades_of[joint.meets].lie != joint.leg
        for joint in joints
        if joint.meets and joint.leg is not None
    )


def _fit(
    railway: Railway,
    now: int,
    consist: Consist,
    run: list[Segment],
    direction: int,
    *,
    at_start: bool = False,
) -> Train:
    track = railway.track
    room = 0.0
    for segment in run:
        spans = [other.span(track, segment.index, now) for other in railway.trains_on(segment.index)]
        room += min(
            (left if direction else segment.length - right for left, right in spans), default=segment.length
        )
        if spans:
            break
    margin = min(_CLEARANCE, max((room - consist.length) / 2, 0.5), sum(one.length for one in run) / 2)
    head = consist.length + 0.5 if at_start else room - margin
    head = _kept_on_blades(run, head, consist.length)
    path, front = [], 0.0
    for segment in railway.road(run[0].index, direction):
        if front >= head or segment.run_off:
            break
        path.append(segment.index)
        front += segment.length
    place = Ref("zone", run[0].zone) if run[0].zone else Ref("line", run[0].line)
    no_room = Impossible("no-room", place=str(place))
    if not path or front < head:
        raise no_room
    train = consist.train(now, direction, path, front, head)
    while train.rear > head - consist.length:
        behind = railway.next_segment(path[0], 1 - direction)
        if behind is None or track.segments[behind].run_off:
            raise no_room
        path.insert(0, behind)
        train.rear -= track.segments[behind].length
    _trim(railway, train)
    _require_road(railway, train)
    for index in train.path:
        left, right = train.span(track, index, now)
        spans = [other.span(track, index, now) for other in railway.trains_on(index)]
        if any(left < high and low < right for low, high in spans):
            raise no_room
        if any(railway.trains_on(fouled) for fouled in track.segments[index].fouls):
            raise no_room
    return train


def _require_road(railway: Railway, train: Train) -> None:
    """Refuse a train that would lie over points as no train could have come to."""
    for key, switch in railway.track.switch_of.items():
        if switch.kind == "points" and not switch.machine.trailable and switch.carries(train.path):
            blades = railway.blades_of[key]
            if blades.moving or train.switch_legs.get(key, blades.lie) != blades.lie:
                raise Impossible("points-against", train=train.name, place=str(key))


def _kept_on_blades(run: list[Segment], head: float, length: float) -> float:
    """Draw the head back so that a short train placed in the zone of some points is on them, not just beyond."""
    ends = list(accumulate(segment.length for segment in run))
    last = max((end for segment, end in zip(run, ends, strict=True) if segment.blades), default=head)
    return min(head, last + length - 0.5)


def _trim(railway: Railway, train: Train) -> None:
    """Drop from its path the segments that it does not cover, and note the switches that it lies over."""
    segments, path = railway.track.segments, train.path
    while len(path) > 1 and train.rear + segments[path[0]].length <= train.head - train.length:
        train.rear += segments[path.pop(0)].length
    while len(path) > 1 and train.front - segments[path[-1]].length >= train.head:
        train.front -= segments[path.pop()].length
    train.switch_legs = {
        key: leg for key, leg in train.switch_legs.items() if railway.track.switch_of[key].carries(path)
    }
    for index in path:
        for joint in segments[index].joints:
            if joint.meets and joint.leg is not None and joint.next in path:
                train.switch_legs[joint.meets] = joint.leg


def _obey(railway: Railway, now: int, train: Train, order: reports.DriverOrder, *, held: bool) -> None:
    train.held = held
    train.emergency &= held
    if held:
        train.shunting_to = ""
    railway.report(reports.TrainOrdered(now, train.name, order=order, zone=train.shunting_to))
    railway.review(now, train)


def start(railway: Railway, now: int, train: Train) -> None:
    _obey(railway, now, train, "start", held=False)


def stop(railway: Railway, now: int, train: Train) -> None:
    _obey(railway, now, train, "stop", held=True)


def reverse(railway: Railway, now: int, train: Train) -> None:
    """Stop, change ends, and wait to be started."""
    train.turning = not train.turning
    _obey(railway, now, train, "reverse", held=True)


def authorise(railway: Railway, now: int, train: Train) -> None:
    """Let the driver pass the next stop signal, and run on sight to the one after it."""
    if train.needs_hand_signal and train.passed:
        # It has overrun its signal, so that is the one that it is now allowed past.
        train.on_sight = 1
    elif train.overhung and not train.turning and waits_where_it_stands(railway, train):
        train.overhung, train.on_sight = "", 1
    else:
        train.authorised, train.on_sight = True, 2
    railway.report(reports.TrainAuthorised(now, train.name))
    train.held = train.emergency = False
    railway.review(now, train)


def shunt(railway: Railway, now: int, train: Train, zone: str) -> None:
    track = railway.track
    ways = ((train.path[-1], train.direction), (train.path[0], 1 - train.direction))
    as_set = [any(segment.zone == zone for segment in railway.road(*way)) for way in ways]
    at_all = [Ref("zone", zone) in track.reachable(*way) for way in ways]
    ahead, behind = as_set if any(as_set) else at_all
    if not ahead and not behind:
        if not railway.on_zone(train, zone):
            raise Impossible("no-road", train=train.name, zone=zone)
        stop(railway, now, train)
        return
    train.turning, train.shunting_to, train.leaves_at = not ahead, zone, None
    _obey(railway, now, train, "shunt", held=False)


def split(railway: Railway, now: int, train: Train, at: float, name: str) -> None:
    """Part a train some way behind its head. The part that is left behind stops as hard as it can."""
    train.anchor(now)
    rest = Train(name, train.length - at, train.top_speed, train.direction, [*train.path], 0.0, 0.0, 0.0)
    rest = evolve(
        rest,
        rear=train.rear,
        front=train.front,
        head=train.head - at,
        since=now,
        switch_legs={**train.switch_legs},
    )
    rest.speed = rest.final_speed = train.speed
    rest.axle_gap, rest.at_rest = train.axle_gap, train.speed == 0
    rest.held = rest.emergency = True
    rest.entering, rest.slow_over, rest.following = train.entering, train.slow_over, True
    rest.make_up(train.portions_between(at, train.length))
    train.make_up(train.portions_between(0, at))
    train.length = at
    _trim(railway, train)
    _trim(railway, rest)
    if train.overhung:
        train.overhung, rest.overhung = (overhung_signal(railway.track, one) for one in (train, rest))
    railway.report(reports.TrainSplit(now, train.name, other=name))
    railway.departed = railway.departed.without(name)
    railway.trains[name] = rest
    railway.review(now, rest, train)


def couple(railway: Railway, now: int, train: Train, other: Train) -> None:
    """Close up to a train that stands just ahead or just behind, and make one train of the two."""
    if train.moving or other.moving:
        raise Impossible("still-moving", train=(train if train.moving else other).name)
    for backward in (False, True):
        joined = evolve(
            train, path=[*train.path], switch_legs={**train.switch_legs, **other.switch_legs}, passed=[]
        )
        if backward:
            joined.turn()
        if other is not train and _close_up(railway, now, joined, other):
            _require_road(railway, joined)
            if backward:
                joined.turn()
            else:
                # The driver is at a new head, and what was promised for the old one no longer holds.
                train.announced = train.authorised = False
                same_way = other.direction == train.direction
                train.overhung = other.overhung if same_way else overhung_signal(railway.track, joined)
            own, added = (one.portions_between(0, one.length) for one in (train, other))
            added = added if other.direction == train.direction else added[::-1]
            train.make_up(own + added if backward else added + own)
            train.path, train.rear, train.front, train.head = (
                joined.path,
                joined.rear,
                joined.front,
                joined.head,
            )
            train.length, train.switch_legs = joined.length, joined.switch_legs
            train.axle_gap = max(train.axle_gap, other.axle_gap)
            train.held, train.shunting_to = True, ""
            railway.take_away(now, other)
            railway.report(reports.TrainsCoupled(now, train.name, other=other.name))
            railway.review(now, train)
            return
    raise Impossible("too-far-apart", train=train.name, other=other.name, reach=f"{COUPLING_REACH:g}")


def _close_up(railway: Railway, now: int, train: Train, other: Train) -> bool:
    track = railway.track
    while train.path[-1] not in other.path:
        onward = railway.next_segment(train.path[-1], train.direction)
        if onward is None or train.front - train.head > COUPLING_REACH:
            return False
        train.path.append(onward)
        train.front += track.segments[onward].length
    segment = track.segments[train.path[-1]]
    left, right = other.span(track, segment.index, now)
    near = train.front - segment.length + (left if train.direction else segment.length - right)
    if not -0.1 <= near - train.head <= COUPLING_REACH:
        return False
    for index in train.path:
        ahead = track.segments[index]
        start = next(at for part, at in train.body(track) if part is ahead)
        if any(
            one.name not in (train.name, other.name) and start + into < near
            for one, into in railway.ahead_in(train, ahead, start, now)
        ):
            return False  # something short stands between them
    beyond = other.path if other.direction == train.direction else other.path[::-1]
    for index in beyond[beyond.index(segment.index) + 1 :]:
        train.path.append(index)
        train.front += track.segments[index].length
    train.head, train.length = near + other.length, train.length + other.length
    _trim(railway, train)
    return True


def remove(railway: Railway, now: int, train: Train) -> None:
    railway.take_away(now, train)
    railway.report(reports.TrainRemoved(now, train.name))
    railway.review(now)
