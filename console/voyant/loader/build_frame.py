"""Builds the frame: levers, their strokes, and the locks on each stroke."""

from __future__ import annotations

from collections import defaultdict
from itertools import permutations

from attrs import evolve

from voyant.loader.build_netlist import NetlistBuilder
from voyant.loader.errors import bad
from voyant.loader.expand import Table
from voyant.loader.french_aliases import choose
from voyant.loader.interpolate import exhausted
from voyant.loader.mechanical_locking import compile_locking, read_locking
from voyant.loader.station import Device, Lever, Locking, Stroke
from voyant.relays.conditions import Feed, contacts, fold, opposite, series
from voyant.relays.netlist import Branch

MAX_POSITIONS = 60
MAX_STROKES = 200_000
_ROLE_OF_SIGNAL = {"home": "home", "distant": "distant", "warning": "distant", "block": "block"}


def declare_levers(wireman: NetlistBuilder) -> None:
    """Give each lever its nodes, so that feeds can name it."""
    catalogue, tables = wireman.catalogue, list(wireman.tables["lever"].values())
    for table in tables:
        if foot := table.get("foot"):
            button = wireman.tables["button"].setdefault(
                fold(foot), Table("button", foot, table.origin, table.source)
            )
            button.values["foot_of"] = table.name
    for table in wireman.tables["button"].values():
        wireman.declare(table, ("released", "pressed"))
    sizes = (len(table.get("positions", "12")) for table in tables if "strokes" not in table.values)
    if sum(size * (size - 1) for size in sizes if size <= MAX_POSITIONS) > MAX_STROKES:
        wireman.problems.add(exhausted("too-many-strokes", MAX_STROKES), tables[-1].origin)
    numbers = {table.name: table.get("number", at + 1) for at, table in enumerate(tables)}
    for table in sorted(tables, key=lambda table: (numbers[table.name], "number" not in table.values)):
        positions = tuple(table.get("positions") or ("normal", "reversed"))
        start, midway = 0, frozenset[int]()
        strokes: tuple[Stroke, ...] = ()
        with wireman.problems.at(table.origin, table):
            if not 2 <= len(set(map(fold, positions))) == len(positions) <= MAX_POSITIONS:
                raise bad("bad-positions", limit=MAX_POSITIONS)
            start = _position(positions, table.get("start", positions[0]))
            marked = table.get("midway", [one for one in positions if one == "midway"])
            midway = frozenset(_position(positions, one) for one in marked)
            strokes = tuple(_stroke(positions, text) for text in table.get("strokes", ()))
            strokes = strokes or tuple(Stroke(*pair) for pair in permutations(range(len(positions)), 2))
        foot = table.get("foot")
        catalogue.levers[table.name] = Lever(
            table.name,
            wireman.declare(table, positions, start),
            positions,
            midway,
            grip=wireman.add_node("grip", table.name, ("released", "gripped")),
            seal=wireman.add_node("seal", table.name, ("sealed", "lifted", "broken")),
            strokes=strokes,
            foot=catalogue.find("button", foot).node if foot else None,
            returns=wireman.add_node("return", table.name, ("idle", "acting"))
            if table.get("returns")
            else None,
        )


def _position(positions: tuple[str, ...], word: str) -> int:
    return positions.index(choose(word.strip(), positions))


def _stroke(positions: tuple[str, ...], text: str) -> Stroke:
    ends = [_position(positions, word) for word in text.split(">")]
    if len(set(ends)) != 2 or len(ends) != 2:
        raise bad("bad-stroke", word=text[:80])
    return Stroke(ends[0], ends[1])


