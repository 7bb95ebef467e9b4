"""Learners are slow, hasty and literal, and no lesson may punish them for it without a way back."""

from random import Random

import pytest

from playing import game_at, play
from voyant.explain.causes import LeverQuestion
from voyant.explain.remedies import remedies
from voyant.i18n import speak
from voyant.loader.errors import InputError
from voyant.play import new_game
from voyant.play.games import GAMES
from voyant.prose.errors import tell_problems
from voyant.prose.narration import narrate
from voyant.teaching.catalogue import built_in_tutorials
from voyant.teaching.start import tutorial_game
from voyant.teaching.state import LessonState
from voyant.traffic.random_moves import random_move
from voyant.tui.view_model import PlayViewModel

LESSONS = [one for one in built_in_tutorials() if one.kind == "lesson"]
every_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda one: one.id)


def begun(lesson):
    game = tutorial_game(GAMES, lesson)
    game.begin()
    return game


def on_step(game, number):
    return game.state(LessonState).step == number and not game.state(LessonState).between


def solve_step(game, number, say=None):
    for line, _origin in game.tutorial.steps[number].solution:
        if on_step(game, number):
            (say or (lambda line: list(game.play(line))))(line)
    assert not on_step(game, number), f"step {number + 1}: {game.task().text}"


def reach(name, step):
    game = new_game.learn(name)
    for number in range(step - 1):
        solve_step(game, number)
        if game.state(LessonState).between:
            game.command("continue")
    return game


def told(game, line):
    return " ".join(passage.text for passage in narrate(game, game.command(line)))


@pytest.mark.slow
@every_lesson
def test_after_any_moves_retry_leads_back_to_where_the_solution_works(lesson):
    game, chance = begun(lesson), Random(lesson.id)
    for number in range(len(lesson.steps)):
        for _move in range(6):
            if on_step(game, number):
                game.command(chance.choice([random_move(game, chance), f"wait {chance.randint(1, 90)}s"]))
                if not on_step(game, number):
                    # It was solved by luck. A new scene cannot be undone, but only `continue` sets one.
                    game.command("undo")
        game.command("retry")
        assert (game.task().number, game.task().lost) == (number + 1, False)
        solve_step(game, number)
        if game.state(LessonState).between:
            game.command("continue")
    assert game.task().finished


@pytest.mark.slow
@every_lesson
def test_a_slow_reader_loses_no_step_and_has_time_to_read_each(lesson):
    model = PlayViewModel(begun(lesson))
    game = model.game

    def idle(seconds, number):
        """Returns for how long the step stayed on the screen."""
        beats = (beat for beat in range(seconds * 2) if on_step(game, number))
        return sum(model.tick(0.5) * 0 + 0.5 for _beat in beats)

    for number in range(len(lesson.steps)):
        letters = len(model.task.text)
        assert idle(30, number) >= min(letters / 20, 30), f"step {number + 1} is gone before it is read"
        assert not model.task.lost, f"step {number + 1} is lost while it is read"
        solve_step(game, number, lambda line, number=number: (model.say(line), idle(1, number)))
        if game.state(LessonState).between:
            model.say("continue")
    assert model.task.finished


def follow(game, step):
    """Returns whether the step could be taken as it was worded."""
    if step.verb == "clear":
        for train in step.trains:
            there = f"train {train} {'over' if step.kind == 'points' else 'on'} {step.name}"
            if step.kind not in ("points", "zone") or any(
                game.command(f"wait until {state} within 5m").failure for state in (there, f"not {there}")
            ):
                return False
        return True
    if step.verb == "arrive":
        return False
    kind = step.kind if step.verb == "repair" else ""
    words = (
        f"wait {step.time / 1000}s"
        if step.verb == "wait"
        else f"{step.verb} {kind} {step.name} {step.position}"
    )
    return game.command(words).refusal is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("station", "road", "end", "lever"),
    [
        ("vignier", "pull 1", "main", "5"),
        ("vignier", "pull 1", "main", "3"),
        ("poitiers", "pull CN; pull MN", "north", "1"),
        ("bordeaux", "pull S1; pull S21; wait 4s", "main", "A13"),
    ],
)
def test_advice_followed_to_the_letter_wrecks_no_train(station, road, end, lever):
    followed = 0
    for seconds in range(5, 100, 10):
        game = game_at(station)
        play(game, f"{road}; train T from {end} speed 40km/h; wait {seconds}s")
        start = len(game.journal.entries)
        for remedy in remedies(game.simulation, LeverQuestion(lever)):
            if all(follow(game, step) for step in remedy):
                followed += 1
                game.command(f"pull {lever}")
            game.command("wait 5m")
            assert game.simulation.accident is None, (seconds, remedy)
            game.rewind(start)
    assert followed >= 8


def test_advice_waits_for_the_train_that_is_on_the_points():
    game = reach("vignier-under-a-train", 2)
    assert "wait for the goods train to clear points 5, then push 1" in told(game, "pull 5")


