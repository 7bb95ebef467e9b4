"""A copy of the circuit on which moves are tried. Points and short delays run their course; trains stand still."""

from __future__ import annotations

from collections import Counter
from copy import copy
from typing import NamedTuple

from voyant.loader.station import Lever, Stroke
from voyant.railway.blades import Blades
from voyant.sim.simulation import Simulation
from voyant.traffic.autopilot.station_index import StationIndex

_SHORT_DELAY = 15_000
_LIFTED = 2


class Move(NamedTuple):
    """`verb` is `set`, `press`, `hold`, `release` or `unseal`; `node` is the lever or the button."""

    verb: str
    node: int = -1
    position: int = 0


class Forecast:
    """`driven`, `shown` and `takes` tell what the last move did on its way to rest."""

    def __init__(self, knowledge: StationIndex, simulation: Simulation) -> None:
        self.knowledge, self.now = knowledge, simulation.now
        self.circuit, self.blades = simulation.circuit, simulation.railway.blades
        self.travelling = {key: one.due for key, one in self.blades.items() if one.due is not None}
        self.driven: list[tuple[str, int]] = []
        self.shown: list[tuple[str, int, int]] = []  # a signal, its former value and its new one
        self.takes = 0
        if self.travelling or self.circuit.timers:
            self._detach()
            self._run_on()

    def _detach(self) -> None:
        circuit = self.circuit = copy(self.circuit)
        circuit.values, circuit.last_moved = circuit.values.copy(), {}
        circuit.resume({}, circuit.timers, ())
        self.blades, self.travelling = self.blades.copy(), self.travelling.copy()
        self.driven, self.shown = [], []

    @property
    def values(self) -> list[int]:
        return self.circuit.values

    def position(self, lever: Lever) -> int:
        return self.circuit.values[lever.node].bit_length() - 1

    def free_strokes(self, lever: Lever) -> list[Stroke]:
        """From where the lever is, in the order in which they are listed."""
        here, values = self.position(lever), self.circuit.values
        strokes = [stroke for stroke in lever.strokes if stroke.start == here]
        if not any(stroke.locks for stroke in strokes):
            return strokes
        with self.circuit.supposing(self._gesture(lever)):
            return [one for one in strokes if all(values[lock] == _LIFTED for lock in one.locks)]

    def _gesture(self, lever: Lever) -> dict[int, int]:
        fanout, values = self.circuit.fanout, self.circuit.values
        parts = (lever.grip, lever.foot)
        return {node: 2 for node in parts if node is not None and fanout[node] and values[node] == 1}

    def after(self, move: Move) -> Forecast | None:
        """The state that a move leads to, or None if it would be refused."""
        lever = self.knowledge.levers.get(move.node)
        if lever and move.verb == "set" and all(one.end != move.position for one in self.free_strokes(lever)):
            return None
        after = copy(self)
        after._detach()
        if lever and move.verb == "unseal":
            after._settle({lever.seal: _LIFTED})
        elif lever:
            gesture = self._gesture(lever)
            after._settle(gesture)
            after._settle({lever.node: 1 << move.position})
            released = dict.fromkeys(gesture, 1)
            if self.values[lever.seal] == _LIFTED:
                released[lever.seal] = self.knowledge.station.nodes[lever.seal].value("broken")
            after._settle(released)
        else:
            for value in {"press": (2, 1), "hold": (2,), "release": (1,)}[move.verb]:
                after._settle({move.node: value})
        after._run_on()
        return after

    def _settle(self, changes: dict[int, int], woken: tuple[int, ...] = ()) -> None:
        knowledge, values = self.knowledge, self.circuit.values
        for _ in range(len(values)):
            if not changes:
                return
            before = self.circuit.settle(self.now, changes, woken).before
            changes, woken = {}, ()
            for node, former in before.items():
                if values[node] == former:
                    continue
                if node in knowledge.signal_of:
                    self.shown.append((knowledge.signal_of[node], former, values[node]))
                elif (key := knowledge.switch_of.get(node)) and node == knowledge.motors[key]:
                    position = values[node].bit_length() - 2
                    self.driven += [(key, position)] if position >= 0 else []
                    changes |= self._steer(key, position if position >= 0 else None)
            for lever in knowledge.returning:
                if values[lever.returns] != 1 and values[lever.node] != 1:  # type: ignore[index]
                    changes[lever.node] = 1

    def _steer(self, key: str, position: int | None) -> dict[int, int]:
        """Drive a switch, and give what its detection then reads, if that is new."""
        switch, old = self.knowledge.station.track.switches[key], self.blades[key]
        blades = self.blades[key] = Blades(
            old.place, old.since, old.lie, position, old.goal, old.due, old.forced,
            old.blocked, old.disconnected, old.gap, old.effort,
        )  # fmt: skip
        blades.steer(self.now, switch.machine)
        self.travelling.pop(key, None)
        if blades.due is not None:
            self.travelling[key] = blades.due
        state = switch.positions[blades.lie]
        if blades.moving or blades.forced or blades.gaping(switch.machine):
            state = "moving" if blades.moving else "gaping"
        node = self.knowledge.station.nodes[self.knowledge.blades[key]]
        return {} if self.values[node.index] == node.value(state) else {node.index: node.value(state)}

    def _run_on(self) -> None:
        start, timers = self.now, self.circuit.timers
        # A trembler never comes to rest, so each delay is let end only twice.
        ended = Counter[int]()
        for _ in range(len(self.values)):
            short = {
                node: due
                for node, (due, _) in timers.items()
                if due - start <= _SHORT_DELAY and ended[node] < 2
            }
            if not short and not self.travelling:
                break
            self.now = max(self.now, min((*short.values(), *self.travelling.values())))
            if nodes := tuple(node for node, due in short.items() if due <= self.now):
                ended.update(nodes)
                self._settle({node: timers.pop(node)[1] for node in nodes}, nodes)
            else:
                key = min(self.travelling, key=self.travelling.__getitem__)
                self._settle(self._steer(key, self.blades[key].driven_to))
        self.takes = self.now - start
