"""What keeps a lever or a coil as it is, as data: levers, trains, straps, faults and delays."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import Literal, assert_never

from attrs import evolve

from voyant.loader.devices import Button
from voyant.loader.faults import Fault
from voyant.loader.load import gc_paused
from voyant.names import Kind, Ref
from voyant.records import frozen
from voyant.relays.conditions import Contact
from voyant.relays.explain import Explanation, Root, Want
from voyant.sim.events import Refusal
from voyant.sim.simulation import Simulation
from voyant.sim.state import LIFTED

_DETECTORS = ("zone", "treadle", "bar")
_HAND = ("lever", "button", "grip", "seal")
# The likeliest cause is what is out of the ordinary, and will pass or can be put back.
_PASSING, _PUT_BACK, _PULL, _ARRIVAL, _EMERGENCY, _GRIP = 1, 3, 4, 25, 60, 200


@frozen
class LeverQuestion:
    """The question why a lever will not go that `way`; with none, why it will not go at all."""

    lever: str
    way: str = ""
    foot: bool = True

    def refusal(self, simulation: Simulation) -> Refusal | None:
        lever = simulation.station.levers[self.lever]
        strokes = simulation.strokes(lever, self.way) if self.way else simulation.onward(lever)
        found = simulation.try_strokes(lever, strokes, foot=self.foot)
        return found if isinstance(found, Refusal) else None


Question = LeverQuestion | Want
"""Why a lever will not move, or why a node does not have one of some values."""

CauseKind = Literal["hand", "train", "strap", "vacant", "fault", "delay", "travel"]


def is_met(simulation: Simulation, question: Question) -> bool:
    """Whether what a question asks for is so: the lever is free, or the node has a value that is wanted."""
    if isinstance(question, LeverQuestion):
        return question.refusal(simulation) is None
    return bool(simulation.values[question[0]] & question[1])


@frozen
class Cause:
    """One cause of a state, which the player can see or could go and find.

    | what | |
    |---|---|
    | `hand` | a lever or a button is in `state` |
    | `train` | `trains` are on a detector, or force a set of points |
    | `strap` | a tester's strap is on a zone |
    | `vacant` | no train is on a detector |
    | `fault` | `fault` has struck |
    | `delay`, `travel` | a coil, or a switch, will be in `state` when the time `left` has run |
    """

    what: CauseKind
    ref: Ref
    root: Root
    state: str = ""
    trains: tuple[str, ...] = ()
    fault: Fault | None = None
    left: int = 0

    @property
    def kind(self) -> Kind:
        return self.ref.kind

    @property
    def name(self) -> str:
        return self.ref.name


@frozen(eq=False, repr=False)
class Restrictions:
    """What a search for a remedy rules out, or would rather not do."""

    pinned: frozenset[int] = frozenset()  # nodes that are not to be touched
    banned: frozenset[Root] = frozenset()
    worked: frozenset[str] = frozenset()  # levers that have been moved already
    hands_only: bool = False  # no waiting for trains, and no lineman


_UNRESTRICTED = Restrictions()


class Surroundings:
    """What lies behind each input of a station's circuit, and the price of changing it."""

    def __init__(self, simulation: Simulation, restrictions: Restrictions) -> None:
        self.simulation, self.restrictions, self.nodes = simulation, restrictions, simulation.station.nodes
        self.emergency = {control for claim in simulation.station.claims for control in claim.untouched}
        self.emergency |= {button.ref for button in simulation.station.all(Button) if button.recorded}

    def by_hand(self, node: int) -> bool:
        return self.nodes[node].kind in _HAND

    def price(self, root: Root) -> float:
        node, restrictions, station = self.nodes[root.node], self.restrictions, self.simulation.station
        if root in restrictions.banned or root.node in restrictions.pinned or node.kind == "seal":
            return inf
        if root.what != "input":
            if restrictions.hands_only and root.what not in ("delay", "travel"):
                return inf
            return _ARRIVAL if root.what == "vacant" else _PASSING
        if node.kind == "grip":
            return _GRIP
        if node.kind == "button" and station.find(Button, node.name).remote:
            return _PASSING
        price = _PUT_BACK if root.mask >> node.start & 1 else _PULL
        if price == _PULL and node.ref in self.emergency:
            return inf if restrictions.hands_only else _EMERGENCY
        if node.kind == "lever":
            # To move points is to change the road, and to move a lever twice is to undo one's own work.
            price += (station.levers[node.name].role == "points") * 2 + (node.name in restrictions.worked) * 2
        return price

    def behind(self, want: Want) -> Sequence[Sequence[Contact | Root]]:
        node = self.nodes[want[0]]
        if node.kind in _HAND:
            return [[Root("input", *want)]] if want[1] else []
        if node.kind in _DETECTORS:
            return self._behind_detector(want)
        if node.kind in ("points", "traverser"):
            return self._behind_switch(want)
        if node.kind == "meter":
            meter, side, _ = node.name.split(" ")
            state = "on" if (side == "above") == bool(want[1] & 2) else "off"
            loads = (self.nodes[one.node] for one in self.simulation.station.loads if one.meter == meter)
            return [
                [load.contact(state)] for load in loads if self.simulation.circuit.state(load.index) != state
            ]
        # Lamps and the wind change only by faults, and nobody is advised to bring one about.
        modes = ("wind",) if node.kind == "wind" else ("dark",) if want[1] & 2 else ("dark", "filament")
        faults = self._faults(node.index, "signal", *modes)
        return [faults] if faults and want[1] & 1 else []

    def _faults(self, node: int, kind: str, *modes: str) -> list[Root]:
        faults = self.simulation.faults_of(kind, self.nodes[node].name)
        return [Root("fault", node, detail=fault) for mode, fault in faults.items() if mode in modes]

    def _behind_detector(self, want: Want) -> list[list[Root]]:
        node, simulation = self.nodes[want[0]], self.simulation
        sensed = simulation.railway.is_occupied(node.ref)
        faults = self._faults(node.index, node.kind, "broken-rail", "dead")
        if not want[1] & 1:
            return [[*faults, *([] if sensed else [Root("vacant", node.index)])]] if want[1] & 2 else []
        strapped = node.kind == "zone" and node.name in simulation.straps
        return [[*[Root("train", node.index)] * sensed, *[Root("strap", node.index)] * strapped, *faults]]

    def _behind_switch(self, want: Want) -> list[list[Contact | Root]]:
        node, simulation = self.nodes[want[0]], self.simulation
        switch, blades = simulation.station.track.switch_of[node.ref], simulation.railway.blades_of[node.ref]
        motor = simulation.station.node("motor" if node.kind == "points" else "winch", node.name)
        limit = switch.machine.limit
        stalls = ["disconnected", *(["stiff"] if limit is not None and (blades.effort or 0) > limit else [])]
        wanted = [at for at in range(len(switch.positions)) if want[1] >> at & 1]
        if not wanted and want[1] & node.value("moving"):
            wanted = [at for at in range(len(switch.positions)) if at != blades.lie]
        ways = []
        for at in wanted:
            way: list[Contact | Root] = []
            if blades.moving or blades.lie != at:
                modes = [*stalls, *(["obstructed"] if blades.blocked == at else [])]
                way += self._faults(node.index, "points", *modes)
                if blades.driven_to != at:
                    way.append(motor.contact(switch.positions[at]))
                elif blades.due is not None and blades.goal == at:
                    way.append(Root("travel", node.index, 1 << at))
            if blades.gaping(switch.machine):
                way += self._faults(node.index, "points", "gaping")
            if blades.forced:
                way.append(Root("train", node.index))
            ways.append(way)
        # Of two positions that would both do, the one toward which they are driven has been chosen.
        driven = [way for at, way in zip(wanted, ways, strict=True) if at == blades.driven_to]
        return [way for way in driven or ways if way]


