"""The netlist: everything that has a state, and the feeds of those that are coils."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Literal

from attrs import evolve

from voyant.names import NodeKind, Ref
from voyant.records import frozen
from voyant.relays.conditions import (
    GAP,
    Contact,
    Feed,
    Parallel,
    Series,
    contacts,
    opposite,
    parallel,
    series,
)

DefectMode = Literal["open-coil", "broken", "false-feed", "stuck-up", "parted", "seized", "open", "welded"]


@frozen
class Branch:
    """A feed, and the state into which it puts its coil. A mechanical one needs no current."""

    state: int
    feed: Feed
    mechanical: bool = False


@frozen
class Node:
    """One thing with a state. Its *value* is `1 << state`, so that a contact is a mask.

    A coil takes the state of its first branch that conducts, and state 0 if none does. A node with no
    branches is an input, which the world outside the circuit sets.
    """

    index: int
    kind: NodeKind
    name: str
    states: tuple[str, ...]
    start: int = 0
    branches: tuple[Branch, ...] = ()
    pick: int = 0  # milliseconds to take any state but 0
    drop: int = 0  # milliseconds to take state 0
    opposed: bool = False  # its first two branches cancel out, as in a three-position relay

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"

    @property
    def ref(self) -> Ref:
        return Ref(self.kind, self.name)

    def value(self, state: str) -> int:
        return 1 << self.states.index(state)

    def state(self, value: int) -> str:
        return self.states[value.bit_length() - 1]

    def contact(self, state: str) -> Contact:
        return Contact(self.kind, self.name, state, node=self.index, mask=self.value(state))

    def contacts(self) -> Iterator[Contact]:
        """Every contact of its feeds, in the order written. A contact's *place* is its number here."""
        for branch in self.branches:
            yield from contacts(branch.feed)

    def contact_names(self) -> list[str]:
        """The stable name of the contact at each place: `R:Q`, or `R:Q:2` for the second of several."""
        coil = short_name(self.kind, self.name)
        names = [f"{coil}:{short_name(contact.kind, contact.name)}" for contact in self.contacts()]
        totals, seen = Counter(names), Counter[str]()
        for place, name in enumerate(names):
            seen[name] += 1
            if totals[name] > 1:
                names[place] = f"{name}:{seen[name]}"
        return names


def short_name(kind: str, name: str) -> str:
    """One word for a device. Devices of different kinds may share a name, and a bare one is a relay's."""
    return name if kind == "relay" else f"{kind}={name}"


@frozen
class Defect:
    """Something wrong with a coil or its feed.

    `open-coil` and `broken` cut the current, `false-feed` supplies it, `stuck-up` holds the armature,
    and `open` and `welded` fix the contacts at `places`. `parted` cuts even a mechanical drive, and `seized`
    keeps a thing of two states in the one that it has.
    """

    node: int
    mode: DefectMode
    places: tuple[int, ...] = ()


def wiring(node: Node, defects: Collection[Defect] = ()) -> tuple[Branch, ...]:
    """The branches by which a coil really behaves: the first that conducts decides."""
    if not defects and not node.opposed:
        return node.branches
    return repairable_wiring(node, [(defect, GAP) for defect in defects])


def repairable_wiring(node: Node, defects: Sequence[tuple[Defect, Feed]]) -> tuple[Branch, ...]:
    """What defects do to a coil. Each comes with a feed that conducts once it has been repaired."""
    # A contact that is both welded and open is open, whichever fault came first.
    defects = sorted(defects, key=lambda one: one[0].mode == "open")
    place = -1

    def repairs(mode: DefectMode) -> list[Feed]:
        return [repaired for defect, repaired in defects if defect.mode == mode]

    def rewire(feed: Feed) -> Feed:
        nonlocal place
        if not isinstance(feed, Contact):
            return evolve(feed, parts=tuple(map(rewire, feed.parts)))
        place += 1
        wired: Feed = feed
        for defect, repaired in defects:
            if place in defect.places:
                welded = defect.mode == "welded"
                wired = Parallel((wired, opposite(repaired))) if welded else Series((wired, repaired))
        return wired

    branches = list(node.branches)
    strays = [opposite(one) for one in repairs("false-feed")]
    for at, branch in enumerate(branches if defects else ()):
        feed = rewire(branch.feed)
        if not branch.mechanical:
            feed = series((feed, *repairs("broken")))
            if branch.state and strays:
                feed, strays = parallel((feed, *strays)), []
            feed = series((feed, *repairs("open-coil")))
        branches[at] = evolve(branch, feed=series((feed, *repairs("parted"))) if repairs("parted") else feed)
    if node.opposed:
        branches.insert(0, Branch(0, series((branches[0].feed, branches[1].feed))))
    for stuck in map(opposite, repairs("stuck-up")):
        # A three-position armature sticks on the side where it is.
        held = [Branch(2, series((stuck, node.contact(node.states[2]))), True)] if node.opposed else []
        branches[:0] = [*held, Branch(1, stuck, True)]
    for free in repairs("seized"):
        moves = [
            evolve(one, feed=series((one.feed, parallel((free, node.contact(node.states[1]))))))
            for one in branches
        ]
        branches = [Branch(1, series((opposite(free), node.contact(node.states[1]))), True), *moves]
    return tuple(branches)
