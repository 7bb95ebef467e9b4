"""What the block instruments show, and which train each of them is about."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal

from attrs import frozen

from voyant.game.game import Game
from voyant.teaching.neighbours import Neighbour
from voyant.teaching.state import BookingState
from voyant.teaching.timetable import Booking, Timetable

NOTICE = 40_000  # a train is offered this long before it would enter the section


@frozen
class Section:
    """The line to one neighbour, as it stands now. `trains` may be a table that a pass is still changing."""

    game: Game
    timetable: Timetable
    trains: Mapping[str, BookingState]
    neighbour: Neighbour

    @property
    def end(self) -> str:
        return self.neighbour.end

    def is_up(self, relay: Literal["accepted", "refused", "ringing", "asked", "cleared", "struck"]) -> bool:
        """Whether a relay of its instruments is up."""
        station = self.game.station
        found = station.get("relay", f"{relay}-{self.end}")
        return found is not None and self.game.simulation.state_of(found.node) == "up"

    def offered_at(self, booking: Booking) -> int:
        return booking.at + booking.lateness(self.game.seed)

    def enters_at(self, booking: Booking) -> int | None:
        """When a train that has been accepted enters the section."""
        accepted = self.trains[booking.name].accepted
        return None if accepted is None else max(accepted, self.offered_at(booking) + NOTICE)

    def arrives_at(self, booking: Booking) -> int | None:
        """When it reaches the edge of the plan."""
        enters = self.enters_at(booking)
        return None if enters is None else enters + self.neighbour.run_time(booking.working.speed)

    def clears_at(self, booking: Booking) -> int | None:
        """When a train that has left the plan this way reaches the neighbour."""
        record = self.trains[booking.name]
        if record.done is None or record.lost:
            return record.done
        return record.done + self.neighbour.run_time(booking.working.speed)

    @property
    def inward(self) -> list[Booking]:
        bookings = self.timetable.bookings if self.neighbour.sends else ()
        return [one for one in bookings if one.working.origin == self.end]

    @property
    def outward(self) -> list[Booking]:
        bookings = self.timetable.bookings if self.neighbour.takes else ()
        return [one for one in bookings if one.working.destination == self.end]

    @property
    def waiting(self) -> list[Booking]:
        """The trains that the neighbour has for this box, in the order in which they came to him."""
        now = self.game.simulation.now
        found = (one for one in self.inward if self.trains[one.name].accepted is None)
        return sorted((one for one in found if self.offered_at(one) <= now), key=self.offered_at)

    @property
    def on_offer(self) -> Booking | None:
        return next((one for one in self.inward if self.trains[one.name].on_offer), None)

    @property
    def coming(self) -> Booking | None:
        """The train that has been accepted, and has not yet cleared the section."""
        records = ((one, self.trains[one.name]) for one in self.inward)
        return next((one for one, its in records if its.accepted is not None and its.inside is None), None)

    @property
    def going(self) -> list[Booking]:
        """The trains that have been sent into the section, and have not reached the neighbour."""
        now = self.game.simulation.now
        sent = (one for one in self.outward if self.trains[one.name].onward is not None)
        return [one for one in sent if (clears := self.clears_at(one)) is None or now < clears]

    @property
    def wanting(self) -> list[Booking]:
        """The trains that need line clear to go on, in the order in which they came to need it."""
        records = ((one, self.trains[one.name]) for one in self.outward)
        found = [
            (its.wants_line, one)
            for one, its in records
            if its.wants_line is not None and its.onward is None and its.done is None
        ]
        return [one for _, one in sorted(found, key=lambda pair: pair[0])]


def sections(game: Game, timetable: Timetable, trains: Mapping[str, BookingState]) -> list[Section]:
    return [Section(game, timetable, trains, one) for one in timetable.neighbours]
