"""The screen of an open machine."""

from voyant.loader.load import load_station
from voyant.play.games import GAMES
from voyant.tui.screens.machine import MachineScreen


async def test_one_key_opens_the_machine_and_its_keys_are_lines(console):
    async with console(GAMES.new(load_station("paris-lyon"))) as one:
        await one.press("i")
        assert "THE MOTOR OF POINTS 1" in one.lines[0]
        assert one.app.screen.scene.raster.scale == 1
        frame, idle = one.app.screen_stack[-2], one.game.simulation.now
        for _ in range(4):
            frame._last_tick -= 0.5
            frame._on_tick()
        assert one.game.simulation.now == idle, "the frame's own clock must not run under the machine"
        one.app.screen.tick(0.5)  # it is saved up, and must not be spent on the stroke
        await one.press("1", "space", "s")
        assert one.journal == ["fault points 1 obstructed", "pull 1"]
        start = one.game.simulation.now
        one.app.screen.tick(0.8)
        assert one.game.simulation.now - start == 100
        await one.press("s", "right")
        for _ in range(4):
            one.app.screen.tick(0.5)
        await one.settle()
        assert "A stone holds the blade" in one.text
        assert "A, series motor: stalled." in one.text
        await one.press("tab")
        assert "POINTS LEVER 1" in one.lines[0]
        await one.press("down")
        assert one.app.screen.notice in one.model.register.entries[-1].text != ""
        assert one.app.screen.notice
        await one.press("escape", "escape")
        assert not isinstance(one.app.screen, MachineScreen)
        assert one.game.talk.machine is None
        await one.say("machine voyant 2")
        await one.pilot.click(offset=(72, 15))
        await one.settle()
        assert "Voyant: white." in one.text


async def test_a_lever_glides_to_where_the_simulation_has_it(console):
    async with console(GAMES.new(load_station("paris-lyon"))) as one:
        await one.say("machine points-lever 1")
        scene = one.app.screen.scene
        scene.glide(0)
        await one.press("space")
        scene.glide(0.25)
        assert scene.pose.values["stroke"] == 1 / 3
        scene.glide(5)
        assert scene.pose.values["stroke"] == 2 / 3
