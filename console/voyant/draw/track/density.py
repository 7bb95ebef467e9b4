"""The forms that a diagram can take, from airy to close, and the names that they carry."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache

from attrs import evolve, frozen
from rich.cells import cell_len

from voyant.draw.text import clipped
from voyant.draw.track.topology import Stop, Topology
from voyant.loader.devices import Lever
from voyant.loader.station import Station
from voyant.railway.track import RIGHT

ABOVE, INLINE, BELOW = -1, 0, 1
_LONGEST_NAME = 14


@frozen
class Form:
    """One way to draw a station. A row with no lane above it has its names in the rail."""

    above: frozenset[int]
    below: frozenset[int] = frozenset()  # the rows whose zones are named under them
    narrow: bool = False  # ends are named in the lane, and not beyond the rail
    easy: bool = False  # it is taken only if it leaves the trains some room
    treadles: bool = False  # they are named
    sparse: bool = False  # the zones over points are not named
    close: bool = False  # there is no rail between one thing and the next, unless both are names
    keys: bool = False  # it is a desk, and has no zones


@frozen
class Label:
    """The name of a stop, and its place. `start` is counted from the stop's own cell."""

    text: str
    lane: int
    start: int
    width: int


@lru_cache(128)
def forms_for(plan: Topology, height: int, *, keys: bool) -> tuple[Form, ...]:
    """The forms that need no more than `height` rows, if any do, from the fullest to the closest."""
    rows = frozenset(map(int, plan.rows.values()))

    def having(*kinds: str) -> frozenset[int]:
        lines = (line for line in plan.rows if line not in plan.decks)
        return frozenset(
            int(plan.rows[one]) for one in lines if any(s.kind in kinds for s in plan.stops[one])
        )

    crossed = frozenset(int(max(plan.rows[toe.line] for toe in plan.parents(link))) for link in plan.links)
    busy = Counter(
        int(plan.rows[one])
        for one in plan.rows
        for stop in plan.stops[one]
        if stop.kind in ("signal", "points")
    )
    busiest = frozenset(row for row, count in busy.most_common(1) if count > busy.total() / min(len(rows), 4))
    lanes: tuple[frozenset[int], ...] = (
        rows,
        having("signal", "points") | crossed,
        crossed | busiest,
        crossed,
        busiest,
        frozenset[int](),
    )
    if keys:
        lanes = (rows - {0}, crossed, frozenset[int]())
    above = next((one for one in lanes if len(rows) + len(one) <= height), lanes[-1])
    forms = [Form(above, keys=keys), Form(above, narrow=True, keys=keys)]
    if len(rows) + len(above) + len(having("zone")) <= height and not keys:
        forms += [Form(above, having("zone")), Form(above, having("zone"), narrow=True)]
    sparse = [evolve(form, sparse=True) for form in forms]
    easy = [
        evolve(one, easy=True, treadles=named) for named in (True, False) for one in forms if not one.narrow
    ]
    return (*easy, *forms, *sparse, evolve(sparse[-1], close=True))


def shortened(name: str) -> str:
    return clipped(name, _LONGEST_NAME)


def keys_at(station: Station, stop: Stop) -> list[str]:
    """The levers that stand at a stop on a desk."""
    return [lever.name for lever in station.all(Lever) if lever.at and lever.at == stop.ref]


def key_label(station: Station, stop: Stop, text: str) -> Label | None:
    """A stop's label on a desk, where keys are set in the rail and only the ends are named."""
    keys = keys_at(station, stop)
    width = sum(cell_len(shortened(name)) + 3 for name in keys)
    rightward = stop.direction == RIGHT
    if stop.kind in ("end", "buffer"):
        width = width or cell_len(text)
        return Label(text, INLINE, 1 + (not keys) if rightward else -width - (not keys), width)
    if not keys or stop.kind == "corner":
        return None
    return Label(text, INLINE, -(width // 2) if stop.kind != "points" else -width if rightward else 1, width)
