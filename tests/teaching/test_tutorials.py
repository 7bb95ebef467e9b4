"""Every tutorial is unsolved as shipped and solved by its solution; and lessons cope with learners."""

from collections import Counter
from pathlib import Path

import pytest
from attrs import astuple

from playing import play
from voyant.loader.errors import InputError
from voyant.loader.schema import Text
from voyant.play import new_game
from voyant.play.games import GAMES
from voyant.play.run_file import run_file, tell_verdict
from voyant.prose.errors import tell_problems
from voyant.prose.narration import narrate
from voyant.sim.events import FaultStruck
from voyant.storage import progress
from voyant.teaching.catalogue import built_in_tutorials, stations
from voyant.teaching.check_solution import solve
from voyant.teaching.random_case import draw_case
from voyant.teaching.start import tutorial_game
from voyant.teaching.state import CaseState
from voyant.teaching.tutorial import FaultCase, LessonStep, Measure, Tutorial, WrongMove

STORY = built_in_tutorials()


@pytest.mark.parametrize("tutorial", STORY, ids=lambda one: one.id)
def test_unsolved_as_shipped_and_solved_by_its_solution(tutorial):
    game = tutorial_game(GAMES, tutorial)
    game.begin()
    assert not game.task().finished
    verdict = solve(GAMES, tutorial)
    assert not verdict.failure, tell_verdict(verdict)
    assert verdict.game.task().finished


def texts_in(value):
    if isinstance(value, Text):
        yield from filter(None, [value])
    elif isinstance(value, tuple):
        for item in value:
            yield from texts_in(item)
    elif isinstance(value, Tutorial | LessonStep | FaultCase | WrongMove | Measure):
        yield from texts_in(astuple(value, recurse=False))


@pytest.mark.parametrize("tutorial", STORY, ids=lambda one: one.id)
def test_a_tutorial_speaks_both_languages(tutorial):
    assert tutorial.summary
    assert [one for one in texts_in(tutorial) if not (one.en and one.fr)] == []
    assert all(step.hints for step in tutorial.steps)


def test_the_campaign_is_whole():
    counts = Counter((one.station, one.kind) for one in STORY)
    assert all(counts[one.id, "lesson"] >= 2 and counts[one.id, "shift"] >= 1 for one in stations())
    cases = [one.station for one in STORY if one.kind == "case"]
    assert len(cases) >= 12
    assert len(set(cases)) >= 8


def remarks(game, line):
    return " ".join(remark.text for remark in game.command(line).remarks)


def test_hints_are_graded_and_end_with_the_solution():
    game = new_game.learn("first-train")
    assert "red lever" in remarks(game, "hint")
    assert "pull CN" in remarks(game, "hint")


def test_a_wrong_move_is_named_and_can_be_taken_back():
    game = new_game.learn("vignier-frame")
    assert "lead to the yard" in remarks(game, "pull 5")
    game.command("pull 1")
    assert "retry" in remarks(game, "wait 5m")
    assert game.task().lost
    play(game, "retry; expect lever 5 normal and train passenger not past 1; pull 1")
    assert game.task().number == 2


def test_an_accident_offers_the_way_back_and_undo_takes_a_step_back_too():
    game = new_game.learn("vignier-frame")
    play(game, "pull 1; try pull 3; why lever 2; wait until train passenger over 5; push 1")
    assert "retry" in remarks(game, "pull 5")
    play(game, "undo; expect not accident")
    assert (game.task().number, game.task().lost) == (4, False)
    play(game, "retry; retry")
    assert game.task().number == 3
    play(game, "undo")
    assert game.task().number == 1


def test_an_accident_stays_to_be_looked_at_until_the_learner_goes_on():
    game = new_game.learn("poitiers-bell")
    play(game, "pull CN; pull MN; wait 5m; why")
    game.tick(1000)
    play(game, "expect accident collision; continue; expect not accident and bell north ringing")
    assert game.task().number == 3


