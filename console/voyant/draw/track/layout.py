"""Fits a station's track into a width and a height: the cell of every rail, and the place of every name."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import combinations, pairwise

from attrs import evolve, frozen
from rich.cells import cell_len

from voyant.draw.aspects import head_width
from voyant.draw.track.constraints import LEFT_EDGE, RIGHT_EDGE, Spacing
from voyant.draw.track.density import ABOVE, BELOW, INLINE, Form, Label, forms_for, key_label, shortened
from voyant.draw.track.topology import Stop, Topology
from voyant.loader.devices import Points
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.track import RIGHT
from voyant.relays.conditions import fold

_SCROLLING_STRETCH = 0.15
_NEARLY = 12  # columns: a diagram that is no more than this too wide stays in its closest form
_EASY = 0.75
_ROUNDS = 10


@frozen
class RailCell:
    """One cell of a line. `shape` is its light glyph, and it stands for the metres from `low` to `high`."""

    x: int
    y: int
    shape: str
    segment: int
    low: float
    high: float
    leg: Ref | None = None  # the points whose reversed road it begins


@frozen
class PlacedStop:
    """A stop, with its cell and its label."""

    stop: Stop
    x: int
    y: int
    label: Label | None
    turn: int = 0  # for points, 1 where their reversed road goes down and -1 where it goes up


@frozen(eq=False)
class TrackLayout:
    """A station's track fitted to one size, ready to be painted."""

    width: int
    height: int
    cells: Mapping[str, list[RailCell]]  # by line, from left to right
    placed: list[PlacedStop]
    starts: Mapping[int, float]  # where each segment begins along its line
    decks: Mapping[str, Ref]  # the traverser that carries each of these lines
    berths: Mapping[Ref, list[int]]  # for each traverser, the row of each position


@lru_cache(4)
def _topology(station: Station) -> Topology:
    return Topology(station)


def lay_out(station: Station, width: int, height: int, *, keys: bool = False) -> TrackLayout:
    """Lay the track out in the fullest form that fits, or else in one to be scrolled."""
    return _fit(station, width, forms_for(_topology(station), height, keys=keys))


def least_rows(station: Station) -> int:
    """The rows of the tightest form, which has one for each track and no more."""
    return len(set(_topology(station).rows.values()))


def rows_wanted(station: Station, width: int, most: int, *, keys: bool = False) -> int:
    """How many of `most` rows the diagram would use.

    It is asked about many heights, so it lays nothing out unless the answer depends on what fits.
    """
    forms = forms_for(_topology(station), most, keys=keys)
    if any(form.below for form in forms):
        return _fit(station, width, forms).height
    return min(least_rows(station) + len(forms[0].above), most)


@lru_cache(16)
def _fit(station: Station, width: int, forms: tuple[Form, ...]) -> TrackLayout:
    plan = _topology(station)
    for form in forms:
        builder = _LayoutBuilder(plan, form)
        if (
            builder.spacing.least_width() <= width * (_EASY if form.easy else 1)
            and builder.settle(width) <= width
        ):
            return builder.layout()
    if builder.spacing.least_width() <= width + _NEARLY:
        builder.settle(width)
    else:
        builder = _LayoutBuilder(plan, forms[0])
        builder.settle(width, _SCROLLING_STRETCH)
    return builder.layout()


@frozen
class _Box:
    """An area that must not be drawn over: a name, a stop, or the upright that joins two rows."""

    kind: str
    column: int
    left: int
    right: int
    rows: range


