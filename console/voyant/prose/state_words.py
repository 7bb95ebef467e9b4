"""The single words for kinds of device and for their states."""

from __future__ import annotations

from functools import cache
from typing import Literal, assert_never, get_args

from voyant.game.shown_names import shown
from voyant.i18n import language, pgettext
from voyant.names import Kind

_Worded = Kind | Literal["contact", "wire"]


def _kind(kind: _Worded) -> str:
    match kind:
        case "bar":
            return pgettext("kind", "locking bar")
        case "bell":
            return pgettext("kind", "bell")
        case "bolt":
            return pgettext("kind", "bolt")
        case "box":
            return pgettext("kind", "box")
        case "buffer":
            return pgettext("kind", "buffer stop")
        case "button":
            return pgettext("kind", "button")
        case "contact":
            return pgettext("kind", "contact")
        case "crossing":
            return pgettext("kind", "crossing")
        case "end":
            return pgettext("kind", "end")
        case "grip":
            return pgettext("kind", "catch handle")
        case "guarantee":
            return pgettext("kind", "guarantee")
        case "hazard":
            return pgettext("kind", "hazard")
        case "lamp":
            return pgettext("kind", "lamp")
        case "lever":
            return pgettext("kind", "lever")
        case "line":
            return pgettext("kind", "line")
        case "load":
            return pgettext("kind", "load")
        case "lock":
            return pgettext("kind", "lock")
        case "meter":
            return pgettext("kind", "meter")
        case "motor":
            return pgettext("kind", "motor")
        case "points":
            return pgettext("kind", "points")
        case "relay":
            return pgettext("kind", "relay")
        case "return":
            return pgettext("kind", "return")
        case "seal":
            return pgettext("kind", "seal")
        case "signal":
            return pgettext("kind", "signal")
        case "supply":
            return pgettext("kind", "supply")
        case "topic":
            return pgettext("kind", "topic")
        case "traffic":
            return pgettext("kind", "service")
        case "train":
            return pgettext("kind", "train")
        case "traverser":
            return pgettext("kind", "traverser")
        case "treadle":
            return pgettext("kind", "treadle")
        case "voyant":
            return pgettext("kind", "voyant")
        case "winch":
            return pgettext("kind", "winch")
        case "wind":
            return pgettext("kind", "wind")
        case "wire":
            return pgettext("kind", "wire")
        case "witness":
            return pgettext("kind", "witness")
        case "zone":
            return pgettext("kind", "zone")
        case _:
            assert_never(kind)


@cache
def _kinds(_language: str) -> dict[str, str]:
    return {kind: _kind(kind) for literal in get_args(_Worded) for kind in get_args(literal)}


# The kinds whose French noun is feminine, so that their adjectives are too.
_FEMININE = frozenset(("points", "zone", "bell", "supply", "treadle", "bar", "lamp", "load", "grip"))

_ADJECTIVES = frozenset(
    [
        "normal",
        "reversed",
        "locked",
        "free",
        "open",
        "closed",
        "dark",
        "dim",
        "occupied",
        "up",
        "down",
        "white",
        "red",
        "green",
        "blue",
        "yellow",
        "violet",
        "black",
        "striped",
        "lit",
        "unlit",
        "out",
        "in",
        "pressed",
        "released",
        "lifted",
        "engaged",
        "broken",
    ]
)


@cache
def _feminine(_language: str) -> dict[str, str]:
    return {
        "normal": pgettext("feminine", "normal"),
        "reversed": pgettext("feminine", "reversed"),
        "gaping": pgettext("feminine", "gaping"),
        "occupied": pgettext("feminine", "occupied"),
        "strapped": pgettext("feminine", "strapped"),
        "broken": pgettext("feminine", "broken"),
        "ringing": pgettext("feminine", "ringing"),
        "silent": pgettext("feminine", "silent"),
        "on": pgettext("feminine", "on"),
        "off": pgettext("feminine", "off"),
        "pressed": pgettext("feminine", "pressed"),
        "released": pgettext("feminine", "released"),
        "gripped": pgettext("feminine", "gripped"),
        "lit": pgettext("feminine", "lit"),
        "dark": pgettext("feminine", "dark"),
    }


@cache
def _states(_language: str) -> dict[str, str]:
    return {
        "normal": pgettext("state", "normal"),
        "reversed": pgettext("state", "reversed"),
        "midway": pgettext("state", "midway"),
        "centre": pgettext("state", "centre"),
        "setting": pgettext("state", "setting"),
        "locked": pgettext("state", "locked"),
        "free": pgettext("state", "free"),
        "sealed": pgettext("state", "sealed"),
        "unsealed": pgettext("state", "unsealed"),
        "gripped": pgettext("state", "gripped"),
        "moving": pgettext("state", "moving"),
        "stopped": pgettext("state", "stopped"),
        "gone": pgettext("state", "gone"),
        "open": pgettext("state", "open"),
        "closed": pgettext("state", "closed"),
        "clear": pgettext("state", "clear"),
        "caution": pgettext("state", "caution"),
        "stop": pgettext("state", "stop"),
        "absolute": pgettext("state", "absolute"),
        "dark": pgettext("state", "dark"),
        "dim": pgettext("state", "dim"),
        "occupied": pgettext("state", "occupied"),
        "up": pgettext("state", "up"),
        "down": pgettext("state", "down"),
        "left": pgettext("state", "left"),
        "right": pgettext("state", "right"),
        "white": pgettext("state", "white"),
        "red": pgettext("state", "red"),
        "green": pgettext("state", "green"),
        "blue": pgettext("state", "blue"),
        "yellow": pgettext("state", "yellow"),
        "violet": pgettext("state", "violet"),
        "black": pgettext("state", "black"),
        "striped": pgettext("state", "striped"),
        "lit": pgettext("state", "lit"),
        "unlit": pgettext("state", "unlit"),
        "out": pgettext("state", "out"),
        "in": pgettext("state", "in"),
        "fault": pgettext("state", "fault"),
        "on": pgettext("state", "on"),
        "off": pgettext("state", "off"),
        "pressed": pgettext("state", "pressed"),
        "released": pgettext("state", "released"),
        "lifted": pgettext("state", "lifted"),
        "engaged": pgettext("state", "engaged"),
        "riding": pgettext("state", "riding"),
        "broken": pgettext("state", "broken"),
        "idle": pgettext("state", "idle"),
        "acting": pgettext("state", "acting"),
        "calm": pgettext("state", "calm"),
        "wind": pgettext("state", "wind"),
        "derailment": pgettext("state", "derailment"),
        "collision": pgettext("state", "collision"),
        "run-through": pgettext("state", "run-through"),
    }


def kind_word(kind: str) -> str:
    return _kinds(language()).get(kind, kind)


def state_word(kind: str, state: str) -> str:
    """The word for a state. One that only its station knows, such as a lever's named position, is a name."""
    feminine, common = _feminine(language()), _states(language())
    if kind == "bolt" and state in ("in", "out"):
        return pgettext("bolt", "in") if state == "in" else pgettext("bolt", "out")
    if kind in _FEMININE:
        return feminine.get(state) or common.get(state) or shown(state)
    return common.get(state) or feminine.get(state) or shown(state)


def agreeing(kind: str, state: str, count: int) -> str:
    """The word for a state that several things share. A French adjective takes the plural, and a noun does not."""
    word = state_word(kind, state)
    if count < 2 or language() != "fr" or state not in _ADJECTIVES or " " in word or word.endswith("s"):
        return word
    return word.removesuffix("l") + "ux" if word.endswith("al") else word + "s"
