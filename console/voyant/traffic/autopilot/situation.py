"""Where each train is, how far it has been let go, and whether that road is safe."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property

from attrs import define, field

from voyant.names import Ref
from voyant.railway.driver import ACCELERATION, braking_distance
from voyant.railway.next_routes import standing
from voyant.railway.routes import Route, Standing, mask_of
from voyant.railway.trains import Train
from voyant.sim.simulation import Simulation
from voyant.traffic.autopilot.station_index import StationIndex
from voyant.traffic.autopilot.trial import at_rest

_ANNOUNCING = ("distant", "warning")
_OVER_THE_LIMIT = 1.4  # of points; a little more throws a train off
_ROOM_TO_TURN = 80.0


@define(eq=False, repr=False)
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
        """Note a place of danger. A train that has a call to make first is looked at again when it has made it."""
        if self.danger is None and not self.calling:
            self.danger = distance


@define(eq=False, repr=False)
class _DriverOutlook:
    """What a driver will have in mind at some place ahead."""

    authorised: bool
    announced: bool
    slow_over: Ref | None
    # The closed distants since the last stop signal, and where each is.
    warned: dict[str, float] = field(factory=dict)


class Situation:
    """The trains and their movement authorities at one instant. `settled` is the box once it has come to rest."""

    def __init__(self, index: StationIndex, simulation: Simulation, shunts: dict[str, str]) -> None:
        self.index, self.simulation, self.network = index, simulation, index.network
        self.railway, self.segments = simulation.lineside, index.station.track.segments
        self.settled = at_rest(simulation)
        self.lies = {key: blades.lie for key, blades in self.settled.lineside.blades_of.items()}
        self.authorities = {
            name: self._committed(train, shunts.get(name, "")) for name, train in self.railway.trains.items()
        }
        # A train that is running has first claim to a road, over one that is only about to.
        for authority in sorted(self.authorities.values(), key=lambda one: one.speed == 0):
            if not authority.train.held and not authority.train.turning:
                self._follow(authority)

    def taken(self, but: MovementAuthority | None = None) -> int:
        mask = 0
        for authority in self.authorities.values():
            if authority is not but:
                mask |= authority.mask
        return mask

    @cached_property
    def pinned(self) -> dict[Ref, int]:
        """The switches under a train or on its road. A traverser may move with a train that is wholly on it."""
        taken, pinned = self.taken(), {}
        for key, switch in self.railway.track.switch_of.items():
            if taken & self.network.under[key]:
                masks = (one.mask for one in self.authorities.values() if one.mask >> switch.stem & 1)
                if switch.kind == "points" or any(mask & mask_of(switch.legs) for mask in masks):
                    pinned[key] = self.lies[key]
        return pinned

    @cached_property
    def in_use(self) -> set[str]:
        return {name for authority in self.authorities.values() for name in authority.signals}

    @cached_property
    def clear_blocks(self) -> set[str]:
        """The signals that usually stand open, and have nothing on the road beyond them."""
        bodies = mask_of(number for train in self.railway.trains.values() for number in train.path)
        posts = {name: self.index.posts.get(name) for name in self.index.usually_open}
        routes = {name: post and self.network.as_set(*post, (), self.lies) for name, post in posts.items()}
        return {name for name, route in routes.items() if not route or not route.mask & bodies}

    def is_open(self, signal: str) -> bool:
        """Whether a signal is open now, or will be as soon as it has had the time."""
        node, proceed = self.index.signals[signal], self.index.proceed[signal]
        return bool((self.settled.values[node] | self.simulation.values[node]) & proceed)

    def stop_signals(self, segment: int, direction: int) -> tuple[str, ...]:
        """The stop signals at the end of a segment, after any that stand beside a train there and still hold it."""
        names = self.network.stop_signals[segment][direction]
        return self._overhung.get((segment, direction), ()) + names if self._overhung else names

    @cached_property
    def _overhung(self) -> dict[tuple[int, int], tuple[str, ...]]:
        trains = (one for one in self.railway.trains.values() if one.overhung and not one.turning)
        posts, stops = self.index.posts, self.network.stop_signals
        return {(one.path[-1], one.direction): stops[posts[one.overhung][0]][one.direction] for one in trains}

    def stop_arms(self, segment: int, direction: int) -> tuple[str, ...]:
        """The stop signals at the end of a segment. Of the arms of a post, one that is open, or the top one."""
        names = self.stop_signals(segment, direction)
        if len(names) < 2:
            return names
        posts = self.railway.track.alternatives(names)
        return tuple(
            next(filter(self.is_open, (self.railway.arm_read(arms), *arms)), arms[0]) for arms in posts
        )

    def _committed(self, train: Train, shunt: str) -> MovementAuthority:
        """The least authority of a train: the track under it, and what it needs to stop in."""
        head, speed = train.motion_at(self.simulation.now)
        mask, ahead = mask_of(train.path), train.front - head
        short = braking_distance(speed) - ahead
        number: int | None = train.path[-1]
        while short > 0 and number is not None:
            if (number := self.railway.next_segment(number, train.direction)) is not None:
                mask |= 1 << number
                short -= self.segments[number].length
        edge = standing(train)
        beyond = self.network.beyond(self._bound_for(train), train.direction) | 1 << train.path[-1]
        if shunt and (train.held or not self.network.zones[shunt] & beyond):
            edge = edge._replace(calls=(shunt,), destination="")
        authority = MovementAuthority(
            train, speed, mask, edge, ahead, mask, self.network.goal(edge.calls, edge.destination)
        )
        if train.held and train.moving:
            # It is only stopping by hand: a signal that is put back now may be too near for it.
            near = (
                one for one in self.railway.road(train.path[-1], train.direction) if mask >> one.index & 1
            )
            authority.signals = [
                name for one in near for name in one.joints[train.direction].signals if self.is_open(name)
            ]
        authority.wants = train.held and train.leaves_at is None
        if train.leaves_at is None and not authority.goal & beyond:
            self._find_way_back(authority)
        return authority

    def _bound_for(self, train: Train) -> int:
        """The segment under its head, or the next if it stands on facing points, which cannot be moved under it."""
        segment = self.segments[train.path[-1]]
        onward = self.railway.next_segment(segment.index, train.direction)
        return onward if segment.blades and onward is not None else segment.index

    def _find_way_back(self, authority: MovementAuthority) -> None:
        """Find where a lost train can turn: behind a signal if it can, where it is sure of a new route."""
        network, train = self.network, authority.train
        forward, back, tail = train.direction, 1 - train.direction, train.path[0]

        def turning_places(segments: int, direction: int) -> int:
            places = [
                one.index
                for one in self.segments
                if segments >> one.index & 1
                and not one.blades
                and authority.goal & network.beyond(one.index, direction)
            ]
            return mask_of([one for one in places if network.is_signalled(one, direction)] or places)

        authority.lost = True
        own = mask_of(train.path)
        if ahead := turning_places(own | network.beyond(self._bound_for(train), forward), back):
            authority.turn, authority.goal = bool(ahead >> tail & 1), ahead
        else:
            authority.turn, authority.goal = bool(turning_places(network.beyond(tail, back), forward)), -1

    def _follow(self, authority: MovementAuthority) -> None:
        """Extend an authority route by route, until a signal is closed or the road is not what it should be."""
        train, network, edge = authority.train, self.network, authority.edge
        assert edge is not None
        direction, others = train.direction, self.taken(authority)
        if others >> train.path[-1] & 1 and self.behind_another(authority):
            authority.following = True
            return
        driver = _DriverOutlook(train.authorised, train.announced, train.slow_over)
        if train.leaves_at is not None or network.calls_here(train.path[-1], direction, edge.calls):
            authority.calling, edge = True, network.after_call(edge)
            authority.goal = network.goal((), train.destination)
        while edge is not None and edge.direction == direction:
            here = edge.body[-1]
            self._read_distants(authority, driver, here)
            signals = self.stop_arms(here, direction)
            authority.guarded_by = (
                signals[0] if signals and authority.danger is None else authority.guarded_by
            )
            if signals and not driver.authorised and not all(map(self.is_open, signals)):
                authority.wants, authority.warned_at = True, min(driver.warned.values(), default=math.inf)
                if driver.announced and self._unseen(authority, signals[0]):
                    authority.stop_at(authority.distance)
                break
            whole = network.as_set(here, direction, edge.calls, self.lies)
            if whole is None:
                edge = None
                break
            route = self.as_far_as_needed(authority, here, whole)
            unasked = authority.calling and not signals and route.plain < len(route.segments)
            if unasked or not self._is_good(authority, route, others):
                self._stop_short(authority, route, others, signals)
                break
            self._take(authority, driver, route, signals)
            if network.calls_here(route.segments[-1], direction, edge.calls):
                authority.calling, authority.goal = True, network.goal((), edge.destination)
            edge = network.drawn_up(edge, route.segments)
            if route is not whole:
                authority.stop_at(authority.distance)
                break
        authority.edge = edge and network.closed_up(edge)

    def _take(
        self, authority: MovementAuthority, driver: _DriverOutlook, route: Route, signals: tuple[str, ...]
    ) -> None:
        """Add a good route to an authority, and see what the driver will make of it."""
        points = authority.distance + self._length(route.segments[: route.plain])
        values = self.simulation.values
        shown = driver.authorised or all(self.index.is_open(name, values) for name in signals)
        if shown and any(self.railway.blades_of[key].moving for key, _ in route.settings):
            authority.stop_at(points)
        sharp = self._sharp_points(authority.train, route)
        if signals:
            authority.signals += signals
            if not driver.authorised and all(key == driver.slow_over for key in sharp):
                authority.distants += driver.warned
            driver.authorised, driver.warned = False, {}
            driver.announced = any(self.railway.aspects[name] == "clear" for name in signals)
        for number in route.segments:
            segment = self.segments[number]
            authority.distance += segment.length
            for key in segment.blades:
                if key in sharp and key != driver.slow_over and authority.train.on_sight < 2:
                    fastest = math.sqrt(authority.speed**2 + 2 * ACCELERATION * authority.distance)
                    if fastest > sharp[key]:
                        authority.stop_at(points)
            if number != route.segments[-1]:
                self._read_distants(authority, driver, number)
        authority.mask |= route.mask

    def as_far_as_needed(self, authority: MovementAuthority, here: int, route: Route) -> Route:
        """A route, cut short for a train that is being set back: it needs only the room to draw clear, and to stop."""
        if not authority.lost:
            return route
        room, counting = authority.train.length + _ROOM_TO_TURN, False
        for count, number in enumerate(
            (*authority.train.path[:-1], here, *route.segments), 1 - len(authority.train.path)
        ):
            counting = counting or bool(authority.goal >> number & 1)
            room -= self.segments[number].length * counting
            if room <= 0 and count > 0:
                return self.network.route_of((here, *route.segments[:count]), authority.train.direction)
        return route

    def _length(self, segments: Iterable[int]) -> float:
        return sum(self.segments[number].length for number in segments)

    def behind_another(self, authority: MovementAuthority) -> bool:
        train, now = authority.train, self.simulation.now
        segment = self.segments[train.path[-1]]
        found = [near for _, near in self.railway.ahead_in(train, segment, train.front - segment.length, now)]
        if found and not train.wary and train.leaves_at is None:
            authority.danger = authority.distance - segment.length + min(found)
        return bool(found)

    def _read_distants(self, authority: MovementAuthority, driver: _DriverOutlook, number: int) -> None:
        """Take in the signals that stop nobody, at the end of a segment."""
        for arms in self.railway.track.alternatives(
            self.segments[number].joints[authority.train.direction].signals
        ):
            name = next(filter(self.is_open, arms), arms[0])
            signal, is_open = self.railway.track.signals[name], self.is_open(name)
            if is_open and not signal.stops:
                authority.signals.append(name)
            if signal.points:
                driver.slow_over = None if is_open else Ref("points", signal.points)
            elif signal.type in _ANNOUNCING:
                driver.announced = is_open
                driver.warned |= {} if is_open else dict.fromkeys(arms, authority.distance)

    def _unseen(self, authority: MovementAuthority, signal: str) -> bool:
        """Whether a driver who expects a signal open would see it too late."""
        sight = self.railway.track.signals[signal].sight
        return sight < authority.distance and sight < braking_distance(authority.train.top_speed) + 10

    def _sharp_points(self, train: Train, route: Route) -> dict[Ref, float]:
        """The points on a route that the speed of the line would be too much for, each with the most that is safe."""
        sharp = {}
        for key, position in route.settings:
            switch = self.railway.track.switch_of[key]
            if position and switch.facing == train.direction and switch.machine.speed:
                safe = switch.machine.speed * _OVER_THE_LIMIT
                if min(train.top_speed, self.segments[switch.legs[position]].speed or math.inf) > safe:
                    sharp[key] = safe
        return sharp

    def lies_right(self, route: Route) -> bool:
        values, blades = self.settled.values, self.index.blades
        return all(values[blades[key]] == 1 << position for key, position in route.settings)

    def leads_on(self, authority: MovementAuthority, route: Route) -> bool:
        return bool(
            authority.goal & (route.mask | self.network.beyond(route.segments[-1], authority.train.direction))
        )

    def _is_good(self, authority: MovementAuthority, route: Route, others: int) -> bool:
        return not route.wide & others and self.lies_right(route) and self.leads_on(authority, route)

    def _stop_short(
        self, authority: MovementAuthority, route: Route, others: int, signals: tuple[str, ...]
    ) -> None:
        """End an authority where the driver would go on and should not. It keeps the plain track up to there."""
        authority.wants = True
        if authority.calling:
            return
        plain = []
        for number in () if signals else route.segments[: route.plain]:
            if others >> number & 1:
                break
            plain.append(number)
        authority.mask |= mask_of(plain)
        authority.stop_at(authority.distance + self._length(plain))
        if signals and authority.stopping & route.mask:
            authority.signals += signals
