"""The encoding of the netlist: the state that each coil's feeds call for, and which coils need latches."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations

from attrs import frozen

from voyant.graph import reachable, strong_components
from voyant.proof.engine.aig import FALSE, TRUE, Aig
from voyant.proof.engine.builder import Delay, OneHot, SystemBuilder, constant, from_bit
from voyant.relays.conditions import WIRE, Contact, Feed, Series
from voyant.relays.netlist import Branch, Defect, Node, wiring

ReadNode = Callable[[int], OneHot]


@frozen
class SymbolicDefect:
    """A defect that may come and go, with a literal for its presence before a step and after it."""

    defect: Defect
    before: int
    after: int


def closed(aig: Aig, value: OneHot, mask: int) -> int:
    """Whether a contact is closed: whether a value is in one of the states of `mask`."""
    if len(value) == 2:
        return (FALSE, value[0], value[1], TRUE)[mask & 3]
    inside = [literal for state, literal in enumerate(value) if mask >> state & 1]
    outside = [literal for state, literal in enumerate(value) if not mask >> state & 1]
    return aig.any_of(inside) if len(inside) <= len(outside) else aig.any_of(outside) ^ 1


def conducting(aig: Aig, feed: Feed, contact: Callable[[Contact], int]) -> int:
    """Whether a feed conducts, given the literal for each of its contacts."""
    if isinstance(feed, Contact):
        return contact(feed)
    parts = [conducting(aig, part, contact) for part in feed.parts]
    return aig.all_of(parts) if isinstance(feed, Series) else aig.any_of(parts)


def same(aig: Aig, a: OneHot, b: OneHot) -> int:
    if len(a) == 2:
        return aig.xor(a[1], b[1]) ^ 1
    return TRUE if a == b else aig.any_of(map(aig.and_, a, b))


def next_wave(builder: SystemBuilder, node: Node, value: OneHot, target: OneHot) -> OneHot:
    """A coil's value one wave later: its target, unless that takes time."""
    if node.pick and node.drop:
        return value
    if not node.pick and not node.drop:
        return target
    return builder.ite(target[0] ^ bool(node.pick), value, target)


def called_for(aig: Aig, node: Node, branches: Sequence[Branch], read: ReadNode) -> OneHot:
    """The state of the first of a coil's branches that conducts."""
    feeds = [conducting(aig, one.feed, lambda at: closed(aig, read(at.node), at.mask)) for one in branches]
    states: list[list[int]] = [[] for _ in node.states]
    for place, (branch, fed) in enumerate(zip(branches, feeds, strict=True)):
        rivals = (feeds[at] for at in range(place) if branches[at].state != branch.state)
        states[branch.state].append(aig.and_(fed, aig.any_of(rivals) ^ 1))
    if len(states) == 2:
        return from_bit(aig.any_of(states[1]))
    states[0].append(aig.any_of(feeds) ^ 1)
    return tuple(aig.any_of(ways) for ways in states)


