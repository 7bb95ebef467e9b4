"""The tutorials that the player has finished."""

from __future__ import annotations

from voyant.game.game import Game
from voyant.game.memory import Completion
from voyant.game.outcome import Outcome
from voyant.game.shared_file import SharedFile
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


class Progress:
    """A listener of a game, which notes its tutorial once that is finished."""

    def __init__(self) -> None:
        self.noted: set[str] = set()

    def __call__(self, game: Game, outcome: Outcome) -> None:
        tutorial = game.tutorial
        if (
            tutorial is None
            or tutorial.id in self.noted
            or not game.finished
            or game.state(Completion).failed
            or game.state(Completion).unearned
        ):
            return
        self.noted.add(tutorial.id)
        try:
            PROGRESS.update(
                lambda old: {"finished": sorted({*map(str, old.get("finished", ())), tutorial.id})}
            )
        except InputError as error:
            game.say(
                _("Your progress could not be kept. {problem}").format(problem=tell_problems(error)),
                "warning",
            )
