"""Warnings about what is legal in a station and probably not meant: idle relays, idle levers, and races."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from voyant.loader.devices import Device, Lever, Lock, Relay
from voyant.loader.errors import InputError, Problem
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.play.games import GAMES
from voyant.relays.circuit import Circuit, Settling, Wave
from voyant.relays.conditions import contacts
from voyant.traffic.random_moves import random_move

_MOVES = 400
# The search for races stops after this many changes of a coil, so that a huge station is still checked at once.
_BUDGET = 300_000


def _warning(code: str, device: Device, **details: str) -> Problem:
    return Problem(code, details, device.origin, str(device))


def idle_devices(station: Station) -> Iterator[Problem]:
    """A warning for each relay and lever that nothing reads."""
    watched = [feed for one in station.claims for feed in (one.forbidden, one.assume)]
    watched += [feed for one in station.witnesses for feed in (one.since, one.until)]
    watched += station.line_clear.values()
    used = {contact.ref for feed in watched for contact in contacts(feed)}
    for node in station.nodes:
        if not node.branches:
            continue
        owner = station.owner(node.index)
        # A relay's own stick contact is no use of it, and neither is a lever's own lock.
        itself = Ref("lever", owner.lever) if isinstance(owner, Lock) else owner.ref
        used.update(ref for one in node.contacts() if (ref := one.ref) != itself)
        used.update(
            Ref("lever", one.name) for one in node.contacts() if one.kind == "seal" and node.kind != "lock"
        )
    used.update(Ref("lever", name) for one in station.lockings for name in (one.lever, *one.others))
    used.update(one.ref for one in station.all(Lever) if one.role == "spare")
    yield from (_warning("unused-relay", one) for one in station.all(Relay) if one.ref not in used)
    yield from (_warning("idle-lever", one) for one in station.all(Lever) if one.ref not in used)


class _RaceFinder:
    """Finds races by replaying each settling with one relay a wave late.

    Real relays are never exactly as quick as each other.
    """

    def __init__(self, station: Station) -> None:
        self.station = station
        self.found: dict[frozenset[int], Problem] = {}
        self.work_done = 0

    def check(self, circuit: Circuit, settling: Settling) -> None:
        nodes, values = self.station.nodes, circuit.values
        settled = {node: values[node] for node in settling.before}
        _set(values, settling.before)
        for wave in settling.waves:
            relays = [node for node, _value in wave if nodes[node].kind == "relay"]
            for late in relays if len(relays) > 1 else ():
                if self.work_done < _BUDGET and (changed := self._differences(circuit, wave, late, settled)):
                    self._note(circuit, late, relays, changed)
            _set(values, dict(wave))
        self.work_done += len(settling.before)

    def _differences(self, circuit: Circuit, wave: Wave, late: int, settled: dict[int, int]) -> list[int]:
        """The nodes that end in another state if one relay of a wave is late."""
        values = circuit.values
        former: dict[int, int] = {}
        changes = {node: value for node, value in wave if node != late}
        for count in range(len(values) + 16):
            woken = {late, *(fed for node in changes for fed in circuit.fanout[node])}
            for node, value in changes.items():
                former.setdefault(node, values[node])
                values[node] = value
            self.work_done += len(woken)
            changes = {
                node: target
                for node in woken
                if (target := circuit.target(node)) != values[node]
                and ((node, count) == (late, 0) or not circuit.delays.get(node, (0, 0))[target == 1])
            }
            if not changes or self.work_done > 2 * _BUDGET:
                break
        ends = former | settled
        different = [node for node in sorted(ends) if values[node] != ends[node]]
        _set(values, former)
        return different if self.work_done <= 2 * _BUDGET else []

    def _note(self, circuit: Circuit, late: int, relays: list[int], changed: list[int]) -> None:
        nodes = self.station.nodes
        rivals = [one for one in relays if one != late]
        # The rival that matters is most likely one that feeds the same coil, or the late relay itself.
        near = {late, *circuit.fanout[late], *changed}
        rivals = [
            one for one in rivals if one in changed or not near.isdisjoint(circuit.fanout[one])
        ] or rivals
        affected = min(changed, key=lambda node: nodes[node].kind != "relay")
        self.found.setdefault(
            frozenset((affected,)),
            _warning(
                "race",
                self.station.owner(late),
                other=", ".join(nodes[one].name for one in rivals[:4]),
                affected=str(nodes[affected]),
                late=nodes[late].name,
            ),
        )


def _set(values: list[int], changes: dict[int, int]) -> None:
    for node, value in changes.items():
        values[node] = value


def races(station: Station) -> Iterator[Problem]:
    """A warning for each race met in a fixed run of random moves. A loop that a move sets off counts as one."""
    search, random = _RaceFinder(station), Random(0)
    game, circuit = GAMES.new(station), Circuit(station.nodes)
    search.check(circuit, circuit.start())
    for move in range(_MOVES):
        if search.work_done >= _BUDGET:
            break
        if move % 50 == 49:
            game = GAMES.new(station)
        game.simulation.observers[:] = [lambda one, game=game: search.check(game.simulation.circuit, one)]
        line = ""
        try:
            game.command(line := random_move(game, random))
        except InputError as error:
            names = error.problems[0].details["names"]
            first = station.named(names.split(",")[0].split()[-1])
            yield _warning(
                "race-loop", min(first, key=lambda one: one.kind != "relay"), names=names, line=line
            )
            break
    yield from search.found.values()
