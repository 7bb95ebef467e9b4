"""What the player can do about a cause: the remedies with what came of trying them, or why there are none."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from attrs import frozen

from voyant.explain.actions import Action, ActionVerb
from voyant.explain.causes import Cause, Diagnosis, LeverQuestion, Question
from voyant.explain.foremost import foremost
from voyant.explain.remedies import Remedy, forecast, made_safe, new_road
from voyant.explain.train_status import TrainStatus, train_status
from voyant.loader.devices import Lock
from voyant.names import Ref
from voyant.sim.simulation import Simulation

_MOST_LOCKED = 3


@frozen
class Alternative:
    """Another remedy. `zone` is where it turns the road beyond the signal, if it turns it."""

    steps: Remedy
    zone: str


@frozen
class Remedies:
    """Remedies that worked on a copy of the simulation, the likeliest first."""

    steps: Remedy
    takes: int | None  # milliseconds, where it is only to wait for trains and they do move
    waits_for: tuple[TrainStatus, ...]  # otherwise the first two trains that it waits for
    alternatives: tuple[Alternative, ...]


@frozen
class ChangesByItself:
    after: int  # milliseconds


@frozen
class LockedLever:
    lever: str
    causes: tuple[Cause, ...]


@frozen
class LockedInTurn:
    """The levers that would have to move first, and cannot. Each is held by the next."""

    levers: tuple[LockedLever, ...]


@frozen
class NoRemedy:
    """It waits for a `train`, the search `gave-up`, or the `wiring` rules it out."""

    reason: Literal["train", "gave-up", "wiring"]


@frozen
class Unseal:
    """Nothing in the circuit can free a lever, but its seal can be broken."""

    lever: str


@frozen
class UseTestLamp:
    """The cause is secret, and lies in the circuit of `device`."""

    device: Ref


Advice = Remedies | ChangesByItself | LockedInTurn | NoRemedy | Unseal | UseTestLamp


def advice(simulation: Simulation, diagnosis: Diagnosis, found: Sequence[Remedy]) -> Advice:
    """The remedies that were `found`, or else the reason why there are none."""
    if found:
        return tried(simulation, diagnosis.question, found)
    if time := forecast(simulation, diagnosis.question):
        return ChangesByItself(time)
    if diagnosis.explanation.possible:
        if levers := _locked_in_turn(simulation, diagnosis):
            return LockedInTurn(levers)
        return NoRemedy("train" if all(cause.what == "vacant" for cause in diagnosis.main) else "gave-up")
    refusal = diagnosis.refusal
    if refusal and not any(simulation.station.owner_as(Lock, lock).mechanical for lock in refusal.locks):
        return Unseal(refusal.lever)
    return NoRemedy("wiring")


def tried(simulation: Simulation, question: Question, found: Sequence[Remedy]) -> Remedies:
    """Remedies, with how long the first takes and where the others turn the road."""
    first, *others = found
    verbs = {step.verb for step in first}
    only_trains = verbs <= {"clear", "arrive", "wait"} and verbs != {"wait"}
    takes = forecast(simulation, question) if only_trains else None
    names = [] if takes else [*dict.fromkeys(name for step in first for name in step.trains)]
    return Remedies(
        first,
        takes,
        tuple(train_status(simulation, simulation.trains[name]) for name in names[:2]),
        tuple(Alternative(other, new_road(simulation, question, other)) for other in others),
    )


def _locked_in_turn(simulation: Simulation, diagnosis: Diagnosis) -> tuple[LockedLever, ...]:
    seen = [diagnosis.question.lever] if isinstance(diagnosis.question, LeverQuestion) else []
    locked: list[LockedLever] = []
    while len(locked) < _MOST_LOCKED:
        levers = (one.name for one in diagnosis.main[:8] if one.kind == "lever" and one.name not in seen)
        name = next((one for one in levers if LeverQuestion(one).refusal(simulation)), None)
        if name is None:
            break
        seen.append(name)
        diagnosis = Diagnosis(simulation, LeverQuestion(name))
        locked.append(LockedLever(name, foremost(diagnosis)))
    return tuple(locked)


def way_back(simulation: Simulation, diagnosis: Diagnosis) -> Remedy:
    """How to take back a lever that a fault has stranded midway, if that can be done."""
    refusal = diagnosis.refusal
    if refusal is None or refusal.stroke is None:
        return ()
    lever = simulation.station.levers[refusal.lever]
    back: ActionVerb = "push" if refusal.stroke.end > refusal.stroke.start else "pull"
    stranded = refusal.stroke.start in lever.midway and any(cause.fault for cause in diagnosis.main)
    if not stranded or simulation.refusal(lever, back):
        return ()
    return made_safe(simulation, None, (Action(back, lever.ref),))
