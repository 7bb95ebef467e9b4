"""The search for deadlocks, which is in `railway`."""

from voyant.railway.deadlock import Prospects

__all__ = ["Prospects"]
