"""Watches a station's guarantees and hazards on every settled state."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator

from voyant.loader.station import Claim, Station
from voyant.relays.conditions import Feed, contacts


class Monitor:
    """`used` names what this run has resorted to: `unseal`, `fault relay R stuck-up`, `lever 3`, `strap`…"""

    def __init__(self, station: Station) -> None:
        self.claims = {f"{claim.kind} {claim.name}": claim for claim in station.claims}
        self.station = station
        self.used: set[str] = set()
        self.witnesses: set[str] = set()  # those that are on
        self.holding: dict[str, int] = {}  # the claims whose condition holds, and since when
        self.met: dict[str, int] = {}  # the guarantees broken and the hazards found, and when
        self.void: set[str] = set()  # the claims whose assumption has failed
        self._reads = {key: _nodes_read(claim) for key, claim in self.claims.items()}
        self._moved: Collection[int] | None = None

    def excused(self, claim: Claim) -> bool:
        """Whether the run has used something that a claim does not allow for."""
        faults = {use for use in self.used if use.startswith("fault ")}
        controls = {use for use in self.used if use.startswith(("lever ", "button "))}
        return bool(
            self.used - faults - controls - claim.using
            or faults - {f"fault {fault}" for fault in claim.faults}
            or (claim.faults_at_once is not None and len(faults) > claim.faults_at_once)
            or controls & claim.without
        )

    def close(self) -> None:
        """A run ends at its first accident: what is done to the levers afterwards is not judged."""
        self.void.update(self.claims.keys() - self.met.keys())
        self.holding.clear()

    def next_due(self) -> int | None:
        return min((since + self.claims[key].lasting for key, since in self.holding.items()), default=None)

    def judge(self, now: int, holds: Callable[[Feed], bool], moved: Collection[int]) -> Iterator[Claim]:
        """Look at a settled state, in which `moved` are the nodes that changed. Yields each claim newly met."""
        self.witnesses = {
            one.name
            for one in self.station.witnesses
            if (one.name in self.witnesses or holds(one.since)) and not holds(one.until)
        }
        # A condition on the past also changes one state after its node does.
        earlier, self._moved = self._moved, moved
        for key, claim in self.claims.items():
            if key in self.met or key in self.void:
                continue
            reads = self._reads[key]
            if (
                earlier is None
                or reads is None
                or not (reads.isdisjoint(moved) and reads.isdisjoint(earlier))
            ):
                if not holds(claim.assume):
                    self.void.add(key)
                if key not in self.void and holds(claim.forbidden):
                    self.holding.setdefault(key, now)
                else:
                    self.holding.pop(key, None)
            if key in self.holding and now >= self.holding[key] + claim.lasting:
                del self.holding[key]
                self.met[key] = now
                yield claim


def _nodes_read(claim: Claim) -> frozenset[int] | None:
    """None where it also asks about something that is no node, such as a train."""
    nodes = frozenset(one.node for feed in (claim.forbidden, claim.assume) for one in contacts(feed))
    return None if -1 in nodes else nodes
