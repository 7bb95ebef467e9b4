"""The faults that can be given to a station, and what each does to its circuit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, assert_never

from voyant.loader.catalogue import Catalogue
from voyant.loader.devices import Bolt, FixedSignal, Supply
from voyant.loader.errors import bad, unknown
from voyant.loader.fault_words import everyday_mode
from voyant.loader.french_aliases import choose
from voyant.loader.quantities import quantity
from voyant.names import NodeKind, Ref
from voyant.records import frozen
from voyant.relays.conditions import fold
from voyant.relays.netlist import Defect, Node, short_name

FaultKind = Literal["points", "bolt", "zone", "relay", "signal", "supply", "treadle", "wire", "contact"]
FaultMode = Literal[
    "obstructed",
    "disconnected",
    "gaping",
    "stiff",
    "broken-rail",
    "open-coil",
    "stuck-up",
    "stuck-open",
    "stuck",
    "dark",
    "filament",
    "wind",
    "off",
    "dead",
    "broken",
    "false-feed",
    "open",
    "welded",
]

MODES: Mapping[FaultKind, tuple[FaultMode, ...]] = {
    "points": ("obstructed", "disconnected", "gaping", "stiff"),
    "bolt": ("disconnected", "stuck"),
    "zone": ("broken-rail",),
    "relay": ("open-coil", "stuck-up"),
    "signal": ("stuck-open", "dark", "filament", "wind", "stiff"),
    "supply": ("off",),
    "treadle": ("dead",),
    "wire": ("broken", "false-feed"),
    "contact": ("open", "welded"),
}

AMOUNTS: Mapping[FaultMode, tuple[str, str]] = {"gaping": ("gap", "mm"), "stiff": ("effort", "kg")}
"""The modes that take an amount, with its measure and its unit."""

_LONGEST_MODE = 4  # words


@frozen
class Fault:
    """A fault of a device, a wire or a contact. `defect` is what it does to a coil, if anything."""

    kind: FaultKind
    name: str
    mode: FaultMode
    amount: float = 0
    defect: Defect | None = None

    def __str__(self) -> str:
        amount = f" {self.amount:.12g}{AMOUNTS[self.mode][1]}" if self.mode in AMOUNTS else ""
        return f"{self.kind} {self.name} {self.mode}{amount}"

    @property
    def ref(self) -> Ref | None:
        """The device at fault. A wire or a contact is no device."""
        match self.kind:
            case "wire" | "contact":
                return None
            case kind:
                return Ref(kind, self.name)


_COILS: tuple[NodeKind, ...] = (
    "relay",
    "lock",
    "signal",
    "motor",
    "bell",
    "voyant",
    "supply",
    "load",
    "return",
    "bolt",
)


def find_coil(catalogue: Catalogue, word: str) -> Node:
    """Find a coil by `KIND=NAME`, or by a bare name, which is a relay if there is one."""
    kind, _, name = fold(word).rpartition("=")
    for one in _COILS:
        for device in catalogue.named(name) if kind in ("", one) else ():
            if (one, device.name) in catalogue.indexes and (
                node := catalogue.node(one, device.name)
            ).branches:
                return node
    names = (node.name for node in catalogue.nodes if node.branches)
    raise unknown("unknown-name", word, names, kind="coil")


def find_contacts(catalogue: Catalogue, word: str) -> tuple[Node, str, tuple[int, ...]]:
    """Find the contacts of Q in the feed of R, from `R:Q`, or only the second, from `R:Q:2`.

    Returns the coil, the name in its proper spelling, and the places of the contacts.
    """
    coil, _, rest = word.partition(":")
    node = find_coil(catalogue, coil)
    device, _, ordinal = fold(rest).partition(":")
    kind, _, name = device.rpartition("=")
    found = [
        (at, one)
        for at, one in enumerate(node.contacts())
        if fold(one.name) == name and kind in ("", one.kind)
    ]
    if found:
        first = min((one for _, one in found), key=lambda one: one.kind != "relay")
        places = tuple(at for at, one in found if one.kind == first.kind)
        proper = f"{short_name(node.kind, node.name)}:{short_name(first.kind, first.name)}"
        if not ordinal:
            return node, proper, places
        if ordinal in map(str, range(1, len(places) + 1)):
            place = places[int(ordinal) - 1]
            return node, node.contact_names()[place], (place,)
    raise unknown("unknown-name", word, node.contact_names(), kind="contact")


def read_part(catalogue: Catalogue, words: Sequence[str]) -> tuple[FaultKind, str]:
    """Read `KIND NAME …`, and return the kind and the name in its proper spelling."""
    if len(words) < 2:
        raise bad("incomplete-fault")
    kind = choose(words[0], MODES)
    if kind == "contact":
        return kind, find_contacts(catalogue, words[1])[1]
    if kind == "wire":
        node = find_coil(catalogue, words[1])
        return kind, short_name(node.kind, node.name)
    return kind, catalogue.find(kind, words[1]).name


def read_mode(kind: FaultKind, words: Sequence[str]) -> tuple[FaultMode, Sequence[str]]:
    """Read a mode, by its name or in everyday words. Returns it, and the words that follow it."""
    for count in range(min(len(words), _LONGEST_MODE), 0, -1):
        if mode := everyday_mode(kind, words[:count]):
            return choose(mode, MODES[kind]), words[count:]
    return choose(words[0], MODES[kind]), words[1:]


def read_fault(catalogue: Catalogue, text: str) -> Fault:
    """Read `KIND NAME MODE`, and an amount for the modes that take one."""
    words = text.split()
    kind, name = read_part(catalogue, words)
    if len(words) < 3:
        raise bad("incomplete-fault")
    mode, rest = read_mode(kind, words[2:])
    amount = 0.0
    if mode in AMOUNTS:
        amount = quantity(" ".join(rest), AMOUNTS[mode][0])
    elif rest:
        raise bad("extra-words", word=rest[0])
    return Fault(kind, name, mode, amount, _defect(catalogue, kind, name, mode, amount))


def _defect(
    catalogue: Catalogue, kind: FaultKind, name: str, mode: FaultMode, amount: float
) -> Defect | None:
    """What a fault does to a coil, if it is a fault of the circuit."""
    match mode:
        case "open" | "welded":
            node, _, places = find_contacts(catalogue, name)
            return Defect(node.index, mode, places)
        case "open-coil" | "stuck-up" | "broken" | "false-feed":
            return Defect(find_coil(catalogue, name).index, mode)
        case "off":
            return Defect(catalogue.find(Supply, name).node, "open-coil")
        case "stuck-open":
            return Defect(catalogue.find(FixedSignal, name).node, "stuck-up")
        case "stuck":
            return Defect(catalogue.find(Bolt, name).node, "seized")
        case "disconnected" if kind == "bolt":
            return Defect(catalogue.find(Bolt, name).node, "parted")
        case "stiff" if kind == "signal":
            signal = catalogue.find(FixedSignal, name)
            too_stiff = signal.limit is not None and amount > signal.limit
            return Defect(signal.node, "open-coil") if too_stiff else None
        case (
            "stiff"
            | "obstructed"
            | "disconnected"
            | "gaping"
            | "broken-rail"
            | "dark"
            | "filament"
            | "wind"
            | "dead"
        ):
            return None
        case _:
            assert_never(mode)
