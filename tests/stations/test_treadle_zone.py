"""A treadle lies in the zone on its left, unless the plan names another."""

import pytest

from playing import game_from, play


@pytest.mark.parametrize(("item", "right"), [("treadle P", "free"), ("treadle P R", "occupied")])
def test_zone_of_a_treadle(item, right):
    game = game_from(f'[line.main]\nplan = "end w, 100m L, {item}, 100m R, end e"')
    play(game, f"train t from w\nwait until treadle P pressed\nexpect zone R {right}")
