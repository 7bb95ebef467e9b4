"""What only the console does: keys, the mouse, the prompt and the terminal."""

import asyncio

import pytest

from playing import game_at, game_from
from voyant.draw.text import text_of
from voyant.names import Ref
from voyant.play import new_game, sound
from voyant.play.hot_reload import Watch
from voyant.storage import progress
from voyant.tui.screens import play
from voyant.tui.screens.picker import Picker

EXPRESS = "pull CN; pull MN; train express from north to south calling at A for 5m"


async def test_a_new_user_presses_enter_and_plays_the_first_lesson_by_keys(console):
    async with console() as at:
        await at.press("enter")
        assert at.game.tutorial.id == "first-train"
        await at.press("right", "space", "left", "space", "n")
        assert at.game.simulation.state("bell", "north") == "ringing"
        await at.press("space")
        await at.press_until("n", lambda: not at.game.simulation.train("express").moving)
        await at.press("space")
        assert "× locked" in at.text
        assert at.game.last_refusal.lever == "MN"
        await at.press("right", "up", "1", "down", "C", "N", "down", "home", "down")
        await at.press_until("n", lambda: at.game.simulation.state("bell", "north") == "ringing")
        await at.press("up")
        assert "first-train" in progress.finished()
        await at.press_until("enter", lambda: at.game.tutorial.id != "first-train")
        assert at.game.tutorial.id == new_game.next_tutorial("first-train").id
        await at.press("q")
        assert isinstance(at.app.screen, Picker)
        assert "1 of" in at.text


async def test_the_picker_gives_free_play_its_options_and_resumes_it(console):
    async with console() as at:
        await at.click("Vignier")
        await at.click("protection")
        await at.press("enter")
        assert "protection ‹ bar ›" in at.text
        await at.press("p", "space")
        assert at.game.station.chosen == {"protection": "bar"}
        await at.press("q", "f")
        assert "reprendre" in at.text
        await at.press("r")
        assert at.game.simulation.state("lever", "1") == "reversed"
        assert at.model.clock.held


async def test_every_key_is_a_line_and_undo_takes_it_back(console):
    async with console(game_at("poitiers")) as at:
        await at.press("&", "space", "b", "right", "down", "up")
        assert at.journal == ["pull 1", "pull CS", "push CS"]
        await at.press("u", "u")
        assert at.journal == ["pull 1"]


async def test_any_of_forty_four_levers_is_a_few_keys_away(console):
    async with console(game_at("bordeaux")) as at:
        for keys, name in (("S17", "S17"), ("9", "S9"), ("/a&(", "A15")):
            await at.press(*keys)
            assert f"[{name}]" in at.text.replace(" ", "")
            at.app.screen._last_digit = 0
        await at.press("space")
        assert at.journal == ["pull A15"]
        await at.say("pull S1")
        await at.press("home", "j")
        assert at.model.selected == Ref("lever", "S1")
        await at.press("end")
        assert "[S22]" in at.text


async def test_the_prompt_completes_remembers_and_forgives(console):
    async with console(game_at("poitiers")) as at:
        await at.press(":", *"pul", "tab", *"cn", "enter")
        assert at.journal == ["pull CN"]
        assert at.model.selected == Ref("lever", "CN")
        await at.press("up")
        assert at.app.screen.prompt.value == "pull cn"
        await at.press("x", "enter")
        assert "Did you mean" in " ".join(at.text.split())
        await at.press("escape", "space")
        assert at.journal == ["pull CN", "push CN"]


async def test_a_long_answer_opens_the_register_and_can_be_read_to_its_end(console):
    async with console(game_at("poitiers")) as at:
        await at.say("help")
        whole = [text_of(row).strip() for row in at.model.register.entries[-1].rows(80)]
        assert at.model.reading
        assert not at.model.tick(1)
        seen = await at.press_until("enter", lambda: not at.model.reading)
        assert all(line in seen for line in whole)
        assert "north box" in at.text


async def test_a_train_is_selected_and_ordered_by_key(console):
    async with console(game_at("poitiers")) as at:
        await at.say("train goods from north to south")
        await at.press("t", "space", "n", "r", "a", "z")
        assert [line for line in at.journal if "wait" not in line][1:3] == ["stop goods", "reverse goods"]
        assert at.app.screen.prompt.value == "shunt goods to "
        await at.press("escape", "escape")
        assert at.model.selected == Ref("lever", "MN")


async def test_a_bell_is_heard_from_another_box_unless_it_is_muted(console, monkeypatch):
    heard = []
    monkeypatch.setattr(sound, "ring", lambda voice: heard.append(voice) or True)
    async with console(game_at("poitiers"), size=(120, 36)) as at:
        await at.say(EXPRESS)
        await at.press("b", "m", "n")
        assert "RINGING" in at.text
        assert not heard
        await at.say("undo")
        await at.press("m", "n")
        assert heard == ["bell"]


