"""Cubes: combinations of positions, such as "points 1 normal and points 3 reversed"."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from functools import reduce
from operator import and_, or_
from typing import Generic, TypeVar

_Key = TypeVar("_Key", bound=Hashable)

Cube = tuple[tuple[_Key, int], ...]


def contradicts(cube: Cube[_Key], positions: Mapping[_Key, int]) -> bool:
    return any(positions.get(key, position) != position for key, position in cube)


def both(one: Cube[_Key], other: Cube[_Key]) -> Cube[_Key] | None:
    """The positions of two cubes together, or None if they cannot be had at once."""
    positions = dict(one)
    for key, position in other:
        if positions.setdefault(key, position) != position:
            return None
    return tuple(positions.items())


def fewest(cubes: Iterable[Cube[_Key]]) -> list[Cube[_Key]]:
    """The cubes, less any that is only a special case of another."""
    kept: list[Cube[_Key]] = []
    for cube in sorted(dict.fromkeys(cubes), key=len):
        if not any(set(one) <= set(cube) for one in kept):
            kept.append(cube)
    return kept


def cover(forbidden: Iterable[Cube[_Key]], allowed: Iterable[Cube[_Key]]) -> list[Cube[_Key]]:
    """Short cubes that take in all that is forbidden, and nothing that is allowed. None could be left out."""
    wanted, others = _Cubes(forbidden), _Cubes(allowed)
    found: dict[Cube[_Key], int] = {}  # each with the forbidden cubes that it takes in
    left = wanted.every
    while left:
        cube = wanted.cubes[(left & -left).bit_length() - 1]
        for literal in cube:
            if not others.compatible(shorter := tuple(one for one in cube if one != literal)):
                cube = shorter
        found[cube] = wanted.within(cube)
        left &= ~found[cube]
    for cube in [*found][::-1]:
        if reduce(or_, (taken for one, taken in found.items() if one != cube), 0) == wanted.every:
            del found[cube]
    return [*found]


class _Cubes(Generic[_Key]):
    """Many cubes, asked about all at once. A set of them is a whole number, with one bit for each."""

    def __init__(self, cubes: Iterable[Cube[_Key]]) -> None:
        self.cubes = [*dict.fromkeys(cubes)]
        self.every = (1 << len(self.cubes)) - 1
        self._having: dict[tuple[_Key, int], int] = defaultdict(int)
        self._naming: dict[_Key, int] = defaultdict(int)
        for at, cube in enumerate(self.cubes):
            for literal in cube:
                self._having[literal] |= 1 << at
        for (key, _position), having in self._having.items():
            self._naming[key] |= having

    def within(self, cube: Cube[_Key]) -> int:
        """Those that are special cases of a cube."""
        return reduce(and_, (self._having[literal] for literal in cube), self.every)

    def compatible(self, cube: Cube[_Key]) -> int:
        """Those that do not contradict a cube."""
        return reduce(and_, (self._having[one] | ~self._naming[one[0]] for one in cube), self.every)
