"""What a signal shows: its lamps, and the glyphs that stand for it on a diagram."""

from __future__ import annotations

from voyant.draw.palette import is_colour
from voyant.draw.text import Row, Span
from voyant.loader.devices import FixedSignal
from voyant.loader.signal_families import Form, look_of
from voyant.loader.station import Station
from voyant.prose.signals import type_word

# Closed, a board shows its face and is drawn full. Open, it is drawn hollow.
BOARDS = {
    "home": ("■", "□", "red"),
    "distant": ("●", "○", "red"),
    "warning": ("◆", "◇", "yellow"),
    "yellow": ("◉", "◎", "yellow"),
    "shunt": ("▪", "▫", "yellow"),
    "block": ("▬", "▭", "red"),
    "slow": ("▲", "△", "yellow"),
    "reminder": ("▼", "▽", "yellow"),
    "chock": ("▪", "▫", "red"),
    "light": ("★", "☆", "red"),
}
LAMPS = {"red": "●", "white": "○", "green": "◆", "yellow": "▲", "blue": "■", "violet": "▼"}

# An arm, a ground disc or a light is told by its form. A board is told by its type, as in `BOARDS`.
_FORMS: dict[Form, tuple[str, str]] = {
    "arm": ("▬", "▭"),
    "short-arm": ("▪", "▫"),
    "fishtail": ("◆", "◇"),
    "arrow": ("◆", "◇"),
    "ground-disc": ("◉", "◎"),
    "light": ("★", "☆"),
}


def lamps(station: Station, name: str, state: str) -> tuple[str, ...]:
    """The colours of the lamps that a signal lights in some state."""
    return look_of(station.find(FixedSignal, name)).lamps.get(state, ())


def lamp(colour: str, *, dim: bool = False) -> Span:
    return Span(LAMPS.get(colour, "✱"), (colour if is_colour(colour) else "plain") + " dim" * dim)


def head_width(station: Station, name: str) -> int:
    look = look_of(station.find(FixedSignal, name))
    return min(max(map(len, look.lamps.values())), 4) or 1 if look.form == "panel" else 1


def head(station: Station, name: str, state: str, glow: str = "lit") -> list[Span]:
    """The glyphs of a signal's head. `glow` is the state of its lamps: `lit`, `dim` or `dark`."""
    signal = station.find(FixedSignal, name)
    look = look_of(signal)
    lit = [lamp(colour, dim=glow == "dim") for colour in look.lamps.get(state, ())]
    if look.form == "panel":
        return [*lit, *[Span("·", "faint")] * 4][: head_width(station, name)]
    glyph = (_FORMS.get(look.form) or BOARDS[signal.type][:2])[state != "closed"]
    if look.form == "light":
        return [Span(glyph, lit[0].style) if lit and glow != "dark" else Span("·", "faint")]
    # Green is kept for what is open, so a green board is marked in the colour of its meaning.
    return [Span(glyph, "green" if state != "closed" else look.colour.replace("green", "yellow"))]


def signal_legend(station: Station) -> list[tuple[Row, str]]:
    """Each kind of signal that a station has, closed and then open, with its name. Panels are not among them."""
    legend: dict[tuple[Row, str], None] = {}
    for one in station.all(FixedSignal):
        if one.type != "panel":
            row = (*head(station, one.name, "closed"), Span(" "), *head(station, one.name, "open"))
            legend[row, type_word(station, one.name)] = None
    return [*legend]
