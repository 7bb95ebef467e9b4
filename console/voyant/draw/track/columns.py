"""Works out the room that everything needs in one form of the diagram, and so the column of each stop."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from rich.cells import cell_len

from voyant.draw.aspects import head_width
from voyant.draw.track.constraints import LEFT_EDGE, RIGHT_EDGE
from voyant.draw.track.density import Detail, Form, shortened
from voyant.draw.track.geometry import slope_dots
from voyant.draw.track.runs import Length, Run, Stop
from voyant.draw.track.topology import Tie, Topology
from voyant.loader.devices import Lever, Points
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.track import LEFT, RIGHT
from voyant.relays.conditions import fold

_EVEN = 7  # in a close form no stretch grows faster than this, so that points get some room for their names


class Slope(NamedTuple):
    """A diagonal from left to right. Its columns are counted from that of `stop`."""

    stop: Stop
    x0: int
    y0: int
    x1: int
    y1: int


class _Claim(NamedTuple):
    """The columns that something needs on one row of text, counted from that of `stop`."""

    row: int
    stop: Stop
    low: int
    high: int


def name_width(*names: str) -> int:
    return sum(cell_len(shortened(name)) + 1 for name in names) - 1


def is_panel(station: Station, signal: str) -> bool:
    return station.track.signals[signal].type == "panel"


class Columns:
    """The spacing of a plan in one form."""

    def __init__(self, plan: Topology, form: Form) -> None:
        self.plan, self.form, self.station = plan, form, plan.station
        lanes = form.lanes()
        sharing = Counter(home for home, _other in lanes)
        self.ys = {run: form.ys[row] for run, row in plan.rows.items()}
        self.lanes = {run: lanes[row] for run, row in plan.rows.items()}
        self.shared = {run for run, (home, _other) in self.lanes.items() if sharing[home] > 1}
        self.keys: dict[Ref, list[str]] = defaultdict(list)
        for lever in self.station.all(Lever) if form.keys else ():
            if lever.at:
                self.keys[lever.at].append(lever.name)
        self.stem = int(form.detail == Detail.ALL)
        self.slopes = self._slopes()
        self.turns = {
            corner.key: (slope.y1 - slope.y0) * (1 if corner.direction == LEFT else -1)
            for corner, slope in self.slopes.items()
        }
        self.reach = {stop: self._reach(stop) for run in plan.level for stop in run.stops}
        self.widths: dict[Stop, list[int]] = {}  # the least of each length before a stop
        self.spacing = plan.spacing(
            self._least, self._distance, _EVEN if form.detail < Detail.POINTS else math.inf
        )
        self._keep_apart()
        self._part_networks()
        for first, *others in plan.abreast() if form.detail >= Detail.POINTS or form.keys else ():
            for other in others:
                self.spacing.tie(first.column, other.column)

    # Diagonals

    def _run(self, one: Run, other: Run) -> int:
        """The columns that a diagonal takes between two runs."""
        rise = abs(self.ys[one] - self.ys[other])
        if self.form.thin:
            return rise // 2 if rise > 2 else 0
        return max(min(rise - 1, 3), rise // 2) if self.form.steep else rise - 1

    def _past(self, stop: Stop) -> int:
        """A bold diagonal leaves a crossing one column after it came in, which keeps it straight."""
        return int(stop.kind == "crossing" and not self.form.thin)

    def _distance(self, tie: Tie) -> int:
        match tie.kind:
            case "level":
                return 0
            case "slope":
                return self._run(*tie.rise) + self._past(tie.left)
            case "scissors":
                # A low scissors is drawn wide, or its two roads would run together.
                run = self._run(*tie.rise)
                return max(run, 2) if self.form.thin else max(2 * run - 1, 5) if run < 7 else run
            case "slip":
                return (2 if self.form.thin else 3) + self._past(tie.left)

    def _slopes(self) -> dict[Stop, Slope]:
        """The diagonal at each corner. Both corners of a crossover have the same one."""
        plan, slopes = self.plan, {}
        scissors = {tie.left: self._distance(tie) for tie in plan.ties if tie.kind == "scissors"}
        for run in plan.runs:
            for corner in run.corners:
                toe = plan.toes[corner.key]
                if run in plan.links:
                    left, right = plan.links[run]
                    flat_first = plan.slips.get(run) == RIGHT
                    toe, far, leaves = (right, left.run, False) if flat_first else (left, right.run, True)
                else:
                    far, leaves = run, corner.direction == LEFT
                length = (
                    scissors.get(toe, self._run(toe.run, far))
                    if run in plan.links
                    else self._run(toe.run, far)
                )
                y, past = self.ys[toe.run], self._past(toe)
                slopes[corner] = (
                    Slope(toe, past, y, past + length, self.ys[far])
                    if leaves
                    else Slope(toe, -length, self.ys[far], 0, y)
                )
        return slopes

    # The room that each thing needs

    def arms_width(self, stop: Stop) -> int:
        widths = ((head_width(self.station, name), is_panel(self.station, name)) for name in stop.arms)
        if not self.is_roomy(stop):
            return sum(width for width, _panel in widths)
        return sum(2 * width + 2 if panel else width + 1 for width, panel in widths) - 1

    def is_roomy(self, stop: Stop) -> bool:
        return self.form.detail >= Detail.POINTS and self.lanes[stop.run][0] is not None

    def points_width(self, stop: Stop) -> int:
        """The room for the name of some points, with the brackets of route locking and the mark of a bolt."""
        held = self.station.find(Points, stop.mark.name).held is not None
        return name_width(stop.mark.name) + 2 * held + (stop.mark.name in self.plan.bolted)

    def keys_width(self, *refs: Ref) -> int:
        return sum(name_width(name) + 3 for ref in refs for name in self.keys.get(ref, ()))

    def turns_toward(self, stop: Stop, row: int) -> bool:
        """Whether the reversed road of some points goes off on the side of a lane."""
        return self.turns.get(stop.key, 0) * (row - self.ys[stop.run] // 2) > 0

    def is_named_in_lane(self, stop: Stop) -> bool:
        """Whether an end has its name over its rail, and not beyond it."""
        lane = self.lanes[stop.run][0] is not None and stop.run not in self.shared
        return self.form.narrow and lane and name_width(stop.mark.name) > 2

    def _reach(self, stop: Stop) -> tuple[tuple[int, int], tuple[int, int] | None]:
        """The first and last columns that a stop needs on its rail's row, and in its lane."""
        form, home = self.form, self.lanes[stop.run][0]
        rail, lane = (0, 0), None
        if form.keys:
            refs = [Ref("signal", name) for name in stop.arms] or [stop.ref] * (
                stop.kind not in ("corner", "crossing")
            )
            width = self.keys_width(*refs)
            outer = stop.kind in ("end", "buffer")
            rail = (0, width or name_width(stop.mark.name) + 1) if outer else (-width, 0)
        elif stop.kind == "signal" and home is None:
            rail = (0, self.arms_width(stop))
        elif stop.kind == "signal":
            named = form.detail >= Detail.SIGNALS or stop.run in self.plan.decks
            lane = (-name_width(*stop.arms) * named, self.stem + self.arms_width(stop))
        elif stop.kind in ("points", "trap") and home is not None and form.detail >= Detail.POINTS:
            width = self.points_width(stop)
            lane = (-width, 0) if self.turns_toward(stop, home) else (-(width // 2), (width - 1) // 2)
        elif stop.kind == "end" and self.is_named_in_lane(stop):
            lane = (1 - name_width(stop.mark.name), 0)
        elif stop.kind == "end" or (
            stop.kind == "buffer" and form.detail == Detail.ALL and stop.run not in self.plan.decks
        ):
            rail = (0, name_width(stop.mark.name) + 1)
        elif stop.kind == "crossing" and stop.mark.kind == "bridge":
            return (-2, 3), None
        if stop.direction == RIGHT:
            return rail, lane
        return (-rail[1], -rail[0]), lane and (-lane[1], -lane[0])

    def _name_room(self, run: Run, length: Length) -> int:
        """The columns that the names along some track are given."""
        plan, detail, room = self.plan, self.form.detail, 0
        if self.form.keys:
            zone = [Ref("zone", length.zone)] * ((run, length) in plan.named)
            return self.keys_width(Ref("treadle", length.treadle), *zone)
        if self.lanes[run][0] is None or run in plan.decks:
            return 0
        if (run, length) in plan.named:
            width = name_width(length.zone)
            if length.zone in plan.platforms:
                room = (2 * width + 2 if run in self.shared else width + 1) + 3 * (detail > Detail.PLATFORMS)
            elif (fold(length.zone) in self.station.devices["voyant"] and not self.form.steep) or detail >= (
                Detail.ALL if length.zone in plan.over_points else Detail.POINTS
            ):
                room = width + 1 + (run in self.shared)
        if length.treadle and detail == Detail.ALL:
            room = max(room, name_width(length.treadle) + 1)
        return room

    def _least(self, left: Stop, right: Stop) -> int:
        run, lengths = left.run, right.before
        rooms = [self._name_room(run, length) for length in lengths]
        plain = 1 + (self.form.detail >= Detail.POINTS)
        widths = [
            max(room, plain if not self.form.keys and (one.treadle or one.zone in self.plan.circuits) else 0)
            for room, one in zip(rooms, lengths, strict=True)
        ]
        named = [at for at, room in enumerate(rooms) if room]
        if named and self.lanes[run][1] is None:
            # These names share their lane with those of the stops, and with the diagonals.
            ahead, behind = self._lane_reach(left, RIGHT), self._lane_reach(right, LEFT)
            widths[named[0]] += max(ahead + 1 - sum(widths[: named[0]]), 0)
            widths[named[-1]] += max(behind - sum(widths[named[-1] + 1 :]), 0)
        self.widths[right] = widths
        # The road that points do not take begins with a gap, and there must be some rail beyond it.
        gaps = sum(
            one.kind in ("points", "trap") and one.direction == way
            for one, way in ((left, RIGHT), (right, LEFT))
        )
        bare = "corner" in (left.kind, right.kind) or "traverser" in (left.kind, right.kind)
        least = max(2 - (bare or self.form.detail == Detail.PLATFORMS), 1 + gaps * (2 - self.form.thin))
        if run in self.plan.decks and "traverser" not in (left.kind, right.kind):
            least = max(least, name_width(self.plan.decks[run].mark.name) - 2)
        return max(least + (run in self.plan.decks), sum(widths), 2 * (left.kind == right.kind))

    def _lane_reach(self, stop: Stop, side: int) -> int:
        lane, home = self.reach[stop][1], self.lanes[stop.run][0]
        reach = 0 if lane is None else lane[1] if side == RIGHT else -lane[0]
        if (
            stop.kind == "points"
            and stop.direction == side
            and home is not None
            and self.turns_toward(stop, home)
        ):
            return max(reach, 2)
        return reach

    # Keeping things apart

    def _claims(self) -> Iterator[_Claim]:
        plan = self.plan
        for run in plan.level:
            home, row = self.lanes[run][0], self.ys[run] // 2
            for stop in run.stops:
                rail, lane = self.reach[stop]
                yield _Claim(row, stop, *rail)
                if lane and home is not None:
                    yield _Claim(home, stop, *lane)
        yield from self._islands() if self.form.islands else ()
        for slope in dict.fromkeys(self.slopes.values()):
            for x, y in slope_dots(*slope[1:], thin=self.form.thin):
                yield _Claim(y // 2, slope.stop, x, x)
        for stem in plan.stems.values():
            edges = (stem.run.stops[0], stem.run.stops[-1]) if stem.run in plan.decks else (stem,)
            yield from (_Claim(row, stop, 0, 0) for row in self.pit_rows(stem) for stop in edges)
        for run in plan.level:
            if width := self.margin_name(run):
                outer = run.stops[-1]
                stem = plan.stems[outer.key] if outer.kind == "traverser" else outer
                outer = stem.run.stops[-1] if stem.run in plan.decks else outer
                yield _Claim(self.ys[run] // 2, outer, 0, self.reach[outer][0][1] + 1 + width)

    def _islands(self) -> Iterator[_Claim]:
        """Keep a shared lane clear for its platform, just before the first stop that comes after it."""
        plan = self.plan
        found = [
            (
                home,
                plan.estimate[right.column],
                plan.estimate[left.column],
                right,
                self._name_room(run, length),
            )
            for run in plan.level
            if run in self.shared and (home := self.lanes[run][0]) is not None
            for left, right in pairwise(run.stops)
            for length in right.before
            if length.zone in plan.platforms and (run, length) in plan.named
        ]
        served = (-1, 0)
        for home, end, start, stop, room in sorted(found, key=lambda one: one[:2]):
            if (home, start) >= served:
                served = (home, end)
                yield _Claim(home, stop, -self._lane_reach(stop, LEFT) - room, 0)

    def margin_name(self, run: Run) -> int:
        """With no lane, a platform road that has no end to name it is named in the margin. This is the width."""
        if self.form.keys or self.lanes[run][0] is not None or run.stops[-1].kind in ("corner", "end"):
            return 0
        zones = (one.zone for stop in run.stops for one in stop.before if (run, one) in self.plan.named)
        return max((name_width(zone) for zone in zones if zone in self.plan.platforms), default=0)

    def pit_rows(self, stem: Stop) -> range:
        runs = [stem.run, *(berth.run for berth in self.plan.berths[stem.key])]
        rows = [row for run in runs for row in (self.ys[run] // 2, self.lanes[run][0]) if row is not None]
        return range(min(rows), max(rows) + 1)

    def _keep_apart(self) -> None:
        """On each row, keep everything in the order of the plan's first estimate, and clear of its neighbour."""
        spacing, plan = self.spacing, self.plan
        rows: dict[int, dict[int, _Claim]] = defaultdict(dict)
        for row, stop, low, high in self._claims():
            root, offset = spacing.root(stop.column)
            low, high = low + offset, high + offset
            if former := rows[row].get(root):
                stop, low, high = former.stop, min(low, former.low), max(high, former.high)
            rows[row][root] = _Claim(row, stop, low, high)
        rails = {y // 2 for y in self.form.ys}
        for row, claims in rows.items():
            order = sorted(
                claims, key=lambda root: (plan.estimate[root], claims[root].low + claims[root].high)
            )
            first, last = claims[order[0]], claims[order[-1]]
            spacing.apart(LEFT_EDGE, order[0], -first.low, give=plan.give(first.stop))
            spacing.apart(order[-1], RIGHT_EDGE, last.high + 1, give=plan.give(last.stop))
            for left, right in pairwise(order):
                one, other = claims[left], claims[right]
                ends = one.stop.run is not other.stop.run and row in rails
                bare = self._is_bare(one) and self._is_bare(other)
                gap = 3 if ends and not bare else 2
                if (row in rails and not ends) or (
                    bare and not self.form.thin and self.form.detail < Detail.POINTS
                ):
                    gap = 1
                give = max(plan.give(one.stop), plan.give(other.stop)) if ends else 0
                least = one.high + gap - other.low
                if not spacing.try_apart(left, right, least, give):
                    spacing.try_apart(right, left, other.high + gap - one.low)

    def _part_networks(self) -> None:
        for between, (before, after) in enumerate(self.plan.side_by_side, 1):
            for stop in (run.stops[-1] for run in before):
                self.spacing.try_apart(stop.column, -between, self.reach[stop][0][1] + 3)
            for stop in (run.stops[0] for run in after):
                self.spacing.try_apart(-between, stop.column, -self.reach[stop][0][0])

    def _is_bare(self, claim: _Claim) -> bool:
        """Whether a claim is for a diagonal, with no name beside it."""
        return claim.stop.kind in ("points", "crossing") and self.form.detail < Detail.POINTS
