"""Builds the netlist from a station's tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import assert_never

from attrs import evolve

from voyant.loader.bind_conditions import Use, read_condition
from voyant.loader.builders.records import RecordMaker
from voyant.loader.catalogue import Catalogue, D
from voyant.loader.devices import Bolt, FixedSignal, Lever, Points, SignalBox
from voyant.loader.errors import InputError, bad
from voyant.loader.expand import Problems, Table, Tables
from voyant.loader.french_aliases import choose
from voyant.loader.schema import SignalFamily, Source
from voyant.loader.source_map import Origin
from voyant.names import DeviceKind, NodeKind
from voyant.relays.conditions import GAP, WIRE, Feed, fold, opposite, parallel, series
from voyant.relays.netlist import Branch, Node

PANEL = ("dark", "clear", "caution", "stop", "absolute")


class NetlistBuilder:
    """Builds a catalogue. It declares every node first and wires the coils afterwards, so order never matters."""

    def __init__(
        self, tables: Tables, problems: Problems, article: Source | None, family: SignalFamily
    ) -> None:
        self.tables, self.problems = tables, problems
        self.records = RecordMaker(tables, article, family)
        self.catalogue = Catalogue({kind: {} for kind in tables})
        self.unwired: list[tuple[DeviceKind, Table, int]] = []

    def add_node(self, kind: NodeKind, name: str, states: tuple[str, ...], start: int = 0) -> int:
        """Add a node with no feeds, and return its index."""
        index = self.catalogue.indexes[kind, name] = len(self.catalogue.nodes)
        self.catalogue.nodes.append(
            Node(index, kind, name, states, start, opposed="left" in states and kind == "relay")
        )
        return index

    def declare(self, kind: DeviceKind, table: Table, states: tuple[str, ...] = (), start: int = 0) -> int:
        """Enter a device in the catalogue, with a node if it has states. Returns the node, or -1."""
        node = self.add_node(kind, table.name, states, start) if states else -1
        self.catalogue.devices[kind][fold(table.name)] = self.records.make(kind, table, node)
        return node

    def enter(self, device: D) -> D:
        """Put a record in the catalogue, in place of any earlier one of that device."""
        self.catalogue.devices[device.kind][fold(device.name)] = device
        if isinstance(device, Lever):
            self.catalogue.levers[device.name] = device
        return device

    def wire(self, index: int, branches: Sequence[Branch], pick: int = 0, drop: int = 0) -> None:
        """Give a node its branches and delays."""
        node = self.catalogue.nodes[index]
        self.catalogue.nodes[index] = Node(
            index, node.kind, node.name, node.states, node.start, tuple(branches), pick, drop, node.opposed
        )

    # Reading the values of a table

    def condition(self, table: Table, text: str, origin: Origin, use: Use = "circuit") -> Feed:
        """Read one condition. A bad one is reported, and stands as a gap."""
        try:
            return read_condition(self.catalogue, text, use)
        except InputError as error:
            self.problems.add(error, origin, table)
            return GAP

    def any_of(self, table: Table, key: str, use: Use = "circuit") -> Feed:
        """The conditions under a key, in parallel."""
        return parallel([self.condition(table, text, origin, use) for text, origin in table.each(key)])

    def feed(self, table: Table, key: str = "feed") -> Feed:
        """The whole feed under a required key."""
        if key not in table.values:
            raise bad("missing-key", key=key)
        return self.powered(table, self.any_of(table, key))

    def powered(self, table: Table, feed: Feed) -> Feed:
        """Put a feed in series with the table's `supply` and `series` contacts."""
        if "supply" not in table.values and "series" not in table.values:
            return feed
        supply = [self.condition(table, f"supply {name} on", origin) for name, origin in table.each("supply")]
        return series([*supply, feed, *(self.condition(table, *found) for found in table.each("series"))])

    def lever_of(self, table: Table) -> Lever:
        """The lever that a table must name."""
        if "lever" not in table.values:
            raise bad("missing-key", key="lever")
        try:
            return self.catalogue.find(Lever, table.get("lever"))
        except InputError as error:
            raise error.at(table.origin_of("lever"), str(table)) from None

    def box_of(self, table: Table) -> str:
        """The box that a table names, or else the first box."""
        for name, origin in table.each("box"):
            with self.problems.at(origin, table):
                return self.catalogue.find(SignalBox, name).name
        return next((box.name for box in self.catalogue.all(SignalBox)), "")

    # Declaring

    def declare_all(self) -> None:
        """Declare every device but the levers and buttons, which come with the frame."""
        for kind, tables in self.tables.items():
            for table in tables.values() if kind not in ("lever", "button") else ():
                states = self._states(kind, table)
                start = int(kind == "supply" and "feed" not in table.values)
                if "start" in table.values:
                    with self.problems.at(table.origin_of("start"), table):
                        start = states.index(choose(table.get("start"), states))
                coil = self.declare(kind, table, states, start)
                if kind == "signal":
                    self.add_node("lamp", table.name, ("lit", "dim", "dark"))
                    self.add_node("wind", table.name, ("calm", "wind"))
                elif kind == "points":
                    coil = self.add_node("motor", table.name, ("off", "normal", "reversed"))
                    if table.get("bar"):
                        self.add_node("bar", table.name, ("free", "pressed"))
                elif kind == "traverser":
                    coil = self.add_node("winch", table.name, ("off", *states[:-1]))
                self.unwired.append((kind, table, coil))

    def _states(self, kind: DeviceKind, table: Table) -> tuple[str, ...]:
        """The states of a device's own node. A device without states gets no node."""
        match kind:
            case "relay":
                return (
                    ("down", "left", "right") if table.values.keys() & {"left", "right"} else ("down", "up")
                )
            case "signal":
                return PANEL if table.get("type") == "panel" else ("closed", "open")
            case "voyant":
                return tuple(dict.fromkeys((table.get("otherwise", "unlit"), *table.get("shows", ()))))
            case "traverser":
                lever = self.catalogue.get(Lever, table.get("lever", ""))
                return (*(lever.positions if lever else ("normal", "reversed")), "moving")
            case "points":
                return ("normal", "reversed", "moving", "gaping")
            case "bolt":
                return ("out", "in")
            case "supply" | "load":
                return ("off", "on")
            case "bell":
                return ("silent", "ringing")
            case "lock":
                return ("engaged", "lifted", "riding")
            case "zone":
                return ("free", "occupied", "strapped", "broken")
            case "treadle":
                return ("released", "pressed")
            case "lever" | "button":
                return ()  # the frame gives them their nodes
            case "box" | "topic" | "meter" | "line" | "end" | "traffic" | "witness" | "guarantee" | "hazard":
                return ()
            case _:
                assert_never(kind)

    # Wiring

    def wire_all(self) -> None:
        """Wire the coil of each device that `declare_all` declared."""
        bolts: dict[str, list[Feed]] = defaultdict(list)
        for bolt in self.catalogue.all(Bolt):
            bolts[bolt.points].append(self.catalogue.nodes[bolt.node].contact("out"))
        for kind, table, node in self.unwired:
            try:
                if "box" in table.values:
                    self.box_of(table)  # only to check the name
                for name, origin in table.each("rails"):
                    with self.problems.at(origin, table):
                        self.catalogue.find("zone", name)
                if branches := self._branches(kind, table, node):
                    pick = table.get("pick", 0)
                    if kind == "signal":
                        signal = self.catalogue.find(FixedSignal, table.name)
                        pick = signal.opening_time(signal.effort)
                    elif kind == "points" and (out := bolts.get(table.name)):
                        branches = [_unless_bolted(one, self.catalogue.nodes[node], out) for one in branches]
                    self.wire(node, branches, pick, table.get("drop", 0))
            except InputError as error:
                self.problems.add(error, table.origin, table)

    def _branches(self, kind: DeviceKind, table: Table, node: int) -> list[Branch]:
        match kind:
            case "relay":
                return self._relay(table, self.catalogue.nodes[node])
            case "signal":
                return self._signal(table)
            case "points" if "lever" not in table.values:
                return [Branch(1, self.feed(table, "normal")), Branch(2, self.feed(table, "reversed"))]
            case "points" | "traverser":
                _not_with(table, "lever", "normal", "reversed")
                lever = self.catalogue.nodes[self.lever_of(table).node]
                places = lever.states if kind == "traverser" else (lever.states[0], lever.states[-1])
                rodded = "supply" not in table.values
                return [
                    Branch(at + 1, self.powered(table, lever.contact(one)), rodded)
                    for at, one in enumerate(places)
                ]
            case "bolt":
                return [self._bolt(table, self.catalogue.nodes[node])]
            case "voyant":
                return self._voyant(table, self.catalogue.nodes[node])
            case "supply" if "feed" not in table.values:
                return [Branch(1, self.powered(table, WIRE))]
            case "supply" | "bell" | "load":
                return [Branch(1, self.feed(table))]
            case "lock":
                return []  # wired with the frame, once the strokes that it holds are known
            case "lever" | "button" | "zone" | "treadle":
                return []  # inputs
            case "box" | "topic" | "meter" | "line" | "end" | "traffic" | "witness" | "guarantee" | "hazard":
                return []
            case _:
                assert_never(kind)

    def _relay(self, table: Table, node: Node) -> list[Branch]:
        if node.opposed:
            _not_with(table, "left", "feed", "latch")
            return [Branch(1, self.feed(table, "left")), Branch(2, self.feed(table, "right"))]
        branches = [Branch(1, self.feed(table))]
        if "latch" in table.values:
            branches.append(
                Branch(1, series((node.contact("up"), self.any_of(table, "latch"))), mechanical=True)
            )
        return branches

    def _signal(self, table: Table) -> list[Branch]:
        kind = table.get("type", "home")
        alight: Feed = WIRE
        if kind in ("panel", "light"):
            alight = opposite(self.catalogue.node("lamp", table.name).contact("dark"))
        if kind == "panel":
            _not_with(table, "type", "feed", "lever")
            aspects = [one for one in reversed(PANEL) if one in table.values] or ["clear"]
            return [Branch(PANEL.index(one), series((self.feed(table, one), alight))) for one in aspects]
        _not_with(table, "type", *PANEL)
        if "lever" not in table.values:
            return [Branch(1, series((self.feed(table), alight)))]
        _not_with(table, "lever", "feed")
        lever = self.catalogue.nodes[self.lever_of(table).node]
        feed = series((self.powered(table, lever.contact(lever.states[-1])), alight))
        return [Branch(1, feed, mechanical=kind != "light" and "supply" not in table.values)]

    def _bolt(self, table: Table, node: Node) -> Branch:
        """A bolt enters a port of the stretcher only while the blades are home, and stays in while it is driven."""
        if "points" not in table.values:
            raise bad("missing-key", key="points")
        try:
            points = self.catalogue.find(Points, table.get("points"))
        except InputError as error:
            raise error.at(table.origin_of("points"), str(table)) from None
        if self.tables["points"][fold(points.name)].get("trailable"):
            raise bad("bolt-trailable", word=points.name)
        if "feed" in table.values:
            _not_with(table, "feed", "lever")
            driven = self.feed(table)
        else:
            lever = self.catalogue.nodes[self.lever_of(table).node]
            driven = self.powered(table, lever.contact(lever.states[-1]))
        blades = self.catalogue.nodes[points.node]
        ports = [choose(word, blades.states[:2]) for word in table.get("ports") or blades.states[:2]]
        home = parallel([*map(blades.contact, ports), series((node.contact("in"), blades.contact("gaping")))])
        return Branch(1, series((driven, home)), mechanical="supply" not in table.values)

    def _voyant(self, table: Table, node: Node) -> list[Branch]:
        if not table.get("shows"):
            raise bad("missing-key", key="shows")
        if "lever" in table.values:
            self.lever_of(table)  # only to check the name
        branches = []
        for state, texts in table.get("shows").items():
            feed = parallel(self.condition(table, text, table.origin_of("shows") / state) for text in texts)
            branches.append(Branch(node.states.index(state), self.powered(table, feed)))
        return branches


def _unless_bolted(drive: Branch, motor: Node, out: Sequence[Feed]) -> Branch:
    """A drive of points that cannot begin while a bolt is in.

    One that began earlier goes on. So blades that were bolted while disconnected follow their lever when they
    are mended, as if the lineman had drawn the bolt to do it.
    """
    begun = motor.contact(motor.states[drive.state])
    return evolve(drive, feed=series((drive.feed, parallel((series(out), begun)))))


def _not_with(table: Table, key: str, *others: str) -> None:
    """Refuse keys that cannot stand beside `key`."""
    for other in others:
        if other in table.values:
            raise bad("keys-conflict", key=key, other=other).at(table.origin_of(other), str(table))
