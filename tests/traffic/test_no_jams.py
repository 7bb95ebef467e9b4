"""The autopilot never jams a line. VOYANT_SINGLE_LINES=N tries N random lines, of up to ten loops, for longer."""

import os
from functools import cache
from random import Random

import pytest

from playing import game_from, happened, play, station_from
from single_lines import like_loops, random_line, service, single_line
from voyant.railway import deadlock
from voyant.railway.deadlock import Prospects
from voyant.railway.routes import mask_of, routes_of
from voyant.traffic.dispatch import Working

LINES = int(os.environ.get("VOYANT_SINGLE_LINES", "0"))
TROUBLES = ("accident-happened", "signal-overrun", "wrong-road-taken", "lever-refused", "train-authorised")


def assert_it_flows(text, seed, time, at_least):
    game = game_from(text)
    play(game, f"seed {seed}\ntraffic on\nautopilot on\nwait {time}\ntraffic off\nwait 8h")
    assert list(game.simulation.trains) == []
    assert len(happened(game, "train-left")) >= at_least
    assert [event for kind in TROUBLES for event in happened(game, kind)] == []


@pytest.mark.slow
def test_ten_loops():
    assert_it_flows(like_loops(10), 1, "45m", 14)


@pytest.mark.parametrize("seed", range(LINES) if LINES else [2])
def test_a_random_line(seed):
    chance = Random(seed)
    text = random_line(chance, chance.randint(2, 10))
    assert_it_flows(text, seed, *(("2h", 12) if LINES else ("15m", 4)))


def test_a_train_that_is_still_running_into_a_loop_is_reckoned_as_it_will_stand():
    assert_it_flows(like_loops(3), 1, "20m", 6)


def test_no_train_is_sent_against_one_that_has_its_road_for_after_a_call():
    game = game_from(single_line([(300, 300)], [600, 600], [service("down", "east", "west")]))
    play(game, "train up from west to east calling at M0 for 2m\npull H0\npull EM0\ncall")
    assert list(game.simulation.trains) == ["up"]
    play(game, "push EM0\ncall")
    assert list(game.simulation.trains) == ["up", "down-1"]


def test_no_train_is_sent_against_one_whose_signal_is_still_opening():
    text = single_line([(300, 300)], [600, 600], [service("down", "east", "west")])
    game = game_from(text.replace("[signal.EM0]\n", "[signal.EM0]\npick = 10\n"))
    play(
        game,
        "train up on M0 toward east to east\nstart up\nwait 1m\npull EM0\nexpect signal EM0 closed\ncall",
    )
    assert list(game.simulation.trains) == ["up"]


def free_moves(network, trains):
    for at, train in enumerate(trains):
        others = trains[:at] + trains[at + 1 :]
        taken = mask_of(index for one in others for index in one.body)
        for route, then, _ in network.onward(train):
            if not route.wide & taken:
                yield train, then, (*others, then) if then else others


def at_a_gate(station, chance, trains):
    one = chance.choice(station.services)
    working = Working("new", *one.origins, *one.destinations, *one.calls, length=one.length, speed=one.speed)
    new = working.at_the_gate(station.track)
    return None if any(new.body[0] in train.body for train in trains) else new


@pytest.mark.parametrize("seed", range(LINES or 6))
def test_its_verdicts_are_those_of_trying_every_order(seed):
    chance = Random(seed)
    station = station_from(random_line(chance, 2))
    network, trains, verdicts = routes_of(station.track), (), set()

    @cache
    def solvable(position):
        return not position or any(
            solvable(frozenset(left)) for *_, left in free_moves(network, (*position,))
        )

    for _ in range(40):
        prospects, choices = Prospects(network, trains), []
        if len(trains) < 5 and (new := at_a_gate(station, chance, trains)):
            choices.append((prospects.allow_entry(new), (*trains, new)))
        for train, then, left in free_moves(network, trains):
            choices.append((then is None or prospects.allow_move(train, then), left))
        assert [allowed for allowed, _ in choices] == [solvable(frozenset(left)) for _, left in choices]
        verdicts |= {allowed for allowed, _ in choices}
        safe = [left for allowed, left in choices if allowed]
        trains = max(safe, key=lambda left: len(left) + 1.5 * chance.random())
    assert verdicts == {True, False}


@pytest.mark.parametrize("budget", [2, 8, 40])
def test_a_search_that_gives_up_allows_nothing_and_yet_the_trains_get_through(budget, monkeypatch, request):
    monkeypatch.setattr(deadlock, "_MOST_POSITIONS", budget)
    request.addfinalizer(deadlock._solve.cache_clear)
    chance = Random(budget)
    station = station_from(random_line(chance, 6))
    network, trains, sent = routes_of(station.track), (), 0
    while sent < 12 or trains:
        prospects = Prospects(network, trains)
        if sent < 12 and (new := at_a_gate(station, chance, trains)) and prospects.allow_entry(new):
            trains, sent = (*trains, new), sent + 1
        elif trains:
            moves = free_moves(network, trains)
            safe = [left for train, then, left in moves if then is None or prospects.allow_move(train, then)]
            assert safe
            trains = chance.choice(safe)


def test_trains_that_the_player_has_jammed_do_not_stop_the_others():
    game = game_from(like_loops(3))
    play(game, "train wagons on L2 toward east\ntrain shut-in on M1 toward east to east")
    play(game, "train free on P1 toward west to west\nautopilot on\nwait 15m\nexpect train free gone")
    play(game, "remove wagons\nwait 15m\nexpect train shut-in gone")
