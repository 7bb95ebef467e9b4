"""Tables about a station that the autopilot works out once, from its circuit and its track."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from voyant.explain.actions import Action
from voyant.graph import reachable
from voyant.loader.devices import Bell, Button, Indicator, Lever, SignalBox
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.driver import PROCEED
from voyant.railway.routes import routes_of
from voyant.relays.conditions import Contact, conducts
from voyant.relays.netlist import wiring
from voyant.sim.simulation import Simulation
from voyant.traffic.state import ActionRow


class StationIndex:
    """The levers, buttons, switches and signals of a station by their nodes, and what each is for."""

    def __init__(self, station: Station) -> None:
        self.station, self.network = station, routes_of(station.track)
        self.rest = [*Simulation(station).values]
        self.levers = {lever.node: lever for lever in station.levers.values()}
        self.seals = {lever.seal: lever for lever in station.levers.values()}
        self.two_stroke = [lever for lever in station.levers.values() if lever.midway]
        feet = {lever.foot for lever in station.levers.values()}
        remote = {one.node for one in station.all(Button) if one.remote}
        self.buttons = {one.node: one for one in station.all(Button) if one.node not in feet | remote}
        # For each mark on a meter, the loads that move the needle.
        self.loads = {
            node.index: [load for load in station.loads if load.meter == station.owner(node.index).name]
            for node in station.nodes
            if node.kind == "meter"
        }
        self.actions = dict(self._every_action())
        self.rows = {action: row for row, action in self.actions.items()}
        first_box = next((box.name for box in station.all(SignalBox)), "")
        self.boxes = {node: lever.box for node, lever in self.levers.items()}
        self.boxes |= {node: button.box or first_box for node, button in self.buttons.items()}

        # The node that says where each switch lies, and the one that drives it.
        self.blades: dict[Ref, int] = {}
        self.motors: dict[Ref, int] = {}
        for key, switch in station.track.switch_of.items():
            self.blades[key] = station.indexes[key]
            self.motors[key] = station.indexes["motor" if switch.kind == "points" else "winch", switch.name]
        self.switch_of = {node: key for nodes in (self.blades, self.motors) for key, node in nodes.items()}
        # Most coils have two states and one feed, and are read backward by a short cut.
        self.plain_feeds = {
            node.index: node.branches[0].feed
            for node in station.nodes
            if len(node.states) == 2
            and [one.state for one in node.branches] == [1]
            and node.index not in self.switch_of
        }
        # For a lever that works a switch with no other contact in the way, where each of its positions drives it.
        self.throws: dict[int, list[tuple[Ref, list[int]]]] = {}
        for key, motor in self.motors.items():
            levers = {
                one.node
                for one in station.nodes[motor].contacts()
                if one.kind not in ("supply", "bolt", "motor")
            }
            if len(levers) == 1 and min(levers) in self.levers:
                self.throws.setdefault(min(levers), []).append((key, self._drives(min(levers), motor)))
        self._left_as_they_lie = {
            node
            for node, lever in self.levers.items()
            if lever.role in ("points", "bolt")
            or any(max(to) > min(to) >= 0 for _, to in self.throws.get(node, ()))
        }

        self.signals = {name: station.indexes["signal", name] for name in station.track.signals}
        self.outputs = {*self.signals.values(), *self.motors.values()}
        self.proceed = {
            name: sum(1 << at for at, state in enumerate(station.nodes[node].states) if state in PROCEED)
            for name, node in self.signals.items()
        }
        self.controls = {name: self._controls(node) for name, node in self.signals.items()}
        self.usually_open = {
            name for name, node in self.signals.items() if self.rest[node] & self.proceed[name]
        }
        self.posts = {
            name: (segment.index, direction)
            for segment in station.track.segments
            for direction, joint in enumerate(segment.joints)
            for name in joint.signals
        }
        # Block instruments and alarms that wait for a button.
        presses = {
            *self.buttons,
            *(node for node, one in self.levers.items() if one.returns is not None and one.role == "key"),
        }
        alarms = [
            *(one.node for one in station.all(Indicator) if one.shape == "arm"),
            *(one.node for one in station.all(Bell)),
        ]
        inputs = {node: self._inputs(node) for node in alarms}
        self.answered = [node for node in alarms if inputs[node] & presses and not inputs[node] & remote]
        self.put_back = [
            lever
            for lever in station.levers.values()
            if lever.node not in self._left_as_they_lie
            or (lever.role == "points" and self.rest[lever.node] != 1)
        ]
        # The signals for whose sake each lever stays over. Keys may act on one only through many relays.
        keys = [lever for lever in station.levers.values() if lever.role == "key"]
        self.serves = {
            lever.node: {name for name in self.signals if Ref("signal", name) in lever.operates}
            for lever in self.put_back
        }
        for name, node in self.signals.items() if keys else ():
            for lever_node in self._inputs(node).intersection(one.node for one in keys) & self.serves.keys():
                self.serves[lever_node].add(name)

    def _every_action(self) -> Iterator[tuple[ActionRow, Action]]:
        for node, lever in self.levers.items():
            ref = Ref("lever", lever.name)
            yield ActionRow("unseal", node), Action("unseal", ref)
            for at, position in enumerate(lever.positions):
                yield ActionRow("set", node, at), Action("set", ref, position)
        for node, button in self.buttons.items():
            for verb in ("press", "hold", "release"):
                yield ActionRow(verb, node), Action(verb, Ref("button", button.name))

    def move_to(self, lever: Lever, position: int) -> Action:
        return self.actions[ActionRow("set", lever.node, position)]

    def _drives(self, lever: int, motor: int) -> list[int]:
        """For each position of a lever, the position to which it feeds a motor, or -1."""
        nodes = self.station.nodes

        def motor_state(value: int) -> int:
            def closed(contact: Contact) -> bool:
                return bool((value if contact.node == lever else self.rest[contact.node]) & contact.mask)

            return next((one.state for one in wiring(nodes[motor]) if conducts(one.feed, closed)), 0)

        return [motor_state(1 << at) - 1 for at in range(len(nodes[lever].states))]

    def _reads(self, node: int) -> list[int]:
        """The nodes on which a node depends directly: those of its contacts, or the loads of its meter."""
        return [one.node for one in self.loads.get(node) or self.station.nodes[node].contacts()]

    def _inputs(self, node: int) -> set[int]:
        return set(reachable([node], self._reads))

    def _controls(self, node: int) -> list[Lever]:
        """The levers that are nearest to a coil in its circuit."""
        ring, seen = {node}, {node}
        while ring:
            ring = {one for index in ring for one in self._reads(index)} - seen
            seen |= ring
            if levers := [self.levers[index] for index in sorted(ring) if index in self.levers]:
                return [lever for lever in levers if lever.node not in self._left_as_they_lie] or levers
        return []

    def is_open(self, signal: str, values: Sequence[int]) -> bool:
        return bool(values[self.signals[signal]] & self.proceed[signal])

    def worked_from(self, signal: str, boxes: frozenset[str] | None) -> bool:
        return boxes is None or any(lever.box in boxes for lever in self.controls[signal])

    def sets_routes(self, signal: str) -> bool:
        """Whether whatever opens this signal is likely to throw the points as well."""
        return any(lever.role in ("route", "key") for lever in self.controls[signal])


@lru_cache(maxsize=8)
def index_of(station: Station) -> StationIndex:
    return StationIndex(station)
