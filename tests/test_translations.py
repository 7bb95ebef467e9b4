import re
from collections import defaultdict
from string import Formatter

import pytest

from untranslated import translated, used
from voyant.cli import main
from voyant.i18n import CATALOGUES, language, ngettext, speak
from voyant.prose.errors import WORDS


def fields(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def test_every_message_has_its_french_and_every_french_its_message():
    messages, french = used([CATALOGUES.parent]), dict(translated())
    assert {key: place for key, place in messages.items() if key not in french} == {}
    assert [key for key in french if key not in messages] == []


def test_the_french_has_the_same_blanks():
    for (_context, english), message in translated():
        pairs = (
            zip(english, message.string, strict=True) if message.pluralizable else [(english, message.string)]
        )
        for one, other in pairs:
            assert fields(one) == fields(other) or message.pluralizable, one


def test_no_message_is_translated_two_ways():
    ways = defaultdict(set)
    for key, message in translated():
        ways[key].add(message.string)
    assert {key: found for key, found in ways.items() if len(found) > 1} == {}


def test_a_french_plural_is_french():
    speak("fr")
    assert [ngettext("zone {names}", "zones {names}", count)[:3] for count in (1, 2)] == ["la ", "les"]


def test_every_problem_has_its_words():
    source = "".join(path.read_text(encoding="utf-8") for path in CATALOGUES.parent.rglob("*.py"))
    codes = set(re.findall(r"""\b(?:bad|unknown|exhausted|ConditionError)\(\s*"([a-z-]+)"[,)]""", source))
    assert codes - WORDS.keys() == set()


@pytest.mark.parametrize(
    ("variables", "spoken"),
    [
        ({"LANG": "fr_BE.UTF-8"}, "fr"),
        ({"LANG": "de_DE.UTF-8"}, "en"),
        ({"LANG": "fr_FR", "LC_ALL": "C"}, "en"),
        ({"LANG": "de_DE", "LANGUAGE": "nl:fr:en"}, "fr"),
    ],
)
def test_the_default_follows_the_locale(monkeypatch, variables, spoken):
    for name in ("LC_ALL", "LC_MESSAGES", "LANG", "LANGUAGE"):
        monkeypatch.setenv(name, variables.get(name, ""))
    speak()
    assert language() == spoken


def test_errors_are_in_french_too(capsys):
    assert main(["play", "poitier", "--plain", "--lang", "fr"]) == 2
    assert "Vouliez-vous dire « poitiers » ?" in capsys.readouterr().err
