"""The widget for the timing chart."""

from __future__ import annotations

from typing import ClassVar

from textual.binding import Binding, BindingType

from voyant.draw.circuit.timing_chart import ChartScene
from voyant.game.game import Game
from voyant.tui.widgets.drawing import Drawing


class TimingChart(Drawing[ChartScene], can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("plus,equals_sign", "zoom(-1)", show=False),
        Binding("minus", "zoom(1)", show=False),
        Binding("up", "shift(-1)", show=False),
        Binding("down", "shift(1)", show=False),
    ]

    def __init__(self, game: Game, *, id: str | None = None) -> None:
        super().__init__(ChartScene(game), id=id)

    def on_unmount(self) -> None:
        self.scene.stop_recording()

    def pin(self, index: int) -> bool:
        """Put a node on the chart, or take it off. Returns whether it is on."""
        pinned = self.scene.pin(index)
        self.redraw()
        return pinned

    def action_zoom(self, step: int) -> None:
        self.scene.zoom(step)
        self.redraw()

    def action_shift(self, step: int) -> None:
        self.scene.first += step
        self.redraw()
