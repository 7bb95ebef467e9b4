"""`voyant completion`, and the answers to the shell's Tab key, which come from the parser of the command line."""

from __future__ import annotations

import argparse
import glob
import os
from collections.abc import Callable

import argcomplete
from argcomplete.shell_integration import shellcode

from voyant.cli.arguments import ArgumentParser


def completion_command(args: argparse.Namespace) -> int:
    print(shellcode(["voyant"], shell=args.shell))
    return 0


def _paths(prefix: str, **_context: object) -> list[str]:
    return [one + os.sep * os.path.isdir(one) for one in sorted(glob.glob(glob.escape(prefix) + "*"))]


def _stations(prefix: str, **_context: object) -> list[str]:
    from voyant.loader.load import built_in_stations

    return [*built_in_stations(), *_paths(prefix)]


def _tutorials(prefix: str, **_context: object) -> list[str]:
    from voyant.loader.files import built_in

    return [*sorted(path.stem for path in built_in("tutorials").glob("*.toml")), *_stations(prefix)]


def _options(parsed_args: argparse.Namespace, **_context: object) -> list[str]:
    from voyant.loader.errors import InputError
    from voyant.loader.load import load_station

    try:
        options = load_station(parsed_args.station or "").options.values()
    except InputError:
        return []
    return [f"{option.name}={value}" for option in options for value in option.values]


_COMPLETERS: dict[str, Callable[..., list[str]]] = {
    "station": _stations,
    "tutorial": _tutorials,
    "options": _options,
}


def answer_shell(parser: ArgumentParser) -> None:
    """Give the shell the words that can come next, and end the process. Any other value is taken for a path."""
    for action in parser.arguments():
        if action.choices is None:
            vars(action)["completer"] = _COMPLETERS.get(action.dest, _paths)
    argcomplete.autocomplete(parser, always_complete_options=False)
