"""Reading a trace of the model as things to do and things to wait for."""

from __future__ import annotations

import math

from attrs import Factory, define, frozen

from voyant.proof.engine.aig import FALSE
from voyant.proof.engine.transition_system import Trace
from voyant.proof.model.model import Model
from voyant.proof.model.track import Cell


@define(eq=False)
class TrainMoves:
    """One train's part in a trace. Its length should lie between `shortest` and `longest`."""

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


@frozen
class Cue:
    """`kind` is `line`, `send`, `reverse`, `head`, `tail`, `gap`, `blades`, `coil` or `vigil`."""

    kind: str
    text: str = ""
    part: TrainMoves | None = None
    cell: Cell | None = None
    node: int = -1
    misled_until: int | None = None
    """For a head that passes a closed signal: how many cues were over when it was last given cause to."""


def command_line(model: Model, label: tuple[str, ...]) -> str:
    """The line for a move of the signalman's or the tester's, or nothing if it only carries one on."""
    match label:
        case ("set", name, position, manner):
            lever = model.station.levers[name]
            verb = f"set {name} {position}"
            if len(lever.positions) == 2:
                verb = f"{'push' if position == lever.positions[0] else 'pull'} {name}"
            return f"{verb} {manner}".strip()
        case ("hold" | "release" | "unseal" | "fault", _):
            return " ".join(label)
        case ("repair", fault):
            return " ".join(("repair", *fault.split()[:2]))
    return ""


class CueSheet:
    """The model counts trains without naming them; here they are told apart, first in and first out."""

    def __init__(self, model: Model, trace: Trace) -> None:
        self._model, self._plan = model, model.plan
        self.cues: list[Cue] = []
        self.parts: list[TrainMoves] = []
        system, drivers = model.system, model.drivers
        delays = {
            delay.timer.ends: (index, delay) for index, own in model.coils.delays.items() for delay in own
        }
        posts = [place for place in self._plan.exits if drivers.closed(place) != FALSE]
        signals = system.of_state([f(post) for post in posts for f in (drivers.closed, drivers.misleading)])
        running = system.of_state([timer.running for timer in system.timers])
        misled: dict[tuple[Cell, int], int] = {}
        states = system.states(trace)
        for step, state, after in zip(trace, states, states[1:], strict=False):
            shown = signals(state, 1)
            misled |= {post: len(self.cues) for post, on in zip(posts, shown[1::2], strict=True) if on}
            closed = {post: misled.get(post, 0) for post, on in zip(posts, shown[::2], strict=True) if on}
            label = system.move[step.move].label if step.move != FALSE else ("",)
            if line := command_line(model, label):
                self.cues.append(Cue("line", line))
            elif label[0] == "arrive":
                self.cues.append(Cue("blades", label[1]))
            elif label[0] == "timeout":
                runs = zip(system.timers, running(state, 1), strict=True)
                for ends in (timer.ends for timer, on in runs if on and timer.ends in step.inputs):
                    claim = model.properties.duration_timers.get(ends)
                    self.cues.append(
                        Cue("vigil", f"{claim.kind} {claim.name}")
                        if claim
                        else Cue("coil", node=delays[ends][0])
                    )
            elif label[0] == "enter":
                end = self._plan.track.ends[label[1]]
                self._send(1 - end.direction, [self._plan.cell_of[end.segment]], f"from {end.name}")
            elif label[0] in ("head", "tail", "overshoot", "reverse", "place"):
                self._train(label, closed, state, after)
            for key, latch in model.trains.gaps.items():
                if after[system.position[latch]] > state[system.position[latch]]:
                    self.cues.append(Cue("gap", key))
                    for part in self.parts:
                        part.straddles = True

    def _send(self, way: int, cells: list[Cell], origin: str) -> None:
        part = TrainMoves(f"t{len(self.parts) + 1}", way, cells, origin)
        part.measure()
        self.parts.append(part)
        self.cues.append(Cue("send", part=part))

    def _train(
        self, label: tuple[str, ...], closed: dict[tuple[Cell, int], int], state: list[int], after: list[int]
    ) -> None:
        kind, way = label[0], int(label[1])
        cell, *onward = (self._plan.cells[int(index)] for index in label[2:])
        if kind == "place":
            self._place(way, cell, state, after)
            return
        if kind == "tail":
            found = (one for one in self.parts if one.way == way and one.cells[:2] == [cell, *onward])
        else:
            found = (one for one in self.parts if one.way == way and one.cells[-1] is cell)
        if (part := next(found, None)) is None:
            return
        if kind == "reverse":
            part.way, part.cells = 1 - way, part.cells[::-1]
            self.cues.append(Cue(kind, part=part))
        elif kind == "tail":
            part.cells.pop(0)
            self.cues.append(Cue(kind, part=part, cell=cell))
        else:
            part.cells += onward
            self.cues.append(Cue("head", part=part, cell=cell, misled_until=closed.get((cell, way))))
        part.measure()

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
        places = plan.track.places(head.sample.index, way)
        ahead = sorted(
            (end for end in ends if end.direction == way), key=lambda end: f"end {end.name}" not in places
        )
        if zone and ahead:
            self._send(way, cells[::-1], f"on {zone} toward {ahead[0].name}")
        elif behind:
            self._send(way, cells[::-1], f"from {behind[0]}")
