"""A save: the station's text, any tutorial, the journal and snapshots, as JSON. It needs no other file."""

from __future__ import annotations

import hashlib
import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from voyant.codec import decode, encode
from voyant.game.atomic_write import replace, writing
from voyant.game.factory import GameFactory
from voyant.game.game import Game
from voyant.game.journal import Entry
from voyant.loader.errors import InputError, bad
from voyant.loader.files import MAX_FILE_BYTES, read_bytes
from voyant.loader.load import build_station, templates_among
from voyant.loader.schema import printable, require_distinct
from voyant.loader.source_map import Document, Origin
from voyant.railway.orders import Impossible
from voyant.relays.circuit import NeverSettles
from voyant.sim.event_rows import StoredEvent
from voyant.sim.events import Event, LeverRefusedError
from voyant.sim.snapshot import Snapshot, check_snapshot, take_snapshot
from voyant.storage.save_format import is_save
from voyant.teaching.tutorial import read_tutorial

FORMAT = 1
MAX_SAVE_BYTES = 100_000_000
# A long game keeps its latest snapshots and an even spread of the others.
_LATEST_KEPT, _SPREAD_KEPT = 10, 50

Record = dict[str, Any]


def memory_changes(before: Mapping[str, Any], after: Mapping[str, Any]) -> Record:
    changed = {key: value for key, value in after.items() if key not in before or before[key] != value}
    gone = [key for key in before if key not in after]
    return {**({"set": changed} if changed else {}), **({"unset": gone} if gone else {})}


def changed_memory(before: Mapping[str, Any], changes: Record) -> Mapping[str, Any]:
    if not changes:
        return before
    kept = {key: value for key, value in before.items() if key not in changes.get("unset", ())}
    return {**kept, **changes.get("set", {})}


def entry_rows(entries: Sequence[Entry], start: int = 0) -> list[list[Any]]:
    """Each entry's memory is stored as its difference from that of the entry before."""
    rows = []
    for at in range(start, len(entries)):
        one, before = entries[at], entries[at - 1].memory if at else {}
        changes = {} if before is one.memory else memory_changes(before, one.memory)
        rows.append([one.line, one.by, one.turn, one.at, one.told, changes])
    return rows


def event_rows(events: Iterable[Event]) -> list[list[Any]]:
    return [encode(event, StoredEvent) for event in events]


def _document(document: Document) -> Record:
    return {"file": document.file, "text": document.text}


def record_of(game: Game) -> Record:
    station, journal, tutorial = game.station, game.journal, game.tutorial
    counts = [count for count in journal.checkpoints if count < len(journal.entries)]
    kept = {*counts[:: len(counts) // _SPREAD_KEPT + 1], *counts[-_LATEST_KEPT:]}
    snapshots = {str(count): encode(journal.checkpoints[count]) for count in sorted(kept)}
    return {
        "format": FORMAT,
        "voyant": "save",
        "station": {"id": station.id, **_document(station.document)},
        "templates": {name: _document(document) for name, document in station.templates.items()},
        "options": station.chosen,
        "tutorial": tutorial and {"id": tutorial.id, **_document(tutorial.document)},
        "memory": game.memory,
        "floor": journal.floor,
        "journal": entry_rows(journal.entries),
        "register": event_rows(game.register),
        "snapshots": snapshots | {str(len(journal.entries)): encode(take_snapshot(game.simulation))},
    }


def check_format(record: object, path: Path) -> Record:
    if not isinstance(record, dict) or record.get("voyant") != "save":
        raise bad("not-a-save", path=path)
    if type(record.get("format")) is not int or record["format"] < 1:
        raise bad("damaged-save", path=path)
    if record["format"] > FORMAT:
        raise bad("newer-format", found=record["format"], format=FORMAT).at(Origin(Document(str(path))))
    return record


@contextmanager
def _distrusting(path: Path) -> Iterator[None]:
    """A save's content can be wrong in any way at all, and every way means the same to the player."""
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
        *(StopIteration, InputError, Impossible, NeverSettles, LeverRefusedError),
    ):
        raise bad("damaged-save", path=path) from None


def _cleaned(value: Any) -> Any:
    """What a save says ends up on the screen, so it may hold no control characters."""
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, list):
        return [_cleaned(item) for item in value]
    return (
        {_cleaned(key): _cleaned(item) for key, item in value.items()} if isinstance(value, dict) else value
    )


def _tell_register(game: Game) -> None:
    """An event that cannot be worded fails now, and not when the register is next shown."""
    from voyant.prose.narration import tell

    distinct = {(event.what, *event.details.items()): event for event in game.register}
    for event in distinct.values():
        tell(game, event)


def game_from(games: GameFactory, record: Record, path: Path) -> Game:
    def document(fields: Record) -> Document:
        if len(fields["text"]) > MAX_FILE_BYTES:
            raise ValueError
        return Document(printable(fields["file"]), fields["text"])

    with _distrusting(path):
        if not is_save({key: value for key, value in record.items() if key != "sha256"}):
            raise ValueError
        for names in (record["templates"], record["options"]):
            require_distinct(names)
        templates = {name: document(fields) for name, fields in record["templates"].items()}
        source = document(record["station"])
        find = templates_among(templates, Path(source.file).parent)
        game = games.new(build_station(source, record["options"], find, printable(record["station"]["id"])))
        if record["tutorial"]:
            game.tutorial = read_tutorial(document(record["tutorial"]), printable(record["tutorial"]["id"]))
        journal, memory = game.journal, game.memory
        for line, by, turn, at, told, changes in record["journal"]:
            memory = changed_memory(memory, _cleaned(changes) if changes else changes)
            journal.entries.append(
                Entry(printable(line), printable(by), int(turn), int(at), int(told), memory)
            )
        journal.floor = min(max(int(record["floor"]), 0), len(journal.entries))
        for count in sorted(map(int, record["snapshots"])):
            if count < 0:
                raise ValueError
            journal.checkpoints[count] = decode(record["snapshots"][str(count)], Snapshot)
            check_snapshot(game.station, journal.checkpoints[count])
        game.register = decode(record["register"], list[StoredEvent])
        _tell_register(game)
        game.memory = {**_cleaned(record["memory"])}
        game.rewind(len(journal.entries))
        games.direct(game)
        for director in game.directors:
            director.task(game)
            director.next_due(game)
        game.time_of_day(game.seed)
    return game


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
    with _distrusting(path):
        whole = record["sha256"] == digest(record)
    if not whole:
        raise bad("damaged-save", path=path)
    game = game_from(games, record, path)
    game.restored_from = str(path)
    return game


def save(game: Game, path: Path) -> None:
    """It replaces an earlier save, and nothing else."""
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
    # A link is no save, so it stays, and the save that it leads to is replaced.
    replace(Path(os.path.realpath(path)) if taken else path, data)
