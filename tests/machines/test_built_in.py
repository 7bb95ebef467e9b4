"""The built-in machines follow the simulation."""

import pytest

from voyant.loader.load import load_station
from voyant.machines.fitting import fittings
from voyant.machines.pose import pose
from voyant.play.games import GAMES


def opened(station, line):
    game = GAMES.new(load_station(station))
    fitted = next(one for one in fittings(game.station) if one.line == line)

    def after(lines):
        assert not any(outcome.refusal for outcome in game.play(lines))
        return pose(fitted, game.view)

    return after


def contacts(posed):
    return [posed.values[name] for name in ("n", "m", "i", "detected")]


def test_the_point_motor_turns_270_degrees_and_closes_its_three_contacts():
    after = opened("paris-lyon", "machine point-motor 1")
    start, half, end = after("wait 1s"), after("pull 1; wait 0.7s"), after("wait 2s")
    assert end.values["turned"] - start.values["turned"] == 270
    assert start.values["toe"] > half.values["toe"] > end.values["toe"]
    assert [contacts(one) for one in (start, half, end)] == [[1, 1, 1, 1], [0, 0, 1, 0], [1, 1, 1, 1]]
    assert (start.part("blades").state, end.part("blades").state) == ("normal", "reversed")


@pytest.mark.parametrize(("before", "side"), [("wait 1s", 1), ("pull 1; wait 3s; pull 1", -1)])
def test_a_stone_stalls_the_crank_short_of_its_locking_curve(before, side):
    after = opened("paris-lyon", "machine point-motor 1")
    stalled = after(f"{before}; fault points 1 obstructed; throw 1; wait 5s")
    assert stalled.values["stone"] == side
    assert 0 < side * stalled.values["turned"] < 117
    assert (stalled.part("A").state, stalled.values["amps"], stalled.values["detected"]) == ("stalled", 7, 0)
