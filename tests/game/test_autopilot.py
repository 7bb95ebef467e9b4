import json
import os
from random import Random

import pytest

from playing import game_at, game_from, happened, play
from voyant.loader.errors import InputError
from voyant.loader.load import load_station
from voyant.play.games import GAMES
from voyant.sim.event_rows import stored_name
from voyant.sim.events import SealBroken
from voyant.storage import save
from voyant.teaching.catalogue import stations
from voyant.traffic.autopilot.director import Autopilot
from voyant.traffic.dispatch import catches_a_train
from voyant.traffic.state import AutopilotState

STATIONS = [entry.id for entry in stations()]
VARIANTS = [
    (name, {option.name: value})
    for name in STATIONS
    for option in load_station(name, {}).options.values()
    for value in option.values[1:]
]
TROUBLES = ("accident-happened", "signal-overrun", "wrong-road-taken", "lever-refused", "guarantee-broken")
RULE_BOOK = ("seal-broken", "train-authorised")

# Nobody's apparatus: the signal needs a key turned, a permission that sticks, and a button held during the pull.
ODD_BOX = """
[line.main]
plan = "end west, 600m, signal S >, 40m, points P, 300m, end east"
[line.spur]
plan = "points P, 300m, end quarry"
[lever.P]
[lever.key]
positions = ["left", "off", "right"]
start = "off"
[lever.S]
holds = ["P"]
[button.ask]
[button.lift]
[relay.leave]
feed = "(button ask pressed or leave) and (lever key left and points P normal or lever key right and points P reversed)"
[lock.V]
lever = "S"
notches = ["normal"]
feed = "leave and button lift pressed"
[points.P]
lever = "P"
time = 4
[signal.S]
lever = "S"
"""


def moves(game):
    return [entry.line for entry in game.journal.entries if entry.by == "autopilot"]


def met(game, *kinds):
    return [event for event in game.register if stored_name(event) in kinds]


def hint(game):
    return Autopilot().hint(game)


@pytest.mark.parametrize(("station", "options"), [*((name, {}) for name in STATIONS), *VARIANTS], ids=str)
def test_it_works_every_station_and_leaves_the_frame_straight(station, options):
    game = game_at(station, **options)
    start = {name: game.simulation.state("signal", name) for name in game.station.track.signals}
    play(game, "seed 3\ntraffic on\nautopilot on\nwait 25m\ntraffic off\nwait 25m")
    assert len(happened(game, "train-entered")) >= 3
    assert game.simulation.trains == {}
    assert met(game, *TROUBLES, *RULE_BOOK) == []
    assert {name: game.simulation.state("signal", name) for name in start} == start
    signal_levers = [
        lever for lever in game.station.levers.values() if lever.role in ("home", "distant", "key")
    ]
    assert [
        lever.name for lever in signal_levers if game.simulation.state("lever", lever.name) == "reversed"
    ] == []
    assert [
        bell.name for bell in game.station.all("bell") if game.simulation.state("bell", bell.name) != "silent"
    ] == []


def faults_of(station):
    kinds = {
        "points": ("obstructed", "disconnected", "gaping 6mm"),
        "zone": ("broken-rail",),
        "signal": ("stuck-open", "dark"),
        "supply": ("off",),
        "treadle": ("dead",),
        "relay": ("open-coil",),
    }
    found = [
        [f"{one} {mode}" for one in station.all(kind) for mode in modes] for kind, modes in kinds.items()
    ]
    return [faults for faults in found if faults]


def when_no_train_is_caught(game, line):
    kind, name = line.split()[1:3]
    for _ in range(200):
        if not catches_a_train(
            game.simulation.lineside, game.simulation.now, name if kind == "points" else ""
        ):
            break
        play(game, "wait 5s")
    play(game, line)


@pytest.mark.parametrize("seed", range(int(os.environ.get("VOYANT_AUTOPILOT_SEEDS", "1"))))
@pytest.mark.parametrize("station", STATIONS)
def test_it_comes_through_random_failures(station, seed):
    game, chance = game_at(station), Random(f"{station} {seed}")
    play(game, f"seed {seed}\ntraffic on\nautopilot on")
    for _ in range(3):
        fault = chance.choice(chance.choice(faults_of(game.station)))
        play(game, f"wait {chance.randint(20, 120)}s")
        when_no_train_is_caught(game, f"fault {fault}")
        play(game, "wait 6m")
        when_no_train_is_caught(game, "repair " + " ".join(fault.split()[:2]))
    play(game, "traffic off\nwait 40m")
    assert met(game, "accident-happened", "signal-overrun", "wrong-road-taken", "lever-refused") == []
    assert game.simulation.trains == {}


