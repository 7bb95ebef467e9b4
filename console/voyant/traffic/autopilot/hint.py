"""The hint: what the autopilot would do next, in words."""

from __future__ import annotations

import math
from collections.abc import Sequence

from voyant.explain.route_refusal import NoTrack, SignalsOpen
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _, language
from voyant.prose.help import typed_in_french
from voyant.prose.phrases import duration, the
from voyant.prose.why.route import hindrance_clause
from voyant.railway.driver import braking_distance
from voyant.sim.sandbox import run_for
from voyant.sim.simulation import Simulation
from voyant.traffic.autopilot.job_selection import SHORT_OF_DANGER, JobSelector
from voyant.traffic.autopilot.next_road import as_seen, next_setting
from voyant.traffic.autopilot.road_setting import Setting
from voyant.traffic.autopilot.roads import place_of
from voyant.traffic.autopilot.situation import MovementAuthority, Situation
from voyant.traffic.state import Job, JobPurpose, ShuntOrders, TrafficState

_WORDS: dict[JobPurpose, str] = {
    "road": N_("Set the road for {train} as far as {place}: {lines}."),
    "rule-book": N_(
        "The road is free for {train}, and the apparatus will not give it. By the rule book: {lines}."
    ),
    "distant": N_("{train} has its road. Open {signal} too, so that it need not slow down: {lines}."),
    "close": N_("Signal {signal} is open, and no train should pass it now: {lines}."),
    "tidy": N_("Put the frame straight for the next train: {lines}."),
    "answer": N_("An instrument is waiting for your answer: {lines}."),
    "order": N_("The driver of {train} is waiting for your order: {lines}."),
    "set-back": N_("{train} cannot get where it is going this way. Set it back: {lines}."),
}
_TO_TURN = N_("{train} has to run on, and then come back. Set that road, and ask again at once: {lines}.")
_MOMENT = 1000
_EACH_LINE = 4000  # the time that a player is allowed to type one
_LONGEST_WAIT = 20_000  # before a train has to be stopped; more would keep the others waiting


def _typed(game: Game, lines: Sequence[str]) -> str:
    return (" ; " if language() == "fr" else "; ").join(typed_in_french(game, line) for line in lines)


def _lines(job: Job) -> list[str]:
    """A job as lines that can be typed as they stand, with a wait after each move that takes more than a moment."""
    lines = []
    for step in job.steps:
        lines.append(step.line)
        if step.takes > _MOMENT and (step is not job.steps[-1] or job.order):
            lines.append(f"wait {math.ceil(step.takes / 1000)}s")
    return [*lines, job.order] if job.order else lines


def _job_words(game: Game, situation: Situation, job: Job) -> str:
    message, name = _WORDS[job.purpose], ""
    if job.road:
        authority = situation.authorities[job.train]
        calls = authority.edge.calls if authority.edge else ()
        place = place_of(situation, job.road, authority.train.direction, calls)
        if job.purpose == "road" and (authority.lost or place is None):
            message = _TO_TURN if authority.lost else N_("Set the road for {train}: {lines}.")
        elif place:
            name = the(*place) if place.kind == "signal" else shown(place.name)
    signal = "".join(job.signals[:1])
    return _(message).format(
        train=shown(job.train), place=name, signal=shown(signal), lines=_typed(game, _lines(job))
    )


def _blades_moving(simulation: Simulation) -> bool:
    return any(one.moving for one in simulation.lineside.blades_of.values())


