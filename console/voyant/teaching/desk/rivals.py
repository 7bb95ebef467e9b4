"""The train that a choice would keep waiting: one that soon wants the same line or platform."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.teaching.block.section import NOTICE
from voyant.teaching.desk.trains import DeskTrain, minute_of
from voyant.teaching.timetable import Timetable

_THROUGH_THE_BOX = 120_000  # allowed for a train to cross the plan, on top of its time in a section


def rival_words(game: Game, timetable: Timetable, trains: Sequence[DeskTrain], line: DeskTrain) -> str:
    """Who would wait if a train were given what it asks for now, if anyone.

    It reads only what the timetable and the telephone have told, and nothing of the best order.
    """
    if game.finished or line.standing.phase in ("expected", "done", "lost"):
        return ""
    others = [one for one in trains if one is not line and one.standing.record.done is None]
    others.sort(key=_expected)
    for other, words, place in _rivals(game.simulation.now, timetable, others, line):
        return _(words).format(
            train=shown(other.name),
            cost=other.standing.booking.weight,
            time=minute_of(game, _expected(other)),
            place=shown(place),
        )
    return ""


def _expected(line: DeskTrain) -> int:
    return line.standing.booking.at + (line.standing.record.announced_delay or 0)


def _rivals(
    now: int, timetable: Timetable, others: Sequence[DeskTrain], line: DeskTrain
) -> Iterator[tuple[DeskTrain, str, str]]:
    standing, booking = line.standing, line.standing.booking
    working, record = booking.working, standing.record
    dearer = [one for one in others if one.standing.booking.weight > booking.weight]
    sections = {one.end: one for one in timetable.neighbours}

    def needs_the_line(end: str) -> list[DeskTrain]:
        freed = now + NOTICE + sections[end].run_time(working.speed) + _THROUGH_THE_BOX
        return [one for one in dearer if _expected(one) < freed and _has_yet_to_take(one, end)]

    same_line = N_("{train} ({time}, −{cost} a minute) needs the same line.")
    if standing.phase in ("offered", "held"):
        if standing.line and working.origin in sections:
            yield from ((one, same_line, "") for one in needs_the_line(working.origin))
        return
    if line.moves and line.platform and len(line.platforms) > 1:
        for one in others:
            stops_only_there = tuple(one.standing.booking.working.calls) == (line.platform,)
            if stops_only_there and not one.has_called and _expected(one) < booking.due:
                yield one, N_("{train} ({time}, −{cost} a minute) can use only {place}."), line.platform
    if record.onward is None and working.destination in sections and (standing.line or line.leaves_the_box):
        for one in needs_the_line(working.destination):
            # A train that follows on the same line can pass only one that stops at a platform.
            if working.calls or not working.origin or one.standing.booking.working.origin != working.origin:
                yield one, same_line, ""
    if booking.shunts and line.moves and (record.shunts_given or 0) <= 1:
        for one in (one for one in dearer if one.standing.phase != "here" and _expected(one) < booking.due):
            yield one, N_("{train} ({time}, −{cost} a minute) may come during this shunt."), ""


def _has_yet_to_take(line: DeskTrain, end: str) -> bool:
    """Whether a train has still to be given the line to or from an end."""
    working, record = line.standing.booking.working, line.standing.record
    comes = working.origin == end and record.accepted is None and record.sent is None
    return comes or (working.destination == end and record.onward is None)
