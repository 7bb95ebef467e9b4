"""Starts a player's game, with its autosave: free play, a tutorial, a stepped script, or an earlier game.

Tutorials and scripts are imported on demand, so that free play starts quickly.
"""

from __future__ import annotations

import argparse
import random
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from voyant.game.game import Game
from voyant.i18n import _
from voyant.loader.errors import InputError, bad
from voyant.loader.load import load_station, read_options
from voyant.play.games import GAMES
from voyant.storage import progress
from voyant.storage.autosave import Autosave, journals, read_journal
from voyant.traffic.state import TrafficState

if TYPE_CHECKING:
    from voyant.teaching.tutorial import Tutorial

_DAYS_TO_DRAW = 100_000
_LARGEST_SEED = 10**15


def _autosaved(game: Game, autosave: Autosave | None = None) -> Game:
    """Have a game, and the player's progress in it, kept on disk."""
    game.folder, game.attended = "", True
    game.listeners += [progress.Progress(), autosave or Autosave()]
    return game


def play_station(name: str, options: Mapping[str, str] | None = None, demo: bool = False) -> Game:
    if name.lower().endswith(".play"):
        from voyant.script.stepper import open_script

        game = open_script(GAMES, Path(name))
    else:
        game = GAMES.new(load_station(name, options))
        game.remember(TrafficState(on=True))
    GAMES.direct(game)
    if demo:
        game.command("autopilot on")
    _autosaved(game).begin()
    if task := game.task():
        game.say(task.text, "lesson")
    return game


def next_tutorial(after: str = "") -> Tutorial:
    """The tutorial that follows another in the story; else the first that is not finished."""
    from voyant.teaching.catalogue import built_in_tutorials

    story, done = built_in_tutorials(), progress.finished()
    ids = [one.id for one in story]
    if after in ids:
        return story[(ids.index(after) + 1) % len(story)]
    return next((one for one in story if one.id not in done), story[0])


def _new_seed(tutorial: Tutorial, day: str | None, at: str | None) -> int:
    """The seed of a new day. Unless a kind is asked for, a shift is easy until it has been finished once."""
    from voyant.teaching.timetable import DAYS, day_of

    if day is None:
        known = at is not None or tutorial.id in progress.finished()
        day = random.choice(DAYS[1:]) if known else DAYS[0]
    first = random.randrange(_DAYS_TO_DRAW)
    return next(seed for seed in count(first) if day_of(seed) == day)


def learn(
    name: str | None = None,
    at: str | None = None,
    case: int | None = None,
    *,
    seed: int | None = None,
    day: str | None = None,
    new_day: bool = True,
) -> Game:
    """Begin a tutorial. With `case`, `name` is a station, at which a case is drawn from that seed.

    A shift is worked on the day of `seed`, or on a new one of the kind `day`. With neither, it is a new day
    if `new_day`, and else the file's.
    """
    from voyant.teaching.start import tutorial_game
    from voyant.teaching.tutorial import load_tutorial

    if case is not None:
        from voyant.teaching.random_case import draw_case

        tutorial = draw_case(GAMES, name or next_tutorial().station, case)
    else:
        tutorial = load_tutorial(name) if name else next_tutorial()
    if seed is not None and not 0 <= seed <= _LARGEST_SEED:
        raise bad("out-of-range", word=str(seed)[:80], low=0, high=_LARGEST_SEED)
    if seed is None and (day or (new_day and tutorial.kind == "shift")):
        seed = _new_seed(tutorial, day, at)
    game = _autosaved(tutorial_game(GAMES, tutorial, at, seed))
    game.begin()
    return game


def work_again(game: Game, seed: int | None) -> Game:
    """Begin a game's shift afresh: on the day of `seed`, or else on a new one."""
    from voyant.teaching.start import tutorial_game
    from voyant.teaching.tutorial import Tutorial

    tutorial = game.tutorial
    assert isinstance(tutorial, Tutorial)
    seed = _new_seed(tutorial, None, None) if seed is None else seed
    again = _autosaved(tutorial_game(GAMES, tutorial, None, seed))
    again.begin()
    return again


def resume(number: int = 1) -> Game:
    """Take up a kept game, of which the latest is 1. If it cannot be opened, the error offers the one before."""
    found = [*journals()]
    if not 1 <= number <= len(found):
        raise bad("no-such-game", number=number) if found else bad("nothing-to-resume")
    try:
        return take_up(found[number - 1])
    except InputError as error:
        from voyant.storage.kept_games import kept_games

        earlier = next((one for one in kept_games(number + 1) if not one.problem), None)
        if earlier is None:
            raise
        offer = bad("earlier-game", game=earlier.what(), when=earlier.when(), number=earlier.number)
        raise InputError(*error.problems, *offer.problems) from None


def take_up(path: Path) -> Game:
    """Take up the game in a journal. It goes on in a new file, since the old one may still be being played."""
    autosave = Autosave(path)
    game, lost = read_journal(GAMES, path)
    with _autosaved(game, Autosave() if lost else autosave).turn("resume", "resume"):
        game.say(_("You take up the game where you left it."))
        if lost:
            text = _("The end of {path} is damaged, so this is the game as it stood before that.")
            game.say(text.format(path=path), "warning")
        if task := game.task():
            game.say(task.text, "lesson")
    return game


def from_args(args: argparse.Namespace) -> Game:
    if args.command == "play":
        return play_station(args.station, read_options(args.options), args.demo)
    if args.command == "learn":
        case, seed, day, plain = (getattr(args, key, None) for key in ("case", "seed", "day", "plain"))
        return learn(args.tutorial, args.at, case, seed=seed, day=day, new_day=not plain)
    return resume(getattr(args, "number", 1))


def leave(game: Game) -> None:
    """Write what little the autosave has been putting off."""
    for listener in game.listeners:
        if isinstance(listener, Autosave):
            listener.write(game)