class _LayoutBuilder:
    """Lays the track out in one form."""

    def __init__(self, plan: Topology, form: Form) -> None:
        self.plan, self.form, self.station = plan, form, plan.station
        self.rails: list[int] = []
        self.height = 0
        for row in range(int(max(plan.rows.values(), default=-1)) + 1):
            self.rails.append(self.height + (row in form.above))
            self.height = self.rails[-1] + 1 + (row in form.below)
        self.ys = {line: self.rails[int(row)] for line, row in plan.rows.items()}
        self.over_points = plan.over_points
        self.stops = [stop for line in plan.rows for stop in plan.stops[line]]
        self.labels = {stop: self._label(stop) for stop in self.stops}
        self.spacing = plan.spacing(self._reach, lambda link: self._jog(link) is not None, close=form.close)
        for first, *others in plan.abreast if not form.narrow and not form.sparse else ():
            for other in others:
                self.spacing.tie(first.column, other.column)
        self.boxes = list(self._boxes())
        for box in self.boxes:
            self.spacing.apart(LEFT_EDGE, box.column, -box.left)
            self.spacing.apart(box.column, RIGHT_EDGE, box.right + 1)
        self.xs: dict[int, int] = {}

    # Names

    def _far_side(self, name: str) -> int:
        """The row to which the reversed road of some points leads."""
        line = self.plan.corners[name].line
        if line in self.plan.links:
            line = next(toe.line for toe in self.plan.parents(line) if toe.name != name)
        return self.ys[line]

    def _jog(self, link: str) -> int | None:
        """The row, free of rails, on which a crossover steps sideways to show which way it leads."""
        top, bottom = sorted(self.ys[toe.line] for toe in self.plan.parents(link))
        return next((y for y in range(bottom - 1, top, -1) if y not in self.rails), None)

    def _has_lamp(self, zone: Stop) -> bool:
        """Whether a zone has a lamp, for then the signalman will look for its name."""
        return fold(zone.name) in self.station.devices["voyant"]

    def _label(self, stop: Stop) -> Label | None:
        form, row = self.form, self.plan.rows[stop.line]
        carried = stop.line in self.plan.decks
        lane = ABOVE if row in form.above and not carried else INLINE
        text = shortened(stop.name)
        width, rightward = cell_len(text), stop.direction == RIGHT
        if form.keys:
            return key_label(self.station, stop, text)
        match stop.kind:
            case "signal":
                width += head_width(self.station, stop.name)
                aside = lane == INLINE
                return Label(text, lane, 1 - width - aside if rightward else int(aside), width)
            case "points":
                width += 2 * (self.station.find(Points, stop.name).held is not None)
                if lane == ABOVE and self._far_side(stop.name) > self.ys[stop.line]:
                    return Label(text, lane, -(width // 2), width)
                return Label(text, lane, -width if rightward else 1, width)
            case "treadle" if form.treadles and fold(stop.name) not in self.station.devices["zone"]:
                return Label(text, lane, -(width // 2) if lane else -width, width)
            case "zone" if not (form.sparse and stop.name in self.over_points) or self._has_lamp(stop):
                return Label(
                    text, BELOW if row in form.below and not carried else INLINE, -(width // 2), width
                )
            case "end" | "buffer" if form.narrow and lane == ABOVE and width > 2:
                return Label(text, lane, 1 - width if rightward else 0, width)
            case "end" | "buffer" if not (carried and form.sparse):
                space = not form.close
                return Label(text, INLINE, 1 + space if rightward else -width - space, width)
        return None

    def _reach(self, stop: Stop) -> tuple[int, int]:
        label = self.labels[stop]
        if label is None or label.lane == ABOVE or (label.lane == BELOW and stop.name in self.over_points):
            return 0, 0
        rail = stop.kind == "zone" and label.lane == INLINE
        return max(-label.start, 0) + rail, max(label.start + label.width - 1, 0) + rail

    # Keeping things apart

    def _boxes(self) -> Iterator[_Box]:
        for stop in self.stops:
            y, label = self.ys[stop.line], self.labels[stop]
            left, right = self._reach(stop)
            yield _Box("stop", stop.column, -left, right, range(y, y + 1))
            if label and label.lane != INLINE:
                y += label.lane
                yield _Box("name", stop.column, label.start, label.start + label.width - 1, range(y, y + 1))
        for name, corner in self.plan.corners.items():
            link = corner.line in self.plan.links
            if not link or corner.direction != RIGHT:
                top, bottom = sorted((self.ys[self.plan.toes[name].line], self._far_side(name)))
                wide = link and self._jog(corner.line) is not None
                yield _Box("upright", corner.column, 0, wide, range(top + 1, bottom))

    def settle(self, width: int, least_stretch: float = 0) -> int:
        """Place the columns, and part whatever overlaps, until nothing does. Returns the width taken."""
        by_row = defaultdict(list)
        for box in self.boxes:
            for y in box.rows:
                by_row[y].append(box)
        pairs = dict.fromkeys(
            (one, other)
            for boxes in by_row.values()
            for one, other in combinations(boxes, 2)
            if one.column != other.column and (one.kind, other.kind) != ("stop", "stop")
        )
        for _ in range(_ROUNDS):
            self.xs = self.spacing.solve(width, least_stretch)
            if not sum(_part(self.spacing, self.xs, one, other) for one, other in pairs):
                break
        return self.xs[RIGHT_EDGE]

    # Cells

    def layout(self) -> TrackLayout:
        track, starts = self.station.track, {}
        self.segments: dict[str, list[int]] = defaultdict(list)
        self.bounds: dict[str, list[float]] = defaultdict(lambda: [0.0])
        for segment in track.segments:
            if not segment.offstage:
                starts[segment.index] = self.bounds[segment.line][-1]
                self.segments[segment.line].append(segment.index)
                self.bounds[segment.line].append(starts[segment.index] + segment.length)
        cells = {line: list(self._cells(line)) for line in self.plan.stops}
        decks = {line: stop.ref for line, stop in self.plan.decks.items()}
        rows = {(leg.ref, leg.position): self.ys[leg.line] for leg in self.plan.legs}
        berths = {ref: [rows[ref, one] for one in track.switch_of[ref].positions] for ref in decks.values()}
        placed = [self._placed(stop) for stop in self.stops]
        return TrackLayout(self.xs[RIGHT_EDGE], self.height, cells, placed, starts, decks, berths)

    def _placed(self, stop: Stop) -> PlacedStop:
        placed = PlacedStop(stop, self.xs[stop.column], self.ys[stop.line], self.labels[stop])
        if stop.kind != "points":
            return placed
        turn = 1 if self._far_side(stop.name) > placed.y else -1
        return evolve(placed, turn=turn)

    def _run(
        self, line: str, shapes: list[tuple[int, int, str]], low: float, high: float
    ) -> Iterator[RailCell]:
        step = (high - low) / max(len(shapes), 1)
        for at, (x, y, shape) in enumerate(shapes):
            start = low + at * step
            yield RailCell(x, y, shape, self._segment(line, start + step / 2), start, start + step)

    def _segment(self, line: str, metres: float) -> int:
        segments = self.segments[line]
        return segments[max(min(bisect_right(self.bounds[line], metres), len(segments)) - 1, 0)]

    def _cells(self, line: str) -> Iterator[RailCell]:
        stops = self.plan.stops[line]
        if line in self.plan.links:
            cells = list(self._run(line, self._crossover(line), 0, stops[-1].metres))
            yield from (evolve(cell, leg=stops[0].ref) for cell in cells)
            return
        y = self.ys[line]
        for left, right in pairwise(stops):
            start, end = self.xs[left.column], self.xs[right.column]
            # A name in the rail hides a train, so the cells under it stand for no length of track.
            first = start + 1 + (self._reach(left)[1] if left.kind != "zone" else 0)
            last = end - (self._reach(right)[0] if right.kind != "zone" else 0)
            before, after = self._turning(left), self._turning(right)[::-1]
            if left.kind != "corner":
                yield from self._stop_cells(left, range(start, first))
            shapes = [*before, *((x, y, "─") for x in range(first, last)), *after]
            for at, cell in enumerate(self._run(line, shapes, left.metres, right.metres)):
                # The road that is not set is dimmed as far as its corner, or to the end of the points' zone.
                near = self.station.track.segments[cell.segment].zone in self.over_points - {""}
                if before and (at < len(before) or near):
                    yield evolve(cell, leg=left.ref)
                elif after and (at >= len(shapes) - len(after) or near):
                    yield evolve(cell, leg=right.ref)
                else:
                    yield cell
            if right.kind != "corner":
                yield from self._stop_cells(right, range(last, end + (right is stops[-1])))

    def _stop_cells(self, stop: Stop, xs: range) -> Iterator[RailCell]:
        # A stop goes with the track on which a train comes up to it.
        segment = self._segment(stop.line, stop.metres + (-0.01 if stop.direction == RIGHT else 0.01))
        shape = {"joint": "╴", "end": "┄"}.get(stop.kind, "─")
        return (RailCell(x, self.ys[stop.line], shape, segment, stop.metres, stop.metres) for x in xs)

    def _turning(self, stop: Stop) -> list[tuple[int, int, str]]:
        """The cells from some points to the corner of their reversed road."""
        if stop.kind != "corner":
            return []
        x, start, end = self.xs[stop.column], self.ys[self.plan.toes[stop.name].line], self.ys[stop.line]
        step = 1 if end > start else -1
        corner = ("╭╮", "╰╯")[step > 0][stop.direction]
        return [*((x, y, "│") for y in range(start + step, end, step)), (x, end, corner)]

    def _crossover(self, line: str) -> list[tuple[int, int, str]]:
        first, last = self.plan.parents(line)
        x, start, end, jog = self.xs[first.column], self.ys[first.line], self.ys[last.line], self._jog(line)
        step, shapes = 1 if end > start else -1, []
        for y in range(start + step, end, step):
            if y == jog:
                shapes += [(x, y, "╰" if step > 0 else "╭"), (x + 1, y, "╮" if step > 0 else "╯")]
                x += 1
            else:
                shapes.append((x, y, "│"))
        return shapes


def _part(spacing: Spacing, xs: Mapping[int, int], one: _Box, other: _Box) -> bool:
    """If two boxes overlap, keep them apart from now on."""
    gap = 1 + (one.kind == other.kind)
    here, there = xs[one.column], xs[other.column]
    if here + one.right + gap <= there + other.left or there + other.right + gap <= here + one.left:
        return False
    if 2 * here + one.left + one.right > 2 * there + other.left + other.right:
        one, other = other, one
    return any(
        spacing.try_apart(left.column, right.column, left.right + gap - right.left)
        for left, right in ((one, other), (other, one))
    )
