"""JSON Schemas for editors, made from the tables by which the files are read, and the descriptions in `keys/`.

There is no `anyOf`, under which an editor reports a misspelt key as a whole table that fits nothing. A value
that may be of several types lists them, and each of its other keywords applies to one type only.
"""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from voyant.i18n import language
from voyant.loader.files import FORMAT
from voyant.loader.schema import HEADING, LANGUAGES, TABLES, Text, Type, listed
from voyant.teaching.read_timetable import LISTS, TIMETABLE
from voyant.teaching.tutorial import CASE, COMMON, PARTS, STEP

Schema = dict[str, Any]

_STRING: Schema = {"type": "string"}
_TABLE: Schema = {"type": "object"}
_BRACES: Schema = {"type": "string", "pattern": "\\{"}
_AMOUNT: Schema = {"type": ["number", "string"], "minimum": 0}
_NAME: Schema = {"type": ["string", "integer"]}


@cache
def _descriptions() -> dict[tuple[str, str], Text]:
    return {
        (table, key): Text(**words)
        for path in sorted((Path(__file__).parent / "keys").glob("*.toml"))
        for table, keys in tomllib.loads(path.read_text(encoding="utf-8")).items()
        for key, words in keys.items()
    }


def _words(table: str, key: str) -> str:
    return _descriptions().get((table, key), Text()).said_in(language())


def _closed(table: str, keys: Mapping[str, Type | Schema], *required: str) -> Schema:
    """A table that has these keys and no others. Each is given by its type, or by its schema."""
    properties = {}
    for key, wanted in keys.items():
        properties[key] = wanted if isinstance(wanted, dict) else _of_type(wanted)
        if words := _words(table, key) or _words("any", key):
            description = f"{words} {_note(wanted)}".strip()
            properties[key] = {"description": description, **properties[key]}
    return {**_TABLE, "properties": properties, "additionalProperties": False, "required": [*required]}


def _note(wanted: Type | Schema) -> str:
    if isinstance(wanted, tuple):
        return f"({', '.join(wanted)})"
    return _words("type", wanted.removesuffix("*")) if isinstance(wanted, str) else ""


def _named(schema: Schema) -> Schema:
    return {**_TABLE, "additionalProperties": schema}


def _either(one: Schema, other: Schema) -> Schema:
    """One of two schemas that have no type in common."""
    return {**one, **other, "type": [*listed(one["type"]), *listed(other["type"])]}


def _one_or_more(schema: Schema) -> Schema:
    return _either(schema, {"type": "array", "items": schema})


def _of_type(wanted: Type) -> Schema:
    if isinstance(wanted, tuple):
        return {**_STRING, "if": _BRACES, "else": {"enum": [*wanted]}}
    if wanted.endswith("*"):
        return _one_or_more(_of_type(wanted[:-1]))
    match wanted:
        case "string" | "clock":
            return _STRING
        case "name":
            return _NAME
        case "text":
            return _either(_STRING, _closed("text", dict.fromkeys(LANGUAGES, "string")))
        case "source":
            return _either(
                _STRING,
                _closed(
                    "source",
                    {
                        **dict.fromkeys(("author", "title", "section"), "string"),
                        "describes": _named(_of_type("string*")),
                    },
                ),
            )
        case "bool":
            return _either({"type": "boolean"}, _BRACES)
        case "integer":
            return _either({"type": "integer", "minimum": 0}, _BRACES)
        case "time" | "length" | "speed" | "effort" | "gap" | "number":
            return _AMOUNT
        case "curve" | "time-curve":
            return _either(_AMOUNT, {"type": "array", "items": {"type": "array", "items": _AMOUNT}})
        case "feeds" | "lamps":
            return _either(_named(_one_or_more(_STRING)), _BRACES)
        case "names":
            return _named(_closed("text", dict.fromkeys(LANGUAGES, "name")))
        case "options":
            return _named(_NAME)
        case "step":
            return _closed("step", STEP, "say", "solution")
    types, required = {**PARTS, **LISTS}[wanted]
    return _closed(wanted, types, *required)


def _document(title: str, body: Schema) -> Schema:
    body["properties"]["format"] = {"description": _words("any", "format"), "const": FORMAT}
    return {"$schema": "http://json-schema.org/draft-07/schema#", "title": title, **body}


def station_schema() -> Schema:
    """The JSON Schema of a station file, which serves for a template's file too."""
    tables = {
        kind: _one_or_more(_closed(kind, {**types, "only": "string", "each": _TABLE}))
        for kind, types in TABLES.items()
    }
    fragment: dict[str, Type | Schema] = {
        **{kind: _named({"$ref": f"#/definitions/{kind}"}) for kind in tables},
        "let": _TABLE,
        "place": _named(_named(_one_or_more(_TABLE))),
        "parameters": _named(_closed("parameter", {"about": "text", "default": {}})),
        "about": "text",
        "title": "text",
        "source": "source",
    }
    station: dict[str, Type | Schema] = {
        **fragment,
        **HEADING,
        "option": _named(
            _closed("option", {"values": "name*", "about": "text", "offered": "name"}, "values")
        ),
        "apparatus": _named(_closed("station", fragment)),
    }
    return _document("Voyant station", _closed("station", station, "format")) | {"definitions": tables}


def tutorial_schema() -> Schema:
    """The JSON Schema of a tutorial file."""
    keys = {**COMMON, **CASE, **TIMETABLE, **{name: f"{name}*" for name in ("step", *LISTS)}}
    return _document("Voyant tutorial", _closed("tutorial", keys, "format", "station"))
