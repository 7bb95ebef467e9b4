"""The encoding of trains: where they are, and the moves that take a head or a tail over one joint."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping

from attrs import frozen

from voyant.loader.station import Station
from voyant.names import Ref
from voyant.proof.engine.aig import FALSE, TRUE, Aig
from voyant.proof.engine.builder import SystemBuilder
from voyant.proof.engine.transition_system import Cube
from voyant.proof.model.moves import EnterMove, HeadMove, OvershootMove, PlaceMove, ReverseMove, TailMove
from voyant.proof.model.points import SwitchModel
from voyant.proof.model.track import WAYS, Cell, CellGraph, DirectedCell, Edge
from voyant.railway.trains import WIDEST_GAP


@frozen
class Occupation:
    """Where trains are: none, one or several in each directed cell, and which joints a train lies across.

    These three sets of bits stand for any number of trains, of any length.
    """

    aig: Aig
    plan: CellGraph
    one: Mapping[DirectedCell, int]  # one at least
    two: Mapping[DirectedCell, int]
    across: Mapping[Edge, int]

    def on(self, cells: Iterable[Cell]) -> int:
        return self.aig.any_of(self.one[cell, way] for cell in cells for way in WAYS)

    def any_across(self, edges: Iterable[Edge]) -> int:
        return self.aig.any_of(self.across[edge] for edge in edges)

    def head(self, place: DirectedCell) -> int:
        """Whether some train's head is here.

        One train at most is leaving, so a second must have its head inside.
        """
        leaving = self.any_across(self.plan.exits[place])
        return self.aig.or_(self.two[place], self.aig.and_(self.one[place], leaving ^ 1))

    def tail(self, place: DirectedCell) -> int:
        entering = self.any_across(self.plan.entries[place])
        return self.aig.or_(self.two[place], self.aig.and_(self.one[place], entering ^ 1))

    def two_on(self, cells: Collection[Cell], *, surely: bool) -> int:
        """Whether two trains are `surely` in these cells, or else whether they may be.

        Each train is counted where it is farthest into these cells, and is followed over any gap between them.
        The trail is uncertain only where several trains are in one cell of a gap.
        """
        aig, plan, fronts = self.aig, self.plan, []
        for way in WAYS:
            returns: dict[Cell, int] = {}  # whether a train that lies into this cell lies on into `cells`
            for cell in plan.in_order(1 - way):
                edges = plan.exits[cell, way]
                onward = aig.any_of(aig.and_(self.across[edge], returns[edge.target]) for edge in edges)
                if cell in cells:
                    fronts.append(aig.and_(self.one[cell, way], onward ^ 1))
                    returns[cell] = TRUE
                else:
                    returns[cell] = onward if surely else aig.and_(onward, self.two[cell, way] ^ 1)
        several = (self.two[cell, way] for cell in cells for way in WAYS)
        return aig.any_of([aig.at_least_two(fronts), *several])


class TrainModel:
    """The latches and moves of any number of trains, of any length, that stop and start anywhere."""

    def __init__(
        self, builder: SystemBuilder, station: Station, plan: CellGraph, using: Collection[str], sensed: bool
    ) -> None:
        """Trains that are not `sensed` by the circuit or the claims are left out: they could only end a run."""
        self._builder, self._aig, self.plan, self._using = builder, builder.aig, plan, using
        self.placed = "placed-train" in using
        self.restarted = self.placed or "hand-signal" in using
        """Trains may stand back to back, or start from where none has run."""
        self._entry_cells = {
            end.name: (plan.cell_of[end.segment], 1 - end.direction)
            for end in plan.track.ends.values()
            if station.is_entry(end.name)
        }
        on_rails = {place for place in plan.exits if not place[0].sample.run_off}
        used = on_rails if self.restarted else set(self._entry_cells.values())
        used = used if sensed else set()
        for way in WAYS:
            for cell in (cell for cell in plan.in_order(way) if (cell, way) in used):
                used.update((edge.target, way) for edge in plan.exits[cell, way])
        self._places = [place for place in plan.exits if place in used]
        self._edges = [edge for place in self._places for edge in plan.exits[place]]
        one, two = dict.fromkeys(plan.exits, FALSE), dict.fromkeys(plan.exits, FALSE)
        across = {edge: FALSE for edges in plan.exits.values() for edge in edges}
        for place in self._places:
            one[place] = builder.latch(f"train in {_place_name(place)}")
            two[place] = builder.latch(f"trains in {_place_name(place)}", minor=True)
            builder.facts.append(self._aig.or_(two[place] ^ 1, one[place]))
        self._joints: dict[object, list[Edge]] = defaultdict(list)
        for edge in self._edges:
            across[edge] = builder.latch(
                f"train from {_place_name((edge.source, edge.way))} to {edge.target.index}", minor=True
            )
            occupied = self._aig.and_(one[edge.source, edge.way], one[edge.target, edge.way])
            builder.facts.append(self._aig.or_(across[edge] ^ 1, occupied))
            self._joints[edge.joint].append(edge)
        builder.facts += [
            self._aig.at_least_two(across[edge] for edge in edges) ^ 1 for edges in self._joints.values()
        ]
        self.before = self.after = Occupation(self._aig, plan, one, two, across)
        self.heads = dict.fromkeys(across, FALSE)
        self.overshoots: dict[DirectedCell, int] = {}
        """The moves by which a train runs into a buffer or a pit."""
        self.moves: list[int] = []
        self.candidate_lemmas: list[Cube] = []
        self._detectors = self._find_detectors()
        self._short = {
            key: runs for key, cells in self._detectors.items() if (runs := self._short_runs(key, cells))
        }
        self._summaries: dict[int, list[DirectedCell]] = {}
        self._covered: list[dict[Ref, int]] = [{}]
        for key, cells in self._detectors.items():
            ways = [
                self._summary_latch(f"train on {key}{'<>'[way]}", [(cell, way) for cell in cells])
                for way in WAYS
            ]
            everywhere = [(cell, way) for cell in cells for way in WAYS]
            self._covered[0][key] = (
                max(ways) if FALSE in ways else self._summary_latch(f"train on {key}", everywhere)
            )
        self._gaps = [{key: builder.latch(f"no axle on {key}") for key in self._short}]

    def _find_detectors(self) -> dict[Ref, list[Cell]]:
        found = defaultdict(list)
        for cell in self.plan.cells:
            segment = cell.sample
            if segment.zone:
                found[Ref("zone", segment.zone)].append(cell)
            if segment.treadle:
                found[Ref("treadle", segment.treadle)].append(cell)
            for key in segment.blades:
                if self.plan.track.switch_of[key].machine.bar:
                    found[Ref("bar", key.name)].append(cell)
        return dict(found)

    def _short_runs(self, key: Ref, cells: Collection[Cell]) -> list[list[Edge]]:
        """The ways through a detector that fit between two axles, as the joints that the train lies across."""
        if key.kind == "treadle":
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
    def gaps(self) -> Mapping[Ref, int]:
        """For each short detector, the latch that says that it lies between two axles."""
        return self._gaps[0]

    def sensed(self, side: int) -> dict[Ref, int]:
        """Whether an axle is on each detector, before the step or after it."""
        gaps = self._gaps[side]
        return {key: self._aig.and_(on, gaps.get(key, FALSE) ^ 1) for key, on in self._covered[side].items()}

    def _summary_latch(self, name: str, places: list[DirectedCell]) -> int:
        """A latch for "some train is in these places", so that one lemma can speak for them all."""
        members = [place for place in places if self.before.one[place] != FALSE]
        if len(members) < 2:
            return self._aig.any_of(self.before.one[place] for place in members)
        latch = self._builder.latch(name)
        self._summaries[latch] = members
        self._builder.facts.append(
            self._aig.xor(latch, self._aig.any_of(self.before.one[at] for at in members)) ^ 1
        )
        return latch

    def road(self, edge: Edge, blades: Mapping[Ref, SwitchModel], side: int) -> int:
        """Whether a head would cross by this edge, as the switches lie."""
        if not edge.switch:
            return TRUE
        switch = blades[edge.switch]
        if switch.switch.kind == "traverser":
            return self._aig.and_(switch.lie[side][edge.leg], switch.moving[side] ^ 1)
        return switch.lie[side][edge.leg] if edge.facing else TRUE

    def _move(self, label: object, enabled: int, group: str = "", weight: int = 1) -> int:
        self.moves.append(self._builder.move(label, enabled, group, weight))
        return self.moves[-1]

    def encode_moves(
        self,
        blades: Mapping[Ref, SwitchModel],
        may_pass: Callable[[DirectedCell], int],
        may_enter: Callable[[str], int],
    ) -> None:
        """Add the moves, and find where the trains are after them."""
        aig, plan, before = self._aig, self.plan, self.before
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
        for end, place in self._entry_cells.items():
            self._arrives[place].append(self._move(EnterMove(end), may_enter(end), "new trains", 0))
        for place in self._places:
            cell, way = place
            # Trains that have come in from opposite ends of a cell cannot pass one another.
            faced = FALSE if self.restarted else before.one[cell, 1 - way]
            going = aig.all_of([before.head(place), faced ^ 1, may_pass(place)])
            roads = {edge: self.road(edge, blades, 0) for edge in plan.exits[place]}
            for edge, road in roads.items():
                clear = before.any_across(self._joints[edge.joint]) ^ 1
                self.heads[edge] = self._move(HeadMove(edge), aig.all_of([going, road, clear]), weight=2)
                tail = self._move(TailMove(edge), aig.and_(before.across[edge], before.tail(place)))
                self._arrives[edge.target, way].append(self.heads[edge])
                self._sets[edge].append(self.heads[edge])
                self._leaves[place].append(tail)
                self._clears[edge].append(tail)
                if edge.target.sample.offstage:
                    self._fronts[edge.target, way].append(tail)
            endless = cell.sample.offstage or cell.sample.run_off
            if not endless and not any(e.switch and e.switch.kind == "points" for e in roads):
                stopped = aig.and_(going, aig.any_of(roads.values()) ^ 1)
                self.overshoots[place] = self._move(OvershootMove(cell, way), stopped)
        if "hand-signal" in self._using:
            self._reverse()
        if self.placed:
            self._place()
        self._encode_occupation()
        self._encode_gaps()

    def _reverse(self) -> None:
        """Add the moves that reverse a train.

        A whole train changes ends at once, so its cells are found by following the joints back.
        """
        aig, plan, before = self._aig, self.plan, self.before
        trails = self._builder.input()
        for way in WAYS:
            lying: dict[Edge, int] = {}
            for cell in plan.in_order(1 - way):
                place = (cell, way)
                turn = self._move(ReverseMove(cell, way), before.head(place), "reversals", 0)
                body = aig.any_of(lying[edge] for edge in plan.exits[place])
                covered = aig.or_(turn, body)
                onward = aig.or_(aig.and_(covered, before.two[place] ^ 1), aig.and_(turn, trails))
                self._fronts[place].append(turn)
                self._leaves[place].append(body)
                self._arrives[cell, 1 - way].append(covered)
                for edge in plan.entries[place]:
                    lying[edge] = aig.and_(onward, before.across[edge])
                    back = next(one for one in plan.exits[cell, 1 - way] if one.target is edge.source)
                    self._clears[edge].append(lying[edge])
                    self._sets[back].append(lying[edge])

    def _place(self) -> None:
        """Add the moves that place a train, with its head anywhere and its length chosen by free inputs."""
        aig, plan, before = self._aig, self.plan, self.before
        for way in WAYS:
            lying: dict[Edge, int] = {}
            for cell in plan.in_order(1 - way):
                place = (cell, way)
                put = self._move(
                    PlaceMove(cell, way), FALSE if cell.sample.run_off else TRUE, "placed trains", 0
                )
                onward = aig.any_of([put, *(lying[edge] for edge in plan.exits[place])])
                self._arrives[place].append(onward)
                for edge in plan.entries[place]:
                    clear = before.any_across(self._joints[edge.joint]) ^ 1
                    lying[edge] = aig.all_of([onward, clear, self._builder.input()])
                    onward = aig.and_(onward, lying[edge] ^ 1)
                    self._sets[edge].append(lying[edge])

    def _encode_occupation(self) -> None:
        """Find the occupation after the step.

        When one of several trains leaves a cell, an input says whether several remain.
        """
        builder, aig, before = self._builder, self._aig, self.before
        one, two, across = dict(before.one), dict(before.two), dict(before.across)
        remain = builder.input(), builder.input()
        for place in self._places:
            arrives = aig.any_of(self._arrives[place])
            goes = aig.any_of(self._leaves[place]), aig.any_of(self._fronts[place])
            stays = aig.and_(one[place], aig.or_(two[place], aig.any_of(goes) ^ 1))
            thinned = aig.any_of(
                aig.and_(leaves, more ^ 1) for leaves, more in zip(goes, remain, strict=True)
            )
            two[place] = aig.or_(aig.and_(arrives, stays), aig.and_(two[place], thinned ^ 1))
            one[place] = aig.or_(arrives, stays)
            builder.set_next(before.one[place], one[place])
            builder.set_next(before.two[place], two[place])
        for edge in self._edges:
            kept = aig.and_(across[edge], aig.any_of(self._clears[edge]) ^ 1)
            across[edge] = aig.or_(aig.any_of(self._sets[edge]), kept)
            builder.set_next(before.across[edge], across[edge])
        self.after = Occupation(aig, self.plan, one, two, across)
        later = {FALSE: FALSE} | {before.one[place]: one[place] for place in self._places}
        for latch, members in self._summaries.items():
            comes = aig.any_of(move for place in members for move in self._arrives[place])
            left = aig.any_of(
                move for place in members for move in (*self._leaves[place], *self._fronts[place])
            )
            stays = aig.or_(left ^ 1, aig.any_of(one[place] for place in members))
            later[latch] = aig.or_(comes, aig.and_(latch, stays))
            builder.set_next(latch, later[latch])
        self._covered.append({key: later[literal] for key, literal in self._covered[0].items()})

    def _encode_gaps(self) -> None:
        """Let a short detector lose a train that lies right across it, at any move of a train."""
        builder, aig = self._builder, self._aig

        def spanned(occupation: Occupation, key: Ref) -> int:
            return aig.any_of(aig.all_of(occupation.across[edge] for edge in run) for run in self._short[key])

        self._move("roll", aig.any_of(spanned(self.before, key) for key in self._short), weight=2)
        gaps = {}
        for key, latch in self._gaps[0].items():
            lost = aig.ite(aig.any_of(self.moves), builder.input(), latch)
            gaps[key] = aig.and_(lost, spanned(self.after, key))
            builder.set_next(latch, gaps[key])
        self._gaps.append(gaps)

    def passing(self, signal: str) -> int:
        """Whether a head passes a signal in this step."""
        moves = [move for edge, move in self.heads.items() if signal in edge.signals]
        moves += [
            move
            for (cell, way), move in self.overshoots.items()
            if signal in cell.last(way).joints[way].signals
        ]
        return self._aig.any_of(moves)

    def approaching(self, key: Ref, blades: Mapping[Ref, SwitchModel]) -> int:
        """Whether, after the step, some train has these points ahead of it with no stop signal between."""
        aig, plan, found = self._aig, self.plan, []
        under = dict.fromkeys(plan.under(key), TRUE)
        for way in WAYS:
            now, then, causes = [], [], []
            leads = [dict(under), dict(under)]
            for cell in plan.in_order(1 - way):
                edges = [edge for edge in plan.exits[cell, way] if edge.target in leads[0]]
                if edges and cell not in under and not plan.stop_signals(cell, way):
                    for side, lead in enumerate(leads):
                        lead[cell] = aig.any_of(
                            aig.and_(self.road(e, blades, side), lead[e.target]) for e in edges
                        )
                    place = (cell, way)
                    now.append(aig.and_(leads[0][cell], self.before.head(place)))
                    then.append(aig.and_(leads[1][cell], self.after.head(place)))
                    causes += [aig.xor(*(self.road(edge, blades, side) for side in (0, 1))) for edge in edges]
                    causes += [*self._arrives[place], *self._fronts[place]]
                    causes += [move for edge in plan.exits[place] for move in self._sets[edge]]
            # It has a latch of its own, since route locking is best said in just these terms.
            if aig.any_of(now) != FALSE:
                latch = self._builder.latch(f"train approaching {key}{'<>'[way]}")
                self._builder.facts.append(aig.xor(latch, aig.any_of(now)) ^ 1)
                self.candidate_lemmas += [(latch, blades[key].moving[0]), (latch, blades[key].starting)]
                found.append(aig.ite(aig.any_of(causes), aig.any_of(then), latch))
                self._builder.set_next(latch, found[-1])
        return aig.any_of(found)


def _place_name(place: DirectedCell) -> str:
    cell, way = place
    return f"{cell.sample.zone or cell.sample.offstage or cell.sample.line}#{cell.index}{'<>'[way]}"
