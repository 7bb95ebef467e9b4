"""The score of a shift: all that has cost points so far, and whether it was the player who worked it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attrs import frozen

from voyant.game.game import Game
from voyant.game.journal import PLAYER
from voyant.game.shown_names import shown
from voyant.i18n import _, ngettext
from voyant.loader.devices import Bell
from voyant.prose.state_words import kind_word
from voyant.railway.driver import PROCEED
from voyant.relays.conditions import fold
from voyant.sim.event_rows import stored_name
from voyant.sim.events import (
    AccidentHappened,
    ButtonPressed,
    Event,
    FaultRepaired,
    FaultStruck,
    LeverRefused,
    SealBroken,
    SignalOverrun,
    SignalPassed,
    StateChanged,
    TrainAuthorised,
    WrongRoadTaken,
)
from voyant.teaching.state import BookingState, ShiftState
from voyant.teaching.timetable import Booking, Timetable, minutes
from voyant.traffic.autopilot.director import AUTOPILOT
from voyant.traffic.autopilot.station_index import index_of
from voyant.traffic.state import AutopilotState

_MINUTE = 60_000
_MOST_MINUTES = 5  # of a train's delay, or of a bell's ringing, that are counted
_TAKEN_OFF = _NO_LINE_CLEAR = 15
_EXCUSED = 5 * _MINUTE  # of the delay of a train that met a failure, where no lineman can be called
_GIVEN_UP = 10 * _MINUTE  # overdue by this much, a train counts as never worked until it is
_LEFT_OPEN, _A_SIGNAL_LEFT_OPEN = 2 * _MINUTE, 2
_MOST_FOR_HINTS = 30
_NOT_MOVES = ("wait", "autopilot", "seed", "clock", "traffic")

Spans = Sequence[tuple[int, float]]


class _Mark(NamedTuple):
    """The words for an event in the debrief, what it costs, and what it costs while something is out of order."""

    text: str
    cost: int
    cost_in_failure: int


def _mark(event: Event) -> _Mark | None:
    match event:
        case LeverRefused():
            return _Mark(_("lever {lever} refused").format(lever=shown(event.lever)), 1, 0)
        case SealBroken():
            return _Mark(_("seal broken on lever {lever}").format(lever=shown(event.lever)), 10, 0)
        case ButtonPressed(recorded=True):
            return _Mark(_("emergency button {button} used").format(button=shown(event.button)), 10, 0)
        case TrainAuthorised():
            return _Mark(_("{train} authorised past a closed signal").format(train=shown(event.train)), 3, 0)
        case SignalOverrun():
            return _Mark(
                _("{train} passed signal {signal} at danger").format(
                    train=shown(event.train), signal=shown(event.signal)
                ),
                20,
                20,
            )
        case WrongRoadTaken():
            return _Mark(_("{train} sent the wrong way").format(train=shown(event.train)), 10, 10)
        case FaultStruck():
            return _Mark(_("failure of {name}").format(name=f"{kind_word(event.kind)} {event.name}"), 0, 0)
        case FaultRepaired():
            return _Mark(_("{name} mended").format(name=f"{kind_word(event.kind)} {event.name}"), 0, 0)
        case AccidentHappened():
            return _Mark(_("accident to {train}").format(train=shown(event.accident.train)), 100, 100)
    return None


@frozen
class ReportLine:
    """A line of the debrief, and the train that it is about, if any.

    `what` is the stored name of its event, or else `delay`, `overdue`, `never-worked`, `taken-off`,
    `no-line-clear`, `bell`, `signal-left-open` or `hints`.
    """

    at: int
    what: str
    text: str
    cost: int
    train: str = ""


def _until(game: Game) -> int:
    ended = game.state(ShiftState).ended
    return game.simulation.now if ended is None else ended


def _events(game: Game) -> list[Event]:
    ended = game.state(ShiftState).ended
    return [event for event in game.register if ended is None or event.at <= ended]


def _failures(events: Sequence[Event]) -> list[tuple[int, float]]:
    """From when to when something was out of order."""
    since: dict[tuple[str, str], int] = {}
    spans: list[tuple[int, float]] = []
    for event in events:
        if isinstance(event, FaultStruck):
            since.setdefault((event.kind, event.name), event.at)
        elif isinstance(event, FaultRepaired) and (part := (event.kind, event.name)) in since:
            spans.append((since.pop(part), event.at))
    return spans + [(start, math.inf) for start in since.values()]


def _trains(game: Game, timetable: Timetable, failures: Spans) -> Iterator[ReportLine]:
    records = game.state(ShiftState).trains
    for booking in timetable.bookings:
        name, record = booking.name, records.get(booking.name) or BookingState()
        if record.had_line_clear is False and record.onward is not None:
            text = _("{train} sent on without line clear").format(train=shown(name))
            yield ReportLine(record.onward, "no-line-clear", text, _NO_LINE_CLEAR, name)
        if record.lost and record.done is not None:
            text = _("{train} gone with its work undone").format(train=shown(name))
            yield ReportLine(record.done, "taken-off", text, _TAKEN_OFF, name)
        elif line := _delay(game, timetable, booking, record.done, failures):
            yield line


def _delay(
    game: Game, timetable: Timetable, booking: Booking, done: int | None, failures: Spans
) -> ReportLine | None:
    name, at = booking.name, _until(game) if done is None else done
    if (late := at - booking.due) < _MINUTE:
        return None
    brought = booking.lateness(game.seed)
    hindered = timetable.lineman is None and any(
        start <= at and booking.at + brought <= end for start, end in failures
    )
    own = max(late - brought - hindered * _EXCUSED, 0)
    cost = min(own // _MINUTE, _MOST_MINUTES) * booking.weight
    if done is None and own >= _GIVEN_UP:
        cost = max(cost, _TAKEN_OFF, math.ceil(100 / len(timetable.bookings)))
        return ReportLine(at, "never-worked", _("{train} never worked").format(train=shown(name)), cost, name)
    message = _("{train}: {time} overdue") if done is None else _("{train}: {time} late")
    text = message.format(train=shown(name), time=minutes(late))
    if brought >= _MINUTE:
        text += " " + _("(it came {time} late)").format(time=minutes(brought))
    if hindered:
        text += " " + _("(during a failure)")
    return ReportLine(at, "overdue" if done is None else "delay", text, cost, name)


def _bells(
    game: Game, timetable: Timetable, events: Sequence[Event], failures: Spans
) -> Iterator[ReportLine]:
    """The bells that rang for a minute or more. One that a failure may have set off is excused."""
    since: dict[str, int] = {}
    spans = []
    for event in events:
        if isinstance(event, StateChanged) and event.device.kind == "bell":
            if event.state == "ringing":
                since.setdefault(event.device.name, event.at)
            elif event.device.name in since:
                spans.append((event.device.name, since.pop(event.device.name), event.at))
    offers = {fold(f"from-{one.end}") for one in timetable.neighbours}
    for name, start, end in (*spans, *((name, start, _until(game)) for name, start in since.items())):
        excused = fold(name) not in offers and any(low <= end and start <= high for low, high in failures)
        if (
            end - start >= _MINUTE
            and not excused
            and game.station.find(Bell, name).box not in timetable.colleague
        ):
            text = _("bell {name} left ringing for {time}").format(
                name=shown(name), time=minutes(end - start)
            )
            yield ReportLine(start, "bell", text, min((end - start) // _MINUTE, _MOST_MINUTES))


def _signals(game: Game, events: Sequence[Event]) -> Iterator[ReportLine]:
    """The stop signals, closed as a rule, that stayed open behind a train."""
    signals, usually_open = game.station.track.signals, index_of(game.station).usually_open
    since: dict[str, SignalPassed] = {}
    spans: list[tuple[SignalPassed, int]] = []
    for event in events:
        if isinstance(event, SignalPassed) and event.aspect in PROCEED:
            signal = signals[event.signal]
            if signal.stops and signal.type != "chock" and event.signal not in usually_open:
                since.setdefault(event.signal, event)
        elif (
            isinstance(event, StateChanged)
            and event.device.kind == "signal"
            and event.state not in PROCEED
            and (passed := since.pop(event.device.name, None))
        ):
            spans.append((passed, event.at))
    # A signal that closes at the very instant of the passing may have been told of first.
    still = (
        one
        for one in since.values()
        if game.finished or game.simulation.lineside.aspects[one.signal] in PROCEED
    )
    for passed, end in (*spans, *((one, _until(game)) for one in still)):
        if end - passed.at >= _LEFT_OPEN:
            text = _("signal {signal} left open behind {train}").format(
                signal=shown(passed.signal), train=shown(passed.train)
            )
            yield ReportLine(passed.at, "signal-left-open", text, _A_SIGNAL_LEFT_OPEN, passed.train)


def entries(game: Game, timetable: Timetable) -> list[ReportLine]:
    """All that goes into the debrief, up to now or to the end of the shift, in order of time."""
    events = _events(game)
    failures = _failures(events)
    found = [*_trains(game, timetable, failures), *_bells(game, timetable, events, failures)]
    found += _signals(game, events)
    # A lineman may mend a treadle, say, before the player has freed the route that it left locked.
    aftermath = 0 if timetable.lineman is None else _EXCUSED
    for event in events:
        if mark := _mark(event):
            excused = any(start <= event.at <= end + aftermath for start, end in failures)
            cost = mark.cost_in_failure if excused else mark.cost
            found.append(
                ReportLine(event.at, stored_name(event), mark.text, cost, getattr(event, "train", ""))
            )
    if hints := game.state(ShiftState).hints:
        text = ngettext("{count} hint", "{count} hints", len(hints)).format(count=len(hints))
        found.append(ReportLine(hints[-1], "hints", text, min(len(hints), _MOST_FOR_HINTS)))
    return sorted(found, key=lambda entry: entry.at)


def score(found: Sequence[ReportLine]) -> int:
    return max(100 - sum(entry.cost for entry in found), 0)


def trains_worked(game: Game) -> int:
    return sum(one.done is not None and not one.lost for one in game.state(ShiftState).trains.values())


def autopilot_moves(game: Game, timetable: Timetable) -> int:
    """The moves that the autopilot made in the player's stead, and not as a colleague."""
    colleagues = {lever.name for lever in game.station.levers.values() if lever.box in timetable.colleague}
    entries = (one for one in game.journal.entries if one.by == AUTOPILOT)
    return sum(
        one.line.split()[1] not in colleagues and one.memory.state(AutopilotState).duty != timetable.colleague
        for one in entries
    )


def was_worked(game: Game, timetable: Timetable) -> bool:
    """Whether the player worked the shift: three quarters of its trains, and nine in ten of the moves."""
    lines = (one.line for one in game.journal.entries if one.by == PLAYER)
    own = sum(line.partition(" ")[0] not in _NOT_MOVES for line in lines)
    enough = 4 * trains_worked(game) >= 3 * (len(timetable.bookings) + timetable.skipped)
    return enough and own > 0 and own >= 9 * autopilot_moves(game, timetable)
