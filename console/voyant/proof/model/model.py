"""The model of a station: its own netlist, a signalman who may do anything, and trains that obey signals.

A step is one settling of the circuit. If motors, meters or returning levers then have to respond to it, the
next step is the `respond` move. Claims are judged, as by the simulator, only *at rest*: when nothing has to
respond.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import assert_never

from attrs import evolve, field, frozen

from voyant.loader.bind_conditions import ACCIDENTS
from voyant.loader.faults import FaultMode
from voyant.loader.station import Claim, Station
from voyant.names import Ref
from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.builder import OneHot, SystemBuilder, from_bit
from voyant.proof.engine.scheduler import Budget
from voyant.proof.engine.transition_system import Cube, TransitionSystem
from voyant.proof.model.accidents import AccidentModel
from voyant.proof.model.assumptions import Assumptions, FaultModel
from voyant.proof.model.drivers import DriverModel
from voyant.proof.model.levers import LeverModel
from voyant.proof.model.meters import meter_contact
from voyant.proof.model.moves import EnterMove, PlaceMove, ReverseMove, SwitchMove
from voyant.proof.model.points import SwitchModel
from voyant.proof.model.properties import AtRest, EncodedStep, PropertyEncoder, contacts_read
from voyant.proof.model.relays import CoilModel, closed, conducting
from voyant.proof.model.settling import UnrolledSettling
from voyant.proof.model.track import CellGraph
from voyant.proof.model.trains import TrainModel
from voyant.relays.conditions import WIRE, Contact, Series
from voyant.sim.simulation import Simulation


@frozen
class Precision:
    """The level of abstraction of a model. It starts coarse, and is refined when a trace does not replay."""

    unroll_depth: Mapping[int, int] = field(factory=dict)
    """The waves to unroll for a loop, by its first node, where the usual number is too few."""
    tick: int | None = None
    """The unit in which delays are counted, in milliseconds. With none, a delay may take any time."""
    fouling: bool = False
    """Whether cells end where roads foul one another."""
    cycles: bool = False
    """Whether a loop that chatters for ever is told from one that wants more waves."""
    rounds: int = 0
    """If not 0, the model has a last goal: that the railway responds to the circuit so many times running."""


class Model:
    """A station encoded as the transition system `system`.

    `goals` has a latch for each claim, and `unsettled` one for each loop that may need more waves.
    """

    def __init__(
        self,
        station: Station,
        assumptions: Assumptions,
        claims: Sequence[Claim],
        precision: Precision,
        budget: Budget,
        cone: Collection[int] | None = None,
    ) -> None:
        """Given the `cone` of influence of the claims, all else stays as it starts."""
        self.station, self.assumptions, self.precision = station, assumptions, precision
        start = Simulation(station)
        self.builder = builder = SystemBuilder(precision.tick)
        aig = builder.aig
        asked = contacts_read(station, [assumptions.assume, *(claim.forbidden for claim in claims)])
        asks_accidents = any(contact.kind == "accident" for contact in asked)
        passed = {one.argument for one in asked if one.kind == "train" and one.state in ("past", "passing")}
        self.plan = CellGraph(station.track, passed, precision.fouling or asks_accidents)

        # What is so before a step.
        nodes, touched = station.nodes, assumptions
        if cone is not None:
            nodes = [one if one.index in cone else evolve(one, branches=(), pick=0, drop=0) for one in nodes]
            idle = (one.ref for one in nodes if one.kind in ("lever", "button") and one.index not in cone)
            touched = evolve(assumptions, untouched=assumptions.untouched.union(idle))
        self.faults = faults = FaultModel(builder, assumptions)
        self.coils = coils = CoilModel(builder, nodes, start.values, faults.defects, assumptions.most_faults)
        self.waves = waves = UnrolledSettling(coils, precision.unroll_depth, budget, precision.cycles)
        awaited = contacts_read(station, station.line_clear.values())
        self.levers = levers = LeverModel(
            builder, station, coils, touched, {contact.node for contact in (*asked, *awaited)}
        )
        self.trains = trains = TrainModel(
            builder, station, self.plan, assumptions.using, self._senses_trains(asked)
        )
        self.switches = {
            key: SwitchModel(builder, switch, start, faults, switch.machine.trailable or trains.placed)
            for key, switch in station.track.switch_of.items()
        }
        meters = [node for node in station.nodes if node.kind == "meter"]
        meters_before = {
            node.index: builder.one_hot(str(node), node.states, coils.first(node.index)) for node in meters
        }
        stiff = [
            one
            for one in (*assumptions.faults, *assumptions.forced)
            if (one.kind, one.mode) == ("signal", "stiff")
        ]
        coils.encode_before(
            levers.before | meters_before | self._readings(0),
            (station.indexes["signal", one.name] for one in stiff),
        )
        before = coils.before

        # The moves.
        respond = builder.move("respond", TRUE)
        levers.encode_moves(waves, respond)
        for blades in self.switches.values():
            blades.encode_moves(before, respond)
        moving = {key: blades.moving[0] for key, blades in self.switches.items()}
        self.drivers = DriverModel(builder, self.plan, self._shows, moving, "authorise" in assumptions.using)
        trains.encode_moves(self.switches, self.drivers.may_pass, self._has_line_clear)
        self.drivers.encode_step(trains.after, trains.heads)
        accident_model = AccidentModel(builder, trains, self.switches, self.drivers)
        if asks_accidents:
            accident_model.add_speed_accidents()

        # What is so after it.
        meters_after = {}
        for node in meters:
            reading = from_bit(meter_contact(aig, station, faults, node, before, after=False))
            meters_after[node.index] = builder.ite(respond, reading, meters_before[node.index])
            builder.set_next_value(meters_before[node.index], meters_after[node.index])
        self.after = after = waves.step(levers.after | meters_after | self._readings(1))
        coils.encode_next(after)
        for blades in self.switches.values():
            blades.encode_next(before, after, respond)
        self.rests = rests = self._at_rest(after, 1)
        resting = builder.auxiliary_latch("at rest", True, self._at_rest(before, 0), rests)
        rest = AtRest(builder, resting, rests)
        accidents = {
            kind: rest.pending(kind, accident_model.happens(kind, asked=asks_accidents)) for kind in ACCIDENTS
        }

        step = EncodedStep(
            builder,
            start,
            assumptions,
            coils,
            waves,
            levers,
            trains,
            self.switches,
            self.drivers,
            after,
            rest,
            accidents,
        )
        self.properties = properties = PropertyEncoder(step)
        assumed = properties.holds(assumptions.assume)
        forbidden = [properties.holds(claim.forbidden) for claim in claims]
        unsettled = {first: aig.any_of(literals) for first, literals in waves.unsettled.items()}
        self.unsettled = {
            first: builder.goal(f"{station.nodes[first]} unsettled", False, literal)
            for first, literal in unsettled.items()
            if literal != FALSE
        }
        settles = aig.any_of(waves.moving) ^ 1
        self.goals = [
            properties.goal(claim, aig.all_of([literal, assumed, settles]))
            for claim, literal in zip(claims, forbidden, strict=True)
        ]
        self.milestones = {
            goal: self._milestones(claim)
            for claim, goal in zip(claims, self.goals, strict=True)
            if claim.kind == "hazard"
        }
        """For a hazard, latches that say that more and more of its parts are so. They only guide the walks."""
        if precision.rounds:
            running = TRUE
            for count in range(precision.rounds):
                latch = builder.latch(f"response {count + 1}")
                builder.set_next(latch, aig.and_(running, respond))
                running = latch
            self.goals.append(builder.goal("endless responses", False, aig.and_(running, respond)))
        ended = aig.and_(rests, aig.any_of([assumed ^ 1, *accidents.values()]))
        allowed = aig.and_(settles, ended ^ 1) if start.holds(assumptions.assume, {}) else FALSE
        busy = (
            aig.or_(at_rest ^ 1, levers.in_gesture(at)) for at_rest, at in ((resting, before), (rests, after))
        )
        instant = builder.auxiliary_latch("within an instant", False, *busy)
        urgent = [(respond, resting), *((move, resting ^ 1) for move in levers.finishing)]
        self.system = builder.build(allowed, instant, urgent, rests, settles)

    def _milestones(self, claim: Claim) -> list[int]:
        parts = claim.forbidden.parts if isinstance(claim.forbidden, Series) else ()
        latches = []
        for count, met in enumerate(self.builder.aig.at_least(map(self.properties.holds, parts), len(parts))):
            if 1 < count < len(parts):
                latches.append(self.builder.latch(f"{count} parts of {claim.name}", minor=True))
                self.builder.set_next(latches[-1], met)
        return latches

    def candidate_lemmas(self) -> list[Cube]:
        """The lemmas that the lever frame suggests. Like any other candidate, each counts only once it is proved."""
        nodes = self.station.nodes
        states = {nodes[index].ref: value[1:] for index, value in self.coils.latched.items()}
        states |= {key: (blades.moving[0], *blades.lie[0]) for key, blades in self.switches.items()}
        return [
            *self.levers.locking_lemmas(),
            *self.levers.lever_lemmas(states),
            *self.trains.candidate_lemmas,
        ]

    def restricted(self, *, overruns: bool, several: bool) -> TransitionSystem:
        """The system with fewer moves allowed to trains.

        Its traces are all traces of the model, and more of them replay on the simulator.
        """
        aig, trains = self.builder.aig, self.trains
        blockers: dict[int, int] = {}
        for edge, move in trains.heads.items():
            overrun = FALSE if overruns else self.drivers.closed((edge.source, edge.way))
            blockers[move] = aig.or_(overrun, trains.before.one[edge.target, edge.way])
        for one in self.system.moves:
            match one.label:
                case ReverseMove():
                    blockers[one.literal] = TRUE
                case PlaceMove(cell) if not cell.sample.zone:
                    blockers[one.literal] = TRUE
                case SwitchMove(switch) if switch.kind == "traverser":
                    # No driver stays caught out for as long as a traverser takes.
                    blockers[one.literal] = trains.before.on(self.plan.cells)
                case EnterMove() | PlaceMove() if not several:
                    blockers[one.literal] = trains.before.on(self.plan.cells)
        moves = (
            evolve(one, enabled=aig.and_(one.enabled, blockers.get(one.literal, FALSE) ^ 1))
            for one in self.system.moves
        )
        return evolve(self.system, moves=tuple(moves))

    def _senses_trains(self, asked: Sequence[Contact]) -> bool:
        detectors = (node.index for node in self.station.nodes if node.kind in ("zone", "treadle", "bar"))
        return (
            any(
                contact.kind in ("train", "accident", "incident", "zone", "treadle", "bar")
                for contact in asked
            )
            or any(self.coils.readers[index] for index in detectors)
            or any(switch.machine.trailable for switch in self.station.track.switch_of.values())
            or not self.assumptions.using.isdisjoint(("placed-train", "hand-signal"))
        )

    def _has_line_clear(self, end: str) -> int:
        """Whether the box in rear may send a train. One that is sent without line clear counts as placed."""
        aig, before = self.builder.aig, self.coils.before
        clear = WIRE if self.trains.placed else self.station.line_clear.get(end, WIRE)
        return conducting(aig, clear, lambda contact: closed(aig, before[contact.node], contact.mask))

    def _shows(self, signal: str, aspects: Collection[str]) -> int:
        node = self.station.node("signal", signal)
        mask = sum(node.value(aspect) for aspect in aspects if aspect in node.states)
        return closed(self.builder.aig, self.coils.before[node.index], mask)

    def _readings(self, side: int) -> dict[int, OneHot]:
        """The inputs that come from the railway and from faults, before the step (0) or after it (1)."""
        aig, station = self.builder.aig, self.station

        def has(device: Ref, mode: FaultMode) -> int:
            return self.faults.has(device, mode, after=bool(side))

        readings = {blades.node: blades.value(side) for blades in self.switches.values()}
        sensed = self.trains.sensed(side)
        for node in station.nodes:
            axle = sensed.get(node.ref, FALSE)
            match node.kind:
                case "zone":
                    broken = aig.and_(has(node.ref, "broken-rail"), axle ^ 1)
                    readings[node.index] = (aig.or_(axle, broken) ^ 1, axle, FALSE, broken)
                case "treadle" | "bar":
                    readings[node.index] = from_bit(aig.and_(axle, has(node.ref, "dead") ^ 1))
                case "lamp":
                    dark, dim = (
                        has(Ref("signal", node.name), "dark"),
                        has(Ref("signal", node.name), "filament"),
                    )
                    readings[node.index] = (aig.or_(dark, dim) ^ 1, aig.and_(dim, dark ^ 1), dark)
                case "wind":
                    readings[node.index] = from_bit(has(Ref("signal", node.name), "wind"))
                case "points" | "traverser" | "lever" | "grip" | "seal" | "button" | "meter":
                    pass  # inputs that have a model of their own
                case (
                    "relay"
                    | "lock"
                    | "supply"
                    | "voyant"
                    | "bell"
                    | "load"
                    | "signal"
                    | "bolt"
                    | "motor"
                    | "winch"
                    | "return"
                ):
                    pass  # coils
                case "box" | "topic" | "line" | "end" | "traffic" | "witness" | "guarantee" | "hazard":
                    pass  # these have no node
                case _:
                    assert_never(node.kind)
        return readings

    def _at_rest(self, values: Sequence[OneHot], side: int) -> int:
        aig = self.builder.aig
        unsettled = [
            self.levers.returning(values),
            *(one.responding[side] for one in self.switches.values()),
        ]
        for node in (node for node in self.station.nodes if node.kind == "meter"):
            reading = meter_contact(aig, self.station, self.faults, node, values, after=bool(side))
            unsettled.append(aig.xor(reading, values[node.index][1]))
        return aig.any_of(unsettled) ^ 1
