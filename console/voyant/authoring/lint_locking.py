"""Warnings about the mechanical locking: levers that can never be pulled, and one-sided entries in a table."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from math import prod
from typing import NamedTuple

from voyant.loader.builders.locking_csv import is_conflict, read_entries
from voyant.loader.devices import Lever, Lock
from voyant.loader.errors import Problem, bad
from voyant.loader.expand import Problems
from voyant.loader.station import Locking, Station
from voyant.relays.conditions import Series, contacts, fold

# The search gives up after looking at so many clauses, and then warns of nothing that it is not sure of.
_BUDGET, _STEPS_FOR_A_STROKE = 1_000_000, 500
_MOST_STATES = 4096  # of a group of levers whose every move is tried

_Clause = Sequence[tuple[str, int]]
"""True if any of these levers is in one of the positions of its mask."""


class _Move(NamedTuple):
    lever: str
    start: int  # as a mask
    end: int
    needs: Sequence[_Clause]


def one_sided_conflicts(station: Station) -> Iterator[Problem]:
    """A warning for each "locks normal" of a table that the other lever's row does not repeat.

    A table says each conflict twice, so one that is said once is a slip in one of the two rows.
    """
    for document in station.locking_files.values():
        entries = [
            one for one in read_entries(station, document, Problems()) if is_conflict(station, one.locking)
        ]
        said = {(one.lever, one.other) for one in station.lockings if is_conflict(station, one)}
        said |= {(one.locking.lever, one.locking.other) for one in entries}
        for locking, cell in entries:
            if (locking.other, locking.lever) not in said:
                yield from cell.blame(bad("one-sided", lever=locking.lever, other=locking.other)).problems


def dead_levers(station: Station) -> Iterator[Problem]:
    """A warning for each lever that the mechanical locking alone keeps from ever moving."""
    if not station.lockings:
        return
    frame = _Frame(station)
    moving = frame.may_move() - frame.stuck_in_small_groups()
    for name, lever in station.levers.items():
        if name not in moving and lever.role != "spare" and (others := frame.neighbours(name)):
            details = {"others": ", ".join(others[:8]) + ", …" * (len(others) > 8)}
            yield Problem("dead-lever", details, lever.origin, str(lever))


def _holds(clause: _Clause, values: Mapping[str, int]) -> bool:
    return any(values[name] & mask for name, mask in clause)


class _Frame:
    """The levers and their tappets. Every other lock is taken to be lifted, so no warning is false."""

    def __init__(self, station: Station) -> None:
        self.station, self.work = station, 0
        self.start = {name: 1 << station.nodes[one.node].start for name, one in station.levers.items()}
        self.moves = {name: [*self._moves(lever)] for name, lever in station.levers.items()}
        self.rules: dict[str, list[_Clause]] = defaultdict(list)  # what always holds, by each lever in it
        for clause in (self._rule(one) for one in station.lockings if one.position):
            if _holds(clause, self.start) and all(
                station.levers[name].returns is None for name, _mask in clause
            ):
                for name, _mask in clause:
                    self.rules[name].append(clause)

    def _moves(self, lever: Lever) -> Iterator[_Move]:
        for stroke in lever.strokes:
            tappets = [at for at in stroke.locks if self.station.owner_as(Lock, at).tappet]
            feeds = [self.station.nodes[at].branches[0].feed for at in tappets]
            parts = [part for feed in feeds for part in (feed.parts if isinstance(feed, Series) else [feed])]
            needs = [[(one.name, one.mask) for one in contacts(part)] for part in parts]
            by_itself = lever.returns is not None and stroke.end < stroke.start
            yield _Move(lever.name, 1 << stroke.start, 1 << stroke.end, [] if by_itself else needs)

    def _rule(self, locking: Locking) -> _Clause:
        levers = self.station.levers
        away = [(name, ~(1 << levers[name].positions.index(at))) for name, at in locking.when]
        releases = [(name, 1 << levers[name].positions.index(at)) for name, at in locking.releases]
        return [(locking.lever, 1), *away, *releases]

    def neighbours(self, name: str) -> list[str]:
        """The levers that have a say in the moves of one."""
        found = {other for move in self.moves[name] for clause in move.needs for other, _mask in clause}
        return sorted(found, key=lambda one: (len(one), fold(one)))

    def may_move(self) -> set[str]:
        """The levers for which some state of the frame frees a stroke, with the others where they may have got."""
        reached, growing = dict(self.start), True
        while growing:
            growing = False
            for move in (move for moves in self.moves.values() for move in moves):
                known = reached[move.lever]
                if known & move.start and not known & move.end and self._can_be_freed(move, reached):
                    reached[move.lever] |= move.end
                    growing = True
        return {name for name, mask in reached.items() if mask != self.start[name]}

    def _can_be_freed(self, move: _Move, reached: Mapping[str, int]) -> bool:
        """Search for such a state. Each lever stays where it starts until a clause that is false moves it."""
        stack = [{move.lever: move.start}]
        for _step in range(_STEPS_FOR_A_STROKE):
            if not stack or self.work > _BUDGET:
                break
            allowed = stack.pop()
            moved = {name: mask & -mask for name, mask in allowed.items() if not mask & self.start[name]}
            clauses = [*move.needs, *(clause for name in moved for clause in self.rules[name])]
            self.work += len(clauses) + 1
            cures = [
                [(name, left) for name, mask in clause if (left := allowed.get(name, reached[name]) & mask)]
                for clause in clauses
                if not any(moved.get(name, self.start[name]) & mask for name, mask in clause)
            ]
            if not cures:
                return True
            stack += (allowed | {name: mask} for name, mask in min(cures, key=len))
        return bool(stack)

    def stuck_in_small_groups(self) -> set[str]:
        """Try every order of moves where that is cheap, for levers that only get in each other's way."""
        stuck: set[str] = set()
        unseen = set(self.start)
        while unseen:
            group = [unseen.pop()]
            for name in group:
                if 2 ** len(group) <= _MOST_STATES:
                    group += [one for one in self.neighbours(name) if one not in group]
            sizes = (len(self.station.levers[name].positions) for name in group)
            if prod(sizes) <= _MOST_STATES:
                stuck |= self._never_moved(group)
                unseen -= set(group)
        return stuck

    def _never_moved(self, group: Sequence[str]) -> set[str]:
        still, first = set(group), tuple(self.start[name] for name in group)
        seen, queue = {first}, deque([first])
        while queue and still:
            values = dict(zip(group, queue.popleft(), strict=True))
            for move in (move for name in group for move in self.moves[name]):
                if values[move.lever] == move.start and all(_holds(one, values) for one in move.needs):
                    still.discard(move.lever)
                    if (state := tuple((values | {move.lever: move.end}).values())) not in seen:
                        seen.add(state)
                        queue.append(state)
        return still
