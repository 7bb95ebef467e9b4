"""Walking: the places of any station, the time that it takes, what is in reach, and what eyes can tell."""

import pytest

from layouts import TRAPPED, diamond, double_slip
from playing import game_at, game_from, play
from voyant.i18n import speak
from voyant.loader.errors import InputError
from voyant.loader.faults import MODES
from voyant.loader.load import built_in_stations
from voyant.names import Ref
from voyant.places.describe import listen, look
from voyant.places.site import site_of
from voyant.places.state import Whereabouts
from voyant.places.whereabouts import here, line_to
from voyant.play.games import GAMES
from voyant.play.run_file import run_file
from voyant.prose.narration import narrate
from voyant.script.stepper import open_script
from voyant.teaching.start import tutorial_game
from voyant.teaching.tutorial import load_tutorial

BENCH = """
title = "A stick relay"
[button.set]
[relay.R]
feed = "button set pressed or R"
"""


def told(game, line):
    return " ".join(one.text for outcome in game.play(line) for one in narrate(game, outcome))


def case(name):
    game = tutorial_game(GAMES, load_tutorial(name))
    game.begin()
    return game


def visit_everything(game):
    site = site_of(game.station)
    for language in ("en", "fr"):
        speak(language)
        for place in site.places.values():
            assert game.parser.read_exactly(game, line_to(place))[1].line == f"go to {place.key}"
            game.remember(Whereabouts(place.key))
            words = look(game) + listen(game)
            assert words
            assert "{" not in words
    for kind in ("points", "signal"):
        assert {one.name for one in site.of_kind(kind)} == {one.name for one in game.station.all(kind)}


@pytest.mark.parametrize(
    "name",
    [
        one if one in ("poitiers", "orsay") else pytest.param(one, marks=pytest.mark.slow)
        for one in built_in_stations()
    ],
)
def test_every_place_of_a_station_can_be_named_seen_and_heard(name):
    visit_everything(game_at(name))


@pytest.mark.parametrize("text", [diamond(), diamond("bridge"), double_slip(), TRAPPED])
def test_so_can_those_of_other_layouts(text):
    visit_everything(game_from(text))


def test_a_bench_has_a_relay_room_and_no_lineside():
    game = game_from(BENCH)
    assert [*site_of(game.station).places] == ["box", "relay room"]
    assert "nowhere to go" in told(game, "go out")
    assert "R picks up" in told(game, "go relay room; press set by mate")
    assert game.command("press set").refusal


def test_a_walk_takes_time_by_the_distance_and_the_trains_run():
    game = game_at("poitiers")
    play(game, "go signal CN; train goods from north")
    began = game.simulation.now
    assert "stops at signal CN" in told(game, "go signal MN").replace("comes to a stand", "stops")
    assert game.simulation.now - began == 500_000  # 700 m


def test_a_lever_is_worked_from_any_box_until_the_player_walks_and_then_from_its_own():
    game = game_at("poitiers")
    play(game, "go up; pull 1; pull 3; go box south; push 3")
    for line in ("push 1", "unseal MN", "hold foot-MN", "open CN"):
        assert '"go box north"' in told(game, line)
    game.attended = True
    assert game.command("push 1 by mate").refusal
    assert game.simulation.state("lever", "1") == "reversed"
    play(game, "go box north without waiting")
    assert "not reached" in told(game, "push 1")
    play(game, "wait 7m; push 1")


def test_a_route_that_needs_another_box_moves_nothing():
    game = game_at("poitiers")
    play(game, "go box south")
    assert game.command("route CN to B").refusal
    assert game.simulation.state("lever", "1") == "normal"


def test_go_and_a_train_is_still_an_order():
    game = game_at("poitiers")
    play(game, "train north on A toward south")
    assert play(game, "go north").line == "start north"
    assert not game.memory.has(Whereabouts)


@pytest.mark.parametrize(
    ("words", "key"),
    [
        ("go downstairs", "locking room north"),
        ("go south", "box south"),
        ("leave the box", "outside north"),
        ("walk over to the south box", "box south"),
        ("go to the joint between B", "joint 2"),
        ("climb down to the platform", "zone A"),
        ("aller à l'aiguille 3", "points 3"),
        ("descendre à la salle des relais", "relay room"),
    ],
)
def test_sentences_walk(words, key):
    game = game_at("poitiers")
    play(game, words)
    assert here(game).key == key


