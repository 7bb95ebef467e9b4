"""The words for why a lever will or will not move."""

from __future__ import annotations

from typing import assert_never

from voyant.explain.answer import FreeLever, HeldLever, LeverAnswer, LeverAtLimit, NoSuchStroke, RefusedLever
from voyant.game.game import Game
from voyant.i18n import _
from voyant.prose.phrases import listed, paragraph, sentence, stated
from voyant.prose.state_clauses import levers_standing, position_word, standing
from voyant.prose.why.causes import cause_clauses, joined
from voyant.prose.why.relays import outline_lines, tell_relays
from voyant.prose.why.remedies import remedy_words, tell_advice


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
        sentence(opening, causes=joined(_holding_clauses(game, answer))),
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


def what_holds(game: Game, answer: RefusedLever | None) -> str:
    """One short clause for a lever's plate: what holds it. Empty if it is free."""
    if answer is None:
        return ""
    if isinstance(answer, NoSuchStroke):
        return _("it has no such stroke")
    return joined(_holding_clauses(game, answer, 8 if answer.withheld else 3), 2)


def _holding_clauses(game: Game, answer: HeldLever, most: int = 8) -> list[str]:
    """The causes, and the locks themselves where no cause is given for them."""
    clauses = cause_clauses(game, answer.causes, most)
    if answer.withheld:
        clauses += map(_lock_clause, answer.electric_locks)
    return clauses or [_lock_clause(lock) for lock in answer.locks]


def _lock_clause(lock: str | None) -> str:
    return _("the mechanical locking holds the lever") if lock is None else standing("lock", lock, "engaged")


def _strokes(answer: NoSuchStroke) -> str:
    if not answer.ends:
        return _("No hand can move it from here.")
    ends = listed(map(position_word, answer.ends), either=True)
    return _("From here it goes only to {positions}.").format(positions=ends)