def test_it_works_a_box_that_it_has_never_seen():
    game = game_from(ODD_BOX)
    play(game, "autopilot on\ntrain stone from west to quarry\nwait 5m")
    assert moves(game)[:6] == ["pull P", "set key right", "press ask", "hold lift", "pull S", "release lift"]
    assert sorted(moves(game)[6:]) == ["push S", "set key off"]
    assert [event.end for event in happened(game, "train-left")] == ["quarry"]


def test_a_two_stroke_lever_goes_home_once_its_points_have():
    game = game_at("paris-lyon")
    play(game, "autopilot on\ntrain rake from lead-a speed 15km/h to a2\nwait 10s")
    assert moves(game) == ["pull 1", "pull 1"]
    play(game, "expect lever 1 reversed and bell control silent")


def test_it_moves_no_points_ahead_of_a_train_though_the_frame_would_let_it():
    game = game_at("vignier")
    play(game, "autopilot on\ntrain slow from main speed 10km/h to north\ntrain next from branch to yard")
    play(
        game,
        "wait until train slow past 1\nwait 5s\nexpect lever 5 free and lever 5 normal and signal 3 closed",
    )
    play(game, "wait until train next gone")
    assert met(game, *TROUBLES) == []


def test_with_no_signals_it_stops_one_train_for_another():
    game = game_at("paris-lyon")
    play(
        game,
        "autopilot on\ntrain one from a1 speed 15km/h to lead-a\ntrain other from a2 speed 15km/h to lead-a\nwait 10m",
    )
    assert {"stop other", "start other"} <= set(moves(game))
    assert len(happened(game, "train-left")) == 2
    assert met(game, *TROUBLES) == []


def test_it_keeps_a_track_for_the_train_that_comes_the_other_way():
    game = game_at("poitiers")
    play(game, "train up-1 on A toward north to north\ntrain up-2 on B toward north to north")
    play(
        game, "train up-3 from south to north calling at A or B or C\nwait 5s\ntrain down from north to south"
    )
    play(game, "autopilot on\nwait 30m")
    assert len(happened(game, "train-left")) == 4


def test_it_gives_line_clear_and_closes_the_block_behind_a_train():
    game = game_at("bretigny")
    play(game, "autopilot on\ntrain express from paris speed 90km/h to orleans\nwait 8m")
    block = [line for line in moves(game) if line.split()[1] in ("S1", "S2", "clear-E", "clear-S")]
    assert block == ["pull S1", "pull clear-E", "pull S2", "pull clear-S"]


def test_it_authorises_past_a_failed_signal_only_after_a_wait():
    game = game_at("rueil")
    play(game, "fault signal 2 dark\nautopilot on\ntrain down from rueil to le-pecq\nwait 10m")
    assert moves(game) == ["authorise down"]
    assert happened(game, "train-authorised")[0].at - happened(game, "train-stopped")[0].at == 45_000
    play(game, "expect train down gone")


def test_it_never_authorises_into_an_occupied_section():
    game = game_at("rueil")
    play(game, "train wagons on C2 toward le-pecq\nautopilot on\ntrain down from rueil to le-pecq\nwait 20m")
    assert moves(game) == []


def test_it_stops_a_train_that_a_stuck_relay_would_let_into_another():
    game = game_at("rueil")
    play(game, "fault relay A2 stuck-up\ntrain wagons on C2 toward le-pecq\nexpect signal 2 clear")
    play(game, "autopilot on\ntrain down from rueil to le-pecq\nwait 20m")
    assert moves(game) == ["stop down"]
    play(game, "expect train down stopped and train down on C1")


def test_it_starts_the_generator_and_stops_it_again():
    game = game_at("rueil")
    play(game, "autopilot on\nfault supply mains off\ntrain down from rueil to le-pecq\nwait 10m")
    assert moves(game) == ["pull standby"]
    play(game, "expect train down gone\nrepair supply mains\nwait 1m\nexpect lever standby normal")


def test_it_breaks_a_seal_only_when_nothing_else_frees_the_points():
    game = game_at("vignier", protection="zone")
    play(game, "fault zone Z5 broken-rail\nautopilot on\ntrain one from main to north\nwait 3m")
    assert met(game, *RULE_BOOK) == []
    play(game, "train other from main to yard\nwait 5m\nexpect train other gone")
    assert [(type(event), event.lever) for event in met(game, *RULE_BOOK, *TROUBLES)] == [(SealBroken, "5")]


def test_it_lets_no_train_over_gaping_points():
    game = game_at("junction")
    play(game, "fault points 1 gaping 6mm\nautopilot on\ntrain one from main to straight\nwait 10m")
    play(
        game, "expect signal C closed and train one stopped\nrepair points 1\nwait 5m\nexpect train one gone"
    )


def test_it_slows_a_train_that_a_stuck_signal_would_not():
    game = game_at("le-mans")
    play(game, "fault signal RR1 stuck-open\nautopilot on\ntrain one from A speed 100km/h to D\nwait 10m")
    assert met(game, *TROUBLES) == []
    play(game, "expect train one gone")


