"""Events and snapshots are stored in format 1, whatever their fields are called."""

from typing import get_args

import pytest

from playing import game_at, play
from voyant.codec import DecodeError, decode, encode
from voyant.sim.event_rows import StoredEvent
from voyant.sim.events import Event
from voyant.sim.snapshot import take_snapshot

LEVER = {"lever": "3", "position": "midway", "way": "pull"}
TRAIN = {"train": "t"}
CRASH = {"kind": "collision", "cause": "trains", **TRAIN, "zone": "", "speed": "25"}
ROWS = [
    [5, what, details]
    for names, details in (
        ("signal-changed zone-changed", {"name": "A", "state": "open", "former": "closed"}),
        ("lever-moved lever-returned lever-left lever-refused", LEVER),
        ("seal-broken", {"lever": "3"}),
        ("button-pressed", {"button": "B", "recorded": "yes"}),
        ("button-released", {"button": "B", "recorded": ""}),
        ("strap-fitted strap-removed", {"zone": "A"}),
        ("fault-struck", {"kind": "contact", "name": "R:Q", "mode": "welded"}),
        ("fault-repaired", {"kind": "wire", "name": "R"}),
        ("guarantee-broken hazard-met", {"name": "g"}),
        ("train-entered", {**TRAIN, "end": "west", "destination": "", "calling": "A B"}),
        ("train-placed", {**TRAIN, "zone": "A", "end": "west"}),
        ("train-left train-arrived", {**TRAIN, "end": "west"}),
        ("train-ordered", {**TRAIN, "order": "shunt", "zone": "A"}),
        ("train-started", {**TRAIN, "cause": ""}),
        ("train-stopped", {**TRAIN, "cause": "buffer a1"}),
        ("train-called shunt-ended zone-entered", {**TRAIN, "zone": "A"}),
        ("train-ready train-reversed train-removed train-authorised hand-signal-given", TRAIN),
        ("train-split trains-coupled", {**TRAIN, "other": "u"}),
        ("signal-passed signal-overrun", {**TRAIN, "signal": "S", "aspect": "closed"}),
        ("wrong-road-taken", {**TRAIN, "place": "points 2", "goal": "end east"}),
        ("accident-happened", {**CRASH, "other": "u"}),
        ("accident-happened", {**CRASH, "cause": "buffer", "place": "buffer a1"}),
    )
    for what in names.split()
]


def test_every_class_of_event_has_a_row_that_is_written_as_it_was_read():
    events = decode(ROWS, list[StoredEvent])
    assert {*map(type, events)} == {*get_args(Event)}
    assert encode(events, list[StoredEvent]) == ROWS


def test_events_with_the_same_fields_differ():
    events = decode(ROWS, list[StoredEvent])
    assert len(set(events)) == len(ROWS)


def test_a_row_with_a_detail_too_few_or_too_many_is_refused():
    for at, what, details in ROWS:
        for wrong in ({**details, "at": "1"}, {**details, "colour": ""}, dict([*details.items()][1:])):
            with pytest.raises(DecodeError):
                decode([at, what, wrong], StoredEvent)


def test_the_keys_of_a_snapshot_are_those_of_format_1():
    game = game_at("poitiers")
    play(game, "call; pull CN")
    data = encode(take_snapshot(game.simulation))
    assert " ".join(data) == (
        "now states timers history faults straps incidents trains departed blades accident crash "
        "used witnesses holding met void"
    )
    assert " ".join(data["history"][0]) == "at last_of before waves"
    assert " ".join(data["trains"][0]) == (
        "name length top_speed direction path rear front head speed axle_gap since rate final_speed due run "
        "legs sensed origin destination calling dwell leaves_at astray held emergency turning "
        "needs_hand_signal shunting_to authorised entering on_sight announced slow_for passed watching "
        "held_by at_rest"
    )
    assert " ".join(next(iter(data["blades"].values()))) == (
        "place since lie driven_to goal due forced blocked disconnected gap effort"
    )
