"""Keeps every game as it is played, so that a crash loses at most the line being written.

Each game has a file of its own in the data folder, and only ever appends to it. The first line is a
whole save, and each later one is what a turn changed. A line begins with its checksum.
"""

from __future__ import annotations

import json
import os
import time
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from attrs import frozen

from voyant.codec import Count, decode, encode
from voyant.game.atomic_write import append, data_folder, make_folder, remove, replace, writing
from voyant.game.factory import GameFactory
from voyant.game.game import Game
from voyant.game.journal import CLOCK, Entry, Journal
from voyant.game.memory import Memory
from voyant.game.outcome import Outcome
from voyant.i18n import _
from voyant.loader.errors import InputError, bad
from voyant.loader.files import read_bytes
from voyant.prose.errors import tell_problems
from voyant.sim.event_rows import StoredEvent
from voyant.sim.events import Event
from voyant.sim.snapshot import Snapshot
from voyant.storage.memory_format import MemoryChanges, memory_changes
from voyant.storage.save import (
    MAX_SAVE_BYTES,
    EntryRow,
    Record,
    check_format,
    entry_rows,
    game_from,
    record_of,
)

GAMES_KEPT = 20
# While only the clock moves, its one growing `wait` is written again after this many milliseconds.
_QUIET = 2000
# Past this many bytes of turns, the file is written afresh as one save.
_LONGEST_TAIL = 8_000_000


@frozen
class StoredTurn:
    """What a turn changed. `journal` and `register` give how many rows are kept, and the rows that follow."""

    journal: tuple[Count, Sequence[EntryRow]]
    register: tuple[Count, Sequence[StoredEvent]]
    memory: MemoryChanges
    floor: Count
    snapshots: Mapping[str, Snapshot]


def _line(record: Record) -> bytes:
    data = json.dumps(record, separators=(",", ":")).encode()
    return b"%08x %s\n" % (zlib.crc32(data), data)


def _shared(old: Sequence[object], new: Sequence[object]) -> int:
    """How much of the beginning two lists have in common. They only ever change at their ends."""
    count = min(len(old), len(new))
    while count and old[count - 1] is not new[count - 1]:
        count -= 1
    return count


def journals() -> list[Path]:
    """The games that can be resumed, the latest first."""
    found = []
    with suppress(OSError):
        for path in (data_folder() / "games").glob("*.journal"):
            with suppress(OSError):
                found.append((path.stat().st_mtime_ns, path))
    return [path for _time, path in sorted(found, reverse=True)]


class Autosave:
    """The listener that writes a game to disk. If that fails, it says so once, and tries again at each move."""

    def __init__(self) -> None:
        self.path = data_folder() / "games" / f"{time.time_ns()}-{os.getpid()}.journal"
        self.journal: Journal | None = None  # the one that the file is a true record of
        self.entries: list[Entry] = []
        self.events: list[Event] = []
        self.snapshots: dict[int, object] = {}
        self.memory = Memory()
        self.now = self.tail = 0
        self.failing = False

    def __call__(self, game: Game, outcome: Outcome) -> None:
        entries = game.journal.entries
        ticking = outcome.verb == "wait" and bool(entries) and entries[-1].by == CLOCK
        quiet = not outcome.events and game.memory is self.memory and game.simulation.now - self.now < _QUIET
        if not (ticking and (quiet or self.failing)):
            self.write(game)

    def write(self, game: Game) -> None:
        try:
            with writing(self.path):
                if game.journal is self.journal and self.tail < _LONGEST_TAIL and self.path.exists():
                    self._append(game)
                else:
                    self._begin(game)
            self.failing = False
        except InputError as error:
            if not self.failing:
                text = _("This game is not being kept, but you can play on. {problem}")
                game.say(text.format(problem=tell_problems(error)), "warning")
            self.journal, self.failing = None, True
        self.snapshots, self.memory, self.now = {**game.journal.checkpoints}, game.memory, game.simulation.now

    def _begin(self, game: Game) -> None:
        make_folder(self.path.parent)
        replace(self.path, _line(record_of(game)))
        self.journal, self.tail = game.journal, 0
        self.entries, self.events = [*game.journal.entries], [*game.register]
        for old in journals()[GAMES_KEPT:]:
            remove(old)

    def _append(self, game: Game) -> None:
        journal = game.journal
        entries, events = _shared(self.entries, journal.entries), _shared(self.events, game.register)
        same = (
            (entries, events)
            == (len(self.entries), len(self.events))
            == (len(journal.entries), len(game.register))
        )
        if same and game.memory is self.memory:
            return
        snapshots = {
            str(at): one for at, one in journal.checkpoints.items() if self.snapshots.get(at) is not one
        }
        turn = StoredTurn(
            journal=(entries, entry_rows(journal.entries, entries)),
            register=(events, game.register[events:]),
            memory=memory_changes(self.memory, game.memory),
            floor=journal.floor,
            snapshots=snapshots,
        )
        line = _line(encode(turn))
        append(self.path, line)
        self.tail += len(line)
        self.entries[entries:], self.events[events:] = journal.entries[entries:], game.register[events:]


def _checked_line(line: bytes) -> Any:
    checksum, _space, data = line.partition(b" ")
    with suppress(ValueError, RecursionError):
        return json.loads(data) if int(checksum, 16) == zlib.crc32(data) else None
    return None


def read_journal(games: GameFactory, path: Path) -> tuple[Game, int]:
    """The game up to its last whole line, and the number of lines after that."""
    first, *lines = read_bytes(path, MAX_SAVE_BYTES + 2 * _LONGEST_TAIL).removesuffix(b"\n").split(b"\n")
    if (base := _checked_line(first)) is None:
        raise bad("damaged-save", path=path)
    record, done = check_format(base, path), 0
    try:
        for line in lines:
            if (turn := _checked_line(line)) is None:
                break
            kept = turn["journal"][0]
            if kept < len(record["journal"]):
                record["snapshots"] = {at: one for at, one in record["snapshots"].items() if int(at) <= kept}
            for key in ("journal", "register"):
                record[key][turn[key][0] :] = turn[key][1]
            record["snapshots"] |= turn["snapshots"]
            record["memory"], record["floor"] = (
                decode(turn["memory"], MemoryChanges).applied_to(record["memory"]),
                turn["floor"],
            )
            done += 1
    except (AttributeError, LookupError, TypeError, ValueError):
        raise bad("damaged-save", path=path) from None
    return game_from(games, record, path), len(lines) - done
