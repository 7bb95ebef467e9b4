"""Export of a station's model as an AIGER file, for `voyant prove --aiger`."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from attrs import evolve, frozen

from voyant.loader.station import Claim
from voyant.proof.engine.aiger import aiger
from voyant.proof.engine.builder import MOST_TICKS
from voyant.proof.engine.scheduler import Budget, OutOfTimeError, finish
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.model.model import Model
from voyant.proof.prover import Proof
from voyant.proof.refinement import Refinement
from voyant.relays.netlist import Node


@frozen
class Export:
    """An AIGER file, and a node of each loop in it whose waves are not proved to be enough."""

    data: bytes
    unbounded: Sequence[Node]


def export(proof: Proof, budget: Budget, kind: str = "guarantee") -> Export:
    """A file with an output for each claim of a kind, and one for each loop that bears on them and may want more waves.

    Each set of assumptions is a transition system of its own within the file. The budget is for finding the waves.
    """
    station, known = proof.station, proof.known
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
    parts, unbounded = [], list[Node]()
    for (assumptions, tick), claims in (groups or {(Assumptions(forced=proof.forced), None): []}).items():
        conditions = [assumptions.assume, *(claim.forbidden for claim in claims)]
        cone = known.dependencies.cone(conditions, () if claims else range(len(station.nodes)))
        refinement, enough = Refinement(known, assumptions, (), budget), False
        with suppress(OutOfTimeError):
            enough = kind == "guarantee" and finish(refinement.bound_waves(cone, chatter=True))
        precision = evolve(refinement.precision, tick=tick, fouling=bool(tick))
        model = Model(station, assumptions, claims, precision, Budget(), cone)
        outputs = {f"{kind} {claim.name}": goal for claim, goal in zip(claims, model.goals, strict=True)}
        if kind == "guarantee":
            outputs |= {f"{station.nodes[first]} unsettled": goal for first, goal in model.unsettled.items()}
            unbounded += [] if enough else [station.nodes[first] for first in model.unsettled]
        parts.append((model.system, outputs))
    return Export(aiger(parts), list(dict.fromkeys(unbounded)))
