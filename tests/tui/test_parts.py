"""The parts of the console that need no running app."""

import os
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from playing import game_at, game_from, play
from voyant import cli, draw, tui
from voyant.draw.frame import instruments, lever_art, lever_plate
from voyant.draw.palette import to_ascii
from voyant.draw.register import Register, RegisterLine
from voyant.draw.selection import Marks
from voyant.draw.text import Span, fit, text_of, width_of, wrap
from voyant.draw.track.layout import rows_wanted
from voyant.game.memory import Secrecy
from voyant.loader.load import built_in_stations
from voyant.names import Ref
from voyant.play import new_game
from voyant.sim.events import LeverMoved
from voyant.storage.autosave import journals
from voyant.tui import launch, status_bars
from voyant.tui.screens.play_layout import arrange
from voyant.tui.view_model import PlayViewModel


def shown(rows):
    return "\n".join(map(text_of, rows))


def view_model(game):
    game.begin()
    return PlayViewModel(game)


@pytest.mark.parametrize("name", built_in_stations())
def test_every_control_of_a_station_can_be_seen_whole(name):
    model = view_model(game_at(name))
    for width, height, task in ((80, 24, 4), (120, 36, 2)):
        regions = arrange(model, width, height, task, partial(rows_wanted, model.station, width)).regions
        assert regions["keys"].bottom == height
        assert regions["register"].height >= 3
        assert {"diagram", "frame", "plate"} <= regions.keys()
        frame = regions["frame"]
        room = frame.height - 1 - (regions["desk"].height if "desk" in regions else 0)
        for control in (one for box in model.boxes for one in box.in_row):
            model.select(control.ref)
            rows = model.frame.rows(frame.width, room, Marks(model.selected))
            assert [*map(width_of, rows)] == [frame.width] * room
            if model.box.in_plan:
                assert any(one.target == control.ref and one.text[::2] == "[]" for row in rows for one in row)
                assert control.name.split("-")[-1] in shown(rows)
            else:
                assert f"[{control.name}]" in shown(rows).replace(" ", "")


def test_the_buttons_of_a_desk_stand_in_ranks():
    model = view_model(game_at("cabine-k"))
    text = shown(model.frame.rows(74, 5, Marks()))
    assert "A/1 A/2 A/3 A/4 B/2 B/3 B/4" in text
    assert "lock    " + "(●) " * 7 in text
    assert "release " + "(●) " * 7 in text


@pytest.mark.parametrize("width", [160, 200, 240])
def test_a_wide_terminal_shows_every_lever_of_a_long_frame(width):
    model = view_model(game_at("bordeaux"))
    regions = arrange(model, width, 50, 0, partial(rows_wanted, model.station, width)).regions
    plates = shown(model.frame.rows(regions["frame"].width, 6, Marks())).split()
    assert all(lever in plates for lever in model.station.levers)
    assert not regions["plate"].overlaps(regions["frame"])


@pytest.mark.parametrize("style", ["mechanical", "power", "route"])
@pytest.mark.parametrize("rows", [2, 3, 4, 6])
def test_positions_are_told_apart_without_colour(style, rows):
    for midway, travels in ((False, (0, 1)), (True, (0, 2 / 3, 1))):
        poses = (lever_art.Pose("red", travel, rows, False) for travel in travels)
        looks = {shown(lever_art.lever(pose, style, role="points", stops_midway=midway)) for pose in poses}
        assert len(looks) == len(travels)


def test_lever_blades_and_detection_are_three_things():
    game = game_at("paris-lyon")
    play(game, "fault points 1 obstructed\npull 1\nwait 5s")
    words = " ".join(shown(lever_plate.plate(game, game.station.find("lever", "1"), 40, 8)).split())
    assert "lever midway · × locked blades ≈ moving detection ● red" in words


def test_a_plate_says_what_holds_its_lever_and_what_to_pull_first():
    game = game_at("poitiers")
    assert lever_plate.holders(game, Ref("lever", "MN")) == {Ref("lever", "CN")}
    assert lever_plate.remedy(game, Ref("lever", "MN")) == "Pull CN"
    assert "◆CN reversed" in shown(lever_plate.plate(game, game.station.find("lever", "MN"), 44, 8))


def test_a_case_shows_no_delay_no_remedy_and_no_relay():
    game = game_from(
        '[lever.a]\n[relay.T]\nfeed = "lever a reversed"\npick = 90\n'
        '[lock.V]\nlever = "a"\nnotches = "reversed"\nfeed = "T"'
    )
    play(game, "pull a\nwait 20s")
    relay = game.station.find("relay", "T")
    assert text_of(instruments.countdowns(game)) == "T █████░ 1:10"
    assert lever_plate.remedy(game, Ref("lever", "a"))
    assert "down" in shown(lever_plate.plate(game, relay, 40, 5))
    game.remember(Secrecy(secret=True))
    assert not instruments.countdowns(game)
    assert not lever_plate.remedy(game, Ref("lever", "a"))
    assert "down" not in shown(lever_plate.plate(game, relay, 40, 5))


