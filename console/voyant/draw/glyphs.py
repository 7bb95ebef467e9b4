"""The glyph and the style of each state, so that none is told by colour alone."""

from __future__ import annotations

from voyant.draw.text import Row, Span
from voyant.game.game import Game
from voyant.loader.devices import Device
from voyant.names import Ref

_VOYANTS = {
    "white": ("○", "white"),
    "red": ("●", "red"),
    "green": ("◆", "green"),
    "yellow": ("▲", "yellow"),
    "blue": ("■", "blue"),
    "violet": ("▼", "violet"),
    "lit": ("●", "yellow"),
    "unlit": ("·", "unlit"),
    "normal": ("━", "white"),
    "reversed": ("╱", "yellow"),
    "left": ("╲", "white"),
    "right": ("╱", "yellow"),
    "down": ("┃", "red"),
    "fault": ("×", "red"),
    "out": ("━", "yellow"),
    "in": ("┃", "unlit"),
}
_SIGNALS = {
    "open": ("○", "green"),
    "clear": ("○", "green"),
    "caution": ("▲", "yellow"),
    "dark": ("·", "unlit"),
}
_BLADES = {
    "normal": ("━", "rail"),
    "reversed": ("╱", "route"),
    "moving": ("≈", "held"),
    "gaping": ("≈", "bad"),
}

LOCKED = Span("×", "bad")


def voyant(game: Game, device: Device) -> tuple[str, str, str]:
    """A voyant's indication, glyph and colour. One that only this station knows is shown by its initial."""
    state = game.simulation.state_of(device.node)
    at_rest = state == game.station.nodes[device.node].states[0]
    return state, *_VOYANTS.get(state, (state[:1].upper(), "unlit" if at_rest else "yellow"))


def round_voyant(glyph: str, colour: str) -> Row:
    """A round voyant. Its rim is lit unless it shows white, so that trouble stands out in a long row."""
    if colour in ("white", "unlit"):
        return Span("(", "iron"), Span(glyph, colour), Span(")", "iron")
    return Span("▐", colour), Span(glyph, f"{colour}-face"), Span("▌", colour)


def real_state(game: Game, ref: Ref) -> tuple[str, Span]:
    """The real state of a signal, a bolt or a switch, and its glyph."""
    kind, name = ref
    state = game.simulation.state(kind, name)
    if kind == "signal":
        return state, Span(*_SIGNALS.get(state, ("●", "red")))
    if kind == "bolt":
        return state, Span("■", "blue") if state == "in" else Span("□", "faint")
    return state, Span(*_BLADES.get(state, ("━", "rail")))
