"""Chooses what a signalman should do next: close behind a train, set a road, give a distant, or tidy the frame."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice, product

from attrs import define, evolve, field

from voyant.explain.actions import Action
from voyant.explain.search import Attempt
from voyant.loader.arm_roads import arms_for
from voyant.names import Ref
from voyant.railway.deadlock import Prospects
from voyant.railway.driver import ON_SIGHT_SPEED
from voyant.railway.routes import Route, Standing, mask_of
from voyant.relays.explain import Want
from voyant.traffic.autopilot.planner import LeverPlan, Planner
from voyant.traffic.autopilot.situation import MovementAuthority, Situation
from voyant.traffic.autopilot.trial import Safeguards
from voyant.traffic.dispatch import at_buffer
from voyant.traffic.state import ActionRow, Job, JobPurpose

RULE_BOOK_WAIT = 45_000  # at a signal that will not open, before the rule book comes out
SHORT_OF_DANGER = 6.0  # metres, at which a train is stopped by hand
_READY_AHEAD = 15_000  # of a departure
_SECONDS_AHEAD = 60  # of a train, at its full speed, at which its road is set
_SIGHT = 300
_WORTH_WAITING = 45  # seconds: a road that is this much slower is only for a train that has stopped
_MOST_ROADS_TRIED = 6


@define(eq=False, repr=False)
class JobSelector:
    """Chooses the next job in one situation.

    `boxes` is None for every box. `movable` are the held trains that it may start, each with its shunt.
    """

    situation: Situation
    boxes: frozenset[str] | None
    movable: Mapping[str, str]
    stabled: Collection[str]  # the trains that will be told where to go
    since: dict[str, int]  # when each train was first found with a free road that could not be given
    barred: Mapping[str, Collection[Ref]] = field(factory=dict)  # as in `Regulation`
    dues: list[int] = field(factory=list)  # when to look again, even if nothing has changed
    waiting: list[MovementAuthority] = field(factory=list)  # the trains that want a road, and have none
    early: dict[str, int] = field(factory=dict)  # those that will want one, and in how long

    @cached_property
    def safeguards(self) -> Safeguards:
        situation = self.situation
        return Safeguards(
            situation.pinned,
            situation.in_use | situation.clear_blocks,
            situation.clear_blocks,
            boxes=self.boxes,
        )

    def safeguards_for(self, job: Job) -> Safeguards | None:
        """The safeguards for a job's moves, or None once its road is no longer free."""
        if not job.road:
            return self.safeguards
        situation, authority = self.situation, self.situation.authorities.get(job.train)
        wide = mask_of(one for number in job.road for one in (number, *situation.segments[number].fouls))
        if authority is None or wide & situation.taken(authority):
            return None
        if any(situation.pinned.get(key, position) != position for key, position in job.switches.items()):
            return None
        # A signal that faces the other way, on this very road, lets nobody in.
        own, back = {*job.road, *authority.train.path}, 1 - authority.train.direction
        behind = [name for number in own for name in situation.network.stop_signals[number][back]]
        return evolve(
            self.safeguards,
            pinned={**situation.pinned, **job.switches},
            may_open={*situation.clear_blocks, *behind},
            road=job.switches,
            opening=job.signals,
            rule_book=job.purpose == "rule-book",
        )

    def next_job(self) -> Job | None:
        return self.closing_job() or self._roads() or self._distants() or self._tidy()

    def most_pressing_job(self) -> Job | None:
        """The next job for someone who is slow: a train's road comes before a signal that no train is making for."""
        railway = self.situation.railway
        ahead = {
            name
            for train in railway.trains.values()
            for segment in railway.road(train.path[-1], train.direction)
            for name in segment.joints[train.direction].signals
        }
        return (
            self.closing_job(ahead) or self._roads() or self.closing_job() or self._distants() or self._tidy()
        )

    def _plan_for(self, goals: Sequence[Want], safeguards: Safeguards) -> LeverPlan | None:
        return Planner(self.situation.index, safeguards).plan(self.situation.settled, goals)

    # Signals and levers

    def closing_job(self, among: Collection[str] | None = None) -> Job | None:
        """The job of closing a signal, of these or of all, that no train should pass now."""
        situation, index = self.situation, self.situation.index
        values, signals = situation.settled.values, situation.railway.track.signals
        unwanted = [
            name
            for name, node in index.signals.items()
            if values[node] & index.proceed[name] and name not in self.safeguards.kept
        ]
        for name in sorted(unwanted, key=lambda name: signals[name].stops):
            if (
                index.controls[name]
                and index.worked_from(name, self.boxes)
                and (among is None or name in among)
            ):
                found = self._plan_for([(index.signals[name], ~index.proceed[name])], self.safeguards)
                if found and found.steps:
                    return Job("close", found.steps, signals=(name,))
        return None

    def _distants(self) -> Job | None:
        return next(filter(None, map(self.distant_job, self.situation.authorities.values())), None)

    def distant_job(self, authority: MovementAuthority) -> Job | None:
        """The job of opening a distant for a train that has its road."""
        index = self.situation.index
        for name in authority.distants:
            if index.worked_from(name, self.boxes):
                found = self._plan_for([(index.signals[name], index.proceed[name])], self.safeguards)
                if found and found.steps and found.whole:
                    return Job("distant", found.steps, authority.train.name, signals=(name,))
        return None

    def _tidy(self) -> Job | None:
        situation, index, state = self.situation, self.situation.index, self.situation.settled
        values, safeguards = state.values, evolve(self.safeguards, pinned=situation.lies)
        for move in self._tidying_actions():
            node = index.rows[move].node
            if self.boxes is None or index.boxes[node] in self.boxes:
                # A stroke that was left half made is finished, even if that lets some free points move.
                lever = index.levers.get(node)
                halfway = lever is not None and state.position(lever.name) in lever.midway
                made = Planner(index, self.safeguards if halfway else safeguards).after_whole_stroke(
                    Attempt(state), move
                )
                # A long delay that is running was started for a reason.
                if made and state.relays.timers.keys() <= made.sandbox.relays.timers.keys():
                    return Job("tidy", made.done)
        for node in index.answered:
            if values[node] != index.rest[node]:
                goals = [(node, index.rest[node])]
                found = self._plan_for(goals, evolve(safeguards, levers=False))
                if not found and self._line_clear_is_owed():
                    found = self._plan_for(goals, self.safeguards)
                if found and found.steps and found.whole:
                    return Job("answer", found.steps)
        return None

    def _line_clear_is_owed(self) -> bool:
        """Whether a box in rear lacks line clear. That is worth moving points for, as after a train was put aside."""
        simulation = self.situation.simulation
        return not all(map(simulation.holds, simulation.station.line_clear.values()))

    def _tidying_actions(self) -> Iterator[Action]:
        """The moves that would put back an idle lever, finish a stroke, or let go of a button."""
        index, state = self.situation.index, self.situation.settled
        values, in_use = state.values, self.situation.in_use
        for lever in index.put_back:
            if values[lever.node] != index.rest[lever.node] and in_use.isdisjoint(index.serves[lever.node]):
                here, rest = state.position(lever.name), index.rest[lever.node].bit_length() - 1
                ends = [
                    one.end
                    for one in lever.strokes
                    if one.start == here and abs(one.end - rest) < abs(here - rest)
                ]
                for end in sorted(ends, key=lambda end: abs(end - rest)):
                    yield index.move_to(lever, end)
        for lever in index.two_stroke:
            if (here := values[lever.node].bit_length() - 1) in lever.midway:
                yield from [index.move_to(lever, one.end) for one in lever.strokes if one.start == here][:1]
        yield from (index.actions[ActionRow("release", node)] for node in index.buttons if values[node] != 1)

    # Trains

    def _roads(self) -> Job | None:
        authorities = self.situation.authorities.values()
        for authority in sorted(authorities, key=lambda one: one.distance / one.speed if one.speed else 0):
            train = authority.train
            if train.turning or (train.held and train.name not in self.movable):
                continue
            if authority.turn and self.boxes is None and not at_buffer(self.situation.railway, train):
                return Job("set-back", train=train.name, order=f"reverse {train.name}")
            if self._is_time(authority):
                if job := self._road(authority):
                    return job
                self.waiting.append(authority)
        for name in self.since.keys() - {authority.train.name for authority in self.waiting}:
            del self.since[name]
        return None

    def _is_time(self, authority: MovementAuthority) -> bool:
        """Whether to set a train's road now. One that is set too soon is only in the way of other trains."""
        train, now = authority.train, self.situation.simulation.now
        if not authority.wants or authority.edge is None or authority.turn:
            return False
        if authority.calling:
            if train.leaves_at is None or train.name in self.stabled:
                return False
            early = train.leaves_at - _READY_AHEAD - now
        elif train.held:
            return not train.moving or (authority.speed <= ON_SIGHT_SPEED and not train.announced)
        else:
            metres = min(
                authority.distance - train.top_speed * _SECONDS_AHEAD,
                authority.warned_at - train.top_speed * 20,
            )
            early = round((metres - _SIGHT) / train.top_speed * 1000)
        if early >= 1000:
            self.dues.append(now + early)
            self.early[train.name] = early
        return early < 1000

    def _start(self, authority: MovementAuthority) -> str:
        name = authority.train.name
        if not authority.train.held:
            return ""
        return (
            f"shunt {name} to {zone}"
            if (zone := self.movable[name]) and not authority.lost
            else f"start {name}"
        )

    def _road(self, authority: MovementAuthority) -> Job | None:
        situation, train, edge = self.situation, authority.train, authority.edge
        assert edge is not None
        here = edge.body[-1]
        signals = situation.stop_arms(here, edge.direction)
        if train.held:
            closed = not train.authorised and not all(map(situation.is_open, signals))
            there = situation.network.calls_here(here, edge.direction, edge.calls)
            if situation.behind_another(authority):
                return None
            if closed or there or not situation.network.starting_at(here, edge.direction, edge.calls):
                return Job("order", train=train.name, order=self._start(authority))
        if not all(situation.index.worked_from(name, self.boxes) for name in signals):
            return None
        jobs = []
        choices = self.choices(authority, edge)
        for routes, job in ((one, job) for one in choices for job in self._jobs(authority, here, one)):
            found = self._plan(job, job.signals)
            if found and (found.steps or (found.whole and job.order)):
                return evolve(job, steps=found.steps, order=job.order if found.whole else "")
            if found:
                return None
            jobs += [job] if len(routes) == 1 else []
        return self._by_the_book(authority, jobs)

    def _jobs(self, authority: MovementAuthority, here: int, routes: Sequence[Route]) -> Iterator[Job]:
        """The job of giving a road, once for each choice of arms on its posts, the likeliest first."""
        road = [number for route in routes for number in route.segments]
        station, train = self.situation.index.station, authority.train
        switches = {key: position for route in routes for key, position in route.settings}
        posts = [
            arms_for(station, arms, switches) if len(arms) > 1 else arms
            for number in (here, *road[:-1])
            for arms in station.track.alternatives(self.situation.stop_signals(number, train.direction))
        ]
        for signals in islice(product(*posts), _MOST_ROADS_TRIED):
            yield Job("road", (), train.name, self._start(authority), tuple(road), switches, signals)

    def choices(self, authority: MovementAuthority, edge: Standing) -> Iterator[list[Route]]:
        """The free roads that avoid deadlock, the best first. Two routes are for a lever that opens two signals."""
        situation, network = self.situation, self.situation.network
        others = situation.taken(authority)
        if authority.lost:
            routes = network.starting_at(edge.body[-1], edge.direction, edge.calls)
            routes = [
                situation.as_far_as_needed(authority, edge.body[-1], route)
                for route in routes
                if situation.leads_on(authority, route)
            ]
            found = [route for route in routes if not route.wide & others]
            yield from ([route] for route in sorted(found, key=self._strokes)[:_MOST_ROADS_TRIED])
            return
        ways = [
            one
            for one in network.onward(edge)
            if not self.is_barred(authority, edge.body[-1], one.route.segments)
        ]
        free = [one for one in ways if not one.route.wide & others]
        if authority.train.moving:
            free = [one for one in free if one.seconds < ways[0].seconds + _WORTH_WAITING]
        tried: list[tuple[Route, Standing | None]] = []
        for route, then, _ in sorted(free, key=lambda one: one.seconds + 2 * self._strokes(one.route)):
            if len(tried) < _MOST_ROADS_TRIED and self._avoids_deadlock(authority, then):
                tried.append((route, then))
                yield [route]
        for route, then in tried:
            if then and (then.direction, then.calls) == (edge.direction, edge.calls):
                for second, last, _ in network.onward(then)[:2]:
                    barred = self.is_barred(authority, then.body[-1], second.segments)
                    if not (barred or second.wide & others) and self._avoids_deadlock(authority, last):
                        yield [route, second]

    def _strokes(self, route: Route) -> int:
        return sum(self.situation.lies[key] != position for key, position in route.settings)

    @cached_property
    def _prospects(self) -> Prospects:
        trains, obstacles = [], 0
        for one in self.situation.authorities.values():
            if one.edge is None:
                continue
            if one.lost or (one.train.held and one.train.name not in self.movable):
                obstacles |= one.mask
            else:
                trains.append(one.edge)
        return Prospects(self.situation.network, tuple(trains), obstacles)

    def _avoids_deadlock(self, authority: MovementAuthority, then: Standing | None) -> bool:
        if then is None or len(self.situation.authorities) == 1:
            return True
        return authority.edge in self._prospects.trains and self._prospects.allow_move(authority.edge, then)

    def is_barred(self, authority: MovementAuthority, here: int, road: Sequence[int]) -> bool:
        """Whether the regulation keeps a train from the road that starts at the end of segment `here`."""
        if not (barred := self.barred.get(authority.train.name)):
            return False
        segments, direction = self.situation.segments, authority.train.direction
        posts = self.situation.network.stop_signals
        places = [Ref("signal", name) for number in (here, *road[:-1]) for name in posts[number][direction]]
        for segment in (segments[number] for number in road):
            places += [Ref("end", segment.joints[direction].end)]
            places += [Ref("zone", segment.zone)] * (segment.zone != segments[here].zone)
        # The choice of a platform may be made several routes before it.
        ahead = self.situation.railway.track.reachable(road[-1], direction)
        calls = [call for zone in authority.train.calling if (call := Ref("zone", zone)) in ahead]
        return any(place in barred for place in places) or (
            bool(calls) and all(call in barred for call in calls)
        )

    def is_outdated(self, job: Job) -> bool:
        """Whether a road that is half set has been barred since, or has become a trap because of a new train."""
        authority = self.situation.authorities.get(job.train)
        if authority is None or authority.lost or not job.road or (edge := authority.edge) is None:
            return False
        if job.road[0] not in self.situation.railway.track.onward(edge.body[-1], edge.direction):
            return False
        then = self.situation.network.drawn_up(edge, job.road)
        return self.is_barred(authority, edge.body[-1], job.road) or not self._avoids_deadlock(
            authority, then
        )

    def _plan(self, job: Job, signals: Collection[str]) -> LeverPlan | None:
        if (safeguards := self.safeguards_for(job)) is None:
            return None
        return Planner(self.situation.index, safeguards).plan_road(
            self.situation.settled, job.switches, signals
        )

    def _by_the_book(self, authority: MovementAuthority, jobs: list[Job]) -> Job | None:
        """The job for a free road that the apparatus will not give: authorise the driver, or break a seal."""
        situation, train, simulation = self.situation, authority.train, self.situation.simulation
        others = (one.train for one in situation.authorities.values() if one is not authority)
        hope = not simulation.faults and not simulation.straps and any(one.due is not None for one in others)
        if not jobs or train.moving or train.leaves_at is not None or hope:
            self.since.pop(train.name, None)
            return None
        due = self.since.setdefault(train.name, simulation.now) + RULE_BOOK_WAIT
        if due > simulation.now:
            self.dues.append(due)
            return None
        purposes: tuple[JobPurpose, ...] = ("road", "rule-book")
        for purpose in purposes:
            for job in jobs:
                found = self._plan(evolve(job, purpose=purpose), ())
                if found and (found.whole or found.steps):
                    closed = not all(map(situation.is_open, job.signals))
                    order = f"authorise {train.name}" if closed else job.order
                    # Once the points have been freed, the signal may well open in the ordinary way.
                    again = purpose == "rule-book" or not found.whole
                    return evolve(job, purpose="rule-book", steps=found.steps, order="" if again else order)
        # A train that has stopped inside a route may itself be what locks the points ahead of it.
        inside = not situation.network.is_signalled(train.path[-1], train.direction)
        behind = situation.railway.road(train.path[-1], 1 - train.direction)
        signal = any(situation.network.stop_signals[one.index][train.direction] for one in behind)
        if inside and signal and not (authority.lost or simulation.faults or self.boxes is not None):
            return Job("set-back", train=train.name, order=f"reverse {train.name}")
        return None
