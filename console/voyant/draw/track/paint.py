"""Paints a laid-out track with what is on it now."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from rich.cells import cell_len

from voyant.draw.aspects import BOARDS, head, lamp
from voyant.draw.canvas import Canvas, Spot
from voyant.draw.text import Row, Span, clipped, width_of
from voyant.draw.track.density import INLINE, Label
from voyant.draw.track.layout import PlacedStop, RailCell, TrackLayout
from voyant.explain.view import BoxView
from voyant.i18n import _
from voyant.loader.devices import Zone
from voyant.names import Ref
from voyant.railway.build_track import Mark
from voyant.railway.track import RIGHT
from voyant.railway.trains import Train
from voyant.sim.simulation import Simulation

_SHORTEST_NAME = 4  # any less of a train's name would be taken for that of a device
_SHAPES = "─│╭╮╰╯╴╶┄┬┴"
# Each state of the track has a line of its own, so that none is told by colour alone.
RAILS = {
    state: dict(zip(_SHAPES, glyphs, strict=True))
    for state, glyphs in {
        "rail": _SHAPES,
        "idle": _SHAPES,
        "route": "━┃┏┓┗┛╸╺┅┯┷",
        "held": "═║╔╗╚╝═══╤╧",
        "occupied": "╍╏┏┓┗┛╸╺╍┯┷",
    }.items()
}
# An automatic signal, or an arm that stands open all day, sets no route.
_ROUTE_SIGNALS = ("home", "yellow", "light", "chock", "distant", "warning")
_NAMES = {"zone": "zone", "treadle": "faint", "end": "strong", "buffer": "faint"}


def paint_diagram(
    layout: TrackLayout, view: BoxView, selected: Collection[Ref] = (), pointed: Collection[Ref] = ()
) -> Canvas:
    """Paint the diagram, with as much of the railway as the player may see."""
    return _TrackPainter(layout, view, selected, pointed).paint()


def route_segments(simulation: Simulation) -> set[int]:
    """The track from each open signal to the next stop signal, as the points lie."""
    railway, track = simulation.lineside, simulation.station.track
    lit = set()
    for segment in track.segments:
        for direction, joint in enumerate(segment.joints):
            if joint.next is not None and any(
                railway.aspects[name] == "open" and track.signals[name].type in _ROUTE_SIGNALS
                for name in joint.signals
            ):
                for ahead in railway.road(joint.next, direction):
                    lit.add(ahead.index)
                    beyond = ahead.joints[direction]
                    blades = railway.blades_of[beyond.meets] if beyond.meets else None
                    wrong = blades and (blades.moving or beyond.leg not in (None, blades.lie))
                    if wrong or any(track.signals[name].stops for name in beyond.signals):
                        break
    return lit


def toe_shape(placed: PlacedStop, lie: int) -> str:
    """The glyph of some points: a tee in a whole rail if they lie normal, and a turn if reversed."""
    if lie:
        return ("╰╯", "╭╮")[placed.turn > 0][placed.stop.direction]
    return "┬" if placed.turn > 0 else "┴"


class _TrackPainter:
    def __init__(
        self, layout: TrackLayout, view: BoxView, selected: Collection[Ref], pointed: Collection[Ref]
    ) -> None:
        simulation = view.simulation
        self.layout, self.simulation, self.view = layout, simulation, view
        self.station, self.railway = simulation.station, simulation.lineside
        self.track = self.station.track
        self.marks = {**dict.fromkeys(pointed, "pointed"), **dict.fromkeys(selected, "selected")}
        self.canvas = Canvas(layout.width, layout.height)
        self.held = view.route_locked()
        self.states = self._states()
        self.drops = {line: self._drop(ref) for line, ref in layout.decks.items()}
        self.covered: set[tuple[int, int]] = set()  # by trains
        self.lettered: set[tuple[int, int]] = set()  # by what must stay in sight as a train passes

    def paint(self) -> Canvas:
        self._pits()
        self._rails()
        for placed in self.layout.placed:
            self._stop(placed)
        trains = [(train, self._body(train)) for train in self.railway.trains.values()]
        for train, body in trains:
            self._train(train, body)
        self._hidden_zones()
        self._accident()
        return self.canvas

    # Track

    def _states(self) -> list[str]:
        occupied = {
            zone.name
            for zone in self.station.all(Zone)
            if zone.circuit and self.view.zone_looks_occupied(zone.node)
        }
        route = route_segments(self.simulation)
        held = {index for ref in self.held for index in self._held_road(ref)}
        return [
            "occupied"
            if one.zone in occupied
            else "held"
            if at in held
            else "route"
            if at in route
            else "rail"
            for at, one in enumerate(self.track.segments)
        ]

    def _held_road(self, ref: Ref) -> Iterator[int]:
        """The road over some points, as far as their zone goes."""
        switch = self.track.switch_of[ref]
        zone = self.track.segments[switch.stem].zone
        for direction in (0, 1):
            for at, segment in enumerate(self.railway.road(switch.stem, direction)):
                if segment.zone != zone or (not zone and at > 1):
                    break
                yield segment.index

    def _drop(self, ref: Ref) -> int:
        """How far a deck is below the row on which it is laid out."""
        rows, place = self.layout.berths[ref], self.railway.blades_of[ref].place_at(self.simulation.now)
        low = int(place)
        high = min(low + 1, len(rows) - 1)
        return round(rows[low] + (rows[high] - rows[low]) * (place - low)) - min(rows)

    def _pits(self) -> None:
        for line, ref in self.layout.decks.items():
            cells, rows = self.layout.cells[line], self.layout.berths[ref]
            for y in range(min(rows), max(rows) + 1):
                for cell in (cells[0], cells[-1]):
                    self.canvas.put(cell.x, y, "┊", self.marks.get(ref, "idle").replace("selected", "title"))
            self.canvas.spots[ref] = Spot(cells[0].x, cells[0].y + self.drops[line], len(cells))

    def _rails(self) -> None:
        grid, blades, states = self.canvas.cells, self.railway.blades_of, self.states
        for line, cells in self.layout.cells.items():
            drop = self.drops.get(line, 0)
            for cell in cells:
                state = states[cell.segment]
                if cell.leg and not blades[cell.leg].lie:
                    state = "idle"
                glyph = RAILS[state][cell.shape]
                if line in self.drops and state == "rail":
                    glyph, state = "═", "steel"
                # Where two roads cross, the one in use is drawn over the other.
                under = grid[cell.y + drop][cell.x][1]
                if under in ("", "idle") or state not in ("rail", "idle"):
                    grid[cell.y + drop][cell.x] = (glyph, state)

    def _stop(self, placed: PlacedStop) -> None:
        stop, canvas = placed.stop, self.canvas
        x, y = placed.x, placed.y + self.drops.get(stop.line, 0)
        state = canvas.cells[y][x][1]
        mark = self.marks.get(stop.ref, "")
        name = placed.label.text if placed.label else ""
        spans = [Span(name, mark or _NAMES.get(stop.kind, "plain"))]
        if stop.kind == "signal":
            aspect, glow = self.railway.aspects[stop.name], self.simulation.state("lamp", stop.name)
            shown = head(self.station, stop.name, aspect, glow)
            spans = [*spans, *shown] if stop.direction == RIGHT else [*shown, *spans]
            canvas.put(x, y, "◂▸"[stop.direction], "title" if mark else "plain" if state == "rail" else state)
        elif stop.kind == "points":
            self._toe(placed, y, state)
            if stop.ref in self.held:
                spans = [Span(f"[{name}]", mark or "held")]
        elif stop.kind == "treadle":
            canvas.put(x, y, "•", mark or state)
        elif stop.kind == "buffer":
            canvas.put(x, y, "┣┫"[stop.direction], "plain")
        elif stop.kind == "zone" and state == "occupied":
            spans = [Span(name, mark or "occupied")]
        if stop.kind not in ("corner", "joint", "traverser"):
            canvas.spots[stop.ref] = Spot(x, y)
        if placed.label:
            self._name(placed, placed.label, y, spans)

    def _name(self, placed: PlacedStop, label: Label, y: int, spans: list[Span]) -> None:
        width = width_of(spans)
        x, y = placed.x + label.start + (label.width - width) // 2, y + label.lane
        self.canvas.write(x, y, spans)
        self.canvas.spots[placed.stop.ref] = Spot(x, y, width)
        if placed.stop.kind in ("signal", "points") and label.lane == INLINE:
            self.lettered.update((x + at, y) for at in range(width))

    def _toe(self, placed: PlacedStop, y: int, state: str) -> None:
        ref, x = placed.stop.ref, placed.x
        blades, rails = self.railway.blades_of[ref], RAILS.get(state, RAILS["rail"])
        if blades.moving:
            self.canvas.put(x, y, "~", "held")
        elif self.view.looks_gaping(ref):
            self.canvas.put(x, y, "!", "alarm")
        else:
            self.canvas.put(x, y, rails[toe_shape(placed, blades.lie)], state)
        if blades.lie or blades.moving:
            rightward = placed.stop.direction == RIGHT
            self.canvas.put(x + (1 if rightward else -1), y, "╶" if rightward else "╴", "idle")

    # Trains

    def _body(self, train: Train) -> list[tuple[int, int]]:
        """The cells under a train, from its tail to its head. One that is on the diagram has at least one."""
        body: dict[tuple[int, int], None] = {}
        for index in train.path:
            if index not in self.layout.starts:
                continue
            line, start = self.track.segments[index].line, self.layout.starts[index]
            low, high = (start + at for at in train.span(self.track, index, self.simulation.now))
            cells = self.layout.cells[line]
            under = [cell for cell in cells if _overlaps(cell, low, high)]
            if not under and not body and index == train.path[-1]:
                under = [self._nearest(line, low)]
            for cell in under if train.direction == RIGHT else reversed(under):
                body[cell.x, cell.y + self.drops.get(line, 0)] = None
        return list(body)

    def _nearest(self, line: str, metres: float) -> RailCell:
        if cells := self.layout.cells[line]:
            return min(cells, key=lambda cell: abs(cell.low - metres))
        mark = next(one for one in self.station.lines if one.name == line).items[0]
        toe = next(one for one in self.layout.placed if isinstance(mark, Mark) and one.stop.ref == mark.ref)
        return RailCell(toe.x, toe.y, "─", 0, 0, 0)

    def _train(self, train: Train, body: list[tuple[int, int]]) -> None:
        ref, rightward = Ref("train", train.name), train.direction == RIGHT
        mark = self.marks.get(ref, "")
        if not body:
            self._beyond(train, mark)
            return
        shown = [cell for cell in body if cell not in self.lettered] or body[-1:]
        for x, y in shown:
            self.canvas.put(x, y, "█", "title" if mark else "train")
        self.covered.update(shown)
        x, y = shown[-1]
        self.canvas.put(x, y, ("◁▷", "◀▶")[train.moving][train.direction], "title" if mark else "train")
        self.canvas.spots[ref] = Spot(x, y)
        name, style = clipped(train.name, 16), mark or "train-name"
        width, step = cell_len(name), -1 if rightward else 1
        cells = set(shown[:-1])
        for near_x, near_y in reversed(shown[:-1]):
            if all((near_x + step * at, near_y) in cells for at in range(width)):
                self.canvas.put(near_x - (width - 1) * rightward, near_y, name, style)
                return
        if not self._tag(x - (width - 1) * rightward, y, name, mark or "strong train"):
            # With no room beside it, the name follows the head along the rail, as far as it can.
            room = next((at for at in range(width) if not self._is_rail(x + step * (at + 1), y)), width)
            name = clipped(name, room) if room >= min(width, _SHORTEST_NAME) else ""
            self.canvas.put(x - cell_len(name) if rightward else x + 1, y, name, style)

    def _is_rail(self, x: int, y: int) -> bool:
        if not 0 <= x < self.canvas.width or (x, y) in self.lettered:
            return False
        return (x, y) in self.covered or self.canvas.cells[y][x][1] in (
            "rail",
            "route",
            "held",
            "occupied",
            "zone",
        )

    def _tag(self, x: int, y: int, text: str, style: str, rows: tuple[int, ...] = (-1, 1)) -> bool:
        """Write something over or under a rail, as near to `x` as there is room."""
        width = cell_len(text)
        for row in (y + step for step in rows):
            for left in sorted(range(x - width, x + width + 1), key=lambda left: abs(left - x)):
                low, high = max(left - 1, 0), min(left + width + 1, self.canvas.width)
                if 0 <= left <= self.canvas.width - width and self.canvas.is_blank(low, row, high - low):
                    self.canvas.put(left, row, text, style)
                    return True
        return False

    def _beyond(self, train: Train, mark: str) -> None:
        """Paint a train that has not come in yet at its end, with a count of those behind it."""
        index = train.path[-1]
        end = self.track.ends[self.track.segments[index].offstage]
        queue = [one for one in self.railway.trains.values() if one.path == [index]]
        placed = next(one for one in self.layout.placed if one.stop.ref == Ref("end", end.name))
        x, y = placed.x, placed.y
        self.canvas.spots[Ref("train", train.name)] = Spot(x, y)
        first = next(
            (one for one in queue if Ref("train", one.name) in self.marks), queue[0] if queue else train
        )
        if train is first:
            name = clipped(train.name, 16) + (f"+{len(queue) - 1}" if len(queue) > 1 else "")
            text = f"{name}»" if train.direction == RIGHT else f"«{name}"
            self.canvas.put(x, y, "«»"[train.direction], "train-name")
            left = x - cell_len(text) + 1 if end.direction != RIGHT else x
            left = max(min(left, self.canvas.width - cell_len(text)), 0)
            if not self._tag(left, y, text, mark or "strong train"):
                self.canvas.put(left, y, text, mark or "train-name")

    def _hidden_zones(self) -> None:
        """Write beside the rail each zone's name that a train covers."""
        for placed in self.layout.placed:
            label = placed.label
            if label and placed.stop.kind == "zone" and label.lane == INLINE:
                x, y = placed.x + label.start, placed.y + self.drops.get(placed.stop.line, 0)
                if any((x + at, y) in self.covered for at in range(label.width)):
                    self._tag(x, y, label.text, self.marks.get(placed.stop.ref, "zone"), (-1,))

    def _accident(self) -> None:
        if accident := self.simulation.accident:
            toe = next(
                (one for one in self.layout.placed if one.turn and one.stop.ref == accident.place), None
            )
            spot = Spot(toe.x, toe.y) if toe else self.canvas.spots.get(Ref("train", accident.train))
            if spot:
                self.canvas.put(spot.x, spot.y, "╳", "alarm")
                self._tag(spot.x - 4, spot.y, _("accident"), "alarm")
                self.canvas.spots["accident"] = spot


