"""Works the far side of the block instruments: offers trains, sends those accepted, and takes those sent on."""

from __future__ import annotations

from collections.abc import Callable

from attrs import evolve, frozen

from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.devices import Button
from voyant.teaching.block.section import Section
from voyant.teaching.state import BookingState
from voyant.teaching.timetable import Booking

NEIGHBOUR = "neighbour"
_FETCHED_BACK = 120_000  # after it came to a stand outside


@frozen
class NeighbourBox:
    """The signalman at the far end of a section. `is_time` says whether a time has come, and notes it if not."""

    section: Section
    trains: dict[str, BookingState]
    is_time: Callable[[int], bool]

    def work(self) -> None:
        if self.section.neighbour.takes:
            self._take()
        if self.section.neighbour.sends:
            self._take_back()
            self._send()
            self._offer()
        self._ring_line_clear()

    def stop_offering(self) -> None:
        if self.section.neighbour.sends:
            self._key("offers", down=False)

    def _key(self, key: str, *, down: bool) -> None:
        """Hold one of his keys down, or let it go."""
        game = self.section.game
        button = game.station.find(Button, f"{self.section.end}-{key}")
        if (game.simulation.state_of(button.node) == "pressed") != down:
            game.do(f"{'hold' if down else 'release'} {button.name}", NEIGHBOUR)

    def _say(self, message: str, booking: Booking, tone: str = "answer") -> None:
        self.section.game.say(message.format(train=shown(booking.name), end=shown(self.section.end)), tone)

    def _take(self) -> None:
        section = self.section
        for booking in section.outward:
            record = self.trains[booking.name]
            if record.onward is not None and record.had_line_clear is None:
                self.trains[booking.name] = evolve(record, had_line_clear=section.is_up("cleared"))
                if not section.is_up("cleared"):
                    self._say(_("{train} is going on toward {end} without line clear."), booking, "warning")
        going = section.going
        for clears in filter(None, map(section.clears_at, going)):
            self.is_time(clears)
        self._key("awaits", down=bool(going))

    def _ring_line_clear(self) -> None:
        section = self.section
        if section.is_up("cleared") and not section.is_up("struck"):
            section.game.do(f"press {section.end}-answers", NEIGHBOUR)
            section.game.say(
                _("The box toward {end} gives line clear, for one train.").format(end=shown(section.end))
            )

    def hear_answer(self) -> None:
        """Take in whether the train on offer has been accepted or refused."""
        section, booking = self.section, self.section.on_offer
        if booking is None:
            return
        record = self.trains[booking.name]
        if section.is_up("accepted"):
            self.trains[booking.name] = evolve(record, on_offer=False, accepted=section.game.simulation.now)
            self._say(_("{train} is accepted."), booking)
        elif section.is_up("refused"):
            turn = 1 + max(self.trains[one.name].held_back for one in section.inward)
            self.trains[booking.name] = evolve(record, on_offer=False, held_back=turn)
            self._say(_("{train} is held back until you accept it."), booking)
        else:
            return
        self._key("offers", down=False)

    def _take_back(self) -> None:
        """Fetch back a train that has no room to come in, if it keeps the single line from one that would make room."""
        section, booking = self.section, self.section.coming
        if booking is None or self.trains[booking.name].sent is not None or not section.is_up("asked"):
            return
        if section.wanting and self.is_time((section.arrives_at(booking) or 0) + _FETCHED_BACK):
            self.trains[booking.name] = evolve(self.trains[booking.name], accepted=None, held_back=1)
            self._say(
                _("There was no room for {train}, and it has been set back beyond {end}."), booking, "warning"
            )

    def _send(self) -> None:
        section = self.section
        enters = section.enters_at(coming) if (coming := section.coming) else None
        # A key that was forced with no train on offer has accepted nothing.
        if coming is None and section.is_up("accepted"):
            self._key("sends", down=True)
        self._key("sends", down=enters is not None and self.is_time(enters))
        if coming and (arrives := section.arrives_at(coming)) is not None:
            self.is_time(arrives)

    def _offer(self) -> None:
        """Offer the first train that has not been held back. Each is offered afresh once the line has been used."""
        section, former = self.section, self.section.on_offer
        waiting, chosen = section.waiting, None
        if section.coming or section.going:
            for one in waiting:
                self.trains[one.name] = evolve(self.trains[one.name], held_back=0)
        elif waiting:
            chosen = min(waiting, key=lambda one: self.trains[one.name].held_back)
        if former is chosen:
            return
        if former:
            self.trains[former.name] = evolve(self.trains[former.name], on_offer=False)
        self._key("offers", down=chosen is not None)
        if chosen is None:
            return
        record = self.trains[chosen.name] = evolve(self.trains[chosen.name], on_offer=True)
        if not record.held_back:
            self.trains[chosen.name] = evolve(record, rang=section.game.simulation.now)
            section.game.do(f"press {section.end}-rings", NEIGHBOUR)
            self._say(_('The box toward {end} offers {train}: "accept" or "refuse".'), chosen, "lesson")
        elif len(waiting) > 1:
            self._say(_("It is {train} that is now on offer."), chosen)
