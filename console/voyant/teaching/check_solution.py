"""Plays a tutorial's solution, and checks that the tutorial needed it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from voyant.game.factory import GameFactory
from voyant.game.game import Game
from voyant.game.outcome import Outcome
from voyant.loader.errors import InputError
from voyant.loader.source_map import Origin
from voyant.script.runner import Verdict, Watcher
from voyant.teaching.fault_case import Case
from voyant.teaching.lesson import Lesson
from voyant.teaching.scene import set_scene
from voyant.teaching.start import tutorial_game
from voyant.teaching.state import LessonState
from voyant.teaching.tutorial import Located, Tutorial


def solve(games: GameFactory, tutorial: Tutorial, watcher: Watcher | None = None) -> Verdict:
    game = tutorial_game(games, tutorial)
    if watcher:
        watcher(game, tutorial.origin, Outcome(f"learn {tutorial.id}", "station"))
        game.listeners.append(lambda game, outcome: watcher(game, tutorial.origin, outcome))
    game.begin()
    director = game.directors[0]
    if isinstance(director, Lesson):
        return _solve_lesson(game, director)
    if isinstance(director, Case):
        return _solve_case(game, director)
    from voyant.teaching.shift import solve_shift

    solve_shift(game)
    if game.simulation.accident:
        return Verdict("accident", tutorial.origin, game.outcome, game)
    return _verdict(game, "" if game.finished else "unsolved", tutorial.origin)


def _verdict(game: Game, failure: str, origin: Origin) -> Verdict:
    return Verdict(failure, origin, game.outcome, game)


def _play(game: Game, lines: Iterable[Located], may_refuse: bool = False) -> Verdict | None:
    """Play lines until one fails, or the lesson moves on."""
    step = game.state(LessonState).step
    for line, origin in lines:
        for text in game.parser.commands_in(line):
            try:
                outcome = game.command(text)
            except InputError as error:
                raise error.at(origin) from None
            if outcome.failure:
                return _verdict(game, "expectation", origin)
            if outcome.refusal and not outcome.tolerated and not may_refuse:
                return _verdict(game, "refusal", origin)
            if game.state(LessonState).step != step or game.state(LessonState).between:
                return None
    return None


def _solve_lesson(game: Game, lesson: Lesson) -> Verdict:
    for number, step in enumerate(lesson.steps):
        if lesson.number(game) > number or game.state(LessonState).between:
            return _verdict(game, "already-solved", step.origin)
        if verdict := _play(game, step.solution, step.refused is not None):
            return verdict
        if game.state(LessonState).between and lesson.number(game) == number:
            game.command("step")
        if lesson.number(game) == number:
            return _verdict(game, "unsolved", step.origin)
    return Verdict(game=game)


def _solve_case(game: Game, director: Case) -> Verdict:
    case = director.case

    def place(lines: Sequence[Located]) -> Origin:
        return lines[0].origin if lines else director.tutorial.origin

    sound = Game(game.station, game.parser)
    set_scene(sound, case.scene)
    if _play(sound, case.symptom) is None:
        return _verdict(sound, "no-symptom", place(case.symptom))
    if verdict := _play(game, case.symptom):
        return verdict
    game.rewind(game.journal.floor)
    verdict = _play(game, case.solution)
    return verdict or _verdict(game, "" if game.finished else "unsolved", place(case.solution))
