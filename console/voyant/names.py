"""The kinds of thing that a station has, and the reference that names one of them."""

from __future__ import annotations

from typing import Literal, NamedTuple, get_args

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
    "signal",
    "traffic",
    "witness",
    "guarantee",
    "hazard",
]
"""What a table of a station file declares."""

PartKind = Literal["grip", "seal", "return", "motor", "bar", "winch", "lamp", "wind"]
"""A node of the netlist that is part of a device, and bears that device's name."""

Kind = DeviceKind | PartKind | Literal["train"]

DEVICE_KINDS: tuple[DeviceKind, ...] = get_args(DeviceKind)
PART_KINDS: tuple[PartKind, ...] = get_args(PartKind)
_KINDS: dict[str, Kind] = {kind: kind for part in get_args(Kind) for kind in get_args(part)}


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
