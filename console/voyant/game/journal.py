"""The journal: the lines that changed a game, with snapshots along the way so that going back is quick."""

from __future__ import annotations

import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from attrs import define, evolve, field

from voyant.codec import printable, require
from voyant.game.memory import Memory
from voyant.records import frozen
from voyant.sim.snapshot import Snapshot

PLAYER, CLOCK = "player", "clock"

# A long game keeps its latest snapshots and an even spread of the others.
_LATEST_KEPT, _SPREAD_KEPT = 10, 50
# Undo always reaches back this many milliseconds, and also this many records, which are lines and events. Each line
# of the player's own adds to those, up to the most, so that only a game that plays itself is soon shortened.
LEAST_TIME, LEAST_RECORDS = 86_400_000, 10_000
_RECORDS_A_MOVE, _MOST_RECORDS = 50, 250_000
# A stranger's archive may unpack to this many bytes, and so many more for each of its own.
_ARCHIVE_BYTES, _ARCHIVE_RATIO = 50_000_000, 50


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
    # The lines that came before the entries, as compressed text. If there are any, the first entry is only
    # there to lead to a checkpoint, and is below the floor.
    archive: tuple[bytes, ...] = ()

    def archived_lines(self) -> Iterator[str]:
        """Raises `ValueError` or `zlib.error` if the archive is forged."""
        room = _ARCHIVE_BYTES + _ARCHIVE_RATIO * sum(map(len, self.archive))
        for piece in self.archive:
            reader = zlib.decompressobj()
            text = reader.decompress(piece, max(room, 1))
            require(reader.eof)
            room -= len(text)
            yield from printable(text.decode(errors="replace")).split("\n")

    def lines(self) -> list[str]:
        """Every line since the game began."""
        return [*self.archived_lines(), *(entry.line for entry in self.entries)]

    def thin(self) -> None:
        if len(self.checkpoints) > 2 * (_LATEST_KEPT + _SPREAD_KEPT):
            self.checkpoints = self.thinned()

    def thinned(self) -> dict[int, Snapshot]:
        """The checkpoints that are worth keeping: the first in each stretch of the journal, and the latest."""
        counts = [*self.checkpoints]
        if len(counts) <= _LATEST_KEPT + _SPREAD_KEPT:
            return {**self.checkpoints}
        firsts = {count * _SPREAD_KEPT // (counts[-1] + 1): count for count in reversed(counts)}
        return {
            count: self.checkpoints[count] for count in sorted({*firsts.values(), *counts[-_LATEST_KEPT:]})
        }

    def shortened(self, now: int, told: int) -> tuple[Journal, int] | None:
        """The journal with its old turns archived, and how many events go with them. None until that saves a third.

        `told` is the length of the register.
        """
        entries = self.entries
        records = len(entries) + told
        if not entries or records < LEAST_RECORDS or now - entries[0].at < LEAST_TIME:
            return None
        moves = sum(entry.by == PLAYER and not entry.line.startswith("wait ") for entry in entries)
        spare = records - min(LEAST_RECORDS + _RECORDS_A_MOVE * moves, _MOST_RECORDS)
        by_records = bisect_right(range(len(entries)), spare, key=lambda at: at + entries[at].told)
        by_time = bisect_right(entries, now - LEAST_TIME, key=lambda entry: entry.at)
        oldest = entries[max(min(by_records, by_time) - 1, 0)]
        floor = bisect_left(entries, oldest.turn, key=lambda entry: entry.turn)
        start = max(self.last_checkpoint(floor) - 1, 0)
        gone = entries[start].told
        if not start or 3 * (start + gone) < records:
            return None
        text = "\n".join(entry.line for entry in entries[:start])
        journal = Journal(
            [evolve(entry, told=max(entry.told - gone, 0)) for entry in entries[start:]],
            {count - start: one for count, one in self.checkpoints.items() if count > start},
            max(floor, self.floor) - start,
            (*self.archive, zlib.compress(text.encode(errors="replace"))),
        )
        return journal, gone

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
