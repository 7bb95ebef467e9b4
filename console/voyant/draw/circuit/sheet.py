"""The sheet of one coil: its ladder, what it feeds, and the words that go with them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from attrs import evolve
from rich.cells import cell_len

from voyant.draw.canvas import Canvas, CircuitItem, Spot
from voyant.draw.circuit import ladder
from voyant.draw.circuit.ladder import CircuitState, Ladder, draw_ladder
from voyant.draw.text import Span, clipped, wrap
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.loader.devices import Device, Lock
from voyant.loader.faults import MODES
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.prose.articles import author_words, graded, section_words
from voyant.prose.describe.lamp import contact_name
from voyant.prose.phrases import capital, duration, said, time_left
from voyant.prose.state_words import kind_word, state_word
from voyant.relays.netlist import Node, short_name
from voyant.sim.simulation import Simulation

_DEFECTS = {
    "open-coil": N_("coil open"),
    "stuck-up": N_("stuck up"),
    "broken": N_("wire broken"),
    "false-feed": N_("false feed"),
}


def circuits_behind(simulation: Simulation, ref: Ref | None) -> list[int]:
    """The nodes whose sheets tell most about a device, the best first."""
    station = simulation.station
    device = station.lookup(ref) if ref else None
    if device is None or device.node < 0:
        return []
    if device.kind in ("points", "traverser"):
        return [coil_of(station, device.node), device.node]
    if station.nodes[device.node].branches:
        return [device.node]
    fed = [index for index in simulation.relays.fanout[device.node] if not is_tappet(station, index)]
    if device.kind != "lever":
        return [*fed[:1], device.node]
    lever = device
    locks = list(dict.fromkeys(lock for stroke in lever.strokes for lock in stroke.locks))
    worked = [circuits_behind(simulation, one)[0] for one in lever.operates]
    # Where the lever's contact is made as it is thrown, it asks for something; elsewhere it only forbids.
    fed.sort(
        key=lambda at: all(one.mask & 1 for one in station.nodes[at].contacts() if one.node == lever.node)
    )
    electric = [index for index in (*locks, *worked, *fed) if not station.nodes[index].branches[0].mechanical]
    returns = [] if lever.returns is None else [lever.returns]
    # A lock that only checks the way back says less about a lever than what the lever works.
    start = station.nodes[lever.node].start
    first = {*worked, *(lock for stroke in lever.strokes if stroke.start == start for lock in stroke.locks)}
    chosen = [index for index in electric if index in first] or electric * (not worked)
    return list(dict.fromkeys([*chosen, *locks, *worked, *returns, device.node]))


def is_tappet(station: Station, index: int) -> bool:
    return ladder.is_tappet(station.nodes[index])


def coil_of(station: Station, index: int) -> int:
    """The coil that works a node: the node itself, or the motor of points and of a traverser."""
    node = station.nodes[index]
    if node.kind in ("points", "traverser"):
        return station.indexes["motor" if node.kind == "points" else "winch", node.name]
    return index


def node_label(node: Node) -> str:
    return shown(node.name) if node.kind == "relay" else f"{kind_word(node.kind)} {shown(node.name)}"


def lamp_line(node: Node, place: int | None) -> str:
    """The line that puts the test lamp on a contact, or on the coil; none for what a lamp cannot test."""
    if node.kind == "winch" or (not node.branches and node.kind not in MODES):
        return ""
    if place is not None:
        return f"test contact {node.contact_names()[place]}"
    return f"test {node.kind}{'=' if node.kind in ('load', 'return') else ' '}{node.name}"


def accusation(node: Node, place: int | None, reading: CircuitState) -> tuple[str, bool]:
    """The line that accuses a contact or a coil, and whether it is whole.

    A faulty contact that the lamp lit through can only be welded, and one that kept it dark can only be open.
    """
    if place is None:
        kind = node.kind if node.kind in MODES else "wire" if node.branches else ""
        name = short_name(node.kind, node.name) if kind == "wire" else node.name
        return f"diagnose {kind} {name}" if kind else "diagnose", False
    line, mark = f"diagnose contact {node.contact_names()[place]}", reading.marks.get(("contact", place))
    return (f"{line} {'welded' if mark.lit else 'open'}", True) if mark else (line, False)


def title(simulation: Simulation, node: Node, reading: CircuitState) -> list[Span]:
    device = simulation.station.owner(node.index)
    what = said(device.plate) if device.node == node.index else ""
    if node.kind == "lock":
        mechanical = node.branches[0].mechanical
        words = _("mechanical lock on lever {lever}") if mechanical else _("electric lock on lever {lever}")
        what = words.format(lever=simulation.station.owner_as(Lock, node.index).lever)
    spans = [Span(shown(node.name), "title"), Span(f"  {what or kind_word(node.kind)}", "plain")]
    if ladder.is_tappet(node):
        spans = [Span(capital(what), "title")]
    if reading.values is not None:
        spans += [
            Span(" · ", "faint"),
            Span(state_word(node.kind, node.state(reading.values[node.index])), "strong"),
        ]
    if mark := reading.marks.get(("coil", 0)):
        spans += [Span(" ", ""), ladder.lamp_glyph(mark)]
    for defect in reading.defects:
        if defect.mode in _DEFECTS:
            spans += [Span(" ", ""), Span(f" {_(_DEFECTS[defect.mode])} ", "alarm")]
    return spans


def delays(simulation: Simulation, node: Node, *, running: bool) -> str:
    if running and (timer := simulation.relays.timers.get(node.index)):
        state = state_word(node.kind, node.state(timer[1]))
        return _("{state} in {time}").format(state=state, time=time_left(timer[0] - simulation.now))
    pick = _("slow to pick up: {time}").format(time=duration(node.pick)) if node.pick else ""
    drop = _("slow to release: {time}").format(time=duration(node.drop)) if node.drop else ""
    return " · ".join(filter(None, (pick, drop)))


def provenance(device: Device, width: int) -> str:
    """The source of a circuit. If room is short, the article's title is cut."""
    source = device.source
    if source is None:
        return graded(source, "")

    def cited(name: str) -> str:
        return graded(source, ", ".join(filter(None, (author_words(source), name, section_words(source)))))

    room = width - cell_len(cited("")) - 2
    return cited(clipped(source.title, room if room > 24 else room + width - 12))


