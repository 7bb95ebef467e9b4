"""A signal as the driver sees it, and what it says to the driver."""

from __future__ import annotations

from voyant.box.simulation import Simulation
from voyant.game.prose.signals import meaning, type_word
from voyant.game.prose.states import state_word
from voyant.tui.drawings.aspects import BOARDS, lamp, lamps
from voyant.tui.drawings.canvas import Canvas, flowed
from voyant.tui.drawings.drawing import Drawing
from voyant.tui.drawings.selection import on_the_ground

WIDTH, HEIGHT = 9, 5
_LEAST_WITH_WORDS = 24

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
            canvas.put(x, HEIGHT - 1, *light)
    return canvas


def _panel(canvas: Canvas, lit: list[tuple[str, str]], glow: str) -> None:
    """Lamps in a black target. At full strength they have rays."""
    for y, row in enumerate(("╭───────╮", "│       │", "│       │", "╰───┰───╯", "    ┃    ")):
        canvas.put(0, y, row, "steel")
    xs = (4,) if len(lit) == 1 else (2, 6)
    for x, (glyph, style) in zip(xs, lit or [("·", "faint")] * 2, strict=True):
        canvas.put(x, 1, glyph, style)
        if lit and glow == "lit":
            canvas.put(x - 1, 2, "╱│╲", style)


def paint_signal(simulation: Simulation, name: str, width: int) -> Canvas:
    """The picture, and its meaning beside it if there is room."""
    canvas, station = Canvas(width, HEIGHT), simulation.station
    canvas.paste(draw_signal(simulation, name), 0, 0)
    if width >= _LEAST_WITH_WORDS:
        state, room = simulation.state("signal", name), width - WIDTH - 1
        dim = f", {state_word('lamp', 'dim')}" * (simulation.state("lamp", name) == "dim")
        title = [
            (name, "title"),
            (f" {type_word(station, name)}, ", "plain"),
            (state_word("signal", state) + dim, "strong"),
        ]
        rows = flowed(title, room, 2)
        rows += flowed([(meaning(station, name, state), "zone")], room, HEIGHT - len(rows))
        for y, runs in enumerate(rows):
            canvas.write(WIDTH + 1, y, runs)
    return canvas


class SignalPicture(Drawing):
    def signal(self) -> str:
        """The selected signal; of those that a lever works, the one that stops trains."""
        signals = self.game.station.track.signals
        keys = (key.partition(" ") for key in on_the_ground(self.game.simulation, [self.selected]))
        names = [name for kind, _space, name in keys if kind == "signal" and name in signals]
        return min(names, key=lambda name: not signals[name].stops, default="")

    def wanted_height(self, width: int, most: int) -> int:
        return min(HEIGHT, most) if self.signal() else 0

    def paint(self, width: int, height: int) -> Canvas:
        canvas = Canvas(width, height)
        if name := self.signal():
            canvas.paste(paint_signal(self.game.simulation, name, width), 0, 0)
        return canvas
