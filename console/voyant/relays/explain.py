"""Why a coil is not in some state: the open contacts, followed down to what lies outside the circuit.

What a coil lacks is a graph of needs, each of which takes all its parts or any one. The cheapest way
to meet it is found by Knuth's form of Dijkstra's search, which neither recurses nor minds a loop: a
relay that could pick up only through its own contact is simply never reached that way.
"""

from __future__ import annotations

import heapq
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import count
from math import inf
from operator import attrgetter
from typing import Literal, Protocol

from attrs import define, field

from voyant.graph import reachable, strong_components
from voyant.records import frozen
from voyant.relays.circuit import Circuit, Settling
from voyant.relays.conditions import Contact, Feed, Parallel, Series, conducts, opposite, parallel, series
from voyant.relays.netlist import Defect, Node, repairable_wiring

Want = tuple[int, int]
"""A node, and the mask of the values that are wanted of it."""

# A branch that a changeover contact has switched out is the last resort. One that waits for a hand
# and for something else as well has not been chosen either, so it gives way to one that has.
_SWITCHED_OUT, _UNCHOSEN = 1000, 10
_DEAREST = 1e12
_MOST_COMPARED = 12


@frozen
class Root:
    """Where an explanation ends: an `input`, a running `delay`, a `defect`, or what the world adds."""

    what: Literal["input", "delay", "defect", "fault", "train", "strap", "vacant", "travel"]
    node: int
    mask: int = 0
    detail: Hashable = None


class World(Protocol):
    """What lies outside the circuit."""

    def price(self, root: Root) -> float:
        """How much it takes to put this right; infinite if it is not to be thought of."""

    def by_hand(self, node: int) -> bool: ...

    def behind(self, want: Want) -> Sequence[Sequence[Contact | Root]]:
        """The ways to bring an input to a value, each as all that it takes."""


@define(eq=False, repr=False)
class _Need:
    """A vertex of the AND/OR graph. It takes all its parts if `every`, and else any one."""

    parts: list[_Need] = field(factory=list)
    every: bool = True
    want: Want | None = None
    root: Root | None = None
    switched_out: bool = False
    users: list[_Need] = field(factory=list)
    place: int = 0  # its number, breadth first from the question
    lacking: int = 0  # how many of its parts are not yet met
    cost: float = inf
    rank: float = inf  # its place in the order in which needs were met
    best: _Need | None = None
    hand: bool = False  # meeting it takes a lever or a button
    other: bool = False  # meeting it takes something else
    takes: frozenset[Root] | None = frozenset()  # the roots that meet it; None if they are many

    @property
    def mixed(self) -> bool:
        return self.hand and self.other


