"""The words for how a guarantee was broken, or a hazard met."""

from __future__ import annotations

from collections.abc import Iterator

from voyant.explain.claim_report import ClaimReport
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.prose.condition_clauses import term_clause
from voyant.prose.phrases import clock, duration, in_turn, said, sentence
from voyant.prose.state_clauses import lever_word
from voyant.prose.why.accidents import tell_protection
from voyant.sim.events import ButtonPressed, LeverMoved, SealBroken


def tell_claim(game: Game, report: ClaimReport) -> Iterator[str]:
    name, hazard = shown(report.claim.name), report.claim.kind == "hazard"
    if report.at is None:
        if report.void:
            yield _("What {name} assumes is no longer so, and it is not being watched.").format(name=name)
        else:
            message = (
                _("Hazard {name} has not been met.") if hazard else _("Guarantee {name} has held so far.")
            )
            yield message.format(name=name)
        yield said(game.station.device(report.claim).about)
        return
    message = _("Hazard {name} was met at {time}.") if hazard else _("Guarantee {name} was broken at {time}.")
    yield message.format(name=name, time=clock(game, report.at))
    if terms := in_turn(term_clause(one) for one in report.terms[:8]):
        message = _("For {time} on end: {terms}.") if report.lasting else _("At that moment: {terms}.")
        yield sentence(message, terms=terms, time=duration(report.lasting))
    if report.moves:
        moves = in_turn(f"{_move(one)} ({clock(game, one.at)})" for one in report.moves)
        yield _("What led up to it: {moves}.").format(moves=moves)
    if report.excused:
        yield _(
            "It makes no promise for a run like this one, with a fault, a broken seal or an order by hand."
        )
    if report.accident and report.accident.switch:
        yield from tell_protection(report.accident.switch)


def _move(event: LeverMoved | ButtonPressed | SealBroken) -> str:
    if isinstance(event, ButtonPressed):
        return _("button {name} pressed").format(name=shown(event.button))
    if isinstance(event, SealBroken):
        return _("lever {name} unsealed").format(name=shown(event.lever))
    return _("lever {name} set {position}").format(
        name=shown(event.lever), position=lever_word(event.position)
    )
