"""The timetable of a shift: its trains, failures and neighbours, and the day that a seed draws from it."""

from __future__ import annotations

from random import Random
from typing import Literal, get_args

from attrs import evolve, frozen

from voyant.i18n import _
from voyant.loader.errors import bad
from voyant.loader.faults import Fault
from voyant.loader.quantities import time_of_day, written_clock
from voyant.loader.schema import Text
from voyant.names import Ref
from voyant.teaching.neighbours import Neighbour
from voyant.traffic.dispatch import Working

Day = Literal["easy", "ordinary", "hard"]
DAYS: tuple[Day, ...] = get_args(Day)

_DAY = 86_400_000
USUAL_WEIGHT = 2


def day_of(seed: int) -> Day:
    """The kind of day that a seed draws: 0 is easy, 1 ordinary, 2 hard, 3 easy again, and so on."""
    return DAYS[seed % len(DAYS)]


@frozen
class BestOrder:
    """What the best order does with a train: it goes `after` some others, and to one `platform`.

    It waits for them short of the place `before`, or with its neighbour if there is no such place.
    """

    after: tuple[str, ...] = ()
    before: Ref | None = None
    platform: str = ""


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
    days: tuple[Day, ...] = DAYS
    weight: int = USUAL_WEIGHT  # the points that each minute of its delay costs
    best: BestOrder = BestOrder()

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
    days: tuple[Day, ...] = DAYS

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
    neighbours: tuple[Neighbour, ...] = ()
    lineman: int | None = (
        None  # the time that he takes; with None there is no telephone, and `repair` is free
    )
    overtime: int | None = None  # how long after the last train was due the relief comes
    day: Day | None = None  # once it is drawn, if the file has several
    skipped: int = 0  # the trains that a later start left out

    def drawn(self, seed: int | None) -> Timetable:
        """The trains and the failures of one day. With no seed, it is the file's own."""
        seed = self.seed if seed is None else seed
        day = day_of(seed)
        varies = any(one.days != DAYS for one in self.bookings) or any(
            one.days != DAYS for one in self.failures
        )
        return evolve(
            self,
            seed=seed,
            day=day if varies else None,
            bookings=tuple(one for one in self.bookings if day in one.days),
            failures=tuple(one for one in self.failures if day in one.days),
        )

    def last_due(self, seed: int) -> int:
        return max(one.due + one.lateness(seed) for one in self.bookings)

    def starting_at(self, hour: str) -> Timetable:
        """What is left of it at a later hour. A failure that has not been mended by then is there at once."""
        skipped = (time_of_day(hour) - self.start) % _DAY
        last = max(booking.at for booking in self.bookings)
        if skipped > last:
            raise bad("outside-shift", word=hour, first=hour_of(self.start), last=hour_of(self.start + last))
        return evolve(
            self,
            start=self.start + skipped,
            skipped=sum(one.at < skipped for one in self.bookings),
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


def minutes(time: int) -> str:
    return _("{count} min").format(count=time // 60_000)


def hour_of(time: int) -> str:
    """A time of day as a timetable prints it."""
    return written_clock(time).removesuffix(":00")
