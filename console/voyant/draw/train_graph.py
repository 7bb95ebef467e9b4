"""A time-distance graph: time runs to the right, and the line runs down the page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from attrs import frozen
from rich.cells import cell_len

from voyant.draw.canvas import Canvas
from voyant.draw.text import clipped
from voyant.game.shown_names import shown
from voyant.loader.quantities import written_clock

Point = tuple[int, float]
"""A time of day in milliseconds, which may run past midnight, and a place in metres."""

_MINUTE, _DAY = 60_000, 86_400_000
_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 360, 720)  # minutes between two marks of the time
_BETWEEN_HOURS = 9  # columns
_LONGEST_NAME = 13
_A_THICK_LINE = 10  # the columns that each train needs for one
# The bit of each dot of a braille cell, by its column and row.
_DOTS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))
_BRAILLE = 0x2800


@frozen
class GraphLine:
    """One train: its booked run is dotted, and its real run is solid. One with no name is only in the background."""

    name: str
    style: str
    booked: Sequence[Point]
    real: Sequence[Point]


class Flag(NamedTuple):
    """A letter that marks a time on the axis."""

    at: int
    letter: str


def samples(*, plain: bool) -> tuple[str, str]:
    """A piece of a booked run and of a real one, for a key to the graph."""
    left, right = (column[1] for column in _DOTS)
    return ("...", "***") if plain else (chr(_BRAILLE + left) * 3, chr(_BRAILLE + left + right) * 3)


def draw_graph(
    lines: Sequence[GraphLine],
    places: Sequence[tuple[str, float]],
    flags: Sequence[Flag],
    size: tuple[int, int],
    *,
    plain: bool = False,
) -> Canvas:
    """Draw a graph, whose last line is on top. If it is `plain`, it is made of stars and full stops."""
    canvas, points = Canvas(*size), [point for one in lines for point in (*one.booked, *one.real)]
    if points and size[1] > 2:
        margin = min(max((cell_len(name) for name, _metres in places), default=0), _LONGEST_NAME) + 3
        graph = _Graph(canvas, margin, points, [metres for _name, metres in places], plain)
        graph.rule(places, flags)
        named = [line for line in lines if line.name]
        for line in named:
            graph.plot(line.booked, f"{line.style} dim", dotted=True)
        for line in lines:
            roomy = graph.columns >= _A_THICK_LINE * len(named)
            graph.plot(line.real, line.style, dotted=False, thick=roomy and bool(line.name))
        for line in reversed(named):
            graph.label(line)
    return canvas


class _Graph:
    """The scales of a graph, in dots: two across a cell and four down."""

    def __init__(
        self, canvas: Canvas, left: int, points: Sequence[Point], places: Sequence[float], plain: bool
    ) -> None:
        self.canvas, self.left, self.plain = canvas, left, plain
        self.columns, self.rows = max(canvas.width - left - 1, 2), canvas.height - 1
        times, metres = [time for time, _metres in points], [*places, *(place for _time, place in points)]
        self.start, self.end = min(times) - _MINUTE, max(times) + _MINUTE
        self.top, self.bottom = min(metres), max(metres)
        self.inked: dict[tuple[int, int], tuple[int, bool]] = {}  # a cell's dots, and whether they are booked
        self.written: set[tuple[int, int]] = set()

    def x(self, time: int) -> int:
        return 2 * self.left + round((time - self.start) / (self.end - self.start) * (2 * self.columns - 1))

    def y(self, metres: float) -> int:
        return 1 + round((metres - self.top) / (self.bottom - self.top or 1) * (4 * self.rows - 3))

    def rule(self, places: Sequence[tuple[str, float]], flags: Sequence[Flag]) -> None:
        canvas, left = self.canvas, self.left
        named: dict[int, list[str]] = {}
        for name, metres in places:
            named.setdefault(self.y(metres) // 4, []).append(name)
        for row in range(self.rows):
            canvas.put(left - 1, row, "┤" if row in named else "│", "rule")
        for row, names in named.items():
            text = ", ".join(names) if cell_len(", ".join(names)) <= left - 3 else names[0]
            text = clipped(text, left - 3)
            canvas.put(left - 2 - cell_len(text), row, text, "zone")
            canvas.put(left, row, "─" * self.columns, "track-faint")
        a_column = (self.end - self.start) / self.columns
        step = _MINUTE * next((one for one in _STEPS if one * _MINUTE >= _BETWEEN_HOURS * a_column), 1440)
        for time in range(-(-self.start // step) * step, self.end, step):
            x = self.x(time) // 2
            for row in range(self.rows):
                canvas.put(x, row, "┼" if row in named else "│", "track-faint")
            if x + 3 <= canvas.width:
                canvas.put(x - 2, self.rows, written_clock(time % _DAY)[:5], "faint")
        taken: set[int] = set()
        for flag in flags:
            x = max(min(self.x(flag.at) // 2, canvas.width - 2), left)
            while {x - 1, x, x + 1} & taken:
                x += 1
            taken |= {x - 1, x, x + 1}
            self._clear_hour(x)
            canvas.put(x - 1, self.rows, f" {flag.letter} ", "selected")

    def _clear_hour(self, x: int) -> None:
        """Rub out the whole of any hour that a flag would cover in part."""
        row = self.canvas.cells[self.rows]
        for start, way in ((x - 1, -1), (x, -1), (x, 1), (x + 1, 1)):
            at = start + (way if start == x else 0)
            while 0 <= at < len(row) and row[at][1] == "faint":
                row[at], at = (" ", ""), at + way

    def _dots(self, points: Sequence[Point]) -> Iterator[tuple[int, int]]:
        corners = [(self.x(time), self.y(metres)) for time, metres in points]
        yield from corners[:1]
        for (x, y), (end_x, end_y) in pairwise(corners):
            count = max(abs(end_x - x), abs(end_y - y))
            for step in range(1, count + 1):
                yield x + round((end_x - x) * step / count), y + round((end_y - y) * step / count)

    def plot(self, points: Sequence[Point], style: str, *, dotted: bool, thick: bool = False) -> None:
        for x, y in list(self._dots(points))[:: 3 if dotted else 1]:
            cell = x // 2, y // 4
            bits, booked = self.inked.get(cell, (0, dotted))
            # A real run takes a cell from a booked one.
            bits = (bits if booked == dotted else 0) | _DOTS[x % 2][y % 4]
            bits |= _DOTS[1 - x % 2][y % 4] if thick else 0
            self.inked[cell] = bits, dotted
            self.canvas.put(*cell, ("." if dotted else "*") if self.plain else chr(_BRAILLE + bits), style)

    def label(self, line: GraphLine) -> None:
        """Write a train's name beside its run, at the first place where it covers no line."""
        width = cell_len(shown(line.name))
        cells = dict.fromkeys((x // 2, y // 4) for x, y in self._dots(line.real or line.booked))
        for over_booked in (False, True):
            for x, y in cells:
                for start in (x + 2, x - width - 1):
                    wanted = [(at, y) for at in range(start - 1, start + width + 1)]
                    inked = (self.inked[one][1] for one in wanted[1:-1] if one in self.inked)
                    if (
                        self.left <= start <= self.canvas.width - width
                        and self.written.isdisjoint(wanted)
                        and all(over_booked and booked for booked in inked)
                    ):
                        self.written.update(wanted)
                        self.canvas.put(start, y, shown(line.name), line.style)
                        return
