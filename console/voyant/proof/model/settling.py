"""The encoding of one settling of the circuit, with its waves unrolled."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from voyant.proof.engine.aig import FALSE
from voyant.proof.engine.builder import OneHot
from voyant.proof.engine.scheduler import Budget
from voyant.proof.model.relays import CoilModel, ReadNode, next_wave, same
from voyant.relays.netlist import Node


class UnrolledSettling:
    """Unrolls each loop of coils to a bounded number of waves. `unsettled` says when those are too few.

    Each node's history lists the waves at which its value may change, so a quiet node costs nothing.
    """

    def __init__(
        self, coils: CoilModel, unroll_depth: Mapping[int, int], budget: Budget, cycles: bool
    ) -> None:
        """`unroll_depth` is the number of waves for a loop, by its first node, where the usual were too few.

        With `cycles`, a loop that is seen to chatter for ever does not count as wanting more.
        """
        self._cycles, self._moving = cycles, FALSE
        self.moving: list[int] = []
        """For each loop, whether it is still moving after its last wave."""
        self._coils, self._unroll_depth, self._budget = coils, unroll_depth, budget
        self.unsettled: dict[int, list[int]] = defaultdict(list)
        self.limits: dict[int, int] = {}
        self.sizes = {group[0]: len(group) for group in coils.groups}
        self._times: dict[int, list[int]] = {}
        self._values: dict[int, list[OneHot]] = {}
        self._base: Sequence[OneHot] = ()
        self._after = self._faults_change = False

    def step(self, inputs: Mapping[int, OneHot]) -> list[OneHot]:
        """The values after a step, given the inputs after it."""
        coils = self._coils
        self._base, self._after, self._faults_change = coils.before, True, True
        read = self._run({**inputs, **coils.first_wave()}, range(len(coils.nodes)))
        return [read(index) for index in range(len(coils.nodes))]

    def hypothetical(
        self, base: Sequence[OneHot], changes: Mapping[int, OneHot], wanted: Collection[int], *, after: bool
    ) -> dict[int, OneHot]:
        """The values that some nodes would take, were these inputs changed before the step or `after` it."""
        self._base, self._after, self._faults_change = base, after, False
        read = self._run(changes, self._coils.downstream(changes) & self._coils.upstream(wanted))
        return {index: read(index) for index in wanted}

    def _run(self, first: Mapping[int, OneHot], concerned: Collection[int]) -> ReadNode:
        coils = self._coils
        self._times, self._values = {}, {}
        for index, value in first.items():
            self._record(index, 0, value)
        last = self._at(1 << 60)
        # A flicker matters only where something can remember it.
        remembered = coils.upstream(index for index in coils.latched if index in concerned)
        for group in coils.groups:
            node = coils.nodes[group[0]]
            if not node.branches or node.index not in concerned:
                continue
            self._budget.check()
            if node.index in coils.latched:
                self._run_loop(group)
            elif node.index in remembered:
                for time in sorted(self._due(group)):
                    self._record(node.index, time, coils.target(node, self._at(time - 1), after=self._after))
            else:
                self._record(node.index, 0, coils.target(node, last, after=self._after))
        return last

    def _due(self, group: Sequence[int]) -> dict[int, set[int]]:
        """For each wave, the members of a group that may change in it, as far as is known yet."""
        due = defaultdict(set)
        for index in group:
            if (self._faults_change and index in self._coils.defects) or index in self._times:
                due[1].add(index)
            for read in self._coils.quick_reads[index]:
                for time in self._times.get(read, ()):
                    due[time + 1].add(index)
        return due

    def _run_loop(self, group: Sequence[int]) -> None:
        coils, members = self._coils, set(group)
        if coils.nodes[group[0]].pick and coils.nodes[group[0]].drop:
            return
        due = self._due(group)
        readers = {index: [one for one in coils.readers[index] if one in members] for index in group}
        for index in group:
            if index in readers[index] and only_sticks(coils.nodes[index]):
                readers[index].remove(index)
        fed_until = max(due, default=0)
        limit = max([*due, self._unroll_depth.get(group[0], 0), min(len(group), 6) + 3])
        self.limits[group[0]] = max(limit, self.limits.get(group[0], 0))
        while due:
            self._budget.check()
            time = min(due)
            read = self._at(time - 1)
            wave = {}
            for node in (coils.nodes[index] for index in sorted(due.pop(time))):
                wave[node.index] = next_wave(
                    coils.builder, node, read(node.index), coils.target(node, read, after=self._after)
                )
            if time > limit:
                self._note_unsettled(group, wave, time, fed_until)
                return
            for index, value in wave.items():
                if self._record(index, time, value) and readers[index]:
                    due[time + 1].update(readers[index])

    def _note_unsettled(
        self, group: Sequence[int], wave: Mapping[int, OneHot], time: int, fed_until: int
    ) -> None:
        """Record when a loop is still moving in its last wave, and when that is only for want of waves.

        A loop chatters for ever if it is back in a state that it has had since its feeds from outside last changed.
        The simulator then gives up too, so no run is lost. That is known only if every earlier loop has settled.
        """
        aig, last = self._coils.aig, self._at(time - 1)
        moving = aig.any_of(same(aig, last(index), value) ^ 1 for index, value in wave.items())
        too_few = moving
        if self._cycles and self._faults_change:
            final = {index: wave.get(index) or last(index) for index in group}
            earlier = (self._at(then) for then in range(max(fed_until - 1, 0), time - 1))
            repeats = aig.any_of(
                aig.all_of(same(aig, read(at), final[at]) for at in group) for read in earlier
            )
            too_few = aig.all_of([moving, repeats ^ 1, self._moving ^ 1])
            self._moving = aig.or_(self._moving, moving)
        self.moving.append(moving)
        self.unsettled[group[0]].append(too_few)

    def _record(self, index: int, time: int, value: OneHot) -> bool:
        if value == (self._values[index][-1] if index in self._values else self._base[index]):
            return False
        self._times.setdefault(index, []).append(time)
        self._values.setdefault(index, []).append(value)
        return True

    def _at(self, time: int) -> ReadNode:
        def read(index: int) -> OneHot:
            changes = bisect_right(self._times.get(index, ()), time)
            return self._values[index][changes - 1] if changes else self._base[index]

        return read


def only_sticks(node: Node) -> bool:
    """Whether a coil's own contacts can only hold it as it is, so that its own move never moves it again."""
    own = (contact for contact in node.contacts() if contact.node == node.index)
    plain = len(node.states) == 2 and all(branch.state == 1 for branch in node.branches)
    return plain and all(contact.mask & 3 == 2 for contact in own)
