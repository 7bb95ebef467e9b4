"""Plays a script or a tutorial's solution from its file, and words a failure."""

from __future__ import annotations

from pathlib import Path

from voyant.codec import printable
from voyant.i18n import _
from voyant.loader.errors import bad
from voyant.loader.files import read
from voyant.loader.quantities import written_clock
from voyant.play.games import GAMES
from voyant.script.runner import Verdict, Watcher, run_script

_LAST_EVENTS = 8


def run_file(path: Path, watcher: Watcher | None = None) -> Verdict:
    if path.suffix.lower() != ".toml":
        return run_script(GAMES, read(path), path.parent, watcher)
    from voyant.teaching.check_solution import solve
    from voyant.teaching.tutorial import is_tutorial, read_tutorial

    document = read(path)
    if not is_tutorial(document):
        raise bad("nothing-to-run", path=path)
    return solve(GAMES, read_tutorial(document), watcher)


def tell_verdict(verdict: Verdict) -> str:
    """The line that failed, what was true instead, and the last events."""
    from voyant.prose.expectations import tell_failure
    from voyant.prose.narration import narrate, tell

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
