"""The built-in machines follow the simulation."""

import pytest

from voyant.explain.view import BoxView
from voyant.loader.load import built_in_stations, load_station
from voyant.machines.controls import keys_of
from voyant.machines.fitting import built_in_machines, fittings
from voyant.machines.pose import pose
from voyant.play.games import GAMES


def opened(station, line):
    game = GAMES.new(load_station(station))
    fitted = next(one for one in fittings(game.station) if one.line == line)

    def after(lines):
        assert not any(outcome.refusal for outcome in game.play(lines))
        return pose(fitted, game.view)

    return after


def contacts(posed):
    return [posed.values[name] for name in ("n", "m", "i", "detected")]


def test_the_point_motor_turns_270_degrees_and_closes_its_three_contacts():
    after = opened("paris-lyon", "machine point-motor 1")
    start, half, end = after("wait 1s"), after("pull 1; wait 0.7s"), after("wait 2s")
    assert end.values["turned"] - start.values["turned"] == 270
    assert start.values["toe"] > half.values["toe"] > end.values["toe"]
    assert [contacts(one) for one in (start, half, end)] == [[1, 1, 1, 1], [0, 0, 1, 0], [1, 1, 1, 1]]
    assert (start.part("blades").state, end.part("blades").state) == ("normal", "reversed")


@pytest.mark.parametrize(("before", "side"), [("wait 1s", 1), ("pull 1; wait 3s; pull 1", -1)])
def test_a_stone_stalls_the_crank_short_of_its_locking_curve(before, side):
    after = opened("paris-lyon", "machine point-motor 1")
    stalled = after(f"{before}; fault points 1 obstructed; throw 1; wait 5s")
    assert stalled.values["stone"] == side
    assert 0 < side * stalled.values["turned"] < 117
    assert (stalled.part("A").state, stalled.values["amps"], stalled.values["detected"]) == ("stalled", 7, 0)


def test_the_lever_butts_on_its_bolt_until_detection_draws_it_down():
    after = opened("paris-lyon", "machine points-lever 1")
    waiting, freed, home = after("pull 1; wait 0.5s"), after("wait 2s"), after("pull 1")
    assert [(one.part("A").state, one.part("F").state) for one in (waiting, freed, home)] == [
        ("at two thirds", "up"),
        ("at two thirds", "down"),
        ("reversed", "down"),
    ]
    assert waiting.values["stroke"] == pytest.approx(2 / 3)


def test_the_signal_is_wound_open_held_by_its_clutch_and_dropped_by_a_power_cut():
    after = opened("bordeaux", "machine signal-motor S3")
    rising, held = after("pull S3; wait 1.5s"), after("wait 3s")
    falling, shut = after("fault supply mains off; wait 0.25s"), after("wait 1s")
    assert [one.values["travel"] for one in (rising, held, falling, shut)] == [0.5, 1, 0.75, 0]
    assert [(one.part("A").state, one.part("F").state) for one in (rising, held, falling)] == [
        ("running", "held against D"),
        ("at rest", "held against D"),
        ("at rest", "free"),
    ]


def test_an_axle_drops_both_relays_and_the_lock():
    after = opened("bretigny", "machine track-circuit V10 D3")
    free, occupied = after("hold foot-D3"), after("occupy V10")
    assert [[one.part(key).state for key in ("R1", "R2", "C")] for one in (free, occupied)] == [
        ["up", "up", "closed"],
        ["down", "down", "open"],
    ]
    assert (free.values["rise"], occupied.values["rise"]) == (4, 0)
    assert "broken rail" in after("vacate V10; fault zone V10 broken-rail").caption


def test_the_cam_stays_latched_with_its_keys_back():
    after = opened("cabine-k", "machine route-relay B/4")
    turned, latched = after("pull B; pull 4; wait 1s"), after("wait 15s; push B; push 4")
    assert [(one.values["spin"], one.values["lift"], one.values["coil"]) for one in (turned, latched)] == [
        (60, 1, 1),
        (60, 0, 0),
    ]


def test_the_vanes_follow_the_phase_of_the_rails():
    after = opened("rueil", "machine block-relay 2")
    seen = [after(line) for line in ("wait 1s", "occupy C3", "occupy C2")]
    assert [[one.part(key).state for key in ("waves", "alpha", "panel")] for one in seen] == [
        ["in step", "turned left", "clear"],
        ["opposed", "turned right", "caution"],
        ["one is missing", "hanging", "stop"],
    ]


@pytest.mark.slow
@pytest.mark.parametrize("name", built_in_stations())
def test_every_placement_has_its_machine_with_every_option(name):
    station = load_station(name)
    choices = [{}, *({one.name: value} for one in station.options.values() for value in one.values[1:])]
    for station in (load_station(name, chosen) for chosen in choices):
        found = {(one.machine.id, one.name) for one in fittings(station)}
        for machine in built_in_machines():
            for placement in station.placements.get(machine.template, ()):
                placed = str(placement.scope["name"])
                has_no_lever = machine.id == "points-lever" and placed not in station.levers
                assert (machine.id, placed) in found or has_no_lever, station.chosen


def test_every_text_is_in_both_languages_and_every_machine_says_what_is_reconstructed():
    assert len(built_in_machines()) == 6
    for machine in built_in_machines():
        texts = [machine.title, machine.about, machine.reconstructed, *(one.text for one in machine.says)]
        texts += [text for part in machine.parts for text in (part.about, *(one.text for one in part.says))]
        assert all(text.en and text.fr for text in texts), machine.id
        assert machine.source.author


@pytest.mark.parametrize(
    "fault", ["points 1 obstructed", "points 1 disconnected", "relay M1 open-coil", "points 1 stiff 200kg"]
)
def test_a_secret_fault_shows_only_in_what_the_signalman_can_see(fault):
    def seen(fault):
        game = GAMES.new(load_station("paris-lyon"))
        list(game.play(f"fault {fault}; pull 1; wait 3s"))
        view, machines = BoxView(game.simulation, secret=True), fittings(game.station)
        poses = [pose(one, view) for one in machines if one.name == "1"]
        assert all(one.veiled for one in poses)
        assert [key.line for key in keys_of(machines[0], view)] == ["throw 1"]
        return [(one.picture, one.parts, one.caption) for one in poses]

    assert seen(fault) == seen("wire H1 broken")
