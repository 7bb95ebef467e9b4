"""The order in which a shift's trains are best taken, and what that and the block forbid to the autopilot."""

from __future__ import annotations

from collections.abc import Mapping

from voyant.game.game import Game
from voyant.names import Ref
from voyant.teaching.block.section import sections
from voyant.teaching.state import BookingState, ShiftState
from voyant.teaching.timetable import Booking, Timetable
from voyant.traffic.state import Regulation


def gives_way_to(
    game: Game, timetable: Timetable, trains: Mapping[str, BookingState], booking: Booking
) -> str:
    """The train for which the best order still holds this one, if any.

    A hold lapses when the train is due away, since by then the day has gone otherwise than was foreseen.
    """
    best, lapses = booking.best, lapses_at(game, booking)
    if game.state(ShiftState).first_come or game.simulation.now >= lapses:
        return ""
    for other in timetable.bookings:
        if other.name in best.after and not _has_gone_ahead(game, booking, other, trains[other.name]):
            return other.name
    return ""


def lapses_at(game: Game, booking: Booking) -> int:
    return booking.due + booking.lateness(game.seed)


def _has_gone_ahead(game: Game, booking: Booking, other: Booking, record: BookingState) -> bool:
    """Whether another train has taken the line that both want."""
    mine, its = booking.working, other.working
    shared = mine.destination if booking.best.before else mine.origin
    if record.done is not None:
        return True
    if (
        not booking.best.before
        and shared == its.origin
        and (shared != its.destination or record.sent is None)
    ):
        return record.accepted is not None
    if shared == its.destination:
        return record.onward is not None
    train, signals = game.simulation.trains.get(other.name), game.station.track.signals
    return train is not None and any(signals[name].stops for name in train.passed)


def held_outside(
    game: Game, timetable: Timetable, trains: Mapping[str, BookingState], booking: Booking
) -> str:
    """The train for which this one is best left with the neighbour, if any."""
    return "" if booking.best.before else gives_way_to(game, timetable, trains, booking)


def held_inside(
    game: Game, timetable: Timetable, trains: Mapping[str, BookingState], booking: Booking
) -> str:
    """The train for which this one is best held at a signal, if any."""
    return gives_way_to(game, timetable, trains, booking) if booking.best.before else ""


def _other_platforms(game: Game, booking: Booking) -> list[Ref]:
    """The platforms to keep a train out of, as long as the best one can be had."""
    platform, simulation = booking.best.platform, game.simulation
    if not platform or game.state(ShiftState).first_come or not simulation.trains[booking.name].calling:
        return []
    others = (one for one in simulation.trains.values() if one.name != booking.name)
    taken = any(simulation.lineside.on_zone(one, platform) for one in others)
    if (
        taken
        or any(one.name == platform for one in simulation.faults)
        or simulation.now >= lapses_at(game, booking)
    ):
        return []
    train = simulation.trains[booking.name]
    if Ref("zone", platform) not in game.station.track.reachable(train.path[-1], train.direction):
        return []
    return [Ref("zone", zone) for zone in booking.working.calls if zone != platform]


def regulation(game: Game, timetable: Timetable, trains: Mapping[str, BookingState]) -> Regulation:
    """Where each train on the plan is not to be sent yet."""
    blocked = {
        one.end
        for one in sections(game, timetable, trains)
        if one.neighbour.takes and not one.is_up("cleared")
    }
    barred = {}
    for booking in timetable.bookings:
        record = trains[booking.name]
        if record.sent is None or record.done is not None or booking.name not in game.simulation.trains:
            continue
        places = _other_platforms(game, booking)
        if booking.working.destination in blocked and record.onward is None:
            places.append(Ref("end", booking.working.destination))
        if booking.best.before and record.onward is None and held_inside(game, timetable, trains, booking):
            places.append(booking.best.before)
        if places:
            barred[booking.name] = tuple(dict.fromkeys(places))
    return Regulation(barred)
