"""Trains, drivers and accidents, on a railway with no interlocking at all."""

import random

import pytest

from playing import game_from, happened, play
from voyant.names import Ref
from voyant.sim.snapshot import take_snapshot

LINE = """
[line.main]
plan = '''end west, 500m, signal D >, signal W >, signal L >, 900m ZA, signal H >, 30m Z0, treadle T, 100m Z0,
12m ZP, points p, 30m ZP, 600m M, signal X >, 400m, points q, 100m, 300m 40km/h, 500m, end east'''
[line.loop]
plan = "points p, 30m ZP, 5m short, 600m N, 400m, points q"
[line.bay]
plan = "end far, 300m F, points s, 50m, 200m G, buffer stops"
[line.spur]
plan = "points s, 200m K, end dock"
[lever."{name}"]
each = { name = ["D", "W", "L", "H", "X", "p", "q", "s"] }
[signal."{name}"]
each = { name = ["D", "W", "L", "H", "X"] }
lever = "{name}"
[[signal.D]]
type = "distant"
[[signal.W]]
type = "warning"
[[signal.L]]
type = "slow"
points = "p"
[points.p]
lever = "p"
speed = 30
time = [[30, 1], [90, 4]]
effort = 30
limit = 145
[points.q]
lever = "q"
[points.s]
lever = "s"
trailable = true
"""
CLEAR = "pull D; pull W; pull L; pull H; pull X\n"


@pytest.fixture
def game():
    return game_from(LINE)


def speed(game, name):
    return game.simulation.train(name).motion_at(game.simulation.now)[1] * 3.6


@pytest.mark.parametrize("kmh", [5, 60, 160, 400])
def test_a_train_enters_far_enough_out_to_stop(game, kmh):
    play(
        game,
        f"train t from west speed {kmh}km/h; wait until train t stopped; expect train t not past H and not incident",
    )
    assert game.simulation.train("t").stopping_for == Ref("signal", "H")
    play(game, "pull H; pull X; wait until train t gone within 2h")


def test_a_clear_road_is_run_at_full_speed_but_for_its_limits(game):
    play(game, CLEAR + "train t from west speed 60km/h; wait until train t past X")
    assert speed(game, "t") == pytest.approx(60)
    assert game.simulation.now == pytest.approx(2173 / (60 / 3.6) * 1000, abs=20)
    play(game, "wait 45s")
    assert speed(game, "t") == pytest.approx(40)


def test_a_signal_closed_in_the_face_is_overrun_and_that_is_no_accident(game):
    play(
        game,
        CLEAR
        + "train t from west speed 110km/h; wait until train t past D; push H; wait until train t stopped",
    )
    play(
        game, "expect train t past H and incident overrun and not accident; wait 10m; expect train t stopped"
    )
    play(game, "start t; wait until train t gone")


def test_a_driver_who_is_warned_stops(game):
    play(game, "pull D; pull L; pull H; train t from west speed 110km/h; wait until train t past W; push H")
    play(game, "wait until train t stopped; expect train t not past H")


def test_only_on_sight_does_a_driver_look_out(game):
    play(
        game,
        "train a on M toward east; pull H; train b from west; wait until train b stopped; expect train b on M",
    )
    play(game, "couple b a; pull X; expect train a gone; start b; wait until train b gone")
    play(game, "push X; train a on M toward east; pull D; pull W; pull L; train b from west; wait 5m")
    play(game, "expect accident collision")


def test_a_second_train_queues_behind_the_first(game):
    play(game, "train a from west length 700m; train b from west speed 120km/h; train c from west; wait 30m")
    play(game, "expect not accident and train a stopped and train b stopped and train c stopped")


def test_authorise_passes_one_signal_only(game):
    play(game, "train t from west; wait until train t stopped; authorise t; wait until train t stopped")
    play(game, "expect train t past H and train t not past X and not incident")


def test_speed_over_points(game):
    play(
        game,
        "pull p; pull q; pull D; pull W; pull H; train t from west speed 100km/h; wait until zone ZP occupied",
    )
    assert speed(game, "t") <= 30.5
    play(
        game,
        "wait until train t gone; pull L; train u from west speed 100km/h; wait 5m; expect accident derailment",
    )
    assert game.simulation.accident.cause == "speed"


def test_points_set_against_a_train_are_run_through(game):
    play(game, CLEAR + "pull q; train t from west; wait 10m; expect accident run-through")
    stopped = game.simulation.now
    play(game, "wait 1h; wait until train t gone")
    assert game.simulation.now == stopped


def test_trains_foul_one_another_near_points(game):
    play(
        game, "train a on M toward east; train b on N toward east; pull X; start a; wait 2s; start b; wait 5m"
    )
    assert game.simulation.accident.cause == "fouling"


def test_head_on(game):
    play(game, CLEAR + "train a from west; train b from east; wait 10m; expect accident collision")


