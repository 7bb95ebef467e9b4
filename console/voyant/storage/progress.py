"""The tutorials that the player has finished, and the best score of each shift."""

from __future__ import annotations

from voyant.game.game import Game
from voyant.game.memory import Completion
from voyant.game.outcome import Outcome
from voyant.game.shared_file import SharedFile, Table
from voyant.i18n import _
from voyant.loader.errors import InputError
from voyant.prose.errors import tell_problems

PROGRESS = SharedFile("progress.json", 1, lambda table: type(table["finished"]) is list)


def finished() -> set[str]:
    """The ids of the finished tutorials. A file that cannot be read counts as empty, and is never replaced."""
    try:
        return {*map(str, PROGRESS.read().get("finished", ()))}
    except InputError:
        return set()


def best_scores() -> dict[str, int]:
    """The best score of each shift that has been finished since scores were first kept."""
    try:
        return _scores(PROGRESS.read())
    except InputError:
        return {}


def _scores(table: Table) -> dict[str, int]:
    best = table.get("best")
    pairs = best.items() if isinstance(best, dict) else ()
    return {name: score for name, score in pairs if type(score) is int and 0 <= score <= 100}


def _score(game: Game) -> int | None:
    if game.tutorial is None or game.tutorial.kind != "shift":
        return None
    from voyant.teaching.score import entries, score
    from voyant.teaching.shift import Shift

    shift = game.director(Shift)
    return score(entries(game, shift.timetable)) if shift else None


def _with_finished(old: Table, name: str, score: int | None) -> Table:
    change: Table = {"finished": sorted({*map(str, old.get("finished", ())), name})}
    if score is not None and score > _scores(old).get(name, -1):
        change["best"] = (old["best"] if isinstance(old.get("best"), dict) else {}) | {name: score}
    return change


class Progress:
    """A listener of a game, which notes its tutorial each time that it comes to be finished."""

    def __init__(self) -> None:
        self.noted: set[str] = set()

    def __call__(self, game: Game, outcome: Outcome) -> None:
        tutorial, state = game.tutorial, game.state(Completion)
        if tutorial is None or (state.finished and tutorial.id in self.noted):
            return
        if not state.finished and tutorial.kind == "shift":
            # The player has gone back into it, and may end it with a better score.
            self.noted.discard(tutorial.id)
        if not state.finished or state.failed or state.unearned:
            return
        self.noted.add(tutorial.id)
        score = _score(game)
        try:
            PROGRESS.update(lambda old: _with_finished(old, tutorial.id, score))
        except InputError as error:
            game.say(
                _("Your progress could not be kept. {problem}").format(problem=tell_problems(error)),
                "warning",
            )
