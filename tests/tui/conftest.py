from contextlib import asynccontextmanager

import pytest
from textual import events
from textual.keys import _character_to_key

from voyant.tui.app import Voyant


class Console:
    """The console under a pilot. Its keys skip the pilot's long wait for an idle processor."""

    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    @property
    def model(self):
        return self.app.screen.model

    @property
    def game(self):
        return self.model.game

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def text(self):
        return "\n".join(self.lines)

    @property
    def journal(self):
        return [entry.line for entry in self.game.journal.entries if entry.by == "player"]

    async def settle(self):
        await self.pilot.pause(0)
        await self.pilot.pause(0)

    async def press(self, *keys):
        """All at once, as from a quick typist on a slow line."""
        for key in keys:
            letter = key if len(key) == 1 else " " if key == "space" else None
            self.app.post_message(events.Key(_character_to_key(key) if len(key) == 1 else key, letter))
        await self.settle()

    async def press_until(self, key, done):
        """Returns all that was on screen on the way."""
        seen = ""
        for _ in range(12):
            seen += self.text
            await self.press(key)
            if done():
                return seen
        pytest.fail(self.text)

    async def say(self, line):
        self.app.screen.action_say(line, typed=True)
        await self.settle()

    async def click(self, words):
        y, line = next((y, line) for y, line in enumerate(self.lines) if words in line)
        await self.pilot.click(offset=(line.index(words) + len(words) // 2, y))
        await self.settle()


@pytest.fixture
def console():
    @asynccontextmanager
    async def opened(game=None, size=(80, 24), **settings):
        app = Voyant(game, **{"clock_runs": False, **settings})
        async with app.run_test(size=size) as pilot:
            one = Console(app, pilot)
            await one.settle()
            yield one

    return opened
