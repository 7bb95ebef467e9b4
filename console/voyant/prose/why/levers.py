"""The words for why a lever will or will not move."""

from __future__ import annotations

from typing import assert_never

from voyant.explain.answer import FreeLever, LeverAnswer, LeverAtLimit
from voyant.explain.why_refused import HeldLever, NoSuchStroke, RefusedLever
from voyant.game.game import Game
from voyant.i18n import _
from voyant.names import Ref
from voyant.prose.phrases import listed, paragraph, sentence, stated
from voyant.prose.state_clauses import levers_standing, position_word
from voyant.prose.why.actions import remedy_words
from voyant.prose.why.causes import holding_clauses, joined
from voyant.prose.why.relays import outline_lines, tell_relays
from voyant.prose.why.remedies import advice_sentences
from voyant.prose.why.unsaid import noted, unsaid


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
    """Why a lever does not move. `opening` takes the `{causes}`. `unasked`, it is the cause and the remedy alone."""
    if isinstance(answer, NoSuchStroke):
        return paragraph([sentence(opening, causes=_("it has no such stroke")), _strokes(answer)])
    causes = joined(holding_clauses(game, answer, 4 if unasked else 8), 2 if unasked else 6)
    advice = advice_sentences(game, answer.advice, _("To free it, {steps}."), answer.causes)
    if answer.way_back:
        steps = remedy_words(game.station, answer.way_back)
        either = _("{remedy}; or take it back: {steps}.") if advice else _("Take it back: {steps}.")
        advice[:1] = [either.format(remedy="".join(advice[:1]).rstrip("."), steps=steps)]
    sentences, lever = [sentence(opening, causes=causes), *advice], Ref("lever", answer.lever)
    if unasked:
        return noted(game, lever, causes, sentences[:2])
    sentences += tell_relays(game, answer.relays, causes=answer.causes)
    if answer.relays and not answer.electric_locks:
        sentences.append(_("What holds it is the mechanical locking of the frame."))
    return unsaid(game, lever, causes, sentences, list(outline_lines(game, answer.outline)))


def _strokes(answer: NoSuchStroke) -> str:
    if not answer.ends:
        return _("No hand can move it from here.")
    ends = listed(map(position_word, answer.ends), either=True)
    return _("From here it goes only to {positions}.").format(positions=ends)
