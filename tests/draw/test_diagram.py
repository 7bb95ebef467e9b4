from layouts import TRAPPED
from playing import game_at, game_from, play
from voyant.draw.canvas import Viewport
from voyant.draw.palette import to_ascii
from voyant.draw.track.desk import paint_desk
from voyant.draw.track.layout import lay_out
from voyant.draw.track.lettering import letter
from voyant.draw.track.paint import paint_diagram
from voyant.explain.view import BoxView
from voyant.names import Ref

JUNCTION = """
[lever.S]
[lever.P]
[lever.hold]
[signal.S]
lever = "S"
[points.P]
lever = "P"
held = "lever hold reversed"
[line.main]
plan = "end west, 400m, signal S >, 100m, 30m Z, points P, 30m Z, 400m A, end east"
[line.branch]
plan = "points P, 30m Z, 400m B, buffer stop"
"""


def painted(game, lines="", width=70, height=4, secret=False, thin=False, **marks):
    play(game, lines)
    layout = lay_out(game.station, width, height, thin=thin)
    return paint_diagram(layout, BoxView(game.simulation, secret=secret), **marks)


def rows(game, lines="", **options):
    return str(painted(game, lines, **options)).splitlines()


def states(canvas, ref):
    """The styles of the rail under the name of something."""
    spot = canvas.spots[ref]
    return canvas.cells[spot.y + 1][spot.x][1]


def test_thin_points_are_drawn_the_way_they_lie():
    game = game_from(JUNCTION)
    assert "─┬─" in rows(game, thin=True)[1]
    assert "─~ ─" in rows(game, "pull P", thin=True)[1]
    assert "─╮ ─" in rows(game, "wait 2s", thin=True)[1]
    assert "─!" in rows(game, "fault points P gaping 9mm", thin=True)[1]


def test_the_road_that_bold_points_do_not_take_starts_after_a_gap():
    game = game_from(JUNCTION)
    (toe,) = lay_out(game.station, 70, 9).turnouts
    assert rows(game, height=9)[1][toe.x - 1 : toe.x + 4] == "▀▀▀▀▀"
    assert rows(game, "pull P\nwait 2s", height=9)[1][toe.x - 1 : toe.x + 4] == "▀█▄ ▀"


def test_an_open_signal_lights_the_road_that_is_set():
    game = game_from(JUNCTION)
    assert "S┌─■" in rows(game)[0]
    canvas = painted(game, "pull P\nwait 2s\npull S")
    assert "S┌─□" in str(canvas)
    assert [states(canvas, Ref("zone", name)) for name in "AB"] == ["track-free", "track-set"]


def test_a_road_on_offer_is_lit_however_the_points_lie():
    game = game_from(JUNCTION)
    road = {one.index for one in game.station.track.segments if one.line == "branch"}
    canvas = painted(game, road=road)
    assert [states(canvas, Ref("zone", name)) for name in "AB"] == ["track-free", "track-lit"]
    assert not any("faint" in style and "track" in style for row in canvas.cells for _glyph, style in row)


def test_selected_points_stand_out_in_the_rail():
    game = game_from(JUNCTION)
    (toe,) = lay_out(game.station, 70, 4).turnouts
    assert "chosen" not in painted(game).cells[1][toe.x][1]
    assert "chosen" in painted(game, selected=[toe.ref]).cells[1][toe.x][1]


def test_there_is_a_platform_where_trains_call_unless_the_zone_says_otherwise():
    def platforms(more):
        station = game_from(
            JUNCTION + '[traffic.t]\nfrom = "west"\nto = "east"\ncalling = "A"\n' + more
        ).station
        labels = letter(lay_out(station, 70, 4), station, "en").labels
        return [label.refs[0].name for label in labels if label.kind == "platform"]

    assert platforms("") == ["A"]
    assert platforms("[zone.A]\nplatform = false\n[zone.B]\nplatform = true") == ["B"]


def test_no_state_is_told_by_colour_alone_even_in_ascii():
    scenes = ("", "pull S", "occupy Z", "pull hold", "pull P", "pull P\nwait 2s", "train t on A toward east")
    assert len({to_ascii(str(painted(game_from(JUNCTION), scene, thin=True))) for scene in scenes}) == len(
        scenes
    )


def test_a_train_crosses_the_diagram_and_is_never_lost():
    game = game_from(JUNCTION)
    play(game, "pull P\nwait 2s\npull S\ntrain goods from west length 20m speed 100km/h")
    assert "goods»" in str(painted(game))
    heads = []
    while game.simulation.trains["goods"].moving:
        canvas = painted(game, "wait 1s", height=4)
        heads.append(canvas.spots[Ref("train", "goods")])
        assert "goods" in str(canvas)
    assert [spot.x for spot in heads] == sorted(spot.x for spot in heads)
    assert heads[-1].y > heads[0].y
    assert "▷" in str(canvas)


