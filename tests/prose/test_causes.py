"""Causes and remedies, as data: making the named causes right does change the thing asked about."""

import random
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from playing import game_at, game_from, play
from voyant.explain.causes import Diagnosis, LeverQuestion
from voyant.explain.remedies import remedies
from voyant.loader.errors import InputError
from voyant.sim.snapshot import take_snapshot
from voyant.teaching.catalogue import stations

LEVERS = "abcde"
FRAME = "".join(f"[lever.{name}]\n" for name in LEVERS)


def feeds(contacts):
    def joined(parts):
        return st.builds(
            lambda joint, some: "(" + joint.join(some) + ")",
            st.sampled_from([" and ", " or "]),
            st.lists(parts, min_size=2, max_size=3),
        )

    return st.recursive(st.sampled_from(contacts), joined, max_leaves=5)


@st.composite
def benches(draw, *, loops, monotone=False):
    """A game on a random circuit, after some random lines, and the name of its last relay."""
    count = draw(st.integers(1, 5))
    text = FRAME
    for at in range(count):
        relays = [f"R{other}" for other in range(count if loops else at)]
        contacts = [f"lever {name} reversed" for name in LEVERS] + relays * 2
        if not monotone:
            contacts += [f"lever {name} normal" for name in LEVERS] + [f"not {name}" for name in relays]
        text += f'[relay.R{at}]\nfeed = "{draw(feeds(contacts))}"\n'
        if loops:
            text += draw(st.sampled_from(["", "", "pick = 2\n", "drop = 3\n"]))
    lines = [f"throw {name}" for name in LEVERS]
    if loops:
        lines += ["wait 1s", "fault relay R0 stuck-up", "fault wire R0 false-feed"]
        lines += [f"fault relay R{count - 1} open-coil", f"fault wire R{count // 2} broken"]
    try:
        game = game_from(text)
        play(game, "\n".join(draw(st.lists(st.sampled_from(lines), max_size=6))))
    except InputError:
        assume(False)
    return game, f"R{count - 1}"


def other_state(game, kind, name):
    node = game.station.node(kind, name).index
    return node, ~game.simulation.circuit.values[node]


def is_met(game, question):
    if isinstance(question, LeverQuestion):
        return question.refusal(game.simulation) is None
    return bool(game.simulation.circuit.values[question[0]] & question[1])


def carry_out(game, remedy):
    """Play a remedy as real lines. A strap stands for the train that it waits for."""
    for step in remedy:
        line = {
            "wait": f"wait {step.time}ms",
            "repair": f"repair {step.kind} {step.name}",
            "arrive": f"occupy {step.name}",
            "clear": f"vacate {step.name}",
        }
        play(game, line.get(step.verb, f"{step.verb} {step.name} {step.position}"))


@settings(max_examples=60)
@given(benches(loops=True))
def test_a_remedy_changes_the_relay_and_asking_changes_nothing(bench):
    game, name = bench
    question, before = other_state(game, "relay", name), take_snapshot(game.simulation)
    found = remedies(game.simulation, question)
    play(game, f"why relay {name} more")
    assert take_snapshot(game.simulation) == before
    count = len(game.journal.entries)
    for remedy in found:
        carry_out(game, remedy)
        assert is_met(game, question), remedy
        game.rewind(count)


@settings(max_examples=30)
@given(benches(loops=False, monotone=True))
def test_the_named_causes_alone_are_enough_where_no_contact_opposes_another(bench):
    game, name = bench
    question = other_state(game, "relay", name)
    causes = Diagnosis(game.simulation, question).main
    assert causes
    play(game, "\n".join(f"throw {cause.name}" for cause in causes))
    assert is_met(game, question)


@settings(max_examples=40)
@given(benches(loops=False))
def test_a_remedy_is_found_whenever_some_setting_of_the_levers_would_do(bench):
    game, name = bench
    question, circuit = other_state(game, "relay", name), game.simulation.circuit
    nodes = [game.station.levers[lever].node for lever in LEVERS]
    possible = False
    for values in product((1, 2), repeat=len(nodes)):
        with circuit.supposing(dict(zip(nodes, values, strict=True))):
            possible |= is_met(game, question)
    assert bool(remedies(game.simulation, question)) == possible


