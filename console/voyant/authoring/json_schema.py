"""JSON Schemas for editors, made from the tables by which the files are read."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from voyant.loader.files import FORMAT
from voyant.loader.schema import HEADING, LANGUAGES, TABLES, Type
from voyant.teaching.timetable import LISTS, TIMETABLE
from voyant.teaching.tutorial import CASE, COMMON, PARTS, STEP

Schema = dict[str, Any]

_STRING: Schema = {"type": "string"}
_BRACES: Schema = {"type": "string", "pattern": "\\{"}
_AMOUNT: Schema = {"type": ["number", "string"], "minimum": 0}
_NAME: Schema = {"type": ["string", "integer"]}


def _closed(properties: Schema, *required: str) -> Schema:
    return {
        "type": "object",
        "properties": properties,
        "additionalProperties": False,
        "required": [*required],
    }


def _named(schema: Schema) -> Schema:
    return {"type": "object", "additionalProperties": schema}


def _one_or_more(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "array", "items": schema}]}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


_CURVE: Schema = {"anyOf": [_AMOUNT, {"type": "array", "items": {"type": "array", "items": _AMOUNT}}]}
_TYPES: Mapping[str, Schema] = {
    "string": _STRING,
    "name": _NAME,
    "text": {"anyOf": [_STRING, _closed(dict.fromkeys(LANGUAGES, _STRING))]},
    "source": {"anyOf": [_STRING, _closed(dict.fromkeys(("author", "title", "section"), _STRING))]},
    "bool": {"anyOf": [{"type": "boolean"}, _BRACES]},
    "integer": {"anyOf": [{"type": "integer", "minimum": 0}, _BRACES]},
    "clock": {**_STRING, "description": "a time of day, such as 10:40"},
    "time": {**_AMOUNT, "description": "seconds, or a time with its unit"},
    "length": {**_AMOUNT, "description": "metres"},
    "speed": {**_AMOUNT, "description": "km/h"},
    "effort": {**_AMOUNT, "description": "kilograms"},
    "gap": {**_AMOUNT, "description": "millimetres"},
    "number": _AMOUNT,
    "curve": _CURVE,
    "time-curve": _CURVE,
    "feeds": {"anyOf": [_named(_one_or_more(_STRING)), _BRACES]},
    "lamps": {"anyOf": [_named(_one_or_more(_STRING)), _BRACES]},
    "options": _named(_NAME),
}


def _keys(types: Mapping[str, Type]) -> Schema:
    def of(wanted: Type) -> Schema:
        if isinstance(wanted, tuple):
            return {"anyOf": [{"enum": [*wanted]}, _BRACES]}
        return _one_or_more(_ref(wanted[:-1])) if wanted.endswith("*") else _ref(wanted)

    return {key: of(wanted) for key, wanted in types.items()}


def _document(title: str, body: Schema, definitions: Schema) -> Schema:
    body["properties"]["format"] = {"const": FORMAT}
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": title}
    return {**head, **body, "definitions": {**_TYPES, **definitions}}


def station_schema() -> Schema:
    """The JSON Schema of a station file, which serves for a template's file too."""
    repeated = {"only": _STRING, "each": {"type": "object"}}
    tables = {kind: _named(_one_or_more(_closed(_keys(types) | repeated))) for kind, types in TABLES.items()}
    fragment: dict[str, Any] = {
        **{kind: _ref(f"{kind}-tables") for kind in tables},
        "let": {"type": "object"},
        "place": _named(_named(_one_or_more({"type": "object"}))),
        "parameters": _named(_closed({"about": _ref("text"), "default": {}})),
        **_keys({"about": "text", "title": "text", "source": "source"}),
    }
    station = {
        **fragment,
        **_keys(HEADING),
        "option": _named(_closed(_keys({"values": "name*", "about": "text"}), "values")),
        "apparatus": _named(_closed(fragment)),
    }
    return _document(
        "Voyant station", _closed(station, "format"), {f"{kind}-tables": one for kind, one in tables.items()}
    )


def tutorial_schema() -> Schema:
    """The JSON Schema of a tutorial file."""
    parts = {name: _closed(_keys(types), *required) for name, (types, required) in {**PARTS, **LISTS}.items()}
    parts["step"] = _closed(_keys(STEP), "say", "solution")
    keys = _keys({**COMMON, **CASE, **TIMETABLE, **{name: f"{name}*" for name in ("step", *LISTS)}})
    return _document("Voyant tutorial", _closed(keys, "format", "station"), parts)
