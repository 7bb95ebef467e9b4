"""Where the blades of a set of points, or the deck of a traverser, really are."""

from __future__ import annotations

import math
from operator import attrgetter

from attrs import define, fields

from voyant.codec import Count
from voyant.railway.track import PointMachine, along

# How far blades travel before an obstruction stops them.
_OBSTRUCTED_AT = 0.8


@define
class Blades:
    """The state of one switch. Positions are numbered from 0, and `place` is between two of them during travel.

    A save holds every field. A field that is renamed keeps its key there with `voyant.codec.stored`.
    """

    place: float = 0.0  # at the time `since`
    since: Count = 0
    lie: int = 0  # the last position reached
    driven_to: int | None = None
    goal: float = 0.0  # where this travel will end
    due: int | None = None
    forced: bool = False  # pushed open by a trailing train
    blocked: int | None = None  # the position that an obstruction keeps them from
    disconnected: bool = False
    gap: float = 0.0
    effort: float | None = None

    def copy(self) -> Blades:
        return Blades(*_FIELDS(self))

    def place_at(self, now: int) -> float:
        if self.due is None:
            return self.place
        if now >= self.due:
            return self.goal
        return self.place + (self.goal - self.place) * (now - self.since) / (self.due - self.since)

    @property
    def moving(self) -> bool:
        """Away from every position, whether travelling or stalled."""
        return self.due is not None or self.place != self.lie

    @property
    def stalled(self) -> bool:
        """Driven against an obstruction, and stopped by it."""
        return self.due is None and self.moving and self.driven_to == self.blocked is not None

    def gaping(self, machine: PointMachine) -> bool:
        return self.gap > machine.tolerance

    def steer(self, now: int, machine: PointMachine) -> None:
        """Carry on from where they are now, as the motor and the faults allow."""
        place = self.place_at(now)
        if place == int(place):
            self.lie = int(place)
        effort = machine.effort if self.effort is None else self.effort
        stalled = self.disconnected or (machine.limit is not None and effort > machine.limit)
        goal = place if self.driven_to is None or stalled else float(self.driven_to)
        if goal == self.blocked and goal != place:
            short = 1 - _OBSTRUCTED_AT
            goal = max(place, goal - short) if goal > place else min(place, goal + short)
        self.place, self.since, self.goal = place, now, goal
        travel = abs(goal - place) * along(machine.time, effort) * 1000
        self.due = None if goal == place else now + max(1, math.ceil(round(travel, 6)))


# A search makes thousands of copies, and `copy.copy` is slow on a class with slots.
_FIELDS = attrgetter(*(field.name for field in fields(Blades)))
