import random

import pytest

from playing import game_at, game_from, play, station_from
from voyant.cli import main
from voyant.draw.circuit.sheet import is_tappet
from voyant.draw.locking.bars import bars_of, draw_bars
from voyant.prose.locking_table import locking_table

FRAME = """
[lever.1]
needs = ["2 reversed", "3 normal"]
holds = ["4 when 2 reversed"]
[lever.2]
[lever.3]
[lever.4]
[relay.R]
feed = "true"
[lock.V]
lever = "4"
notches = ["normal"]
feed = "not R or lever 3 reversed"
"""


def cells(station):
    return [[cell.strip() for cell in line.text.split("  ") if cell] for line in locking_table(station, 200)]


def test_the_table_is_written_from_the_station():
    rows = cells(station_from(FRAME))
    assert ["1", "2", "3", "4 (when 2 reversed)"] in rows
    assert ["4", "V", "normal", "not R or lever 3 reversed"] in rows


def test_a_station_with_no_locking_says_so():
    assert "every lever is free" in locking_table(station_from("[lever.1]"), 80)[0].text


@pytest.mark.parametrize("name", ["bordeaux", "bretigny", "cabine-k"])
def test_the_command_prints_it_to_the_width(name, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "72")
    assert main(["locking", name]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) > 10
    assert max(map(len, lines)) <= 72


def test_a_bar_moves_into_the_notch_of_the_lever_that_it_holds():
    game = game_from(FRAME)
    play(game, "pull 2")
    assert "▒◁" in str(draw_bars(game.simulation, "3", 70, 4))
    play(game, "pull 1")
    drawn = str(draw_bars(game.simulation, "3", 70, 4))
    assert "▒▒◀━━▶▒  " in drawn
    assert "╳ 1 needs 3 normal" in drawn


@pytest.mark.parametrize("name", ["vignier", "poitiers", "junction", "bretigny"])
def test_the_bars_hold_just_the_levers_that_the_frame_holds(name):
    game, chance = game_at(name), random.Random(1)
    simulation, levers = game.simulation, list(game.station.levers.values())
    for _move in range(80):
        lever = chance.choice(levers)
        list(game.play(f"{'push' if simulation.position(lever.name) else 'pull'} {lever.name}"))
        for lever in levers:
            refusal = simulation.refusal(lever)
            held = refusal is not None and any(is_tappet(game.station, lock) for lock in refusal.locks)
            assert any(bar.holds == lever.name for bar in bars_of(simulation, lever.name)) == held
