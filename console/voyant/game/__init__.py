"""The game: its language, its journal, scripts, saves, tutorials, and the words for all of them."""
