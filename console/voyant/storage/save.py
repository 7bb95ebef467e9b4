"""A save: the station's text, any tutorial, the journal and snapshots, as JSON. It needs no other file."""

from __future__ import annotations

import base64
import hashlib
import json
import math
import os
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from attrs import evolve, field

from voyant.codec import Count, RawText, Via, checked, decode, encode, printable, require, stored
from voyant.game.atomic_write import writing
from voyant.game.factory import GameFactory
from voyant.game.game import Game
from voyant.game.journal import Entry
from voyant.game.memory import Memory
from voyant.game.output import write_output
from voyant.loader.errors import InputError, bad
from voyant.loader.files import MAX_FILE_BYTES, read_bytes
from voyant.loader.load import build_station, templates_among
from voyant.loader.schema import require_distinct
from voyant.loader.source_map import Document, Origin
from voyant.railway.departures import Page
from voyant.railway.orders import Impossible
from voyant.records import frozen
from voyant.relays.circuit import NeverSettles
from voyant.sim.event_rows import StoredEvent
from voyant.sim.events import LeverRefusedError
from voyant.sim.snapshot import Snapshot, check_snapshot, take_snapshot
from voyant.storage.departure_pages import PageTable, joined
from voyant.storage.memory_format import (
    FlatMemory,
    MemoryChanges,
    MemoryReader,
    flatten,
    memory_changes,
    unflatten,
)
from voyant.storage.renumber_track import NUMBERING, renumbering

FORMAT = 2
MAX_SAVE_BYTES = 100_000_000

Record = dict[str, Any]
"""A save as JSON data."""

# What a save says ends up on the screen, so control characters are taken out of it.
_Cleaned = Annotated[str, Via(RawText, printable)]
_Bytes = Annotated[bytes, Via(str, base64.b64decode, lambda data: base64.b64encode(data).decode())]
_FileText = Annotated[str, checked(RawText, lambda text: len(text) <= MAX_FILE_BYTES)]


@frozen
class StoredFile:
    file: _Cleaned
    text: _FileText

    @property
    def document(self) -> Document:
        return Document(self.file, self.text)


@frozen
class NamedFile(StoredFile):
    id: _Cleaned


class EntryRow(NamedTuple):
    """A stored `Entry`. Its memory is the difference from that of the entry before."""

    line: _Cleaned
    by: _Cleaned
    turn: Count
    at: Count
    told: Count
    memory: MemoryChanges


@frozen
class Save:
    """A save, less its checksum. Format 1 lacks the keys that have defaults."""

    format: Count
    voyant: str
    station: NamedFile
    templates: Mapping[str, StoredFile]
    options: Mapping[str, str]
    tutorial: NamedFile | None
    memory: FlatMemory
    floor: Count
    journal: Sequence[EntryRow]
    register: Sequence[StoredEvent]
    snapshots: Mapping[str, Snapshot]  # by the number of entries that each follows
    track_numbering: Count = 1
    # The journal's archive, the full pages of departed trains, and the numbers of each snapshot's pages.
    archive: Sequence[_Bytes] = field(default=(), metadata=stored(omit_default=True))
    pages: Sequence[Page] = field(default=(), metadata=stored(omit_default=True))
    pages_of: Mapping[str, Sequence[Count]] = field(
        factory=dict, metadata=stored("pages-of", omit_default=True)
    )
    locking: Mapping[str, StoredFile] = field(factory=dict, metadata=stored(omit_default=True))


def entry_rows(entries: Sequence[Entry], start: int = 0) -> list[EntryRow]:
    rows = []
    for at in range(start, len(entries)):
        one, before = entries[at], entries[at - 1].memory if at else Memory()
        rows.append(
            EntryRow(one.line, one.by, one.turn, one.at, one.told, memory_changes(before, one.memory))
        )
    return rows


def record_of(game: Game, table: PageTable | None = None) -> Record:
    """A game as a save. An empty `table` is filled with the pages that the save holds."""
    station, journal, tutorial = game.station, game.journal, game.tutorial
    table = table or PageTable()
    kept = journal.thinned() | {len(journal.entries): take_snapshot(game.simulation)}
    snapshots, pages_of = table.split({str(count): one for count, one in kept.items()})
    record: Record = encode(
        Save(
            format=FORMAT,
            voyant="save",
            station=NamedFile(station.document.file, station.document.text, station.id),
            templates={name: StoredFile(one.file, one.text) for name, one in station.templates.items()},
            options=station.chosen,
            tutorial=NamedFile(tutorial.document.file, tutorial.document.text, tutorial.id)
            if tutorial
            else None,
            memory=flatten(game.memory),
            floor=journal.floor,
            journal=entry_rows(journal.entries),
            register=game.register,
            track_numbering=NUMBERING,
            snapshots=snapshots,
            archive=journal.archive,
            pages=tuple(table.pages),
            pages_of=pages_of,
            locking={name: StoredFile(one.file, one.text) for name, one in station.locking_files.items()},
        )
    )
    return record


def check_format(record: object, path: Path) -> Record:
    if not isinstance(record, dict) or record.get("voyant") != "save":
        raise bad("not-a-save", path=path)
    if type(record.get("format")) is not int or record["format"] < 1:
        raise bad("damaged-save", path=path)
    if record["format"] > FORMAT:
        raise bad("newer-format", found=record["format"], format=FORMAT).at(Origin(Document(str(path))))
    return record


