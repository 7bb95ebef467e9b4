"""The console's dark and light themes, and its filters for terminals that have only ASCII or 16 colours."""

from __future__ import annotations

import colorsys
from functools import cache

from rich.color import Color as RichColor
from rich.segment import Segment
from rich.style import Style
from textual.color import Color
from textual.filter import LineFilter
from textual.theme import Theme

from voyant.draw import palette

NIGHT = Theme(
    "voyant-night",
    primary="#e3b55b",
    foreground="#d8d2c2",
    background="#15171a",
    surface="#262b31",
    panel="#1d2a27",
)
DAY = Theme(
    "voyant-day",
    primary="#7d5410",
    foreground="#2b2820",
    background="#f6f1e4",
    surface="#e2d9c0",
    panel="#d9e2d3",
    dark=False,
)


class AsciiFilter(LineFilter):
    """A line filter that turns everything on screen into ASCII."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(palette.to_ascii(text), look, control) for text, look, control in segments]


_BLACK, _SILVER, _GREY, _WHITE, _BRIGHT = 0, 7, 8, 15, 8
# The terminal's red, yellow, green, cyan, blue and magenta, each with the hue at which it ends, in degrees.
_HUES = ((20, 1), (70, 3), (160, 2), (202, 6), (250, 4), (335, 5), (361, 1))
# Its yellow and its cyan are too pale to stand for a brown or a deep teal on white.
_DARKER = {3: _BLACK, 6: 4}


def _of_sixteen(colour: RichColor, *, ground: bool) -> int:
    """A colour keeps its hue. The nearest of the sixteen would make greys of most, and black of the dark ones."""
    hue, saturation, value = colorsys.rgb_to_hsv(*colour.get_truecolor().normalized)
    if saturation > 0.35 and value > 0.35:
        number = next(number for end, number in _HUES if hue * 360 < end)
        return _DARKER.get(number, number) if value < 0.55 else number + _BRIGHT * (value > 0.8)
    if ground and not 0.35 < value < 0.8:
        # A tinted ground would be a grey slab, on which little can be read.
        return _BLACK if value < 0.5 else _WHITE
    return _BLACK if value < 0.25 else _GREY if value < 0.58 else _SILVER if value < 0.9 else _WHITE


@cache
def in_sixteen_colours(style: Style) -> Style:
    """The style in the terminal's own colours, with an ink that can be told from its ground."""
    if not (style.color and style.bgcolor):
        return style
    ink, ground = _of_sixteen(style.color, ground=False), _of_sixteen(style.bgcolor, ground=True)
    if ink == ground or {ink, ground} == {_SILVER, _WHITE}:
        ink = _SILVER if ground == _GREY else _GREY if ground in (_BLACK, _SILVER, _WHITE) else _BLACK
    return style + Style.from_color(RichColor.from_ansi(ink), RichColor.from_ansi(ground))


class SixteenColours(LineFilter):
    """A line filter that keeps everything visible on a terminal of 16 colours."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(text, look and in_sixteen_colours(look), control) for text, look, control in segments]
