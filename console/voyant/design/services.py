"""Traffic for a designed box: services that between them take every route."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from voyant.design.control_table import ControlTable
from voyant.design.plan import Namer
from voyant.design.toml_text import Keys
from voyant.railway.routes import Standing, routes_of
from voyant.relays.conditions import fold

_LONGEST, _SHORTEST, _SPARE = 200, 10, 20  # metres of train, and of room for it to spare
_FASTEST = 60  # km/h
_MINUTES_APART = 4

_Leg = tuple[int, int]  # a route, as the segments before it and at its end


class _Run(NamedTuple):
    origin: str
    call: str
    destination: str


class _Runs:
    """Works out the routes that trains take, as the autopilot would send them."""

    def __init__(self, table: ControlTable) -> None:
        self._track, self._network = table.track, routes_of(table.track)

    def legs(self, run: _Run) -> dict[_Leg, float]:
        """Its routes, each with the room for a train at its end. There are none if it cannot be run."""
        track, gate = self._track, self._track.ends[run.origin]
        calls = (run.call,) if run.call else ()
        train: Standing | None = Standing(
            (gate.segment,), 1 - gate.direction, _SHORTEST, _FASTEST / 3.6, calls, run.destination
        )
        legs: dict[_Leg, float] = {}
        while train:
            if not (onward := self._network.onward(train)):
                return {}
            if legs and onward[0].route.settings and not self._is_signalled(train):
                return {}
            route = onward[0].route
            plain = [track.segments[at] for at in route.segments]
            last = max((step for step, one in enumerate(plain) if one.blades or one.fouls), default=-1)
            room = sum(one.length for one in plain[last + 1 :])
            stands = train.calls and self._network.calls_here(
                route.segments[-1], train.direction, train.calls
            )
            legs[train.body[-1], route.segments[-1]] = room if stands or last >= 0 else float("inf")
            train = onward[0].then
        return legs

    def _is_signalled(self, train: Standing) -> bool:
        return self._network.is_signalled(train.body[-1], train.direction)


def services(table: ControlTable) -> Iterator[tuple[str, Keys]]:
    """A table for each service that is needed, beyond those that the plan has."""
    track, runs = table.track, _Runs(table)
    wanted = {(route.road.berth, route.road.route.segments[-1]) for route in table.routes}
    for run in _given(table):
        wanted -= runs.legs(run).keys()
    ends = [end.name for end in track.ends.values() if not end.buffer]
    stops = [
        table.zones_of(route.road.route.segments)[-1]
        for route in table.routes
        if not track.segments[route.road.route.segments[-1]].offstage
    ]
    buffers = {end.name: track.segments[end.segment].zone for end in track.ends.values() if end.buffer}
    candidates = [
        *product(table.approaches, [""], ends),
        *sorted(product(table.approaches, dict.fromkeys(stops), ends), key=lambda run: run[0] == run[2]),
        *((origin, zone, name) for origin in table.approaches for name, zone in buffers.items()),
        *product((name for name in buffers if _signalled_out(table, name)), [""], (*ends, *buffers)),
    ]
    chosen: dict[tuple[str, str, bool], dict[str, float]] = {}
    for run in map(_Run._make, candidates):
        # A train that goes back the way it came has to call somewhere.
        legs = runs.legs(run) if wanted and (run.call or run.origin != run.destination) else {}
        if not wanted.isdisjoint(legs):
            wanted -= legs.keys()
            chosen.setdefault((run.origin, run.destination, bool(run.call)), {})[run.call] = min(
                legs.values()
            )
    namer = Namer(*(one.name for one in table.plan.tables["traffic"].values()))
    limits = (switch.machine.speed for switch in track.switch_of.values() if switch.machine.speed)
    speed = min([_FASTEST, *(round(limit * 3.6, 1) for limit in limits)])
    for (origin, destination, calls), rooms in chosen.items():
        keys: Keys = {"from": origin, "to": destination, **({"calling": [*rooms]} if calls else {})}
        length = int(max(_SHORTEST, min(_LONGEST, *(room - _SPARE for room in rooms.values()))))
        keys |= {"length": length, "speed": speed, "every": f"{_MINUTES_APART * (len(chosen) + 1)} min"}
        kind = "local" if calls else "express"
        yield namer.take(kind, f"{kind}-to-{destination}", f"{kind}-{origin}-{destination}"), keys


def _signalled_out(table: ControlTable, buffer: str) -> bool:
    end = table.track.ends[buffer]
    return routes_of(table.track).is_signalled(end.segment, 1 - end.direction)


def _given(table: ControlTable) -> Iterator[_Run]:
    """The runs of the plan's own services. A name that is wrong is left for the loader to report."""
    ends = {fold(name): name for name in table.track.ends}
    zones = {fold(segment.zone): segment.zone for segment in table.track.segments}

    def known(words: Sequence[str], names: dict[str, str]) -> list[str]:
        return [names[fold(word)] for word in words if fold(word) in names]

    for service in table.plan.tables["traffic"].values():
        calls = [word for text in service.get("calling", ()) for word in re.split(r"(?i)\s+o[ru]\s+", text)]
        every = (
            known(service.get("from", ()), ends),
            known(calls, zones) or [""],
            known(service.get("to", ()), ends),
        )
        yield from map(_Run._make, product(*every))
