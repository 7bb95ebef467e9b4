"""Draws a picture on paper, and a machine's sheet with the key to its letters."""

from __future__ import annotations

import math

from voyant.draw.machine.colours import brightness, colour, written
from voyant.draw.palette import LIGHT
from voyant.draw.paper.sheet import Sheet, paragraph, stacked
from voyant.draw.paper.svg import INK, PAPER, Anchor, Drawing
from voyant.explain.view import BoxView
from voyant.loader.station import Station
from voyant.machines.fitting import Fitted, fittings
from voyant.machines.picture import Disc, Label, Mark, Picture, Polygon, Stroke
from voyant.machines.pose import pose
from voyant.machines.words import credit, heading
from voyant.prose.phrases import said
from voyant.sim.simulation import Simulation

_WIDTH, _MOST_HEIGHT, _GUTTER = 1440, 700, 30
_HAIRLINE = 0.6
_FLAT = ("ground", "ink", "faint", "wire", "black", "letter", "hidden")
_ANCHORS: dict[str, Anchor] = {"left": "start", "centre": "middle", "right": "end"}


def _draw(page: Drawing, mark: Mark) -> None:
    fill, dark = (written(colour(mark.fill, LIGHT, max(mark.tone - by, -1))) for by in (0, 0.5))
    fill, edge = PAPER if mark.fill == "ground" else fill, "none" if mark.fill in _FLAT else dark
    match mark:
        case Polygon():
            page.polygon(*mark.points, fill=fill, colour=edge, weight=0.1)
        case Disc():
            page.circle((mark.x, mark.y), mark.radius, fill=fill, colour=edge, weight=0.1)
        case Stroke() if mark.width <= _HAIRLINE or mark.dashed:
            # A wire is as wide as a terminal needs, and can be finer here.
            weight = mark.width * 0.6
            page.line(*mark.points, colour=fill, weight=weight, dash="0.8 0.6" * mark.dashed)
            for end in () if mark.dashed else mark.points[:1] + mark.points[-1:]:
                page.circle(end, weight / 2, fill=fill, colour="none")
        case Stroke():
            outline = [(edge, mark.width + 0.2)] if edge != "none" and mark.tone >= 0 else []
            for paint, weight in (*outline, (fill, mark.width)):
                page.line(*mark.points, colour=paint, weight=weight)
                for end in mark.points[:1] + mark.points[-1:]:
                    page.circle(end, weight / 2, fill=paint, colour="none")


def _write(page: Drawing, label: Label, scale: float) -> None:
    at, ink = (label.x * scale, label.y * scale), colour(label.fill, LIGHT)
    if label.fill == "letter":
        page.circle(at, scale, fill=PAPER, colour=written(ink), weight=scale / 14)
        size = scale * (1.3 if len(label.text) < 2 else 1)
        page.text(at, label.text, size, anchor="middle", colour=written(ink), bold=True, serif=True)
    else:
        paint = written(colour(label.fill, LIGHT, -0.4) if brightness(ink) > 0.55 else ink)
        anchor = _ANCHORS[label.align]
        page.text(at, label.text, 1.25 * scale, anchor=anchor, colour=paint, italic=True, serif=True)


def picture_drawing(picture: Picture, width: float = _WIDTH, most_height: float = _MOST_HEIGHT) -> Drawing:
    """A picture, as large as fits."""
    scale = min(width / picture.width, most_height / picture.height)
    shapes, whole = Drawing(), Drawing(picture.width * scale, picture.height * scale)
    for mark in picture.marks:
        _draw(shapes, mark)
    whole.place(shapes, (0, 0), scale)
    for mark in picture.marks:
        if isinstance(mark, Label):
            _write(whole, mark, scale)
    return whole


def machine_sheet(fitted: Fitted, view: BoxView) -> Sheet:
    """A machine as it stands, with the state of each part, and what in it is reconstructed."""
    posed, machine = pose(fitted, view), fitted.machine
    key, width, rows = Drawing(_WIDTH), (_WIDTH - 2 * _GUTTER) / 3, math.ceil(len(posed.parts) / 3)
    for at in range(3):
        parts = posed.parts[at * rows : (at + 1) * rows]
        column = stacked([paragraph(heading(one), width, 15, colour=INK) for one in parts], 3)
        key.place(column, (at * (width + _GUTTER), 0))
        key.height = max(key.height, column.height)
    caption = paragraph(posed.caption, _WIDTH, 22, colour=INK, italic=True)
    notes = paragraph(f"{fitted.said(machine.about)} {fitted.said(machine.reconstructed)}", _WIDTH, 14)
    body = stacked([picture_drawing(posed.picture), caption, key, notes], 22, centred=True)
    return Sheet(posed.title, said(fitted.station.title), body, credit(fitted))


def machine_sheets(station: Station) -> list[Sheet]:
    """One sheet for each of a station's machines, as the most complete of its kind stands at the start."""
    first: dict[str, Fitted] = {}
    for one in sorted(fittings(station), key=lambda one: -len(one.binding.parts)):
        first.setdefault(one.machine.id, one)
    view = BoxView(Simulation(station)) if first else None
    return [machine_sheet(one, view) for one in first.values() if view]
