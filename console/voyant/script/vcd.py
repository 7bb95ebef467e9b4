"""A game as a VCD file, for waveform viewers."""

from __future__ import annotations

from collections.abc import Iterator
from io import StringIO
from pathlib import Path
from typing import Any

from vcd import VCDWriter
from vcd.writer import Variable

from voyant.game.atomic_write import writing
from voyant.game.game import Game
from voyant.game.output import files_of, write_output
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


def _wires(node: Node) -> Iterator[tuple[str, int]]:
    """A node's wires, each with the value at which it is high: one for two states, else one for each state.

    Single wires are all that every viewer reads. IEEE 1364 has no strings, and sigrok drops vectors.
    """
    if len(node.states) == 2:
        yield _word(node.name), node.value(node.states[1])
    else:
        yield from ((_word(f"{node.name}_{state}"), node.value(state)) for state in node.states)


def trace_of(game: Game) -> str:
    """The VCD text of a game, from a replay of its journal. The waves of a settling share one instant."""
    replay, text = Game(game.station, game.parser), StringIO()
    with VCDWriter(text, timescale="1 ms", date="", version="Voyant") as writer:
        variables: list[list[tuple[Variable[Any], int]]] = []
        taken = set()
        for node, value in zip(game.station.nodes, replay.simulation.values, strict=True):
            variables.append([])
            for name, high in _wires(node):
                while (node.kind, name) in taken:
                    name += "_"
                taken.add((node.kind, name))
                variables[-1].append(
                    (writer.register_var((node.kind,), name, "wire", 1, value == high), high)
                )

        def observe(settling: Settling) -> None:
            for index, value in (change for wave in settling.waves for change in wave):
                for variable, high in variables[index]:
                    writer.change(variable, settling.at, value == high)

        replay.simulation.observers.append(observe)
        replay.replay(game.journal.lines())
        writer.flush(replay.simulation.now)
    return text.getvalue()


def write_trace(game: Game, path: Path, script: Path) -> None:
    with writing(path):
        if path.suffix.lower() != ".vcd" and path.exists():
            raise bad("file-exists", path=path)
    write_output(path, trace_of(game), inputs=[script, *files_of(game.station)])
