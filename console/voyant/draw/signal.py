"""A signal as the driver sees it."""

from __future__ import annotations

from voyant.draw.aspects import BOARDS, lamp, lamps
from voyant.draw.canvas import Canvas
from voyant.draw.text import Span
from voyant.sim.simulation import Simulation

WIDTH, HEIGHT = 9, 5

# Full and half blocks take the colour of the board, shaded ones are white, and the rest is ironwork.
_CHEQUER = ("████▒▒▒▒", "████▒▒▒▒", "▒▒▒▒████", "▒▒▒▒████")
_DISC = (" ▄████▄ ", "████████", "████████", " ▀████▀ ")
_EDGE_ON = ("   ▐    ",) * 4
_CLOSED = {
    "home": _CHEQUER,
    "warning": _CHEQUER,
    "distant": _DISC,
    "yellow": _DISC,
    "slow": ("   ▄▄   ", "  ▄██▄  ", " ▄████▄ ", "▄██████▄"),
    "reminder": ("▀██████▀", " ▀████▀ ", "  ▀██▀  ", "   ▀▀   "),
    "block": ("     ╻  ", "█▒███┫  ", "     ┃  ", "     ┃  "),
    "chock": ("", "", "  ▄██▄  ", " ▄████▄ ", "━━━━━━━━"),
}
_OPEN = {
    "block": ("     ╻  ", "    ▄┫  ", "    █┃  ", "    █┃  "),
    "chock": ("", "", "", "", "━━━━━━▄▄"),
}


def draw_signal(simulation: Simulation, name: str) -> Canvas:
    station, canvas = simulation.station, Canvas(WIDTH, HEIGHT)
    kind, state = station.track.signals[name].type, simulation.state("signal", name)
    glow = simulation.state("lamp", name)
    lit = [lamp(colour, dim=glow == "dim") for colour in lamps(station, name, state) if glow != "dark"][:2]
    if kind in ("panel", "light"):
        _panel(canvas, lit, glow)
        return canvas
    colour = "green" if kind == "warning" else BOARDS[kind][2]
    picture = _CLOSED[kind] if state == "closed" else _OPEN.get(kind, _EDGE_ON)
    for y, row in enumerate(picture):
        for x, glyph in enumerate(row):
            if glyph != " ":
                canvas.put(x, y, glyph, colour if glyph in "█▄▀▐" else "white" if glyph == "▒" else "steel")
    if kind != "chock":
        mast = 5 if kind == "block" else 3
        canvas.put(mast, HEIGHT - 1, "┃" if kind == "block" else "▐", "steel")
        for x, light in zip((mast - 1 - (kind == "block"), mast + 2), lit, strict=False):
            canvas.write(x, HEIGHT - 1, [light])
    return canvas


def _panel(canvas: Canvas, lit: list[Span], glow: str) -> None:
    """Draw a light panel: lamps in a black target. At full strength they have rays."""
    for y, row in enumerate(("╭───────╮", "│       │", "│       │", "╰───┰───╯", "    ┃    ")):
        canvas.put(0, y, row, "steel")
    xs = (4,) if len(lit) == 1 else (2, 6)
    for x, (glyph, style, _target) in zip(xs, lit or [Span("·", "faint")] * 2, strict=True):
        canvas.put(x, 1, glyph, style)
        if lit and glow == "lit":
            canvas.put(x - 1, 2, "╱│╲", style)
