"""The look out of the window: where each train is, how far it has been let go, and whether that road is safe."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property

from attrs import define, field

from voyant.railway.driver import ACCELERATION, braking_distance
from voyant.railway.routes import Route, Standing, mask_of
from voyant.railway.trains import Train
from voyant.sim.simulation import Simulation
from voyant.traffic.autopilot.lookahead import Forecast
from voyant.traffic.autopilot.station_index import StationIndex
from voyant.traffic.dispatch import standing

_ANNOUNCING = ("distant", "warning")
_OVER_THE_LIMIT = 1.4  # of points; a little more throws a train off
_ROOM_TO_TURN = 80.0


@define
class MovementAuthority:
    """The road that one train has to itself. Distances are metres from its head, now."""

    train: Train
    speed: float
    mask: int  # its body, and all that it may run over
    edge: Standing | None  # the train as it will stand at the end of that; None if it will have done
    distance: float
    stopping: int = 0  # the part of `mask` that it is too late to take away
    goal: int = -1
    lost: bool = False  # its goal is not ahead of it, and `goal` is where it can turn
    turn: bool = False  # it has to change ends
    following: bool = False  # another train is ahead of it on the same length of track
    wants: bool = False  # whether it has a use for more road
    calling: bool = False  # whether it has a call to make or to finish before it needs more
    danger: float | None = None  # where it must be stopped, since no signal will do so
    guarded_by: str = ""  # the last stop signal before that
    signals: list[str] = field(factory=list)  # those ahead of it that are open for it
    distants: list[str] = field(factory=list)  # those that are closed, and could be open
    warned_at: float = math.inf  # the first closed distant of the signal at its edge

    def stop_at(self, distance: float) -> None:
        """A train that has a call to make first will be looked at again when it has made it."""
        if self.danger is None and not self.calling:
            self.danger = distance


@define
class _Driver:
    """What a driver will have in mind at some place ahead."""

    authorised: bool
    announced: bool
    slow_for: str
    warned: dict[str, float] = field(
        factory=dict
    )  # the closed distants since the last stop signal, and where


class Survey:
    def __init__(self, knowledge: StationIndex, simulation: Simulation, shunts: dict[str, str]) -> None:
        self.knowledge, self.simulation, self.roads = knowledge, simulation, knowledge.roads
        self.railway, self.segments = simulation.railway, knowledge.station.track.segments
        self.forecast = Forecast(knowledge, simulation)
        self.lies = {key: blades.lie for key, blades in self.forecast.blades.items()}
        self.reaches = {
            name: self._committed(train, shunts.get(name, "")) for name, train in self.railway.trains.items()
        }
        # A train that is running has first claim to a road, over one that is only about to.
        for reach in sorted(self.reaches.values(), key=lambda one: one.speed == 0):
            if not reach.train.held and not reach.train.turning:
                self._follow(reach)

    def taken(self, but: MovementAuthority | None = None) -> int:
        mask = 0
        for reach in self.reaches.values():
            if reach is not but:
                mask |= reach.mask
        return mask

    @cached_property
    def pinned(self) -> dict[str, int]:
        """The switches under a train or on its road. A traverser may move with a train that is wholly on it."""
        taken, pinned = self.taken(), {}
        for key, switch in self.railway.track.switches.items():
            if switch.stem >= 0 and taken >> switch.stem & 1:
                masks = (one.mask for one in self.reaches.values() if one.mask >> switch.stem & 1)
                if switch.kind == "points" or any(mask & mask_of(switch.legs) for mask in masks):
                    pinned[key] = self.lies[key]
        return pinned

    @cached_property
    def in_use(self) -> set[str]:
        return {name for reach in self.reaches.values() for name in reach.signals}

    @cached_property
    def clear_blocks(self) -> set[str]:
        """The signals that usually stand open, and have nothing on the road beyond them."""
        bodies = mask_of(index for train in self.railway.trains.values() for index in train.path)
        posts = {name: self.knowledge.posts.get(name) for name in self.knowledge.usually_open}
        legs = {name: post and self.roads.lying(*post, (), self.lies) for name, post in posts.items()}
        return {name for name, leg in legs.items() if not leg or not leg.mask & bodies}

    def is_open(self, signal: str) -> bool:
        """Now, or as soon as it has had the time."""
        node, proceed = self.knowledge.signals[signal], self.knowledge.proceed[signal]
        return bool((self.forecast.values[node] | self.simulation.circuit.values[node]) & proceed)

    def _committed(self, train: Train, shunt: str) -> MovementAuthority:
        """A train with only the track under it, and what it needs to stop in."""
        head, speed = train.motion_at(self.simulation.now)
        mask, ahead = mask_of(train.path), train.front - head
        short = braking_distance(speed) - ahead
        index: int | None = train.path[-1]
        while short > 0 and index is not None:
            if (index := self.railway.next_segment(index, train.direction)) is not None:
                mask |= 1 << index
                short -= self.segments[index].length
        edge = standing(train)
        beyond = self.roads.beyond(self._bound_for(train), train.direction) | 1 << train.path[-1]
        if shunt and (train.held or not self.roads.zones[shunt] & beyond):
            edge = edge._replace(calls=(shunt,), destination="")
        reach = MovementAuthority(
            train, speed, mask, edge, ahead, mask, self.roads.goal(edge.calls, edge.destination)
        )
        if train.held and train.moving:
            # It is only stopping by hand: a signal that is put back now may be too near for it.
            near = (
                one for one in self.railway.road(train.path[-1], train.direction) if mask >> one.index & 1
            )
            reach.signals = [
                name for one in near for name in one.joints[train.direction].signals if self.is_open(name)
            ]
        reach.wants = train.held and train.leaves_at is None
        if train.leaves_at is None and not reach.goal & beyond:
            self._find_way_back(reach)
        return reach

    def _bound_for(self, train: Train) -> int:
        """The segment under its head, or the next if it stands on facing points, which cannot be moved under it."""
        segment = self.segments[train.path[-1]]
        onward = self.railway.next_segment(segment.index, train.direction)
        return onward if segment.blades and onward is not None else segment.index

    def _find_way_back(self, reach: MovementAuthority) -> None:
        """A train turns behind a signal if it can, since only there is it sure to be given a new route."""
        roads, train = self.roads, reach.train
        forward, back, tail = train.direction, 1 - train.direction, train.path[0]

        def turning_places(segments: int, direction: int) -> int:
            places = [
                one.index
                for one in self.segments
                if segments >> one.index & 1
                and not one.blades
                and reach.goal & roads.beyond(one.index, direction)
            ]
            return mask_of([one for one in places if roads.is_signalled(one, direction)] or places)

        reach.lost = True
        own = mask_of(train.path)
        if ahead := turning_places(own | roads.beyond(self._bound_for(train), forward), back):
            reach.turn, reach.goal = bool(ahead >> tail & 1), ahead
        else:
            reach.turn, reach.goal = bool(turning_places(roads.beyond(tail, back), forward)), -1

    def _follow(self, reach: MovementAuthority) -> None:
        """Extend a reach leg by leg, until a signal is closed or the road is not what it should be."""
        train, roads, edge = reach.train, self.roads, reach.edge
        assert edge is not None
        direction, others = train.direction, self.taken(reach)
        if others >> train.path[-1] & 1 and self.behind_another(reach):
            reach.following = True
            return
        driver = _Driver(train.authorised, train.announced, train.slow_for)
        if train.leaves_at is not None or roads.calls_here(train.path[-1], direction, edge.calls):
            reach.calling, edge = True, roads.after_call(edge)
            reach.goal = roads.goal((), train.destination)
        while edge is not None and edge.direction == direction:
            here = edge.body[-1]
            self._read_distants(reach, driver, here)
            signals = roads.stop_signals[here][direction]
            reach.guarded_by = signals[0] if signals and reach.danger is None else reach.guarded_by
            if signals and not driver.authorised and not all(map(self.is_open, signals)):
                reach.wants, reach.warned_at = True, min(driver.warned.values(), default=math.inf)
                if driver.announced and self._unseen(reach, signals[0]):
                    reach.stop_at(reach.distance)
                break
            whole = roads.lying(here, direction, edge.calls, self.lies)
            if whole is None:
                edge = None
                break
            leg = self.as_far_as_needed(reach, here, whole)
            unasked = reach.calling and not signals and leg.plain < len(leg.segments)
            if unasked or not self._is_good(reach, leg, others):
                self._stop_short(reach, leg, others, signals)
                break
            self._take(reach, driver, leg, signals)
            if roads.calls_here(leg.segments[-1], direction, edge.calls):
                reach.calling, reach.goal = True, roads.goal((), edge.destination)
            edge = roads.drawn_up(edge, leg.segments)
            if leg is not whole:
                reach.stop_at(reach.distance)
                break
        reach.edge = edge

    def _take(self, reach: MovementAuthority, driver: _Driver, leg: Route, signals: tuple[str, ...]) -> None:
        """Add a good leg to a reach, and see what the driver will make of it."""
        points = reach.distance + self._length(leg.segments[: leg.plain])
        values = self.simulation.circuit.values
        shown = driver.authorised or all(self.knowledge.is_open(name, values) for name in signals)
        if shown and any(self.railway.blades[key].moving for key, _ in leg.switches):
            reach.stop_at(points)
        sharp = self._sharp_points(reach.train, leg)
        if signals:
            reach.signals += signals
            if not driver.authorised and all(key == driver.slow_for for key in sharp):
                reach.distants += driver.warned
            driver.authorised, driver.warned = False, {}
            driver.announced = any(self.railway.aspects[name] == "clear" for name in signals)
        for index in leg.segments:
            segment = self.segments[index]
            reach.distance += segment.length
            if segment.blades in sharp and segment.blades != driver.slow_for and reach.train.on_sight < 2:
                fastest = math.sqrt(reach.speed**2 + 2 * ACCELERATION * reach.distance)
                if fastest > sharp[segment.blades]:
                    reach.stop_at(points)
            if index != leg.segments[-1]:
                self._read_distants(reach, driver, index)
        reach.mask |= leg.mask

    def as_far_as_needed(self, reach: MovementAuthority, here: int, leg: Route) -> Route:
        """A train that is being set back needs only the room to draw clear, and to stop."""
        if not reach.lost:
            return leg
        room, counting = reach.train.length + _ROOM_TO_TURN, False
        for count, index in enumerate(
            (*reach.train.path[:-1], here, *leg.segments), 1 - len(reach.train.path)
        ):
            counting = counting or bool(reach.goal >> index & 1)
            room -= self.segments[index].length * counting
            if room <= 0 and count > 0:
                return self.roads.leg_of((here, *leg.segments[:count]), reach.train.direction)
        return leg

    def _length(self, segments: Iterable[int]) -> float:
        return sum(self.segments[index].length for index in segments)

    def behind_another(self, reach: MovementAuthority) -> bool:
        train, now = reach.train, self.simulation.now
        segment = self.segments[train.path[-1]]
        found = [near for _, near in self.railway.ahead_in(train, segment, train.front - segment.length, now)]
        if found and not train.wary and train.leaves_at is None:
            reach.danger = reach.distance - segment.length + min(found)
        return bool(found)

    def _read_distants(self, reach: MovementAuthority, driver: _Driver, index: int) -> None:
        """Take in the signals that stop nobody, at the end of a segment."""
        for name in self.segments[index].joints[reach.train.direction].signals:
            signal, is_open = self.railway.track.signals[name], self.is_open(name)
            if is_open and not signal.stops:
                reach.signals.append(name)
            if signal.points:
                driver.slow_for = "" if is_open else f"points {signal.points}"
            elif signal.type in _ANNOUNCING:
                driver.announced = is_open
                driver.warned |= {} if is_open else {name: reach.distance}

    def _unseen(self, reach: MovementAuthority, signal: str) -> bool:
        """Whether a driver who expects a signal open would see it too late."""
        sight = self.railway.track.signals[signal].sight
        return sight < reach.distance and sight < braking_distance(reach.train.top_speed) + 10

    def _sharp_points(self, train: Train, leg: Route) -> dict[str, float]:
        """The points on a leg that the speed of the line would be too much for, each with the most that is safe."""
        sharp = {}
        for key, position in leg.switches:
            switch = self.railway.track.switches[key]
            if position and switch.facing == train.direction and switch.machine.speed:
                safe = switch.machine.speed * _OVER_THE_LIMIT
                if min(train.top_speed, self.segments[switch.legs[position]].speed or math.inf) > safe:
                    sharp[key] = safe
        return sharp

    def lies_right(self, leg: Route) -> bool:
        values, blades = self.forecast.values, self.knowledge.blades
        return all(values[blades[key]] == 1 << position for key, position in leg.switches)

    def leads_on(self, reach: MovementAuthority, leg: Route) -> bool:
        return bool(reach.goal & (leg.mask | self.roads.beyond(leg.segments[-1], reach.train.direction)))

    def _is_good(self, reach: MovementAuthority, leg: Route, others: int) -> bool:
        return not leg.wide & others and self.lies_right(leg) and self.leads_on(reach, leg)

    def _stop_short(
        self, reach: MovementAuthority, leg: Route, others: int, signals: tuple[str, ...]
    ) -> None:
        """The driver would go on where he should not: he has the plain track up to there."""
        reach.wants = True
        if reach.calling:
            return
        plain = []
        for index in () if signals else leg.segments[: leg.plain]:
            if others >> index & 1:
                break
            plain.append(index)
        reach.mask |= mask_of(plain)
        reach.stop_at(reach.distance + self._length(plain))
        if signals and reach.stopping & leg.mask:
            reach.signals += signals
