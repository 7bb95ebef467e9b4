"""The devices of a station and the nodes behind them, by name."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TypeVar, overload

from attrs import field

from voyant.loader.devices import Device, DeviceBase, Lever, Points
from voyant.loader.errors import unknown
from voyant.names import DeviceKind, Kind, Ref, is_device_kind, owner_kind
from voyant.records import frozen
from voyant.relays.conditions import Feed, fold
from voyant.relays.netlist import Node

D = TypeVar("D", bound=Device)


@frozen(eq=False)
class Catalogue:
    """Every name of a station. It is enough to read a condition or a fault.

    A kind is given as a class, as in `find(Bell, word)`, for a result of that class. It is given as a
    word, as in `find("bell", word)`, where it is known only at run time.
    """

    devices: Mapping[DeviceKind, dict[str, Device]]  # by kind, and then by folded name
    nodes: list[Node] = field(factory=list)
    indexes: dict[tuple[Kind, str], int] = field(factory=dict)  # of the nodes, by kind and name
    levers: dict[str, Lever] = field(factory=dict)  # by name, in the order of the frame
    contacts: dict[tuple[str, ...], Feed] = field(factory=dict)  # those already read, by use and words

    def _of_kind(self, kind: type[DeviceBase] | DeviceKind) -> dict[str, Device]:
        return self.devices[kind if isinstance(kind, str) else kind.kind]

    @overload
    def all(self, kind: type[D]) -> Iterator[D]: ...
    @overload
    def all(self, kind: DeviceKind) -> Iterator[Device]: ...
    def all(self, kind: type[DeviceBase] | DeviceKind) -> Iterator[Device]:
        """The devices of one kind."""
        return iter(self._of_kind(kind).values())

    @overload
    def get(self, kind: type[D], word: str) -> D | None: ...
    @overload
    def get(self, kind: DeviceKind, word: str) -> Device | None: ...
    def get(self, kind: type[DeviceBase] | DeviceKind, word: str) -> Device | None:
        """The device of this kind and name, whatever the case and accents, or None."""
        devices = self._of_kind(kind)
        return devices.get(fold(word)) or devices.get(self.true_name(word))

    def true_name(self, word: str) -> str:
        """The folded name that a word stands for. Only a station that is fully loaded takes translated names."""
        return fold(word)

    @overload
    def find(self, kind: type[D], word: str) -> D: ...
    @overload
    def find(self, kind: DeviceKind, word: str) -> Device: ...
    def find(self, kind: type[DeviceBase] | DeviceKind, word: str) -> Device:
        """Like `get`, but raises `InputError` for an unknown name. A crossover stands for its first points."""
        kind = kind if isinstance(kind, str) else kind.kind
        found = self.get(kind, word)
        if found is None and kind == "points" and word:
            found = next((one for one in self.all(Points) if fold(one.crossover) == fold(word)), None)
        if found is None:
            raise unknown("unknown-name", word, (device.name for device in self.all(kind)), kind=kind)
        return found

    def lookup(self, ref: Ref) -> Device | None:
        """The device that a reference names, or None. A part or a train is no device."""
        return self.get(ref.kind, ref.name) if is_device_kind(ref.kind) else None

    def device(self, ref: Ref) -> Device:
        """Like `lookup`, for a reference that is known to be to a device of this station."""
        if (device := self.lookup(ref)) is None:
            raise KeyError(ref)
        return device

    def named(self, word: str) -> list[Device]:
        """The devices of every kind that have this name."""
        key = self.true_name(word)
        return [devices[key] for devices in self.devices.values() if key in devices]

    def node(self, kind: Kind, name: str) -> Node:
        """The node of this kind and exact name."""
        return self.nodes[self.indexes[kind, name]]

    def owner(self, node: int) -> Device:
        """The device of which a node is a part: a motor belongs to its points, and a seal to its lever."""
        part = self.nodes[node]
        return self.devices[owner_kind(part.kind)][fold(part.name.partition(" ")[0])]

    def owner_as(self, kind: type[D], node: int) -> D:
        """Like `owner`, where the kind is known, as it is for the locks of a stroke."""
        device = self.owner(node)
        assert isinstance(device, kind), device
        return device
