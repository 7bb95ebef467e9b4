"""The hint: what the autopilot would do next, in words."""

from __future__ import annotations

import math

from voyant.game.game import Game
from voyant.i18n import N_, _
from voyant.prose.phrases import duration
from voyant.railway.driver import braking_distance
from voyant.traffic.autopilot.job_selection import JobSelector
from voyant.traffic.autopilot.situation import MovementAuthority
from voyant.traffic.state import Job, JobPurpose, TrafficState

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
_MOMENT = 1000
_URGENT = 20  # seconds


def _place(selector: JobSelector, job: Job) -> str:
    """The end, the long zone or the signal that a road leads to."""
    if not job.road:
        return ""
    situation, direction = selector.situation, selector.situation.authorities[job.train].train.direction
    last = situation.segments[job.road[-1]]
    signals = situation.network.stop_signals[last.index][direction]
    if end := last.offstage or (not signals and last.joints[direction].end):
        return end
    if signals and (not last.zone or len(job.switches) == 0):
        return _("signal {name}").format(name=signals[0])
    return last.zone


def _lines(job: Job) -> str:
    """A job as a line that can be typed as it stands, with a wait after each move that takes more than a moment."""
    lines = []
    for step in job.steps:
        lines.append(step.line)
        if step.takes > _MOMENT and (step is not job.steps[-1] or job.order):
            lines.append(f"wait {math.ceil(step.takes / 1000)}s")
    return "; ".join(filter(None, (*lines, job.order)))


def _in_danger(authority: MovementAuthority) -> bool:
    if authority.danger is None or not authority.train.moving:
        return False
    return authority.danger - braking_distance(authority.speed) < authority.train.top_speed * _URGENT


def next_job_words(game: Game, selector: JobSelector) -> str:
    """The next job, or the reason why there is none."""
    job = selector.next_job()
    for name, authority in selector.situation.authorities.items():
        if _in_danger(authority) and not (job and (job.train == name or job.purpose == "close")):
            return _("No signal protects {train} from what lies ahead: stop {train}.").format(train=name)
    if job:
        return _(_WORDS[job.purpose]).format(
            train=job.train,
            place=_place(selector, job),
            signal="".join(job.signals[:1]),
            lines=_lines(job),
        )
    if selector.waiting:
        return _("No road can be given to {train} yet. Wait for the line to clear.").format(
            train=selector.waiting[0].train.name
        )
    if selector.early:
        name = min(selector.early, key=selector.early.__getitem__)
        message = _("{train} will want its road in about {time}. Let time pass until then.")
        return message.format(train=name, time=duration(selector.early[name] // 1000 * 1000))
    if selector.situation.authorities:
        return _("Every train has what it needs for now. Let time pass.")
    if game.state(TrafficState).on or game.tutorial:
        return _("There is no train. Let time pass until one comes.")
    return _('There is no train. Type "call" to have one sent.')
