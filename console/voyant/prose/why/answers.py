"""The words for any answer to `why`: the cause that can be seen, the remedy, and then the relays."""

from __future__ import annotations

from collections.abc import Iterator
from typing import assert_never

from voyant.explain.accident_report import AccidentReport
from voyant.explain.advice import UseTestLamp
from voyant.explain.answer import (
    Answer,
    BellStopped,
    ExplainedDevice,
    FreeLever,
    LeverAtLimit,
    MeterReading,
    NoAccident,
    NothingWrong,
    OrderRefused,
    RefusedEarlier,
    StatelessDevice,
    StillRefused,
    TrainAnswer,
    UnexplainedDevice,
)
from voyant.explain.claim_report import ClaimReport
from voyant.explain.why_refused import HeldLever, NoSuchStroke
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.prose.phrases import as_typed, clause, clock, listed, paragraph, sentence, stated, the
from voyant.prose.state_clauses import doing, meter_clause, standing
from voyant.prose.why.accidents import tell_accident_report
from voyant.prose.why.causes import cause_clauses, joined
from voyant.prose.why.claims import tell_claim
from voyant.prose.why.levers import tell_lever, tell_refused
from voyant.prose.why.phase import windings_sentences
from voyant.prose.why.relays import outline_lines, tell_relays, trigger_clause
from voyant.prose.why.remedies import advice_sentences
from voyant.prose.why.route import tell_order_refused
from voyant.prose.why.unsaid import unsaid

_NOTHING_WRONG = N_(
    'Nothing has been refused, and no bell has rung. Ask "why" and the name of a lever, a signal or a train.'
)
_TO_CHANGE = {
    ("", ""): N_("To change that, {steps}."),
    ("signal", "closed"): N_("To open it, {steps}."),
    ("signal", "open"): N_("To close it, {steps}."),
    ("bell", "ringing"): N_("To silence it, {steps}."),
    ("relay", "down"): N_("To pick it up, {steps}."),
    ("relay", "up"): N_("To drop it, {steps}."),
    ("lock", "engaged"): N_("To lift it, {steps}."),
}


def tell_answer(game: Game, answer: Answer) -> str:
    match answer:
        case HeldLever() | NoSuchStroke() | FreeLever() | LeverAtLimit():
            return tell_lever(game, answer)
        case ExplainedDevice():
            return _explained(game, answer)
        case UnexplainedDevice():
            return paragraph(_unexplained(game, answer))
        case StatelessDevice(name):
            return _('That has no state to explain. Try "examine {name}".').format(name=shown(name))
        case MeterReading():
            return _meter(game, answer)
        case TrainAnswer():
            return paragraph(_trains(game, answer))
        case AccidentReport():
            return tell_accident_report(game, answer)
        case ClaimReport():
            return paragraph(tell_claim(game, answer))
        case NoAccident():
            return _("There has been no accident.")
        case StillRefused(refused):
            opening = _("Lever {lever} will not move: {causes}.").replace("{lever}", shown(refused.lever))
            return tell_refused(game, refused, opening)
        case RefusedEarlier(at, now):
            past = _("Lever {name} was refused at {time}, but things have changed.")
            return paragraph(
                [past.format(name=shown(now.lever), time=clock(game, at)), tell_lever(game, now)]
            )
        case BellStopped():
            return paragraph(_bell_stopped(game, answer))
        case OrderRefused(impossible):
            return tell_order_refused(game, impossible)
        case NothingWrong():
            return _(_NOTHING_WRONG)
        case _:
            assert_never(answer)


def _explained(game: Game, answer: ExplainedDevice) -> str:
    device, first = answer.state.ref, _state_and_causes(game, answer)
    opening = _(_TO_CHANGE.get((device.kind, answer.state.state), _TO_CHANGE["", ""]))
    sentences = [
        first,
        *windings_sentences(game, device),
        *advice_sentences(game, answer.advice, opening, answer.causes),
        *tell_relays(game, answer.relays, device, answer.causes),
    ]
    return unsaid(game, device, first, sentences, list(outline_lines(game, answer.outline, device)))


def _state_and_causes(game: Game, answer: ExplainedDevice) -> str:
    device, causes = answer.state.ref, answer.causes
    stands = standing(*device, answer.state.state)
    # That a zone is occupied and that a train is on it are one fact, which is said once.
    if causes and all(one.ref == device and one.what in ("train", "vacant") for one in causes):
        trains = listed(the("train", name) for one in causes for name in one.trains)
        if device.kind == "zone" and trains:
            return sentence(_("{zone} is occupied by {trains}."), zone=the(*device), trains=trains)
        if device.kind != "points":
            return stated(joined(cause_clauses(game, causes)) or stands)
    if clauses := cause_clauses(game, causes, of=device):
        return sentence(_("{stands}: {causes}."), stands=stands, causes=joined(clauses))
    return stated(stands)


def _unexplained(game: Game, answer: UnexplainedDevice) -> Iterator[str]:
    if answer.state:
        yield stated(standing(*answer.device, answer.state.state))
    if answer.look_at == "circuit":
        yield from advice_sentences(game, UseTestLamp(answer.device), "")
    elif answer.look_at == "device":
        yield _('You cannot tell from the box. Try "test {device}".').format(device=as_typed(answer.device))


def _meter(game: Game, answer: MeterReading) -> str:
    reads = meter_clause(game.station, answer.meter, answer.amount)
    if answer.loads is None:
        return stated(reads)
    if answer.loads:
        causes = clause(
            _("the current goes to {loads}"), loads=listed((the(*one) for one in answer.loads), 8)
        )
    else:
        causes = _("nothing draws current")
    return sentence(_("{stands}: {causes}."), stands=reads, causes=causes)


def _trains(game: Game, answer: TrainAnswer) -> Iterator[str]:
    yield from (stated(doing(train)) for train in answer.trains)
    name = answer.deadlock or answer.trains[-1].name
    if answer.deadlock:
        yield _('Each waits for the other. Set one back: "reverse {name}", then "start {name}".').format(
            name=shown(name)
        )
    match answer.obstacle:
        case None:
            yield tell_answer(game, answer.held_by) if answer.held_by else ""
        case "accident":
            yield _('The accident has stopped the clock: ask "why" alone.')
        case "overrun":
            message = _('It has overrun signal {signal}. "authorise {name}" lets it go on, on sight.')
            yield message.format(signal=shown(answer.signal), name=shown(name))
        case "unseen-signal":
            yield _("Signal {name} is open, but its driver cannot see that yet.").format(
                name=shown(answer.signal)
            )
        case "buffer":
            yield _('To bring it back: "reverse {name}", then "start {name}".').format(name=shown(name))
        case "signal-ahead":
            yield sentence(
                _("{train} will need signal {name}."), train=the("train", name), name=shown(answer.signal)
            )
        case _:
            assert_never(answer.obstacle)


def _bell_stopped(game: Game, answer: BellStopped) -> Iterator[str]:
    message = _("{bell} rang at {time}, and has stopped.")
    yield sentence(message, bell=the("bell", answer.bell), time=clock(game, answer.at))
    if answer.trigger:
        yield sentence(_("It stopped when {event}."), event=trigger_clause(game.station, answer.trigger))