def test_the_needle_follows_the_current():
    model = view_model(game_at("paris-lyon"))
    places = []
    for line in ("wait 1s", "pull 1", "pull 5"):
        model.say(line)
        dial = shown(model.shelves[model.box].rows(80, instruments.WORDED, Marks()))
        places.append(dial.index("┃"))
    assert places[0] < places[1] < places[2]


def test_fast_time_drops_at_a_bell_and_ticks_make_one_wait():
    model = view_model(game_at("poitiers"))
    model.say("pull CN; pull MN; train express from north to south calling at A for 2m")
    model.clock.change(5)
    assert any(model.tick(0.1) and model.clock.speed == 1 for _ in range(20))
    assert model.struck == ["north"]
    assert model.game.register[-1].at == model.game.simulation.now
    assert [entry.line.split()[0] for entry in model.game.journal.entries] == [
        "pull",
        "pull",
        "train",
        "wait",
    ]
    model.clock.toggle()
    assert not model.tick(0.1)


def test_the_demonstration_works_the_levers_and_keeps_its_speed():
    model = PlayViewModel(new_game.play_station("vignier", demo=True))
    for _ in range(100):
        model.tick(0.5)
    assert any(isinstance(event, LeverMoved) for event in model.game.register)
    assert model.clock.speed > 1


def test_nothing_opens_over_a_running_shift():
    model = PlayViewModel(new_game.learn("vignier-shift"))
    model.answered = False
    for _ in range(6):
        model.run_on()
        model.say("throw 2")
    assert len(model.register.entries) > 6
    assert not model.answered


def test_a_script_waits_for_its_next_line(tmp_path):
    (tmp_path / "mine.play").write_text("station vignier\npull 2\n")
    model = PlayViewModel(new_game.play_station(str(tmp_path / "mine.play")))
    assert status_bars.call_to_go_on(model)[1] == "next line"
    model.say("step")
    assert model.selected == Ref("lever", "2")
    assert not model.tick(0.5)


def test_the_register_scrolls_through_every_row_and_back():
    register = Register()
    register.add(RegisterLine("", f"{at}a\n{at}b", "answer") for at in range(10))
    tops = []
    for step in [-1] * 20 + [1] * 20:
        register.scroll(step, 80, 3)
        tops.append(text_of(register.rows(80, 3)[1]).strip())
    assert tops[:3] == ["8a", "7b", "7a"]
    assert tops[19:22] == ["0a", "0b", "1a"]
    assert (tops[-1], register.pinned) == ("8b", None)


@given(st.text("ab é界:»\n\x1b", max_size=80), st.integers(4, 30))
def test_wrapping_and_fitting_keep_to_their_width_and_lose_no_letter(text, width):
    lines = wrap(text, width)
    assert all(cell_len(line) <= width for line in lines)
    assert "".join("".join(lines).split()) == "".join(text.replace("\x1b", "").split())
    assert width_of(fit([Span(line) for line in lines], width)) == width


def test_every_glyph_of_the_console_has_its_ascii():
    source = "".join(
        path.read_text(encoding="utf-8")
        for package in (draw, tui)
        for path in Path(package.__file__).parent.rglob("*.py")
    )
    assert {glyph for glyph in {*source} - {"?"} if to_ascii(glyph) == "?"} == set()


def test_with_no_terminal_it_suggests_plain_and_begins_no_game(capsys):
    assert cli.main(["play", "poitiers"]) == 2
    assert "--plain" in capsys.readouterr().err
    assert not journals()


@pytest.mark.parametrize("terminal", [False, True])
def test_bad_input_is_told_before_the_screen_opens(capsys, monkeypatch, terminal):
    monkeypatch.setattr(launch, "_has_terminal", lambda: terminal)
    assert cli.main(["play", "poitier"]) == 2
    assert '"poitiers"' in capsys.readouterr().err


def test_the_environment_chooses_ascii_and_the_light_theme(monkeypatch):
    monkeypatch.setenv("TERM", "linux")
    monkeypatch.setenv("COLORFGBG", "0;15")
    # Windows has no Linux console, whatever TERM says.
    assert (launch.wants_ascii(), launch.wants_light()) == (os.name != "nt", True)
    monkeypatch.setenv("VOYANT_ASCII", "0")
    monkeypatch.setenv("VOYANT_THEME", "dark")
    assert (launch.wants_ascii(), launch.wants_light()) == (False, False)


def test_a_guillemet_is_never_left_alone_at_the_end_of_a_line():
    assert wrap("Trop tard. « annuler » revient.", 13) == ["Trop tard.", "« annuler »", "revient."]
    assert wrap("Tirez (touche !)", 13) == ["Tirez", "(touche !)"]


def test_a_lesson_that_points_at_a_train_with_no_name_keeps_its_selection(tmp_path):
    (tmp_path / "a.toml").write_text(
        'format = 1\nstation = "vignier"\n[[step]]\nsay = "Go."\npoint = ["train", "lever 2"]\n'
        'until = "lever 2 reversed"\nsolution = ["pull 2"]\n'
    )
    model = PlayViewModel(new_game.learn(str(tmp_path / "a.toml")))
    assert (model.selected, model.wanted()) == (Ref("lever", "1"), [Ref("lever", "2")])
