"""The drawings that the console mounts."""

from voyant.tui.drawings.canvas import Canvas
from voyant.tui.drawings.circuit_view import CircuitView
from voyant.tui.drawings.drawing import Drawing
from voyant.tui.drawings.timing_chart import TimingChart
from voyant.tui.drawings.track_diagram import TrackDiagram


class _Empty(Drawing):
    def wanted_height(self, width: int, most: int) -> int:
        return 0

    def paint(self, width: int, height: int) -> Canvas:
        return Canvas(width, height)


class LockingView(_Empty, can_focus=True): ...


class SignalPicture(_Empty): ...


class Desk(_Empty): ...


__all__ = ["CircuitView", "Desk", "LockingView", "SignalPicture", "TimingChart", "TrackDiagram"]
