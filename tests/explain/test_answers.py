"""The answers to `why`, as values."""

import pytest

from playing import game_at, game_from, play
from voyant.explain import why_refused
from voyant.explain.actions import Action
from voyant.explain.answer import NothingWrong
from voyant.explain.signal_levers import levers_for_signal
from voyant.explain.view import BoxView
from voyant.explain.why import AboutDevice, AboutLastTrouble, why
from voyant.explain.why_refused import Detail, HeldLever
from voyant.names import Ref
from voyant.prose.why.answers import tell_answer
from voyant.sim.simulation import Simulation

ONE_SIGNAL = """
[line.main]
plan = "end west, 500m, signal S >, 500m, end east"
[lever.a]
[signal.S]
feed = "lever a reversed"
"""


def about(game, thing):
    return AboutDevice(game.station.device(Ref.parse(thing)))


def test_an_answer_holds_the_causes_and_the_remedy():
    game = game_at("poitiers")
    answer = why(game.view, about(game, "lever MN"))
    assert isinstance(answer, HeldLever)
    assert [(cause.ref, cause.state) for cause in answer.causes] == [(Ref("lever", "CN"), "normal")]
    assert answer.remedy == answer.advice.steps == (Action("pull", Ref("lever", "CN")),)
    assert why(game.view, AboutLastTrouble()) == NothingWrong()


def test_the_causes_alone_cost_no_search_for_a_remedy(monkeypatch):
    game = game_at("poitiers")
    monkeypatch.delattr(why_refused, "remedies")
    answer = why(game.view, about(game, "lever MN"), Detail.CAUSES)
    assert (answer.holders, answer.remedy, answer.advice) == ((Ref("lever", "CN"),), (), None)


def test_an_answer_is_worded_the_same_after_the_box_has_changed_and_without_a_fork(monkeypatch):
    game = game_at("poitiers")
    answer = why(game.view, about(game, "lever MN"), Detail.OUTLINE)
    before = tell_answer(game, answer)
    play(game, "pull CN; pull MN; wait 1m")
    monkeypatch.delattr(Simulation, "fork")
    assert tell_answer(game, answer) == before
    assert "pull CN" in before


@pytest.mark.parametrize("fault", ["wire R2A broken", "zone A broken-rail", "supply cell-A off"])
def test_in_a_case_every_fault_with_one_symptom_gets_the_same_answers(fault):
    def answers(fault, secret):
        game = game_at("poitiers")
        play(game, f"fault {fault}; pull CN")
        view = BoxView(game.simulation, game.register, secret)
        things = ("relay R1A", "relay R2A", "zone A", "supply cell-A", "voyant A", "lock VMN", "lever MN")
        return [why(view, about(game, thing), detail) for thing in things for detail in Detail]

    assert answers(fault, secret=True) == answers("contact R2A:R1A open", secret=True)
    assert answers(fault, secret=False) != answers("contact R2A:R1A open", secret=False)


def test_in_a_case_the_lever_for_a_signal_does_not_depend_on_the_circuit():
    game = game_from(ONE_SIGNAL)
    signal = game.station.device(Ref("signal", "S"))
    assert levers_for_signal(game.view, signal, opening=True) == {"a": "pull"}
    play(game, "fault wire signal=S broken")
    secret = BoxView(game.simulation, game.register, True)
    assert levers_for_signal(secret, signal, opening=True) == {"a": "pull"}
