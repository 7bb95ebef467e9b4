"""Trains that are queued on the way in from an end.

Behind the first two, a train minds only the one just ahead, so that a long queue costs no more for each train.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import pairwise

from voyant.railway.trains import Train
from voyant.railway.view import RailwayView

_ORDINARY = 2  # the trains at the head of a queue that look out for themselves


def leaders(railway: RailwayView, now: int) -> dict[str, Train]:
    """The train just ahead of each that is queued, from the front of each queue to its back."""
    if len(railway.trains) <= _ORDINARY:
        return {}
    queues: dict[str, list[Train]] = defaultdict(list)
    for train in railway.trains.values():
        if train.entering and not (train.turning or train.shunting_to):
            queues[train.origin].append(train)
    for queue in queues.values():
        queue.sort(key=lambda train: -train.motion_at(now)[0])
    return {
        train.name: leader
        for queue in queues.values()
        if len(queue) > _ORDINARY and _is_undisturbed(railway, queue, now)
        for leader, train in pairwise(queue[_ORDINARY - 1 :])
    }


def _is_undisturbed(railway: RailwayView, queue: list[Train], now: int) -> bool:
    """Whether nothing can come between its trains. They have passed no points, so all measure from one place."""
    first, line = queue[0], set()
    for segment in railway.road(queue[-1].path[0], first.direction):
        line.add(segment.index)
        if segment.fouls and segment.index not in first.path[1:]:
            return False
        if segment.index == first.path[-1]:
            break
    names, head = {train.name for train in queue}, first.motion_at(now)[0]
    return all(
        line.isdisjoint(other.path)
        or (
            (other.origin, other.direction) == (first.origin, first.direction)
            and other.motion_at(now)[0] > head
        )
        for other in railway.trains.values()
        if other.name not in names
    )
