"""Kinds of bad answer, looked for in many answers: too long, said twice, in a circle, or with raw names and figures."""

import re
from collections import Counter
from random import Random

import pytest

from playing import game_at, game_from, play
from reader import heard, passages, questions
from track_plans import JUNCTION, LOOP, designed
from voyant.i18n import offer_keys, speak
from voyant.loader.load import built_in_stations
from voyant.prose.phrases import said
from voyant.teaching.catalogue import built_in_tutorials

RAW = re.compile(
    r"(?<!\b0)[.,]\d\d\d+ (s|A)\b|\b(\w{4,}) \2\b|(hold|press|button) foot-"
    r"|\b(lock|relay|lever|signal)=\w|frame\.\w|[{}]|\bNone\b"
)
CIRCLE = re.compile(
    r"(?:^|\. )(?:Le |La |L')?((?:zone|relay|relais|points|aiguille) \S+) [^:.]*:[^.]*\b\1\b(?![-./]\w)", re.I
)
KEYS = re.compile(
    r"[←→↑↓]|\b(the prompt|l'invite|console|[Ss]pace\b|[Ee]space\b)"
    r"|\b([Kk]ey|touche|[Pp]ress|[Aa]ppuyez sur) [b-z:!](?!['\w])"
)


def sentences(text):
    return re.split(r"(?<=[.!?]) (?=[A-ZÀÉ])", text)


def faults_in(text):
    first = text.partition("\n")[0]
    twice = [one for one, count in Counter(sentences(first)).items() if count > 1]
    return [*twice, *(found[0] for pattern in (RAW, CIRCLE) for found in pattern.finditer(text))]


def test_the_kinds_of_fault_are_noticed():
    for text in (
        "Zone A is occupied: train express-1 is on zone A.",
        "hold foot-MN",
        "traverser traverser 2",
        "in 2.301 s",
    ):
        assert faults_in(text), text


def check_answers(game, moves):
    game.attended, chance, refusals = True, Random(1), 0
    for move in range(moves):
        heard(game, "call" if move % 8 == 0 else f"wait {chance.randrange(1, 30_000)}ms")
        if game.simulation.accident:
            break
        for passage in passages(game, f"throw {chance.choice(list(game.station.levers))}"):
            if passage.tone == "refusal":
                refusals += 1
                assert len(sentences(passage.text)) <= 2, passage.text
                assert not re.search(r"\b(so|donc) ", passage.text), passage.text
                added, rest = heard(game, "why"), heard(game, "why more")
                assert faults_in(f"{passage.text} {added} {rest}") == [], (passage.text, added, rest)
    for line in ("plan", *questions(game, 2)):
        assert faults_in(text := heard(game, line)) == [], text
    return refusals


@pytest.mark.parametrize(("station", "language"), [("poitiers", "fr"), ("orsay", "en")])
def test_answers_are_short_and_say_nothing_twice(station, language):
    speak(language)
    assert check_answers(game_at(station), 16)


@pytest.mark.slow
@pytest.mark.parametrize(("number", "station"), list(enumerate(built_in_stations())))
def test_the_answers_of_every_station(number, station):
    speak(("en", "fr")[number % 2])
    check_answers(game_at(station), 16)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("plan", "style"),
    [(LOOP, "frame"), (JUNCTION, "transit"), (LOOP, "relay")],
    ids=["frame", "transit", "relay"],
)
def test_the_answers_of_a_designed_box(plan, style):
    check_answers(game_from(designed(plan, style).text.partition("format = 1")[2]), 24)


def test_a_script_gets_each_answer_whole():
    game = game_at("poitiers")
    heard(game, "occupy A; pull CN; pull MN")
    assert "a tester's strap lies across zone A" in heard(game, "why")
    game.attended = True
    assert "strap" in heard(game, "pull MN")
    assert "strap" not in heard(game, "why")
    assert "strap" in heard(game, "why")


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_lesson_gives_keys_only_in_the_console(language):
    speak(language)
    steps = [step for one in built_in_tutorials() for step in one.steps]
    texts = [text for step in steps for text in (step.say, step.done, step.tell, *step.hints) if text]
    assert [words for words in map(said, texts) if not words or KEYS.search(words) or "[" in words] == []
    offer_keys(True)
    assert any(KEYS.search(said(text)) for text in texts)
    assert [
        words for words in map(said, texts) if not words or re.search(r"\[|or type|ou tapez|or wait\)", words)
    ] == []


POINTS = """
[line.main]
plan = "end west, 300m, 100m Z, 50m, points 1, 300m, end east"
[line.branch]
plan = "points 1, 300m, end north"
[lever.1]
[points.1]
lever = "1"
bar = true
[guarantee.still]
never = "(points 1 starts to move and train any over 1) or (lever 1 reversed and accident collision)"
"""


@pytest.mark.parametrize(
    ("feed", "moment", "expected"),
    [
        (
            "bar 1 free",
            "bar 1 free",
            "lock V relies on the locking bar of points 1, and the train stood astride that, with up to 18 m",
        ),
        ("zone Z free", "zone Z free", "lock V looks only at zone Z"),
        ("bar 1 free or lever 1 normal", "bar 1 pressed", "as it is wired lock V allowed the move"),
        ("true", "bar 1 pressed", "Nothing in the circuit held the road"),
    ],
)
def test_why_names_the_protection_that_failed_and_how_a_guarantee_broke(feed, moment, expected):
    game = game_from(f'{POINTS}[lock.V]\nlever = "1"\nfeed = "{feed}"')
    assert "has held so far" in heard(game, "why guarantee still")
    play(
        game,
        f"train t from west axles 18m speed 10km/h; wait until train t over 1; wait until {moment}; pull 1",
    )
    assert expected in heard(game, "why")
    how = heard(game, "why guarantee still")
    assert "the move of points 1 begins; a train is on points 1." in how
    assert "lever 1 set reversed" in how
    assert expected in how


def test_why_names_the_signal_that_could_not_see_the_train_ahead():
    game = game_from(
        '[line.main]\nplan = "end west, 900m, signal S >, 20m, 300m A, 900m, end east"\n'
        '[lever.S]\n[signal.S]\ntype = "home"\nlever = "S"'
    )
    play(
        game,
        "train a on A toward east length 280m; pull S; train b from west speed 100km/h; wait until accident",
    )
    assert "Nothing in the circuit of signal S looks at zone A, where train a was." in heard(game, "why")
