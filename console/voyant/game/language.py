"""Reads a line of the language, in English or French."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from voyant.box.problems import unknown
from voyant.game.commands import Command, Verb, Words
from voyant.relays.conditions import fold

if TYPE_CHECKING:
    from voyant.game.game import Game


@cache
def verbs() -> dict[str, Verb]:
    """Every verb, under each of its spellings."""
    from voyant.game.verbs import asking, keeping, learning, running_trains, testing, timing, trains, working

    modules = (working, timing, trains, testing, asking, keeping, learning, running_trains)
    return {
        word: verb
        for module in modules
        for verb in module.VERBS
        for word in (verb.name, *verb.others.split())
    }


def commands_in(line: str) -> list[str]:
    """The commands on a line, without its comment."""
    parts = line.replace("\ufeff", "").partition("#")[0].split(";")
    return [part.strip() for part in parts if part.strip()]


def read_command(game: Game, text: str) -> tuple[Verb, Command]:
    """Understand one command. It raises `BadInput`, and changes nothing."""
    first, *rest = text.split(maxsplit=1)
    verb = verbs().get(fold(first))
    if verb is None:
        raise unknown("unknown-verb", first, (word for word in verbs() if len(word) > 2))
    words = Words(game, verb, "".join(rest))
    command = verb.read(words)
    words.end()
    return verb, command
