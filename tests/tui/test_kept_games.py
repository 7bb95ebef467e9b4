"""The picker's list of the games that can be resumed."""

import os

from voyant.play import new_game
from voyant.storage.autosave import journals


async def test_the_picker_lists_the_games_and_passes_over_a_damaged_one(console):
    for time, (name, line) in enumerate(
        (("poitiers", "pull CN"), ("vignier", "pull 2"), ("caen", "wait 1s"))
    ):
        new_game.play_station(name).command(line)
        newest = next(iter(journals()))
        os.utime(newest, (0, 1e9 + time))
    newest.write_text("{")
    async with console() as at:
        await at.press("r")
        assert all(
            words in at.text for words in ("your games", "damaged", "cannot be opened", "Poitiers, free")
        )
        await at.press("up", "enter")
        assert "is damaged" in at.text
        await at.press("down", "down", "enter")
        assert at.game.simulation.state("lever", "CN") == "reversed"
        await at.press("q")
        assert "the story" in at.text
        await at.press("r", "q")
        assert "the story" in at.text
