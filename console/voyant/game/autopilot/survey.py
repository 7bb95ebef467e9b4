"""The look out of the window: where each train is, how far it has been let go, and whether that road is safe."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cached_property

from attrs import define, field

from voyant.box.simulation import Simulation
from voyant.game.autopilot.forecast import Forecast
from voyant.game.autopilot.knowledge import Knowledge
from voyant.game.roads import Leg, Standing, mask_of
from voyant.game.workings import standing
from voyant.railway.driving import braking_distance
from voyant.railway.trains import Train

_ANNOUNCING = ("distant", "warning")


@define
class Reach:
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
    wants: bool = False  # whether it has a use for more road
    calling: bool = False  # whether it has a call to make or to finish before it needs more
    danger: float | None = None  # where it must be stopped, since no signal will do so
    guarded_by: str = ""  # the last stop signal before that
    signals: list[str] = field(factory=list)  # those ahead of it that are open for it
    distants: list[str] = field(factory=list)  # those that are closed, and could be open
    warned_at: float = math.inf  # the first closed distant of the signal at its edge


class Survey:
    def __init__(self, knowledge: Knowledge, simulation: Simulation, shunts: dict[str, str]) -> None:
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

    def taken(self, but: Reach | None = None) -> int:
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

    def _committed(self, train: Train, shunt: str) -> Reach:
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
        beyond = self.roads.beyond(train.path[-1], train.direction)
        if shunt and (train.held or not self.roads.zones[shunt] & beyond):
            edge = edge._replace(calls=(shunt,), destination="")
        reach = Reach(train, speed, mask, edge, ahead, mask, self.roads.goal(edge.calls, edge.destination))
        reach.wants = train.held and train.leaves_at is None
        if train.leaves_at is None and not reach.goal & beyond:
            self._find_way_back(reach)
        return reach

    def _find_way_back(self, reach: Reach) -> None:
        roads, train = self.roads, reach.train
        forward, back, tail = train.direction, 1 - train.direction, train.path[0]

        def turning_places(start: int, direction: int) -> int:
            places = (one.index for one in self.railway.track.beyond(start, direction) if not one.blades)
            return mask_of(index for index in places if reach.goal & roads.beyond(index, 1 - direction))

        reach.lost = True
        if reach.goal & roads.beyond(tail, back) and not self.segments[tail].blades:
            reach.turn = True
        elif ahead := turning_places(train.path[-1], forward):
            reach.goal = ahead
        else:
            reach.turn, reach.goal = bool(turning_places(tail, back)), -1

    def _follow(self, reach: Reach) -> None:
        """Extend a reach leg by leg, until a signal is closed or the road is not what it should be."""
        train, roads, edge = reach.train, self.roads, reach.edge
        assert edge is not None
        direction, others = train.direction, self.taken(reach)
        if others >> train.path[-1] & 1 and self.behind_another(reach):
            return
        authorised, announced, dwelling = train.authorised, train.announced, train.leaves_at is not None
        distants: list[tuple[str, float]] = []
        if dwelling or roads.calls_here(train.path[-1], direction, edge.calls):
            reach.calling, edge = True, roads.after_call(edge)
            reach.goal = roads.goal((), train.destination)
        while edge is not None and edge.direction == direction:
            here = edge.body[-1]
            announced = self._read_distants(reach, here, distants, announced)
            signals = roads.stop_signals[here][direction]
            if signals and not authorised and not all(map(self.is_open, signals)):
                reach.wants, reach.warned_at = True, distants[0][1] if distants else math.inf
                if announced and self._unseen(reach, signals[0]):
                    reach.danger, reach.guarded_by = reach.distance, signals[0]
                break
            leg = roads.lying(here, direction, edge.calls, self.lies)
            if leg is None:
                edge = None
                break
            reach.guarded_by = signals[0] if signals else reach.guarded_by
            unasked = reach.calling and not signals and leg.plain < len(leg.segments)
            if unasked or not self._is_good(reach, leg, others):
                self._stop_short(reach, leg, others, signals)
                break
            if reach.danger is None and any(self.railway.blades[key].moving for key, _ in leg.switches):
                shown = all(self.knowledge.is_open(name, self.simulation.circuit.values) for name in signals)
                if (shown or authorised) and not reach.calling:
                    reach.danger = reach.distance + self._length(leg.segments[: leg.plain])
            if signals:
                reach.signals += signals
                if not authorised and not self._too_sharp(train, leg):
                    reach.distants += [name for name, _ in distants]
                authorised = False
                announced = any(self.railway.aspects[name] == "clear" for name in signals)
                distants.clear()
            for index in leg.segments[:-1]:
                reach.distance += self.segments[index].length
                announced = self._read_distants(reach, index, distants, announced)
            reach.distance += self.segments[leg.segments[-1]].length
            reach.mask |= leg.mask
            if roads.calls_here(leg.segments[-1], direction, edge.calls):
                reach.calling, reach.goal = True, roads.goal((), edge.destination)
            edge = roads.drawn_up(edge, leg.segments)
        reach.edge = edge

    def _length(self, segments: Iterable[int]) -> float:
        return sum(self.segments[index].length for index in segments)

    def behind_another(self, reach: Reach) -> bool:
        train, now = reach.train, self.simulation.now
        segment = self.segments[train.path[-1]]
        found = [near for _, near in self.railway.ahead_in(train, segment, train.front - segment.length, now)]
        if found and not train.wary and train.leaves_at is None:
            reach.danger = reach.distance - segment.length + min(found)
        return bool(found)

    def _read_distants(
        self, reach: Reach, index: int, closed: list[tuple[str, float]], announced: bool
    ) -> bool:
        """Note the distants at the end of a segment. Returns whether the next stop signal is announced."""
        for name in self.segments[index].joints[reach.train.direction].signals:
            signal = self.railway.track.signals[name]
            if not signal.stops and self.is_open(name):
                reach.signals.append(name)
            if signal.type in _ANNOUNCING:
                announced = self.is_open(name)
                closed += [] if announced else [(name, reach.distance)]
        return announced

    def _unseen(self, reach: Reach, signal: str) -> bool:
        """Whether a driver who expects a signal open would see it too late."""
        sight = self.railway.track.signals[signal].sight
        return sight < reach.distance and sight < braking_distance(reach.train.top_speed) + 10

    def _too_sharp(self, train: Train, leg: Leg) -> bool:
        """Whether points on a leg must be taken more slowly than anything would tell the driver."""
        track = self.railway.track
        for key, position in leg.switches:
            switch = track.switches[key]
            if position and switch.facing == train.direction and switch.machine.speed:
                speed = min(train.top_speed, self.segments[switch.legs[position]].speed or math.inf)
                if speed > switch.machine.speed and all(
                    one.points != switch.name for one in track.signals.values()
                ):
                    return True
        return False

    def lies_right(self, leg: Leg) -> bool:
        values, blades = self.forecast.values, self.knowledge.blades
        return all(values[blades[key]] == 1 << position for key, position in leg.switches)

    def leads_on(self, reach: Reach, leg: Leg) -> bool:
        return bool(reach.goal & (leg.mask | self.roads.beyond(leg.segments[-1], reach.train.direction)))

    def _is_good(self, reach: Reach, leg: Leg, others: int) -> bool:
        return not leg.wide & others and self.lies_right(leg) and self.leads_on(reach, leg)

    def _stop_short(self, reach: Reach, leg: Leg, others: int, signals: tuple[str, ...]) -> None:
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
        if reach.danger is None:
            reach.danger = reach.distance + self._length(plain)
        if signals and reach.stopping & leg.mask:
            reach.signals += signals
