"""No English shows in what a French player reads. A French word that is taken for English goes in also_french.txt."""

import re
import tomllib
from functools import cache
from pathlib import Path

import pytest
from babel.messages.pofile import read_po

from playing import game_at
from reader import ASKED, heard, questions
from voyant.i18n import CATALOGUES, speak
from voyant.loader.french_aliases import FRENCH
from voyant.loader.load import built_in_stations
from voyant.loader.local_names import vocabulary
from voyant.play.games import GAMES
from voyant.prose.narration import narrate
from voyant.teaching.catalogue import built_in_tutorials
from voyant.teaching.start import tutorial_game
from voyant.teaching.tutorial import built_in_paths

# French words, and proper names, that the English texts have too.
SHARED = set((Path(__file__).parent / "also_french.txt").read_text(encoding="utf-8").split())
OPERATORS = {"not", "and"}  # a French message may cite them


def words(text):
    return set(
        re.findall(r"(?<![\w{])[^\W\d_]{3,}(?![\w}])", re.sub(r"\[(console|plain):", "", text).lower())
    )


def texts(value, language):
    if isinstance(value, dict):
        yield from [value[language]] if isinstance(value.get(language), str) else ()
        value = list(value.values())
    for inner in value if isinstance(value, list) else ():
        yield from texts(inner, language)


@cache
def files():
    paths = (*built_in_stations().values(), *built_in_paths().values())
    return {path.name: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


@cache
def english():
    """The words of the English messages, texts and names, but those that the French messages use."""
    found, french = {*vocabulary("fr")["names"], *FRENCH}, set()
    for path in CATALOGUES.glob("fr/*.po"):
        with path.open("rb") as file:
            for message in filter(lambda one: one.id, read_po(file)):
                found.add(str(message.id))
                # What is quoted may be a key of a file or a shell command, which stay in English.
                if path.stem not in ("core", "terminal", "design", "proof", "storage", "track"):
                    french |= words(re.sub("«.*?»", "", str(message.string)))
    for data in files().values():
        found.update(texts(data, "en"))
        found.update(name for kind in ASKED.split() for name in data.get(kind, ()))
    return {word for word in words(" ".join(found)) if word.isascii()} - (french - OPERATORS) - SHARED


def english_in(text):
    # A title or a proper name is cited as it was printed, and a shell command or an option as it is typed.
    text = re.sub(
        r"(ici|reconstitué|D'après) :.*|L'option .*|« voyant \w+|(?<=[\w,'] )[A-Z][a-z]+(?: and(?= [A-Z]))?|\b[A-Z]+\b",
        "",
        text,
    )
    return {
        word: re.search(rf"(?i).{{0,30}}\b{word}\b.{{0,20}}", text)[0] for word in words(text) & english()
    }


def test_english_is_noticed():
    assert set(english_in("Examinez loop, cells, prices : not train goods stopped.")) >= {
        *("loop", "cells", "prices", "not", "goods", "stopped")
    }


def test_the_french_texts_of_the_files_have_no_english():
    assert english_in("\n".join(text for data in files().values() for text in texts(data, "fr"))) == {}


def french_transcript(tutorial):
    game = tutorial_game(GAMES, tutorial)
    yield from (passage.text for passage in narrate(game, game.begin()))
    for step in tutorial.steps:
        yield from (heard(game, "hint") for _ in range(len(step.hints) + 1))
        yield from (heard(game, line.text) for line in step.solution)
        yield heard(game, "why")
        if game.task().kind == "script":
            yield heard(game, "continue")
    if tutorial.case:
        yield from (heard(game, line) for line in questions(game))
        yield from (heard(game, "hint") for _ in range(len(tutorial.case.hints) + 1))
        yield from (heard(game, line.text) for line in tutorial.case.solution)
    if tutorial.kind == "shift":
        for line in ("timetable", "wait 3m", "hint", "autopilot on", "wait 8m", "autopilot off", "debrief"):
            yield heard(game, line)
    yield from (heard(game, line) for line in ("look", "hint", "expect train any gone and accident"))


@pytest.mark.parametrize(
    "tutorial",
    [
        pytest.param(one, marks=[] if one.station == "poitiers" else pytest.mark.slow)
        for one in built_in_tutorials()
    ],
    ids=lambda one: one.id,
)
def test_a_tutorial_in_french_has_no_english(tutorial):
    speak("fr")
    assert english_in("\n".join(french_transcript(tutorial))) == {}


@pytest.mark.parametrize("station", built_in_stations())
def test_every_name_has_its_french(station):
    speak("fr")
    game = game_at(station)
    lines = ("plan", "examine station", *(f"list {kind}" for kind in ASKED.split() if kind != "lever"))
    assert english_in("\n".join(heard(game, line) for line in lines)) == {}


@pytest.mark.slow
@pytest.mark.parametrize("station", built_in_stations())
def test_the_answers_at_a_station_have_no_english(station):
    speak("fr")
    game = game_at(station)
    told = [heard(game, line) for line in ("call", "wait 2m")]
    assert english_in("\n".join([*told, *(heard(game, line) for line in questions(game))])) == {}
