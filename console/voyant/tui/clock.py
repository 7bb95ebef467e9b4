"""Turns real time into simulated time."""

from __future__ import annotations

from voyant.game import fast_forward
from voyant.game.game import Game
from voyant.game.outcome import Outcome

SPEEDS = (1, 2, 5, 10, 30, 60)
# A machine that was asleep, or very busy, is not made up for.
_LONGEST_TICK = 0.5


class WallClock:
    """The speed of the game. `held` is a pause that the console makes while the player reads; any move ends it."""

    def __init__(self) -> None:
        self.speed = 1
        self.paused = self.held = False
        self._owed = 0.0  # milliseconds

    def change(self, step: int) -> None:
        self.speed = SPEEDS[max(0, min(len(SPEEDS) - 1, SPEEDS.index(self.speed) + step))]
        self.paused = self.held = False

    def toggle(self) -> None:
        self.paused, self.held = not (self.paused or self.held), False

    def drop_idle_time(self) -> None:
        """Forget the time that was saved up while nothing was due, so that the next movement is seen from its start."""
        self._owed %= 1

    def run(self, game: Game, seconds: float, *, unattended: bool = False) -> Outcome | None:
        """Let this much real time pass. While nothing is due, it is saved up to the next second."""
        if self.paused or self.held or game.simulation.accident:
            return None
        self._owed += min(seconds, _LONGEST_TICK) * 1000 * self.speed
        due = int(self._owed)
        if not due or (game.simulation.next_due() is None and game.time_of_day() % 1000 + due < 1000):
            return None
        self._owed -= due
        if self.speed == 1 or unattended:
            return game.tick(due)
        outcome, needed = fast_forward.run_fast(game, due)
        if needed:
            self.speed = 1
        return outcome
