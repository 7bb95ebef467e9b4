"""Draws the feeds of one coil as a ladder: the path that carries current, or the contacts that break it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from string import ascii_lowercase
from typing import Literal, NamedTuple

from attrs import define, evolve, field, frozen
from rich.cells import cell_len

from voyant.draw.canvas import Canvas, CircuitItem, Spot
from voyant.draw.circuit.wires import Wires
from voyant.draw.text import Span, clipped
from voyant.game.lamp_marks import LampMark, TestPoint
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.prose.locking_table import contact_label
from voyant.prose.state_words import state_word
from voyant.relays.conditions import Contact, Feed, Series, contacts
from voyant.relays.netlist import Branch, Defect, Node

_NARROWEST = 24
_TAG = 3  # the columns of a letter, its arrow and a piece of wire
# The line under the ladder says what kind of thing works a contact, so its label can be short.
_BARE = ("lever", "zone", "supply", "button")


@frozen
class CircuitState:
    """The state in which a circuit is drawn. With no values it is only the wiring diagram."""

    values: Sequence[int] | None = None
    defects: Sequence[Defect] = ()
    moved: frozenset[int] = frozenset()  # the nodes that have just changed
    terse: bool = False
    tagged: bool = False  # a rung that is too long goes on from a letter, and no wire is carried back
    marks: Mapping[tuple[TestPoint, int], LampMark] = field(factory=dict)  # what the test lamp has shown


@frozen
class Ladder:
    """A drawn ladder. Its canvas has a spot for each contact, and one for the coil of each rung."""

    canvas: Canvas
    breaks: tuple[int, ...]  # the places of the contacts that keep the current from the coil
    live: tuple[int, ...] = ()  # and of those that carry it


@define
class _Part:
    """A laid-out part of a feed. It is entered at its top left, and left at column `width` of row `exit`."""

    kind: Literal["contact", "coil", "gap", "series", "parallel"]
    closed: bool
    width: int
    height: int = 1
    exit: int = 0
    text: str = ""
    place: int = -1
    cost: float = 0  # how unlikely it is to be the contact that the reader is looking for
    style: str = ""
    tagged: bool = False
    parts: list[tuple[int, int, _Part]] = field(factory=list)


class Leaf(NamedTuple):
    """A contact, a coil or a gap. No wire is given for it, from column `x + 1` to `x + width`."""

    kind: str
    x: int
    y: int
    width: int
    text: str
    place: int


class Rung(NamedTuple):
    """One feed as plain geometry, in columns and rows. It is entered at the origin, and left on row `exit`."""

    mechanical: bool
    width: int
    height: int
    exit: int
    wires: Sequence[Sequence[tuple[int, int]]]
    leaves: Sequence[Leaf]


class _WireList(Wires):
    """Keeps each run of wire as it is given."""

    def __init__(self) -> None:
        self.runs: list[tuple[tuple[int, int], ...]] = []

    def run(self, lit: bool, *points: tuple[int, int]) -> None:
        self.runs.append(points)


def wire_rungs(node: Node, width: int) -> Iterator[Rung]:
    """The rungs of a coil's ladder, to be drawn in true lines."""
    for branch, rung in _rungs(node, CircuitState(), width):
        painter = _RungPainter(Canvas(0, 0), False, [], None)
        painter.wires = wires = _WireList()
        painter.wire(rung, 0, 0, False)
        leaves = [Leaf(one.kind, x, y, one.width, one.text, one.place) for x, y, one, _lit in painter.leaves]
        through = {((one.x + 1, one.y), (one.x + one.width, one.y)) for one in leaves}
        runs = [run for run in wires.runs if run not in through]
        yield Rung(branch.mechanical, rung.width, rung.height, rung.exit, runs, leaves)


