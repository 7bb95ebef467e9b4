import json

import pytest

from desk_follower import work
from voyant.game.lamp_marks import LampMarks
from voyant.loader.errors import InputError
from voyant.play import new_game
from voyant.play.games import GAMES
from voyant.sim.events import SignalPassed, TrainReversed
from voyant.storage import progress


def told(game, line):
    return "\n".join(remark.text for outcome in game.play(line) for remark in outcome.remarks)


def test_the_desk_in_words_gives_each_train_and_the_levers_of_one():
    game = new_game.learn("poitiers-shift", seed=0)
    told(game, "next; refuse; next; accept; next")
    assert "express-3: booked 10:42 to 10:49, platform A, road to A." in told(game, "desk")
    assert told(game, "desk 3").startswith("express-3 needs the road to A. Its levers: pull CN.")
    with pytest.raises(InputError):
        game.command("desk express-3 B")


def test_running_on_stops_when_a_train_passes_its_distant():
    game = new_game.learn("poitiers-shift", seed=0)
    told(game, "next; accept; next; pull CN; pull MN; next")
    passed = [event for event in game.register if isinstance(event, SignalPassed)]
    assert [(event.signal, event.at) for event in passed] == [("MN", game.simulation.now)]


def test_a_shunt_turns_back_where_and_when_the_desk_said():
    game = new_game.learn("caen-shift", "14:30", seed=1)
    work(game, lambda: "turns back on ZB at" in told(game, "desk pilot-8"))
    hour = told(game, "desk pilot-8").split("turns back on ZB at ")[1][:8]
    work(game, lambda: "pilot-8: shunts to T9" in told(game, "desk pilot-8"))
    turned = [one.at for one in game.register if isinstance(one, TrainReversed) and one.train == "pilot-8"]
    hours, minutes, seconds = map(int, hour.split(":"))
    assert abs(game.time_of_day(turned[-1]) // 1000 - (hours * 3600 + minutes * 60 + seconds)) <= 1


@pytest.mark.slow
def test_the_best_score_is_kept_beside_progress_of_the_first_release():
    progress.PROGRESS.path.parent.mkdir(parents=True, exist_ok=True)
    progress.PROGRESS.path.write_text(json.dumps({"format": 1, "finished": ["first-train"]}))
    assert progress.best_scores() == {}
    game = new_game.learn("vignier-shift", seed=0)
    work(game)
    first = progress.best_scores()["vignier-shift"]
    assert f"Score: {first} out of 100." in told(game, "debrief")
    assert progress.finished() == {"first-train", "vignier-shift"}
    told(game, "revisit 1; hint")
    work(game)
    assert progress.best_scores() == {"vignier-shift": first}
    game.rewind(game.journal.floor)
    told(game, "next; accept; next")
    while not game.finished and "goods-3 is offered" not in told(game, "desk"):
        work(game, most=1)
    game.command("refuse goods-3")
    while "passenger-5 is offered" not in told(game, "desk"):
        game.command("next")
    work(game)
    assert progress.best_scores()["vignier-shift"] > first


def test_the_lamps_marks_stay_through_undo_retry_and_a_save(tmp_path):
    game = new_game.learn("poitiers-case-red-voyant")
    told(game, "pull 1; test wire R2B; undo; pull 1; retry")
    marks = game.state(LampMarks)
    assert [(one.point, one.lit) for one in marks.marks] == [("wire", True), ("coil", False)]
    assert "On the wire to R2B, the lamp lit at" in told(game, "circuit relay R2B")
    game.command(f"save {tmp_path / 'case.save'}")
    assert GAMES.restore(tmp_path / "case.save").state(LampMarks) == marks


@pytest.mark.parametrize(
    ("said", "meant"),
    [
        ("contact VMN:R2A dirty", "contact lock=VMN:R2A open"),
        ("VMN:R2A is stuck", "contact lock=VMN:R2A welded"),
        ("the dirty contact VMN:R2A", "contact lock=VMN:R2A open"),
        ("contact VMN:R2A stuck open", "contact lock=VMN:R2A open"),
        ("contact VMN:R2A encrassé", "contact lock=VMN:R2A open"),
        ("contact VMN:R2A est collé", "contact lock=VMN:R2A welded"),
        ("relay R2B stuck", "relay R2B stuck-up"),
        ("relay R2B burnt out", "relay R2B open-coil"),
        ("relais R2B grillé", "relay R2B open-coil"),
        ("wire R2B cut", "wire R2B broken"),
        ("aiguille 1 coincée", "points 1 obstructed"),
        ("aiguille 1 dure", "points 1 stiff"),
        ("zone A broken rail", "zone A broken-rail"),
        ("pile local à plat", "supply local off"),
    ],
)
def test_everyday_words_name_a_fault(said, meant, poitiers_case):
    assert poitiers_case.parser.read(poitiers_case, f"diagnose {said}")[1].line == f"diagnose {meant}"


@pytest.fixture
def poitiers_case():
    return new_game.learn("poitiers-case-red-voyant")


def test_the_desk_says_who_would_wait_for_a_line_or_a_platform():
    game = new_game.learn("poitiers-shift", seed=0)
    told(game, "next")
    assert "express-3 (10:42, −3 a minute) needs the same line." in told(game, "desk goods-1")
    told(game, "refuse; next")
    assert "needs the same line" not in told(game, "desk express-3")
    work(game, lambda: "omnibus-5" in game.simulation.trains)
    assert "can use only A." in told(game, "desk omnibus-5 A")
    assert "can use only" not in told(game, "desk omnibus-5 B")


def test_the_desk_warns_before_a_slow_train_takes_the_line_ahead_and_before_a_shunt():
    game = new_game.learn("vignier-shift", seed=99730)
    work(game, lambda: "pull 3" in told(game, "desk coal-11"))
    assert "passenger-9 (09:14, −3 a minute) needs the same line." in told(game, "desk coal-11")
    work(game, lambda: "pilot-17" in game.simulation.trains)
    assert "may come during this shunt" in told(game, "desk pilot-17")


def test_points_that_are_still_moving_raise_no_alarm():
    game = new_game.learn("poitiers-shift", seed=77350)
    told(game, "next; refuse; next")
    work(game, lambda: "goods-1" in game.simulation.trains)
    told(game, "pull 1; pull CN")
    assert "No signal protects" not in told(game, "desk goods-1")
