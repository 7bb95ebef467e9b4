"""Walking in the console."""

from playing import game_at


async def test_the_player_walks_by_keys_and_is_shown_where_he_stands(console):
    async with console(game_at("poitiers")) as at:
        await at.press("@", "b", "enter")
        assert at.journal[0] == "go to box south without waiting"
        assert "@ south box" in at.lines[0]
        assert at.model.box.name == "south"
        await at.press("@", "left", "enter")
        assert "Two tapered blades" in at.text
        assert any("@" in line for line in at.lines[1:9])
        await at.press("escape", "space")
        assert at.game.last_refusal.code == "worked-elsewhere"
        await at.press("u", "u")
        assert "@" not in at.lines[0]
