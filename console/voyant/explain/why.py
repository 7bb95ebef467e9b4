"""`why`: finds the answer to a question about a box, from its netlist alone."""

from __future__ import annotations

from itertools import islice
from typing import assert_never

from attrs import evolve, frozen

from voyant.explain.accident_report import accident_report
from voyant.explain.advice import advice
from voyant.explain.answer import (
    Answer,
    BellStopped,
    DeviceAnswer,
    ExplainedDevice,
    FreeLever,
    LeverAnswer,
    LeverAtLimit,
    MeterReading,
    NoAccident,
    NothingWrong,
    OrderRefused,
    RefusedEarlier,
    StatelessDevice,
    StillRefused,
    TrainAnswer,
    UnexplainedDevice,
)
from voyant.explain.causes import Diagnosis, LeverQuestion
from voyant.explain.claim_report import claim_report
from voyant.explain.foremost import foremost
from voyant.explain.relay_account import NodeState, last_trigger, outline, relay_account
from voyant.explain.remedies import remedies
from voyant.explain.train_status import TrainStatus, train_status
from voyant.explain.view import BoxView
from voyant.explain.why_refused import Detail, question_raised, why_refused
from voyant.loader.arm_roads import arms_for
from voyant.loader.devices import Bell, Device
from voyant.names import Ref
from voyant.railway.driver import PROCEED
from voyant.railway.next_routes import next_routes
from voyant.railway.orders import Impossible
from voyant.railway.trains import Train
from voyant.relays.netlist import Node
from voyant.sim.events import GuaranteeBroken, LeverRefused, Refusal, StateChanged

_MOST_STROKES, _MOST_BARRED, _MOST_TRAINS = 200, 2, 4
_AT_REST = (("bell", "silent"), ("zone", "free"), ("treadle", "released"), ("supply", "on"))
# Of a panel, the question is why it shows no better.
_BETTER = {
    "dark": ("absolute", "stop", "caution", "clear"),
    "absolute": ("stop", "caution", "clear"),
    "stop": ("caution", "clear"),
    "caution": ("clear",),
}


@frozen
class AboutDevice:
    """Why a device is not in the state `aim`, or a lever will not go that way. By default, why it is as it is."""

    device: Device
    aim: str = ""


@frozen
class AboutTrain:
    """Why a train stands or brakes."""

    name: str


@frozen
class AboutAccident:
    """What led to the accident."""


@frozen
class AboutLastTrouble:
    """The last thing that went wrong. An impossible order came after `refused_after` events of the register."""

    last_refusal: Refusal | Impossible | None = None
    refused_after: int = 0


Subject = AboutDevice | AboutTrain | AboutAccident | AboutLastTrouble


def why(view: BoxView, subject: Subject, detail: Detail = Detail.FULL) -> Answer:
    """Answer a question. Whatever is tried is tried on a copy, so nothing changes."""
    match subject:
        case AboutDevice(device, aim) if device.kind == "lever":
            here = view.simulation.station.levers[device.name].positions[
                view.simulation.position(device.name)
            ]
            return _lever(view, device.name, "" if aim == here else aim, detail)
        case AboutDevice(device) if device.kind in ("guarantee", "hazard") and view.circuit:
            return claim_report(view, device.ref)
        case AboutDevice(device, aim):
            wanted = view.simulation.station.nodes[device.node].value(aim) if aim else 0
            return _device(view, device, wanted, detail)
        case AboutTrain(name):
            return _train(view, view.simulation.train(name), detail)
        case AboutAccident():
            accident = view.simulation.accident
            return accident_report(view, accident) if accident else NoAccident()
        case AboutLastTrouble():
            return _last_trouble(view, subject, detail)
        case _:
            assert_never(subject)


# Levers


def _lever(view: BoxView, name: str, way: str, detail: Detail) -> LeverAnswer:
    simulation, lever = view.simulation, view.simulation.station.levers[name]
    position = lever.shown(simulation.position(name))
    if way and not simulation.strokes(lever, way):
        return LeverAtLimit(name, position)
    if refused := why_refused(view, LeverQuestion(name, way), detail):
        return refused
    strokes = simulation.onward(lever)[:_MOST_STROKES] if len(lever.positions) - len(lever.midway) > 2 else []
    barred = (
        why_refused(view, LeverQuestion(name, lever.positions[stroke.end]), min(detail, Detail.FULL))
        for stroke in strokes
    )
    return FreeLever(name, position, tuple(islice(filter(None, barred), _MOST_BARRED)))


# Coils, and what they drive


def _device(view: BoxView, device: Device, wanted: int, detail: Detail) -> DeviceAnswer:
    """Why a device that is no lever has none of the `wanted` values; by default, why it is as it is."""
    simulation = view.simulation
    if device.kind == "meter":
        return _meter(view, device.name)
    if device.node < 0:
        return StatelessDevice(device.name)
    node, value = simulation.station.nodes[device.node], simulation.circuit.values[device.node]
    state = NodeState.of(node, value)
    if device.kind == "zone" and state.state != "free":
        state = evolve(state, state="occupied")
    if view.circuit is None:
        seen = state if view.state(device.node) else None
        if device.kind in ("button", "traverser"):
            return UnexplainedDevice(state.ref, seen, None)
        return UnexplainedDevice(state.ref, seen, "circuit" if node.branches else "device")
    if device.kind == "button":
        return ExplainedDevice(state)
    question = (
        device.node,
        wanted if wanted and not wanted & value else _other_values(node, node.state(value)),
    )
    diagnosis = Diagnosis(simulation, question)
    found = [] if detail is Detail.CAUSES else remedies(simulation, question)
    causes = foremost(diagnosis, found, every=True)
    if detail < Detail.FULL:
        return ExplainedDevice(state, causes)
    # Nobody needs telling how to ring an alarm, or how to occupy a free track.
    untroubled = causes and all(one.what == "vacant" for one in diagnosis.main) and value != 1
    needless = untroubled or (device.kind, state.state) in _AT_REST
    return ExplainedDevice(
        state,
        causes,
        None if needless else advice(simulation, diagnosis, found),
        relay_account(view, diagnosis, causes),
        outline(diagnosis) if detail is Detail.OUTLINE else None,
    )


