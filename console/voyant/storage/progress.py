"""The tutorials that the player has finished."""

from __future__ import annotations

import json
from pathlib import Path

from voyant.game.atomic_write import data_folder, replace, writing
from voyant.game.game import Game
from voyant.game.memory import Completion
from voyant.game.outcome import Outcome
from voyant.i18n import _
from voyant.loader.errors import InputError, bad
from voyant.loader.files import read_bytes
from voyant.loader.source_map import Document, Origin
from voyant.prose.errors import tell_problems

FORMAT = 1


def _path() -> Path:
    return data_folder() / "progress.json"


def _read() -> set[str]:
    path = _path()
    with writing(path):
        if not path.exists():
            return set()
    try:
        record = json.loads(read_bytes(path))
        if record["format"] > FORMAT:
            raise bad("newer-format", found=record["format"], format=FORMAT).at(Origin(Document(str(path))))
        return {str(one) for one in record["finished"]}
    except (LookupError, TypeError, ValueError, RecursionError):
        raise bad("damaged-progress", path=path) from None


def finished() -> set[str]:
    """The ids of the finished tutorials. A file that cannot be read counts as empty, and is never replaced."""
    try:
        return _read()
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
            record = {"format": FORMAT, "finished": sorted(_read() | {tutorial.id})}
            with writing(_path()):
                _path().parent.mkdir(parents=True, exist_ok=True)
            replace(_path(), json.dumps(record, indent=1).encode() + b"\n")
        except InputError as error:
            game.say(
                _("Your progress could not be kept. {problem}").format(problem=tell_problems(error)),
                "warning",
            )
