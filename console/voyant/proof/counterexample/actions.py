"""The reading of a trace of the model as a plan for the simulator: things to do, and things to wait for."""

from __future__ import annotations

import math
from typing import assert_never

from attrs import Factory, define, frozen

from voyant.loader.quantities import written_time
from voyant.loader.station import Claim
from voyant.names import Ref
from voyant.proof.engine.aig import FALSE
from voyant.proof.engine.transition_system import Trace
from voyant.proof.model.model import Model
from voyant.proof.model.moves import (
    ButtonMove,
    EnterMove,
    FaultMove,
    HeadMove,
    OvershootMove,
    PlaceMove,
    ReverseMove,
    StrokeMove,
    SwitchMove,
    TailMove,
    UnsealMove,
)
from voyant.proof.model.track import Cell, DirectedCell


@define(eq=False)
class TrainMoves:
    """One train of a trace, and the cells that it passes. Its length should be from `shortest` to `longest`."""

    name: str
    way: int
    cells: list[Cell]  # from tail to head
    origin: str  # the words after its name in the line that sends it
    shortest: float = 1
    longest: float = math.inf
    straddles: bool = False
    route: list[Cell] = Factory(list)

    def measure(self) -> None:
        self.route.append(self.cells[-1])
        self.shortest = max(self.shortest, sum(cell.length for cell in self.cells[1:-1]) + 1)
        self.longest = min(self.longest, sum(cell.length for cell in self.cells) - 1)


@frozen(eq=False)
class PlayLine:
    """Play a line of script."""

    line: str


@frozen(eq=False)
class SendTrain:
    """Send a train in, or place it on the track."""

    train: TrainMoves


@frozen(eq=False)
class ReverseTrain:
    """Reverse a train, and wait until it has changed ends."""

    train: TrainMoves


@frozen(eq=False)
class AwaitHead:
    """Wait until a train's head leaves a cell."""

    train: TrainMoves
    cell: Cell
    misled_until: int | None
    """If it passes a closed signal: how many steps were over when its driver was last given cause to."""


@frozen(eq=False)
class AwaitTail:
    """Wait until a train's tail leaves a cell."""

    train: TrainMoves
    cell: Cell


@frozen(eq=False)
class AwaitGap:
    """Wait until a short detector lies between two axles."""

    detector: Ref


@frozen(eq=False)
class AwaitSwitch:
    """Wait until points or a traverser have finished moving."""

    switch: Ref


@frozen(eq=False)
class AwaitCoil:
    """Wait until a coil's delay ends."""

    node: int


@frozen(eq=False)
class AwaitLasting:
    """Wait until a claim's condition has lasted as long as the claim asks."""

    claim: Claim


ReplayStep = (
    PlayLine
    | SendTrain
    | ReverseTrain
    | AwaitHead
    | AwaitTail
    | AwaitGap
    | AwaitSwitch
    | AwaitCoil
    | AwaitLasting
)


def command_line(label: object) -> str:
    """The script line for a signalman's or a tester's move, or "" for a move that has none."""
    match label:
        case StrokeMove(lever, position, without_foot):
            line = f"set {lever.name} {lever.positions[position]}"
            if len(lever.positions) == 2:
                line = f"{'pull' if position else 'push'} {lever.name}"
            return f"{line} without foot" if without_foot else line
        case ButtonMove(button, down):
            return f"{'hold' if down else 'release'} {button}"
        case UnsealMove(name):
            return f"unseal {name}"
        case FaultMove(fault, strikes):
            return f"fault {fault}" if strikes else f"repair {fault.kind} {fault.name}"
    return ""


