"""Builds a drawing out of lines, shapes and text, and writes it as SVG."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Literal
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rich.cells import cell_len

from voyant.draw.text import one_line

Point = tuple[float, float]
Anchor = Literal["start", "middle", "end"]

INK, PAPER, GREY, RULE, TINT = "#1d1d1b", "#ffffff", "#62666a", "#b9b6ad", "#f3f0e7"
COLOURS = {
    "red": "#c1272d",
    "yellow": "#f0b81c",
    "green": "#2c7d46",
    "blue": "#24579c",
    "violet": "#76429a",
    "brown": "#80552f",
    "white": PAPER,
    "black": INK,
}
_SANS = "Helvetica, Arial, 'DejaVu Sans', sans-serif"
_SERIF = "Georgia, 'DejaVu Serif', serif"
_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


def text_width(text: str, size: float, *, bold: bool = False) -> float:
    """The room to keep for some text. The reader's font is not known, so it is enough for a wide one."""

    def ems(letter: str) -> float:
        if letter in " .,:;'’()-/ijltfrI":
            return 0.37
        if letter in "MWmw@%—…" or cell_len(letter) > 1:
            return 1
        return 0.71 if letter.isupper() else 0.63 * cell_len(letter)

    return sum(map(ems, text)) * size * (1.12 if bold else 1)


def wrapped(text: str, width: float, size: float, *, bold: bool = False) -> list[str]:
    """Break text into lines of at most `width`. A word that is longer than a line is broken too."""
    lines: list[str] = []
    space = text_width(" ", size, bold=bold)
    used = width
    for word in text.split():
        whole = text_width(word, size, bold=bold)
        if used + space + whole <= width:
            lines[-1] += " " + word
            used += space + whole
            continue
        lines.append("")
        used = 0
        for letter in word:
            step = text_width(letter, size, bold=bold)
            if used and used + step > width + 0.01:
                lines.append("")
                used = 0
            lines[-1] += letter
            used += step
    return lines


def _number(value: float) -> str:
    return f"{round(value, 3) + 0:.10g}"


def _words(text: str) -> str:
    return _NOT_XML.sub("\ufffd", one_line(text))


class Drawing:
    """A picture of some size, whose origin is at the top left. What is added later lies on top.

    A unit is a quarter of a millimetre when it is printed at full size, so text of size 12 is 3 mm high.
    """

    def __init__(self, width: float = 0, height: float = 0) -> None:
        self.width, self.height = width, height
        self._root = Element("g")

    def _add(self, tag: str, **attributes: float | str) -> Element:
        written = {
            key.replace("_", "-"): value if isinstance(value, str) else _number(value)
            for key, value in attributes.items()
            if value != ""
        }
        return SubElement(self._root, tag, written)

    def line(self, *points: Point, colour: str = INK, weight: float = 1.2, dash: str = "") -> None:
        """A line through some points. `dash` is the lengths of its dashes and gaps, as `4 2`."""
        self._add(
            "polyline", points=_listed(points), stroke=colour, stroke_width=weight, stroke_dasharray=dash
        )

    def polygon(self, *points: Point, fill: str = "none", colour: str = INK, weight: float = 1.2) -> None:
        self._add("polygon", points=_listed(points), fill=fill, stroke=colour, stroke_width=weight)

    def rectangle(
        self,
        corner: Point,
        width: float,
        height: float,
        *,
        fill: str = "none",
        colour: str = INK,
        weight: float = 1.2,
        radius: float = 0,
    ) -> None:
        size = {"x": corner[0], "y": corner[1], "width": width, "height": height}
        self._add("rect", **size, rx=radius or "", fill=fill, stroke=colour, stroke_width=weight)

    def circle(
        self, centre: Point, radius: float, *, fill: str = "none", colour: str = INK, weight: float = 1.2
    ) -> None:
        self._add(
            "circle", cx=centre[0], cy=centre[1], r=radius, fill=fill, stroke=colour, stroke_width=weight
        )

    def path(self, outline: str, *, fill: str = "none", colour: str = INK, weight: float = 1.2) -> None:
        """Any other shape, by its SVG path data."""
        self._add("path", d=outline, fill=fill, stroke=colour, stroke_width=weight)

    def text(
        self,
        at: Point,
        text: str,
        size: float = 12,
        *,
        anchor: Anchor = "start",
        colour: str = INK,
        bold: bool = False,
        italic: bool = False,
        serif: bool = False,
        upright: bool = False,
    ) -> None:
        """One line of text, whose small letters are centred on the height of `at`. `upright` reads upward."""
        if text:
            self._add(
                "text",
                x=at[0],
                y=at[1] + 0.35 * size,
                font_size=size,
                fill=colour,
                text_anchor=anchor if anchor != "start" else "",
                font_weight="bold" * bold,
                font_style="italic" * italic,
                font_family=_SERIF * serif,
                transform=f"rotate(-90 {_number(at[0])} {_number(at[1])})" * upright,
            ).text = _words(text)

    def place(self, other: Drawing, at: Point, scale: float = 1, *, mirrored: bool = False) -> None:
        """Put the origin of another drawing at a point. Only one that has no text should be mirrored."""
        transform = f"translate({_number(at[0])} {_number(at[1])})"
        if scale != 1 or mirrored:
            transform += f" scale({-scale if mirrored else scale:.5g} {scale:.5g})"
        self._add("g", transform=transform).extend(other._root)

    def svg(self, title: str, millimetres: Point | None = None) -> str:
        """The text of an SVG file, to be printed at some size."""
        wide, high = millimetres or (self.width / 4, self.height / 4)
        root = Element(
            "svg",
            {
                "xmlns": "http://www.w3.org/2000/svg",
                "width": f"{_number(wide)}mm",
                "height": f"{_number(high)}mm",
                "viewBox": f"0 0 {_number(self.width)} {_number(self.height)}",
                "font-family": _SANS,
                "fill": "none",
                "stroke-linejoin": "round",
            },
        )
        SubElement(root, "title").text = _words(title)
        SubElement(root, "rect", width="100%", height="100%", fill=PAPER)
        root.extend(self._root)
        indent(root, "")
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _listed(points: Iterable[Point]) -> str:
    return " ".join(f"{_number(x)},{_number(y)}" for x, y in points)
