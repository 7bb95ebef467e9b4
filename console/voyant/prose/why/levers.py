"""The words for why a lever will or will not move."""

from __future__ import annotations

from typing import assert_never

from voyant.explain.answer import FreeLever, LeverAnswer, LeverAtLimit
from voyant.explain.why_refused import HeldLever, NoSuchStroke, RefusedLever
from voyant.game.game import Game
from voyant.i18n import _
from voyant.prose.phrases import listed, paragraph, sentence, stated
from voyant.prose.state_clauses import levers_standing, position_word
from voyant.prose.why.actions import remedy_words
from voyant.prose.why.causes import holding_clauses, joined
from voyant.prose.why.relays import outline_lines, tell_relays
from voyant.prose.why.remedies import tell_advice


def tell_lever(game: Game, answer: LeverAnswer) -> str:
    stands = levers_standing([answer.lever], answer.position)
    match answer:
        case LeverAtLimit():
            return stated(stands)
        case HeldLever() | NoSuchStroke():
            opening = _("{stands}, and locked: {causes}.").replace("{stands}", stands)
            return tell_refused(game, answer, opening)
        case FreeLever():
            opening = _("It cannot go to {position}: {causes}.")
            barred = (
                tell_refused(game, one, opening.replace("{position}", position_word(one.way)))
                for one in answer.barred
            )
            return paragraph([sentence(_("{stands}, and free to move."), stands=stands), *barred])
        case _:
            assert_never(answer)


def tell_refused(game: Game, answer: RefusedLever, opening: str, *, unasked: bool = False) -> str:
    """Why a lever does not move. `opening` takes the `{causes}`. What comes `unasked` is kept shorter."""
    if isinstance(answer, NoSuchStroke):
        return paragraph([sentence(opening, causes=_("it has no such stroke")), _strokes(answer)])
    sentences = [
        sentence(opening, causes=joined(holding_clauses(game, answer))),
        tell_advice(game, answer.advice, _("To free it, {steps}.")),
    ]
    if answer.way_back:
        sentences.append(
            _("Or take it back: {steps}.").format(steps=remedy_words(game.station, answer.way_back))
        )
    sentences += tell_relays(game, answer.relays)[: 1 if unasked else None]
    if answer.relays and not (answer.electric_locks or unasked):
        sentences.append(_("What holds it is the mechanical locking of the frame."))
    return "\n".join([paragraph(sentences), *outline_lines(game, answer.outline)])


def _strokes(answer: NoSuchStroke) -> str:
    if not answer.ends:
        return _("No hand can move it from here.")
    ends = listed(map(position_word, answer.ends), either=True)
    return _("From here it goes only to {positions}.").format(positions=ends)
