"""A picture as plain geometry, which the terminal and SVG both draw. `x` runs right and `y` down."""

from __future__ import annotations

from typing import Literal, get_args

from attrs import field, frozen

Point = tuple[float, float]
Align = Literal["left", "centre", "right"]
Fill = Literal[
    "ground", "case", "iron", "steel", "brass", "copper", "wood", "stone", "wire", "live",
    "red", "green", "yellow", "blue", "white", "black", "ink", "faint", "letter", "hidden",
]  # fmt: skip
FILLS: tuple[Fill, ...] = get_args(Fill)


@frozen
class _Mark:
    part: str = field(default="", kw_only=True)  # the key of the part that it belongs to
    tone: float = field(default=0.0, kw_only=True)  # from -1, black, to 1, white
    fine: bool = field(default=False, kw_only=True)  # it is left out of a small picture


@frozen
class Polygon(_Mark):
    points: tuple[Point, ...]
    fill: Fill


@frozen
class Disc(_Mark):
    x: float
    y: float
    radius: float
    fill: Fill


@frozen
class Stroke(_Mark):
    """A line through some points, with round ends."""

    points: tuple[Point, ...]
    width: float
    fill: Fill
    dashed: bool = False


@frozen
class Label(_Mark):
    """A line of text, whose middle is at the height `y`. At the least size a letter is 1 wide and 2 high."""

    x: float
    y: float
    text: str
    fill: Fill = "ink"
    align: Align = "centre"


Mark = Polygon | Disc | Stroke | Label


@frozen
class Picture:
    """Marks, from the back to the front."""

    width: float
    height: float
    marks: tuple[Mark, ...]
