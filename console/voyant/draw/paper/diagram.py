"""The box diagram for printing: the screen's layout in true lines, with the levers that work each thing."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from attrs import evolve

from voyant.draw.paper import lineside
from voyant.draw.paper.lever_list import ENTRY_WIDTH, in_columns, lever_entries
from voyant.draw.paper.sheet import BODY_HEIGHT, BODY_WIDTH, Sheet, key, paragraph, stacked, station_sheets
from voyant.draw.paper.svg import GREY, INK, PAPER, RULE, TINT, Drawing, Point, text_width
from voyant.draw.track.geometry import Fixture, Label, Name, Pit, Post, Rail, TrackLayout, Turnout
from voyant.draw.track.layout import lay_out_in_full
from voyant.draw.track.lettering import letter
from voyant.game.shown_names import shown, speak_of
from voyant.i18n import _, language
from voyant.loader.devices import Bolt, FixedSignal, Lever, SignalBox, Zone
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.prose.phrases import said
from voyant.prose.signals import type_word
from voyant.prose.state_words import kind_word
from voyant.railway.track import RIGHT

_X, _Y = 9, 10  # units to a column, and to half a row
_LEAST_COLUMNS = 120
_RAIL = 5
_GRAIN = 4  # the side of the squares by which room is kept
_MOST_BADGES = 4  # beside one name; the list of levers has them all
_CIRCUITS = ("#24579c", "#2c8a6b", "#c07a1e", "#8a4f9e", "#4aa0c8", "#8f8a2a")
_PLATFORM = "#e6dcc3"


class _Bend(NamedTuple):
    x: float
    y: float
    metres: float


def diagram_sheets(station: Station) -> list[Sheet]:
    """The sheet of the track, above the list of the levers. A station with neither has none."""
    if not station.lines and not station.levers:
        return []
    speak_of(station.names)
    plan = _Plan(station, lay_out_in_full(station, _LEAST_COLUMNS)).draw() if station.lines else Drawing()
    entries = lever_entries(station)
    # The list is as wide as lets the whole be printed largest.
    least = max(plan.width, 3 * ENTRY_WIDTH)
    area = sum(one.height for one in entries) * ENTRY_WIDTH
    width = min(
        (least * 1.1**step for step in range(30)),
        key=lambda one: max(one / BODY_WIDTH, (plan.height + 100 + area / one) / BODY_HEIGHT),
    )
    # Under a long track there is height to spare, which lets the list keep its usual size.
    spare = max(width * BODY_HEIGHT / BODY_WIDTH - plan.height - 60, 1)
    scale = max(1, min(width / BODY_WIDTH, math.sqrt(spare / (100 + area / width))))
    words = stacked([key(_legend(station), width / scale), in_columns(entries, width / scale)], 24)
    below = Drawing(width, words.height * scale)
    below.place(words, (0, 0), scale)
    sheets = station_sheets(station, _("Box diagram"), [stacked([plan, below], 24 * scale, centred=True)])
    caveat = _("The track plan is reconstructed") if station.source else _("Not to scale")
    return [
        evolve(one, note=" · ".join(filter(None, (one.note, caveat * bool(station.lines))))) for one in sheets
    ]


def _legend(station: Station) -> Iterator[tuple[Drawing, str]]:
    signals = {(type_word(station, one.name), one.family): one for one in station.all(FixedSignal)}
    for (words, _family), signal in signals.items():
        yield lineside.signal_post([signal]), words

    def on_rail(colour: str, symbol: Drawing) -> Drawing:
        drawing = Drawing(34)
        drawing.line((0, 0), (34, 0), colour=colour, weight=_RAIL)
        drawing.place(symbol, (17, 0))
        return drawing

    if any(one.circuit for one in station.all(Zone)):
        sample = on_rail(_CIRCUITS[0], Drawing())
        sample.line((17, 0), (34, 0), colour=_CIRCUITS[1], weight=_RAIL)
        sample.place(lineside.joint(), (17, 0))
        yield sample, _("track circuits, and the joint between two")
    if any(node.kind == "treadle" for node in station.nodes):
        yield on_rail(INK, lineside.treadle()), kind_word("treadle")
    if any(node.kind == "points" for node in station.nodes):
        sample = on_rail(INK, Drawing())
        sample.line((13, -5), (21, -13), weight=_RAIL)
        yield sample, _("points, as they lie normal")


def _levers_by_place(station: Station) -> dict[Ref, list[Lever]]:
    """The levers to be marked at each thing on the ground. A bolt's is marked at its points."""
    found: dict[Ref, list[Lever]] = defaultdict(list)
    for lever in station.levers.values():
        signals = [ref for ref in lever.operates if ref.kind == "signal"]
        worked = signals if lever.role == "route" and signals else lever.operates
        for ref in [lever.at] if lever.at and lever.at not in worked else worked:
            place = Ref("points", station.find(Bolt, ref.name).points) if ref.kind == "bolt" else ref
            found[place].append(lever)
    return found


