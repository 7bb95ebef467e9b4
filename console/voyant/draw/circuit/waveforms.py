"""A record of how every node has moved, and its drawing as waveforms."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from functools import partial

from rich.cells import cell_len

from voyant.draw.canvas import Canvas, CircuitItem, Spot
from voyant.draw.circuit.sheet import node_label
from voyant.draw.text import clipped
from voyant.loader.quantities import written_clock
from voyant.prose.state_words import state_word
from voyant.relays.circuit import Settling
from voyant.relays.netlist import Node
from voyant.sim.simulation import Simulation

_KEPT = 400  # moves of each node
_RULING = 15  # cells between the times on the axis


class Waveforms:
    """The times at which each node has changed, recorded from a simulation."""

    def __init__(self) -> None:
        self.simulation: Simulation | None = None
        self.since = 0
        self.moves: dict[int, deque[tuple[int, int]]] = defaultdict(partial(deque, maxlen=_KEPT))

    def watch(self, simulation: Simulation) -> None:
        """Record from this simulation. After an undo it is a new one, and what was undone is forgotten."""
        former, self.simulation = self.simulation, simulation
        if former is simulation:
            return
        if former is not None:
            former.observers.remove(self._note)
        if former is None or former.station is not simulation.station or simulation.now < self.since:
            self.moves.clear()
            self.since = simulation.now
        for index, moves in self.moves.items():
            while len(moves) > 1 and moves[-1][0] > simulation.now:
                moves.pop()
            while (
                len(moves) > 1 and moves[-1][0] == simulation.now and moves[-1][1] != simulation.values[index]
            ):
                moves.pop()
            if moves[-1][1] != simulation.values[index]:
                moves.append((simulation.now, simulation.values[index]))
        simulation.observers.append(self._note)

    def _note(self, settling: Settling) -> None:
        for wave in settling.waves:
            for index, value in wave:
                moves = self.moves[index]
                if not moves:
                    moves.append((self.since, settling.before[index]))
                moves.append((settling.at, value))

    def cells(self, index: int, first: int, count: int, step: int) -> list[list[int]]:
        """For each of `count` spans of `step` milliseconds, the values that a node had in it, in order."""
        assert self.simulation is not None
        moves = self.moves.get(index) or deque([(self.since, self.simulation.values[index])])
        cells, value, at = [], None, 0
        history = list(moves)
        for start in range(first, first + count * step, step):
            while at < len(history) and history[at][0] < start:
                value, at = history[at][1], at + 1
            seen = [] if value is None else [value]
            while at < len(history) and history[at][0] < start + step:
                value, at = history[at][1], at + 1
                seen.append(value)
            cells.append(seen)
        return cells


def draw_chart(
    trace: Waveforms, nodes: Sequence[Node], width: int, step: int, clock: Callable[[int], int], *, tall: bool
) -> Canvas:
    """Draw a waveform for each node, with the present at the right.

    A cell is `step` milliseconds, and `tall` gives each node two rows.
    """
    assert trace.simulation is not None
    margin = min(max((cell_len(node_label(node)) for node in nodes), default=0), width // 3) + 1
    count, pitch = max(width - margin - 11, 1), 1 + tall
    first = (trace.simulation.now // step - count + 1) * step
    canvas = Canvas(width, 1 + pitch * len(nodes))
    for x in range(count):
        time = clock(first + x * step)
        if time % (_RULING * step) < step and x + 9 <= count + 10:
            canvas.put(margin + x, 0, f"╷{written_clock(time)}", "faint")
    for number, node in enumerate(nodes):
        y = (number + 1) * pitch
        canvas.put(0, y, clipped(node_label(node), margin - 1), "plain")
        cells = trace.cells(node.index, first, count, step)
        for x, seen in enumerate(cells):
            if seen:
                for up, glyph in enumerate(reversed(_glyphs(seen, tall=tall))):
                    canvas.put(
                        margin + x,
                        y - up,
                        glyph,
                        "rail" if seen[-1] == 1 and (not tall or seen[0] == 1) else "fed",
                    )
        if len(node.states) > 2:
            _name_states(canvas, node, cells, margin, y)
        canvas.put(
            margin + count + 1, y, clipped(state_word(node.kind, node.state(cells[-1][-1])), 10), "strong"
        )
        canvas.spots[CircuitItem("node", node.index)] = Spot(0, y)
    return canvas


def _glyphs(seen: list[int], *, tall: bool) -> str:
    """The glyphs of one cell. A node is low in its first state, and high in any other."""
    starts, ends, moved = seen[0] != 1, seen[-1] != 1, len(set(seen)) > 1
    if not tall:
        return "│" if moved and starts == ends else "▅" if ends else "▁"
    if starts != ends:
        return "┌┘" if ends else "┐└"
    if moved:
        return "┬╵" if ends else "╷┴"
    return "─ " if ends else " ─"


def _name_states(canvas: Canvas, node: Node, cells: list[list[int]], margin: int, y: int) -> None:
    """Write the state on each high stretch, for a node that has more than two."""
    x = 0
    while x < len(cells):
        end = x + 1
        while end < len(cells) and cells[end] == cells[x]:
            end += 1
        if len(cells[x]) == 1 and cells[x] != [1]:
            canvas.put(margin + x, y, state_word(node.kind, node.state(cells[x][0]))[: end - x], "faint")
        x = end
