"""A shift and a case answer a player who has read no manual."""

import pytest

from playing import play
from voyant.i18n import speak
from voyant.loader.errors import InputError
from voyant.play import new_game
from voyant.prose.errors import tell_problems
from voyant.teaching.shift import solve_shift


def told(game, line):
    return " ".join(remark.text for remark in play(game, line).remarks)


def refused(game, line):
    with pytest.raises(InputError) as error:
        game.parser.read(game, line)
    return tell_problems(error.value)


def test_a_hint_does_not_stop_a_train_for_points_that_will_lie_in_time():
    game = new_game.learn("vignier-shift", seed=1)
    play(game, "next; press offer-north; pull 2; pull 3")
    assert any(one.moving for one in game.simulation.lineside.blades_of.values())
    assert told(game, "hint") == "Every train has what it needs for now. Let time pass."
