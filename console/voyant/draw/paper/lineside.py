"""The printed symbols of a box diagram: signals, buffers, the box itself, and the badge of a lever."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import assert_never

from voyant.draw.paper.svg import COLOURS, INK, PAPER, TINT, Drawing, text_width
from voyant.loader.devices import FixedSignal, Lever
from voyant.loader.schema import Role
from voyant.loader.signal_families import Look, look_of

BADGE_HEIGHT = 16
_PAINT: Mapping[Role, str] = {
    "points": "black",
    "home": "red",
    "signal": "red",
    "distant": "yellow",
    "bolt": "blue",
    "block": "brown",
    "route": "green",
}


def badge(lever: Lever) -> Drawing:
    """A lever's name on the colour of its kind, after its number if the file gives it another."""
    text = (
        lever.name
        if lever.number is None or str(lever.number) == lever.name
        else f"{lever.number} · {lever.name}"
    )
    paint = _PAINT.get(lever.role, "white")
    drawing = Drawing(max(text_width(text, 11, bold=True) + 8, BADGE_HEIGHT), BADGE_HEIGHT)
    edge = INK if paint == "white" else "none"
    drawing.rectangle(
        (0, 0), drawing.width, BADGE_HEIGHT, fill=COLOURS[paint], colour=edge, weight=0.8, radius=4
    )
    ink = INK if paint in ("white", "yellow") else PAPER
    drawing.text((drawing.width / 2, BADGE_HEIGHT / 2), text, 11, anchor="middle", colour=ink, bold=True)
    return drawing


def signal_post(arms: Sequence[FixedSignal]) -> Drawing:
    """A post that lies from its foot, at the origin, toward the right. Its signals are closed."""
    heads = [_head(look_of(one)) for one in arms]
    post = Drawing(10 + sum(one.width + 3 for one in heads) - 3, 16)
    post.line((0, -4), (0, 4), weight=1.8)
    post.line((0, 0), (post.width - 2, 0), weight=1.5)
    x = 10.0
    for head in heads:
        post.place(head, (x, 0))
        x += head.width + 3
    return post


def _head(look: Look) -> Drawing:
    head, fill = Drawing(14, 14), COLOURS.get(look.colour, PAPER)
    match look.form:
        case "chequer":
            head.rectangle((0, -7), 14, 14, fill=PAPER)
            head.path("M0 -7h7v14h7v-7h-14z", fill=fill, weight=0.5)
        case "square":
            head.rectangle((0, -7), 14, 14, fill=fill)
        case "disc":
            head.circle((7, 0), 7, fill=fill)
        case "diamond":
            head.polygon((-1, 0), (7, -8), (15, 0), (7, 8), fill=fill)
        case "triangle":
            head.polygon((0, -8), (0, 8), (14, 0), fill=fill)
        case "inverted-triangle":
            head.polygon((14, -8), (14, 8), (0, 0), fill=fill)
        case "arm" | "short-arm" | "fishtail" | "arrow":
            head.width, tip = 8, -10 if look.form == "short-arm" else -16
            notch = {"fishtail": 4, "arrow": -4}.get(look.form, 0)
            head.polygon((0, 3), (0, tip), (3.5, tip + notch), (7, tip), (7, 3), fill=fill, weight=0.9)
            head.line((0.5, tip + 6), (6.5, tip + 6), colour=INK if notch else PAPER, weight=2)
        case "ground-disc":
            head.circle((7, 0), 6.5, fill=PAPER)
            head.rectangle((5, -6), 4, 12, fill=fill, colour="none")
        case "chock":
            head.polygon((0, 5), (14, 5), (14, -6), fill=fill)
        case "light" | "panel":
            lit = next(filter(None, map(look.lamps.get, ("closed", "absolute", "stop"))), ("white",))[:4]
            head.width = 11 * len(lit) + 4
            head.rectangle((0, -7.5), head.width, 15, fill=INK, radius=7.5)
            for at, colour in enumerate(lit):
                head.circle(
                    (7.5 + 11 * at, 0), 4.6, fill=COLOURS.get(colour, PAPER), colour=PAPER, weight=0.7
                )
        case _:
            assert_never(look.form)
    return head


def buffer_stop() -> Drawing:
    """A buffer stop at the origin, for trains that come from the left."""
    drawing = Drawing(6, 16)
    drawing.line((5, -8), (0, -8), (0, 8), (5, 8), colour=COLOURS["red"], weight=3)
    return drawing


def joint(angle: float = 0) -> Drawing:
    """An insulated joint, over a rail that passes the origin at some angle, in radians."""
    x, y = -math.sin(angle), math.cos(angle)
    drawing = Drawing(4, 14)
    drawing.line((-4 * x, -4 * y), (4 * x, 4 * y), colour=PAPER, weight=4.5)
    drawing.line((-7 * x, -7 * y), (7 * x, 7 * y), weight=1.2)
    return drawing


def treadle() -> Drawing:
    """A treadle, beside a rail at the origin."""
    drawing = Drawing(10, 10)
    drawing.polygon((0, 2), (-5, 10), (5, 10), fill=PAPER)
    return drawing


def cabin(*, facing_up: bool) -> Drawing:
    """A signal box: the bar is the frame, and the dot is the signalman."""
    drawing = Drawing(44, 24)
    drawing.rectangle((0, 0), 44, 24, fill=TINT, weight=1.6)
    frame, man = (8, 17) if facing_up else (16, 7)
    drawing.line((9, frame), (35, frame), weight=2.5)
    drawing.circle((22, man), 2.2, fill=INK)
    return drawing