class CoilModel:
    """The latches and delays of the coils.

    Only coils in a loop, and those with a delay, are state. Every other coil is a function of them.
    """

    def __init__(
        self,
        builder: SystemBuilder,
        nodes: Sequence[Node],
        start: Sequence[int],
        defects: Sequence[SymbolicDefect],
        most_defects: int,
    ) -> None:
        """`start` has each node's value once the circuit has first settled."""
        self.builder, self.aig, self.nodes, self.start = builder, builder.aig, nodes, start
        self.defects: dict[int, list[SymbolicDefect]] = defaultdict(list)
        for one in defects:
            self.defects[one.defect.node].append(one)
        self._most_defects = most_defects
        self._wirings: dict[tuple[int, tuple[Defect, ...]], tuple[Branch, ...]] = {}
        reads = [sorted({contact.node for contact in node.contacts()}) for node in nodes]
        self.readers: list[list[int]] = [[] for _ in nodes]
        for index, read in enumerate(reads):
            for other in read:
                self.readers[other].append(index)
        # A coil that is slow both ways takes no part in the waves, so it closes no loop.
        self.quick_reads = [[] if node.pick and node.drop else reads[node.index] for node in nodes]
        self.groups = [
            sorted(group) for group in strong_components(range(len(nodes)), self.quick_reads.__getitem__)
        ]
        """The loops of coils, and the nodes that are in none, each after those that it reads."""
        self.latched: dict[int, OneHot] = {}
        for group in self.groups:
            for node in (nodes[index] for index in group):
                if node.branches and (len(group) > 1 or self._remembers(node)):
                    self.latched[node.index] = builder.one_hot(str(node), node.states, self.first(node.index))
        self.before: list[OneHot] = [()] * len(nodes)
        self.delays: dict[int, list[Delay]] = {}

    def first(self, index: int) -> int:
        """The number of the state in which a node starts."""
        return self.start[index].bit_length() - 1

    def downstream(self, nodes: Iterable[int]) -> set[int]:
        """These nodes, and all that read them, directly or not."""
        return set(reachable(nodes, self.readers.__getitem__))

    def upstream(self, nodes: Iterable[int]) -> set[int]:
        """These nodes, and all that can change them within one settling."""
        return set(reachable(nodes, self.quick_reads.__getitem__))

    def _remembers(self, node: Node) -> bool:
        # A three-position armature that sticks stays on whichever side it was.
        sticks = len(node.states) > 2 and any(
            f.defect.mode == "stuck-up" for f in self.defects.get(node.index, ())
        )
        return bool(node.pick or node.drop or sticks or node.index in self.quick_reads[node.index])

    def encode_before(self, inputs: Mapping[int, OneHot], untimed: Iterable[int]) -> None:
        """Find the value of every node before a step.

        Inputs that are not given never change. `untimed` coils may pick after any delay.
        """
        before, untimed = self.before, set(untimed)
        for index in (index for group in self.groups for index in group):
            node = self.nodes[index]
            if index in self.latched:
                before[index] = self.latched[index]
            elif node.branches:
                before[index] = self.target(node, before.__getitem__, after=False)
            else:
                before[index] = inputs.get(index) or constant(len(node.states), self.first(index))
        for index, value in self.latched.items():
            node = self.nodes[index]
            target = self.target(node, before.__getitem__, after=False)
            self.builder.facts.append(same(self.aig, value, next_wave(self.builder, node, value, target)))
            for picks, time in ((True, node.pick), (False, node.drop)):
                if time:
                    running = self.aig.and_(same(self.aig, value, target) ^ 1, target[0] ^ picks)
                    least, most = (0, None) if picks and index in untimed else (time, time)
                    name = f"{node} {'picking' if picks else 'dropping'}"
                    self.delays.setdefault(index, []).append(self.builder.delay(name, running, least, most))

    def first_wave(self) -> dict[int, OneHot]:
        """The latched coils' values in the first wave of a step.

        A coil moves together with the inputs if its delay ends, or if its armature sticks.
        """
        aig, read, wave = self.aig, self.before.__getitem__, {}
        for index, value in self.latched.items():
            node, defects = self.nodes[index], self.defects.get(index, ())
            if index in self.delays:
                ends = aig.any_of(delay.ends for delay in self.delays[index])
                value = self.builder.ite(ends, self.target(node, read, after=False), value)
            if stuck := [one.after for one in defects if one.defect.mode == "stuck-up"]:
                struck = aig.any_of(aig.xor(one.before, one.after) for one in defects)
                held = aig.and_(struck, aig.any_of(stuck))
                value = self.builder.ite(held, self.target(node, read, after=True), value)
            wave[index] = value
        return wave

    def encode_next(self, after: Sequence[OneHot]) -> None:
        """Set the next values of the latches and delays, given the settled values.

        Delays are judged only at rest, so a flicker between two waves does not interrupt one.
        """
        for index, latches in self.latched.items():
            self.builder.set_next_value(latches, after[index])
        for index, delays in self.delays.items():
            old = self.target(self.nodes[index], self.before.__getitem__, after=False)
            new = self.target(self.nodes[index], after.__getitem__, after=True)
            for delay in delays:
                self.builder.register_delay(
                    delay, self.aig.and_(same(self.aig, old, new), same(self.aig, after[index], new) ^ 1)
                )

    def target(self, node: Node, read: ReadNode, *, after: bool) -> OneHot:
        """The state that a coil's feeds call for, wired by the simulator's own rule for each set of defects."""
        defects = self.defects.get(node.index, [])
        target = self._fed(node, (), read)
        for size in range(1, min(len(defects), self._most_defects) + 1):
            for some in combinations(defects, size):
                present = self.aig.all_of(one.after if after else one.before for one in some)
                target = self.builder.ite(
                    present, self._fed(node, tuple(f.defect for f in some), read), target
                )
        return target

    def _fed(self, node: Node, defects: tuple[Defect, ...], read: ReadNode) -> OneHot:
        if (node.index, defects) not in self._wirings:
            branches = wiring(node, defects)
            # A stuck armature always decides, so the feeds behind it need no gates.
            stuck = (at for at, one in enumerate(branches, 1) if one.mechanical and one.feed == WIRE)
            self._wirings[node.index, defects] = branches[: next(stuck, None)]
        return called_for(self.aig, node, self._wirings[node.index, defects], read)
