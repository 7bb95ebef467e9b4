"""Blades, bars and fouling are as long as the file says, however its track is written."""

import random
import re

import pytest
from attrs import evolve

from layouts import LONG_BLADES, TRAPPED, double_slip, scissors, worked
from playing import game_from, play, station_from
from voyant.loader.load import built_in_stations
from voyant.names import Ref
from voyant.proof.engine.scheduler import Budget
from voyant.proof.prover import Proof
from voyant.traffic.random_moves import random_move

STILL = '[guarantee.still]\nnever = "points 1 starts to move and train any over 1"\n'


def turnout(before, settings="", feed="zone Z free"):
    text = worked(
        main=f"end west, 400m, {before}, points 1, 40m Z, 300m, end east",
        branch="points 1, 40m Z, 300m, end north",
        points="1",
    )
    return f'{text}{settings}\n[lock.V]\nlever = "1"\nfeed = "{feed}"\n{STILL}'


def verdicts(text):
    proof = Proof(station_from(text), [])
    proof.run(Budget().within(60))
    return [one.arises for one in proof.of_kind("guarantee")]


def cut_in_two(text, rng):
    """The same station, with some of the lengths of its plans each written as two."""

    def cut(piece):
        tenths = round(float(piece[1]) * 10)
        if tenths < 10 or rng.random() < 0.3:
            return piece[0]
        first = rng.choice((5, tenths - 5, rng.randint(5, tenths - 5)))
        return f"{first / 10}m{piece[2]}, {(tenths - first) / 10}m{piece[2]}"

    def cut_plan(plan):
        return re.sub(r"(?<![\w.{}-])(\d+(?:\.\d)?)m\b([^,\n\"]*)", cut, plan[0])

    return re.sub(r'\bplan = (""".*?"""|"[^"]*")', cut_plan, text, flags=re.M | re.S)


@pytest.mark.parametrize(
    ("text", "broken"),
    [
        (turnout("3m Z"), True),
        (turnout("11m Z"), True),
        (turnout("9m Z, 3m Z 30km/h"), False),
        (turnout("3m Z", "blades = 3"), False),
        (turnout("20m Z", "bar = true\nblades = 40", "bar 1 free"), False),
        (turnout("20m Z", "bar = true\nblades = 25", "bar 1 free"), True),
    ],
    ids=["3 m zone", "11 m zone", "12 m zone", "3 m blades", "40 m bar", "25 m bar"],
)
def test_a_verdict_goes_by_the_whole_blades_however_the_track_is_cut(text, broken):
    assert verdicts(text) == verdicts(cut_in_two(text, random.Random(text))) == [broken]


def test_blades_reach_back_over_other_points_into_both_roads():
    track = station_from(LONG_BLADES).track
    under = [track.segments[index] for index in track.switch_of[Ref("points", "2")].under]
    metres = {zone: sum(one.length for one in under if one.zone == zone) for zone in "PNQR"}
    assert metres == {"P": 13, "N": 13, "Q": 4, "R": 3}
    game = game_from(LONG_BLADES)
    play(
        game,
        "pull 1; pull B; train first from north; wait until train first over 2; expect not train first on Q",
    )
    list(game.play("pull 2"))
    assert (game.simulation.accident.cause, game.simulation.accident.place) == ("moved", Ref("points", "2"))


def test_points_foul_for_fifteen_metres_past_a_joint_and_a_signal():
    text = worked(
        main="end west, 300m, signal A >, 50m, points 1, 300m, end east",
        branch="end north, 300m, signal B >, 3m P, 3m Q, points 1",
        points="1",
        signals="A B",
    )
    game = game_from(text)
    list(game.play("pull A; train second from north; wait 3m; train first from west; wait 3m"))
    assert game.simulation.accident.cause == "fouling"


@pytest.mark.parametrize("name", built_in_stations())
def test_cutting_plain_track_changes_no_segment(name):
    text = re.sub(r"(?m)^format = 1$", "", built_in_stations()[name].read_text(encoding="utf-8"))
    whole, cut = station_from(text), station_from(cut_in_two(text, random.Random(name)))
    assert cut.lines != whole.lines
    assert (cut.track.segments, cut.track.switch_of) == (whole.track.segments, whole.track.switch_of)


@pytest.mark.parametrize("seed", range(8))
def test_cutting_plain_track_changes_no_run(seed):
    text, rng = (LONG_BLADES, TRAPPED, scissors(8), double_slip())[seed % 4], random.Random(seed)
    whole, cut = game_from(text), game_from(cut_in_two(text, rng))
    for _ in range(60):
        line = random_move(whole, rng)
        list(whole.play(line))
        list(cut.play(line))
    assert cut.station.lines != whole.station.lines
    assert cut.register == whole.register != []
    assert [evolve(one) for one in cut.simulation.trains.values()] == [*whole.simulation.trains.values()]
