"""What is legal in a station and probably not meant: idle relays, idle levers, and races."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from voyant.loader.errors import InputError, Problem
from voyant.loader.station import Device, Station
from voyant.play.games import GAMES
from voyant.relays.circuit import Circuit, Settling, Wave
from voyant.relays.conditions import contacts
from voyant.traffic.random_moves import random_move

_MOVES = 400
# The search for races stops after this many changes of a coil, so that a huge station is still checked at once.
_EFFORT = 300_000


def _doubt(code: str, device: Device, **details: str) -> Problem:
    return Problem(code, details, device.origin, str(device))


def idle_devices(station: Station) -> Iterator[Problem]:
    watched = [feed for one in station.claims for feed in (one.forbidden, one.assume)]
    watched += [feed for one in station.witnesses for feed in (one.since, one.until)]
    used = {(contact.kind, contact.name) for feed in watched for contact in contacts(feed)}
    for node in station.nodes:
        if not node.branches:
            continue
        owner = station.owner(node.index)
        # A relay's own stick contact is no use of it, and neither is a lever's own lock.
        itself = ("lever", str(owner.get("lever"))) if node.kind == "lock" else (owner.kind, owner.name)
        used.update(key for one in node.contacts() if (key := (one.kind, one.name)) != itself)
        used.update(
            ("lever", one.name) for one in node.contacts() if one.kind == "seal" and node.kind != "lock"
        )
    used.update(("lever", name) for one in station.lockings for name in (one.lever, one.other))
    for kind, code in (("relay", "unused-relay"), ("lever", "idle-lever")):
        yield from (_doubt(code, one) for one in station.all(kind) if (kind, one.name) not in used)


class _Races:
    """Replays each settling with one relay a wave late. Real relays are never exactly as quick as each other."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self.found: dict[frozenset[int], Problem] = {}
        self.effort = 0

    def try_out(self, circuit: Circuit, settling: Settling) -> None:
        nodes, values = self.station.nodes, circuit.values
        settled = {node: values[node] for node in settling.before}
        _set(values, settling.before)
        for wave in settling.waves:
            relays = [node for node, _value in wave if nodes[node].kind == "relay"]
            for late in relays if len(relays) > 1 else ():
                if self.effort < _EFFORT and (changed := self._differences(circuit, wave, late, settled)):
                    self._note(circuit, late, relays, changed)
            _set(values, dict(wave))
        self.effort += len(settling.before)

    def _differences(self, circuit: Circuit, wave: Wave, late: int, settled: dict[int, int]) -> list[int]:
        values = circuit.values
        former: dict[int, int] = {}
        changes = {node: value for node, value in wave if node != late}
        for count in range(len(values) + 16):
            woken = {late, *(fed for node in changes for fed in circuit.fanout[node])}
            for node, value in changes.items():
                former.setdefault(node, values[node])
                values[node] = value
            self.effort += len(woken)
            changes = {
                node: target
                for node in woken
                if (target := circuit.target(node)) != values[node]
                and ((node, count) == (late, 0) or not circuit.delays.get(node, (0, 0))[target == 1])
            }
            if not changes or self.effort > 2 * _EFFORT:
                break
        ends = former | settled
        different = [node for node in sorted(ends) if values[node] != ends[node]]
        _set(values, former)
        return different if self.effort <= 2 * _EFFORT else []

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
            _doubt(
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
    """Those met in a fixed run of random moves. A loop that a move sets off is the worst kind of race."""
    search, chance = _Races(station), Random(0)
    game, circuit = GAMES.new(station), Circuit(station.nodes)
    search.try_out(circuit, circuit.start())
    for move in range(_MOVES):
        if search.effort >= _EFFORT:
            break
        if move % 50 == 49:
            game = GAMES.new(station)
        game.simulation.observers[:] = [lambda one, game=game: search.try_out(game.simulation.circuit, one)]
        line = ""
        try:
            game.command(line := random_move(game, chance))
        except InputError as error:
            names = error.problems[0].details["names"]
            first = station.named(names.split(",")[0].split()[-1])
            yield _doubt("race-loop", min(first, key=lambda one: one.kind != "relay"), names=names, line=line)
            break
    yield from search.found.values()
