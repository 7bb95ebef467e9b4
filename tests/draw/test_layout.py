from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from playing import game_from
from voyant.draw.track.layout import lay_out, rows_wanted
from voyant.draw.track.paint import paint_diagram
from voyant.explain.view import BoxView
from voyant.loader.load import built_in_stations, load_station
from voyant.sim.simulation import Simulation


def check(simulation, width, height):
    """Every name can be read, every line is unbroken, and no two rails lie along one another."""
    station = simulation.station
    layout = lay_out(station, width, height)
    canvas = paint_diagram(layout, BoxView(simulation))
    for device in (*station.all("signal"), *station.all("points")):
        spot = canvas.spots[device.ref]
        cells = canvas.cells[spot.y][spot.x : spot.x + spot.width]
        assert device.name in "".join(glyph for glyph, _style in cells), f"{device}\n{canvas}"
    for cells in layout.cells.values():
        assert all(abs(a.x - b.x) + abs(a.y - b.y) == 1 for a, b in pairwise(cells)), canvas
    lines = [cells for line, cells in layout.cells.items() if line not in layout.decks]
    flat = Counter((cell.x, cell.y) for cells in lines for cell in cells if cell.shape != "│")
    assert max(flat.values()) == 1, canvas
    return layout


@pytest.mark.parametrize("name", built_in_stations())
def test_every_station_fits_80_columns_and_fills_120(name):
    simulation = Simulation(load_station(name))
    assert check(simulation, 80, 7).width == 80
    assert check(simulation, 120, 13).width == 120
    for most in (3, 7, 13):
        assert rows_wanted(simulation.station, 80, most) == min(
            lay_out(simulation.station, 80, most).height, most
        )


@st.composite
def plans(draw):
    """Through lines, with loops, sidings and crossovers taken off any line at any place, and rows or none."""
    lines = [(0, 1000, f"end w{n}", f"end e{n}", {}) for n in range(draw(st.integers(1, 3)))]
    tables = []
    places = draw(st.lists(st.integers(1, 998), min_size=2, max_size=14, unique=True))

    def points(place):
        hosts = [line for line in lines if line[0] < place < line[1]]
        draw(st.sampled_from(hosts))[4][place] = f"points P{place}"
        tables.append(f'[points.P{place}]\nlever = "L"')
        return f"points P{place}"

    for left, right in map(sorted, zip(places[::2], places[1::2], strict=False)):
        kind = draw(st.sampled_from(("loop", "loop", "facing", "trailing")))
        first = f"buffer b{left}" if kind == "trailing" else points(left)
        lines.append((left, right, first, f"end b{right}" if kind == "facing" else points(right), {}))
    for number, (left, right, first, last, marks) in enumerate(lines):
        if draw(st.booleans()):
            marks[(left + right) / 2 + 0.25] = f"signal S{number} {draw(st.sampled_from('<>'))}"
            tables.append(f'[signal.S{number}]\nlever = "L"')
        piece = "60m" + draw(st.sampled_from(("", f" Z{number}")))
        plan = f", {piece}, ".join([first, *(marks[at] for at in sorted(marks)), last])
        row = draw(st.sampled_from(("", "", "row = 0", "row = 1", "row = 5")))
        tables.append(f'[line.l{number}]\nplan = "{plan}"\n{row}')
    return "\n".join(["[lever.L]", *tables])


@given(plans(), st.integers(20, 140), st.integers(1, 30))
def test_any_plan_can_be_read(text, width, height):
    check(game_from(text).simulation, width, height)


def test_sidings_with_no_rows_nest_and_do_not_cross():
    game = game_from("""
        [lever.L]
        [points."{n}"]
        each = { n = "1..3" }
        lever = "L"
        [line.main]
        plan = "end w, 99m, points 1, 99m, points 2, 99m, points 3, 200m, end e"
        [line."s{n}"]
        each = { n = "1..3" }
        plan = "points {n}, 400m, buffer b{n}"
    """)
    layout = check(game.simulation, 60, 4)
    assert layout.height == 4
    assert max(Counter((cell.x, cell.y) for cells in layout.cells.values() for cell in cells).values()) == 1


def test_a_scissors_crossover_is_drawn():
    game = game_from("""
        [lever.L]
        [points."{n}"]
        each = { n = "1..4" }
        lever = "L"
        [line]
        up = { plan = "end a, 99m, points 1, 60m, points 2, 99m, end b" }
        down = { plan = "end c, 99m, points 3, 60m, points 4, 99m, end d" }
        one = { plan = "points 1, 60m, points 4" }
        other = { plan = "points 3, 60m, points 2" }
    """)
    assert check(game.simulation, 60, 8).width == 60
