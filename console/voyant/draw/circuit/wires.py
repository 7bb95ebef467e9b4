"""Wires on a canvas: each cell gets the glyph for the ways that they leave it, heavy where they are lit."""

from __future__ import annotations

import unicodedata
from collections import defaultdict
from functools import cache
from itertools import pairwise

from voyant.draw.canvas import Canvas

_WAYS = {"UP": (0,), "DOWN": (1,), "LEFT": (2,), "RIGHT": (3,), "VERTICAL": (0, 1), "HORIZONTAL": (2, 3)}
_WEIGHTS = {"LIGHT": 1, "HEAVY": 2}


@cache
def _glyphs() -> dict[tuple[int, ...], str]:
    """Unicode's names spell out the weight of each arm, as in `DOWN LIGHT AND RIGHT HEAVY`."""
    glyphs = {}
    for glyph in map(chr, range(0x2500, 0x2580)):
        words = unicodedata.name(glyph).split()[2:]
        if all(word in (*_WAYS, *_WEIGHTS, "AND") for word in words):
            arms, weight = [0] * 4, 0
            for phrase in " ".join(words).split(" AND "):
                weight = next((_WEIGHTS[word] for word in phrase.split() if word in _WEIGHTS), weight)
                for way in (way for word in phrase.split() for way in _WAYS.get(word, ())):
                    arms[way] = weight
            glyphs[tuple(arms)] = glyph
    return glyphs


class Wires:
    """A set of wires, gathered so that those that meet are painted as junctions."""

    def __init__(self) -> None:
        self._arms: dict[tuple[int, int], list[int]] = defaultdict(lambda: [0] * 4)

    def run(self, lit: bool, *corners: tuple[int, int]) -> None:
        """A wire through the middles of these cells, each level with the last or plumb with it."""
        for one, other in pairwise(corners):
            (left, top), (right, bottom) = sorted((one, other))
            for x in range(left, right):
                self._join((x, top), 3, (x + 1, top), lit)
            for y in range(top, bottom):
                self._join((left, y), 1, (left, y + 1), lit)

    def _join(self, cell: tuple[int, int], way: int, beyond: tuple[int, int], lit: bool) -> None:
        for arms, arm in ((self._arms[cell], way), (self._arms[beyond], way - 1)):
            arms[arm] = max(arms[arm], 1 + lit)

    def paint(self, canvas: Canvas, lit: str, unlit: str) -> None:
        for (x, y), arms in self._arms.items():
            canvas.put(x, y, _glyphs()[tuple(arms)], lit if 2 in arms else unlit)
