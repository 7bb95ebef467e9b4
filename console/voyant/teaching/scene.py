"""Plays the lines that set the scene of a lesson's step or of a case."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from voyant.game.game import Game
from voyant.loader.errors import InputError, bad
from voyant.railway.orders import Impossible
from voyant.sim.events import Event, LeverRefusedError
from voyant.teaching.tutorial import Located

SCENE = "scene"
NOT_IN_A_SCENE = ("undo", "retry", "restore", "step", "diagnose")


def scene_line(game: Game, text: str) -> str:
    """Refuse a line that a scene may not hold.

    A scene is set in the middle of a turn, where the game cannot go back or become another.
    """
    line = game.parser.read(game, text)[1].line
    if (verb := game.parser.innermost_verb(line)) in NOT_IN_A_SCENE:
        raise bad("not-from-within", word=verb)
    return text


def set_scene(game: Game, lines: Iterable[Located]) -> None:
    """Play a scene. A refused line is passed over: the learner may have done what the author did not foresee."""
    told = len(game.outcome.events)
    for line, origin in lines:
        for text in game.parser.commands_in(line):
            try:
                with suppress(LeverRefusedError, Impossible):
                    game.do(scene_line(game, text), SCENE)
            except InputError as error:
                if error.problems[0].code not in ("train-gone", "train-exists"):
                    raise error.at(origin) from None
    game.outcome.failure = None
    # How the scene came about would bury the task, so only what is on it is told.
    kept = (event for event in game.outcome.events[told:] if _sets_the_scene(game, event))
    game.outcome.events[told:] = {(one.what, one["name"], one["train"]): one for one in kept}.values()


def _sets_the_scene(game: Game, event: Event) -> bool:
    if event.what == "bell-changed":
        return event["state"] == game.simulation.state("bell", event["name"]) == "ringing"
    if event.what in ("train-entered", "train-placed"):
        return event.at == game.simulation.now
    return event.what in ("accident-happened", "fault-struck")
