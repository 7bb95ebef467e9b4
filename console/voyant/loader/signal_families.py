"""What each type of signal looks like on each railway: its form, its colour, how it opens, and its lamps."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple

from voyant.loader.devices import FixedSignal
from voyant.loader.schema import SignalFamily
from voyant.names import SignalType

Form = Literal[
    "chequer",
    "disc",
    "square",
    "diamond",
    "triangle",
    "inverted-triangle",
    "arm",
    "fishtail",
    "arrow",
    "short-arm",
    "ground-disc",
    "chock",
    "light",
    "panel",
]
Opening = Literal["edge-on", "drops", "rises", "turns", "lights", "clears"]


class Look(NamedTuple):
    """The appearance of a signal. `lamps` has the colours that it lights in each state."""

    form: Form
    colour: str
    opens: Opening
    lamps: Mapping[str, tuple[str, ...]]


def _look(form: Form, colour: str, opens: Opening, closed: str, opened: str) -> Look:
    return Look(form, colour, opens, {"closed": tuple(closed.split()), "open": tuple(opened.split())})


def _light(closed: str, opened: str = "green") -> Look:
    return _look("light", closed.split()[0], "lights", closed, opened)


def _panel(clear: str, caution: str, stop: str, absolute: str) -> Look:
    shown = {"clear": clear, "caution": caution, "stop": stop, "absolute": absolute}
    return Look("panel", "red", "lights", {state: tuple(lit.split()) for state, lit in shown.items()})


_CHOCK = _look("chock", "red", "clears", "", "")
_FRENCH_OLD: Mapping[SignalType, Look] = {
    "home": _look("chequer", "red", "edge-on", "red red", "white"),
    "distant": _look("disc", "red", "edge-on", "red", "white"),
    "warning": _look("chequer", "green", "edge-on", "green green", "white"),
    "yellow": _look("disc", "yellow", "edge-on", "yellow", "white"),
    "shunt": _look("square", "yellow", "edge-on", "yellow", "white"),
    "block": _look("arm", "red", "drops", "red green", "white"),
    "slow": _look("disc", "green", "edge-on", "green", "white"),
    "reminder": _look("inverted-triangle", "yellow", "edge-on", "yellow yellow", "white"),
    "chock": _CHOCK,
    "light": _light("red", "white"),
    "panel": _panel("white white", "green green", "red green", "red red"),
}
_FRENCH_1930S: Mapping[SignalType, Look] = {
    "home": _look("chequer", "red", "edge-on", "red red", "green"),
    "distant": _look("disc", "red", "edge-on", "red yellow", "green"),
    "warning": _look("diamond", "yellow", "edge-on", "yellow", "green"),
    "yellow": _look("square", "violet", "edge-on", "violet", "green"),
    "shunt": _look("square", "violet", "edge-on", "violet", "white"),
    "block": _look("arm", "red", "drops", "red", "green"),
    "slow": _look("triangle", "yellow", "edge-on", "yellow yellow", "green"),
    "reminder": _look("inverted-triangle", "yellow", "edge-on", "yellow yellow", "green"),
    "chock": _CHOCK,
    "light": _light("red"),
    "panel": _panel("green", "yellow", "red", "red red"),
}


def _arms(opens: Opening, distant: Form, shunt: Look) -> Mapping[SignalType, Look]:
    """A family of semaphores. It has one arm that stops trains, and one that warns them."""
    stop, caution = (
        _look("arm", "red", opens, "red", "green"),
        _look(distant, "yellow", opens, "yellow", "green"),
    )
    return {
        "home": stop,
        "block": stop,
        "yellow": stop._replace(form="short-arm"),
        "shunt": shunt,
        "distant": caution,
        "warning": caution,
        "slow": caution,
        "reminder": caution,
        "chock": _CHOCK,
        "light": _light("red"),
        "panel": _panel("green", "yellow", "red", "red"),
    }


_LIGHTS: Mapping[SignalType, Look] = {
    "home": _light("red"),
    "block": _light("red"),
    "light": _light("red"),
    "yellow": _light("violet"),
    "shunt": _light("violet", "white"),
    "distant": _light("yellow"),
    "warning": _light("yellow"),
    "slow": _light("yellow yellow"),
    "reminder": _light("yellow yellow"),
    "chock": _CHOCK,
    "panel": _FRENCH_1930S["panel"],
}
FAMILIES: Mapping[SignalFamily, Mapping[SignalType, Look]] = {
    "french-old": _FRENCH_OLD,
    "french-1930s": _FRENCH_1930S,
    "belgian": _arms("rises", "arrow", _look("short-arm", "violet", "rises", "violet", "yellow")),
    "british": _arms("drops", "fishtail", _look("ground-disc", "red", "turns", "red", "green")),
    "lights": _LIGHTS,
}


def look_of(signal: FixedSignal) -> Look:
    """The appearance of a signal, with any `lamps` of its own."""
    look = FAMILIES[signal.family][signal.type]
    return look._replace(lamps={**look.lamps, **signal.lamps}) if signal.lamps else look
