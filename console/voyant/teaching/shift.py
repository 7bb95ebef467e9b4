"""The director of a shift: it begins the shift, works its timetable and ends it with the debrief."""

from __future__ import annotations

from attrs import evolve

from voyant.codec import require
from voyant.game.game import Director, Game, Retryable, Task
from voyant.game.memory import Completion
from voyant.game.outcome import Outcome
from voyant.i18n import _
from voyant.loader.devices import SignalBox
from voyant.loader.quantities import written_clock
from voyant.loader.station import Station
from voyant.prose.phrases import said
from voyant.relays.conditions import fold
from voyant.sim import events
from voyant.teaching import shift_report
from voyant.teaching.dispatcher import SHIFT, TimetablePass
from voyant.teaching.state import BookingState, ShiftState, TimetableState
from voyant.teaching.timetable import Timetable, read_timetable
from voyant.teaching.tutorial import Tutorial
from voyant.traffic.autopilot.director import Autopilot
from voyant.traffic.random_traffic import just_happened
from voyant.traffic.state import AutopilotState

_BEFORE_THE_ACCIDENT = 120_000
_OVERTIME = 3_600_000  # that the autopilot is allowed, after the last train was due
_WATCHED = (
    events.TrainLeft,
    events.TrainArrived,
    events.TrainStarted,
    events.TrainStopped,
    events.TrainReady,
    events.ShuntEnded,
    events.AccidentHappened,
)


def shift_directors(tutorial: Tutorial, at: str | None, station: Station | None = None) -> list[Director]:
    """The directors of a shift, whose timetable is checked here. `station` saves loading it a second time."""
    timetable = read_timetable(tutorial, station or tutorial.load_station())
    return [Shift(tutorial, timetable if at is None else timetable.starting_at(at)), Autopilot()]


def solve_shift(game: Game) -> None:
    """Have the autopilot work a begun shift, until it is over or long overdue."""
    shift = next(one for one in game.directors if isinstance(one, Shift))
    limit = max(one.due + one.late[1] for one in shift.timetable.bookings) + _OVERTIME
    game.command("autopilot on")
    while not game.finished and game.simulation.now < limit:
        game.tick(limit - game.simulation.now)


class Shift(Retryable):
    """The director of a shift. Its state is a `ShiftState`."""

    def __init__(self, tutorial: Tutorial, timetable: Timetable) -> None:
        self.tutorial, self.timetable = tutorial, timetable

    def expects(self, train: str) -> bool:
        return any(fold(booking.name) == fold(train) for booking in self.timetable.bookings)

    def next_due(self, game: Game) -> int | None:
        state = game.state(ShiftState).timetable
        return None if game.finished or state is None else state.due

    def wakes(self, game: Game) -> bool:
        return not game.finished and just_happened(game, *_WATCHED)

    def act(self, game: Game, outcome: Outcome) -> None:
        if game.finished:
            return
        state, now = game.state(ShiftState).timetable or self._begin(game), game.simulation.now
        eventful = game.register and game.register[-1].at == now
        if eventful or (state.due is not None and state.due <= now):
            TimetablePass(game, self.timetable, state).run()
            trains = game.state(ShiftState).trains.values()
            if game.simulation.accident or all(one.done is not None for one in trains):
                self._end(game)

    def check(self, game: Game) -> None:
        if (state := game.state(ShiftState).timetable) is None:
            return
        require(state.trains.keys() == {booking.name for booking in self.timetable.bookings})
        require(all(one.done is not None for one in state.trains.values() if one.lost))
        parts = {(fault.kind, fault.name) for failure in self.timetable.failures for fault in failure.faults}
        require(all((repair.kind, repair.name) in parts for repair in state.failures.values() if repair))

    def _begin(self, game: Game) -> TimetableState:
        timetable = self.timetable
        lines = [f"clock {written_clock(timetable.start)}", f"seed {timetable.seed}"]
        for line in lines:
            game.do(line, SHIFT)
        state = TimetableState({booking.name: BookingState() for booking in timetable.bookings}, {}, 0)
        game.remember(evolve(game.state(ShiftState), timetable=state))
        game.say(said(self.tutorial.say) or _("Your shift begins."), "lesson")
        if timetable.colleague:
            game.remember(evolve(game.state(AutopilotState), duty=tuple(timetable.colleague)))
            titles = (said(game.station.find(SignalBox, name).title) or name for name in timetable.colleague)
            boxes = ", ".join(titles)
            game.say(_("A colleague works: {boxes}.").format(boxes=boxes))
        game.say(_('Type "timetable" to see the trains, and "hint" if you are at a loss.'))
        return state

    def _end(self, game: Game) -> None:
        failed = game.simulation.accident is not None
        game.remember(
            Completion(finished=True, failed=failed),
            evolve(game.state(ShiftState), ended=game.simulation.now),
        )
        game.say(shift_report.report(game, self.timetable))
        game.say(self._last_word(game), "warning" if failed else "praise")
        game.interrupt()

    def _last_word(self, game: Game) -> str:
        if game.state(Completion).failed:
            return _('The shift ends in an accident. Type "retry" to go back two minutes.')
        score = shift_report.score(shift_report.entries(game, self.timetable))
        over = _("The shift is over: {score} out of 100.").format(score=score)
        return f"{over} {said(self.tutorial.ending)}".strip()

    def retry(self, game: Game) -> None:
        """Go back to a quiet moment, when no director was in the middle of anything."""
        journal, time = game.journal, game.simulation.now - _BEFORE_THE_ACCIDENT
        waits = (
            at
            for at, entry in enumerate(journal.entries)
            if at >= journal.floor and entry.at <= time and entry.line.startswith("wait ")
        )
        game.rewind(max(waits, default=journal.floor))
        game.say(_("It is {time} again.").format(time=written_clock(game.time_of_day())), "lesson")

    def task(self, game: Game) -> Task | None:
        over, failed = game.finished, game.state(Completion).failed
        return Task(
            said(self.tutorial.title),
            self._last_word(game) if over else shift_report.outlook(game, self.timetable),
            sum(one.done is not None for one in game.state(ShiftState).trains.values()),
            len(self.timetable.bookings),
            finished=over and not failed,
            lost=failed,
            kind=SHIFT,
        )
