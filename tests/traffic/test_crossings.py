"""A flat crossing is a conflict, though nothing in the frame says so."""

import pytest

from hint_follower import troubles
from playing import game_from, happened, play
from single_lines import service

DIAMOND = """
[line.main]
plan = "end west, 700m, signal E >, 80m, {kind} X, 80m, signal W <, 700m, end east"
[line.branch]
plan = "end north, 700m, signal S >, 80m, {kind} X, 80m, signal N <, 700m, end south"
""" + "".join(f'[lever.{name}]\n[signal.{name}]\nlever = "{name}"\n' for name in "EWSN")


@pytest.mark.parametrize("seed", range(2))
def test_the_autopilot_keeps_trains_apart(seed):
    ends = [("west", "east"), ("east", "west"), ("north", "south"), ("south", "north")]
    services = "".join(service(f"from-{one}", one, other, every=2) for one, other in ends)
    game = game_from(DIAMOND.format(kind="crossing") + services)
    play(game, f"seed {seed}\ntraffic on\nautopilot on\nwait 30m\ntraffic off\nwait 20m")
    assert (troubles(game), list(game.simulation.trains)) == ([], [])
    assert len(happened(game, "train-left")) >= 15


@pytest.mark.parametrize(("kind", "refused"), [("crossing", True), ("bridge", False)])
def test_route_does_not_cross_the_road_of_a_train(kind, refused):
    game = game_from(DIAMOND.format(kind=kind))
    play(game, "train one from west to east\nroute to east")
    assert bool(game.command("route to south").refusal) is refused
