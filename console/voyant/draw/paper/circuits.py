"""The circuits for printing: the screen's ladders in the symbols of a wiring diagram, several to a sheet."""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise

from attrs import evolve

from voyant.draw.circuit.ladder import Rung, is_tappet, wire_rungs
from voyant.draw.paper.sheet import (
    BODY_HEIGHT,
    BODY_WIDTH,
    Sheet,
    citation,
    key,
    packed,
    paragraph,
    span_width,
    stacked,
    station_sheets,
)
from voyant.draw.paper.svg import INK, RULE, Drawing, Point, text_width
from voyant.draw.paper.wiring_symbols import MEANINGS, WIDTH, Symbol, coil_symbol, contact_symbol, draw_symbol
from voyant.i18n import _
from voyant.loader.devices import Lock
from voyant.loader.station import Station
from voyant.prose.articles import graded
from voyant.prose.phrases import capital, duration, said
from voyant.prose.state_words import kind_word, state_word
from voyant.relays.netlist import Node

_X, _Y = 6.4, 32  # units to a column and to a row of a ladder
_TALL = 420  # a circuit that is taller than this is given another column
_ORDER = ("signal", "motor", "winch", "bolt", "lock", "return", "relay")


def circuit_sheets(station: Station) -> list[Sheet]:
    """Every circuit that carries current, with its source. Rods and tappets are in the locking chart."""
    nodes = [
        node
        for node in station.nodes
        if not is_tappet(node) and any(not one.mechanical for one in node.branches)
    ]
    nodes.sort(key=lambda node: _ORDER.index(node.kind) if node.kind in _ORDER else len(_ORDER))
    used = {coil_symbol(node) for node in nodes}
    used |= {contact_symbol(one) for node in nodes for one in node.contacts()}
    letters: dict[Symbol, str] = {"lever": state_word("lever", "reversed")[0].upper(), "motor": "M"}
    legend = key(
        (
            (draw_symbol(one, letters.get(one, "")), _(words))
            for one, words in MEANINGS.items()
            if one in used
        ),
        BODY_WIDTH,
        10,
    )
    height = BODY_HEIGHT - legend.height - 6
    # A wire that is carried back is hard to follow, so where many would be, the columns are fewer and wider.
    folded = sum(any(one.exit for one in _rungs(node, span_width(1, 3))) for node in nodes)
    columns = 2 if 5 * folded > len(nodes) else 3
    bodies = packed((_circuit(station, node, columns) for node in nodes), columns, height)
    for body in bodies:
        body.place(legend, (0, height + 12))
    return station_sheets(station, _("Circuits"), bodies)


def _rungs(node: Node, width: float) -> list[Rung]:
    return [one for one in wire_rungs(node, int((width - 30) / _X)) if not one.mechanical]


def _circuit(station: Station, node: Node, columns: int) -> Drawing:
    for span in range(1, columns + 1):
        width = span_width(span, columns)
        rungs = _rungs(node, width)
        if sum(one.height for one in rungs) * _Y <= _TALL * span and all(
            one.width * _X < width for one in rungs
        ):
            break
    device = station.owner(node.index)
    name = f"{capital(kind_word(node.kind))} {node.name}"
    words = [said(device.plate) if device.node == node.index or node.kind in ("motor", "winch") else ""]
    if isinstance(device, Lock):
        words = [_("electric lock on lever {lever}").format(lever=device.lever)]
    if node.kind == "relay":
        words.append(_("slow to pick up: {time}").format(time=duration(node.pick)) if node.pick else "")
        words.append(_("slow to release: {time}").format(time=duration(node.drop)) if node.drop else "")
    about = " · ".join(filter(None, words))
    heading, indent = Drawing(width, 24), text_width(name, 13, bold=True) + 10
    heading.line((0, 0), (width, 0), colour=RULE, weight=0.8)
    heading.text((0, 14), name, min(13, 13 * width / indent), bold=True)
    beside = indent + text_width(about, 11) <= width
    heading.text((indent, 14.7), about * beside, 11)
    cited = device.source
    if cited and cited.author and station.source and cited.title == station.source.title:
        cited = evolve(cited, title="")  # it is at the foot of the sheet
    source = graded(cited, citation(cited) if cited else "")
    return stacked(
        [
            heading,
            paragraph(about * (not beside), width, 11, colour=INK),
            *(_rung(station, node, one, width) for one in rungs),
            paragraph(capital(source), width, 9, italic=True),
        ]
    )


