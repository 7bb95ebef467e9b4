"""Steps through a script in a game, so that each line can be watched and asked about."""

from __future__ import annotations

from pathlib import Path

from attrs import evolve

from voyant.codec import printable, require
from voyant.game.factory import GameFactory
from voyant.game.game import Game, Steppable, Task
from voyant.game.paths import paths_from
from voyant.i18n import _
from voyant.loader.errors import InputError, bad
from voyant.loader.files import read
from voyant.loader.source_map import Origin
from voyant.script.runner import opening, script_lines
from voyant.script.state import StepperState


def open_script(games: GameFactory, path: Path) -> Game:
    document = read(path)
    lines = list(script_lines(games, document))
    try:
        game = opening(games, lines[0][1], path.parent) if lines else None
        if game is None:
            raise bad("no-station")
    except InputError as error:
        raise error.at(lines[0][0] if lines else Origin(document)) from None
    to_play = tuple(printable(text) for _origin, text in lines[1:])
    game.remember(StepperState(to_play, printable(path.name), folder=printable(str(path.absolute().parent))))
    return game


class Stepper(Steppable):
    """The director that plays a script's next line at each `step`."""

    def check(self, game: Game) -> None:
        require(all(line.strip() for line in game.state(StepperState).lines))

    def step(self, game: Game) -> None:
        state = game.state(StepperState)
        lines, done = state.lines, state.stepped
        if done >= len(lines):
            game.say(self.task(game).text)
            return
        game.say(f"> {lines[done]}", "lesson")
        try:
            # `again` is the script's own last line, and not the player's `step`.
            earlier = (line for line in reversed(lines[:done]) if game.parser.innermost_verb(line) != "again")
            game.last_line = next(earlier, "")
            with paths_from(game, state.folder or game.folder):
                command = game.parser.read(game, lines[done])[1]
                if game.parser.innermost_verb(command.line) == "step":
                    raise bad("not-from-within", word="step")
                game.carry_out(command)
        finally:
            game.remember(evolve(game.state(StepperState), stepped=done + 1))

    def hint(self, game: Game) -> str:
        return self.task(game).text

    def task(self, game: Game) -> Task:
        state = game.state(StepperState)
        lines, done = state.lines, state.stepped
        if done < len(lines):
            text = _('"step" plays the next line: {line}').format(line=lines[done])
        else:
            text = _('The script is over. Ask "why", or go back with "undo".')
        return Task(state.name, text, min(done + 1, len(lines)), len(lines), kind="script")
