"""The scene of a figure, which paints one of its views with the scene that suits it."""

from __future__ import annotations

from voyant.draw.canvas import Canvas, Viewport
from voyant.draw.figure.sheet import draw_figure_sheet
from voyant.draw.machine import raster
from voyant.draw.machine.scene import MachineScene
from voyant.draw.palette import DARK, MONO
from voyant.draw.scene import Scene
from voyant.draw.track.desk import DeskScene
from voyant.draw.track.diagram import TrackScene
from voyant.gallery.catalogue import View
from voyant.gallery.exhibit import Exhibit
from voyant.gallery.plots import PLOTS, Plot
from voyant.i18n import language


class FigureScene(Scene):
    """One view of a figure, in the state of its exhibit's game."""

    def __init__(self, exhibit: Exhibit, view: View) -> None:
        super().__init__(exhibit.game)
        self.exhibit, self.view = exhibit, view
        self.mode = DARK
        self.viewport = Viewport()
        self.scrolls = False  # as last painted, some of it was out of sight
        self._plotted: tuple[object, Plot] | None = None
        self._inner: Scene | None = None
        if view.kind in ("machine", "drawing"):
            self._inner = MachineScene(self.game, exhibit.fitted(view))
        elif view.kind in ("plan", "desk"):
            self._inner = TrackScene(self.game) if view.kind == "plan" else DeskScene(self.game)

    @property
    def is_picture(self) -> bool:
        """Whether it is painted in half blocks, and so needs all its rows."""
        return self.view.kind in ("machine", "drawing", "plot")

    def glide(self, seconds: float) -> bool:
        return isinstance(self._inner, MachineScene) and self._inner.glide(seconds)

    def _plot(self) -> Plot:
        stamp, trial = (self.game.simulation.faults[:], language()), self.exhibit.figure.trial
        if not self._plotted or self._plotted[0] != stamp:
            assert trial
            self._plotted = stamp, PLOTS[self.view.subject](self.game.simulation, trial)
        return self._plotted[1]

    def reading(self) -> str:
        """What the picture shows at this instant, if it has words for that."""
        if isinstance(self._inner, MachineScene):
            return self._inner.pose.caption
        return self._plot().words if self.view.kind == "plot" else ""

    def scroll(self, rows: int) -> None:
        if isinstance(self._inner, TrackScene):
            self._inner.pan(5 * rows, rows)
        self.viewport.y += rows

    def stamp(self) -> object:
        return self, self.mode, self._inner.stamp() if self._inner else super().stamp()

    def paint(self, width: int, height: int) -> Canvas:
        if self.view.kind == "sheet":
            whole = draw_figure_sheet(self.game, self.view.coils, width - 2, self.exhibit.figure.without)
            self.scrolls = whole.height > height
            return self.viewport.view(whole, width, height)
        if self._inner is None:
            return raster.paint(self._plot().picture, width, height, self.mode)
        if isinstance(self._inner, MachineScene):
            self._inner.mode = self.mode
        elif isinstance(self._inner, TrackScene):
            self._inner.thin = self.mode == MONO
            canvas = self._inner.paint(width, height)
            self.scrolls = self._inner.is_cramped
            return canvas
        return self._inner.paint(width, height)
