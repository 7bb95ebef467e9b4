"""The states of the directors of lessons, cases and shifts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from attrs import field

from voyant.codec import Count, stored
from voyant.game.memory import State
from voyant.records import frozen

_IF_SET = stored(omit_default=True)


@frozen
class HintState(State):
    """How many hints have been given, in a case or in the current step of a lesson."""

    given: Count = field(default=0, metadata=stored("hints"))


class Odometer(NamedTuple):
    """The time, and the distance that the measured train had run, when a step began."""

    at: Count
    metres: float


class Measurement(NamedTuple):
    """How far the measured train ran during a step, and for how long."""

    step: Count
    metres: int
    seconds: Count


@frozen
class LessonState(State):
    """How far a lesson has come. It is in a game's memory from the lesson's first scene."""

    step: Count = 0  # from 0; the number of steps once the lesson is over
    starts: tuple[Count, ...] = ()  # the journal's length when each step on this station began
    shown: tuple[str, ...] = ()  # the refusal and the question that the step waits for, once they have come
    wrong: tuple[Count, ...] = ()  # which of the step's wrong moves hold now
    lost: bool = False
    retried: bool = False
    between: bool = False  # the step is done, and the next waits for `continue`
    introduced: tuple[str, ...] = ()  # the types and aspects of signal that have been explained
    odometer: Odometer | None = None
    measures: tuple[Measurement, ...] = ()


@frozen
class CaseState(State):
    """The player's tally in a fault-finding case."""

    tests: Count = 0
    misses: Count = 0


@frozen
class BookingState:
    """How one train of a shift's timetable stands. Times are those of the simulation."""

    announced_delay: int | None = field(default=None, metadata=stored("told", omit_default=True))
    kept: int | None = field(default=None, metadata=_IF_SET)  # since when it has waited for line clear
    sent: int | None = field(default=None, metadata=_IF_SET)
    shunts_given: Count | None = field(default=None, metadata=stored("shunt", omit_default=True))
    next_order: int | None = field(default=None, metadata=stored("next", omit_default=True))
    done: int | None = field(default=None, metadata=_IF_SET)
    lost: bool = field(default=False, metadata=_IF_SET)  # it was taken off with its work undone
    gone: bool = field(default=False, metadata=_IF_SET)
    # With the neighbour that it comes from
    on_offer: bool = field(default=False, metadata=_IF_SET)
    rang: int | None = field(default=None, metadata=_IF_SET)  # when the bell last offered it
    held_back: Count = field(default=0, metadata=_IF_SET)  # its turn among those that were refused, from 1
    accepted: int | None = field(default=None, metadata=_IF_SET)
    inside: int | None = field(default=None, metadata=_IF_SET)  # when it left the section free behind it
    # With the neighbour that it goes to
    wants_line: int | None = field(default=None, metadata=_IF_SET)
    onward: int | None = field(default=None, metadata=_IF_SET)  # when it passed its last stop signal
    had_line_clear: bool | None = field(default=None, metadata=_IF_SET)


class PendingRepair(NamedTuple):
    """When a scheduled fault will be mended, and its part."""

    at: int
    kind: str
    name: str


@frozen
class TimetableState:
    """How each train and each failure of a shift stands, and when to look at them again."""

    trains: Mapping[str, BookingState]
    failures: Mapping[str, PendingRepair | None]  # by number, once it has struck; None if no repair is due
    due: int | None
    lineman: int | None = field(default=None, metadata=_IF_SET)  # when he arrives, if he has been called


@frozen
class ShiftState(State):
    """How far a shift has come. `timetable` is None until it begins."""

    start_at: str | None = None  # the hour that `--at` gave
    timetable: TimetableState | None = field(default=None, metadata=stored("shift"))
    ended: Count | None = field(default=None, metadata=stored("shift-ended"))
    seed: Count | None = field(default=None, metadata=stored("shift-seed"))  # of the day, if not the file's
    hints: tuple[Count, ...] = field(
        default=(), metadata=stored("shift-hints", omit_default=True)
    )  # when asked
    # The autopilot takes the trains as they come, and not in the file's best order.
    first_come: bool = field(default=False, metadata=stored("first-come", omit_default=True))

    @property
    def trains(self) -> Mapping[str, BookingState]:
        return self.timetable.trains if self.timetable else {}
