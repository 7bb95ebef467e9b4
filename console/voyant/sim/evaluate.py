"""Evaluates a condition on a simulation, with its terms that are not nodes: trains, free levers, claims."""

from __future__ import annotations

from collections.abc import Mapping

from voyant.names import Ref
from voyant.relays.conditions import Contact, Feed, conducts, fold
from voyant.sim.monitor import claim_ref
from voyant.sim.state import SimulationState


def is_past_mark(simulation: SimulationState, meter: str, side: str, mark: str) -> bool:
    """Whether a meter reads `above` or `below` a mark."""
    return simulation.meter(meter) > float(mark) if side == "above" else simulation.meter(meter) < float(mark)


def holds(simulation: SimulationState, condition: Feed, past: Mapping[int, int]) -> bool:
    """Whether a condition holds. `past` has the former value of each node that has changed."""
    values = simulation.circuit.values

    def closed(contact: Contact) -> bool:
        if contact.node < 0:
            return _holds_outside_circuit(simulation, contact) != contact.negated
        if not contact.tense:
            return bool(values[contact.node] & contact.mask)
        mask = ~contact.mask if contact.negated else contact.mask
        then, now = past.get(contact.node, values[contact.node]) & mask, values[contact.node] & mask
        return bool(then if contact.tense == "was" else now and not then) != contact.negated

    return conducts(condition, closed)


def _holds_outside_circuit(simulation: SimulationState, contact: Contact) -> bool:
    name, state = contact.name, contact.state
    match contact.kind:
        case "train":
            return _holds_of_trains(simulation, contact)
        case "lever":
            return (simulation.refusal(simulation.station.levers[name]) is None) == (state == "free")
        case "meter":
            return is_past_mark(simulation, name, state, contact.argument)
        case "accident":
            return simulation.accident is not None and state in (
                "",
                simulation.accident.kind,
            )
        case "incident":
            return state in simulation.incidents if state else bool(simulation.incidents)
        case "witness":
            return name in simulation.witnesses
    return claim_ref(contact.kind, name) in simulation.claims_met


def _holds_of_trains(simulation: SimulationState, contact: Contact) -> bool:
    railway, place, key = simulation.railway, contact.argument, fold(contact.name)
    names = railway.departed if contact.state in ("gone", "past") else {}
    count = 0
    for name in (*railway.trains, *names):
        if key not in ("any", "two") and fold(name) != key:
            continue
        train = railway.trains.get(name)
        if train is None:
            count += contact.state == "gone" or place in railway.departed[name]
        elif contact.state in ("moving", "stopped"):
            count += train.moving == (contact.state == "moving")
        elif contact.state == "on":
            count += railway.on_zone(train, place)
        elif contact.state == "past":
            count += place in train.passed
        elif contact.state == "passing":
            count += (name, place) in simulation.passing
        elif contact.state == "over":
            count += railway.track.switch_of[Ref("points", place)].carries(train.path)
        elif contact.state == "approaching":
            count += railway.approaches(train, Ref("points", place))
    return count >= (2 if key == "two" else 1)
