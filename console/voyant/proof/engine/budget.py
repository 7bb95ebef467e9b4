"""How long a search may go on."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from attrs import frozen


class OutOfTimeError(Exception):
    """The deadline has passed, or the user has asked to stop."""


@frozen
class Budget:
    """Every loop of the prover calls `check` a few times a second at the least."""

    deadline: float = math.inf
    cancelled: Callable[[], bool] = lambda: False
    heartbeat: Callable[[], None] = lambda: None

    def within(self, seconds: float | None) -> Budget:
        if seconds is None:
            return self
        return Budget(min(self.deadline, time.monotonic() + seconds), self.cancelled, self.heartbeat)

    @property
    def spent(self) -> bool:
        return time.monotonic() >= self.deadline or self.cancelled()

    def check(self) -> None:
        self.heartbeat()
        if self.spent:
            raise OutOfTimeError
