"""A game as a VCD file, for waveform viewers."""

from __future__ import annotations

from io import StringIO
from pathlib import Path

from vcd import VCDWriter

from voyant.game.atomic_write import replace, writing
from voyant.game.game import Game
from voyant.loader.errors import bad
from voyant.relays.circuit import Settling
from voyant.relays.conditions import fold
from voyant.relays.netlist import Node


def _word(text: str) -> str:
    """Text as one word of VCD, which is ASCII and in which a space ends a word."""
    plain = (
        text if text.isascii() else fold(text).encode("ascii", "backslashreplace").decode().replace("\\", "_")
    )
    return plain.replace(" ", "_")


def trace_of(game: Game) -> str:
    """The VCD text of a game, from a replay of its journal. The waves of a settling share one instant."""
    replay, text = Game(game.station, game.parser), StringIO()
    nodes = game.station.nodes

    def shown(node: Node, value: int) -> str | int:
        return int(value != 1) if len(node.states) == 2 else _word(node.state(value))

    with VCDWriter(text, timescale="1 ms", date="", version="Voyant") as writer:
        variables = []
        for node, value in zip(nodes, replay.simulation.values, strict=True):
            kind, size = ("wire", 1) if len(node.states) == 2 else ("string", None)
            variables.append(
                writer.register_var((node.kind,), _word(node.name), kind, size, shown(node, value))
            )

        def observe(settling: Settling) -> None:
            for index, value in (change for wave in settling.waves for change in wave):
                writer.change(variables[index], settling.at, shown(nodes[index], value))

        replay.simulation.observers.append(observe)
        replay.replay([entry.line for entry in game.journal.entries])
        writer.flush(replay.simulation.now)
    return text.getvalue()


def write_trace(game: Game, path: Path) -> None:
    with writing(path):
        if path.suffix.lower() != ".vcd" and path.exists():
            raise bad("file-exists", path=path)
    replace(path, trace_of(game).encode())
