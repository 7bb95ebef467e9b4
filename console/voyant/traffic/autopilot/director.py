"""The autopilot as a director: when it looks, and how it carries a job through, one move a second."""

from __future__ import annotations

from zlib import crc32

from attrs import evolve

from voyant.codec import require
from voyant.game.game import Director, Game
from voyant.game.outcome import Outcome
from voyant.railway.driver import ACCELERATION, BRAKING, braking_distance
from voyant.traffic.autopilot.job_selection import SHORT_OF_DANGER, JobSelector
from voyant.traffic.autopilot.look import boxes_on_duty, look, look_for_hint
from voyant.traffic.autopilot.planner import line_for
from voyant.traffic.autopilot.situation import MovementAuthority
from voyant.traffic.autopilot.station_index import StationIndex, index_of
from voyant.traffic.autopilot.trial import try_action
from voyant.traffic.state import AutopilotState, AutopilotWork, Job, Manner, Regulation, ShuntOrders

AUTOPILOT = "autopilot"
_SHORTEST_LOOK = 250  # the shortest time between two looks at a train that is running into danger


class Autopilot(Director):
    """The director that works the levers, for the boxes that `AutopilotState.duty` gives it."""

    def act(self, game: Game, outcome: Outcome) -> None:
        state = game.state(AutopilotState)
        if not state.duty or game.simulation.accident:
            return
        work = state.work
        if outcome.verb in ("stop", "reverse", "start") and outcome.refusal is None:
            # A train that the player has stopped is the player's to start.
            name = outcome.line.split()[1]
            left = [one for one in work.left if one != name] + [name] * (outcome.verb != "start")
            work = evolve(work, left=tuple(left), seen=None)
        if work.seen != _fingerprint(game, work.watchful) or (
            work.due is not None and work.due <= game.simulation.now
        ):
            game.remember(evolve(state, work=_Round(game, work).take()))

    def next_due(self, game: Game) -> int | None:
        state = game.state(AutopilotState)
        return state.work.due if state.duty else None

    def wakes(self, game: Game) -> bool:
        state = game.state(AutopilotState)
        return bool(state.duty) and state.work.seen != _fingerprint(game, state.work.watchful)

    def check(self, game: Game) -> None:
        work, station = game.state(AutopilotState).work, game.station
        zones = {"", *(segment.zone for segment in station.track.segments)}
        require(zones.issuperset((*work.held.values(), *game.state(ShuntOrders).shunts.values())))
        if work.job:
            _check_job(index_of(station), work.job)

    def hint(self, game: Game) -> str:
        from voyant.traffic.autopilot.hint import next_job_words

        if game.simulation.accident or not game.station.track.segments:
            return ""
        return next_job_words(game, look_for_hint(game))


def _check_job(index: StationIndex, job: Job) -> None:
    """Refuse a stored job that does not fit the station."""
    track = index.station.track
    require(job.steps or job.order)
    require(all(step.row in index.actions for step in job.steps))
    require(all(segment < len(track.segments) for segment in job.road))
    for ref, position in job.switches.items():
        require(ref in track.switch_of and position < len(track.switch_of[ref].positions))
    if job.order:
        verb, train, *_ = job.order.split(" ")
        require(verb in ("start", "shunt", "reverse", "authorise") and job.train and train == job.train)


def _fingerprint(game: Game, watchful: bool) -> int:
    """A number that changes with all that could call for a move, and never with the mere passing of time.

    It is made of whole numbers only, whose hashes are the same in every run.
    """
    simulation = game.simulation
    trains = [
        (
            one.path[0] if watchful else len(one.calling),
            len(one.passed),
            one.direction,
            one.held,
            one.at_rest,
            one.authorised,
            one.wary,
            one.leaves_at or 0,
        )
        for one in simulation.trains.values()
    ]
    shunts = sum(map(bool, game.state(ShuntOrders).shunts.values()))
    barred = [crc32(repr(one).encode()) for one in game.state(Regulation).barred.items() if one[1]]
    return hash((*simulation.values, len(simulation.faults), shunts, *trains, *sorted(barred)))


