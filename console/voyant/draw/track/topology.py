"""The shape of a track diagram at any size: what stands along each line, and the row that it lies on."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import count, pairwise, product
from typing import Literal

from attrs import frozen

from voyant.draw.track.constraints import LEFT_EDGE, RIGHT_EDGE, Spacing
from voyant.loader.devices import Zone
from voyant.loader.station import Station
from voyant.names import Kind, Ref
from voyant.railway.build_track import Line, Mark, Piece
from voyant.railway.track import LEFT, RIGHT

_SPUR = 100  # metres: a shorter siding is not drawn out to the edge
_NEAR_ROWS = 8

StopKind = Literal["signal", "points", "traverser", "end", "buffer", "treadle", "zone", "joint", "corner"]
_DEVICE_KINDS: Mapping[StopKind, Kind] = {
    "signal": "signal",
    "points": "points",
    "corner": "points",
    "traverser": "traverser",
    "end": "end",
    "buffer": "end",
    "treadle": "treadle",
    "zone": "zone",
    "joint": "zone",
}
_STOP_KINDS: Mapping[str, StopKind] = {kind: kind for kind in _DEVICE_KINDS}


@frozen(eq=False)
class Stop:
    """One cell of a line that has a column of its own.

    It is a mark of the plan, a `treadle`, the `joint` between two zones, the middle of a `zone`, or the
    `corner` at which a line turns toward the points that it comes from.
    """

    kind: StopKind
    name: str
    line: str
    metres: float
    column: int
    direction: int = RIGHT  # of a signal's trains; of facing points; for the last stop of a line, outward
    position: str = ""

    @cached_property
    def ref(self) -> Ref:
        """The device that it stands for. A joint has no name, and stands for no zone in particular."""
        return Ref(_DEVICE_KINDS[self.kind], self.name)


Extent = Callable[[Stop], tuple[int, int]]
"""The cells of its rail that a stop needs to its left, and to its right."""


class Topology:
    """The stops and the row of each line.

    `links` are crossovers, which have no row; `decks` are the lines that a traverser carries.
    """

    def __init__(self, station: Station) -> None:
        self.station = station
        self.lines = {line.name: line for line in station.lines}
        self._columns: dict[tuple[object, ...], int] = defaultdict(count(2).__next__)
        track = station.track
        self.over_points = {
            track.segments[one.stem].zone
            for one in track.switch_of.values()
            if one.kind == "points" and one.legs
        }
        self._named = self._places_of_zone_names()
        self.stops = {line.name: list(self._stops(line)) for line in station.lines}
        everywhere = [stop for stops in self.stops.values() for stop in stops]
        self.toes = {stop.name: stop for stop in everywhere if stop.kind == "points"}
        self.corners = {stop.name: stop for stop in everywhere if stop.kind == "corner"}
        self.legs = [stop for stop in everywhere if stop.kind == "traverser" and stop.position]
        self.decks = {one.line: one for one in everywhere if one.kind == "traverser" and not one.position}
        self.links: list[str] = []
        self.followers: list[tuple[Stop, Stop]] = []  # the ends of lines that share a row
        self.rows: dict[str, float] = {}
        self._starts = self._find_networks()
        self._find_links()
        self._find_rows()
        self.abreast = self._find_abreast()

    def spacing(
        self, reach: Extent, jog: Callable[[str], int] = lambda link: 0, *, close: bool = False
    ) -> Spacing:
        spacing = Spacing()
        for name, stops in self.stops.items():
            if name in self.links:
                continue
            spacing.apart(LEFT_EDGE, stops[0].column, reach(stops[0])[0], give=_give(stops[0], stops))
            spacing.apart(stops[-1].column, RIGHT_EDGE, reach(stops[-1])[1] + 1, give=_give(stops[-1], stops))
            for left, right in pairwise(stops):
                metres = right.metres - left.metres
                bare = "zone" in (left.kind, right.kind) or "corner" in (left.kind, right.kind)
                bare = bare or (close and not (reach(left)[1] and reach(right)[0]))
                least = reach(left)[1] + 1 + (not bare) + reach(right)[0]
                spacing.apart(left.column, right.column, least, math.sqrt(metres), metres + 0.1)
        for name in self.links:
            spacing.tie(self.stops[name][0].column, self.stops[name][-1].column, jog(name))
        for left, right in self.followers:
            spacing.try_apart(left.column, right.column, reach(left)[1] + 3 + reach(right)[0])
        return spacing

    def parents(self, line: str) -> list[Stop]:
        """The points at which a line begins or ends."""
        return [self.toes[stop.name] for stop in self.stops[line] if stop.kind == "corner"]

    # Along each line

    def _circuit(self, zone: str) -> str:
        return zone if zone and self.station.find(Zone, zone).circuit else ""

    def _is_named(self, zone: str) -> bool:
        """Whether a zone is named. One with no track circuit is not, if its place has another name already."""
        return bool(
            self._circuit(zone) or (zone and zone not in {*self.station.track.ends, *self.over_points})
        )

    def _places_of_zone_names(self) -> set[tuple[str, int]]:
        """The piece on which each zone is named: its longest, on a through line if it has one."""
        best: dict[str, tuple[tuple[bool, float], str, int]] = {}
        for line in self.lines.values():
            through = not _is_bare_crossover(line)
            for at, item in enumerate(line.items):
                if isinstance(item, Piece) and self._is_named(item.zone) and not item.treadle:
                    beside = (
                        line.items[0] if at == 1 else None,
                        line.items[-1] if at == len(line.items) - 2 else None,
                    )
                    branch = any(isinstance(one, Mark) and one.kind == "points" for one in beside)
                    rank = (through, item.length / (3 if branch else 1))
                    if item.zone not in best or rank > best[item.zone][0]:
                        best[item.zone] = (rank, line.name, at)
        return {(line, at) for _, line, at in best.values()}

    def _stops(self, line: Line) -> Iterator[Stop]:
        metres, last = 0.0, len(line.items) - 1

        def stop(
            kind: StopKind, name: str, ahead: float = 0, direction: int = RIGHT, position: str = ""
        ) -> Stop:
            shared = "points" if kind == "corner" else kind
            column = self._columns[(shared, name) if name else (shared, line.name, at)]
            return Stop(kind, name, line.name, metres + ahead, column, direction, position)

        for at, item in enumerate(line.items):
            if isinstance(item, Piece):
                behind = line.items[at - 1]
                if isinstance(behind, Piece) and self._circuit(behind.zone) != self._circuit(item.zone):
                    yield stop("joint", "")
                if item.treadle:
                    yield stop("treadle", item.treadle, item.length / 2)
                if (line.name, at) in self._named:
                    yield stop("zone", item.zone, item.length / 2)
                metres += item.length
            elif at in (0, last):
                kind = "corner" if item.kind == "points" else item.kind
                yield stop(_STOP_KINDS[kind], item.name, 0, RIGHT if at else LEFT, item.position)
            elif item.kind == "points":
                yield stop("points", item.name, 0, self.station.track.switch_of[item.ref].facing)
            else:
                yield stop(_STOP_KINDS[item.kind], item.name, 0, item.direction)

    def _find_links(self) -> None:
        """Find the crossovers to draw upright: those with no other track that must lie between their ends."""
        hopeful = [
            name
            for name, line in self.lines.items()
            if _is_bare_crossover(line) and all(stop.kind != "zone" for stop in self.stops[name])
        ]
        while True:
            spacing = self._without(hopeful)
            failed = next(
                (
                    one
                    for one in hopeful
                    if not spacing.tie(self.stops[one][0].column, self.stops[one][-1].column)
                ),
                None,
            )
            if failed is None:
                self.links = hopeful
                return
            hopeful.remove(failed)

    def _without(self, lines: list[str]) -> Spacing:
        spacing = Spacing()
        for name, stops in self.stops.items():
            for left, right in pairwise(stops) if name not in lines else ():
                spacing.apart(left.column, right.column, 1)
        return spacing

    def _find_networks(self) -> dict[str, tuple[int, float]]:
        """For each line, the number of the network that it is joined to, and how far along that it begins."""
        meetings: dict[int, list[Stop]] = defaultdict(list)
        for stop in (*self.toes.values(), *self.corners.values(), *self.legs, *self.decks.values()):
            meetings[stop.column].append(stop)
        starts: dict[str, tuple[int, float]] = {}
        for network, root in enumerate(self.stops):
            found = [] if root in starts else [root]
            starts.setdefault(root, (network, 0))
            for line in found:
                for stop in self.stops[line]:
                    for other in meetings.get(stop.column, ()):
                        if other.line not in starts:
                            starts[other.line] = (network, starts[line][1] + stop.metres - other.metres)
                            found.append(other.line)
        return starts

    def _find_abreast(self) -> list[list[Stop]]:
        """Signals and names that stand level on the ground, and the ends on each side."""
        groups: dict[tuple[int, str, int, int], list[Stop]] = defaultdict(list)
        for line, (network, start) in self._starts.items():
            for stop in self.stops[line] if line not in self.decks else ():
                if stop.kind in ("signal", "zone"):
                    groups[network, stop.kind, stop.direction, round(start + stop.metres)].append(stop)
        inner = {stop for pair in self.followers for stop in pair}
        for stops in self.stops.values():
            for stop in (stops[0], stops[-1]):
                if stop.kind == "end" and stop not in inner:
                    groups[-1, "end", stop.direction, 0].append(stop)
        return [group for group in groups.values() if len(group) > 1]

    # Rows

    def _find_rows(self) -> None:
        spacing = self.spacing(_no_reach)
        places = spacing.solve(400)
        self._spans = {
            name: (places[one[0].column], places[one[-1].column]) for name, one in self.stops.items()
        }
        self._xs = places
        waiting = [name for name in self.stops if name not in self.links and name not in self.decks]
        for name in sorted(waiting, key=lambda name: bool(self.parents(name))):
            row = self.lines[name].row
            if row is not None and self._share(spacing, name, row):
                waiting.remove(name)
        while waiting:
            name = min(waiting, key=self._turn)
            waiting.remove(name)
            next(row for row in self._choices(name) if self._share(spacing, name, row))
        ranks = {row: rank for rank, row in enumerate(sorted(set(self.rows.values())))}
        self.rows = {name: ranks[row] for name, row in self.rows.items()}
        for name, deck in self.decks.items():
            self.rows[name] = min(self.rows[leg.line] for leg in self.legs if leg.name == deck.name)

    def _share(self, spacing: Spacing, name: str, row: float) -> bool:
        """Put a line on a row, unless it would have to overlap one that is there."""
        pairs: list[tuple[Stop, Stop]] = []
        for other in (other for other, its in self.rows.items() if its == row):
            networks = sorted(self._starts[one][0] for one in (other, name))
            if networks[0] != networks[1]:
                # Two networks that share a row lie side by side, each of them whole.
                pairs += product(self._outer(networks[0], -1), self._outer(networks[1], 0))
                continue
            first, second = sorted((other, name), key=lambda one: sum(self._spans[one]))
            for left, right in ((first, second), (second, first)):
                if not spacing.reaches(self.stops[right][0].column, self.stops[left][-1].column):
                    pairs.append((self.stops[left][-1], self.stops[right][0]))
                    break
            else:
                return False
        pairs = [pair for pair in dict.fromkeys(pairs) if pair not in self.followers]
        if not all(spacing.try_apart(left.column, right.column, 1) for left, right in pairs):
            return False
        self.followers += pairs
        self.rows[name] = row
        return True

    def _outer(self, network: int, side: int) -> list[Stop]:
        stops = (self.stops[line][side] for line, (its, _start) in self._starts.items() if its == network)
        return [stop for stop in stops if stop.kind in ("end", "buffer")]

    def _joins(self, name: str) -> list[tuple[int, float]]:
        """Where a line is joined to those that have a row: the column, and that row."""
        joins = []
        for stop in self.stops[name]:
            if stop.kind in ("corner", "points"):
                other = self.toes[stop.name] if stop.kind == "corner" else self.corners[stop.name]
                if other.line in self.links:
                    other = next(toe for toe in self.parents(other.line) if toe.name != stop.name)
                if other.line in self.rows:
                    joins.append((self._xs[stop.column], self.rows[other.line]))
        return joins

    def _turn(self, name: str) -> tuple[bool, bool, int]:
        """The order in which lines get a row: outward, and the long ones first, so that the short nest inside."""
        left, right = self._spans[name]
        orphan = any(toe.line not in self.rows for toe in self.parents(name))
        return orphan, not self._joins(name), left - right

    def _choices(self, name: str) -> list[float]:
        """The rows that a line could take, old or new: first those on which it crosses least."""
        rows, joins = sorted(set(self.rows.values())), self._joins(name)
        if not joins:
            return [rows[-1] + 1 if rows else 0]
        left, right = self._spans[name]
        beside = {
            row
            for other, row in self.rows.items()
            if self._spans[other][0] <= right and left <= self._spans[other][1]
        }
        fresh = [rows[0] - 1, *((low + high) / 2 for low, high in pairwise(rows)), rows[-1] + 1]
        choices = sorted({*fresh, *rows} - beside, key=lambda row: abs(row - joins[0][1]))[: 2 * _NEAR_ROWS]
        uprights = [
            (x, *sorted((row, its))) for other, row in self.rows.items() for x, its in self._joins(other)
        ]

        def cost(row: float) -> float:
            crossed = sum(left < x < right and low < row < high for x, low, high in uprights)
            distance = 0.0
            for x, its in joins:
                low, high = sorted((row, its))
                between = [other for other, at in self.rows.items() if low < at < high]
                crossed += sum(self._spans[other][0] < x < self._spans[other][1] for other in between)
                distance += len({self.rows[other] for other in between}) / 4 + (row < its)
            return 10 * crossed + distance + 0.75 * (row not in rows)

        return [*sorted(choices, key=cost), rows[-1] + 1]


def _give(outer: Stop, stops: list[Stop]) -> float:
    """A margin's share of the slack. Beside a short spur it takes all, so that the spur stays short."""
    points = (stop for stop in stops if stop.kind in ("points", "corner"))
    return 10_000 * (
        outer.kind == "buffer" and any(abs(stop.metres - outer.metres) < _SPUR for stop in points)
    )


def _no_reach(stop: Stop) -> tuple[int, int]:
    return 0, 0


def _is_bare_crossover(line: Line) -> bool:
    first, *inner, last = line.items
    ends = all(isinstance(item, Mark) and item.kind == "points" for item in (first, last))
    return ends and all(isinstance(item, Piece) and not item.treadle for item in inner)
