"""The words for an expectation that was not met."""

from __future__ import annotations

from attrs import evolve

from voyant.explain.train_status import train_status
from voyant.game.game import Game
from voyant.game.outcome import Failure
from voyant.i18n import _, language
from voyant.loader.bind_conditions import ANY_TRAIN
from voyant.prose.condition_clauses import term_clause
from voyant.prose.phrases import clause, duration, in_turn, the
from voyant.prose.state_clauses import doing, meter_clause, standing
from voyant.relays.conditions import Contact, Feed, fold, opposite
from voyant.sim.simulation import Simulation


def tell_failure(game: Game, failure: Failure) -> str:
    if failure.condition is None:
        return _("That was not refused.")
    # The writer of a script is given conditions, which can be pasted into it. A player is given words.
    tell = _fact_in_words if game.attended or language() != "en" else _fact
    instead = in_turn(tell(game.simulation, one) for one in _unmet(game.simulation, failure.condition))
    if not instead:
        return _("That is not so.")
    if failure.what == "wait-until":
        return _("That did not come true within {time}. Instead: {facts}.").format(
            time=duration(failure.limit), facts=instead
        )
    return _("That is not so. Instead: {facts}.").format(facts=instead)


def _unmet(simulation: Simulation, condition: Feed) -> list[Contact]:
    if simulation.holds(condition):
        return []
    if isinstance(condition, Contact):
        return [condition]
    return [contact for part in condition.parts for contact in _unmet(simulation, part)]


def _fact(simulation: Simulation, contact: Contact) -> str:
    """What is true of the device that a contact asks about, as a condition."""
    device = f"{contact.kind} {contact.name}".strip()
    if contact.node >= 0 and not contact.tense:
        state = simulation.state_of(contact.node)
        if simulation.station.nodes[contact.node].kind == "lever":
            state = simulation.station.levers[contact.name].shown(simulation.position(contact.name))
        elif contact.kind in ("zone", "lever") and state in ("strapped", "broken", "lifted"):
            state = "occupied" if contact.kind == "zone" else "unsealed"
        return f"{device} {state}"
    if contact.kind == "meter":
        return f"{device} = {simulation.meter(contact.name):g}"
    if contact.kind == "accident" and simulation.accident:
        return f"accident {simulation.accident.kind}"
    if contact.kind == "train" and fold(contact.name) in map(fold, simulation.trains):
        train = simulation.train(contact.name)
        zones = dict.fromkeys(
            filter(None, (simulation.station.track.segments[index].zone for index in train.path))
        )
        facts = [f"{device} {'moving' if train.moving else 'stopped'}", *(f"on {zone}" for zone in zones)]
        return ", ".join([*facts, *(f"past {signal}" for signal in train.passed[-1:])])
    if contact.kind == "train" and fold(contact.name) in map(fold, simulation.departed):
        return f"{device} gone"
    return str(opposite(contact))


def _fact_in_words(simulation: Simulation, contact: Contact) -> str:
    if contact.kind == "meter":
        return meter_clause(simulation.station, contact.name, simulation.meter(contact.name))
    if contact.node >= 0 and not contact.tense:
        return standing(contact.kind, contact.name, _fact(simulation, contact).split()[-1])
    if contact.kind == "train" and fold(contact.name) not in ANY_TRAIN:
        meant = simulation.station.names.meant_among
        if name := meant(contact.name, simulation.trains):
            return doing(train_status(simulation, simulation.trains[name]))
        gone = meant(contact.name, simulation.departed)
        message = _("{train} has gone") if gone else _("{train} is not here")
        return clause(message, train=the("train", gone or contact.name))
    return term_clause(evolve(contact, negated=not contact.negated))
