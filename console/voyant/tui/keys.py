"""Makes a key mean the same on every terminal.

With the kitty keyboard protocol, a modifier is a key in itself, and the keypad's keys have names of their own.
"""

from __future__ import annotations

import re

from textual import events

_NO_KEY = re.compile(
    r"(left|right)_(shift|control|alt|super|hyper|meta)|iso_level\d_shift|(caps|num|scroll)_lock"
    r"|media_\w+|\w+_volume|print_screen|pause|menu|kp_begin"
)
_KEYPAD = {
    "add": ("plus", "+"),
    "subtract": ("minus", "-"),
    "multiply": ("asterisk", "*"),
    "divide": ("slash", "/"),
    "equal": ("equals_sign", "="),
    "decimal": ("full_stop", "."),
    "separator": ("comma", ","),
}
# Other terminals cannot tell these apart, so fingers do not either.
_SAME = {
    "ctrl+h": "backspace",
    "ctrl+i": "tab",
    "ctrl+m": "enter",
    "ctrl+left_square_bracket": "escape",
    **{f"shift+{key}": key for key in ("space", "enter", "backspace", "escape")},
}


class KeypadKey(events.Key):
    """A sign of the keypad. Its `-` is never the French keyboard's 6."""


def usual_key(event: events.Key) -> events.Key | None:
    """The key as a terminal without that protocol reports it, or None for one that it would not report."""
    *held, name = event.key.split("+")
    if _NO_KEY.fullmatch(name):
        return None
    if name in _KEYPAD and held in ([], ["shift"]):
        key, sign = _KEYPAD[name]
        return KeypadKey(key, event.character or sign)
    if key := _SAME.get(event.key, ""):
        return events.Key(key, " " if key == "space" else None)
    # Some terminals name the key, and leave out the text that it types.
    if held == ["shift"] and len(name) == 1 and name.isalpha():
        return events.Key(name.upper(), name.upper())
    if event.key == "space":
        return events.Key("space", " ")
    return event
