"""Advice takes a train where it is bound. VOYANT_HINT_MOMENTS=N follows the hints from N moments of every shift."""

import os
from pathlib import Path
from random import Random

import pytest

from hint_follower import follow_hints, hint, troubles
from playing import game_at, game_from, play
from voyant.explain.actions import perform
from voyant.explain.answer import ExplainedDevice
from voyant.explain.why import AboutDevice, AboutTrain, why
from voyant.loader.load import built_in_stations
from voyant.names import Ref
from voyant.play.games import GAMES
from voyant.prose.narration import narrate
from voyant.teaching.start import tutorial_game
from voyant.teaching.state import ShiftState
from voyant.teaching.tutorial import load_tutorial

MOMENTS = int(os.environ.get("VOYANT_HINT_MOMENTS", "0"))
KEPT = Path(__file__).parent / "shifts"
TWO_ARMS = """
[line.main]
plan = "end west, 600m, signal M + B >, 40m, points P, 300m, end east"
[line.branch]
plan = "points P, 300m, end quarry"
[lever.P]
[lever.M]
needs = ["P normal"]
[lever.B]
needs = ["P reversed"]
[points.P]
lever = "P"
[signal.M]
lever = "M"
[signal.B]
lever = "B"
"""


def begun(name):
    game = tutorial_game(GAMES, load_tutorial(str(name)))
    game.begin()
    return game


def told(game, line):
    return " ".join(passage.text for passage in narrate(game, game.command(line)))


def assert_the_hints_finish_it(game, idle="next", pace="1s"):
    since = game.simulation.now
    hints = follow_hints(game, idle, pace)
    assert troubles(game, since) == []
    assert game.finished, hints[-1]
    assert [name for name, train in game.state(ShiftState).trains.items() if train.lost] == []


def follow_why(game, subject):
    """Do what `why` advises, and return whether there was anything."""
    answer = why(game.view, subject)
    answer = getattr(answer, "held_by", answer)
    steps = getattr(answer.advice, "steps", ()) if isinstance(answer, ExplainedDevice) else ()
    assert all(perform(game.simulation, step) for step in steps)
    return bool(steps)


@pytest.mark.parametrize("idle", ["next", "wait 30s"])
def test_the_hints_bring_back_an_engine_that_has_to_run_beyond_the_last_zone(idle):
    game = begun(KEPT / "poitiers-shift.toml")
    play(game, "autopilot on\nwait 37m\nautopilot off\npush 1\nwait 2s\npull NA\nwait 40s")
    assert hint(game).startswith("pilot-9 has to run on, and then come back.")
    assert_the_hints_finish_it(game, idle)


def test_why_lays_the_points_for_a_waiting_engine():
    game = begun(KEPT / "bordeaux-shift.toml")
    play(game, "autopilot on\nwait 7m50s\nautopilot off\nwait 40s")
    assert hint(game).startswith("Set the road for engine-5 as far as V2: pull A16")
    assert "To open it, pull A16" in told(game, "why engine-5")
    assert follow_why(game, AboutDevice(game.station.device(Ref("signal", "S3"))))
    play(game, "wait until train engine-5 on V2 within 5m\nexpect not incident wrong-road")


def test_a_waiting_train_comes_before_a_signal_left_open_behind_another():
    game = game_at("poitiers")
    play(game, "autopilot off\npull SA\ntrain up on B toward north to north\nstart up\nwait 10s")
    assert hint(game).startswith("Set the road for up")


def test_a_signal_that_would_send_a_train_wrong_comes_first():
    game = game_at("poitiers")
    play(game, "autopilot off\npull CN\ntrain down from north to south calling at C")
    assert hint(game).endswith("no train should pass it now: push CN.")


def test_a_train_is_stopped_if_its_points_could_not_be_laid_in_time():
    game = game_at("paris-lyon")
    play(game, "autopilot off\ntrain rake from lead-b speed 15km/h to b4")
    for _ in range(60):
        if "pull" in hint(game):
            play(game, "wait 2s")
    assert "stop rake" in hint(game)
    follow_hints(game, "wait 10s", "3s", limit=600_000)
    assert troubles(game) == []
    assert "rake" in game.simulation.departed or game.simulation.trains["rake"].stopping_for.kind == "buffer"


def test_a_hint_says_what_a_train_is_waiting_for():
    game = game_at("poitiers")
    play(
        game,
        "autopilot off\ntrain wagons on C toward south\ntrain down from north to south calling at C\nwait 2m",
    )
    assert "since the rake of wagons is on zone C" in hint(game)


def test_no_remedy_takes_the_deck_away_from_an_engine():
    game = game_at("orsay")
    play(game, "train engine on V2 toward buffers length 12m\nshunt engine to deck\nwait 1m")
    assert "set traverser to 2" in told(game, "pull chock")
    play(game, "set traverser 2\nwait 3s")
    assert "pull T2" in (words := told(game, "pull chock"))
    assert "set traverser" not in words


def test_why_opens_the_arm_for_the_road_that_a_train_needs():
    game = game_from(TWO_ARMS)
    play(game, "train stone from west to quarry\nwait 3m")
    assert follow_why(game, AboutTrain("stone"))
    play(game, "wait 5m\nexpect train stone gone and not incident wrong-road")


def test_why_chooses_a_track_that_is_free():
    game = game_at("poitiers")
    play(game, "train wagons on A toward south\ntrain down from north to south\nwait 3m")
    assert follow_why(game, AboutTrain("down"))
    play(game, "wait until train down on B within 3m")


def test_a_question_about_another_road_is_still_answered():
    game = game_from(TWO_ARMS)
    play(game, "train express from west to east\nwait 3m")
    assert "pull P, then pull B" in told(game, "why signal B")


def some_in_the_suite(names, quick):
    return [pytest.param(one, marks=() if MOMENTS or one in quick else pytest.mark.slow) for one in names]


@pytest.mark.parametrize("seed", range(MOMENTS or 1))
@pytest.mark.parametrize(
    "station", some_in_the_suite(built_in_stations(), ("junction", "le-mans", "vignier"))
)
def test_why_takes_any_train_where_it_is_bound(station, seed):
    game = game_at(station)
    play(game, f"seed {seed}\ncall")
    [train] = game.simulation.trains
    for _ in range(8):
        play(game, "wait 3m")
        if train in game.simulation.trains and game.station.track.signals:
            follow_why(game, AboutTrain(train))
    assert troubles(game) == [] or not game.station.track.signals
    assert train in game.simulation.departed or game.simulation.trains[train].stopping_for.kind == "buffer"


@pytest.mark.parametrize("seed", range(MOMENTS or 1))
@pytest.mark.parametrize("station", some_in_the_suite(built_in_stations(), ("poitiers", "vignier")))
def test_a_player_who_does_only_what_the_hints_say_finishes_the_shift(station, seed):
    game, chance = begun(f"{station}-shift"), Random(f"{station} {seed}")
    last = max(booking.due for booking in game.directors[0].timetable.bookings)
    play(game, f"autopilot on\nwait {chance.randrange(last // 1000)}s\nautopilot off")
    play(game, f"wait {chance.choice((1, 10, 20))}s")
    assert_the_hints_finish_it(game, chance.choice(("next", "wait 10s")), chance.choice(("1s", "3s")))
