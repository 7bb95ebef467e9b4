"""The timing chart: the relays behind the selection, and any that were put on it from the circuit view."""

from __future__ import annotations

from voyant.draw.canvas import Canvas
from voyant.draw.circuit.sheet import circuits_behind, is_tappet
from voyant.draw.circuit.waveforms import Waveforms, draw_chart
from voyant.draw.scene import Scene
from voyant.draw.text import key_hints, wrap
from voyant.game.game import Game
from voyant.i18n import _
from voyant.names import Ref
from voyant.prose.phrases import duration
from voyant.relays.netlist import Node

_STEPS = (100, 200, 1000, 2000, 4000, 20_000, 60_000)


class ChartScene(Scene):
    """The waveforms of the pinned nodes and of those behind the selection."""

    def __init__(self, game: Game) -> None:
        super().__init__(game)
        self.trace = Waveforms()
        self.pinned: list[Ref] = []
        self.step = 1000
        self.first = 0
        self._record(game)

    def _record(self, game: Game, _outcome: object = None) -> None:
        """Follow the game's simulation. It is called at every turn, since one line can undo a move and then go on."""
        self.trace.watch(game.simulation)
        if self._record not in game.listeners:
            game.listeners.append(self._record)

    def stop_recording(self) -> None:
        if self._record in self.game.listeners:
            self.game.listeners.remove(self._record)

    def update(self, game: Game, selected: Ref | None = None, highlights: tuple[Ref, ...] = ()) -> None:
        self._record(game)
        super().update(game, selected, highlights)

    def stamp(self) -> object:
        return super().stamp(), self.game.simulation.now // self.step

    def pin(self, index: int) -> bool:
        """Put a node on the chart, or take it off. Returns whether it is on."""
        key = self.game.station.nodes[index].ref
        self.pinned = (
            [one for one in self.pinned if one != key] if key in self.pinned else [*self.pinned, key]
        )
        return key in self.pinned

    def charted(self) -> list[Node]:
        """The nodes to chart: those pinned, then the selection's coils, what they read and what they feed."""
        station = self.game.station
        found = [
            one for one in circuits_behind(self.game.simulation, self.selected) if not is_tappet(station, one)
        ]
        for _depth in range(2):
            read = [one for index in found for one in station.nodes[index].contacts()]
            found += [one.node for one in read if one.kind not in ("supply", "seal", "lamp")]
        fanout = self.game.simulation.relays.fanout
        found += [fed for index in found[:1] for fed in fanout[index] if not is_tappet(station, fed)]
        chosen = [station.indexes[key] for key in self.pinned if key in station.indexes]
        return [station.nodes[index] for index in dict.fromkeys((*chosen, *found))]

    def paint(self, width: int, height: int) -> Canvas:
        canvas, nodes = Canvas(width, height), self.charted()
        if self.circuit_hidden or not nodes:
            words = (
                _("No chart while a fault is being looked for.")
                if self.circuit_hidden
                else _("Select a lever to chart its relays.")
            )
            for y, line in enumerate(wrap(words, width - 2, reflow=True)):
                canvas.put(1, y, line, "faint")
            return canvas
        self.trace.watch(self.game.simulation)
        room = max(height - 2, 1)
        self.first = max(min(self.first, len(nodes) - room), 0)
        shown = nodes[self.first : self.first + room]
        chart = draw_chart(
            self.trace, shown, width - 2, self.step, self.game.time_of_day, tall=2 * len(nodes) <= room
        )
        canvas.paste(chart, 1, 0)
        keys = [("+ -", _("{time} a cell").format(time=duration(self.step)))]
        keys += [("↑↓", _("more"))] * (len(nodes) > room)
        canvas.write(1, height - 1, key_hints(keys, width - 2, 1)[0])
        return canvas

    def zoom(self, step: int) -> None:
        self.step = _STEPS[max(min(_STEPS.index(self.step) + step, len(_STEPS) - 1), 0)]