def _other_values(node: Node, state: str) -> int:
    """The values that someone who asks why a node is in this state would rather it had."""
    if node.kind == "signal" and state in _BETTER:
        return sum(map(node.value, _BETTER[state]))
    if node.kind == "lock" and state != "lifted":
        return node.value("lifted")
    if node.kind == "zone" and state != "free":
        return node.value("free")
    if node.kind in ("points", "traverser"):
        return sum(node.value(one) for one in node.states if one not in (state, "moving", "gaping"))
    return ~node.value(state)


def _meter(view: BoxView, name: str) -> MeterReading:
    station, circuit, amount = view.simulation.station, view.circuit, view.simulation.meter(name)
    if circuit is None:
        return MeterReading(name, amount, None)
    drawing = (one for one in station.loads if one.meter == name and circuit.values[one.node] != 1)
    return MeterReading(name, amount, tuple(one.effort_of or station.nodes[one.node].ref for one in drawing))


# Trains


def _train(view: BoxView, train: Train, detail: Detail) -> TrainAnswer:
    simulation, trains = view.simulation, view.simulation.trains
    queue: list[TrainStatus] = []
    deadlock = ""
    while not deadlock:
        queue.append(train_status(simulation, train))
        held_by = queue[-1].held_by
        if not held_by or held_by.kind != "train" or held_by.name not in trains or len(queue) == _MOST_TRAINS:
            break
        train = trains[held_by.name]
        deadlock = train.name if any(one.name == train.name for one in queue) else ""
    answer = TrainAnswer(tuple(queue), deadlock)
    if simulation.accident:
        return evolve(answer, obstacle="accident")
    if train.held and train.needs_hand_signal and train.passed:
        return evolve(answer, obstacle="overrun", signal=train.passed[-1])
    if held_by and held_by.kind == "signal" and simulation.state(*held_by) in PROCEED:
        return evolve(answer, obstacle="unseen-signal", signal=held_by.name)
    if held_by and held_by.kind in ("signal", "traverser"):
        return evolve(answer, held_by=_device(view, *_needed_by(view, train, held_by), detail))
    if held_by and held_by.kind == "buffer" and not train.moving:
        return evolve(answer, obstacle="buffer")
    if train.held and (closed := train_status(simulation, train).closed_signal):
        return evolve(answer, obstacle="signal-ahead", signal=closed)
    return answer


def _needed_by(view: BoxView, train: Train, held_by: Ref) -> tuple[Device, int]:
    """The arm or the traverser that a train waits for, with the values that would take it where it is bound."""
    station = view.simulation.station
    needs = (one for one in next_routes(view.simulation.lineside) if one.train == train.name)
    road = next((dict(need.routes[0].settings) for need in needs), {})
    if held_by.kind == "traverser":
        return station.device(held_by), 1 << road[held_by] if held_by in road else 0
    arms = [arm for arm in station.track.signals[held_by.name].post if station.track.signals[arm].stops]
    device = station.device(Ref("signal", arms_for(station, arms, road)[0]) if arms and road else held_by)
    node = station.nodes[device.node]
    return device, sum(node.value(one) for one in PROCEED if one in node.states)


# With no subject


def _last_trouble(view: BoxView, subject: AboutLastTrouble, detail: Detail) -> Answer:
    simulation, refusal = view.simulation, subject.last_refusal
    if accident := simulation.accident:
        return accident_report(view, accident)
    since = subject.refused_after if isinstance(refusal, Impossible) else 0
    for event in reversed(view.register[since:]):
        if isinstance(event, LeverRefused):
            question = LeverQuestion(event.lever, event.way)
            if isinstance(refusal, Refusal) and refusal.lever == question.lever:
                question = question_raised(view, refusal)
            has_stroke = simulation.strokes(simulation.station.levers[question.lever], question.way)
            if has_stroke and (refused := why_refused(view, question, detail)):
                return StillRefused(refused)
            return RefusedEarlier(event.at, _lever(view, question.lever, "", detail))
        if isinstance(event, GuaranteeBroken) and view.shows(event):
            return claim_report(view, Ref("guarantee", event.name))
        if isinstance(event, StateChanged) and event.device.kind == "bell" and event.state == "ringing":
            bell = simulation.station.find(Bell, event.device.name)
            if simulation.circuit.values[bell.node] != 1:
                return _device(view, bell, 0, detail)
            return BellStopped(bell.name, event.at, last_trigger(view, bell.node))
    if isinstance(refusal, Impossible):
        return OrderRefused(refusal)
    standing = [train for train in simulation.trains.values() if not train.moving]
    return _train(view, standing[-1], detail) if standing else NothingWrong()
