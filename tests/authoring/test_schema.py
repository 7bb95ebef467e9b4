"""What an editor gets from the JSON Schemas, and the lines that errors point at."""

import json

import jsonschema
import pytest

from voyant.authoring.json_schema import station_schema, tutorial_schema
from voyant.i18n import speak
from voyant.loader.source_map import Document, Origin


def keys(schema, path=()):
    for word, inner in schema.items():
        if word == "properties":
            for key, value in inner.items():
                yield ".".join((*path, key)), value
                yield from keys(value, (*path, key))
        elif word == "definitions":
            for kind, value in inner.items():
                yield from keys(value, (kind,))
        elif isinstance(inner, dict):
            yield from keys(inner, path)


@pytest.mark.parametrize("schema", [station_schema, tutorial_schema])
def test_every_key_is_described_in_both_languages(schema):
    english = {key: value.get("description") for key, value in keys(schema())}
    speak("fr")
    lacking = {key for key, value in keys(schema()) if value.get("description") in (None, english[key])}
    assert len(english) > 80
    assert not lacking, "describe these in console/voyant/authoring/keys/"


@pytest.mark.parametrize(
    ("schema", "data", "word"),
    [
        (station_schema, {"relay": {"R": {"fede": "x"}}}, "fede"),
        (station_schema, {"relay": {"R": [{"feed": "x"}, {"fede": "x"}]}}, "fede"),
        (station_schema, {"apparatus": {"t": {"lever": {"L": {"about": {"fre": "x"}}}}}}, "fre"),
        (station_schema, {"source": {"autor": "x"}}, "autor"),
        (station_schema, {"signal": {"S": {"type": "hom"}}}, "hom"),
        (tutorial_schema, {"station": "x", "step": [{"say": "", "solution": [], "untl": ""}]}, "untl"),
        (tutorial_schema, {"station": "x", "hints": [{"eng": ""}]}, "eng"),
    ],
)
def test_a_misspelt_word_is_the_one_error(schema, data, word):
    (error,) = jsonschema.Draft7Validator(schema()).iter_errors({"format": 1, **data})
    assert error.validator in ("additionalProperties", "enum")
    assert repr(word) in error.message
    assert "anyOf" not in json.dumps(schema())


@pytest.mark.parametrize(
    ("written", "key"),
    [
        (r'"\u00e9"', "é"),
        (r'"\U000000e9t\u00e9"', "été"),
        (r'"a\"b"', 'a"b'),
        (r'"a\\b"', "a\\b"),
        (r"'a\b'", "a\\b"),
        ("\"'a'\"", "'a'"),
        ('""', ""),
    ],
)
def test_a_quoted_key_is_found_on_its_line(written, key):
    document = Document("x", f"[relay.A]\n\n[relay.{written}]\nfeed = 1\n{written} = 2\n")
    paths = [("relay", key), ("relay", key, "feed"), ("relay", key, key)]
    assert [Origin(document, path).line for path in paths] == [3, 4, 5]
