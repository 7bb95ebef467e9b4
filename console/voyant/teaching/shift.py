"""The director of a shift: it begins the shift, works its timetable and ends it with the debrief."""

from __future__ import annotations

from functools import cached_property

from attrs import evolve

from voyant.codec import require
from voyant.game.game import Director, Game, Retryable, Task
from voyant.game.memory import Completion
from voyant.game.outcome import Outcome
from voyant.game.shown_names import shown
from voyant.i18n import N_, _
from voyant.loader.devices import SignalBox
from voyant.loader.quantities import written_clock
from voyant.loader.station import Station
from voyant.prose.help import typed_in_french
from voyant.prose.phrases import said
from voyant.relays.conditions import fold
from voyant.sim import events
from voyant.teaching import score, shift_report
from voyant.teaching.block.neighbour_box import NeighbourBox
from voyant.teaching.block.section import sections
from voyant.teaching.debrief import quiet_moment
from voyant.teaching.desk.words import moment_words
from voyant.teaching.dispatcher import SHIFT, TimetablePass, keys_to_press
from voyant.teaching.read_timetable import read_timetable
from voyant.teaching.standing import standings
from voyant.teaching.state import BookingState, ShiftState, TimetableState
from voyant.teaching.timetable import BestOrder, Day, Timetable
from voyant.teaching.tutorial import Tutorial
from voyant.traffic.autopilot.director import Autopilot
from voyant.traffic.random_traffic import just_happened
from voyant.traffic.state import AutopilotState, Manner, Regulation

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


_WATCHED_IN_BLOCK = (events.SignalPassed, events.SignalOverrun, events.TrainCalled)
_DAY_WORDS: dict[Day, str] = {
    "easy": N_("It is an easy day (seed {seed})."),
    "ordinary": N_("It is an ordinary day (seed {seed})."),
    "hard": N_("It is a hard day (seed {seed})."),
}


def shift_directors(tutorial: Tutorial, state: ShiftState, station: Station) -> list[Director]:
    """The directors of a shift, whose timetable is checked here."""
    timetable = read_timetable(tutorial, station).drawn(state.seed)
    if state.start_at is not None:
        timetable = timetable.starting_at(state.start_at)
    return [Shift(tutorial, timetable), Autopilot()]


def solve_shift(game: Game, manner: Manner | None = None, *, first_come: bool = False) -> None:
    """Have the autopilot work a begun shift, until it is over or long overdue.

    It keeps to the file's best order, unless it is to take the trains as they come.
    """
    shift = next(one for one in game.directors if isinstance(one, Shift))
    limit = max(one.due + one.late[1] for one in shift.timetable.bookings) + _OVERTIME
    if first_come:
        game.remember(evolve(game.state(ShiftState), first_come=True))
    game.command("autopilot on")
    if manner:
        game.remember(evolve(game.state(AutopilotState), manner=manner))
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
        if game.finished:
            return False
        return just_happened(game, *_WATCHED) or (
            self._is_regulated and just_happened(game, *_WATCHED_IN_BLOCK)
        )

    @cached_property
    def _is_regulated(self) -> bool:
        """Whether it has to follow trains from signal to signal."""
        return bool(self.timetable.neighbours) or any(
            one.best != BestOrder() for one in self.timetable.bookings
        )

    def act(self, game: Game, outcome: Outcome) -> None:
        if game.finished:
            return
        state, now = game.state(ShiftState).timetable or self._begin(game), game.simulation.now
        eventful = game.register and game.register[-1].at == now
        if eventful or outcome.verb == "autopilot" or (state.due is not None and state.due <= now):
            TimetablePass(game, self.timetable, state).run()
            trains = game.state(ShiftState).trains.values()
            overtime = self.timetable.overtime
            relieved = overtime is not None and now >= self.timetable.last_due(game.seed) + overtime
            if game.simulation.accident or relieved or all(one.done is not None for one in trains):
                self._end(game)

    def hint(self, game: Game) -> str:
        """Count the hint, and give it: a key of the block first, and then the autopilot's next job."""
        state, now = game.state(ShiftState), game.simulation.now
        if game.finished and not game.simulation.accident and not game.simulation.trains:
            return _('The shift is over, and no more trains will come. "debrief" shows how it went.')
        if game.finished or state.timetable is None:
            return ""
        if now not in state.hints[-1:]:
            game.remember(evolve(state, hints=(*state.hints, now)))
        duty = game.state(AutopilotState).duty
        for move in keys_to_press(game, self.timetable, state.trains, state.timetable.lineman):
            if duty is True or move.box not in (duty or ()):
                return _("{reason}: {line}.").format(
                    reason=move.reason, line=typed_in_french(game, move.line)
                )
        autopilot = game.director(Autopilot)
        holds = (one.advice for one in standings(game, self.timetable) if one.advice)
        return " ".join(filter(None, (next(holds, ""), autopilot.hint(game) if autopilot else "")))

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
        if timetable.neighbours:
            game.say(_neighbours_words(timetable), "lesson")
        if timetable.day:
            game.say(_(_DAY_WORDS[timetable.day]).format(seed=timetable.seed))
        game.say(_('Type "timetable" to see the trains, and "hint" if you are at a loss.'))
        return state

    def _end(self, game: Game) -> None:
        failed = game.simulation.accident is not None
        game.remember(
            Completion(finished=True, failed=failed, unearned=not score.was_worked(game, self.timetable)),
            evolve(game.state(ShiftState), ended=game.simulation.now),
        )
        for section in () if failed else sections(game, self.timetable, {}):
            NeighbourBox(section, {}, bool).stop_offering()  # or his bell would ring for ever
        if game.state(Regulation).barred:
            game.remember(Regulation())
        game.say("\n".join((shift_report.report(game, self.timetable), *moment_words(game, self.timetable))))
        game.say(self._last_word(game), "warning" if failed or game.state(Completion).unearned else "praise")
        game.interrupt()

    def _last_word(self, game: Game) -> str:
        if game.state(Completion).failed:
            return _('The shift ends in an accident. Type "retry" to go back two minutes.')
        total = score.score(score.entries(game, self.timetable))
        over = _("The shift is over: {score} out of 100.").format(score=total)
        if game.state(Completion).unearned:
            over += " " + _("It counts as finished only when you have worked it yourself.")
            if any(one.done is None for one in game.state(ShiftState).trains.values()):
                return over
        return f"{over} {said(self.tutorial.ending)}".strip()

    def retry(self, game: Game) -> None:
        game.rewind(quiet_moment(game, game.simulation.now - _BEFORE_THE_ACCIDENT))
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


def _neighbours_words(timetable: Timetable) -> str:
    """How to deal with the neighbours, for the start of a shift."""
    behind = ", ".join(shown(one.end) for one in timetable.neighbours if one.sends)
    ahead = ", ".join(shown(one.end) for one in timetable.neighbours if one.takes)
    parts = [
        behind
        and _('Trains from {ends} are offered by bell: "accept" or "refuse" each.').format(ends=behind),
        ahead and _('A train for {ends} needs line clear: "offer" it first.').format(ends=ahead),
        _(
            "The first to come is not always the one to go first: the timetable says what a minute of each costs."
        )
        if len({one.weight for one in timetable.bookings}) > 1
        else "",
    ]
    return " ".join(filter(None, parts))
