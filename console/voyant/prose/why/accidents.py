"""The words for what led to an accident."""

from __future__ import annotations

from collections.abc import Iterator
from typing import assert_never

from voyant.explain.accident_report import AccidentReport, DriverFact, SignalClosed, SwitchReport
from voyant.explain.protection import BlindSignal
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.prose.accidents import tell_accident
from voyant.prose.phrases import clause, clock, figure, said, sentence, stated, the
from voyant.prose.state_clauses import fault_clause, places, standing
from voyant.prose.state_words import state_word
from voyant.prose.why.relays import trigger_clause
from voyant.sim.events import (
    HandSignalGiven,
    SignalOverrun,
    SignalPassed,
    TrainAuthorised,
    TrainPlaced,
    TrainStopped,
)

_GUARDS = {
    "straddled": N_(
        "The protection failed: {guard} relies on {detectors}, and the train stood astride that, "
        "with up to {gap} m between two axles."
    ),
    "elsewhere": N_("The protection failed: {guard} looks only at {detectors}, and no wheel was there."),
    "late": N_(
        "The protection came too late: {guard} relies on {detectors}, which the train reached only after the order."
    ),
    "unheeded": N_(
        "The protection failed: the train was on {detectors}, but as it is wired {guard} allowed the move."
    ),
}


def tell_accident_report(game: Game, report: AccidentReport) -> str:
    sentences = [
        tell_accident(report.accident),
        *(_switch(game, report.switch) if report.switch else ()),
        *(_driver(game, fact) for fact in report.drivers),
        *([_blind(report.blind_signal)] if report.blind_signal else ()),
        *_box(game, report),
        _('"undo" goes back to before it, a line at a time.'),
    ]
    return " ".join(dict.fromkeys(sentences))


def _switch(game: Game, report: SwitchReport) -> Iterator[str]:
    if report.position is not None:
        yield stated(standing(*report.switch, report.position))
    yield from (stated(fault_clause(fault)) for fault in report.faults)
    if order := report.last_order:
        yield sentence(
            _("The last order to {place} came at {time}, when {event}."),
            place=the(*report.switch),
            time=clock(game, order.at),
            event=trigger_clause(game.station, order),
        )
    yield from tell_protection(report)
    if report.speed_limit:
        yield _("That road is for {speed} km/h.").format(speed=round(report.speed_limit * 3.6))


def tell_protection(report: SwitchReport) -> Iterator[str]:
    """What should have held a switch under a train, and why it did not."""
    if report.unprotected:
        yield _("Nothing in the circuit held the road under the train.")
    for one in report.guards:
        detectors = places(one.detectors, 3)
        yield sentence(_(_GUARDS[one.how]), guard=the(*one.guard), detectors=detectors, gap=figure(one.gap))


def _blind(blind: BlindSignal) -> str:
    if blind.zones:
        message = _("Nothing in the circuit of signal {name} looks at {place}, where {train} was.")
    else:
        message = _("Nothing in the circuit of signal {name} looks at the track where {train} was.")
    return sentence(
        message, name=shown(blind.signal), place=places(blind.zones, 3), train=the("train", blind.other)
    )


def _driver(game: Game, fact: DriverFact) -> str:
    if isinstance(fact, SignalClosed):
        return sentence(
            _("Signal {name} was closed at {time}, when {event}."),
            name=shown(fact.signal),
            time=clock(game, fact.trigger.at),
            event=trigger_clause(game.station, fact.trigger),
        )
    parts = {"train": the("train", fact.train), "time": clock(game, fact.at)}
    match fact:
        case SignalOverrun():
            message = _("At {time}, {train} could not stop for signal {signal}.")
            return sentence(message, signal=shown(fact.signal), **parts)
        case SignalPassed():
            message = _("At {time}, {train} passed signal {signal} ({aspect}).")
            return sentence(
                message, signal=shown(fact.signal), aspect=state_word("signal", fact.aspect), **parts
            )
        case TrainAuthorised():
            return sentence(_("At {time}, {train} was authorised past a closed signal."), **parts)
        case HandSignalGiven():
            return sentence(_("At {time}, {train} moved on a hand signal."), **parts)
        case TrainStopped():
            return sentence(_("Since {time}, {train} had been standing there."), **parts)
        case TrainPlaced():
            return sentence(_("At {time}, {train} was put on the track."), **parts)
        case _:
            assert_never(fact)


def _box(game: Game, report: AccidentReport) -> Iterator[str]:
    for bell, since in report.bells:
        message = _("{bell} had been ringing since {time}.")
        yield sentence(message, bell=the("bell", bell), time=clock(game, since))
    for lever in report.broken_seals:
        yield _("The seal of lever {name} is broken.").format(name=shown(lever))
    if used := report.recorded_button:
        yield _("Button {name} was used at {time}.").format(
            name=shown(used.button), time=clock(game, used.at)
        )
    yield from (stated(fault_clause(fault)) for fault in report.faults)
    for about in report.hazards:
        yield clause(_("The real apparatus allowed this too.")) + " " + said(about)