def test_it_sets_back_a_train_that_was_sent_the_wrong_way():
    game = game_at("vignier")
    play(
        game,
        "pull 5\npull 1\ntrain one from main length 100m speed 30km/h to north\nwait until incident wrong-road",
    )
    play(game, "autopilot on\nwait 15m")
    assert moves(game).count("reverse one") == 2
    assert [event.end for event in happened(game, "train-left")] == ["north"]


def test_it_leaves_alone_a_train_that_the_player_has_stopped():
    game = game_at("vignier")
    play(game, "autopilot on\ntrain one from main to north\nstop one\nwait 5m\nexpect train one stopped")
    play(game, "start one\nwait 5m\nexpect train one gone")


def test_a_colleague_touches_only_the_levers_of_one_box():
    game = game_at("poitiers")
    play(game, "autopilot on south\ntrain down from north to south\nwait 3m\nexpect not train down past CN")
    assert "pull CN" in hint(game)
    play(game, "pull CN\nwait 8m\nexpect train down gone and lever CN reversed")
    assert moves(game) == ["pull SA", "push SA"]
    play(game, "autopilot on north")
    assert game.state(AutopilotState).duty is True
    play(game, "autopilot off south")
    assert game.state(AutopilotState).duty == ("north",)


def test_a_hint_is_the_next_job_and_changes_nothing():
    game = game_at("junction")
    assert "no train" in hint(game)
    play(game, "train goods from relief to spur")
    values = [*game.simulation.values]
    assert hint(game) == "Set the road for goods as far as spur: pull 3; pull 2; pull L1; pull L2; pull C2."
    assert game.simulation.values == values


def test_a_hint_does_not_say_that_a_train_with_no_road_has_what_it_needs():
    game = game_at("le-mans")
    play(game, "train express from A speed 100km/h to B")
    assert "express will want its road in about" in hint(game)


def test_a_trembler_does_not_keep_it_waiting():
    game = game_from(ODD_BOX + '[relay.flash]\nfeed = "not flash"\npick = 0.5\ndrop = 0.5')
    play(game, "autopilot on\ntrain stone from west to quarry\nwait 3m\nexpect train stone gone")


@pytest.mark.parametrize(("relays", "other_way"), [(40, "false"), (1500, "false"), (300, "R7 and R200")])
def test_it_reads_a_circuit_of_any_depth(relays, other_way):
    chain = "".join(
        f'[relay.R{at + 1}]\nfeed = "(R{at} or {other_way} and lever K reversed) and lever K normal"\n'
        for at in range(relays)
    )
    game = game_from(
        '[line.main]\nplan = "end west, 400m, signal S >, 300m, end east"\n[lever.S]\n[lever.K]\n'
        f'[relay.R0]\nfeed = "lever S reversed"\n{chain}[signal.S]\nfeed = "R{relays}"'
    )
    play(game, "autopilot on\ntrain one from west to east\nwait 5m\nexpect train one gone")
    assert moves(game) == ["pull S", "push S"]


def test_it_finishes_strokes_that_the_player_left_half_made():
    game = game_at("bordeaux")
    play(game, "pull A20\nwait 2s\npull A20\npull S8\nwait 4s\npush S8\npull A19")
    play(game, "expect lever S8 midway and lever A19 midway and points A19 normal")
    play(game, "autopilot on\ntrain one from goods to 8\nwait 10m\nexpect train one gone")
    assert met(game, *TROUBLES, *RULE_BOOK) == []


def restored_in_mid_job(folder, change):
    game = game_at("junction")
    play(game, "autopilot on\ntrain goods from relief to spur")
    record = json.loads(json.dumps(save.record_of(game)))
    record["memory"]["autopilot-work"]["job"].update(change)
    (folder / "a.save").write_text(json.dumps(record | {"sha256": save.digest(record)}))
    return GAMES.restore(folder / "a.save")


def test_a_job_that_was_saved_half_done_is_finished(tmp_path):
    game = restored_in_mid_job(tmp_path, {})
    assert game.state(AutopilotState).work.job.steps
    play(game, "wait 10m\nexpect train goods gone")


@pytest.mark.parametrize(
    "change",
    [
        {"purpose": "lunch"},
        {"steps": []},
        {"steps": [[["set", 9999, 0], "pull 1", 0]]},
        {"road": [9999]},
        {"switches": {"points 99": 0}},
        {"switches": {"points 1": 7}},
        {"order": "start"},
        {"order": "remove goods"},
    ],
    ids=str,
)
def test_a_saved_job_that_does_not_fit_the_station_is_refused(tmp_path, change):
    with pytest.raises(InputError) as error:
        restored_in_mid_job(tmp_path, change)
    assert error.value.problems[0].code == "damaged-save"
