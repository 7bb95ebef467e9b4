"""Writes a picture as SVG, with its title above it and its notes below."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from voyant.codec import printable
from voyant.draw.machine.colours import brightness, colour, written
from voyant.draw.palette import LIGHT
from voyant.draw.text import wrap
from voyant.explain.view import BoxView
from voyant.machines.fitting import Fitted
from voyant.machines.picture import Disc, Fill, Label, Mark, Picture, Polygon, Stroke
from voyant.machines.pose import pose
from voyant.machines.words import heading, provenance

_PAGE, _MARGIN, _LEADING = 960, 36, 19
_LETTERS_ACROSS = 128
_FONT = "Georgia, 'DejaVu Serif', serif"
_OUTLINED = (
    "case",
    "iron",
    "steel",
    "brass",
    "copper",
    "wood",
    "stone",
    "white",
    "red",
    "blue",
    "green",
    "live",
)
_ANCHORS = {"left": "start", "centre": "middle", "right": "end"}


def _add(parent: Element, tag: str, text: str = "", /, **attributes: object) -> Element:
    written_out = {
        key.replace("_", "-"): f"{round(value, 3):g}" if isinstance(value, float) else str(value)
        for key, value in attributes.items()
    }
    element = SubElement(parent, tag, written_out)
    element.text = printable(text) or None
    return element


def _draw(parent: Element, mark: Mark, mode: str) -> None:
    fill, edge = (written(colour(mark.fill, mode, max(mark.tone - dark, -1))) for dark in (0, 0.5))
    outline = {"stroke": edge, "stroke_width": 0.1} if mark.fill in _OUTLINED else {}
    points = (
        " ".join(f"{x:.2f},{y:.2f}" for x, y in mark.points) if isinstance(mark, Polygon | Stroke) else ""
    )
    match mark:
        case Polygon():
            _add(parent, "polygon", points=points, fill=fill, fill_rule="evenodd", **outline)
        case Disc():
            _add(parent, "circle", cx=mark.x, cy=mark.y, r=mark.radius, fill=fill, **outline)
        case Stroke():
            dashes = {"stroke_dasharray": "0.6 1.2"} if mark.dashed else {}
            # A hairline is drawn wide enough for a terminal, and can be finer on paper.
            width = mark.width if mark.width > 0.6 else mark.width * 0.6
            if outline and mark.width > 0.6 and mark.tone >= 0:
                _add(
                    parent,
                    "polyline",
                    points=points,
                    fill="none",
                    stroke=edge,
                    stroke_width=width + 0.2,
                    **dashes,
                )
            _add(parent, "polyline", points=points, fill="none", stroke=fill, stroke_width=width, **dashes)
        case Label() if mark.fill == "letter":
            ground = written(colour("ground", mode))
            _add(parent, "circle", cx=mark.x, cy=mark.y, r=1.05, fill=ground, stroke=fill, stroke_width=0.08)
            size = 1.45 if len(mark.text) < 2 else 1.1
            place = {"x": mark.x, "y": mark.y + size / 3, "text_anchor": "middle", "font_size": size}
            _add(parent, "text", mark.text, fill=fill, font_weight="bold", **place)
        case Label():
            pale = mode == LIGHT and brightness(colour(mark.fill, mode)) > 0.55 and mark.fill != "white"
            place = {"x": mark.x, "y": mark.y + 0.45, "text_anchor": _ANCHORS[mark.align], "font_size": 1.3}
            _add(parent, "text", mark.text, fill=edge if pale else fill, font_style="italic", **place)


def picture_svg(
    picture: Picture, title: str, notes: Sequence[str] = (), key: Sequence[str] = (), mode: str = LIGHT
) -> str:
    """A page with a picture. The first of the `notes` is its caption, and `key` is set in two columns."""
    page = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "role": "img", "font-family": _FONT})
    _add(page, "title", title)
    _add(page, "desc", " ".join((*notes, *key)))
    _add(page, "rect", width="100%", height="100%", fill=written(colour("ground", mode)))

    def write(lines: Sequence[str], x: float, top: float, size: int, fill: Fill) -> float:
        for number, line in enumerate(lines, 1):
            _add(
                page,
                "text",
                line,
                x=x,
                y=top + number * _LEADING,
                font_size=size,
                fill=written(colour(fill, mode)),
            )
        return top + len(lines) * _LEADING

    top = write(wrap(title, 70), _MARGIN, _MARGIN - 8, 21, "ink") + 22
    height = _PAGE * (picture.height + 2) / (picture.width + 2)
    box = f"-1 -1 {picture.width + 2:g} {picture.height + 2:g}"
    frame = _add(page, "svg", x=_MARGIN, y=top, width=_PAGE, height=height, viewBox=box)
    group = _add(frame, "g", stroke_linecap="round", stroke_linejoin="round")
    for mark in sorted(picture.marks, key=lambda one: isinstance(one, Label)):
        _draw(group, mark, mode)
    top += height + 14
    for note in notes[:1]:
        top = write(wrap(note, _LETTERS_ACROSS * 7 // 8), _MARGIN, top, 15, "ink") + 10
    half = (len(key) + 1) // 2
    columns = (
        [line for one in items for line in wrap(one, _LETTERS_ACROSS // 2)]
        for items in (key[:half], key[half:])
    )
    top = max(write(lines, _MARGIN + at * _PAGE / 2, top, 13, "ink") for at, lines in enumerate(columns))
    for note in notes[1:]:
        top = write(wrap(note, _LETTERS_ACROSS + 12), _MARGIN, top + 10, 12, "faint")
    size = str(_PAGE + 2 * _MARGIN), str(round(top + _MARGIN))
    page.attrib |= {"width": size[0], "height": size[1], "viewBox": f"0 0 {size[0]} {size[1]}"}
    indent(page)
    return tostring(page, encoding="unicode") + "\n"


def machine_svg(fitted: Fitted, view: BoxView, mode: str = LIGHT) -> str:
    """A machine as it stands, with the key to its letters and its source."""
    posed = pose(fitted, view)
    notes = (posed.caption, fitted.said(fitted.machine.about), provenance(fitted))
    return picture_svg(posed.picture, posed.title, notes, [*map(heading, posed.parts)], mode)
