"""The question that a verb asks when a name could mean several things."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.game.game import Command, Game
from voyant.i18n import _
from voyant.names import Ref

_MOST_OFFERED = 12


def which(line: str, choices: Sequence[tuple[Ref, str]]) -> Command:
    """Ask which thing is meant. Each comes with the line to play if it is the answer."""

    def act(game: Game) -> None:
        from voyant.prose.phrases import listed, the

        game.talk.choices = tuple(choices)
        named = listed((the(*thing) for thing, _line in choices), _MOST_OFFERED, either=True)
        game.say(_("Which do you mean: {things}?").format(things=named))

    return Command(line, act)
