"""The words for each event. The same game always gets the same ones."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import TYPE_CHECKING

from voyant.game.journal import PLAYER
from voyant.i18n import N_, _, ngettext
from voyant.loader.devices import Bell, FixedSignal, SignalBox, Supply
from voyant.prose.accidents import tell_accident
from voyant.prose.phrases import clause, listed, said, sentence, stated, the, vary, without_kinds
from voyant.prose.state_clauses import (
    end_words,
    faulty_part,
    levers_standing,
    position_word,
    springs_back,
    standing,
)
from voyant.prose.state_words import state_word
from voyant.railway.driver import PROCEED
from voyant.sim.events import Event
from voyant.sim.simulation import PULL, PUSH

if TYPE_CHECKING:
    from voyant.game.game import Game

# A train is followed from zone to zone only where they are this long, or the register would be all zones.
_WORTH_ENTERING = 180
_TONES = {
    "lever-refused": "refusal",
    "bell-changed": "bell",
    "signal-overrun": "incident",
    "wrong-road-taken": "incident",
    "guarantee-broken": "incident",
    "hazard-met": "incident",
    "accident-happened": "accident",
    "lever-returned": "event",
}
_ACTIONS = ("lever", "seal", "button", "strap", "fault")

_STROKES = {
    ("mechanical", PULL): (
        N_("You pull {lever}."),
        N_("You lean back, and lever {lever} comes over."),
        N_("You pull {lever}, and its catch drops home."),
    ),
    ("mechanical", PUSH): (
        N_("You put {lever} back."),
        N_("You push {lever} back into the frame."),
        N_("You ease {lever} back to normal."),
    ),
    ("power", PULL): (N_("You pull {lever}."),),
    ("button", PULL): (N_("You press {lever}."),),
    ("power", PUSH): (N_("You put {lever} back."), N_("You ease {lever} back to normal.")),
    ("desk", PULL): (N_("You turn key {lever}."), N_("Key {lever} clicks over.")),
    ("desk", PUSH): (N_("You turn key {lever} back."), N_("Key {lever} clicks back.")),
}

_OTHERS_STROKES = {
    "reversed": N_("Lever {lever} is pulled."),
    "normal": N_("Lever {lever} is put back."),
    "midway": N_("Lever {lever} is brought midway."),
    "": N_("Lever {lever} is moved to {position}."),
}

_SIGNALS = {
    ("home", "open"): (
        N_("The board of {name} swings edge-on: open."),
        N_("The wire draws taut, and signal {name} opens."),
    ),
    ("home", "closed"): (
        N_("The board of {name} turns to face the line: closed."),
        N_("The wire slackens, and signal {name} closes."),
    ),
    ("distant", "open"): (
        N_("Far down the line, distant {name} opens."),
        N_("The red disc of {name} turns edge-on: open."),
    ),
    ("distant", "closed"): (
        N_("Far down the line, distant {name} closes."),
        N_("The red disc of {name} shows its face: closed."),
    ),
    ("block", "open"): (N_("The arm of {name} drops: open."),),
    ("block", "closed"): (N_("The arm of {name} stands out: closed."),),
    ("chock", "open"): (N_("Chock {name} swings clear of the rail."),),
    ("chock", "closed"): (N_("Chock {name} lies across the rail."),),
    ("", "open"): (N_("Signal {name} opens."), N_("Outside, signal {name} opens.")),
    ("", "closed"): (N_("Signal {name} closes."), N_("Signal {name} goes back to closed.")),
}

_BELLS = {
    ("bell", "ringing"): (N_("{bell} starts to ring."), N_("{bell} breaks out ringing.")),
    ("horn", "ringing"): (N_("{bell} blares."),),
    ("whistle", "ringing"): (N_("{bell} shrills."),),
}
_HUSHED = (N_("{bell} stops."), N_("{bell} falls silent."))

_PLAIN = {
    "lever-returned": (N_("Lever {lever} goes back by itself."),),
    "lever-refused": (N_("Lever {lever} does not give."),),
    "seal-broken": (
        N_("You break the seal of {lever} and lift its lock by hand, for one stroke. That stays on record."),
    ),
    "button-released": (N_("You let {button} go."),),
    "strap-fitted": (N_("A strap goes across the rails of {zone}."),),
    "strap-removed": (N_("The strap comes off {zone}."),),
    "train-placed": (N_("{train} stands on {zone}, facing {end}."),),
    "train-left": (
        N_("{train} is away to {end}."),
        N_("The tail lamp of {train} dwindles toward {end}."),
        N_("{train} passes out of sight toward {end}."),
    ),
    "train-arrived": (N_("{train} comes to rest at the buffers of {end}."),),
    "train-started": (
        N_("{train} gets away."),
        N_("Couplings clank, and {train} moves off."),
        N_("{train} draws forward."),
    ),
    "train-called": (
        N_("{train} draws up on {zone} for its call."),
        N_("{train} stops on {zone}, and makes its call."),
    ),
    "train-ready": (N_("{train} is ready to leave."), N_("A whistle: {train} is ready to leave.")),
    "shunt-ended": (N_("{train} ends its shunt on {zone}."),),
    "train-reversed": (N_("{train} changes ends."),),
    "train-removed": (N_("{train} is taken off the railway."),),
    "train-authorised": (N_("The driver of {train} is authorised past one closed signal, on sight."),),
    "hand-signal-given": (N_("A flag waves {train} on."),),
    "train-split": (N_("{train} is parted, and leaves {other} behind."),),
    "trains-coupled": (N_("Buffers touch: {other} is now part of {train}."),),
    "zone-entered": (N_("{train} runs onto {zone}."), N_("{train} enters {zone}.")),
    "signal-overrun": (
        N_('Incident: {train} slides past signal {signal} at danger. Its driver will wait for "start".'),
    ),
    "wrong-road-taken": (N_("Incident: {train} takes the wrong road at {place}. It was meant for {goal}."),),
}

_ORDERS = {
    "start": N_("The driver of {train} is told to go."),
    "stop": N_("The driver of {train} is told to stop."),
    "reverse": N_("The driver of {train} is told to stop and change ends."),
    "shunt": N_("The driver of {train} is told to shunt to {zone}."),
}


def tone_of(event: Event) -> str:
    if event.what in _TONES:
        return _TONES[event.what]
    if event.what.partition("-")[0] in _ACTIONS or event.what in ("train-ordered", "train-authorised"):
        return "action"
    return "train" if event["train"] else "event"


def words_for(game: Game, event: Event) -> str:
    """Empty if it is too small to tell."""
    what = event.what
    if not game.view.shows(event):
        return ""
    if what.endswith("-changed"):
        return changes(game, [event])
    match what:
        case "lever-moved":
            return _stroke(game, event)
        case "lever-left":
            return sentence(
                _("{stands} already."), stands=levers_standing([event["lever"]], event["position"])
            )
        case "button-pressed":
            pressed = (
                _("You press {button}.") if _by_player(game, event) else _("Button {button} is pressed.")
            )
            return pressed.format(button=event["button"]) + (
                " " + _("That goes on record.") if event["recorded"] else ""
            )
        case "button-released" if not _by_player(game, event):
            return ""
        case "lever-returned" if springs_back(game.station.levers[event["lever"]]):
            return ""
        case "fault-struck" if game.tutorial and not _by_player(game, event):
            # The lesson or the shift leaves it to be discovered.
            return ""
        case "fault-struck":
            return _("A fault strikes {device}: {mode}.").format(
                device=_part(event), mode=mode_word(event["mode"])
            )
        case "fault-repaired":
            return sentence(_("The lineman sees to {device}."), device=_part(event))
        case "accident-happened" if in_lesson(game):
            return tell_accident(event.details)
        case "hazard-met" if in_lesson(game):
            return ""
        case "accident-happened":
            return tell_accident(event.details) + " " + _('The clock has stopped. Ask "why", or "undo".')
        case "guarantee-broken" | "hazard-met":
            kind = what.partition("-")[0]
            lead = (
                _("Guarantee {name} is broken.")
                if kind == "guarantee"
                else _("You have met the hazard {name}.")
            )
            return f"{lead.format(name=event['name'])} {said(game.station.find(kind, event['name']).about)}".strip()
    choices = _train_words(game, event) or _PLAIN.get(what)
    if not choices or (what == "zone-entered" and not _long(game, event["zone"])):
        return ""
    return sentence(vary(choices, game.seed, event.at, event["train"]), **_parts(game, event))


def in_lesson(game: Game) -> bool:
    """A lesson draws the moral of an accident itself, and says how to go on."""
    return bool(game.tutorial and game.tutorial.kind == "lesson" and not game.memory.get("finished"))


def mode_word(mode: str) -> str:
    return _(_MODES.get(mode, mode))


_MODES = {
    "obstructed": N_("obstructed"),
    "disconnected": N_("disconnected"),
    "gaping": N_("gaping blades"),
    "stiff": N_("stiff to move"),
    "broken-rail": N_("a broken rail"),
    "open-coil": N_("an open coil"),
    "stuck-up": N_("stuck up"),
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


def _part(event: Event) -> str:
    if event["kind"] == "contact":
        return _("contact {name}").format(name=without_kinds(event["name"]))
    return faulty_part(event["kind"], event["name"])


def _parts(game: Game, event: Event) -> dict[str, str]:
    parts = {**event.details}
    for key, value in event.details.items():
        if key in ("train", "other"):
            parts[key] = the("train", value)
        elif key == "signal" and event.what == "signal-passed" and value.isdigit():
            parts[key] = the(key, value)
        elif key in ("end", "destination"):
            parts[key] = end_words(game, value)
        elif key in ("place", "goal", "cause") and value:
            parts[key] = (
                end_words(game, value[4:]) if key == "goal" and value.startswith("end ") else the(value)
            )
    return parts


def _long(game: Game, zone: str) -> bool:
    return sum(one.length for one in game.station.track.segments if one.zone == zone) >= _WORTH_ENTERING


def _train_words(game: Game, event: Event) -> tuple[str, ...]:
    match event.what:
        case "train-entered":
            return (
                (
                    N_("{train} is announced from {end}, bound for {destination}."),
                    N_("{train} is on its way from {end}, for {destination}."),
                )
                if event["destination"]
                else (N_("{train} is announced from {end}."),)
            )
        case "train-ordered":
            return (_ORDERS[event["order"]],) if event["order"] in _ORDERS else ()
        case "train-stopped" if event["cause"].startswith("signal "):
            return (
                N_("{train} stops at {cause}."),
                N_("{train} comes to a stand at {cause}, and whistles."),
                N_("With a grind of brakes, {train} stops at {cause}."),
            )
        case "train-stopped" if event["cause"] and not event["cause"].startswith("zone "):
            return (N_("{train} stops short of {cause}."),)
        case "train-stopped":
            return (N_("{train} comes to a stand."),)
        case "signal-passed" if event["aspect"] in ("open", "clear"):
            return (N_("{train} passes {signal}."), N_("{train} runs by {signal}."))
        case "signal-passed":
            signal = game.station.track.signals[event["signal"]]
            if signal.stops and event["aspect"] not in PROCEED:
                return (N_("{train} creeps past {signal}, as it was authorised to."),)
            if signal.type == "distant":
                return (N_("{train} passes {signal} closed, and goes on, on sight."),)
            if signal.type == "panel":
                return (N_("{train} passes {signal} at caution."),)
            return (N_("{train} passes {signal} closed, and its driver takes heed."),)
    return ()


def _by_player(game: Game, event: Event) -> bool:
    """The journal knows whose line each event came of."""
    entries, register = game.journal.entries, game.register
    first = bisect_left(register, event.at, key=lambda one: one.at)
    place = next((at for at in range(first, len(register)) if register[at] is event), None)
    if place is None or not (count := bisect_right(entries, place, key=lambda entry: entry.told)):
        return True
    return entries[count - 1].by == PLAYER


def style_of(game: Game, lever_name: str) -> str:
    """`mechanical`, `power`, `desk` or `button`: how a lever feels in the hand."""
    lever = game.station.levers[lever_name]
    style = game.station.find(SignalBox, lever.box).style if lever.box else "mechanical"
    if springs_back(lever):
        return "button"
    return "desk" if lever.role == "key" else {"route": "power"}.get(style, style)


def _stroke(game: Game, event: Event) -> str:
    name, position = event["lever"], event["position"]
    if not _by_player(game, event):
        return _others_stroke(game, name, position)
    if position == "midway":
        pulled = event["way"] != PUSH
        return (
            _("You pull {lever}, and it stops midway.")
            if pulled
            else _("You push {lever}, and it stops midway.")
        ).format(lever=name)
    lever = game.station.levers[name]
    if position not in ("normal", "reversed") or len(lever.positions) - len(lever.midway) > 2:
        return _("You set {lever} to {position}.").format(lever=name, position=position_word(position))
    if lever.midway:
        return _("Lever {lever} goes home, {position}.").format(lever=name, position=position_word(position))
    way = PULL if position == "reversed" else PUSH
    choices = _STROKES.get((style_of(game, name), way), _STROKES["power", way])
    return vary(choices, game.seed, event.at, name).format(lever=name)


def _others_stroke(game: Game, name: str, position: str) -> str:
    """A move of the autopilot's, a colleague's or a scene's."""
    style = style_of(game, name)
    if style == "button":
        return _("Button {button} is pressed.").format(button=name) if position != "normal" else ""
    if style == "desk":
        message = _("Key {lever} is turned to {position}.")
    else:
        message = _(_OTHERS_STROKES.get(position, _OTHERS_STROKES[""]))
    return message.format(lever=name, position=position_word(position))


