import pytest

from playing import game_at, game_from, play
from single_lines import like_loops
from voyant.explain.route_refusal import SignalsOpen, TrainInTheWay
from voyant.loader.errors import InputError
from voyant.loader.load import built_in_stations, load_station
from voyant.names import Ref
from voyant.play.completion import complete
from voyant.prose.narration import narrate
from voyant.traffic.autopilot.next_road import next_road

STATIONS = [
    pytest.param(name, {}, marks=pytest.mark.slow if name in ("bordeaux", "caen") else ())
    for name in built_in_stations()
]
VARIANTS = [
    pytest.param(name, {option.name: value}, marks=pytest.mark.slow)
    for name in built_in_stations()
    for option in load_station(name, {}).options.values()
    for value in option.values[1:]
]
SLOW_BOX = """
[line.main]
plan = "end west, 900m, signal S >, 40m, points P, 300m A, end east"
[line.spur]
plan = "points P, 300m B, end quarry"
[lever.P]
[lever.S]
[button.ask]
[relay.leave]
feed = "button ask pressed or leave"
[relay.ready]
feed = "leave"
pick = 20
[points.P]
lever = "P"
time = 8
[signal.S]
feed = "lever S reversed and ready"
"""


def lines(game):
    return [entry.line for entry in game.journal.entries]


def told(game, line):
    return " ".join(passage.text for passage in narrate(game, game.command(line)))


def refusal(game, line):
    """The words of a refusal, which must have changed nothing."""
    before = lines(game), [*game.simulation.values]
    outcome = game.command(line)
    assert outcome.refusal
    assert (lines(game), [*game.simulation.values]) == before
    return " ".join(passage.text for passage in narrate(game, outcome))


def test_it_makes_ordinary_moves_and_one_undo_takes_them_back():
    game = game_at("poitiers")
    assert told(game, "route CN to B").endswith("The road to zone B is set.")
    assert [line for line in lines(game) if not line.startswith("wait")] == ["pull 1", "pull CN"]
    play(game, "expect points 1 reversed and signal CN open and signal MN closed")
    assert told(game, "route CN to B") == "The road to zone B is already set."
    play(game, "undo\nexpect lever 1 normal and lever CN normal")


@pytest.mark.parametrize(
    "line",
    [
        "route CN to SB",
        "route to SB",
        "route from signal CN to the zone B",
        "itinéraire CN vers B",
        "tracer de CN à B",
        "itinéraire du signal CN jusqu'à la voie B",
    ],
)
def test_the_ways_to_say_it(line):
    game = game_at("poitiers")
    play(game, f"{line}\nexpect points 1 reversed and points 2 normal and signal CN open")


@pytest.mark.parametrize("line", ["route CN", "route CN to", "route A to B"])
def test_a_loose_line_that_is_read_as_a_sentence_moves_nothing(line):
    game = game_at("poitiers")
    game.command(line)
    assert not game.journal.entries


@pytest.mark.parametrize("line", ["route", "route CN to Z", "route for x"])
def test_bad_lines(line):
    with pytest.raises(InputError):
        game_at("poitiers").command(line)


def test_it_opens_every_stop_signal_on_the_way_by_a_free_track():
    game = game_at("poitiers")
    play(game, "train wagons on A toward south\nroute CN to south")
    play(game, "train down from north to south\nwait 10m\nexpect train down gone")


def test_with_no_signal_named_it_takes_the_one_that_a_train_needs_or_asks():
    game = game_at("poitiers")
    assert told(game, "route to A") == "Which do you mean: signal CN or signal CS?"
    assert game.command("CS").line == "route CS to A"
    play(game, "undo\ntrain down from north to south")
    assert game.command("route to A").line == "route CN to A"


def test_it_closes_no_open_signal():
    game = game_at("poitiers")
    play(game, "route CN to A")
    assert refusal(game, "route CN to B") == (
        "The road from signal CN to zone B cannot be set: signal CN is open, and would have to be closed first."
    )
    assert told(game, "why").startswith("The road from signal CN to zone B cannot be set")


def test_it_moves_no_points_that_a_train_needs_though_the_frame_would_let_it():
    game = game_at("vignier")
    play(
        game,
        "train slow from main speed 10km/h to north\nroute for slow\nwait until train slow past 1\npush 1",
    )
    play(game, "expect lever 5 free")
    assert "the slow train" in refusal(game, "route 1 to yard")


@pytest.mark.parametrize(
    ("scene", "line", "cause"),
    [
        ("train wagons on B toward south", "route CN to B", "stands on zone B|is on zone B"),
        ("fault points 1 obstructed", "route CN to B", "points 1"),
        ("wait 1s", "route CN to north", "no track leads there"),
    ],
)
def test_a_refusal_names_its_cause(scene, line, cause):
    game = game_at("poitiers")
    play(game, scene)
    assert any(one in refusal(game, line).partition(": ")[2] for one in cause.split("|"))
    play(game, f"expect refused {line}")


def test_it_presses_buttons_and_waits_for_delays_at_a_box_that_it_has_never_seen():
    game = game_from(SLOW_BOX)
    play(game, "route to quarry\nexpect signal S open and points P reversed")
    assert refusal(game, "route to east").endswith("signal S is open, and would have to be closed first.")


def test_a_train_that_comes_meanwhile_is_not_disturbed():
    game = game_at("junction")
    play(game, "train one from main to straight\nautopilot on\ntry route C2 to spur\nwait 10m")
    play(game, "expect train one gone and not incident wrong-road")


@pytest.mark.parametrize(("name", "options"), [*STATIONS, *VARIANTS], ids=str)
def test_it_takes_a_train_of_every_service_through_every_station(name, options):
    for service in load_station(name, options).services:
        game = game_at(name, **options)
        play(game, f"call {service.name}")
        [train] = game.simulation.trains
        for _ in range(60):
            if train in game.simulation.trains:
                play(game, f"try route for {train}\nwait 20s")
        play(game, "expect not incident wrong-road and not accident")
        assert train not in game.simulation.trains or next_road(game, train).segments == (), service.name


def test_a_road_for_a_train_never_jams_the_line():
    game = game_from(like_loops(2))
    play(game, "train up on M0 toward east to east")
    play(game, "train down-1 on M1 toward west to west\ntrain down-2 on P1 toward west to west")
    assert refusal(game, "route for up").endswith("the trains would block one another for good.")
    play(game, "route for down-1\nexpect signal WM1 open")


def test_the_next_road_is_a_value_and_changes_nothing():
    game = game_at("poitiers")
    play(game, "train down from north to south calling at B")
    road = next_road(game, "down")
    assert (road.place, road.signals, road.lines) == (Ref("zone", "B"), ("CN",), ("pull 1", "pull CN"))
    assert road.hindrance is None
    play(game, "pull CS\nexpect lever 1 normal\ntrain wagons on B toward south")
    assert next_road(game, "down").hindrance == TrainInTheWay("wagons", Ref("zone", "B"), True)
    play(game, "remove wagons\npull NA")
    road = next_road(game, "down")
    assert (road.hindrance, road.lines) == (SignalsOpen(("NA",)), ("push NA", "pull 1", "pull CN"))


def test_it_is_completed():
    game = game_at("poitiers")
    assert complete(game, "rou") == ["route"]
    assert complete(game, "route C") == ["route CN", "route CS"]
    assert complete(game, "route CN ") == ["route CN to"]
    assert complete(game, "route CN to so") == ["route CN to south"]
