"""A writer of the binary AIGER format, which other model checkers read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from voyant.proof.engine.aig import FALSE, TRUE, Aig
from voyant.proof.engine.transition_system import TransitionSystem

AigerModel = tuple[TransitionSystem, Mapping[str, int]]
"""A transition system, and those of its latches that should never be true, by name."""


def aiger(parts: Sequence[AigerModel]) -> bytes:
    """One AIGER file that holds these systems side by side.

    The first inputs of each system number its move, in binary.

    A move that is not enabled is no move, and a step that is not allowed changes only the goals. A latch that
    starts true is stored inverted, since many tools start every latch at zero.
    """
    aig = Aig()
    copies = [_SystemCopy(system.cone(outputs.values()), aig) for system, outputs in parts]
    inputs = len(aig.gates) - 1
    for copy in copies:
        copy.add_state()
    for copy in copies:
        copy.add_moves()
    latches = [
        (latch.name, copy.next(index)) for copy in copies for index, latch in enumerate(copy.system.latches)
    ]
    outputs = [
        (name, copy(goal)) for copy, part in zip(copies, parts, strict=True) for name, goal in part[1].items()
    ]

    gates = [(2 * node, gate) for node, gate in enumerate(aig.gates) if gate]
    header = f"aig {len(aig.gates) - 1} {inputs} {len(latches)} {len(outputs)} {len(gates)}\n"
    data = bytearray((header + "".join(f"{literal}\n" for _, literal in (*latches, *outputs))).encode())
    for literal, (low, high) in gates:
        data += _varint(literal - high) + _varint(high - low)
    # Some readers want every symbol to be unique, and to have no spaces.
    for letter, named in (("l", latches), ("o", outputs)):
        for index, (name, _) in enumerate(named):
            data += f"{letter}{index} {letter}{index}_{name.replace(' ', '_')}\n".encode()
    return bytes(data)


class _SystemCopy:
    """A copy of one system's gates in the graph of the file."""

    def __init__(self, system: TransitionSystem, aig: Aig) -> None:
        self.system, self._aig = system, aig
        self._select = [aig.variable() for _ in range(len(system.moves).bit_length())]
        self.literals = {0: FALSE} | {literal >> 1: aig.variable() for literal in system.inputs}
        self._seen: set[int] = set()

    def add_state(self) -> None:
        """Add the latches. This is a separate pass, since AIGER numbers all the inputs first."""
        self.literals |= {
            latch.literal >> 1: self._aig.variable() ^ latch.start for latch in self.system.latches
        }

    def add_moves(self) -> None:
        for number, move in enumerate(self.system.moves, 1):
            chosen = self._aig.all_of(bit ^ (~number >> place & 1) for place, bit in enumerate(self._select))
            self.literals[move.literal >> 1] = self._aig.and_(chosen, self(move.enabled))

    def __call__(self, root: int) -> int:
        source, literals = self.system.aig, self.literals
        for node in source.cone([root], self._seen):
            if gate := source.gates[node]:
                literals[node] = self._aig.and_(*(literals[part >> 1] ^ (part & 1) for part in gate))
        return literals[root >> 1] ^ (root & 1)

    def next(self, index: int) -> int:
        latch = self.system.latches[index]
        allowed = TRUE if latch.goal else self(self.system.allowed)
        return self._aig.ite(allowed, self(latch.next), self(latch.literal)) ^ latch.start


def _varint(value: int) -> bytes:
    digits = bytearray()
    while value >= 0x80:
        digits.append(value & 0x7F | 0x80)
        value >>= 7
    return bytes([*digits, value])
