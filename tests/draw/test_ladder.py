import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from playing import game_at, game_from, play
from voyant.draw.canvas import CircuitItem
from voyant.draw.circuit.ladder import CircuitState, draw_ladder
from voyant.draw.circuit.last_settling import last_waves
from voyant.draw.circuit.sheet import circuits_behind, draw_sheet, lamp_line, provenance
from voyant.draw.circuit.wires import _glyphs
from voyant.loader.load import built_in_stations
from voyant.names import Ref
from voyant.relays.netlist import Defect

ARMS = {glyph: arms for arms, glyph in _glyphs().items()}
NAMES = "abcde"
feeds = st.recursive(
    st.sampled_from([f"lever {name} reversed" for name in NAMES]),
    lambda inner: st.builds(
        lambda word, parts: f"({word.join(parts)})",
        st.sampled_from((" and ", " or ")),
        st.lists(inner, min_size=2, max_size=4),
    ),
    max_leaves=14,
)


def bench(feed, pulled=""):
    game = game_from("".join(f"[lever.{name}]\n" for name in NAMES) + f'[relay.R]\nfeed = "{feed}"')
    play(game, "\n".join(f"pull {name}" for name in pulled))
    return game, game.station.node("relay", "R")


def reaches_the_coil(canvas):
    """Follow the wires as they are drawn, from the plus pole, through every contact that has no gap."""
    inside = {(spot.x + at, spot.y) for key, spot in canvas.spots.items() for at in range(spot.width - 2)}
    found = [(2, 0)]
    for x, y in found:
        arms = (0, 0, 1, 1) if (x, y) in inside else ARMS.get(canvas.cells[y][x][0], (0, 0, 0, 0))
        if canvas.cells[y][x][0] in "├┝" and (x - 1, y) in inside:
            arms = (0, 0, 1, 1)
        for arm, cell in zip(arms, ((x, y - 1), (x, y + 1), (x - 1, y), (x + 1, y)), strict=True):
            if arm and cell not in found and 1 < cell[0] < canvas.width:
                found.append(cell)
    return (canvas.spots[CircuitItem("coil", 0)].x, canvas.spots[CircuitItem("coil", 0)].y) in found


@given(feeds, st.sets(st.sampled_from(NAMES)), st.integers(40, 120))
def test_the_drawing_conducts_just_when_the_circuit_does(feed, pulled, width):
    game, node = bench(feed, sorted(pulled))
    values = game.simulation.values
    ladder = draw_ladder(node, CircuitState(values), width)
    up = game.simulation.state("relay", "R") == "up"
    assert reaches_the_coil(ladder.canvas) == up, ladder.canvas
    assert str(ladder.canvas).count("╳") == len(ladder.breaks)
    assert bool(ladder.breaks) != up
    mended = CircuitState(values, [Defect(node.index, "welded", ladder.breaks)])
    assert reaches_the_coil(draw_ladder(node, mended, width).canvas)


def test_a_long_feed_is_folded_to_the_width():
    game, node = bench(" and ".join(["lever a reversed"] * 30), "a")
    canvas = draw_ladder(node, CircuitState(game.simulation.values), 60).canvas
    assert canvas.width <= 60
    assert str(canvas).count("a R") == 30


def test_the_break_is_the_relay_and_not_the_lever_that_chooses_it():
    game = game_at("poitiers")
    play(game, "occupy A")
    simulation, lock = game.simulation, game.station.node("lock", "VMN")
    assert circuits_behind(simulation, Ref("lever", "MN"))[0] == lock.index
    with simulation.relays.supposing(simulation.gesture(game.station.levers["MN"])):
        ladder = draw_ladder(lock, CircuitState(simulation.values), 80)
    assert [lock.contact_names()[place] for place in ladder.breaks] == ["lock=VMN:R2A"]
    assert "┥R2A├╳" in str(ladder.canvas)


def test_the_wiring_diagram_shows_no_state():
    _game, node = bench("lever a reversed or lever b normal")
    assert not re.search("[━╳┥┝]|├ ", str(draw_ladder(node, CircuitState(), 60).canvas))


def test_a_faulty_contact_is_named():
    game, node = bench("lever a reversed")
    play(game, "fault contact R:a welded")
    circuit = game.simulation.relays
    assert "(welded)┝━" in str(
        draw_ladder(node, CircuitState(circuit.values, circuit.defects[node.index]), 60).canvas
    )


def test_provenance():
    station = game_at("poitiers").station
    assert re.fullmatch(
        r"documented kind, reconstructed place: Crépeaux, Note .*…, III, fig\. 13",
        provenance(station.find("lock", "VMN"), 55),
    )
    assert provenance(station.find("lever", "CN"), 70) == "invented"


def test_waves_lead_from_the_state_before_to_the_state_after():
    game = game_at("poitiers")
    before = game.simulation.values[:]
    play(game, "occupy A")
    waves = last_waves(game.simulation)
    assert waves.values(0) == before
    assert waves.values(len(waves.waves)) == game.simulation.values
    assert [game.station.nodes[wave[0][0]].name for wave in waves.waves[:3]] == ["A", "R1A", "R2A"]


@pytest.mark.parametrize("name", built_in_stations())
def test_every_circuit_of_every_station_fits_and_takes_the_test_lamp(name):
    game = game_at(name)
    reading, tried = CircuitState(game.simulation.values), set()
    for node in game.station.nodes:
        assert draw_sheet(game.simulation, node, reading, 78).canvas.width == 78
        if node.kind not in tried:
            tried.add(node.kind)
            for line in filter(None, (lamp_line(node, None), any(node.contacts()) and lamp_line(node, 0))):
                assert play(game, line).remarks
