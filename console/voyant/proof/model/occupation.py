"""Where trains are: for each cell and way, none, one or several; and which joints a train lies across."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from attrs import frozen

from voyant.proof.engine.aig import Aig
from voyant.proof.model.track import WAYS, Cell, CellGraph, Edge

DirectedCell = tuple[Cell, int]
"""A cell, and a way to run through it."""


@frozen
class Occupation:
    """These three sets of bits stand for any number of trains, of any length."""

    graph: Aig
    plan: CellGraph
    one: Mapping[DirectedCell, int]  # one at least
    two: Mapping[DirectedCell, int]
    across: Mapping[Edge, int]

    def on(self, cells: Iterable[Cell]) -> int:
        return self.graph.any_of(self.one[cell, way] for cell in cells for way in WAYS)

    def any_across(self, edges: Iterable[Edge]) -> int:
        return self.graph.any_of(self.across[edge] for edge in edges)

    def head(self, place: DirectedCell) -> int:
        """Some train's head is here. One train at most is leaving, so a second must have its head inside."""
        leaving = self.any_across(self.plan.exits[place])
        return self.graph.either(self.two[place], self.graph.both(self.one[place], leaving ^ 1))

    def tail(self, place: DirectedCell) -> int:
        entering = self.any_across(self.plan.entries[place])
        return self.graph.either(self.two[place], self.graph.both(self.one[place], entering ^ 1))

    def two_on(self, cells: Collection[Cell]) -> int:
        """Each train is counted where it is farthest into these cells, so once if it stays among them."""
        places = [(cell, way) for cell in cells for way in WAYS]
        fronts = []
        for place in places:
            onward = self.any_across(edge for edge in self.plan.exits[place] if edge.target in cells)
            fronts.append(self.graph.both(self.one[place], onward ^ 1))
        return self.graph.any_of([self.graph.two_of(fronts), *(self.two[place] for place in places)])
