"""Short ways for tests to get a game, and to play it."""

from pathlib import Path

from voyant.loader.load import build_station, load_station, templates_beside
from voyant.loader.source_map import Document
from voyant.play.games import GAMES
from voyant.sim.event_rows import stored_name


def station_from(text, **options):
    """A station from its text, less the format line."""
    return build_station(
        Document("mine.toml", "format = 1\n" + text), options, templates_beside(Path("nowhere"))
    )


def game_from(text, **options):
    return GAMES.new(station_from(text, **options))


def game_at(name, **options):
    return GAMES.new(load_station(name, options))


def play(game, lines):
    """Play lines that are all meant to succeed, and return the last outcome."""
    outcome = None
    for line in lines.splitlines():
        for outcome in game.play(line):
            assert outcome.failure is None, line
            assert outcome.refusal is None or outcome.tolerated, line
    return outcome


def happened(game, what):
    return [event for event in game.register if stored_name(event) == what]
