"""Finds the pixels that a mark covers. Upright edges are snapped to the grid, and the others are smoothed."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from voyant.machines.picture import Disc, Point, Polygon, Stroke

Pixel = tuple[int, int]
_Outline = Sequence[Point]

_SCANS = 4  # scan lines to a pixel
_LEVELS = 4  # shades of an edge, few enough for a terminal to keep a style for each
_DASH = 1.5


@lru_cache(maxsize=2048)
def coverage(mark: Polygon | Disc | Stroke, scale: float, width: int, height: int) -> dict[Pixel, float]:
    """How much of each pixel a mark covers, in a picture of this size."""
    spans: dict[int, list[tuple[float, float]]] = defaultdict(list)
    for outline in _outlines(mark, scale):
        crossings: dict[int, list[float]] = defaultdict(list)
        for (x, y), (end_x, end_y) in pairwise((*outline, outline[0])):
            first, last = (math.ceil(one * _SCANS - 0.5) for one in sorted((y, end_y)))
            for scan in range(max(first, 0), min(last, height * _SCANS)):
                crossings[scan].append(x + ((scan + 0.5) / _SCANS - y) * (end_x - x) / (end_y - y))
        for scan, found in crossings.items():
            found.sort()
            spans[scan] += zip(found[::2], found[1::2], strict=True)
    covered: dict[Pixel, float] = defaultdict(float)
    for scan, runs in spans.items():
        row, done = scan // _SCANS, 0.0
        for start, end in sorted(runs):
            start, end = max(start, done), min(end, width)
            for column in range(int(start), math.ceil(end)) if start < end else ():
                covered[column, row] += min(end, column + 1) - max(start, column)
            done = max(done, end)
    # The contrast is raised, or a thin line would be a smear.
    shades = ((pixel, round((share / _SCANS - 0.12) * 1.45 * _LEVELS)) for pixel, share in covered.items())
    return {pixel: min(shade / _LEVELS, 1) for pixel, shade in shades if shade > 0}


def _outlines(mark: Polygon | Disc | Stroke, scale: float) -> Iterator[_Outline]:
    if isinstance(mark, Disc):
        yield _circle((mark.x * scale, mark.y * scale), mark.radius * scale)
        return
    points = [(x * scale, y * scale) for x, y in mark.points]
    if not points:
        return
    if isinstance(mark, Polygon):
        xs, ys = (sorted(set(one)) for one in zip(*points, strict=True))
        upright = len(points) == 4 and len(xs) == len(ys) == 2
        yield _box(xs[0], ys[0], xs[1], ys[1]) if upright else points
        return
    half = max(mark.width * scale, 0.9) / 2
    for start, end in _dashes(points, _DASH * max(scale, 1)) if mark.dashed else pairwise(points):
        (x, y), (end_x, end_y) = start, end
        if (x == end_x or y == end_y) and half < 1:
            left, top = (_snapped(one - half, one + half)[0] for one in (min(x, end_x), min(y, end_y)))
            right, bottom = (_snapped(one - half, one + half)[1] for one in (max(x, end_x), max(y, end_y)))
            yield _box(left, top, right, bottom)
        elif length := math.dist(start, end):
            dx, dy = (end_y - y) * half / length, (x - end_x) * half / length
            yield (x + dx, y + dy), (end_x + dx, end_y + dy), (end_x - dx, end_y - dy), (x - dx, y - dy)
            yield from (_circle(one, half) for one in (start, end))


def _dashes(points: Sequence[Point], dash: float) -> Iterator[tuple[Point, Point]]:
    gone = 0.0
    for (x, y), (end_x, end_y) in pairwise(points):
        length = math.dist((x, y), (end_x, end_y))
        for number in range(int(gone / (2 * dash)), int((gone + length) / (2 * dash)) + 1):
            low, high = max(2 * dash * number - gone, 0), min(2 * dash * number + dash / 2 - gone, length)
            if low < high:
                start, end = (
                    (x + (end_x - x) * at / length, y + (end_y - y) * at / length) for at in (low, high)
                )
                yield start, end
        gone += length


def _snapped(low: float, high: float) -> tuple[int, int]:
    if high - low >= 1.5:
        return math.floor(low + 0.5), math.floor(high + 0.5)
    return (middle := math.floor((low + high) / 2)), middle + 1


def _box(left: float, top: float, right: float, bottom: float) -> _Outline:
    (left, right), (top, bottom) = _snapped(left, right), _snapped(top, bottom)
    return (left, top), (right, top), (right, bottom), (left, bottom)


def _circle(centre: Point, radius: float) -> _Outline:
    sides = min(8 + int(radius * 3), 64)
    angles = (math.tau * at / sides for at in range(sides))
    return [(centre[0] + radius * math.cos(one), centre[1] + radius * math.sin(one)) for one in angles]
