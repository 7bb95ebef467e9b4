import json

import pytest
from attrs import evolve

from playing import game_at, game_from, play
from single_lines import like_loops
from voyant.names import Ref
from voyant.play.games import GAMES
from voyant.storage import save
from voyant.traffic.state import AutopilotState, Manner, Regulation


def barring(*places):
    game = game_from(like_loops(1))
    game.remember(Regulation({"up": tuple(map(Ref.parse, places))}))
    play(game, "autopilot on\ntrain up from west to east\nwait 10m")
    return game


@pytest.mark.parametrize(
    ("barred", "stands"),
    [
        (["signal H0"], "not train up past H0"),
        (["zone M0", "signal EL0"], "train up on P0"),
        (["end east"], "train up on M0"),
    ],
)
def test_a_barred_train_waits_until_the_bar_is_lifted(barred, stands):
    game = barring(*barred)
    play(game, f"expect train up stopped and {stands}")
    game.remember(Regulation())
    play(game, "wait 1s\nwait 10m\nexpect train up gone")


def test_it_does_not_bind_the_player():
    game = barring("signal H0")
    play(game, "autopilot off\nroute for up\nexpect signal H0 open")


def test_the_regulation_is_saved(tmp_path):
    game = barring("signal H0")
    record = json.loads(json.dumps(save.record_of(game)))
    (tmp_path / "a.save").write_text(json.dumps(record | {"sha256": save.digest(record)}))
    assert GAMES.restore(tmp_path / "a.save").state(Regulation) == game.state(Regulation)


def test_it_works_at_the_pace_that_it_is_given():
    game = game_at("junction")
    play(game, "autopilot on\nwait 1s")
    game.remember(evolve(game.state(AutopilotState), manner=Manner(5000, 20_000)))
    play(game, "train goods from relief to spur\nwait 1m")
    times = [entry.at for entry in game.journal.entries if entry.by == "autopilot"]
    assert times[:3] == [21_000, 26_000, 31_000]
