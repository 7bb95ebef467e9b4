"""A signal as the driver sees it, in the form that its family gives it.

In these pictures, solid blocks and pointed ends take the signal's colour, `▒` is white, and the rest is ironwork.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from voyant.draw.aspects import lamp
from voyant.draw.canvas import Canvas
from voyant.draw.text import Span
from voyant.loader.devices import FixedSignal
from voyant.loader.signal_families import Form, Look, look_of
from voyant.sim.simulation import Simulation

WIDTH, HEIGHT = 9, 5

_PAINTED = "█▄▀▐▌◀>"
_POST = 6  # the column of a post that carries arms

# The face of each board, and a smaller one for a post that it shares.
_BOARDS: dict[Form, tuple[Sequence[str], Sequence[str]]] = {
    "chequer": (("████▒▒▒▒", "████▒▒▒▒", "▒▒▒▒████", "▒▒▒▒████"), ("██▒▒", "▒▒██")),
    "disc": ((" ▄████▄ ", "████████", "████████", " ▀████▀ "), ("▄██▄", "▀██▀")),
    "square": (("", " ██████ ", " ██████ ", " ██████ "), ("████", "████")),
    "diamond": (("  ▄██▄  ", "▄██████▄", "▀██████▀", "  ▀██▀  "), (" ▄▄ ", "▀██▀")),
    "triangle": (("   ▄▄   ", "  ▄██▄  ", " ▄████▄ ", "▄██████▄"), (" ▄▄ ", "▄██▄")),
    "inverted-triangle": (("▀██████▀", " ▀████▀ ", "  ▀██▀  ", "   ▀▀   "), ("▀██▀", " ▀▀ ")),
}
_ARMS: dict[Form, str] = {"arm": "█▒████", "fishtail": ">█▒███", "arrow": "◀█▒███", "short-arm": "  █▒██"}
# An arm that is off, row by row from its pivot.
_DROPPED = ("    ▄█", "  ▄█▀ ", " ▒▀   ")
_RAISED = ("    ▀█", "  ▀█▄ ", " ▒▄   ")
# These have a picture for each state: closed, then open.
_GROUND_DISC = (("", " ▒▒▒▒▒▒ ", "▐██████▌", " ▒▒▒▒▒▒ "), ("", " ▒▒▒▒██ ", "▒▒▒██▒▒▒", " ██▒▒▒▒ "))
_SMALL_DISC = (("╭▄▄╮", "╰▀▀╯"), ("╭─█╮", "╰█─╯"))
_CHOCK = (("", "", "  ▄██▄  ", " ▄████▄ ", "━━━━━━━━"), ("", "", "", "", "━━━━━━▄▄"))


def draw_signal(simulation: Simulation, name: str) -> Canvas:
    """Draw a signal. If it shares a post, the arm next to it is drawn too, and its own is pointed out."""
    canvas, post = Canvas(WIDTH, HEIGHT), simulation.station.track.signals[name].post
    if not post:
        _alone(canvas, *_seen(simulation, name), bright=simulation.state("lamp", name) == "lit")
        return canvas
    first = min(post.index(name), len(post) - 2)
    _post(canvas, top="┃" if first else "╻")
    for y, arm in zip((0, 2), post[first:], strict=False):
        look, is_open, lit = _seen(simulation, arm)
        pivot = y + (look.opens == "rises")
        _shared(canvas, look, is_open, lit, y, pivot)
        if arm == name:
            canvas.put(WIDTH - 1, pivot, "◀", "pointer")
    return canvas


def _seen(simulation: Simulation, name: str) -> tuple[Look, bool, list[Span]]:
    """What a signal looks like, whether it is open, and the lamps that it has lit."""
    look = look_of(simulation.station.find(FixedSignal, name))
    state, glow = simulation.state("signal", name), simulation.state("lamp", name)
    colours = look.lamps.get(state, ())[:2] if glow != "dark" else ()
    return look, state == "open", [lamp(colour, dim=glow == "dim") for colour in colours]


def _alone(canvas: Canvas, look: Look, is_open: bool, lit: list[Span], *, bright: bool) -> None:
    if look.opens == "lights":
        _panel(canvas, lit, bright=bright)
    elif look.form == "chock":
        _paint(canvas, _CHOCK[is_open], look.colour)
    elif look.form in _ARMS:
        pivot = 2 if look.opens == "rises" else 1
        _post(canvas, top="╻")
        _arm(canvas, look, is_open, pivot, rows=3)
        canvas.write(_POST + 1, pivot, lit)
    else:
        if look.form == "ground-disc":
            _paint(canvas, _GROUND_DISC[is_open], look.colour)
        else:
            _board(canvas, _BOARDS[look.form][0], look.colour, is_open, 0, 0)
        canvas.put(3, HEIGHT - 1, "▐▌", "steel")
        for x, light in zip((6, 1), reversed(lit), strict=False):
            canvas.write(x, HEIGHT - 1, [light])


def _shared(canvas: Canvas, look: Look, is_open: bool, lit: list[Span], y: int, pivot: int) -> None:
    """Draw one of two heads of a post, in two rows."""
    canvas.put(_POST, pivot, "┫", "steel")
    if look.opens == "lights":
        canvas.put(1, y, "(  )━", "steel")
        canvas.write(2, y, lit or [Span("·", "faint")])
        return
    if look.form in _ARMS:
        _arm(canvas, look, is_open, pivot, rows=2)
    elif look.form in _BOARDS:
        _board(canvas, _BOARDS[look.form][1], look.colour, is_open, 2, y)
    else:
        _paint(canvas, _SMALL_DISC[is_open], look.colour, 2, y)
    canvas.write(_POST + 1, pivot, lit[:1])


def _paint(canvas: Canvas, rows: Iterable[str], colour: str, left: int = 0, top: int = 0) -> None:
    for y, row in enumerate(rows, top):
        for x, glyph in enumerate(row, left):
            if glyph != " ":
                canvas.put(x, y, glyph, colour if glyph in _PAINTED else "white" if glyph == "▒" else "steel")


def _post(canvas: Canvas, top: str) -> None:
    _paint(canvas, (top, *"┃" * (HEIGHT - 2)), "", _POST)
    canvas.put(_POST - 1, HEIGHT - 1, "━┻━", "steel")


def _arm(canvas: Canvas, look: Look, is_open: bool, pivot: int, rows: int) -> None:
    canvas.put(_POST, pivot, "┫", "steel")
    rows = min(rows, 2) if look.form == "short-arm" else rows
    if not is_open:
        _paint(canvas, [_ARMS[look.form]], look.colour, top=pivot)
    elif look.opens == "rises":
        _paint(canvas, reversed(_RAISED[:rows]), look.colour, top=pivot + 1 - rows)
    else:
        _paint(canvas, _DROPPED[:rows], look.colour, top=pivot)


def _board(canvas: Canvas, face: Sequence[str], colour: str, is_open: bool, left: int, top: int) -> None:
    """Draw a board. Open, it is edge-on, and a faint trace of its face tells which signal it is."""
    if not is_open:
        _paint(canvas, face, colour, left, top)
        return
    for y, row in enumerate(face, top):
        canvas.put(left, y, "".join("░" if glyph in "█▒" else " " for glyph in row), "unlit")
        if row:
            canvas.put(left + len(row) // 2 - 1, y, "▐▌", "steel")


def _panel(canvas: Canvas, lit: list[Span], *, bright: bool) -> None:
    """Draw a light panel: lamps in a black target. At full strength they have rays."""
    for y, row in enumerate(("╭───────╮", "│       │", "│       │", "╰───┰───╯", "    ┃    ")):
        canvas.put(0, y, row, "steel")
    xs = (4,) if len(lit) == 1 else (2, 6)
    for x, (glyph, style, _target) in zip(xs, lit or [Span("·", "faint")] * 2, strict=True):
        canvas.put(x, 1, glyph, style)
        if lit and bright:
            canvas.put(x - 1, 2, "╱│╲", style)
