"""The state of a netlist: it settles in waves, and keeps the delays that are running."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from itertools import repeat
from typing import Any

from attrs import define

from voyant.relays.conditions import Contact, Feed, Series
from voyant.relays.netlist import Defect, Node, wiring

Wave = list[tuple[int, int]]
"""The nodes that change together, each with its new value."""

# A feed compiled to a chain of tests, `(node, mask, if closed, if open)`, that ends in
# `(value, 0, the change to that value, None)`. Nothing is built while it runs.
_Program = tuple[int, int, Any, Any]

# Nearly every settling is over within this many waves, and pays nothing for the search for loops.
_WAVES_BEFORE_CYCLE_CHECK = 48
# Rings of different lengths can take ages to repeat a state, so this many changes back also count as a loop.
_MAX_REVERSALS = 1_000_000


@define(eq=False)
class Settling:
    """One passage from a settled state to the next. Its first wave is what set it off."""

    at: int
    waves: list[Wave]
    before: dict[int, int]  # the former value of every node that moved, if only for a wave


class NeverSettles(Exception):
    """The circuit oscillates. `nodes` are those on the loop."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        super().__init__(", ".join(map(str, nodes)))
        self.nodes = tuple(nodes)


def _ending(node: Node, state: int) -> _Program:
    return (1 << state, 0, (node.index, 1 << state), None)


def _compile(feed: Feed, closed: _Program, opened: _Program) -> _Program:
    if isinstance(feed, Contact):
        return (feed.node, feed.mask, closed, opened) if feed.mask else opened
    if isinstance(feed, Series):
        for part in reversed(feed.parts):
            closed = _compile(part, closed, opened)
        return closed
    for part in reversed(feed.parts):
        opened = _compile(part, closed, opened)
    return opened


