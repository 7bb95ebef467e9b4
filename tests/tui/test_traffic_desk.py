import json

import pytest

from desk_follower import work
from voyant.i18n import speak
from voyant.play import new_game
from voyant.storage import progress
from voyant.tui.screens.debrief import DebriefScreen
from voyant.tui.screens.play import PlayScreen

KEYS = {"space": "space", "↓": "down", "↑": "up"}


def asked_for(console):
    """The key that the panel above the key bar asks for: a call first, and else whatever leads its first row."""
    rows = console.app.screen.part("lesson").rows
    keys = [
        [span.text.strip() for span in row if "selected" in span.style and span.text.strip()] for row in rows
    ]
    key = next((one for one in (*keys[1], *keys[0]) if one != "n"), "n")
    return KEYS.get(key, key)


async def work_by_keys(console, most=900):
    for count in range(most):
        if not isinstance(console.app.screen, PlayScreen):
            return count
        await console.press(asked_for(console))
    pytest.fail(console.text)


def poitiers():
    return new_game.learn("poitiers-shift", seed=0)


async def test_the_desk_has_the_circuits_room_and_is_one_key_away_on_a_small_screen(console):
    async with console(poitiers(), (120, 36)) as one:
        assert "needs next" in one.text
        assert "score 100" in one.lines[0]
    async with console(poitiers()) as one:
        assert "needs next" not in one.text
        await one.press("t")
        assert "10:42  express-3 −3   A     south 10:49" in one.text
        await one.press("escape")
        assert "needs next" not in one.text


async def test_a_train_is_worked_from_its_offer_to_its_road_by_keys(console):
    async with console(poitiers()) as one:
        await one.press("n", "n")
        assert "north offers goods-1" in one.text
        assert "10:41:00" in one.lines[0], "running on does not leave a bell ringing"
        await one.press("r", "n", "a", "n", "t")
        assert "express-3, road to A: pull CN" in one.text
        segments = one.game.station.track.segments
        assert "A" in {segments[at].zone for at in one.app.screen.diagram.scene.road}
        await one.press("j", "space", "j", "space")
        assert one.journal == ["press refuse-north", "press accept-north", "pull CN", "pull MN"]
        await one.press("n")
        assert "MN is to be put back" in one.text or "close MN behind it" in one.text


async def test_the_panel_warns_of_a_rival_and_points_away_from_a_train_that_only_waits(console):
    async with console(poitiers()) as one:
        await one.press("t", "n")
        assert "! express-3 (10:42, −3 a minute) needs the same line." in one.text
        await one.press("r", "n", "a", "n")
        assert one.model.desk.followed == "goods-1"
        assert "express-3 needs the road to A." in one.text
        await one.press("t")
        assert "express-3, road to A: pull CN" in one.text
        await one.press("space", "space")
        assert one.journal[-2:] == ["stop express-3", "start express-3"]


async def test_the_arrows_choose_a_platform(console):
    game = poitiers()
    work(game, lambda: "omnibus-5" in game.simulation.trains)
    async with console(game) as one:
        assert "can use only A." in one.text, "the warning does not wait for the train to be selected"
        await one.say("desk omnibus-5")
        await one.press("escape", "t")
        assert "road to A" in one.text
        await one.press("right")
        assert "omnibus-5, road to B: pull 1 CN" in one.text


async def test_the_debrief_opens_at_the_end_and_goes_back_to_a_moment(console):
    game = poitiers()
    work(game, lambda: game.task().number == game.task().count - 1)
    async with console(game) as one:
        await work_by_keys(one)
        assert isinstance(one.app.screen, DebriefScreen)
        best = progress.best_scores()["poitiers-shift"]
        assert f" {best} / 100" in one.text
        assert "express-3: 4 min late, behind goods-1" in one.text
        speak("fr")
        await one.press("tab", "right", "tab", "right")
        assert "les moments les plus coûteux" in one.text
        await one.press("1")
        assert not one.game.finished
        assert one.model.desk.score > best
        await one.press("q")


async def test_the_picker_shows_the_best_score(console):
    progress.PROGRESS.path.parent.mkdir(parents=True, exist_ok=True)
    progress.PROGRESS.path.write_text(
        json.dumps({"format": 1, "finished": [], "best": {"poitiers-shift": 88}})
    )
    async with console() as one:
        assert "best 88" in one.text


async def test_one_escape_puts_away_a_long_answer_and_its_prompt(console):
    async with console(poitiers()) as one:
        await one.press(":", *"timetable", "enter")
        assert one.model.reading
        await one.press("escape")
        assert not one.model.reading
        assert not one.app.screen.typing


async def test_a_key_is_called_a_key_and_shows_the_route_that_the_lesson_speaks_of(console):
    async with console(new_game.learn("cabine-k-keys"), (120, 36)) as one:
        assert "─ key B " in one.text
        scene = one.app.screen.drawings["circuit"].scene
        assert str(one.game.station.nodes[scene.node]) == "signal B"
        await one.press("4")
        assert one.game.station.nodes[scene.node].name == "B/4"


async def test_a_contact_is_tested_and_accused_under_the_cursor(console):
    async with console(new_game.learn("bordeaux-case-lazy-distant"), (120, 36)) as one:
        await one.say("pull S2")
        await one.say("wait 5s")
        await one.say("pull S22")
        await one.press("c")
        scene = one.app.screen.drawings["circuit"].scene
        await one.press_until("x", lambda: one.game.station.nodes[scene.node].kind == "signal")
        await one.press_until(
            "right",
            lambda: (
                "lever=S2" in scene.lamp_line().removeprefix("test contact signal=S22").replace("S22", "")
            ),
        )
        await one.press("t")
        assert "├○" in one.text
        await one.press("u")
        assert "○ the lamp stayed dark at" in one.text
        await one.press("a")
        assert one.game.finished


@pytest.mark.slow
async def test_a_shift_can_be_worked_by_the_keys_that_the_panel_asks_for(console):
    async with console(new_game.learn("paris-lyon-shift", seed=0)) as one:
        await work_by_keys(one)
    assert progress.best_scores()["paris-lyon-shift"] >= 50
