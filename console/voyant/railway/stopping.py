"""Where a driver draws up. A few metres are kept in hand, and given up where the track is too short for them."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.railway.track import Track
from voyant.railway.trains import Train

NEAR_ENOUGH = 0.1
"""Metres within which a driver counts as being at a place."""

_LEAST_ROOM = 0.4
_SAME_PLACE = 10.0


def stopping_place(track: Track, train: Train, road: Sequence[int], end: float, margin: float) -> float:
    """Where to stop for something at `end`, the end of `road`, which begins with the segments under the train.

    That is `margin` short of it, unless it would leave the head short of a stop signal or of the zone that the
    train is bound for, or the tail outside the last zone or over a signal that faces the other way. Then it is
    half way between there and `end`.
    """
    segments, signals, back = track.segments, track.signals, 1 - train.direction
    place, start, in_last_zone = end - margin, end, True
    for at in range(len(road) - 1, -1, -1):
        segment = segments[road[at]]
        start -= segment.length
        if start + train.length < end - margin - NEAR_ENOUGH:
            break
        behind = [segments[one] for one in (road[at - 1 : at] if at else track.onward(road[0], back))]
        entered = all(one.zone != segment.zone for one in behind)
        goal = entered and (segment.zone in train.calling or segment.zone == train.shunting_to != "")
        needs = []
        if goal or any(signals[name].stops for one in behind for name in one.joints[train.direction].signals):
            needs.append(start)
        if (entered and in_last_zone) or any(signals[name].stops for name in segment.joints[back].signals):
            needs.append(start + train.length)
        in_last_zone &= not entered
        for need in needs:
            if end - margin - NEAR_ENOUGH < need < end - _LEAST_ROOM:
                place = max(place, (need + end) / 2)
    return place


def is_drawn_up(track: Track, train: Train) -> bool:
    """Whether a train stands at a stop signal or at the end of its zone, and so had no room to draw further."""
    segment, room = track.segments[train.path[-1]], train.front - train.head
    while room <= _SAME_PLACE:
        onward = [track.segments[one] for one in track.onward(segment.index, train.direction)]
        signals = segment.joints[train.direction].signals
        if (
            len(onward) != 1
            or onward[0].zone != segment.zone
            or any(track.signals[one].stops for one in signals)
        ):
            return True
        segment, room = onward[0], room + onward[0].length
    return False


def overhung_signal(track: Track, train: Train) -> str:
    """The foremost stop signal that faces a train and stands beside it. One at its very tail is behind it."""
    found, tail = "", train.head - train.length
    for segment, start in list(train.body(track))[:-1]:
        if start + segment.length - tail > min(_SAME_PLACE, train.length / 2):
            names = segment.joints[train.direction].signals
            found = next((name for name in names if track.signals[name].stops), found)
    return found
