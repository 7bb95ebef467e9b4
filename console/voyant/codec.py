"""The codec between typed records and the JSON data of a stored file.

`encode` and `decode` follow a type's annotations:

| type | stored as |
|---|---|
| an attrs class | an object. An unknown key is refused, and a field with a default may be missing |
| `NamedTuple`, `tuple[A, B]` | a list of exactly that length |
| `list[A]`, `tuple[A, ...]`, `Sequence[A]`; `frozenset[A]` | a list; a sorted list |
| `dict[K, V]`, `Mapping[K, V]` | an object |
| `Ref` | `"lever MN"` |
| a union | the first member that fits |

Decoding is strict. A boolean is no number, a number is finite and below 2**53, and a `str` holds no control
character. cattrs is slow to import, so it is imported by the first call.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from types import NoneType, UnionType
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    Literal,
    TypeVar,
    Union,
    get_args,
    get_origin,
    get_type_hints,
    overload,
)

import attrs
from attrs import frozen

from voyant.names import Ref

if TYPE_CHECKING:
    from cattrs import Converter

T = TypeVar("T")
_Decoder = Callable[[Any, Any], Any]
_Encoder = Callable[[Any], Any]

# Past this, a float no longer holds every whole number.
_LARGEST = 2**53
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_COLLECTIONS = {list: list, tuple: tuple, Sequence: tuple, frozenset: frozenset, set: set}


class DecodeError(ValueError):
    """Stored data does not fit its type."""


def printable(text: str) -> str:
    """Text with nothing in it that a terminal would act on."""
    return _CONTROLS.sub("", text).replace("\t", " ")


def require(condition: object) -> None:
    """Refuse stored data unless a condition holds."""
    if not condition:
        raise DecodeError


def stored(key: str = "", *, omit_default: bool = False) -> dict[str, object]:
    """Metadata for a field, as in `field(default=0, metadata=stored("free-at"))`.

    `key` is its key in a file, if that is not its name. With `omit_default`, its default is not written.
    """
    return {"stored_key": key, "omit_default": omit_default}


@frozen(eq=False)
class Via:
    """An annotation for a value that is stored as another type: `Annotated[bool, Via(str, decode, encode)]`.

    `decode` is given a checked value of `stored_type`, and raises `ValueError` to refuse it.
    """

    stored_type: object
    decode: Callable[[Any], object]
    encode: Callable[[Any], object] = lambda value: value


def checked(stored_type: object, condition: Callable[[Any], object]) -> Via:
    """An annotation that refuses a value unless it meets a condition."""

    def check(value: object) -> object:
        require(condition(value))
        return value

    return Via(stored_type, check)


Count = Annotated[int, checked(int, lambda number: number >= 0)]
"""A whole number that is not negative, such as a time in milliseconds."""

RawText = Annotated[str, checked(Any, lambda text: type(text) is str)]
"""Text that may hold any character, such as that of a station file. It is not fit to be shown as it is."""

OptionalRef = Annotated[
    Ref | None, Via(str, lambda text: Ref.parse(text) if text else None, lambda ref: str(ref or ""))
]
"""A reference, or None, which is stored as `""`."""


def encode(value: object, as_type: object = None) -> Any:
    """A value as data fit for JSON. A record knows its own type; anything else needs `as_type`."""
    return _converter().unstructure(value, as_type or type(value))


@overload
def decode(data: object, as_type: type[T]) -> T: ...
@overload
def decode(data: object, as_type: object) -> Any: ...
def decode(data: object, as_type: Any) -> Any:
    """Data from JSON as a value of a type. Raises `DecodeError` if it does not fit."""
    try:
        return _converter().structure(data, as_type)
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        raise DecodeError(*error.args) from error


def _scalar(*types: type, fits: Callable[[Any], bool] = lambda _: True) -> _Decoder:
    def decoder(data: object, _: object) -> object:
        if type(data) not in types or not fits(data):
            raise DecodeError(data)
        return data

    return decoder


def _origin(kind: object) -> Any:
    return get_origin(kind)


def _is_row(kind: Any) -> bool:
    named = isinstance(kind, type) and issubclass(kind, tuple) and hasattr(kind, "_fields")
    return named or (_origin(kind) is tuple and ... not in get_args(kind))


def _via(kind: Any) -> Via | None:
    notes = get_args(kind)[1:] if _origin(kind) is Annotated else ()
    return next((note for note in notes if isinstance(note, Via)), None)


@cache
def _converter() -> Converter:
    from cattrs import Converter

    converter = Converter(detailed_validation=False)
    text = _scalar(str, fits=lambda text: text.isprintable() or printable(text) == text)
    converter.register_structure_hook(str, text)
    converter.register_structure_hook(bool, _scalar(bool))
    converter.register_structure_hook(int, _scalar(int, fits=lambda number: abs(number) < _LARGEST))
    converter.register_structure_hook(float, _scalar(int, float, fits=lambda number: abs(number) < _LARGEST))
    converter.register_structure_hook(NoneType, _scalar(NoneType))
    converter.register_structure_hook(Ref, lambda data, _: Ref.parse(text(data, str)))
    converter.register_unstructure_hook(Ref, str)
    hooks = _Hooks(converter)
    # The last to be registered is tried first.
    for applies, make in (
        (lambda kind: _origin(kind) in _COLLECTIONS, hooks.collection),
        (lambda kind: _origin(kind) in (dict, Mapping), hooks.mapping),
        (lambda kind: _origin(kind) in (Union, UnionType), hooks.union),
        (lambda kind: _origin(kind) is Literal, hooks.literal),
        (lambda kind: isinstance(kind, type) and attrs.has(kind), hooks.record),
        (_is_row, hooks.row),
        (lambda kind: _via(kind) is not None, hooks.via),
    ):
        pair = cache(make)
        converter.register_structure_hook_factory(applies, lambda kind, *, pair=pair: pair(kind)[0])
        converter.register_unstructure_hook_factory(applies, lambda kind, *, pair=pair: pair(kind)[1])
    return converter


class _Hooks:
    """Makes the decoder and the encoder of each compound type. Those of cattrs would take a string for a list."""

    def __init__(self, converter: Converter) -> None:
        self.converter = converter

    def _of(self, kind: Any) -> tuple[_Encoder, _Encoder]:
        decoder = self.converter.get_structure_hook(kind)
        return lambda data: decoder(data, kind), self.converter.get_unstructure_hook(kind)

    def collection(self, kind: Any) -> tuple[_Decoder, _Encoder]:
        make, (read, write) = _COLLECTIONS[_origin(kind)], self._of(get_args(kind)[0])
        arrange: _Encoder = sorted if make in (set, frozenset) else list

        def decoder(data: Any, _: object) -> object:
            require(type(data) is list)
            return make(map(read, data))

        return decoder, lambda items: arrange(map(write, items))

    def mapping(self, kind: Any) -> tuple[_Decoder, _Encoder]:
        (read_key, write_key), (read, write) = map(self._of, get_args(kind))

        def decoder(data: Any, _: object) -> object:
            require(type(data) is dict)
            return {read_key(key): read(item) for key, item in data.items()}

        return decoder, lambda items: {write_key(key): write(item) for key, item in items.items()}

    def row(self, kind: Any) -> tuple[_Decoder, _Encoder]:
        columns = get_args(kind) or get_type_hints(kind, include_extras=True).values()
        make, pairs = getattr(kind, "_make", tuple), [self._of(column) for column in columns]

        def decoder(data: Any, _: object) -> object:
            require(type(data) is list)
            return make([read(item) for (read, _), item in zip(pairs, data, strict=True)])

        return decoder, lambda items: [write(item) for (_, write), item in zip(pairs, items, strict=True)]

    def literal(self, kind: Any) -> tuple[_Decoder, _Encoder]:
        choices = get_args(kind)
        return _scalar(*map(type, choices), fits=choices.__contains__), lambda value: value

    def union(self, kind: Any) -> tuple[_Decoder, _Encoder]:
        pairs = [self._of(member) for member in get_args(kind) if member is not NoneType]
        optional = NoneType in get_args(kind)
        write = pairs[0][1] if len(pairs) == 1 else self.converter.unstructure

        def decoder(data: object, _: object) -> object:
            if data is None and optional:
                return None
            for read, _ in pairs:
                try:
                    return read(data)
                except (ValueError, TypeError, KeyError):
                    continue
            raise DecodeError(data)

        return decoder, lambda value: None if value is None else write(value)

    def record(self, kind: Any) -> tuple[_Decoder, _Encoder]:
        from cattrs.gen import make_dict_structure_fn, make_dict_unstructure_fn, override

        attrs.resolve_types(kind)
        keys = {one.name: one.metadata.get("stored_key") or one.name for one in attrs.fields(kind)}
        overrides: dict[str, Any] = {
            one.name: override(rename=keys[one.name], omit_if_default=one.metadata.get("omit_default"))
            for one in attrs.fields(kind)
        }
        read, known = make_dict_structure_fn(kind, self.converter, **overrides), set(keys.values())

        def decoder(data: Any, _: object) -> object:
            require(type(data) is dict and data.keys() <= known)
            return read(data, kind)

        return decoder, make_dict_unstructure_fn(kind, self.converter, **overrides)

    def via(self, kind: Any) -> tuple[_Decoder, _Encoder]:
        via = _via(kind)
        assert via is not None
        read, write = self._of(via.stored_type)
        return lambda data, _: via.decode(read(data)), lambda value: write(via.encode(value))
