"""The locking for printing: a chart of lever against lever, and the tables that `voyant locking` prints."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from voyant.draw.paper.lineside import badge
from voyant.draw.paper.sheet import BODY_HEIGHT, BODY_WIDTH, Sheet, key, packed, stacked, station_sheets
from voyant.draw.paper.svg import COLOURS, GREY, INK, PAPER, RULE, TINT, Drawing, text_width, wrapped
from voyant.i18n import _
from voyant.loader.station import Station
from voyant.prose.locking_table import Table, locking_tables

_SQUARE = 24
_MOST_CHARTED = 200  # levers; a larger chart could not be read on the largest paper
_SIZE, _LEADING, _PADDING = 13, 17, 10
_MOST_LINES = 45  # of one row on one sheet


def locking_sheets(station: Station) -> list[Sheet]:
    """The chart, if there is mechanical locking, and then the tables."""
    chart = _chart(station)
    return station_sheets(station, _("Locking chart"), [*[chart] * bool(chart.height), *_pages(station)])


def _mark(kind: str, *, always: bool = True) -> Drawing:
    """The mark of one line of locking. It is hollow if the line has a `when` or an `or`."""
    mark = Drawing(16)
    colour = {"normal": COLOURS["red"], "released": COLOURS["green"]}.get(kind, COLOURS["blue"])
    fill = colour if always else PAPER
    if kind == "normal":
        mark.rectangle((2, -6), 12, 12, fill=fill, colour=colour, weight=1.6)
    elif kind == "released":
        mark.circle((8, 0), 6.5, fill=fill, colour=colour, weight=1.6)
    else:
        mark.polygon((0, 0), (8, -8), (16, 0), (8, 8), fill=fill, colour=colour, weight=1.6)
    return mark


def _chart(station: Station) -> Drawing:
    marks: dict[tuple[str, str], dict[str, bool]] = {}

    def enter(row: str, column: str, kind: str, always: bool) -> None:
        square = marks.setdefault((row, column), {})
        square[kind] = square.get(kind, False) or always

    for one in station.lockings:
        always = not one.when and not one.alternatives
        for other, position in one.releases or [(one.other, "")]:
            normal = position == station.levers[other].positions[0]
            enter(one.lever, other, "normal" if normal else "released" if position else "held", always)
            if normal and not one.alternatives:
                enter(other, one.lever, "normal", always)
    named = {name for pair in marks for name in pair}
    places = {name: at for at, name in enumerate(name for name in station.levers if name in named)}
    if not 0 < len(places) <= _MOST_CHARTED:
        return Drawing()
    badges = [badge(station.levers[name]) for name in places]
    margin, side = max(one.width for one in badges) + 8, len(places) * _SQUARE
    grid = Drawing(2 * margin + side, margin + side)
    for name, at in places.items():
        edge = margin + at * _SQUARE
        grid.rectangle((margin, edge), side, _SQUARE, fill=TINT if at % 2 else "none", colour="none")
        grid.rectangle((edge, edge), _SQUARE, _SQUARE, fill=RULE, colour="none")
        grid.place(badges[at], (margin - 6 - badges[at].width, edge + 4))
        upright = text_width(name, 11, bold=True) > _SQUARE - 2
        top = (edge + _SQUARE / 2, margin - (6 if upright else 11))
        grid.text(top, name, 11, anchor="start" if upright else "middle", bold=True, upright=upright)
    for at in range(len(places) + 1):
        edge = margin + at * _SQUARE
        colour, weight = (INK, 1.2) if at in (0, len(places)) else (RULE, 0.6) if at % 5 else (GREY, 0.8)
        grid.line((margin, edge), (margin + side, edge), colour=colour, weight=weight)
        grid.line((edge, margin), (edge, margin + side), colour=colour, weight=weight)
    for (row, column), kinds in marks.items():
        for at, (kind, always) in enumerate(kinds.items()):
            x = margin + places[column] * _SQUARE + 4 + 16 * at / len(kinds)
            grid.place(
                _mark(kind, always=always), (x, margin + (places[row] + 0.5) * _SQUARE), 1 / len(kinds)
            )
    meanings = [
        (_mark("normal"), _("locks it normal")),
        (_mark("released"), _("is released by it")),
        (_mark("held"), _("holds it both ways")),
        (_mark("normal", always=False), _("hollow: only in the cases that the table gives")),
    ]
    legend = Drawing(330, 24)
    legend.text((0, 8), _("The lever of a row, once pulled, and that of a column:"), 11, italic=True)
    legend = stacked([legend, *(key([one], 330) for one in meanings)])
    scale = max(1, grid.height / 600)
    whole = Drawing(grid.width + legend.width * scale, max(grid.height, margin + legend.height * scale))
    whole.place(grid, (0, 0))
    whole.place(legend, (grid.width, margin), scale)
    return whole


def _pages(station: Station) -> list[Drawing]:
    return packed((part for table in locking_tables(station) for part in _parts(table)), 1)


def _widths(table: Table, used: Sequence[int]) -> list[float]:
    """The widths of some columns. Narrow ones get what they ask, and the others share what is left."""
    rows = (table.headings, *(cells for _device, cells in table.rows))
    asked = [max(text_width(row[at], _SIZE, bold=True) for row in rows) + 2 * _PADDING for at in used]
    widths, left = [0.0] * len(used), float(BODY_WIDTH)
    for done, at in enumerate(sorted(range(len(used)), key=asked.__getitem__)):
        widths[at] = min(asked[at], left / (len(used) - done))
        left -= widths[at]
    return [one * BODY_WIDTH / sum(widths) for one in widths]


def _parts(table: Table) -> Iterator[Drawing]:
    """A table, cut into parts that each fit a sheet and have its headings."""
    used = [at for at in range(len(table.headings)) if any(cells[at] for _device, cells in table.rows)]
    widths = _widths(table, used)

    def rows(cells: Sequence[str], fill: str, *, heading: bool = False) -> Iterator[Drawing]:
        columns = [
            wrapped(cells[at], width - 2 * _PADDING, _SIZE, bold=heading or not at)
            for at, width in zip(used, widths, strict=True)
        ]
        for first in range(0, max(map(len, columns)), _MOST_LINES):
            shown = [lines[first : first + _MOST_LINES] for lines in columns]
            row, x = Drawing(BODY_WIDTH, max(map(len, shown)) * _LEADING + 8), 0.0
            for lines, width in zip(shown, widths, strict=True):
                row.rectangle((x, 0), width, row.height, fill=fill, colour=RULE, weight=0.6)
                for at, line in enumerate(lines):
                    place = (x + _PADDING, 4 + (at + 0.5) * _LEADING)
                    row.text(place, line, _SIZE, bold=heading or not x, colour=PAPER if heading else INK)
                x += width
            yield row

    title = Drawing(BODY_WIDTH, 40)
    title.text((0, 20), table.title, 20, serif=True)
    head = stacked([title, *rows(table.headings, INK, heading=True)])
    part, height = [head], head.height
    for number, (_device, cells) in enumerate(table.rows):
        for row in rows(cells, TINT if number % 2 else PAPER):
            if height + row.height > BODY_HEIGHT:
                yield stacked(part)
                part, height = [head], head.height
            part.append(row)
            height += row.height
    yield stacked(part)
