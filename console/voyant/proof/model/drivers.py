"""The encoding of drivers: which closed signals a train may be unable to stop for.

The model has no speeds. It keeps a bit for each signal, which is set by everything that can catch a driver
out.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping

from voyant.names import Ref
from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.builder import SystemBuilder
from voyant.proof.model.track import WAYS, Cell, CellGraph, DirectedCell, Edge
from voyant.proof.model.trains import Occupation
from voyant.railway.driver import PROCEED, braking_distance
from voyant.railway.railway import OVERTURNING

Shows = Callable[[str, Collection[str]], int]
"""Whether a signal shows one of some aspects."""

_MARGIN = 10.0  # metres


class DriverModel:
    """A latch for each stop, which says that a train may overrun it.

    A *stop* is a directed cell that ends at a stop signal or a buffer. Its *approach* goes back to the stop
    before.
    """

    def __init__(
        self,
        builder: SystemBuilder,
        plan: CellGraph,
        shows: Shows,
        moving: Mapping[Ref, int],
        authorised: bool,
    ) -> None:
        """`authorised` says that drivers may be authorised past any signal."""
        self._builder, self._aig, self._plan = builder, builder.aig, plan
        self._shows, self._moving, self._authorised = shows, moving, authorised
        self._braking = braking_distance(plan.top_speed) + _MARGIN
        self._approach = {
            (cell, way): plan.behind(cell, way, past_signals=False)
            for way in WAYS
            for cell in plan.in_order(way)
            if plan.stop_signals(cell, way) or not (plan.exits[cell, way] or cell.sample.offstage)
        }
        self._may_overrun = {
            stop: builder.latch(f"caught out at {self._name(stop)}", minor=True) for stop in self._approach
        }

    def _name(self, stop: DirectedCell) -> str:
        return "+".join(self._plan.stop_signals(*stop)) or f"the buffer of cell {stop[0].index}"

    def closed(self, place: DirectedCell) -> int:
        """Whether a stop signal at the end of this place forbids a train to pass."""
        posts = self._plan.track.alternatives(self._plan.stop_signals(*place))
        return self._aig.any_of(
            self._aig.all_of(self._shows(arm, PROCEED) ^ 1 for arm in arms) for arms in posts
        )

    def may_pass(self, place: DirectedCell) -> int:
        if place not in self._approach or self._authorised:
            return TRUE
        return self._aig.or_(self._may_overrun[place], self.misleading(place))

    def _announcing(self, signals: Iterable[str]) -> int:
        announcers = (name for name in signals if self._plan.track.signals[name].announces)
        return self._aig.any_of(self._shows(name, ("open", "clear")) for name in announcers)

    def _diverting(self, cells: Collection[Cell], way: int) -> int:
        """Whether facing points in these cells are moving, so that a driver may find the road changed."""
        edges = (edge for cell in cells for edge in self._plan.entries[cell, way] if edge.source in cells)
        return self._aig.any_of(self._moving[edge.switch] for edge in edges if edge.switch and edge.facing)

    def misleading(self, stop: DirectedCell) -> int:
        """Whether something now lets a driver in the approach run on as if the stop could be passed."""
        plan, way, approach = self._plan, stop[1], self._approach[stop]
        own = plan.stop_signals(*stop)
        announcers = [name for name in plan.signals_in(approach, way) if name not in own]
        opened = [self._shows(name, PROCEED) for name in own]
        return self._aig.any_of([*opened, self._announcing(announcers), self._diverting(approach, way)])

    def encode_step(self, after: Occupation, heads: Mapping[Edge, int]) -> None:
        """Set each latch's next value, given the moves by which heads cross joints."""
        aig, plan, builder = self._aig, self._plan, self._builder
        ready: dict[DirectedCell, int] = {}
        for stop, approach in self._approach.items():
            way, misleading = stop[1], self.misleading(stop)
            entries = [
                edge for cell in approach for edge in plan.entries[cell, way] if edge.source not in approach
            ]
            promised = {entry: self._announcing(entry.signals) for entry in entries}
            caught = [
                self._may_overrun[stop],
                misleading,
                *(aig.and_(heads[entry], promised[entry]) for entry in entries),
            ]
            far = FALSE
            # Where the stop before is within braking distance, a driver can be misled before passing it.
            if too_close := [entry for entry in entries if approach[entry.target] < self._braking]:
                latch = builder.latch(f"caught out before {self._name(stop)}", minor=True)
                diverted = self._diverting(plan.behind(*stop, past_signals=True), way)
                misled = aig.any_of([latch, misleading, diverted, *promised.values()])
                far = aig.and_(misled, aig.any_of(ready[entry.source, way] for entry in too_close))
                builder.set_next(latch, far)
                for entry in too_close:
                    caught.append(aig.and_(heads[entry], aig.or_(misled, self.closed((entry.source, way)))))
            near = aig.and_(aig.any_of(caught), aig.any_of(after.head((cell, way)) for cell in approach))
            builder.set_next(self._may_overrun[stop], near)
            ready[stop] = aig.or_(near, far)

    def too_fast(self, edge: Edge, after: Occupation, restarted: bool) -> int:
        """Whether a train may take these facing points fast enough to leave the rails.

        `restarted` trains may have been placed or reversed beyond the signal that tells of the points.
        """
        plan, aig, way = self._plan, self._aig, edge.way
        assert edge.switch is not None
        switch = plan.track.switch_of[edge.switch]
        if not (edge.leg and switch.machine.speed and plan.top_speed > switch.machine.speed * OVERTURNING):
            return FALSE
        behind = plan.behind(edge.source, way, past_signals=True)
        slows = [one for name in plan.signals_in(behind, way) if (one := plan.track.signals[name]).points]
        if restarted or any(signal.points != switch.name for signal in slows):
            return TRUE
        # The cells from which some road reaches the points with no word of them in good time.
        unwarned = {edge.source}
        for cell in (cell for cell in plan.in_order(1 - way) if cell in behind):
            room, here = behind[cell] - cell.length - edge.source.length, plan.signals_in([cell], way)
            warned = any(one.name in here and room + one.sight >= self._braking for one in slows)
            if not warned and any(onward.target in unwarned for onward in plan.exits[cell, way]):
                unwarned.add(cell)
        latch = self._builder.latch(f"too fast for {edge.switch}")
        causes = [latch, self._diverting(behind, way), *(self._shows(one.name, ("open",)) for one in slows)]
        causes += [after.one[cell, way] for cell in unwarned if not plan.entries[cell, way]]
        fast = aig.any_of(causes)
        self._builder.set_next(latch, aig.and_(fast, aig.any_of(after.one[cell, way] for cell in behind)))
        return fast
