"""How each train of a shift stands, and what it needs of the block: the rows of the timetable and of a traffic desk."""

from __future__ import annotations

from typing import Literal

from attrs import frozen

from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.teaching.block.regulation import gives_way_to
from voyant.teaching.block.section import Section, sections
from voyant.teaching.state import BookingState, ShiftState
from voyant.teaching.timetable import Booking, Timetable, minutes

Phase = Literal["expected", "offered", "held", "accepted", "here", "done", "lost"]
_MINUTE = 60_000


@frozen
class TrainStanding:
    """One train, now."""

    booking: Booking
    record: BookingState
    phase: Phase
    road: str  # as `north › A/B › south`
    late: int  # as far as the player can know it: what was announced, how far it is overdue, or how it ended
    note: str  # its phase or its lateness in a word or two
    need: str = ""  # a sentence on what it waits for from the block, if anything
    line: str = ""  # the line that the player can give for that now, if any
    advice: str = ""  # what the best order does with it. This is a hint, and is not to be shown for nothing


def standings(game: Game, timetable: Timetable) -> list[TrainStanding]:
    """The trains of the day, in the order of the timetable."""
    known = game.state(ShiftState).trains
    records = {one.name: known.get(one.name) or BookingState() for one in timetable.bookings}
    lines = sections(game, timetable, records)
    found = []
    for booking in timetable.bookings:
        record, working = records[booking.name], booking.working
        rear = next((one for one in lines if one.neighbour.sends and one.end == working.origin), None)
        ahead = next((one for one in lines if one.neighbour.takes and one.end == working.destination), None)
        phase, late = _phase(game, booking, record, rear), _lateness(game, booking, record)
        need = _need_in_rear(booking, phase, rear) if rear else ("", "")
        if ahead and not need[0]:
            need = _need_ahead(booking, ahead)
        first = phase in ("offered", "held", "here") and gives_way_to(game, timetable, records, booking)
        advice = _("Keep {train} waiting, and let {other} go first.") if first else ""
        if first and phase == "here":  # it may still need a road, as far as the place where it is to wait
            advice = _("{other} is to go before {train}.")
        note = _note(game, booking, phase, late)
        advice = advice.format(train=shown(booking.name), other=shown(first or ""))
        found.append(TrainStanding(booking, record, phase, _road(booking), late, note, *need, advice))
    return found


def _road(booking: Booking) -> str:
    working = booking.working
    calls = (
        "/".join(map(shown, working.calls))
        if len(working.calls) < 4
        else f"{working.calls[0]}…{working.calls[-1]}"
    )
    return " › ".join(
        shown(one)
        for one in (booking.zone or working.origin, calls, *booking.shunts, working.destination)
        if one
    )


def _phase(game: Game, booking: Booking, record: BookingState, rear: Section | None) -> Phase:
    now = game.simulation.now
    if record.done is not None:
        return "lost" if record.lost else "done"
    if record.sent is not None and now >= booking.at:
        return "here"
    if record.accepted is not None:
        return "accepted"
    if record.on_offer and not record.held_back:
        return "offered"
    comes = rear.offered_at(booking) if rear else booking.at + (record.announced_delay or 0)
    return "expected" if now < comes else "held"


def _lateness(game: Game, booking: Booking, record: BookingState) -> int:
    if record.done is not None:
        return max(record.done - booking.due, 0)
    return max(game.simulation.now - booking.due, record.announced_delay or 0)


def _note(game: Game, booking: Booking, phase: Phase, late: int) -> str:
    match phase:
        case "lost":
            return _("not done")
        case "done":
            return f"+{minutes(late)}" if late >= _MINUTE else _("on time")
        case "expected":
            return f"+{minutes(late)}" if late >= _MINUTE else ""
        case "here":
            return _("here")
        case "accepted":
            return _("accepted")
        case "offered":
            return _("on offer")
        case "held":
            return _("held back")


def _need_in_rear(booking: Booking, phase: Phase, rear: Section) -> tuple[str, str]:
    names = {"train": shown(booking.name), "end": shown(rear.end)}
    if phase == "offered":
        return _("{train} is offered: accept it, or refuse it.").format(**names), f"press accept-{rear.end}"
    if phase != "held":
        return "", ""
    if rear.on_offer is booking:
        return _("{train} is held back until you accept it.").format(**names), f"press accept-{rear.end}"
    if other := rear.coming or next(iter(rear.going), rear.on_offer):
        return _("{train} waits beyond {end} for {other}.").format(other=shown(other.name), **names), ""
    return "", ""


def _need_ahead(booking: Booking, ahead: Section) -> tuple[str, str]:
    if booking not in ahead.wanting or ahead.is_up("cleared"):
        return "", ""
    names = {"train": shown(booking.name), "end": shown(ahead.end)}
    if not ahead.is_up("asked"):
        return _("{train} needs line clear: offer it to {end}.").format(**names), f"press offer-{ahead.end}"
    if other := next(iter(ahead.going), ahead.coming):
        return _("{train} waits for line clear, behind {other}.").format(other=shown(other.name), **names), ""
    return "", ""
