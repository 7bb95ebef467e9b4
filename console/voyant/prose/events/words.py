"""The words and the tone of any event."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from typing import Literal, assert_never

from voyant.game.game import Game
from voyant.game.journal import PLAYER
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.loader.devices import Button
from voyant.names import Ref
from voyant.prose.events.changes import tell_changes
from voyant.prose.events.levers import tell_stroke
from voyant.prose.events.trains import tell_train_event
from voyant.prose.phrases import paragraph, said, sentence, stated, the, without_kinds
from voyant.prose.state_clauses import (
    faulty_part,
    levers_standing,
    springs_back,
    standing,
)
from voyant.sim.events import (
    AccidentHappened,
    ButtonPressed,
    ButtonReleased,
    Event,
    FaultRepaired,
    FaultStruck,
    GuaranteeBroken,
    HazardMet,
    LeverLeft,
    LeverMoved,
    LeverRefused,
    LeverReturned,
    SealBroken,
    SignalOverrun,
    StateChanged,
    StrapFitted,
    StrapRemoved,
    TrainAuthorised,
    TrainEvent,
    TrainOrdered,
    WrongRoadTaken,
)

Tone = Literal["action", "event", "train", "bell", "refusal", "incident", "accident"]

_MODES = {
    "obstructed": N_("obstructed"),
    "disconnected": N_("disconnected"),
    "gaping": N_("gaping blades"),
    "stiff": N_("stiff to move"),
    "broken-rail": N_("a broken rail"),
    "open-coil": N_("an open coil"),
    "stuck-up": N_("stuck up"),
    "stuck": N_("seized"),
    "stuck-open": N_("stuck open"),
    "dark": N_("no light"),
    "filament": N_("a broken filament"),
    "wind": N_("a gale"),
    "off": N_("no current"),
    "dead": N_("dead"),
    "broken": N_("a broken wire"),
    "false-feed": N_("a false feed"),
    "open": N_("it does not close"),
    "welded": N_("welded"),
}


def tone_of(event: Event) -> Tone:
    """What sort of news an event is, which sets its colour in the register."""
    match event:
        case LeverRefused():
            return "refusal"
        case StateChanged():
            return "bell" if event.device.kind == "bell" else "event"
        case LeverReturned():
            return "event"
        case SignalOverrun() | WrongRoadTaken() | GuaranteeBroken() | HazardMet():
            return "incident"
        case AccidentHappened():
            return "accident"
        case LeverMoved() | LeverLeft() | SealBroken() | ButtonPressed() | ButtonReleased():
            return "action"
        case (
            StrapFitted()
            | StrapRemoved()
            | FaultStruck()
            | FaultRepaired()
            | TrainOrdered()
            | TrainAuthorised()
        ):
            return "action"
        case _ if isinstance(event, TrainEvent):
            return "train"
        case _:
            assert_never(event)


def words_for(game: Game, event: Event) -> str:
    """The words for an event. Empty if it is too small to tell, or may not be told."""
    if not game.view.shows(event):
        return ""
    match event:
        case StateChanged():
            return tell_changes(game, [event])
        case LeverMoved():
            return tell_stroke(game, event, by_player=_by_player(game, event))
        case LeverLeft():
            return sentence(_("{stands} already."), stands=levers_standing([event.lever], event.position))
        case LeverReturned() if springs_back(game.station.levers[event.lever]):
            return ""
        case LeverReturned():
            return sentence(_("Lever {lever} goes back by itself."), lever=shown(event.lever))
        case LeverRefused():
            return sentence(_("Lever {lever} does not give."), lever=shown(event.lever))
        case SealBroken():
            return sentence(
                _(
                    "You break the seal of {lever} and lift its lock by hand, for one stroke. That stays on record."
                ),
                lever=shown(event.lever),
            )
        case ButtonPressed() | ButtonReleased() if game.station.find(Button, event.button).remote:
            return ""  # only what it does to the bells and the instruments is known here
        case ButtonPressed():
            if _by_player(game, event):
                pressed = _("You press {button}.").format(button=_button(event.button))
            else:
                pressed = stated(standing("button", event.button, "pressed"))
            return paragraph([pressed, _("That goes on record.") if event.recorded else ""])
        case ButtonReleased():
            return (
                sentence(_("You let {button} go."), button=_button(event.button))
                if _by_player(game, event)
                else ""
            )
        case StrapFitted():
            return sentence(_("A strap goes across the rails of {zone}."), zone=shown(event.zone))
        case StrapRemoved():
            return sentence(_("The strap comes off {zone}."), zone=shown(event.zone))
        case FaultStruck() if game.tutorial and not _by_player(game, event):
            # The lesson or the shift leaves it to be discovered.
            return ""
        case FaultStruck():
            mode = _(_MODES.get(event.mode, event.mode))
            return _("A fault strikes {device}: {mode}.").format(device=_part(event), mode=mode)
        case FaultRepaired():
            return sentence(_("The lineman sees to {device}."), device=_part(event))
        case GuaranteeBroken():
            return _claim(game, _("Guarantee {name} is broken."), Ref("guarantee", event.name))
        case HazardMet() if in_lesson(game):
            return ""
        case HazardMet():
            return _claim(game, _("You have met the hazard {name}."), Ref("hazard", event.name))
        case AccidentHappened() if not in_lesson(game):
            return tell_train_event(game, event) + " " + _('The clock has stopped. Ask "why", or "undo".')
        case _ if isinstance(event, TrainEvent):
            return tell_train_event(game, event)
        case _:
            assert_never(event)


def in_lesson(game: Game) -> bool:
    """Whether a lesson is running. It draws the moral of an accident itself, and says how to go on."""
    return bool(game.tutorial and game.tutorial.kind == "lesson" and not game.finished)


def _button(name: str) -> str:
    return the("button", name) if name.startswith("foot-") else shown(name)


def _claim(game: Game, message: str, claim: Ref) -> str:
    return f"{message.format(name=shown(claim.name))} {said(game.station.device(claim).about)}".strip()


def _part(event: FaultStruck | FaultRepaired) -> str:
    if event.kind == "contact":
        return _("contact {name}").format(name=without_kinds(event.name))
    return faulty_part(event.kind, event.name)


def _by_player(game: Game, event: Event) -> bool:
    """Whether an event came of a line of the player's, according to the journal."""
    entries, register = game.journal.entries, game.register
    first = bisect_left(register, event.at, key=lambda one: one.at)
    place = next((at for at in range(first, len(register)) if register[at] is event), None)
    if place is None or not (count := bisect_right(entries, place, key=lambda entry: entry.told)):
        return True
    return entries[count - 1].by == PLAYER
