"""Notes when a train clears the section behind it, comes to need the one ahead, and enters that."""

from __future__ import annotations

from collections.abc import Callable

from attrs import evolve

from voyant.game.game import Game
from voyant.railway.trains import Train
from voyant.railway.view import RailwayView
from voyant.teaching.state import BookingState
from voyant.teaching.timetable import Booking, Timetable

_READY_AHEAD = 60_000  # of its departure, when a standing train needs the line


def follow_through_block(
    game: Game,
    timetable: Timetable,
    booking: Booking,
    record: BookingState,
    awaits_orders: bool,
    is_time: Callable[[int], bool],
) -> BookingState:
    """A train's record, brought up to date. `is_time` says whether a time has come, and notes it if not."""
    now, railway, end = game.simulation.now, game.simulation.lineside, booking.working.destination
    train = railway.trains.get(booking.name) if record.sent is not None else None
    entered = record.done is not None or (train is not None and _is_protected(railway, train))
    if record.accepted is not None and record.inside is None and entered:
        record = evolve(record, inside=now)
    if record.done is not None or not end:
        return record
    ahead = next((one for one in timetable.neighbours if one.takes and one.end == end), None)
    if ahead and record.wants_line is None:
        ready = _ready_at(game, booking, record, train, awaits_orders=awaits_orders, single=ahead.single)
        if ready is not None and is_time(ready):
            record = evolve(record, wants_line=now)
    if train is None:
        return record
    if record.onward is None and not awaits_orders and _is_away(railway, train, end):
        return evolve(record, onward=now)
    if record.onward is not None and record.had_line_clear is not False:
        set_back = train.direction != railway.track.ends[end].direction
        return evolve(record, onward=None, had_line_clear=None) if set_back else record
    return record


def _ready_at(
    game: Game,
    booking: Booking,
    record: BookingState,
    train: Train | None,
    *,
    awaits_orders: bool,
    single: bool,
) -> int | None:
    """When a train will need line clear, if that is known yet. A single line is not taken before its time."""
    if train is None:
        through = not booking.working.calls and not booking.shunts
        return record.accepted if through and not single else None
    if awaits_orders:
        waits_to_start = booking.zone and not booking.shunts
        return booking.at + booking.lateness(game.seed) - _READY_AHEAD if waits_to_start else None
    if train.leaves_at is not None:
        return train.leaves_at - _READY_AHEAD
    return None if train.calling else 0


def _is_protected(railway: RailwayView, train: Train) -> bool:
    """Whether a train has a stop signal behind it, or will meet none."""
    track = railway.track
    if any(track.signals[name].stops for name in train.passed):
        return True
    ahead = track.beyond(train.path[-1], train.direction)
    return not any(track.signals[name].stops for one in ahead for name in one.joints[train.direction].signals)


def _is_away(railway: RailwayView, train: Train, end: str) -> bool:
    """Whether a train is running out to an end, with no stop signal left before it."""
    if train.calling or train.leaves_at is not None or train.shunting_to or train.held:
        return False
    for segment in railway.road(train.path[-1], train.direction):
        if segment.offstage == end and railway.track.ends[end].direction == train.direction:
            return True
        if any(railway.track.signals[name].stops for name in segment.joints[train.direction].signals):
            break
    return False
