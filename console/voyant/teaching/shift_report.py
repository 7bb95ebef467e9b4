"""The reports of a shift: its timetable, the debrief with its score, and the train register."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attrs import frozen

from voyant.codec import printable
from voyant.game.game import Game
from voyant.i18n import _, ngettext
from voyant.loader.quantities import written_clock
from voyant.prose.phrases import said
from voyant.prose.state_words import kind_word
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
    TrainAuthorised,
    WrongRoadTaken,
)
from voyant.teaching.state import BookingState, ShiftState
from voyant.teaching.timetable import Booking, Timetable, hour_of

_MINUTE = 60_000
_A_MINUTE_LATE, _MOST_FOR_DELAY, _TAKEN_OFF = 2, 10, 15
_EXCUSED = 5 * _MINUTE  # of the delay of a train that met a failure


class _Mark(NamedTuple):
    """The words for an event in the debrief, what it costs, and what it costs while something is out of order."""

    text: str
    cost: int
    cost_in_failure: int


def _mark(event: Event) -> _Mark | None:
    match event:
        case LeverRefused():
            return _Mark(_("lever {lever} refused").format(lever=event.lever), 1, 0)
        case SealBroken():
            return _Mark(_("seal broken on lever {lever}").format(lever=event.lever), 10, 0)
        case ButtonPressed(recorded=True):
            return _Mark(_("emergency button {button} used").format(button=event.button), 10, 0)
        case TrainAuthorised():
            return _Mark(_("{train} authorised past a closed signal").format(train=event.train), 3, 0)
        case SignalOverrun():
            return _Mark(
                _("{train} passed signal {signal} at danger").format(train=event.train, signal=event.signal),
                20,
                20,
            )
        case WrongRoadTaken():
            return _Mark(_("{train} sent the wrong way").format(train=event.train), 10, 10)
        case FaultStruck():
            return _Mark(_("failure of {name}").format(name=f"{kind_word(event.kind)} {event.name}"), 0, 0)
        case FaultRepaired():
            return _Mark(_("{name} mended").format(name=f"{kind_word(event.kind)} {event.name}"), 0, 0)
        case AccidentHappened():
            return _Mark(_("accident to {train}").format(train=event.accident.train), 100, 100)
    return None


@frozen
class ReportLine:
    """A line of the debrief. `what` is the stored name of its event, or else `delay` or `taken-off`."""

    at: int
    what: str
    text: str
    cost: int


def minutes(time: int) -> str:
    return _("{count} min").format(count=time // _MINUTE)


def _record(game: Game, booking: Booking) -> BookingState:
    return game.state(ShiftState).trains.get(booking.name) or BookingState()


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


def _delays(game: Game, timetable: Timetable, failures: Sequence[tuple[int, float]]) -> Iterator[ReportLine]:
    for booking in timetable.bookings:
        record = _record(game, booking)
        if record.done is None:
            continue
        if record.lost:
            text = _("{train} gone with its work undone").format(train=booking.name)
            yield ReportLine(record.done, "taken-off", text, _TAKEN_OFF)
        elif (late := record.done - booking.due) >= _MINUTE:
            brought = booking.lateness(game.seed)
            hindered = any(start <= record.done and booking.at + brought <= end for start, end in failures)
            own = max(late - brought - hindered * _EXCUSED, 0) // _MINUTE
            text = _("{train}: {time} late").format(train=booking.name, time=minutes(late))
            if brought >= _MINUTE:
                text += " " + _("(it came {time} late)").format(time=minutes(brought))
            if hindered:
                text += " " + _("(during a failure)")
            yield ReportLine(record.done, "delay", text, min(own * _A_MINUTE_LATE, _MOST_FOR_DELAY))


def entries(game: Game, timetable: Timetable) -> list[ReportLine]:
    events = _events(game)
    failures = _failures(events)
    found = list(_delays(game, timetable, failures))
    for event in events:
        if mark := _mark(event):
            cost = (
                mark.cost_in_failure
                if any(start <= event.at <= end for start, end in failures)
                else mark.cost
            )
            found.append(ReportLine(event.at, stored_name(event), mark.text, cost))
    return sorted(found, key=lambda entry: entry.at)


def score(found: Sequence[ReportLine]) -> int:
    return max(100 - sum(entry.cost for entry in found), 0)


def report(game: Game, timetable: Timetable) -> str:
    found = entries(game, timetable)
    kinds = [entry.what for entry in found]
    done = sum(one.done is not None and not one.lost for one in game.state(ShiftState).trains.values())
    lines = [_("Debrief") if game.finished else _("Debrief so far")]
    for entry in found:
        cost = f"  −{entry.cost}" if entry.cost else ""
        lines.append(f"{written_clock(game.time_of_day(entry.at))}  {entry.text}{cost}")
    lines.append(
        _("Trains worked: {done} of {count}. Late: {late}.").format(
            done=done, count=len(timetable.bookings), late=kinds.count("delay")
        )
    )
    lines.append(
        _("Refusals: {refusals}. Seals broken: {seals}. Signals passed at danger: {overruns}.").format(
            refusals=kinds.count("lever-refused"),
            seals=kinds.count("seal-broken"),
            overruns=kinds.count("signal-overrun"),
        )
    )
    colleagues = {lever.name for lever in game.station.levers.values() if lever.box in timetable.colleague}
    moves = (entry.line.split()[1] for entry in game.journal.entries if entry.by == "autopilot")
    if helped := sum(name not in colleagues for name in moves):
        words = ngettext("The autopilot made {count} move.", "The autopilot made {count} moves.", helped)
        lines.append(words.format(count=helped))
    lines.append(_("Score: {score} out of 100.").format(score=score(found)))
    return "\n".join(lines)


def _run(booking: Booking) -> str:
    """Where a train goes, as `north › A/B › south`."""
    working = booking.working
    calls = "/".join(working.calls) if len(working.calls) < 4 else f"{working.calls[0]}…{working.calls[-1]}"
    return " › ".join(
        filter(None, (booking.zone or working.origin, calls, *booking.shunts, working.destination))
    )


def _standing(game: Game, timetable: Timetable, booking: Booking) -> str:
    record, now = _record(game, booking), game.simulation.now
    if record.lost:
        return _("not done")
    if record.done is not None:
        late = record.done - booking.due
        return f"+{minutes(late)}" if late >= _MINUTE else _("on time")
    if now < booking.at:
        return ""
    if record.sent is not None:
        return _("here")
    delay = record.announced_delay or 0
    return f"+{minutes(delay)}" if now < booking.at + delay else _("held back")


def _table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def sheet(game: Game, timetable: Timetable) -> str:
    rows = [
        (
            hour_of(timetable.start + booking.at),
            booking.name,
            _run(booking),
            hour_of(timetable.start + booking.due),
            _standing(game, timetable, booking),
        )
        for booking in timetable.bookings
    ]
    return _table([(_("offered"), _("train"), _("road"), _("due away"), ""), *rows])


def outlook(game: Game, timetable: Timetable) -> str:
    """For the console's panel: the trains that are here, and the next to come."""
    now = game.simulation.now
    here, coming = [], []
    for booking in timetable.bookings:
        record = _record(game, booking)
        if record.sent is not None and now >= booking.at and record.done is None:
            here.append(f"{booking.name} ({_run(booking)})")
        elif record.done is None:
            note = _standing(game, timetable, booking)
            coming.append(
                f"{hour_of(timetable.start + booking.at)} {booking.name} ({_run(booking)})"
                + (f", {note}" if note else "")
            )
    parts = (
        [_("Here: {trains}.").format(trains="; ".join(here[:3]) + "; …" * (len(here) > 3))] if here else []
    )
    if coming:
        parts.append(_("Next: {trains}.").format(trains="; ".join(coming[: 1 if here else 2])))
    return " ".join(parts)


def train_register(game: Game, timetable: Timetable | None) -> str:
    """All that has happened, each with its time; in a shift, between its timetable and its debrief."""
    from voyant.prose.narration import recount

    shift = said(game.tutorial.title) if game.tutorial else ""
    title = " — ".join(filter(None, (_("Train register"), said(game.station.title), shift)))
    events = "\n".join(
        f"{written_clock(game.time_of_day(one.at))}  {one.text}" for one in recount(game, game.register)
    )
    parts = [title, sheet(game, timetable), events, report(game, timetable)] if timetable else [title, events]
    return printable("\n\n".join(filter(None, parts))) + "\n"
