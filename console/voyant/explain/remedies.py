"""What to do about a cause. Every remedy has been tried in a sandbox, and did what was asked."""

from __future__ import annotations

from voyant.explain.accident_check import accident_from
from voyant.explain.actions import Action, perform
from voyant.explain.causes import Cause, Diagnosis, LeverQuestion, Question, is_met
from voyant.explain.misrouting import lays_a_road, misrouted
from voyant.explain.remedy_search import Remedy, find_remedy
from voyant.loader.load import gc_paused
from voyant.names import Ref
from voyant.railway.track import Segment
from voyant.relays.circuit import NeverSettles
from voyant.sim.sandbox import lay, run_for
from voyant.sim.simulation import PULL, Simulation

__all__ = ["Remedy", "forecast", "made_safe", "new_road", "remedies", "suffices"]

_LONGEST_OTHER = 5
_MOST_ROUTES = 3
_HORIZON = 900_000


@gc_paused()
def remedies(simulation: Simulation, question: Question) -> list[Remedy]:
    """The likeliest remedy, and then another if there is one: what the player can do without waiting."""
    found = _right_for_trains(simulation, question, _remedies(simulation, question))
    return [*dict.fromkeys(filter(None, (made_safe(simulation, question, one) for one in found)))]


def _right_for_trains(simulation: Simulation, question: Question, found: list[Remedy]) -> list[Remedy]:
    """The remedies that misroute no train, with one that lays its road in place of the first if need be.

    If what was asked cannot be had in any such way, they are left as they are.
    """
    if not found or not simulation.trains:
        return found
    last = (_move_asked_for(simulation, question),) if isinstance(question, LeverQuestion) else ()
    wronged = [misrouted(simulation, (*one, *last)) for one in found]
    right = [one for one, need in zip(found, wronged, strict=True) if need is None]
    for route in wronged[0].routes[:_MOST_ROUTES] if wronged[0] else ():
        if remedy := find_remedy(simulation, question, road=route.settings):
            return [remedy]
    if len(right) > 1:
        # A refusal gives only the first.
        right.sort(key=lambda one: not lays_a_road(simulation, one))
    return right or found


def made_safe(simulation: Simulation, question: Question | None, remedy: Remedy) -> Remedy:
    """The remedy, after a wait for any train that it would wreck. Empty if no wait makes it safe."""
    last = (_move_asked_for(simulation, question),) if isinstance(question, LeverQuestion) else ()
    while accident := accident_from(simulation, (*remedy, *last)):
        # On a crossing, the train that is hit is the one that was there first.
        wait = Action("clear", accident.place, trains=(accident.other or accident.train,))
        if wait.kind not in ("points", "crossing") or wait in remedy:
            return ()
        remedy = (wait, *remedy)
    return remedy


def _move_asked_for(simulation: Simulation, question: LeverQuestion) -> Action:
    lever = simulation.station.levers[question.lever]
    onward = [lever.positions[stroke.end] for stroke in simulation.onward(lever)]
    return Action("set", Ref("lever", lever.name), question.way or next(iter(onward), PULL))


def _remedies(simulation: Simulation, question: Question) -> list[Remedy]:
    first = find_remedy(simulation, question)
    if not first:
        return []
    by_hand = not any(action.verb in ("clear", "arrive", "repair", "vacate") for action in first)
    banned = Diagnosis(simulation, question, others=False).explanation.main[:1] if by_hand else []
    second = find_remedy(simulation, question, hands_only=True, banned=banned)
    if not second or set(first) <= set(second):
        return [first]
    if set(second) < set(first):
        return [second]
    if not by_hand:
        return [first, second]
    shorter, longer = sorted((first, second), key=len)
    return [shorter, longer] if len(longer) <= _LONGEST_OTHER else [shorter]


def forecast(simulation: Simulation, question: Question) -> int | None:
    """How long it will be before this comes about by itself, if the player does nothing."""
    sandbox = simulation.fork(trains="running")
    try:
        run_for(sandbox, _HORIZON, lambda: is_met(sandbox, question))
        return sandbox.now - simulation.now if is_met(sandbox, question) else None
    except NeverSettles:
        return None


def suffices(simulation: Simulation, question: Question, cause: Cause) -> bool:
    """Whether a lever, a button or a train's coming would do it alone, if no lock stood in the way."""
    sandbox, mask = simulation.fork(trains="standing"), cause.root.mask
    try:
        if cause.what == "vacant":
            lay(sandbox, cause.ref)
        else:
            sandbox.set_inputs({cause.root.node: mask & -mask})
        run_for(sandbox, _HORIZON, lambda: is_met(sandbox, question))
    except NeverSettles:
        return False
    return is_met(sandbox, question)


def new_road(simulation: Simulation, question: Question, remedy: Remedy) -> str:
    """The zone to which a remedy turns the road beyond the signal in question, if it turns it at all."""
    station = simulation.station
    asked = (
        station.levers[question.lever].operates
        if isinstance(question, LeverQuestion)
        else [station.nodes[question[0]].ref]
    )
    starts = (
        (segment.index, direction)
        for segment in station.track.segments
        for direction, joint in enumerate(segment.joints)
        if any(Ref("signal", name) in asked for name in joint.signals)
    )
    sandbox = simulation.fork(trains="standing")
    if (start := next(starts, None)) is None or not all(perform(sandbox, action) for action in remedy):
        return ""
    former = {segment.zone for segment in _road(simulation.fork(trains="standing"), *start)}
    fresh = [segment for segment in _road(sandbox, *start) if segment.zone not in (*former, "")]
    return max(fresh, key=lambda segment: segment.length).zone if fresh else ""


def _road(sandbox: Simulation, segment: int, direction: int) -> list[Segment]:
    """The road as it will lie once the blades that are moving are home."""
    for blades in sandbox.railway.blades_of.values():
        blades.lie = round(blades.goal) if blades.due else blades.lie
    return list(sandbox.railway.road(segment, direction))
