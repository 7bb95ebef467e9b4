"""`voyant run`: plays scripts and tutorials with no terminal and no real waiting."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from voyant.codec import printable
from voyant.game.game import Game
from voyant.game.outcome import Outcome
from voyant.i18n import _
from voyant.loader.errors import InputError, bad
from voyant.loader.files import read
from voyant.loader.quantities import written_clock
from voyant.loader.source_map import Origin
from voyant.play.run_file import run_file, tell_verdict


def _is_playable(path: Path) -> bool:
    if path.suffix.lower() != ".toml":
        return path.suffix.lower() == ".play"
    from voyant.teaching.tutorial import is_tutorial

    return is_tutorial(read(path))


def playable(path: Path) -> Iterator[Path]:
    if not os.path.isdir(path):
        yield path
        return
    found = [one for one in sorted(path.rglob("*")) if one.is_file() and _is_playable(one)]
    if not found:
        raise bad("nothing-to-run", path=path)
    yield from found


def _transcript(game: Game, outcome: Outcome) -> list[str]:
    from voyant.prose.narration import narrate

    lines = [f"> {outcome.line}"] if outcome.line else []
    lines += [f"{written_clock(game.time_of_day(one.at))}  {one.text}" for one in narrate(game, outcome)]
    return [*map(printable, lines)]


def _run_one(path: Path, args: argparse.Namespace) -> dict[str, Any]:
    """Play one file, and return what `--json` says of it."""
    result: dict[str, Any] = {
        "path": str(path),
        "status": 0,
        **({"transcript": []} if args.transcript else {}),
    }

    def transcribe(game: Game, origin: Origin, outcome: Outcome) -> None:
        for line in _transcript(game, outcome):
            (result["transcript"].append if args.json else print)(line)

    try:
        verdict = run_file(path, transcribe if args.transcript else None)
        if args.trace and verdict.game:
            from voyant.script.vcd import write_trace

            write_trace(verdict.game, Path(args.trace), path)
    except InputError as error:
        from voyant.prose.errors import tell_problems

        failure, status, origin, message = "bad-input", 2, error.problems[0].origin, tell_problems(error)
    else:
        if not verdict.failure:
            return result | {"passed": True}
        failure, status, origin, message = verdict.failure, 1, verdict.origin, tell_verdict(verdict)
    if status == 2 or not args.json:
        print(message, file=sys.stderr if status == 2 else sys.stdout)
    place = {"file": origin.file, "line": origin.line} if origin else {}
    return result | {"passed": False, "status": status, "failure": failure, **place, "message": message}


def run_command(args: argparse.Namespace) -> int:
    paths = [one for given in args.paths for one in playable(Path(given))]
    if args.trace and len(paths) > 1:
        raise bad("one-trace")
    results = [_run_one(path, args) for path in paths]
    passed = sum(result["passed"] for result in results)
    if args.json:
        import json

        print(json.dumps({"passed": passed, "failed": len(results) - passed, "results": results}, indent=1))
    else:
        print(_("{passed} passed, {failed} failed").format(passed=passed, failed=len(results) - passed))
    return max(int(result["status"]) for result in results)
