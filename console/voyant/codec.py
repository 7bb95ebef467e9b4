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
character. It is done by cattrs, which is slow to import, so the first `decode` imports it. Encoding has nothing
to check, and comes before the first frame of a game, so it does without.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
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

from voyant.names import Ref
from voyant.records import frozen

if TYPE_CHECKING:
    from cattrs import Converter

T = TypeVar("T")
_Decoder = Callable[[Any, Any], Any]
_Encoder = Callable[[Any], Any]

# Past this, a float no longer holds every whole number.
_LARGEST = 2**53
_CONTROLS = r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
_COLLECTIONS = {list: list, tuple: tuple, Sequence: tuple, frozenset: frozenset, set: set}


class DecodeError(ValueError):
    """Stored data does not fit its type."""


def printable(text: str) -> str:
    """Text with nothing in it that a terminal would act on."""
    if type(text) is str and text.replace("\n", "").isprintable():
        return text
    return re.sub(_CONTROLS, "", text).replace("\t", " ")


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
    return _encoder(as_type or type(value))(value)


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


def _columns(kind: Any) -> Iterable[Any]:
    return get_args(kind) or get_type_hints(kind, include_extras=True).values()


def _is_record(kind: Any) -> bool:
    return isinstance(kind, type) and attrs.has(kind)


def _keyed_fields(kind: Any) -> dict[str, Any]:
    """The fields of a record, by stored key."""
    attrs.resolve_types(kind)
    return {one.metadata.get("stored_key") or one.name: one for one in attrs.fields(kind)}


# Encoding


@cache
def _encoder(kind: Any) -> _Encoder:
    origin, arguments = _origin(kind), get_args(kind)
    if via := _via(kind):
        write = _encoder(via.stored_type)
        return lambda value: write(via.encode(value))
    if kind is Ref:
        return str
    if _is_row(kind):
        writes = [*map(_encoder, _columns(kind))]
        return lambda items: [write(item) for write, item in zip(writes, items, strict=True)]
    if origin in _COLLECTIONS:
        write = _encoder(arguments[0])
        arrange: _Encoder = sorted if origin in (set, frozenset) else list
        return lambda items: arrange(map(write, items))
    if origin in (dict, Mapping):
        write_key, write = map(_encoder, arguments)
        return lambda items: {write_key(key): write(item) for key, item in items.items()}
    if origin in (Union, UnionType):
        members: list[Any] = [member for member in arguments if member is not NoneType]
        write = _encoder(members[0]) if len(members) == 1 else encode
        return lambda value: None if value is None else write(value)
    if _is_record(kind):
        return _record_encoder(kind)
    if kind in (list, tuple, set, frozenset, dict):
        return _encoder(dict[Any, Any] if kind is dict else tuple[Any, ...] if kind is tuple else kind[Any])
    return encode if kind is Any else lambda value: value


def _record_encoder(kind: Any) -> _Encoder:
    fields = _keyed_fields(kind)
    writes = [(key, one.name, _encoder(one.type)) for key, one in fields.items()]
    optional = [(key, one) for key, one in fields.items() if one.metadata.get("omit_default")]

    def encoder(record: object) -> dict[str, Any]:
        data = {key: write(getattr(record, name)) for key, name, write in writes}
        for key, one in optional:
            if getattr(record, one.name) == getattr(one.default, "factory", lambda one=one: one.default)():
                del data[key]
        return data

    return encoder


# Decoding. The hooks of cattrs itself convert what they can, and would take a string for a list.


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
    # The last to be registered is tried first.
    register = converter.register_structure_hook_factory
    register(lambda kind: _origin(kind) in _COLLECTIONS, _collection_decoder)
    register(lambda kind: _origin(kind) in (dict, Mapping), _mapping_decoder)
    register(lambda kind: _origin(kind) in (Union, UnionType), _union_decoder)
    register(lambda kind: _origin(kind) is Literal, _literal_decoder)
    register(_is_record, _record_decoder)
    register(_is_row, _row_decoder)
    register(lambda kind: _via(kind) is not None, _via_decoder)
    return converter


def _reader(kind: Any) -> Callable[[Any], Any]:
    decoder = _converter().get_structure_hook(kind)
    return lambda data: decoder(data, kind)


def _collection_decoder(kind: Any) -> _Decoder:
    make, read = _COLLECTIONS[_origin(kind)], _reader(get_args(kind)[0])

    def decoder(data: Any, _: object) -> object:
        require(type(data) is list)
        return make(map(read, data))

    return decoder


def _mapping_decoder(kind: Any) -> _Decoder:
    read_key, read = map(_reader, get_args(kind))

    def decoder(data: Any, _: object) -> object:
        require(type(data) is dict)
        return {read_key(key): read(item) for key, item in data.items()}

    return decoder


def _row_decoder(kind: Any) -> _Decoder:
    make, reads = getattr(kind, "_make", tuple), [*map(_reader, _columns(kind))]

    def decoder(data: Any, _: object) -> object:
        require(type(data) is list)
        return make([read(item) for read, item in zip(reads, data, strict=True)])

    return decoder


def _literal_decoder(kind: Any) -> _Decoder:
    choices = get_args(kind)
    return _scalar(*map(type, choices), fits=choices.__contains__)


def _union_decoder(kind: Any) -> _Decoder:
    reads = [_reader(member) for member in get_args(kind) if member is not NoneType]
    optional = NoneType in get_args(kind)

    def decoder(data: object, _: object) -> object:
        if data is None and optional:
            return None
        for read in reads:
            with suppress(ValueError, TypeError, KeyError):
                return read(data)
        raise DecodeError(data)

    return decoder


def _record_decoder(kind: Any) -> _Decoder:
    from cattrs.gen import make_dict_structure_fn, override

    fields = _keyed_fields(kind)
    renames: dict[str, Any] = {one.name: override(rename=key) for key, one in fields.items()}
    read = make_dict_structure_fn(kind, _converter(), **renames)

    def decoder(data: Any, _: object) -> object:
        require(type(data) is dict and data.keys() <= fields.keys())
        return read(data, kind)

    return decoder


def _via_decoder(kind: Any) -> _Decoder:
    via = _via(kind)
    assert via is not None
    read = _reader(via.stored_type)
    return lambda data, _: via.decode(read(data))
