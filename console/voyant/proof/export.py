"""Export of a station's model as an AIGER file, for `voyant prove --aiger`."""

from __future__ import annotations

import math
from collections import defaultdict

from attrs import evolve

from voyant.loader.station import Claim
from voyant.proof.engine.aiger import aiger
from voyant.proof.engine.builder import MOST_TICKS
from voyant.proof.engine.scheduler import Budget
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.model.model import Model
from voyant.proof.prover import Proof


def export(proof: Proof, kind: str = "guarantee") -> bytes:
    """An AIGER file with an output for each claim of a kind, and one for each loop that may not settle.

    Each set of assumptions is a transition system of its own within the file.
    """
    station = proof.station
    groups: dict[tuple[Assumptions, int | None], list[Claim]] = defaultdict(list)
    for finding in proof.of_kind(kind):
        tick = finding.tick
        if finding.method == "exhaustion":
            delays = [
                finding.claim.lasting,
                *(time for node in station.nodes for time in (node.pick, node.drop)),
            ]
            tick = max(math.gcd(*delays), -(-max(delays) // MOST_TICKS)) or None
        groups[Assumptions.of(finding.claim, proof.forced), tick].append(finding.claim)
    parts = []
    for (assumptions, tick), claims in (groups or {(Assumptions(forced=proof.forced), None): []}).items():
        model = Model(
            station, assumptions, claims, evolve(proof.precision, tick=tick, fouling=bool(tick)), Budget()
        )
        outputs = {f"{kind} {claim.name}": goal for claim, goal in zip(claims, model.goals, strict=True)}
        if kind == "guarantee":
            outputs |= {f"{station.nodes[first]} unsettled": goal for first, goal in model.unsettled.items()}
        parts.append((model.system, outputs))
    return aiger(parts)
