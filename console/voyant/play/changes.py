"""The devices of a box and their changes of state, as the Python API gives them."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from voyant.game.game import Game
from voyant.loader.station import Station
from voyant.names import is_device_kind
from voyant.relays.circuit import Settling
from voyant.relays.netlist import Node
from voyant.sim.simulation import Simulation


@dataclass(frozen=True)
class Device:
    """Something in a box that has a state. As a string it is its kind and its name: `lever MN`."""

    kind: str
    name: str
    states: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"


@dataclass(frozen=True)
class Change:
    """A device has gone from the state `former` to `state`, at a time on the railway's clock."""

    seconds: float
    kind: str
    name: str
    state: str
    former: str

    @property
    def device(self) -> str:
        """The device as `Box.state` takes it: `lever MN`."""
        return f"{self.kind} {self.name}"


def device_nodes(station: Station) -> Iterator[Node]:
    """The node of each device that has a state. The tappets of the frame are no devices of the file."""
    for node in station.nodes:
        if is_device_kind(node.kind):
            device = station.owner(node.index)
            if device.node == node.index and not (device.kind == "lock" and device.tappet):
                yield node


class Subscriptions:
    """Notes each change in a game, and tells of it once the command is over, when the game is safe to touch."""

    def __init__(self, game: Game) -> None:
        self._game = game
        self._functions: dict[object, Callable[[Change], object]] = {}
        self._simulation: Simulation | None = None
        self._nodes: dict[int, Node] = {}
        self._states: dict[tuple[str, str], str] = {}
        self._untold: deque[tuple[object, Change]] = deque()
        self._telling = False

    def add(self, function: Callable[[Change], object]) -> Callable[[], None]:
        self._follow()
        ticket = object()
        self._functions[ticket] = function

        def cancel() -> None:
            self._functions.pop(ticket, None)
            if not self._functions:
                self._leave()

        return cancel

    def _leave(self) -> None:
        if self._simulation:
            self._simulation.observers.remove(self._observe)
        self._simulation = None

    def _follow(self) -> None:
        """Watch the game's simulation. An undo or a restore replaces it, and what then differs is a change."""
        if self._simulation is not self._game.simulation:
            self._leave()
            self._simulation = self._game.simulation
            self._simulation.observers.append(self._observe)
            self._nodes = {node.index: node for node in device_nodes(self._game.station)}
            for node in self._nodes.values():
                self._note(self._simulation, node)

    def _observe(self, settling: Settling) -> None:
        for index in settling.before:
            if self._simulation and index in self._nodes:
                self._note(self._simulation, self._nodes[index])

    def _note(self, simulation: Simulation, node: Node) -> None:
        state = simulation.state_of(node.index)
        former = self._states.get(node.ref, state)
        self._states[node.ref] = state
        if state != former:
            change = Change(simulation.now / 1000, node.kind, node.name, state, former)
            self._untold.extend((ticket, change) for ticket in self._functions)

    def tell(self) -> None:
        """Call the functions. If one gives a command of its own, its changes wait their turn."""
        if self._functions:
            self._follow()
        if self._telling:
            return
        self._telling = True
        try:
            while self._untold:
                ticket, change = self._untold.popleft()
                if function := self._functions.get(ticket):
                    function(change)
        finally:
            self._telling = False
