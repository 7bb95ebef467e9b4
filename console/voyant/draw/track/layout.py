"""Lays a station's track out in the best form that fits, as geometry."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import accumulate, pairwise

from voyant.draw.track.columns import Columns, name_width
from voyant.draw.track.constraints import RIGHT_EDGE
from voyant.draw.track.density import Detail, Form, bold_rows, forms_for
from voyant.draw.track.geometry import (
    Fixture,
    Key,
    Name,
    NameKind,
    Pit,
    Place,
    Post,
    Rail,
    TrackLayout,
    Turnout,
    Vertex,
)
from voyant.draw.track.runs import Length, Run, Stop
from voyant.draw.track.topology import Topology
from voyant.i18n import language
from voyant.loader.load import gc_paused
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.track import LEFT, RIGHT

_SCROLLING_STRETCH = 0.15
_NEARLY = 12  # columns: a diagram that is no more than this too wide stays in its closest form
_EASY = 0.9  # the fullest forms are taken only if they leave the trains some room
_MARGIN = 3  # the most rows below the track that are kept for the box


@lru_cache(4)
def _topology(station: Station) -> Topology:
    return Topology(station)


@lru_cache(64)
def _columns(station: Station, form: Form, _language: str) -> tuple[Columns, int]:
    columns = Columns(_topology(station), form)
    return columns, columns.spacing.least_width()


def lay_out(
    station: Station, width: int, height: int, *, thin: bool = False, keys: bool = False
) -> TrackLayout:
    """Lay the track out in the best form that fits, or else in one to be scrolled.

    `thin` asks for thin lines, whatever the room. With `keys` it is the plan on a desk.
    """
    return _lay_out(station, width, height, thin, keys, language())


@lru_cache(16)
@gc_paused()
def _lay_out(
    station: Station, width: int, height: int, thin: bool, keys: bool, _language: str
) -> TrackLayout:
    """The language sets how long the names are."""
    form = _form(station, width, height, thin, keys)
    columns, least = _columns(station, form, language())
    xs = columns.spacing.solve(width, _SCROLLING_STRETCH * (least > width + _NEARLY))
    return _LayoutBuilder(
        columns, xs, max(min(height, form.height + _MARGIN * (not keys)), form.height)
    ).layout()


@gc_paused()
def lay_out_in_full(station: Station, least_width: int) -> TrackLayout:
    """Lay the track out in its airiest form, as wide as that needs, for paper."""
    form = forms_for(_topology(station), sys.maxsize, thin=False, keys=False)[0]
    columns, least = _columns(station, form, language())
    xs = columns.spacing.solve(max(least_width, round(least / _EASY)), 0)
    return _LayoutBuilder(columns, xs, form.height + _MARGIN).layout()


def least_rows(station: Station, *, bold: bool = False) -> int:
    """The rows of the tightest form, which has one for each track; or of the tightest that has bold rails."""
    tracks = _topology(station).row_count
    return bold_rows(tracks) if bold else tracks


def rows_wanted(station: Station, width: int, most: int, *, thin: bool = False) -> int:
    """How many of `most` rows the track would use."""
    return min(_form(station, width, most, thin, False).height, most)


def _form(station: Station, width: int, height: int, thin: bool, keys: bool) -> Form:
    plan = _topology(station)
    forms = forms_for(plan, height, thin=thin, keys=keys)
    if plan.least_width <= 3 * width:
        for form in forms:
            if _columns(station, form, language())[1] <= width * (_EASY if form.detail == Detail.ALL else 1):
                return form
        closest = min(
            (one for one in forms if one.thin == forms[0].thin),
            key=lambda form: _columns(station, form, language())[1],
        )
        if _columns(station, closest, language())[1] <= width + _NEARLY:
            return closest
    return next((form for form in forms if form.detail == Detail.POINTS), forms[0])


class _LayoutBuilder:
    """Turns the columns of the stops into rails, posts and the places that names could take."""

    def __init__(self, columns: Columns, xs: Mapping[int, int], height: int) -> None:
        self.columns, self.xs, self.height = columns, xs, height
        self.plan, self.form = columns.plan, columns.form
        self.posts: list[Post] = []
        self.fixtures: list[Fixture] = []
        self.keys: list[Key] = []
        self.names: list[Name] = []

    def layout(self) -> TrackLayout:
        plan = self.plan
        rails = [self._link(run) if run in plan.links else self._rail(run) for run in plan.runs]
        numbers = {run: number for number, run in enumerate(plan.runs)}
        turnouts = [
            Turnout(toe.ref, *self._at(toe), toe.direction, numbers[toe.run], numbers[run])
            for run in plan.runs
            for corner in run.corners
            if (toe := plan.toes[corner.key]).kind == "points"
        ]
        pits = [self._pit(stem) for stem in plan.stems.values()]
        parts = (rails, turnouts, self.posts, self.fixtures, pits, self.keys, self.names)
        return TrackLayout(self.xs[RIGHT_EDGE], self.height, self.form.thin, *parts)

    def _at(self, stop: Stop) -> tuple[int, int]:
        return self.xs[stop.column], self.columns.ys[stop.run]

    def _carrier(self, run: Run) -> Ref | None:
        return self.plan.decks[run].ref if run in self.plan.decks else None

    # Rails

    def _slope(self, corner: Stop) -> tuple[tuple[int, int], tuple[int, int]]:
        stop, x0, y0, x1, y1 = self.columns.slopes[corner]
        return (self.xs[stop.column] + x0, y0), (self.xs[stop.column] + x1, y1)

    def _link(self, run: Run) -> Rail:
        first, last = run.stops
        points = [*self._slope(first)]
        if run in self.plan.slips:
            left, right = self.plan.links[run]
            points = [*dict.fromkeys((self._at(left), *points, self._at(right)))]
        share = run.length / (len(points) - 1)
        x, y = ((one + other) // 2 for one, other in zip(points[0], points[-1], strict=True))
        for length in last.before:
            if (run, length) in self.plan.named:
                width = name_width(length.zone)
                places = [Place(y // 2, x - width - 3, x + width + 4, x + 3)]
                self.names.append(Name("zone", (Ref("zone", length.zone),), x, y, places, width))
        return Rail(run.line, [Vertex(*point, first.metres + at * share) for at, point in enumerate(points)])

    def _rail(self, run: Run) -> Rail:
        y, first, last = self.columns.ys[run], run.stops[0], run.stops[-1]
        vertices = [Vertex(self.xs[first.column], y, first.metres)]
        former: Length | None = None
        for left, right in pairwise(run.stops):
            for length, (low, high) in zip(right.before, self._spread(left, right), strict=True):
                circuits = {
                    one.zone if one.zone in self.plan.circuits else "" for one in (former or length, length)
                }
                # A joint at a toe would be taken for the gap of its points.
                if len(circuits) > 1 and not (
                    low == self.xs[left.column] and left.kind in ("points", "trap", "crossing")
                ):
                    self.fixtures.append(Fixture("joint", low, y, carried_by=self._carrier(run)))
                self._length(run, length, low, high)
                vertices.append(Vertex(high, y, length.high))
                former = length
            if not right.before:
                vertices.append(Vertex(self.xs[right.column], y, right.metres))
        for stop in run.stops:
            self._stop(stop)
        # A diagonal takes its share of the metres of the length that it belongs to.
        if first.kind == "corner":
            toe = Vertex(*self._slope(first)[0], first.metres)
            vertices[:1] = [toe, _corner(toe, *vertices[:2])]
        if last.kind == "corner":
            toe = Vertex(*self._slope(last)[1], last.metres)
            vertices[-1:] = [_corner(toe, vertices[-1], vertices[-2]), toe]
        return Rail(run.line, vertices, self._carrier(run))

    def _spread(self, left: Stop, right: Stop) -> Iterator[tuple[int, int]]:
        """The columns at which each length between two stops begins and ends."""
        start, room = self.xs[left.column], self.xs[right.column] - self.xs[left.column]
        least, weights = self.columns.widths[right], [self.plan.weight(one) or 0.01 for one in right.before]
        spare, whole = room - sum(least), sum(weights)
        if spare < 0:
            least, spare = [0] * len(least), room
        widths = (one + spare * weight / whole for one, weight in zip(least, weights, strict=True))
        return pairwise(start + round(edge) for edge in accumulate(widths, initial=0.0))

    def _pit(self, stem: Stop) -> Pit:
        plan, ys = self.plan, self.columns.ys
        edges = (stem.run.stops[0], stem.run.stops[-1]) if stem.run in plan.decks else (stem, stem)
        columns = range(self.xs[edges[0].column], self.xs[edges[1].column] + 1)
        berths = {berth.mark.position: ys[berth.run] for berth in plan.berths[stem.key]}
        positions = plan.station.track.switch_of[stem.ref].positions
        rows, width, (x, y) = self.columns.pit_rows(stem), name_width(stem.mark.name), self._at(stem)
        best = (columns.start + columns.stop - width) // 2
        places = [Place(row, best - 4, best + width + 4, best) for row in (rows.start - 1, rows.stop)]
        places *= len(columns) < width + 2 or len(rows) < 5
        self.names.append(Name("traverser", (stem.ref,), x, y, places, width))
        return Pit(stem.ref, columns, rows, x, tuple(berths[one] for one in positions), y)

    # What stands along them

    def _put_keys(self, refs: list[Ref], x: int, y: int) -> None:
        for name in (name for ref in refs for name in self.columns.keys.get(ref, ())):
            self.keys.append(Key(Ref("lever", name), x, y // 2))
            x += name_width(name) + 3

    def _rows_beside(self, run: Run) -> list[int]:
        """The rows on which a run's names may stand, the lane of its signals first."""
        (home, other), row = self.columns.lanes[run], self.columns.ys[run] // 2
        outside = [one for one in (row + 1,) if one >= self.form.height]
        return [one for one in (home, other, *outside) if one is not None]

    def _length(self, run: Run, length: Length, low: int, high: int) -> None:
        plan, y, middle = self.plan, self.columns.ys[run], (low + high) // 2
        zone, treadle = Ref("zone", length.zone), Ref("treadle", length.treadle)
        named, rows = (run, length) in plan.named, self._rows_beside(run)
        if self.form.keys:
            self._put_keys([treadle, *[zone] * named], low + 1, y)
            return
        if self.columns.lanes[run][1] is not None:
            rows = [rows[1], rows[0]]

        def name(kind: NameKind, ref: Ref, slack: int) -> None:
            pointing = kind != "platform" and run in self.columns.shared
            width = name_width(ref.name) + pointing
            slack = max(slack, (width - (high - low)) // 2 + 1) if kind != "platform" else slack
            places = [Place(row, low - slack, high + 1 + slack, middle - (width - 1) // 2) for row in rows]
            if run in plan.decks:
                places = []
            elif kind == "platform" and self.columns.margin_name(run):
                edge = self.xs[run.stops[-1].column]
                kind, places = "zone", [Place(y // 2, edge, edge + 40, edge + 2)]
            self.names.append(Name(kind, (ref,), middle, y, places, width, pointing))

        if named:
            name("platform" if length.zone in plan.platforms else "zone", zone, 0)
        elif length.zone in plan.station.track.ends:
            self.names.append(Name("zone", (zone,), middle, y, [], name_width(length.zone)))
        if length.treadle:
            self.fixtures.append(Fixture("treadle", middle, y, treadle, carried_by=self._carrier(run)))
            if length.treadle != length.zone:
                name("treadle", treadle, 1)

    def _stop(self, stop: Stop) -> None:
        columns, (x, y) = self.columns, self._at(stop)
        if stop.kind in ("end", "buffer"):
            self._end(stop, x, y)
        elif stop.kind == "crossing":
            crossing = self.plan.station.track.crossings[stop.mark.name]
            on_top = crossing.lines[0] == stop.run.line
            self.fixtures.append(
                Fixture(
                    "crossing" if not crossing.bridge else "underbridge" if on_top else "overbridge", x, y
                )
            )
        elif self.form.keys and stop.kind != "corner":
            refs = [Ref("signal", name) for name in stop.arms] or [stop.ref]
            self._put_keys(refs, x + (columns.reach[stop][0][0] if stop.direction == RIGHT else 1), y)
        elif stop.kind == "signal":
            self._signal(stop, x, y)
        elif stop.kind in ("points", "trap"):
            if stop.kind == "trap":
                self.fixtures.append(Fixture("trap", x, y, stop.ref, stop.direction))
            width, places = columns.points_width(stop), []
            beside = (y // 2 - 1, y // 2 + 1)
            for row in dict.fromkeys((*self._rows_beside(stop.run), *beside)):
                behind = x - width if stop.direction == RIGHT else x + 1
                best = (
                    behind if columns.turns_toward(stop, row) else x - (width - (stop.direction == LEFT)) // 2
                )
                past = 3 * columns.turns_toward(stop, row)  # it may stand beyond the diagonal
                low, high = x - width - past * (stop.direction == LEFT), x + width + 1 + past * stop.direction
                places.append(Place(row, low, high, best))
            self.names.append(Name("points", (stop.ref,), x, y, places, width))

    def _signal(self, stop: Stop, x: int, y: int) -> None:
        columns, home = self.columns, self.columns.lanes[stop.run][0]
        arms, width = tuple(Ref("signal", name) for name in stop.arms), name_width(*stop.arms)
        row, stem = (y // 2, 0) if home is None else (home, columns.stem)
        post = Post(
            arms,
            x,
            y,
            row,
            stop.direction,
            stem,
            columns.arms_width(stop),
            columns.is_roomy(stop),
            self._carrier(stop.run),
        )
        self.posts.append(post)
        sides = [post.columns.start - width, post.columns.stop][:: 1 if stop.direction == RIGHT else -1]
        places = [Place(row, left, left + width, left) for left in sides if home is not None]
        self.names.append(Name("signal", arms, x, y, [] if post.carried_by else places, width))

    def _end(self, stop: Stop, x: int, y: int) -> None:
        kind: NameKind = "end" if stop.kind == "end" else "buffer"
        carrier, width, rightward = (
            self._carrier(stop.run),
            name_width(stop.mark.name),
            stop.direction == RIGHT,
        )
        self.fixtures.append(
            Fixture("end" if kind == "end" else "buffer", x, y, stop.ref, stop.direction, carrier)
        )
        if keys := self.columns.keys_width(stop.ref):
            self._put_keys([stop.ref], x + 1 if rightward else x - keys, y)
            return
        beyond, over = (x + 2, x + 1 - width) if rightward else (x - width - 1, x)
        places = [Place(row, over, over + width, over) for row in self._rows_beside(stop.run)]
        places.insert(self.columns.is_named_in_lane(stop), Place(y // 2, beyond, beyond + width, beyond))
        self.names.append(Name(kind, (stop.ref,), x, y, [] if carrier else places, width))


def _corner(toe: Vertex, corner: Vertex, beyond: Vertex) -> Vertex:
    slope, flat = max(abs(corner.x - toe.x), 1), abs(beyond.x - corner.x)
    return corner._replace(metres=toe.metres + (beyond.metres - toe.metres) * slope / (slope + flat))
