from playing import game_at, play
from voyant.game import fast_forward


def test_running_on_stops_as_a_driver_brakes_and_again_as_the_train_stands():
    game = game_at("vignier")
    play(game, "train goods from main to north")
    train = game.simulation.train("goods")
    fast_forward.run_on(game)
    assert (train.moving, train.stopping_for) == (True, ("signal", "1"))
    fast_forward.run_on(game)
    assert not train.moving
    assert fast_forward.is_still(game)


def test_running_on_stops_when_a_lever_comes_free():
    game = game_at("bordeaux")
    play(game, "pull S1\nwait 10s\npush S1\nexpect lever S1 locked")
    fast_forward.run_on(game)
    play(game, "expect lever S1 free")
    assert game.simulation.now < 20_000


def test_running_on_ends_when_all_is_still():
    game = game_at("vignier")
    play(game, "pull 2")
    fast_forward.run_on(game)
    assert game.simulation.now == 1000


def test_fast_time_runs_whole_when_nothing_needs_the_player():
    game = game_at("vignier")
    _outcome, needed = fast_forward.run_fast(game, 6000)
    assert (needed, game.simulation.now) == (False, 6000)
