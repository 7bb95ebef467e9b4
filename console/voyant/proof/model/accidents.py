"""The encoding of accidents.

Some are certain, and end the run. Where the model cannot tell, it allows both outcomes.
"""

from __future__ import annotations

from collections.abc import Mapping

from voyant.loader.bind_conditions import ACCIDENTS
from voyant.names import Ref
from voyant.proof.engine.aig import FALSE
from voyant.proof.engine.builder import SystemBuilder
from voyant.proof.model.drivers import DriverModel
from voyant.proof.model.points import SwitchModel
from voyant.proof.model.track import WAYS, Cell, CellGraph
from voyant.proof.model.trains import TrainModel


class AccidentModel:
    """The conditions under which a step brings each kind of accident.

    `certain` lists those that always do, and `possible` those that may.
    """

    def __init__(
        self,
        builder: SystemBuilder,
        trains: TrainModel,
        blades: Mapping[Ref, SwitchModel],
        drivers: DriverModel,
    ) -> None:
        self._builder, self._aig, self._trains, self._drivers = builder, builder.aig, trains, drivers
        self.certain: dict[str, list[int]] = {kind: [] for kind in ACCIDENTS}
        self.possible: dict[str, list[int]] = {kind: [] for kind in ACCIDENTS}
        for (cell, way), move in trains.overshoots.items():
            self.certain["derailment" if trains.plan.exits[cell, way] else "collision"].append(move)
        for one in blades.values():
            if one.switch.kind == "points":
                self._encode_points(one)
            else:
                edges = (edge for edge in trains.heads if edge.switch == one.switch.ref)
                self.certain["derailment"].append(self._aig.and_(one.started, trains.after.any_across(edges)))
                one.forced.append(FALSE)

    def _encode_points(self, blades: SwitchModel) -> None:
        """Encode the accidents on a set of points, and the forcing of its blades by a train."""
        aig, trains, switch = self._aig, self._trains, blades.switch
        plan, after = trains.plan, trains.after
        stem, facing, trailing = plan.stem(switch.ref), switch.facing, 1 - switch.facing
        lie, moving = blades.lie[1], blades.moving[1]
        legs = {facing: plan.exits[stem, facing], trailing: plan.entries[stem, trailing]}
        wrong = {
            way: aig.any_of(aig.and_(after.across[edge], lie[edge.leg] ^ 1) for edge in legs[way])
            for way in WAYS
        }
        under = plan.under(switch.ref)
        comes = {
            way: aig.any_of(
                trains.heads[edge]
                for cell in under
                for edge in plan.entries[cell, way]
                if edge.source not in under
            )
            for way in WAYS
        }
        on = {way: aig.any_of(after.one[cell, way] for cell in under) for way in WAYS}
        if switch.trap:
            self.certain["derailment"].append(trains.heads[legs[facing][0]])
        unset = aig.or_(moving, blades.gap[1])
        self.certain["derailment"] += [
            aig.and_(on[facing], blades.started),
            aig.and_(comes[facing], unset),
        ]
        self.possible["derailment"].append(
            aig.and_(on[facing], aig.any_of([unset, wrong[facing], blades.forced[0]]))
        )
        against = aig.or_(wrong[trailing], aig.and_(on[trailing], moving))
        if not switch.machine.trailable:
            self.certain["run-through"].append(aig.and_(against, aig.or_(comes[trailing], blades.started)))
            self.possible["run-through"].append(aig.or_(against, aig.and_(on[trailing], blades.forced[0])))
        if blades.forced[0] == FALSE:
            blades.forced.append(FALSE)
            return
        if trains.placed:
            # A train that is placed over points forces them only when something next disturbs them.
            causes = aig.any_of([blades.forced[0], blades.disturbed, moving, *wrong.values()])
            blades.forced.append(self._builder.nondet(FALSE, aig.and_(aig.any_of(on.values()), causes)))
            return
        # Once a train is wholly on the blades, the model no longer knows by which road it came.
        inside = aig.any_of(
            aig.or_(after.tail((cell, trailing)), after.head((cell, facing)) if trains.restarted else FALSE)
            for cell in under
        )
        hidden = aig.and_(inside, aig.or_(blades.forced[0], blades.disturbed))
        touched = aig.or_(blades.disturbed, aig.any_of(trains.moves))
        forced = self._builder.nondet(aig.or_(against, wrong[facing]), hidden)
        blades.forced.append(aig.ite(touched, forced, blades.forced[0]))

    def add_speed_accidents(self) -> None:
        """Add the accidents that depend on speeds and distances, for a claim that asks about them."""
        aig, trains = self._aig, self._trains
        plan, after = trains.plan, trains.after
        for edge, move in trains.heads.items():
            if move != FALSE:
                if edge.facing:
                    fast = self._drivers.too_fast(edge, after, trains.restarted)
                    self.possible["derailment"].append(aig.and_(move, fast))
                fouled = after.on(plan.cell_of[index] for index in edge.target.sample.fouls)
                self.certain["collision"].append(aig.and_(move, fouled))
        for cell in plan.cells:
            self.possible["collision"].append(aig.all_of(after.one[cell, way] for way in WAYS))
            for way in WAYS:
                if trains.restarted or not _queueing(plan, cell, way):
                    self.possible["collision"].append(after.two[cell, way])
            if cell.sample.offstage:
                self.possible["collision"].append(self._meeting_beyond(cell))

    def _meeting_beyond(self, cell: Cell) -> int:
        """Whether trains may meet beyond an end, where the model has already let go of the one that was leaving."""
        aig, trains = self._aig, self._trains
        if trains.restarted:
            return trains.after.on([cell])
        outward = trains.plan.track.ends[cell.sample.offstage].direction
        leaving, coming = trains.after.one[cell, outward], trains.after.one[cell, 1 - outward]
        if FALSE in (leaving, coming):
            return FALSE
        latch = self._builder.latch(f"trains meeting beyond {cell.sample.offstage}", minor=True)
        met = aig.and_(coming, aig.or_(latch, leaving))
        self._builder.set_next(latch, met)
        return met

    def happens(self, kind: str, *, asked: bool) -> int:
        """Whether a step brings this kind of accident. Those that are only possible count if a claim has `asked`."""
        certain = self._aig.any_of(self.certain[kind])
        return self._builder.nondet(certain, self._aig.any_of(self.possible[kind])) if asked else certain


def _queueing(plan: CellGraph, cell: Cell, way: int) -> bool:
    """Whether trains here have met no signal and no switch yet, and so are kept apart by the box in rear."""
    if any(segment.joints[way].signals for segment in cell.segments if segment is not cell.last(way)):
        return False
    if not (entries := plan.entries[cell, way]):
        return bool(cell.sample.offstage)
    return not entries[0].switch and not entries[0].signals and _queueing(plan, entries[0].source, way)
