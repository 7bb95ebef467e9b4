"""A snapshot from a file is refused unless it could be of its station."""

import pytest

from playing import game_at, play
from voyant.codec import DecodeError, decode, encode
from voyant.sim.snapshot import Snapshot, check_snapshot, take_snapshot

DERAILED = {"kind": "derailment", "cause": "moved", "train": "t", "zone": "", "speed": "5"}
TRAINS = [
    {"held_by": "signal nowhere"},
    {"held_by": "lever CN"},
    {"destination": "nowhere"},
    {"calling": ["nowhere"]},
    {"shunting_to": "nowhere"},
    {"passed": ["nowhere"]},
    {"sensed": ["lever CN"]},
]
WHOLES = [
    {"accident": DERAILED},
    {"accident": {**DERAILED, "place": "points nowhere"}},
    {"timers": {"lever CN": [10**9, "normal"]}},
]


@pytest.mark.parametrize(
    ("train", "whole"), [*((one, {}) for one in TRAINS), *(({}, one) for one in WHOLES)], ids=str
)
def test_a_snapshot_that_names_what_the_station_lacks_is_refused(train, whole):
    game = game_at("poitiers")
    play(game, "call")
    data = encode(take_snapshot(game.simulation))
    check_snapshot(game.station, decode(data, Snapshot))
    data["trains"][0].update(train)
    snapshot = decode(data | whole, Snapshot)
    with pytest.raises(DecodeError):
        check_snapshot(game.station, snapshot)
