"""The encoding of guarantees, hazards and witnesses, judged as `voyant.sim.monitor` judges them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from attrs import frozen

from voyant.loader.station import Claim, Station
from voyant.names import Ref
from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.builder import OneHot, SystemBuilder
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.model.drivers import DriverModel
from voyant.proof.model.levers import LeverModel
from voyant.proof.model.points import SwitchModel
from voyant.proof.model.relays import CoilModel, closed, conducting
from voyant.proof.model.settling import UnrolledSettling
from voyant.proof.model.trains import TrainModel
from voyant.relays.conditions import Contact, Feed, contacts
from voyant.sim.simulation import Simulation


@frozen
class AtRest:
    """Whether the station is at rest before a step, and after it. Claims are judged only at rest."""

    builder: SystemBuilder
    before: int
    after: int

    def pending(self, name: str, happens: int) -> int:
        """Whether something has happened since the last state that was judged."""
        if happens == FALSE or self.before == TRUE:
            return happens
        aig, latch = self.builder.aig, self.builder.latch(f"{name} to be judged")
        self.builder.set_next(latch, aig.and_(aig.or_(latch, happens), self.after ^ 1))
        self.builder.facts.append(aig.and_(latch, self.before) ^ 1)
        return aig.or_(latch, happens)


@frozen
class EncodedStep:
    """The parts of a model that a claim can ask about, once their step has been encoded."""

    builder: SystemBuilder
    start: Simulation
    assumptions: Assumptions
    coils: CoilModel
    waves: UnrolledSettling
    levers: LeverModel
    trains: TrainModel
    switches: Mapping[Ref, SwitchModel]
    drivers: DriverModel
    after: Sequence[OneHot]
    """The value of each node after the step."""
    rest: AtRest
    accidents: Mapping[str, int]
    """For each kind of accident, whether one has happened since the last state that was judged."""


def contacts_read(station: Station, conditions: Iterable[Feed]) -> list[Contact]:
    """Every contact of these conditions, and of the witnesses that they call."""
    witnesses = {one.name: one for one in station.witnesses}
    asked = [contact for condition in conditions for contact in contacts(condition)]
    for contact in asked:
        if contact.kind == "witness" and (witness := witnesses.pop(contact.name, None)):
            asked += [*contacts(witness.since), *contacts(witness.until)]
    return asked


class PropertyEncoder:
    """Encodes conditions and claims as gates.

    Its literals are of the state after a step, and count only if that state is at rest.
    """

    def __init__(self, step: EncodedStep) -> None:
        self._step, self._builder, self._aig = step, step.builder, step.builder.aig
        self.duration_timers: dict[int, Claim] = {}
        """The claims that count only once they have lasted, by the input that ends the wait."""
        self._queries: dict[tuple[str, ...], int] = {}
        self._pasts: dict[tuple[int, int], int] = {}
        self._witnesses: dict[str, int] = {}
        self._witness_values: dict[str, int] = {}

    def holds(self, condition: Feed, *, of_witness: bool = False) -> int:
        """Whether a condition holds after the step.

        Witnesses all change at once, so a condition `of_witness` reads the former value of any other witness.
        """
        return conducting(self._aig, condition, lambda contact: self._closed(contact, of_witness))

    def goal(self, claim: Claim, holds: int) -> int:
        """The latch that says that a claim has been met, given that its condition holds."""
        builder, aig, step = self._builder, self._aig, self._step
        start, name = step.start, f"{claim.kind} {claim.name}"
        if not start.holds(claim.assume, {}):
            return builder.goal(name, False, FALSE)
        at_first = start.holds(claim.forbidden, {})
        if not claim.lasting:
            return builder.goal(name, at_first, aig.and_(holds, step.rest.after))
        holding = builder.latch(f"{name} holding", at_first)
        still = self._update_at_rest(holding, holds, holds ^ 1)
        delay = builder.delay(name, holding, claim.lasting, claim.lasting)
        builder.register_delay(delay, still)
        self.duration_timers[delay.timer.ends] = claim
        return builder.goal(
            name, False, aig.all_of([step.rest.pending(name, delay.ends), holds, step.rest.after])
        )

    def _update_at_rest(self, latch: int, sets: int, clears: int) -> int:
        """Make a latch change only in a state that is judged, and return its next value."""
        aig, rests = self._aig, self._step.rest.after
        value = aig.or_(aig.and_(sets, rests), aig.and_(latch, aig.and_(clears, rests) ^ 1))
        self._builder.set_next(latch, value)
        return value

    def _closed(self, contact: Contact, of_witness: bool) -> int:
        aig, step = self._aig, self._step
        if contact.kind == "witness":
            latch = self._witness(contact.name)
            return (latch if of_witness else self._witness_values[contact.name]) ^ contact.negated
        if contact.node < 0:
            key = (contact.kind, contact.name, contact.state, contact.argument)
            if key not in self._queries:
                self._queries[key] = self._query(contact)
            return self._queries[key] ^ contact.negated
        if not contact.tense:
            return closed(aig, step.after[contact.node], contact.mask)
        mask = ~contact.mask if contact.negated else contact.mask
        then, now = self._past(contact.node, mask), closed(aig, step.after[contact.node], mask)
        return (then if contact.tense == "was" else aig.and_(now, then ^ 1)) ^ contact.negated

    def _past(self, node: int, mask: int) -> int:
        """Whether a node was in one of the states of `mask` in the last state that was judged."""
        aig, step = self._aig, self._step
        before = closed(aig, step.coils.before[node], mask)
        if step.rest.before == TRUE:
            return before
        if (node, mask) not in self._pasts:
            name = f"{step.start.station.nodes[node]} was {mask}"
            latch = self._pasts[node, mask] = self._builder.latch(name, bool(step.coils.start[node] & mask))
            now = closed(aig, step.after[node], mask)
            self._update_at_rest(latch, now, now ^ 1)
            self._builder.facts.append(aig.and_(step.rest.before, aig.xor(latch, before)) ^ 1)
        return self._pasts[node, mask]

    def _witness(self, name: str) -> int:
        if name not in self._witnesses:
            aig, step = self._aig, self._step
            witness = next(one for one in step.start.station.witnesses if one.name == name)
            latch = self._witnesses[name] = self._builder.latch(
                f"witness {name}", name in step.start.witnesses
            )
            since, until = (self.holds(feed, of_witness=True) for feed in (witness.since, witness.until))
            self._witness_values[name] = aig.and_(aig.or_(latch, since), until ^ 1)
            self._update_at_rest(latch, aig.and_(since, until ^ 1), until)
        return self._witnesses[name]

    def _ever(self, name: str, happens: int) -> int:
        latch = self._builder.latch(name)
        self._builder.set_next(latch, self._aig.or_(latch, happens))
        return self._aig.or_(latch, happens)

    def _query(self, contact: Contact) -> int:
        """The literal for a contact that is on no node: one that asks about trains, locks, accidents or incidents."""
        builder, aig, step = self._builder, self._aig, self._step
        match contact.kind:
            case "train":
                return self._query_trains(contact)
            case "lever":
                lever = step.start.station.levers[contact.name]
                free = step.levers.free_strokes(step.waves, step.after, lever, foot=True, after=True)
                firsts = {stroke.start: stroke for stroke in reversed(lever.strokes)}
                onward = (
                    one for one in lever.strokes if one.start not in lever.midway or one == firsts[one.start]
                )
                return aig.any_of(free[stroke] for stroke in onward) ^ (contact.state == "locked")
            case "accident" if contact.state:
                # If two kinds come in one step, the railway names only the first.
                this = step.accidents[contact.state]
                others = aig.any_of(
                    accident for kind, accident in step.accidents.items() if kind != contact.state
                )
                return builder.nondet(aig.and_(this, others ^ 1), this)
            case "accident":
                return aig.any_of(step.accidents.values())
            case "incident" if contact.state != "wrong-road":
                trains = step.trains
                passes = [((edge.source, edge.way), move) for edge, move in trains.heads.items()]
                passes += trains.overshoots.items()
                overruns = aig.any_of(aig.and_(move, step.drivers.closed(place)) for place, move in passes)
                overruns = (
                    builder.nondet(FALSE, overruns) if "authorise" in step.assumptions.using else overruns
                )
                return builder.nondet(
                    self._ever(f"incident {contact.state}", overruns), FALSE if contact.state else TRUE
                )
        return builder.nondet(FALSE, TRUE)

    def _query_trains(self, contact: Contact) -> int:
        builder, step, place = self._builder, self._step, contact.argument
        plan, trains, after = step.trains.plan, step.trains, step.trains.after
        several = contact.name == "two"
        if contact.state in ("on", "over"):
            zone = [cell for cell in plan.cells if cell.sample.zone == place]
            cells = zone if contact.state == "on" else plan.under(Ref("points", place))
            if not several:
                return after.on(cells)
            return builder.nondet(after.two_on(cells, surely=True), after.two_on(cells, surely=False))
        if contact.state == "passing":
            return FALSE if several else step.rest.pending(f"passing {place}", trains.passing(place))
        if contact.state == "approaching":
            if several:
                return builder.nondet(FALSE, after.on(plan.cells))
            return trains.approaching(Ref("points", place), step.switches)
        if contact.state == "past":
            return builder.nondet(
                FALSE, self._ever(f"train {contact.name} past {place}", trains.passing(place))
            )
        return builder.nondet(FALSE, TRUE if contact.state == "gone" else after.on(plan.cells))
