"""The cheapest proof: a claim's condition holds in no state in which every coil agrees with its feed.

It is sound because the simulator judges a claim only once the waves have ended. Then each coil is in the state
that its feeds call for, or is waiting out a delay toward that state. Nothing is assumed of an input, of the past,
or of a coil that a fault may strike.
"""

from __future__ import annotations

from collections.abc import Collection
from itertools import combinations

from pysat.solvers import Solver

from voyant.loader.station import Claim
from voyant.proof.engine.sat import solve
from voyant.proof.engine.scheduler import Budget
from voyant.proof.model.cone import Dependencies
from voyant.relays.conditions import Contact, Feed, Series
from voyant.relays.netlist import wiring

_TRUE = 1


class RestSolver:
    """Clauses written straight from the feeds, for each coil as a claim first reaches it."""

    def __init__(self, dependencies: Dependencies) -> None:
        self._dependencies, self._nodes = dependencies, dependencies.station.nodes
        self._sat = Solver(name="minisat22", bootstrap_with=[[_TRUE]])
        self._count = _TRUE
        self._states: dict[int, list[int]] = {}
        self._gates: dict[tuple[int, ...], int] = {}
        self._contacts: dict[tuple[int, int], int] = {}
        self._unknowns: dict[object, int] = {}
        self._agrees: dict[int, int] = {}

    def coils_that_forbid(self, claim: Claim, faulty: Collection[int], budget: Budget) -> list[int] | None:
        """Some coils that cannot all agree with their feeds while the claim's condition holds, or None."""
        conditions = (claim.forbidden, claim.assume)
        met, coils = [self._conducts(feed) for feed in conditions], dict[int, int]()
        layers = self._dependencies.widening(conditions, faulty)
        while solve(self._sat, [*met, *coils], budget):
            if (layer := next(layers, None)) is None:
                return None
            coils |= {self._agreement(index): index for index in layer}
        return sorted(coils[literal] for literal in self._sat.get_core() or () if literal in coils)

    def _fresh(self) -> int:
        self._count += 1
        return self._count

    def _all(self, parts: list[int]) -> int:
        if len(parts) < 2:
            return parts[0] if parts else _TRUE
        if (key := tuple(parts)) not in self._gates:
            gate = self._gates[key] = self._fresh()
            self._sat.append_formula([*([-gate, part] for part in parts), [gate, *(-part for part in parts)]])
        return self._gates[key]

    def _any(self, parts: list[int]) -> int:
        return -self._all([-part for part in parts])

    def _value(self, index: int) -> list[int]:
        if index not in self._states:
            if (count := len(self._nodes[index].states)) == 2:
                states = [-self._fresh(), self._count]
            else:
                states = [self._fresh() for _ in range(count)]
                self._sat.append_formula([states, *([-a, -b] for a, b in combinations(states, 2))])
            self._states[index] = states
        return self._states[index]

    def _within(self, index: int, mask: int) -> int:
        if (index, mask) not in self._contacts:
            states = [state for at, state in enumerate(self._value(index)) if mask >> at & 1]
            self._contacts[index, mask] = self._any(states)
        return self._contacts[index, mask]

    def _unknown(self, key: object) -> int:
        if key not in self._unknowns:
            self._unknowns[key] = self._fresh()
        return self._unknowns[key]

    def _conducts(self, feed: Feed) -> int:
        if not isinstance(feed, Contact):
            return (self._all if isinstance(feed, Series) else self._any)([*map(self._conducts, feed.parts)])
        if feed.node >= 0 and not feed.tense:
            return self._within(feed.node, feed.mask)
        if feed.node < 0:
            value = self._unknown((feed.kind, feed.name, feed.state, feed.argument))
            if signs := self._dependencies.betrayed_by(feed):
                value = self._all([value, self._any([*map(self._conducts, signs)])])
        else:
            mask = ~feed.mask if feed.negated else feed.mask
            then = self._unknown((feed.node, mask))
            value = then if feed.tense == "was" else self._all([self._within(feed.node, mask), -then])
        return -value if feed.negated else value

    def _agreement(self, index: int) -> int:
        """A literal that makes a coil agree with its feeds."""
        if index not in self._agrees:
            node, value = self._nodes[index], self._value(index)
            agrees = self._agrees[index] = self._fresh()
            earlier: list[int] = []
            for state, fed in [*((one.state, self._conducts(one.feed)) for one in wiring(node)), (0, _TRUE)]:
                if not (node.pick if state else node.drop):
                    self._sat.add_clause([-agrees, -fed, *earlier, value[state]])
                earlier.append(fed)
        return self._agrees[index]
