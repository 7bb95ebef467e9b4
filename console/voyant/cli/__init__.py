"""The command line. Each command's code is imported only when it runs."""

from __future__ import annotations

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from voyant.cli.arguments import ArgumentParser, language_asked, placeholder
from voyant.i18n import LANGUAGES, _, speak
from voyant.system import OutputError, expand_wildcards, standard_streams

# The function behind each command. With `--plain`, the console's commands go to `_PLAIN` instead.
_COMMANDS = {
    None: "voyant.tui.launch:console_command",
    "play": "voyant.tui.launch:console_command",
    "learn": "voyant.tui.launch:console_command",
    "resume": "voyant.tui.launch:console_command",
    "run": "voyant.cli.run:run_command",
    "list": "voyant.cli.list:list_command",
    "check": "voyant.cli.check:check_command",
    "prove": "voyant.cli.prove:prove_command",
    "new": "voyant.cli.new:new_command",
    "design": "voyant.cli.design:design_command",
    "schema": "voyant.cli.schema:schema_command",
    "locking": "voyant.cli.locking:locking_command",
    "draw": "voyant.cli.draw:draw_command",
    "figures": "voyant.cli.figures:figures_command",
    "completion": "voyant.cli.completion:completion_command",
}
_KEPT_GAMES = "voyant.cli.resume:list_command"
_PLAIN = "voyant.cli.plain:plain_command"


class _LeftOut(argparse.ArgumentParser):
    """Stands for the commands that were not asked for, and forgets their arguments."""

    def __init__(self) -> None:
        pass

    def add_argument(self, *_names: Any, **_settings: Any) -> Any:
        return None

    def add_mutually_exclusive_group(self, **_settings: Any) -> Any:
        return self


def _parser(only: str | None = None) -> ArgumentParser:
    """The reader of every command's arguments, or of `only` one, which is quicker to make."""
    parser = ArgumentParser(prog="voyant", description=_("A relay signal box in the terminal."))
    parser.add_argument("--version", action="store_true", help=_("print the version"))
    commands = parser.add_subparsers(prog="voyant", dest="command", metavar=placeholder("COMMAND"))
    left_out = _LeftOut()

    def command(name: str, about: str, *, station: bool = False) -> argparse.ArgumentParser:
        if only not in (None, name):
            return left_out
        one = commands.add_parser(name, help=about, description=about)
        if station:
            one.add_argument(
                "station", metavar="STATION", help=_("a built-in station, or the path of a file")
            )
            one.add_argument(
                "--with",
                dest="options",
                metavar="K=V",
                action="append",
                default=[],
                help=_("choose an option"),
            )
        return one

    play = command("play", _("work a box, or step through a script"), station=True)
    play.add_argument(
        "--watch", action="store_true", help=_("reload the station each time its file is saved")
    )
    play.add_argument("--demo", action="store_true", help=_("let the autopilot work the box, unattended"))
    learn = command("learn", _("take a lesson, work a shift or find a fault"))
    learn.add_argument(
        "tutorial", metavar="TUTORIAL", nargs="?", help=_("an id or a path; by default, the next")
    )
    learn.add_argument("--at", metavar="HH:MM", help=_("start a shift at this time of its timetable"))
    day = learn.add_mutually_exclusive_group()
    day.add_argument(
        "--seed", metavar="N", type=int, help=_("work the day of a shift that this number draws")
    )
    day.add_argument(
        "--day", choices=("easy", "ordinary", "hard"), help=_("draw a new day of this kind for a shift")
    )
    learn.add_argument(
        "--case", metavar="SEED", type=int, help=_("draw a fault-finding case, at the station that is named")
    )
    resume = command("resume", _("take up the last game or an earlier one, even after a crash"))
    resume.add_argument(
        "number",
        metavar="N",
        nargs="?",
        type=int,
        default=1,
        help=_("its number in the list; by default, the last game"),
    )
    resume.add_argument("--list", action="store_true", help=_("list the games that are kept"))
    for one in (play, learn, resume):
        one.add_argument(
            "--plain", action="store_true", help=_("lines in and prose out, for a screen reader")
        )

    run = command("run", _("play scripts and tutorials, with no terminal"))
    run.add_argument("paths", metavar="PATH", nargs="+")
    run.add_argument("--transcript", action="store_true", help=_("print each line and all that comes of it"))
    run.add_argument("--trace", metavar="FILE.vcd", help=_("write every change for a waveform viewer"))
    listing = command("list", _("list the stations and the tutorials"))
    command("check", _("report every error and doubt in files")).add_argument(
        "paths", metavar="PATH", nargs="+"
    )

    prove = command("prove", _("prove a station's guarantees, or find the accident"), station=True)
    prove.add_argument(
        "--fault", metavar='"KIND NAME MODE"', action="append", default=[], help=_("let this fault strike")
    )
    prove.add_argument("--out", metavar="DIR", help=_("write each counterexample here, as a script"))
    prove.add_argument("--timeout", metavar="S", help=_("give up after this many seconds"))
    prove.add_argument("--aiger", metavar="FILE", help=_("export the model"))
    prove.add_argument(
        "--audit", action="store_true", help=_("try each contact welded and each relay stuck up")
    )
    prove.add_argument(
        "--standard", action="store_true", help=_("also the guarantees that follow from the track alone")
    )
    figures = command("figures", _("list the figures of the articles, redrawn or lost"))
    for one in (run, listing, prove, figures):
        one.add_argument("--json", action="store_true", help=_("print JSON"))
    command("new", _("write a small station, a script and a lesson")).add_argument("name", metavar="NAME")
    design = command("design", _("wire a box from its track alone"))
    design.add_argument("plan", metavar="PLAN", help=_("a station file that has only track"))
    design.add_argument(
        "--style",
        choices=("frame", "transit", "relay"),
        required=True,
        help=_("a lever for each device, route levers, or an all-relay desk"),
    )
    design.add_argument("--out", metavar="FILE.toml", required=True, help=_("the station file to write"))
    design.add_argument("--overlap", metavar="M", help=_("keep this many metres clear beyond each route"))
    command("schema", _("print a JSON Schema for editors")).add_argument(
        "kind", choices=("station", "tutorial")
    )
    command("locking", _("print a station's locking table"), station=True).add_argument(
        "--csv", action="store_true", help=_("print the mechanical locking for a spreadsheet")
    )
    command("draw", _("write the diagram, the locking and the circuits as SVG"), station=True).add_argument(
        "--out", metavar="DIR", required=True, help=_("the folder for the sheets")
    )
    command("completion", _("print the script that has a shell complete these commands")).add_argument(
        "shell", choices=("bash", "zsh", "fish", "powershell")
    )

    for one in (parser, *commands.choices.values()):
        one.add_argument("--lang", choices=LANGUAGES, default=argparse.SUPPRESS, help=_("English or French"))
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    with standard_streams():
        try:
            try:
                return _run(_arguments(sys.argv[1:] if argv is None else argv))
            finally:
                sys.stdout.flush()
        except KeyboardInterrupt:
            return 130
        except OutputError as error:
            if error.reader_left:
                return 141
            words = _("The output cannot be written ({reason}). Send it somewhere else.")
            print(words.format(reason=error), file=sys.stderr)
            return 2