class Explanation:
    """Why some nodes lack the values that are wanted of them.

    `main` are the roots of the likeliest way, and `others` those of the ways that would also do. The roots
    of a branch that has not been selected are in neither. A search, which has no use for `others`, can leave them out.
    """

    def __init__(self, circuit: Circuit, wants: Iterable[Want], world: World, *, others: bool = True) -> None:
        self.circuit, self.world = circuit, world
        self._wants: dict[Want, _Need] = {}
        self._roots: dict[Root, _Need] = {}
        self._unbuilt: list[_Need] = []
        self._top = _Need([self._want(want) for want in wants if not circuit.values[want[0]] & want[1]])
        self.size = 0
        while self._unbuilt:
            self._build(self._unbuilt.pop())
        self._meet()
        self.possible = self._top.cost < inf
        self._above: dict[Want | Root, Want | None] = {}
        self.main = self._gather(others=False)
        self._mainly = dict.fromkeys(self._above)
        self.others = (
            [root for root in self._gather(others=True) if root not in self._mainly] if others else []
        )

    @cached_property
    def _loops(self) -> dict[_Need, _Need]:
        return _loops(self._wants.values())

    def chain(self, end: Root | Want) -> list[int]:
        """The nodes by which a root bears on the question, from the root up."""
        nodes, want = [], self._above[end]
        while want is not None:
            nodes.append(want[0])
            want = self._above[want]
        return nodes

    def sticks(self) -> list[int]:
        """The stick relays on the likeliest way: those that their own state holds as they are."""
        found: dict[object, int] = {}
        for want in (one for one in self._mainly if not isinstance(one, Root)):
            if self.circuit.nodes[want[0]].kind == "relay" and (loop := self._loops.get(self._wants[want])):
                own = any(contact.node == want[0] for contact in self.circuit.nodes[want[0]].contacts())
                found.setdefault(want[0] if own else loop, want[0])
        return list(dict.fromkeys(found.values()))

    def outline(self) -> Iterator[tuple[int, Want | Root]]:
        """Everything on the way, each with its depth, and each before what it waits for."""
        below: dict[Want | None, list[Want | Root]] = {}
        for item, want in self._above.items():
            below.setdefault(want, []).append(item)
        stack = [(0, item) for item in reversed(below.get(None, []))]
        while stack:
            depth, item = stack.pop()
            yield depth, item
            if not isinstance(item, Root):
                stack += [(depth + 1, inner) for inner in reversed(below.get(item, []))]

    # Building the graph

    def _want(self, want: Want) -> _Need:
        want = (want[0], want[1] & (1 << len(self.circuit.nodes[want[0]].states)) - 1)
        if want not in self._wants:
            self._wants[want] = _Need(want=want)
            self._unbuilt.append(self._wants[want])
        return self._wants[want]

    def _root(self, root: Root) -> _Need:
        if root not in self._roots:
            self._roots[root] = _Need(root=root)
        return self._roots[root]

    def _build(self, need: _Need) -> None:
        assert need.want is not None
        index, mask = need.want
        node = self.circuit.nodes[index]
        self.size += 1
        if node.branches:
            unmet = self._unmet(_condition(node, self.circuit.defects.get(index, ()), mask), index)
            need.parts = [unmet or self._root(Root("delay", index))]
            return
        need.every = False
        for way in self.world.behind(need.want):
            parts = [self._root(one) if isinstance(one, Root) else self._unmet(one, index) for one in way]
            need.parts.append(_Need([part for part in parts if part]))

    def _closed(self, contact: Contact) -> bool:
        return contact.negated if contact.node < 0 else bool(self.circuit.values[contact.node] & contact.mask)

    def _unmet(self, feed: Feed, coil: int) -> _Need | None:
        if isinstance(feed, Contact):
            if self._closed(feed):
                return None
            if feed.node < 0:
                return self._root(Root("defect", coil, detail=self.circuit.defects[coil][int(feed.name)]))
            return self._want((feed.node, feed.mask))
        if isinstance(feed, Series):
            parts = [part for one in feed.parts if (part := self._unmet(one, coil))]
            return _Need(parts) if parts else None
        if conducts(feed, self._closed):
            return None
        ways = [
            _Need([part], switched_out=out)
            for one, out in zip(feed.parts, self._switched_out(feed), strict=True)
            if (part := self._unmet(one, coil))
        ]
        return _Need(ways, every=False)

    def _switched_out(self, feed: Parallel) -> list[bool]:
        """The branches that are open at a device which closes another of them. A lever has the first say."""
        branches = [
            [one for one in (part.parts if isinstance(part, Series) else ()) if isinstance(one, Contact)]
            if not isinstance(part, Contact)
            else [part]
            for part in feed.parts
        ]
        closing = {one.node for branch in branches for one in branch if one.node >= 0 and self._closed(one)}
        for selectors in ({node for node in closing if self.world.by_hand(node)}, closing):
            out = [any(one.node in selectors and not self._closed(one) for one in ones) for ones in branches]
            if any(out) and not all(out):
                return out
        return [False] * len(branches)

    # Finding the cheapest way

    def _meet(self) -> None:
        needs = [self._top]
        for place, need in enumerate(needs):
            if len(need.parts) > 1:
                need.parts = list(dict.fromkeys(need.parts))
            need.place, need.lacking = place, len(need.parts)
            for part in need.parts:
                if not part.users:
                    needs.append(part)
                part.users.append(need)
        # Of two ways at one price, the one that is written first is taken.
        queue: list[tuple[float, int, int]] = []
        for need in needs:
            if need.root:
                need.hand = need.root.what == "input" and self.world.by_hand(need.root.node)
                need.other, need.takes = not need.hand, frozenset((need.root,))
                queue.append((self.world.price(need.root), need.place, -1))
            elif need.every and not need.parts:
                queue.append((0, need.place, -1))
        heapq.heapify(queue)
        ranks = count()
        while queue and queue[0][0] < inf:
            cost, place, through = heapq.heappop(queue)
            need = needs[place]
            if need.cost < inf:
                continue
            need.cost, need.rank = cost, next(ranks)
            if not need.every:
                met = (part for part in need.parts if part.cost < inf and _offer(part) <= cost)
                need.best = next(met, needs[through])
            for part in [need.best] if need.best else need.parts:
                need.hand, need.other = need.hand or part.hand, need.other or part.other
                if need.takes is None or part.takes is None or len(need.takes) > _MOST_COMPARED:
                    need.takes = None
                else:
                    need.takes |= part.takes
            for user in need.users:
                user.lacking -= 1
                if not user.every:
                    heapq.heappush(queue, (_offer(need), user.place, place))
                elif not user.lacking:
                    total = min(sum(part.cost for part in user.parts), _DEAREST)
                    heapq.heappush(queue, (total, user.place, place))

    def _gather(self, *, others: bool) -> list[Root]:
        roots = []
        seen: set[_Need] = set()
        stack: list[tuple[_Need, _Need | None]] = [(self._top, None)]
        while stack:
            need, owner = stack.pop()
            if need in seen or (need.root and need.cost == inf):
                continue
            seen.add(need)
            if item := need.root or need.want:
                self._above.setdefault(item, owner.want if owner else None)
            if need.root:
                roots.append(need.root)
            owner = need if need.want else owner
            stack += [(part, owner) for part in reversed(self._taken(need, owner, others))]
        return roots

    def _taken(self, need: _Need, owner: _Need | None, others: bool) -> list[_Need]:
        if need.every:
            return need.parts
        if need.best is None:
            return [part for part in need.parts if not part.switched_out]
        if not others:
            return [need.best]
        return [
            part
            for part in need.parts
            if part is need.best
            or not (
                part.cost == inf
                or part.switched_out
                or part.mixed
                or _includes(part, need.best)
                or self._circular(part, owner)
            )
        ]

    def _circular(self, way: _Need, owner: _Need | None) -> bool:
        """Whether this way is open only once the coil that it is meant to move has moved."""
        if owner not in self._loops:
            return False
        stack = [way]
        while stack:
            need = stack.pop()
            if need.want is None:
                stack += [need.best] if need.best else need.parts
            elif self._loops.get(need) is self._loops[owner] and need.rank >= owner.rank:
                return True
        return False


