"""The console's themes, and the inks that it has beside those of the drawings."""

from __future__ import annotations

from functools import cache

from rich.style import Style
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

# Each name on a dark ground, on a light one, and with no colour. `on-…` are grounds; `…-face` are enamel.
_INKS = {
    "on-bar": ("on #262b31", "on #e2d9c0", ""),
    "on-chosen": ("on #39352a", "on #ebd9a6", ""),
    "on-holder": ("on #43262a", "on #f3cfc6", ""),
    "on-lesson": ("on #172b33", "on #dcebec", ""),
    "on-cabinet": ("on #2a211b", "on #e7d8bf", ""),
    "on-console": ("on #1d2a27", "on #d9e2d3", ""),
    "rule": ("#454a4f", "#c4bba3", "dim"),
    "iron": ("#6b7178", "#8a8577", ""),
    "teacher": ("#7fd4e8", "#00627d", ""),
    "pointer": ("bold #7fd4e8", "bold #00627d", "bold"),
    "grey": ("#aab1b8", "#3a3d42", ""),
    "red-face": ("bold #ffffff on #c4302b", "bold #ffffff on #b3201b", "bold reverse"),
    "green-face": ("bold #0c1a0f on #4fd675", "bold #ffffff on #14802a", "bold reverse"),
    "yellow-face": ("bold #1c1703 on #ffd23f", "bold #1c1703 on #e8b923", "bold reverse"),
    "white-face": ("bold #15171a on #f6f3ea", "bold #15171a on #ffffff", "bold reverse"),
    "blue-face": ("bold #ffffff on #2f6fd0", "bold #ffffff on #1d56c8", "bold reverse"),
    "violet-face": ("bold #ffffff on #8450c0", "bold #ffffff on #7a35c2", "bold reverse"),
    "orange-face": ("bold #1f1102 on #ff9c40", "bold #ffffff on #b85400", "bold reverse"),
    "grey-face": ("bold #15171a on #aab1b8", "bold #ffffff on #3a3d42", "bold reverse"),
    "unlit-face": ("#9a9c9a on #33373b", "#4a473e on #cfc8b5", ""),
}


@cache
def ink(names: str, mode: str) -> Style:
    """Several named styles, laid over one another."""
    column = (palette.DARK, palette.LIGHT, palette.MONO).index(mode)
    styles = (
        Style.parse(_INKS[name][column]) if name in _INKS else palette.style(name, mode)
        for name in names.split()
    )
    return Style.combine([Style(), *styles])
