"""The assumptions of a proof, and the encoding of the faults that they allow."""

from __future__ import annotations

from collections.abc import Iterable

from attrs import frozen

from voyant.loader.faults import Fault, FaultMode
from voyant.loader.station import Claim
from voyant.names import Ref
from voyant.proof.engine.aig import TRUE
from voyant.proof.engine.builder import SystemBuilder
from voyant.proof.model.moves import FaultMove
from voyant.proof.model.relays import SymbolicDefect
from voyant.relays.conditions import WIRE, Feed


@frozen
class Assumptions:
    """What a claim allows and rules out. Claims with equal assumptions share a model.

    `forced` faults come from the user, and count toward no limit.
    """

    using: frozenset[str] = frozenset()
    untouched: frozenset[Ref] = frozenset()
    faults: tuple[Fault, ...] = ()
    faults_at_once: int | None = None
    assume: Feed = WIRE
    forced: tuple[Fault, ...] = ()

    @classmethod
    def of(cls, claim: Claim, forced: Iterable[Fault] = ()) -> Assumptions:
        forced = tuple(dict.fromkeys(forced))
        faults = tuple(fault for fault in dict.fromkeys(claim.faults) if fault not in forced)
        return cls(claim.using, claim.untouched, faults, claim.faults_at_once, claim.assume, forced)

    @property
    def most_faults(self) -> int:
        limit = len(self.faults) if self.faults_at_once is None else self.faults_at_once
        return min(limit, len(self.faults)) + len(self.forced)


class FaultModel:
    """A latch for each fault that is allowed, and moves by which it strikes and is repaired at any time."""

    def __init__(self, builder: SystemBuilder, assumptions: Assumptions) -> None:
        aig = self._aig = builder.aig
        self._before = {
            fault: builder.latch(f"fault {fault}") for fault in (*assumptions.faults, *assumptions.forced)
        }
        room = dict.fromkeys(self._before, TRUE)
        struck = {}
        if assumptions.faults_at_once is not None and assumptions.faults_at_once < len(assumptions.faults):
            struck = {fault: builder.latch(f"fault {fault} has struck") for fault in assumptions.faults}
            counts = aig.at_least(struck.values(), assumptions.faults_at_once + 1)
            builder.facts.append(counts[-1] ^ 1)
            for fault, latch in struck.items():
                room[fault] = aig.or_(latch, counts[-2] ^ 1)
                builder.facts.append(aig.or_(latch, self._before[fault] ^ 1))
        strikes = {
            fault: builder.move(
                FaultMove(fault, strikes=True), aig.and_(latch ^ 1, room[fault]), "faults", 0, command=True
            )
            for fault, latch in self._before.items()
        }
        self._after = {}
        for fault, latch in self._before.items():
            repair = builder.move(FaultMove(fault, strikes=False), latch, f"fault {fault}", command=True)
            # A gap of 6 mm takes the place of one of 4 mm.
            ends = [repair, *(strikes[other] for other in self._alike(fault))]
            self._after[fault] = aig.or_(strikes[fault], aig.and_(latch, aig.any_of(ends) ^ 1))
            builder.set_next(latch, self._after[fault])
            if fault in struck:
                builder.set_next(struck[fault], aig.or_(struck[fault], strikes[fault]))

    def _alike(self, fault: Fault) -> list[Fault]:
        key = fault.kind, fault.name, fault.mode
        return [one for one in self._before if (one.kind, one.name, one.mode) == key]

    def on(self, device: Ref, mode: FaultMode) -> list[Fault]:
        """The allowed faults of one device and mode, which differ in their amounts."""
        return [one for one in self._before if one.ref == device and one.mode == mode]

    def any_of(self, faults: Iterable[Fault], *, after: bool) -> int:
        return self._aig.any_of((self._after if after else self._before)[fault] for fault in faults)

    def has(self, device: Ref, mode: FaultMode, *, after: bool) -> int:
        return self.any_of(self.on(device, mode), after=after)

    @property
    def defects(self) -> list[SymbolicDefect]:
        return [
            SymbolicDefect(one.defect, latch, self._after[one])
            for one, latch in self._before.items()
            if one.defect
        ]