@contextmanager
def reading(path: Path, code: str = "damaged-save") -> Iterator[None]:
    """Report any error as a damaged save. Its content can be wrong in any way, and all mean the same to the player."""
    try:
        yield
    except (
        *(
            ArithmeticError,
            AssertionError,
            AttributeError,
            LookupError,
            RecursionError,
            TypeError,
            ValueError,
        ),
        *(zlib.error, StopIteration, InputError, Impossible, NeverSettles, LeverRefusedError),
    ):
        raise bad(code, path=path) from None


def _tell_register(game: Game) -> None:
    """Word each event, so that one that cannot be worded fails now and not when the register is shown."""
    from voyant.prose.narration import tell

    for event in {evolve(event, at=0): event for event in game.register}.values():
        tell(game, event)


def game_from(games: GameFactory, record: Record, path: Path, code: str = "damaged-save") -> Game:
    """The game in a save. Anyone can make a checksum fit, so all of it is checked here, before it is played."""
    with reading(path, code):
        saved = decode({key: value for key, value in record.items() if key != "sha256"}, Save)
        require_distinct(saved.templates)
        require_distinct(saved.options)
        templates = {name: one.document for name, one in saved.templates.items()}
        find = templates_among(templates, Path(saved.station.file).parent)
        locking = {name: one.document for name, one in saved.locking.items()}
        game = games.new(
            build_station(saved.station.document, saved.options, find, saved.station.id, locking)
        )
        if saved.tutorial:
            from voyant.teaching.tutorial import read_tutorial

            game.tutorial = read_tutorial(saved.tutorial.document, saved.tutorial.id)
        journal, memories = game.journal, MemoryReader()
        renumbered = renumbering(game.station, saved.track_numbering)
        journal.entries = [
            Entry(row.line, row.by, row.turn, row.at, row.told, renumbered.memory(memories.next(row.memory)))
            for row in saved.journal
        ]
        journal.floor, journal.archive = min(saved.floor, len(journal.entries)), tuple(saved.archive)
        for count in sorted(map(int, saved.snapshots)):
            require(count >= 0)
            numbers = saved.pages_of.get(str(count), ())
            journal.checkpoints[count] = joined(
                renumbered.snapshot(saved.snapshots[str(count)]), numbers, saved.pages
            )
            check_snapshot(game.station, journal.checkpoints[count])
        game.register = [*saved.register]
        _tell_register(game)
        game.memory = renumbered.memory(unflatten(saved.memory))
        game.rewind(len(journal.entries))
        _check_journal(game)
        games.direct(game)
        _check_directors(game)
    return game


def _check_journal(game: Game) -> None:
    """Each line that changes a game has a verb and an object, and none comes from the future."""
    journal = game.journal
    require(all(journal.archived_lines()))
    require(not journal.archive or journal.last_checkpoint(journal.floor))
    for entry in journal.entries:
        require(len(entry.line.split()) > 1 and entry.at <= game.simulation.now)


def _check_directors(game: Game) -> None:
    """Have the directors check the game's memory, and each earlier one to which it could go back."""
    latest = game.memory
    for memory in {id(entry.memory): entry.memory for entry in game.journal.entries}.values():
        game.memory = memory
        for director in game.directors:
            director.check(game)
    game.memory = latest
    for director in game.directors:
        director.check(game)
        director.task(game)
        director.next_due(game)


def digest(record: Record) -> str:
    content = {key: value for key, value in record.items() if key != "sha256"}
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _finite(written: str) -> float:
    if not math.isfinite(number := float(written)):
        raise ValueError
    return number


def _read(path: Path) -> Record:
    data = read_bytes(path, MAX_SAVE_BYTES)
    try:
        record = json.loads(data, parse_constant=_finite, parse_float=_finite)
    except (ValueError, RecursionError):
        raise bad("damaged-save" if b'"voyant"' in data[:200] else "not-a-save", path=path) from None
    return check_format(record, path)


def restore(games: GameFactory, path: Path) -> Game:
    record = _read(path)
    with reading(path):
        whole = record["sha256"] == digest(record)
    if not whole:
        raise bad("damaged-save", path=path)
    return game_from(games, record, path)


def _continues(new: Record, stored: bytes) -> bool:
    """Whether a game is a later state of the one in a save, so that `undo` leads back to that."""
    with suppress(AttributeError, LookupError, TypeError, ValueError, RecursionError):
        old = json.loads(stored)
        parts = ("station", "templates", "options", "tutorial")
        if old["sha256"] != digest(old) or any(old[part] != new[part] for part in parts):
            return False
        if old["memory"].get("script") != new["memory"].get("script") or old.get("archive") != new.get(
            "archive"
        ):
            return False
        # The clock lengthens its last `wait`, so a wait is known by its start, and the end by the time.
        before, after = (
            [
                ("wait" if line.startswith("wait ") else line, at)
                for line, _by, _turn, at, *_rest in one["journal"]
            ]
            for one in (old, new)
        )
        then, now = (one["snapshots"][str(len(one["journal"]))]["now"] for one in (old, new))
        return bool(before == after[: len(before)] and then <= now)
    return False


def save(game: Game, path: Path, say: Callable[[str], None]) -> None:
    """Write a save, over no file but a save. One of another game is kept beside it, and `say` is told so."""
    with writing(path):
        taken = os.path.lexists(path)
        if taken and not path.exists():
            raise FileExistsError
    if taken:
        _read(path)
    record = record_of(game)
    data = json.dumps(record | {"sha256": digest(record)}, separators=(",", ":")).encode() + b"\n"
    if len(data) > MAX_SAVE_BYTES:
        raise bad("file-too-large", path=path, limit=MAX_SAVE_BYTES // 1_000_000)
    write_output(path, data, say=say, supersedes=lambda old: _continues(record, old))
