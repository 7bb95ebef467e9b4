"""`voyant run`: plays scripts and tutorials with no terminal and no real waiting."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from voyant.box.files import read
from voyant.box.origins import Origin
from voyant.box.problems import BadInput, bad
from voyant.box.quantities import written_clock
from voyant.box.schema import printable
from voyant.game.commands import Outcome
from voyant.game.game import Game
from voyant.game.scripts import Verdict, Watcher, run_script
from voyant.i18n import _

_LAST_EVENTS = 8


def _is_playable(path: Path) -> bool:
    if path.suffix.lower() != ".toml":
        return path.suffix.lower() == ".play"
    from voyant.game.tutorials import is_tutorial

    return is_tutorial(read(path))


def playable(path: Path) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    found = [one for one in sorted(path.rglob("*")) if one.is_file() and _is_playable(one)]
    if not found:
        raise bad("nothing-to-run", path=path)
    yield from found


def run_file(path: Path, watcher: Watcher | None = None) -> Verdict:
    if path.suffix.lower() != ".toml":
        return run_script(read(path), path.parent, watcher)
    from voyant.game.solving import solve
    from voyant.game.tutorials import is_tutorial, read_tutorial

    document = read(path)
    if not is_tutorial(document):
        raise bad("nothing-to-run", path=path)
    return solve(read_tutorial(document), watcher)


def tell_verdict(verdict: Verdict) -> str:
    """The line that failed, what was true instead, and the last events."""
    from voyant.game.prose.failures import tell_failure
    from voyant.game.prose.narration import narrate, tell

    game, outcome = verdict.game, verdict.outcome
    assert game is not None
    assert outcome is not None
    if outcome.failure:
        causes = [tell_failure(game, outcome.failure)]
    elif verdict.failure == "refusal":
        causes = [passage.text for passage in narrate(game, outcome) if passage.tone == "refusal"]
    elif verdict.failure == "accident":
        causes = [_('An accident happened, and no "expect accident" follows.')]
    elif verdict.failure == "unsolved":
        causes = [_("The solution ends, and this is not solved.")]
    elif verdict.failure == "already-solved":
        causes = [_("This step is already solved when it starts.")]
    elif verdict.failure == "no-symptom":
        causes = [_("A sound box shows this symptom too.")]
    else:
        causes = [
            _("Guarantee {name} is broken, and no later line expects it.").format(name=verdict.guarantee)
        ]
    passages = [passage for event in game.register[-20 * _LAST_EVENTS :] if (passage := tell(game, event))]
    lines = [f"{verdict.origin}: {outcome.line}", *(f"  {cause}" for cause in causes)]
    if passages:
        lines.append("  " + _("Last events:"))
        lines += [
            f"    {written_clock(game.time_of_day(one.at))}  {one.text}" for one in passages[-_LAST_EVENTS:]
        ]
    return printable("\n".join(lines))


def _transcribe(game: Game, origin: Origin, outcome: Outcome) -> None:
    from voyant.game.prose.narration import narrate

    if outcome.line:
        print(printable(f"> {outcome.line}"))
    for passage in narrate(game, outcome):
        print(printable(f"{written_clock(game.time_of_day(passage.at))}  {passage.text}"))


def run_command(args: argparse.Namespace) -> int:
    status = passed = failed = 0
    for path in [one for given in args.paths for one in playable(Path(given))]:
        try:
            verdict = run_file(path, _transcribe if args.transcript else None)
        except BadInput as error:
            from voyant.game.prose.problems import tell_problems

            print(tell_problems(error), file=sys.stderr)
            status, failed = 2, failed + 1
            continue
        if verdict.failure:
            print(tell_verdict(verdict))
            status, failed = max(status, 1), failed + 1
        else:
            passed += 1
    print(_("{passed} passed, {failed} failed").format(passed=passed, failed=failed))
    return status
