"""Builds the frame: levers, their strokes, and the locks on each stroke."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import permutations

from attrs import evolve

from voyant.loader.builders.mechanical_locking import compile_locking, read_locking
from voyant.loader.builders.netlist import NetlistBuilder
from voyant.loader.devices import Bolt, Button, FixedSignal, Lever, Lock, Points, Stroke, Traverser
from voyant.loader.errors import bad
from voyant.loader.expand import Table
from voyant.loader.french_aliases import choose
from voyant.loader.interpolate import exhausted
from voyant.loader.schema import Role
from voyant.loader.source_map import Document
from voyant.loader.station import Locking
from voyant.names import SignalType
from voyant.relays.conditions import Feed, contacts, fold, opposite, series
from voyant.relays.netlist import Branch

MAX_POSITIONS = 60
MAX_STROKES = 200_000
_ROLE_OF_SIGNAL: dict[SignalType, Role] = {
    "home": "home",
    "distant": "distant",
    "warning": "distant",
    "block": "block",
}

_Worked = FixedSignal | Points | Bolt | Traverser


def declare_levers(builder: NetlistBuilder) -> None:
    """Declare the buttons and the levers, with their nodes, so that feeds can name them."""
    catalogue, tables = builder.catalogue, list(builder.tables["lever"].values())
    for table in tables:
        if foot := table.get("foot"):
            button = builder.tables["button"].setdefault(
                fold(foot), Table("button", foot, table.origin, table.source)
            )
            button.values["foot_of"] = table.name
    for table in builder.tables["button"].values():
        builder.declare("button", table, ("released", "pressed"))
    sizes = (len(table.get("positions", "12")) for table in tables if "strokes" not in table.values)
    if sum(size * (size - 1) for size in sizes if size <= MAX_POSITIONS) > MAX_STROKES:
        builder.problems.add(exhausted("too-many-strokes", MAX_STROKES), tables[-1].origin)
    numbers = {table.name: table.get("number", at + 1) for at, table in enumerate(tables)}
    for table in sorted(tables, key=lambda table: (numbers[table.name], "number" not in table.values)):
        positions = tuple(table.get("positions") or ("normal", "reversed"))
        start, midway = 0, frozenset[int]()
        strokes: tuple[Stroke, ...] = ()
        with builder.problems.at(table.origin, table):
            if not 2 <= len(set(map(fold, positions))) == len(positions) <= MAX_POSITIONS:
                raise bad("bad-positions", limit=MAX_POSITIONS)
            start = _position(positions, table.get("start", positions[0]))
            marked = table.get("midway", [one for one in positions if one == "midway"])
            midway = frozenset(_position(positions, one) for one in marked)
            strokes = tuple(_stroke(positions, text) for text in table.get("strokes", ()))
            strokes = strokes or tuple(Stroke(*pair) for pair in permutations(range(len(positions)), 2))
        foot = table.get("foot")
        lever = Lever(
            **builder.records.common_fields(table, builder.add_node("lever", table.name, positions, start)),
            number=table.get("number"),
            positions=positions,
            midway=midway,
            grip=builder.add_node("grip", table.name, ("released", "gripped")),
            seal=builder.add_node("seal", table.name, ("sealed", "lifted", "broken")),
            strokes=strokes,
            foot=catalogue.find(Button, foot).node if foot else None,
            returns=builder.add_node("return", table.name, ("idle", "acting"))
            if table.get("returns")
            else None,
        )
        builder.enter(lever)


def _position(positions: tuple[str, ...], word: str) -> int:
    return positions.index(choose(word.strip(), positions))


def _stroke(positions: tuple[str, ...], text: str) -> Stroke:
    ends = [_position(positions, word) for word in text.split(">")]
    if len(set(ends)) != 2 or len(ends) != 2:
        raise bad("bad-stroke", word=text[:80])
    return Stroke(ends[0], ends[1])


def fit_locks(builder: NetlistBuilder, locking_files: Iterable[Document]) -> list[Locking]:
    """Wire every lock, electric and mechanical, and put it on the strokes that it holds."""
    catalogue = builder.catalogue
    locks: dict[tuple[str, Stroke], list[int]] = defaultdict(list)
    lockings = []
    for table in builder.tables["lever"].values():
        for key in ("needs", "holds"):
            for text, origin in table.each(key):
                with builder.problems.at(origin, table):
                    lockings.append(read_locking(catalogue, table.name, text, both_ways=key == "holds"))
    for document in locking_files:
        from voyant.loader.builders.locking_csv import table_lockings

        lockings += table_lockings(catalogue, document, builder.problems)
    tappets: dict[tuple[str, Feed], int] = {}
    for (name, stroke), conditions in compile_locking(catalogue, lockings).items():
        feed = series(conditions)
        if (name, feed) not in tappets:
            tappets[name, feed] = _tappet(builder, catalogue.levers[name], stroke, feed)
        locks[name, stroke].append(tappets[name, feed])
    for table in builder.tables["lock"].values():
        with builder.problems.at(table.origin, table):
            lever = builder.lever_of(table)
            for stroke in _wire_lock(builder, table, lever):
                locks[lever.name, stroke].append(catalogue.find(Lock, table.name).node)
    works = _what_levers_work(builder)
    for name, lever in catalogue.levers.items():
        table = builder.tables["lever"][fold(name)]
        if lever.returns is not None:
            builder.wire(lever.returns, [Branch(1, builder.any_of(table, "returns"))])
        fitted = evolve(
            lever,
            strokes=tuple(evolve(stroke, locks=tuple(locks[name, stroke])) for stroke in lever.strokes),
            role=table.get("role") or _role(name, works[name]),
            box=builder.box_of(table),
            operates=tuple(device.ref for device in works[name]),
        )
        builder.enter(fitted)
    return lockings


def _tappet(builder: NetlistBuilder, lever: Lever, stroke: Stroke, feed: Feed) -> int:
    """Make a mechanical lock for a condition of the locking table, and return its node."""
    name = f"frame.{lever.name}.{lever.positions[stroke.start]}"
    while builder.catalogue.get(Lock, name):
        name += f".{lever.positions[stroke.end]}"
    table = Table("lock", name, lever.origin, values={"lever": lever.name, "mechanical": True})
    node = builder.declare("lock", table, ("engaged", "lifted"))
    builder.wire(node, [Branch(1, feed, mechanical=True)])
    return node


def _wire_lock(builder: NetlistBuilder, table: Table, lever: Lever) -> list[Stroke]:
    """Wire a lock of the file, and return the strokes that it holds."""
    held = [] if "notches" in table.values else list(lever.strokes)
    for text in table.get("notches", ()):
        if fold(text) == "outward" and "outward" not in map(fold, lever.positions):
            normal = _position(lever.positions, "normal")
            homeward = {normal, *lever.midway}
            held += [one for one in lever.strokes if one.start == normal or one.end not in homeward]
        elif ">" in text:
            held.append(_stroke(lever.positions, text))
        else:
            held += [one for one in lever.strokes if one.start == _position(lever.positions, text)]
    nodes, mechanical = builder.catalogue.nodes, table.get("mechanical", False)
    branches = [Branch(1, builder.feed(table), mechanical)]
    if not mechanical:
        branches.append(Branch(1, nodes[lever.seal].contact("lifted"), mechanical=True))
    notches = sorted({stroke.start for stroke in held})
    if len(notches) < len(lever.positions):
        clear = series(opposite(nodes[lever.node].contact(lever.positions[at])) for at in notches)
        branches.append(Branch(2, clear, mechanical=True))
    builder.wire(builder.catalogue.find(Lock, table.name).node, branches)
    return held


def _what_levers_work(builder: NetlistBuilder) -> dict[str, list[_Worked]]:
    """The signals, points, bolts and traversers that each lever works."""
    catalogue = builder.catalogue
    works: dict[str, list[_Worked]] = defaultdict(list)
    for node in catalogue.nodes:
        if node.kind in ("signal", "motor", "bolt", "winch"):
            wired = (one for branch in node.branches for one in contacts(branch.feed))
            levers = {one.name: None for one in wired if one.kind == "lever"}
            device = catalogue.owner(node.index)
            assert isinstance(device, _Worked)
            # A lever that bears a device's name works it, through however many relays. An exit key does not.
            namesake = builder.tables["lever"].get(fold(device.name))
            own = namesake is not None and fold(namesake.get("at", device.kind)).split()[:1] != ["end"]
            for name in [namesake.name] if namesake and own and not device.lever else levers:
                works[name].append(device)
    # A points lever has contacts in the circuits of signals, which choose among them and work none.
    for name, devices in works.items():
        if any(one.kind == "points" and fold(one.lever or one.name) == fold(name) for one in devices):
            works[name] = [one for one in devices if one.kind != "signal" or one.lever == name]
    return works


def _role(lever: str, works: list[_Worked]) -> Role:
    """The role of a lever that declares none, judged by what it works."""
    # A points lever also has contacts in the feeds of signals, and is no route lever for that.
    works = [device for device in works if lever in (device.lever, device.name)] or works
    if works and all(device.kind == "bolt" for device in works):
        return "bolt"
    works = [device for device in works if device.kind != "bolt"]
    if len({device.kind for device in works}) > 1:
        return "route"
    if works and works[0].kind == "signal":
        return _ROLE_OF_SIGNAL.get(works[0].type, "signal")
    return "points" if works else "other"
