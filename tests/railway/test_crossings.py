"""Flat crossings, scissors, slips, bridges and trap points, as trains find them."""

from itertools import combinations

import pytest

from layouts import TRAPPED, diamond, double_slip, scissors, worked
from playing import game_at, game_from, play, station_from
from voyant.loader.errors import InputError
from voyant.names import Ref
from voyant.play.games import GAMES
from voyant.prose.accidents import tell_accident
from voyant.railway.routes import routes_of
from voyant.railway.track import RIGHT

BOTH_COME = "pull A; pull B; train first from aw length 300m; train second from {} length 300m; wait 5m"


def accident_after(text, lines):
    game = game_from(text)
    for line in lines.split("; "):
        list(game.play(line))
    return game.simulation.accident


def test_trains_collide_on_a_crossing_and_not_at_a_bridge():
    accident = accident_after(diamond(), BOTH_COME.format("be"))
    assert (accident.kind, accident.cause, accident.place) == ("collision", "crossing", Ref("crossing", "X"))
    assert "crossing X" in tell_accident(accident)
    assert accident_after(diamond("bridge"), BOTH_COME.format("be")) is None


@pytest.mark.parametrize(("gap", "hit"), [(10.5, True), (11.5, False)])
def test_fifteen_metres_foul_over_any_number_of_items(gap, hit):
    """A train stops 4 m short of a signal."""
    text = worked(
        a="end aw, 300m, crossing X, 100m, end ae",
        b=f"end bw, 300m, signal B >, 2m P, 3m Q, {gap - 5}m, crossing X, 100m, end be",
        signals="B",
    )
    assert bool(accident_after(text, "train second from bw; wait 3m; train first from aw; wait 3m")) == hit


@pytest.mark.parametrize(
    ("text", "levers", "hit"),
    [
        (scissors(), "", False),
        (scissors(6), "", False),
        (scissors(), "1 2 3 4", True),
        (double_slip(), "", True),
        (double_slip(), "1 2 3 4", True),
        (double_slip(25), "1 2 3 4", True),
    ],
    ids=["side by side", "side by side when short", "both crossovers", "straight", "slips", "long slips"],
)
def test_two_trains_at_once(text, levers, hit):
    setting = "".join(f"pull {name}; " for name in levers.split())
    accident = accident_after(text, f"{setting}wait 2s; {BOTH_COME.format('bw')}")
    assert (accident and accident.cause) == ("crossing" if hit else None)


@pytest.mark.parametrize("start", ["aw", "bw"])
@pytest.mark.parametrize("goal", ["ae", "be"])
@pytest.mark.parametrize("text", [scissors(), double_slip()], ids=["scissors", "slip"])
def test_the_autopilot_takes_two_trains_over_at_once(text, start, goal):
    other = {"aw": "bw", "bw": "aw", "ae": "be", "be": "ae"}
    game = game_from(text)
    play(
        game,
        f"train first from {start} to {goal}; train second from {other[start]} to {other[goal]}; autopilot on",
    )
    play(game, "wait until train first gone and train second gone; expect not incident and not accident")


def test_routes_tell_their_crossings_and_conflicts():
    track = station_from(scissors()).track
    posts = [one.index for one in track.segments if one.joints[RIGHT].signals]
    routes = {
        track.segments[post].line + track.segments[route.segments[-1]].line: route
        for post in posts
        for route in routes_of(track).starting_at(post, RIGHT)
    }
    assert {name: route.crossings for name, route in routes.items()} == {
        "aa": (),
        "bb": (),
        "ab": ("X",),
        "ba": ("X",),
    }
    assert [
        pair for pair in combinations(routes, 2) if not routes[pair[0]].conflicts_with(routes[pair[1]])
    ] == [("aa", "bb")]
    assert station_from(double_slip()).track.crossings["X"].slips == ("upper", "lower")


def test_a_trap_throws_a_train_off_until_it_is_reversed():
    accident = accident_after(TRAPPED, "pull S; train first from yard; wait 5m")
    assert (accident.kind, accident.cause, accident.place) == ("derailment", "trap", Ref("points", "T"))
    assert accident_after(TRAPPED, "pull T; pull 1; pull S; train first from yard; wait 5m") is None
    assert accident_after(TRAPPED, "pull 1; wait 2s; train first from east; wait 5m").kind == "run-through"
    sprung = TRAPPED + "[[points.T]]\ntrailable = true\n"
    assert accident_after(sprung, "pull 1; wait 2s; train first from east; wait 5m") is None


@pytest.mark.parametrize("goal", ["to east", ""])
def test_the_autopilot_closes_a_trap(goal):
    game = game_from(TRAPPED)
    play(
        game, f"train first from yard {goal}; autopilot on; wait until train first gone; expect not accident"
    )


def test_no_train_is_placed_in_the_ballast():
    game = game_from(TRAPPED.replace("20m, trap", "20m K, trap"))
    assert (
        next(iter(game.play("train first on K toward yard length 50m"))).failure or not game.simulation.trains
    )
    assert not game.simulation.trains


@pytest.mark.parametrize(
    ("text", "lines"),
    [(diamond(), BOTH_COME.format("be")), (TRAPPED, "pull S; train first from yard; wait 5m")],
)
def test_the_accident_is_saved_and_explained(text, lines, tmp_path):
    game = game_from(text)
    for line in (*lines.split("; "), f"save {tmp_path / 'a.save'}"):
        list(game.play(line))
    again = GAMES.restore(tmp_path / "a.save")
    assert again.simulation.accident == game.simulation.accident is not None
    assert "passed signal" in " ".join(one.text for one in play(again, "why").remarks)


@pytest.mark.parametrize(
    ("a", "b", "code"),
    [
        ("crossing X", "5m", "crossing-unmatched"),
        ("crossing X, 5m, crossing X", "5m", "crossing-unmatched"),
        ("crossing X", "bridge X", "crossing-unmatched"),
        ("bridge X over", "bridge x over", "bridge-level"),
        ("crossing X, crossing Y", "crossing X, 5m, crossing Y", "no-track-beside"),
        ("crossing X, 5m, crossing Y", "crossing Y, 5m, crossing X", "track-circle"),
        ("crossing X over", "crossing X", "bad-plan-item"),
    ],
)
def test_a_bad_crossing_is_refused(a, b, code):
    with pytest.raises(InputError) as error:
        station_from(worked(a=f"end aw, 50m, {a}, 50m, end ae", b=f"end bw, 50m, {b}, 50m, end be"))
    assert error.value.problems[0].code == code


def test_why_advises_waiting_for_a_train_on_the_crossing():
    game = game_at("vignier", plan="crossing")
    play(game, "pull 3; train goods from branch length 400m speed 15km/h; train express from main")
    play(game, "wait until train goods on Z3; push 3")
    assert (
        "for the goods train to clear crossing A, then pull 1" in play(game, "why signal 1").remarks[0].text
    )
    for words in ("A", "crossing a", "the crossing", "traversée A"):
        assert "occupied by the goods train" in play(game, f"examine {words}").remarks[0].text
