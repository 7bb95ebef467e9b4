"""The debrief of a shift as data: its score, its costliest moments, and the booked and the real run of each train."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attrs import frozen

from voyant.game.game import Game
from voyant.game.memory import Completion
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.names import Ref
from voyant.railway.track import RIGHT, Track
from voyant.sim import events
from voyant.sim.events import Event
from voyant.teaching.block.section import NOTICE, Section, sections
from voyant.teaching.score import ReportLine, entries, score
from voyant.teaching.state import BookingState, ShiftState
from voyant.teaching.timetable import Booking, Timetable

_MOMENTS = 3
_RUN_UP = 45_000  # before a moment, to go back to


class Point(NamedTuple):
    """A time of the simulation, and a place in metres from the left of the plan. A section in rear may lie beyond."""

    at: int
    metres: float


@frozen
class Run:
    """A train's line on a time-distance graph. `booked` is drawn straight between its booked times."""

    booking: Booking
    booked: tuple[Point, ...]
    real: tuple[Point, ...]


@frozen
class Moment:
    """Something that cost points. `at` is when it could still be avoided, and `game.rewind(position)` goes there."""

    at: int
    position: int
    text: str
    cost: int
    train: str


@frozen
class Debrief:
    """All that the debrief shows. `places` are the ends and the platforms, for the axis of the graph."""

    score: int
    earned: bool  # it is over, and the player worked it
    lines: tuple[ReportLine, ...]
    moments: tuple[Moment, ...]  # the costliest first
    runs: tuple[Run, ...]
    places: tuple[tuple[str, float], ...]


def quiet_moment(game: Game, time: int) -> int:
    """The last position in the journal, no later than a time, at which no director was in the middle of anything."""
    journal = game.journal
    waits = (
        at
        for at, entry in enumerate(journal.entries)
        if at >= journal.floor and entry.at <= time and entry.line.startswith("wait ")
    )
    return max(waits, default=journal.floor)


def debrief(game: Game, timetable: Timetable) -> Debrief:
    """The debrief, so far or at the end."""
    lines, metres, state = entries(game, timetable), _distances(game.station.track), game.state(Completion)
    known = game.state(ShiftState).trains
    records = {one.name: known.get(one.name) or BookingState() for one in timetable.bookings}
    block = sections(game, timetable, records)
    told: dict[str, list[Event]] = {name: [] for name in records}
    for event in game.register:
        told.get(getattr(event, "train", ""), []).append(event)
    runs = []
    for one in timetable.bookings:
        rear = next((section for section in block if one in section.inward), None)
        real = _real(game, one, records[one.name], told[one.name], metres, rear)
        runs.append(Run(one, _booked(game, one, metres, rear), tuple(real)))
    costly = sorted((one for one in lines if one.cost and one.what != "hints"), key=lambda one: -one.cost)
    named = {Ref("end", end): None for one in timetable.bookings for end in _ends(one) if end}
    named |= {Ref("zone", one.working.calls[0]): None for one in timetable.bookings if one.working.calls}
    return Debrief(
        score(lines),
        state.finished and not state.failed and not state.unearned,
        tuple(lines),
        tuple(_moment(game, timetable, line, told.get(line.train, ()), block) for line in costly[:_MOMENTS]),
        tuple(runs),
        tuple(sorted(((place.name, metres[place]) for place in named), key=lambda pair: pair[1])),
    )


def _ends(booking: Booking) -> tuple[str, str]:
    return booking.working.origin, booking.working.destination


# The graph


def _distances(track: Track) -> dict[Ref, float]:
    """How far each end, signal and zone is from the left of the plan, by the longest road. A zone is at its middle."""
    lengths = [0.0 if one.offstage else one.length for one in track.segments]
    starts, ahead = [0.0] * len(lengths), [track.onward(one.index, RIGHT) for one in track.segments]
    behind = [0] * len(lengths)
    for index in (index for following in ahead for index in following):
        behind[index] += 1
    order = [index for index, count in enumerate(behind) if not count]
    for index in order:
        for following in ahead[index]:
            starts[following] = max(starts[following], starts[index] + lengths[index])
            behind[following] -= 1
            order += [] if behind[following] else [following]
    # A short line that joins from the left is drawn up to where it joins.
    for index in reversed(order):
        if ahead[index]:
            starts[index] = min(starts[one] for one in ahead[index]) - lengths[index]
    found: dict[Ref, float] = {}
    zones: dict[str, list[float]] = {}
    for segment, start, length in zip(track.segments, starts, lengths, strict=True):
        for direction, joint in enumerate(segment.joints):
            found |= {Ref("signal", name): start + direction * length for name in joint.signals}
        zones.setdefault(segment.zone, []).extend((start, start + length))
    for name, end in track.ends.items():
        found[Ref("end", name)] = found[Ref("buffer", name)] = (
            starts[end.segment] + end.direction * lengths[end.segment]
        )
    return found | {Ref("zone", name): (min(ends) + max(ends)) / 2 for name, ends in zones.items()}


def _rear_box(game: Game, metres: dict[Ref, float], rear: Section) -> float:
    outward = 1 if game.station.track.ends[rear.end].direction == RIGHT else -1
    return metres[Ref("end", rear.end)] + outward * rear.neighbour.section


