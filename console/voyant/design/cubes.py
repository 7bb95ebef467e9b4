"""Cubes: combinations of positions, such as "points 1 normal and points 3 reversed"."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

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
    others = [dict(one) for one in dict.fromkeys(allowed)]
    wanted = [(one, set(one)) for one in dict.fromkeys(forbidden)]
    found: list[Cube[_Key]] = []
    for cube, literals in wanted:
        if not any(literals.issuperset(one) for one in found):
            found.append(_widened(cube, others))
    for cube in found[::-1]:
        rest = [one for one in found if one != cube]
        if all(any(literals.issuperset(one) for one in rest) for _, literals in wanted):
            found = rest
    return found


def _widened(cube: Cube[_Key], allowed: Sequence[Mapping[_Key, int]]) -> Cube[_Key]:
    for literal in cube:
        shorter = tuple(one for one in cube if one != literal)
        if all(contradicts(shorter, one) for one in allowed):
            cube = shorter
    return cube
