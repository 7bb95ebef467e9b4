"""What the player may know of a box. This is the one place that keeps the secret of a fault-finding case."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from attrs import evolve

from voyant.loader.devices import Points
from voyant.loader.faults import Fault
from voyant.names import Ref
from voyant.records import frozen
from voyant.relays.circuit import Circuit
from voyant.relays.conditions import Feed, conducts, contacts
from voyant.sim.events import Event, FaultStruck, GuaranteeBroken, HazardMet, StateChanged
from voyant.sim.simulation import Simulation

# What a signalman can see for himself, and so may be told in a case.
_IN_SIGHT = frozenset(("lever", "signal", "voyant", "bell", "button", "meter", "traverser"))
_TELLTALE_CHANGES = frozenset(("points", "supply", "zone"))
# Faults that look like nothing, even from close by. Only the test lamp finds them.
_HIDDEN = frozenset(("relay", "wire", "contact"))


@frozen(eq=False)
class BoxView:
    """A simulation and its past events, as the player may see them.

    While the fault is `secret`, each reading that would give it away is None or empty.
    """

    simulation: Simulation
    register: Sequence[Event] = ()
    _secret: bool = False
    _beside: Collection[Ref] = ()

    def beside(self, devices: Collection[Ref]) -> BoxView:
        """The view of a player who has walked up to these devices, and can see their states, secret or not."""
        return evolve(self, beside=devices)

    @property
    def faults_in_sight(self) -> list[Fault]:
        """The faults that eyes can see, in the devices that the player is beside."""
        return [one for one in self.simulation.faults if one.kind not in _HIDDEN and one.ref in self._beside]

    def moved_since(self, time: int) -> list[int]:
        """The nodes beside the player that have moved at this time or later."""
        circuit = self.simulation.circuit
        moved = (node for node, settling in circuit.last_moved.items() if settling.at >= time)
        return sorted(node for node in moved if circuit.nodes[node].ref in self._beside)

    @property
    def circuit(self) -> Circuit | None:
        """The live circuit, or None if only the test lamp may look into it."""
        return None if self._secret else self.simulation.circuit

    @property
    def faults(self) -> Sequence[Fault]:
        return () if self._secret else self.simulation.faults

    def state(self, node: int) -> str | None:
        """The state of a node, if it can be told from the box."""
        circuit = self.simulation.circuit
        part = circuit.nodes[node]
        hidden = self._secret and part.kind not in _IN_SIGHT and part.ref not in self._beside
        return None if hidden else circuit.state(node)

    def state_from_window(self, node: int) -> str | None:
        """The same as `state`, except that the lie of points can be seen too."""
        circuit = self.simulation.circuit
        return circuit.state(node) if circuit.nodes[node].kind == "points" else self.state(node)

    def conducts(self, feed: Feed) -> bool | None:
        return None if self._secret else conducts(feed, self.simulation.circuit.closed)

    def holds(self, condition: Feed) -> bool | None:
        """Whether a condition holds, if all that it asks about can be told from the box."""
        if self._secret and any(one.node < 0 or self.state(one.node) is None for one in contacts(condition)):
            return None
        return self.simulation.holds(condition)

    def has_fault(self, fault: Fault) -> bool | None:
        """Whether a part has a fault of this mode, of whatever amount."""
        return None if self._secret else fault.mode in self.simulation.faults_of(fault.kind, fault.name)

    def travel(self, device: Ref) -> float | None:
        """How far blades or a deck have moved, in positions, or a signal or a relay through its delay, up to 1."""
        simulation = self.simulation
        if blades := simulation.railway.blades_of.get(device):
            return None if self._secret else blades.place_at(simulation.now)
        node = simulation.station.device(device).node
        if self.state(node) is None:
            return None
        up, left = simulation.values[node] != 1, self.delay_left(node)
        if left is None or (up and simulation.circuit.timers[node][1] != 1):
            return float(up)
        share = min(left / max(simulation.circuit.delays[node][up], 1), 1)
        return share if up else 1 - share

    def obstacle(self, points: Ref) -> float | None:
        """1 if an obstruction keeps the blades from reversed, -1 if from normal, and else 0."""
        blocked = self.simulation.railway.blades_of[points].blocked
        return None if self._secret else 0 if blocked is None else 2 * blocked - 1

    def delay_left(self, node: int) -> int | None:
        """The milliseconds that a coil's delay has still to run, if it is running."""
        timer = None if self._secret else self.simulation.circuit.timers.get(node)
        return timer[0] - self.simulation.now if timer else None

    def delays(self) -> dict[int, int]:
        """The milliseconds left of every delay that is running, by node."""
        timers = {} if self._secret else self.simulation.circuit.timers
        return {node: due - self.simulation.now for node, (due, _value) in timers.items()}

    def zone_looks_occupied(self, node: int) -> bool:
        """Whether the diagram shows a zone occupied. A broken rail cannot be seen from the window."""
        state = self.simulation.circuit.state(node)
        return state in ("occupied", "strapped") or (state == "broken" and not self._secret)

    def looks_gaping(self, switch: Ref) -> bool:
        """Whether the diagram shows blades gaping. From the window, that is only when a train has forced them."""
        railway = self.simulation.railway
        return railway.detection(switch) == "gaping" and bool(
            railway.blades_of[switch].forced or not self._secret
        )

    def route_locked(self) -> set[Ref]:
        """The points that the diagram shows held by route locking."""
        points = () if self._secret else self.simulation.station.all(Points)
        return {one.ref for one in points if one.held is not None and self.simulation.holds(one.held)}

    def shows(self, event: Event) -> bool:
        """Whether an event may be told."""
        if not self._secret:
            return True
        if isinstance(event, StateChanged):
            return event.device.kind not in _TELLTALE_CHANGES
        return not isinstance(event, FaultStruck | GuaranteeBroken | HazardMet)