def _booked(
    game: Game, booking: Booking, metres: dict[Ref, float], rear: Section | None
) -> tuple[Point, ...]:
    working = booking.working
    origin = Ref("zone", booking.zone) if booking.zone else Ref("end", working.origin)
    stops = [(_rear_box(game, metres, rear), NOTICE) if rear else (metres[origin], 0)]
    stops += [(metres[Ref("zone", zone)], working.dwell) for zone in working.calls[:1]]
    stops += [(metres[Ref("zone", zone)], 0) for zone in booking.shunts]
    stops += [(metres[Ref("end", working.destination)], 0)] if working.destination else []
    legs = [abs(after[0] - before[0]) for before, after in itertools.pairwise(stops)]
    running = max(booking.due - booking.at - sum(stay for _, stay in stops), 0)
    points, time = [], float(booking.at)
    for (place, stay), leg in zip(stops, (*legs, 0), strict=True):
        points += [Point(round(time), place), *([Point(round(time) + stay, place)] if stay else [])]
        time += stay + running * leg / (sum(legs) or 1)
    return tuple(points)


def _real(
    game: Game,
    booking: Booking,
    record: BookingState,
    told: Sequence[Event],
    metres: dict[Ref, float],
    rear: Section | None,
) -> Iterator[Point]:
    ended = game.state(ShiftState).ended
    until = game.simulation.now if ended is None else ended
    place = None
    if rear and rear.offered_at(booking) <= until:
        place, enters = _rear_box(game, metres, rear), rear.enters_at(booking)
        yield Point(rear.offered_at(booking), place)
        yield Point(until if enters is None else min(enters, until), place)
    standing = False
    for event in told:
        if event.at > (until if record.done is None else record.done):
            break
        if isinstance(event, events.TrainStarted) and standing and place is not None:
            standing = False
            yield Point(event.at, place)
        elif (ref := _place_of(event)) in metres:
            place = metres[ref]
            standing = not isinstance(event, events.TrainEntered | events.SignalPassed | events.TrainLeft)
            yield Point(max(event.at, min(booking.at, until)), place)
    if standing and record.done is None and place is not None:
        yield Point(until, place)


def _place_of(event: Event) -> Ref | None:
    match event:
        case events.TrainPlaced() | events.TrainCalled() | events.ShuntEnded():
            return Ref("zone", event.zone)
        case events.TrainEntered() | events.TrainLeft() | events.TrainArrived():
            return Ref("end", event.end)
        case events.SignalPassed():
            return Ref("signal", event.signal)
        case events.TrainStopped():
            return event.cause
    return None


# The costliest moments


def _moment(
    game: Game, timetable: Timetable, line: ReportLine, told: Sequence[Event], block: Sequence[Section]
) -> Moment:
    at, text = line.at - _RUN_UP, line.text
    if line.what in ("delay", "overdue", "never-worked"):
        booking = next(one for one in timetable.bookings if one.name == line.train)
        start, end = _longest_wait(game, booking, told, line.at)
        at = start - _RUN_UP
        if culprit := _in_the_way(booking, start, end, block):
            at = min(at, culprit[0] - _RUN_UP)
            text = _("{delay}, behind {other}").format(delay=text, other=shown(culprit[1]))
    position = quiet_moment(game, at)
    entries = game.journal.entries
    return Moment(
        entries[position].at if position < len(entries) else 0, position, text, line.cost, line.train
    )


def _longest_wait(game: Game, booking: Booking, told: Sequence[Event], until: int) -> tuple[int, int]:
    """The longest time for which a train was kept outside, or stood beyond its booked stop."""
    record = game.state(ShiftState).trains.get(booking.name) or BookingState()
    offered = booking.at + booking.lateness(game.seed)
    let_in = next((time for time in (record.accepted, record.sent) if time is not None), until)
    waits, since = [(offered, max(let_in, offered))], offered if booking.zone else None
    for event in told:
        if isinstance(event, events.TrainStopped | events.TrainReady):
            since = max(event.at, offered)
        elif isinstance(event, events.TrainStarted) and since is not None:
            waits.append((since, event.at))
            since = None
    waits += [(since, until)] if since is not None and record.done is None else []
    return max(waits, key=lambda wait: wait[1] - wait[0])


def _in_the_way(booking: Booking, start: int, end: int, block: Sequence[Section]) -> tuple[int, str] | None:
    """The train that held this one's section for most of its wait, and when the player let it in."""
    found = []
    for section in (one for one in block if one.end in _ends(booking)):
        for other in (one for one in (*section.inward, *section.outward) if one is not booking):
            record = section.trains[other.name]
            spans = [(record.accepted, record.inside)] if other in section.inward else []
            spans += [(record.onward, section.clears_at(other))] if other in section.outward else []
            for first, last in spans:
                if (
                    first is not None
                    and (shared := min(end if last is None else last, end) - max(first, start)) > 0
                ):
                    found.append((shared, min(first, record.accepted or record.sent or first), other.name))
    return max(found)[1:] if found else None