def _straightened(rail: Rail, layout: TrackLayout) -> list[_Bend]:
    """A rail's vertices, without the step of one column that a diagonal takes on the screen where it crosses."""
    crossings = {(one.x, one.y) for one in layout.fixtures if one.kind.endswith(("crossing", "bridge"))}
    bends = [_Bend(*one) for one in rail.vertices]
    if (bends[0].x - 1, bends[0].y) in crossings and bends[1].y != bends[0].y:
        bends[0] = bends[0]._replace(x=bends[0].x - 0.5)
    if bends[-1][:2] in crossings and bends[-2].y != bends[-1].y:
        bends[-1] = bends[-1]._replace(x=bends[-1].x + 0.5)
    return bends


class _Plan:
    """Draws the track, and keeps account of the room that is taken, so that no name covers anything."""

    def __init__(self, station: Station, layout: TrackLayout) -> None:
        self.station, self.layout, self.drawing = station, layout, Drawing()
        self.levers = _levers_by_place(station)
        self.taken: set[tuple[int, int]] = set()
        self.colours: dict[str, str] = {}  # by zone
        self.posts: dict[tuple[Ref, ...], tuple[float, float, float]] = {}  # left, right and height

    def draw(self) -> Drawing:
        layout = self.layout
        lettering = letter(layout, self.station, language())
        for pit in layout.pits:
            self._pit(pit)
        self._rails()
        for turnout in layout.turnouts:
            self._blades(turnout)
        for fixture in layout.fixtures:
            self._fixture(fixture)
        for post in layout.posts:
            self._post(post)
        platforms = [one for one in lettering.labels if one.kind == "platform"]
        written = {
            ref for one in platforms if self._platform(one) for ref in one.refs if ref not in self.levers
        }
        order = ("signal", "end", "points", "traverser", "treadle", "buffer", "platform", "zone")
        for name in sorted(layout.names, key=lambda one: order.index(one.kind)):
            if name.refs[0] not in written and (
                name.places or name.kind != "zone" or name.refs[0] in self.levers
            ):
                written.add(name.refs[0])
                self._name(name)
        middle = sum(one.vertices[0].y for one in layout.rails) / len(layout.rails)
        for one in lettering.cabins:
            box = self.station.find(SignalBox, one.ref.name) if one.ref else None
            title = paragraph((said(box.title) or box.name) if box else "", 150, 11, italic=True)
            title.width = min(title.width, text_width((said(box.title) or box.name) if box else "", 11))
            symbol = stacked([lineside.cabin(facing_up=2 * one.row > middle), title], 3, centred=True)
            self._put(symbol, [(one.x * _X, 2 * one.row * _Y)], margin=10)
        xs, ys = zip(*self.taken, strict=True)
        whole = Drawing((max(xs) - min(xs) + 3) * _GRAIN, (max(ys) - min(ys) + 3) * _GRAIN)
        whole.place(self.drawing, ((1 - min(xs)) * _GRAIN, (1 - min(ys)) * _GRAIN))
        return whole

    # Room

    def _squares(self, corner: Point, width: float, height: float) -> Iterator[tuple[int, int]]:
        for x in range(int(corner[0] // _GRAIN), int((corner[0] + width) // _GRAIN) + 1):
            for y in range(int(corner[1] // _GRAIN), int((corner[1] + height) // _GRAIN) + 1):
                yield x, y

    def _keep(self, corner: Point, width: float, height: float) -> None:
        self.taken.update(self._squares(corner, width, height))

    def _put(
        self, label: Drawing, corners: Sequence[Point], of: Point | None = None, margin: float = 0
    ) -> None:
        """Put a label at the first free corner, or else as near as can be, with a line to what it is `of`."""

        def candidates() -> Iterator[tuple[Point, int]]:
            yield from ((corner, 0) for corner in corners)
            for reach in range(4, 2000, 4):
                ways = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))
                yield from (((x + dx * reach, y + dy * reach), reach) for dx, dy in ways for x, y in corners)

        wide, high = label.width + 2 * margin, label.height + 2 * margin
        free = (
            ((x, y), reach)
            for (x, y), reach in candidates()
            if self.taken.isdisjoint(self._squares((x - margin, y - margin), wide, high))
        )
        (x, y), reach = next(free, (corners[0], 0))
        if of and reach > 12:
            near = (min(max(of[0], x), x + label.width), min(max(of[1], y), y + label.height))
            self.drawing.line(near, of, colour=GREY, weight=0.7)
        self.drawing.place(label, (x, y))
        self._keep((x - 1, y), label.width + 2, label.height)

    # Track

    def _stretches(self, rail: Rail) -> Iterator[tuple[str, list[Point]]]:
        """A rail, cut where its track circuit changes. The name of the circuit is empty where there is none."""
        segments = [one for one in self.station.track.segments if one.line == rail.line and not one.run_off]
        zone, points = "", list[Point]()
        for one, other in pairwise(_straightened(rail, self.layout)):
            length = other.metres - one.metres
            cuts = sorted(
                each.start for each in segments if one.metres + 0.01 < each.start < other.metres - 0.01
            )
            for low, high in pairwise((0, *((cut - one.metres) / length for cut in cuts), 1)):
                metres = one.metres + length * (low + high) / 2
                here = max((s for s in segments if s.start <= metres), key=lambda s: s.start, default=None)
                name = here.zone if here and here.zone and self.station.find(Zone, here.zone).circuit else ""
                start, end = (
                    ((one.x + (other.x - one.x) * at) * _X, (one.y + (other.y - one.y) * at) * _Y)
                    for at in (low, high)
                )
                if points and name != zone and length:
                    yield zone, points
                    points = []
                if not points:
                    zone, points = name, [start]
                points.append(end)
        if points:
            yield zone, points

    def _rails(self) -> None:
        stretches = [one for rail in self.layout.rails for one in self._stretches(rail)]
        meeting: dict[Point, set[str]] = defaultdict(set)
        for zone, points in stretches:
            for point in points:
                meeting[point].add(zone)
        touching: dict[str, set[str]] = defaultdict(set)
        for zones in meeting.values():
            for zone in zones:
                touching[zone] |= zones
        for number, zone in enumerate(dict.fromkeys(zone for zone, _points in stretches if zone)):
            beside = {self.colours.get(other) for other in touching[zone]}
            turn = _CIRCUITS[number % len(_CIRCUITS) :] + _CIRCUITS
            self.colours[zone] = next((one for one in turn if one not in beside), turn[0])
        for zone, points in stretches:
            self.drawing.line(*points, colour=self.colours.get(zone, INK), weight=_RAIL)
            for one, other in pairwise(points):
                steps = int(math.dist(one, other) // _GRAIN) + 1
                for at in range(steps + 1):
                    x, y = (a + (b - a) * at / steps for a, b in zip(one, other, strict=True))
                    self._keep((x - 3, y - 3), 6, 6)
        toes = {(one.x * _X, one.y * _Y) for one in self.layout.turnouts}
        for zone, points in stretches:
            beyond = next((point for point in points if point != points[0]), None)
            if (
                beyond
                and points[0] not in toes
                and any(one[-1] == points[0] and other != zone for other, one in stretches)
            ):
                x, y = points[0]
                self.drawing.place(lineside.joint(math.atan2(beyond[1] - y, beyond[0] - x)), (x, y))
        self.level = [
            (one[1], one[0], other[0], self.colours.get(zone, INK))
            for zone, points in stretches
            for one, other in pairwise(points)
            if one[1] == other[1]
        ]

    def _level_rail(self, x: float, y: float, reach: float) -> None:
        """Draw again the level rail on each side of a point."""
        for height, left, right, colour in self.level:
            if height == y and left < x + reach and x - reach < right:
                self.drawing.line(
                    (max(left, x - reach), y), (min(right, x + reach), y), colour=colour, weight=_RAIL
                )

    def _blades(self, turnout: Turnout) -> None:
        """Leave a gap in the road that some points do not take while they are normal."""
        x, y = turnout.x * _X, turnout.y * _Y
        vertices = self.layout.rails[turnout.branch].vertices
        outward = vertices if vertices[0][:2] == (turnout.x, turnout.y) else vertices[::-1]
        for near, far in pairwise(outward):
            if far.y != turnout.y:
                side = math.copysign(1, far.y - near.y)
                run = (far.x - near.x) * _X / abs((far.y - near.y) * _Y)
                middle, wide = near.x * _X + run * 4.2, 3.4 * math.hypot(run, 1) + abs(run) * 1.7
                ends = ((middle - wide, y + side * 4.2), (middle + wide, y + side * 4.2))
                self.drawing.line(*ends, colour=PAPER, weight=3.4)
                break
        self._keep((x - 3, y - 3), 6, 6)

    def _pit(self, pit: Pit) -> None:
        left, width = pit.columns.start * _X, max(len(pit.columns) - 1, 1) * _X
        top, height = min(pit.berths) * _Y - 30, (max(pit.berths) - min(pit.berths)) * _Y + 60
        self.drawing.rectangle((left, top), width, height, fill=TINT, colour=GREY)
        for y in pit.berths:
            self.drawing.line((left, y * _Y), (left + width, y * _Y), colour=GREY, weight=2, dash="5 4")
        self.posts[pit.ref,] = (left, left + width, top)

    def _fixture(self, fixture: Fixture) -> None:
        drawing, x, y = self.drawing, fixture.x * _X, fixture.y * _Y
        way = 1 if fixture.direction == RIGHT else -1
        match fixture.kind:
            case "buffer":
                drawing.place(lineside.buffer_stop(), (x, y), mirrored=way < 0)
            case "end":
                drawing.line((x + 3 * way, y), (x + 18 * way, y), weight=_RAIL, dash="3 3")
                self._keep((x - 18, y - 3), 36, 6)
            case "treadle":
                drawing.place(lineside.treadle(), (x, y))
            case "trap":
                drawing.line((x + 5 * way, y), (x + 10 * way, y), colour=PAPER, weight=_RAIL + 1)
                drawing.line((x, y), (x + 14 * way, y + 14), weight=_RAIL - 1)
                self._keep((x + 7 * way - 8, y), 16, 16)
            case "underbridge":
                drawing.line((x - 18, y), (x + 18, y), colour=PAPER, weight=18)
                self._level_rail(x, y, 19)
                for side in (-1, 1):
                    parapet = ((-24, 14), (-18, 8), (18, 8), (24, 14))
                    drawing.line(*((x + dx, y + side * dy) for dx, dy in parapet), weight=1.5)
            case "overbridge":
                for side in (-1, 1):
                    drawing.line((x + 5 * side, y), (x + 15 * side, y), colour=PAPER, weight=_RAIL + 1)
            case "crossing" | "joint":
                return
        self._keep((x - 4, y - 7), 8, 14 + 3 * (fixture.kind == "treadle"))

    def _post(self, post: Post) -> None:
        symbol = lineside.signal_post([self.station.find(FixedSignal, ref.name) for ref in post.arms])
        side = 1 if post.row > post.y // 2 else -1
        x, y, rightward = post.x * _X, post.y * _Y + 17 * side, post.direction == RIGHT
        placed = Drawing()
        # An arm points away from its track.
        placed.place(symbol, (0, 0), -1 if side > 0 else 1, mirrored=rightward == (side > 0))
        self.drawing.place(placed, (x, y))
        left = x if rightward else x - symbol.width
        self._keep((left, y - 8 - 7 * (side < 0)), symbol.width, 23)
        self.posts[post.arms] = (left, left + symbol.width, y)

    def _platform(self, label: Label) -> bool:
        """Build a platform along the longest free stretch beside its track. Returns whether there was room."""
        road = next(
            one for one in self.layout.names if one.refs[0] == label.refs[0] and one.kind == "platform"
        )
        top = road.y * _Y + (9 if label.row > road.y // 2 else -27)
        free, best = range(0), range(0)
        for x in label.columns:
            clear = self.taken.isdisjoint(self._squares((x * _X, top + 2), _X, 14))
            free = range(free.start if free else x, x + 1) if clear else range(0)
            best = max(best, free, key=len)
        words = " · ".join(ref.name for ref in label.refs)
        if len(best) * _X < text_width(words, 12, bold=True) + 8:
            return False
        self.drawing.rectangle(
            (best.start * _X, top), len(best) * _X, 18, fill=_PLATFORM, colour=RULE, weight=0.8
        )
        self.drawing.text(((best.start + best.stop) * _X / 2, top + 9), words, anchor="middle", bold=True)
        self._keep((best.start * _X, top), len(best) * _X, 18)
        return True

    # Names

    def _label(self, name: Name) -> Drawing:
        """A name and the badges of its levers. A lever that bears the name stands for it."""
        parts: list[Drawing] = []
        zone = name.kind in ("zone", "platform")
        size, bold = (14 if name.kind == "end" else 11), name.kind in ("end", "signal", "points")

        def words(text: str) -> Drawing:
            drawing = Drawing(text_width(text, size, bold=bold), lineside.BADGE_HEIGHT)
            colour = self.colours.get(text, GREY) if zone else INK if bold else GREY
            drawing.text(
                (drawing.width / 2, 8), text, size, anchor="middle", colour=colour, bold=bold, italic=zone
            )
            return drawing

        for ref in name.refs:
            levers = sorted(self.levers.get(ref, ()), key=lambda one: one.name != ref.name)
            if not levers or levers[0].name != ref.name:
                parts.append(words(shown(ref.name) if name.kind in ("end", "buffer") else ref.name))
            if len(levers) > _MOST_BADGES:
                parts += [lineside.badge(levers[0]), words("…"), lineside.badge(levers[-1])]
            else:
                parts += map(lineside.badge, levers)
        if len(parts) > 2 and sum(one.width for one in parts) > 130:
            half = (len(parts) + 1) // 2
            return stacked([_in_a_row(parts[:half]), _in_a_row(parts[half:])], 2, centred=True)
        return _in_a_row(parts)

    def _name(self, name: Name) -> None:
        label = self._label(name)
        x, y, wide, high = name.x * _X, name.y * _Y, label.width, label.height
        above, below = (x - wide / 2, y - high - 9), (x - wide / 2, y + 9)
        corners = [above, below]
        if name.kind == "signal":
            left, right, level = self.posts[name.refs]
            top = level - 8 if level > y else level + 8 - high
            corners = [(left - wide - 6, top), (right + 6, top)][:: 1 if left == x else -1]
            corners.append(((left + right - wide) / 2, level + 20 if level > y else level - 20 - high))
            x, y = int(left if left == x else right), int(level)
        elif name.kind == "traverser":
            left, right, top = self.posts[name.refs]
            corners = [((left + right - wide) / 2, top - high - 5)]
        elif name.kind in ("end", "buffer"):
            fixture = next(one for one in self.layout.fixtures if one.ref == name.refs[0])
            gap = 25 if name.kind == "end" else 12
            corners.insert(0, (x + gap if fixture.direction == RIGHT else x - gap - wide, y - high / 2))
        elif name.kind != "points" and name.places and name.places[0].row > name.y // 2:
            corners.reverse()
        self._put(label, corners, (x, y))


def _in_a_row(parts: Sequence[Drawing]) -> Drawing:
    row = Drawing(-3, lineside.BADGE_HEIGHT)
    for part in parts:
        row.place(part, (row.width + 3, 0))
        row.width += part.width + 3
    return row
