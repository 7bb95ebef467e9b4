"""When running on has to stop in a shift: at whatever the player could usefully act upon."""

from __future__ import annotations

from collections.abc import Iterator

from voyant.game.game import Game
from voyant.railway.driver import PROCEED
from voyant.sim.events import Event, FaultRepaired, SignalPassed, TrainCalled
from voyant.teaching.desk.block import calls
from voyant.teaching.desk.trains import READY_AHEAD, desk_trains
from voyant.teaching.state import ShiftState
from voyant.teaching.timetable import Timetable
from voyant.traffic.autopilot.station_index import index_of


class DeskWatch:
    """A test for one run of the clock. It comes true when a train passes a signal, or has something new to be given."""

    def __init__(self, game: Game, timetable: Timetable) -> None:
        self.game, self.timetable = game, timetable
        self._usually_open = index_of(game.station).usually_open
        self._seen = self._stamp()
        self._wanted = self._needs()

    def _stamp(self) -> object:
        """What has to change before a need can: the track that the trains hold, or their standing with the block."""
        trains = self.game.simulation.trains.values()
        return [(one.path[0], one.path[-1]) for one in trains], self.game.state(ShiftState).trains

    def _needs(self) -> set[tuple[str, str]]:
        game, timetable = self.game, self.timetable
        roads = ((one.name, one.moves[-1]) for one in desk_trains(game, timetable) if one.moves)
        return {*roads, *((one.train, one.what) for one in calls(game, timetable))}

    def _matters(self, event: Event) -> bool:
        if isinstance(event, SignalPassed):
            return event.signal not in self._usually_open or event.aspect not in PROCEED
        return isinstance(event, TrainCalled | FaultRepaired)

    def __call__(self) -> bool:
        game = self.game
        if any(map(self._matters, (*game.outcome.events, *game.simulation.events))):
            return True
        if (stamp := self._stamp()) == self._seen:
            return False
        before, self._seen, self._wanted = self._wanted, stamp, self._needs()
        return bool(self._wanted - before)

    def time_left(self, most: int) -> int:
        """How long it is until a standing train will want its road, or a train falls overdue."""
        now = self.game.simulation.now
        return min([most, *(time - now for time in self._times() if time > now)])

    def _times(self) -> Iterator[int]:
        records = self.game.state(ShiftState).trains
        for booking in self.timetable.bookings:
            record, train = records.get(booking.name), self.game.simulation.trains.get(booking.name)
            if record and record.done is None:
                yield booking.due + (record.announced_delay or 0)
                if train and train.leaves_at is not None:
                    yield train.leaves_at - READY_AHEAD
