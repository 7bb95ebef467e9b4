"""The autopilot works a circuit that reads the needle of a meter."""

import pytest

from playing import game_from, play
from voyant.traffic.autopilot.director import Autopilot

LINE = """
[line.main]
plan = "end west, 600m, signal S >, 300m, end east"
[meter.amps]
[lever.s]
"""


def load(lever, draw, position="reversed"):
    return (
        f'[lever.{lever}]\n[load.{lever}]\nmeter = "amps"\nfeed = "lever {lever} {position}"\ndraw = {draw}\n'
    )


def signal(condition):
    return f'[signal.S]\nfeed = "lever s reversed and ({condition})"\n'


def lock(condition):
    return f'[signal.S]\nlever = "s"\n[lock.V]\nlever = "s"\nnotches = ["normal"]\nfeed = "{condition}"\n'


def moves_for_a_train(station):
    game = game_from(LINE + station)
    play(game, "autopilot on\ntrain one from west to east\nwait 5m\nexpect train one gone")
    play(game, "expect signal S closed")
    return [entry.line for entry in game.journal.entries if entry.by == "autopilot"]


@pytest.mark.parametrize("read_by", [signal, lock])
@pytest.mark.parametrize(
    ("loads", "condition", "pulled"),
    [
        (load("a", 5), "meter amps above 3", "a"),
        (load("a", 5, "normal"), "meter amps below 3", "a"),
        (load("a", 5, "normal"), "not meter amps above 3", "a"),
        (load("a", 3), "not meter amps below 3", "a"),
        (load("a", 1) + load("b", 5), "meter amps above 3", "b"),
        (load("a", 3) + load("b", 3), "meter amps above 3", "ab"),
        (load("a", 5, "normal") + load("b", 5, "normal"), "meter amps below 3", "ab"),
        (load("a", 9) + load("b", 5), "meter amps above 3 and meter amps below 8", "b"),
        (load("a", 1) + "[lever.b]\n", "meter amps above 3 or lever b reversed", "b"),
        (load("a", 5) + '[relay.R]\nfeed = "meter amps above 3"\npick = 2\n', "R", "a"),
    ],
)
def test_it_switches_just_the_loads_that_move_the_needle_past_the_mark(read_by, loads, condition, pulled):
    levers = sorted(f"{pulled}s")
    moves = moves_for_a_train(loads + read_by(condition))
    assert sorted(moves) == [f"{way} {lever}" for way in ("pull", "push") for lever in levers]


def test_it_closes_a_signal_that_only_a_meter_opens():
    assert moves_for_a_train(load("a", 5) + '[signal.S]\nfeed = "meter amps above 3"') == ["pull a", "push a"]


def test_a_mark_that_the_needle_cannot_reach_is_left_to_the_rule_book():
    assert moves_for_a_train(load("a", 3) + signal("meter amps above 3")) == ["authorise one"]


def test_a_hint_reads_the_meter_too():
    game = game_from(LINE + load("a", 5) + signal("meter amps above 3"))
    play(game, "train one from west to east")
    assert Autopilot().hint(game) == "Set the road for one as far as east: pull s; pull a."
