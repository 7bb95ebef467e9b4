"""A grid of cells to paint on, each with a glyph and the name of a style."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby
from typing import Literal, NamedTuple

from rich.cells import cell_len

from voyant.draw.text import Row, Span
from voyant.names import Ref
from voyant.records import frozen


class CircuitItem(NamedTuple):
    """Something on a circuit sheet: a contact by its place, a coil by its rung, or a node by its index."""

    kind: Literal["contact", "coil", "node"]
    number: int

    def __str__(self) -> str:
        return f"{self.kind} {self.number}"


SpotKey = Ref | CircuitItem | Literal["accident", "notes", "walker"]
"""What is drawn at a spot."""

_BLANK = (" ", "")


@frozen
class Spot:
    """The cells at which something is drawn, to click on it or to scroll to it."""

    x: int
    y: int
    width: int = 1


class Canvas:
    """A grid of styled cells, with the spots at which things are drawn. What falls beyond its edges is lost."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = max(width, 0), max(height, 0)
        self.cells = [[_BLANK] * self.width for _ in range(self.height)]
        self.spots: dict[SpotKey, Spot] = {}

    def put(self, x: int, y: int, text: str, style: str = "plain") -> int:
        """Write text in one style, and return the column after it."""
        glyphs = _cells(text)
        if 0 <= y < self.height:
            low, high = max(x, 0), min(x + len(glyphs), self.width)
            if low < high:
                self.cells[y][low:high] = [(glyph, style) for glyph in glyphs[low - x : high - x]]
        return x + len(glyphs)

    def write(self, x: int, y: int, spans: Iterable[Span]) -> int:
        for span in spans:
            x = self.put(x, y, span.text, span.style)
        return x

    def is_blank(self, x: int, y: int, width: int = 1) -> bool:
        inside = 0 <= y < self.height and x >= 0 and x + width <= self.width
        return inside and all(cell == _BLANK for cell in self.cells[y][x : x + width])

    def paste(self, other: Canvas, x: int, y: int, top: int = 0, bottom: int | None = None) -> None:
        """Lay another canvas with its corner at `x, y`, on the rows from `top` to before `bottom` only."""
        bottom = self.height if bottom is None else min(bottom, self.height)
        low, high = max(x, 0), min(x + other.width, self.width)
        rows = range(max(y, top), min(y + other.height, bottom))
        for row in rows if low < high else ():
            self.cells[row][low:high] = other.cells[row - y][low - x : high - x]
        for key, spot in other.spots.items():
            if spot.y + y in rows:
                self.spots[key] = Spot(spot.x + x, spot.y + y, spot.width)

    def key_at(self, x: int, y: int) -> SpotKey | None:
        """What is drawn at a cell, or failing that just beside it."""
        near = (
            (abs(spot.y - y) + max(spot.x - x, x - spot.x - spot.width + 1, 0), key)
            for key, spot in self.spots.items()
        )
        distance, key = min(near, key=lambda one: (one[0], str(one[1])), default=(0, None))
        return key if distance <= 1 else None

    def row(self, y: int) -> Row:
        return tuple(
            Span("".join([glyph for glyph, _ in cells]), style)
            for style, cells in groupby(self.cells[y], key=lambda cell: cell[1])
        )

    def rows(self) -> list[Row]:
        return [self.row(y) for y in range(self.height)]

    def __str__(self) -> str:
        return "\n".join("".join(glyph for glyph, _ in row).rstrip() for row in self.cells)


def _cells(text: str) -> list[str]:
    """Split text into one string a cell. An empty one follows a wide glyph, and an accent goes with its letter."""
    if text.isascii() or cell_len(text) == len(text):
        return list(text)
    cells: list[str] = []
    for glyph in text:
        if size := cell_len(glyph):
            cells += [glyph, ""][:size]
        elif cells:
            cells[-1] += glyph
    return cells


def reveal(offset: int, low: int, high: int, window: int, whole: int, margin: int = 0) -> int:
    """The nearest offset at which a window shows the cells from `low` to before `high`."""
    margin = max(min(margin, (window - high + low) // 2), 0)
    return max(min(max(offset, high + margin - window), low - margin, whole - window), 0)


class Viewport:
    """A window on a canvas that may be larger than it."""

    def __init__(self, x: int = 0, y: int = 0) -> None:
        self.x, self.y = x, y

    def follow(self, spot: Spot, whole: Canvas, width: int, height: int) -> None:
        self.x = reveal(self.x, spot.x, spot.x + spot.width, width, whole.width, width // 4)
        self.y = reveal(self.y, spot.y, spot.y + 1, height, whole.height, 2)

    def view(self, whole: Canvas, width: int, height: int, *, centred: bool = True) -> Canvas:
        """The part in sight, with a mark on each side that has more."""
        self.x = max(min(self.x, whole.width - width), 0)
        self.y = max(min(self.y, whole.height - height), 0)
        canvas = Canvas(width, height)
        left, top = (max(spare, 0) // 2 * centred for spare in (width - whole.width, height - whole.height))
        canvas.paste(whole, left - self.x, top - self.y)
        for more, x, glyph in ((self.x, 0, "‹"), (self.x + width < whole.width, width - 1, "›")):
            for y in range(height) if more else ():
                if not canvas.is_blank(x, y):
                    canvas.put(x, y, glyph, "key")
        for more, y, glyph in ((self.y, 0, "↑"), (self.y + height < whole.height, height - 1, "↓")):
            if more:
                x = next((x for x in range(width - 1, -1, -1) if canvas.is_blank(x, y)), width - 1)
                canvas.put(x, y, glyph, "key")
        for key, spot in whole.spots.items():
            x, y = spot.x - self.x, spot.y - self.y
            if isinstance(key, Ref) and key.kind == "train" and not (0 <= x < width and 0 <= y < height):
                glyph = "‹" if x < 0 else "›" if x >= width else "↑" if y < 0 else "↓"
                canvas.put(max(min(x, width - 1), 0), max(min(y, height - 1), 0), glyph, "train-name")
        return canvas
