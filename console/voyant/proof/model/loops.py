"""Which loops of a circuit can be seen to settle from their wiring alone."""

from __future__ import annotations

from collections.abc import Collection

from voyant.graph import strong_components
from voyant.loader.devices import Button
from voyant.proof.model.cone import Dependencies
from voyant.proof.model.settling import only_sticks

_ANYTHING = 1


def doubtful_loops(dependencies: Dependencies, faulty: Collection[int]) -> list[list[int]]:
    """The loops in which some one move might send some coil both ways.

    Any other loop settles. A coil at rest picks only after a contact of its feed has closed, and drops only after
    one has opened. So the ways in which a move can send each coil follow from the signs of the contacts, and a coil
    that can go only one way goes once at most.
    """
    station = dependencies.station
    nodes = station.nodes
    # These change one at a time. Every other input, and each delay and fault, is taken as one move that does anything.
    alone = {one.node for one in station.levers.values() if one.returns is None and len(one.positions) == 2}
    alone |= {one.node for one in station.all(Button)} - {one.foot for one in station.levers.values()}
    bits = {index: 2 << 2 * at for at, index in enumerate(sorted(alone))}
    ups, downs = [0] * len(nodes), [0] * len(nodes)
    for node in nodes:
        if node.index in bits:
            ups[node.index], downs[node.index] = bits[node.index], bits[node.index] << 1
        elif not node.branches or node.pick or node.drop or node.index in faulty:
            ups[node.index] = downs[node.index] = _ANYTHING

    def spread(index: int) -> bool:
        node, up, down = nodes[index], ups[index], downs[index]
        for one in node.contacts() if dependencies.quick_reads(index) else ():
            rises, falls = ups[one.node], downs[one.node]
            if len(nodes[one.node].states) != 2:
                rises = falls = rises | falls
            up, down = (up | rises, down | falls) if one.mask & 2 else (up | falls, down | rises)
        if len(node.states) != 2 or any(branch.state != 1 for branch in node.branches):
            up = down = up | down
        changed = (up, down) != (ups[index], downs[index])
        ups[index], downs[index] = up, down
        return changed

    doubtful = []
    for group in dependencies.groups:
        members = set(group)
        pending = dict.fromkeys(group)
        readers: dict[int, list[int]] = {index: [] for index in group}
        for index in group:
            for read in members.intersection(dependencies.quick_reads(index)):
                readers[read].append(index)
        while pending:
            index = next(iter(pending))
            del pending[index]
            if spread(index):
                pending |= dict.fromkeys(readers[index])
        looped = len(group) > 1 or (readers[group[0]] and not only_sticks(nodes[group[0]]))
        if looped and any(ups[index] & downs[index] for index in group):
            doubtful.append(group)
    return doubtful


def responding_loops(dependencies: Dependencies) -> list[int]:
    """The nodes on loops that pass through a motor and its blades, a load and its meter, or a returning lever."""
    station = dependencies.station
    answers = {one.node: [one.returns] for one in station.levers.values() if one.returns is not None}
    for node in station.nodes:
        if node.kind in ("points", "traverser"):
            answers[node.index] = [station.indexes["motor" if node.kind == "points" else "winch", node.name]]
        elif node.kind == "meter":
            answers[node.index] = [
                load.node for load in station.loads if load.meter == node.name.split(" ")[0]
            ]
    # A lever returns once and stays, so a loop has to pass through blades or a meter to go on for ever.
    groups = strong_components(sorted(answers), lambda at: answers.get(at) or dependencies.quick_reads(at))
    return [
        index
        for group in groups
        if len(group) > 1
        for index in group
        if index in answers and station.nodes[index].kind != "lever"
    ]
