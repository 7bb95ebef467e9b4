"""The words for each type of signal, and for what it means to a driver."""

from __future__ import annotations

from voyant.i18n import N_, _
from voyant.loader.devices import FixedSignal
from voyant.loader.station import Station
from voyant.names import Ref

_NAMES = {
    "home": N_("home signal"),
    "distant": N_("distant signal"),
    "warning": N_("warning signal"),
    "yellow": N_("yellow signal"),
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


def type_word(station: Station, signal_name: str) -> str:
    return _(_NAMES[station.find(FixedSignal, signal_name).type])


def introduction(station: Station, signal_name: str, state: str) -> str:
    """What a lesson says of a kind of signal, when it first matters."""
    if state == "closed":
        message = _("When {type} {name} is closed, it means: “{meaning}”")
    else:
        message = _("What {type} {name} now shows means: “{meaning}”")
    return message.format(
        type=type_word(station, signal_name), name=signal_name, meaning=meaning(station, signal_name, state)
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
            name=switch.name, speed=round(switch.machine.speed * 3.6)
        )
    if state == "caution" and signal.caution_means == "distant":
        return _("Pass it, then run on sight to the next signal.")
    return _(_MEANINGS.get((kind, state)) or _MEANINGS.get(("home", state), ""))
