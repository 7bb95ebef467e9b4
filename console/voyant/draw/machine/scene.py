"""The scene of an open machine."""

from __future__ import annotations

from voyant.draw.canvas import Canvas
from voyant.draw.machine.raster import Raster
from voyant.draw.palette import DARK
from voyant.draw.scene import Scene
from voyant.game.game import Game
from voyant.i18n import language
from voyant.machines.fitting import Fitted
from voyant.machines.machine import Input
from voyant.machines.pose import Pose, Readings, pose, readings


class MachineScene(Scene):
    """A machine, posed as the simulation stands.

    A lever or a relay moves in no time there. Once `glide` has been called, the picture follows such a change
    at the pace that the machine's file gives, so that the eye can.
    """

    def __init__(self, game: Game, fitted: Fitted) -> None:
        super().__init__(game)
        self.fitted = fitted
        self.part = ""  # the key of the selected part
        self.mode = DARK
        self.raster: Raster | None = None  # as last painted
        self._shown: Readings = {}
        self._posed: tuple[object, Pose] | None = None

    def fit(self, fitted: Fitted) -> None:
        """Show another machine."""
        if fitted is not self.fitted:
            self.fitted, self._shown = fitted, {}

    def glide(self, seconds: float) -> bool:
        """Bring the gliding inputs nearer to their readings. Returns whether any moved."""
        former, shown = self._shown, {}
        for name, reading in readings(self.fitted, self.game.view).items():
            value, was = self.fitted.machine.values[name], former.get(name)
            if isinstance(value, Input) and value.glide and reading is not None:
                most = seconds / value.glide
                far = was is not None and abs(reading - was) > most
                shown[name] = was + (most if reading > was else -most) if far and was is not None else reading
        self._shown = shown
        return shown != former

    def _inputs(self) -> Readings:
        now = readings(self.fitted, self.game.view)
        return {name: None if one is None else self._shown.get(name, one) for name, one in now.items()}

    @property
    def pose(self) -> Pose:
        inputs = self._inputs()
        if not self._posed or self._posed[0] != (self.fitted, inputs, language()):
            self._posed = (self.fitted, inputs, language()), pose(self.fitted, self.game.view, inputs)
        return self._posed[1]

    def paint(self, width: int, height: int) -> Canvas:
        self.raster = Raster(self.pose.picture, width, height, self.mode, self.part)
        return self.raster.canvas

    def stamp(self) -> object:
        return self.fitted, self._inputs(), self.part, self.mode, language()
