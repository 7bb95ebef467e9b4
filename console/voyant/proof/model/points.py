"""The encoding of points and traversers, which may take any time to travel."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.builder import OneHot, SystemBuilder
from voyant.proof.model.assumptions import FaultModel
from voyant.proof.model.moves import SwitchMove
from voyant.railway.track import Switch
from voyant.sim.simulation import Simulation


class SwitchModel:
    """The latches and moves of one set of points or one traverser.

    Each list of two has a value before the step, and after it.

    `lie` is the last position reached. If the motor changes at the very instant at which the blades are on a
    position, they are found there with no time passing: that is a *snap*.
    """

    def __init__(
        self, builder: SystemBuilder, switch: Switch, start: Simulation, faults: FaultModel, forcible: bool
    ) -> None:
        self.switch, self._builder, self._aig = switch, builder, builder.aig
        station, state, point_machine = start.station, start.lineside.blades_of[switch.ref], switch.machine
        self.node = station.indexes[switch.ref]
        self._motor = station.indexes["motor" if switch.kind == "points" else "winch", switch.name]
        self.lie = [builder.one_hot(f"{switch.ref} lying", switch.positions, state.lie)]
        self.moving = [builder.latch(f"{switch.ref} moving", state.moving)]
        self.forced = [
            builder.latch(f"{switch.ref} forced") if forcible and switch.kind == "points" else FALSE
        ]
        self.starting = builder.latch(f"{switch.ref} about to move")
        self._snap = builder.latch(f"{switch.ref} snapping")
        builder.facts.append(self._aig.or_(self._snap ^ 1, self.moving[0]))
        self.gap, self._stalled, self._obstructed = [], [], []
        for after in (False, True):
            wide = [one for one in faults.on(switch.ref, "gaping") if one.amount > point_machine.tolerance]
            stiff = faults.on(switch.ref, "stiff")
            heavy = [
                one for one in stiff if point_machine.limit is not None and one.amount > point_machine.limit
            ]
            weak = (
                TRUE
                if point_machine.limit is not None and point_machine.effort > point_machine.limit
                else FALSE
            )
            causes = [faults.has(switch.ref, "disconnected", after=after)]
            causes += [
                faults.any_of(heavy, after=after),
                self._aig.and_(weak, faults.any_of(stiff, after=after) ^ 1),
            ]
            self.gap.append(faults.any_of(wide, after=after))
            self._stalled.append(self._aig.any_of(causes))
            self._obstructed.append(faults.has(switch.ref, "obstructed", after=after))
        self.started = self.disturbed = FALSE
        self.responding = [self._aig.or_(self.starting, self._snap)]
        """Whether the blades have yet to respond to their motor."""

    def value(self, side: int) -> OneHot:
        """The value of the switch's node in the circuit, before the step (0) or after it (1)."""
        aig, moving = self._aig, self.moving[side]
        gaping = aig.or_(self.forced[side], self.gap[side])
        positions = [aig.all_of([lie, moving ^ 1, gaping ^ 1]) for lie in self.lie[side]]
        return (
            *positions,
            moving,
            *([aig.and_(gaping, moving ^ 1)] if self.switch.kind == "points" else []),
        )

    def _driven(self, values: Sequence[OneHot], side: int) -> list[int]:
        return [self._aig.and_(fed, self._stalled[side] ^ 1) for fed in values[self._motor][1:]]

    def _driven_away(self, values: Sequence[OneHot], side: int) -> int:
        driven = zip(self._driven(values, side), self.lie[side], strict=True)
        return self._aig.any_of(self._aig.and_(fed, lie ^ 1) for fed, lie in driven)

    def encode_moves(self, before: Sequence[OneHot], respond: int) -> None:
        """Add the move by which the blades arrive, and find where they are after the step."""
        builder, aig, moving, lie = self._builder, self._aig, self.moving[0], self.lie[0]
        driven, away = self._driven(before, 0), self._driven_away(before, 0)
        can_arrive = aig.all_of([moving, aig.any_of(driven), aig.and_(self._obstructed[0], away) ^ 1])
        arrive = builder.move(SwitchMove(self.switch.ref), can_arrive, weight=3)
        self.started = aig.and_(respond, self.starting)
        snapped = aig.all_of([respond, self._snap, away ^ 1])
        self.moving.append(aig.or_(self.started, aig.all_of([moving, arrive ^ 1, snapped ^ 1])))
        self.lie.append(builder.ite(arrive, tuple(driven), lie))
        self.disturbed = aig.any_of([self.started, arrive, snapped])

    def encode_next(self, before: Sequence[OneHot], after: Sequence[OneHot], respond: int) -> None:
        """Set the latches' next values, once the circuit has settled."""
        builder, aig = self._builder, self._aig
        changed = aig.any_of(map(aig.xor, self._driven(before, 0), self._driven(after, 1)))
        snap = aig.all_of([changed, self.moving[1], builder.input()])
        picked, rest = [], TRUE
        for _ in self.switch.positions[1:]:
            picked.append(aig.and_(rest, builder.input()))
            rest = aig.and_(rest, picked[-1] ^ 1)
        self.lie[1] = builder.ite(aig.and_(snap, self._obstructed[1] ^ 1), (rest, *picked), self.lie[1])
        snaps = aig.or_(snap, aig.all_of([self._snap, respond ^ 1, self.moving[1]]))
        builder.set_next_value(self.lie[0], self.lie[1])
        builder.set_next(self.moving[0], self.moving[1])
        builder.set_next(self.forced[0], self.forced[1])
        builder.set_next(self._snap, snaps)
        starting, starts = (
            aig.and_(self.moving[side] ^ 1, self._driven_away(values, side))
            for side, values in enumerate((before, after))
        )
        builder.set_next(self.starting, starts)
        builder.facts.append(aig.xor(self.starting, starting) ^ 1)
        self.responding.append(aig.or_(starts, snaps))
