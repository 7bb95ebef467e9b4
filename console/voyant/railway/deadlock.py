"""Deadlock avoidance: whether some order of moves lets every train finish its run.

Trains move one route at a time, from one stopping place to the next. The search is depth first, with
conflict-directed backjumping: it moves the train that is nearest to finishing, and turns to the others only
when they are in its way. A failure names the trains that are jammed among themselves, so that the moves of
the rest are not tried again in every order.

A position is safe only if an order has been found, and never because the search gave up. That cannot bring
the trains to a stand. What the search does with a position depends on that position alone, so the first move
of the order leads to a position that it solves again, with less work.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import combinations

from attrs import define

from voyant.railway.routes import Routes, Standing, mask_of
from voyant.records import frozen

_MOST_POSITIONS = 600


@define(eq=False, repr=False)
class _Place:
    """A train at a stopping place. One that is `excused` need not finish, but may be moved out of the way."""

    network: Routes
    train: Standing
    excused: bool

    @cached_property
    def body(self) -> int:
        return mask_of(self.train.body)

    @cached_property
    def moves(self) -> list[tuple[int, _Place | None]]:
        """The track that each onward route needs, and where it leaves the train."""
        ways = self.network.onward(self.train)
        return [(route.wide, then and _place(self.network, then, self.excused)) for route, then, _ in ways]

    @cached_property
    def rank(self) -> tuple[bool, float, Standing]:
        ways = self.network.onward(self.train)
        return self.excused, ways[0].seconds if ways else 0.0, self.train


_place = lru_cache(maxsize=20_000)(_Place)
_Position = tuple[_Place, ...]
_Jam = frozenset[_Place]
"""Trains that could not all finish even if they had the railway to themselves. It is empty if all is well."""


@frozen
class Prospects:
    """Some trains among fixed `obstacles`, and which of them are to be seen through to the end of their runs."""

    network: Routes
    trains: tuple[Standing, ...]
    obstacles: int = 0

    def allow_move(self, train: Standing, then: Standing) -> bool:
        """Whether one of the trains may go on to a new place, and shut in none that could get through now."""
        at = self.trains.index(train)
        moved = (*self.trains[:at], then, *self.trains[at + 1 :])
        return self._jam(moved, ()) == frozenset() or (
            bool(self.shut_in) and self._jam(moved, self.shut_in) == frozenset()
        )

    def allow_entry(self, train: Standing) -> bool:
        """Whether a new train would get through, and shut in none that could get through now."""
        if self._jam(self.trains, ()) is None:
            return False
        return self._jam((*self.trains, train), self.shut_in) == frozenset()

    @cached_property
    def shut_in(self) -> tuple[int, ...]:
        """The indexes of the trains that are given up, so that the others can be seen through. Usually none."""
        places = [_place(self.network, train, False) for train in self.trains]
        if self._jam(self.trains, ()) == frozenset():
            return ()
        lost = [at for at, place in enumerate(places) if not _runs_through(place, self.obstacles)]
        while (jam := self._jam(self.trains, lost)) != frozenset():
            left = [at for at in range(len(places)) if at not in lost]
            # Of those in the jam, give up the one that has furthest to go.
            lost.append(max(left, key=lambda at: (places[at] in (jam or ()), places[at].rank)))
        return tuple(lost)

    def _jam(self, trains: Sequence[Standing], excused: Sequence[int]) -> _Jam | None:
        places = (_place(self.network, train, at in excused) for at, train in enumerate(trains))
        return _solve(_without_free_runners(places, self.obstacles), self.obstacles)


@lru_cache(maxsize=1024)
def _solve(start: _Position, obstacles: int) -> _Jam | None:
    """The jam to which a position leads whatever is done, or None if the search gives up."""
    known: dict[_Position, _Jam] = {}
    stack = [(start, _explore(start, obstacles))]
    jam: _Jam | None = None
    while stack:
        position, exploring = stack[-1]
        try:
            following = next(exploring) if jam is None else exploring.send(jam)
        except StopIteration as finished:
            jam = known[position] = finished.value
            if not jam:
                break
            stack.pop()
            continue
        if (jam := known.get(following)) is None:
            if len(known) + len(stack) >= _MOST_POSITIONS:
                return None
            stack.append((following, _explore(following, obstacles)))
    return jam


def _explore(position: _Position, obstacles: int) -> Generator[_Position, _Jam, _Jam]:
    """Yield each position that is worth trying after this one, and be told how it ends."""
    if not position or position[0].excused:
        return frozenset()
    if jam := _at_a_stand(position, obstacles) or _unable_to_cross(position, obstacles):
        return jam
    involved = [position[0]]
    for train in involved:
        at = position.index(train)
        others = (*position[:at], *position[at + 1 :])
        for needed, then in train.moves:
            if needed & obstacles:
                continue
            if blockers := [one for one in others if one.body & needed]:
                involved += [] if any(one in involved for one in blockers) else blockers[:1]
                continue
            assert then is not None
            jam = yield _without_free_runners((*others, then), obstacles)
            if then not in jam:
                return jam
            involved += [one for one in others if one in jam and one not in involved]
    return frozenset(involved)


def _unable_to_cross(position: _Position, obstacles: int) -> _Jam:
    """Two trains that face each other with no loop between them that either fits into, if there are any."""
    if len(position) > 2:
        for one, other in combinations(position, 2):
            if one.train.direction != other.train.direction and (jam := _jam_of_two(one, other, obstacles)):
                return jam
    return frozenset()


@lru_cache(maxsize=50_000)
def _jam_of_two(one: _Place, other: _Place, obstacles: int) -> _Jam | None:
    return _solve(_without_free_runners((one, other), obstacles), obstacles)


def _at_a_stand(position: _Position, obstacles: int) -> _Jam:
    """The trains that bar every route of one another already, if one of them has to finish."""
    standing = list(position)
    while True:
        taken = obstacles
        for train in standing:
            taken |= train.body
        blocked = [one for one in standing if all(needed & taken & ~one.body for needed, _ in one.moves)]
        if len(blocked) == len(standing):
            break
        standing = blocked
    # A queue behind the jam is no part of it.
    jams = (_with_blockers(train, standing, obstacles) for train in standing if not train.excused)
    return min(jams, key=len, default=frozenset())


def _with_blockers(train: _Place, standing: Sequence[_Place], obstacles: int) -> _Jam:
    jam = [train]
    for blocked in jam:
        for needed, _ in blocked.moves:
            if not needed & obstacles and not any(one.body & needed for one in jam if one is not blocked):
                jam.append(next(one for one in standing if one is not blocked and one.body & needed))
    return frozenset(jam)


def _without_free_runners(trains: Iterable[_Place], obstacles: int) -> _Position:
    """Drop the trains that can run right through, since they are never in the way of another."""
    left, count = sorted(trains, key=lambda one: one.rank), -1
    while count != len(left):
        count, behind = len(left), [obstacles]
        for train in reversed(left):
            behind.append(behind[-1] | train.body)
        kept, before = [], 0
        for at, train in enumerate(left):
            if not _runs_through(train, before | behind[count - at - 1]):
                kept.append(train)
                before |= train.body
        left = kept
    return tuple(left)


def _runs_through(train: _Place, taken: int) -> bool:
    stack, seen = [train], {train}
    while stack:
        for needed, then in stack.pop().moves:
            if not needed & taken:
                if then is None:
                    return True
                if then not in seen:
                    seen.add(then)
                    stack.append(then)
    return False
