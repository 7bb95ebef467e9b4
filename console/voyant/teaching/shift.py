"""Runs a shift: offers the trains of its timetable, orders their shunts, and brings on the failures."""

from __future__ import annotations

from contextlib import suppress
from copy import deepcopy
from typing import Any

from voyant.game.game import Director, Game, Task
from voyant.game.outcome import Outcome
from voyant.i18n import _
from voyant.loader.quantities import written_clock
from voyant.loader.station import Station
from voyant.railway.orders import Impossible
from voyant.relays.conditions import fold
from voyant.teaching import shift_report
from voyant.teaching.lesson import said
from voyant.teaching.timetable import Booking, ScheduledFault, Timetable, read_timetable
from voyant.teaching.tutorial import Tutorial
from voyant.traffic.autopilot.director import Autopilot
from voyant.traffic.dispatch import at_buffer, can_be_sent, catches_a_train, is_in_use
from voyant.traffic.random_traffic import STABLED_FOR, just_happened

SHIFT = "shift"
_TRY_AGAIN = 5_000
_BETWEEN_SHUNTS = 20_000
_BEFORE_THE_ACCIDENT = 120_000
_OVERTIME = 3_600_000  # that the autopilot is allowed, after the last train was due
_WRITTEN_ORDER = 300_000
_WORTH_A_MESSAGE = 60_000
_WATCHED = (
    "train-left",
    "train-arrived",
    "train-started",
    "train-stopped",
    "train-ready",
    "shunt-ended",
    "accident-happened",
)


def shift_directors(tutorial: Tutorial, at: str | None, station: Station | None = None) -> list[Director]:
    """Checks the timetable. `station` saves loading the tutorial's own a second time."""
    timetable = read_timetable(tutorial, station or tutorial.load_station())
    return [Shift(tutorial, timetable if at is None else timetable.starting_at(at)), Autopilot()]


def solve_shift(game: Game) -> None:
    """Have the autopilot work a begun shift, until it is over or long overdue."""
    shift = next(one for one in game.directors if isinstance(one, Shift))
    limit = max(one.due + one.late[1] for one in shift.timetable.bookings) + _OVERTIME
    game.command("autopilot on")
    while not game.memory.get("finished") and game.simulation.now < limit:
        game.tick(limit - game.simulation.now)


class Shift(Director):
    """In memory, under `shift`: how each train and each failure stands, and when to look again.

    A train's record may have `told` (its lateness), `kept` (for want of line clear), `sent`,
    `shunt` (how many it has been given), `next`
    (when it gets its next order), `done`, `lost` (it was taken off unfinished) and `gone`.
    """

    def __init__(self, tutorial: Tutorial, timetable: Timetable) -> None:
        self.tutorial, self.timetable = tutorial, timetable

    def expects(self, train: str) -> bool:
        return any(fold(booking.name) == fold(train) for booking in self.timetable.bookings)

    def next_due(self, game: Game) -> int | None:
        return None if game.memory.get("finished") else game.memory.get(SHIFT, {}).get("due")

    def wakes(self, game: Game) -> bool:
        return not game.memory.get("finished") and just_happened(game, *_WATCHED)

    def act(self, game: Game, outcome: Outcome) -> None:
        if game.memory.get("finished"):
            return
        if SHIFT not in game.memory:
            self._begin(game)
        due, now = game.memory[SHIFT]["due"], game.simulation.now
        eventful = game.register and game.register[-1].at == now
        if eventful or (due is not None and due <= now):
            _Round(game, self.timetable).make()
            records = game.memory[SHIFT]["trains"]
            if game.simulation.railway.accident or all("done" in one for one in records.values()):
                self._end(game)

    def _begin(self, game: Game) -> None:
        timetable = self.timetable
        lines = [f"clock {written_clock(timetable.start)}", f"seed {timetable.seed}"]
        for line in lines:
            game.do(line, SHIFT)
        trains: dict[str, Any] = {booking.name: {} for booking in timetable.bookings}
        game.remember(shift={"trains": trains, "failures": {}, "due": 0})
        game.say(said(self.tutorial.say) or _("Your shift begins."), "lesson")
        if timetable.colleague:
            game.remember(autopilot=list(timetable.colleague))
            titles = (game.station.find("box", name).get("title") or name for name in timetable.colleague)
            boxes = ", ".join(title if isinstance(title, str) else said(title) for title in titles)
            game.say(_("A colleague works: {boxes}.").format(boxes=boxes))
        game.say(_('Type "timetable" to see the trains, and "hint" if you are at a loss.'))

    def _end(self, game: Game) -> None:
        failed = game.simulation.railway.accident is not None
        game.remember(finished=True, failed=failed, **{"shift-ended": game.simulation.now})
        game.say(shift_report.report(game, self.timetable))
        game.say(self._last_word(game), "warning" if failed else "praise")
        game.interrupt()

    def _last_word(self, game: Game) -> str:
        if game.memory.get("failed"):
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
        records = game.memory.get(SHIFT, {}).get("trains", {})
        over, failed = bool(game.memory.get("finished")), bool(game.memory.get("failed"))
        return Task(
            said(self.tutorial.title),
            self._last_word(game) if over else shift_report.outlook(game, self.timetable),
            sum("done" in record for record in records.values()),
            len(self.timetable.bookings),
            finished=over and not failed,
            lost=failed,
            kind=SHIFT,
        )


