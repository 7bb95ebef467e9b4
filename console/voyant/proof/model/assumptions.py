"""What a proof ranges over, and the faults that may strike within it."""

from __future__ import annotations

from collections.abc import Iterable

from attrs import frozen

from voyant.loader.faults import Fault
from voyant.loader.station import Claim
from voyant.proof.engine.aig import TRUE
from voyant.proof.engine.builder import SystemBuilder
from voyant.proof.model.relays import Flaw
from voyant.relays.conditions import WIRE, Feed


@frozen
class Assumptions:
    """Claims of one scope share a model. `forced` faults come from the user, and count toward no limit."""

    using: frozenset[str] = frozenset()
    without: frozenset[str] = frozenset()
    faults: tuple[Fault, ...] = ()
    faults_at_once: int | None = None
    assume: Feed = WIRE
    forced: tuple[Fault, ...] = ()

    @classmethod
    def of(cls, claim: Claim, forced: Iterable[Fault] = ()) -> Assumptions:
        forced = tuple(dict.fromkeys(forced))
        faults = tuple(fault for fault in dict.fromkeys(claim.faults) if fault not in forced)
        return cls(claim.using, claim.without, faults, claim.faults_at_once, claim.assume, forced)

    @property
    def most_faults(self) -> int:
        limit = len(self.faults) if self.faults_at_once is None else self.faults_at_once
        return min(limit, len(self.faults)) + len(self.forced)


class Faults:
    """Each fault of the scope can strike, and be repaired, at any time."""

    def __init__(self, draft: SystemBuilder, scope: Assumptions) -> None:
        graph = self._graph = draft.graph
        self._before = {fault: draft.latch(f"fault {fault}") for fault in (*scope.faults, *scope.forced)}
        room = dict.fromkeys(self._before, TRUE)
        struck = {}
        if scope.faults_at_once is not None and scope.faults_at_once < len(scope.faults):
            struck = {fault: draft.latch(f"fault {fault} has struck") for fault in scope.faults}
            counts = graph.at_least(struck.values(), scope.faults_at_once + 1)
            draft.facts.append(counts[-1] ^ 1)
            for fault, latch in struck.items():
                room[fault] = graph.either(latch, counts[-2] ^ 1)
                draft.facts.append(graph.either(latch, self._before[fault] ^ 1))
        strikes = {
            fault: draft.move(
                ("fault", str(fault)), graph.both(latch ^ 1, room[fault]), "faults", 0, command=True
            )
            for fault, latch in self._before.items()
        }
        self._after = {}
        for fault, latch in self._before.items():
            repair = draft.move(("repair", str(fault)), latch, f"fault {fault}", command=True)
            # A gap of 6 mm takes the place of one of 4 mm.
            ends = [repair, *(strikes[other] for other in self.like(fault.kind, fault.name, fault.mode))]
            self._after[fault] = graph.either(strikes[fault], graph.both(latch, graph.any_of(ends) ^ 1))
            draft.becomes(latch, self._after[fault])
            if fault in struck:
                draft.becomes(struck[fault], graph.either(struck[fault], strikes[fault]))

    def like(self, kind: str, name: str, mode: str) -> list[Fault]:
        return [one for one in self._before if (one.kind, one.name, one.mode) == (kind, name, mode)]

    def any_of(self, faults: Iterable[Fault], *, after: bool) -> int:
        return self._graph.any_of((self._after if after else self._before)[fault] for fault in faults)

    def has(self, kind: str, name: str, mode: str, *, after: bool) -> int:
        return self.any_of(self.like(kind, name, mode), after=after)

    @property
    def flaws(self) -> list[Flaw]:
        return [
            Flaw(one.defect, latch, self._after[one]) for one, latch in self._before.items() if one.defect
        ]