def test_an_accident_is_marked_where_it_happened():
    game = game_from(JUNCTION)
    canvas = painted(game, "pull S\ntrain t from west\nwait until train t over P\npull P", height=4)
    assert "accident" in str(canvas)
    assert canvas.spots["accident"].x == canvas.spots[Ref("points", "P")].x


def test_route_locking_melts_behind_a_train():
    game = game_at("caen")
    play(
        game,
        "pull 5A\nwait 5s\ntrain t from T5 length 30m speed 30km/h\nwait until zone Z0 occupied\npush 5A",
    )
    seen = []
    for _second in range(60):
        text = str(painted(game, "wait 1s", width=100, height=10))
        seen.append("".join(name for name in "24687" if f"[{name}]" in text))
    assert list(dict.fromkeys(seen)) == ["24687", "4687", "687", "87", "7", ""]


def test_a_secret_fault_is_not_shown():
    sound = painted(game_from(JUNCTION), secret=True).cells
    for fault in ("fault zone A broken-rail", "fault points P gaping 9mm"):
        assert painted(game_from(JUNCTION), fault, secret=True).cells == sound
        assert painted(game_from(JUNCTION), fault).cells != sound


def test_the_deck_of_a_traverser_moves_to_its_track():
    game = game_at("orsay")
    canvas = painted(game, "set traverser 7\nwait 5m", width=120, height=10)
    assert canvas.spots[Ref("traverser", "traverser")].y == canvas.spots[Ref("zone", "V7")].y


def test_a_panel_shows_its_lamps():
    game = game_at("rueil")
    assert "2┌─ ○ ○" in str(painted(game, width=100, thin=True))
    assert "2┌─ ● ◆" in str(painted(game, "occupy C2", width=100))
    assert "2┌─ · ·" in str(painted(game, "fault signal 2 dark", width=100))


def test_a_viewport_reaches_every_device_and_says_that_there_is_more():
    whole, viewport = painted(game_at("bordeaux"), width=80, height=12), Viewport()
    for key, spot in whole.spots.items():
        viewport.follow(spot, whole, 40, 4)
        view = viewport.view(whole, 40, 4)
        assert view.key_at(spot.x - viewport.x, spot.y - viewport.y) == key
        assert set(str(view)) & set("‹›")


def test_the_desk_has_its_keys_and_no_trains():
    game = game_at("cabine-k")
    play(game, "pull B\npull 4\ntrain t on V1 toward 1")
    desk = paint_desk(lay_out(game.station, 60, 7, keys=True), game.simulation)
    assert all(key in str(desk) for key in ("(A↑)", "(B→)", "(4→)", "(3↑)", "(W2↑)"))
    assert "█" not in str(desk)
    assert (
        desk.spots[Ref("lever", "B")].x < desk.spots[Ref("lever", "W3")].x < desk.spots[Ref("lever", "4")].x
    )


def test_a_platform_keeps_its_name_in_the_closest_form():
    lines = rows(game_at("orsay"), width=80, height=10)
    assert max(map(len, lines)) <= 80
    assert [line.split()[-1] for line in lines] == [f"V{number}" for number in range(1, 11)]


def test_a_part_of_a_long_diagram_is_painted_as_it_is_in_the_whole():
    game = game_at("bretigny")
    play(game, "call\nwait 90s")
    layout = lay_out(game.station, 200, 12)
    whole = paint_diagram(layout, game.view)
    for left in (0, 70, 170):
        part = paint_diagram(layout, game.view, columns=range(left, left + 30))
        assert [row[left : left + 30] for row in part.cells] == [row[left : left + 30] for row in whole.cells]
        assert part.cells != whole.cells
        assert part.spots.keys() == whole.spots.keys()


def test_open_trap_points_break_the_line():
    game = game_from(TRAPPED)
    trap = next(one for one in lay_out(game.station, 70, 4).fixtures if one.kind == "trap")

    def beyond(lines):
        return painted(game, lines).cells[trap.y // 2][trap.x + 2][0]

    assert (beyond(""), beyond("pull T\nwait 3s")) == (" ", "▀")


def test_a_bolt_is_marked_beside_its_points():
    game = game_from(JUNCTION + '[lever.B]\n[bolt.B]\npoints = "P"\nlever = "B"\n')
    assert "P▯" in str(painted(game))
    assert "P▮" in str(painted(game, "pull B\nwait 2s"))
