"""A model of a few coils in which one step is one wave, and everything else may do as it likes.

It needs no bound on the waves, so its proofs hold whether or not the circuit always settles.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator

from voyant.loader.station import Claim
from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.builder import OneHot, SystemBuilder
from voyant.proof.engine.transition_system import Cube
from voyant.proof.model.cone import Dependencies
from voyant.proof.model.relays import called_for, closed, conducting, next_wave, same
from voyant.relays.conditions import Contact
from voyant.relays.netlist import Node, wiring


class WaveModel:
    """The `kept` coils as a transition system, whose `goal` is that a claim's condition holds at rest.

    Every run of the simulator is one of its runs, wave for wave. An input changes, and a delay ends, only when
    the whole circuit is at rest, and then the kept coils are. A coil that is not kept may change in any wave.
    """

    def __init__(
        self, dependencies: Dependencies, start: list[int], kept: Collection[int], claim: Claim
    ) -> None:
        """`start` has the first value of each node. No fault may bear on a `kept` coil."""
        self._dependencies, self._start, self._kept = dependencies, start, set(kept)
        self._nodes = nodes = dependencies.station.nodes
        self._builder = builder = SystemBuilder()
        self._values: dict[int, OneHot] = {}
        self._unknowns: dict[object, int] = {}
        aig = builder.aig
        targets = {at: called_for(aig, nodes[at], wiring(nodes[at]), self._value) for at in sorted(kept)}
        nexts = {at: next_wave(builder, nodes[at], self._value(at), one) for at, one in targets.items()}
        rests = aig.all_of(same(aig, self._value(at), value) for at, value in nexts.items())
        met = [conducting(aig, feed, self._closed) for feed in (claim.forbidden, claim.assume)]
        self.goal = builder.goal(claim.name, False, aig.all_of([rests, *met]))
        for index, value in self._values.items():
            node = nodes[index]
            if index not in self._kept:
                later = builder.ite(TRUE if node.branches else rests, self._any_value(node), value)
            elif node.pick or node.drop:
                later = builder.ite(aig.and_(rests, builder.input()), targets[index], nexts[index])
            else:
                later = nexts[index]
            builder.set_next_value(value, later)
        self.system = builder.build(TRUE, FALSE, ())

    def _value(self, index: int) -> OneHot:
        if index not in self._values:
            node = self._nodes[index]
            self._values[index] = self._builder.one_hot(
                str(node), node.states, self._start[index].bit_length() - 1
            )
        return self._values[index]

    def _any_value(self, node: Node) -> OneHot:
        aig, picked, rest = self._builder.aig, [], TRUE
        for _ in node.states[1:]:
            picked.append(aig.and_(rest, self._builder.input()))
            rest = aig.and_(rest, picked[-1] ^ 1)
        return rest, *picked

    def _unknown(self, key: object) -> int:
        if key not in self._unknowns:
            self._unknowns[key] = self._builder.input()
        return self._unknowns[key]

    def _closed(self, contact: Contact) -> int:
        """A contact of the claim. The past, and all that is not a node, may be anything."""
        aig = self._builder.aig
        if contact.node < 0:
            value = self._unknown((contact.kind, contact.name, contact.state, contact.argument))
            if signs := self._dependencies.betrayed_by(contact):
                value = aig.and_(value, aig.any_of(map(self._closed, signs)))
            return value ^ contact.negated
        if not contact.tense:
            return closed(aig, self._value(contact.node), contact.mask)
        mask = ~contact.mask if contact.negated else contact.mask
        then, now = self._unknown((contact.node, mask)), closed(aig, self._value(contact.node), mask)
        return (then if contact.tense == "was" else aig.and_(now, then ^ 1)) ^ contact.negated

    def candidate_lemmas(self) -> Iterator[Cube]:
        """The pairs of relays with a memory of which one has a back contact in the other's feed, or just behind it."""
        nodes, reads = self._nodes, self._dependencies.reads
        two_state = {at for at in self._kept if len(nodes[at].states) == 2}
        remembering = {at for at in two_state if nodes[at].pick or nodes[at].drop or at in reads(at)}
        fronts, backs = (
            {at: {one.node for one in nodes[at].contacts() if one.mask & 3 == mask} for at in two_state}
            for mask in (2, 1)
        )
        pairs = {
            (min(index, other), max(index, other))
            for index in remembering
            for other in backs[index].union(*(backs[at] for at in fronts[index] & two_state)) & remembering
            if other != index
        }
        yield from ((self._values[one][1], self._values[other][1]) for one, other in sorted(pairs))
