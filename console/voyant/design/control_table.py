"""The control table of a plan: what each route needs, what it conflicts with, and what holds each set of points."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from attrs import frozen

from voyant.design.checks import approach_from
from voyant.design.cubes import Cube, both, contradicts, fewest
from voyant.design.plan import Namer, Plan
from voyant.design.roads import Post, Road
from voyant.loader.errors import Problem
from voyant.loader.source_map import Origin
from voyant.names import Ref
from voyant.railway.plan import rounded
from voyant.railway.routes import mask_of
from voyant.railway.trains import WIDEST_GAP

# Past this many, a box has only the straightest few of the roads between each two places.
_MANY_ROUTES = 150


class Section(NamedTuple):
    """A zone as trains enter it at one place. Transit locking has a relay for each."""

    zone: str
    entry: int  # its first segment
    direction: int


class Hold(NamedTuple):
    """A section that a train has been given, with its facing points lying so. The points go by their unit's name."""

    section: Section
    when: Cube[str]


@frozen
class Passage:
    """The steps of a route that lie in one section. `window` is the zones that together cannot lose its train."""

    section: Section
    start: int
    stop: int
    mask: int
    length: float
    window: tuple[str, ...]


@frozen(eq=False)
class SignalledRoute:
    """A route from one arm of a signal. `settings` has the position of each unit of points."""

    name: str
    signal: str
    road: Road
    settings: Cube[str]
    passages: tuple[Passage, ...]
    overlap: int  # the segments beyond its last signal that are kept for it

    @property
    def zones(self) -> list[str]:
        return [*dict.fromkeys(passage.section.zone for passage in self.passages)]


