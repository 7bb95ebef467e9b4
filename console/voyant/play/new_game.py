"""Sits the player down at a game: free play, a tutorial, a script to step through, or the last one."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from pathlib import Path

from voyant.game.game import Game
from voyant.i18n import _
from voyant.loader.errors import bad
from voyant.loader.load import load_station, read_options
from voyant.script.stepper import Stepper, open_script
from voyant.storage import progress
from voyant.storage.autosave import Autosave, journals, read_journal
from voyant.teaching.fault_case import Case
from voyant.teaching.lesson import Lesson, task_of
from voyant.teaching.tutorial import Tutorial, built_in_tutorials, load_tutorial


def direct(game: Game) -> None:
    """Give a game the directors that its tutorial and its memory call for."""
    tutorial = game.tutorial
    if "script" in game.memory:
        game.directors = [Stepper()]
    elif tutorial is None:
        from voyant.traffic.autopilot.director import Autopilot
        from voyant.traffic.random_traffic import RandomTraffic

        game.directors = [RandomTraffic(), Autopilot()]
    elif tutorial.kind == "shift":
        from voyant.teaching.shift import shift_directors

        game.directors = shift_directors(tutorial, game.memory.get("start_at"), game.station)
    else:
        game.directors = [(Case if tutorial.kind == "case" else Lesson)(tutorial, game.station)]


def tutorial_game(tutorial: Tutorial, at: str | None = None) -> Game:
    """A tutorial before its first scene, with nothing kept on disk."""
    game = Game(tutorial.load_station())
    game.tutorial, game.folder = tutorial, str(Path(tutorial.document.file).parent)
    if at is not None:
        if tutorial.kind != "shift":
            raise bad("only-shifts")
        game.remember(start_at=at)
    direct(game)
    return game


def _kept(game: Game) -> Game:
    game.folder = ""
    game.listeners += [progress.Progress(), Autosave()]
    return game


def play_station(name: str, options: Mapping[str, str] | None = None, demo: bool = False) -> Game:
    if name.lower().endswith(".play"):
        game = open_script(Path(name))
    else:
        game = Game(load_station(name, options))
        game.remember(traffic=True)
    direct(game)
    if demo:
        game.command("autopilot on")
    _kept(game).begin()
    if task := task_of(game):
        game.say(task.text, "lesson")
    return game


def next_tutorial(after: str = "") -> Tutorial:
    """The one that follows another in the story; else the first that is not finished."""
    story, done = built_in_tutorials(), progress.finished()
    ids = [one.id for one in story]
    if after in ids:
        return story[(ids.index(after) + 1) % len(story)]
    return next((one for one in story if one.id not in done), story[0])


def learn(name: str | None = None, at: str | None = None, case: int | None = None) -> Game:
    """With `case`, `name` is a station, at which a case is drawn from that seed."""
    if case is not None:
        from voyant.teaching.random_case import draw_case

        tutorial = draw_case(name or next_tutorial().station, case)
    else:
        tutorial = load_tutorial(name) if name else next_tutorial()
    game = _kept(tutorial_game(tutorial, at))
    game.begin()
    return game


def resume() -> Game:
    """The game goes on in a new file, so the old one is safe even if it is still being played."""
    found = journals()
    if not found:
        raise bad("nothing-to-resume")
    game, lost = read_journal(found[0])
    with _kept(game).turn("resume", "resume"):
        game.say(_("You take up the game where you left it."))
        if lost > 1:
            game.say(
                _("The end of {path} is damaged, so this is the game as it stood before that.").format(
                    path=found[0]
                ),
                "warning",
            )
        if task := task_of(game):
            game.say(task.text, "lesson")
    return game


def from_args(args: argparse.Namespace) -> Game:
    if args.command == "play":
        return play_station(args.station, read_options(args.options), args.demo)
    if args.command == "learn":
        return learn(args.tutorial, args.at, getattr(args, "case", None))
    return resume()


def leave(game: Game) -> None:
    """Write what little the autosave has been putting off."""
    for listener in game.listeners:
        if isinstance(listener, Autosave):
            listener.write(game)
