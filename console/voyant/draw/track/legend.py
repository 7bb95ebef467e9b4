"""The key to the track diagram."""

from __future__ import annotations

from voyant.draw.aspects import lamp, signal_legend
from voyant.draw.text import Row, Span, width_of
from voyant.i18n import _
from voyant.loader.station import Station


def legend(station: Station | None, *, thin: bool = False) -> list[Row]:
    """What each glyph of the diagram stands for, a row for each. The signals are those of `station`."""

    def rail(bold: str, lines: str, state: str) -> Span:
        return Span(lines if thin else bold, f"track-{state}")

    entries: list[tuple[list[Span], str]] = [
        ([rail("▀▀▀", "━━━", "set")], _("route, from an open signal")),
        ([rail("▀▀▀", "╍╍╍", "occupied")], _("occupied zone")),
        ([Span("[2]", "held"), rail("▀▀", "══", "held")], _("points held by route locking")),
        ([rail("▀▀█  ▀▀", "──╮ ──", "free")], _("a gap: the points lie for the other road")),
        ([Span("~", "held"), Span(" ", ""), Span("!", "alarm")], _("points moving; points gaping")),
        (
            [Span("1", "grey"), Span("▮ ", "blue"), Span("1", "grey"), Span("▯", "blue")],
            _("points with their bolt in; with it out"),
        ),
        ([Span("██▶ █▷", "train")], _("train moving; train standing")),
        ([Span("»", "train-name")], _("train still beyond an end")),
        ([rail("▀▘▀ ▜ ▌", "─╴─ • ┫", "free")], _("joint between zones; treadle; buffer stop")),
        ([Span("┌■ ■┐", "steel")], _("a signal's arm points the way that its trains run")),
        ([Span(" A ", "platform"), Span(" ", ""), Span("[▪]", "cabin")], _("platform; signal box")),
        ([Span("@", "green-face")], _("you, once you have walked")),
    ]
    for row, word in signal_legend(station) if station else ():
        entries.append(([*row], _("{signal}: closed, open").format(signal=word)))
    lit = [lamp(colour) for colour in ("red", "green", "white")]
    entries.append(([*lit, Span("·", "faint")], _("a panel's lamps: red, green, white, out")))
    return [(*spans, Span(" " * (9 - width_of(spans)), ""), Span(words)) for spans, words in entries]
