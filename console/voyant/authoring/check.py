"""Finds every error and every warning in stations, templates, tutorials and scripts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import product
from math import prod
from pathlib import Path

from attrs import define, field

from voyant.authoring.check_machines import check_machine, is_machine, misfits
from voyant.authoring.lint import folded, idle_devices
from voyant.authoring.lint_locking import dead_levers, one_sided_conflicts
from voyant.authoring.lint_races import races
from voyant.authoring.lint_signals import ambiguous_signals, busy_spares
from voyant.authoring.track_warnings import hurried_services, signals_on_blades, track_warnings
from voyant.game.game import Game
from voyant.loader.devices import Lever, Relay
from voyant.loader.errors import InputError, Problem, bad
from voyant.loader.expand import Problems, check_keys
from voyant.loader.files import has_top_key, read, read_toml
from voyant.loader.load import build_station, locate_station, templates_beside
from voyant.loader.schema import listed, read_table
from voyant.loader.source_map import Document, Origin
from voyant.play.games import GAMES
from voyant.railway.orders import Impossible
from voyant.relays.conditions import fold
from voyant.script.runner import opening, script_lines
from voyant.sim.events import LeverRefusedError
from voyant.teaching.lesson import Lesson
from voyant.teaching.scene import NOT_IN_A_SCENE
from voyant.teaching.start import tutorial_game
from voyant.teaching.tutorial import is_tutorial, read_tutorial

_ENDINGS = (".toml", ".play", ".save")
_MOST_VARIANTS = 32


@define
class CheckResult:
    """The errors and warnings of one file."""

    errors: list[Problem] = field(factory=list)
    warnings: list[Problem] = field(factory=list)


def _variants(document: Document) -> Iterator[dict[str, str]]:
    """Each combination of options, or each value of each option if the combinations are too many."""
    yield {}
    options = {}
    for key, tables in read_toml(document).items():
        for name, table in tables.items() if fold(key) == "option" and isinstance(tables, dict) else ():
            with suppress(InputError, KeyError):
                options[name] = [*map(str, listed(read_table(table, ("values", "about"))["values"]))]
    if prod(map(len, options.values())) <= _MOST_VARIANTS:
        yield from [dict(zip(options, values, strict=True)) for values in product(*options.values())][1:]
    else:
        yield from [{name: one} for name, values in options.items() for one in values[1:]][:_MOST_VARIANTS]


def _check_station(document: Document, result: CheckResult) -> None:
    idle: dict[str, Problem] = {}
    times_idle, times_present = Counter[str](), Counter[str]()
    for options in _variants(document):
        try:
            station = build_station(document, options, templates_beside(Path(document.file).parent))
            result.warnings += [
                *track_warnings(station),
                *signals_on_blades(station),
                *hurried_services(station),
            ]
            result.warnings += [*ambiguous_signals(station), *busy_spares(station), *races(station)]
            result.errors += misfits(station)
            result.warnings += [*dead_levers(station), *one_sided_conflicts(station)]
        except InputError as error:
            result.errors += error.problems
            if any("limit" in problem.details for problem in error.problems):
                break
            continue
        found = {warning.subject: warning for warning in idle_devices(station)}
        idle |= found
        times_idle.update(found.keys())
        times_present.update(map(str, (*station.all(Relay), *station.all(Lever))))
    result.warnings.sort(key=lambda one: one.code not in ("race", "race-loop"))
    result.warnings += folded([one for name, one in idle.items() if times_idle[name] == times_present[name]])


def _check_template(document: Document, result: CheckResult) -> None:
    """Check a template's keys. Its values can be judged only where it is placed."""
    others = ("format", "title", "about", "source", "parameters")
    body = {key: value for key, value in read_toml(document).items() if fold(key) not in others}
    problems = Problems()
    check_keys(body, Origin(document, ()), problems, others)
    result.errors += problems.found


def _check_line(game: Game, text: str, origin: Origin, result: CheckResult) -> None:
    """Check one line of a script.

    A line that changes the railway is carried out, so that trains get their names. Nothing is judged or written.
    """
    try:
        verb, command = game.parser.read(game, text)
        if command.changes or verb.name in ("wait", "undo", "restore"):
            with suppress(LeverRefusedError, Impossible), game.turn(command.line, verb.name):
                game.carry_out(command)
    except InputError as error:
        # Whether a train is still there, or a save is there yet, depends on how the run goes.
        if error.problems[0].code not in ("train-gone", "train-exists", "no-file"):
            result.errors += error.at(origin).problems


def _check_script(document: Document, result: CheckResult) -> None:
    game = None
    for origin, text in script_lines(GAMES, document):
        try:
            begun = opening(GAMES, text, Path(document.file).parent, first=game is None)
            if not begun and not game:
                raise bad("no-station")
        except InputError as error:
            raise error.at(origin) from None
        game = begun or game
        if game and not begun:
            _check_line(game, text, origin, result)
    if game is None:
        raise bad("no-station").at(Origin(document))


def _check_lines(game: Game, lines: Iterable[tuple[str, Origin]], result: CheckResult) -> None:
    for line, origin in lines:
        for text in GAMES.parser.commands_in(line):
            _check_line(game, text, origin, result)


def _check_tutorial(document: Document, result: CheckResult) -> None:
    tutorial = read_tutorial(document)
    game, lesson = GAMES.new(tutorial.load_station()), None
    try:
        lesson = tutorial_game(GAMES, tutorial).directors[0]
    except InputError as error:
        result.errors += error.problems
    for number, step in enumerate(tutorial.steps):
        if step.options is not None:
            if not isinstance(lesson, Lesson):
                break
            game = GAMES.new(lesson.stations[number])
        _check_scene(game, step.scene, result)
        _check_lines(game, step.solution, result)
    if case := tutorial.case:
        _check_scene(game, case.scene, result)
        _check_lines(game, (*case.symptom, *case.solution), result)


def _check_scene(game: Game, lines: tuple[tuple[str, Origin], ...], result: CheckResult) -> None:
    for line, origin in lines:
        for text in game.parser.commands_in(line):
            if (verb := game.parser.innermost_verb(text)) in NOT_IN_A_SCENE:
                result.errors += bad("not-from-within", word=verb).at(origin).problems
    _check_lines(game, lines, result)


def check_file(path: Path) -> CheckResult:
    """Check a station, template, tutorial, script or save."""
    result = CheckResult()
    try:
        if path.suffix.lower() == ".save":
            GAMES.restore(path)
            return result
        document = read(path)
        if path.suffix.lower() == ".play":
            _check_script(document, result)
        elif is_machine(path):
            check_machine(document)
        elif is_tutorial(document):
            _check_tutorial(document, result)
        elif path.parent.name == "apparatus" or has_top_key(document, "parameters"):
            _check_template(document, result)
        else:
            _check_station(document, result)
    except InputError as error:
        result.errors += error.problems
    return result


def files_to_check(name: str) -> list[Path]:
    """The files in a folder, or the one that a name or a path means."""
    path = Path(name)
    with suppress(OSError, ValueError):
        if path.is_dir():
            found = [
                one for one in sorted(path.rglob("*")) if one.suffix.lower() in _ENDINGS and one.is_file()
            ]
            found = [one for one in found if one.name != "pyproject.toml"]
            if not found:
                raise bad("nothing-to-check", path=path)
            return [one for one in found if not any(part[0] == "." for part in one.relative_to(path).parts)]
    return [locate_station(name, Path())]
