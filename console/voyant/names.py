"""The kinds of thing that a station has, and the reference that names one of them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeGuard, get_args

DeviceKind = Literal[
    "box",
    "topic",
    "lever",
    "lock",
    "button",
    "relay",
    "supply",
    "voyant",
    "bell",
    "meter",
    "load",
    "line",
    "zone",
    "treadle",
    "end",
    "points",
    "traverser",
    "bolt",
    "signal",
    "traffic",
    "witness",
    "guarantee",
    "hazard",
]
"""What a table of a station file declares."""

PartKind = Literal["grip", "seal", "return", "motor", "bar", "winch", "lamp", "wind"]
"""A node of the netlist that is part of a device, and bears that device's name."""

NodeKind = DeviceKind | PartKind
Kind = NodeKind | Literal["train", "buffer", "crossing"]

SignalType = Literal[
    "home", "yellow", "shunt", "block", "light", "chock", "panel", "distant", "warning", "slow", "reminder"
]

DEVICE_KINDS: tuple[DeviceKind, ...] = get_args(DeviceKind)
PART_KINDS: tuple[PartKind, ...] = get_args(PartKind)
OWNER_KINDS: Mapping[PartKind, DeviceKind] = {
    "grip": "lever",
    "seal": "lever",
    "return": "lever",
    "motor": "points",
    "bar": "points",
    "winch": "traverser",
    "lamp": "signal",
    "wind": "signal",
}
"""The kind of device to which each kind of part belongs."""

_DEVICE_KINDS = frozenset(DEVICE_KINDS)
_OWNERS: Mapping[NodeKind, DeviceKind] = {
    **{kind: kind for kind in DEVICE_KINDS},
    **{part: OWNER_KINDS[part] for part in PART_KINDS},
}
_KINDS: dict[str, Kind] = {kind: kind for part in get_args(Kind) for kind in get_args(part)}


def is_device_kind(word: str) -> TypeGuard[DeviceKind]:
    """Whether a word is the name of a kind of device."""
    return word in _DEVICE_KINDS


def owner_kind(kind: NodeKind) -> DeviceKind:
    """The kind of device that a node belongs to: `points` for a motor, and `relay` for a relay."""
    return _OWNERS[kind]


class Ref(NamedTuple):
    """A reference to a device, a part of one, or a train. Files and scripts write it as `lever MN`."""

    kind: Kind
    name: str

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"

    @classmethod
    def parse(cls, text: str) -> Ref:
        """The reverse of `str`, for text from a stored file. Raises `ValueError` if it is no reference."""
        kind, _, name = text.partition(" ")
        if kind not in _KINDS or not name:
            raise ValueError(text)
        return cls(_KINDS[kind], name)
