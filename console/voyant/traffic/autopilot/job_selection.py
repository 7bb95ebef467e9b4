"""Chooses what a signalman should do next: close behind a train, set a road, give a distant, or tidy the frame."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

from attrs import define, evolve, field

from voyant.railway.driver import ON_SIGHT_SPEED
from voyant.railway.routes import Route, Standing, mask_of
from voyant.traffic.autopilot.goal_regression import Limits
from voyant.traffic.autopilot.lookahead import Move
from voyant.traffic.autopilot.movement_authority import MovementAuthority, Survey
from voyant.traffic.autopilot.planner import Goal, Plan, Step, plan, stroke_home
from voyant.traffic.dispatch import at_buffer

PATIENCE = 45_000  # at a signal that will not open, before the rule book comes out
_READY_AHEAD = 15_000  # of a departure
_SECONDS_AHEAD = 60  # of a train, at its full speed, at which its road is set
_SIGHT = 300
_WORTH_WAITING = 45  # seconds: a road that is this much slower is only for a train that has stopped
_MOST_ROADS_TRIED = 6


@define
class Job:
    """`purpose` is `road`, `rule-book`, `distant`, `close`, `tidy` or `order`. `order` goes to the driver last."""

    purpose: str
    steps: list[Step] = field(factory=list)
    train: str = ""
    order: str = ""
    road: list[int] = field(factory=list)
    switches: dict[str, int] = field(factory=dict)
    signals: list[str] = field(factory=list)
    begun: bool = False


@define
class JobSelector:
    """`boxes` is None for every box. `movable` are the held trains that it may start, each with its shunt."""

    survey: Survey
    boxes: frozenset[str] | None
    movable: Mapping[str, str]
    stabled: Collection[str]  # the trains that will be told where to go
    since: dict[str, int]  # when each train was first found with a free road that could not be given
    dues: list[int] = field(factory=list)  # when to look again, even if nothing has changed
    waiting: list[MovementAuthority] = field(factory=list)  # the trains that want a road, and have none
    early: dict[str, int] = field(factory=dict)  # those that will want one, and in how long

    @cached_property
    def limits(self) -> Limits:
        survey = self.survey
        return Limits(
            survey.pinned, survey.in_use | survey.clear_blocks, survey.clear_blocks, boxes=self.boxes
        )

    def limits_for(self, job: Job) -> Limits | None:
        """None once the job's road is no longer free."""
        if not job.road:
            return self.limits
        survey, reach = self.survey, self.survey.reaches.get(job.train)
        wide = mask_of(one for index in job.road for one in (index, *survey.segments[index].fouls))
        if reach is None or wide & survey.taken(reach):
            return None
        if any(survey.pinned.get(key, position) != position for key, position in job.switches.items()):
            return None
        # A signal that faces the other way, on this very road, lets nobody in.
        own, back = {*job.road, *reach.train.path}, 1 - reach.train.direction
        behind = [name for index in own for name in survey.roads.stop_signals[index][back]]
        return evolve(
            self.limits,
            pinned={**survey.pinned, **job.switches},
            may_open={*survey.clear_blocks, *behind},
            road=job.switches,
            opening=job.signals,
            rule_book=job.purpose == "rule-book",
        )

    def next_job(self) -> Job | None:
        return self._close() or self._roads() or self._distants() or self._tidy()

    # Signals and levers

    def _close(self) -> Job | None:
        survey, knowledge = self.survey, self.survey.knowledge
        values, signals = survey.forecast.values, survey.railway.track.signals
        unwanted = [
            name
            for name, node in knowledge.signals.items()
            if values[node] & knowledge.proceed[name] and name not in self.limits.kept
        ]
        for name in sorted(unwanted, key=lambda name: signals[name].stops):
            if knowledge.controls[name] and knowledge.worked_from(name, self.boxes):
                found = plan(
                    survey.forecast, [(knowledge.signals[name], ~knowledge.proceed[name])], self.limits
                )
                if found and found.steps:
                    return Job("close", found.steps, signals=[name])
        return None

    def _distants(self) -> Job | None:
        survey, knowledge = self.survey, self.survey.knowledge
        for reach in survey.reaches.values():
            for name in reach.distants:
                if knowledge.worked_from(name, self.boxes):
                    found = plan(
                        survey.forecast, [(knowledge.signals[name], knowledge.proceed[name])], self.limits
                    )
                    if found and found.steps and found.whole:
                        return Job("distant", found.steps, reach.train.name, signals=[name])
        return None

    def _tidy(self) -> Job | None:
        survey, knowledge, state = self.survey, self.survey.knowledge, self.survey.forecast
        values, limits = state.values, evolve(self.limits, pinned=survey.lies)
        for move in self._loose_ends():
            if self.boxes is None or knowledge.boxes[move.node] in self.boxes:
                # A stroke that was left half made is finished, even if that lets some free points move.
                lever = knowledge.levers.get(move.node)
                halfway = lever is not None and state.position(lever) in lever.midway
                made = stroke_home(state, move, self.limits if halfway else limits)
                # A long delay that is running was started for a reason.
                if made and state.circuit.timers.keys() <= made[0].circuit.timers.keys():
                    return Job("tidy", made[1])
        for node in knowledge.answered:
            if values[node] != knowledge.rest[node]:
                goals = [(node, knowledge.rest[node])]
                found = plan(state, goals, evolve(limits, levers=False))
                if not found and self._keeps_the_box_in_rear_waiting():
                    found = plan(state, goals, self.limits)
                if found and found.steps and found.whole:
                    return Job("answer", found.steps)
        return None

    def _keeps_the_box_in_rear_waiting(self) -> bool:
        """Then line clear is worth moving points for, as after a train that was put aside."""
        simulation = self.survey.simulation
        return not all(map(simulation.holds, simulation.station.line_clear.values()))

    def _loose_ends(self) -> Iterator[Move]:
        knowledge, state = self.survey.knowledge, self.survey.forecast
        values, in_use = state.values, self.survey.in_use
        for lever in knowledge.put_back:
            if values[lever.node] != knowledge.rest[lever.node] and in_use.isdisjoint(
                knowledge.serves[lever.node]
            ):
                here, rest = state.position(lever), knowledge.rest[lever.node].bit_length() - 1
                ends = [
                    one.end
                    for one in lever.strokes
                    if one.start == here and abs(one.end - rest) < abs(here - rest)
                ]
                for end in sorted(ends, key=lambda end: abs(end - rest)):
                    yield Move("set", lever.node, end)
        for lever in knowledge.two_stroke:
            if (here := state.position(lever)) in lever.midway:
                yield from [Move("set", lever.node, one.end) for one in lever.strokes if one.start == here][
                    :1
                ]
        yield from (Move("release", node) for node in knowledge.buttons if values[node] != 1)

    # Trains

    def _roads(self) -> Job | None:
        reaches = self.survey.reaches.values()
        for reach in sorted(reaches, key=lambda one: one.distance / one.speed if one.speed else 0):
            train = reach.train
            if train.turning or (train.held and train.name not in self.movable):
                continue
            if reach.turn and self.boxes is None and not at_buffer(self.survey.railway, train):
                return Job("set-back", train=train.name, order=f"reverse {train.name}")
            if self._is_time(reach):
                if job := self._road(reach):
                    return job
                self.waiting.append(reach)
        for name in self.since.keys() - {reach.train.name for reach in self.waiting}:
            del self.since[name]
        return None

    def _is_time(self, reach: MovementAuthority) -> bool:
        """A road that is set too soon is only in the way of other trains."""
        train, now = reach.train, self.survey.simulation.now
        if not reach.wants or reach.edge is None or reach.turn:
            return False
        if reach.calling:
            if train.leaves_at is None or train.name in self.stabled:
                return False
            early = train.leaves_at - _READY_AHEAD - now
        elif train.held:
            return not train.moving or (reach.speed <= ON_SIGHT_SPEED and not train.announced)
        else:
            metres = min(
                reach.distance - train.top_speed * _SECONDS_AHEAD, reach.warned_at - train.top_speed * 20
            )
            early = round((metres - _SIGHT) / train.top_speed * 1000)
        if early >= 1000:
            self.dues.append(now + early)
            self.early[train.name] = early
        return early < 1000

    def _start(self, reach: MovementAuthority) -> str:
        name = reach.train.name
        if not reach.train.held:
            return ""
        return (
            f"shunt {name} to {zone}" if (zone := self.movable[name]) and not reach.lost else f"start {name}"
        )

    def _road(self, reach: MovementAuthority) -> Job | None:
        survey, train, edge = self.survey, reach.train, reach.edge
        assert edge is not None
        here = edge.body[-1]
        signals = survey.roads.stop_signals[here][edge.direction]
        if train.held:
            closed = not train.authorised and not all(map(survey.is_open, signals))
            there = survey.roads.calls_here(here, edge.direction, edge.calls)
            if survey.behind_another(reach):
                return None
            if closed or there or not survey.roads.legs(here, edge.direction, edge.calls):
                return Job("order", train=train.name, order=self._start(reach))
        if not all(survey.knowledge.worked_from(name, self.boxes) for name in signals):
            return None
        jobs = []
        for legs in self._choices(reach, edge):
            job = self._job(reach, here, legs)
            found = self._plan(job, job.signals)
            if found and (found.steps or (found.whole and job.order)):
                return evolve(job, steps=found.steps, order=job.order if found.whole else "")
            if found:
                return None
            jobs += [job] if len(legs) == 1 else []
        return self._by_the_book(reach, jobs)

    def _job(self, reach: MovementAuthority, here: int, legs: Sequence[Route]) -> Job:
        road = [index for leg in legs for index in leg.segments]
        posts = self.survey.roads.stop_signals
        signals = [name for index in (here, *road[:-1]) for name in posts[index][reach.train.direction]]
        switches = {key: position for leg in legs for key, position in leg.switches}
        return Job("road", [], reach.train.name, self._start(reach), road, switches, signals)

    def _choices(self, reach: MovementAuthority, edge: Standing) -> Iterator[list[Route]]:
        """The free roads that lock nobody in, the best first. Two legs are for a lever that opens two signals."""
        survey, roads = self.survey, self.survey.roads
        others = survey.taken(reach)
        if reach.lost:
            legs = roads.legs(edge.body[-1], edge.direction, edge.calls)
            legs = [
                survey.as_far_as_needed(reach, edge.body[-1], leg)
                for leg in legs
                if survey.leads_on(reach, leg)
            ]
            found = [leg for leg in legs if not leg.wide & others]
            yield from ([leg] for leg in sorted(found, key=self._strokes)[:_MOST_ROADS_TRIED])
            return
        ways = roads.onward(edge)
        free = [one for one in ways if not one.leg.wide & others]
        if reach.train.moving:
            free = [one for one in free if one.seconds < ways[0].seconds + _WORTH_WAITING]
        tried: list[tuple[Route, Standing | None]] = []
        for leg, then, _ in sorted(free, key=lambda one: one.seconds + 2 * self._strokes(one.leg)):
            if len(tried) < _MOST_ROADS_TRIED and self._locks_nobody_in(reach, then):
                tried.append((leg, then))
                yield [leg]
        for leg, then in tried:
            if then and (then.direction, then.calls) == (edge.direction, edge.calls):
                for second, last, _ in roads.onward(then)[:2]:
                    if not second.wide & others and self._locks_nobody_in(reach, last):
                        yield [leg, second]

    def _strokes(self, leg: Route) -> int:
        return sum(self.survey.lies[key] != position for key, position in leg.switches)

    def _locks_nobody_in(self, reach: MovementAuthority, then: Standing | None) -> bool:
        if then is None or len(self.survey.reaches) == 1:
            return True
        roads, others, obstacles = self.survey.roads, [], 0
        for other in self.survey.reaches.values():
            if other is reach or other.edge is None:
                continue
            if other.lost or (other.train.held and other.train.name not in self.movable):
                obstacles |= other.mask
            else:
                others.append(other.edge)
        assert reach.edge is not None
        stuck = roads.stuck([*others, then], obstacles)
        return not stuck or stuck <= roads.stuck([*others, reach.edge], obstacles)

    def _plan(self, job: Job, signals: Collection[str]) -> Plan | None:
        knowledge, state = self.survey.knowledge, self.survey.forecast
        limits = self.limits_for(job)
        if limits is None:
            return None
        points: list[Goal] = []
        for key, position in job.switches.items():
            # Blades that are stuck the right way must not be left to spring over when they are mended.
            points += [(knowledge.blades[key], 1 << position), (knowledge.motors[key], 1 | 2 << position)]
        opened = [(knowledge.signals[name], knowledge.proceed[name]) for name in signals]
        orders = [points + opened]
        if any(map(knowledge.sets_routes, signals)):
            orders.insert(0, opened + points)
        return next(filter(None, (plan(state, goals, limits) for goals in orders)), None)

    def _by_the_book(self, reach: MovementAuthority, jobs: list[Job]) -> Job | None:
        """The road is free, and the apparatus will not give it: authorise the driver, and break a seal if need be."""
        survey, train, simulation = self.survey, reach.train, self.survey.simulation
        others = (one.train for one in survey.reaches.values() if one is not reach)
        hope = not simulation.faults and not simulation.straps and any(one.due is not None for one in others)
        if not jobs or train.moving or train.leaves_at is not None or hope:
            self.since.pop(train.name, None)
            return None
        due = self.since.setdefault(train.name, simulation.now) + PATIENCE
        if due > simulation.now:
            self.dues.append(due)
            return None
        for purpose in ("road", "rule-book"):
            for job in jobs:
                found = self._plan(evolve(job, purpose=purpose), ())
                if found and (found.whole or found.steps):
                    closed = not all(map(survey.is_open, job.signals))
                    order = f"authorise {train.name}" if closed else job.order
                    # Once the points have been freed, the signal may well open in the ordinary way.
                    again = purpose == "rule-book" or not found.whole
                    return evolve(job, purpose="rule-book", steps=found.steps, order="" if again else order)
        # A train that has stopped inside a route may itself be what locks the points ahead of it.
        inside = not survey.roads.is_signalled(train.path[-1], train.direction)
        behind = survey.railway.road(train.path[-1], 1 - train.direction)
        signal = any(survey.roads.stop_signals[one.index][train.direction] for one in behind)
        if inside and signal and not (reach.lost or simulation.faults or self.boxes is not None):
            return Job("set-back", train=train.name, order=f"reverse {train.name}")
        return None