class Diagnosis:
    """The causes that answer a question. `simulation` is as it stands with the gesture made, if there is one."""

    @gc_paused()
    def __init__(
        self,
        simulation: Simulation,
        question: Question,
        restrictions: Restrictions = _UNRESTRICTED,
        *,
        others: bool = True,
    ) -> None:
        self.refusal = question.refusal(simulation) if isinstance(question, LeverQuestion) else None
        wants = [] if isinstance(question, LeverQuestion) else [question]
        if self.refusal:
            wants = [(lock, LIFTED) for lock in self.refusal.locks]
            own = {*self.refusal.gesture, simulation.station.levers[self.refusal.lever].node}
            restrictions = evolve(restrictions, pinned=restrictions.pinned | own)
            simulation = simulation.fork(trains="standing")
            simulation.circuit.settle(simulation.now, self.refusal.gesture)
        self.simulation, self.question = simulation, question
        self.explanation = Explanation(
            simulation.circuit, wants, Surroundings(simulation, restrictions), others=others
        )
        self.main = [self.cause(root) for root in self.explanation.main]
        self.others = [self.cause(root) for root in self.explanation.others]

    def cause(self, root: Root) -> Cause:
        """A root of the explanation, with what the player would see of it."""
        simulation = self.simulation
        node, railway = simulation.station.nodes[root.node], simulation.railway
        ref, state = node.ref, simulation.circuit.state(root.node)
        match root.what:
            case "input":
                if node.kind == "lever":
                    state = simulation.station.levers[node.name].shown(simulation.position(node.name))
                return Cause("hand", ref, root, state)
            case "train" if node.kind in _DETECTORS:
                trains = (
                    name for name, train in railway.trains.items() if name and node.ref in train.detectors
                )
                return Cause("train", ref, root, state, tuple(trains))
            case "train":
                return Cause("train", ref, root, state, simulation.trains_over.get(node.ref, ()))
            case "strap" | "vacant":
                return Cause(root.what, ref, root, state)
            case "fault" | "defect":
                fault = next(one for one in simulation.faults if root.detail in (one, one.defect))
                return Cause("fault", ref, root, state, fault=fault)
            case "delay":
                due, value = simulation.circuit.timers[root.node]
                return Cause("delay", ref, root, node.state(value), left=due - simulation.now)
            case "travel":
                left = (railway.blades_of[node.ref].due or 0) - simulation.now
                return Cause("travel", ref, root, node.state(root.mask), left=left)
            case _:
                assert_never(root.what)
