"""Bit-parallel random simulation: a thousand walks at once, and samples of the states that they reach."""

from __future__ import annotations

import random
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import cycle
from operator import or_

from attrs import Factory, define, frozen

from voyant.proof.engine.aig import FALSE, blend
from voyant.proof.engine.scheduler import Budget
from voyant.proof.engine.transition_system import Cube, Trace, TraceStep, TransitionSystem

LANES = 1024
FRAMES_A_WALK = ((60_000, 12), (160_000, 4), (400_000, 2))
"""While the samples are fewer than the first number, a walk adds so many frames to them."""
WIDE, NARROW = 4096, 32
HITS_KEPT = 24
ORIGINS = 64
RAREST = 12


@define(eq=False)
class Walk:
    """The moves and inputs of each lane of one run, from which the trace to any of its states is rebuilt."""

    origins: Sequence[ReachedState | None]
    lanes: int
    moves: list[list[tuple[int, int]]] = Factory(list)
    inputs: list[list[int]] = Factory(list)
    undone: list[int] = Factory(list)


@frozen
class ReachedState:
    """A state that a walk has reached."""

    walk: Walk
    steps: int
    lane: int
    frame: Sequence[int]
    first: int = 0
    """The first lane of the walk that `frame` has."""

    @property
    def state(self) -> list[int]:
        return [value >> self.lane - self.first & 1 for value in self.frame]


@frozen
class Frame:
    """The states of some lanes of a walk, after so many steps."""

    walk: Walk
    steps: int
    values: Sequence[int]
    first: int
    lanes: int

    @classmethod
    def around(cls, walk: Walk, state: Sequence[int], lanes: int) -> Frame:
        """A narrow frame with the last of these lanes in it."""
        first, mask = (lanes.bit_length() - 1) // NARROW * NARROW, (1 << NARROW) - 1
        return cls(walk, len(walk.moves), [value >> first & mask for value in state], first, NARROW)


