"""Finds a place for each name, platform and signal box, clear of the rails and of one another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import get_args

from rich.cells import cell_len

from voyant.draw.text import clipped
from voyant.draw.track.geometry import Cabin, Label, Name, NameKind, Place, TrackLayout
from voyant.draw.track.raster import raster_of
from voyant.game.shown_names import shown
from voyant.loader.devices import SignalBox
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.records import frozen

CABIN_WIDTHS = {3: 7, 2: 5, 1: 3}  # by its rows
_ORDER = get_args(NameKind)
_FAR = 12  # columns: how far from its device the name of the selection may stand
_CABIN_REACH = 22  # columns from what it works; a station's only box may stand twice as far
_ENCLOSED = 30  # columns that a box would rather move than stand between two tracks
_LONGEST_TITLE = 24


@frozen(eq=False)
class Lettering:
    """The names that found a place, those that gave way, and the boxes."""

    labels: Sequence[Label]
    unwritten: Sequence[Name]
    cabins: Sequence[Cabin]
    height: int  # the rows that the diagram takes with them


@lru_cache(32)
def letter(
    layout: TrackLayout,
    station: Station,
    language: str,
    wanted: tuple[Ref, ...] = (),
    near: tuple[Ref, ...] = (),
    usual: Lettering | None = None,
) -> Lettering:
    """Place the names. Those that are `wanted` come first and may stand further off; those `near` come next.

    Given the `usual` lettering, this one keeps its height and leaves its boxes where they are.
    """
    page = _Page(layout, station, usual.height if usual else layout.height)
    for standing in usual.cabins if usual else ():
        page.reserve(standing)

    def turn(name: Name) -> tuple[bool, bool, bool, int]:
        refs = set(name.refs)
        return name.kind != "end", refs.isdisjoint(wanted), refs.isdisjoint(near), _ORDER.index(name.kind)

    unwritten = [
        name for name in sorted(layout.names, key=turn) if not page.write(name, far=not turn(name)[1])
    ]
    if usual:
        return Lettering(page.labels, unwritten, usual.cabins, usual.height)
    boxes = [*_boxes(layout, station, language)]
    cabins = [cabin for box in boxes if (cabin := page.build(*box, _CABIN_REACH * (1 + (len(boxes) == 1))))]
    return Lettering(page.labels, unwritten, cabins, 1 + max(row for _x, row in (*page.owners, *page.rails)))


def _boxes(layout: TrackLayout, station: Station, language: str) -> Iterator[tuple[Ref | None, str, int]]:
    """Each box that works something on the ground, with its title and the middle of what it works."""
    xs = {ref: name.x for name in layout.names for ref in name.refs}
    boxes: list[SignalBox | None] = [*station.all(SignalBox)] or [None]
    for box in boxes:
        levers = [one for one in station.levers.values() if one.box == (box.name if box else "")]
        worked = [ref for one in levers for ref in (*one.operates, one.at) if ref in xs]
        points = [ref for ref in worked if ref and ref.kind == "points"]
        if not worked and levers and len(boxes) == 1:
            points = [one.ref for one in layout.turnouts]
        if columns := sorted(xs[ref] for ref in points or worked if ref):
            title = (box.title.said_in(language) or shown(box.name)) if box else ""
            middle = (columns[(len(columns) - 1) // 2] + columns[len(columns) // 2]) // 2
            yield box.ref if box else None, clipped(title, _LONGEST_TITLE), middle


class _Page:
    """The cells that are taken. Those of text keep a blank beside them, except from their own device."""

    def __init__(self, layout: TrackLayout, station: Station, height: int) -> None:
        self.layout, self.height = layout, height
        raster = raster_of(layout, station.track)
        self.rails, self.level = raster.cells, raster.level_at
        self.owners: dict[tuple[int, int], object] = {
            (dot.x, dot.y // 2): None for dot in raster.dots if dot.level
        }
        for pit in layout.pits:
            self.owners |= {(x, row): None for x in pit.columns for row in pit.rows}
        for post in layout.posts:
            self.owners |= {(x, post.row): post.arms for x in post.columns}
        self.labels: list[Label] = []
        self.platforms: dict[int, list[int]] = {}  # by row, as numbers of labels

    def _is_free(self, x: int, row: int, owner: object = ()) -> bool:
        owners = self.owners
        return (
            0 <= x < self.layout.width
            and 0 <= row < self.height
            and (x, row) not in self.rails
            and (x, row) not in owners
            and owners.get((x - 1, row), owner) == owner == owners.get((x + 1, row), owner)
        )

    def _stretches(self, place: Place, name: Name) -> list[range]:
        """The runs of free cells in a place that are long enough for a name."""
        found, start = [], place.low
        for x in range(place.low, place.high + 1):
            if x == place.high or not self._is_free(x, place.row, name.refs):
                if x - start >= name.width:
                    found.append(range(start, x))
                start = x + 1
        return found

    def _add(self, label: Label) -> None:
        self.labels.append(label)
        self.owners |= {(x, label.row): label for x in label.columns}

    def write(self, name: Name, *, far: bool) -> bool:
        if name.kind == "platform" and any(self._platform(name, place) for place in name.places):
            return True
        kind = "zone" if name.kind == "platform" else name.kind
        for place in name.places:
            if place is not name.places[0] and self._is_anothers(place, name):
                continue
            if spots := [*self._spots(place, name)]:
                self._add(
                    Label(
                        kind, name.refs, place.row, min(spots)[-1], name.pointing * (name.y // 2 - place.row)
                    )
                )
                return True
        if far and (spots := [*self._spots_anywhere(name)]):
            _distance, row, columns = min(spots)
            self._add(Label(kind, name.refs, row, columns))
            return True
        return False

    def _is_anothers(self, place: Place, name: Name) -> bool:
        """Whether a name here would be read as that of something on the next track."""
        beyond = 2 * place.row - name.y // 2
        return name.kind == "points" and (name.x, 2 * beyond + (beyond < place.row)) in self.level

    def _spots(self, place: Place, name: Name) -> Iterator[tuple[tuple[int, int, int], int, range]]:
        for free in self._stretches(place, name):
            x = max(min(place.best, free.stop - name.width), free.start)
            distance = abs(x - place.best) + 3 * abs(place.row - name.y // 2)
            yield (distance, place.row, x), place.row, range(x, x + name.width)

    def _spots_anywhere(self, name: Name) -> Iterator[tuple[tuple[int, int, int], int, range]]:
        for row in range(self.height):
            low, high = name.x - _FAR - name.width, name.x + _FAR + name.width
            yield from self._spots(Place(row, low, high, name.x - name.width // 2), name)

    def _platform(self, name: Name, place: Place) -> bool:
        """Build a platform along all the room that there is. Two roads that share a lane share an island."""
        for at in self.platforms.get(place.row, [])[-4:]:
            other = self.labels[at]
            shared = range(max(other.columns.start, place.low), min(other.columns.stop, place.high))
            width = name.width + 3 + cell_len(shown(other.refs[0].name))
            if len(other.refs) == 1 and len(shared) >= width:
                upper = name.y // 2 < place.row
                self.labels[at] = other._replace(
                    refs=name.refs + other.refs if upper else other.refs + name.refs
                )
                return True
        stretches = self._stretches(place, name)
        if not stretches:
            return False
        free = max(stretches, key=len)
        inset = (len(free) >= name.width + 9) + (len(free) >= name.width + 16)
        self.platforms.setdefault(place.row, []).append(len(self.labels))
        self._add(Label("platform", name.refs, place.row, range(free.start + inset, free.stop - inset)))
        return True

    def _is_enclosed(self, x: int, top: int, rows: int) -> bool:
        """Whether a place is in the narrow way between two tracks."""
        sides = (range(top - 3, top), range(top + rows, top + rows + 3))
        return all(any((x, row) in self.rails for row in side) for side in sides)

    def build(self, ref: Ref | None, title: str, middle: int, reach: int) -> Cabin | None:
        """Stand a box in the open, as near as it can be to what it works, and as large as there is room for."""
        layout, best = self.layout, None
        columns = range(max(middle - reach, 0), min(middle + reach, layout.width))
        # For each cell, how many are free from there to the right.
        clear = []
        for row in range(self.height):
            free = [0]
            for x in reversed(columns):
                free.append(free[-1] + 1 if self._is_free(x, row) else 0)
            clear.append(free[:0:-1])
        between = {y // 2 for rail in layout.rails for _x, y, _metres in rail.vertices}
        for rows, width in CABIN_WIDTHS.items():
            for words in dict.fromkeys((title, clipped(shown(ref.name), _LONGEST_TITLE) if ref else "")):
                whole = width + 2 + (cell_len(words) + 1) * bool(words)
                for row in range(self.height - rows + 1):
                    penalty = 11 * (3 - rows) + 18 * (words != title) + 3 * (row < max(between))
                    for at, room in enumerate(map(min, zip(*clear[row : row + rows], strict=True))):
                        x = columns[at] + 1
                        cost = abs(x + width // 2 - middle) + penalty
                        if room >= whole and (best is None or cost < best[0]):
                            if self._is_enclosed(x + width // 2, row, rows):
                                cost += _ENCLOSED
                            if best and cost >= best[0]:
                                continue
                            best = cost, Cabin(ref, x, row, rows, words)
        if best is None:
            return None
        self.reserve(best[1])
        return best[1]

    def reserve(self, cabin: Cabin) -> None:
        width = CABIN_WIDTHS[cabin.rows] + (cell_len(cabin.title) + 1) * bool(cabin.title)
        rows = range(cabin.row, cabin.row + cabin.rows)
        self.owners |= {(x, row): cabin for x in range(cabin.x, cabin.x + width) for row in rows}
