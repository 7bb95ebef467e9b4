"""The list of the levers and their plates, under a printed box diagram."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.draw.paper import lineside
from voyant.draw.paper.sheet import paragraph, stacked
from voyant.draw.paper.svg import GREY, INK, RULE, Drawing
from voyant.loader.devices import SignalBox
from voyant.loader.station import Station
from voyant.prose.phrases import capital, listed, said
from voyant.prose.state_words import kind_word

ENTRY_WIDTH = 290


def lever_entries(station: Station) -> list[Drawing]:
    """An entry for each lever, in the order of the frame, box by box."""
    boxes = {one.name: said(one.title) or one.name for one in station.all(SignalBox)}
    entries = []
    for box in dict.fromkeys(one.box for one in station.levers.values()):
        title = paragraph(
            boxes.get(box, "") * (len(boxes) > 1), ENTRY_WIDTH - 20, 14, colour=INK, italic=True
        )
        levers = [one for one in station.levers.values() if one.box == box]
        badges = [lineside.badge(one) for one in levers]
        usual = min(max(one.width for one in badges), 90)
        # Where no lever has a number, the list gives the place of each in the frame.
        counted = not any(one.name.isdigit() or one.number is not None for one in levers)
        for place, (lever, badge) in enumerate(zip(levers, badges, strict=True), 1):
            worked = listed((f"{kind_word(ref.kind)} {ref.name}" for ref in lever.operates), 4)
            left, entry = 28 * counted, Drawing(ENTRY_WIDTH)
            indent = left + max(badge.width, usual) + 8
            entry.text((21, 8), str(place) * counted, 11, anchor="end", colour=GREY)
            beside = indent < ENTRY_WIDTH * 0.6
            words = capital(said(lever.plate) or worked)
            plate = paragraph(words, ENTRY_WIDTH - 16 - indent * beside, 11.5, colour=INK)
            entry.place(badge, (left, 0), min(1, (ENTRY_WIDTH - 16 - left) / badge.width))
            entry.place(plate, (indent, 0) if beside else (0, 18))
            entry.height = max(plate.height + 18 * (not beside), badge.height) + 6
            entries.append(stacked([title, entry], 6) if lever is levers[0] else entry)
    return entries


def in_columns(entries: Sequence[Drawing], width: float) -> Drawing:
    """The entries under a rule, in as many even columns as fit a width."""
    whole, count = Drawing(width), int(width // ENTRY_WIDTH)
    share = sum(one.height for one in entries) / count
    column, y, done = 0, 18.0, 0.0
    for entry in entries:
        if done >= share * (column + 1) - 0.01:
            column, y = column + 1, 18
        whole.place(entry, (column * width / count, y))
        y, done = y + entry.height, done + entry.height
        whole.height = max(whole.height, y)
    whole.line((0, 0), (width, 0), colour=RULE, weight=0.8)
    return whole
