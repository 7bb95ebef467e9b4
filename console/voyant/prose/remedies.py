"""What the player can do about it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from voyant.explain.actions import Action, ActionVerb
from voyant.explain.causes import Diagnosis, LeverQuestion, Question
from voyant.explain.remedies import Remedy, forecast, made_safe, new_road, remedies
from voyant.i18n import _
from voyant.loader.station import Lever
from voyant.names import Ref
from voyant.prose.causes import cause_clauses, foremost, joined, remedy_words
from voyant.prose.phrases import duration, paragraph, secret, sentence, the
from voyant.prose.state_clauses import signal_ahead, waiting_for
from voyant.railway.driver import PROCEED
from voyant.railway.trains import Train
from voyant.sim.events import Refusal

if TYPE_CHECKING:
    from voyant.game.game import Game


def ways(game: Game, question: Question) -> list[Remedy]:
    found = remedies(game.simulation, question)
    return [one for one in found if not secret(game) or all(step.kind == "lever" for step in one)]


def advise(game: Game, question: Question, found: list[Remedy], message: str) -> str:
    if not found:
        return ""
    steps, waits = remedy_words(game.station, found[0]), {step.verb for step in found[0]}
    only_trains = waits <= {"clear", "arrive", "wait"} and waits != {"wait"}
    if time := only_trains and forecast(game.simulation, question):
        steps = _("{steps} (about {time})").format(steps=steps, time=duration(-(-time // 1000) * 1000))
    sentences = [sentence(message, steps=steps), *([] if time else _prospects(game, found[0]))]
    for other in found[1:]:
        zone = new_road(game.simulation, question, other)
        message = _("Or set the road for {zone}: {steps}.") if zone else _("Or else {steps}.")
        sentences.append(sentence(message, zone=zone, steps=remedy_words(game.station, other)))
    return paragraph(sentences)


def _prospects(game: Game, remedy: Remedy) -> list[str]:
    """Waiting for a train is no remedy unless that train is going to move."""
    trains = game.simulation.railway.trains
    sentences = []
    names = [*dict.fromkeys(name for step in remedy for name in step.trains)]
    for name in names[:2]:
        train, spoken = trains[name], the("train", name) if names[1:] else _("that train")
        closed = closed_ahead(game, train)
        if not train.moving and (train.held or train.held_by):
            waiting = waiting_for(game, train)
            if train.held and closed:
                waiting = _("{waiting} and for signal {name}").format(waiting=waiting, name=closed)
            sentences.append(sentence(_("{train} is {waiting}."), train=spoken, waiting=waiting))
        elif closed:
            sentences.append(sentence(_("{train} will need signal {name}."), train=spoken, name=closed))
    return sentences


def closed_ahead(game: Game, train: Train) -> str:
    ahead = signal_ahead(game, train)
    return ahead[0] if ahead and game.simulation.state("signal", ahead[0]) not in PROCEED else ""


def to_test(device: str) -> str:
    return _(
        'The cause is for you to find: "circuit {device}" gives its wiring, and "test {device}" tries it.'
    ).format(device=device)


def no_way(game: Game, question: Question, findings: Diagnosis) -> str:
    """What can be said when no remedy has been found."""
    if time := forecast(game.simulation, question):
        return _("Wait: that will change by itself in about {time}.").format(
            time=duration(-(-time // 1000) * 1000)
        )
    if findings.explanation.possible:
        return paragraph(_locked_in_turn(game, question, findings)) or (
            _("It waits for a train to do that.")
            if all(cause.what == "vacant" for cause in findings.main)
            else _('No short way to change that was found: "why more" has all that it waits for.')
        )
    if findings.refusal and not any(
        game.station.owner(lock).get("mechanical") for lock in findings.refusal.locks
    ):
        return _(
            'Nothing in the circuit can free it. Make sure that no train is near: "unseal {name}" lifts the lock.'
        ).format(name=findings.refusal.lever)
    return _("As it is wired, nothing can change that.")


def _locked_in_turn(game: Game, question: Question, findings: Diagnosis) -> list[str]:
    """The levers that would have to move first, and cannot."""
    told = [question.lever] if isinstance(question, LeverQuestion) else []
    sentences: list[str] = []
    while len(sentences) < 3:
        levers = (one.name for one in findings.main[:8] if one.kind == "lever" and one.name not in told)
        if (
            name := next((one for one in levers if LeverQuestion(one).refusal(game.simulation)), None)
        ) is None:
            break
        told.append(name)
        findings = Diagnosis(game.simulation, LeverQuestion(name))
        holding = joined(cause_clauses(game, foremost(findings), 3), 2) or _(
            "the mechanical locking holds the lever"
        )
        sentences.append(_("Lever {name} is itself locked: {causes}.").format(name=name, causes=holding))
    return sentences


def way_back(game: Game, lever: Lever, refusal: Refusal, findings: Diagnosis) -> str:
    """A lever that a fault has stranded midway can often be taken back."""
    assert refusal.stroke is not None
    back: ActionVerb = "push" if refusal.stroke.end > refusal.stroke.start else "pull"
    stranded = refusal.stroke.start in lever.midway and any(cause.fault for cause in findings.main)
    if not stranded or game.simulation.refusal(lever, back):
        return ""
    steps = made_safe(game.simulation, None, (Action(back, Ref("lever", lever.name)),))
    return _("Or take it back: {steps}.").format(steps=remedy_words(game.station, steps)) if steps else ""
