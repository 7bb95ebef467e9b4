"""The shapes that plain data from a save must have."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from voyant.loader.schema import printable

Shape = Callable[[Any], bool]

# Past this, a float no longer holds every whole number.
_LARGEST = 2**53


def anything(_value: object) -> bool:
    return True


def flag(value: object) -> bool:
    return type(value) is bool


def text(value: object) -> bool:
    return type(value) is str


def words(value: object) -> bool:
    return type(value) is str and (value.isprintable() or printable(value) == value)


def count(value: object) -> bool:
    return type(value) is int and 0 <= value < _LARGEST


def whole(value: object) -> bool:
    return type(value) is int and abs(value) < _LARGEST


def number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < _LARGEST


def maybe(shape: Shape) -> Shape:
    return lambda value: value is None or shape(value)


def either(*shapes: Shape) -> Shape:
    return lambda value: any(shape(value) for shape in shapes)


def list_of(shape: Shape) -> Shape:
    return lambda value: type(value) is list and all(map(shape, value))


def row(*shapes: Shape) -> Shape:
    def fits(value: object) -> bool:
        if type(value) is not list or len(value) != len(shapes):
            return False
        return all(shape(item) for shape, item in zip(shapes, value, strict=True))

    return fits


def table_of(shape: Shape) -> Shape:
    return lambda value: type(value) is dict and all(map(words, value)) and all(map(shape, value.values()))


def exactly(**shapes: Shape) -> Shape:
    """All of these keys, and no other."""
    fits = some_of(shapes)
    return lambda value: fits(value) and value.keys() == shapes.keys()


def some_of(shapes: Mapping[str, Shape]) -> Shape:
    """Any of these keys may be missing, and there may be others."""
    return lambda value: (
        type(value) is dict and all(shapes.get(key, anything)(item) for key, item in value.items())
    )
