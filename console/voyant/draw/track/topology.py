"""The shape of a track diagram at any size: its runs, the diagonals between them, and the row of each."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from voyant.draw.track.constraints import LEFT_EDGE, RIGHT_EDGE, Spacing
from voyant.draw.track.rows import Join, choose_rows
from voyant.draw.track.runs import Length, Run, Stop, runs_of
from voyant.loader.devices import Bolt, Zone
from voyant.loader.station import Station
from voyant.railway.track import LEFT, RIGHT

_SPUR = 100  # metres: a shorter siding is not drawn out to the edge, and a shorter crossover has no row
_LONG_PLAN = 100  # stops in a row: on a longer plan, no siding is drawn out to the edge
_ALL = 1e12


class Tie(NamedTuple):
    """Two stops at a fixed distance, which each form of the diagram works out from their rows."""

    kind: Literal["level", "slope", "scissors", "slip"]
    left: Stop
    right: Stop
    rise: tuple[Run, Run]  # the runs between which its diagonal goes


class Topology:
    """The runs of a station, and how they hang together.

    `links` are the runs that are all diagonal, such as crossovers. `decks` are those that a traverser carries.
    """

    def __init__(self, station: Station) -> None:
        self.station, self.runs = station, runs_of(station)
        stops = [stop for run in self.runs for stop in run.stops]
        self.toes = {stop.key: stop for stop in stops if stop.kind in ("points", "crossing")}
        self.berths: dict[tuple[str, str], list[Stop]] = defaultdict(list)
        self.stems = {stop.key: stop for stop in stops if stop.kind == "traverser" and not stop.mark.position}
        for stop in stops:
            if stop.kind == "traverser" and stop.mark.position:
                self.berths[stop.key].append(stop)
        self.decks = {stem.run: stem for stem in self.stems.values() if _is_carried(stem)}
        self.circuits = {zone.name for zone in station.all(Zone) if zone.circuit}
        self.bolted = {bolt.points for bolt in station.all(Bolt)}
        self.platforms = platform_zones(station)
        self.over_points = {
            station.track.segments[one.stem].zone
            for one in station.track.switch_of.values()
            if one.kind == "points" and one.legs
        } - self.platforms
        self.named = self._places_of_zone_names()
        self.ties: list[Tie] = []
        self.links: dict[Run, tuple[Stop, Stop]] = {}
        self.slips: dict[Run, int] = {}  # the side on which each is diagonal; on the other it is level
        self.long = False
        self._find_ties()
        self.level = [run for run in self.runs if run not in self.links]
        self.least_width = self._estimate().least_width()
        self.long = self.least_width > 3 * _LONG_PLAN
        self._starts = self._find_networks()
        self.side_by_side: list[tuple[list[Run], list[Run]]] = []  # networks that share a row
        self.rows, self.estimate = self._find_rows()
        self.row_count = len(set(self.rows.values()))

    def spacing(
        self,
        least: Callable[[Stop, Stop], int],
        distance: Callable[[Tie], int],
        most_growth: float = math.inf,
    ) -> Spacing:
        """The gaps along every run, and the ties between runs."""
        spacing = Spacing()
        for run in self.level:
            first, last = run.stops[0], run.stops[-1]
            spacing.apart(LEFT_EDGE, first.column, 0, give=self.give(first))
            spacing.apart(last.column, RIGHT_EDGE, 1, give=self.give(last))
            for left, right in pairwise(run.stops):
                grow, give = sum(map(self.weight, right.before)), right.metres - left.metres + 0.1
                spacing.apart(left.column, right.column, least(left, right), min(grow, most_growth), give)
        for tie in self.ties:
            spacing.fasten(tie.left.column, tie.right.column, distance(tie))
        return spacing

    def weight(self, length: Length) -> float:
        """The share of spare room that some track takes."""
        return math.sqrt(length.high - length.low) * (2.5 if length.zone in self.platforms else 1)

    def give(self, outer: Stop) -> float:
        """A margin's share of the slack. Beside a short spur it takes all, so that the spur stays short."""
        if outer.kind not in ("end", "buffer"):
            return 0
        if self.long and outer.run.corners:
            return _ALL
        toes = (stop for stop in outer.run.stops if stop.kind in ("points", "corner"))
        return _ALL * (outer.kind == "buffer" and any(abs(one.metres - outer.metres) < _SPUR for one in toes))

    def _places_of_zone_names(self) -> set[tuple[Run, Length]]:
        """The length on which each zone is named: its longest, on a through line if it has one."""
        best: dict[str, tuple[tuple[bool, float], Run, Length]] = {}
        unnamed = {"", *self.over_points - self.circuits, *self.station.track.ends.keys() - self.platforms}
        for run in self.runs:
            for left, right in pairwise(run.stops):
                branch = "corner" in (left.kind, right.kind) and len(right.before) == 1
                for length in right.before:
                    rank = (not _is_bare(run), (length.high - length.low) / (3 if branch else 1))
                    if length.zone not in unnamed and (
                        length.zone not in best or rank > best[length.zone][0]
                    ):
                        best[length.zone] = (rank, run, length)
        return {(run, length) for _rank, run, length in best.values()}

    # Ties

    def _find_ties(self) -> None:
        order = Spacing()
        bare = {
            run: (self.toes[run.stops[0].key], self.toes[run.stops[1].key])
            for run in self.runs
            if _is_bare(run) and not self._needs_a_row(run)
        }
        for run in self.runs:
            for left, right in pairwise(run.stops) if run not in bare else ():
                order.apart(left.column, right.column, 1)
            for left, right in [bare[run]] if run in bare else map(self._hinge, run.corners):
                order.apart(left.column, right.column, 1)

        def tie(one: Tie) -> bool:
            if tied := order.tie(one.left.column, one.right.column, adjacent=True):
                self.ties.append(one)
            return tied

        def hang(run: Run) -> None:
            for left, right in map(self._hinge, run.corners):
                tie(Tie("slope", left, right, (left.run, right.run)))

        for run in self.runs:
            if run not in bare:
                hang(run)
        for key, stem in self.stems.items():
            for berth in self.berths[key]:
                tie(Tie("level", stem, berth, (stem.run, stem.run)))
        after = {left: right for run in self.runs for left, right in pairwise(run.stops)}
        ending = {right: run for run, (_left, right) in bare.items()}
        for run, (left, right) in bare.items():
            rise = (left.run, right.run)
            mate = ending.get(after[left])
            if run in self.links:
                continue
            if mate and left.run is not right.run and after[bare[mate][0]] is right:
                across = bare[mate][0]
                sides = (Tie("level", left, across, rise), Tie("level", after[left], right, rise))
                if all(map(tie, (*sides, Tie("scissors", left, right, rise)))):
                    self.ties.append(Tie("scissors", across, after[left], rise))
                    self.links |= {run: bare[run], mate: bare[mate]}
                    continue
            if (slip := _slip_ties(left, right, after)) and all(map(tie, slip)):
                self.links[run] = bare[run]
                self.slips[run] = LEFT if slip[1].left is left else RIGHT
            elif left.run is not right.run and tie(Tie("slope", left, right, rise)):
                self.links[run] = bare[run]
        for run in bare:
            if run not in self.links:
                order.apart(run.stops[0].column, run.stops[1].column, 1)
                hang(run)

    def _hinge(self, corner: Stop) -> tuple[Stop, Stop]:
        """A corner and its toe, from left to right."""
        toe = self.toes[corner.key]
        return (toe, corner) if corner.direction == LEFT else (corner, toe)

    def _needs_a_row(self, run: Run) -> bool:
        """Whether a bare run is a loop or a chord with a name of its own, and so more than a crossover."""
        return run.length >= _SPUR and any((run, length) in self.named for length in run.stops[1].before)

    # Rows

    def _estimate(self) -> Spacing:
        return self.spacing(lambda left, right: 3, lambda tie: 0)

    def _find_networks(self) -> dict[Run, tuple[int, float]]:
        """For each run, the number of the network that it is joined to, and how far along that it begins."""
        meetings: dict[tuple[str, str], list[Stop]] = defaultdict(list)
        for run in self.runs:
            for stop in run.stops:
                meetings[stop.key].append(stop)
        starts: dict[Run, tuple[int, float]] = {}
        for network, root in enumerate(self.runs):
            found = [] if root in starts else [root]
            starts.setdefault(root, (network, 0))
            for run in found:
                for stop in run.stops:
                    for other in meetings[stop.key]:
                        if other.run not in starts:
                            starts[other.run] = (network, starts[run][1] + stop.metres - other.metres)
                            found.append(other.run)
        return starts

    def _find_rows(self) -> tuple[dict[Run, int], dict[int, int]]:
        spacing, width = self._estimate(), max(400, 2 * self.least_width)
        runs = [run for run in self.level if run not in self.decks]
        pinned = self._pin(spacing, runs, spacing.solve(width))
        xs = spacing.solve(width)
        joins = [Join(xs[left.column], left.run, right.run) for left, right in self.links.values()]
        sides: dict[tuple[str, str], list[Run]] = defaultdict(list)
        for run in self.runs:
            for corner in run.corners:
                toe, far = self.toes[corner.key], run
                if run in self.links:
                    far = self.links[run][corner.direction == LEFT].run
                else:
                    joins.append(Join(xs[toe.column], toe.run, run))
                if toe.kind == "crossing":
                    sides[toe.key].append(far)
        between = [(one, self.toes[key].run, other) for key, (one, other) in sides.items()]
        spans = {run: (xs[run.stops[0].column], xs[run.stops[-1].column]) for run in runs}
        parents = {run: [self.toes[corner.key].run for corner in run.corners] for run in runs}
        rows = choose_rows(spans, pinned, joins, between, parents)
        for run, stem in self.decks.items():
            rows[run] = min(rows[berth.run] for berth in self.berths[stem.key])
        return rows, xs

    def _pin(self, spacing: Spacing, runs: list[Run], xs: dict[int, int]) -> dict[Run, int]:
        """The rows that the file gives, but for a run that would have to overlap another on its row."""
        networks: dict[int, list[Run]] = defaultdict(list)
        for run in self.level:
            networks[self._starts[run][0]].append(run)

        def place(run: Run) -> tuple[int, int]:
            return self._starts[run][0], xs[run.stops[0].column] + xs[run.stops[-1].column]

        pinned: dict[Run, int] = {}
        last: dict[int, Run] = {}
        parted = set()
        for run in sorted(runs, key=place):
            if run.row is None:
                continue
            if former := last.get(run.row):
                pair = place(former)[0], place(run)[0]
                if pair[0] != pair[1] and pair not in parted:
                    # Two networks that share a row lie side by side, each of them whole.
                    parted.add(pair)
                    self.side_by_side.append((networks[pair[0]], networks[pair[1]]))
                    for one in networks[pair[0]]:
                        spacing.try_apart(one.stops[-1].column, -len(parted), 1)
                    for one in networks[pair[1]]:
                        spacing.try_apart(-len(parted), one.stops[0].column, 1)
                if not spacing.try_apart(former.stops[-1].column, run.stops[0].column, 3):
                    continue
            pinned[run], last[run.row] = run.row, run
        return pinned

    def abreast(self) -> Iterator[list[Stop]]:
        """Signals that stand level on the ground, and the ends that face the same edge."""
        groups: dict[tuple[int, int, int], list[Stop]] = defaultdict(list)
        outermost: dict[tuple[int, int, int], Stop] = {}
        for run in sorted(self.rows, key=lambda run: self.estimate[run.stops[0].column]):
            network, start = self._starts[run]
            for stop in run.stops if run not in self.decks else ():
                if stop.kind == "signal":
                    groups[network, stop.direction, round(start + stop.metres)].append(stop)
            outermost.setdefault((network, self.rows[run], LEFT), run.stops[0])
            outermost[network, self.rows[run], RIGHT] = run.stops[-1]
        for stop in outermost.values():
            if stop.kind in ("end", "buffer") and not self.give(stop):
                network = self._starts[stop.run][0] * bool(self.side_by_side)
                groups[-1 - network, stop.direction, 0].append(stop)
        return (group for group in groups.values() if len(group) > 1)


