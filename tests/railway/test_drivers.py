"""Drivers on random plans: a train is its whole length, never sticks, and is never where it could not be."""

import os
import random
from contextlib import suppress
from itertools import combinations

import pytest

from playing import game_at, game_from, happened, play
from voyant.codec import decode, encode
from voyant.loader.errors import InputError
from voyant.sim.snapshot import Snapshot, check_snapshot, take_snapshot

# For a longer search: VOYANT_PLANS=500 pytest tests/railway/test_drivers.py
SEEDS = range(int(os.environ.get("VOYANT_PLANS", "12")))
LENGTHS = (0.5, 1, 2, 3.9, 4, 5, 6, 20, 150, 400)


def worked(signals, points=""):
    """A lever for each of these signals and points, with no locking."""
    tables = [("signal", name) for name in signals] + [("points", name) for name in points]
    return "".join(f'[lever.{name}]\n[{kind}.{name}]\nlever = "{name}"\n' for kind, name in tables)


def plain_line(chance):
    """A line of zones Z0, Z1… of any lengths, with stop signals between some, and the names of those."""
    items, signals = ["end west", "600m W"], []
    for number in range(6):
        for _ in range(chance.choice((0, 1, 1, 2))):
            signals.append(f"S{len(signals)}")
            items.append(f"signal {signals[-1]} >")
        items.append(f"{chance.choice(LENGTHS)}m Z{number}")
    return f'[line.main]\nplan = "{", ".join(items)}, 900m, end east"\n{worked(signals)}', signals


def loop_station(chance):
    """A loop and a bay, with signals both ways, and every length drawn."""

    def length():
        return f"{chance.choice(LENGTHS)}m"

    main = (
        f"end west, 300m W, signal A >, {length()} P, points p, {length()} P, signal B <, {length()} M, 100m M,"
        f"signal C >, {length()} Q, points q, {length()} Q, signal D <, {length()} E, end east"
    )
    loop = f"points p, {length()} P, 120m L, points r, {length()} L, signal F >, {length()} Q, points q"
    bay = f"buffer bay, {length()} Y, signal G >, {length()} Y, points r"
    lines = "".join(f'[line.l{at}]\nplan = "{plan}"\n' for at, plan in enumerate((main, loop, bay)))
    return lines + worked("ABCDFG", "pqr")


def consist(chance):
    return f"length {chance.choice((1, 4, 30, 200))}m speed {chance.choice((10, 60, 140))}km/h"


@pytest.mark.parametrize("seed", SEEDS)
def test_one_authority_takes_a_train_past_each_spot(seed):
    chance = random.Random(seed)
    text, _signals = plain_line(chance)
    game = game_from(text)
    spots = [joint.signals for one in game.station.track.segments for joint in one.joints if joint.signals]
    play(game, f"train a from west {consist(chance)}; wait 20m")
    for here in spots:
        play(game, f"expect train a stopped and train a not past {here[0]}; authorise a; wait 20m")
        play(game, f"expect train a past {here[-1]} and not incident")
    play(game, "expect train a gone")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_train_calls_at_a_zone_of_any_length_and_is_placed_or_shunted_there(seed):
    chance = random.Random(seed)
    text, signals = plain_line(chance)
    game = game_from(text)
    for name in signals:
        play(game, f"pull {name}")
    for zone in (f"Z{number}" for number in range(6)):
        play(game, f"train a from west {consist(chance)} calling at {zone} for 20m; wait 20m")
        play(game, f"expect train a on {zone} and train a stopped; wait 40m; expect train a gone")
        play(game, f"train b on W toward east {consist(chance)}; shunt b to {zone}; wait 20m")
        play(game, f"expect train b on {zone} and train b stopped and not incident; remove b")
        play(game, f"train c on {zone} toward east {consist(chance)}; expect train c on {zone}; remove c")
    assert len(happened(game, "train-called")) == 6


@pytest.mark.parametrize("seed", SEEDS)
def test_a_train_that_fills_a_platform_turns_back_only_on_its_signal(seed):
    chance = random.Random(seed)
    platform = chance.choice((40, 150, 400))
    length = platform + chance.choice((-6, -4.5, -2, -0.5, 0, 3, 30))
    end = chance.choice(("buffer stop", "signal X >, 50m, buffer stop", "50m, buffer stop"))
    plan = f"end west, 500m, 60m P, signal S <, {platform}m A, {end}"
    game = game_from(f'[line.main]\nplan = "{plan}"\n' + worked("SX" if "X" in end else "S"))
    if chance.random() < 0.5:
        play(game, f"train a from west to west length {length}m calling at A for 1m; wait 10m")
    else:
        play(game, f"train a from west length {length}m calling at A for 1h; wait 10m")
        play(game, "reverse a; wait 1h; start a; wait 10m")
    play(game, "expect train a on A and train a stopped")
    if length < platform:
        play(game, "expect zone P free")
    play(game, chance.choice(("pull S", "authorise a")) + "; wait 10m; expect train a gone and not incident")


@pytest.mark.parametrize("length", [398, 420])
def test_the_autopilot_gets_a_long_train_out_of_a_platform(length):
    game = game_at("poitiers")
    play(game, f"autopilot on; train a from north to north calling at A for 1m length {length}m")
    play(game, "wait 20m; expect train a gone and not accident and not incident")


