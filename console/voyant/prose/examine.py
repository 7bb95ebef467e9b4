"""Moved to `voyant.prose.describe.examine`."""

from voyant.prose.describe.examine import examine, examine_station, examine_train

__all__ = ["examine", "examine_station", "examine_train"]