def test_an_unknown_place_is_bad_input():
    with pytest.raises(InputError):
        game_at("poitiers").command("go signal ZZ")


def test_undo_a_save_and_a_script_keep_a_walk(tmp_path):
    game = game_at("poitiers")
    GAMES.direct(game)
    play(game, "autopilot on; call; go points 3; go relay room")
    assert any(line.endswith(" by mate") for line in game.journal.lines())
    play(game, f"save {tmp_path}/a.save\nexport {tmp_path}/a.play")
    verdict = run_file(tmp_path / "a.play")
    assert not verdict.failure
    for other in (GAMES.restore(tmp_path / "a.save"), verdict.game):
        assert here(other).key == "relay room"
        assert other.simulation.now == game.simulation.now
        assert other.simulation.values == game.simulation.values
    play(game, "undo")
    assert here(game).key == "points 3"
    play(game, "undo")
    assert not game.memory.has(Whereabouts)
    assert game.simulation.now == 0


def test_the_mate_of_an_exported_script_works_when_it_is_stepped_through(tmp_path):
    path = tmp_path / "a.play"
    path.write_text("station poitiers\ngo relay room\npull CN by mate\n")
    game = open_script(GAMES, path)
    GAMES.direct(game)
    game.attended = True
    play(game, "step; step; expect signal CN open")


def test_what_happens_close_by_is_told():
    game = game_at("poitiers")
    play(game, "pull CN; pull MN; pull SA; go signal CN; train goods from north")
    assert "let the goods train go by" in told(game, "wait 10m")
    play(game, "go relay room")
    assert "R1B and R2B drop" in told(game, "occupy B")
    play(game, "go locking room north")
    assert "tappet of MN slides home" in told(game, "push MN by mate")


def test_the_flag_stops_only_a_driver_who_can_see_it():
    game = game_at("poitiers")
    play(game, "pull CN; go signal CN; train goods from north; flag")
    assert not game.simulation.trains["goods"].held
    play(game, "wait until train goods past MN; wait 30s; flag")
    assert game.simulation.trains["goods"].held
    play(game, "wait 1m; flag go")
    assert not game.simulation.trains["goods"].held


def test_the_lamp_has_to_be_carried():
    game = game_at("poitiers")
    play(game, "test zone A; go relay room; test relay R1A")
    assert game.command("test zone A").refusal
    play(game, "go joint A; test zone A")
    assert game.command("test relay R1A").refusal


@pytest.mark.parametrize(
    ("kind", "name"),
    [("points", "X1"), ("signal", "M2"), ("zone", "V4"), ("treadle", "PD1"), ("supply", "cell-V4")],
)
def test_each_outward_fault_looks_unlike_the_others_and_only_from_beside_it(kind, name):
    game = game_at("bretigny")
    site, sights = site_of(game.station), set()
    for mode in (None, *MODES[kind]):
        if mode:
            play(game, f"fault {kind} {name} {mode} {'9' * (mode in ('gaping', 'stiff'))}")
        game.remember(Whereabouts(site.place_of(Ref(kind, name)).key))
        sights.add(look(game))
        assert not game.view.beside(site.at_hand(site.places["outside E"])).faults_in_sight
        play(game, f"repair {kind} {name}")
    assert len(sights) == 1 + len(MODES[kind])


def test_eyes_see_an_armature_but_not_a_broken_wire():
    game = case("poitiers-case-red-voyant")
    seen = told(game, "go relay room; examine relay R2B")
    assert "Down: R2B" in seen
    assert "broken" not in seen
    assert game.view.state(game.station.node("relay", "R2B").index) is None


def test_a_case_that_must_be_seen_takes_no_guess():
    game = case("poitiers-case-frosty-night")
    assert "broken" not in told(game, "go joint A; look; examine zone C")
    play(game, "diagnose zone C broken-rail")
    assert not game.finished
    assert "broken clean through" in told(game, "go joint C")
    play(game, "diagnose zone C broken-rail")
    assert game.finished