def changes(game: Game, events: Sequence[Event]) -> str:
    """Devices of one kind that have come to one state at one instant."""
    first = events[0]
    kind, state = first.what.removesuffix("-changed"), first["state"]
    names, count = listed((event["name"] for event in events), 8), len(events)
    word = state_word(kind, state)
    if not game.view.shows(first):
        return ""
    match kind:
        case "zone":
            return ""
        case "points" | "traverser" if state == "moving":
            return ""
        case "points" if state != "gaping":
            message = ngettext(
                "Points {names} close up, {state}.", "Points {names} close up, {state}.", count
            )
            return message.format(names=names, state=position_word(state))
        case "points":
            message = ngettext(
                "Points {names} are pushed off their position.",
                "Points {names} are pushed off their position.",
                count,
            )
            return message.format(names=names)
        case "voyant" if state in ("white", "red", "green", "blue", "yellow"):
            return ngettext("Voyant {names} turns {state}.", "Voyants {names} turn {state}.", count).format(
                names=names, state=word
            )
        case "voyant" if count > 1:
            return _("Voyants {names}: {state}.").format(names=names, state=word)
        case "signal" if count > 1 and state in ("open", "closed"):
            return (_("Signals {names} open.") if state == "open" else _("Signals {names} close.")).format(
                names=names
            )
        case "signal" if state in ("open", "closed"):
            signal = game.station.find(FixedSignal, first["name"])
            shape = signal.type
            wired = signal.lever and not signal.supply
            choices = _SIGNALS.get(
                (shape if wired or shape in ("block", "chock") else "", state), _SIGNALS["", state]
            )
            return vary(choices, game.seed, first.at, names).format(name=names)
        case "bell":
            voices = ((one["name"], game.station.find(Bell, one["name"]).voice) for one in events)
            return " ".join(
                sentence(
                    vary(_BELLS.get((voice, state), _HUSHED), game.seed, first.at), bell=the("bell", name)
                )
                for name, voice in voices
            )
        case "signal" if count > 1:
            return _("Signals {names}: {state}.").format(names=names, state=word)
        case "supply":
            # A supply that only follows another, or a relay, is part of the wiring; a generator is an event.
            sources = (game.station.find(Supply, one["name"]) for one in events)
            told = [one for one in sources if one.pick or not one.derived]
            return " ".join(stated(standing(kind, one.name, state)) for one in told[:4])
    return stated(listed((standing(kind, event["name"], state) for event in events), 6))


def calls(game: Game, event: Event) -> str:
    """The stops that a train was announced with."""
    zones = event["calling"].split()
    return clause(_("It calls at {zones}."), zones=listed(zones, 5, either=True)) if zones else ""
