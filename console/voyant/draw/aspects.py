"""What a signal shows: its lamps, and the glyphs that stand for it on a diagram."""

from __future__ import annotations

from voyant.draw.palette import is_colour
from voyant.draw.text import Span
from voyant.loader.devices import FixedSignal
from voyant.loader.station import Station

# Closed, a board shows its face and is drawn full. Open, it is drawn hollow.
BOARDS = {
    "home": ("■", "□", "red"),
    "distant": ("●", "○", "red"),
    "warning": ("◆", "◇", "yellow"),
    "yellow": ("◉", "◎", "yellow"),
    "block": ("▬", "▭", "red"),
    "slow": ("▲", "△", "yellow"),
    "reminder": ("▼", "▽", "yellow"),
    "chock": ("▪", "▫", "red"),
    "light": ("★", "☆", "red"),
}
LAMPS = {"red": "●", "white": "○", "green": "◆", "yellow": "▲", "blue": "■"}

_PANEL = {
    "clear": ("white", "white"),
    "caution": ("green", "green"),
    "stop": ("red", "green"),
    "absolute": ("red", "red"),
}
# The night lights of a closed signal, unless its station gives `lamps`. An open one shows white.
_NIGHT = {
    "home": ("red", "red"),
    "warning": ("green", "green"),
    "yellow": ("yellow",),
    "block": ("red", "green"),
    "slow": ("yellow", "yellow"),
    "reminder": ("yellow", "yellow"),
    "chock": (),
}


def lamps(station: Station, name: str, state: str) -> tuple[str, ...]:
    """The colours of the lamps that a signal lights in some state."""
    signal = station.find(FixedSignal, name)
    kind = signal.type
    if state in signal.lamps:
        return signal.lamps[state]
    if kind == "panel":
        return _PANEL.get(state, ())
    return _NIGHT.get(kind, ("red",)) if state == "closed" else () if kind == "chock" else ("white",)


def lamp(colour: str, *, dim: bool = False) -> Span:
    return Span(LAMPS.get(colour, "✱"), (colour if is_colour(colour) else "plain") + " dim" * dim)


def head_width(station: Station, name: str) -> int:
    signal = station.find(FixedSignal, name)
    if signal.type != "panel":
        return 1
    return min(max(len(lamps(station, name, state)) for state in _PANEL), 4) or 1


def head(station: Station, name: str, state: str, glow: str = "lit") -> list[Span]:
    """The glyphs of a signal's head. `glow` is the state of its lamps: `lit`, `dim` or `dark`."""
    kind, colours = station.track.signals[name].type, lamps(station, name, state)
    if kind == "panel":
        lit = [lamp(colour, dim=glow == "dim") for colour in colours]
        return [*lit, *[Span("·", "faint")] * 4][: head_width(station, name)]
    closed, opened, colour = BOARDS[kind]
    glyph = closed if state == "closed" else opened
    if kind == "light":
        return [
            Span("·", "faint")
            if glow == "dark" or not colours
            else Span(glyph, lamp(colours[0], dim=glow == "dim").style)
        ]
    return [Span(glyph, colour if state == "closed" else "green")]