@pytest.mark.parametrize("station", [entry.id for entry in stations()])
def test_remedies_work_at_every_station(station):
    game, chance = game_at(station), random.Random(station)
    levers, zones = list(game.station.levers), [zone.name for zone in game.station.all("zone")]
    coils = [node for node in game.station.nodes if node.kind in ("signal", "voyant", "relay", "bell")]
    checked = 0
    for _ in range(6):
        lines = [f"try throw {chance.choice(levers)}" for _ in range(3)]
        lines += [f"{chance.choice(['occupy', 'vacate'])} {chance.choice(zones)}" for _ in zones[:1]]
        lines.append("wait 700ms")
        play(game, "\n".join(lines))
        locked = [LeverQuestion(name) for name in levers if LeverQuestion(name).refusal(game.simulation)]
        coil = chance.choice(coils)
        for question in [
            *chance.sample(locked, min(len(locked), 1)),
            other_state(game, coil.kind, coil.name),
        ]:
            count = len(game.journal.entries)
            for remedy in remedies(game.simulation, question):
                if all(step.kind not in ("treadle", "bar") for step in remedy):
                    carry_out(game, remedy)
                    assert is_met(game, question), remedy
                    game.rewind(count)
                    checked += 1
    assert checked >= 3


def named(game, question):
    diagnosis = Diagnosis(game.simulation, question)
    return {str(cause.ref) for cause in (*diagnosis.main, *diagnosis.others)}


@pytest.mark.parametrize(("road", "track"), [("", "A"), ("pull 1", "B"), ("pull 1; pull 2", "C")])
def test_only_the_track_that_the_points_select_is_a_cause(road, track):
    game = game_at("poitiers")
    play(game, f"{road}\npull CN\noccupy A; occupy B; occupy C")
    assert named(game, LeverQuestion("MN", "pull")) == {f"zone {track}"}


def test_a_branch_that_a_relay_does_not_select_is_a_bystander():
    game = game_from(
        FRAME
        + """
        [line.one]
        plan = "end west, 100m X, 100m Y, end east"
        [relay.P]
        feed = "lever a reversed"
        [relay.Q]
        feed = "lever b reversed"
        [relay.R]
        feed = "P and zone X free or Q and zone Y free"
        """
    )
    play(game, "pull a; occupy X; occupy Y")
    assert named(game, other_state(game, "relay", "R")) == {"zone X"}


def test_a_train_a_strap_and_a_broken_rail_on_one_zone_are_three_causes():
    game = game_at("poitiers")
    play(game, "pull CN; train goods on A toward south; occupy A; fault zone A broken-rail")
    assert [cause.what for cause in Diagnosis(game.simulation, LeverQuestion("MN")).main] == [
        "train",
        "strap",
        "fault",
    ]


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        ("pull a; fault contact R:lever=a open", "contact R:lever=a open"),
        ("fault contact R:lever=a welded", "contact R:lever=a welded"),
        ("fault wire R false-feed", "wire R false-feed"),
        ("pull a; fault wire R broken", "wire R broken"),
        ("pull a; fault relay R open-coil", "relay R open-coil"),
        ("fault relay R stuck-up", "relay R stuck-up"),
    ],
)
def test_each_defect_is_found(lines, fault):
    game = game_from(FRAME + '[relay.R]\nfeed = "lever a reversed"')
    play(game, lines)
    causes = Diagnosis(game.simulation, other_state(game, "relay", "R")).main
    assert [str(cause.fault) for cause in causes] == [fault]


def test_nobody_is_told_to_move_points_under_a_train():
    game = game_at("vignier")
    play(game, "train goods on Z2 toward north length 60m")
    (remedy,) = remedies(game.simulation, LeverQuestion("3", "pull"))
    assert [(step.verb, step.name) for step in remedy] == [("clear", "2"), ("pull", "2")]


@pytest.mark.parametrize("modes", [("open", "welded"), ("welded", "open")])
def test_a_contact_that_is_both_open_and_welded_is_explained_as_open(modes):
    game = game_from(FRAME + '[relay.R]\nfeed = "lever a reversed"')
    play(game, "\n".join(f"fault contact R:a {mode}" for mode in modes) + "\nexpect not R")
    causes = Diagnosis(game.simulation, other_state(game, "relay", "R")).main
    assert [cause.fault.mode for cause in causes] == ["open"]
