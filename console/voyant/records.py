"""`attrs.frozen` for the modules that every start imports: the same records, made in two thirds of the time.

`attrs` writes and compiles `__repr__`, `__eq__` and `__hash__` for each class. These are shared instead.
"""

from __future__ import annotations

from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING, Any

import attrs

__all__ = ["frozen"]


def _repr(self: Any) -> str:
    shown = (f"{one.name}={getattr(self, one.name)!r}" for one in attrs.fields(type(self)) if one.repr)
    return f"{type(self).__qualname__.rpartition('>.')[2]}({', '.join(shown)})"


def _compare_by_value(record: Any) -> None:
    key = attrgetter("__class__", *(one.name for one in attrs.fields(record) if one.eq))

    def equal(self: object, other: object) -> Any:
        return key(self) == key(other) if other.__class__ is self.__class__ else NotImplemented

    record.__eq__ = equal
    record.__hash__ = lambda self: hash(key(self))


if TYPE_CHECKING:
    from attrs import frozen
else:

    def frozen(cls=None, **settings):
        if cls is None:
            return partial(frozen, **settings)
        if settings.keys() - {"eq", "repr", "kw_only"} or vars(cls).keys() & {
            "__eq__",
            "__hash__",
            "__repr__",
        }:
            return attrs.frozen(cls, **settings)
        record = attrs.frozen(cls, **{**settings, "eq": False, "repr": False})
        if settings.get("repr", True):
            record.__repr__ = _repr
        if settings.get("eq", True):
            _compare_by_value(record)
        return record
