"""The graded hints of a lesson's step or of a case."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.game.game import Game
from voyant.i18n import _, language
from voyant.loader.schema import Text
from voyant.prose.help import typed_in_french
from voyant.prose.phrases import said
from voyant.teaching.state import HintState
from voyant.teaching.tutorial import Located


def as_typed(game: Game, lines: Sequence[Located]) -> str:
    """Lines of a solution, as the player would type them."""
    return (" ; " if language() == "fr" else "; ").join(_typed(game, line.text) for line in lines)


def _typed(game: Game, line: str) -> str:
    if line.startswith("go "):
        from voyant.places.site import site_of
        from voyant.places.whereabouts import line_to

        if place := site_of(game.station).places.get(line.removeprefix("go ").removeprefix("to ")):
            return line_to(place)
    return typed_in_french(game, line)


def give_hint(game: Game, hints: Sequence[Text], solution: Sequence[Located], *, astray: bool = False) -> str:
    """The next hint, and the solution once there are no more."""
    given = game.state(HintState).given
    game.remember(HintState(given + 1))
    if given < len(hints):
        return said(hints[given])
    way = _("One way to do it: {lines}").format(lines=as_typed(game, solution))
    return (
        f"{way}. " + _('That is from the start of the step, to which "retry" goes back.') if astray else way
    )
