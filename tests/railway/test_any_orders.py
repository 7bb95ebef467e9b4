"""Whatever is ordered, at any station, trains stay whole and never share track without an accident."""

import os
import random
from contextlib import suppress
from itertools import combinations

import pytest

from voyant.codec import decode, encode
from voyant.loader.errors import InputError
from voyant.loader.load import built_in_stations, load_station
from voyant.play.games import GAMES
from voyant.sim.snapshot import Snapshot, check_snapshot, take_snapshot
from voyant.traffic.random_moves import random_move

MOVES = int(os.environ.get("VOYANT_RANDOM_MOVES", "120"))


def any_line(game, chance, name):
    track, trains = game.station.track, [*game.simulation.trains] or ["none"]
    zones = [zone.name for zone in game.station.all("zone")]
    zone, end = chance.choice(zones or ["none"]), chance.choice([*track.ends])
    one, other = chance.choice(trains), chance.choice(trains)
    details = f"length {chance.choice([8, 20, 200, 700])}m speed {chance.choice([10, 60, 120])}km/h"
    new = [
        f"train {name} from {end} {details}" + f" calling at {zone}" * bool(zones),
        f"train {name} on {zone} toward {end} {details}",
    ]
    return chance.choice(
        [
            *(new if len(trains) < 4 else [f"remove {one}"]),
            *(f"{order} {one}" for order in ("start", "start", "stop", "reverse", "authorise")),
            f"shunt {one} to {zone}",
            f"split {one} at {chance.choice([4, 15, 100])}m as {name}",
            f"couple {one} {other}",
            *(random_move(game, chance) for _ in range(2)),
            *(f"wait {seconds}s" for seconds in (3, 20, 90)),
        ]
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", built_in_stations())
def test_any_orders(name):
    station, chance = load_station(name), random.Random(name)
    game, metres = GAMES.new(station), 0
    for number in range(MOVES):
        with suppress(InputError):
            game.command(any_line(game, chance, f"t{number}"))
        railway, now = game.simulation.lineside, game.simulation.now
        lines = [entry.line for entry in game.journal.entries]
        snapshot = take_snapshot(game.simulation)
        assert decode(encode(snapshot), Snapshot) == snapshot
        check_snapshot(station, snapshot)
        if railway.accident:
            game = GAMES.new(station)
            continue
        for one, other in combinations(railway.trains.values(), 2):
            for index in set(one.path) & set(other.path):
                (a, b), (c, d) = one.span(station.track, index, now), other.span(station.track, index, now)
                assert min(b, d) - max(a, c) < 0.2, lines
        metres += sum(train.run for train in railway.trains.values())
    assert metres > 0
