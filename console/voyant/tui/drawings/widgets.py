"""The drawings that the console mounts."""

from voyant.tui.drawings.circuit_view import CircuitView
from voyant.tui.drawings.desk import Desk
from voyant.tui.drawings.locking_view import LockingView
from voyant.tui.drawings.timing_chart import TimingChart
from voyant.tui.drawings.track_diagram import TrackDiagram

__all__ = ["CircuitView", "Desk", "LockingView", "TimingChart", "TrackDiagram"]
