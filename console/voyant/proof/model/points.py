"""Points and traversers in the model. They take any time to travel."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.builder import SystemBuilder, Value
from voyant.proof.model.assumptions import Faults
from voyant.railway.track import Switch
from voyant.sim.simulation import Simulation


class BladeBits:
    """Each pair is before a step, and after it.

    `lie` is the last position reached. If the motor changes at the very instant at which the blades are on
    a position, they are found there with no time passing: that is a *snap*.
    """

    def __init__(
        self, draft: SystemBuilder, switch: Switch, start: Simulation, faults: Faults, forcible: bool
    ) -> None:
        self.switch, self._draft, self._graph = switch, draft, draft.graph
        station, state, machine = start.station, start.railway.blades[switch.key], switch.machine
        self.node = station.indexes[switch.kind, switch.name]
        self._motor = station.indexes["motor" if switch.kind == "points" else "winch", switch.name]
        self.lie = [draft.selector(f"{switch.key} lying", switch.positions, state.lie)]
        self.moving = [draft.latch(f"{switch.key} moving", state.moving)]
        self.forced = [draft.latch(f"{switch.key} forced") if forcible and switch.kind == "points" else FALSE]
        self.starting = draft.latch(f"{switch.key} about to move")
        self._snap = draft.latch(f"{switch.key} snapping")
        draft.facts.append(self._graph.either(self._snap ^ 1, self.moving[0]))
        self.gap, self._stalled, self._obstructed = [], [], []
        for after in (False, True):
            wide = [
                one
                for one in faults.like(switch.kind, switch.name, "gaping")
                if one.amount > machine.tolerance
            ]
            stiff = faults.like(switch.kind, switch.name, "stiff")
            heavy = [one for one in stiff if machine.limit is not None and one.amount > machine.limit]
            weak = TRUE if machine.limit is not None and machine.effort > machine.limit else FALSE
            causes = [faults.has(switch.kind, switch.name, "disconnected", after=after)]
            causes += [
                faults.any_of(heavy, after=after),
                self._graph.both(weak, faults.any_of(stiff, after=after) ^ 1),
            ]
            self.gap.append(faults.any_of(wide, after=after))
            self._stalled.append(self._graph.any_of(causes))
            self._obstructed.append(faults.has(switch.kind, switch.name, "obstructed", after=after))
        self.started = self.stirred = FALSE
        self.restless = [self._graph.either(self.starting, self._snap)]
        """They have yet to answer their motor."""

    def value(self, side: int) -> Value:
        """What the circuit reads."""
        graph, moving = self._graph, self.moving[side]
        gaping = graph.either(self.forced[side], self.gap[side])
        positions = [graph.all_of([lie, moving ^ 1, gaping ^ 1]) for lie in self.lie[side]]
        return (
            *positions,
            moving,
            *([graph.both(gaping, moving ^ 1)] if self.switch.kind == "points" else []),
        )

    def _driven(self, values: Sequence[Value], side: int) -> list[int]:
        return [self._graph.both(fed, self._stalled[side] ^ 1) for fed in values[self._motor][1:]]

    def _driven_away(self, values: Sequence[Value], side: int) -> int:
        driven = zip(self._driven(values, side), self.lie[side], strict=True)
        return self._graph.any_of(self._graph.both(fed, lie ^ 1) for fed, lie in driven)

    def move(self, before: Sequence[Value], answer: int) -> None:
        draft, graph, moving, lie = self._draft, self._graph, self.moving[0], self.lie[0]
        driven, away = self._driven(before, 0), self._driven_away(before, 0)
        can_arrive = graph.all_of([moving, graph.any_of(driven), graph.both(self._obstructed[0], away) ^ 1])
        arrive = draft.move(("arrive", self.switch.key), can_arrive, weight=3)
        self.started = graph.both(answer, self.starting)
        snapped = graph.all_of([answer, self._snap, away ^ 1])
        self.moving.append(graph.either(self.started, graph.all_of([moving, arrive ^ 1, snapped ^ 1])))
        self.lie.append(draft.choose(arrive, tuple(driven), lie))
        self.stirred = graph.any_of([self.started, arrive, snapped])

    def end(self, before: Sequence[Value], after: Sequence[Value], answer: int) -> None:
        draft, graph = self._draft, self._graph
        changed = graph.any_of(map(graph.differ, self._driven(before, 0), self._driven(after, 1)))
        snap = graph.all_of([changed, self.moving[1], draft.input()])
        picked, rest = [], TRUE
        for _ in self.switch.positions[1:]:
            picked.append(graph.both(rest, draft.input()))
            rest = graph.both(rest, picked[-1] ^ 1)
        self.lie[1] = draft.choose(graph.both(snap, self._obstructed[1] ^ 1), (rest, *picked), self.lie[1])
        snaps = graph.either(snap, graph.all_of([self._snap, answer ^ 1, self.moving[1]]))
        draft.select(self.lie[0], self.lie[1])
        draft.becomes(self.moving[0], self.moving[1])
        draft.becomes(self.forced[0], self.forced[1])
        draft.becomes(self._snap, snaps)
        starting, starts = (
            graph.both(self.moving[side] ^ 1, self._driven_away(values, side))
            for side, values in enumerate((before, after))
        )
        draft.becomes(self.starting, starts)
        draft.facts.append(graph.differ(self.starting, starting) ^ 1)
        self.restless.append(graph.either(starts, snaps))
