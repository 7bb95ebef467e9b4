"""A transition system over an and-inverter graph: what every search works on."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Sequence
from functools import cached_property
from typing import TypeVar

from attrs import evolve, frozen

from voyant.proof.engine.aig import FALSE, TRUE, Aig, AigEvaluator, blend

Cube = tuple[int, ...]
"""Literals of latches, all true at once. A lemma is a cube that never arises."""

Result = TypeVar("Result")
Search = Generator[None, None, Result]
"""A search is a generator that yields often, so that several can take turns."""


@frozen
class Latch:
    """One bit of state."""

    literal: int
    start: bool
    next: int
    name: str = ""
    minor: bool = False
    """It is seldom the reason for anything, so a lemma does without it if it can."""
    goal: bool = False
    """It records a verdict on the last step, allowed or not, and nothing reads it."""


@frozen
class Transition:
    """A guarded move. A step makes one move at most, and only one that is enabled."""

    literal: int
    enabled: int
    label: object = None
    """What the move means to whoever built the system. No search reads it."""
    group: str = ""
    """Moves of one group are favoured together by walks, and dropped together when a trace is minimised."""
    weight: int = 1
    command: bool = False
    """A command comes after every delay that ends at its instant."""


@frozen
class Timer:
    """A delay. A search that ignores `least` and `most` (milliseconds) lets it end at any time."""

    running: int
    """True of a state in which it runs."""
    ends: int
    """A free input: with the system's `timeout` move, the delay ends."""
    continues: int
    """True of a step through which it runs unbroken."""
    least: int
    most: int | None


@frozen
class TraceStep:
    """One step of a trace: a move's literal (FALSE for none), and the free inputs that are true."""

    move: int = FALSE
    inputs: frozenset[int] = frozenset()


NO_STEP = TraceStep()
Trace = tuple[TraceStep, ...]


@frozen
class Invariant:
    """An inductive invariant, as the cubes that never arise."""

    lemmas: tuple[Cube, ...]


@frozen(slots=False, eq=False)
class TransitionSystem:
    """Latches, the moves and free inputs that change them, and the delays that time them."""

    aig: Aig
    latches: tuple[Latch, ...]
    moves: tuple[Transition, ...]
    inputs: tuple[int, ...] = ()
    allowed: int = TRUE
    """A step of which this is false ends the run. It sets the goals, and leaves the rest as it was."""
    facts: tuple[int, ...] = ()
    """Literals that are true of every state. The searches assume them, and the final check proves them."""
    timers: tuple[Timer, ...] = ()
    timeout: int = FALSE
    """The move by which delays end."""
    instant: int = FALSE
    """True of a state in which no time passes."""
    side_conditions: tuple[int, ...] = ()
    """Literals of a step that depend on the whole system, and are seldom the reason for anything."""

    def cone(self, roots: Iterable[int]) -> TransitionSystem:
        """The cone of influence of `roots`. A move left out is, to this part, a step with no move."""
        feeds = {latch.literal >> 1: [latch.next] for latch in self.latches}
        feeds |= {move.literal >> 1: [move.enabled] for move in self.moves}
        feeds |= {timer.ends >> 1: [timer.running, timer.continues, self.instant] for timer in self.timers}
        seen: set[int] = set()
        pending = [*roots, self.allowed]
        while pending:
            pending = [root for node in self.aig.cone(pending, seen) for root in feeds.get(node, ())]
        timers = tuple(timer for timer in self.timers if timer.ends >> 1 in seen)
        return evolve(
            self,
            latches=tuple(latch for latch in self.latches if latch.literal >> 1 in seen),
            moves=tuple(move for move in self.moves if move.literal >> 1 in seen),
            inputs=tuple(literal for literal in self.inputs if literal >> 1 in seen),
            facts=(),
            side_conditions=(),
            timers=timers,
            instant=self.instant if timers else FALSE,
        )

    @cached_property
    def position(self) -> dict[int, int]:
        """Where each latch, by its literal, comes in a state."""
        return {latch.literal: index for index, latch in enumerate(self.latches)}

    @cached_property
    def move(self) -> dict[int, Transition]:
        return {move.literal: move for move in self.moves}

    def after(self, literal: int) -> int:
        """A latch's literal, one step later."""
        return self.latches[self.position[literal & ~1]].next ^ (literal & 1)

    def into(self, cube: Cube) -> list[int]:
        """What is true of a step that leads into a cube from outside it."""
        judged = any(self.latches[self.position[literal & ~1]].goal for literal in cube)
        return [*map(self.after, cube), TRUE if judged else self.allowed]

    def at_start(self, cube: Cube) -> bool:
        return all(self.latches[self.position[literal & ~1]].start != literal & 1 for literal in cube)

    def start(self, lanes: int = 1) -> list[int]:
        return [lanes if latch.start else 0 for latch in self.latches]

    def of_state(self, outputs: Sequence[int]) -> AigEvaluator:
        """An evaluator of `outputs` from the latches."""
        return AigEvaluator(self.aig, [latch.literal for latch in self.latches], outputs)

    def of_step(self, outputs: Sequence[int]) -> AigEvaluator:
        """An evaluator of `outputs` from the latches, the moves and the inputs."""
        variables = [latch.literal for latch in self.latches] + [move.literal for move in self.moves]
        return AigEvaluator(self.aig, [*variables, *self.inputs], outputs)

    @cached_property
    def enabled(self) -> AigEvaluator:
        return self.of_state([move.enabled for move in self.moves])

    def enabled_in(self, move: int, state: Sequence[int], lanes: int) -> int:
        """The lanes in which one move is enabled."""
        if move != FALSE and move not in self._guards:
            self._guards[move] = self.of_state([self.move[move].enabled])
        return self._guards[move](state, lanes)[0] if move != FALSE else lanes

    @cached_property
    def _goals(self) -> list[int]:
        return [position for position, latch in enumerate(self.latches) if latch.goal]

    @cached_property
    def _guards(self) -> dict[int, AigEvaluator]:
        return {}

    @cached_property
    def _next(self) -> AigEvaluator:
        return self.of_step([*(latch.next for latch in self.latches), self.allowed])

    def advance(
        self, state: Sequence[int], moves: Sequence[int], inputs: Sequence[int], lanes: int
    ) -> tuple[list[int], int]:
        """The next state in every lane, and the lanes whose step was allowed."""
        after = self._next([*state, *moves, *inputs], lanes)
        taken = after.pop()
        if taken != lanes:
            judged, after = after, blend(state, after, taken)
            for position in self._goals:
                after[position] = judged[position]
        return after, taken

    def step_vectors(self, step: TraceStep, lanes: int = 1) -> tuple[list[int], list[int]]:
        """The moves and inputs that make one step in all of `lanes`."""
        return (
            [lanes if move.literal == step.move else 0 for move in self.moves],
            [lanes if literal in step.inputs else 0 for literal in self.inputs],
        )

    def states(self, trace: Trace) -> list[list[int]]:
        """The states along a trace, the first one included."""
        states = [self.start()]
        for step in trace:
            states.append(self.advance(states[-1], *self.step_vectors(step), 1)[0])
        return states
