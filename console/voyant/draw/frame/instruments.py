"""The shelf above the frame: voyants, bells and meters. Also the delays that are running."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import assert_never

from rich.cells import cell_len

from voyant.draw import aspects, glyphs
from voyant.draw.frame.controls import ControlGroup
from voyant.draw.selection import Marks
from voyant.draw.text import Row, Span, beside, centred, fit, gap, joined, over, width_of
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.devices import Bell, FixedSignal, Indicator, Meter, Relay
from voyant.prose.phrases import figure
from voyant.prose.state_words import kind_word, state_word

Instrument = Bell | Meter | Indicator | FixedSignal | Relay
"""What can stand on the shelf."""

TALL, WORDED, TERSE = "tall", "worded", "terse"
_SHORTEST_COUNTED = 2500
_MOST_SHOWN = 200


class Shelf:
    """The instruments of one box. Each is as wide in one state as in another, so that nothing shifts."""

    def __init__(self, game: Game, box: ControlGroup) -> None:
        self.game = game
        station = game.station
        voyants: list[Instrument] = [one for one in station.all(Indicator) if box.has(one) and not one.lever]
        meters = [one for one in station.all(Meter) if box.has(one)]
        # A box with no voyant at all has its light panels and its three-position relays to go by.
        if not station.devices["voyant"]:
            voyants += [one for one in station.all(FixedSignal) if one.type == "panel"]
            voyants += [one for one in station.all(Relay) if station.nodes[one.node].opposed]
        # Every box's bell is heard, and comes first so that it is never the one left off a full shelf.
        devices: list[Instrument] = [*station.all(Bell), *meters, *voyants]
        self.devices = devices[:_MOST_SHOWN]

    def height(self, width: int, form: str) -> int:
        return len(self.rows(width, form, Marks()))

    def rows(self, width: int, form: str, marks: Marks) -> list[Row]:
        shelves: list[list[list[Row]]] = []
        used, between = width, 0 if form == TERSE else 2 if form == TALL and width > 100 else 1
        for device in self.devices:
            block = [over(row, "", device.ref) for row in self._instrument(device, form, marks)]
            if used + width_of(block[0]) > width:
                shelves.append([])
                used = 0
            shelves[-1].append(block)
            used += width_of(block[0]) + between
        return [row for shelf in shelves for row in beside(shelf, between)]

    def _instrument(self, device: Instrument, form: str, marks: Marks) -> list[Row]:
        ref = device.ref
        style = "selected" if ref == marks.selected else "pointed" if ref in marks.pointed else "plain"
        pointer = Span("▶" if ref in marks.pointed else " ", "pointer" if marks.blink else "teacher")
        name = (pointer, Span(shown(device.name), style))
        match device:
            case Bell():
                return _bell(self.game, device, name, form, marks.blink)
            case Meter():
                return _meter(self.game, device, name, form)
            case Indicator():
                return _voyant(self.game, device, name, form)
            case FixedSignal():
                return _light_panel(self.game, device, name, form)
            case Relay():
                return _vane(self.game, device, name, form)
            case _:
                assert_never(device)


def _voyant(game: Game, device: Indicator, name: Row, form: str) -> list[Row]:
    state, glyph, colour = glyphs.voyant(game, device)
    shape, word = device.shape, state_word("voyant", state)
    room = max(cell_len(state_word("voyant", one)) for one in game.station.nodes[device.node].states)
    if shape == "lamp":
        bulb = (Span("(", "iron"), Span(glyph, colour), Span(")", "iron"))
        return (
            _stacked(name, bulb, ()) if form == TALL else [(*name, *(bulb[1:2] if form == TERSE else bulb))]
        )
    if form == TALL and shape == "round":
        return _stacked(name, glyphs.round_voyant(glyph, colour), centred([Span(word, "faint")], room))
    if form == TERSE or shape == "round":
        return [(*name, *glyphs.round_voyant(glyph, colour))]
    face = over(fit([Span(f" {glyph} {word}", "")], room + 4), f"{colour}-face")
    if form == WORDED:
        return [(*name, gap(1), *face)]
    inner = max(room + 4, width_of(name) + 1)
    return [
        (Span("┌", "iron"), *name, Span(" " + "─" * (inner - width_of(name) - 1) + "┐", "iron")),
        (Span("│", "iron"), *centred(face, inner), Span("│", "iron")),
        (Span("└" + "─" * inner + "┘", "iron"),),
    ]


def _stacked(name: Row, face: Row, word: Row) -> list[Row]:
    width = max(width_of(name) + 1, width_of(word))
    return [centred(row, width) for row in ((*name, gap(1)), face, word)]


def _light_panel(game: Game, device: FixedSignal, name: Row, form: str) -> list[Row]:
    state, glow = (game.simulation.state(kind, device.name) for kind in ("signal", "lamp"))
    lamps = tuple(aspects.head(game.station, device.name, state, glow))
    if form != TALL:
        return [(*name, gap(1), *lamps)]
    inner = max(width_of(name) + 1, width_of(lamps) + 2)
    return [
        (Span("╭", "iron"), *fit(name, inner), Span("╮", "iron")),
        (Span("│", "iron"), *centred(lamps, inner), Span("│", "iron")),
        (Span("╰" + "─" * inner + "╯", "iron"),),
    ]


def _vane(game: Game, device: Relay, name: Row, form: str) -> list[Row]:
    """Draw a three-position relay, which leans the way that the phase turns it. A fault case hides how."""
    _state, glyph, colour = glyphs.voyant(game, device)
    vane = Span(glyph, colour) if game.view.state(device.node) else Span("?", "faint")
    dial = (Span("(", "iron"), vane, Span(")", "iron"))
    return _stacked(name, dial, ()) if form == TALL else [(*name, *dial)]


_BELLS = {
    "bell": (" ▄█▄ ", "▟███▙", "  ▀  "),
    "horn": ("   ▄█", "▬████", "   ▀█"),
    "whistle": (" ▄▄▄ ", " █▀█ ", "  ┃  "),
}


def _bell(game: Game, device: Bell, name: Row, form: str, blink: bool) -> list[Row]:
    ringing = game.simulation.state_of(device.node) == "ringing"
    left, right = (("((", "))") if blink else (" (", ") ")) if ringing else ("  ", "  ")
    room = max(cell_len(state_word("bell", one)) for one in ("ringing", "silent")) + 2
    word = state_word("bell", "ringing" if ringing else "silent")
    told = fit([Span(f" {word.upper()} ", "alarm") if ringing else Span(f" {word}", "faint")], room)
    style = "live" if ringing else "fed"
    if form != TALL:
        gong = Span(f"{left}♪{right}", ("alarm" if blink else "bad") if ringing else "fed")
        voice = [Span(f"{kind_word('bell')} ", "faint")] * (form == WORDED and device.name not in _BELLS)
        label = [span._replace(style="alarm") if ringing else span for span in (*voice, *name[1:])]
        return [(name[0], *label, gong)]
    top, middle, bottom = _BELLS[device.voice]
    if ringing and bottom == "  ▀  ":
        bottom = " ▀   " if blink else "   ▀ "
    return beside(
        [
            [
                (Span(f"  {top}", style),),
                (Span(left, "bad"), Span(middle, style), Span(right, "bad")),
                (Span(f"  {bottom}", style),),
            ],
            [name, told],
        ]
    )


def _meter(game: Game, device: Meter, name: Row, form: str) -> list[Row]:
    reading, scale = game.simulation.meter(device.name), device.scale
    cells = {TALL: 31, WORDED: 21, TERSE: 11}[form]
    at = max(0, min(cells - 1, math.ceil(reading / scale * (cells - 1))))
    dial = "".join("┴" if cell % 5 == 0 else "─" for cell in range(cells))
    gauge = (Span(dial[:at], "fed"), Span("┃", "bad"), Span(dial[at + 1 :], "iron"))
    unit = device.unit
    value = fit([Span(f" {figure(round(reading, 2))} {unit}", "strong")], 7 + cell_len(unit))
    if form != TALL:
        return [(*name, Span(" 0", "faint"), *gauge, Span(figure(scale), "faint"), *value)]
    marks = "0".ljust(cells // 2 - 1) + figure(scale / 2).center(3)
    marks += figure(scale).rjust(cells - len(marks))
    return [(gap(1), Span(marks, "faint")), (gap(1), *gauge), fit((*name, *value), cells + 1)]


def ringing(game: Game) -> list[Bell]:
    return [bell for bell in game.station.all(Bell) if game.simulation.state_of(bell.node) == "ringing"]


def countdowns(game: Game, most: int = 2) -> Row:
    """A row of the supplies that are off, and the longer delays that are running. A fault case hides both."""
    circuit = game.view.circuit
    if circuit is None:
        return ()
    simulation, nodes = game.simulation, game.station.nodes
    parts: list[Sequence[Span]] = [
        [Span(_(" {name} off ").format(name=shown(supply.name)), "alarm", supply.ref)]
        for supply in game.station.all("supply")
        if simulation.faults_of("supply", supply.name)
    ]
    for index, (due, value) in circuit.timers.items():
        whole, left = circuit.delays[index][value == 1], due - simulation.now
        if whole >= _SHORTEST_COUNTED and len(parts) < most:
            node, seconds = nodes[index], math.ceil(left / 1000)
            full = min(6, math.ceil(6 * left / whole))
            name = shown(node.name) if node.kind == "relay" else f"{kind_word(node.kind)} {shown(node.name)}"
            parts.append(
                [
                    Span(f"{name} ", "plain", game.station.owner(index).ref),
                    Span("█" * full, "held"),
                    Span("░" * (6 - full), "iron"),
                    Span(f" {seconds // 60}:{seconds % 60:02}", "held"),
                ]
            )
    return joined(parts, gap(2))
