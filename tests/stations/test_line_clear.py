"""The block toward a box that works itself: a button that can be refused, and traffic that waits for it."""

from playing import game_at, happened, play
from voyant.play.new_game import play_station


def test_the_box_in_rear_keeps_its_trains_until_line_clear():
    game = game_at("bretigny")
    play(game, "pull LX; pull M2; pull M4; train first from paris; wait until train first gone")
    outcome = play(game, "traffic on; wait 1h")
    assert len(happened(game, "train-entered")) == 1
    assert sum("waits for line clear" in remark.text for remark in outcome.remarks) == 1
    play(game, "pull S1; press clear-E; wait 1m")
    assert len(happened(game, "train-entered")) == 2


def test_a_train_that_is_called_waits_for_line_clear_too():
    game = game_at("bretigny")
    play(game, "pull LX; pull M2; pull M4; train first from paris; wait until train first gone")
    for _asking in range(2):
        (remark,) = play(game, "call").remarks
        assert "waits for line clear" in remark.text
    assert len(happened(game, "train-entered")) == 1
    play(game, "pull S1; press clear-E; call")
    assert len(happened(game, "train-entered")) == 2


def test_the_autopilot_gives_line_clear_after_a_train_put_into_the_loop():
    game = play_station("bretigny", {}, demo=True)
    play(game, "wait 1h")
    trains = [event.train for event in happened(game, "train-entered")]
    assert any(name.startswith("goods") for name in trains[:-2])
    assert not happened(game, "seal-broken")


def test_a_sprung_key_is_pressed_in_either_language_and_recorded_in_english():
    game = game_at("bretigny")
    assert game.command("appuyer sur le bouton CLEAR-e").refusal.lever == "clear-E"
    outcome = play(game, "unseal clear-E; appuyer clear-e")
    assert outcome.line == "press clear-E"
    play(game, "expect lever clear-E normal")