def _time_to_stop(game: Game, situation: Situation, authority: MovementAuthority) -> int | None:
    """How long a train may be left to run: until it has drawn clear to turn back, or nears a danger unprotected."""
    turns = authority.lost and not authority.turn
    if (authority.danger is None and not turns) or authority.train.held or authority.train.turning:
        return None
    now, name, sandbox = game.simulation.now, authority.train.name, game.simulation.fork(trains="running")
    danger = math.inf if authority.danger is None else authority.danger
    limit = authority.train.motion_at(now)[0] + danger - SHORT_OF_DANGER
    settling = not turns and _blades_moving(sandbox)
    for time in range(0, 600_000, _MOMENT):
        if not run_for(sandbox, now + time - sandbox.now) or sandbox.accident or name not in sandbox.trains:
            return max(time - _EACH_LINE, 0)
        train = sandbox.trains[name]
        head, speed = train.motion_at(sandbox.now)
        if train.direction != authority.train.direction or train.held:
            break
        if turns and authority.goal >> train.path[0] & 1:
            return time
        if speed and head + braking_distance(speed) >= limit:
            return max(time - _EACH_LINE - _MOMENT, 0)
        if settling and not _blades_moving(sandbox):
            # Points on the move are no danger if they lie right while the train could still stop.
            settling, shunts = False, dict(game.state(ShuntOrders).shunts)
            if Situation(situation.index, sandbox, shunts).authorities[name].danger is None:
                break
    return None


def _stop_words(game: Game, selector: JobSelector, job: Job | None) -> str:
    """What to do about a train that will have to be stopped by hand, unless the job can come first."""
    situation = selector.situation
    authorities = situation.authorities.items()
    times = {
        name: time for name, one in authorities if (time := _time_to_stop(game, situation, one)) is not None
    }
    if not times:
        return ""
    name = min(times, key=times.__getitem__)
    if job:
        takes = sum(step.takes for step in job.steps) + _EACH_LINE * len(_lines(job))
        if job.purpose == "close" or takes < times[name] or (job.train == name and not job.steps):
            return ""
    # If its own road could not be laid in time, it might as well stop now.
    if times[name] < _MOMENT or (job and job.train == name):
        return _("No signal protects {train} from what lies ahead: stop {train}.").format(train=shown(name))
    lines = [
        f"wait {min(times[name], _LONGEST_WAIT) // 1000}s",
        *[f"stop {name}"] * (times[name] <= _LONGEST_WAIT),
    ]
    message = _("No signal will stop {train}, so you will have to, in {time}. Keep your eye on it: {lines}.")
    return message.format(train=shown(name), time=duration(times[name]), lines=_typed(game, lines))


def _waiting_words(game: Game, selector: JobSelector, authority: MovementAuthority) -> str:
    setting = next_setting(selector, authority)
    hindrance = setting.hindrance if isinstance(setting, Setting) else setting
    if hindrance is None or isinstance(hindrance, NoTrack | SignalsOpen):
        message = _("No road can be given to {train} yet. Wait for the line to clear.")
        return message.format(train=shown(authority.train.name))
    message = _("No road can be given to {train} yet, since {cause}. Let time pass.")
    return message.format(
        train=shown(authority.train.name), cause=hindrance_clause(game, as_seen(game, hindrance))
    )


def next_job_words(game: Game, selector: JobSelector) -> str:
    """The next job, or the reason why there is none."""
    job = selector.most_pressing_job()
    if words := _stop_words(game, selector, job):
        return words
    if job:
        return _job_words(game, selector.situation, job)
    for name, train in game.simulation.trains.items():
        if train.turning:
            message = _("{train} is stopping to change ends. Ask again when it has: {lines}.")
            return message.format(train=shown(name), lines=_typed(game, ["wait 5s"]))
    for name, train in game.simulation.trains.items():
        ways = ((train.path[-1], train.direction), (train.path[0], 1 - train.direction))
        free = not all(selector.situation.network.is_signalled(*way) for way in ways)
        awaits = train.held and name in selector.stabled and name not in selector.movable
        if awaits and free and not selector.waiting:
            message = _(
                "{train} may be ordered to shunt, with no signal to hold it. "
                "Wait only for the next thing that needs you: {lines}."
            )
            return message.format(train=shown(name), lines=_typed(game, ["next"]))
    if selector.waiting:
        return _waiting_words(game, selector, selector.waiting[0])
    if selector.early:
        name = min(selector.early, key=selector.early.__getitem__)
        message = _("{train} will want its road in about {time}. Let time pass until then.")
        return message.format(train=shown(name), time=duration(selector.early[name] // 1000 * 1000))
    if selector.situation.authorities:
        return _("Every train has what it needs for now. Let time pass.")
    if game.state(TrafficState).on or game.tutorial:
        return _("There is no train. Let time pass until one comes.")
    return _('There is no train. Type "call" to have one sent.')