def _arguments(argv: Sequence[str]) -> argparse.Namespace:
    speak(language_asked(argv))
    if "_ARGCOMPLETE" in os.environ:
        from voyant.cli.completion import answer_shell

        answer_shell(_parser())
    parser = _parser(argv[0] if argv and argv[0] in _COMMANDS else None)
    args, unknown = parser.parse_known_args(argv)
    if unknown:
        _parser().parse_args(argv)  # its complaint knows the flags of every command
    speak(getattr(args, "lang", None))
    if hasattr(args, "paths"):
        args.paths = [path for given in args.paths for path in expand_wildcards(given)]
    for name in ("station", "tutorial"):
        if given := getattr(args, name, None):
            first, *others = expand_wildcards(given)
            if others:
                words = _('"{word}" stands for several files, such as {first} and {second}. Name one.')
                parser.error(words.format(word=given, first=first, second=others[0]))
            setattr(args, name, first)
    return args


def _run(args: argparse.Namespace) -> int:
    if args.version:
        from importlib.metadata import version

        print("voyant", version("voyant"))
        return 0

    # Python would otherwise search every object for cycles as it exits, which is a tenth of a short run.
    atexit.register(gc.freeze)
    module, _colon, function = (
        _KEPT_GAMES
        if getattr(args, "list", False)
        else _PLAIN
        if getattr(args, "plain", False)
        else _COMMANDS[args.command]
    ).partition(":")
    if module != _COMMANDS[None].partition(":")[0]:
        # A large station is a million objects that all live on, and sweeping them often doubles its cost.
        gc.set_threshold(200_000, 10, 2)
    else:
        # All that is built until the first frame is kept. The console then turns the collector on again.
        gc.disable()
    from voyant.loader.errors import InputError

    try:
        status: int = getattr(import_module(module), function)(args)
    except InputError as error:
        from voyant.prose.errors import tell_problems

        print(tell_problems(error), file=sys.stderr)
        return 2
    except MemoryError:
        print(_("There is not enough memory for this file. Make it smaller."), file=sys.stderr)
        return 2
    except ImportError as error:
        from voyant.proof.solver_missing import tell_missing_solver

        print(tell_missing_solver(error), file=sys.stderr)
        return 2
    finally:
        gc.enable()
    return status
