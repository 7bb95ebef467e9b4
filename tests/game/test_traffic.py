import pytest

from playing import game_at, game_from, happened, play
from voyant.loader.errors import InputError
from voyant.loader.source_map import Document
from voyant.play.games import GAMES
from voyant.script.export import script_of
from voyant.script.runner import run_script
from voyant.sim.snapshot import take_snapshot
from voyant.teaching.catalogue import stations

TERMINUS = """
[line.main]
plan = "end town, 500m, signal S >, 300m P, buffer stops"
[lever.S]
[signal.S]
lever = "S"
[traffic.local]
from = "town"
to = "stops"
length = 80
every = "1 min"
"""


def sent(game):
    return [(event.at, event.train) for event in happened(game, "train-entered")]


@pytest.mark.parametrize("station", [entry.id for entry in stations()])
def test_the_first_train_comes_within_half_a_minute_with_somewhere_to_go(station):
    game = game_at(station)
    play(game, "traffic on\nwait 30s")
    (train,) = game.simulation.trains.values()
    assert train.destination or train.calling
    assert train.name in [f"{service.name}-1" for service in game.station.services]


def test_no_train_comes_unless_traffic_is_on():
    game = game_at("vignier")
    play(game, "wait 10m\ntraffic on\ntraffic off\nwait 10m")
    assert sent(game) == []


def test_the_seed_decides_the_trains():
    games = [game_at("vignier") for _ in range(3)]
    for game, seed in zip(games, (1, 1, 2), strict=True):
        play(game, f"seed {seed}\ntraffic on\nautopilot on\nwait 15m")
    assert sent(games[0]) == sent(games[1]) != sent(games[2])


def test_trains_do_not_pile_up_at_an_end():
    game = game_at("vignier")
    play(game, "traffic on\nwait 2h")
    assert sorted(event.end for event in happened(game, "train-entered")) == ["branch", "main"]


def test_no_train_is_sent_against_one_on_a_single_line():
    game = game_at("poitiers")
    play(game, "train out on A toward north to north\npull NA\nstart out\ncall express")
    assert sent(game) == []
    assert "no room" in game.outcome.remarks[0].text
    play(game, "wait until train out gone\ncall express")
    assert [name for _, name in sent(game)] == ["express-1"]


def test_no_train_is_sent_that_would_lock_the_station_solid():
    game = game_at("poitiers")
    play(game, "\n".join(f"train up-{track} on {track} toward north to north" for track in "ABC"))
    play(game, "call express")
    assert sent(game) == []
    play(game, "remove up-C\ncall express")
    assert len(sent(game)) == 1


def test_a_train_at_a_buffer_is_taken_away_after_a_while():
    game = game_from(TERMINUS)
    play(game, "traffic on\nautopilot on\nwait 10m")
    arrived, removed = happened(game, "train-arrived"), happened(game, "train-removed")
    assert len(arrived) > 1
    assert removed[0].at - arrived[0].at == 90_000
    assert game.simulation.accident is None


def test_traffic_steps_aside_for_the_players_own_train():
    game = game_at("vignier")
    outcome = play(game, "traffic on\ntrain mine from main")
    assert "no more come by themselves" in outcome.remarks[0].text
    play(game, "wait 20m")
    assert [name for _, name in sent(game)] == ["mine"]


def test_call_knows_its_services_and_can_be_undone():
    game = game_at("vignier")
    with pytest.raises(InputError) as error:
        play(game, "call godds")
    assert error.value.problems[0].details["nearest"] == "goods"
    play(game, "appeler GOODS\nundo\ncall goods")
    assert list(game.simulation.trains) == ["goods-1"]


def test_a_station_with_no_services_says_so():
    game = game_from("[lever.A]")
    assert "no services" in play(game, "traffic on\nautopilot on\nwait 5m\ncall").remarks[0].text


@pytest.mark.parametrize("station", ["poitiers", "paris-lyon", "bordeaux"])
def test_how_time_is_cut_into_waits_changes_nothing(station):
    whole, cut = game_at(station), game_at(station)
    play(whole, "traffic on\nautopilot on\nwait 7m")
    play(cut, "traffic on\nautopilot on\n" + "wait 1s\n" * 350 + "wait 0.7s\n" * 100)
    assert cut.register == whole.register
    assert take_snapshot(cut.simulation) == take_snapshot(whole.simulation)
    assert cut.memory == whole.memory


def test_undo_and_a_save_bring_the_same_future(tmp_path):
    game = game_at("bordeaux")
    play(game, f"traffic on\nautopilot on\nwait 19s\nsave {tmp_path}/mid.save\nwait 8m")
    future = take_snapshot(game.simulation)
    play(game, "undo\nwait 8m")
    assert take_snapshot(game.simulation) == future
    play(game, f"restore {tmp_path}/mid.save\nwait 8m")
    assert take_snapshot(game.simulation) == future


def test_an_exported_script_replays_with_no_directors(tmp_path):
    game = game_at("caen")
    play(game, "traffic on\nautopilot on\nwait 12m")
    replayed = run_script(GAMES, Document("day.play", script_of(game, "caen")), tmp_path).game
    assert replayed.directors == []
    assert take_snapshot(replayed.simulation) == take_snapshot(game.simulation)