def test_a_step_is_lost_once_the_train_that_it_needs_has_gone(tmp_path):
    (tmp_path / "a.toml").write_text(
        'format = 1\nstation = "vignier"\n[[step]]\nscene = ["pull 1", "train T from main"]\n'
        'say = "Stop it."\nuntil = "train T stopped"\nsolution = ["push 1", "wait 5m"]\n'
    )
    game = new_game.learn(str(tmp_path / "a.toml"))
    assert 'The train has gone, and this step needed it. "retry"' in told(game, "wait 1h")
    assert game.task().lost


def test_a_lost_step_says_why_in_its_panel_and_retry_says_where_it_went():
    game = reach("vignier-under-a-train", 2)
    game.command("wait 5m")
    assert game.task().text.startswith("The train has got clear")
    assert "Back at the start of step 2." in told(game, "retry")
    game.command("wait 5m")
    assert "Back at the start of step 2." in told(game, "retry")
    assert "Back at the start of step 1." in told(game, "retry")


def test_the_last_hint_offers_the_way_back_to_a_learner_who_has_strayed():
    game = new_game.learn("first-train")
    assert "retry" not in told(game, "hint") + told(game, "hint")
    game.command("pull 2")
    assert "retry" in told(game, "hint")


def test_a_question_about_some_other_lever_does_not_pass_a_step():
    game = reach("rueil-block", 4)
    assert str(PlayViewModel(game).selected) == "relay A1"
    assert '"why relay A1"' in told(game, "why lever standby")
    assert game.task().number == 4


def test_an_accident_that_was_asked_for_is_not_to_be_undone():
    game = reach("poitiers-bell", 2)
    words = told(game, "wait 5m")
    assert "Collision" in words
    assert "undo" not in words
    assert "hazard" not in words


@every_lesson
def test_nothing_is_told_twice_when_a_lesson_opens(lesson):
    texts = [entry.text for entry in PlayViewModel(begun(lesson)).register.entries]
    assert len(texts) == len(set(texts))


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("en", ["The rake of coaches", "from the north", "The north bell"]),
        ("fr", ["du nord", "La sonnerie nord"]),
    ],
)
def test_names_that_are_words_are_spoken_as_words(language, words):
    speak(language)
    game = game_at("poitiers")
    play(game, "pull CN; pull MN")
    story = told(game, "train coaches from north") + told(game, "wait 2m")
    assert [one for one in words if one not in story] == []


@pytest.mark.parametrize(("name", "step"), [("vignier-under-a-train", 4), ("bordeaux-stuck-signal", 7)])
def test_running_on_stops_at_the_moment_to_act_and_the_clock_waits_there(name, step):
    model = PlayViewModel(reach(name, step))
    *first, _wait, last = (line.text for line in model.game.tutorial.steps[step - 1].solution)
    model.say("; ".join(first))
    model.run_on()
    for _beat in range(60):
        model.tick(0.5)
    model.say(last)
    model.tick(0.5)
    assert model.game.simulation.accident
    assert not model.task.lost


def test_a_case_selects_its_symptom_and_names_contacts_as_they_are_typed():
    game = new_game.learn("bordeaux-case-lazy-distant")
    assert str(PlayViewModel(game).selected) == "lever S2"
    assert "contact S22:S2 " in told(game, "test contact signal=S22:lever=S2")
    with pytest.raises(InputError) as error:
        game.command("diagnose contact S22:S2")
    assert "open, welded" in tell_problems(error.value)
    assert "=" not in told(game, "diagnose contact S22:S2 open")


def test_a_french_learner_is_given_french_lines_that_work():
    game = reach("first-train", 4)
    speak("fr")
    told(game, "indice")
    lines = told(game, "indice").partition(" : ")[2]
    assert lines.startswith("redresser MN ; attendre que")
    assert "redresser MN" in told(game, "pourquoi sonnerie nord")
    play(game, lines)
    assert game.task().number == 5


def test_free_play_opens_with_a_word_of_what_to_do():
    [entry] = PlayViewModel(new_game.play_station("vignier")).register.entries
    assert "press a to call one" in entry.text


def test_automatic_panels_are_told_of_only_when_no_train_explains_them():
    game = game_at("rueil")
    assert "shows" not in told(game, "train T from rueil") + told(game, "wait 5m")
    assert "Signal 2 shows stop" in told(game, "fault zone C2 broken-rail")


def test_an_accident_stays_the_last_thing_in_the_register():
    model = PlayViewModel(reach("bordeaux-stuck-signal", 3))
    for _press in range(5):
        model.run_on()
    assert model.register.entries[-1].tone == "accident"


def test_the_lever_is_selected_for_a_learner_who_has_only_seconds():
    model = PlayViewModel(reach("rueil-dark-panel", 4))
    assert (str(model.selected), model.clock.held) == ("lever 2", True)
