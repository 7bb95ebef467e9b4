"""Finds lines that have to cross, where the plan gives them neither a crossing nor a bridge.

A sweep from left to right keeps, for each two lines that are abreast, an unknown: which is above. Lines that meet
are on the same side of every other, lines change sides at a crossing, and a `row` says which is above. These are
equations between bits, and a plan whose equations have no solution cannot be drawn.

A diagram is not to scale, so the sweep is tried in several orders, and only a plan that fails in all is blamed.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, pairwise, product
from random import Random
from typing import NamedTuple

from attrs import frozen

from voyant.graph import reachable, strong_components
from voyant.names import Ref
from voyant.railway.plan import Line, Mark
from voyant.railway.track import LEFT, RIGHT

_RANDOM_ORDERS = 8
_MOST_BLAMED, _MOST_SUSPECTS = 5, 24
_JUNCTIONS = ("points", "traverser", "crossing")

Pair = tuple[str, str]
"""The names of two lines."""


class _Node(NamedTuple):
    """A junction or a tip of a line. One that is `beyond` an end stands for the edge of the drawing."""

    ref: Ref
    beyond: bool = False


@frozen(eq=False)
class _Span:
    """A line from one node to the next."""

    line: str
    left: _Node
    right: _Node
    row: int | None


class _Parities:
    """Equations of the form `a = b` or `a = not b` between bits, kept in a union-find. Bit 0 is false."""

    def __init__(self) -> None:
        self._parent, self._flip = [0], [False]

    def new(self) -> int:
        self._parent.append(len(self._parent))
        self._flip.append(False)
        return len(self._parent) - 1

    def _root(self, bit: int) -> tuple[int, bool]:
        flip = False
        while (parent := self._parent[bit]) != bit:
            self._parent[bit], self._flip[bit] = self._parent[parent], self._flip[bit] ^ self._flip[parent]
            bit, flip = self._parent[bit], flip ^ self._flip[bit]
        return bit, flip

    def equate(self, one: _Literal, other: _Literal) -> bool:
        """Add an equation, unless it contradicts those before. Returns whether it holds."""
        (first, flip), (second, other_flip) = self._root(one[0]), self._root(other[0])
        differ = flip ^ one[1] ^ other_flip ^ other[1]
        if first == second:
            return not differ
        self._parent[max(first, second)], self._flip[max(first, second)] = min(first, second), differ
        return True


_Literal = tuple[int, bool]
"""A bit, and whether it is negated."""


def undeclared_crossings(lines: Sequence[Line]) -> list[Pair]:
    """Pairs of lines that cross in the best drawing that was found. There is none if the plan can be drawn."""
    found: list[Pair] = []
    for group in _drawn_together(lines):
        for outward in (LEFT, RIGHT):
            if pairs := _Drawing(group, outward).crossings():
                found += pairs
                break
    return found


def _junctions(line: Line) -> list[tuple[Ref, float]]:
    marks = ((item, metres) for item, metres in line.measured() if isinstance(item, Mark))
    return [
        (mark.ref, metres) for mark, metres in marks if mark.kind != "trap" and mark.ref.kind in _JUNCTIONS
    ]


def _networks(lines: Sequence[Line]) -> Iterator[dict[Line, float]]:
    """The lines that are joined to one another, each with how far along their network it begins."""
    meetings: dict[Ref, list[tuple[Line, float]]] = defaultdict(list)
    for line in lines:
        for ref, metres in _junctions(line):
            meetings[ref].append((line, metres))
    seen: set[str] = set()
    for root in (line for line in lines if line.name not in seen):
        starts = {root: 0.0}

        def joined(line: Line, starts: dict[Line, float] = starts) -> Iterator[Line]:
            for ref, metres in _junctions(line):
                for other, its in meetings[ref]:
                    starts.setdefault(other, starts[line] + metres - its)
                    yield other

        seen.update(line.name for line in reachable([root], joined))
        yield starts


def _drawn_together(lines: Sequence[Line]) -> list[list[dict[Line, float]]]:
    """Networks are drawn one above another, unless some share a row: then they are side by side, and never cross."""
    networks = list(_networks(lines))
    rows = [row for network in networks for row in {line.row for line in network} - {None}]
    return [networks] if len(rows) == len(set(rows)) else [[network] for network in networks]


class _Drawing:
    """The spans of some networks, with every end on one side (`outward`) led out to the edge."""

    def __init__(self, networks: Iterable[dict[Line, float]], outward: int) -> None:
        self.spans: list[_Span] = []
        self.metres: dict[_Node, float] = {}
        self.edges: tuple[list[_Node], list[_Node]] = ([], [])  # the nodes at the left edge, and at the right
        self.branches: set[str] = set()
        self.crossed: dict[Ref, set[str]] = defaultdict(set)
        for starts in networks:
            junctions = [start + metres for line, start in starts.items() for _, metres in _junctions(line)]
            line_of = {
                item.ref: line.name for line in starts for item in line.items[1:-1] if isinstance(item, Mark)
            }
            self.branches.update(line.name for line in starts if _is_branch(line))
            for line in starts:
                for ref, _ in _junctions(line):
                    if ref.kind == "crossing":
                        self.crossed[ref].add(line.name)
            swapping = {
                name for pair in self.crossed.values() if pair.isdisjoint(self.branches) for name in pair
            }
            reach = min(junctions, default=float("inf")), max(junctions, default=-float("inf"))
            for line, start in starts.items():
                parents = {line_of.get(line.tip(way).ref) for way in (LEFT, RIGHT)} - {None}
                # A row says little of a crossover, or of two through lines that change places.
                row = None if len(parents) == 2 or line.name in swapping else line.row
                self._add(line, start, row, reach, outward)
        self.arriving: dict[_Node, list[_Span]] = defaultdict(list)
        self.meets: dict[str, set[_Node]] = defaultdict(set)
        self.leaving: dict[_Node, list[_Span]] = defaultdict(list)
        for span in self.spans:
            self.leaving[span.left].append(span)
            self.arriving[span.right].append(span)
            self.meets[span.line].update((span.left, span.right))

    def _add(
        self, line: Line, start: float, row: int | None, reach: tuple[float, float], outward: int
    ) -> None:
        junctions = _junctions(line)
        nodes = [_Node(ref) for ref, _ in junctions]
        self.metres.update((_Node(ref), start + metres) for ref, metres in junctions)
        for way in (LEFT, RIGHT):
            if (tip := line.tip(way)).kind not in ("end", "buffer"):
                continue
            node, beyond = _Node(tip.ref), _Node(tip.ref, beyond=True)
            nodes.insert(len(nodes) if way == RIGHT else 0, node)
            past_all = start + line.length > reach[RIGHT] if way == RIGHT else start < reach[LEFT]
            # A mere spur can be drawn as short as one likes. A running line that passes every junction cannot.
            if past_all and (
                len(junctions) > 1 or (not _is_branch(line) and (junctions or tip.kind == "end"))
            ):
                self.edges[way].append(node)
            elif tip.kind == "end" and way == outward:
                self.edges[way].append(beyond)
                self.spans.append(
                    _Span(line.name, *((node, beyond) if way == RIGHT else (beyond, node)), None)
                )
        crossings = [at for at, node in enumerate(nodes) if node.ref.kind == "crossing"]
        # A branch has not reached its row until it has crossed what it has to.
        first = crossings[-1] if crossings and line.tip(LEFT).kind == "points" else 0
        last = crossings[0] if crossings and line.tip(RIGHT).kind == "points" else len(nodes)
        for at, (left, right) in enumerate(pairwise(nodes)):
            self.spans.append(_Span(line.name, left, right, row if first <= at < last else None))

    def crossings(self) -> list[Pair]:
        """A few pairs of lines that would let the plan be drawn, or more of it, if they could cross."""
        random, tries = Random(0), []
        keys: list[Callable[[_Node], float]] = [lambda node: self.metres[node]]
        keys += [lambda _node: random.random()] * _RANDOM_ORDERS
        for key, way in product(keys, (RIGHT, LEFT)):
            order = self._order(key, way)
            if not (clashes := self._sweep(order, set())):
                return []
            tries.append((clashes, order))
        clashes, order = min(tries, key=lambda one: len(one[0]))
        blamed: list[Pair] = []
        while clashes and len(blamed) < _MOST_BLAMED:
            suspects = sorted((one for one in clashes[0] if one not in blamed), key=self._strangeness)
            for pair in suspects[:_MOST_SUSPECTS]:
                if len(left := self._sweep(order, {*map(frozenset, (*blamed, pair))})) < len(clashes):
                    blamed.append(pair)
                    clashes = left
                    break
            else:
                blamed, clashes = blamed or suspects[:1], []
        return [(one, other) if one in self.branches else (other, one) for one, other in blamed]

    def _strangeness(self, pair: Pair) -> tuple[bool, int]:
        """Lines seldom cross one that they are joined to, and a branch is likelier to cross than a through line."""
        one, other = (self.meets[name] for name in pair)
        return not one.isdisjoint(other), -len(self.branches.intersection(pair))

    def _order(self, key: Callable[[_Node], float], way: int) -> list[_Node]:
        """The nodes from left to right: junctions by `key` as far as the lines allow, and loose tips beside them."""

        def before(node: _Node) -> list[_Node]:
            spans = self.arriving[node] if way == RIGHT else self.leaving[node]
            return [
                one for span in spans if (one := span.left if way == RIGHT else span.right) in self.metres
            ]

        starts = sorted(self.metres, key=key, reverse=way == LEFT)
        junctions = [node for (node,) in strong_components(starts, before)]
        order = dict.fromkeys(self.edges[LEFT])
        at_right = set(self.edges[RIGHT])
        for node in junctions if way == RIGHT else reversed(junctions):
            order.update(dict.fromkeys((*(span.left for span in self.arriving[node]), node)))
            tips = (span.right for span in self.leaving[node])
            order.update(dict.fromkeys(one for one in tips if one not in self.metres and one not in at_right))
        # What is left belongs to lines with no junction.
        loose = [span.left for span in self.spans if span.left not in order]
        order.update(dict.fromkeys((*loose, *(span.right for span in self.spans), *self.edges[RIGHT])))
        return [*order]

    def _sweep(self, order: Iterable[_Node], excused: set[frozenset[str]]) -> list[list[Pair]]:
        """For each equation that cannot hold, the pairs of lines that may be to blame. `excused` pairs may cross."""
        bits, clashes = _Parities(), []
        lately: deque[_Span] = deque(maxlen=4)
        rowless = excused | {frozenset(pair) for pair in self.crossed.values()}
        above: dict[
            _Span, dict[_Span, _Literal]
        ] = {}  # for each span in the sweep, whether it is above each other
        for node in order:
            arriving, leaving = self.arriving[node], self.leaving[node]
            for span in leaving:
                above[span] = {}
                for other in (other for other in above if other is not span):
                    bit = bits.new()
                    above[span][other], above[other][span] = (bit, False), (bit, True)
                    ranked = span.row is not None and other.row not in (None, span.row)
                    if ranked and frozenset((span.line, other.line)) not in rowless:
                        bits.equate((bit, False), (0, (span.row or 0) < (other.row or 0)))
            meeting = (*arriving, *leaving)
            for other in (other for other in above if other not in meeting):
                bound = [
                    span
                    for span in meeting
                    if not excused or frozenset((span.line, other.line)) not in excused
                ]
                agreed = [bits.equate(above[one][other], above[two][other]) for one, two in pairwise(bound)]
                if not all(agreed):
                    near = sorted({span.line for span in (*bound, other, *lately)})
                    pairs = [*combinations(near, 2), *product(near, (span.line for span in above))]
                    clashes.append(
                        [*dict.fromkeys((min(pair), max(pair)) for pair in pairs if pair[0] != pair[1])]
                    )
            if node.ref.kind == "crossing":
                (one, other), onward = arriving, {span.line: span for span in leaving}
                bits.equate(above[one][other], above[onward[other.line]][onward[one.line]])
            lately.extend(arriving)
            for span in arriving:
                for other in above.pop(span):
                    del above[other][span]
        return clashes


def _is_branch(line: Line) -> bool:
    return any(line.tip(way).kind in ("points", "traverser") for way in (LEFT, RIGHT))
