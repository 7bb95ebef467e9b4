from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from playing import game_from
from voyant.draw.track.layout import lay_out, rows_wanted
from voyant.draw.track.lettering import letter
from voyant.draw.track.paint import paint_diagram
from voyant.draw.track.raster import raster_of
from voyant.explain.view import BoxView
from voyant.loader.load import built_in_stations, load_station
from voyant.sim.simulation import Simulation


def check(simulation, width, height, thin=False):
    """Rails are unbroken and meet at their points; no name is on a rail, a post or another name."""
    station = simulation.station
    layout = lay_out(station, width, height, thin=thin)
    canvas = paint_diagram(layout, BoxView(simulation))
    raster, step = raster_of(layout, station.track), 1 + layout.thin
    for line, numbers in raster.lines.items():
        steps = pairwise(raster.dots[at] for at in numbers)
        assert all(abs(a.x - b.x) <= step and abs(a.y - b.y) <= step for a, b in steps), f"{line}\n{canvas}"
    for turnout in layout.turnouts:
        branch = layout.rails[turnout.branch].vertices
        assert branch[0 if turnout.facing else -1][:2] == (turnout.x, turnout.y), f"{turnout}\n{canvas}"
    fixed = [
        at
        for rail, dots in zip(layout.rails, raster.rails, strict=True)
        if not rail.carried_by
        for at in dots
    ]
    level = Counter(raster.dots[at][:2] for at in fixed if raster.dots[at].level and at not in raster.hidden)
    assert max(level.values()) == 1, canvas
    assert all(0 <= dot.x < canvas.width and 0 <= dot.y < 2 * canvas.height for dot in raster.dots), canvas

    lettering = letter(layout, station, "en")
    taken = Counter(raster.cells)
    taken.update((x, post.row) for post in layout.posts if post.row != post.y // 2 for x in post.columns)
    taken.update((x, label.row) for label in lettering.labels for x in label.columns)
    assert max(taken.values()) == 1, f"{taken.most_common(1)}\n{canvas}"
    for label in lettering.labels:
        written = "".join(canvas.cells[label.row][x][0] for x in label.columns)
        assert all(ref.name in written for ref in label.refs), f"{label}\n{canvas}"
    assert {one.ref for one in (*station.all("signal"), *station.all("points"))} <= canvas.spots.keys()
    return layout


def unnamed(simulation, layout):
    names = letter(layout, simulation.station, "en").unwritten
    return {
        ref for name in names if name.kind in ("signal", "points", "end") and name.places for ref in name.refs
    }


@pytest.mark.parametrize("name", built_in_stations())
def test_every_station_fits_80_columns_and_is_named_in_full_in_200(name):
    simulation = Simulation(load_station(name))
    assert check(simulation, 80, 12).width == 80
    assert check(simulation, 80, 12, thin=True).width == 80
    assert not unnamed(simulation, check(simulation, 198, 24))
    for most in (3, 12):
        assert rows_wanted(simulation.station, 80, most) <= min(
            lay_out(simulation.station, 80, most).height, most
        )


@pytest.mark.parametrize("height", [8, 12])
def test_the_selection_keeps_its_name_when_others_give_way(height):
    simulation = Simulation(load_station("bordeaux"))
    layout = lay_out(simulation.station, 80, height)
    hidden = [ref for name in letter(layout, simulation.station, "en").unwritten for ref in name.refs]
    assert hidden
    for ref in hidden:
        canvas = paint_diagram(layout, BoxView(simulation), [ref])
        spot = canvas.spots[ref]
        cells = canvas.cells[spot.y][spot.x : spot.x + spot.width]
        assert ref.name in "".join(glyph for glyph, style in cells if "selected" in style), canvas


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


@given(plans(), st.integers(20, 140), st.integers(1, 40), st.booleans())
def test_any_plan_can_be_read(text, width, height, thin):
    check(game_from(text).simulation, width, height, thin)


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
    raster = raster_of(layout, game.station.track)
    assert (
        max(Counter(dot[:2] for at, dot in enumerate(raster.dots) if at not in raster.hidden).values()) == 1
    )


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
    one, other = (rail.vertices for rail in check(game.simulation, 60, 8).rails[2:])
    assert [(x, y) for x, y, _ in one] == [(other[0].x, other[1].y), (other[1].x, other[0].y)]
