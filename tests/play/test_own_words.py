"""A shift and a case answer a player who has read no manual."""

import pytest

from playing import play
from voyant.i18n import speak
from voyant.loader.errors import InputError
from voyant.play import new_game
from voyant.prose.errors import tell_problems
from voyant.teaching.shift import solve_shift


def told(game, line):
    return " ".join(remark.text for remark in play(game, line).remarks)


def refused(game, line):
    with pytest.raises(InputError) as error:
        game.parser.read(game, line)
    return tell_problems(error.value)


def test_a_hint_does_not_stop_a_train_for_points_that_will_lie_in_time():
    game = new_game.learn("vignier-shift", seed=1)
    play(game, "next; press offer-north; pull 2; pull 3")
    assert any(one.moving for one in game.simulation.lineside.blades_of.values())
    assert told(game, "hint") == "Every train has what it needs for now. Let time pass."


@pytest.mark.parametrize(
    ("said", "meant"),
    [
        ("diagnose broken rail on C", "zone C broken-rail"),
        ("diagnose a broken rail in track A", "zone A broken-rail"),
        ("diagnose A is broken", "zone A broken-rail"),
        ("diagnose track C", "zone C broken-rail"),
        ("diagnose R2B is stuck", "relay R2B stuck-up"),
        ("diagnose stone in points 1", "points 1 obstructed"),
        ("diagnostiquez un rail cassé sur la voie B", "zone B broken-rail"),
        ("diagnostique le relais R2B grillé", "relay R2B open-coil"),
    ],
)
def test_a_diagnosis_is_read_as_it_is_spoken(said, meant):
    game = new_game.learn("poitiers-case-red-voyant")
    assert game.parser.read(game, said)[1].line == f"diagnose {meant}"


def test_a_missing_mode_is_asked_for_in_french():
    speak("fr")
    asked = refused(new_game.learn("poitiers-case-red-voyant"), "diagnostiquer R2B")
    assert "relais R2B" in asked
    assert "bobine-coupée, collé" in asked
    asked = refused(new_game.learn("poitiers-case-red-voyant"), "diagnostiquer VMN:R2A")
    assert "(contact VMN:R2A)" in asked


@pytest.mark.parametrize("line", ["call the lineman", "appeler l'agent d'entretien"])
def test_calling_the_lineman_in_a_case_leads_to_diagnose(line):
    assert '"diagnose"' in told(new_game.learn("poitiers-case-frosty-night"), line)


@pytest.mark.parametrize("line", ["continue", "suivant"])
def test_to_go_on_in_a_shift_is_to_wait_for_the_next_event(line):
    game = new_game.learn("vignier-shift", seed=1)
    assert play(game, line).verb == "next"
    assert [*game.simulation.trains] == ["local-1"]


def test_hints_neither_hold_a_train_that_needs_a_road_nor_outlast_the_shift():
    game = new_game.learn("vignier-shift", seed=1)
    play(game, "autopilot on; wait 1630s; autopilot off")
    assert told(game, "hint").startswith("passenger-15 is to go before pilot-17.")
    solve_shift(game)
    assert told(game, "hint").startswith("The shift is over")


def test_block_instruments_and_bare_names_are_french_in_french():
    speak("fr")
    game = new_game.learn("les-aubrais-shift", seed=1)
    levers = told(game, "leviers")
    assert "proposer un train à sud" in levers
    assert "nord-propose" in levers
    assert "« pourquoi A »" in refused(game, "A")
