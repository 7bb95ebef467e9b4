"""The model of a station: its own netlist, a signalman who may do anything, and trains that obey signals.

A step is one settling of the circuit. If motors, needles or returning levers then have something to answer,
the next step is that answer; claims are judged, as by the simulator, when nothing has.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from attrs import evolve, field, frozen

from voyant.loader.bind_conditions import ACCIDENTS
from voyant.loader.station import Claim, Station
from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.budget import Budget
from voyant.proof.engine.builder import SystemBuilder, Value, truth
from voyant.proof.engine.transition_system import Cube, TransitionSystem
from voyant.proof.model.accidents import AccidentModel
from voyant.proof.model.assumptions import Assumptions, Faults
from voyant.proof.model.drivers import Drivers
from voyant.proof.model.levers import Levers
from voyant.proof.model.meters import needle
from voyant.proof.model.points import BladeBits
from voyant.proof.model.properties import Judge, asked_by
from voyant.proof.model.relays import Coils, closed
from voyant.proof.model.settling import UnrolledSettling
from voyant.proof.model.track import CellGraph
from voyant.proof.model.trains import TrainModel
from voyant.relays.conditions import Contact
from voyant.sim.simulation import Simulation


@frozen
class Precision:
    """How fine a model is. It starts coarse, and is refined when a trace of it does not replay."""

    patience: Mapping[int, int] = field(factory=dict)
    tick: int | None = None
    fouling: bool = False


class Model:
    """`goals` has a latch for each claim, and `unsettled` one for each loop that may need more waves."""

    def __init__(
        self, station: Station, scope: Assumptions, claims: Sequence[Claim], grain: Precision, budget: Budget
    ) -> None:
        self.station, self.scope, self.grain = station, scope, grain
        self.start = start = Simulation(station)
        self.draft = draft = SystemBuilder(grain.tick)
        graph = draft.graph
        asked = asked_by(station, [scope.assume, *(claim.forbidden for claim in claims)])
        accidents = any(contact.kind == "accident" for contact in asked)
        passed = {one.argument for one in asked if one.kind == "train" and one.state in ("past", "passing")}
        self.plan = CellGraph(station.track, passed, grain.fouling or accidents)

        # What is so before a step.
        self.faults = faults = Faults(draft, scope)
        self.coils = coils = Coils(
            draft, station.nodes, start.circuit.values, faults.flaws, scope.most_faults
        )
        self.waves = waves = UnrolledSettling(coils, grain.patience, budget)
        self.levers = levers = Levers(draft, station, coils, scope, {contact.node for contact in asked})
        self.traffic = traffic = TrainModel(draft, station, self.plan, scope.using, self._feels_trains(asked))
        self.blades = {
            key: BladeBits(draft, switch, start, faults, switch.machine.trailable or traffic.placed)
            for key, switch in station.track.switches.items()
        }
        meters = [node for node in station.nodes if node.kind == "meter"]
        needles = {
            node.index: draft.selector(str(node), node.states, coils.first(node.index)) for node in meters
        }
        stiff = [one for one in (*scope.faults, *scope.forced) if (one.kind, one.mode) == ("signal", "stiff")]
        coils.begin(
            levers.before | needles | self._readings(0),
            (station.indexes["signal", one.name] for one in stiff),
        )
        before = coils.before

        # The moves.
        answer = draft.move(("answer",), TRUE)
        levers.work(waves, answer)
        for blades in self.blades.values():
            blades.move(before, answer)
        moving = {key: blades.moving[0] for key, blades in self.blades.items()}
        self.drivers = Drivers(draft, self.plan, self._shows, moving, "authorise" in scope.using)
        traffic.run(self.blades, self.drivers)
        self.drivers.follow(traffic.after, traffic.heads)
        mishaps = AccidentModel(draft, traffic, self.blades, self.drivers)
        if accidents:
            mishaps.foresee()

        # What is so after it.
        swung = {}
        for node in meters:
            reading = truth(needle(graph, station, faults, node, before, after=False))
            swung[node.index] = draft.choose(answer, reading, needles[node.index])
            draft.select(needles[node.index], swung[node.index])
        self.inputs = levers.after | swung | self._readings(1)
        self.after = after = waves.step(self.inputs)
        coils.end(after)
        for blades in self.blades.values():
            blades.end(before, after, answer)
        self.rests = rests = self._at_rest(after, 1)
        self.resting = resting = draft.shadow("at rest", True, self._at_rest(before, 0), rests)
        self.wrecks = {kind: self.pending(kind, mishaps.happens(kind, asked=accidents)) for kind in ACCIDENTS}

        self.judge = judge = Judge(self)
        assumed = judge.holds(scope.assume)
        forbidden = [judge.holds(claim.forbidden) for claim in claims]
        restless = {first: graph.any_of(literals) for first, literals in waves.unsettled.items()}
        self.unsettled = {
            first: draft.goal(f"{station.nodes[first]} unsettled", False, literal)
            for first, literal in restless.items()
            if literal != FALSE
        }
        settles = graph.any_of(restless.values()) ^ 1
        self.goals = [
            judge.goal(claim, graph.all_of([literal, assumed, settles]))
            for claim, literal in zip(claims, forbidden, strict=True)
        ]
        ended = graph.both(rests, graph.any_of([assumed ^ 1, *self.wrecks.values()]))
        allowed = graph.both(settles, ended ^ 1) if start.holds(scope.assume, {}) else FALSE
        busy = (
            graph.either(at_rest ^ 1, levers.in_gesture(at))
            for at_rest, at in ((resting, before), (rests, after))
        )
        instant = draft.shadow("within an instant", False, *busy)
        urgent = [(answer, resting), *((move, resting ^ 1) for move in levers.finishing)]
        self.machine = draft.machine(allowed, instant, urgent, rests, settles)

    def guesses(self) -> list[Cube]:
        """Lemmas that the frame suggests. Like any other guess, each counts only once it is proved."""
        nodes = self.station.nodes
        states = {str(nodes[index]): value[1:] for index, value in self.coils.latched.items()}
        states |= {key: (blades.moving[0], *blades.lie[0]) for key, blades in self.blades.items()}
        return [*self.levers.locked_out(), *self.levers.followed(states), *self.traffic.guesses]

    def tamed(self, *, overruns: bool, several: bool) -> TransitionSystem:
        """The machine with less allowed to trains. Its traces are the model's, and more often the simulator's."""
        graph, traffic = self.draft.graph, self.traffic
        bars: dict[int, int] = {}
        for edge, move in traffic.heads.items():
            overrun = FALSE if overruns else self.drivers.closed((edge.source, edge.way))
            bars[move] = graph.either(overrun, traffic.before.one[edge.target, edge.way])
        for one in self.machine.moves:
            unzoned = one.label[0] == "place" and not self.plan.cells[int(one.label[2])].sample.zone
            if unzoned or one.label[0] == "reverse":
                bars[one.literal] = TRUE
            elif one.label[0] == "arrive" and one.label[1].startswith("traverser"):
                # No driver stays caught out for as long as a traverser takes.
                bars[one.literal] = traffic.before.on(self.plan.cells)
            elif one.label[0] in ("enter", "place") and not several:
                bars[one.literal] = traffic.before.on(self.plan.cells)
        moves = (
            evolve(one, enabled=graph.both(one.enabled, bars.get(one.literal, FALSE) ^ 1))
            for one in self.machine.moves
        )
        return evolve(self.machine, moves=tuple(moves))

    def _feels_trains(self, asked: Sequence[Contact]) -> bool:
        detectors = (node.index for node in self.station.nodes if node.kind in ("zone", "treadle", "bar"))
        return (
            any(
                contact.kind in ("train", "accident", "incident", "zone", "treadle", "bar")
                for contact in asked
            )
            or any(self.coils.readers[index] for index in detectors)
            or any(switch.machine.trailable for switch in self.station.track.switches.values())
            or not self.scope.using.isdisjoint(("placed-train", "hand-signal"))
        )

    def _shows(self, signal: str, aspects: Collection[str]) -> int:
        node = self.station.node("signal", signal)
        mask = sum(node.value(aspect) for aspect in aspects if aspect in node.states)
        return closed(self.draft.graph, self.coils.before[node.index], mask)

    def _readings(self, side: int) -> dict[int, Value]:
        """The inputs that come from the railway and from faults, before the step (0) or after it (1)."""
        graph, station = self.draft.graph, self.station

        def has(kind: str, name: str, mode: str) -> int:
            return self.faults.has(kind, name, mode, after=bool(side))

        readings = {blades.node: blades.value(side) for blades in self.blades.values()}
        sensed = self.traffic.sensed(side)
        for node in station.nodes:
            axle = sensed.get(str(node), FALSE)
            if node.kind == "zone":
                broken = graph.both(has("zone", node.name, "broken-rail"), axle ^ 1)
                readings[node.index] = (graph.either(axle, broken) ^ 1, axle, FALSE, broken)
            elif node.kind in ("treadle", "bar"):
                readings[node.index] = truth(graph.both(axle, has(node.kind, node.name, "dead") ^ 1))
            elif node.kind == "lamp":
                dark, dim = has("signal", node.name, "dark"), has("signal", node.name, "filament")
                readings[node.index] = (graph.either(dark, dim) ^ 1, graph.both(dim, dark ^ 1), dark)
            elif node.kind == "wind":
                readings[node.index] = truth(has("signal", node.name, "wind"))
        return readings

    def _at_rest(self, values: Sequence[Value], side: int) -> int:
        graph = self.draft.graph
        restless = [
            self.levers.returning(values),
            *(one.restless[side] for one in self.blades.values()),
        ]
        for node in (node for node in self.station.nodes if node.kind == "meter"):
            reading = needle(graph, self.station, self.faults, node, values, after=bool(side))
            restless.append(graph.differ(reading, values[node.index][1]))
        return graph.any_of(restless) ^ 1

    def pending(self, name: str, happens: int) -> int:
        """Whether something has happened since the last state that was judged."""
        if happens == FALSE or self.resting == TRUE:
            return happens
        graph, latch = self.draft.graph, self.draft.latch(f"{name} to be judged")
        self.draft.becomes(latch, graph.both(graph.either(latch, happens), self.rests ^ 1))
        self.draft.facts.append(graph.both(latch, self.resting) ^ 1)
        return graph.either(latch, happens)
