"""The words for what trains and their drivers do."""

from __future__ import annotations

from typing import assert_never

from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.names import Ref
from voyant.prose.accidents import tell_accident
from voyant.prose.phrases import clause, named, sentence, the, vary
from voyant.prose.state_clauses import (
    end_words,
)
from voyant.railway.driver import PROCEED
from voyant.sim.events import (
    AccidentHappened,
    HandSignalGiven,
    ShuntEnded,
    SignalOverrun,
    SignalPassed,
    TrainArrived,
    TrainAuthorised,
    TrainCalled,
    TrainEntered,
    TrainEvent,
    TrainLeft,
    TrainOrdered,
    TrainPlaced,
    TrainReady,
    TrainRemoved,
    TrainReversed,
    TrainsCoupled,
    TrainSplit,
    TrainStarted,
    TrainStopped,
    WrongRoadTaken,
    ZoneEntered,
)

# A train is followed from zone to zone only where they are this long, or the register would be all zones.
_WORTH_ENTERING = 180

_ORDERS = {
    "start": N_("The driver of {train} is told to go."),
    "stop": N_("The driver of {train} is told to stop."),
    "reverse": N_("The driver of {train} is told to stop and change ends."),
    "shunt": N_("The driver of {train} is told to shunt to {zone}."),
}


def tell_train_event(game: Game, event: TrainEvent) -> str:
    """The words for an event of the railway. Empty if it is too small to tell."""

    def one_of(*choices: str, **parts: str) -> str:
        message = vary(choices, game.seed, event.at, event.train)
        return sentence(message, train=the("train", event.train), **parts)

    match event:
        case TrainEntered() if event.destination:
            return one_of(
                N_("{train} is announced from {end}, bound for {destination}."),
                N_("{train} is on its way from {end}, for {destination}."),
                end=end_words(game, event.end),
                destination=end_words(game, event.destination),
            ) + _calls(event)
        case TrainEntered():
            return one_of(N_("{train} is announced from {end}."), end=end_words(game, event.end)) + _calls(
                event
            )
        case TrainPlaced():
            return one_of(
                N_("{train} stands on {zone}, facing {end}."),
                zone=shown(event.zone),
                end=end_words(game, event.end),
            )
        case TrainLeft():
            return one_of(
                N_("{train} is away to {end}."),
                N_("The tail lamp of {train} dwindles toward {end}."),
                N_("{train} passes out of sight toward {end}."),
                end=end_words(game, event.end),
            )
        case TrainArrived():
            return one_of(
                N_("{train} comes to rest at the buffers of {end}."), end=end_words(game, event.end)
            )
        case TrainOrdered():
            return one_of(_ORDERS[event.order], zone=shown(event.zone))
        case TrainStarted():
            return one_of(
                N_("{train} gets away."),
                N_("Couplings clank, and {train} moves off."),
                N_("{train} draws forward."),
            )
        case TrainStopped():
            return one_of(*_stopping(event.cause), cause=the(*event.cause) if event.cause else "")
        case TrainCalled():
            return one_of(
                N_("{train} draws up on {zone} for its call."),
                N_("{train} stops on {zone}, and makes its call."),
                zone=shown(event.zone),
            )
        case TrainReady():
            return one_of(N_("{train} is ready to leave."), N_("A whistle: {train} is ready to leave."))
        case ShuntEnded():
            return one_of(N_("{train} ends its shunt on {zone}."), zone=shown(event.zone))
        case ZoneEntered() if _is_long(game, event.zone):
            return one_of(
                N_("{train} runs onto {zone}."), N_("{train} enters {zone}."), zone=shown(event.zone)
            )
        case ZoneEntered():
            return ""
        case TrainReversed():
            return one_of(N_("{train} changes ends."))
        case TrainRemoved():
            return one_of(N_("{train} is taken off the railway."))
        case TrainAuthorised():
            return one_of(N_("The driver of {train} is authorised past one closed signal, on sight."))
        case HandSignalGiven():
            return one_of(N_("A flag waves {train} on."))
        case TrainSplit():
            return one_of(
                N_("{train} is parted, and leaves {other} behind."), other=the("train", event.other)
            )
        case TrainsCoupled():
            return one_of(
                N_("Buffers touch: {other} is now part of {train}."), other=the("train", event.other)
            )
        case SignalPassed():
            signal = the("signal", event.signal) if event.signal.isdigit() else event.signal
            return one_of(*_passing(game, event), signal=shown(signal))
        case SignalOverrun():
            return one_of(
                N_(
                    'Incident: {train} slides past signal {signal} at danger. Its driver will wait for "start".'
                ),
                signal=shown(event.signal),
            )
        case WrongRoadTaken():
            return one_of(
                N_("Incident: {train} takes the wrong road at {place}. It was meant for {goal}."),
                place=the(*event.place),
                goal=end_words(game, event.goal.name) if event.goal.kind == "end" else the(*event.goal),
            )
        case AccidentHappened():
            return tell_accident(event.accident)
        case _:
            assert_never(event)


def _calls(event: TrainEntered) -> str:
    """The sentence that follows an announcement, with the train's stops, if it has any."""
    zones = named(event.calling, 5, either=True)
    return " " + clause(_("It calls at {zones}."), zones=zones) if zones else ""


def _stopping(cause: Ref | None) -> tuple[str, ...]:
    if cause is None or cause.kind == "zone":
        return (N_("{train} comes to a stand."),)
    if cause.kind == "signal":
        return (
            N_("{train} stops at {cause}."),
            N_("{train} comes to a stand at {cause}, and whistles."),
            N_("With a grind of brakes, {train} stops at {cause}."),
        )
    return (N_("{train} stops short of {cause}."),)


def _passing(game: Game, event: SignalPassed) -> tuple[str, ...]:
    signal = game.station.track.signals[event.signal]
    if (signal.type, event.aspect) == ("shunt", "open"):
        return (N_("{train} draws past {signal}, on sight."),)
    if event.aspect in ("open", "clear"):
        return (N_("{train} passes {signal}."), N_("{train} runs by {signal}."))
    if signal.stops and event.aspect not in PROCEED:
        return (N_("{train} creeps past {signal}, as it was authorised to."),)
    if signal.type == "distant":
        return (N_("{train} passes {signal} closed, and goes on, on sight."),)
    if signal.type == "panel":
        return (N_("{train} passes {signal} at caution."),)
    return (N_("{train} passes {signal} closed, and its driver takes heed."),)


def _is_long(game: Game, zone: str) -> bool:
    return sum(one.length for one in game.station.track.segments if one.zone == zone) >= _WORTH_ENTERING
