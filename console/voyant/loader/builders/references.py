"""Fills in the fields of a device that refer to other devices, once all of them are declared."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

from attrs import evolve

from voyant.loader.builders.netlist import NetlistBuilder
from voyant.loader.catalogue import Catalogue
from voyant.loader.devices import (
    Device,
    Lever,
    LineEnd,
    Load,
    Meter,
    Points,
    Service,
    Witness,
    Zone,
)
from voyant.loader.errors import bad
from voyant.loader.expand import Table
from voyant.loader.faults import read_fault
from voyant.loader.french_aliases import choose
from voyant.loader.quantities import within
from voyant.loader.schema import FASTEST_TRAIN, LONGEST_TRAIN, MEANS, Text
from voyant.loader.station import Claim
from voyant.names import DeviceKind, Ref
from voyant.railway.trains import WIDEST_GAP
from voyant.relays.conditions import series

_SHORTEST_INTERVAL = 1000


def complete_devices(builder: NetlistBuilder) -> None:
    """Complete the loads, services, levers and witnesses."""
    for kind, complete in _COMPLETIONS.items():
        for table in builder.tables[kind].values():
            with builder.problems.at(table.origin, table):
                builder.enter(complete(builder, table))


def read_claims(builder: NetlistBuilder) -> list[Claim]:
    """The guarantees, and then the hazards."""
    claims = []
    for table in (*builder.tables["guarantee"].values(), *builder.tables["hazard"].values()):
        with builder.problems.at(table.origin, table):
            claims.append(_claim(builder, table))
    return claims


def read_route_locking(builder: NetlistBuilder) -> None:
    """Give each set of points its `held` condition."""
    for table in builder.tables["points"].values():
        if table.get("held"):
            points = builder.catalogue.find(Points, table.name)
            builder.enter(evolve(points, held=builder.any_of(table, "held")))


def _require(table: Table, *keys: str) -> None:
    for key in keys:
        if key not in table.values:
            raise bad("missing-key", key=key)


def _read_ref(catalogue: Catalogue, text: str, *kinds: DeviceKind) -> Ref:
    """Read `KIND NAME`, as an author writes it."""
    kind, _, name = " ".join(text.split()).partition(" ")
    return catalogue.find(choose(kind, kinds), name).ref


def _load(builder: NetlistBuilder, table: Table) -> Load:
    _require(table, "meter", "draw")
    catalogue = builder.catalogue
    return evolve(
        catalogue.find(Load, table.name),
        effort_of=_read_ref(catalogue, table.get("of"), "points", "signal") if table.get("of") else None,
        meter=catalogue.find(Meter, table.get("meter")).name,
        draw=table.get("draw"),
    )


def _service(builder: NetlistBuilder, table: Table) -> Service:
    _require(table, "from")
    catalogue = builder.catalogue
    usual = catalogue.find(Service, table.name)
    every = table.get("every", usual.every)
    calls = (re.split(r"(?i) (?:or|ou) ", " ".join(text.split())) for text in table.get("calling", ()))
    return evolve(
        usual,
        origins=tuple(catalogue.find(LineEnd, name).name for name in table.get("from")),
        destinations=tuple(catalogue.find(LineEnd, name).name for name in table.get("to", ())),
        calls=tuple(tuple(catalogue.find(Zone, name).name for name in call) for call in calls),
        length=within(table.get("length", usual.length), "length", 1, LONGEST_TRAIN),
        speed=within(table.get("speed", usual.speed), "speed", 1, FASTEST_TRAIN),
        axles=within(table.get("axles"), "length", 1, WIDEST_GAP) if "axles" in table.values else None,
        dwell=table.get("dwell", usual.dwell),
        every=max(every, _SHORTEST_INTERVAL),
        too_often=every < _SHORTEST_INTERVAL,
    )


def _lever(builder: NetlistBuilder, table: Table) -> Lever:
    lever = builder.catalogue.find(Lever, table.name)
    for text, origin in table.each("at"):
        with builder.problems.at(origin, table):
            lever = evolve(lever, at=_read_ref(builder.catalogue, text, "signal", "end", "points", "zone"))
    return lever


def _witness(builder: NetlistBuilder, table: Table) -> Witness:
    _require(table, "from")
    return evolve(
        builder.catalogue.find(Witness, table.name),
        since=builder.any_of(table, "from", "claim"),
        until=builder.any_of(table, "until", "claim"),
    )


def _claim(builder: NetlistBuilder, table: Table) -> Claim:
    key = "never" if table.kind == "guarantee" else "can"
    _require(table, key)
    catalogue = builder.catalogue
    faults = []
    for text, origin in table.each("faults"):
        with builder.problems.at(origin, table):
            faults.append(read_fault(catalogue, text))
    return Claim(
        table.kind,
        table.name,
        about=table.get("about", Text()),
        forbidden=builder.any_of(table, key, "claim"),
        assume=series(
            builder.condition(table, text, origin, "claim") for text, origin in table.each("assume")
        ),
        lasting=table.get("for", 0),
        using=frozenset(choose(word, MEANS) for word in table.get("using", ())),
        faults=tuple(faults),
        faults_at_once=table.get("faults_at_once"),
        untouched=frozenset(
            _read_ref(catalogue, text, "lever", "button") for text in table.get("without", ())
        ),
    )


_COMPLETIONS: Mapping[DeviceKind, Callable[[NetlistBuilder, Table], Device]] = {
    "load": _load,
    "traffic": _service,
    "lever": _lever,
    "witness": _witness,
}