class _Round:
    """One look at the box, and all that is done on the strength of it."""

    def __init__(self, game: Game, work: AutopilotWork) -> None:
        self.game, self.now, self.boxes = game, game.simulation.now, boxes_on_duty(game)
        trains = game.simulation.trains
        held = {name for name, train in trains.items() if train.held}
        self.held = {name: zone for name, zone in work.held.items() if name in held}
        self.left = [name for name in work.left if name in held]
        self.since = {name: at for name, at in work.since.items() if name in trains}
        self.free_at, self.job = work.free_at, work.job
        self.manner = game.state(AutopilotState).manner or Manner()

    def look(self) -> JobSelector:
        return look(self.game, self.boxes, self.held, self.left, self.since)

    def take(self) -> AutopilotWork:
        selector = self.look()
        while any(self._guard(selector, authority) for authority in selector.situation.authorities.values()):
            selector = self.look()
        if self.free_at <= self.now and not (self.job and self._carry_on(selector)):
            self.job = selector.next_job()
            if self.job and self.manner.notice_time and self.free_at < self.now:
                self.job, self.free_at = None, self.now + self.manner.notice_time
            elif self.job and not self._carry_on(selector, just_planned=True):
                self.job, self.free_at = None, self.now + self.manner.move_time
        authorities = selector.situation.authorities.values()
        watchful = bool(selector.waiting) or any(
            one.lost or one.following or one.danger is not None for one in authorities
        )
        return AutopilotWork(
            due=min([*selector.dues, *([self.free_at] if self.free_at > self.now else [])], default=None),
            free_at=self.free_at,
            job=self.job,
            held=self.held,
            left=tuple(self.left),
            since=self.since,
            watchful=watchful,
            seen=_fingerprint(self.game, watchful),
        )

    def _order(self, train: str, line: str) -> None:
        """Give an order to a driver. One that holds a train also ends its shunt, which has to be given again."""
        shunt = self.game.simulation.trains[train].shunting_to or self.held.get(train, "")
        self.game.do(line, by=AUTOPILOT)
        self.since.pop(train, None)
        if self.game.simulation.trains[train].held:
            self.held[train] = shunt
        else:
            self.held.pop(train, None)

    def _guard(self, selector: JobSelector, authority: MovementAuthority) -> bool:
        """Stop a train by hand, at the last moment, where no signal will."""
        train, index = authority.train, selector.situation.index
        if authority.danger is None or train.held or not train.moving:
            return False
        if self.boxes is not None and not (
            authority.guarded_by and index.worked_from(authority.guarded_by, self.boxes)
        ):
            return False
        # The room to spare shrinks fastest while a train gathers speed.
        closing = train.top_speed * (1 + ACCELERATION / BRAKING)
        spare = authority.danger - braking_distance(authority.speed) - SHORT_OF_DANGER
        time = int(spare / closing * 1000)
        if time >= _SHORTEST_LOOK:
            selector.dues.append(self.now + time)
            return False
        self._order(train.name, f"stop {train.name}")
        return True

    def _carry_on(self, selector: JobSelector, *, just_planned: bool = False) -> bool:
        """Make the job's next move, if it is still safe. Returns False if the job has to be given up."""
        job, state, simulation = self.job, selector.situation.settled, self.game.simulation
        assert job is not None
        safeguards = selector.safeguards_for(job)
        if safeguards is None or (job.train and job.train not in selector.situation.authorities):
            return False
        if not just_planned and selector.is_outdated(job):
            return False
        if job.steps:
            step, index = job.steps[0], selector.situation.index
            action, settles_in = index.actions[step.row], state.now - simulation.now
            if not just_planned and (
                try_action(index, state, action, safeguards) is None or line_for(state, action) != step.line
            ):
                return False
            if (settles_in > 0 and not job.begun) or (
                action.verb == "set" and simulation.refusal(index.levers[step.row.node], action.position)
            ):
                self.job, self.free_at = evolve(job, begun=True), self.now + settles_in
                return settles_in > 0
            self.game.do(step.line, by=AUTOPILOT)
            job = evolve(job, steps=job.steps[1:], begun=True)
            self.free_at = self.now + max(step.takes, self.manner.move_time)
        else:
            if any(
                simulation.lineside.detection(key) != simulation.station.track.switch_of[key].positions[at]
                for key, at in job.switches.items()
            ):
                return False
            self._order(job.train, job.order)
            job, self.free_at = evolve(job, order=""), self.now + _SHORTEST_LOOK
        self.job = job if job.steps or job.order else None
        return True
