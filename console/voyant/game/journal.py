"""The journal: the lines that changed a game, with snapshots along the way so that going back is quick."""

from __future__ import annotations

from attrs import define, field, frozen

from voyant.game.memory import Memory
from voyant.sim.snapshot import Snapshot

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
    memory: Memory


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
        """Where the last turn of the player or the clock began; with `by_player`, the last that was a move."""
        entries = self.entries
        for at in reversed(range(self.floor, len(entries))):
            moved = entries[at].by == PLAYER and not entries[at].line.startswith("wait ")
            if moved or (not by_player and entries[at].by in (PLAYER, CLOCK)):
                while at > self.floor and entries[at - 1].turn == entries[at].turn:
                    at -= 1
                return at
        return None