def fit_locks(wireman: NetlistBuilder) -> list[Locking]:
    """Wire every lock, electric and mechanical, and put it on the strokes that it holds."""
    catalogue = wireman.catalogue
    locks: dict[tuple[str, Stroke], list[int]] = defaultdict(list)
    lockings = []
    for table in wireman.tables["lever"].values():
        for key in ("needs", "holds"):
            for text, origin in table.each(key):
                with wireman.problems.at(origin, table):
                    lockings.append(read_locking(catalogue, table.name, text, both_ways=key == "holds"))
    tappets: dict[tuple[str, Feed], int] = {}
    for (name, stroke), conditions in compile_locking(catalogue, lockings).items():
        feed = series(conditions)
        if (name, feed) not in tappets:
            tappets[name, feed] = _tappet(wireman, catalogue.levers[name], stroke, feed)
        locks[name, stroke].append(tappets[name, feed])
    for table in wireman.tables["lock"].values():
        with wireman.problems.at(table.origin, table):
            lever = wireman.lever_of(table)
            for stroke in _wire_lock(wireman, table, lever):
                locks[lever.name, stroke].append(catalogue.find("lock", table.name).node)
    works = _what_levers_work(wireman)
    for name, lever in catalogue.levers.items():
        table = catalogue.find("lever", name).table
        if lever.returns is not None:
            wireman.wire(lever.returns, [Branch(1, wireman.either(table, "returns"))])
        catalogue.levers[name] = evolve(
            lever,
            strokes=tuple(evolve(stroke, locks=tuple(locks[name, stroke])) for stroke in lever.strokes),
            role=table.get("role") or _role(name, works[name]),
            box=wireman.box_of(table),
            works=tuple(map(str, works[name])),
        )
    return lockings


def _tappet(wireman: NetlistBuilder, lever: Lever, stroke: Stroke, feed: Feed) -> int:
    name = f"frame.{lever.name}.{lever.positions[stroke.start]}"
    while fold(name) in wireman.catalogue.devices["lock"]:
        name += f".{lever.positions[stroke.end]}"
    owner = wireman.catalogue.find("lever", lever.name)
    table = Table("lock", name, owner.origin, values={"lever": lever.name, "mechanical": True})
    node = wireman.declare(table, ("engaged", "lifted"))
    wireman.wire(node, [Branch(1, feed, mechanical=True)])
    return node


def _wire_lock(wireman: NetlistBuilder, table: Table, lever: Lever) -> list[Stroke]:
    held = [] if "notches" in table.values else list(lever.strokes)
    for text in table.get("notches", ()):
        if ">" in text:
            held.append(_stroke(lever.positions, text))
        else:
            held += [one for one in lever.strokes if one.start == _position(lever.positions, text)]
    nodes, mechanical = wireman.catalogue.nodes, table.get("mechanical", False)
    branches = [Branch(1, wireman.feed(table), mechanical)]
    if not mechanical:
        branches.append(Branch(1, nodes[lever.seal].contact("lifted"), mechanical=True))
    notches = sorted({stroke.start for stroke in held})
    if len(notches) < len(lever.positions):
        clear = series(opposite(nodes[lever.node].contact(lever.positions[at])) for at in notches)
        branches.append(Branch(2, clear, mechanical=True))
    wireman.wire(wireman.catalogue.find("lock", table.name).node, branches)
    return held


def _what_levers_work(wireman: NetlistBuilder) -> dict[str, list[Device]]:
    catalogue = wireman.catalogue
    works: dict[str, list[Device]] = defaultdict(list)
    for node in catalogue.nodes:
        if node.kind in ("signal", "motor", "winch"):
            wired = (one for branch in node.branches for one in contacts(branch.feed))
            levers = {one.name: None for one in wired if one.kind == "lever"}
            device = catalogue.owner(node.index)
            # A lever that bears a device's name works it, through however many relays. An exit key does not.
            namesake = catalogue.devices["lever"].get(fold(device.name))
            own = namesake is not None and fold(namesake.get("at", device.kind)).split()[:1] != ["end"]
            for name in [namesake.name] if namesake and own and not device.get("lever") else levers:
                works[name].append(device)
    # A points lever has contacts in the circuits of signals, which choose among them and work none.
    for name, devices in works.items():
        if any(one.kind == "points" and fold(one.get("lever", one.name)) == fold(name) for one in devices):
            works[name] = [one for one in devices if one.kind != "signal" or one.get("lever") == name]
    return works


def _role(lever: str, works: list[Device]) -> str:
    # A points lever also has contacts in the feeds of signals, and is no route lever for that.
    works = [device for device in works if lever in (device.get("lever"), device.name)] or works
    if len({device.kind for device in works}) > 1:
        return "route"
    if works and works[0].kind == "signal":
        return _ROLE_OF_SIGNAL.get(works[0].get("type", "home"), "signal")
    return "points" if works else "other"