def contact_words(station: Station, node: Node, place: int, reading: CircuitState) -> list[Span]:
    """A contact's stable name, what works it, and how it stands."""
    contact = list(node.contacts())[place]
    worker = station.nodes[contact.node]
    device = station.owner(contact.node)
    name = f"{kind_word(worker.kind)} {shown(worker.name)}"
    if worker.kind == "relay" and not worker.opposed:
        front = bool(contact.mask & 2)
        name = (_("front contact of {relay}") if front else _("back contact of {relay}")).format(
            relay=worker.name
        )
    if device.plate and device.node == worker.index:
        name += f" ({said(device.plate)})"
    spans = [Span(contact_name(station, node, place), "strong"), Span(f"  {name}", "plain")]
    if ladder.is_tappet(node):
        spans = [Span(capital(name), "plain")]
    if reading.values is not None:
        spans += [
            Span(" · ", "faint"),
            Span(state_word(worker.kind, worker.state(reading.values[worker.index])), "plain"),
        ]
    return spans


def draw_sheet(
    simulation: Simulation,
    node: Node,
    reading: CircuitState,
    width: int,
    cursor: CircuitItem | None = None,
    notes: Sequence[str] = (),
) -> Ladder:
    """The ladder, and under it a list with a spot for each coil that this one feeds."""
    station = simulation.station
    drawn = draw_ladder(node, reading, width, cursor)
    fed = sorted(
        set(simulation.relays.fanout[node.index]) - {node.index}, key=lambda at: (is_tappet(station, at), at)
    )
    lines = [line for note in notes for line in wrap(note, width, reflow=True)]
    if not node.branches:
        lines = [
            *wrap(_("No coil works it: its contacts follow the thing itself."), width, reflow=True),
            *lines,
        ]
    heading = _("feeds") if fed else ""
    listing = draw_list(station, fed, width, cursor, heading)
    top = drawn.canvas.height + bool(drawn.canvas.height and (fed or lines))
    canvas = Canvas(max(width, drawn.canvas.width), top + len(lines) + listing.height)
    canvas.paste(drawn.canvas, 0, 0)
    for y, line in enumerate(lines, top):
        canvas.put(0, y, line, "plain")
    if notes:
        canvas.spots["notes"] = Spot(0, top)
    canvas.paste(listing, 0, top + len(lines))
    return evolve(drawn, canvas=canvas)


def first_cursor(node: Node, sheet: Ladder) -> CircuitItem | None:
    """The cursor's first place: at the break, or else on the live path, past the supply."""
    kinds = [contact.kind for contact in node.contacts()]
    places = [
        *sheet.breaks,
        *sorted(sheet.live, key=lambda place: kinds[place] in ("supply", "button", "lamp")),
    ]
    return CircuitItem("contact", places[0]) if places else neighbour(sheet.canvas, None, 0, 0)


def draw_list(
    station: Station, indexes: Iterable[int], width: int, cursor: CircuitItem | None, heading: str = ""
) -> Canvas:
    """Draw the names of some nodes, wrapped like words, each with a spot."""
    margin = cell_len(heading) + 2 if heading else 0
    x, y, placed = margin, 0, []
    for index in indexes:
        label = clipped(node_label(station.nodes[index]), width - margin)
        if x > margin and x + cell_len(label) > width:
            x, y = margin, y + 1
        placed.append((CircuitItem("node", index), x, y, label))
        x += cell_len(label) + 3
    canvas = Canvas(width, y + 1 if placed else 0)
    canvas.put(0, 0, heading, "faint")
    for key, x, y, label in placed:
        if x > margin:
            canvas.put(x - 2, y, "·", "faint")
        canvas.put(x, y, label, "selected" if key == cursor else "plain")
        canvas.spots[key] = Spot(x, y, cell_len(label))
    return canvas


def items_on(canvas: Canvas) -> dict[CircuitItem, Spot]:
    return {key: spot for key, spot in canvas.spots.items() if isinstance(key, CircuitItem)}


def neighbour(canvas: Canvas, cursor: CircuitItem | None, dx: int, dy: int) -> CircuitItem | None:
    """The spot to which an arrow key moves: the next in reading order, or the nearest above or below."""
    spots = items_on(canvas)
    if cursor is None or cursor not in spots:
        return next(iter(spots), None)
    here = spots[cursor]
    if dx:
        order = sorted(spots, key=lambda key: (spots[key].y, spots[key].x))
        return order[(order.index(cursor) + dx) % len(order)]
    beyond = [key for key, spot in spots.items() if (spot.y - here.y) * dy > 0]
    return min(
        beyond, key=lambda key: (abs(spots[key].y - here.y), abs(spots[key].x - here.x)), default=cursor
    )
