"""What drivers may have been led to expect, and so which closed signals they may be unable to stop for.

The model has no speeds. It keeps a bit for each signal, which is set by everything that can catch a driver out.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping

from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.builder import SystemBuilder
from voyant.proof.model.occupation import DirectedCell, Occupation
from voyant.proof.model.track import WAYS, Cell, CellGraph, Edge
from voyant.railway.driver import PROCEED, braking_distance
from voyant.railway.railway import OVERTURNING

Shows = Callable[[str, Collection[str]], int]
"""Whether a signal shows one of some aspects."""

_ANNOUNCERS = ("distant", "warning", "panel")
_MARGIN = 10.0  # metres


class Drivers:
    """A *post* is a place that ends at a stop signal or a buffer. Its *approach* goes back to the last post."""

    def __init__(
        self, draft: SystemBuilder, plan: CellGraph, shows: Shows, moving: Mapping[str, int], wayward: bool
    ) -> None:
        """`wayward` drivers may be authorised past any signal."""
        self._draft, self._graph, self._plan = draft, draft.graph, plan
        self._shows, self._moving, self._wayward = shows, moving, wayward
        self._braking = braking_distance(plan.top_speed) + _MARGIN
        self._approach = {
            (cell, way): plan.behind(cell, way, past_signals=False)
            for way in WAYS
            for cell in plan.in_order(way)
            if plan.stop_signals(cell, way) or not (plan.exits[cell, way] or cell.sample.offstage)
        }
        self._near = {
            post: draft.latch(f"caught out at {self._name(post)}", minor=True) for post in self._approach
        }
        self._fast: dict[str, int] = {}

    def _name(self, post: DirectedCell) -> str:
        return "+".join(self._plan.stop_signals(*post)) or f"the buffer of cell {post[0].index}"

    def closed(self, place: DirectedCell) -> int:
        """A stop signal at the end of this place forbids a train to pass."""
        return self._graph.any_of(self._shows(name, PROCEED) ^ 1 for name in self._plan.stop_signals(*place))

    def may_pass(self, place: DirectedCell) -> int:
        if place not in self._approach or self._wayward:
            return TRUE
        return self._graph.either(self._near[place], self.misleading(place))

    def _announcing(self, signals: Iterable[str]) -> int:
        announcers = (name for name in signals if self._plan.track.signals[name].type in _ANNOUNCERS)
        return self._graph.any_of(self._shows(name, ("open", "clear")) for name in announcers)

    def _diverting(self, cells: Collection[Cell], way: int) -> int:
        """Facing points are moving, so a driver may find that the road has changed."""
        edges = (edge for cell in cells for edge in self._plan.entries[cell, way] if edge.source in cells)
        return self._graph.any_of(self._moving[edge.switch] for edge in edges if edge.facing)

    def misleading(self, post: DirectedCell) -> int:
        """Something now lets a driver in the approach run on as if the post could be passed."""
        plan, way, approach = self._plan, post[1], self._approach[post]
        own = plan.stop_signals(*post)
        announcers = [name for name in plan.signals_in(approach, way) if name not in own]
        opened = [self._shows(name, PROCEED) for name in own]
        return self._graph.any_of([*opened, self._announcing(announcers), self._diverting(approach, way)])

    def follow(self, after: Occupation, heads: Mapping[Edge, int]) -> None:
        """Say how each bit changes, given the moves by which heads cross joints."""
        graph, plan, draft = self._graph, self._plan, self._draft
        ready: dict[DirectedCell, int] = {}
        for post, approach in self._approach.items():
            way, misleading = post[1], self.misleading(post)
            gates = [
                edge for cell in approach for edge in plan.entries[cell, way] if edge.source not in approach
            ]
            promised = {gate: self._announcing(gate.signals) for gate in gates}
            caught = [
                self._near[post],
                misleading,
                *(graph.both(heads[gate], promised[gate]) for gate in gates),
            ]
            far = FALSE
            # Where the post before is within braking distance, a driver can be misled before passing it.
            if cramped := [gate for gate in gates if approach[gate.target] < self._braking]:
                latch = draft.latch(f"caught out before {self._name(post)}", minor=True)
                diverted = self._diverting(plan.behind(*post, past_signals=True), way)
                misled = graph.any_of([latch, misleading, diverted, *promised.values()])
                far = graph.both(misled, graph.any_of(ready[gate.source, way] for gate in cramped))
                draft.becomes(latch, far)
                for gate in cramped:
                    caught.append(
                        graph.both(heads[gate], graph.either(misled, self.closed((gate.source, way))))
                    )
            near = graph.both(
                graph.any_of(caught), graph.any_of(after.head((cell, way)) for cell in approach)
            )
            draft.becomes(self._near[post], near)
            ready[post] = graph.either(near, far)

    def too_fast(self, edge: Edge, after: Occupation, restarted: bool) -> int:
        """A train may take these facing points fast enough to leave the rails.

        `restarted` trains may have been placed or reversed beyond the signal that tells of the points.
        """
        plan, graph, way = self._plan, self._graph, edge.way
        switch = plan.track.switches[edge.switch]
        if not (edge.leg and switch.machine.speed and plan.top_speed > switch.machine.speed * OVERTURNING):
            return FALSE
        behind = plan.behind(edge.source, way, past_signals=True)
        slows = [one for name in plan.signals_in(behind, way) if (one := plan.track.signals[name]).points]
        if restarted or any(signal.points != switch.name for signal in slows):
            return TRUE
        # The cells from which some road reaches the points with no word of them in good time.
        untold = {edge.source}
        for cell in (cell for cell in plan.in_order(1 - way) if cell in behind):
            room, here = behind[cell] - cell.length - edge.source.length, plan.signals_in([cell], way)
            told = any(one.name in here and room + one.sight >= self._braking for one in slows)
            if not told and any(onward.target in untold for onward in plan.exits[cell, way]):
                untold.add(cell)
        latch = self._draft.latch(f"too fast for {edge.switch}")
        causes = [latch, self._diverting(behind, way), *(self._shows(one.name, ("open",)) for one in slows)]
        causes += [after.one[cell, way] for cell in untold if not plan.entries[cell, way]]
        fast = graph.any_of(causes)
        self._draft.becomes(latch, graph.both(fast, graph.any_of(after.one[cell, way] for cell in behind)))
        return fast
