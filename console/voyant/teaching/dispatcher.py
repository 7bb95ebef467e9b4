"""Works a shift's timetable: offers its trains, orders their shunts, and brings on the failures."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from attrs import evolve

from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.names import Ref
from voyant.prose.phrases import said
from voyant.railway.orders import Impossible
from voyant.relays.conditions import fold
from voyant.sim.events import FaultStruck, LeverRefusedError, ShuntEnded, TrainLeft
from voyant.teaching.block.advice import BlockMove, block_moves, lineman_move
from voyant.teaching.block.lineman import work_lineman
from voyant.teaching.block.neighbour_box import NeighbourBox
from voyant.teaching.block.progress import follow_through_block
from voyant.teaching.block.regulation import lapses_at, regulation
from voyant.teaching.block.section import sections
from voyant.teaching.neighbours import TELEPHONE
from voyant.teaching.state import BookingState, PendingRepair, ShiftState, TimetableState
from voyant.teaching.timetable import Booking, ScheduledFault, Timetable, minutes
from voyant.traffic.autopilot.director import AUTOPILOT
from voyant.traffic.dispatch import at_buffer, catches_a_train, has_room, is_in_use
from voyant.traffic.random_traffic import STABLED_FOR
from voyant.traffic.state import AutopilotState, Manner, Regulation, ShuntOrders

SHIFT = "shift"
_TRY_AGAIN = 5_000
BETWEEN_SHUNTS = 20_000
_WRITTEN_ORDER = 300_000
_WORTH_A_MESSAGE = 60_000
_NEWS_AHEAD = 180_000  # of a late train's booked time, when the telephone tells of it
_MOST_KEYS_AT_ONCE = 20


def keys_to_press(
    game: Game, timetable: Timetable, trains: Mapping[str, BookingState], lineman: int | None
) -> list[BlockMove]:
    """What waits to be done at the block instruments and the telephone."""
    moves = list(block_moves(game, timetable, trains))
    if timetable.lineman is not None and lineman is None and game.simulation.faults:
        struck = (event.at for event in reversed(game.register) if isinstance(event, FaultStruck))
        moves.append(lineman_move(game, next(struck, 0)))
    return moves


class TimetablePass:
    """One pass down the timetable. Made twice at one instant, it does nothing the second time."""

    def __init__(self, game: Game, timetable: Timetable, state: TimetableState) -> None:
        self.game, self.timetable = game, timetable
        self.now, self.railway = game.simulation.now, game.simulation.lineside
        self.before, self.trains, self.failures = state, {**state.trains}, {**state.failures}
        self.shunts = dict(game.state(ShuntOrders).shunts)
        self.dues: list[int] = []
        self.queues: set[str] = set()  # the ends at which a train is waiting to be sent
        self.lineman = state.lineman
        self.sections = sections(game, timetable, self.trains)

    def run(self) -> None:
        if self.railway.accident:
            return
        for failure in self.timetable.failures:
            self._fail(failure)
        self._work_apparatus()
        for booking in sorted(self.timetable.bookings, key=lambda one: (not one.zone, self._offered(one))):
            record = self.trains[booking.name]
            if record.sent is None:
                record = self._offer(booking, record)
            if record.sent is not None and not record.gone:
                record = self._follow(booking, record)
            self.trains[booking.name] = record
        self._work_apparatus()
        for _key in range(_MOST_KEYS_AT_ONCE):
            if not self._autopilot_presses_a_key():
                break
            self._work_apparatus()
        self._regulate()
        state = TimetableState(self.trains, self.failures, min(self.dues, default=None), self.lineman)
        if (state, self.shunts) != (self.before, self.game.state(ShuntOrders).shunts):
            self.game.remember(evolve(self.game.state(ShiftState), timetable=state), ShuntOrders(self.shunts))

    def _offered(self, booking: Booking) -> int:
        return booking.at + booking.lateness(self.game.seed)

    def _is_time(self, time: int) -> bool:
        if time > self.now:
            self.dues.append(time)
        return time <= self.now

    def _time_to_try(self, time: int) -> bool:
        """Whether to try now what was due at this time. The intervals are fixed, however the clock is run."""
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

    # The block and the telephone

    def _work_apparatus(self) -> None:
        if self.timetable.lineman is not None:
            self.lineman = work_lineman(self.game, self.timetable.lineman, self.lineman, self._time_to_try)
        boxes = [NeighbourBox(section, self.trains, self._is_time) for section in self.sections]
        for box in boxes:
            box.hear_answer()
        for booking in self.timetable.bookings if boxes else ():
            record = self.trains[booking.name]
            self.trains[booking.name] = follow_through_block(
                self.game, self.timetable, booking, record, booking.name in self.shunts, self._is_time
            )
        for box in boxes:
            box.work()

    def _autopilot_presses_a_key(self) -> bool:
        autopilot = self.game.state(AutopilotState)
        notice = (autopilot.manner or Manner()).notice_time
        moves = keys_to_press(self.game, self.timetable, self.trains, self.lineman) if autopilot.duty else []
        for move in moves:
            if (autopilot.duty is True or move.box in (autopilot.duty or ())) and self._is_time(
                move.since + notice
            ):
                with suppress(LeverRefusedError):
                    self.game.do(move.line, AUTOPILOT)
                    return True
        return False

    def _regulate(self) -> None:
        if (rules := regulation(self.game, self.timetable, self.trains)) != self.game.state(Regulation):
            self.game.remember(rules)
        for booking in self.timetable.bookings:
            if (booking.best.after or booking.best.platform) and self.trains[booking.name].done is None:
                self._is_time(lapses_at(self.game, booking))
        if self.timetable.overtime is not None:
            self._is_time(self.timetable.last_due(self.game.seed) + self.timetable.overtime)

    # Failures

    def _fail(self, failure: ScheduledFault) -> None:
        time, fault = failure.drawn(self.game.seed)
        key, states = str(failure.number), self.failures
        if key not in states:
            if failure.lasts is not None and time + failure.lasts <= self.now and time < 0:
                states[key] = None
            elif self._time_to_try(max(time, 0)) and self._is_harmless_now(fault.kind, fault.name):
                self._do(f"fault {fault}")
                states[key] = None
                if failure.lasts is not None:
                    states[key] = PendingRepair(
                        self.now + failure.lasts + min(time, 0), fault.kind, fault.name
                    )
                if failure.say:
                    self.game.say(said(failure.say), "warning")
        if repair := states.get(key):
            ends, kind, name = repair
            if self._time_to_try(ends) and self._is_harmless_now(kind, name):
                self._do(f"repair {kind} {name}")
                states[key] = None

    def _is_harmless_now(self, kind: str, name: str) -> bool:
        return not catches_a_train(self.railway, self.now, name if kind == "points" else "")

    # Trains

    def _offer(self, booking: Booking, record: BookingState) -> BookingState:
        working, game, offered = booking.working, self.game, self._offered(booking)
        if any(fold(name) == fold(booking.name) for name in self.railway.trains):
            self._time_to_try(0)
            return record
        if booking.zone:
            safe = self._time_to_try(0) and not is_in_use(self.railway, booking.zone)
            if safe and self._do(working.line(f"on {booking.zone} toward {booking.toward}")):
                record = evolve(record, sent=self.now, next_order=offered, shunts_given=0)
                self.shunts[booking.name] = ""
            return record
        record = self._tell_of_delay(booking, record)
        if section := next((one for one in self.sections if booking in one.inward), None):
            self._is_time(offered)
            if (arrives := section.arrives_at(booking)) is None:
                return record
            offered = arrives
        if self._time_to_try(offered) and working.origin not in self.queues:
            self.queues.add(working.origin)
            record, clear = self._ask_line_clear(booking, record)
            if clear and has_room(self.game.simulation, booking.run) and self._do(working.line()):
                record = evolve(record, sent=self.now)
                if booking.shunts:
                    self.shunts[booking.name] = ""
                if booking.say:
                    game.say(said(booking.say), "lesson")
        elif offered <= self.now:
            self.queues.add(working.origin)
        return record

    def _tell_of_delay(self, booking: Booking, record: BookingState) -> BookingState:
        delay, telephone = booking.lateness(self.game.seed), self.timetable.lineman is not None
        told_at = booking.at - telephone * _NEWS_AHEAD
        if delay < _WORTH_A_MESSAGE or record.announced_delay is not None or not self._is_time(told_at):
            return record
        message = _("{train} is running {time} late.")
        if telephone:
            self._do(f"press {TELEPHONE}-rings")
            message = _("By telephone: {train} is running {time} late.")
        self.game.say(message.format(train=shown(booking.name), time=minutes(delay)))
        return evolve(record, announced_delay=delay)

    def _ask_line_clear(self, booking: Booking, record: BookingState) -> tuple[BookingState, bool]:
        """Whether the box in rear may send the train. After a long wait, it sends it on a written order."""
        end = booking.working.origin
        condition = self.game.station.line_clear.get(end)
        if condition is None or self.game.simulation.holds(condition):
            return record, True
        if record.kept is not None:
            return record, self.now >= record.kept + _WRITTEN_ORDER
        self.game.say(
            _("The box toward {end} has a train for you, and waits for line clear.").format(end=shown(end))
        )
        return evolve(record, kept=self.now), False

    def _just(self, kind: type[TrainLeft | ShuntEnded], train: str, within: int = 0) -> bool:
        """Whether this has happened to a train in the last `within` milliseconds."""
        for event in reversed(self.game.register):
            if event.at < self.now - within:
                break
            if isinstance(event, kind) and event.train == train:
                return True
        return False

    def _follow(self, booking: Booking, record: BookingState) -> BookingState:
        name = booking.name
        train = self.railway.trains.get(name)
        if train is None:
            if record.done is None:
                lost = name in self.shunts or not self._just(TrainLeft, name)
                record = evolve(record, done=self.now, lost=lost)
            self.shunts.pop(name, None)
            return evolve(record, gone=True)
        if record.done is not None:
            if self._is_time(record.done + STABLED_FOR) and self._do(f"remove {name}"):
                return self._follow(booking, record)
        elif name in self.shunts:
            return self._shunt(booking, record)
        elif at_buffer(self.railway, train) and train.stopping_for in (
            None,
            Ref("buffer", train.destination),
        ):
            return self._stabled(record)
        return record

    def _shunt(self, booking: Booking, record: BookingState) -> BookingState:
        name, train = booking.name, self.railway.trains[booking.name]
        if record.shunts_given is None and not train.calling and train.leaves_at is None:
            record = evolve(record, shunts_given=0, next_order=self.now)
        zone = self.railway.track.segments[train.path[-1]].zone
        if self.shunts[name] and not (train.held or train.shunting_to) and self._time_to_try(0):
            # `stop` makes a driver forget a shunt, and `start` does not bring it back.
            self._do(f"shunt {name} to {self.shunts[name]}")
        if zone and self.shunts[name] == zone and train.held:
            # An order from the autopilot may end a shunt on the spot, after this pass has been made.
            within = _TRY_AGAIN if self._time_to_try(0) else 0
            if self._just(ShuntEnded, name, within):
                record = self._shunted(booking, record)
        if record.next_order is None or not self._is_time(record.next_order):
            return record
        record, given = evolve(record, next_order=None), record.shunts_given or 0
        if booking.zone and not given and booking.say:
            self.game.say(said(booking.say), "lesson")
        if given < len(booking.shunts):
            self.shunts[name] = booking.shunts[given]
            record = evolve(record, shunts_given=given + 1)
            if self._do(f"shunt {name} to {self.shunts[name]}") and not train.shunting_to:
                return self._shunted(booking, record)
            return record
        del self.shunts[name]
        if Ref("end", train.destination) not in self.railway.track.reachable(train.path[-1], train.direction):
            self._do(f"reverse {name}")
        self._do(f"start {name}")
        return record

    def _shunted(self, booking: Booking, record: BookingState) -> BookingState:
        self.shunts[booking.name] = ""
        if (record.shunts_given or 0) < len(booking.shunts) or booking.working.destination:
            self.dues.append(self.now + BETWEEN_SHUNTS)
            return evolve(record, next_order=self.now + BETWEEN_SHUNTS)
        return self._stabled(record)

    def _stabled(self, record: BookingState) -> BookingState:
        self.dues.append(self.now + STABLED_FOR)
        return evolve(record, done=self.now)