def test_each_kind_of_signal_is_explained_once():
    game = new_game.learn("first-train")
    assert "When home signal CN is closed, it means" in remarks(game, "pull CN")
    assert "it means" not in remarks(game, "pull SA")


def test_progress_is_kept_and_leads_on():
    assert new_game.next_tutorial().id == "first-train"
    game = new_game.learn()
    for step in game.tutorial.steps:
        for line, _origin in step.solution:
            game.command(line)
    assert progress.finished() == {"first-train"}
    assert new_game.next_tutorial().id == "vignier-frame"


LESSON = 'format = 1\nstation = "vignier"\n[[step]]\nsay = "Go."\nuntil = "{}"\nsolution = ["{}"]\n'


@pytest.mark.parametrize(
    ("until", "solution", "failure"),
    [
        ("lever 1 normal", "pull 1", "already-solved"),
        ("signal 3 open", "pull 1", "unsolved"),
        ("signal 3 open", "pull 3", "refusal"),
    ],
)
def test_a_faulty_lesson_fails(tmp_path, until, solution, failure):
    (tmp_path / "a.toml").write_text(LESSON.format(until, solution))
    assert run_file(tmp_path / "a.toml").failure == failure


@pytest.mark.parametrize(
    ("until", "solution", "place"), [("signal 9 open", "pull 1", ":5:"), ("signal 1 open", "pul 1", ":6:")]
)
def test_an_error_in_a_lesson_has_its_line(tmp_path, until, solution, place):
    (tmp_path / "a.toml").write_text(LESSON.format(until, solution))
    with pytest.raises(InputError) as error:
        run_file(Path(tmp_path / "a.toml"))
    assert f"a.toml{place}" in tell_problems(error.value)


@pytest.mark.parametrize("tutorial", [one for one in STORY if one.kind == "case"], ids=lambda one: one.id)
def test_a_case_keeps_its_secret(tutorial):
    game = tutorial_game(GAMES, tutorial)
    told = [passage.text for passage in narrate(game, game.begin())]
    assert not [event for event in game.register if isinstance(event, FaultStruck)]
    [fault] = game.simulation.faults[-1:]
    play(game, "\n".join(line.text for line in tutorial.case.symptom))
    for kind in ("lever", "relay", "voyant", "signal", "bell", "points", "zone"):
        for device in [*game.station.all(kind)][:12]:
            for verb in ("why", "examine"):
                told += [passage.text for passage in narrate(game, game.command(f"{verb} {device}"))]
    assert str(fault) not in " ".join(told)
    assert "-" not in fault.mode or fault.mode not in " ".join(told)


def test_the_test_lamp_and_a_wrong_diagnosis():
    game = new_game.learn("poitiers-case-red-voyant")
    assert "lights" in remarks(game, "test contact R2B:R1B")
    assert "stays dark" in remarks(game, "test relay R2B")
    assert "nothing wrong" in remarks(game, "diagnose relay R2B open-coil")
    assert "not what is wrong" in remarks(game, "diagnose wire R2B false-feed")
    assert "2 tests and 3 diagnoses" in remarks(game, "diagnose wire r2b broken")
    play(game, "expect voyant B white")


@pytest.mark.parametrize("station", stations(), ids=lambda one: one.id)
def test_a_drawn_case_shows_a_symptom_and_can_be_solved(station):
    verdict = solve(GAMES, draw_case(GAMES, station.id, 3))
    assert not verdict.failure, tell_verdict(verdict)


def test_a_case_can_be_put_back_as_it_was_found():
    game = new_game.learn("poitiers-case-red-voyant")
    play(game, "pull 1; test relay R2B; pull CN; retry; expect lever 1 normal and voyant B red")
    assert (game.secret, game.state(CaseState).tests) == (True, 1)


def test_the_same_seed_draws_the_same_case():
    texts = [draw_case(GAMES, "poitiers", seed).document.text for seed in (1, 1, 2)]
    assert texts[0] == texts[1] != texts[2]
