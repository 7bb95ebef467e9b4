"""Tells a dead heat between relays that lock each other out from any other loop that never settles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from voyant.graph import reachable
from voyant.relays.netlist import Node

_MOST_TRIED = 40


def rival(loop: Sequence[Node]) -> Node | None:
    """A relay of the loop that locks out a rival and is locked out by it, so that a delay would decide the race.

    Such a relay has a way round the loop to itself through exactly two back contacts.
    """
    nodes = {node.index: node for node in loop}

    def onward(node: Node, place: tuple[int, int]) -> Iterator[tuple[int, int]]:
        index, backs = place
        for contact in nodes[index].contacts() if index != node.index or not backs else ():
            if contact.node in nodes and contact.node != index and backs + (contact.mask & 1) <= 2:
                yield contact.node, backs + (contact.mask & 1)

    for node in [node for node in reversed(loop) if node.kind == "relay" and not node.pick][:_MOST_TRIED]:
        locked_out = [place for place in onward(node, (node.index, 0)) if place[1]]
        if (node.index, 2) in reachable(locked_out, partial(onward, node)):
            return node
    return None
