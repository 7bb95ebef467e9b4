"""The drawings that the console mounts."""

from voyant.tui.widgets.circuit_view import CircuitView
from voyant.tui.widgets.desk import Desk
from voyant.tui.widgets.locking_view import LockingView
from voyant.tui.widgets.timing_chart import TimingChart
from voyant.tui.widgets.track_diagram import TrackDiagram

__all__ = ["CircuitView", "Desk", "LockingView", "TimingChart", "TrackDiagram"]
