"""What a lever, a key or a button looks like, in each style of frame."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from voyant.draw.text import Row, Span
from voyant.records import frozen

PAINT = {
    "points": "grey",
    "home": "red",
    "signal": "red",
    "distant": "yellow",
    "bolt": "blue",
    "block": "violet",
    "route": "green",
    "selector": "orange",
    "key": "white",
    "spare": "white",
    "other": "white",
}


@frozen
class Pose:
    """How a control is to be drawn.

    `travel` runs from 0 at normal to 1 at reversed. `rows` are those that it may take, besides its plate.
    """

    paint: str
    travel: float
    rows: int
    wide: bool
    positions: int = 2
    label: str = ""


PLATE: Row = (Span("plate"),)
"""A placeholder, among a control's rows, for the one on which its name goes."""


def _upright(pose: Pose) -> list[Row]:
    """A tall lever, seen from above: it stands away at normal, and is pulled down toward the signalman."""
    reach = pose.rows // 2
    shaft, handle, slot = (Span("█", pose.paint),), (Span("┃", "steel"),), [(Span("┊", "rule"),)] * reach
    whole = [*[shaft] * (reach - 1), handle] if reach > 1 else [shaft]
    if pose.travel == 0:
        return [*reversed(whole), PLATE, *slot]
    if pose.travel == 1:
        return [*slot, PLATE, *whole]
    return [*slot[1:], (Span("▄", pose.paint),), PLATE, (Span("▀", pose.paint),), *slot[1:]]


def _slide(pose: Pose) -> list[Row]:
    """A small handle in the slot of a cabinet, which can stand at any part of its stroke."""
    if pose.rows < 2:
        return [
            (Span("▀▀▀" if pose.travel == 0 else "▄▄▄" if pose.travel == 1 else "━━━", pose.paint),),
            PLATE,
        ]
    # It moves by half rows, and keeps clear of the voyant and the plate if there is room.
    clear = pose.rows > 2
    row, lower = divmod(clear + round(pose.travel * (2 * pose.rows - 2 - clear)), 2)
    rows: list[Row] = [(Span("│", "iron"),)] * pose.rows
    rows[row] = (Span("▄▄▄" if lower else "▀▀▀", pose.paint),)
    return [*rows, PLATE]


def _ring(pose: Pose, top: Row, middle: Row) -> list[Row]:
    if pose.rows < 3:
        return [*[()] * (pose.rows - 1), middle, PLATE]
    side = "─" * (1 + pose.wide * 2)
    return [*[()] * (pose.rows - 3), top, middle, (Span(f"╰{side}╯", "iron"),), PLATE]


def _turned(pose: Pose) -> list[Row]:
    """A handle that turns: upright at normal and across at reversed, or to either side of a centre."""
    bar, pad = "━" * (1 + pose.wide), "─" * pose.wide
    left, right = Span("│" + " " * pose.wide, "iron"), Span(" " * pose.wide + "│", "iron")
    hub, crown = Span("●", pose.paint), Span("─", "iron")
    if pose.positions > 3:
        hub = Span(pose.label[: 1 + 2 * pose.wide].center(1 + 2 * pose.wide), "strong")
        left = right = Span("│", "iron")
    elif pose.travel == (0 if pose.positions == 2 else 0.5):
        crown = Span("┃", pose.paint)
        hub = hub if pose.rows >= 3 else crown
    elif pose.travel == 0:
        left = Span(bar, pose.paint)
    else:
        right = Span(bar, pose.paint)
        left = right if pose.positions == 2 else left
    return _ring(pose, (Span(f"╭{pad}", "iron"), crown, Span(f"{pad}╮", "iron")), (left, hub, right))


def _key(pose: Pose) -> list[Row]:
    """A small key on a desk, which points the way that it is turned."""
    glyph = {2: "↑→", 3: "↖↑↗"}[pose.positions][round(pose.travel * (pose.positions - 1))]
    at_rest = pose.travel == (0 if pose.positions == 2 else 0.5)
    return [*[()] * (pose.rows - 1), (Span(f"({glyph})", "strong" if at_rest else "route"),), PLATE]


def button(pose: Pose) -> list[Row]:
    side = "─" * (1 + pose.wide * 2)
    cap = ("▐█▌" if pose.wide else "■") if not pose.travel else (" ▪ " if pose.wide else "▪")
    if pose.rows < 3:
        return [*[()] * (pose.rows - 1), (Span("(·)" if pose.travel else "(●)", pose.paint),), PLATE]
    edge = Span("│", "iron")
    return _ring(pose, (Span(f"╭{side}╮", "iron"),), (edge, Span(cap, pose.paint), edge))


_STYLES: Mapping[str, Callable[[Pose], list[Row]]] = {
    "mechanical": _upright,
    "power": _slide,
    "route": _turned,
}


def lever(pose: Pose, style: str, *, role: str, stops_midway: bool) -> list[Row]:
    if stops_midway:
        return _upright(pose) if style == "mechanical" else _slide(pose)
    if style == "desk" and pose.positions <= 3:
        return _key(pose)
    if pose.positions > 2 or role in ("key", "selector"):
        return _turned(pose)
    return _STYLES[style](pose)
