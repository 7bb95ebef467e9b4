"""What the block instruments show, and the calls at them and at the telephone that wait for the player."""

from __future__ import annotations

from typing import Literal, NamedTuple

from voyant.game.game import Game
from voyant.teaching.block.section import Section, sections
from voyant.teaching.standing import standings
from voyant.teaching.state import ShiftState
from voyant.teaching.timetable import Timetable
from voyant.traffic.state import AutopilotState

Indication = Literal["free", "offered", "asked", "accepted", "clear", "occupied"]


class Call(NamedTuple):
    """A train that is `offered`, is `held` back and could be accepted, or `wants` line clear toward `end`."""

    what: Literal["offered", "wants", "held"]
    train: str
    end: str


def _sections(game: Game, timetable: Timetable) -> list[Section]:
    trains = game.state(ShiftState).trains
    return sections(game, timetable, trains) if trains else []


def indications(game: Game, timetable: Timetable) -> dict[str, Indication]:
    """How the line to each neighbour stands."""
    return {one.end: _indication(one) for one in _sections(game, timetable)}


def _indication(section: Section) -> Indication:
    entered = section.enters_at(section.coming) if section.coming else None
    if section.going or (entered is not None and entered <= section.game.simulation.now):
        return "occupied"
    if section.coming:
        return "accepted"
    if section.is_up("cleared"):
        return "clear"
    return "offered" if section.on_offer else "asked" if section.is_up("asked") else "free"


def calls(game: Game, timetable: Timetable) -> list[Call]:
    """The calls that are the player's to answer, the most pressing first."""
    duty, found = game.state(AutopilotState).duty, []
    if duty is True or game.finished or not timetable.neighbours:
        return []
    ends = {one.end for one in timetable.neighbours if one.box not in (duty or ())}
    for one in (one for one in standings(game, timetable) if one.line):
        name, working = one.booking.name, one.booking.working
        if one.phase == "offered":
            found.append(Call("offered", name, working.origin))
        elif one.phase == "held":
            found.append(Call("held", name, working.origin))
        else:
            found.append(Call("wants", name, working.destination))
    order = ("offered", "wants", "held")
    return sorted((one for one in found if one.end in ends), key=lambda one: order.index(one.what))


def lineman_is_wanted(game: Game, timetable: Timetable) -> bool:
    state = game.state(ShiftState).timetable
    called = state is None or state.lineman is not None
    return timetable.lineman is not None and bool(game.view.faults) and not called and not game.finished
