"""The builder of a transition system: latches, moves, inputs and delays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from attrs import evolve, frozen

from voyant.proof.engine.aig import FALSE, TRUE, Aig
from voyant.proof.engine.transition_system import Latch, Timer, Transition, TransitionSystem

OneHot = tuple[int, ...]
"""A literal for each state of a variable. Exactly one of them is true."""

MOST_TICKS = 48


@frozen
class Delay:
    """A timer while the system is being built. `ends` is true of the step in which it runs out."""

    ends: int
    timer: Timer
    ticks: tuple[int, ...]


class SystemBuilder:
    """Collects the parts of a transition system, which `build` returns.

    With a `tick` (milliseconds), delays are counted in ticks, and each is rounded outward to whole ones.

    That loses no run: round all the times of a real one at one threshold, and their order is kept.
    """

    def __init__(self, tick: int | None = None) -> None:
        self.aig = Aig()
        self.facts: list[int] = []
        self._tick = tick
        self._latches: dict[int, Latch] = {}
        self._moves: dict[int, Transition] = {}
        self._inputs: list[int] = []
        self._timers: list[Timer] = []
        self._overdue: list[int] = []
        self.timeout = self.move("timeout", TRUE, weight=3)
        self._ticking = self.move("tick", TRUE, weight=6) if tick else FALSE

    def latch(self, name: str, start: bool = False, *, minor: bool = False) -> int:
        """A new latch, which keeps its value unless `set_next` says otherwise."""
        literal = self.aig.variable()
        self._latches[literal] = Latch(literal, start, literal, name, minor)
        return literal

    def set_next(self, latch: int, value: int) -> None:
        if latch != FALSE:
            self._latches[latch] = evolve(self._latches[latch], next=value)

    def auxiliary_latch(self, name: str, start: bool, now: int, then: int) -> int:
        """A redundant latch that always equals `now`, and whose next value is `then`.

        It lets a lemma name in one literal what would take many.
        """
        if now <= TRUE:
            return now
        latch = self.latch(name, start, minor=True)
        self.set_next(latch, then)
        self.facts.append(self.aig.xor(latch, now) ^ 1)
        return latch

    def goal(self, name: str, start: bool, value: int) -> int:
        """A new latch that is true after a step of which `value` is true. The searches try to reach it."""
        literal = self.aig.variable()
        self._latches[literal] = Latch(literal, start, value, name, goal=True)
        return literal

    def one_hot(self, name: str, states: Sequence[str], start: int) -> OneHot:
        """New latches for a variable that is in one of several states."""
        if len(states) == 1:
            return (TRUE,)
        if len(states) == 2:
            latch = self.latch(f"{name} {states[1]}", start == 1)
            return latch ^ 1, latch
        value = tuple(self.latch(f"{name} {state}", start == at) for at, state in enumerate(states))
        self.facts.append(self.aig.and_(self.aig.any_of(value), self.aig.at_least_two(value) ^ 1))
        return value

    def set_next_value(self, latches: OneHot, value: OneHot) -> None:
        for latch, literal in zip(latches, value, strict=True):
            if not latch & 1:
                self.set_next(latch, literal)

    def ite(self, test: int, then: OneHot, otherwise: OneHot) -> OneHot:
        if len(then) == 2:
            literal = self.aig.ite(test, then[1], otherwise[1])
            return literal ^ 1, literal
        return tuple(self.aig.ite(test, a, b) for a, b in zip(then, otherwise, strict=True))

    def move(
        self, label: object, enabled: int, group: str = "", weight: int = 1, command: bool = False
    ) -> int:
        """A new transition. Its literal is true of the steps that make it."""
        if enabled == FALSE:
            return FALSE
        literal = self.aig.variable()
        self._moves[literal] = Transition(literal, enabled, label, group, weight, command)
        return literal

    def input(self) -> int:
        self._inputs.append(self.aig.variable())
        return self._inputs[-1]

    def nondet(self, must: int, may: int) -> int:
        """A nondeterministic bit: true if `must`, and otherwise free if `may`."""
        if may in (must, FALSE):
            return must
        return self.aig.or_(must, self.aig.and_(may, self.input()))

    def delay(self, name: str, running: int, least: int, most: int | None) -> Delay:
        """A new delay, which `register_delay` must complete."""
        timer = Timer(running, self.input(), FALSE, least, most)
        long_enough, ticks = TRUE, []
        if self._tick:
            low = min(least // self._tick, MOST_TICKS)
            high = -(-most // self._tick) if most is not None else MOST_TICKS + 1
            ticks = [self.latch(f"{name} for {n + 1}") for n in range(high if high <= MOST_TICKS else low)]
            self.facts += [self.aig.or_(later ^ 1, tick) for tick, later in pairwise([running, *ticks])]
            long_enough = ticks[low - 1] if low else TRUE
            if 0 < high <= MOST_TICKS:
                self._overdue.append(ticks[-1])
        return Delay(self.aig.all_of([self.timeout, timer.ends, running, long_enough]), timer, tuple(ticks))

    def register_delay(self, delay: Delay, still_running: int) -> None:
        """Complete a delay. `still_running` is true of the steps that leave it running toward the same end."""
        aig = self.aig
        continues = aig.all_of([delay.timer.running, still_running, delay.ends ^ 1])
        self._timers.append(evolve(delay.timer, continues=continues))
        for earlier, tick in pairwise([TRUE, *delay.ticks]):
            self.set_next(tick, aig.and_(continues, aig.or_(tick, aig.and_(earlier, self._ticking))))

    def build(
        self, allowed: int, instant: int, urgent: Iterable[tuple[int, int]], *side_conditions: int
    ) -> TransitionSystem:
        """The finished system.

        No time passes while `instant` holds, and it blocks every move but the `urgent` ones, each of which is
        paired with the literal that blocks it instead.
        """
        aig, blockers = self.aig, dict(urgent)
        blockers[self._ticking] = aig.any_of([instant, *self._overdue])
        moves = [
            evolve(move, enabled=aig.and_(move.enabled, blockers.get(move.literal, instant) ^ 1))
            for move in self._moves.values()
        ]
        return TransitionSystem(
            aig,
            tuple(self._latches.values()),
            tuple(moves),
            tuple(self._inputs),
            allowed,
            tuple(fact for fact in dict.fromkeys(self.facts) if fact != TRUE),
            tuple(self._timers),
            self.timeout,
            instant,
            tuple(literal for literal in (allowed, *side_conditions) if literal > TRUE),
        )


def constant(states: int, state: int) -> OneHot:
    return tuple(TRUE if at == state else FALSE for at in range(states))


def from_bit(literal: int) -> OneHot:
    return literal ^ 1, literal
