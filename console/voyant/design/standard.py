"""The standard guarantees: those that follow from a station's track alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import Literal

from attrs import frozen

from voyant.design.cubes import Cube, both, cover
from voyant.design.roads import Post, posts_of
from voyant.loader.schema import Text
from voyant.names import Ref
from voyant.railway.routes import mask_of
from voyant.railway.track import Track

NO_OVERRUN = "not incident overrun"

Lack = Literal["conflict", "points", "under", "ahead", "occupied"]


@frozen
class Breach:
    """One way to break a guarantee: conditions that hold at once, and what `device` then lacks."""

    conditions: tuple[str, ...]
    lack: Lack
    device: Ref
    wanted: str = ""  # the condition that would have prevented it, where there is one


@frozen
class Standard:
    """A standard guarantee, as all the ways to break it."""

    name: str
    about: Text
    breaches: tuple[Breach, ...]
    assume: str = ""

    def factored(self) -> list[str]:
        """The ways to break it as a file would have them, with what they have in common written once."""
        return _factored([one.conditions for one in self.breaches])


def _factored(ways: Sequence[tuple[str, ...]]) -> list[str]:
    rests: dict[str, list[tuple[str, ...]]] = defaultdict(list)
    for way in ways:
        rests[way[0]].append(way[1:])
    lines = []
    for first, rest in rests.items():
        parts = _factored(rest) if all(rest) else []
        lines.append(f"{first} and ({' or '.join(parts)})" if parts[1:] else " and ".join((first, *parts)))
    return lines


def standard_guarantees(track: Track) -> list[Standard]:
    """Those that this track gives a way to break."""
    posts = posts_of(track)
    every = [
        Standard(
            "no-conflicting-signals",
            Text(
                "Two signals are never open together for routes that share track, cross or foul one another.",
                "Deux signaux ne sont jamais ouverts ensemble pour des itinéraires qui ont une voie commune, "
                "se croisent ou s'engagent.",
            ),
            tuple(_conflicts(track, posts)),
        ),
        Standard(
            "points-lie-right",
            Text(
                "No signal is open over points that lie wrong, or are moving.",
                "Aucun signal n'est ouvert sur une aiguille mal disposée, ou en mouvement.",
            ),
            tuple(dict.fromkeys(breach for post in posts for breach in _wrong_points(track, post))),
        ),
        Standard(
            "points-held-for-trains",
            Text(
                "No points start to move under a train, or between a train and its next stop signal.",
                "Aucune aiguille ne se met en mouvement sous un train, ni entre un train et son prochain "
                "signal d'arrêt.",
            ),
            tuple(_moving_points(track)),
            NO_OVERRUN,
        ),
        Standard(
            "signals-to-free-track",
            Text(
                "No signal but a shunting signal opens toward a zone that has a train on it.",
                "Aucun signal, sauf de manœuvre, ne s'ouvre vers une zone occupée par un train.",
            ),
            tuple(dict.fromkeys(_occupied_track(track, posts))),
        ),
    ]
    return [one for one in every if one.breaches]


def unwatched_signals(track: Track) -> list[str]:
    """The signals with a route on which no zone is its own, so that nothing can be said of a train there."""
    posts = posts_of(track)
    shared = _shared_zones(track, posts)
    return [
        name
        for post in posts
        for name in post.signals
        if track.signals[name].type != "shunt"
        and any(
            {track.segments[at].zone for at in road.route.segments}
            <= {"", track.segments[road.berth].zone, *shared}
            for road in post.roads
        )
    ]


def _lying(track: Track, cube: Cube[Ref]) -> tuple[str, ...]:
    return tuple(f"{switch} {track.switch_of[switch].positions[position]}" for switch, position in cube)


def _conflicts(track: Track, posts: Sequence[Post]) -> Iterator[Breach]:
    facing = {road: road.facing() for post in posts for road in post.roads}
    # A pair of roads that want some facing points both ways is passed over, by a bit for each position of each.
    bits = {switch: 2 * at for at, switch in enumerate(track.switch_of) if switch.kind == "points"}
    literals, opposites = (
        {
            road: mask_of(bits[key] + (at ^ flip) for key, at in cube if key in bits)
            for road, cube in facing.items()
        }
        for flip in (0, 1)
    )
    for one, other in combinations(posts, 2):
        pairs = [
            (a, b, a.route.conflicts_with(b.route))
            for a, b in product(one.roads, other.roads)
            if not literals[a] & opposites[b]
        ]
        if not any(conflict for *_, conflict in pairs):
            continue
        cubes = [(both(facing[a], facing[b]), conflict) for a, b, conflict in pairs]
        forbidden = (cube for cube, conflict in cubes if conflict and cube is not None)
        allowed = (cube for cube, conflict in cubes if not conflict and cube is not None)
        for cube, first, second in product(cover(forbidden, allowed), one.signals, other.signals):
            conditions = (f"signal {first} open", f"signal {second} open", *_lying(track, cube))
            yield Breach(conditions, "conflict", Ref("signal", first), f"signal {second} closed")


def _wrong_points(track: Track, post: Post) -> Iterator[Breach]:
    ways: dict[tuple[Cube[Ref], Ref], dict[int, None]] = defaultdict(dict)
    for road in post.roads:
        for turn in road.turns:
            ways[road.facing(stop=turn.step), turn.switch][turn.position] = None
    for name, ((before, switch), positions) in product(post.signals, ways.items()):
        right = _lying(track, tuple((switch, position) for position in positions))
        conditions = (f"signal {name} open", *_lying(track, before), *(f"not {one}" for one in right))
        yield Breach(conditions, "points", Ref("signal", name), " or ".join(right))


def _moving_points(track: Track) -> Iterator[Breach]:
    for ref, switch in track.switch_of.items():
        if ref.kind == "points" and switch.under:
            zones = dict.fromkeys(track.segments[at].zone for at in sorted(switch.under))
            free = "" if "" in zones else " and ".join(f"zone {zone} free" for zone in zones)
            yield Breach((f"{ref} starts to move", f"train any over {ref.name}"), "under", ref, free)
            yield Breach((f"{ref} starts to move", f"train any approaching {ref.name}"), "ahead", ref)


def _shared_zones(track: Track, posts: Sequence[Post]) -> set[str]:
    """The zones that two trains can rightly be on at once, side by side."""
    through = defaultdict(list)
    for road in (road for post in posts for road in post.roads):
        for zone in {track.segments[at].zone for at in road.route.segments} - {
            track.segments[road.berth].zone
        }:
            through[zone].append(road.route)
    return {
        zone
        for zone, routes in through.items()
        if not all(one.conflicts_with(other) for one, other in combinations(routes, 2))
    }


def _occupied_track(track: Track, posts: Sequence[Post]) -> Iterator[Breach]:
    shared = _shared_zones(track, posts)
    for post in posts:
        mains = [name for name in post.signals if track.signals[name].type != "shunt"]
        for name, road in product(mains, post.roads):
            # The train that waits at a signal may be on a zone that reaches past it.
            seen = {"", track.segments[road.berth].zone, *shared}
            for step, at in enumerate(road.route.segments):
                if (zone := track.segments[at].zone) not in seen:
                    seen.add(zone)
                    before = _lying(track, road.facing(stop=step + 1))
                    conditions = (f"signal {name} becomes open", *before, f"train any on {zone}")
                    yield Breach(conditions, "occupied", Ref("signal", name), f"zone {zone} free")
