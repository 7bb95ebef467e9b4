"""Watches a station's guarantees and hazards on every settled state."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence

from attrs import define, field

from voyant.loader.devices import Witness
from voyant.loader.station import Claim
from voyant.names import Ref
from voyant.relays.conditions import Contact, Feed, Series, contacts


@define
class Usage:
    """What a run has resorted to. A claim says how much of this it allows for."""

    means: set[str] = field(factory=set)  # such as `unseal` and `strap`
    controls: set[Ref] = field(factory=set)  # the levers and buttons that were worked
    faults: set[str] = field(factory=set)  # as written, such as `relay R stuck-up`

    def copy(self) -> Usage:
        return Usage({*self.means}, {*self.controls}, {*self.faults})

    def words(self) -> list[str]:
        """All of it in one sorted list, as a save stores it."""
        return sorted((*self.means, *map(str, self.controls), *(f"fault {one}" for one in self.faults)))

    @classmethod
    def from_words(cls, words: Iterable[str]) -> Usage:
        usage = cls()
        for word in words:
            if word.startswith("fault "):
                usage.faults.add(word.removeprefix("fault "))
            elif word.startswith(("lever ", "button ")):
                usage.controls.add(Ref.parse(word))
            else:
                usage.means.add(word)
        return usage


def claim_ref(kind: str, name: str) -> Ref:
    """The reference to a claim. One that is not a hazard is watched as a guarantee."""
    return Ref("hazard" if kind == "hazard" else "guarantee", name)


class Monitor:
    """Judges guarantees and hazards, which are both claims, and keeps the witnesses that they read."""

    def __init__(self, claims: Iterable[Claim] = (), witnesses: Sequence[Witness] = ()) -> None:
        self.claim_of = {claim_ref(claim.kind, claim.name): claim for claim in claims}
        self.usage = Usage()
        self.witnesses: set[str] = set()  # those that are on
        self.holding_since: dict[Ref, int] = {}  # the claims whose condition holds
        self.met_at: dict[Ref, int] = {}  # the guarantees broken and the hazards found
        self.met_by: dict[Ref, tuple[Contact, ...]] = {}  # the terms that met each. No snapshot keeps them
        self.voided: set[Ref] = set()  # the claims whose assumption has failed
        self._every_witness = witnesses
        self._reads = {key: _nodes_read(claim) for key, claim in self.claim_of.items()}
        self._moved: Collection[int] | None = None

    def excused(self, claim: Claim) -> bool:
        """Whether the run has used something that a claim does not allow for."""
        usage = self.usage
        return bool(
            usage.means - claim.using
            or usage.faults - {*map(str, claim.faults)}
            or (claim.faults_at_once is not None and len(usage.faults) > claim.faults_at_once)
            or usage.controls & claim.untouched
        )

    def close(self) -> None:
        """Stop judging. A run ends at its first accident, whatever is done to the levers afterwards."""
        self.voided.update(self.claim_of.keys() - self.met_at.keys())
        self.holding_since.clear()

    def next_due(self) -> int | None:
        if not self.holding_since:
            return None
        return min(since + self.claim_of[key].lasting for key, since in self.holding_since.items())

    def judge(self, now: int, holds: Callable[[Feed], bool], moved: Collection[int]) -> Iterator[Claim]:
        """Look at a settled state, in which `moved` are the nodes that changed. Yields each claim newly met."""
        self.witnesses = {
            one.name
            for one in self._every_witness
            if (one.name in self.witnesses or holds(one.since)) and not holds(one.until)
        }
        # A condition on the past also changes one state after its node does.
        earlier, self._moved = self._moved, moved
        for key, claim in self.claim_of.items():
            if key in self.met_at or key in self.voided:
                continue
            reads = self._reads[key]
            if (
                earlier is None
                or reads is None
                or not (reads.isdisjoint(moved) and reads.isdisjoint(earlier))
            ):
                if not holds(claim.assume):
                    self.voided.add(key)
                if key not in self.voided and holds(claim.forbidden):
                    self.holding_since.setdefault(key, now)
                else:
                    self.holding_since.pop(key, None)
            if key in self.holding_since and now >= self.holding_since[key] + claim.lasting:
                del self.holding_since[key]
                self.met_at[key], self.met_by[key] = now, tuple(_true_terms(claim.forbidden, holds))
                yield claim


def _true_terms(condition: Feed, holds: Callable[[Feed], bool]) -> Iterator[Contact]:
    """The terms along one way in which a condition holds."""
    if isinstance(condition, Contact):
        yield condition
        return
    parts = [part for part in condition.parts if holds(part)]
    for part in parts if isinstance(condition, Series) else parts[:1]:
        yield from _true_terms(part, holds)


def _nodes_read(claim: Claim) -> frozenset[int] | None:
    """The nodes that a claim reads, or None if it also asks about something that is no node, such as a train."""
    nodes = frozenset(one.node for feed in (claim.forbidden, claim.assume) for one in contacts(feed))
    return None if -1 in nodes else nodes
