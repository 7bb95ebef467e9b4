"""A designed box sets every pair of routes that can be had together, and no other.

The check shares no code with the designer. It walks the track joint by joint, and finds by trial which levers
give which road. `VOYANT_RANDOM_PLANS=100` tries more plans.
"""

import os
from itertools import combinations, permutations
from random import Random

import pytest

from track_plans import JUNCTION, LOOP, STYLES, TERMINUS, designed, random_plan
from voyant.play.games import GAMES
from voyant.sim.events import (
    AccidentHappened,
    GuaranteeBroken,
    LeverRefusedError,
    SignalOverrun,
    TrainEntered,
)

PLANS = {"loop": LOOP, "junction": JUNCTION, "terminus": TERMINUS}
PLANS |= {
    f"random-{seed}": random_plan(seed) for seed in range(int(os.environ.get("VOYANT_RANDOM_PLANS", 3)))
}
CASES = [
    pytest.param(name, style, marks=() if name in ("junction", "terminus") else pytest.mark.slow)
    for name in PLANS
    for style in STYLES
]


def roads(station):
    """Each road as its signals, its segments, and how its points lie."""
    track = station.track

    def stops(at, way):
        return tuple(name for name in track.segments[at].joints[way].signals if track.signals[name].stops)

    def walk(at, way, path, lies):
        joint = track.segments[at].joints[way]
        if path and (stops(at, way) or (joint.next is None and not joint.meets)):
            yield path, lies
        elif joint.meets and joint.leg is None:
            for position, leg in enumerate(track.switch_of[joint.meets].legs):
                yield from walk(leg, way, [*path, leg], lies | {joint.meets.name: position})
        else:
            more = {joint.meets.name: joint.leg} if joint.meets else {}
            yield from walk(joint.next, way, [*path, joint.next], lies | more)

    return [
        (stops(at, way), path, lies)
        for at in range(len(track.segments))
        for way in (0, 1)
        if stops(at, way)
        for path, lies in walk(at, way, [], {})
    ]


def worked(simulation, moves):
    """The box after these moves, or None if one is refused."""
    trial = simulation.fork(trains="running")
    try:
        for lever, position in moves:
            trial.move(trial.station.levers[lever], position)
            trial.advance(trial.now + 3000)
    except LeverRefusedError:
        return None
    return trial


def given(simulation, road):
    signals, _path, lies = road
    return (
        simulation is not None
        and any(simulation.state("signal", name) == "open" for name in signals)
        and all(simulation.state("points", name) == ("normal", "reversed")[at] for name, at in lies.items())
    )


def ways_to_work(station, style, start, every):
    """For each road that some levers give, those levers."""
    levers = station.levers.values()
    if style == "frame":
        lever_of = {
            name: station.find("points", name).lever for name in {n for road in every for n in road[2]}
        }
        trials = [
            [
                *((lever_of[name], ("normal", "reversed")[at]) for name, at in lies.items()),
                (signal, "reversed"),
            ]
            for signals, _path, lies in every
            for signal in signals
        ]
    elif style == "transit":
        trials = [[(one.name, "reversed")] for one in levers]
    else:
        keys = [one.name for one in levers if len(one.positions) == 2]
        entrances = {name for road in every for name in road[0]}
        trials = [[(a, "reversed"), (b, "reversed")] for a, b in permutations(keys, 2) if a in entrances]
    found = {}
    for moves in trials:
        after = worked(start, moves)
        found |= {at: moves for at, road in enumerate(every) if given(after, road)}
    return found


def clash(station, one, other):
    near = set(one[1]).union(*(station.track.segments[at].fouls for at in one[1]))
    return not near.isdisjoint(other[1])


def unlike_ends(station, *lies):
    """Whether some points, or the two ends of a crossover, are wanted both ways."""
    wanted = {
        (station.find("points", name).crossover or name, at) for one in lies for name, at in one.items()
    }
    return len(wanted) > len(dict(wanted))


@pytest.mark.parametrize(("name", "style"), CASES)
def test_routes_go_together_exactly_when_they_do_not_conflict(name, style):
    station = designed(PLANS[name], style).station
    start = GAMES.new(station).simulation
    every = [road for road in roads(station) if not unlike_ends(station, road[2])]
    ways = ways_to_work(station, style, start, every)
    if style == "relay":
        # Of two roads between the same keys, the desk takes the second only when the first is not to be had.
        assert {(every[at][0], every[at][1][-1]) for at in ways} >= {(r[0], r[1][-1]) for r in every}
    else:
        assert len(ways) == len(every)
    first = {at: worked(start, moves) for at, moves in ways.items()}
    for a, b in permutations(ways, 2):
        after = worked(first[a], ways[b])
        together = given(after, every[a]) and given(after, every[b])
        apart = clash(station, every[a], every[b]) or unlike_ends(station, every[a][2], every[b][2])
        assert together != apart, (ways[a], ways[b])
    for a, b in combinations(ways, 2) if style == "relay" else ():
        at_once = start.fork(trains="running")
        at_once.set_inputs({station.levers[lever].node: 2 for lever, _ in ways[a] + ways[b]})
        at_once.advance(3000)
        opened = [road for road in every if given(at_once, road)]
        assert opened
        assert not any(clash(station, *pair) for pair in combinations(opened, 2))


@pytest.mark.parametrize(("name", "style"), CASES)
def test_a_meddler_cannot_wreck_a_train_unless_he_makes_it_overrun(name, style):
    """The autopilot keeps trains moving, and a random hand works levers and buttons beside it."""
    station, chance, sent = designed(PLANS[name], style).station, Random(name), 0
    moves = [f"throw {lever}" for lever in station.levers] + [
        f"press {one.name}" for one in station.all("button")
    ]
    for seed in range(2):
        game = GAMES.new(station)
        for line in (f"seed {seed}", "autopilot on"):
            game.command(line)
        for _ in range(120):
            game.command(chance.choice(["call", f"wait {chance.randint(1, 20)}s", chance.choice(moves)]))
            if any(isinstance(event, SignalOverrun) for event in game.register):
                break
            assert not [one for one in game.register if isinstance(one, AccidentHappened | GuaranteeBroken)]
        sent += sum(isinstance(event, TrainEntered) for event in game.register)
    assert sent


@pytest.mark.parametrize(("name", "style"), CASES)
def test_the_autopilot_takes_every_service_through(name, style):
    station = designed(PLANS[name], style).station
    assert station.services
    for service in station.services:
        for call in service.calls or [()]:
            game = GAMES.new(station)
            (origin,), (end,) = service.origins, service.destinations
            calling = f" calling at {call[0]} for 10s" if call else ""
            game.command("autopilot on")
            game.command(f"train t from {origin} to {end} length {service.length:g}m{calling}")
            buffer = station.track.ends[end].buffer
            outcome = game.command(f"wait until train t {f'on {call[0]}' if buffer else 'gone'}")
            assert not outcome.failure, (service.name, call)
            assert not [one for one in game.register if isinstance(one, AccidentHappened | GuaranteeBroken)]