async def test_the_drawings_are_a_key_away_and_the_circuit_is_beside_on_a_wide_terminal(console):
    async with console(game_at("poitiers")) as at:
        assert "( VMN )" not in at.text
        await at.pilot.resize_terminal(120, 36)
        await at.settle()
        assert "circuit" in at.app.screen.regions
        await at.pilot.click("#circuit")
        await at.settle()
        await at.press("right")
        assert at.model.selected == Ref("lever", "CN")
        await at.pilot.resize_terminal(80, 24)
        for key, name in (("c", "circuit"), ("k", "locking"), ("g", "chart")):
            await at.press(key)
            assert at.app.screen.focused.id == name
            assert at.app.screen.focused.size.height > 10
        await at.press("c", "/", *"r1b")
        await at.press("enter")
        assert "( R1B )" in at.text
        await at.press("escape", "?")
        assert "Working the frame" in at.text
        await at.press("escape")
        assert "north box" in at.text


async def test_a_small_terminal_gets_a_notice_and_the_game_waits(console):
    async with console(game_at("vignier"), size=(60, 20)) as at:
        assert "60 by 20" in " ".join(at.text.split())
        await at.press("space")
        await at.pilot.resize_terminal(80, 24)
        await at.settle()
        assert at.journal == []
        assert "VIGNIER" in at.text


async def test_a_click_selects_and_a_second_throws(console):
    async with console(game_at("poitiers")) as at:
        await at.click("south box")
        await at.click("═ 4 ═")
        assert (at.model.selected, at.journal) == (Ref("lever", "4"), [])
        await at.click("[ 4 ]")
        assert at.journal == ["pull 4"]
        await at.click("space throw")
        assert at.journal == ["pull 4", "push 4"]


async def test_text_from_a_file_or_a_player_stays_text(console):
    game = game_from('title = "[b]x\\u001b[2J"\n[lever.a]\nplate = "[red]on[/] [@click=quit]"')
    async with console(game) as at:
        await at.say("[/bold]\x1b]0;hello\x07")
        assert "[red]on[/] [@click=quit]" in at.text
        assert "> [/bold]" in at.text
        assert "[B]X" in at.text
        assert not {"\x1b", "\x07"} & set(at.text)


async def test_ascii_and_no_colour_leave_nothing_else_on_screen(console, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with console(game_at("poitiers"), size=(120, 36), ascii_only=True) as at:
        await at.say(f"{EXPRESS}; wait until bell north ringing")
        await at.press("p", "d")
        assert at.text.isascii()
        assert at.text.count("?") == 1
        styles = [
            one.style for strip in at.app.screen._compositor.render_strips() for one in strip if one.style
        ]
        assert all(not colour or colour.is_default for one in styles for colour in (one.color, one.bgcolor))


async def test_the_light_theme_repaints_every_panel(console):
    async with console(game_at("vignier")) as at:
        await at.press("d")
        await at.settle()
        grounds = {
            next(iter(strip)).style.bgcolor.triplet for strip in at.app.screen._compositor.render_strips()
        }
        assert all(min(ground) > 150 for ground in grounds)


async def test_the_clock_runs_by_itself_and_a_saved_file_is_taken_up(console, tmp_path, monkeypatch):
    monkeypatch.setattr(play, "_BETWEEN_POLLS", 0)
    path = tmp_path / "mine.toml"
    path.write_text('format = 1\n[lever.a]\n[relay.T]\nfeed = "lever a reversed"\npick = 600')
    game = new_game.play_station(str(path))
    async with console(game, clock_runs=True, watch=Watch(game).poll) as at, asyncio.timeout(30):
        await at.press("space")
        path.write_text(path.read_text() + "\n[lever.added]")
        while not (game.simulation.now and "added" in at.text):
            await asyncio.sleep(0.05)
        assert game.simulation.state("lever", "a") == "reversed"
        assert "T █" in at.text


@pytest.mark.parametrize("text", ["", "[button.only]", '[line.a]\nplan = "end w, 100m, end e"'])
async def test_a_station_with_next_to_nothing_takes_every_key(console, text):
    async with console(game_from(text), size=(120, 36)) as at:
        await at.press("right", "end", "space", "down", "b", "1", "t", "s", "v", "w", "x", "n", "a", "!", "k")
        assert "register" in at.text


async def test_a_key_gives_the_diagram_the_whole_screen_and_the_levers_still_work(console):
    async with console(game_at("bordeaux")) as at:
        assert "e enlarge" in at.lines[-1]
        await at.press("e", "space")
        assert at.app.screen.regions["diagram"].height >= 16
        assert "frame" not in at.app.screen.regions
        assert at.journal == ["pull A1"]
        await at.press("escape")
        assert "frame" in at.app.screen.regions


async def test_the_rails_are_thin_in_ascii(console):
    async with console(game_at("poitiers"), ascii_only=True) as at:
        assert any(line.startswith("north ----") for line in at.lines)
