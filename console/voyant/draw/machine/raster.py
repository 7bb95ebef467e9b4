"""Paints a picture in half blocks, two pixels to a cell, as large as the room allows."""

from __future__ import annotations

import math

from rich.cells import cell_len

from voyant.draw.canvas import Canvas
from voyant.draw.machine.colours import Colour, brightness, colour, mix, written
from voyant.draw.machine.coverage import coverage
from voyant.draw.palette import DARK, MONO
from voyant.machines.picture import Label, Picture

_FINE_FROM = 1.5
_SHADES = " ░▒▓█"


class Raster:
    """A picture painted on `canvas`, in the middle. The `selected` part is tinted.

    With the mode `MONO`, shading takes the place of colour.
    """

    def __init__(
        self, picture: Picture, columns: int, rows: int, mode: str = DARK, selected: str = ""
    ) -> None:
        self.canvas, self._mode, self._selected = Canvas(columns, rows), mode, selected
        scale = max(min(columns / picture.width, 2 * rows / picture.height), 0)
        self.scale = scale if scale < 1 else math.floor(scale * 4) / 4
        width, height = int(picture.width * self.scale), int(picture.height * self.scale)
        self._left, self._top = (columns - width) // 2, (2 * rows - height) // 4
        self._ground = colour("ground", mode)
        self._pixels = [[self._ground] * width for _row in range(height + height % 2)]
        self._parts: dict[tuple[int, int], str] = {}
        marks = [one for one in picture.marks if not one.fine or self.scale >= _FINE_FROM]
        for mark in marks:
            if isinstance(mark, Label):
                continue
            paint = colour(mark.fill, mode, round(mark.tone, 2))
            if selected and mark.part == selected:
                paint = mix(paint, colour("letter", mode), 0.3 if mark.fill in ("live", "red") else 0.55)
            for (x, y), share in coverage(mark, self.scale, width, height).items():
                self._pixels[y][x] = paint if share == 1 else mix(self._pixels[y][x], paint, share)
                if mark.part:
                    self._parts[x + self._left, y // 2 + self._top] = mark.part
        for row, (upper, lower) in enumerate(zip(self._pixels[::2], self._pixels[1::2], strict=True)):
            self.canvas.cells[row + self._top][self._left : self._left + width] = map(
                self._cell, upper, lower
            )
        for mark in marks:
            if isinstance(mark, Label):
                self._write(mark)

    def part_at(self, x: int, y: int) -> str:
        """The key of the part that is drawn at a cell, if any is."""
        return self._parts.get((x, y), "")

    def _cell(self, upper: Colour, lower: Colour) -> tuple[str, str]:
        if self._mode == MONO:
            high, low = (min(max(int(brightness(one) * 5 - 0.5), 0), 4) for one in (upper, lower))
            if max(high, low) >= 3 and min(high, low) <= 1:
                return "▀" if high > low else "▄", "plain"
            return _SHADES[max(high, low)], "plain"
        # The ground is left to the screen, whose own may differ.
        if lower == self._ground:
            return (" ", "") if upper == lower else ("▀", written(upper))
        if upper == self._ground:
            return "▄", written(lower)
        return (
            (" ", f"on-{written(lower)}")
            if upper == lower
            else ("▀", f"{written(upper)} on-{written(lower)}")
        )

    def _write(self, label: Label) -> None:
        length, row = cell_len(label.text), math.floor(label.y * self.scale / 2)
        start = math.floor(
            label.x * self.scale - length * {"left": 0, "centre": 0.5, "right": 1}[label.align] + 0.5
        )
        start = max(min(start, self.canvas.width - self._left - length), -self._left)
        ink, under = colour(label.fill, self._mode), self._ground
        if 0 <= row < len(self._pixels) // 2 and 0 <= (middle := start + length // 2) < len(self._pixels[0]):
            under = mix(self._pixels[2 * row][middle], self._pixels[2 * row + 1][middle], 0.5)
        if abs(brightness(ink) - brightness(under)) < 0.25:
            ink = (16, 16, 16) if brightness(under) > 0.5 else (255, 255, 255)
        style = "strong" if label.fill == "letter" else "plain"
        if label.fill == "letter" and label.part == self._selected != "":
            style = "selected"
        elif self._mode != MONO:
            style += f" {written(ink)}" + (f" on-{written(under)}" if under != self._ground else "")
        self.canvas.put(start + self._left, row + self._top, label.text, style)
        for x in range(start, start + length) if label.part else ():
            self._parts[x + self._left, row + self._top] = label.part


def paint(picture: Picture, columns: int, rows: int, mode: str = DARK) -> Canvas:
    return Raster(picture, columns, rows, mode).canvas
