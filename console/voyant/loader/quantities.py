"""Reads and writes times, lengths and speeds with their units."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

from voyant.loader.errors import bad
from voyant.relays.conditions import fold

_AMOUNT = re.compile(r"\s*(\d+(?:[.,]\d*)?|[.,]\d+)\s*([a-z/]*)")
_GROUPED = re.compile(r"[1-9]\d{0,2},\d{3}")
_CLOCK = re.compile(r"([01]?\d|2[0-3]) ?[:h] ?([0-5]\d)(?::([0-5]\d))?")


def _units(*rows: tuple[float, str]) -> dict[str, float]:
    return {name: size for size, names in rows for name in names.split()}


UNITS: Mapping[str, Mapping[str, float]] = {
    "time": _units(
        (1, "s sec secs second seconds seconde secondes"),
        (0.001, "ms"),
        (60, "m mn min mins minute minutes"),
        (3600, "h hr hour hours heure heures"),
    ),
    "length": _units((1, "m metre metres meter meters"), (1000, "km")),
    "speed": _units((1, "km/h kmh kph"), (3.6, "m/s"), (1.609344, "mph")),
    "gap": _units((1, "mm"), (10, "cm")),
    "effort": _units((1, "kg kgs")),
    "number": _units((1, "a")),
}
_LARGEST = 1e9


def quantity(value: object, measure: str) -> float:
    """Read an amount, in seconds, metres, km/h, millimetres or kilograms.

    A time may have several parts, as in `1m30s`.
    """
    if isinstance(value, int | float) and not isinstance(value, bool):
        total = float(value) if abs(value) <= _LARGEST else math.inf
    elif isinstance(value, str):
        total = _written(value, measure)
    else:
        raise bad(f"not-a-{measure}", word=value)
    if not 0 <= total <= _LARGEST:
        raise bad("out-of-range", word=str(value)[:80], low=0, high=f"{_LARGEST:.0f}")
    return total


def _written(value: str, measure: str) -> float:
    text, units = fold(value).strip(), UNITS[measure]
    total, at = 0.0, 0
    while at == 0 or at < len(text):
        found = _AMOUNT.match(text, at)
        if not found or (at and measure != "time") or (found[2] not in units and (found[2] or at)):
            raise bad(f"not-a-{measure}", word=value[:80])
        if _GROUPED.fullmatch(found[1]):
            raise bad(
                "ambiguous-number",
                word=found[1],
                whole=found[1].replace(",", ""),
                part=found[1].replace(",", "."),
            )
        total += float(found[1].replace(",", ".")) * units.get(found[2], 1)
        at = found.end()
    return total


def milliseconds(value: object) -> int:
    """Read a duration. One that is not zero is at least a millisecond."""
    seconds = quantity(value, "time")
    return max(round(seconds * 1000), 1) if seconds else 0


def within(value: object, measure: str, low: float, high: float) -> float:
    """Read an amount that must lie between two limits."""
    amount = quantity(value, measure)
    if not low <= amount <= high:
        raise bad("out-of-range", word=value, low=f"{low:g}", high=f"{high:g}")
    return amount


def time_of_day(value: object) -> int:
    """Read a time of day, as milliseconds since midnight."""
    found = _CLOCK.fullmatch(str(value).strip().lower())
    if not found:
        raise bad("not-a-clock", word=str(value)[:80])
    return ((int(found[1]) * 60 + int(found[2])) * 60 + int(found[3] or 0)) * 1000


def written_time(ms: int) -> str:
    """Write a duration exactly, in a form that `milliseconds` reads."""
    if ms and ms % 60_000 == 0:
        return f"{ms // 3_600_000}h" if ms % 3_600_000 == 0 else f"{ms // 60_000}m"
    return f"{ms // 1000}.{ms % 1000:03}".rstrip("0").rstrip(".") + "s"


def written_clock(ms: int) -> str:
    """Write a time of day as `HH:MM:SS`."""
    seconds = ms // 1000 % 86_400
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
