"""Snapshots: the whole state of a simulation as a record that the codec can store."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import pairwise
from typing import Annotated

from voyant.codec import Count, Via, require
from voyant.loader.devices import Zone
from voyant.loader.faults import read_fault
from voyant.loader.schema import read_name, require_distinct
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.blades import Blades
from voyant.railway.departures import Departures, Page
from voyant.railway.railway import Crash
from voyant.railway.reports import Accident
from voyant.railway.track import Switch
from voyant.railway.trains import Train
from voyant.records import frozen
from voyant.relays.circuit import Settling
from voyant.sim.monitor import Usage
from voyant.sim.simulation import Simulation


@frozen
class PastSettling:
    """A `Settling`, with its nodes by name."""

    at: Count
    last_of: tuple[Ref, ...]  # the nodes that have not moved since
    before: Mapping[Ref, str]
    waves: tuple[Mapping[Ref, str], ...]


@frozen
class Snapshot:
    """The state of a simulation. Nodes go by name, not by number, and nothing in it changes with the simulation."""

    now: Count
    states: Mapping[Ref, str]  # of the nodes that are not as they start
    timers: Mapping[Ref, tuple[Count, str]]  # when each delay ends, and the state that follows
    history: tuple[PastSettling, ...]
    faults: tuple[str, ...]
    straps: frozenset[str]
    incidents: frozenset[str]
    trains: tuple[Train, ...]
    departed: Annotated[Departures, Via(Page, Departures.of)]
    blades: Mapping[Ref, Blades]
    accident: Accident | None
    crash: Crash | None
    used: Annotated[Usage, Via(list[str], Usage.from_words, Usage.words)]
    witnesses: frozenset[str]
    holding: Mapping[Ref, Count]
    met: Mapping[Ref, Count]
    void: frozenset[Ref]


def take_snapshot(simulation: Simulation) -> Snapshot:
    nodes, circuit = simulation.station.nodes, simulation.circuit
    railway, monitor = simulation.railway, simulation.monitor

    @cache
    def name(change: tuple[int, int]) -> tuple[Ref, str]:
        return nodes[change[0]].ref, nodes[change[0]].state(change[1])

    def named(values: Iterable[tuple[int, int]]) -> dict[Ref, str]:
        return dict(map(name, sorted(values)))

    settlings: dict[Settling, list[Ref]] = {}
    for index in sorted(circuit.last_moved):
        settlings.setdefault(circuit.last_moved[index], []).append(nodes[index].ref)
    return Snapshot(
        now=simulation.now,
        states=named((at, value) for at, value in enumerate(circuit.values) if value != 1 << nodes[at].start),
        timers={
            nodes[at].ref: (due, nodes[at].state(to)) for at, (due, to) in sorted(circuit.timers.items())
        },
        history=tuple(
            PastSettling(one.at, tuple(last_of), named(one.before.items()), tuple(map(named, one.waves)))
            for one, last_of in settlings.items()
        ),
        faults=tuple(map(str, simulation.faults)),
        straps=frozenset(simulation.straps),
        incidents=frozenset(simulation.incidents),
        trains=tuple(train.copy() for train in railway.trains.values()),
        departed=railway.departed,
        blades={ref: blades.copy() for ref, blades in railway.blades_of.items()},
        accident=railway.accident,
        crash=railway.crash,
        used=monitor.usage.copy(),
        witnesses=frozenset(monitor.witnesses),
        holding={**monitor.holding_since},
        met={**monitor.met_at},
        void=frozenset(monitor.voided),
    )


def from_snapshot(station: Station, snapshot: Snapshot) -> Simulation:
    """A simulation in a stored state. A snapshot from a file must have passed `check_snapshot`."""
    simulation = Simulation(station, started=False)
    circuit, railway, monitor = simulation.circuit, simulation.railway, simulation.monitor
    indexes, nodes = station.indexes, station.nodes

    def valued(states: Mapping[Ref, str]) -> dict[int, int]:
        return {indexes[ref]: nodes[indexes[ref]].value(state) for ref, state in states.items()}

    simulation.now = snapshot.now
    simulation.faults = [read_fault(station, text) for text in snapshot.faults]
    simulation.straps, simulation.incidents = set(snapshot.straps), set(snapshot.incidents)
    timers = {
        indexes[ref]: (due, nodes[indexes[ref]].value(to)) for ref, (due, to) in snapshot.timers.items()
    }
    circuit.resume(valued(snapshot.states), timers, (one.defect for one in simulation.faults if one.defect))
    for past in snapshot.history:
        settling = Settling(past.at, [[*valued(wave).items()] for wave in past.waves], valued(past.before))
        circuit.last_moved.update({indexes[ref]: settling for ref in past.last_of})
    for name in railway.aspects:
        railway.aspects[name] = simulation.state("signal", name)
        simulation.time_signal(name)
    railway.trains = {train.name: train.copy() for train in snapshot.trains}
    railway.departed = snapshot.departed
    railway.blades_of = {ref: blades.copy() for ref, blades in snapshot.blades.items()}
    railway.accident, railway.crash = snapshot.accident, snapshot.crash
    monitor.usage, monitor.witnesses = snapshot.used.copy(), set(snapshot.witnesses)
    monitor.holding_since, monitor.met_at = {**snapshot.holding}, {**snapshot.met}
    monitor.voided = set(snapshot.void)
    return simulation


def check_snapshot(station: Station, snapshot: Snapshot) -> None:
    """Check that a decoded snapshot could be one of this station.

    Raises `ValueError`, `LookupError` or `InputError` if it could not.
    """
    switches, names = station.track.switch_of, [train.name for train in snapshot.trains]
    require_distinct(names)
    for train in snapshot.trains:
        _check_train(station, train)
        require(train.since <= snapshot.now)
    require(snapshot.blades.keys() == switches.keys())
    for ref, blades in snapshot.blades.items():
        _check_blades(switches[ref], blades)
    require(snapshot.straps <= {one.name for one in station.all(Zone)})
    if snapshot.accident:
        _check_accident(station, snapshot.accident)
    require(all(due >= snapshot.now for due, _ in snapshot.timers.values()))
    if snapshot.crash:
        require({snapshot.crash.train, snapshot.crash.other} <= {*names})
    simulation = from_snapshot(station, snapshot)
    require({*snapshot.holding, *snapshot.met} <= simulation.monitor.claim_of.keys())
    circuit = simulation.circuit
    require(circuit.timers.keys() <= circuit.delays.keys())
    for node in station.nodes:
        settled = not node.branches or circuit.target(node.index) == circuit.values[node.index]
        require(settled or node.index in circuit.timers)


def _check_train(station: Station, train: Train) -> None:
    track = station.track
    require(read_name(train.name) and train.direction in (0, 1) and train.path)
    require(all(ahead in track.onward(at, train.direction) for at, ahead in pairwise(train.path)))
    under = sum(track.segments[index].length for index in train.path)
    require(train.rear - 1 < train.head - train.length < train.head < train.front + 1)
    require(abs(train.front - train.rear - under) < 1 and train.axle_gap >= 1 and train.length <= 1e6)
    require(0 < train.top_speed < 1e3 and 0 <= train.speed < 1e3 and 0 <= train.final_speed < 1e3)
    require(train.rate * (train.final_speed - train.speed) >= 0)
    require({*train.switch_legs, train.slow_over} <= {*track.switch_of, None})
    require(all(0 <= leg < len(track.switch_of[ref].positions) for ref, leg in train.switch_legs.items()))
    require(all(one.kind in ("zone", "bar", "treadle") and one in station.indexes for one in train.detectors))
    require(
        {train.origin, train.destination} <= {*track.ends, ""} and {*train.passed} <= track.signals.keys()
    )
    require(all(Ref("zone", zone) in station.indexes for zone in train.calling))
    require(not train.overhung or train.overhung in track.signals)
    require(all(length > 0 and 0 < speed < 1e3 for length, speed in train.portions))
    require(not train.shunting_to or Ref("zone", train.shunting_to) in station.indexes)
    require(train.stopping_for is None or _is_obstacle(station, train.stopping_for))


def _is_obstacle(station: Station, ref: Ref) -> bool:
    """Whether a train could stop for this thing, or run into it."""
    if ref.kind == "buffer":
        return ref.name in station.track.ends
    return ref.kind == "train" or (
        ref.kind in ("signal", "zone", "points", "traverser") and ref in station.indexes
    )


def _check_accident(station: Station, accident: Accident) -> None:
    if accident.cause in ("trains", "fouling"):
        require(accident.other and accident.place is None)
    elif accident.cause == "crossing":
        require(
            accident.other and accident.place in {Ref("crossing", one) for one in station.track.crossings}
        )
    elif accident.cause == "buffer":
        require(accident.place and accident.place.kind == "buffer" and _is_obstacle(station, accident.place))
    else:
        require(accident.place in station.track.switch_of)
    require((accident.kind == "collision") == (accident.cause in ("trains", "fouling", "crossing", "buffer")))
    require(not accident.zone or Ref("zone", accident.zone) in station.indexes)


def _check_blades(switch: Switch, blades: Blades) -> None:
    places = (blades.place, blades.goal, blades.lie, blades.driven_to or 0, blades.blocked or 0)
    require(all(0 <= place <= len(switch.positions) - 1 for place in places))
    require(blades.due is None or blades.due > blades.since)
    require(min(blades.gap, blades.effort or 0) >= 0)