class _Round:
    """One pass down the timetable. Made twice at one instant, it does nothing the second time."""

    def __init__(self, game: Game, timetable: Timetable) -> None:
        self.game, self.timetable = game, timetable
        self.now, self.railway = game.simulation.now, game.simulation.railway
        self.state = deepcopy(game.memory[SHIFT])
        self.shunts = dict(game.memory.get("shunts", {}))
        self.dues: list[int] = []
        self.queues: set[str] = set()  # the ends at which a train is waiting to be sent

    def make(self) -> None:
        if self.railway.accident:
            return
        for failure in self.timetable.failures:
            self._fail(failure)
        for booking in sorted(self.timetable.bookings, key=lambda one: (not one.zone, self._offered(one))):
            record = self.state["trains"][booking.name]
            if "sent" not in record:
                self._offer(booking, record)
            if "sent" in record and "gone" not in record:
                self._follow(booking, record)
        self.state["due"] = min(self.dues, default=None)
        if (self.state, self.shunts) != (self.game.memory[SHIFT], self.game.memory.get("shunts", {})):
            self.game.remember(shift=self.state, shunts=self.shunts)

    def _offered(self, booking: Booking) -> int:
        return booking.at + booking.lateness(self.game.seed)

    def _is_time(self, time: int) -> bool:
        if time > self.now:
            self.dues.append(time)
        return time <= self.now

    def _time_to_try(self, time: int) -> bool:
        """What cannot be done when it is due is tried at fixed intervals, however the clock is run."""
        if not self._is_time(time):
            return False
        past = (self.now - time) % _TRY_AGAIN
        self.dues.append(self.now - past + _TRY_AGAIN)
        return not past

    def _do(self, line: str) -> bool:
        with suppress(Impossible):
            self.game.do(line, SHIFT)
            return True
        return False

    # Failures

    def _fail(self, failure: ScheduledFault) -> None:
        time, fault = failure.drawn(self.game.seed)
        key, states = str(failure.number), self.state["failures"]
        if key not in states:
            if failure.lasts is not None and time + failure.lasts <= self.now and time < 0:
                states[key] = None
            elif self._time_to_try(max(time, 0)) and self._unseen(fault.kind, fault.name):
                self._do(f"fault {fault}")
                states[key] = None
                if failure.lasts is not None:
                    states[key] = [self.now + failure.lasts + min(time, 0), fault.kind, fault.name]
                if failure.say:
                    self.game.say(said(failure.say), "warning")
        if states.get(key):
            ends, kind, name = states[key]
            if self._time_to_try(ends) and self._unseen(kind, name):
                self._do(f"repair {kind} {name}")
                states[key] = None

    def _unseen(self, kind: str, name: str) -> bool:
        return not catches_a_train(self.railway, self.now, name if kind == "points" else "")

    # Trains

    def _offer(self, booking: Booking, record: dict[str, Any]) -> None:
        working, game, offered = booking.working, self.game, self._offered(booking)
        if any(fold(name) == fold(booking.name) for name in self.railway.trains):
            self._time_to_try(0)
            return
        if booking.zone:
            safe = self._time_to_try(0) and not is_in_use(self.railway, booking.zone)
            if safe and self._do(working.line(f"on {booking.zone} toward {booking.toward}")):
                record.update(sent=self.now, next=offered, shunt=0)
                self.shunts[booking.name] = ""
            return
        if offered - booking.at >= _WORTH_A_MESSAGE and "told" not in record and self._is_time(booking.at):
            record["told"] = offered - booking.at
            game.say(
                _("{train} is running {time} late.").format(
                    train=booking.name, time=shift_report.minutes(record["told"])
                )
            )
        if self._time_to_try(offered) and working.origin not in self.queues:
            self.queues.add(working.origin)
            may_come = self._has_line_clear(booking, record) and can_be_sent(self.railway, booking.run)
            if may_come and self._do(working.line()):
                record["sent"] = self.now
                if booking.shunts:
                    self.shunts[booking.name] = ""
                if booking.say:
                    game.say(said(booking.say), "lesson")
        elif offered <= self.now:
            self.queues.add(working.origin)

    def _has_line_clear(self, booking: Booking, record: dict[str, Any]) -> bool:
        """The box in rear waits for it, but not for ever: in the end it sends its train on a written order."""
        end = booking.working.origin
        condition = self.game.station.line_clear.get(end)
        if condition is None or self.game.simulation.holds(condition):
            return True
        if "kept" not in record:
            record["kept"] = self.now
            self.game.say(
                _("The box toward {end} has a train for you, and waits for line clear.").format(end=end)
            )
        return self.now >= int(record["kept"]) + _WRITTEN_ORDER

    def _just(self, what: str, train: str, within: int = 0) -> bool:
        for event in reversed(self.game.register):
            if event.at < self.now - within:
                break
            if event.what == what and event["train"] == train:
                return True
        return False

    def _follow(self, booking: Booking, record: dict[str, Any]) -> None:
        name = booking.name
        train = self.railway.trains.get(name)
        if train is None:
            if "done" not in record and (name in self.shunts or not self._just("train-left", name)):
                record["lost"] = True
            record.setdefault("done", self.now)
            record["gone"] = True
            self.shunts.pop(name, None)
        elif "done" in record:
            if self._is_time(record["done"] + STABLED_FOR):
                self._do(f"remove {name}")
                self._follow(booking, record)
        elif name in self.shunts:
            self._shunt(booking, record)
        elif at_buffer(self.railway, train) and train.held_by in ("", f"buffer {train.destination}"):
            record["done"] = self.now
            self._is_time(self.now + STABLED_FOR)

    def _shunt(self, booking: Booking, record: dict[str, Any]) -> None:
        name, train = booking.name, self.railway.trains[booking.name]
        if "shunt" not in record and not train.calling and train.leaves_at is None:
            record.update(shunt=0, next=self.now)
        zone = self.railway.track.segments[train.path[-1]].zone
        if self.shunts[name] and not (train.held or train.shunting_to) and self._time_to_try(0):
            # `stop` makes a driver forget a shunt, and `start` does not bring it back.
            self._do(f"shunt {name} to {self.shunts[name]}")
        if zone and self.shunts[name] == zone and train.held:
            # An order from the autopilot may end a shunt on the spot, after this round has been made.
            within = _TRY_AGAIN if self._time_to_try(0) else 0
            if self._just("shunt-ended", name, within):
                self._shunted(booking, record)
        if "next" not in record or not self._is_time(record["next"]):
            return
        del record["next"]
        if booking.zone and not record["shunt"] and booking.say:
            self.game.say(said(booking.say), "lesson")
        if record["shunt"] < len(booking.shunts):
            self.shunts[name] = booking.shunts[record["shunt"]]
            record["shunt"] += 1
            if self._do(f"shunt {name} to {self.shunts[name]}") and not train.shunting_to:
                self._shunted(booking, record)
            return
        del self.shunts[name]
        if f"end {train.destination}" not in self.railway.track.places(train.path[-1], train.direction):
            self._do(f"reverse {name}")
        self._do(f"start {name}")

    def _shunted(self, booking: Booking, record: dict[str, Any]) -> None:
        self.shunts[booking.name] = ""
        if record["shunt"] < len(booking.shunts) or booking.working.destination:
            record["next"] = self.now + _BETWEEN_SHUNTS
            self._is_time(record["next"])
        else:
            record["done"] = self.now
            self._is_time(self.now + STABLED_FOR)
