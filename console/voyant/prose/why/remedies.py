"""The words for what the player can do about a cause."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import assert_never

from voyant.explain.advice import (
    Advice,
    ChangesByItself,
    LockedInTurn,
    NoRemedy,
    Remedies,
    Unseal,
    UseTestLamp,
)
from voyant.explain.causes import Cause
from voyant.explain.train_status import TrainStatus
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.loader.station import Station
from voyant.prose.phrases import as_typed, clause, sentence, the, whole_seconds
from voyant.prose.state_clauses import waiting_for
from voyant.prose.why.actions import remedy_words
from voyant.prose.why.causes import cause_clauses, joined

_NO_REMEDY = {
    "train": N_("It waits for a train to do that."),
    "gave-up": N_('No short way to change that was found: "why more" has all that it waits for.'),
    "wiring": N_("As it is wired, nothing can change that."),
}


def advice_sentences(
    game: Game, advice: Advice | None, opening: str, causes: Sequence[Cause] = ()
) -> list[str]:
    """The likeliest remedy in one sentence, and then the rest. `opening` takes the `{steps}` of the first."""
    match advice:
        case None:
            return []
        case Remedies():
            return list(_remedies(game.station, advice, opening, causes))
        case LockedInTurn(levers):
            return [
                _("Lever {name} is itself locked: {causes}.").format(
                    name=shown(one.lever),
                    causes=joined(cause_clauses(game, one.causes, 3), 2)
                    or _("the mechanical locking holds the lever"),
                )
                for one in levers
            ]
        case _:
            return [_without_steps(advice)]


def _without_steps(advice: ChangesByItself | NoRemedy | Unseal | UseTestLamp) -> str:
    match advice:
        case ChangesByItself(after):
            return _("Wait: that will change by itself in about {time}.").format(time=whole_seconds(after))
        case NoRemedy(reason):
            return _(_NO_REMEDY[reason])
        case Unseal(lever):
            return _(
                'Only "unseal {name}" can lift the lock, so first make sure that no train is near.'
            ).format(name=shown(lever))
        case UseTestLamp(device):
            return _(
                'The cause is for you to find: "circuit {device}" gives its wiring, and "test {device}" tries it.'
            ).format(device=as_typed(device))
        case _:
            assert_never(advice)


def _remedies(station: Station, remedies: Remedies, opening: str, causes: Sequence[Cause]) -> Iterator[str]:
    steps, others = remedy_words(station, remedies.steps, causes), list(remedies.alternatives)
    if remedies.takes:
        steps = _("{steps} (about {time})").format(steps=steps, time=whole_seconds(remedies.takes))
    # To wait may be no remedy at all, so the first sentence also has what can be done at once.
    if others and all(step.verb in ("clear", "arrive") for step in remedies.steps):
        other = others.pop(0)
        message = (
            _("{first}, or set the road for {zone}: {steps}") if other.zone else _("{first}, or else {steps}")
        )
        steps = clause(message, first=steps, zone=shown(other.zone), steps=remedy_words(station, other.steps))
    yield sentence(opening, steps=steps)
    yield from _prospects(remedies.waits_for)
    for other in others:
        message = _("Or set the road for {zone}: {steps}.") if other.zone else _("Or else {steps}.")
        yield sentence(message, zone=shown(other.zone), steps=remedy_words(station, other.steps))


def _prospects(trains: Sequence[TrainStatus]) -> Iterator[str]:
    """What keeps the trains that a remedy waits for: to wait is no remedy unless they are going to move."""
    for train in trains:
        spoken, closed = the("train", train.name) if trains[1:] else _("that train"), train.closed_signal
        if not train.moving and (train.awaits_order or train.held_by):
            waiting = waiting_for(train)
            if train.awaits_order and closed:
                waiting = _("{waiting} and for signal {name}").format(waiting=waiting, name=shown(closed))
            yield sentence(_("{train} is {waiting}."), train=spoken, waiting=waiting)
        elif closed:
            yield sentence(_("{train} will need signal {name}."), train=spoken, name=shown(closed))
