"""Each step of random play on the simulator is a step of the model, and the model judges it alike."""

import os
import random
from itertools import pairwise
from pathlib import Path

import pytest
from attrs import evolve

from layouts import LONG_BLADES, TRAPPED, diamond, double_slip, scissors
from playing import station_from
from random_lines import random_line
from voyant.loader.bind_conditions import read_condition
from voyant.loader.errors import InputError
from voyant.loader.faults import MODES, read_fault
from voyant.loader.load import built_in_stations, load_station
from voyant.loader.schema import MEANS
from voyant.loader.station import Claim
from voyant.play.games import GAMES
from voyant.proof.engine.sat import StepSolver
from voyant.proof.engine.scheduler import Budget
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.model.model import Model, Precision
from voyant.relays.conditions import WIRE

# For a longer search than CI can afford: VOYANT_PLAYS=50 pytest tests/proof/test_model_is_no_kinder.py
PLAYS = int(os.environ.get("VOYANT_PLAYS", "1"))

MANUAL = (Path(__file__).parents[2] / "docs" / "signals.md").read_text(encoding="utf-8")
JUNCTION = MANUAL.split("```toml\nformat = 1\n")[1].split("```")[0]

ODDITIES = """
[lever.a]
foot = "pedal"
[lever.b]
positions = ["normal", "midway", "reversed"]
[lever.c]
returns = "points 2 reversed and zone S occupied"
[lever.d]
[lever.t]
positions = ["1", "2"]
[button.go]
[lock.V]
lever = "a"
feed = "button pedal pressed and (zone S free or K)"
[relay.K]
feed = "(lever b gripped or K) and not meter amps above 3"
drop = 2
[relay.A]
left = "lever b midway or treadle T pressed"
right = "lock V lifted or bar 1 pressed"
pick = 1
[meter.amps]
[load.one]
meter = "amps"
feed = "points 1 moving"
of = "points 1"
draw = [[30, 1], [100, 4]]
[load.two]
meter = "amps"
feed = "relay A up"
draw = 1.5
[points.1]
normal = "lever a normal and button go released"
reversed = "lever a reversed"
bar = true
limit = 90
speed = 30
[points.2]
lever = "c"
trailable = true
[traverser.X]
lever = "t"
time = 2
[signal.W]
type = "warning"
feed = "signal H open"
[signal.SL]
type = "slow"
points = "1"
feed = "lever b normal"
[signal.H]
lever = "d"
drop = 1
[signal.J]
feed = "lever b not midway"
[signal.R]
feed = "lever d normal"
[line.main]
speed = 80
plan = '''end west, 100m, signal W >, signal SL >, 500m, signal H >, 20m S, treadle T, 20m, points 1, 60m P,
signal J >, 30m, points 2, 40m Q, signal R <, 200m, end east'''
[line.loop]
speed = 60
plan = "points 1, 90m L, points 2"
[line.one]
speed = 40
plan = "end yard, 80m Y, traverser X 1"
[line.two]
speed = 40
plan = "buffer shed, 80m Z, traverser X 2"
[line.deck]
speed = 40
plan = "traverser X, 25m D, buffer pit"
"""


def probes(station, rng):
    """Claims that ask everything that a claim can ask."""
    texts = [
        "accident",
        "accident derailment",
        "accident collision",
        "accident run-through",
        "incident overrun",
    ]
    for kind, forms in (
        ("points", ("train any over {}", "train any approaching {}", "points {} becomes moving")),
        ("zone", ("train any on {}", "train two on {}", "zone {} was occupied")),
        ("signal", ("train any passing {}", "train any past {}", "signal {} becomes closed")),
        ("lever", ("lever {} free",)),
    ):
        names = [device.name for device in station.all(kind)]
        texts += [form.format(name) for form in forms for name in rng.sample(names, min(2, len(names)))]
    return [Claim("hazard", text, read_condition(station, text, "claim"), WIRE) for text in texts]


def some_faults(station, rng):
    faults = []
    contacts = [name for node in station.nodes if node.kind == "relay" for name in node.contact_names()]
    for kind, modes in MODES.items():
        names = (
            contacts
            if kind == "contact"
            else [one.name for one in station.all(kind.replace("wire", "relay"))]
        )
        for name in rng.sample(names, min(1, len(names))):
            for mode in rng.sample(modes, min(2, len(modes))):
                amount = {"gaping": " 6mm", "stiff": " 95kg"}.get(mode, "")
                faults.append(read_fault(station, f"{kind} {name} {mode}{amount}"))
    return tuple(faults)


