"""What the shunt from track 5 to track 3 costs at Caen, in each form of transit."""

from functools import cache

import pytest

from playing import game_at, play

FORMS = ("flexible", "rigid", "attack", "split", "cancel")
LENGTHS = (20, 100, 200)


@cache
def shunt(form, length):
    """The metres and the milliseconds that it takes, when the driver is stopped as early as can be."""
    game = game_at("caen", transit=form)
    out, back = ("5O", "O3") if form == "split" else ("5A", "A3")
    play(game, f"train t on T5 toward A length {length}m speed 20km/h")
    play(game, "pull OA\npull 5O" if form == "split" else "pull 5A")
    play(game, "start t\nwait until zone Z2 occupied\nwait until zone Z2 free")
    if form == "cancel":
        play(game, "pull cancel")
    play(game, f"wait until lever {out} free\nstop t\npush {out}\npull {back}\nwait until train t stopped")
    play(game, "shunt t to T3\nwait until train t stopped\nexpect train t on T3 and zone Z03 free")
    return game.simulation.train("t").run, game.simulation.now


@pytest.mark.parametrize("length", LENGTHS)
@pytest.mark.parametrize("figure", [0, 1], ids=["distance", "time"])
def test_no_form_is_shorter_than_flexible_or_longer_than_rigid(length, figure):
    cost = {form: shunt(form, length)[figure] for form in FORMS}
    assert cost["flexible"] == pytest.approx(cost["cancel"])
    assert cost["flexible"] < cost["attack"] < cost["rigid"]
    assert cost["flexible"] < cost["split"] < cost["rigid"]


@pytest.mark.parametrize("length", LENGTHS)
def test_attack_saves_the_length_of_the_train_each_way(length):
    treadle = 1
    saved = shunt("rigid", length)[0] - shunt("attack", length)[0]
    assert saved == pytest.approx(2 * (length + treadle), abs=0.1)