class Walker:
    """Runs random walks and keeps samples, each of which is a state that the system really reaches.

    A set of samples is an integer with a bit for each. `hits` has some states in which each goal was reached.
    """

    def __init__(self, system: TransitionSystem, goals: Iterable[int], budget: Budget, seed: int = 0) -> None:
        self.system = system
        self.hits: dict[int, list[ReachedState]] = {goal: [] for goal in goals}
        self.size = 0
        self.walks = 0
        self._budget = budget
        self._rng = random.Random(seed)
        self._columns = [0] * len(system.latches)
        self._signed: dict[int, int] = {}
        self._counts = dict.fromkeys(system.position, 0)
        self._frames: list[Frame] = []
        self._offsets: list[int] = []
        self._groups: dict[str, list[int]] = defaultdict(list)
        for index, move in enumerate(system.moves):
            self._groups[move.group].append(index)
        self._tickets = [index for index, move in enumerate(system.moves) for _ in range(move.weight or 1)]
        # Moves of weight 0 share one chance among their whole group.
        self._rarity = [
            0 if move.weight else min(len(self._groups[move.group]).bit_length(), RAREST - 1)
            for move in system.moves
        ]
        # With no delay running, a timeout is a step in which nothing happens.
        self._timeout = next(
            (at for at, move in enumerate(system.moves) if move.literal == system.timeout), None
        )
        self._running = system.of_state([timer.running for timer in system.timers])
        start = Walk([None], 8)
        self._keep([Frame(start, 0, system.start(255), 0, 8)])
        self._note_hits(start, system.start(1))

    def column(self, literal: int) -> int:
        """The samples in which a latch's literal is true."""
        if (column := self._signed.get(literal)) is None:
            column = self._columns[self.system.position[literal & ~1]]
            column = self._signed[literal] = column ^ ((1 << self.size) - 1) if literal & 1 else column
        return column

    def count(self, literal: int) -> int:
        return self.size - self._counts[literal ^ 1] if literal & 1 else self._counts[literal]

    def samples(self, cube: Cube) -> int:
        """The samples that are in a cube."""
        found = (1 << self.size) - 1
        for literal in cube:
            found &= self.column(literal)
            if not found:
                break
        return found

    def pick(self, samples: int) -> ReachedState:
        """One of these samples, at random."""
        skipped = self._rng.randrange(samples.bit_length())
        rest = samples >> skipped
        sample = skipped + (rest & -rest).bit_length() - 1
        index = bisect_right(self._offsets, sample) - 1
        frame = self._frames[index]
        lane = frame.first + sample - self._offsets[index]
        return ReachedState(frame.walk, frame.steps, lane, frame.values, frame.first)

    def implied_by(self, literal: int, others: Iterable[int]) -> list[int]:
        """Those of `others` that are true wherever `literal` is, judged on a fair share of the samples."""
        position = self.system.position
        left = [(other, position[other & ~1], other & 1) for other in others]
        at, tried = position[literal & ~1], 0
        for kept in (one for one in reversed(self._frames) if one.lanes > NARROW):
            frame = kept.values
            if own := frame[at] ^ ((1 << kept.lanes) - 1) if literal & 1 else frame[at]:
                left = [one for one in left if own & frame[one[1]] == (0 if one[2] else own)]
                tried += 1
                if tried == 24:
                    break
        return [other for other, _, _ in left]

    def trace(self, place: ReachedState) -> Trace:
        steps = []
        here: ReachedState | None = place
        while here is not None:
            walk, bit = here.walk, 1 << here.lane
            for time in (time for time in reversed(range(here.steps)) if not walk.undone[time] & bit):
                move = next((literal for literal, lanes in walk.moves[time] if lanes & bit), FALSE)
                values = zip(self.system.inputs, walk.inputs[time], strict=True)
                steps.append(TraceStep(move, frozenset(literal for literal, lanes in values if lanes & bit)))
            here = walk.origins[here.lane * len(walk.origins) // walk.lanes]
        return tuple(reversed(steps))

    def explore(self, length: int, candidates: Sequence[Cube] = ()) -> None:
        """Walk on from the start, and from the states in which the rarest things were true."""
        literals = [
            latch.literal ^ latch.start for latch in self.system.latches if not (latch.goal or latch.minor)
        ]
        seen = sorted((literal for literal in literals if self.count(literal)), key=self.count)
        rare = [(seen[int(len(seen) * self._rng.random() ** 2)],) for _ in range(ORIGINS - 8) if seen]
        samples = next((count for size, count in FRAMES_A_WALK if self.size < size), 0)
        origins = [(None, ())] * 8 + [self._near(cube) for cube in rare]
        self.walk(origins, length, LANES, None, candidates, samples=samples)

    def survey(self, candidates: Sequence[Cube]) -> None:
        """A wider and dearer `explore`, from the states in which the rarest pairs of things were true together."""
        rng, system = self._rng, self.system
        literals = (
            latch.literal ^ latch.start for latch in system.latches if not (latch.goal or latch.minor)
        )
        seen = sorted((literal for literal in literals if self.count(literal)), key=self.count)
        if len(seen) < 2:
            return
        pairs = sorted(
            (count, pair)
            for _ in range(8 * ORIGINS)
            if (count := self.samples(pair := tuple(rng.sample(seen, 2))).bit_count())
        )
        origins: list[tuple[ReachedState | None, Cube]] = [
            (self.pick(self.samples(pair)), ()) for _, pair in pairs[: ORIGINS // 2]
        ]
        while len(origins) < ORIGINS:
            rare = (seen[int(len(seen) * rng.random() ** 2)],)
            origins.append(self._near(rng.choice(candidates) if candidates and len(origins) % 2 else rare))
        self.walk(origins, 40, WIDE, None, candidates, samples=2 if self.size < FRAMES_A_WALK[1][0] else 1)

    def climb(self, milestones: Sequence[int]) -> None:
        """Walk on from the last two that have been reached of some latches, each of which is nearer to a goal."""
        if reached := [latch for latch in milestones if self.count(latch)][-2:]:
            origins = [self._near((reached[at % len(reached)],)) for at in range(ORIGINS // 2)]
            self.walk(origins, 32, 2 * LANES, None, [(latch,) for latch in milestones], samples=1)

    def walk_toward(
        self, cubes: Sequence[Cube], candidates: Sequence[Cube], first: TraceStep | None = None
    ) -> None:
        """Walk from samples that are nearly in `cubes`, and keep the states that are nearer or refute a candidate."""
        origins = [self._near(cubes[at % len(cubes)]) for at in range(ORIGINS // 4)]
        nearer = {
            (*met, literal)
            for at, (_, met) in enumerate(origins)
            for literal in cubes[at % len(cubes)]
            if literal not in met
        }
        self.walk(origins, 12, LANES // 2, first, [*candidates, *sorted(nearer)], samples=0)

    def _near(self, cube: Cube) -> tuple[ReachedState | None, Cube]:
        """A sample with as many of a cube's literals as go together, and those literals, the rarest first."""
        samples, met = (1 << self.size) - 1, []
        for literal in sorted(cube, key=lambda literal: self.count(literal) * self._rng.random() ** 3):
            if fewer := samples & self.column(literal):
                samples = fewer
                met.append(literal)
        return self.pick(samples), tuple(met)

    def walk(
        self,
        origins: Sequence[tuple[ReachedState | None, Cube]],
        length: int,
        lanes: int,
        first: TraceStep | None,
        candidates: Sequence[Cube],
        *,
        samples: int,
    ) -> None:
        """Run one walk of `length` steps in each lane.

        The lanes are shared out among the origins, and half of each share begins with `first` if it can. Half
        of each share is also pinned to the origin's cube, so that a rare condition is seen with as many
        others as possible.

        `samples` is the number of frames to keep. A narrow one is kept whenever one of the `candidates` first
        arises.
        """
        self.walks += 1
        system, every = self.system, (1 << lanes) - 1
        walk = Walk([place for place, _ in origins], lanes)
        state = self._gather(walk.origins, lanes)
        width = lanes // len(origins)
        pinned = [
            (system.position[literal & ~1], literal & 1, ((1 << width // 2) - 1) << at * width)
            for at, (_, cube) in enumerate(origins)
            for literal in cube[:3]
        ]
        coins = [[self._rng.getrandbits(lanes) for _ in range(47)]]
        while len(coins) < RAREST:
            coins.append([coin & self._rng.getrandbits(lanes) for coin in coins[-1]])
        watched = [[(system.position[literal & ~1], literal & 1) for literal in cube] for cube in candidates]
        favoured = [every] * len(system.moves)
        frames = []
        for time in range(length):
            self._budget.check()
            if time % 16 == 0:
                favoured = self._favour(lanes)
            enabled = system.enabled(state, every)
            if self._timeout is not None:
                enabled[self._timeout] &= reduce(or_, self._running(state, every), coins[3][time % 47])
            moves = self._choose(enabled, favoured, coins, every)
            inputs = [self._rng.getrandbits(lanes) for _ in system.inputs]
            if time == 0 and first is not None:
                forced = every // 3
                for move, possible in zip(system.moves, enabled, strict=True):
                    forced &= possible if move.literal == first.move else every
                moves, inputs = (
                    [value & ~forced | fixed for value, fixed in zip(*pair, strict=True)]
                    for pair in zip((moves, inputs), system.step_vectors(first, forced), strict=True)
                )
            after, undone = system.advance(state, moves, inputs, every)[0], 0
            for position, negated, share in pinned:
                undone |= share & (after[position] if negated else ~after[position])
            state = blend(after, state, undone) if undone else after
            walk.undone.append(undone)
            made = zip(system.moves, moves, strict=True)
            walk.moves.append([(move.literal, chosen) for move, chosen in made if chosen])
            walk.inputs.append(inputs)
            arisen = [_arises(cube, state, every) for cube in watched]
            watched = [cube for cube, found in zip(watched, arisen, strict=True) if not found]
            usual = samples and (length - 1 - time) % max(1, length // samples) == 0
            if self._note_hits(walk, state) or usual:
                frames.append(Frame(walk, time + 1, state, 0, lanes))
            else:
                covered = 0
                for found in arisen:
                    if found and not found & covered:
                        frames.append(Frame.around(walk, state, found))
                        covered |= (1 << NARROW) - 1 << frames[-1].first
        self._keep(frames)

    def _gather(self, origins: Sequence[ReachedState | None], lanes: int) -> list[int]:
        width = lanes // len(origins)
        state = [0] * len(self.system.latches)
        for index, origin in enumerate(origins):
            share = ((1 << width) - 1) << index * width
            for position, value in enumerate(origin.state if origin else self.system.start()):
                if value:
                    state[position] |= share
        return state

    def _favour(self, lanes: int) -> list[int]:
        """For each move, the lanes that may choose it for the next few steps.

        Each lane neglects most groups for a while, or a long chain of moves (a train's) would never get far
        among the many others (the levers').
        """
        draw = self._rng.getrandbits
        lax = [draw(lanes) & draw(lanes)]
        while len(lax) < len(self._groups).bit_length() - 1:
            lax.append(lax[-1] | draw(lanes) & draw(lanes))
        favoured = [0] * len(self.system.moves)
        for group, members in self._groups.items():
            mask = draw(lanes) if group else draw(lanes) | draw(lanes) | draw(lanes)
            for spared in lax if group else ():
                mask &= spared | draw(lanes)
            for index in members:
                favoured[index] = mask
        return favoured

    def _choose(
        self, enabled: list[int], favoured: list[int], coins: list[list[int]], every: int
    ) -> list[int]:
        moves = [0] * len(enabled)
        tickets = [index for index in self._tickets if enabled[index]]
        self._rng.shuffle(tickets)
        free, rarity = every, self._rarity
        for _ in range(3):
            for index, coin in zip(tickets, cycle(self._rng.sample(range(47), 47))):
                if taken := free & enabled[index] & favoured[index] & coins[rarity[index]][coin]:
                    moves[index] |= taken
                    free ^= taken
        # A lane that has chosen nothing takes what there is, but not from a crowded group.
        for index in tickets:
            if not rarity[index] and (taken := free & enabled[index]):
                moves[index] |= taken
                free ^= taken
        return moves

    def _note_hits(self, walk: Walk, state: list[int]) -> bool:
        """Record the goals that are true in a state. True if one has been reached for the first time."""
        first = False
        for goal, hits in self.hits.items():
            if len(hits) < HITS_KEPT and (lanes := state[self.system.position[goal]]):
                first |= not hits
                if not hits or hits[-1].steps != len(walk.moves) - 1:
                    hits.append(ReachedState(walk, len(walk.moves), lanes.bit_length() - 1, state))
        return first

    def _keep(self, frames: Sequence[Frame]) -> None:
        if not frames:
            return
        widths = [frame.lanes // 8 for frame in frames]
        for position, values in enumerate(zip(*(frame.values for frame in frames), strict=True)):
            joined = b"".join(
                [one.to_bytes(width, "little") for one, width in zip(values, widths, strict=True)]
            )
            if bits := int.from_bytes(joined, "little"):
                self._columns[position] |= bits << self.size
                self._counts[self.system.latches[position].literal] += bits.bit_count()
        for frame in frames:
            self._frames.append(frame)
            self._offsets.append(self.size)
            self.size += frame.lanes
        self._signed.clear()


def _arises(cube: list[tuple[int, int]], state: list[int], lanes: int) -> int:
    """The lanes that are in a cube."""
    for position, negated in cube:
        lanes = lanes ^ lanes & state[position] if negated else lanes & state[position]
        if not lanes:
            break
    return lanes