class ControlTable:
    """All that the three styles of box have in common. A *unit* is one set of points, or both ends of a crossover."""

    def __init__(self, plan: Plan, posts: Sequence[Post], entries: Sequence[str], overlap: float = 0) -> None:
        self.plan, self.track = plan, plan.track
        self.unit_of: dict[Ref, str] = {}
        self.units: dict[str, list[str]] = defaultdict(list)
        spelling: dict[str, str] = {}
        for ref in self.track.switch_of:
            word = plan.table("points", ref.name).get("crossover", ref.name)
            self.unit_of[ref] = spelling.setdefault(word.casefold(), word)
            self.units[self.unit_of[ref]].append(ref.name)
        self._namer, self._overlap = Namer(), overlap
        self._roads = {
            post: [road for road in post.roads if self.by_unit(road.route.settings) is not None]
            for post in posts
        }
        counts = Counter((post, road.to) for post, roads in self._roads.items() for road in roads).values()
        self._most_variants = next(
            (
                n
                for n in range(max(counts, default=1), 0, -1)
                if sum(min(n, one) for one in counts) <= _MANY_ROUTES
            ),
            1,
        )
        self._left_out = sum(max(one - self._most_variants, 0) for one in counts)
        self.routes = [route for post in posts for route in self._routes_from(post)]
        self.routes_from: dict[str, list[SignalledRoute]] = {
            name: [] for one in posts for name in one.signals
        }
        for route in self.routes:
            self.routes_from[route.signal].append(route)
        self.conflicts: dict[SignalledRoute, list[SignalledRoute]] = {route: [] for route in self.routes}
        for at, route in enumerate(self.routes):
            positions = dict(route.settings)
            for other in self.routes[:at]:
                if _meet(route, other) or contradicts(other.settings, positions):
                    self.conflicts[route].append(other)
                    self.conflicts[other].append(route)
        self.approaches: dict[str, tuple[int, ...]] = {
            name: (
                self.track.ends[name].segment,
                *(
                    at
                    for road in approach_from(self.track, self.track.ends[name])
                    for at in road.route.segments
                ),
            )
            for name in entries
        }
        self.fouling_locks: dict[str, dict[tuple[str, int], None]] = defaultdict(dict)
        """For a unit, the zones that hold it only while it lies in some position."""
        self.clear_zones = {route: self._clear_zones(route) for route in self.routes}

    # Routes

    def by_unit(self, cube: Cube[Ref]) -> Cube[str] | None:
        """None if it wants the two ends of a crossover to lie differently."""
        return both((), tuple((self.unit_of[switch], position) for switch, position in cube))

    def _facing(self, road: Road, start: int, stop: int) -> Cube[str]:
        return self.by_unit(road.facing(start, stop)) or ()

    def _routes_from(self, post: Post) -> Iterator[SignalledRoute]:
        """The top arm takes the straightest road, and the last arm all that are left. Sidings come last."""
        track = self.track
        shunts = any(track.signals[name].type == "shunt" for name in post.signals)

        def rank(road: Road) -> tuple[bool, int]:
            siding = shunts and road.to[0].kind == "end" and track.ends[road.to[0].name].buffer
            return siding, sum(position for _, position in road.facing())

        variants: dict[tuple[Ref, ...], list[Road]] = defaultdict(list)
        for road in sorted(self._roads[post], key=rank):
            variants[road.to].append(road)
        kept = (road for roads in variants.values() for road in roads[: self._most_variants])
        for at, road in enumerate(sorted(kept, key=rank)):
            settings = self.by_unit(road.route.settings) or ()
            signal, passages = post.signals[min(at, len(post.signals) - 1)], self._passages(road)
            name = self._namer.take(f"{signal}/{self.destination(road)}")
            yield SignalledRoute(name, signal, road, settings, passages, self._overlap_of(road))

    def destination(self, road: Road) -> str:
        """The name of the end to which a road leads, or of its last zone."""
        last = self.track.segments[road.route.segments[-1]]
        return road.to[0].name if last.offstage or not last.zone else last.zone

    def _passages(self, road: Road) -> tuple[Passage, ...]:
        segments = [self.track.segments[at] for at in road.route.segments]
        runs = [
            [*steps]
            for zone, steps in groupby(range(len(segments)), lambda step: segments[step].zone)
            if zone
        ]
        lengths = [rounded(sum(segments[step].length for step in run)) for run in runs]
        passages = []
        for at, run in enumerate(runs):
            window = [at]
            for other in (*range(at + 1, len(runs)), *reversed(range(at))):
                if sum(lengths[one] for one in window) < WIDEST_GAP:
                    window.append(other)
            first = segments[run[0]]
            passages.append(
                Passage(
                    Section(first.zone, first.index, road.direction),
                    run[0],
                    run[-1] + 1,
                    mask_of(segments[step].index for step in run),
                    lengths[at],
                    tuple(dict.fromkeys(segments[runs[one][0]].zone for one in window)),
                )
            )
        return tuple(passages)

    def _overlap_of(self, road: Road) -> int:
        found: dict[int, float] = {}
        queue = [(road.route.segments[-1], self._overlap)] if self._overlap else []
        for at, left in queue:
            for ahead in self.track.onward(at, road.direction):
                segment = self.track.segments[ahead]
                if left > found.get(ahead, 0) and segment.zone:
                    found[ahead] = left
                    queue.append((ahead, left - segment.length))
        return mask_of(found)

    # What a signal needs

    def zones_of(self, segments: Iterable[int]) -> list[str]:
        return [zone for zone in dict.fromkeys(self.track.segments[at].zone for at in segments) if zone]

    def _clear_zones(self, route: SignalledRoute) -> list[str]:
        """The zones that must be free: its own, those that foul it, and any by which a train could come at it."""
        track, zones = self.track, dict.fromkeys(route.zones)
        zones |= dict.fromkeys(self.zones_of(_members(route.overlap)))
        for approach in self.approaches.values():
            met = [step for step, at in enumerate(approach) if route.road.route.wide >> at & 1]
            zones |= dict.fromkeys(self.zones_of(approach[: met[-1] + 1] if met else ()))
        for at in _members(route.road.route.wide & ~route.road.route.mask):
            zone = track.segments[at].zone
            if not zone or zone in zones:
                continue
            if lying := self._shields(route, at):
                self.fouling_locks[lying[0]][zone, lying[1]] = None
            else:
                zones[zone] = None
        return [*zones]

    def _shields(self, route: SignalledRoute, fouling: int) -> tuple[str, int] | None:
        """The points that lie against a route while a train fouls it there, as at the middle of a short crossover.

        It matters only if a parallel route runs through that zone, whose trains must not close this signal.
        """
        zone, conflicting = self.track.segments[fouling].zone, {route, *self.conflicts[route]}
        if all(other in conflicting or zone not in other.zones for other in self.routes):
            return None
        over = [dict(other.settings) for other in self.routes if other.road.route.mask >> fouling & 1]
        for turn in route.road.turns:
            switch, unit = self.track.switch_of[turn.switch], self.unit_of[turn.switch]
            own, other = (self.track.segments[switch.legs[at]] for at in (turn.position, 1 - turn.position))
            beside = other.line == self.track.segments[fouling].line and fouling in own.fouls
            if beside and all(positions.get(unit) == 1 - turn.position for positions in over):
                return unit, 1 - turn.position
        return None

    def against(self, route: SignalledRoute) -> list[Hold]:
        """The sections in which a train could still come into conflict with a route, with no points to bar it."""
        holds, positions, own = [], dict(route.settings), route.road.route
        for other in self.conflicts[route]:
            barred = [
                turn.step
                for turn in other.road.turns
                if positions.get(self.unit_of[turn.switch], turn.position) != turn.position
            ]
            reach = own.wide | (0 if _follows(other, route) else route.overlap)
            for passage in other.passages:
                behind = other.road.direction == route.road.direction and passage.mask & own.mask
                if passage.mask & reach and not behind and not (barred and barred[-1] > passage.start):
                    holds.append(self._hold(other.road, passage, reach))
        return _fewest(holds)

    def _hold(self, road: Road, passage: Passage, mask: int) -> Hold:
        steps = range(passage.start, passage.stop)
        met = next(step for step in steps if mask >> road.route.segments[step] & 1)
        return Hold(passage.section, self._facing(road, passage.start + 1, met + 1))

    def toward(self, end: str) -> dict[SignalledRoute, list[Hold]]:
        """The routes that run over the approach from an end, or foul it, and their sections there."""
        segments = self.approaches[end]
        mask = mask_of((*segments, *(one for at in segments for one in self.track.segments[at].fouls)))
        return {
            route: [self._hold(route.road, one, mask) for one in route.passages if one.mask & mask]
            or [Hold(route.passages[-1].section, ())]
            for route in self.routes
            if route.road.route.mask & mask
        }

    # What holds points

    def point_zones(self, unit: str) -> list[str]:
        """The zones in which a train may be on the blades of a unit."""
        under = mask_of(
            at for name in self.units[unit] for at in self.track.switch_of[Ref("points", name)].under
        )
        windows = (one.window for route in self.routes for one in route.passages if one.mask & under)
        return [*dict.fromkeys((*self.zones_of(_members(under)), *(zone for one in windows for zone in one)))]

    def point_holds(self) -> dict[str, list[Hold]]:
        """For each unit, the sections in which a train is still to run over it."""
        holds: dict[str, list[Hold]] = {unit: [] for unit in self.units}
        for route in self.routes:
            for turn in route.road.turns:
                passage = next(one for one in route.passages if turn.step <= one.stop)
                when = self._facing(route.road, passage.start + 1, turn.step)
                holds[self.unit_of[turn.switch]].append(Hold(passage.section, when))
        return {unit: _fewest(some) for unit, some in holds.items()}

    def sections(self) -> dict[Section, SectionFeed]:
        """Every section, with what comes before it."""
        found: dict[Section, SectionFeed] = {}
        for route in self.routes:
            for at, passage in enumerate(route.passages):
                feed = found.setdefault(passage.section, SectionFeed({}, {}, {}))
                feed.zones.update(dict.fromkeys(passage.window))
                if at:
                    before = route.passages[at - 1]
                    when = self._facing(route.road, before.start + 1, before.stop + 1)
                    feed.after[Hold(before.section, when)] = None
                else:
                    feed.signals[route.signal] = None
        return found

    def notes(self) -> Iterator[Problem]:
        """The zones that fall short of what the box would want of them."""
        short: dict[str, Passage] = {}
        shared: dict[str, tuple[SignalledRoute, SignalledRoute]] = {}
        for route in self.routes:
            short |= {one.section.zone: one for one in route.passages if one.length < WIDEST_GAP}
            conflicting, needed = {route, *self.conflicts[route]}, set(self.clear_zones[route])
            for other in (other for other in self.routes if other not in conflicting and not route.overlap):
                shared |= {zone: (route, other) for zone in other.zones if zone in needed}
        if self._left_out:
            details = {"count": str(self._left_out), "kept": str(self._most_variants)}
            yield Problem("roads-left-out", details, Origin(self.plan.document))
        for zone, passage in short.items():
            line = self.track.segments[passage.section.entry].line
            yield self.plan.problem(
                "zone-short", line, zone, length=f"{passage.length:g}", gap=f"{WIDEST_GAP:g}"
            )
        for zone, (route, other) in shared.items():
            line = next(segment.line for segment in self.track.segments if segment.zone == zone)
            yield self.plan.problem("zone-shared", line, zone, one=route.name, other=other.name)


class SectionFeed(NamedTuple):
    """The signals that lead into a section, the sections that do, and the zones that show a train in it."""

    signals: dict[str, None]
    after: dict[Hold, None]
    zones: dict[str, None]


def _follows(route: SignalledRoute, other: SignalledRoute) -> bool:
    """Whether a route starts where another ends, or further on within the other's overlap."""
    berths = other.overlap | 1 << other.road.route.segments[-1]
    return route.road.direction == other.road.direction and bool(berths >> route.road.berth & 1)


def _meet(route: SignalledRoute, other: SignalledRoute) -> bool:
    return route.road.route.conflicts_with(other.road.route) or any(
        one.overlap & two.road.route.wide and not _follows(two, one)
        for one, two in ((route, other), (other, route))
    )


def _members(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def _fewest(holds: Iterable[Hold]) -> list[Hold]:
    whens: dict[Section, list[Cube[str]]] = defaultdict(list)
    for hold in holds:
        whens[hold.section].append(hold.when)
    return [Hold(section, when) for section, some in whens.items() for when in fewest(some)]
