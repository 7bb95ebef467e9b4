"""Keeps a game from the player's first move, so that a crash loses at most the line being written.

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

from attrs import field

from voyant.codec import Count, decode, encode, stored
from voyant.game.atomic_write import append, data_folder, make_folder, remove, replace
from voyant.game.factory import GameFactory
from voyant.game.game import Game
from voyant.game.journal import CLOCK, PLAYER, Entry, Journal
from voyant.game.memory import Memory
from voyant.game.outcome import Outcome
from voyant.i18n import _
from voyant.loader.errors import InputError, bad
from voyant.loader.files import read_bytes
from voyant.prose.errors import tell_problems
from voyant.railway.departures import Page
from voyant.records import frozen
from voyant.sim.event_rows import StoredEvent
from voyant.sim.events import Event
from voyant.sim.snapshot import Snapshot
from voyant.storage.departure_pages import PageTable
from voyant.storage.memory_format import MemoryChanges, memory_changes
from voyant.storage.save import (
    EntryRow,
    Record,
    check_format,
    entry_rows,
    game_from,
    reading,
    record_of,
)
from voyant.traffic.state import AutopilotState

GAMES_KEPT = 100
# A box that the autopilot works for nobody is a display, and not a mere look, after this many milliseconds.
_DISPLAY = 3_600_000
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
    # Format 2: the pages to be added to those of the save, and the numbers of each of these snapshots' pages.
    pages: Sequence[Page] = field(default=(), metadata=stored(omit_default=True))
    pages_of: Mapping[str, Sequence[Count]] = field(
        factory=dict, metadata=stored("pages-of", omit_default=True)
    )


def _line(record: Record) -> bytes:
    data = json.dumps(record, separators=(",", ":")).encode()
    return b"%08x %s\n" % (zlib.crc32(data), data)


def _shared(old: Sequence[object], new: Sequence[object]) -> int:
    """How much of the beginning two lists have in common. They only ever change at their ends."""
    count = min(len(old), len(new))
    while count and old[count - 1] is not new[count - 1]:
        count -= 1
    return count


def journals() -> dict[Path, os.stat_result]:
    """The files of the games that can be resumed, the latest first."""
    found = {}
    with suppress(OSError):
        for path in (data_folder() / "games").glob("*.journal"):
            with suppress(OSError):
                found[path] = path.stat()
    return dict(sorted(found.items(), key=lambda pair: (pair[1].st_mtime_ns, pair[0]), reverse=True))


def _new_path() -> Path:
    # The clock of Windows may give the same time twice.
    return data_folder() / "games" / f"{time.time_ns()}-{os.urandom(3).hex()}.journal"


def _stamp(path: Path) -> tuple[int, int]:
    """The size of a file and the time of its last change."""
    with suppress(OSError):
        status = path.stat()
        return status.st_size, status.st_mtime_ns
    return -1, 0


class Autosave:
    """The listener that writes a game to disk. If that fails, it says so once, and tries again at each move.

    `resumed` is the journal that the game is about to be read from. It goes once the new one holds all of it.
    """

    def __init__(self, resumed: Path | None = None) -> None:
        self.path = _new_path()
        self.resumed = (resumed, _stamp(resumed)) if resumed else None
        self.played = False
        self.journal: Journal | None = None  # the one that the file is a true record of
        self.entries: list[Entry] = []
        self.events: list[Event] = []
        self.snapshots: dict[int, object] = {}
        self.table = PageTable()
        self.memory = Memory()
        self.now = self.count = self.size = self.tail = 0
        self.failing = False

    def _is_play(self, game: Game, outcome: Outcome) -> bool:
        """Whether this turn makes the game worth keeping. To look about and to let the clock run does not."""
        if outcome.verb in ("", "resume"):
            return False
        later = game.simulation.now > self.now
        if game.by != PLAYER:
            display = game.state(AutopilotState).duty and game.simulation.now >= _DISPLAY
            return later and bool(self.resumed or display)
        # A lesson or a case may be got on with by words alone.
        talked = (task := game.task()) is not None and task.kind != "shift" and game.memory != self.memory
        moved = any(entry.by == PLAYER for entry in game.journal.entries[self.count :])
        return later or moved or talked or outcome.rewound or outcome.refusal is not None

    def __call__(self, game: Game, outcome: Outcome) -> None:
        self.played = self.played or self._is_play(game, outcome)
        if not self.played:
            self.count, self.memory, self.now = len(game.journal.entries), game.memory, game.simulation.now
            return
        entries = game.journal.entries
        ticking = outcome.verb == "wait" and bool(entries) and entries[-1].by == CLOCK
        quiet = not outcome.events and game.memory is self.memory and game.simulation.now - self.now < _QUIET
        if not (ticking and (self.failing or (quiet and self.journal))):
            self.write(game)

    def write(self, game: Game) -> None:
        if not self.played:
            return
        try:
            if self._can_append(game):
                self._append(game)
            # This is asked again, since another process may take the file away at any moment.
            if not self._can_append(game):
                self._begin(game)
            self.failing = False
        except InputError as error:
            if not self.failing:
                text = _("This game is not being kept, but you can play on. {problem}")
                game.say(text.format(problem=tell_problems(error)), "warning")
            self.journal, self.failing = None, True
        self.snapshots, self.memory, self.now = {**game.journal.checkpoints}, game.memory, game.simulation.now

    def close_file(self, game: Game) -> None:
        """Keep the game as it stands, and go on in another file, because another game is to take its place."""
        self.write(game)
        self.path, self.resumed = _new_path(), None

    def _can_append(self, game: Game) -> bool:
        whole = _stamp(self.path)[0] == self.size + self.tail
        return whole and game.journal is self.journal and self.tail < _LONGEST_TAIL

    def _begin(self, game: Game) -> None:
        make_folder(self.path.parent)
        self.table = PageTable()
        line = _line(record_of(game, self.table))
        replace(self.path, line)
        self.journal, self.size, self.tail = game.journal, len(line), 0
        self.entries, self.events = [*game.journal.entries], [*game.register]
        if self.resumed and _stamp(self.resumed[0]) == self.resumed[1]:
            remove(self.resumed[0])
        self.resumed = None
        for old in [path for path in journals() if path != self.path][GAMES_KEPT - 1 :]:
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
        known = len(self.table.pages)
        snapshots, pages_of = self.table.split(
            {str(at): one for at, one in journal.checkpoints.items() if self.snapshots.get(at) is not one}
        )
        turn = StoredTurn(
            journal=(entries, entry_rows(journal.entries, entries)),
            register=(events, game.register[events:]),
            memory=memory_changes(self.memory, game.memory),
            floor=journal.floor,
            snapshots=snapshots,
            pages=tuple(self.table.pages[known:]),
            pages_of=pages_of,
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


def journal_record(path: Path) -> tuple[Record, int]:
    """A journal as one save, up to its last sound line, and the number of whole lines that are lost after that.

    It is Voyant's own file, and is read whatever its size.
    """
    first, *lines = read_bytes(path, max(_stamp(path)[0], 0) + _LONGEST_TAIL).split(b"\n")
    if (base := _checked_line(first)) is None:
        raise bad("damaged-game", path=path)
    record, done = check_format(base, path), 0
    with reading(path, "damaged-game"):
        for line in lines:
            if (turn := _checked_line(line)) is None:
                break
            kept = turn["journal"][0]
            if kept < len(record["journal"]):
                record["snapshots"] = {at: one for at, one in record["snapshots"].items() if int(at) <= kept}
            for key in ("journal", "register"):
                record[key][turn[key][0] :] = turn[key][1]
            record["snapshots"] |= turn["snapshots"]
            if record["format"] > 1:
                record.setdefault("pages", []).extend(turn.get("pages", ()))
                for at in turn["snapshots"]:
                    record.setdefault("pages-of", {})[at] = turn.get("pages-of", {}).get(at, [])
            record["memory"], record["floor"] = (
                decode(turn["memory"], MemoryChanges).applied_to(record["memory"]),
                turn["floor"],
            )
            done += 1
    return record, max(len(lines) - 1 - done, 0)


def read_journal(games: GameFactory, path: Path) -> tuple[Game, int]:
    """The game in a journal, and the number of its lines that are lost."""
    record, lost = journal_record(path)
    return game_from(games, record, path, "damaged-game"), lost
