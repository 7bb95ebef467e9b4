"""No slip leaves a learner stuck without a word, and a lesson's words fit a small terminal."""

import re

import pytest

from clumsy import Learner, bad_advice, dead_ends
from voyant.draw.text import wrap
from voyant.draw.track.layout import least_rows
from voyant.i18n import offer_keys, speak
from voyant.prose.phrases import said
from voyant.teaching.catalogue import built_in_tutorials
from voyant.teaching.state import LessonState
from voyant.tui.view_model import PlayViewModel

LESSONS = {one.id: one for one in built_in_tutorials() if one.kind == "lesson"}
WIDTH = 76


def learner_at(name, number):
    learner = Learner(LESSONS[name])
    while (step := learner.step) < number - 1:
        for line in learner.solution():
            if learner.step == step:
                learner.say(line)
        if learner.game.state(LessonState).between:
            learner.game.command("step")
        assert learner.step > step
    return learner


@pytest.mark.slow
@pytest.mark.parametrize("name", ["junction-both-ways", "orsay-horn", "le-mans-express", "cabine-k-buttons"])
def test_neither_dawdling_nor_haste_leaves_a_step_stuck(name):
    assert not [*dead_ends(LESSONS[name], levers=False)]


@pytest.mark.parametrize(
    ("name", "number", "slip"),
    [
        ("bretigny-block", 3, "push M2"),
        ("bretigny-block", 5, "push M4"),
        ("bretigny-loop", 3, "wait 1s"),
        ("les-aubrais-shunt", 2, "push M; push C"),
        ("junction-both-ways", 3, "pull 4"),
        ("caen-route-levers", 3, "push 3B; pull 3A"),
        ("le-mans-express", 1, "pull AD"),
        ("le-mans-express", 2, "push AB; pull AB"),
        ("cabine-k-keys", 2, "pull shunt-B; push 4; pull 3; push reserve-B"),
        ("cabine-k-buttons", 3, "set W3 centre; pull B; pull 2"),
        ("cabine-k-buttons", 6, "wait 1s"),
    ],
)
def test_a_slip_that_spoils_a_step_is_neither_praised_nor_passed_over(name, number, slip):
    learner = learner_at(name, number)
    for line in (*slip.split("; "), "wait 15m", "wait 15m"):
        learner.say(line)
    assert learner.game.state(LessonState).lost
    assert learner.step == number - 1


@pytest.mark.parametrize("name", ["junction-detection", "le-mans-express"])
def test_no_refusal_in_a_lesson_advises_an_accident(name):
    assert not [*bad_advice(LESSONS[name])]


@pytest.mark.parametrize("name", LESSONS)
def test_a_scene_uses_trains_since_why_would_tell_of_a_tester_s_strap(name):
    lines = (line.text for step in LESSONS[name].steps for line in step.scene)
    assert not [line for line in lines if line.startswith("occupy ")]


def test_a_refusal_by_the_frame_does_not_pass_for_the_train_s_lock():
    learner = learner_at("bretigny-loop", 3)
    assert learner.say("push LX").refusal
    for line in learner.solution():
        learner.say(line)
    assert learner.step == 3


@pytest.mark.parametrize("name", LESSONS)
def test_a_task_and_its_praise_leave_the_track_in_sight(name):
    steps = LESSONS[name].steps
    # At 80x24 the diagram and the task have twelve rows between them, and the register two at the least.
    room = min(3, 12 - least_rows(LESSONS[name].load_station()))
    offer_keys(True)
    for step in steps:
        for language in ("en", "fr"):
            speak(language)
            assert len(wrap(said(step.say), WIDTH)) <= room, step.origin
            if done := step.done:
                assert len(wrap(said(done), WIDTH)) <= 2, step.origin


def test_running_on_in_a_lost_step_offers_to_try_again():
    learner = learner_at("le-mans-express", 1)
    learner.say("pull AD")
    model = PlayViewModel(learner.game)
    for _press in range(12):
        model.run_on()
    assert model.register.entries[-1].text == "Press Enter to try this step again."


@pytest.mark.parametrize("name", ["cabine-k-keys", "cabine-k-buttons"])
def test_a_lesson_and_its_station_spell_key_in_french_as_the_register_does(name):
    station = LESSONS[name].load_station()
    documents = (LESSONS[name].document, station.document, *station.templates.values())
    assert not [one.file for one in documents if re.search(r"\bclefs?\b", one.text, re.I)]
