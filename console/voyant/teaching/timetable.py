"""Reads the timetable of a shift, and checks it against the station."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from random import Random
from typing import Any, TypeVar

from attrs import evolve, frozen

from voyant.loader.errors import bad, unknown
from voyant.loader.expand import Problems, Table
from voyant.loader.faults import Fault, read_fault
from voyant.loader.quantities import time_of_day, within, written_clock
from voyant.loader.schema import FASTEST_TRAIN, LONGEST_TRAIN, Text, Type, listed
from voyant.loader.station import Station
from voyant.railway.routes import routes_of
from voyant.railway.trains import WIDEST_GAP
from voyant.relays.conditions import fold
from voyant.teaching.tutorial import COMMON, Tutorial, read_keys
from voyant.traffic.dispatch import Working

TIMETABLE: Mapping[str, Type] = {"begins": "clock", "seed": "integer", "colleague": "name*"}
TRAIN: Mapping[str, Type] = {
    "name": "name",
    "service": "name",
    "at": "clock",
    "due": "clock",
    "late": "time*",
    "from": "name",
    "on": "name",
    "toward": "name",
    "to": "name",
    "calling": "string",
    "dwell": "time",
    "shunts": "name*",
    "length": "length",
    "speed": "speed",
    "axles": "length",
    "say": "text",
}
FAILURE: Mapping[str, Type] = {"at": "clock*", "fault": "string*", "for": "time", "say": "text"}
LISTS: Mapping[str, tuple[Mapping[str, Type], tuple[str, ...]]] = {
    "train": (TRAIN, ("name", "at", "due")),
    "failure": (FAILURE, ("at", "fault")),
}
"""The lists of tables in a shift: their keys, and those that they must have."""

T = TypeVar("T")

_DAY = 86_400_000
_LONGEST_SHIFT = 20 * 3_600_000  # a time later than this is taken for one before the shift
_MOST_ENTRIES = 2000


@frozen
class Booking:
    """A train of the timetable. Times are milliseconds from the start of play."""

    working: Working
    at: int
    due: int
    late: tuple[int, int] = (0, 0)
    zone: str = ""  # where it stands from the start, facing `toward`
    toward: str = ""
    shunts: tuple[str, ...] = ()
    say: Text | None = None

    @property
    def name(self) -> str:
        return self.working.name

    @property
    def run(self) -> Working:
        """What it does by itself: after a call that is followed by shunts, it waits for orders."""
        return evolve(self.working, destination="") if self.shunts else self.working

    def lateness(self, seed: int) -> int:
        """How late it is before it ever reaches the box, in whole seconds."""
        low, high = self.late
        return (
            low if low == high else round(Random(f"{seed} late {self.name}").uniform(low, high) / 1000) * 1000
        )


@frozen
class ScheduledFault:
    """One of `faults` strikes at some time in `between`. With no `lasts`, nobody comes to mend it."""

    number: int
    between: tuple[int, int]
    faults: tuple[Fault, ...]
    lasts: int | None = None
    say: Text | None = None

    def drawn(self, seed: int) -> tuple[int, Fault]:
        chance = Random(f"{seed} failure {self.number}")
        return round(chance.uniform(*self.between) / 1000) * 1000, chance.choice(self.faults)


@frozen
class Timetable:
    start: int  # the time of day at which play starts
    bookings: tuple[Booking, ...]
    failures: tuple[ScheduledFault, ...] = ()
    seed: int = 0
    colleague: tuple[str, ...] = ()

    def starting_at(self, hour: str) -> Timetable:
        """What is left of it at a later hour. A failure that has not been mended by then is there at once."""
        skipped = (time_of_day(hour) - self.start) % _DAY
        last = max(booking.at for booking in self.bookings)
        if skipped > last:
            raise bad("outside-shift", word=hour, first=hour_of(self.start), last=hour_of(self.start + last))
        return evolve(
            self,
            start=self.start + skipped,
            bookings=tuple(
                evolve(one, at=one.at - skipped, due=one.due - skipped)
                for one in self.bookings
                if one.at >= skipped
            ),
            failures=tuple(
                evolve(one, between=(one.between[0] - skipped, one.between[1] - skipped))
                for one in self.failures
            ),
        )


def hour_of(time: int) -> str:
    """A time of day as a timetable prints it."""
    return written_clock(time).removesuffix(":00")


def read_timetable(tutorial: Tutorial, station: Station) -> Timetable:
    problems, origin = Problems(), tutorial.origin
    tables: dict[str, list[Table]] = {key: [] for key in LISTS}
    plain: dict[str, Any] = {}
    for written, value in tutorial.rest.items():
        key = fold(written)
        if key in LISTS and len(listed(value)) > _MOST_ENTRIES:
            problems.add(bad("too-many-entries", limit=_MOST_ENTRIES), origin / written)
        elif key in LISTS:
            for at, raw in enumerate(listed(value)):
                tables[key].append(
                    read_keys(f"{key} {at + 1}", raw, origin / written / at, *LISTS[key], problems)
                )
        elif key in TIMETABLE:
            plain[written] = value
        else:
            problems.add(unknown("unknown-key", written, (*COMMON, *TIMETABLE, *LISTS)), origin / written)
    heading = read_keys("", plain, origin, TIMETABLE, (), problems)
    if not tables["train"] and not problems.found:
        problems.add(bad("missing-key", key="[[train]]"), origin)
    problems.check()
    reader = _TimetableReader(station, heading.get("begins", station.clock))
    bookings, failures, boxes = [], [], []
    for table in tables["train"]:
        with problems.at(table.origin, table):
            bookings.append(reader.booking(table))
    for number, table in enumerate(tables["failure"]):
        with problems.at(table.origin, table):
            failures.append(reader.failure(number, table))
    for name, place in heading.each("colleague"):
        with problems.at(place):
            boxes.append(station.find("box", name).name)
    problems.check()
    bookings.sort(key=lambda booking: booking.at)
    return Timetable(reader.start, tuple(bookings), tuple(failures), heading.get("seed", 0), tuple(boxes))


class _TimetableReader:
    """Turns the tables of a shift into bookings and faults. A wrong value is reported at its own line."""

    def __init__(self, station: Station, start: int) -> None:
        self.station, self.start = station, start
        self.names = {"any", "two"}

    def _each(self, table: Table, key: str, read: Callable[[Any], T]) -> list[T]:
        problems, found = Problems(), []
        for value, origin in table.each(key):
            with problems.at(origin, table):
                found.append(read(value))
        problems.check()
        return found

    def _one(self, table: Table, key: str, read: Callable[[Any], T], default: T) -> T:
        return next(iter(self._each(table, key, read)), default)

    def _span(self, table: Table, key: str, read: Callable[[Any], int]) -> tuple[int, int]:
        """One value, or two between which one is drawn."""
        values = self._each(table, key, read)
        if key in table.values and (len(values) not in (1, 2) or values != sorted(values)):
            raise bad("bad-span", key=key).at(table.origin_of(key), str(table))
        return (values[0], values[-1]) if values else (0, 0)

    def _time(self, clock: int) -> int:
        if (time := (clock - self.start) % _DAY) > _LONGEST_SHIFT:
            raise bad("too-early", word=hour_of(clock), first=hour_of(self.start))
        return time

    def _end(self, name: str) -> str:
        return self.station.find("end", name).name

    def _zone(self, name: str) -> str:
        return self.station.find("zone", name).name

    def _new_name(self, name: str) -> str:
        if fold(name) in self.names:
            raise bad("train-exists", word=name)
        self.names.add(fold(name))
        return name

    def _service(self, name: str) -> Working:
        services = {fold(one.name): one for one in self.station.services}
        if (one := services.get(fold(name))) is None:
            raise unknown("unknown-word", name, (one.name for one in services.values()))
        destination, calls = next(iter(one.destinations), ""), next(iter(one.calls), ())
        return Working("", one.origins[0], destination, calls, one.dwell, one.length, one.speed, one.axles)

    def _calls(self, text: str) -> tuple[str, ...]:
        return (
            tuple(map(self._zone, re.split(r"(?i) (?:or|ou) ", " ".join(text.split()))))
            if text.strip()
            else ()
        )

    def booking(self, table: Table) -> Booking:
        like = self._one(table, "service", self._service, Working("", ""))
        zone = self._one(table, "on", self._zone, "")
        working = Working(
            self._one(table, "name", self._new_name, ""),
            "" if zone else self._one(table, "from", self._end, like.origin),
            self._one(table, "to", self._end, like.destination),
            self._one(table, "calling", self._calls, () if zone else like.calls),
            table.get("dwell", like.dwell),
            self._one(table, "length", lambda value: within(value, "length", 1, LONGEST_TRAIN), like.length),
            self._one(table, "speed", lambda value: within(value, "speed", 1, FASTEST_TRAIN), like.speed),
            self._one(table, "axles", lambda value: within(value, "length", 1, WIDEST_GAP), like.axles),
        )
        booking = Booking(
            working,
            self._one(table, "at", self._time, 0),
            self._one(table, "due", self._time, 0),
            self._span(table, "late", int),
            zone,
            self._one(table, "toward", self._end, working.destination if zone else ""),
            tuple(self._each(table, "shunts", self._zone)),
            table.get("say"),
        )
        self._check(table, booking)
        return booking

    def _check(self, table: Table, booking: Booking) -> None:
        working = booking.working
        for key, other in (("on", "from"), ("from", "toward")):
            if key in table.values and other in table.values:
                raise bad("keys-conflict", key=key, other=other).at(table.origin_of(other), str(table))
        wanted = {
            "from": working.origin or booking.zone,
            "toward": booking.toward or not booking.zone,
            "to": working.destination or booking.shunts,
            "calling": working.calls or booking.zone or not booking.shunts,
        }
        for key, given in wanted.items():
            if not given:
                raise bad("missing-key", key=key)
        if booking.due <= booking.at:
            error = bad(
                "too-early", word=hour_of(self.start + booking.due), first=hour_of(self.start + booking.at)
            )
            raise error.at(table.origin_of("due"), str(table))
        track = self.station.track
        if working.origin and not routes_of(track).leads_through(booking.run.at_the_gate(track)):
            raise bad("no-way", word=working.name)

    def failure(self, number: int, table: Table) -> ScheduledFault:
        faults = self._each(table, "fault", lambda text: read_fault(self.station, text))
        if not faults:
            raise bad("missing-key", key="fault")
        return ScheduledFault(
            number, self._span(table, "at", self._time), tuple(faults), table.get("for"), table.get("say")
        )
