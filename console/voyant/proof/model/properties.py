"""Guarantees, hazards and witnesses as gates, judged as `voyant.sim.monitor` judges them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from voyant.loader.station import Claim, Station
from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.model.relays import closed, conducting
from voyant.proof.model.track import WAYS, Cell
from voyant.relays.conditions import Contact, Feed, contacts

if TYPE_CHECKING:
    from voyant.proof.model.model import Model


def asked_by(station: Station, conditions: Iterable[Feed]) -> list[Contact]:
    """Every contact of these conditions, and of the witnesses that they call."""
    witnesses = {one.name: one for one in station.witnesses}
    asked = [contact for condition in conditions for contact in contacts(condition)]
    for contact in asked:
        if contact.kind == "witness" and (witness := witnesses.pop(contact.name, None)):
            asked += [*contacts(witness.since), *contacts(witness.until)]
    return asked


class Judge:
    """Its literals are of the state after a step, and count only if that state is at rest."""

    def __init__(self, model: Model) -> None:
        self._model, self._draft, self._graph = model, model.draft, model.draft.graph
        self.vigils: dict[int, Claim] = {}
        """The claims that count only once they have lasted, by the input that ends the wait."""
        self._answers: dict[tuple[str, ...], int] = {}
        self._pasts: dict[tuple[int, int], int] = {}
        self._witnesses: dict[str, int] = {}
        self._testimony: dict[str, int] = {}

    def holds(self, condition: Feed, *, of_witness: bool = False) -> int:
        """Witnesses all change at once, so one that asks of another hears what it said before."""
        return conducting(self._graph, condition, lambda contact: self._closed(contact, of_witness))

    def goal(self, claim: Claim, holds: int) -> int:
        """The latch that says that a claim has been met, given that its condition holds."""
        draft, graph, model = self._draft, self._graph, self._model
        start, name = model.start, f"{claim.kind} {claim.name}"
        if not start.holds(claim.assume, {}):
            return draft.goal(name, False, FALSE)
        at_first = start.holds(claim.forbidden, {})
        if not claim.lasting:
            return draft.goal(name, at_first, graph.both(holds, model.rests))
        holding = draft.latch(f"{name} holding", at_first)
        still = self._kept(holding, holds, holds ^ 1)
        delay = draft.delay(name, holding, claim.lasting, claim.lasting)
        draft.keep(delay, still)
        self.vigils[delay.timer.ends] = claim
        return draft.goal(name, False, graph.all_of([model.pending(name, delay.ends), holds, model.rests]))

    def _kept(self, latch: int, sets: int, clears: int) -> int:
        """Have a latch change only in a state that is judged. Returns its next value."""
        graph, rests = self._graph, self._model.rests
        value = graph.either(graph.both(sets, rests), graph.both(latch, graph.both(clears, rests) ^ 1))
        self._draft.becomes(latch, value)
        return value

    def _closed(self, contact: Contact, of_witness: bool) -> int:
        graph, model = self._graph, self._model
        if contact.kind == "witness":
            latch = self._witness(contact.name)
            return (latch if of_witness else self._testimony[contact.name]) ^ contact.negated
        if contact.node < 0:
            key = (contact.kind, contact.name, contact.state, contact.argument)
            if key not in self._answers:
                self._answers[key] = self._ask(contact)
            return self._answers[key] ^ contact.negated
        if not contact.tense:
            return closed(graph, model.after[contact.node], contact.mask)
        mask = ~contact.mask if contact.negated else contact.mask
        then, now = self._past(contact.node, mask), closed(graph, model.after[contact.node], mask)
        return (then if contact.tense == "was" else graph.both(now, then ^ 1)) ^ contact.negated

    def _past(self, node: int, mask: int) -> int:
        """What was so in the last state that was judged."""
        graph, model = self._graph, self._model
        before = closed(graph, model.coils.before[node], mask)
        if model.resting == TRUE:
            return before
        if (node, mask) not in self._pasts:
            name = f"{model.station.nodes[node]} was {mask}"
            latch = self._pasts[node, mask] = self._draft.latch(name, bool(model.coils.start[node] & mask))
            now = closed(graph, model.after[node], mask)
            self._kept(latch, now, now ^ 1)
            self._draft.facts.append(graph.both(model.resting, graph.differ(latch, before)) ^ 1)
        return self._pasts[node, mask]

    def _witness(self, name: str) -> int:
        if name not in self._witnesses:
            graph, model = self._graph, self._model
            witness = next(one for one in model.station.witnesses if one.name == name)
            latch = self._witnesses[name] = self._draft.latch(
                f"witness {name}", name in model.start.monitor.witnesses
            )
            since, until = (self.holds(feed, of_witness=True) for feed in (witness.since, witness.until))
            self._testimony[name] = graph.both(graph.either(latch, since), until ^ 1)
            self._kept(latch, graph.both(since, until ^ 1), until)
        return self._witnesses[name]

    def _ever(self, name: str, happens: int) -> int:
        latch = self._draft.latch(name)
        self._draft.becomes(latch, self._graph.either(latch, happens))
        return self._graph.either(latch, happens)

    def _ask(self, contact: Contact) -> int:
        draft, graph, model = self._draft, self._graph, self._model
        match contact.kind:
            case "train":
                return self._ask_of_trains(contact)
            case "lever":
                lever = model.station.levers[contact.name]
                free = model.levers.lifted(model.waves, model.after, lever, foot=True, after=True)
                firsts = {stroke.start: stroke for stroke in reversed(lever.strokes)}
                onward = (
                    one for one in lever.strokes if one.start not in lever.midway or one == firsts[one.start]
                )
                return graph.any_of(free[stroke] for stroke in onward) ^ (contact.state == "locked")
            case "accident" if contact.state:
                # If two kinds come in one step, the railway names only the first.
                this = model.wrecks[contact.state]
                others = graph.any_of(wreck for kind, wreck in model.wrecks.items() if kind != contact.state)
                return draft.maybe(graph.both(this, others ^ 1), this)
            case "accident":
                return graph.any_of(model.wrecks.values())
            case "incident" if contact.state != "wrong-road":
                traffic = model.traffic
                passes = [((edge.source, edge.way), move) for edge, move in traffic.heads.items()]
                passes += traffic.overshoots.items()
                overruns = graph.any_of(
                    graph.both(move, model.drivers.closed(place)) for place, move in passes
                )
                overruns = draft.maybe(FALSE, overruns) if "authorise" in model.scope.using else overruns
                return draft.maybe(
                    self._ever(f"incident {contact.state}", overruns), FALSE if contact.state else TRUE
                )
        return draft.maybe(FALSE, TRUE)

    def _ask_of_trains(self, contact: Contact) -> int:
        draft, model, place = self._draft, self._model, contact.argument
        plan, traffic, after = model.plan, model.traffic, model.traffic.after
        several = contact.name == "two"
        if contact.state in ("on", "over"):
            zone = [cell for cell in plan.cells if cell.sample.zone == place]
            cells = zone if contact.state == "on" else [plan.stem(f"points {place}")]
            if not several:
                return after.on(cells)
            return after.two_on(cells) if self._unbroken(cells) else draft.maybe(FALSE, after.two_on(cells))
        if contact.state == "passing":
            return FALSE if several else model.pending(f"passing {place}", traffic.passing(place))
        if contact.state == "approaching":
            if several:
                return draft.maybe(FALSE, after.on(plan.cells))
            return traffic.approaching(f"points {place}", model.blades)
        if contact.state == "past":
            return draft.maybe(
                FALSE, self._ever(f"train {contact.name} past {place}", traffic.passing(place))
            )
        return draft.maybe(FALSE, TRUE if contact.state == "gone" else after.on(plan.cells))

    def _unbroken(self, cells: list[Cell]) -> bool:
        """Whether no road leaves these cells and comes back to them."""
        plan, way = self._model.plan, WAYS[1]
        beyond: set[Cell] = set()
        for cell in plan.in_order(way):
            sources = [edge.source for edge in plan.entries[cell, way]]
            if cell in cells and not beyond.isdisjoint(sources):
                return False
            if cell not in cells and any(source in cells or source in beyond for source in sources):
                beyond.add(cell)
        return True