def draw_ladder(node: Node, reading: CircuitState, width: int, cursor: CircuitItem | None = None) -> Ladder:
    # A wire that is carried back is hard to follow, so levers' positions are cut to N and R if that saves one.
    forms = (
        list(_rungs(node, one, max(width, _NARROWEST) - 4)) for one in (reading, evolve(reading, terse=True))
    )
    rungs = min(forms, key=lambda form: sum(rung.height for _branch, rung in form))
    span = max((rung.width for _branch, rung in rungs), default=0)
    canvas = Canvas(span + 4, sum(rung.height for _branch, rung in rungs))
    faults = {defect.mode for defect in reading.defects}
    breaks: list[int] = []
    live: list[int] = []
    y = 0
    for number, (branch, rung) in enumerate(rungs):
        # A rung that is idle because another has the coil is broken by nothing worth marking.
        idle = any(one.closed and other.state == branch.state for other, one in rungs)
        spare = number and branch.mechanical and rungs[0][0].state == branch.state
        marked = _breaks(rung)[1] if reading.values is not None and not idle and not spare else []
        breaks += marked
        _x, top, coil = rung.parts[-1]
        rung.parts[-1], rung.width = (span - coil.width, top, coil), span
        coil.place = number
        painter = _RungPainter(canvas, rung.closed, marked, cursor)
        painter.cut = not branch.mechanical and "broken" in faults
        painter.paint(rung, y, supplied=reading.values is not None, mechanical=branch.mechanical)
        painter.mark(reading.marks)
        live += [
            part.place
            for _x, _y, part, lit in painter.leaves
            if lit and rung.closed and part.kind == "contact"
        ]
        y += rung.height
    return Ladder(canvas, tuple(breaks), tuple(live))


def _rungs(node: Node, reading: CircuitState, width: int) -> Iterator[tuple[Branch, _Part]]:
    places = count()
    several = len({branch.state for branch in node.branches}) > 1 and node.kind != "lock"
    for branch in node.branches:
        feed = _part(branch.feed, node, reading, places, width - (not isinstance(branch.feed, Series)))
        if _is_shown(node, branch, feed):
            text = shown(node.name) + f" {state_word(node.kind, node.states[branch.state])}" * several
            text = clipped(state_word("lever", "free") if is_tappet(node) else text, width - 8)
            up = reading.values is not None and reading.values[node.index] == 1 << branch.state
            coil = _Part("coil", True, cell_len(text) + 6, text=text, style="live" if up else "")
            inner = [part for _x, _y, part in feed.parts] if feed.kind == "series" else [feed]
            yield branch, _series([*inner, coil], width, tagged=reading.tagged)


def lamp_glyph(mark: LampMark) -> Span:
    return Span("●", "live") if mark.lit else Span("○", "pointer")


def is_tappet(node: Node) -> bool:
    """Whether a node is a piece of the mechanical locking, whose name no signalman would know."""
    return node.kind == "lock" and node.name.startswith("frame.")


def _is_shown(node: Node, branch: Branch, feed: _Part) -> bool:
    """Whether a rung is drawn.

    A lock rides clear of its notches whatever its circuit does, and its seal matters once it is broken.
    """
    if node.kind != "lock" or branch is node.branches[0]:
        return True
    return feed.closed and any(contact.kind == "seal" for contact in contacts(branch.feed))


def _part(feed: Feed, node: Node, reading: CircuitState, places: Iterator[int], width: int) -> _Part:
    if isinstance(feed, Contact):
        return _contact(feed, node, reading, next(places), width)
    if isinstance(feed, Series):
        inner: list[_Part] = []
        x = 0
        for one in feed.parts:
            # A part folds itself into what is left of the row, if that is most of it.
            room = width - (2 * _TAG + 1 if reading.tagged else 2) - (x if x < width * 0.4 else 0)
            inner.append(_part(one, node, reading, places, room))
            x = inner[-1].width + (x if x + inner[-1].width < width else 1)
        return _series(inner, width, tagged=reading.tagged)
    parts = [_part(one, node, reading, places, max(width - 3, 12)) for one in feed.parts]
    if not parts:
        return _Part("gap", False, 3, cost=math.inf)
    whole = _Part("parallel", any(one.closed for one in parts), max(one.width for one in parts) + 3, 0)
    for part in parts:
        whole.parts.append((2, whole.height, part))
        whole.height += part.height
    whole.exit = parts[0].exit
    return whole


