"""The simulator calls a guarantee broken only in a run that a proof of it would have covered."""

import pytest

from playing import game_from, happened, play

YARD = """
[lever.1]
[lever.late]
[points.1]
lever = "1"
[end.quiet]
entry = false
[end.west]
clear = "lever late normal and zone A free"
[line.main]
plan = "end west, 300m A, points 1, 300m B, buffer stop"
[line.side]
plan = "points 1, 300m, end quiet"
[guarantee.g]
never = "lever late reversed"
"""


@pytest.mark.parametrize(
    ("lines", "watched"),
    [
        ("train t from west; wait 5s; stop t; wait 1m; start t", True),
        ("train t from west; wait until train t on A; wait 15s; train u from west", False),
        ("train t from stop", False),
        ("train t from quiet", False),
        ("train t from west; remove t", False),
        ("train t from west; wait 20s; split t at 50m as u", False),
        ("train t from west; wait 5s; reverse t; wait 1m", False),
        ("train t from west; wait until train t over 1; pull 1; expect accident", False),
    ],
)
def test_a_guarantee_is_watched_only_within_what_a_proof_assumes(lines, watched):
    game = game_from(YARD)
    play(game, f"{lines}; pull late")
    assert bool(happened(game, "guarantee-broken")) == watched
