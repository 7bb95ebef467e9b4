"""The lines that changed the game, with snapshots along the way so that going back is quick."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from attrs import define, field, frozen

from voyant.box.snapshots import Snapshot

PLAYER, CLOCK = "player", "clock"


@frozen
class Entry:
    """One line. A *turn* is a line of the player's or a run of the clock, with all that it set off.

    `by` is `player`, `clock`, or the director that gave it. `at`, `told` and `memory` are the time, the
    length of the register and the game's memory just before it.
    """

    line: str
    by: str
    turn: int
    at: int
    told: int
    memory: Mapping[str, Any]


@define
class Journal:
    entries: list[Entry] = field(factory=list)
    checkpoints: dict[int, Snapshot] = field(factory=dict)  # the state after that many entries
    floor: int = 0  # the entries that set the scene, which cannot be undone

    def last_checkpoint(self, within: int) -> int:
        return max((count for count in self.checkpoints if count <= within), default=0)

    def cut(self, count: int) -> None:
        del self.entries[count:]
        self.checkpoints = {at: snapshot for at, snapshot in self.checkpoints.items() if at <= count}

    def start_of_turn(self, *, by_player: bool = False) -> int | None:
        """Where the last turn began; with `by_player`, the last in which the player did more than wait."""
        for entry in reversed(self.entries[self.floor :]):
            if not by_player or (entry.by == PLAYER and not entry.line.startswith("wait ")):
                return next(
                    at for at in range(self.floor, len(self.entries)) if self.entries[at].turn == entry.turn
                )
        return None
