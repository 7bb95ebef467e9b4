"""Plays the lines that set the scene of a lesson's step or of a case."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from voyant.game.game import Game
from voyant.game.paths import paths_from
from voyant.loader.errors import InputError, bad
from voyant.names import Ref
from voyant.railway.orders import Impossible
from voyant.sim.events import (
    AccidentHappened,
    Event,
    FaultStruck,
    LeverRefusedError,
    StateChanged,
    TrainEntered,
    TrainPlaced,
)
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
                with suppress(LeverRefusedError, Impossible), paths_from(game, str(Path(origin.file).parent)):
                    game.do(scene_line(game, text), SCENE)
            except InputError as error:
                if error.problems[0].code not in ("train-gone", "train-exists"):
                    raise error.at(origin) from None
    game.outcome.failure = None
    # How the scene came about would bury the task, so only what is on it is told.
    kept = {
        (type(one), name): one for one in game.outcome.events[told:] if (name := _on_the_scene(game, one))
    }
    game.outcome.events[told:] = kept.values()


def _on_the_scene(game: Game, event: Event) -> str:
    """The name of the bell, the train or the fault that an event leaves for the learner to see, if any."""
    match event:
        case StateChanged(device=Ref("bell", name), state="ringing"):
            return name if game.simulation.state("bell", name) == "ringing" else ""
        case TrainEntered() | TrainPlaced():
            return event.train if event.at == game.simulation.now else ""
        case AccidentHappened():
            return event.accident.train or event.accident.kind
        case FaultStruck():
            return event.name
    return ""
