"""Going back, and keeping a game."""

from __future__ import annotations

from typing import TYPE_CHECKING

from voyant.game.commands import Command, Verb
from voyant.i18n import N_, _

if TYPE_CHECKING:
    from voyant.game.game import Game


def _undo(game: Game) -> None:
    line = game.undo()
    game.say(_("There is nothing to undo.") if line is None else _("Undone: {line}.").format(line=line))


VERBS = (Verb("undo", "annuler u", lambda words: Command("undo", _undo), "", N_("take back the last line")),)
