"""`voyant check`: every error and every doubt in stations, templates, tutorials and scripts."""

from __future__ import annotations

import argparse
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import product
from math import prod
from pathlib import Path

from attrs import define, field

from voyant.authoring.lint import idle_devices, races
from voyant.game.game import Game
from voyant.i18n import _, ngettext
from voyant.loader.errors import InputError, Problem, bad
from voyant.loader.expand import Problems, check_keys
from voyant.loader.files import read, read_toml
from voyant.loader.load import build_station, locate_station, templates_beside
from voyant.loader.schema import listed, read_table
from voyant.loader.source_map import Document, Origin
from voyant.play.games import GAMES
from voyant.prose.errors import tell_problem
from voyant.railway.orders import Impossible
from voyant.relays.conditions import fold
from voyant.script.runner import opening, script_lines
from voyant.sim.events import LeverRefusedError
from voyant.teaching.lesson import NOT_IN_A_SCENE, Lesson
from voyant.teaching.start import tutorial_game
from voyant.teaching.tutorial import is_tutorial, read_tutorial

_ENDINGS = (".toml", ".play", ".save")
_MOST_VARIANTS = 32


@define
class CheckResult:
    errors: list[Problem] = field(factory=list)
    warnings: list[Problem] = field(factory=list)


def _variants(document: Document) -> Iterator[dict[str, str]]:
    """Every choice of options; or, where those are too many, each value of each option."""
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


def _check_station(document: Document, findings: CheckResult) -> None:
    idle: dict[str, Problem] = {}
    times_idle, times_there = Counter[str](), Counter[str]()
    for options in _variants(document):
        try:
            station = build_station(document, options, templates_beside(Path(document.file).parent))
            findings.warnings += races(station)
        except InputError as error:
            findings.errors += error.problems
            if any("limit" in problem.details for problem in error.problems):
                break
            continue
        found = {doubt.subject: doubt for doubt in idle_devices(station)}
        idle |= found
        times_idle.update(found.keys())
        times_there.update(str(device) for kind in ("relay", "lever") for device in station.all(kind))
    findings.warnings[:0] = [doubt for name, doubt in idle.items() if times_idle[name] == times_there[name]]


def _check_template(document: Document, findings: CheckResult) -> None:
    """Its values can be judged only where it is placed, but its keys can be now."""
    others = ("format", "title", "about", "source", "parameters")
    body = {key: value for key, value in read_toml(document).items() if fold(key) not in others}
    problems = Problems()
    check_keys(body, Origin(document, ()), problems, others)
    findings.errors += problems.found


def _check_line(game: Game, text: str, origin: Origin, findings: CheckResult) -> None:
    """What changes the railway is carried out, so that trains get their names. Nothing is judged or written."""
    try:
        verb, command = game.parser.read(game, text)
        if command.changes or verb.name in ("wait", "undo", "restore"):
            with suppress(LeverRefusedError, Impossible), game.turn(command.line, verb.name):
                game.carry_out(command)
    except InputError as error:
        # Whether a train is still there, or a save is there yet, depends on how the run goes.
        if error.problems[0].code not in ("train-gone", "train-exists", "no-file"):
            findings.errors += error.at(origin).problems


def _check_script(document: Document, findings: CheckResult) -> None:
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
            _check_line(game, text, origin, findings)
    if game is None:
        raise bad("no-station").at(Origin(document))


def _check_lines(game: Game, lines: Iterable[tuple[str, Origin]], findings: CheckResult) -> None:
    for line, origin in lines:
        for text in GAMES.parser.commands_in(line):
            _check_line(game, text, origin, findings)


def _check_tutorial(document: Document, findings: CheckResult) -> None:
    tutorial = read_tutorial(document)
    game, lesson = GAMES.new(tutorial.load_station()), None
    try:
        lesson = tutorial_game(GAMES, tutorial).directors[0]
    except InputError as error:
        findings.errors += error.problems
    for number, table in enumerate(tutorial.steps or filter(None, [tutorial.case])):
        if "with" in table.values:
            if not isinstance(lesson, Lesson):
                break
            game = GAMES.new(lesson.stations[number])
        for line, origin in table.each("scene"):
            for text in GAMES.parser.commands_in(line):
                if (verb := GAMES.parser.innermost_verb(text)) in NOT_IN_A_SCENE:
                    findings.errors += bad("not-from-within", word=verb).at(origin).problems
        for key in ("scene", "symptom", "solution"):
            _check_lines(game, table.each(key), findings)


def check_file(path: Path) -> CheckResult:
    findings = CheckResult()
    try:
        if path.suffix.lower() == ".save":
            GAMES.restore(path)
            return findings
        document = read(path)
        if path.suffix.lower() == ".play":
            _check_script(document, findings)
        elif is_tutorial(document):
            _check_tutorial(document, findings)
        elif path.parent.name == "apparatus" or re.search(r"(?i)^[ \t]*+\[parameters\b", document.text, re.M):
            _check_template(document, findings)
        else:
            _check_station(document, findings)
    except InputError as error:
        findings.errors += error.problems
    return findings


def _files(name: str) -> list[Path]:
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


def check_command(args: argparse.Namespace) -> int:
    errors: dict[str, None] = {}
    warnings: dict[str, None] = {}
    count = 0
    for name in args.paths:
        try:
            paths = _files(name)
        except InputError as error:
            errors |= dict.fromkeys(map(tell_problem, error.problems))
            continue
        for findings in map(check_file, paths):
            count += 1
            errors |= dict.fromkeys(map(tell_problem, findings.errors))
            warnings |= dict.fromkeys(tell_problem(one, _("warning")) for one in findings.warnings)
    for line in warnings:
        print(line)
    for line in errors:
        print(line, file=sys.stderr)
    tally = [ngettext("{count} file checked", "{count} files checked", count).format(count=count)]
    if errors:
        tally.append(ngettext("{count} error", "{count} errors", len(errors)).format(count=len(errors)))
    if warnings:
        tally.append(
            ngettext("{count} warning", "{count} warnings", len(warnings)).format(count=len(warnings))
        )
    print(", ".join(tally if errors or warnings else [*tally, _("all is well")]))
    return 2 if errors else 0
