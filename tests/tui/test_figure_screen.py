"""The screens of a figure and of the gallery."""

from voyant.loader.load import load_station
from voyant.play.games import GAMES
from voyant.tui.screens.play import PlayScreen


async def test_a_figure_follows_the_players_box_and_plays_its_steps_on_a_model(console):
    async with console(GAMES.new(load_station("poitiers"))) as one:
        await one.say("occupy A; figure crepeaux 14")
        assert "your box" in one.lines[0]
        assert "R2A  repeater · down" in one.text
        await one.press("space")
        assert "R2A  repeater · up" in one.text
        await one.press("u")
        assert "your box" in one.lines[0]
        await one.press("right")
        assert "Figure 22" in one.lines[0]
        await one.press("escape")
        assert isinstance(one.app.screen, PlayScreen)
        assert one.journal == ["occupy A"]


async def test_the_gallery_opens_a_figure_and_that_its_machine(console):
    async with console(GAMES.new(load_station("vignier"))) as one:
        await one.say("figures")
        assert "redrawn: 49 · lost: 15" in one.lines[0]
        await one.press("enter")
        assert "RODARY · Figure 1" in one.lines[0]
        await one.press("enter")
        assert "THE MOTOR OF POINTS 1" in one.lines[0]
        await one.press("space", "escape", "escape", *["down"] * 5, "enter")
        assert "Lost." in one.text
        await one.press("escape")
        assert one.journal == []


async def test_the_circuit_view_leads_to_the_figure_of_its_coil(console):
    async with console(GAMES.new(load_station("bretigny"))) as one:
        await one.press("c", "number_sign")
        assert "CRÉPEAUX · Figure 3" in one.lines[0]


async def test_the_picker_has_the_gallery_and_shows_only_models(console):
    async with console(None) as one:
        await one.press("g", "left", "left", "enter")
        assert "A flat crossing" in one.lines[0]
        await one.press("right")
        assert "model: A Vignier frame" in one.lines[0]