class Circuit:
    """The state of every node. Call `start` once, and then `settle` with each change of an input."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        self.nodes = nodes
        self.values = [1 << node.start for node in nodes]
        self.defects: dict[int, tuple[Defect, ...]] = {}
        self.delays = {node.index: (node.pick, node.drop) for node in nodes if node.pick or node.drop}
        self.timers: dict[int, tuple[int, int]] = {}  # node: (when it is due, the value that it will take)
        self.last_moved: dict[int, Settling] = {}
        self._queue: list[tuple[int, int]] = []
        self._programs = [self._program(node) for node in nodes]
        self.fanout: list[set[int]] = [set() for _ in nodes]
        for node in nodes:
            for contact in node.contacts():
                self.fanout[contact.node].add(node.index)

    def _program(self, node: Node) -> _Program:
        program = _ending(node, 0)
        for branch in reversed(wiring(node, self.defects.get(node.index, ()))):
            program = _compile(branch.feed, _ending(node, branch.state), program)
        return program

    def fork(self) -> Circuit:
        """An independent copy. It is much quicker than compiling another circuit."""
        other = copy(self)
        for name, part in vars(self).items():
            if name not in ("nodes", "fanout"):
                setattr(other, name, copy(part))
        return other

    def state(self, node: int) -> str:
        return self.nodes[node].state(self.values[node])

    def closed(self, contact: Contact) -> bool:
        return bool(self.values[contact.node] & contact.mask)

    def target(self, node: int) -> int:
        """The value that a coil's feeds call for now."""
        read, mask, closed, opened = self._programs[node]
        while mask:
            read, mask, closed, opened = closed if self.values[read] & mask else opened
        return read

    def start(self) -> Settling:
        """Settle the circuit from the starting states of its nodes."""
        return self.settle(0, {}, [node.index for node in self.nodes if node.branches])

    def settle(self, now: int, changes: Mapping[int, int], woken: Iterable[int] = ()) -> Settling:
        """Make the changes as one wave, and follow them to rest. A loop raises, and changes nothing."""
        waves, before, slow = self._run(changes, woken)
        # Delays are judged only at rest, which is why a flicker between two waves does not interrupt one.
        for node in sorted(slow) if slow else ():
            target = self.target(node)
            if target == self.values[node]:
                self.timers.pop(node, None)
            elif node not in self.timers or self.timers[node][1] != target:
                due = now + self.delays[node][target == 1]
                self.timers[node] = (due, target)
                heapq.heappush(self._queue, (due, node))
        settling = Settling(now, waves, before)
        self.last_moved.update(zip(before, repeat(settling)))
        return settling

    @contextmanager
    def supposing(self, changes: Mapping[int, int]) -> Iterator[None]:
        """Look at the state in which these changes would leave the circuit, and then take them back."""
        _, before, _ = self._run(changes, ())
        try:
            yield
        finally:
            self._restore(before)

    def next_due(self) -> int | None:
        """When the next delay ends, if any is running."""
        queue = self._queue
        while queue and self.timers.get(queue[0][1], (None,))[0] != queue[0][0]:
            heapq.heappop(queue)
        return queue[0][0] if queue else None

    def end_delays(self, now: int) -> Settling:
        """End every delay that is due now, as one wave."""
        ended = {}
        while self.next_due() == now:
            node = heapq.heappop(self._queue)[1]
            ended[node] = self.timers.pop(node)[1]
        return self.settle(now, ended, ended)

    def postpone(self, time: int) -> None:
        """Put off the end of every running delay."""
        self.timers = {node: (due + time, value) for node, (due, value) in self.timers.items()}
        self._queue = sorted((due, node) for node, (due, _) in self.timers.items())

    def set_defects(self, now: int, node: int, defects: Sequence[Defect]) -> Settling:
        """Replace what is wrong with one coil. An armature that sticks is up at once, whatever its delay."""
        self._rewire(node, defects)
        stuck = any(defect.mode == "stuck-up" for defect in defects)
        return self.settle(now, {node: self.target(node)} if stuck else {}, [node])

    def _rewire(self, node: int, defects: Sequence[Defect]) -> None:
        self.defects[node] = tuple(defects)
        if not defects:
            del self.defects[node]
        self._programs[node] = self._program(self.nodes[node])

    def resume(
        self, values: Mapping[int, int], timers: Mapping[int, tuple[int, int]], defects: Iterable[Defect]
    ) -> None:
        """Restore a stored state, in place of `start`. Nodes that it does not name keep their starting state."""
        for node, value in values.items():
            self.values[node] = value
        self.timers = dict(timers)
        self._queue = sorted((due, node) for node, (due, _) in timers.items())
        for defect in defects:
            self._rewire(defect.node, (*self.defects.get(defect.node, ()), defect))

    def _restore(self, before: Mapping[int, int]) -> None:
        for node, value in before.items():
            self.values[node] = value

    def _run(
        self, changes: Mapping[int, int], first: Iterable[int]
    ) -> tuple[list[Wave], dict[int, int], set[int]]:
        values, programs, fanout, delays = self.values, self._programs, self.fanout, self.delays
        wave = [(node, value) for node, value in changes.items() if values[node] != value]
        waves: list[Wave] = []
        before: dict[int, int] = {}
        slow: set[int] = set()
        woken = set(first)
        detector = None
        while True:
            if wave:
                waves.append(wave)
                if len(waves) > _WAVES_BEFORE_CYCLE_CHECK:
                    detector = detector or _CycleDetector()
                    if detector.repeats(wave, values):
                        self._restore(before)
                        raise NeverSettles(self._loop(waves[-detector.span :]))
            for node, value in wave:
                if node not in before:
                    before[node] = values[node]
                values[node] = value
                woken |= fanout[node]
            wave = []
            # This is `target`, written out because the engine spends most of its time here.
            for node in woken:
                read, mask, closed, opened = programs[node]
                while mask:
                    read, mask, closed, opened = closed if values[read] & mask else opened
                if read != values[node]:
                    wave.append(closed)
            if delays and (delayed := delays.keys() & woken):
                slow |= delayed
                wave = [
                    (node, value)
                    for node, value in wave
                    if node not in delayed or not delays[node][value == 1]
                ]
            if not wave:
                return waves, before, slow
            woken = set()

    def _loop(self, waves: Sequence[Wave]) -> list[Node]:
        """The nodes that keep moving, less those that only follow the others."""
        moves = Counter(node for wave in waves for node, _ in wave)
        oscillating = {node for node, count in moves.items() if count > 1} or set(moves)
        feeds = {node: sum(fed in oscillating for fed in self.fanout[node]) for node in oscillating}
        followers = [node for node, count in feeds.items() if not count]
        for follower in followers:
            for read in {contact.node for contact in self.nodes[follower].contacts()} & oscillating:
                feeds[read] -= 1
                if not feeds[read]:
                    followers.append(read)
        return [self.nodes[node] for node in sorted(oscillating - set(followers) or oscillating)]


class _CycleDetector:
    """Brent's algorithm, which finds a repeated state. A cascade, however long, repeats none."""

    def __init__(self) -> None:
        self.moved: dict[int, int] = {}  # what differs from the marked state, with its value there
        self.span = 0
        self.period = 2
        self.reversals = 0

    def repeats(self, wave: Wave, values: Sequence[int]) -> bool:
        if self.span == self.period:
            self.moved, self.span, self.period = {}, 0, self.period * 2
        self.span += 1
        moved = self.moved
        for node, value in wave:
            if moved.setdefault(node, values[node]) == value:
                del moved[node]
                self.reversals += 1
        return not moved or self.reversals > _MAX_REVERSALS
