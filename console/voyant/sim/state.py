"""The state of a simulation, and the questions that can be asked of it without changing it."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Protocol

from voyant.loader.devices import FixedSignal, Lever, Stroke
from voyant.loader.errors import unknown
from voyant.loader.faults import Fault
from voyant.loader.station import Station
from voyant.names import Kind, Ref
from voyant.railway.railway import Railway
from voyant.railway.track import along
from voyant.railway.trains import Train
from voyant.railway.view import RailwayView
from voyant.relays.circuit import Circuit, Settling
from voyant.relays.conditions import Contact
from voyant.relays.netlist import Defect, Node
from voyant.sim.events import Accident, Event, Refusal
from voyant.sim.monitor import Monitor

PULL, PUSH = "pull", "push"
LIFTED = 2
"""The value of a lock or a seal that lets its lever go."""


class ReadOnlyCircuit(Protocol):
    """The read-only side of a `Circuit`."""

    @property
    def nodes(self) -> Sequence[Node]: ...
    @property
    def values(self) -> Sequence[int]: ...
    @property
    def timers(self) -> Mapping[int, tuple[int, int]]: ...
    @property
    def delays(self) -> Mapping[int, tuple[int, int]]: ...
    @property
    def defects(self) -> Mapping[int, tuple[Defect, ...]]: ...
    @property
    def fanout(self) -> Sequence[Collection[int]]: ...
    @property
    def last_moved(self) -> Mapping[int, Settling]: ...
    def state(self, node: int) -> str: ...
    def closed(self, contact: Contact) -> bool: ...
    def target(self, node: int) -> int: ...
    def supposing(self, changes: Mapping[int, int]) -> AbstractContextManager[None]: ...


class SimulationState:
    """The data of a `Simulation`, and its queries.

    `circuit`, `railway` and `monitor` are for this package and `voyant.explain`. The packages above use the
    queries, and the read-only views `relays` and `lineside`.
    """

    def __init__(self, station: Station, circuit: Circuit, railway: Railway, monitor: Monitor) -> None:
        self.station, self.circuit, self.railway, self.monitor = station, circuit, railway, monitor
        self.now = 0
        self.faults: list[Fault] = []
        self.straps: set[str] = set()
        self.incidents: set[str] = set()
        self.events: list[Event] = []
        self.settlings: list[Settling] = []  # those of the last step in which a coil moved
        self.observers: list[Callable[[Settling], None]] = []  # told of every settling, as it ends
        self.former: dict[int, int] = {}  # what each node that has changed was, since `former` was cleared
        self.passing: list[tuple[str, str]] = []  # the train and the signal, for each passed in the last step
        self.over_when_forked: Mapping[Ref, tuple[str, ...]] | None = None  # `trains_over`, in a fork

    @property
    def is_fork(self) -> bool:
        return self.over_when_forked is not None

    # The circuit

    @property
    def relays(self) -> ReadOnlyCircuit:
        return self.circuit

    @property
    def values(self) -> Sequence[int]:
        """The value of every node, which is `1 << state`. It is live, so copy it to compare it later."""
        return self.circuit.values

    def state_of(self, node: int) -> str:
        """The state of a node, by its index."""
        return self.circuit.state(node)

    def state(self, kind: Kind, name: str) -> str:
        """The state of a node, such as `("signal", "MN")`."""
        return self.circuit.state(self.station.indexes[kind, name])

    def effort(self, kind: str, name: str) -> float:
        """The effort that points or a signal need. It is infinite once an obstruction has stopped the blades."""
        if kind == "points" and self.railway.blades_of[Ref("points", name)].stalled:
            return math.inf
        if stiff := self.faults_of(kind, name).get("stiff"):
            return stiff.amount
        if kind == "points":
            return self.station.track.switch_of[Ref("points", name)].machine.effort
        return float(self.station.find(FixedSignal, name).effort)

    def meter(self, name: str) -> float:
        """What a meter reads: the sum of its loads that are on."""
        loads = (
            one for one in self.station.loads if one.meter == name and self.circuit.values[one.node] != 1
        )
        return round(
            sum(along(one.draw, self.effort(*one.effort_of) if one.effort_of else 0) for one in loads), 9
        )

    def faults_of(self, kind: str, name: str) -> dict[str, Fault]:
        """The faults of one part, by mode."""
        return {fault.mode: fault for fault in self.faults if (fault.kind, fault.name) == (kind, name)}

    # The railway

    @property
    def lineside(self) -> RailwayView:
        return self.railway

    @property
    def accident(self) -> Accident | None:
        return self.railway.accident

    @property
    def trains(self) -> Mapping[str, Train]:
        return self.railway.trains

    @property
    def departed(self) -> Mapping[str, Sequence[str]]:
        """The trains that have gone, each with the signals that it passed."""
        return self.railway.departed

    @property
    def trains_over(self) -> Mapping[Ref, tuple[str, ...]]:
        """The points that have trains on their blades. A fork keeps those that it began with, until they are lifted."""
        if self.over_when_forked is not None:
            return self.over_when_forked
        railway = self.railway
        under = {index for train in railway.trains.values() for index in train.path}
        return {
            ref: tuple(train.name for train in railway.trains.values() if switch.carries(train.path))
            for ref, switch in railway.track.switch_of.items()
            if switch.carries(under) and ref.kind == "points"
        }

    def train(self, word: str) -> Train:
        """The train of this name, in any letter case or language. Raises `InputError` if there is none."""
        found = self.railway.trains.get(self.station.names.meant_among(word, self.railway.trains) or word)
        if found is None:
            gone = self.station.names.meant_among(word, self.railway.departed) is not None
            raise unknown("train-gone" if gone else "unknown-name", word, self.railway.trains, kind="train")
        return found

    # The monitor

    @property
    def claims_met(self) -> Mapping[Ref, int]:
        """The guarantees that have been broken and the hazards that have been met, each with its time."""
        return self.monitor.met_at

    @property
    def witnesses(self) -> Collection[str]:
        """The names of the witnesses that are on."""
        return self.monitor.witnesses

    def has_used(self, means: str) -> bool:
        """Whether the run has resorted to a means such as `unseal` or `strap`."""
        return means in self.monitor.usage.means

    # Levers

    def position(self, lever: str) -> int:
        """The number of the position that a lever is in."""
        found = self.station.levers.get(lever) or self.station.find(Lever, lever)
        return self.circuit.values[found.node].bit_length() - 1

    def strokes(self, lever: Lever, way: str) -> list[Stroke]:
        """The strokes that `pull`, `push` or a position's name asks for, the longest first."""
        here = self.position(lever.name)
        strokes = [stroke for stroke in lever.strokes if stroke.start == here]
        if way in (PULL, PUSH) and way not in lever.positions:
            strokes = [stroke for stroke in strokes if (stroke.end > here) == (way == PULL)]
            return sorted(strokes, key=lambda stroke: -abs(stroke.end - here))
        return [stroke for stroke in strokes if way in (lever.positions[stroke.end], lever.shown(stroke.end))]

    def onward(self, lever: Lever) -> list[Stroke]:
        """The strokes that decide whether a lever is free. From midway, that is the first one listed."""
        here = self.position(lever.name)
        strokes = [stroke for stroke in lever.strokes if stroke.start == here]
        return strokes[:1] if here in lever.midway else strokes

    def gesture(self, lever: Lever, *, foot: bool = True) -> dict[int, int]:
        """The inputs that the hand and the foot set before a lever moves."""
        gesture = {lever.grip: 2}
        if foot and lever.foot is not None and self.circuit.values[lever.foot] == 1:
            gesture[lever.foot] = 2
        return gesture

    def _gripping(self, gesture: Mapping[int, int]) -> AbstractContextManager[None]:
        """Suppose a gesture made. One that nothing reads can move no lock, and is not worth the trial."""
        is_read = any(self.circuit.fanout[node] for node in gesture)
        return self.circuit.supposing(gesture) if is_read else nullcontext()

    def try_strokes(self, lever: Lever, strokes: list[Stroke], *, foot: bool = True) -> Stroke | Refusal:
        """The first of these strokes that would be made, or else the refusal. It changes nothing."""
        gesture = self.gesture(lever, foot=foot)
        refusal = Refusal(lever.name, None, (), gesture)
        with self._gripping(gesture):
            for stroke in strokes:
                holding = tuple(lock for lock in stroke.locks if self.circuit.values[lock] != LIFTED)
                if not holding:
                    return stroke
                refusal = Refusal(lever.name, stroke, holding, gesture)
        return refusal

    def free_strokes(self, lever: Lever) -> list[Stroke]:
        """The strokes that a lever could make from where it is, in the order in which they are listed."""
        here, values = self.position(lever.name), self.circuit.values
        strokes = [stroke for stroke in lever.strokes if stroke.start == here]
        if not any(stroke.locks for stroke in strokes):
            return strokes
        with self._gripping(self.gesture(lever)):
            return [one for one in strokes if all(values[lock] == LIFTED for lock in one.locks)]

    def refusal(self, lever: Lever, way: str = "") -> Refusal | None:
        """Why a lever would not go that way, or with no `way` any way, if it would not."""
        found = self.try_strokes(lever, self.strokes(lever, way) if way else self.onward(lever))
        return found if isinstance(found, Refusal) else None