class Shadow:
    """Follows a simulation, keeping every state of the model that agrees with all that has been seen."""

    def __init__(self, model, claims):
        self.model, self.system, self.claims = model, model.system, claims
        self.solver = StepSolver(self.system, Budget())
        self.memory = [latch for latch in self.system.latches if not latch.goal]
        self.solver.now(latch.next for latch in self.system.latches)
        self.next = self.system.of_step([latch.next for latch in self.memory])
        self.steps = 0

    def follow(self, game):
        self.states = {tuple(latch.literal ^ (not latch.start) for latch in self.memory)}
        simulation = self.simulation = game.simulation
        judge, self.over = simulation.monitor.judge, False

        def judged(now, holds, moved):
            if not self.over:
                self.step(holds)
                self.over = bool(simulation.accident)
            return judge(now, holds, moved)

        simulation.monitor.judge = judged

    def world(self):
        """Where the trains are and which faults there are: what no later round of the same instant changes."""
        model, trains = self.model, self.simulation.trains.values()
        after, paths = model.trains.after, []
        for train in trains:
            paths.append((train.direction, list(dict.fromkeys(model.plan.cell_of[at] for at in train.path))))
        seen = []
        for cell, way in after.one:
            count = sum(way == own and cell in cells for own, cells in paths)
            if cell.sample.offstage and model.plan.track.ends[cell.sample.offstage].direction == way:
                # A train that is wholly past an end can only collide, and accidents are compared by themselves.
                crossing = any(way == own and cell in cells[1:] for own, cells in paths)
                seen += [after.one[cell, way]] * crossing
                continue
            seen += [after.one[cell, way] ^ (count < 1), after.two[cell, way] ^ (count < 2)]
        lying = {(a, b) for _, cells in paths for a, b in pairwise(cells)}
        seen += [
            literal ^ ((edge.source, edge.target) not in lying) for edge, literal in after.across.items()
        ]
        for lever in model.station.levers.values():
            if lever.returns is None:
                seen.append(model.after[lever.node][self.simulation.position(lever.name)])
        return seen

    def step(self, holds):
        model, simulation = self.model, self.simulation
        world = self.world()
        values = enumerate(simulation.values)
        rest = [
            model.after[at][value.bit_length() - 1] for at, value in values if at not in model.levers.unseen
        ]
        rest += [
            model.faults.any_of([one], after=True) ^ (one not in simulation.faults)
            for one in model.assumptions.faults
        ]
        rest += [goal ^ (not holds(claim.forbidden)) for claim, goal in self.claims]
        rest += [model.rests, self.system.allowed ^ bool(simulation.accident)]
        busy, unfinished = self.states, [*world, model.rests ^ 1, self.system.allowed]
        for _ in range(6):
            if found := {after for state in busy for after in self.successors(state, [*world, *rest])}:
                break
            busy = {after for state in busy for after in self.successors(state, unfinished)}
        assert found, f"the model cannot follow, at {simulation.events[-6:]}"
        self.states, self.steps = found, self.steps + 1

    def successors(self, state, outcome):
        solver, activation = self.solver, self.solver.fresh()
        assumed = [*solver.now(state), *solver.now(outcome), activation]
        while solver.solve(assumed):
            before = [1 - (literal & 1) for literal in state]
            values = iter(before)
            full = [0 if latch.goal else next(values) for latch in self.system.latches]
            moves, inputs = self.system.step_vectors(solver.example()[1])
            after = self.next([*full, *moves, *inputs], 1)
            yield tuple(latch.literal ^ (not value) for latch, value in zip(self.memory, after, strict=True))
            solver.add(
                [
                    -activation,
                    *solver.now(one.next ^ value for one, value in zip(self.memory, after, strict=True)),
                ]
            )
        solver.add([-activation])


def shadowed_play(station, seed, lines, *, unusual):
    rng = random.Random(seed)
    assumptions = Assumptions()
    if unusual:
        assumptions = Assumptions(
            frozenset(rng.sample(MEANS, rng.randrange(5))), faults=some_faults(station, rng)
        )
    claims = [*probes(station, rng), *(evolve(one, lasting=0, assume=WIRE) for one in station.claims)]
    unroll_depth = dict.fromkeys(range(len(station.nodes)), 24)
    model = Model(station, assumptions, claims, Precision(unroll_depth), Budget())
    shadow = Shadow(
        model, [(claim, model.system.after(goal)) for claim, goal in zip(claims, model.goals, strict=True)]
    )
    while lines > 0:
        game, played = GAMES.new(station), []
        shadow.follow(game)
        favourites = rng.sample(list(station.levers), min(8, len(station.levers)))
        while lines > 0 and not shadow.over:
            played.append(random_line(game, assumptions, rng, favourites))
            lines -= 1
            try:
                game.command(played[-1])
            except InputError:
                break
            except AssertionError as error:
                raise AssertionError(f"seed {seed}, {assumptions.using}: {'; '.join(played)}") from error
    return shadow.steps


@pytest.mark.slow
@pytest.mark.parametrize("unusual", [False, True])
def test_a_station_with_one_of_everything(unusual):
    station = station_from(ODDITIES)
    assert sum(shadowed_play(station, seed, 150, unusual=unusual) for seed in range(3 * PLAYS)) > 400


PIECES = """
[lever.S]
[signal.S]
lever = "S"
[end.west]
clear = "lever S reversed and zone A free"
[line.main]
plan = "end west, 100m A, signal S >, 60m B, 40m LC, 60m B, 100m, end east"
"""
LAYOUTS = {
    "arms and a bolt": JUNCTION,
    "line clear, and a zone in two pieces": PIECES,
    "diamond": diamond(),
    "bridge": diamond("bridge"),
    "scissors": scissors(8),
    "slip": double_slip(),
    "trap": TRAPPED,
    "catch points": TRAPPED + "[[points.T]]\ntrailable = true\n",
    "long blades": LONG_BLADES,
}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=() if name == "diamond" else pytest.mark.slow) for name in LAYOUTS]
)
def test_crossings_traps_and_long_blades(name):
    station = station_from(LAYOUTS[name])
    # With placed trains, so many states fit overlapping blades that only the longer search can afford to follow them.
    unusual = name != "long blades" or PLAYS > 1
    assert (
        sum(
            shadowed_play(station, f"{name} {seed}", 80, unusual=unusual and seed % 2)
            for seed in range(2 * PLAYS)
        )
        > 80
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", built_in_stations())
def test_each_station(name):
    steps = 0
    for seed in range(PLAYS):
        rng = random.Random(f"{name} {seed}")
        options = {one.name: rng.choice(one.values) for one in load_station(name).options.values()}
        station = load_station(name, options)
        steps += shadowed_play(
            station, f"{name} {seed}", 50 if PLAYS == 1 else 200, unusual=rng.random() < 0.5
        )
    assert steps > 20
