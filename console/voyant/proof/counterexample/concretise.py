"""The concretisation of a trace: real trains and waits, found by following it on the simulator.

The model knows no lengths, speeds or times. Each attempt draws them afresh, from a seed.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator
from typing import assert_never

from voyant.loader.schema import LONGEST_TRAIN
from voyant.proof.counterexample.actions import (
    AwaitCoil,
    AwaitGap,
    AwaitHead,
    AwaitLasting,
    AwaitSwitch,
    AwaitTail,
    PlayLine,
    ReplayPlan,
    ReplayStep,
    ReverseTrain,
    SendTrain,
    TrainMoves,
    command_line,
)
from voyant.proof.counterexample.replay import Replay, ReplayTarget
from voyant.proof.engine.aig import FALSE
from voyant.proof.engine.trace_times import schedule
from voyant.proof.engine.transition_system import Trace
from voyant.proof.model.model import Model
from voyant.proof.model.track import Cell
from voyant.railway.driver import ACCELERATION
from voyant.railway.trains import Train, seconds_to_cover

_USUAL_WAIT = 3_600_000
_LENGTHS = (200, 100, 50, 20, 10, 400, 700)


def attempts(model: Model, trace: Trace, goal: int, target: ReplayTarget) -> Iterator[list[str] | None]:
    """The outcome of each attempt: a script that meets the claim, or None. With trains, the attempts never end."""
    plan = ReplayPlan(model, trace)
    if not plan.trains:
        yield _replay_timed(model, trace, goal, target)
    for seed in range(1 << 30 if plan.trains else 1):
        yield Concretiser(model, plan, target, seed).play()


def _replay_timed(model: Model, trace: Trace, goal: int, target: ReplayTarget) -> list[str] | None:
    """Replay a trace that has no trains, with each step at the time that its delays call for."""
    system = model.system.cone([goal, model.system.timeout, *(step.move for step in trace)])
    if (times := schedule(system, trace)) is None:
        return None
    replay = Replay(target)
    for step, time in zip(trace, times, strict=True):
        while time > replay.simulation.now and not replay.over:
            replay.wait(time - replay.simulation.now)
        line = command_line(system.move[step.move].label) if step.move != FALSE else ""
        if replay.over or (line and not replay.do(line)):
            break
    return replay.lines if replay.met else None


class Concretiser:
    """One attempt to follow a trace on the simulator, with lengths, speeds and timing drawn from a seed.

    Seed 0 is the plainest: usual trains, and each lever worked as early as the trace has it.
    """

    def __init__(self, model: Model, plan: ReplayPlan, target: ReplayTarget, seed: int) -> None:
        self._model, self._steps, self._seed = model, list(plan.steps), seed
        self._rng = random.Random(seed)
        self._replay = Replay(target)
        self._simulation = self._replay.simulation
        self._railway = self._simulation.lineside
        self._claim = target.claim
        self._authorises = "authorise" in target.claim.using
        # Trains that crawl, and are stopped while they have nothing to do, can be placed to a few metres.
        self._holding = (0.0, 1.0, self._rng.random())[seed % 3]
        self._reached: dict[str, set[int]] = {}
        self._before: dict[ReplayStep, AwaitHead] = {}  # for a postponed step, the head that it waits for
        self._at_speed = False

    def play(self) -> list[str] | None:
        replay = self._replay
        self._postpone()
        for step in self._steps:
            if replay.over:
                break
            if not isinstance(step, PlayLine | SendTrain):
                self._hold_others(step)
            if not self._follow(step) and isinstance(step, AwaitHead | SendTrain):
                break
        replay.wait(_USUAL_WAIT // 6, idle=False)
        return replay.lines if replay.met else None

    def _postpone(self) -> None:
        """Put some levers off until a train is nearly at a joint, where its driver can do nothing about them."""
        steps, rng = self._steps, self._rng
        heads = {at: step for at, step in enumerate(steps) if isinstance(step, AwaitHead)}
        overruns = [(head.misled_until, at) for at, head in heads.items() if head.misled_until is not None]
        if overruns and rng.random() < 0.8 and not (self._authorises and self._seed % 2 == 0):
            spans = overruns
        elif heads and self._seed > 2 and rng.random() < 0.6:
            last = rng.choice(list(heads))
            spans = [(rng.randint(0, last), last)]
        else:
            return
        self._at_speed = True
        for first, last in spans:
            span = steps[first:last]
            late = [step for step in span if isinstance(step, PlayLine | AwaitSwitch | AwaitCoil)]
            steps[first:last] = [*(step for step in span if step not in late), *late]
            if late:
                self._before[late[0]] = heads[last]

    def _train(self, moves: TrainMoves) -> Train | None:
        return self._railway.trains.get(moves.name)

    def _wait(self, until: Callable[[], bool], longest: int = _USUAL_WAIT) -> bool:
        def noted() -> bool:
            for name, train in self._railway.trains.items():
                self._reached[name].update(train.path)
            return until()

        return self._replay.wait(longest, noted, idle=False)

    def _hold_others(self, step: ReplayStep) -> None:
        if isinstance(step, AwaitGap) or (self._at_speed and self._rng.random() < 0.8):
            return
        for name, train in self._railway.trains.items():
            own = isinstance(step, ReverseTrain | AwaitHead | AwaitTail) and step.train.name == name
            if not own and train.moving and not train.held and self._rng.random() < self._holding:
                self._replay.do(f"stop {name}")

    def _start(self, train: Train | None) -> None:
        may_wave = "hand-signal" in self._model.assumptions.using
        if train and train.held and not train.emergency and (may_wave or not train.needs_hand_signal):
            self._replay.do(f"start {train.name}")

    def _follow(self, step: ReplayStep) -> bool:
        replay, simulation, railway = self._replay, self._simulation, self._railway
        if near := self._before.get(step):
            self._approach_joint(near)
        match step:
            case PlayLine(line):
                for _ in range(12):
                    if replay.do(line):
                        return True
                    if (due := simulation.next_due()) is None or replay.over:
                        break
                    self._wait(lambda: False, due - simulation.now)
                return False
            case SendTrain():
                name = step.train.name
                if not replay.do(
                    f"train {name} {step.train.origin} {self._train_options(step.train)}".strip()
                ):
                    return False
                # A placed train is drawn up to the end of its zone, which may be beyond its next few steps.
                sent = railway.trains[name]
                self._reached[name] = {
                    one.index for one in railway.track.beyond(sent.path[-1], 1 - sent.direction)
                }
                return True
            case ReverseTrain():
                if (turned := self._train(step.train)) is None:
                    return False
                return replay.do(f"reverse {turned.name}") and self._wait(lambda: not turned.turning)
            case AwaitSwitch(switch):
                return self._wait(lambda: railway.blades_of[switch].due is None)
            case AwaitCoil(node):
                timer = simulation.relays.timers.get(node)
                return self._wait(
                    lambda: not timer or simulation.relays.timers.get(node) != timer, 48 * _USUAL_WAIT
                )
            case AwaitLasting(claim):
                return self._wait(lambda: not (claim is self._claim and replay.holding), 48 * _USUAL_WAIT)
            case AwaitGap(detector):
                for train in list(railway.trains.values()):
                    self._start(train)
                return self._wait(lambda: not railway.is_occupied(detector))
            case AwaitHead() | AwaitTail():
                return self._run(step)
        assert_never(step)

    def _run(self, step: AwaitHead | AwaitTail) -> bool:
        """Wait for a head or a tail to leave a cell."""
        train, cell = self._train(step.train), step.cell
        if train is None:
            return True
        last, reached = cell.last(train.direction).index, self._reached[train.name]

        def left() -> bool:
            if train.name not in self._railway.trains:
                return True
            return last in reached and (
                last != train.path[-1] if isinstance(step, AwaitHead) else last not in train.path
            )

        if not self._wait(left, 0):
            self._start(train)
        overruns = isinstance(step, AwaitHead) and step.misled_until is not None
        if self._authorises and overruns and not self._at_speed:
            self._wait(lambda: train.path[-1] == last)
            self._replay.do(f"authorise {train.name}")
        return self._wait(left)

    def _approach_joint(self, step: AwaitHead) -> None:
        """Let a train run until its head is a random, short distance from the joint that it is to cross."""
        train, cell = self._train(step.train), step.cell
        if train is None:
            return
        distance = self._end_of(train, cell) - train.motion_at(self._simulation.now)[0]
        short = min(distance, self._rng.choice((30, 200, 600))) * self._rng.random() ** 2
        self._start(train)
        for _ in range(200):
            head, speed = train.motion_at(self._simulation.now)
            room = self._end_of(train, cell) - head - short
            if room <= 0.1 or not train.moving or self._replay.over or train.name not in self._railway.trains:
                return
            seconds = seconds_to_cover(room, speed, ACCELERATION)
            self._wait(lambda: False, int(seconds) * 1000 or math.ceil(seconds * 10) * 100)

    def _end_of(self, train: Train, cell: Cell) -> float:
        """Where a cell ends on a train's road, or where the train is if the cell is not ahead."""
        place, last = train.front, cell.last(train.direction)
        for at, segment in enumerate(self._railway.road(train.path[-1], train.direction)):
            place += segment.length if at else 0
            if segment is last:
                return place
        return train.head

    def _train_options(self, moves: TrainMoves) -> str:
        """The length, speed and axle spacing of a train, as the words of a `train` line."""
        rng = self._rng
        fitting = [length for length in _LENGTHS if moves.shortest <= length <= moves.longest]
        if moves.shortest <= min(moves.longest, LONGEST_TRAIN):
            fitting.append(
                round(
                    rng.uniform(moves.shortest, min(moves.longest, moves.shortest * 1.5 + 5, LONGEST_TRAIN))
                )
            )
        if self._seed == 0:
            length = 200 if moves.longest >= 200 else (fitting or [20])[0]
        else:
            length = rng.choice(fitting if fitting and rng.random() < 0.6 else _LENGTHS)
        limits = [segment.speed for cell in moves.route for segment in cell.segments if segment.speed]
        fastest = round(max(limits, default=120 / 3.6) * 3.6)
        if self._at_speed:
            speed = rng.choice((fastest, fastest, 60))
        else:
            speed = 60 if self._seed == 0 else rng.choice((60, 30, 30, 15, 15, 5, fastest))
        details = (f"length {length}m" * (length != 200), f"speed {speed}km/h" * (speed != 60))
        axles = f"axles {rng.choice((18, 30))}m" if moves.straddles else ""
        return " ".join(filter(None, (*details, axles)))