def platform_zones(station: Station) -> set[str]:
    """The zones that have a platform: those that say so, and otherwise those at which trains call."""
    calls = {zone for service in station.services for call in service.calls for zone in call}
    return {
        one.name for one in station.all(Zone) if (one.name in calls if one.platform is None else one.platform)
    }


def _is_bare(run: Run) -> bool:
    return len(run.stops) == len(run.corners) == 2 and not any(one.treadle for one in run.stops[1].before)


def _is_carried(stem: Stop) -> bool:
    return all(stop is stem or stop.kind in ("signal", "buffer") for stop in stem.run.stops)


def _slip_ties(left: Stop, right: Stop, after: dict[Stop, Stop]) -> list[Tie]:
    """If a crossover goes round the side of a crossing, the ties that keep it close beside the diagonal."""
    ahead, behind, rise = after[left], right.run.stops[0], (left.run, right.run)
    if ahead.kind == "crossing" and behind.key == ahead.key and after[behind] is right:
        return [Tie("level", behind, right, rise), Tie("slip", left, ahead, rise)]
    if ahead.kind == "corner":
        crossing = next((stop for stop in right.run.stops if stop.key == ahead.key), None)
        if crossing and crossing.kind == "crossing" and after[crossing] is right:
            return [Tie("level", left, ahead, rise), Tie("slip", crossing, right, rise)]
    return []
