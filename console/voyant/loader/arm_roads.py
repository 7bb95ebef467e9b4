"""Which road each arm of a junction signal reads to. It is found from the circuit and the locking alone."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache

from voyant.loader.devices import Points
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.relays.conditions import Contact, Feed, Series

Lies = frozenset[tuple[Ref, int]]
"""Switches, each with the number of a position."""

_DEEPEST = 30  # coils, one behind another
_NONE: Lies = frozenset()


class _Requirements:
    """Follows a feed back to the positions of points without which it cannot conduct."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self._found: dict[tuple[int, int], Lies] = {}

    def of_feed(self, feed: Feed, depth: int) -> Lies:
        if isinstance(feed, Contact):
            return self.of_node(feed.node, feed.mask, depth + 1)
        parts = [self.of_feed(part, depth) for part in feed.parts]
        return _NONE.union(*parts) if isinstance(feed, Series) else _common(parts)

    def of_node(self, index: int, mask: int, depth: int = 0) -> Lies:
        if (index, mask) not in self._found and depth < _DEEPEST:
            self._found[index, mask] = _NONE  # a stick contact requires nothing new
            states = range(len(self._station.nodes[index].states))
            self._found[index, mask] = _common(
                self._of_state(index, at, depth) for at in states if mask >> at & 1
            )
        return self._found.get((index, mask), _NONE)

    def _of_state(self, index: int, state: int, depth: int) -> Lies:
        station, node = self._station, self._station.nodes[index]
        if switch := station.track.switch_of.get(node.ref):
            return frozenset([(switch.ref, state)] if state < len(switch.positions) else [])
        if node.kind != "lever":
            return _common(self.of_feed(one.feed, depth) for one in node.branches if one.state == state)
        lever, ends = station.levers[node.name], (0, len(node.states) - 1)
        worked = [ref for ref in lever.operates if ref.kind == "points" and state in ends]
        own = frozenset(
            (ref, ends.index(state)) for ref in worked if station.find(Points, ref.name).lever == lever.name
        )
        strokes = (one for one in lever.strokes if one.end == state != node.start)
        return own | _common(
            _NONE.union(*(self.of_feed(station.nodes[lock].branches[0].feed, depth) for lock in one.locks))
            for one in strokes
        )


def _common(choices: Iterable[Lies]) -> Lies:
    found = list(choices)
    return frozenset.intersection(*found) if found else _NONE


@lru_cache(maxsize=256)
def road_of(station: Station, arm: str) -> Lies:
    """How points have to lie before an arm can be opened, as far as its feed and its lever's locks say."""
    node = station.node("signal", arm)
    proceed = sum(node.value(state) for state in ("open", "clear", "caution") if state in node.states)
    return _Requirements(station).of_node(node.index, proceed)


def arms_for(station: Station, arms: Iterable[str], settings: Mapping[Ref, int]) -> list[str]:
    """These arms of one post, with the likeliest to read to a road first. A shunting arm comes after a main one."""

    def rank(arm: str) -> tuple[bool, bool, int]:
        agrees = [settings[key] == position for key, position in road_of(station, arm) if key in settings]
        return not all(agrees), station.track.signals[arm].type == "shunt", -sum(agrees)

    return sorted(arms, key=rank)
