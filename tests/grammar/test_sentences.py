"""Ordinary sentences. Those of `sentences.jsonl` are model-written, and their lines are model-labelled."""

import json
import re
from pathlib import Path

import pytest

from playing import game_at, game_from, play
from try_sentences import try_sentence
from voyant.loader.errors import InputError
from voyant.prose.errors import tell_problems

ROWS = [
    *map(json.loads, (Path(__file__).parent / "sentences.jsonl").read_text(encoding="utf-8").splitlines())
]


@pytest.mark.parametrize(
    "row",
    [
        pytest.param(row, id=row["id"], marks=[pytest.mark.slow] if at % 6 else [])
        for at, row in enumerate(ROWS)
    ],
)
def test_a_sentence_gives_its_lines(row):
    assert try_sentence(row["station"], row["setup"], row["sentence"], row["lang"]).lines == row["lines"]


def test_canonical_lines_are_recorded_and_one_undo_takes_them_back():
    game = game_at("poitiers")
    play(game, "open the north home; pull the north distant; put everything back")
    assert [entry.line for entry in game.journal.entries] == ["pull CN", "pull MN", "push MN", "push CN"]
    play(game, "undo")
    assert len(game.journal.entries) == 2


def test_it_asks_which_and_takes_a_description_for_an_answer():
    game = game_at("poitiers")
    with pytest.raises(InputError) as asked:
        game.command("open the home signal")
    assert tell_problems(asked.value) == "Which do you mean: signal CN or signal CS?"
    assert game.command("the south one").line == "pull CS"


def test_a_station_of_ones_own_is_read_by_its_plates():
    game = game_from('[lever.g]\nplate = "wicket gates"\n[lever.h]\nplate = "bridge"\nrole = "bolt"')
    assert game.command("please pull the lever for the wicket gate").line == "pull g"
    assert game.command("tire le levier bleu").line == "pull h"


@pytest.mark.parametrize(
    "sentence",
    ["don't pull CN", "ne tire pas CN", "can I pull CN", "pull lever 9", "pull 1 2", "points 1 reversed?"],
)
def test_what_is_no_plain_order_moves_nothing(sentence):
    assert try_sentence("poitiers", [], sentence, "en").journal == []


@pytest.mark.parametrize(("typed", "offered"), [("pul CN", "pull"), ("wirn", ""), ("tirr CN", "")])
def test_only_a_near_word_of_the_players_language_is_offered(typed, offered):
    with pytest.raises(InputError) as error:
        game_at("poitiers").command(typed + " zz")
    assert error.value.problems[0].details.get("nearest", "") == offered


@pytest.mark.parametrize("sentence", ["ouvre le carré côté est", "ouvre le carré de l'est"])
def test_a_word_of_two_meanings_fits_only_the_thing_that_it_names(sentence):
    """`est` is also a verb, and `carré` also the state of any closed signal."""
    assert try_sentence("les-aubrais", [], sentence, "fr").lines == ["pull C2"]


@pytest.mark.parametrize(
    "sentence",
    [
        *("I refuse to pull 1", "it would be dangerous to pull 1", "no pulling 1", "stop CN opening"),
        *(
            "pull CN, if the track is free",
            "maybe pull CN",
            "pull 1 at noon",
            "we cleared CN",
            "will CN open",
        ),
        *(
            "tire pas le 1",
            "ouvre CN, sauf si un train arrive",
            "on a ouvert CN",
            "le carré nord s'ouvre-t-il",
        ),
        *("que faut-il tirer pour la voie B", "je tirais le 1", "send the express to Timbuktu"),
    ],
)
def test_a_denial_a_doubt_or_a_report_moves_nothing(sentence):
    assert try_sentence("poitiers", ["traffic off", "call"], sentence, "en").journal == []


def test_an_order_in_doubt_is_asked_about_and_a_yes_gives_it():
    game = game_at("poitiers")
    with pytest.raises(InputError) as asked:
        game.command("perhaps open the north home")
    assert tell_problems(asked.value) == 'Nothing is done yet. Say "yes" if you mean "pull CN", now.'
    assert game.command("yes").line == "pull CN"


@pytest.mark.parametrize(
    ("lang", "line", "offered"),
    [("fr", "examiner norht", "nord"), ("en", "examine moon", ""), ("en", "pull CX", "")],
)
def test_a_wrong_name_is_offered_only_a_near_one_as_the_player_reads_it(lang, line, offered):
    told = try_sentence("poitiers", [], line, lang).told
    assert re.findall(r"(?:mean|dire) \W+(\w+)", told) == ([offered] if offered else [])


def test_a_save_is_restored_though_its_name_reads_as_a_sentence(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    game = game_at("poitiers")
    play(game, "pull CN")
    assert game.command("restore the signals").line == "push CN"
    play(game, "save the signals")
    assert game.command("restore the signals").line == "restore the signals"


@pytest.mark.parametrize(
    "sentence",
    [
        *("1 pulled", "CN opened", "pulled 1", "1 pulled and CN opened", "CN ouvert", "1 tiré"),
        *("pull 1 and do not pull 1", "pull 1, never mind"),
    ],
)
def test_what_may_be_a_report_or_is_taken_back_is_asked_about(sentence):
    result = try_sentence("poitiers", [], sentence, "en")
    assert (result.journal, result.error) == ([], "is-it-meant")


@pytest.mark.parametrize(
    "sentence", ["pull 1 and do not pull 2", "tire 1 et ne tire pas 2", "I want 1 pulled", "1 reversed"]
)
def test_only_what_is_ordered_is_done(sentence):
    assert try_sentence("poitiers", [], sentence, "en").lines == ["pull 1"]


def test_both_of_more_than_two_is_asked_about():
    result = try_sentence("les-aubrais", ["traffic off", "call", "wait 2m"], "ouvre les deux carrés", "fr")
    assert (result.journal, result.error) == ([], "which")


def test_of_several_ways_to_a_platform_the_locking_chooses():
    setup = ["traffic off", "call", "wait 2m"]
    assert try_sentence("bordeaux", setup, "set the points for platform 2", "en").journal[0] == "pull A1"
