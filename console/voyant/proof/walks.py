"""Random walks, a thousand at once in the bits of integers, and the states that they have reached."""

from __future__ import annotations

import random
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence

from attrs import Factory, define, frozen

from voyant.proof.budget import Budget
from voyant.proof.gates import FALSE
from voyant.proof.machine import Cube, Machine, Step, Trace

LANES = 1024
FRAMES_A_WALK = 24
MOST_SAMPLES = 400_000
HITS_KEPT = 24


@define(eq=False)
class Walk:
    """What happened in each lane: enough to tell the way to any state that was reached."""

    origins: Sequence[Place | None]
    lanes: int
    moves: list[list[tuple[int, int]]] = Factory(list)
    inputs: list[list[int]] = Factory(list)


@frozen
class Place:
    """A state that a walk has reached."""

    walk: Walk
    steps: int
    lane: int
    frame: Sequence[int]

    @property
    def state(self) -> list[int]:
        return [value >> self.lane & 1 for value in self.frame]


class Walker:
    """Every sample is a state that the machine really reaches."""

    def __init__(self, machine: Machine, goals: Iterable[int], budget: Budget, seed: int = 0) -> None:
        self.machine = machine
        self.hits: dict[int, list[Place]] = {goal: [] for goal in goals}
        self.size = 0
        self.walks = 0
        self._budget = budget
        self._chance = random.Random(seed)
        self._columns = [0] * len(machine.latches)
        self._negated: dict[int, int] = {}
        self._counts: dict[int, int] = {}
        self._frames: list[tuple[Walk, int, Sequence[int]]] = []
        self._offsets: list[int] = []
        self._groups: dict[str, list[int]] = defaultdict(list)
        for index, move in enumerate(machine.moves):
            self._groups[move.group].append(index)
        self._tickets = [index for index, move in enumerate(machine.moves) for _ in range(move.weight)]
        start = Walk([None], 8)
        self._keep([(start, 0, machine.start(255))])
        self._note_hits(start, machine.start(1))

    def column(self, literal: int) -> int:
        """The samples in which a latch's literal is true."""
        column = self._columns[self.machine.position[literal & ~1]]
        if not literal & 1:
            return column
        if literal not in self._negated:
            self._negated[literal] = column ^ ((1 << self.size) - 1)
        return self._negated[literal]

    def count(self, literal: int) -> int:
        if literal not in self._counts:
            self._counts[literal] = self.column(literal).bit_count()
        return self._counts[literal]

    def samples(self, cube: Cube) -> int:
        found = (1 << self.size) - 1
        for literal in cube:
            found &= self.column(literal)
            if not found:
                break
        return found

    def pick(self, samples: int) -> Place:
        """One of these samples, at random."""
        skipped = self._chance.randrange(samples.bit_length())
        rest = samples >> skipped
        sample = skipped + (rest & -rest).bit_length() - 1
        index = bisect_right(self._offsets, sample) - 1
        walk, steps, frame = self._frames[index]
        return Place(walk, steps, sample - self._offsets[index], frame)

    def trace(self, place: Place) -> Trace:
        steps = []
        here: Place | None = place
        while here is not None:
            walk, bit = here.walk, 1 << here.lane
            for time in reversed(range(here.steps)):
                move = next((literal for literal, lanes in walk.moves[time] if lanes & bit), FALSE)
                values = zip(self.machine.inputs, walk.inputs[time], strict=True)
                steps.append(Step(move, frozenset(literal for literal, lanes in values if lanes & bit)))
            here = walk.origins[here.lane * len(walk.origins) // walk.lanes]
        return tuple(reversed(steps))

    def explore(self, length: int) -> None:
        """Walk on from the start, and from the states in which the rarest things were true."""
        origins: list[Place | None] = [None]
        if self.walks:
            literals = [latch.literal ^ latch.start for latch in self.machine.latches]
            seen = sorted((literal for literal in literals if self.count(literal)), key=self.count)
            if seen:
                rare = (seen[int(len(seen) * self._chance.random() ** 2)] for _ in range(56))
                origins = [None] * 8 + [self.pick(self.column(literal)) for literal in rare]
        self.walk(origins, length, LANES, keep=self.size < MOST_SAMPLES)

    def walk(
        self,
        origins: Sequence[Place | None],
        length: int,
        lanes: int,
        first: Step | None = None,
        keep: bool = True,
    ) -> None:
        """The lanes are shared out among the origins. All of them begin with `first`, if it is given."""
        self.walks += 1
        machine, every = self.machine, (1 << lanes) - 1
        walk = Walk(origins, lanes)
        state = self._gather(origins, lanes)
        coins = [self._chance.getrandbits(lanes) for _ in range(61)]
        favoured = [every] * len(machine.moves)
        frames = []
        stride = max(1, length // FRAMES_A_WALK)
        for time in range(length):
            self._budget.check()
            if time % 16 == 0:
                favoured = self._favour(lanes)
            if time == 0 and first is not None:
                moves, inputs = machine.spread(first, every)
            else:
                moves = self._choose(machine.enabled(state, every), favoured, coins, every)
                inputs = [self._chance.getrandbits(lanes) for _ in machine.inputs]
            state = machine.advance(state, moves, inputs, every)[0]
            made = zip(machine.moves, moves, strict=True)
            walk.moves.append([(move.literal, chosen) for move, chosen in made if chosen])
            walk.inputs.append(inputs)
            if self._note_hits(walk, state) or (keep and time % stride == 0):
                frames.append((walk, time + 1, state))
        self._keep(frames)

    def _gather(self, origins: Sequence[Place | None], lanes: int) -> list[int]:
        width = lanes // len(origins)
        state = [0] * len(self.machine.latches)
        for index, origin in enumerate(origins):
            share = ((1 << width) - 1) << index * width
            for position, value in enumerate(origin.state if origin else self.machine.start()):
                if value:
                    state[position] |= share
        return state

    def _favour(self, lanes: int) -> list[int]:
        """Each lane neglects most groups for a while, or no train would ever get far among the levers."""
        draw = self._chance.getrandbits
        lax = [draw(lanes) for _ in range(3)]
        favoured = [0] * len(self.machine.moves)
        for group, members in self._groups.items():
            mask = draw(lanes) if group else draw(lanes) | draw(lanes) | draw(lanes)
            for spared in lax if group else ():
                mask &= spared | draw(lanes)
            for index in members:
                favoured[index] = mask
        return favoured

    def _choose(self, enabled: list[int], favoured: list[int], coins: list[int], every: int) -> list[int]:
        moves = [0] * len(enabled)
        tickets = [index for index in self._tickets if enabled[index]]
        self._chance.shuffle(tickets)
        free = every
        for fussy in (3, 2, 0):
            for index, coin in zip(tickets, self._chance.choices(coins, k=len(tickets)), strict=True):
                taken = free & enabled[index]
                if taken and fussy:
                    taken &= favoured[index] & coin
                if taken:
                    moves[index] |= taken
                    free ^= taken
            if not free:
                break
        return moves

    def _note_hits(self, walk: Walk, state: list[int]) -> bool:
        """True if a goal has been reached for the first time."""
        first = False
        for goal, hits in self.hits.items():
            if len(hits) < HITS_KEPT and (lanes := state[self.machine.position[goal]]):
                first |= not hits
                if not hits or hits[-1].steps != len(walk.moves) - 1:
                    hits.append(Place(walk, len(walk.moves), lanes.bit_length() - 1, state))
        return first

    def _keep(self, frames: Sequence[tuple[Walk, int, Sequence[int]]]) -> None:
        if not frames:
            return
        width = frames[0][0].lanes // 8
        for position, values in enumerate(zip(*(frame for _, _, frame in frames), strict=True)):
            joined = b"".join([value.to_bytes(width, "little") for value in values])
            if bits := int.from_bytes(joined, "little"):
                self._columns[position] |= bits << self.size
        for frame in frames:
            self._frames.append(frame)
            self._offsets.append(self.size)
            self.size += 8 * width
        self._negated.clear()
        self._counts.clear()