class ReplayPlan:
    """A trace as a list of steps for the simulator to follow.

    The model counts trains without naming them. Here they are told apart, first in and first out.
    """

    def __init__(self, model: Model, trace: Trace) -> None:
        self._model, self._plan = model, model.plan
        self.steps: list[ReplayStep] = []
        self.trains: list[TrainMoves] = []
        system, drivers = model.system, model.drivers
        delays = {
            delay.timer.ends: (index, delay) for index, own in model.coils.delays.items() for delay in own
        }
        stops = [place for place in self._plan.exits if drivers.closed(place) != FALSE]
        signals = system.of_state([f(stop) for stop in stops for f in (drivers.closed, drivers.misleading)])
        running = system.of_state([timer.running for timer in system.timers])
        misled: dict[DirectedCell, int] = {}
        states = system.states(trace)
        for step, state, after in zip(trace, states, states[1:], strict=False):
            shown = signals(state, 1)
            misled |= {stop: len(self.steps) for stop, on in zip(stops, shown[1::2], strict=True) if on}
            closed = {stop: misled.get(stop, 0) for stop, on in zip(stops, shown[::2], strict=True) if on}
            label = system.move[step.move].label if step.move != FALSE else None
            if line := command_line(label):
                self.steps.append(PlayLine(line))
            elif isinstance(label, SwitchMove):
                self.steps.append(AwaitSwitch(label.switch))
            elif step.move == system.timeout:
                runs = zip(system.timers, running(state, 1), strict=True)
                for ends in (timer.ends for timer, on in runs if on and timer.ends in step.inputs):
                    claim = model.properties.duration_timers.get(ends)
                    self.steps.append(AwaitLasting(claim) if claim else AwaitCoil(delays[ends][0]))
            elif isinstance(label, EnterMove):
                end = self._plan.track.ends[label.end]
                self._send(1 - end.direction, [self._plan.cell_of[end.segment]], f"from {end.name}")
            elif isinstance(label, PlaceMove):
                self._place(label.way, label.cell, state, after)
            elif isinstance(label, HeadMove | TailMove | OvershootMove | ReverseMove):
                self._move_train(label, closed)
            for key, latch in model.trains.gaps.items():
                if after[system.position[latch]] > state[system.position[latch]]:
                    self.steps.append(AwaitGap(key))
                    for train in self.trains:
                        train.straddles = True

    @property
    def overruns(self) -> bool:
        """Whether some train passes a closed signal."""
        return any(isinstance(one, AwaitHead) and one.misled_until is not None for one in self.steps)

    def outline(self) -> list[str]:
        """The steps in the language of scripts, with no lengths, speeds or times."""
        return [line for step in self.steps if (line := self._outline(step))]

    def _outline(self, step: ReplayStep) -> str:
        match step:
            case PlayLine(line):
                return line
            case SendTrain(train):
                return f"train {train.name} {train.origin}"
            case ReverseTrain(train):
                return f"reverse {train.name}"
            case AwaitHead(train, cell):
                onward = train.route[train.route.index(cell) :]
                zone = next((one.sample.zone for one in onward if one is not cell), "")
                if signals := self._plan.stop_signals(cell, train.way):
                    return f"wait until train {train.name} past {signals[0]}"
                return f"wait until train {train.name} on {zone}" if zone and zone != cell.sample.zone else ""
            case AwaitTail(train, cell):
                onward = train.route[train.route.index(cell) :]
                zone = next((one.sample.zone for one in onward if one is not cell), "")
                left = cell.sample.zone
                return f"wait until not train {train.name} on {left}" if left and left != zone else ""
            case AwaitGap(detector):
                return f"wait until {detector} free"
            case AwaitSwitch(switch):
                return f"wait until not {switch} moving"
            case AwaitCoil(node):
                return f"wait ({self._model.station.nodes[node]})"
            case AwaitLasting(claim):
                return f"wait {written_time(claim.lasting)}"
        assert_never(step)

    def _send(self, way: int, cells: list[Cell], origin: str) -> None:
        train = TrainMoves(f"t{len(self.trains) + 1}", way, cells, origin)
        train.measure()
        self.trains.append(train)
        self.steps.append(SendTrain(train))

    def _move_train(
        self, move: HeadMove | TailMove | OvershootMove | ReverseMove, closed: dict[DirectedCell, int]
    ) -> None:
        if isinstance(move, HeadMove | TailMove):
            cell, way, onward = move.edge.source, move.edge.way, [move.edge.target]
        else:
            cell, way, onward = move.cell, move.way, []
        if isinstance(move, TailMove):
            found = (one for one in self.trains if one.way == way and one.cells[:2] == [cell, *onward])
        else:
            found = (one for one in self.trains if one.way == way and one.cells[-1] is cell)
        if (train := next(found, None)) is None:
            return
        if isinstance(move, ReverseMove):
            train.way, train.cells = 1 - way, train.cells[::-1]
            self.steps.append(ReverseTrain(train))
        elif isinstance(move, TailMove):
            train.cells.pop(0)
            self.steps.append(AwaitTail(train, cell))
        else:
            train.cells += onward
            self.steps.append(AwaitHead(train, cell, closed.get((cell, way))))
        train.measure()

    def _place(self, way: int, head: Cell, state: list[int], after: list[int]) -> None:
        plan, position, across = self._plan, self._model.system.position, self._model.trains.before.across
        cells = [head]
        for cell in cells:
            fresh = (
                edge
                for edge in plan.entries[cell, way]
                if after[position[across[edge]]] > state[position[across[edge]]]
            )
            cells += [edge.source for edge in fresh]
        ends = plan.track.ends.values()
        behind = [end.name for end in ends if end.direction != way and plan.cell_of[end.segment] is cells[-1]]
        zone = next((cell.sample.zone for cell in cells if cell.sample.zone), "")
        places = plan.track.reachable(head.sample.index, way)
        ahead = sorted(
            (end for end in ends if end.direction == way), key=lambda end: Ref("end", end.name) not in places
        )
        if zone and ahead:
            self._send(way, cells[::-1], f"on {zone} toward {ahead[0].name}")
        elif behind:
            self._send(way, cells[::-1], f"from {behind[0]}")
