"""Reads the timetable of a shift, and checks it against the station."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from voyant.loader.errors import bad, unknown
from voyant.loader.expand import Problems, Table
from voyant.loader.faults import read_fault
from voyant.loader.french_aliases import choose
from voyant.loader.quantities import within
from voyant.loader.schema import FASTEST_TRAIN, LONGEST_TRAIN, Type, listed
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.routes import routes_of
from voyant.railway.trains import WIDEST_GAP
from voyant.relays.conditions import fold
from voyant.teaching.neighbours import NEEDED, NEIGHBOUR, Neighbour, read_neighbour
from voyant.teaching.timetable import (
    DAYS,
    USUAL_WEIGHT,
    BestOrder,
    Booking,
    Day,
    ScheduledFault,
    Timetable,
    hour_of,
)
from voyant.teaching.tutorial import COMMON, Tutorial, read_keys
from voyant.traffic.dispatch import Working

TIMETABLE: Mapping[str, Type] = {
    "begins": "clock",
    "seed": "integer",
    "colleague": "name*",
    "lineman": "time",
    "overtime": "time",
}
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
    "days": "name*",
    "weight": "integer",
    "after": "name*",
    "before": "string",
    "platform": "name",
}
FAILURE: Mapping[str, Type] = {
    "at": "clock*",
    "fault": "string*",
    "for": "time",
    "say": "text",
    "days": "name*",
}
LISTS: Mapping[str, tuple[Mapping[str, Type], tuple[str, ...]]] = {
    "train": (TRAIN, ("name", "at", "due")),
    "failure": (FAILURE, ("at", "fault")),
    "neighbour": (NEIGHBOUR, NEEDED),
}
"""The lists of tables in a shift: their keys, and those that they must have."""

T = TypeVar("T")

_DAY = 86_400_000
_LONGEST_SHIFT = 20 * 3_600_000  # a time later than this is taken for one before the shift
_MOST_ENTRIES = 2000
_MOST_WEIGHT = 20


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
    for table in tables["neighbour"]:
        with problems.at(table.origin, table):
            reader.neighbours.append(read_neighbour(table, station))
    problems.check()
    reader.listed = {fold(table.get("name")): table.get("name") for table in tables["train"]}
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
    for day in DAYS:
        if not any(day in booking.days for booking in bookings):
            raise bad("empty-day", word=day).at(tables["train"][0].origin_of("days"))
    bookings.sort(key=lambda booking: booking.at)
    return Timetable(
        reader.start,
        tuple(bookings),
        tuple(failures),
        heading.get("seed", 0),
        tuple(boxes),
        tuple(reader.neighbours),
        heading.get("lineman"),
        heading.get("overtime"),
    )


class _TimetableReader:
    """Turns the tables of a shift into bookings and faults. A wrong value is reported at its own line."""

    def __init__(self, station: Station, start: int) -> None:
        self.station, self.start = station, start
        self.names = {(name, day) for name in ("any", "two") for day in DAYS}
        self.neighbours: list[Neighbour] = []
        self.listed: dict[str, str] = {}  # the name of every train, by its folded form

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

    def _new_name(self, name: str, days: tuple[Day, ...]) -> str:
        """A name may be used again on other days."""
        taken = {(fold(name), day) for day in days}
        if taken & self.names:
            raise bad("train-exists", word=name)
        self.names |= taken
        return self.listed[fold(name)]

    def _days(self, table: Table) -> tuple[Day, ...]:
        named = self._each(table, "days", lambda word: choose(word, DAYS))
        return tuple(day for day in DAYS if day in named or not named)

    def _train(self, name: str) -> str:
        if fold(name) not in self.listed:
            raise unknown("unknown-name", name, self.listed.values(), kind="train")
        return self.listed[fold(name)]

    def _place(self, text: str) -> Ref:
        kind, _, name = text.strip().partition(" ")
        match choose(kind, ("signal", "zone", "end")):
            case "signal":
                return self.station.find("signal", name.strip()).ref
            case "zone":
                return self.station.find("zone", name.strip()).ref
        return self.station.find("end", name.strip()).ref

    def _best(self, table: Table, working: Working) -> BestOrder:
        def platform(name: str) -> str:
            return choose(name, working.calls)

        before: Ref | None = self._one(table, "before", self._place, None)
        after = tuple(self._each(table, "after", self._train))
        if (
            after
            and not before
            and not any(one.sends and one.end == working.origin for one in self.neighbours)
        ):
            raise bad("missing-key", key="before")
        return BestOrder(after, before, self._one(table, "platform", platform, ""))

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
        zone, days = self._one(table, "on", self._zone, ""), self._days(table)
        working = Working(
            self._one(table, "name", lambda name: self._new_name(name, days), ""),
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
            days,
            self._one(table, "weight", _weight, USUAL_WEIGHT),
            self._best(table, working),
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
        between = self._span(table, "at", self._time)
        return ScheduledFault(
            number, between, tuple(faults), table.get("for"), table.get("say"), self._days(table)
        )


def _weight(value: int) -> int:
    if not 0 <= value <= _MOST_WEIGHT:
        raise bad("out-of-range", word=value, low=0, high=_MOST_WEIGHT)
    return value
