"""How a guarantee was broken or a hazard met, or that it has not been."""

from __future__ import annotations

from itertools import takewhile

from attrs import frozen

from voyant.explain.accident_report import AccidentReport, accident_report
from voyant.explain.view import BoxView
from voyant.names import Ref
from voyant.relays.conditions import Contact, Parallel, contacts
from voyant.sim.events import ButtonPressed, GuaranteeBroken, HazardMet, LeverMoved, SealBroken

_MOST_MOVES = 3


@frozen
class ClaimReport:
    """`at` is when its condition came about, and None if it has not."""

    claim: Ref
    at: int | None
    terms: tuple[Contact, ...] = ()  # those of its condition that were true then
    lasting: int = 0  # how long they had to be true
    moves: tuple[
        LeverMoved | ButtonPressed | SealBroken, ...
    ] = ()  # the last that were made in the box before then
    excused: bool = False  # the run had used something that it does not allow for
    void: bool = False  # it is no longer watched
    accident: AccidentReport | None = None  # if one came at the same instant


def claim_report(view: BoxView, ref: Ref) -> ClaimReport:
    simulation, monitor = view.simulation, view.simulation.monitor
    claim, at = monitor.claim_of[ref], monitor.met_at.get(ref)
    if at is None:
        return ClaimReport(ref, None, void=ref in monitor.voided and not simulation.accident)
    # A save does not keep the terms. They are still known if the condition can be met in only one way.
    one_way = not any(
        isinstance(one, Parallel) for one in (claim.forbidden, *getattr(claim.forbidden, "parts", ()))
    )
    told = (HazardMet if ref.kind == "hazard" else GuaranteeBroken)(at, ref.name)
    before = takewhile(lambda event: event.at <= at and event != told, view.register)
    moves = [one for one in before if isinstance(one, LeverMoved | ButtonPressed | SealBroken)]
    accident = simulation.accident if at == simulation.now else None
    return ClaimReport(
        ref,
        at,
        terms=monitor.met_by.get(ref) or tuple(contacts(claim.forbidden) if one_way else ()),
        lasting=claim.lasting,
        moves=tuple(moves[-_MOST_MOVES:]),
        excused=ref.kind == "guarantee" and told not in view.register and monitor.excused(claim),
        accident=accident_report(view, accident) if accident else None,
    )
