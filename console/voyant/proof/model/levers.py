"""The encoding of the signalman's moves: every stroke of every lever, every button, and the seals."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Literal

from voyant.loader.devices import Button, Lever, Lock, Stroke
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.proof.engine.aig import FALSE, TRUE
from voyant.proof.engine.builder import OneHot, SystemBuilder, constant, from_bit
from voyant.proof.engine.transition_system import Cube
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.model.moves import ButtonMove, StrokeMove, UnsealMove
from voyant.proof.model.relays import CoilModel
from voyant.proof.model.settling import UnrolledSettling

_LIFTED = 1
_DRIVING = ("motor", "winch", "load", "return")
_RESPONDING = ("points", "traverser", "meter")


class LeverModel:
    """The latches and moves of the levers, buttons and seals.

    A gesture is grip and foot down, a stroke, and release, each with its own settling.

    That takes three steps only where it has to. If the grip and the foot do nothing but lift the lever's own
    locks, one step will do; and a foot switch that goes with no grip contact is as good as a button.
    """

    def __init__(
        self,
        builder: SystemBuilder,
        station: Station,
        coils: CoilModel,
        assumptions: Assumptions,
        asked: Collection[int],
    ) -> None:
        """`asked` are the nodes that the claims read."""
        self._builder, self._aig, self._station, self._coils, self._assumptions = (
            builder,
            builder.aig,
            station,
            coils,
            assumptions,
        )
        self._asked = asked
        self.before: dict[int, OneHot] = {}
        self.after: dict[int, OneHot] = {}
        self.unseen: set[int] = set()
        """The nodes that move only within a gesture that is made in one step."""
        self.finishing: list[int] = []
        """The moves that carry a gesture on."""
        self._gripped: list[int] = []
        self._pressing: dict[int, tuple[list[int], list[int]]] = {}
        responding = [node.index for node in station.nodes if node.kind in _RESPONDING]
        responding += [one.node for one in station.levers.values() if one.returns is not None]
        self._after_response = coils.downstream(responding)
        self._encoding = {name: self._encoding_of(lever) for name, lever in station.levers.items()}
        for lever in station.levers.values():
            self._add_latches(lever.node)
            if self._encoding[lever.name] == "gesture":
                self._add_latches(lever.grip)
            if self._unsealable(lever):
                self._add_latches(lever.seal)
        for button in station.all(Button):
            if button.node not in self.unseen:
                self._add_latches(button.node)
                self._pressing[button.node] = ([], [])

    def _add_latches(self, index: int) -> None:
        node = self._station.nodes[index]
        self.before[index] = self._builder.one_hot(str(node), node.states, self._coils.first(index))

    def _unsealable(self, lever: Lever) -> bool:
        electric = any(not self._station.owner_as(Lock, lock).mechanical for lock in _locks(lever.strokes))
        return electric and "unseal" in self._assumptions.using

    def _encoding_of(self, lever: Lever) -> Literal["gesture", "stroke", "plain"]:
        """How a lever is encoded.

        A `gesture` takes three steps. A `stroke` takes one, which includes the grip and the foot. A `plain`
        lever takes one, and its foot switch is a button.
        """
        coils, nodes = self._coils, self._station.nodes
        affected, own = coils.downstream(_grip_and_foot(lever)), _locks(lever.strokes)
        others = [one for one in self._station.levers.values() if one is not lever]
        shared = lever.foot is not None and any(one.foot == lever.foot for one in others)
        drives = any(nodes[index].kind in _DRIVING for index in affected)
        if self._unsealable(lever):
            return "gesture"
        if not (
            shared
            or drives
            or any(
                index in coils.latched or index in self._asked or nodes[index].kind == "signal"
                for index in affected
            )
            or any(
                nodes[index].kind == "lock" and nodes[index].index not in own and self._holds_any(index)
                for index in affected
            )
        ):
            self.unseen |= affected
            return "stroke"
        # The stroke is decided before the railway responds to the foot, which a held button cannot imitate.
        overtaken = drives and (lever.returns is not None or not own.isdisjoint(self._after_response))
        excluded = lever.foot is not None and nodes[lever.foot].ref in self._assumptions.untouched
        if coils.readers[lever.grip] or lever.grip in self._asked or overtaken or excluded:
            return "gesture"
        self.unseen.add(lever.grip)
        return "plain"

    def _holds_any(self, lock: int) -> bool:
        return any(
            lock in stroke.locks for lever in self._station.levers.values() for stroke in lever.strokes
        )

    def free_strokes(
        self, waves: UnrolledSettling, values: Sequence[OneHot], lever: Lever, *, foot: bool, after: bool
    ) -> dict[Stroke, int]:
        """For each stroke, whether its locks would be lifted once the lever was gripped."""
        changes = {lever.grip: from_bit(TRUE)} | (
            {lever.foot: from_bit(TRUE)} if foot and lever.foot is not None else {}
        )
        locks = waves.hypothetical(values, changes, _locks(lever.strokes), after=after)
        return self._free(lever, values, locks)

    def _free(self, lever: Lever, values: Sequence[OneHot], locks: dict[int, OneHot]) -> dict[Stroke, int]:
        return {
            stroke: self._aig.all_of(
                [values[lever.node][stroke.start], *(locks[at][_LIFTED] for at in stroke.locks)]
            )
            for stroke in lever.strokes
        }

    def encode_moves(self, waves: UnrolledSettling, respond: int) -> None:
        """Add the moves. `respond` is the move by which a lever that returns by itself does so."""
        builder, aig, before = self._builder, self._aig, self._coils.before
        self.after = dict(self.before)
        for lever in self._station.levers.values():
            ends: list[list[int]] = [[] for _ in lever.positions]
            if self._unsealable(lever):
                seal = before[lever.seal]
                unseal = builder.move(
                    UnsealMove(lever.name), seal[_LIFTED] ^ 1, str(Ref("seal", lever.name)), command=True
                )
                self.after[lever.seal] = builder.ite(unseal, constant(3, _LIFTED), seal)
            if lever.ref not in self._assumptions.untouched:
                make = self._gestures if self._encoding[lever.name] == "gesture" else self._strokes
                for stroke, move in make(waves, lever):
                    ends[stroke.end].append(move)
            if lever.returns is not None:
                ends[0].append(aig.and_(respond, before[lever.returns][1]))
            arrives = [aig.any_of(moves) for moves in ends]
            self.after[lever.node] = builder.ite(aig.any_of(arrives), tuple(arrives), before[lever.node])
        for index, (downs, ups) in self._pressing.items():
            button, pressed = self._station.owner_as(Button, index), before[index][1]
            if button.ref not in self._assumptions.untouched:
                group = str(Ref("lever", button.foot_of) if button.foot_of else button)
                downs.append(
                    builder.move(ButtonMove(button.name, down=True), pressed ^ 1, group, command=True)
                )
                ups.append(builder.move(ButtonMove(button.name, down=False), pressed, group, command=True))
            self.after[index] = from_bit(aig.or_(aig.any_of(downs), aig.and_(pressed, aig.any_of(ups) ^ 1)))
        for index, latches in self.before.items():
            builder.set_next_value(latches, self.after[index])
        builder.facts.append(aig.at_least_two(before[grip][1] for grip in self._gripped) ^ 1)

    def _strokes(self, waves: UnrolledSettling, lever: Lever) -> list[tuple[Stroke, int]]:
        before = self._coils.before
        free = self._free(lever, before, {lock: before[lock] for lock in _locks(lever.strokes)})
        ways = [(free, lever.foot is not None)]
        if self._encoding[lever.name] == "stroke":
            ways = [(self.free_strokes(waves, before, lever, foot=True, after=False), False)]
            if lever.foot is not None:
                bare = self.free_strokes(waves, before, lever, foot=False, after=False)
                ways.append(({at: self._aig.and_(bare[at], ways[0][0][at] ^ 1) for at in bare}, True))
        return [
            (stroke, self._move(lever, stroke, enabled, without_foot))
            for free, without_foot in ways
            for stroke, enabled in free.items()
        ]

    def _move(self, lever: Lever, stroke: Stroke, enabled: int, without_foot: bool) -> int:
        label = StrokeMove(lever, stroke.end, without_foot)
        return self._builder.move(label, enabled, str(lever), command=True)

    def _gestures(self, waves: UnrolledSettling, lever: Lever) -> list[tuple[Stroke, int]]:
        builder, aig, before = self._builder, self._aig, self._coils.before
        gripped, group = before[lever.grip][1], str(lever)
        grips: dict[Stroke, list[int]] = {stroke: [] for stroke in lever.strokes}
        footing = []
        for foot in (True, False) if lever.foot is not None else (True,):
            for stroke, free in self.free_strokes(waves, before, lever, foot=foot, after=False).items():
                grips[stroke].append(self._move(lever, stroke, free, not foot))
                footing += grips[stroke][-1:] if foot else []
        strokes, decided = [], []
        affected = self._coils.downstream(_grip_and_foot(lever)) | self._after_response
        for stroke, moves in grips.items():
            if aig.any_of(moves) != FALSE:
                decided.append(latch := builder.latch(f"{group} from {stroke.start} to {stroke.end}"))
                # What cannot change during the gesture is still so; saying it again spares the proof a lemma.
                still = [before[lock][_LIFTED] for lock in stroke.locks if lock not in affected]
                still += [before[lever.node][stroke.start]] if lever.returns is None else []
                strokes.append(
                    (stroke, builder.move("stroke", aig.all_of([latch, *still]), group, command=True))
                )
                builder.set_next(latch, aig.or_(aig.any_of(moves), aig.and_(latch, strokes[-1][1] ^ 1)))
                builder.facts.append(aig.or_(latch ^ 1, gripped))
        builder.facts.append(aig.at_least_two(decided) ^ 1)
        release = builder.move("let go", aig.and_(gripped, aig.any_of(decided) ^ 1), group, command=True)
        grip = aig.any_of(move for moves in grips.values() for move in moves)
        self.after[lever.grip] = from_bit(aig.or_(grip, aig.and_(gripped, release ^ 1)))
        if lever.foot is not None:
            footed, down = (
                builder.latch(f"{group} with foot"),
                aig.and_(aig.any_of(footing), before[lever.foot][0]),
            )
            builder.set_next(footed, aig.or_(down, aig.and_(footed, release ^ 1)))
            builder.facts.append(aig.or_(footed ^ 1, gripped))
            self._pressing[lever.foot][0].append(down)
            self._pressing[lever.foot][1].append(aig.and_(release, footed))
        if self._unsealable(lever):
            spent = aig.and_(release, before[lever.seal][_LIFTED])
            self.after[lever.seal] = builder.ite(spent, constant(3, 2), self.after[lever.seal])
        self._gripped.append(lever.grip)
        self.finishing += [release, *(move for _, move in strokes)]
        return strokes

    def locking_lemmas(self) -> Iterator[Cube]:
        """Candidate lemmas: the combinations of levers that the locking table is meant to forbid."""
        levers = self._station.levers

        def toward(name: str, position: str) -> list[int]:
            lever = levers[name]
            homes = (
                at for at, one in enumerate(lever.positions) if at not in lever.midway and one != position
            )
            return [self.before[lever.node][at] ^ 1 for at in homes]

        for locking in self._station.lockings:
            other, value = levers[locking.other], self.before[levers[locking.other].node]
            holding = [self.before[levers[locking.lever].node][0] ^ 1]
            holding += [literal for name, position in locking.when for literal in toward(name, position)]
            if locking.position is None:
                yield from ((*holding, value[at]) for at in other.midway)
            else:
                places = ((levers[name], position) for name, position in locking.releases)
                yield *holding, *(self.before[one.node][one.positions.index(at)] ^ 1 for one, at in places)

    def lever_lemmas(self, states: Mapping[Ref, Sequence[int]]) -> Iterator[Cube]:
        """Candidate lemmas: that a signal or a set of points is not in some state with its lever at one end."""
        for lever in self._station.levers.values():
            ends = self.before[lever.node][0], self.before[lever.node][-1]
            yield from (
                (end, state) for device in lever.operates for state in states.get(device, ()) for end in ends
            )

    def in_gesture(self, values: Sequence[OneHot]) -> int:
        return self._aig.any_of(values[grip][1] for grip in self._gripped)

    def returning(self, values: Sequence[OneHot]) -> int:
        """Whether some lever is about to go back by itself."""
        levers = self._station.levers.values()
        acting = ((one.returns, one.node) for one in levers if one.returns is not None)
        return self._aig.any_of(self._aig.and_(values[coil][1], values[node][0] ^ 1) for coil, node in acting)


def _grip_and_foot(lever: Lever) -> list[int]:
    return [lever.grip] if lever.foot is None else [lever.grip, lever.foot]


def _locks(strokes: Sequence[Stroke]) -> set[int]:
    return {lock for stroke in strokes for lock in stroke.locks}