def _contact(contact: Contact, node: Node, reading: CircuitState, place: int, width: int) -> _Part:
    text, style = contact_label(contact, _BARE), "pointed" * (contact.node in reading.moved)
    if reading.terse and contact.kind == "lever" and contact.state in ("normal", "reversed"):
        text = text.removesuffix(state_word("lever", contact.state)) + contact.state[0].upper()
    closed = reading.values is not None and bool(reading.values[contact.node] & contact.mask)
    for defect in reading.defects:
        if place in defect.places:
            closed, style = defect.mode == "welded", "alarm"
            text = (_("{contact} (welded)") if closed else _("{contact} (failed open)")).format(contact=text)
    text = clipped(text, max(width - 4, 8))
    # A lever's contacts choose the path, and a coil's own only hold it: the cause is seldom one of those.
    cost = 9 if contact.node == node.index else 3 if contact.kind == "lever" else 2
    return _Part("contact", closed, cell_len(text) + 4, text=text, place=place, cost=cost, style=style)


def _series(parts: list[_Part], width: int, *, tagged: bool) -> _Part:
    """Lay parts end to end. What would pass `width` is carried back to the left, and goes on below."""
    whole = _Part("series", all(one.closed for one in parts), 0, tagged=tagged)
    margin = _TAG if tagged else 1
    folded = sum(one.width for one in parts) > width
    x = 0
    for part in parts:
        if folded and whole.parts and x + part.width + margin > width:
            x, whole.exit = margin, whole.height + (not tagged)
        whole.parts.append((x, whole.exit, part))
        x += part.width
        whole.width, whole.height = max(whole.width, x), max(whole.height, whole.exit + part.height)
        whole.exit += part.exit
    # The wire that is carried back needs a column of its own, and so does a letter.
    whole.width += margin * any(x == margin for x, _y, _part in whole.parts)
    return whole


def _breaks(part: _Part) -> tuple[float, list[int]]:
    """The open contacts on the path that comes nearest to conducting."""
    if part.closed:
        return 0, []
    if not part.parts:
        return part.cost, [part.place] if part.kind == "contact" else []
    found = [_breaks(one) for _x, _y, one in part.parts]
    if part.kind == "parallel":
        return min(found, key=lambda one: one[0])
    return sum(cost for cost, _places in found), [place for _cost, places in found for place in places]