def _overlaps(cell: RailCell, low: float, high: float) -> bool:
    if cell.low == cell.high:
        return low - 0.001 <= cell.low <= high + 0.001
    return cell.low < high and low < cell.high


def legend() -> list[Row]:
    """What each glyph of the diagram stands for, a row for each."""
    boards = {
        "home": _("home signal"),
        "distant": _("distant signal"),
        "warning": _("warning signal"),
        "yellow": _("yellow signal"),
        "block": _("block arm"),
        "slow": _("slow signal"),
        "reminder": _("slow reminder"),
        "light": _("light signal"),
        "chock": _("chock block"),
    }
    entries: list[tuple[list[Span], str]] = [
        ([Span("━━━", "route")], _("route, from an open signal")),
        ([Span("╍╍╍", "occupied")], _("occupied zone")),
        ([Span("[2]═", "held")], _("points held by route locking")),
        ([Span("─┬─ ─╮", "rail"), Span("╶", "idle")], _("points normal; points reversed")),
        ([Span("~", "held"), Span(" ", ""), Span("!", "alarm")], _("points moving; points gaping")),
        ([Span("██▶ █▷", "train")], _("train moving; train standing")),
        ([Span("»", "train-name")], _("train still beyond an end")),
        ([Span("─╴─ • ┫", "rail")], _("joint between zones; treadle; buffer stop")),
        ([Span("▸ ◂", "plain")], _("the way that a signal's trains run")),
    ]
    for kind, word in boards.items():
        closed, opened, colour = BOARDS[kind]
        entries.append(
            (
                [Span(f"{closed} ", colour), Span(opened, "green")],
                _("{signal}: closed, open").format(signal=word),
            )
        )
    lit = [lamp(colour) for colour in ("red", "green", "white")]
    entries.append(([*lit, Span("·", "faint")], _("a panel's lamps: red, green, white, out")))
    return [(*spans, Span(" " * (9 - width_of(spans)), ""), Span(words)) for spans, words in entries]
