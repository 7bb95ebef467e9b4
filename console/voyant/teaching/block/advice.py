"""What to do next at the block instruments and the telephone. The autopilot does it, and `hint` says it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from attrs import frozen

from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.devices import Lever
from voyant.teaching.block.regulation import held_inside, held_outside
from voyant.teaching.block.section import Section, sections
from voyant.teaching.neighbours import TELEPHONE
from voyant.teaching.state import BookingState
from voyant.teaching.timetable import Timetable


@frozen
class BlockMove:
    """A key to press, in some box, which has been called for `since` some time."""

    line: str
    reason: str
    since: int
    box: str


def block_moves(game: Game, timetable: Timetable, trains: Mapping[str, BookingState]) -> Iterator[BlockMove]:
    for section in sections(game, timetable, trains):
        yield from _moves_on(section)


def lineman_move(game: Game, since: int) -> BlockMove:
    first = next((box.name for box in game.station.all("box")), "")
    return BlockMove(f"press {TELEPHONE}", _("Something is out of order. Call the lineman"), since, first)


def _moves_on(section: Section) -> Iterator[BlockMove]:
    game, timetable, trains, end = section.game, section.timetable, section.trains, section.end
    single, box = section.neighbour.single, section.neighbour.box
    inward = next((one for one in section.waiting if not held_outside(game, timetable, trains, one)), None)
    outward = next((one for one in section.wanting if not held_inside(game, timetable, trains, one)), None)
    asked = section.is_up("asked") or section.is_up("cleared")
    wanted = (trains[outward.name].wants_line or 0) if outward else 0
    if single and inward and outward:
        # The line goes to the train that came first, unless it has already been asked for.
        if asked or wanted <= section.offered_at(inward):
            inward = None
        else:
            outward = None
    if outward and not asked:
        reason = _("{train} needs line clear toward {end}").format(train=shown(outward.name), end=shown(end))
        yield BlockMove(f"press offer-{end}", reason, wanted, box)
    if (offered := section.on_offer) is None:
        return
    rang = trains[offered.name].rang or 0
    if offered is inward and not game.simulation.refusal(game.station.find(Lever, f"accept-{end}")):
        yield BlockMove(
            f"press accept-{end}", _("Accept {train}").format(train=shown(offered.name)), rang, box
        )
    elif section.is_up("ringing") or (inward and offered is not inward):
        first = held_outside(game, timetable, trains, offered) or (outward.name if single and outward else "")
        reason = _("Hold {train} back, for {other} should go first") if first else _("Hold {train} back")
        yield BlockMove(
            f"press refuse-{end}", reason.format(train=shown(offered.name), other=shown(first)), rang, box
        )
