"""A long queue at one end: no train in it hits another, and each costs the same."""

from itertools import pairwise
from random import Random

import pytest

from playing import game_at, play
from voyant.railway.railway import Railway


def queue_of(count):
    game = game_at("vignier")
    play(game, "".join(f"train t{number} from main\n" for number in range(count)))
    return game


def gaps(game):
    trains = [one for one in game.simulation.trains.values() if one.entering]
    now = game.simulation.now
    trains.sort(key=lambda one: -one.motion_at(now)[0])
    return [one.motion_at(now)[0] - one.length - behind.motion_at(now)[0] for one, behind in pairwise(trains)]


def test_each_train_of_a_queue_costs_the_same(monkeypatch):
    plans, plan = [], Railway._plan
    monkeypatch.setattr(Railway, "_plan", lambda *details: plans.append(plan(*details)))
    counts = []
    for count in (10, 30, 50):
        plans.clear()
        play(game := queue_of(count), "wait 2h")
        assert gaps(game) == pytest.approx([2] * (count - 1), abs=0.2)
        counts.append(len(plans))
    assert counts[1] <= 3 * counts[0]
    assert counts[2] - counts[1] <= 1.1 * (counts[1] - counts[0])


def test_a_train_that_is_split_in_a_queue_is_not_run_into():
    play(game := queue_of(6), "wait 20s; split t3 at 100m as rest; wait 20m; expect not accident")
    assert game.simulation.trains["t4"].stopping_for.name == "rest"


def test_a_queue_moves_up_until_all_have_gone():
    play(game := queue_of(6), "wait 5m; autopilot on; wait 1h")
    assert ([*game.simulation.departed], game.simulation.incidents) == ([f"t{n}" for n in range(6)], set())


@pytest.mark.parametrize("seed", range(4))
def test_unlike_trains_keep_apart_whatever_they_are_told(seed):
    chance, game = Random(seed), game_at("vignier")
    for number in range(8):
        length, speed = chance.choice((15, 200, 500)), chance.choice((20, 59, 60, 120))
        play(game, f"train t{number} from main length {length}m speed {speed}km/h")
    for _ in range(40):
        if names := [name for name, train in game.simulation.trains.items() if train.entering]:
            verb = chance.choices(("stop", "start", "remove", "throw"), (4, 8, 1, 1))[0]
            play(game, f"try {verb} {1 if verb == 'throw' else chance.choice(names)}")
        play(game, f"wait {chance.randint(1, 30)}s")
        waiting = {name for name, train in game.simulation.trains.items() if train.entering}
        if accident := game.simulation.accident:
            assert accident.train not in waiting
            break
        assert min(gaps(game), default=2) > 0
