"""Puts every metre of a plan in a zone.

Points and crossings get zones of their own, and every stop signal stands at a joint. A zone that is shorter than
the widest gap between axles could lose a train, so it is joined to its neighbour.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import combinations, groupby, pairwise

from attrs import define, evolve

from voyant.design.plan import Namer, Plan
from voyant.design.roads import posts_of
from voyant.graph import reachable
from voyant.loader.errors import Problem
from voyant.names import Ref
from voyant.railway.plan import Line, Mark, Piece, rounded
from voyant.railway.routes import Route, mask_of
from voyant.railway.track import LEFT, RIGHT, Track
from voyant.railway.trains import WIDEST_GAP

_REACH = 20.0  # metres that the zone of a junction takes on each side, which is past its fouling point
_SHORTEST_PLAIN = 60.0  # less plain track than this, beside a junction, goes into the junction's zone
_SHORTEST_PIECE = 0.5


@define(eq=False)
class _Part:
    """A piece of a line. `junction` is the points or the crossing whose zone it would be in."""

    piece: Piece
    stretch: int  # pieces with no junction or stop signal between them have the same number
    junction: Ref | None = None
    near: Ref | None = None  # the same, but only where there is plain track enough for a zone beyond it


_Items = Mapping[Line, list[_Part | Mark]]


def place_zones(plan: Plan, entries: Collection[str]) -> tuple[Plan, list[Problem]]:
    """The plan with all its track in zones, and a note for each of its own zones that had to be cut.

    At each of the `entries` the first zone reaches beyond the end, so that it shows a train that is on its way.
    """
    counter = iter(range(1 << 62))
    items = {line: [*_cut(plan.track, line, counter)] for line in plan.lines}
    notes = _trim_given(plan, items)
    placed: dict[str, Ref | str] = {}  # the junction or the line that each new zone is named after
    for line, part in _parts(items):
        if not part.piece.zone:
            label = f"#{part.junction or part.stretch}"
            placed[label] = part.junction or line.name
            part.piece = evolve(part.piece, zone=label)
    joined = _join_short(plan.relaid(_lines(items, str)).track, placed)
    names = _names(plan, {label: after for label, after in placed.items() if joined(label) == label})
    lines = _lines(items, lambda zone: names.get(joined(zone), joined(zone)))
    return plan.relaid([_reaching_out(line, entries) for line in lines]), notes


def _reaching_out(line: Line, entries: Collection[str]) -> Line:
    items = [*line.items]
    for tip, inner in ((0, 1), (-1, -2)):
        mark, first = line.tip(RIGHT if tip else LEFT), items[inner]
        if mark.kind == "end" and mark.name in entries and not mark.zone and isinstance(first, Piece):
            items[tip] = evolve(mark, zone=first.zone)
    return evolve(line, items=tuple(items))


def _parts(items: _Items) -> Iterator[tuple[Line, _Part]]:
    return ((line, item) for line, some in items.items() for item in some if isinstance(item, _Part))


def _junction(item: Piece | _Part | Mark) -> Ref | None:
    return item.ref if isinstance(item, Mark) and item.kind in ("points", "trap", "crossing") else None


def _is_stop(track: Track, item: Piece | _Part | Mark) -> bool:
    return isinstance(item, Mark) and item.kind == "signal" and track.signals[item.name].stops


def _cut(track: Track, line: Line, counter: Iterator[int]) -> Iterator[_Part | Mark]:
    """The items of a line, with its pieces cut where the zone of a junction would end."""

    def reach(junction: Ref | None) -> float:
        switch = track.switch_of.get(junction) if junction else None
        return max(_REACH, switch.machine.blades if switch else 0) if junction else 0

    items, last = line.items, len(line.items) - 1
    bounds = [at for at, one in enumerate(items) if at in (0, last) or _junction(one) or _is_stop(track, one)]
    for start, stop in pairwise(bounds):
        yield line.tip(LEFT) if start == 0 else _mark(items[start])
        between, left, right = items[start + 1 : stop], _junction(items[start]), _junction(items[stop])
        length, stretch = sum(one.length for one in between if isinstance(one, Piece)), next(counter)
        roomy = length - reach(left) - reach(right) >= _SHORTEST_PLAIN
        middle = round(length / 2) if left and right else length if left else 0
        low, high = (reach(left), length - reach(right)) if roomy or not (left or right) else (middle, middle)
        metres = 0.0
        for item in between:
            if isinstance(item, Mark):
                yield item
                continue
            end = metres + item.length
            inside = {at for at in (low, high) if metres + _SHORTEST_PIECE <= at <= end - _SHORTEST_PIECE}
            for a, b in pairwise((metres, *(() if item.treadle else sorted(inside)), end)):
                junction = left if (a + b) / 2 < low else right if (a + b) / 2 >= high else None
                yield _Part(
                    evolve(item, length=rounded(b - a)), stretch, junction, junction if roomy else None
                )
            metres = end
    yield line.tip(RIGHT)


def _mark(item: Piece | Mark) -> Mark:
    assert isinstance(item, Mark)
    return item


def _trim_given(plan: Plan, items: _Items) -> list[Problem]:
    """Take out of the plan's own zones what would keep a signal closed for no reason.

    That is whatever lies beyond a stop signal or apart from the rest, and the end of a plain zone that reaches
    into a junction.
    """
    touching: dict[_Part, list[_Part]] = defaultdict(list)
    around: dict[Ref, list[_Part]] = defaultdict(list)
    for some in items.values():
        before: _Part | None = None
        junction: Ref | None = None
        for item in some:
            if isinstance(item, _Part):
                if junction:
                    around[junction].append(item)
                elif before:
                    touching[before].append(item)
                    touching[item].append(before)
                before, junction = item, None
            elif found := _junction(item):
                around[found] += [before] if before else []
                before, junction = None, found
            elif _is_stop(plan.track, item):
                before = None
    for parts in around.values():
        for part in parts:
            touching[part] += parts
    sides = {junction: Counter(part.piece.zone for part in parts) for junction, parts in around.items()}
    plain = {(part.stretch, part.piece.zone) for _, part in _parts(items) if not part.junction}
    cut: dict[str, Problem] = {}
    members: dict[str, dict[_Part, Line]] = defaultdict(dict)
    for line, part in _parts(items):
        zone = part.piece.zone
        if zone and part.near and sides[part.near][zone] == 1 and (part.stretch, zone) in plain:
            cut.setdefault(zone, plan.problem("zone-trimmed", line.name, zone, junction=part.near.name))
            part.piece = evolve(part.piece, zone="")
        elif zone:
            members[zone][part] = line
    for zone, lines in members.items():
        groups: list[list[_Part]] = []
        for part in lines:
            if not any(part in group for group in groups):
                groups.append([*reachable([part], lambda one: (o for o in touching[one] if o in lines))])  # noqa: B023
        groups.remove(max(groups, key=lambda group: sum(part.piece.length for part in group)))
        for part in (part for group in groups for part in group):
            cut[zone] = plan.problem("zone-divided", lines[part].name, zone)
            part.piece = evolve(part.piece, zone="")
    return [*cut.values()]


def _lines(items: _Items, name: Callable[[str], str]) -> list[Line]:
    """The lines again, with their zones renamed, and neighbouring pieces that are alike made one."""
    lines = []
    for line, some in items.items():
        merged: list[Piece | Mark] = []
        for item in some:
            new = item if isinstance(item, Mark) else evolve(item.piece, zone=name(item.piece.zone))
            last = merged[-1] if merged else None
            if isinstance(new, Piece) and isinstance(last, Piece) and evolve(last, length=new.length) == new:
                new = evolve(new, length=rounded(merged.pop().length + new.length))  # type: ignore[union-attr]
            merged.append(new)
        lines.append(evolve(line, items=tuple(merged)))
    return lines


def _join_short(track: Track, placed: Mapping[str, Ref | str]) -> Callable[[str], str]:
    """Join each placed zone that some route crosses in too short a length to a neighbour on that route."""
    parent: dict[str, str] = {}

    def joined(zone: str) -> str:
        while zone in parent:
            zone = parent[zone]
        return zone

    roads = [road for post in posts_of(track) for road in post.roads]
    through: dict[str, set[Route]] = defaultdict(set)
    for road in roads:
        for at in road.route.segments:
            through[track.segments[at].zone].add(road.route)
    # Two zones that meet at a stop signal are never joined, even by way of another road.
    apart = [
        (segment.zone, track.segments[ahead].zone)
        for segment in track.segments
        for direction in (LEFT, RIGHT)
        if any(track.signals[name].stops for name in segment.joints[direction].signals)
        for ahead in track.onward(segment.index, direction)
    ]

    def may_join(zone: str, other: str) -> bool:
        at_a_signal = any({joined(a), joined(b)} == {zone, other} for a, b in apart)
        return (zone in placed or other in placed) and not at_a_signal

    def cost(zone: str, other: str) -> tuple[bool, bool]:
        """Whether two trains could then be in the zone side by side; and whether it is plain track."""
        here = mask_of(one.index for one in track.segments if joined(one.zone) in (zone, other))
        ways = {(route.mask & here, route.wide & here) for route in through[zone] | through[other]}
        shared = not all(wide & mask for (_, wide), (mask, _) in combinations(ways, 2))
        return shared, len(through[other]) <= len(through[zone]) and not isinstance(placed.get(other), Ref)

    changed = True
    while changed:
        changed = False
        for road in roads:
            runs = _runs(track, road.route.segments, joined)
            for at, (zone, length) in enumerate(runs):
                beside = [one for one, _ in runs[max(at - 1, 0) : at + 2] if one != zone]
                if length < WIDEST_GAP and (choices := [one for one in beside if may_join(zone, one)]):
                    other = min(choices, key=lambda one: cost(zone, one))
                    # The plan's own name is kept, and else that of points.
                    keep, drop = sorted((zone, other), key=lambda one: _rank(placed.get(one)))
                    parent[drop], changed = keep, True
                    through[keep] |= through[drop]
                    break
    return joined


def _rank(after: Ref | str | None) -> int:
    return 0 if after is None else 3 if not isinstance(after, Ref) else 1 if after.kind == "points" else 2


def _runs(track: Track, segments: Sequence[int], joined: Callable[[str], str]) -> list[tuple[str, float]]:
    onstage = (track.segments[at] for at in segments if not track.segments[at].offstage)
    groups = groupby(onstage, lambda segment: joined(segment.zone))
    return [(zone, rounded(sum(segment.length for segment in group))) for zone, group in groups]


def _names(plan: Plan, placed: Mapping[str, Ref | str]) -> dict[str, str]:
    """`Z1` for the zone of points 1. Plain track takes the name of its line, with a number if that has several."""
    namer = Namer(*(table.name for table in plan.tables["zone"].values()))
    totals, seen, names = Counter(placed.values()), Counter[Ref | str](), {}
    for label, after in placed.items():
        seen[after] += 1
        if isinstance(after, Ref):
            names[label] = namer.take(f"Z{after.name}")
        else:
            names[label] = namer.take(after if totals[after] == 1 else f"{after}-{seen[after]}")
    return names
