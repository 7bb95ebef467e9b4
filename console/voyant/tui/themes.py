"""The console's dark and light themes, and its filter for terminals that have only ASCII."""

from __future__ import annotations

from rich.segment import Segment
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
