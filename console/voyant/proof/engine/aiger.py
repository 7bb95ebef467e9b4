"""The model in the binary AIGER format, for other model checkers."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from attrs import evolve

from voyant.loader.station import Claim
from voyant.proof.engine.aig import FALSE, TRUE, Aig
from voyant.proof.engine.budget import Budget
from voyant.proof.engine.builder import MOST_TICKS
from voyant.proof.engine.transition_system import TransitionSystem
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.model.model import Model
from voyant.proof.prover import Proof

AigerModel = tuple[TransitionSystem, Mapping[str, int]]
"""A machine, and the latches of it that should never be true, by name."""


def export(proof: Proof, kind: str = "guarantee") -> bytes:
    """An output for each claim of a kind, and one for each loop. Each scope is a machine of its own."""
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
    for (scope, tick), claims in (groups or {(Assumptions(forced=proof.forced), None): []}).items():
        model = Model(station, scope, claims, evolve(proof.grain, tick=tick, fouling=bool(tick)), Budget())
        outputs = {f"{kind} {claim.name}": goal for claim, goal in zip(claims, model.goals, strict=True)}
        if kind == "guarantee":
            outputs |= {f"{station.nodes[first]} unsettled": goal for first, goal in model.unsettled.items()}
        parts.append((model.machine, outputs))
    return aiger(parts)


def aiger(parts: Sequence[AigerModel]) -> bytes:
    """The first inputs of each machine number its move, in binary.

    A move that is not enabled is no move, and a step that is not allowed changes only the goals. A latch that
    starts true is stored inverted, since many tools start every latch at zero.
    """
    graph = Aig()
    copies = [_Copy(machine.cone(outputs.values()), graph) for machine, outputs in parts]
    inputs = len(graph.gates) - 1
    for copy in copies:
        copy.add_state()
    for copy in copies:
        copy.add_moves()
    latches = [
        (latch.name, copy.next(index)) for copy in copies for index, latch in enumerate(copy.machine.latches)
    ]
    outputs = [
        (name, copy(goal)) for copy, part in zip(copies, parts, strict=True) for name, goal in part[1].items()
    ]

    gates = [(2 * node, gate) for node, gate in enumerate(graph.gates) if gate]
    header = f"aig {len(graph.gates) - 1} {inputs} {len(latches)} {len(outputs)} {len(gates)}\n"
    data = bytearray((header + "".join(f"{literal}\n" for _, literal in (*latches, *outputs))).encode())
    for literal, (low, high) in gates:
        data += _number(literal - high) + _number(high - low)
    # Some readers want every symbol to be unique, and to have no spaces.
    for letter, named in (("l", latches), ("o", outputs)):
        for index, (name, _) in enumerate(named):
            data += f"{letter}{index} {letter}{index}_{name.replace(' ', '_')}\n".encode()
    return bytes(data)


class _Copy:
    """A machine's gates, made again in the graph of the file."""

    def __init__(self, machine: TransitionSystem, graph: Aig) -> None:
        self.machine, self._graph = machine, graph
        self._select = [graph.variable() for _ in range(len(machine.moves).bit_length())]
        self.literals = {0: FALSE} | {literal >> 1: graph.variable() for literal in machine.inputs}
        self._seen: set[int] = set()

    def add_state(self) -> None:
        """AIGER numbers all the inputs first, and then all the latches."""
        self.literals |= {
            latch.literal >> 1: self._graph.variable() ^ latch.start for latch in self.machine.latches
        }

    def add_moves(self) -> None:
        for number, move in enumerate(self.machine.moves, 1):
            chosen = self._graph.all_of(
                bit ^ (~number >> place & 1) for place, bit in enumerate(self._select)
            )
            self.literals[move.literal >> 1] = self._graph.both(chosen, self(move.enabled))

    def __call__(self, root: int) -> int:
        source, literals = self.machine.graph, self.literals
        for node in source.cone([root], self._seen):
            if gate := source.gates[node]:
                literals[node] = self._graph.both(*(literals[part >> 1] ^ (part & 1) for part in gate))
        return literals[root >> 1] ^ (root & 1)

    def next(self, index: int) -> int:
        latch = self.machine.latches[index]
        allowed = TRUE if latch.goal else self(self.machine.allowed)
        return self._graph.choose(allowed, self(latch.next), self(latch.literal)) ^ latch.start


def _number(value: int) -> bytes:
    digits = bytearray()
    while value >= 0x80:
        digits.append(value & 0x7F | 0x80)
        value >>= 7
    return bytes([*digits, value])