def _at(x: float, y: int) -> Point:
    return 14 + x * _X, 24 + y * _Y


def _wires(drawing: Drawing, rung: Rung) -> None:
    """Draw each length of wire once, however many paths share it, with a dot wherever three or more meet."""
    level: dict[int, list[tuple[int, int]]] = defaultdict(list)
    plumb: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for run in rung.wires:
        for (left, top), (right, bottom) in map(sorted, pairwise(run)):
            if left != right:
                level[top].append((left, right))
            elif top != bottom:
                plumb[left].append((top, bottom))
    across = {y: _merged(spans) for y, spans in level.items()}
    down = {x: _merged(spans) for x, spans in plumb.items()}
    outline = [(_at(low, y), _at(high, y)) for y, spans in across.items() for low, high in spans]
    outline += [(_at(x, low), _at(x, high)) for x, spans in down.items() for low, high in spans]
    for start, end in outline:
        drawing.line(start, end)
    for leaf in rung.leaves:
        across[leaf.y] = _merged([*across.get(leaf.y, ()), (leaf.x + 1, leaf.x + leaf.width)])
    for x, y in sorted({point for run in rung.wires for point in run}):
        ways = sum((low < x <= high) + (low <= x < high) for low, high in across.get(y, ()))
        ways += sum((low < y <= high) + (low <= y < high) for low, high in down.get(x, ()))
        if ways > 2:
            drawing.circle(_at(x, y), 1.8, fill=INK)


def _merged(spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for low, high in sorted(spans):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(high, merged[-1][1])
        else:
            merged.append((low, high))
    return merged


def _rung(station: Station, node: Node, rung: Rung, width: float) -> Drawing:
    drawing = Drawing(max(width, rung.width * _X + 30), rung.height * _Y + 6)
    _wires(drawing, rung)
    contacts = list(node.contacts())
    for leaf in rung.leaves:
        start, end, text = _at(leaf.x + 1, leaf.y), _at(leaf.x + leaf.width, leaf.y), leaf.text
        if leaf.kind == "gap":
            continue
        symbol, letter = coil_symbol(node), "M" if node.kind != "signal" else "S"
        if leaf.kind == "contact":
            contact = contacts[leaf.place]
            worker = station.nodes[contact.node]
            symbol = contact_symbol(contact)
            plain = contact.state in ("normal", "reversed") and not contact.negated
            letter = state_word("lever", contact.state)[0].upper() * plain
            text = contact.name if worker.kind == "relay" and not worker.opposed else text
        middle, y = (start[0] + end[0]) / 2, start[1]
        half = min(WIDTH, end[0] - start[0]) / 2
        drawing.line(start, (middle - half, y))
        drawing.line((middle + half, y), end)
        drawing.place(draw_symbol(symbol, letter), (middle - half, y), 2 * half / WIDTH)
        size = min(10, (end[0] - start[0]) / (text_width(text, 1, bold=leaf.kind == "coil") or 1))
        drawing.text((middle, y - 15.5), text, size, anchor="middle", bold=leaf.kind == "coil")
    first, last = _at(0, 0), _at(rung.width, rung.exit)
    drawing.line(last, (drawing.width - 14, last[1]))
    for x, y, pole, side in ((*first, "+", -9), (drawing.width - 14, last[1], "−", 9)):
        drawing.circle((x, y), 2.2, fill=INK)
        drawing.text((x + side, y - 0.5), pole, 12, anchor="middle", bold=True)
    return drawing