def _includes(way: _Need, other: _Need) -> bool:
    """Whether a way takes all that another does, and more, and so is no real alternative."""
    return way.takes is not None and other.takes is not None and way.takes > other.takes


def _offer(way: _Need) -> float:
    return min(way.cost + _SWITCHED_OUT * way.switched_out + _UNCHOSEN * way.mixed, _DEAREST)


def _loops(starts: Iterable[_Need]) -> dict[_Need, _Need]:
    """For each need that is on a loop, the need that stands for that loop."""
    return {
        member: members[-1]
        for members in strong_components(starts, attrgetter("parts"))
        if len(members) > 1 or members[0] in members[0].parts
        for member in members
    }


def _condition(node: Node, defects: Sequence[Defect], mask: int) -> Feed:
    """What must conduct for a coil to take one of these values."""
    if not defects and len(node.branches) == 1 and mask == 1 << node.branches[0].state != 1:
        return node.branches[0].feed
    ways: list[Feed] = []
    rivals: list[Feed] = []
    # Each defect stands in the feed as a contact that has no node, and that a repair closes.
    repairs = [(defect, Contact("defect", str(at), "mended")) for at, defect in enumerate(defects)]
    for branch in repairable_wiring(node, repairs):
        if mask >> branch.state & 1:
            ways.append(series((branch.feed, *rivals)))
        else:
            rivals.append(opposite(branch.feed))
    return parallel([*ways, series(rivals)] if mask & 1 else ways)


def _origin(circuit: Circuit, settling: Settling, node: int) -> int:
    """The nearest node behind this one that moved in a settling's first wave, or else the farthest that moved."""

    def moved_inputs(coil: int) -> Iterator[int]:
        return (one.node for one in circuit.nodes[coil].contacts() if one.node in settling.before)

    first, behind = dict(settling.waves[0]), node
    for behind in reachable([node], moved_inputs):
        if behind in first:
            break
    return behind


def trigger(circuit: Circuit, node: int) -> tuple[int, int, int] | None:
    """What last moved a node: the time, the input that changed, and its new value.

    It names a coil instead where the trail ends at one: its delay ran out, or a fault struck it.
    """
    settling = circuit.last_moved.get(node)
    if settling is None or settling.before[node] == circuit.values[node]:
        return None
    while True:
        first = dict(settling.waves[0])
        node = _origin(circuit, settling, node)
        began = settling.at - circuit.delays.get(node, (0, 0))[first.get(node) == 1]
        earlier = (
            (one.node, past)
            for one in circuit.nodes[node].contacts()
            if (past := circuit.last_moved.get(one.node)) and past.at == began < settling.at
        )
        if (start := next(earlier, None)) is None:
            return settling.at, node, first.get(node, circuit.values[node])
        node, settling = start
