"""A fork goes its own way, and leaves the simulation that it came from as it was."""

import pytest

from playing import game_at, play
from voyant.sim.sandbox import lay, lift, run_for
from voyant.sim.snapshot import take_snapshot


@pytest.fixture
def simulation():
    game = game_at("poitiers")
    play(game, "traffic on; autopilot on; call")
    game.simulation.advance(600_000, lambda: any(one.detectors for one in game.simulation.trains.values()))
    assert any(train.moving and train.detectors for train in game.simulation.trains.values())
    return game.simulation


def test_a_running_fork_has_the_future_of_the_original(simulation):
    before, fork = take_snapshot(simulation), simulation.fork(trains="running")
    run_for(fork, 120_000)
    assert take_snapshot(simulation) == before
    simulation.events.clear()
    simulation.advance(fork.now)
    assert fork.events == simulation.events != []
    assert (fork.values, fork.trains) == (simulation.values, simulation.trains)


def test_standing_trains_stay_until_they_are_lifted_from_that_fork_alone(simulation):
    zone = next(one for train in simulation.trains.values() for one in train.detectors if one.kind == "zone")
    before, first = take_snapshot(simulation), simulation.fork(trains="standing")
    run_for(first, 600_000)
    second = first.fork(trains="standing")
    lift(second, zone)
    assert (first.state(*zone), second.state(*zone)) == ("occupied", "free")
    assert first.lineside.is_occupied(zone)
    lay(second, zone)
    assert second.state(*zone) == "occupied"
    assert take_snapshot(simulation) == before
