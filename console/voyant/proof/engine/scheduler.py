"""The time budget of the searches, and the schedulers that share one processor among them."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable

from attrs import frozen

from voyant.proof.engine.transition_system import Result, Search


class OutOfTimeError(Exception):
    """The deadline has passed, or the user has asked to stop."""


@frozen
class Budget:
    """A deadline and a way to cancel.

    Every loop of the prover calls `check` a few times a second at the least.
    """

    deadline: float = math.inf
    cancelled: Callable[[], bool] = lambda: False
    heartbeat: Callable[[], None] = lambda: None

    def within(self, seconds: float | None) -> Budget:
        if seconds is None:
            return self
        return Budget(min(self.deadline, time.monotonic() + seconds), self.cancelled, self.heartbeat)

    def of_processor(self, seconds: float) -> Budget:
        """A budget that also ends once this thread has had so much more of the processor."""
        end = time.thread_time() + seconds
        return Budget(self.deadline, lambda: time.thread_time() > end or self.cancelled(), self.heartbeat)

    @property
    def spent(self) -> bool:
        return time.monotonic() >= self.deadline or self.cancelled()

    def check(self) -> None:
        self.heartbeat()
        if self.spent:
            raise OutOfTimeError


def race(searches: Iterable[tuple[float, Search[Result | None]]]) -> Search[Result | None]:
    """Interleave searches, and return the first answer that is not None.

    Each search has its share of the time, and the first has a head start.
    """
    shares = {search: share for share, search in searches}
    used = {search: 0.1 / share * bool(place) for place, (search, share) in enumerate(shares.items())}
    while used:
        search = min(used, key=used.__getitem__)
        start = time.thread_time()
        try:
            next(search)
        except StopIteration as stop:
            if stop.value is not None:
                return stop.value  # type: ignore[no-any-return]
            del used[search]
        else:
            used[search] += (time.thread_time() - start) / shares[search]
        yield
    return None


def round_robin(searches: Iterable[Search[None]], turn: float) -> Search[None]:
    """Run all the searches to their end, in order, except that one gives way after each `turn` of seconds."""
    used = dict.fromkeys(searches, 0.0)
    while used:
        search = min(used, key=lambda one: used[one] // turn)
        start = time.thread_time()
        try:
            next(search)
        except StopIteration:
            del used[search]
        else:
            used[search] += time.thread_time() - start
        yield


def limited(search: Search[Result], seconds: float) -> Search[Result | None]:
    """The result of a search, or None if it takes more than `seconds` of the processor."""
    while seconds > 0:
        start = time.thread_time()
        try:
            next(search)
        except StopIteration as stop:
            return stop.value  # type: ignore[no-any-return]
        seconds -= time.thread_time() - start
        yield
    return None


def finish(search: Search[Result]) -> Result:
    """Run a search to its end, and return its result."""
    while True:
        try:
            next(search)
        except StopIteration as stop:
            return stop.value  # type: ignore[no-any-return]
