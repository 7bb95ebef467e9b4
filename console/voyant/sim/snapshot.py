"""The whole state of a simulation as plain data, fit for JSON. Nodes go by name, not by number."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Any

from attrs import asdict
from attrs import fields as fields_of

from voyant.loader.faults import read_fault
from voyant.loader.schema import printable, read_name, require_distinct
from voyant.loader.station import Station
from voyant.railway.blades import Blades
from voyant.railway.trains import Train
from voyant.relays.circuit import Settling
from voyant.sim.shapes import anything, count, exactly, list_of, maybe, row, table_of, words
from voyant.sim.simulation import Simulation

Snapshot = dict[str, Any]

_is_snapshot = exactly(
    now=count,
    states=table_of(words),
    timers=table_of(row(count, words)),
    history=list_of(
        exactly(at=count, last_of=list_of(words), before=table_of(words), waves=list_of(table_of(words)))
    ),
    trains=list_of(table_of(anything)),
    departed=table_of(list_of(words)),
    blades=table_of(table_of(anything)),
    accident=maybe(table_of(words)),
    crash=maybe(row(count, words, words)),
    holding=table_of(count),
    met=table_of(count),
    **dict.fromkeys(("faults", "straps", "incidents", "used", "witnesses", "void"), list_of(words)),
)


def take_snapshot(simulation: Simulation) -> Snapshot:
    nodes, circuit = simulation.station.nodes, simulation.circuit
    railway, monitor = simulation.railway, simulation.monitor

    def named(values: Any) -> dict[str, str]:
        return {str(nodes[index]): nodes[index].state(value) for index, value in sorted(values)}

    settlings: dict[Settling, list[str]] = {}
    for index, settling in sorted(circuit.last_moved.items(), key=lambda pair: pair[0]):
        settlings.setdefault(settling, []).append(str(nodes[index]))
    return {
        "now": simulation.now,
        "states": named(
            (at, value) for at, value in enumerate(circuit.values) if value != 1 << nodes[at].start
        ),
        "timers": {
            str(nodes[at]): [due, nodes[at].state(to)] for at, (due, to) in sorted(circuit.timers.items())
        },
        "history": [
            {
                "at": one.at,
                "last_of": of,
                "before": named(one.before.items()),
                "waves": [*map(named, one.waves)],
            }
            for one, of in settlings.items()
        ],
        "faults": [str(fault) for fault in simulation.faults],
        "straps": sorted(simulation.straps),
        "incidents": sorted(simulation.incidents),
        "trains": [asdict(train) for train in railway.trains.values()],
        "departed": {name: [*passed] for name, passed in railway.departed.items()},
        "blades": {key: asdict(blades) for key, blades in railway.blades.items()},
        "accident": railway.accident and {**railway.accident},
        "crash": railway.crash and [*railway.crash],
        "used": sorted(monitor.used),
        "witnesses": sorted(monitor.witnesses),
        "holding": {**monitor.holding},
        "met": {**monitor.met},
        "void": sorted(monitor.void),
    }


def from_snapshot(station: Station, snapshot: Snapshot) -> Simulation:
    """The snapshot is trusted to be one that `take_snapshot` made of this station."""
    simulation = Simulation(station, started=False)
    circuit, railway, monitor = simulation.circuit, simulation.railway, simulation.monitor

    def index(name: str) -> int:
        kind, _, rest = name.partition(" ")
        return station.indexes[kind, rest]

    def valued(states: dict[str, str]) -> dict[int, int]:
        return {index(name): station.nodes[index(name)].value(state) for name, state in states.items()}

    simulation.now = snapshot["now"]
    simulation.faults = [read_fault(station, text) for text in snapshot["faults"]]
    simulation.straps, simulation.incidents = set(snapshot["straps"]), set(snapshot["incidents"])
    timers = {
        index(name): (due, valued({name: to})[index(name)]) for name, (due, to) in snapshot["timers"].items()
    }
    circuit.resume(
        valued(snapshot["states"]), timers, (one.defect for one in simulation.faults if one.defect)
    )
    for one in snapshot["history"]:
        settling = Settling(
            one["at"], [[*valued(wave).items()] for wave in one["waves"]], valued(one["before"])
        )
        circuit.last_moved.update(dict.fromkeys(map(index, one["last_of"]), settling))
    for name in railway.aspects:
        railway.aspects[name] = simulation.state("signal", name)
        simulation.time_signal(name)
    for fields in snapshot["trains"]:
        copied = {
            key: value.copy() if isinstance(value, list | dict) else value for key, value in fields.items()
        }
        railway.trains[fields["name"]] = Train(**copied)  # type: ignore[arg-type]
    railway.departed = {name: [*passed] for name, passed in snapshot["departed"].items()}
    railway.blades = {key: Blades(**fields) for key, fields in snapshot["blades"].items()}
    railway.accident = snapshot["accident"] and {**snapshot["accident"]}
    railway.crash = snapshot["crash"] and tuple(snapshot["crash"])
    monitor.used, monitor.witnesses = set(snapshot["used"]), set(snapshot["witnesses"])
    monitor.holding, monitor.met, monitor.void = (
        {**snapshot["holding"]},
        {**snapshot["met"]},
        set(snapshot["void"]),
    )
    return simulation


def check_snapshot(station: Station, snapshot: Snapshot) -> None:
    """Raises, with an error of any ordinary kind, if a snapshot from a file could not be of this station."""
    track = station.track
    _require(_is_snapshot(snapshot))
    require_distinct([one["name"] for one in snapshot["trains"]])
    for train in (Train(**fields) for fields in snapshot["trains"]):
        _check_fields(train)
        under = sum(track.segments[index].length for index in train.path)
        linked = all(ahead in track.onward(at, train.direction) for at, ahead in pairwise(train.path))
        fits = train.rear - 1 < train.head - train.length < train.head < train.front + 1
        _require(train.direction in (0, 1) and train.path and min(train.path) >= 0 and linked and fits)
        _require(abs(train.front - train.rear - under) < 1 and train.axle_gap >= 1 and train.length <= 1e6)
        _require(0 < train.top_speed < 1e3 and 0 <= train.speed < 1e3 and 0 <= train.final_speed < 1e3)
        _require(train.rate * (train.final_speed - train.speed) >= 0 and train.since <= snapshot["now"])
        _require(min(train.since, train.dwell, train.on_sight, train.due or 0, train.leaves_at or 0) >= 0)
        _require({*train.legs, train.slow_for} <= {*track.switches, ""} and read_name(train.name))
        _require(all(tuple(one.split(" ")) in station.indexes for one in train.sensed))
    _require(snapshot["blades"].keys() == track.switches.keys())
    for key, fields in snapshot["blades"].items():
        blades = Blades(**fields)
        _check_fields(blades)
        last = len(track.switches[key].positions) - 1
        _require(
            all(0 <= one <= last for one in (blades.place, blades.goal, blades.lie, blades.driven_to or 0))
        )
        _require(blades.due is None or blades.due > blades.since)
        _require(min(blades.since, blades.gap, blades.effort or 0) >= 0)
    _require({*snapshot["straps"]} <= {one.name for one in station.all("zone")})
    _require({*snapshot["holding"], *snapshot["met"]} <= {f"{one.kind} {one.name}" for one in station.claims})
    if snapshot["accident"] is not None:
        _require(snapshot["accident"].keys() >= {"kind", "cause", "train", "zone", "speed"})
    if snapshot["crash"]:
        _require({*snapshot["crash"][1:]} <= {one["name"] for one in snapshot["trains"]})
    circuit = from_snapshot(station, snapshot).circuit
    for node in station.nodes:
        settled = not node.branches or circuit.target(node.index) == circuit.values[node.index]
        _require(settled or node.index in circuit.timers)


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


def _check_fields(thing: Train | Blades) -> None:
    kinds: dict[str, Any] = {
        "str": str,
        "int": int,
        "float": int | float,
        "bool": bool,
        "list": list,
        "dict": dict,
    }
    for field in fields_of(type(thing)):
        value, wanted = getattr(thing, field.name), re.findall(r"\w+", str(field.type))
        if value is not None or "None" not in wanted:
            _require(isinstance(value, kinds[wanted[0]]))
            inner = (
                value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]
            )
            for item in inner:
                _require(item is value or isinstance(item, kinds[wanted[-1]]))
                _require(printable(item) == item if isinstance(item, str) else abs(item) < 2**53)
