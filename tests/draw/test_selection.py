from playing import game_at
from voyant.draw.selection import on_the_ground
from voyant.names import Ref


def lit(station, key):
    return [str(ref) for ref in on_the_ground(game_at(station).simulation, [Ref.parse(key)])[:-1]]


def test_a_points_lever_does_not_work_the_signals_that_read_it():
    assert lit("orsay", "lever 1") == ["points 1"]


def test_an_exit_key_does_not_work_the_points_that_bear_its_name():
    assert lit("cabine-k", "lever 4") == ["end 4"]


def test_a_route_lever_is_followed_through_its_relays():
    assert "signal 5" in lit("caen", "lever 5A")