def test_blades_take_time_and_suffer_faults(game):
    play(game, "pull p; wait 0.999s; expect points p moving; wait 1ms; expect points p reversed")
    play(
        game,
        "fault points p stiff 60kg; push p; wait 2.4s; expect points p moving; wait 0.1s; expect points p normal",
    )
    play(game, "fault points p stiff 150kg; pull p; wait 1m; expect points p normal; push p; repair points p")
    play(
        game,
        "fault points p obstructed; pull p; wait 1m; expect points p moving; push p; wait 1s; expect points p normal",
    )
    play(game, "repair points p; fault points p disconnected; pull p; wait 1m; expect points p normal")
    play(
        game,
        "repair points p; wait 1s; expect points p reversed; fault points p gaping 4mm; expect points p reversed",
    )
    play(game, "fault points p gaping 6mm; expect points p gaping; pull H; train t from west; wait 10m")
    play(game, "expect accident derailment")


def test_spring_points_can_be_trailed_but_not_set_back_over(game):
    play(game, "train t on K toward far length 100m speed 10km/h; start t; wait until train t over s")
    play(game, "expect points s gaping; wait 10s; reverse t; wait until train t stopped; expect not accident")
    play(game, "start t; expect accident derailment")


def test_a_train_placed_across_spring_points_forces_them_at_once():
    play(
        game_from(LINE),
        "pull s; wait 2s; train t on G toward stops length 260m; expect points s gaping and not accident",
    )


def test_a_buffer_is_stopped_at(game):
    play(game, "train t from far length 100m to stops; wait until train t stopped; expect train t on G")
    assert happened(game, "train-arrived")
    play(game, "reverse t; start t; wait until train t gone; expect not accident")


def test_calls_and_wrong_roads(game):
    play(
        game,
        CLEAR
        + "train t from west calling at M for 2m to east; wait until train t stopped; expect train t on M",
    )
    play(game, "wait 119s; expect train t stopped; wait 2s; expect train t moving; wait until train t gone")
    play(
        game,
        "expect not incident; train u from west calling at N; wait until train u gone; expect incident wrong-road",
    )


def test_a_train_bound_for_where_it_came_from_turns_round(game):
    play(
        game,
        "train t from far length 100m calling at G for 1m to far; wait until train t gone; expect not incident",
    )
    assert happened(game, "train-left")[0].end == "far"


def test_shunting_goes_either_way_and_stops_clear(game):
    play(game, "train t on M toward east length 60m; shunt t to ZA; wait until train t stopped")
    play(
        game,
        "expect train t on ZA and zone Z0 free; pull p; pull H; wait 2s; shunt t to N; wait until train t stopped",
    )
    play(game, "expect train t on N and zone ZP free; expect refused shunt t to G")


def test_wagons_left_behind_stop_and_keep_their_zone(game):
    play(
        game,
        CLEAR + "train t from west length 400m; wait until train t on M; wait 15s; split t at 100m as tail",
    )
    play(game, "wait until train t gone; expect train tail stopped and zone M occupied and not accident")
    assert game.simulation.train("tail").length == 300


def test_coupling_needs_two_trains_that_stand_together(game):
    play(game, "train a on M toward east; train b on N toward west; expect refused couple a b")
    play(game, "split a at 20m as rest; couple rest a")
    assert game.simulation.train("rest").length == 200
    play(game, "pull X; start rest; wait until train rest gone; expect zone M free")


def test_trains_do_not_couple_through_a_wagon(game):
    play(game, "train a on M toward east; split a at 20m as b; split b at 4m as c; expect refused couple a c")


def test_a_treadle_is_down_from_first_axle_to_last(game):
    play(game, CLEAR + "train t from west length 99m speed 36km/h axles 20m; wait until treadle T pressed")
    since = game.simulation.now
    play(game, "wait until treadle T released")
    assert game.simulation.now - since == pytest.approx(10_000, abs=2)


def test_a_short_zone_loses_a_long_coach(game):
    play(game, "pull p; pull q; pull H; train t from west axles 20m; wait until zone short occupied")
    play(game, "wait until zone short free; expect train t on short")


def test_there_is_no_room_for_two_trains_in_one_place(game):
    play(game, "train a on G toward stops length 199m; expect refused train b on G toward stops length 900m")
    play(game, "train b on M toward east; train c on M toward east; expect train two on M and not accident")


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_the_way_that_time_is_cut_changes_nothing(seed):
    chance = random.Random(seed)
    whole, sliced = game_from(LINE), game_from(LINE)
    for number in range(25):
        lines = [
            f"throw {chance.choice('DWLHXH')}",
            f"train t{number} from west speed {chance.randint(20, 120)}km/h",
        ]
        lines += [
            f"{chance.choice(['stop', 'start', 'start'])} {name}" for name in [*whole.simulation.trains][:1]
        ]
        line, seconds = chance.choice(lines), chance.randint(1, 60)
        play(whole, f"{line}; wait {seconds}s")
        play(sliced, line + "; wait 1s" * seconds)
    assert take_snapshot(whole.simulation) == take_snapshot(sliced.simulation)
    assert whole.register == sliced.register
