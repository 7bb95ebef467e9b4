"""The words for a device's change of state."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _, ngettext
from voyant.loader.devices import Bell, FixedSignal, Supply
from voyant.loader.signal_families import look_of
from voyant.prose.phrases import listed, named, sentence, stated, the, vary
from voyant.prose.state_clauses import (
    position_word,
    standing,
)
from voyant.prose.state_words import agreeing, state_word
from voyant.sim.events import (
    StateChanged,
)

# How a signal is seen to move, by the way in which it opens.
_MOVEMENTS = {
    ("edge-on", "open"): N_("The board of {name} swings edge-on: open."),
    ("edge-on", "closed"): N_("The board of {name} turns to face the line: closed."),
    ("drops", "open"): N_("The arm of {name} drops: open."),
    ("drops", "closed"): N_("The arm of {name} stands out: closed."),
    ("rises", "open"): N_("The arm of {name} rises: open."),
    ("rises", "closed"): N_("The arm of {name} falls level: closed."),
    ("turns", "open"): N_("The disc of {name} turns aslant: open."),
    ("turns", "closed"): N_("The disc of {name} turns level: closed."),
    ("clears", "open"): N_("Chock {name} swings clear of the rail."),
    ("clears", "closed"): N_("Chock {name} lies across the rail."),
}
_RED_DISC = {
    "open": N_("The red disc of {name} turns edge-on: open."),
    "closed": N_("The red disc of {name} shows its face: closed."),
}
_FAR = {
    "open": N_("Far down the line, distant {name} opens."),
    "closed": N_("Far down the line, distant {name} closes."),
}
_WIRE = {
    "open": N_("The wire draws taut, and signal {name} opens."),
    "closed": N_("The wire slackens, and signal {name} closes."),
}
_PLAIN = {
    "open": (N_("Signal {name} opens."), N_("Outside, signal {name} opens.")),
    "closed": (N_("Signal {name} closes."), N_("Signal {name} goes back to closed.")),
}

_BELLS = {
    ("bell", "ringing"): (N_("{bell} starts to ring."), N_("{bell} breaks out ringing.")),
    ("horn", "ringing"): (N_("{bell} blares."),),
    ("whistle", "ringing"): (N_("{bell} shrills."),),
}
_HUSHED = (N_("{bell} stops."), N_("{bell} falls silent."))


def _signal_words(signal: FixedSignal, state: str) -> tuple[str, ...]:
    """The ways to say that a signal has opened or closed, which follow its form."""
    look, wired = look_of(signal), signal.lever and not signal.supply
    if look.opens == "lights" or (look.opens == "edge-on" and not wired):
        return _PLAIN[state]
    movement = (
        _RED_DISC[state] if (look.form, look.colour) == ("disc", "red") else _MOVEMENTS[look.opens, state]
    )
    if signal.type == "distant":
        return _FAR[state], movement
    return (movement, _WIRE[state]) if wired and signal.type not in ("block", "chock") else (movement,)


def tell_changes(game: Game, events: Sequence[StateChanged]) -> str:
    """The words for devices of one kind that have come to one state at one instant. They may be empty."""
    first = events[0]
    kind, state = first.device.kind, first.state
    names, count = named((event.device.name for event in events), 8), len(events)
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
        case "bolt" if state == "in":
            return ngettext("Bolt {names} goes home.", "Bolts {names} go home.", count).format(names=names)
        case "bolt":
            return ngettext("Bolt {names} is withdrawn.", "Bolts {names} are withdrawn.", count).format(
                names=names
            )
        case "voyant" if state in ("white", "red", "green", "blue", "yellow"):
            return ngettext("Voyant {names} turns {state}.", "Voyants {names} turn {state}.", count).format(
                names=names, state=word
            )
        case "voyant" if count > 1:
            return _("Voyants {names}: {state}.").format(names=names, state=agreeing(kind, state, count))
        case "signal" if count > 1 and state in ("open", "closed"):
            return (_("Signals {names} open.") if state == "open" else _("Signals {names} close.")).format(
                names=names
            )
        case "signal" if state in ("open", "closed"):
            signal = game.station.find(FixedSignal, first.device.name)
            return vary(_signal_words(signal, state), game.seed, first.at, names).format(name=shown(names))
        case "bell":
            voices = ((one.device.name, game.station.find(Bell, one.device.name).voice) for one in events)
            return " ".join(
                sentence(
                    vary(_BELLS.get((voice, state), _HUSHED), game.seed, first.at), bell=the("bell", name)
                )
                for name, voice in voices
            )
        case "signal" if count > 1:
            return _("Signals {names}: {state}.").format(names=names, state=agreeing(kind, state, count))
        case "supply":
            # A supply that only follows another, or a relay, is part of the wiring; a generator is an event.
            sources = (game.station.find(Supply, one.device.name) for one in events)
            told = [one for one in sources if one.pick or not one.derived]
            return " ".join(stated(standing(kind, one.name, state)) for one in told[:4])
    return stated(listed((standing(kind, event.device.name, state) for event in events), 6))
