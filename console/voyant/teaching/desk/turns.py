"""Where a booked train turns back, and when."""

from __future__ import annotations

from typing import NamedTuple

from voyant.game.game import Game
from voyant.names import Ref
from voyant.railway.track import Track
from voyant.sim.sandbox import run_for
from voyant.teaching.dispatcher import BETWEEN_SHUNTS
from voyant.teaching.state import BookingState
from voyant.teaching.timetable import Booking

_LOOK_AHEAD = 600_000


class Turn(NamedTuple):
    """A change of ends on `zone`, to go `onward`. `at` is when it sets off again, if that can be told yet."""

    zone: str
    onward: str
    at: int | None


def _stops(booking: Booking, platform: str) -> list[Ref]:
    zones = [*([platform] if booking.working.calls else []), *booking.shunts]
    end = booking.working.destination
    return [*(Ref("zone", zone) for zone in zones), *([Ref("end", end)] if end else [])]


def _turning_stops(track: Track, booking: Booking, stops: list[Ref]) -> list[int]:
    """Which of the stops have the next one behind them."""

    def segments(zone: str) -> list[int]:
        return [one.index for one in track.segments if one.zone == zone]

    if booking.zone:
        here, direction = segments(booking.zone), track.ends[booking.toward].direction
    else:
        end = track.ends[booking.working.origin]
        here, direction = [end.segment], 1 - end.direction
    found = []
    for at, stop in enumerate(stops):
        ahead, behind = (
            any(stop in track.reachable(one, way) for one in here) for way in (direction, 1 - direction)
        )
        if behind and not ahead:
            direction = 1 - direction
            found += [at - 1] if at else []
        here = segments(stop.name)
    return found


def next_turn(game: Game, booking: Booking, record: BookingState, platform: str) -> Turn | None:
    """The next place at which a train is booked to change ends. `platform` is that of its call, if it has one."""
    stops, train = _stops(booking, platform), game.simulation.trains.get(booking.name)
    calls = bool(booking.working.calls)
    if train is None or record.sent is None or train.calling or train.leaves_at is not None:
        current = 0
    elif record.next_order is not None:
        current = calls + (record.shunts_given or 0) - 1
    elif train.shunting_to or (train.held and booking.shunts):
        current = calls + max((record.shunts_given or 0) - 1, 0)
    else:
        return None
    at = next((one for one in _turning_stops(game.station.track, booking, stops) if one >= current), None)
    if at is None:
        return None
    zone = stops[at].name
    time = None
    if train is not None and at == current:
        time = train.leaves_at if train.leaves_at is not None else record.next_order
        time = _arrival(game, booking.name, zone) if time is None else time
    return Turn(zone, stops[at + 1].name, time)


def _arrival(game: Game, name: str, zone: str) -> int | None:
    """When a train will be ready to leave a zone again, if the road that it has takes it there."""
    fork = game.simulation.fork(trains="running")
    run_for(fork, _LOOK_AHEAD, lambda: name not in fork.trains or not fork.trains[name].moving)
    train = fork.trains.get(name)
    if train is None or train.moving or fork.station.track.segments[train.path[-1]].zone != zone:
        return None
    return fork.now + BETWEEN_SHUNTS if train.leaves_at is None else train.leaves_at