@pytest.mark.parametrize("length", [398, 420])
def test_a_long_train_does_not_turn_back_over_the_points(length):
    game = game_at("poitiers")
    play(game, f"pull CN; train a from north to north calling at A for 1m length {length}m; wait 3m")
    play(game, "push CN; try pull 1; wait 5m; expect train a on A and train a stopped and not accident")
    assert game.simulation.train("a").stopping_for == ("signal", "NA")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_speed_of_points_holds_until_the_tail_is_over(seed):
    chance = random.Random(seed)
    limit, approach = chance.choice((20, 30)), chance.choice((1, 10, 20))
    lines = f"""[line.main]\nplan = "end west, 1000m W, {approach}m, points p, 500m, end east"
    [line.branch]\nplan = "points p, 3000m, end north"\n"""
    game = game_from(f"{lines}{worked('', 'p')}speed = {limit}")
    play(game, f"pull p; wait 2s; train a on W toward north speed 100km/h length {chance.choice((60, 500))}m")
    play(game, "start a; wait until train a over p")
    train = game.simulation.train("a")
    while game.simulation.trains_over:
        assert train.motion_at(game.simulation.now)[1] <= limit / 3.6 + 1e-6
        play(game, "wait 3s")
    play(game, "wait 1m; expect not accident")
    assert train.motion_at(game.simulation.now)[1] > 20


@pytest.mark.parametrize("seed", SEEDS)
def test_portions_keep_their_speeds_and_never_drive_into_one_another(seed):
    chance = random.Random(seed)
    plan = "end west, 900m W, 900m A, signal S >, 300m, signal T >, 3000m E, end east"
    game, speeds = game_from(f'[line.main]\nplan = "{plan}"\n{worked("ST")}'), chance.sample((30, 60, 120), 2)
    for name, speed in zip("ab", speeds, strict=True):
        play(game, f"train {name} on A toward east length 100m speed {speed}km/h")
    whole, other = chance.sample("ab", 2)
    play(game, f"couple {whole} {other}")
    trains = game.simulation.trains
    assert trains[whole].top_speed == min(speeds) / 3.6
    at = chance.choice((40, 100, 160))
    play(game, f"split {whole} at {at}m as rear")
    assert trains[whole].top_speed == min(speeds[: 1 + (at > 100)]) / 3.6
    assert trains["rear"].top_speed == min(speeds[at >= 100 :]) / 3.6
    play(game, f"start rear; wait 1m; pull S; start {whole}; wait 10m; expect not accident")
    play(game, f"expect train {whole} past S and train rear stopped and not accident")


EDGE = '[line.main]\nplan = "end west, 300m W, signal S <, 300m E, end east"\n' + worked("S")


def test_trains_do_not_pass_through_one_another_beyond_an_end():
    game = game_from(EDGE)
    play(game, "train a on E toward east length 100m; start a; wait 10s; expect refused train b from east")
    game = game_from(EDGE)
    play(game, "train a on E toward east length 10m; train b from east; stop b; start a; wait 10m")
    assert "a" in game.simulation.trains


def test_a_train_that_is_wholly_beyond_an_end_leaves():
    game = game_from(EDGE)
    play(
        game, "train a on E toward east; start a; wait 20s; split a at 20m as b; wait 1s; expect train a gone"
    )
    play(game, "remove b; train c from west; reverse c; wait 1m; start c; wait 3h; expect not accident")


def test_a_train_is_not_placed_over_points_that_lie_against_it():
    lines = """line.a.plan = "end west, 500m, points p, 100m A, end east"
    line.b.plan = "points p, 100m B, end north"\n"""
    game = game_from(lines + worked("", "p"))
    play(game, "expect refused train a on B toward north; pull p; expect refused train a on A toward east")
    play(game, "wait 2s; train a on B toward north; start a; wait 5m; expect train a gone and not accident")


@pytest.mark.parametrize("seed", SEEDS)
def test_no_line_makes_an_impossible_state(seed):
    chance = random.Random(seed)
    text = loop_station(chance)
    game = game_from(text)
    for number in range(80):
        simulation, track = game.simulation, game.station.track
        one, other = (chance.choice([*simulation.trains] or ["none"]) for _ in range(2))
        end, zone = chance.choice([*track.ends]), chance.choice("WPMQELY")
        new = [f"train t{number} from {end}", f"train t{number} on {zone} toward {end}"]
        lines = [f"{one} {consist(chance)}" for one in new * (len(simulation.trains) < 4)]
        lines += [f"{order} {one}" for order in ("start", "start", "stop", "reverse", "authorise", "remove")]
        lines += [f"shunt {one} to {zone}", f"split {one} at 2m as t{number}", f"couple {one} {other}"]
        lines += [f"throw {chance.choice('ABCDFGpqr')}", "wait 2s", "wait 15s", "wait 2m"]
        with suppress(InputError):
            game.command(chance.choice(lines))
        railway, played = simulation.lineside, [entry.line for entry in game.journal.entries]
        snapshot = take_snapshot(simulation)
        check_snapshot(game.station, decode(encode(snapshot), Snapshot))
        if railway.accident:
            assert railway.accident.cause != "buffer" or railway.accident.place.name == "bay", played
            game = game_from(text)
            continue
        for train in railway.trains.values():
            assert all(railway.blades_of[key].lie == leg for key, leg in train.switch_legs.items()), played
        for first, second in combinations(railway.trains.values(), 2):
            for index in set(first.path) & set(second.path):
                (a, b), (c, d) = (each.span(track, index, simulation.now) for each in (first, second))
                assert min(b, d) - max(a, c) < 0.2, played