class _RungPainter:
    """Paints one rung. If it conducts, only the current's path is lit; if not, all that the supply reaches."""

    def __init__(self, canvas: Canvas, live: bool, breaks: list[int], cursor: CircuitItem | None) -> None:
        self.canvas, self.live, self.breaks, self.cursor = canvas, live, breaks, cursor
        self.cut = self.supplied = False
        self.wires = Wires()
        self.leaves: list[tuple[int, int, _Part, bool]] = []
        self.tags: list[tuple[int, int, str]] = []

    def paint(self, rung: _Part, y: int, *, supplied: bool, mechanical: bool) -> None:
        self.supplied = supplied
        lit = self.wire(rung, 2, y, supplied)
        self.wires.run(supplied, (1, y), (2, y))
        self.wires.run(lit, (rung.width + 2, y + rung.exit), (self.canvas.width - 1, y + rung.exit))
        self.wires.paint(self.canvas, self._wire_style(True), self._wire_style(False))
        # Rods and tappets have no poles.
        self.canvas.put(0, y, "○ " if mechanical else "+ ", "steel" if mechanical else "strong")
        self.canvas.put(self.canvas.width - 2, y + rung.exit, "  " if mechanical else " −", "strong")
        for leaf in self.leaves:
            self._leaf(*leaf)
        for x, row, text in self.tags:
            self.canvas.put(x, row, text, "pointer")

    def mark(self, marks: Mapping[tuple[TestPoint, int], LampMark]) -> None:
        """Put the lamp's results on the wires: after a contact, and at each end of the wire to the coil."""
        for x, y, part, _lit in self.leaves:
            if part.kind == "contact" and (mark := marks.get(("contact", part.place))):
                self.canvas.write(x + part.width - 1, y, [lamp_glyph(mark)])
            if part.kind == "coil":
                wire = [(x, marks.get(("wire", 0))), (x + 1, marks.get(("coil", 0)))]
                for at, found in wire:
                    self.canvas.write(at, y, [lamp_glyph(found)] if found else [])

    def _wire_style(self, lit: bool) -> str:
        return "rail" if not self.supplied else "dead" if not lit else "live" if self.live else "fed"

    def wire(self, part: _Part, x: int, y: int, lit: bool) -> bool:
        """Run the wires of a part, and return whether its far end is lit."""
        end, run = (x + part.width, y + part.exit), self.wires.run
        if part.kind == "series":
            here = (x, y)
            for dx, dy, one in part.parts:
                start = (x + dx, y + dy)
                edge, row = end[0] - 1, start[1] - 1
                back = [(edge, here[1]), (edge, row), (x, row), (x, start[1])]
                if part.tagged and start[1] != here[1]:
                    letter = ascii_lowercase[len(self.tags) // 2 % len(ascii_lowercase)]
                    self.tags += [(here[0] + 1, here[1], f"›{letter}"), (x, start[1], f"{letter}›")]
                    run(lit, here, (here[0] + 1, here[1]))
                    here = (x + 1, start[1])
                run(lit, here, *(back if start[1] != here[1] else ()), start)
                lit = self.wire(one, *start, lit)
                here = (start[0] + one.width, start[1] + one.exit)
            run(lit, here, end)
            return lit
        if part.kind == "parallel":
            for dx, dy, one in part.parts:
                fed = lit and (one.closed or not self.live)
                run(fed, (x, y), (x + 1, y), (x + 1, y + dy), (x + dx, y + dy))
                out, row = self.wire(one, x + dx, y + dy, fed), y + dy + one.exit
                run(out, (x + dx + one.width, row), (end[0] - 1, row), (end[0] - 1, end[1]), end)
            return lit and part.closed
        self.leaves.append((x, y, part, lit))
        out = lit and part.closed and not (part.kind == "coil" and self.cut)
        run(lit, (x, y), (x + 1, y))
        run(out, (x + 1, y), end)
        return out

    def _leaf(self, x: int, y: int, part: _Part, lit: bool) -> None:
        canvas = self.canvas
        if part.kind == "gap":
            canvas.put(x + 1, y, "  ", "")
            return
        key = CircuitItem("coil" if part.kind == "coil" else "contact", part.place)
        broken = part.kind == "contact" and part.place in self.breaks
        shut = part.closed or not self.supplied
        style = part.style or (
            "bad" if broken else "strong" if lit and shut else "plain" if shut else "faint"
        )
        style = "selected" if key == self.cursor else style
        if part.kind == "coil":
            frame = part.style or "plain"
            if self.cut:
                canvas.put(x + 1, y, "╳", "alarm")
            canvas.write(x + 2, y, [Span("( ", frame), Span(part.text, style), Span(" )", frame)])
            canvas.spots[key] = Spot(x + 2, y, part.width - 2)
            return
        passes = lit and part.closed
        spans = [Span("┥" if lit else "┤", self._wire_style(lit)), Span(part.text, style)]
        end = canvas.write(x + 1, y, [*spans, Span("┝" if passes else "├", self._wire_style(passes))])
        if not shut:
            canvas.put(end, y, "╳" if broken else " ", "bad")
        canvas.spots[key] = Spot(x + 1, y, part.width - 1)
