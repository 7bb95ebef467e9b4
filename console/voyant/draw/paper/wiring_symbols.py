"""The symbols of a wiring diagram. Each begins at its origin, on the wire, and is `WIDTH` long."""

from __future__ import annotations

from typing import Literal

from voyant.draw.paper.svg import INK, PAPER, Drawing
from voyant.i18n import N_
from voyant.relays.conditions import Contact
from voyant.relays.netlist import Node

WIDTH = 28

Symbol = Literal[
    "front", "back", "lever", "button", "detector", "supply",
    "relay", "slow-pick", "slow-drop", "lock", "motor", "lamp", "bell", "load",
]  # fmt: skip

MEANINGS: dict[Symbol, str] = {
    "front": N_("front contact"),
    "back": N_("back contact"),
    "lever": N_("lever contact"),
    "button": N_("push button"),
    "detector": N_("other contact, made as labelled"),
    "supply": N_("supply of current"),
    "relay": N_("relay coil"),
    "slow-pick": N_("slow to pick up"),
    "slow-drop": N_("slow to release"),
    "lock": N_("lock or other magnet"),
    "motor": N_("motor or signal"),
    "lamp": N_("lamp or voyant"),
    "bell": N_("bell or horn"),
    "load": N_("other load"),
}
_COILS: dict[str, Symbol] = {
    "lock": "lock",
    "return": "lock",
    "motor": "motor",
    "winch": "motor",
    "signal": "motor",
    "bolt": "motor",
    "voyant": "lamp",
    "lamp": "lamp",
    "bell": "bell",
}


def contact_symbol(contact: Contact) -> Symbol:
    """The symbol of a contact. A relay's is drawn as it lies with the relay down."""
    if contact.kind == "relay":
        return "back" if contact.mask & 1 else "front"
    if contact.kind == "lever":
        return "lever"
    if contact.mask & 1:
        return "detector"
    return "supply" if contact.kind == "supply" else "button" if contact.kind == "button" else "detector"


def coil_symbol(node: Node) -> Symbol:
    if node.kind == "relay":
        return "slow-pick" if node.pick else "slow-drop" if node.drop else "relay"
    return _COILS.get(node.kind, "load")


def draw_symbol(symbol: Symbol, letter: str = "") -> Drawing:
    """A symbol. `letter` is written in that of a lever contact or a motor."""
    drawing = Drawing(WIDTH, 20)
    inner = {"supply": 3, "front": 9, "back": 9, "button": 9, "detector": 9}.get(symbol, 7)
    drawing.line((0, 0), (14 - inner, 0))
    drawing.line((14 + inner, 0), (WIDTH, 0))
    match symbol:
        case "front":
            drawing.line((5, 0), (22, -8), weight=1.6)
        case "back":
            drawing.line((23, 0), (23, -7))
            drawing.line((5, 0), (26, -6), weight=1.6)
        case "button":
            drawing.path("M4 -4h20M14 -4v-5M11 -9h6", weight=1.5)
        case "detector":
            drawing.line((5, 0), (22, -8), weight=1.6)
            drawing.circle((23, 0), 2, fill=PAPER)
            drawing.circle((5, 0), 2, fill=PAPER)
        case "supply":
            drawing.line((11, -8), (11, 8))
            drawing.line((17, -4), (17, 4), weight=3)
        case "lever" | "motor":
            drawing.circle(
                (14, 0), 8 if symbol == "lever" else 9, fill=PAPER, weight=1.2 + 0.6 * (symbol == "motor")
            )
            drawing.text((14, 0), letter, 10, anchor="middle", bold=True)
        case "lamp":
            drawing.circle((14, 0), 8, fill=PAPER, weight=1.6)
            drawing.path("M8.4 -5.6l11.2 11.2m0 -11.2l-11.2 11.2")
        case "bell":
            drawing.path("M4 2a10 10 0 0 1 20 0z", fill=PAPER, weight=1.6)
        case "load":
            drawing.rectangle((3, -4), 22, 8, fill=PAPER, weight=1.6)
        case "relay" | "slow-pick" | "slow-drop" | "lock":
            drawing.rectangle((7, -9), 14, 18, fill=PAPER, weight=1.6)
            if symbol == "slow-drop":
                drawing.rectangle((7, 3), 14, 6, fill=INK)
            elif symbol == "slow-pick":
                drawing.path("M7 2h14l-14 7M7 2l14 7", weight=0.9)
            elif symbol == "lock":
                drawing.line((7, 9), (21, -9))
    return drawing
