"""Accidents in the model. Some are certain, and end the run; where the model cannot tell, it allows both."""

from __future__ import annotations

from collections.abc import Mapping

from voyant.loader.bind_conditions import ACCIDENTS
from voyant.proof.engine.aig import FALSE
from voyant.proof.engine.builder import SystemBuilder
from voyant.proof.model.drivers import Drivers
from voyant.proof.model.points import BladeBits
from voyant.proof.model.track import WAYS, Cell, CellGraph
from voyant.proof.model.trains import TrainModel


class AccidentModel:
    """`certain` and `possible` list, for each kind of accident, what is true of a step that brings it."""

    def __init__(
        self, draft: SystemBuilder, traffic: TrainModel, blades: Mapping[str, BladeBits], drivers: Drivers
    ) -> None:
        self._draft, self._graph, self._traffic, self._drivers = draft, draft.graph, traffic, drivers
        self.certain: dict[str, list[int]] = {kind: [] for kind in ACCIDENTS}
        self.possible: dict[str, list[int]] = {kind: [] for kind in ACCIDENTS}
        for (cell, way), move in traffic.overshoots.items():
            self.certain["derailment" if traffic.plan.exits[cell, way] else "collision"].append(move)
        for one in blades.values():
            if one.switch.kind == "points":
                self._bear(one)
            else:
                edges = (edge for edge in traffic.heads if edge.switch == one.switch.key)
                self.certain["derailment"].append(
                    self._graph.both(one.started, traffic.after.any_across(edges))
                )
                one.forced.append(FALSE)

    def _bear(self, blades: BladeBits) -> None:
        """What points do to the trains on their blades, and those to them."""
        graph, traffic, switch = self._graph, self._traffic, blades.switch
        plan, after = traffic.plan, traffic.after
        stem, facing, trailing = plan.stem(switch.key), switch.facing, 1 - switch.facing
        lie, moving = blades.lie[1], blades.moving[1]
        legs = {facing: plan.exits[stem, facing], trailing: plan.entries[stem, trailing]}
        wrong = {
            way: graph.any_of(graph.both(after.across[edge], lie[edge.leg] ^ 1) for edge in legs[way])
            for way in WAYS
        }
        comes = {way: graph.any_of(traffic.heads[edge] for edge in plan.entries[stem, way]) for way in WAYS}
        on = {way: after.one[stem, way] for way in WAYS}
        unset = graph.either(moving, blades.gap[1])
        self.certain["derailment"] += [
            graph.both(on[facing], blades.started),
            graph.both(comes[facing], unset),
        ]
        self.possible["derailment"].append(
            graph.both(on[facing], graph.any_of([unset, wrong[facing], blades.forced[0]]))
        )
        against = graph.either(wrong[trailing], graph.both(on[trailing], moving))
        if not switch.machine.trailable:
            self.certain["run-through"].append(
                graph.both(against, graph.either(comes[trailing], blades.started))
            )
            self.possible["run-through"].append(
                graph.either(against, graph.both(on[trailing], blades.forced[0]))
            )
        if blades.forced[0] == FALSE:
            blades.forced.append(FALSE)
            return
        if traffic.placed:
            # A train that is placed over points forces them only when something next stirs them.
            causes = graph.any_of([blades.forced[0], blades.stirred, moving, *wrong.values()])
            blades.forced.append(self._draft.maybe(FALSE, graph.both(graph.any_of(on.values()), causes)))
            return
        # Once a train is wholly on the blades, the model no longer knows by which road it came.
        inside = graph.either(
            after.tail((stem, trailing)), after.head((stem, facing)) if traffic.restarted else FALSE
        )
        hidden = graph.both(inside, graph.either(blades.forced[0], blades.stirred))
        touched = graph.either(blades.stirred, graph.any_of(traffic.moves))
        forced = self._draft.maybe(graph.either(against, wrong[facing]), hidden)
        blades.forced.append(graph.choose(touched, forced, blades.forced[0]))

    def foresee(self) -> None:
        """Add the accidents that depend on speeds and distances, for a claim that asks about them."""
        graph, traffic = self._graph, self._traffic
        plan, after = traffic.plan, traffic.after
        for edge, move in traffic.heads.items():
            if move != FALSE:
                if edge.facing:
                    fast = self._drivers.too_fast(edge, after, traffic.restarted)
                    self.possible["derailment"].append(graph.both(move, fast))
                fouled = after.on(plan.cell_of[index] for index in edge.target.sample.fouls)
                self.certain["collision"].append(graph.both(move, fouled))
        for cell in plan.cells:
            self.possible["collision"].append(graph.all_of(after.one[cell, way] for way in WAYS))
            for way in WAYS:
                if traffic.restarted or not _queueing(plan, cell, way):
                    self.possible["collision"].append(after.two[cell, way])
            if traffic.restarted and cell.sample.offstage:
                # A train that is reversed before it has come on stage runs to the end of the world.
                self.possible["collision"].append(after.on([cell]))

    def happens(self, kind: str, *, asked: bool) -> int:
        certain = self._graph.any_of(self.certain[kind])
        return self._draft.maybe(certain, self._graph.any_of(self.possible[kind])) if asked else certain


def _queueing(plan: CellGraph, cell: Cell, way: int) -> bool:
    """Whether trains here have met no signal and no switch yet, and so are kept apart by the box in rear."""
    if any(segment.joints[way].signals for segment in cell.segments if segment is not cell.last(way)):
        return False
    if not (entries := plan.entries[cell, way]):
        return bool(cell.sample.offstage)
    return not entries[0].switch and not entries[0].signals and _queueing(plan, entries[0].source, way)
