from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from layouts import TRAPPED, diamond, double_slip, scissors, worked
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


def test_every_signal_of_bordeaux_is_named_on_the_smallest_screen():
    simulation = Simulation(load_station("bordeaux"))
    assert {ref.kind for ref in unnamed(simulation, check(simulation, 80, 12))} <= {"points"}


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
    """Through lines, with loops, sidings, crossovers, crossings and traps at any place, and rows or none."""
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
    for place in draw(st.lists(st.integers(1, 997), max_size=3, unique=True)):
        hosts = draw(st.permutations([line for line in lines if line[0] <= place < line[1]]))
        kind = draw(st.sampled_from(("crossing", "crossing", "bridge", "trap")))
        if kind == "trap":
            hosts[0][4][place + 0.1] = f"trap T{place} {draw(st.sampled_from('<>'))}"
            tables.append(f'[points.T{place}]\nlever = "L"')
        for host in hosts[:2] if kind != "trap" and len(hosts) > 1 else ():
            host[4][place + 0.1] = f"{kind} X{place}"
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


DOUBLE_JUNCTION = worked(
    down="end a, 300m, signal H + B >, 80m, points 1, 400m, end b",
    up="end c, 380m, points 2, 60m, crossing X, 100m, signal U <, 300m, end d",
    out="points 1, 40m, crossing X, 300m, end e",
    back="points 2, 200m, signal V <, 200m, end f",
    points="1 2",
    signals="H B U V",
)
TERMINUS = worked(
    a="end in, 300m, signal H >, 60m, points 1, 60m, points 4, 40m, signal S1 <, 250m P1, buffer b1",
    b="end out, 360m, points 3, 60m, points 2, 20m, points 5, 20m, signal S2 <, 250m P2, buffer b2",
    c="points 5, 20m, signal S3 <, 200m P3, buffer b3",
    down="points 1, 30m, crossing X, 30m, points 2",
    up="points 3, 30m, crossing X, 30m, points 4",
    points="1 2 3 4 5",
    signals="H S1 S2 S3",
) + "".join(f"[zone.P{n}]\nplatform = true\n" for n in (1, 2, 3))
TWELVE = worked(
    main="end west, 400m, signal H >, "
    + "".join(f"30m, points W{n}, " for n in range(1, 12))
    + "40m, 300m P12, signal S12 >, "
    + "".join(f"30m, points E{n}, " for n in range(11, 0, -1))
    + "400m, end east",
    **{f"p{n}": f"points W{n}, 40m, 300m P{n}, signal S{n} >, 40m, points E{n}" for n in range(1, 12)},
    points=" ".join(f"{side}{n}" for side in "WE" for n in range(1, 12)),
    signals=" ".join(["H", *(f"S{n}" for n in range(1, 13))]),
) + "".join(f"[zone.P{n}]\nplatform = true\n" for n in range(1, 13))
PLANS = {
    "double-junction": (DOUBLE_JUNCTION, 1),
    "terminus": (TERMINUS, 1),
    "twelve": (TWELVE, 0),
    "diamond": (diamond(), 1),
    "bridge": (diamond("bridge"), 1),
    "scissors": (scissors(), 1),
    "slip": (double_slip(), 1),
    "trap": (TRAPPED, 0),
}


@pytest.mark.parametrize("name", PLANS)
def test_an_ordinary_layout_is_named_in_full_and_crosses_only_where_it_says(name):
    text, crossings = PLANS[name]
    simulation = game_from(text).simulation
    check(simulation, 80, 6)
    layout = check(simulation, 198, 30)
    assert not unnamed(simulation, layout)
    raster = raster_of(layout, simulation.station.track)
    lines = {}
    for line, dots in raster.lines.items():
        for at in set(dots) - raster.hidden:
            lines.setdefault(raster.dots[at][:2], set()).add(line)
    assert len({frozenset(met) for met in lines.values() if len(met) > 1}) == crossings


def test_a_line_changes_sides_at_a_crossing():
    layout = lay_out(game_from(DOUBLE_JUNCTION).station, 100, 14)
    ys = {one.ref.name: one.y for one in layout.fixtures if one.kind == "end"}
    assert ys["b"] < ys["d"] < ys["e"] < ys["f"]
