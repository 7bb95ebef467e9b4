"""A machine while it is being put together."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from attrs import evolve, frozen

from voyant.proof.engine.aig import FALSE, TRUE, Aig
from voyant.proof.engine.transition_system import Latch, Timer, Transition, TransitionSystem

Value = tuple[int, ...]
"""A literal for each state of a node. Exactly one of them is true."""

MOST_TICKS = 48


@frozen
class Delay:
    """`ends` is true of the step in which it runs out."""

    ends: int
    timer: Timer
    ticks: tuple[int, ...]


class SystemBuilder:
    """With a `tick` (milliseconds), delays are counted in ticks, and each is rounded outward to whole ones.

    That loses no run: round all the times of a real one at one threshold, and their order is kept.
    """

    def __init__(self, tick: int | None = None) -> None:
        self.graph = Aig()
        self.facts: list[int] = []
        self._tick = tick
        self._latches: dict[int, Latch] = {}
        self._moves: dict[int, Transition] = {}
        self._inputs: list[int] = []
        self._timers: list[Timer] = []
        self._overdue: list[int] = []
        self.lapse = self.move(("lapse",), TRUE, weight=3)
        self._ticking = self.move(("tick",), TRUE, weight=6) if tick else FALSE

    def latch(self, name: str, start: bool = False, *, minor: bool = False) -> int:
        """It keeps its value until `becomes` says otherwise."""
        literal = self.graph.variable()
        self._latches[literal] = Latch(literal, start, literal, name, minor)
        return literal

    def becomes(self, latch: int, value: int) -> None:
        if latch != FALSE:
            self._latches[latch] = evolve(self._latches[latch], next=value)

    def shadow(self, name: str, start: bool, now: int, then: int) -> int:
        """A latch that always equals `now`, so that a lemma can name in one literal what takes many."""
        if now <= TRUE:
            return now
        latch = self.latch(name, start, minor=True)
        self.becomes(latch, then)
        self.facts.append(self.graph.differ(latch, now) ^ 1)
        return latch

    def goal(self, name: str, start: bool, value: int) -> int:
        literal = self.graph.variable()
        self._latches[literal] = Latch(literal, start, value, name, goal=True)
        return literal

    def selector(self, name: str, states: Sequence[str], start: int) -> Value:
        """Latches for something that is in one of several states."""
        if len(states) == 1:
            return (TRUE,)
        if len(states) == 2:
            latch = self.latch(f"{name} {states[1]}", start == 1)
            return latch ^ 1, latch
        value = tuple(self.latch(f"{name} {state}", start == at) for at, state in enumerate(states))
        self.facts.append(self.graph.both(self.graph.any_of(value), self.graph.two_of(value) ^ 1))
        return value

    def select(self, selector: Value, value: Value) -> None:
        for latch, literal in zip(selector, value, strict=True):
            if not latch & 1:
                self.becomes(latch, literal)

    def choose(self, test: int, then: Value, otherwise: Value) -> Value:
        if len(then) == 2:
            literal = self.graph.choose(test, then[1], otherwise[1])
            return literal ^ 1, literal
        return tuple(self.graph.choose(test, a, b) for a, b in zip(then, otherwise, strict=True))

    def move(
        self, label: tuple[str, ...], enabled: int, group: str = "", weight: int = 1, command: bool = False
    ) -> int:
        if enabled == FALSE:
            return FALSE
        literal = self.graph.variable()
        self._moves[literal] = Transition(literal, enabled, label, group, weight, command)
        return literal

    def input(self) -> int:
        self._inputs.append(self.graph.variable())
        return self._inputs[-1]

    def maybe(self, must: int, may: int) -> int:
        """Something that the model cannot tell, beyond these bounds."""
        if may in (must, FALSE):
            return must
        return self.graph.either(must, self.graph.both(may, self.input()))

    def delay(self, name: str, running: int, least: int, most: int | None) -> Delay:
        timer = Timer(running, self.input(), FALSE, least, most)
        ripe, ticks = TRUE, []
        if self._tick:
            low = min(least // self._tick, MOST_TICKS)
            high = -(-most // self._tick) if most is not None else MOST_TICKS + 1
            ticks = [self.latch(f"{name} for {n + 1}") for n in range(high if high <= MOST_TICKS else low)]
            self.facts += [self.graph.either(later ^ 1, tick) for tick, later in pairwise([running, *ticks])]
            ripe = ticks[low - 1] if low else TRUE
            if 0 < high <= MOST_TICKS:
                self._overdue.append(ticks[-1])
        return Delay(self.graph.all_of([self.lapse, timer.ends, running, ripe]), timer, tuple(ticks))

    def keep(self, delay: Delay, still_running: int) -> None:
        """Say of which steps it is true that they leave a delay running toward the same end."""
        graph = self.graph
        continues = graph.all_of([delay.timer.running, still_running, delay.ends ^ 1])
        self._timers.append(evolve(delay.timer, continues=continues))
        for earlier, tick in pairwise([TRUE, *delay.ticks]):
            self.becomes(tick, graph.both(continues, graph.either(tick, graph.both(earlier, self._ticking))))

    def machine(
        self, allowed: int, instant: int, urgent: Iterable[tuple[int, int]], *asides: int
    ) -> TransitionSystem:
        """No time passes while `instant` holds. `urgent` pairs a move with what bars it, in place of that."""
        graph, bars = self.graph, dict(urgent)
        bars[self._ticking] = graph.any_of([instant, *self._overdue])
        moves = [
            evolve(move, enabled=graph.both(move.enabled, bars.get(move.literal, instant) ^ 1))
            for move in self._moves.values()
        ]
        return TransitionSystem(
            graph,
            tuple(self._latches.values()),
            tuple(moves),
            tuple(self._inputs),
            allowed,
            tuple(fact for fact in dict.fromkeys(self.facts) if fact != TRUE),
            tuple(self._timers),
            self.lapse,
            instant,
            tuple(literal for literal in (allowed, *asides) if literal > TRUE),
        )


def constant(states: int, state: int) -> Value:
    return tuple(TRUE if at == state else FALSE for at in range(states))


def truth(literal: int) -> Value:
    return literal ^ 1, literal
