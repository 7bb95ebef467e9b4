"""Superseded by `FixedSignal.effort` and `FixedSignal.opening_time`."""

from voyant.loader.expand import Table
from voyant.railway.track import along

USUAL_SIGNAL_EFFORT = 15


def opening_time(table: Table, effort: float) -> int:
    return round(along(table.get("pick", ((0, 0),)), effort) * 1000)
