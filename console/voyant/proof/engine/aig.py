"""An and-inverter graph, and its evaluation on many runs at once.

A literal is twice a node's number, plus one if it is negated; so `literal ^ 1` is its opposite.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import and_, itemgetter, xor

FALSE, TRUE = 0, 1


class Aig:
    """An and-inverter graph with structural hashing.

    Gates are shared and simplified as they are made, and come after the nodes that they read.
    """

    def __init__(self) -> None:
        self.gates: list[tuple[int, int] | None] = [None]
        self._made: dict[tuple[int, int], int] = {}

    def variable(self) -> int:
        self.gates.append(None)
        return 2 * len(self.gates) - 2

    def and_(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a == FALSE or a == b ^ 1:
            return FALSE
        if a in (TRUE, b):
            return b
        inner = self.gates[b >> 1]
        if inner is not None:
            if a ^ 1 in inner:
                return a if b & 1 else FALSE
            if a in inner and not b & 1:
                return b
        made = self._made.get((a, b))
        if made is None:
            made = self._made[a, b] = 2 * len(self.gates)
            self.gates.append((a, b))
        return made

    def or_(self, a: int, b: int) -> int:
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def all_of(self, literals: Iterable[int]) -> int:
        # Oldest first, so that the contacts which a wave has not changed share their gates with the last.
        result = TRUE
        for literal in sorted(set(literals)):
            result = self.and_(result, literal)
        return result

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of(literal ^ 1 for literal in literals) ^ 1

    def ite(self, test: int, then: int, otherwise: int) -> int:
        """If-then-else."""
        if then == otherwise:
            return then
        if then == TRUE:
            return self.or_(test, otherwise)
        if otherwise == TRUE:
            return self.or_(test ^ 1, then)
        return self.or_(self.and_(test, then), self.and_(test ^ 1, otherwise))

    def xor(self, a: int, b: int) -> int:
        return self.ite(a, b ^ 1, b)

    def at_least_two(self, literals: Iterable[int]) -> int:
        """Whether at least two of the literals are true."""
        return self.at_least(literals, 2)[2]

    def at_least(self, literals: Iterable[int], most: int) -> list[int]:
        """A unary counter: item n, up to `most`, says that at least n of the literals are true."""
        counts = [TRUE] + [FALSE] * most
        for literal in literals:
            counts[1:] = [self.or_(more, self.and_(fewer, literal)) for fewer, more in pairwise(counts)]
        return counts

    def cone(self, roots: Iterable[int], seen: set[int] | None = None) -> list[int]:
        """The nodes that `roots` depend on, in order. Those in `seen` are left out, and it gains the rest."""
        seen = set() if seen is None else seen
        found = []
        stack = [root >> 1 for root in roots]
        while stack:
            node = stack.pop()
            if node not in seen:
                seen.add(node)
                found.append(node)
                if (gate := self.gates[node]) is not None:
                    stack += gate[0] >> 1, gate[1] >> 1
        found.sort()
        return found


def blend(old: Sequence[int], new: Sequence[int], lanes: int) -> list[int]:
    """The new values in these lanes, and the old ones in the rest."""
    return list(map(xor, old, map(lanes.__and__, map(xor, old, new))))


class AigEvaluator:
    """A compiled, bit-parallel evaluation of `outputs` from `variables`.

    Each bit of an integer is a *lane*: a run of its own.

    Gates of one depth are computed by one `map`, which keeps the loop out of the interpreter.
    """

    def __init__(self, aig: Aig, variables: Sequence[int], outputs: Sequence[int]) -> None:
        depth: dict[int, int] = {}
        levels: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        wanted = set(outputs)
        for node in aig.cone(outputs):
            if (gate := aig.gates[node]) is not None:
                depth[node] = level = 1 + max(depth.get(gate[0] >> 1, 0), depth.get(gate[1] >> 1, 0))
                levels[level].append((2 * node, *gate))
                wanted.update(gate)
        slots = {literal: slot for slot, literal in enumerate([FALSE, TRUE, *variables])}
        size = len(slots)

        def fetch(literals: Iterable[int]) -> itemgetter[tuple[int, ...]]:
            return itemgetter(*(slots[literal] for literal in literals))

        def place(literals: Iterable[int]) -> None:
            nonlocal size
            for literal in literals:
                slots[literal] = size
                size += 1

        def padded(literals: list[int]) -> list[int]:
            # `itemgetter` gives a tuple only for two items or more.
            return literals if len(literals) > 1 else (literals or [FALSE]) * 2

        self._levels = []
        fresh = list(variables)
        for level in range(1, len(levels) + 2):
            negated = padded([literal for literal in fresh if literal ^ 1 in wanted])
            to_negate = fetch(negated)
            place(literal ^ 1 for literal in negated)
            fresh, left, right = (padded([gate[part] for gate in levels[level]]) for part in range(3))
            self._levels.append((to_negate, fetch(left), fetch(right)))
            place(fresh)
        self._outputs = [slots[literal] for literal in outputs]
        self.size = size

    def __call__(self, variables: Iterable[int], lanes: int) -> list[int]:
        """The value of each output. `lanes` has a one for each lane in use."""
        values = [0, lanes, *variables]
        negate = lanes.__xor__
        for negated, left, right in self._levels:
            values += map(negate, negated(values))
            values += map(and_, left(values), right(values))
        return [values[slot] for slot in self._outputs]
