"""The whole state of a simulation as plain data, fit for JSON. Nodes go by name, not by number."""

from __future__ import annotations

from typing import Any

from attrs import asdict

from voyant.box.faults import read_fault
from voyant.box.simulation import Simulation
from voyant.box.station import Station
from voyant.railway.blades import Blades
from voyant.railway.trains import Train
from voyant.relays.circuit import Settling

Snapshot = dict[str, Any]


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
