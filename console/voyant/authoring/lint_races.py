"""Finds races: settlings that would end otherwise if one relay were a wave late.

Real relays are never exactly as quick as each other.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from random import Random
from typing import NamedTuple

from voyant.authoring.lint import warning_about
from voyant.graph import reachable, strong_components
from voyant.loader.devices import Button, Lever, Lock, Zone
from voyant.loader.errors import InputError, Problem
from voyant.loader.station import Station
from voyant.play.games import GAMES
from voyant.relays.circuit import Circuit, NeverSettles, Settling
from voyant.sim.sandbox import run_for
from voyant.sim.simulation import Simulation
from voyant.traffic.random_moves import random_move

_RANDOM_MOVES = 400
# Each search stops after about this many tests of a feed, so that a huge station is still checked at once.
_RANDOM_WORK, _DIRECTED_WORK = 200_000, 1_500_000
_MOVES_A_RELAY, _TRIES = 4, 3
_NEAR = 10  # how many nodes behind each contact of a coil are searched for the controls that bear on it

_Control = Lever | Button | Zone | None  # None is the clock
_Difference = dict[int, int]
"""The nodes that are not as they were in the real settling at the same wave, with their values."""


class _RaceFinder:
    """Replays settlings with each relay in turn a wave late, following only what that changes."""

    def __init__(self, station: Station, circuit: Circuit) -> None:
        self.station = station
        self.found: dict[int, Problem] = {}
        self.work_left = _RANDOM_WORK
        self.tried: Counter[tuple[int, ...]] | None = None
        self.reads = [[*dict.fromkeys(one.node for one in node.contacts())] for node in station.nodes]
        # Only a loop or a delay can remember who came first, so a relay that leads to neither is in no race.
        loops = strong_components(range(len(self.reads)), self.reads.__getitem__)
        memories = [node for loop in loops for node in loop if len(loop) > 1 or node in self.reads[node]]
        self.remembered = set(reachable([*memories, *circuit.delays], self.reads.__getitem__))

    def check(self, circuit: Circuit, settling: Settling) -> None:
        nodes, values, waves = self.station.nodes, circuit.values, settling.waves
        self.work_left -= len(settling.before)
        trials: list[tuple[int, list[int], _Difference]] = []
        _set(values, settling.before.items())
        begun: list[tuple[int, list[int], _Difference]] = []
        for wave in (*map(dict, waves), {}):
            trials = [
                (late, relays, onward)
                for group in (trials, begun)
                for late, relays, difference in group
                if (onward := self._next(circuit, difference, wave, late if group is begun else None))
            ]
            relays = [node for node in wave if nodes[node].kind == "relay"]
            racing = self.remembered.intersection(relays) if len(relays) > 1 else ()
            begun = [
                (late, relays, {late: values[late]}) for late in sorted(racing) if self._is_new(circuit, late)
            ]
            _set(values, wave.items())
        for late, relays, difference in trials:
            seen: set[frozenset[tuple[int, int]]] = set()
            while difference and (state := frozenset(difference.items())) not in seen:
                seen.add(state)
                difference = self._next(circuit, difference, {}, None)
            if difference:
                self._note(circuit, late, relays, sorted(difference))

    def _is_new(self, circuit: Circuit, late: int) -> bool:
        """Whether a relay is worth making late. While exploring, it is not if its readers have often stood so."""
        if self.tried is None:
            return True
        values = circuit.values
        setting = (late, values[late], *(values[node] for node in circuit.fanout[late]))
        self.tried[setting] += 1
        return self.tried[setting] <= _TRIES

    def _next(
        self, circuit: Circuit, difference: _Difference, wave: dict[int, int], due: int | None
    ) -> _Difference:
        """The difference after one more wave. `due` is a node whose delay is already over."""
        if self.work_left < 0:
            return {}
        values, delays = circuit.values, circuit.delays
        real = {node: values[node] for node in difference}
        woken = set(difference).union(*(circuit.fanout[node] for node in difference))
        self.work_left -= len(woken)
        _set(values, difference.items())
        onward = {}
        for node in woken:
            value = circuit.target(node)
            if node in delays and node != due and delays[node][value == 1]:
                value = values[node]
            if value != (wave.get(node) or real.get(node) or values[node]):
                onward[node] = value
        _set(values, real.items())
        return onward

    def _note(self, circuit: Circuit, late: int, relays: list[int], changed: list[int]) -> None:
        nodes = self.station.nodes
        affected = min(changed, key=lambda node: nodes[node].kind != "relay")
        if affected in self.found:
            return
        rivals = [one for one in relays if one != late]
        # The rival that matters is most likely one that feeds the same coil, or the late relay itself.
        near = {late, *circuit.fanout[late], *changed}
        self.work_left -= len(rivals)
        rivals = [
            one for one in rivals if one in changed or not near.isdisjoint(circuit.fanout[one])
        ] or rivals
        self.found[affected] = warning_about(
            "race",
            self.station.owner(late),
            other=", ".join(nodes[one].name for one in rivals[:4]),
            affected=str(nodes[affected]),
            late=nodes[late].name,
        )


def _set(values: list[int], changes: Iterable[tuple[int, int]]) -> None:
    for node, value in changes:
        values[node] = value


def _loop_warning(station: Station, names: str, line: str) -> Problem:
    first = station.named(names.split(",")[0].split()[-1])
    return warning_about("race-loop", min(first, key=lambda one: one.kind != "relay"), names=names, line=line)


def _play_at_random(station: Station, finder: _RaceFinder) -> Iterator[Problem]:
    """Make a fixed run of random moves. It ends with a warning if one of them sets off a loop."""
    game, random = GAMES.new(station), Random(0)
    for move in range(_RANDOM_MOVES):
        if finder.work_left <= 0:
            return
        if move % 50 == 49:
            game = GAMES.new(station)
            finder.work_left -= len(station.nodes)
        game.simulation.observers[:] = [partial(finder.check, game.simulation.circuit)]
        line = ""
        try:
            game.command(line := random_move(game, random))
        except InputError as error:
            yield _loop_warning(station, error.problems[0].details["names"], line)
            return


class _Lead(NamedTuple):
    """A state to go on from, the lines that led to it, and the coils that are aimed at; None is any."""

    state: Simulation
    lines: tuple[str, ...]
    coils: list[int] | None


class _Explorer:
    """Goes on from each state in which a coil has done something new, with the controls near what it feeds.

    So it follows a sequence to its end, such as entrance, exit, wait and train, where random moves seldom would.
    """

    def __init__(self, station: Station, finder: _RaceFinder) -> None:
        self.station, self.finder = station, finder
        self.controls: dict[int, _Control] = {one.node: one for one in station.levers.values()}
        self.controls |= {one.node: one for one in station.all(Button) if not one.foot_of}
        self.controls |= {station.indexes[one.ref]: one for one in station.all(Zone) if one.circuit}
        self.near: dict[int, list[_Control]] = {}
        self.seen: set[tuple[int, int]] = set()
        start = GAMES.new(station).simulation.fork(trains="standing")
        self.waiting = {one: deque([_Lead(start, (), None)]) for one in (*self.controls.values(), None)}

    def run(self) -> Iterator[Problem]:
        """Give each control its turn, again and again. Yields a warning for the first loop that is set off."""
        moves_left = _MOVES_A_RELAY * sum(node.kind == "relay" for node in self.station.nodes)
        loops: list[Problem] = []
        while self.waiting:
            for control, states in [*self.waiting.items()]:
                while self._is_spent(lead := states.popleft()) and states:
                    pass
                if not states:
                    del self.waiting[control]
                state, lines, _coils = lead
                for line, position in () if self._is_spent(lead) else self._moves(state, control):
                    if (moves_left := moves_left - 1) < 0 or self.finder.work_left <= 0:
                        return
                    try:
                        self._try(state, control, position, (*lines, line))
                    except NeverSettles as loop:
                        if not loops:
                            names = ", ".join(node.name for node in loop.nodes[:12])
                            loops.append(_loop_warning(self.station, names, "; ".join((*lines, line))))
                            yield loops[0]

    def _moves(self, state: Simulation, control: _Control) -> list[tuple[str, int]]:
        """What can be done with a control: each line, with its number among a lever's free strokes."""
        if isinstance(control, Lever):
            ends = (control.positions[one.end] for one in state.free_strokes(control))
            return [(f"set {control.name} {end}", number) for number, end in enumerate(ends)]
        if isinstance(control, Zone):
            return [(f"{'vacate' if control.name in state.straps else 'occupy'} {control.name}", 0)]
        if control:
            return [(f"press {control.name}", 0)]
        due = state.next_due()
        return [] if due is None else [(f"wait {(due - state.now) // 1000 + 1}s", 0)]

    def _try(self, state: Simulation, control: _Control, stroke: int, lines: tuple[str, ...]) -> None:
        fork, fresh = state.fork(trains="standing"), set[int]()
        self.finder.work_left -= len(self.station.nodes) // 20

        def observe(settling: Settling) -> None:
            self.finder.check(fork.circuit, settling)
            for node in settling.before:
                if (change := (node, fork.circuit.values[node])) not in self.seen:
                    self.seen.add(change)
                    fresh.add(node)

        fork.observers.append(observe)
        if isinstance(control, Lever):
            fork.make_stroke(control, [*fork.free_strokes(control)][stroke])
        elif isinstance(control, Zone):
            fork.strap(control.name, fitted=control.name not in fork.straps)
        elif control:
            fork.press(control.name, down=True)
            fork.press(control.name, down=False)
        else:
            run_for(fork, (((fork.next_due() or 0) - fork.now) // 1000 + 1) * 1000)
        fork.observers.clear()
        values, reads = fork.values, self.finder.reads
        aims: dict[_Control, list[int] | None] = {}
        for coil in sorted({coil for node in fresh for coil in fork.circuit.fanout[node]}):
            # A stick that has just picked is tried with all that might drop it, even if it has dropped before.
            stuck = values[coil] != 1 and coil in reads[coil] and coil in fresh
            for one in self._controls_near(coil):
                if stuck:
                    aims[one] = None
                elif (coils := aims.setdefault(one, [])) is not None:
                    coils.append(coil)
        # A move that did nothing new may yet do so when its delays have run.
        if fork.next_due() is not None and (fresh or control):
            aims[None] = None
        for one, aim in aims.items():
            self.waiting.setdefault(one, deque()).append(_Lead(fork, lines, aim))

    def _is_spent(self, lead: _Lead) -> bool:
        """Whether every coil that a lead aims at has been seen to leave the state that it has there."""
        values = lead.state.values
        return lead.coils is not None and all(
            (coil, 2 if values[coil] == 1 else 1) in self.seen for coil in lead.coils
        )

    def _controls_near(self, coil: int) -> list[_Control]:
        if coil not in self.near:
            reads = self.finder.reads.__getitem__
            behind = (node for read in reads(coil) for node in islice(reachable([read], reads), _NEAR))
            self.near[coil] = [self.controls[node] for node in behind if node in self.controls]
            if isinstance(owner := self.station.owner(coil), Lock):
                self.near[coil].append(self.station.levers[owner.lever])
        return self.near[coil]


def races(station: Station) -> Iterator[Problem]:
    """A warning for each race that is met, at random and then by exploring. A loop that a move sets off is one."""
    circuit = Circuit(station.nodes)
    finder = _RaceFinder(station, circuit)
    finder.check(circuit, circuit.start())
    loops = [*_play_at_random(station, finder)]
    finder.work_left, finder.tried = _DIRECTED_WORK, Counter()
    loops += _Explorer(station, finder).run()
    yield from loops[:1]
    yield from finder.found.values()
