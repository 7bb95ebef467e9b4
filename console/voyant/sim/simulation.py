"""The simulator: it steps the relays and the railway, and passes the output of each to the other."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Literal, TypeVarTuple

from voyant.loader.devices import Button, FixedSignal, Lever, Stroke, Traverser
from voyant.loader.faults import Fault
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.railway import Railway
from voyant.railway.trains import axles_on
from voyant.relays.circuit import Circuit, NeverSettles, Settling
from voyant.relays.conditions import Feed
from voyant.sim import events
from voyant.sim.cycle_skip import CycleSkipper
from voyant.sim.evaluate import holds, is_past_mark
from voyant.sim.events import REPORTED_KINDS, Event, LeverRefusedError, Refusal, TrainEvent
from voyant.sim.monitor import Monitor
from voyant.sim.state import LIFTED, PULL, PUSH, SimulationState

__all__ = ["PULL", "PUSH", "Simulation"]

_Details = TypeVarTuple("_Details")
_MEANS: dict[type[TrainEvent], str] = {
    events.TrainPlaced: "placed-train",
    events.TrainReversed: "hand-signal",
    events.HandSignalGiven: "hand-signal",
    events.TrainAuthorised: "authorise",
    events.TrainSplit: "split",
    events.TrainsCoupled: "couple",
    events.TrainRemoved: "remove",
}
_INCIDENTS: dict[type[TrainEvent], str] = {
    events.SignalOverrun: "overrun",
    events.WrongRoadTaken: "wrong-road",
}
# A motor that cuts its own feed as soon as its blades stir is a loop that passes through the railway.
_MAX_ROUNDS = 200


class Simulation(SimulationState):
    """A running station, and the only mutable object. Time is whole milliseconds, and moves only in `advance`.

    Each method leaves it settled, and adds what happened to `events`. After `NeverSettles` it may be
    half changed, and is to be replaced from a snapshot.
    """

    def __init__(self, station: Station, *, started: bool = True) -> None:
        super().__init__(
            station,
            Circuit(station.nodes),
            Railway(station.track),
            Monitor(station.claims, station.witnesses),
        )
        self._marks = [node for node in station.nodes if node.kind == "meter"]
        self._returning = [
            (lever, lever.returns) for lever in station.levers.values() if lever.returns is not None
        ]
        self._standing = False
        if started:
            self._start()

    def fork(self, *, trains: Literal["running", "standing"]) -> Simulation:
        """A copy on which things can be tried. It judges no claim, and has no events or observers yet.

        Trains that are `standing` are only axles on the detectors, which stay until `voyant.sim.sandbox` lifts them.
        """
        if trains == "running":
            railway = self.railway.fork({name: train.copy() for name, train in self.trains.items()})
        else:
            # Nothing changes a standing train in place, so forks share them.
            axles = (
                {**self.trains}
                if self._standing
                else {name: axles_on(name, train.detectors) for name, train in self.trains.items()}
            )
            railway = self.railway.fork(axles)
            railway.accident = railway.crash = None
        circuit = self.circuit.fork()
        if not self.is_fork:
            circuit.last_moved.clear()
        other = object.__new__(Simulation)
        SimulationState.__init__(
            other, self.station, circuit, railway, self.monitor if self.is_fork else Monitor()
        )
        other.now, other.faults, other.straps = self.now, [*self.faults], {*self.straps}
        other.settlings, other.passing = self.settlings, self.passing
        other.over_when_forked = self.trains_over
        other._marks, other._returning, other._standing = self._marks, self._returning, trains == "standing"
        return other

    def _start(self) -> None:
        for key, switch in self.station.track.switch_of.items():
            if switch.kind == "traverser":
                blades = self.railway.blades_of[key]
                blades.lie = self.position(self.station.find(Traverser, switch.name).lever)
                blades.place = blades.goal = float(blades.lie)
                self.circuit.values[self.station.indexes[key]] = 1 << blades.lie
        settling = self.circuit.start()
        for name in self.railway.aspects:
            self.railway.aspects[name] = self.state("signal", name)
        self.circuit.last_moved.clear()
        self.propagate(settling, past=False)
        self.events = [event for event in self.events if not isinstance(event, events.StateChanged)]
        self.former.clear()

    # One step

    def propagate(self, settling: Settling | None = None, *, past: bool = True) -> None:
        """Drive the motors, signals and levers from the relays, let the railway answer, and so on to rest."""
        circuit, nodes = self.circuit, self.station.nodes
        before: dict[int, int] = {}
        settlings = []
        self.passing = []
        for _ in range(_MAX_ROUNDS):
            if settling:
                settlings.append(settling)
                for observer in self.observers:
                    observer(settling)
                for index, value in settling.before.items():
                    before.setdefault(index, value)
                    if value != circuit.values[index] and nodes[index].kind != "relay":
                        self._drive(index, value)
            if self.railway.reports:
                self._take_reports()
            changes = self._readings()
            if not changes:
                break
            settling = circuit.settle(self.now, changes)
        else:
            raise NeverSettles([nodes[index] for index in sorted(settlings[-1].before)])
        if any(len(one.waves) > 1 for one in settlings):
            self.settlings = settlings
        for index, value in before.items():
            self.former.setdefault(index, value)
        if not self.is_fork:
            self._judge(before, before if past else {})

    def _judge(self, moved: Mapping[int, int], was: Mapping[int, int]) -> None:
        for claim in self.monitor.judge(self.now, lambda feed: self.holds(feed, was), moved):
            if claim.kind == "hazard":
                self.emit(events.HazardMet(self.now, claim.name))
            elif not self.monitor.excused(claim):
                self.emit(events.GuaranteeBroken(self.now, claim.name))
        if self.railway.accident:
            self.monitor.close()

    def _drive(self, index: int, former: int) -> None:
        node, value = self.station.nodes[index], self.circuit.values[index]
        if node.kind in REPORTED_KINDS:
            self.emit(events.StateChanged(self.now, node.ref, node.state(value), node.state(former)))
        if node.kind == "signal":
            self.railway.show(self.now, node.name, node.state(value))
        elif node.kind in ("motor", "winch"):
            position = value.bit_length() - 2
            switch = Ref("points" if node.kind == "motor" else "traverser", node.name)
            self.railway.throw(self.now, switch, None if position < 0 else position)

    def may_send(self, end: str) -> bool:
        """Whether a train may come from an end now: it is an entry, and the box in rear has line clear."""
        clear = self.station.line_clear.get(end)
        return self.station.is_entry(end) and (clear is None or self.holds(clear))

    def _take_reports(self) -> None:
        for event in self.railway.reports:
            self.emit(event)
            if means := _MEANS.get(type(event)):
                self.monitor.usage.means.add(means)
            elif isinstance(event, events.TrainEntered) and not self.may_send(event.end):
                self.monitor.usage.means.add("placed-train")
            if incident := _INCIDENTS.get(type(event)):
                self.incidents.add(incident)
            if isinstance(event, events.SignalPassed | events.SignalOverrun):
                arms = self.station.track.signals[event.signal].post or (event.signal,)
                self.passing += [(event.train, arm) for arm in arms]
        self.railway.reports.clear()

    def _readings(self) -> dict[int, int]:
        """The inputs that disagree with the railway, the meters and the levers that return by themselves."""
        station, values, readings, changes = self.station, self.circuit.values, self.railway.readings, {}
        for ref in sorted(readings) if readings else ():
            node = station.nodes[station.indexes[ref]]
            changes[node.index] = node.value(self._reading(ref))
        readings.clear()
        for node in self._marks:
            changes[node.index] = 1 << is_past_mark(self, *node.name.split(" "))
        for lever, returns in self._returning:
            if values[returns] != 1 and values[lever.node] != 1:
                changes[lever.node] = 1
                self.emit(events.LeverReturned(self.now, lever.name, lever.shown(0), PUSH))
        return {index: value for index, value in changes.items() if values[index] != value} if changes else {}

    def _reading(self, ref: Ref) -> str:
        """The state that the railway gives to a switch or a detector."""
        if ref in self.railway.blades_of:
            return self.railway.detection(ref)
        occupied, failed = self.railway.is_occupied(ref), self.faults_of(*ref)
        if ref.kind == "zone":
            if occupied:
                return "occupied"
            return "strapped" if ref.name in self.straps else "broken" if failed else "free"
        if occupied and not failed:
            return "pressed"
        return "free" if ref.kind == "bar" else "released"

    def set_inputs(self, changes: Mapping[int, int]) -> None:
        """Give values to input nodes, whatever locks them, and let everything settle."""
        for index, value in changes.items():
            if self.circuit.values[index] != value:
                self.propagate(self.circuit.settle(self.now, changes))
                return

    def emit(self, event: Event) -> None:
        self.events.append(event)

    # Time

    def next_due(self) -> int | None:
        """When the next thing happens by itself. After an accident, nothing does."""
        if self.railway.accident:
            return None
        first = self.circuit.next_due()
        for due in (self.railway.next_due(), self.monitor.next_due()):
            if due is not None and (first is None or due < first):
                first = due
        return first

    def advance(self, limit: int, until: Callable[[], bool] | None = None) -> bool:
        """Run to the time `limit`, its last instant included, or to the first instant at which `until` holds."""
        skipper = CycleSkipper()
        while True:
            due = self.next_due()
            if due is None or due > self.now:
                if until and until():
                    return True
                if skipped := skipper.skip(self, limit):
                    self.now += skipped
                    continue
                if due is None or due > limit:
                    if not self.railway.accident:
                        self.now = limit
                    return False
                self.now = due
            self.step()

    def step(self) -> None:
        """Let one thing that is due now happen: the end of the delays, or else the next move on the railway."""
        if self.circuit.next_due() == self.now:
            self.propagate(self.circuit.end_delays(self.now))
        else:
            if (moves := self.railway.next_due()) is not None and moves <= self.now:
                self.railway.step(self.now)
            self.propagate()

    # Levers and buttons

    def move(self, lever: Lever, way: str, *, foot: bool = True) -> None:
        """Move a lever. `way` is `pull`, `push` or a position. Raises `LeverRefusedError` if it cannot move at all."""
        here, strokes = self.position(lever.name), self.strokes(lever, way)
        if not strokes and way in (PULL, PUSH, lever.positions[here], lever.shown(here)):
            self.emit(events.LeverLeft(self.now, lever.name, lever.shown(here), way))
            return
        stroke = self.try_strokes(lever, strokes, foot=foot)
        if isinstance(stroke, Refusal):
            self.emit(events.LeverRefused(self.now, lever.name, lever.shown(here), way))
            raise LeverRefusedError(stroke)
        self.make_stroke(lever, stroke, way, foot=foot)

    def make_stroke(self, lever: Lever, stroke: Stroke, way: str = "", *, foot: bool = True) -> None:
        """Grip a lever, make a stroke that is known to be free, and let go. `way` is only for the event."""
        self.monitor.usage.controls.add(lever.ref)
        gesture = self.gesture(lever, foot=foot)
        if self._standing:
            # A search makes thousands of strokes, and has no use for the history of a node that nothing reads.
            gesture = {node: value for node, value in gesture.items() if self.circuit.fanout[node]}
        self.set_inputs(gesture)
        self.emit(events.LeverMoved(self.now, lever.name, lever.shown(stroke.end), way))
        self.set_inputs({lever.node: 1 << stroke.end})
        moved = self.settlings
        released = dict.fromkeys(gesture, 1)
        if self.circuit.values[lever.seal] == LIFTED:
            released[lever.seal] = self.station.nodes[lever.seal].value("broken")
        self.set_inputs(released)
        if self.settlings is not moved:
            self.settlings = moved + self.settlings
        self.advance(self.now)

    def unseal(self, lever: Lever) -> None:
        self.monitor.usage.means.add("unseal")
        self.emit(events.SealBroken(self.now, lever.name))
        self.set_inputs({lever.seal: LIFTED})
        self.advance(self.now)

    def press(self, button: str, *, down: bool) -> None:
        device = self.station.find(Button, button)
        if (self.circuit.values[device.node] == 2) != down:
            self.monitor.usage.controls.add(device.ref)
            change = events.ButtonPressed if down else events.ButtonReleased
            self.emit(change(self.now, device.name, device.recorded))
            self.set_inputs({device.node: 1 << down})
            self.advance(self.now)

    # Trains, straps and faults

    def order(self, order: Callable[[Railway, int, *_Details], None], *details: *_Details) -> None:
        """Carry out one of `voyant.railway.orders`."""
        order(self.railway, self.now, *details)
        self.propagate()
        self.advance(self.now)

    def strap(self, zone: str, *, fitted: bool) -> None:
        self.monitor.usage.means.add("strap")
        self.straps = self.straps | {zone} if fitted else self.straps - {zone}
        self.emit((events.StrapFitted if fitted else events.StrapRemoved)(self.now, zone))
        self.railway.readings.add(Ref("zone", zone))
        self.propagate()
        self.advance(self.now)

    def strike(self, fault: Fault) -> None:
        self.monitor.usage.faults.add(str(fault))
        former = self.faults_of(fault.kind, fault.name).get(fault.mode)
        self.faults = [*(one for one in self.faults if one is not former), fault]
        self.emit(events.FaultStruck(self.now, fault.kind, fault.name, fault.mode))
        self._apply_fault(fault if fault.defect or former is None else former)

    def repair(self, kind: str, name: str) -> None:
        self.emit(events.FaultRepaired(self.now, kind, name))
        for fault in self.faults_of(kind, name).values():
            self.faults.remove(fault)
            self._apply_fault(fault)

    def _apply_fault(self, fault: Fault) -> None:
        """Update the part that a fault names, from all the faults that it has now."""
        kind, name, station = fault.kind, fault.name, self.station
        faults = self.faults_of(kind, name)
        settling = None
        if kind == "signal":
            self.time_signal(name)
            lamp = "dark" if "dark" in faults else "dim" if "filament" in faults else "lit"
            lamps, wind = station.node("lamp", name), station.node("wind", name)
            self.set_inputs({lamps.index: lamps.value(lamp), wind.index: 1 << ("wind" in faults)})
        if fault.defect:
            node = fault.defect.node
            defects = [one.defect for one in self.faults if one.defect and one.defect.node == node]
            settling = self.circuit.set_defects(self.now, node, defects)
        elif kind == "points":
            blades = self.railway.blades_of[Ref("points", name)]
            if fault.mode == "obstructed":
                blades.blocked = 1 - blades.lie if fault.mode in faults else None
            blades.disconnected = "disconnected" in faults
            blades.gap = faults["gaping"].amount if "gaping" in faults else 0
            blades.effort = faults["stiff"].amount if "stiff" in faults else None
            self.railway.disturb(self.now, Ref("points", name))
        elif fault.ref and kind in ("zone", "treadle"):
            self.railway.readings.add(fault.ref)
        self.propagate(settling)
        self.advance(self.now)

    def time_signal(self, name: str) -> None:
        """Set the time that a signal takes to open, which is longer if it is stiff."""
        signal = self.station.find(FixedSignal, name)
        if signal.node in self.circuit.delays:
            pick = signal.opening_time(self.effort("signal", name))
            self.circuit.delays[signal.node] = (pick, self.station.nodes[signal.node].drop)

    def holds(self, condition: Feed, was: Mapping[int, int] | None = None) -> bool:
        """Whether a condition holds. `was` gives the past of the nodes that have changed; by default it is `former`."""
        return holds(self, condition, self.former if was is None else was)
