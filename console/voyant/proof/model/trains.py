"""Trains in the model: one step takes a head or a tail over one joint."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping

from voyant.loader.station import Station
from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.builder import SystemBuilder
from voyant.proof.engine.transition_system import Cube
from voyant.proof.model.drivers import Drivers
from voyant.proof.model.occupation import DirectedCell, Occupation
from voyant.proof.model.points import BladeBits
from voyant.proof.model.track import WAYS, Cell, CellGraph, Edge
from voyant.railway.trains import WIDEST_GAP


class TrainModel:
    """Any number of trains, of any length, that stop and start anywhere."""

    def __init__(
        self, draft: SystemBuilder, station: Station, plan: CellGraph, using: Collection[str], felt: bool
    ) -> None:
        """Trains that are not `felt` by the circuit or the claims are left out: they could only end a run."""
        self._draft, self._graph, self.plan, self._using = draft, draft.graph, plan, using
        self.placed = "placed-train" in using
        self.restarted = self.placed or "hand-signal" in using
        """Trains may stand back to back, or start from where none has run."""
        self._gates = {
            end.name: (plan.cell_of[end.segment], 1 - end.direction)
            for end in plan.track.ends.values()
            if station.is_entry(end.name)
        }
        used = set(plan.exits) if self.restarted else set(self._gates.values())
        used = used if felt else set()
        for way in WAYS:
            for cell in (cell for cell in plan.in_order(way) if (cell, way) in used):
                used.update((edge.target, way) for edge in plan.exits[cell, way])
        self._places = [place for place in plan.exits if place in used]
        self._edges = [edge for place in self._places for edge in plan.exits[place]]
        one, two = dict.fromkeys(plan.exits, FALSE), dict.fromkeys(plan.exits, FALSE)
        across = {edge: FALSE for edges in plan.exits.values() for edge in edges}
        for place in self._places:
            one[place] = draft.latch(f"train in {name(place)}")
            two[place] = draft.latch(f"trains in {name(place)}", minor=True)
            draft.facts.append(self._graph.either(two[place] ^ 1, one[place]))
        self._joints: dict[object, list[Edge]] = defaultdict(list)
        for edge in self._edges:
            across[edge] = draft.latch(
                f"train from {name((edge.source, edge.way))} to {edge.target.index}", minor=True
            )
            both = self._graph.both(one[edge.source, edge.way], one[edge.target, edge.way])
            draft.facts.append(self._graph.either(across[edge] ^ 1, both))
            self._joints[edge.joint].append(edge)
        draft.facts += [
            self._graph.two_of(across[edge] for edge in edges) ^ 1 for edges in self._joints.values()
        ]
        self.before = self.after = Occupation(self._graph, plan, one, two, across)
        self.heads = dict.fromkeys(across, FALSE)
        self.overshoots: dict[DirectedCell, int] = {}
        """The moves by which a train runs into a buffer or a pit."""
        self.moves: list[int] = []
        self.guesses: list[Cube] = []
        self._detectors = self._find_detectors()
        self._short = {
            key: runs for key, cells in self._detectors.items() if (runs := self._short_runs(key, cells))
        }
        self._gathered: dict[int, list[DirectedCell]] = {}
        self._covered: list[dict[str, int]] = [{}]
        for key, cells in self._detectors.items():
            ways = [
                self._gather(f"train on {key}{'<>'[way]}", [(cell, way) for cell in cells]) for way in WAYS
            ]
            everywhere = [(cell, way) for cell in cells for way in WAYS]
            self._covered[0][key] = (
                max(ways) if FALSE in ways else self._gather(f"train on {key}", everywhere)
            )
        self._gaps = [{key: draft.latch(f"no axle on {key}") for key in self._short}]

    def _find_detectors(self) -> dict[str, list[Cell]]:
        found = defaultdict(list)
        for cell in self.plan.cells:
            segment = cell.sample
            if segment.zone:
                found[f"zone {segment.zone}"].append(cell)
            if segment.treadle:
                found[f"treadle {segment.treadle}"].append(cell)
            if segment.blades and (switch := self.plan.track.switches[segment.blades]).machine.bar:
                found[f"bar {switch.name}"].append(cell)
        return dict(found)

    def _short_runs(self, key: str, cells: Collection[Cell]) -> list[list[Edge]]:
        """The ways through a detector that fit between two axles, as the joints that the train lies across."""
        if key.startswith("treadle"):
            return []
        runs = []
        paths = [([edge], 0.0) for edge in self._edges if edge.target in cells and edge.source not in cells]
        for path, length in paths:
            last = path[-1]
            if last.target not in cells:
                runs.append(path)
            elif length + last.target.length < WIDEST_GAP:
                paths += [
                    ([*path, on], length + last.target.length)
                    for on in self.plan.exits[last.target, last.way]
                ]
        return runs

    @property
    def gaps(self) -> Mapping[str, int]:
        """For each short detector, the latch that says that it lies between two axles."""
        return self._gaps[0]

    def sensed(self, side: int) -> dict[str, int]:
        """Whether an axle is on each detector, before the step or after it."""
        gaps = self._gaps[side]
        return {
            key: self._graph.both(on, gaps.get(key, FALSE) ^ 1) for key, on in self._covered[side].items()
        }

    def _gather(self, name: str, places: list[DirectedCell]) -> int:
        """A latch for "some train is in these places", so that one lemma can speak for them all."""
        members = [place for place in places if self.before.one[place] != FALSE]
        if len(members) < 2:
            return self._graph.any_of(self.before.one[place] for place in members)
        latch = self._draft.latch(name)
        self._gathered[latch] = members
        self._draft.facts.append(
            self._graph.differ(latch, self._graph.any_of(self.before.one[at] for at in members)) ^ 1
        )
        return latch

    def road(self, edge: Edge, blades: Mapping[str, BladeBits], side: int) -> int:
        """Whether a head would cross by this edge, as the switches lie."""
        if not edge.switch:
            return TRUE
        switch = blades[edge.switch]
        if switch.switch.kind == "traverser":
            return self._graph.both(switch.lie[side][edge.leg], switch.moving[side] ^ 1)
        return switch.lie[side][edge.leg] if edge.facing else TRUE

    def _move(self, label: tuple[str, ...], enabled: int, group: str = "", weight: int = 1) -> int:
        self.moves.append(self._draft.move(label, enabled, group, weight))
        return self.moves[-1]

    def run(self, blades: Mapping[str, BladeBits], drivers: Drivers) -> None:
        """Make the moves, and find where the trains are after them."""
        graph, plan, before = self._graph, self.plan, self.before
        self._arrives: dict[DirectedCell, list[int]] = defaultdict(list)
        self._leaves: dict[DirectedCell, list[int]] = defaultdict(list)
        self._sets: dict[Edge, list[int]] = defaultdict(list)
        self._clears: dict[Edge, list[int]] = defaultdict(list)
        # A train can leave two cells in one step: the one at its front is the second.
        self._fronts: dict[DirectedCell, list[int]] = defaultdict(list)
        if not self._places:
            self._gaps.append({})
            self._covered.append(self._covered[0])
            return
        for end, place in self._gates.items():
            self._arrives[place].append(self._move(("enter", end), TRUE, "new trains", 0))
        for place in self._places:
            cell, way = place
            # Trains that have come in from opposite ends of a cell cannot pass one another.
            faced = FALSE if self.restarted else before.one[cell, 1 - way]
            going = graph.all_of([before.head(place), faced ^ 1, drivers.may_pass(place)])
            roads = {edge: self.road(edge, blades, 0) for edge in plan.exits[place]}
            for edge, road in roads.items():
                label = (str(way), str(cell.index), str(edge.target.index))
                clear = before.any_across(self._joints[edge.joint]) ^ 1
                self.heads[edge] = self._move(("head", *label), graph.all_of([going, road, clear]), weight=2)
                tail = self._move(("tail", *label), graph.both(before.across[edge], before.tail(place)))
                self._arrives[edge.target, way].append(self.heads[edge])
                self._sets[edge].append(self.heads[edge])
                self._leaves[place].append(tail)
                self._clears[edge].append(tail)
                if edge.target.sample.offstage:
                    self._fronts[edge.target, way].append(tail)
            if not cell.sample.offstage and not any(e.switch.startswith("points") for e in roads):
                stopped = graph.both(going, graph.any_of(roads.values()) ^ 1)
                self.overshoots[place] = self._move(("overshoot", str(way), str(cell.index)), stopped)
        if "hand-signal" in self._using:
            self._reverse()
        if self.placed:
            self._place()
        self._count()
        self._roll()

    def _reverse(self) -> None:
        """A whole train changes ends at once, so its cells are found by following the joints back."""
        graph, plan, before = self._graph, self.plan, self.before
        trails = self._draft.input()
        for way in WAYS:
            lying: dict[Edge, int] = {}
            for cell in plan.in_order(1 - way):
                place = (cell, way)
                turn = self._move(("reverse", str(way), str(cell.index)), before.head(place), "reversals", 0)
                body = graph.any_of(lying[edge] for edge in plan.exits[place])
                covered = graph.either(turn, body)
                onward = graph.either(graph.both(covered, before.two[place] ^ 1), graph.both(turn, trails))
                self._fronts[place].append(turn)
                self._leaves[place].append(body)
                self._arrives[cell, 1 - way].append(covered)
                for edge in plan.entries[place]:
                    lying[edge] = graph.both(onward, before.across[edge])
                    back = next(one for one in plan.exits[cell, 1 - way] if one.target is edge.source)
                    self._clears[edge].append(lying[edge])
                    self._sets[back].append(lying[edge])

    def _place(self) -> None:
        """A train appears with its head anywhere, and reaches back as far as the inputs say."""
        graph, plan, before = self._graph, self.plan, self.before
        for way in WAYS:
            lying: dict[Edge, int] = {}
            for cell in plan.in_order(1 - way):
                place = (cell, way)
                put = self._move(("place", str(way), str(cell.index)), TRUE, "placed trains", 0)
                onward = graph.any_of([put, *(lying[edge] for edge in plan.exits[place])])
                self._arrives[place].append(onward)
                for edge in plan.entries[place]:
                    clear = before.any_across(self._joints[edge.joint]) ^ 1
                    lying[edge] = graph.all_of([onward, clear, self._draft.input()])
                    onward = graph.both(onward, lying[edge] ^ 1)
                    self._sets[edge].append(lying[edge])

    def _count(self) -> None:
        """When one of several trains leaves a cell, an input says whether several remain."""
        draft, graph, before = self._draft, self._graph, self.before
        one, two, across = dict(before.one), dict(before.two), dict(before.across)
        remain = draft.input(), draft.input()
        for place in self._places:
            arrives = graph.any_of(self._arrives[place])
            goes = graph.any_of(self._leaves[place]), graph.any_of(self._fronts[place])
            stays = graph.both(one[place], graph.either(two[place], graph.any_of(goes) ^ 1))
            thinned = graph.any_of(
                graph.both(leaves, more ^ 1) for leaves, more in zip(goes, remain, strict=True)
            )
            two[place] = graph.either(graph.both(arrives, stays), graph.both(two[place], thinned ^ 1))
            one[place] = graph.either(arrives, stays)
            draft.becomes(before.one[place], one[place])
            draft.becomes(before.two[place], two[place])
        for edge in self._edges:
            kept = graph.both(across[edge], graph.any_of(self._clears[edge]) ^ 1)
            across[edge] = graph.either(graph.any_of(self._sets[edge]), kept)
            draft.becomes(before.across[edge], across[edge])
        self.after = Occupation(graph, self.plan, one, two, across)
        later = {FALSE: FALSE} | {before.one[place]: one[place] for place in self._places}
        for latch, members in self._gathered.items():
            comes = graph.any_of(move for place in members for move in self._arrives[place])
            left = graph.any_of(
                move for place in members for move in (*self._leaves[place], *self._fronts[place])
            )
            stays = graph.either(left ^ 1, graph.any_of(one[place] for place in members))
            later[latch] = graph.either(comes, graph.both(latch, stays))
            draft.becomes(latch, later[latch])
        self._covered.append({key: later[literal] for key, literal in self._covered[0].items()})

    def _roll(self) -> None:
        """A short detector may lose a train that lies right across it, at any move of a train."""
        draft, graph = self._draft, self._graph

        def spanned(occupation: Occupation, key: str) -> int:
            return graph.any_of(
                graph.all_of(occupation.across[edge] for edge in run) for run in self._short[key]
            )

        self._move(("roll",), graph.any_of(spanned(self.before, key) for key in self._short), weight=2)
        gaps = {}
        for key, latch in self._gaps[0].items():
            lost = graph.choose(graph.any_of(self.moves), draft.input(), latch)
            gaps[key] = graph.both(lost, spanned(self.after, key))
            draft.becomes(latch, gaps[key])
        self._gaps.append(gaps)

    def passing(self, signal: str) -> int:
        """A head passes a signal in this step."""
        moves = [move for edge, move in self.heads.items() if signal in edge.signals]
        moves += [
            move
            for (cell, way), move in self.overshoots.items()
            if signal in cell.last(way).joints[way].signals
        ]
        return self._graph.any_of(moves)

    def approaching(self, key: str, blades: Mapping[str, BladeBits]) -> int:
        """After the step, some train has these points ahead of it, with no stop signal between."""
        graph, plan, stem, found = self._graph, self.plan, self.plan.stem(key), []
        for way in WAYS:
            now, then, causes = [], [], []
            leads = [{stem: TRUE}, {stem: TRUE}]
            for cell in plan.in_order(1 - way):
                edges = [edge for edge in plan.exits[cell, way] if edge.target in leads[0]]
                if edges and not plan.stop_signals(cell, way):
                    for side, lead in enumerate(leads):
                        lead[cell] = graph.any_of(
                            graph.both(self.road(e, blades, side), lead[e.target]) for e in edges
                        )
                    place = (cell, way)
                    now.append(graph.both(leads[0][cell], self.before.head(place)))
                    then.append(graph.both(leads[1][cell], self.after.head(place)))
                    causes += [
                        graph.differ(*(self.road(edge, blades, side) for side in (0, 1))) for edge in edges
                    ]
                    causes += [*self._arrives[place], *self._fronts[place]]
                    causes += [move for edge in plan.exits[place] for move in self._sets[edge]]
            # It has a latch of its own, since route locking is best said in just these terms.
            if graph.any_of(now) != FALSE:
                latch = self._draft.latch(f"train approaching {key}{'<>'[way]}")
                self._draft.facts.append(graph.differ(latch, graph.any_of(now)) ^ 1)
                self.guesses += [(latch, blades[key].moving[0]), (latch, blades[key].starting)]
                found.append(graph.choose(graph.any_of(causes), graph.any_of(then), latch))
                self._draft.becomes(latch, found[-1])
        return graph.any_of(found)


def name(place: DirectedCell) -> str:
    cell, way = place
    return f"{cell.sample.zone or cell.sample.offstage or cell.sample.line}#{cell.index}{'<>'[way]}"
