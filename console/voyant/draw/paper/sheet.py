"""A sheet of paper, with its border and its title, and the packing of several drawings on sheets."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from attrs import frozen

from voyant.draw.paper.svg import GREY, RULE, Drawing, text_width, wrapped
from voyant.i18n import _
from voyant.loader.schema import Source
from voyant.loader.station import Station
from voyant.prose.phrases import said

WIDTH, HEIGHT = 1680, 1188  # A3, on its side
BODY_WIDTH, BODY_HEIGHT = 1560, 950  # what the border and the title leave
GUTTER = 30
_LEFT, _TOP = 60, 150
_PAPERS = {"A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}
_LEAST_SCALE = 0.7  # a drawing that would be printed smaller than this gets larger paper
_MOST_SCALE = 1.8


@frozen
class Sheet:
    """A drawing with the words around it. It is scaled to fill the paper, which is larger if it has to be."""

    title: str
    subject: str
    body: Drawing
    note: str = ""  # at the foot, such as a source
    folio: str = ""

    @property
    def scale(self) -> float:
        return min(BODY_WIDTH / (self.body.width or 1), BODY_HEIGHT / (self.body.height or 1), _MOST_SCALE)

    @property
    def paper(self) -> str:
        large = (name for name, size in _PAPERS.items() if self.scale * size[0] / 420 >= _LEAST_SCALE)
        return next(large, "A0")

    def svg(self) -> str:
        page, scale, right = Drawing(WIDTH, HEIGHT), self.scale, _LEFT + BODY_WIDTH
        page.rectangle((28, 28), WIDTH - 56, HEIGHT - 56, weight=3)
        page.rectangle((35, 35), WIDTH - 70, HEIGHT - 70, weight=0.8)
        subject = _fitting(self.subject, BODY_WIDTH / 3, 22)
        page.text((right, 88), self.subject, subject, anchor="end", serif=True, italic=True)
        room = BODY_WIDTH - text_width(self.subject, subject) - 80
        page.text((_LEFT, 84), self.title, _fitting(self.title, room / 1.2, 40), serif=True, bold=True)
        page.line((_LEFT, 124), (right, 124), weight=1.5)
        left, top = (BODY_WIDTH - self.body.width * scale) / 2, (BODY_HEIGHT - self.body.height * scale) / 2
        page.place(self.body, (_LEFT + left, _TOP + top), scale)
        page.line((_LEFT, 1112), (right, 1112), colour=RULE, weight=0.8)
        page.text((_LEFT, 1131), self.note, _fitting(self.note, BODY_WIDTH - 240, 12), colour=GREY)
        page.text((right, 1131), " · ".join(filter(None, ("Voyant", self.folio))), anchor="end", colour=GREY)
        return page.svg(f"{self.title}: {self.subject}", _PAPERS[self.paper])


def _fitting(text: str, width: float, size: float) -> float:
    """The size at which a line of text fits a width."""
    return min(size, width / (text_width(text, 1) or 1))


def citation(source: Source) -> str:
    title = source.title and _('"{line}"').format(line=source.title)
    return ", ".join(filter(None, (source.author, title, source.section)))


def station_sheets(station: Station, subject: str, bodies: Sequence[Drawing]) -> list[Sheet]:
    """A numbered sheet for each drawing, under the title of a station and above its source and its options."""
    notes = [
        _("After {source}").format(source=citation(station.source)) if station.source else "",
        ", ".join(f"{name}={value}" for name, value in station.chosen.items()),
    ]
    folio = _("sheet {number} of {count}") * (len(bodies) > 1)
    return [
        Sheet(
            said(station.title),
            subject,
            body,
            " · ".join(filter(None, notes)),
            folio.format(number=number, count=len(bodies)),
        )
        for number, body in enumerate(bodies, 1)
    ]


def span_width(span: int, columns: int) -> float:
    """The width of `span` columns side by side, on a sheet of `columns`."""
    return (BODY_WIDTH + GUTTER) * span / columns - GUTTER


def packed(drawings: Iterable[Drawing], columns: int, height: float = BODY_HEIGHT) -> list[Drawing]:
    """Set drawings in columns, on as many bodies of sheets as they need. One that is too large is shrunk."""
    bodies: list[Drawing] = []
    filled: list[float] = []
    column = 0
    for one in drawings:
        scale = min(1, BODY_WIDTH / (one.width or 1), height / (one.height or 1))
        span = next(n for n in range(1, columns + 1) if one.width * scale <= span_width(n, columns) + 1)
        starts = range(min(column, columns - span), len(filled) - span + 1)
        free = (at for at in starts if max(filled[at : at + span]) + one.height * scale <= height + 1)
        if (column := next(free, -1)) < 0:
            bodies.append(Drawing(BODY_WIDTH, BODY_HEIGHT))
            filled, column = [0] * columns, 0
        top = max(filled[column : column + span])
        bodies[-1].place(one, (column * (BODY_WIDTH + GUTTER) / columns, top), scale)
        filled[column : column + span] = [top + one.height * scale + GUTTER / 2] * span
    return bodies


def paragraph(
    text: str, width: float, size: float = 12, *, colour: str = GREY, italic: bool = False
) -> Drawing:
    """Some text, wrapped to a width."""
    lines = wrapped(text, width, size)
    drawing = Drawing(width, len(lines) * size * 1.35)
    for number, line in enumerate(lines):
        drawing.text((0, (number + 0.5) * size * 1.35), line, size, colour=colour, italic=italic)
    return drawing


def stacked(parts: Sequence[Drawing], gap: float = 0, *, centred: bool = False) -> Drawing:
    """Some drawings, one under another. Those of no height are left out."""
    whole = Drawing(max((one.width for one in parts), default=0))
    for one in parts:
        if one.height:
            top = whole.height + gap * bool(whole.height)
            whole.place(one, ((whole.width - one.width) / 2 * centred, top))
            whole.height = top + one.height
    return whole


def key(entries: Iterable[tuple[Drawing, str]], width: float, size: float = 11) -> Drawing:
    """Symbols and their meanings, in rows. The origin of each symbol is at its left, halfway up."""
    whole, x, y = Drawing(width), 0.0, 15
    for symbol, words in entries:
        room = symbol.width + 8 + text_width(words, size)
        if x and x + room > width:
            x, y = 0, y + 30
        whole.place(symbol, (x, y))
        whole.text((x + symbol.width + 8, y), words, size, colour=GREY)
        x, whole.height = x + room + 22, y + 15
    return whole
