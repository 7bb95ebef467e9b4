"""The words for each type of signal, and for what it means to a driver."""

from __future__ import annotations

from voyant.game.shown_names import shown
from voyant.i18n import N_, _, pgettext
from voyant.loader.devices import FixedSignal
from voyant.loader.signal_families import Form, Opening, look_of
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.prose.state_words import state_word

_NAMES = {
    "home": N_("home signal"),
    "distant": N_("distant signal"),
    "warning": N_("warning signal"),
    "yellow": N_("yellow signal"),
    "shunt": N_("shunting signal"),
    "block": N_("block arm"),
    "light": N_("light signal"),
    "chock": N_("chock block"),
    "slow": N_("slow signal"),
    "reminder": N_("slow reminder"),
    "panel": N_("light panel"),
}

_MEANINGS = {
    ("home", "closed"): N_("Stop before it."),
    ("home", "open"): N_("Proceed."),
    ("yellow", "closed"): N_("Stop before it, and stay in the siding or the loop."),
    ("shunt", "closed"): N_("Stop: no movement may pass it."),
    ("shunt", "open"): N_("Go on slowly, on sight, as far as the line is clear."),
    ("block", "closed"): N_("Stop: the section ahead is not clear."),
    ("block", "open"): N_("Proceed into the section."),
    ("chock", "closed"): N_("Stop: the block lies across the rail."),
    ("distant", "closed"): N_("Pass it, then run on sight, ready to stop at the home."),
    ("distant", "open"): N_("Keep up speed: the next stop signal is open."),
    ("warning", "closed"): N_("Brake: the next signal is closed."),
    ("warning", "open"): N_("Keep up speed: the next stop signal is open."),
    ("slow", "open"): N_("No need to slow for the points."),
    ("panel", "clear"): N_("Line clear: keep up speed."),
    ("panel", "caution"): N_("Brake: the next signal is closed."),
    ("panel", "stop"): N_("Stop: the section ahead is not clear."),
    ("panel", "absolute"): N_("Stop, and do not pass."),
    ("panel", "dark"): N_("No light: stop, as for a closed signal."),
}


_FORMS: dict[Form, str] = {
    "chequer": N_("It is a square board, chequered {colour} and white."),
    "disc": N_("It is a round {colour} board."),
    "square": N_("It is a square {colour} board."),
    "diamond": N_("It is a {colour} board that stands on one corner."),
    "triangle": N_("It is a {colour} triangle, point up."),
    "inverted-triangle": N_("It is a {colour} triangle, point down."),
    "arm": N_("It is a {colour} arm with a square end."),
    "fishtail": N_("It is a {colour} arm with a notched end."),
    "arrow": N_("It is a {colour} arm with a pointed end."),
    "short-arm": N_("It is a short {colour} arm."),
    "ground-disc": N_("It is a white disc on the ground, with a {colour} band."),
}
_OPENINGS: dict[Opening, str] = {
    "edge-on": N_("To open, it turns edge-on."),
    "drops": N_("To open, it drops."),
    "rises": N_("To open, it rises."),
    "turns": N_("To open, it turns until its band is aslant."),
    "lights": N_("It has no moving part, and shows its lights by day too."),
}


def _is_french(signal: FixedSignal) -> bool:
    return signal.family in ("french-old", "french-1930s")


def type_word(station: Station, signal_name: str) -> str:
    """The name of a signal's type. Some of the French names tell of a shape, and are kept for signals that have it."""
    signal = station.find(FixedSignal, signal_name)
    if signal.type == "yellow" and signal.family != "french-old":
        return _("siding signal")
    if signal.type == "block" and signal.family == "lights":
        return _("block signal")
    if signal.type == "home" and not _is_french(signal):
        return pgettext("not a French board", "home signal")
    if signal.type == "distant" and not _is_french(signal):
        return pgettext("not a French board", "distant signal")
    return _(_NAMES[signal.type])


def appearance(station: Station, signal_name: str) -> str:
    """What a signal looks like, and how it opens. There is nothing to say of a chock."""
    look = look_of(station.find(FixedSignal, signal_name))
    sentences = (_FORMS.get(look.form), _OPENINGS.get(look.opens))
    return " ".join(_(one).format(colour=state_word("signal", look.colour)) for one in sentences if one)


def introduction(station: Station, signal_name: str, state: str) -> str:
    """What a lesson says of a kind of signal, when it first matters."""
    if state == "closed":
        message = _("When {type} {name} is closed, it means: “{meaning}”")
    else:
        message = _("What {type} {name} now shows means: “{meaning}”")
    return message.format(
        type=type_word(station, signal_name),
        name=shown(signal_name),
        meaning=meaning(station, signal_name, state),
    )


def meaning(station: Station, signal_name: str, state: str) -> str:
    """One short sentence: what a driver does who sees this."""
    signal = station.find(FixedSignal, signal_name)
    kind = signal.type.replace("reminder", "slow")
    if (kind, state) == ("slow", "closed"):
        switch = station.track.switch_of.get(Ref("points", station.track.signals[signal.name].points))
        if switch is None or switch.machine.speed is None:
            return _("Slow down for the points.")
        return _("Take points {name} at {speed} km/h.").format(
            name=shown(switch.name), speed=round(switch.machine.speed * 3.6)
        )
    track = station.track
    if state == "closed" and any(
        len(arms) > 1 and signal.name in arms for arms in track.alternatives(track.signals[signal.name].post)
    ):
        return _("Not by this arm: go by the others on its post.")
    if (kind, state) == ("distant", "closed") and not _is_french(signal):
        return _("Pass it, then run on sight, ready to stop at the next stop signal.")
    if state == "caution" and signal.caution_means == "distant":
        return _("Pass it, then run on sight to the next signal.")
    return _(_MEANINGS.get((kind, state)) or _MEANINGS.get(("home", state), ""))
