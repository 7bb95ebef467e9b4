"""A station at work: the relays and the railway, each answering the other."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import TypeVarTuple

from voyant.loader.build_netlist import USUAL_SIGNAL_EFFORT, opening_time
from voyant.loader.errors import unknown
from voyant.loader.faults import Fault
from voyant.loader.station import Lever, Station, Stroke
from voyant.railway.railway import Railway
from voyant.railway.track import along
from voyant.railway.trains import Train
from voyant.relays.circuit import Circuit, NeverSettles, Settling
from voyant.relays.conditions import Feed, fold
from voyant.sim.cycle_skip import CycleSkipper
from voyant.sim.evaluate import holds, needle
from voyant.sim.events import Event, LeverRefusedError, Refusal
from voyant.sim.monitor import Monitor

PULL, PUSH = "pull", "push"

_Details = TypeVarTuple("_Details")
_LIFTED = 2
_TOLD = frozenset(("signal", "points", "traverser", "voyant", "bell", "zone", "supply"))
_MEANS = {
    "train-placed": "placed-train",
    "train-reversed": "hand-signal",
    "hand-signal-given": "hand-signal",
    "train-authorised": "authorise",
    "train-split": "split",
    "trains-coupled": "couple",
    "train-removed": "remove",
}
_INCIDENTS = {"signal-overrun": "overrun", "wrong-road-taken": "wrong-road"}
# A motor that cuts its own feed as soon as its blades stir is a loop that passes through the railway.
_MAX_ROUNDS = 200


class Simulation:
    """The one mutable object. Time is whole milliseconds, and moves only in `advance`.

    Each method leaves it settled, and adds what happened to `events`. After `NeverSettles` it may be
    half changed, and is to be replaced from a snapshot.
    """

    def __init__(self, station: Station, *, started: bool = True) -> None:
        self.station = station
        self.now = 0
        self.circuit = Circuit(station.nodes)
        self.railway = Railway(station.track)
        self.monitor = Monitor(station)
        self.faults: list[Fault] = []
        self.straps: set[str] = set()
        self.incidents: set[str] = set()
        self.events: list[Event] = []
        self.settlings: list[Settling] = []  # those of the last step in which a coil moved
        self.observers: list[Callable[[Settling], None]] = []  # told of every settling, as it ends
        self.former: dict[int, int] = {}  # what each node that has changed was, since `former` was cleared
        self.passing: list[tuple[str, str]] = []  # the train and the signal, for each passed in the last step
        self._needles = [node for node in station.nodes if node.kind == "meter"]
        self._returning = [lever for lever in station.levers.values() if lever.returns is not None]
        if started:
            self._start()

    def _start(self) -> None:
        for key, switch in self.station.track.switches.items():
            if switch.kind == "traverser":
                blades = self.railway.blades[key]
                blades.lie = self.position(self.station.find("traverser", switch.name).get("lever"))
                blades.place = blades.goal = float(blades.lie)
                self.circuit.values[self.station.indexes[switch.kind, switch.name]] = 1 << blades.lie
        settling = self.circuit.start()
        for name in self.railway.aspects:
            self.railway.aspects[name] = self.state("signal", name)
        self.circuit.last_moved.clear()
        self._propagate(settling, past=False)
        self.events = [event for event in self.events if not event.what.endswith("-changed")]
        self.former.clear()

    # One step

    def _propagate(self, settling: Settling | None = None, *, past: bool = True) -> None:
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
        was = before if past else {}
        for claim in self.monitor.judge(self.now, lambda feed: self.holds(feed, was), before):
            if claim.kind == "hazard":
                self.emit("hazard-met", name=claim.name)
            elif not self.monitor.excused(claim):
                self.emit("guarantee-broken", name=claim.name)
        if self.railway.accident:
            self.monitor.close()

    def _drive(self, index: int, former: int) -> None:
        node, value = self.station.nodes[index], self.circuit.values[index]
        if node.kind in _TOLD:
            self.emit(
                f"{node.kind}-changed", name=node.name, state=node.state(value), former=node.state(former)
            )
        if node.kind == "signal":
            self.railway.show(self.now, node.name, node.state(value))
        elif node.kind in ("motor", "winch"):
            position = value.bit_length() - 2
            self.railway.throw(self.now, str(self.station.owner(index)), None if position < 0 else position)

    def _take_reports(self) -> None:
        for what, details in self.railway.reports:
            self.emit(what, **details)
        self.railway.reports.clear()

    def _readings(self) -> dict[int, int]:
        """The inputs that disagree with the railway, the meters and the levers that return by themselves."""
        values, changes = self.circuit.values, {}
        for key in sorted(self.railway.readings):
            kind, name = key.split(" ")
            node = self.station.node(kind, name)
            changes[node.index] = node.value(self._reading(kind, name))
        self.railway.readings.clear()
        for node in self._needles:
            changes[node.index] = 1 << needle(self, *node.name.split(" "))
        for lever in self._returning:
            if values[lever.returns] != 1 and values[lever.node] != 1:  # type: ignore[index]
                changes[lever.node] = 1
                self.emit("lever-returned", lever=lever.name, position=lever.shown(0), way=PUSH)
        return {index: value for index, value in changes.items() if values[index] != value}

    def _reading(self, kind: str, name: str) -> str:
        if kind in ("points", "traverser"):
            return self.railway.position(f"{kind} {name}")
        sensed = self.railway.senses(f"{kind} {name}")
        if kind == "zone":
            broken = self.faults_of(kind, name)
            return (
                "occupied"
                if sensed
                else "strapped"
                if name in self.straps
                else "broken"
                if broken
                else "free"
            )
        if sensed and not self.faults_of(kind, name):
            return "pressed"
        return "free" if kind == "bar" else "released"

    def _set(self, changes: Mapping[int, int]) -> None:
        if any(self.circuit.values[index] != value for index, value in changes.items()):
            self._propagate(self.circuit.settle(self.now, changes))

    def emit(self, what: str, **details: str) -> None:
        self.events.append(Event(self.now, what, details))
        if what in _MEANS:
            self.monitor.used.add(_MEANS[what])
        if what == "train-entered" and not self.station.is_entry(details["end"]):
            self.monitor.used.add("placed-train")
        if what in _INCIDENTS:
            self.incidents.add(_INCIDENTS[what])
        if what in ("signal-passed", "signal-overrun"):
            self.passing.append((details["train"], details["signal"]))

    # Time

    def next_due(self) -> int | None:
        """When the next thing happens by itself. After an accident, nothing does."""
        if self.railway.accident:
            return None
        times = (self.circuit.next_due(), self.railway.next_due(), self.monitor.next_due())
        return min((time for time in times if time is not None), default=None)

    def advance(self, limit: int, until: Callable[[], bool] | None = None) -> bool:
        """Run to the time `limit`, its last instant included, or to the first instant at which `until` holds."""
        rhythm = CycleSkipper()
        while True:
            due = self.next_due()
            if due is None or due > self.now:
                if until and until():
                    return True
                if skipped := rhythm.skip(self, limit):
                    self.now += skipped
                    continue
                if due is None or due > limit:
                    if not self.railway.accident:
                        self.now = limit
                    return False
                self.now = due
            if self.circuit.next_due() == self.now:
                self._propagate(self.circuit.end_delays(self.now))
            else:
                if (moves := self.railway.next_due()) is not None and moves <= self.now:
                    self.railway.step(self.now)
                self._propagate()

    # Levers and buttons

    def position(self, lever: str) -> int:
        return self.circuit.values[self.station.find("lever", lever).node].bit_length() - 1

    def strokes(self, lever: Lever, way: str) -> list[Stroke]:
        """The strokes that `pull`, `push` or a position's name asks for, the longest first."""
        here = self.position(lever.name)
        strokes = [stroke for stroke in lever.strokes if stroke.start == here]
        if way in (PULL, PUSH):
            strokes = [stroke for stroke in strokes if (stroke.end > here) == (way == PULL)]
            return sorted(strokes, key=lambda stroke: -abs(stroke.end - here))
        return [stroke for stroke in strokes if way in (lever.positions[stroke.end], lever.shown(stroke.end))]

    def onward(self, lever: Lever) -> list[Stroke]:
        """The strokes that decide whether a lever is free. From midway, that is the first one listed."""
        here = self.position(lever.name)
        strokes = [stroke for stroke in lever.strokes if stroke.start == here]
        return strokes[:1] if here in lever.midway else strokes

    def gesture(self, lever: Lever, *, foot: bool = True) -> dict[int, int]:
        """What the hand and the foot do before a lever moves."""
        gesture = {lever.grip: 2}
        if foot and lever.foot is not None and self.circuit.values[lever.foot] == 1:
            gesture[lever.foot] = 2
        return gesture

    def try_strokes(self, lever: Lever, strokes: list[Stroke], *, foot: bool = True) -> Stroke | Refusal:
        """The first of these strokes that would be made, or else the refusal. It changes nothing."""
        gesture = self.gesture(lever, foot=foot)
        refusal = Refusal(lever.name, None, (), gesture)
        with self.circuit.supposing(gesture):
            for stroke in strokes:
                holding = tuple(lock for lock in stroke.locks if self.circuit.values[lock] != _LIFTED)
                if not holding:
                    return stroke
                refusal = Refusal(lever.name, stroke, holding, gesture)
        return refusal

    def refusal(self, lever: Lever, way: str = "") -> Refusal | None:
        """Why a lever would not go that way, or with no `way` any way, if it would not."""
        found = self.try_strokes(lever, self.strokes(lever, way) if way else self.onward(lever))
        return found if isinstance(found, Refusal) else None

    def move(self, lever: Lever, way: str, *, foot: bool = True) -> None:
        """`way` is `pull`, `push` or a position. Raises `LeverRefusedError` if it cannot move at all."""
        here, strokes = self.position(lever.name), self.strokes(lever, way)
        if not strokes and way in (PULL, PUSH, lever.positions[here], lever.shown(here)):
            self.emit("lever-left", lever=lever.name, position=lever.shown(here), way=way)
            return
        stroke = self.try_strokes(lever, strokes, foot=foot)
        if isinstance(stroke, Refusal):
            self.emit("lever-refused", lever=lever.name, position=lever.shown(here), way=way)
            raise LeverRefusedError(stroke)
        self.monitor.used.add(f"lever {lever.name}")
        gesture = self.gesture(lever, foot=foot)
        self._set(gesture)
        self.emit("lever-moved", lever=lever.name, position=lever.shown(stroke.end), way=way)
        self._set({lever.node: 1 << stroke.end})
        moved = self.settlings
        released = dict.fromkeys(gesture, 1)
        if self.circuit.values[lever.seal] == _LIFTED:
            released[lever.seal] = self.station.nodes[lever.seal].value("broken")
        self._set(released)
        if self.settlings is not moved:
            self.settlings = moved + self.settlings
        self.advance(self.now)

    def unseal(self, lever: Lever) -> None:
        self.monitor.used.add("unseal")
        self.emit("seal-broken", lever=lever.name)
        self._set({lever.seal: _LIFTED})
        self.advance(self.now)

    def press(self, button: str, *, down: bool) -> None:
        device = self.station.find("button", button)
        if (self.circuit.values[device.node] == 2) != down:
            self.monitor.used.add(str(device))
            recorded = "yes" if device.get("recorded") else ""
            self.emit("button-pressed" if down else "button-released", button=device.name, recorded=recorded)
            self._set({device.node: 1 << down})
            self.advance(self.now)

    # Trains, straps and faults

    def train(self, word: str) -> Train:
        found = next((one for name, one in self.railway.trains.items() if fold(name) == fold(word)), None)
        if found is None:
            gone = any(fold(name) == fold(word) for name in self.railway.departed)
            raise unknown("train-gone" if gone else "unknown-name", word, self.railway.trains, kind="train")
        return found

    def order(self, order: Callable[[Railway, int, *_Details], None], *details: *_Details) -> None:
        """Carry out one of `voyant.railway.orders`."""
        order(self.railway, self.now, *details)
        self._propagate()
        self.advance(self.now)

    def strap(self, zone: str, *, fitted: bool) -> None:
        self.monitor.used.add("strap")
        self.straps = self.straps | {zone} if fitted else self.straps - {zone}
        self.emit("strap-fitted" if fitted else "strap-removed", zone=zone)
        self.railway.readings.add(f"zone {zone}")
        self._propagate()
        self.advance(self.now)

    def faults_of(self, kind: str, name: str) -> dict[str, Fault]:
        return {fault.mode: fault for fault in self.faults if (fault.kind, fault.name) == (kind, name)}

    def strike(self, fault: Fault) -> None:
        self.monitor.used.add(f"fault {fault}")
        former = self.faults_of(fault.kind, fault.name).get(fault.mode)
        self.faults = [*(one for one in self.faults if one is not former), fault]
        self.emit("fault-struck", kind=fault.kind, name=fault.name, mode=fault.mode)
        self._apply_fault(fault if fault.defect or former is None else former)

    def repair(self, kind: str, name: str) -> None:
        self.emit("fault-repaired", kind=kind, name=name)
        for fault in self.faults_of(kind, name).values():
            self.faults.remove(fault)
            self._apply_fault(fault)

    def _apply_fault(self, fault: Fault) -> None:
        """Bring the part that a fault is about into line with the faults that it has now."""
        kind, name, station = fault.kind, fault.name, self.station
        faults = self.faults_of(kind, name)
        settling = None
        if kind == "signal":
            self.time_signal(name)
            lamp = "dark" if "dark" in faults else "dim" if "filament" in faults else "lit"
            lamps, wind = station.node("lamp", name), station.node("wind", name)
            self._set({lamps.index: lamps.value(lamp), wind.index: 1 << ("wind" in faults)})
        if fault.defect:
            node = fault.defect.node
            defects = [one.defect for one in self.faults if one.defect and one.defect.node == node]
            settling = self.circuit.set_defects(self.now, node, defects)
        elif kind == "points":
            blades = self.railway.blades[f"points {name}"]
            if fault.mode == "obstructed":
                blades.blocked = 1 - blades.lie if fault.mode in faults else None
            blades.disconnected = "disconnected" in faults
            blades.gap = faults["gaping"].amount if "gaping" in faults else 0
            blades.effort = faults["stiff"].amount if "stiff" in faults else None
            self.railway.disturb(self.now, f"points {name}")
        elif kind in ("zone", "treadle"):
            self.railway.readings.add(f"{kind} {name}")
        self._propagate(settling)
        self.advance(self.now)

    def time_signal(self, name: str) -> None:
        """A stiff signal takes longer to open."""
        signal = self.station.find("signal", name)
        if signal.node in self.circuit.delays:
            pick = opening_time(signal.table, self.effort("signal", name))
            self.circuit.delays[signal.node] = (pick, self.station.nodes[signal.node].drop)

    # Questions

    def state(self, kind: str, name: str) -> str:
        """The state of a node, such as `("signal", "MN")`."""
        return self.circuit.state(self.station.indexes[kind, name])

    def effort(self, kind: str, name: str) -> float:
        """What a machine pulls against. An obstruction that has stopped the blades is past all measure."""
        if kind == "points" and self.railway.blades[f"points {name}"].stalled:
            return math.inf
        if stiff := self.faults_of(kind, name).get("stiff"):
            return stiff.amount
        if kind == "points":
            return self.station.track.switches[f"points {name}"].machine.effort
        return float(self.station.find(kind, name).get("effort", USUAL_SIGNAL_EFFORT))

    def meter(self, name: str) -> float:
        loads = (
            one for one in self.station.loads if one.meter == name and self.circuit.values[one.node] != 1
        )
        return round(
            sum(along(one.draw, self.effort(*one.of.split(" ")) if one.of else 0) for one in loads), 9
        )

    def holds(self, condition: Feed, was: Mapping[int, int] | None = None) -> bool:
        """`was` gives the past of the nodes that have changed; by default it is `former`."""
        return holds(self, condition, self.former if was is None else was)
