"""Writes a game as a script that replays to the same state. It is the bug report."""

from __future__ import annotations

import errno
import os
import re
from pathlib import Path

from voyant.game.atomic_write import create_all
from voyant.game.game import Game
from voyant.loader.errors import InputError, bad
from voyant.loader.load import copy_of, load_station
from voyant.loader.station import Station

# What these lines set off is in the journal as lines of its own, and would happen twice.
_DIRECTING = ("traffic", "autopilot", "call")


def script_of(game: Game, station: str) -> str:
    options = " ".join(f"{name}={value}" for name, value in game.station.chosen.items())
    lines = [f"station {station}" + (f" with {options}" if options else "")]
    lines += [f"# {line}" if line.partition(" ")[0] in _DIRECTING else line for line in game.journal.lines()]
    broken = [claim for claim in game.simulation.claims_met if claim.kind == "guarantee"]
    lines += [f"expect {claim} broken" for claim in broken]
    if accident := game.simulation.accident:
        lines.append(f"expect accident {accident.kind}")
    return "\n".join(lines) + "\n"


def _still_there(station: Station) -> bool:
    try:
        found = load_station(station.id, station.chosen)
    except InputError:
        return False
    texts = [[file.text for file in one.documents] for one in (station, found)]
    return texts[0] == texts[1] and not re.search(r"[#;]", station.id)


def export(game: Game, path: Path) -> None:
    """Write a game's script. A station whose file has changed or gone is written into a folder beside it."""
    station, name = game.station, game.station.id
    files = {}
    if not _still_there(station):
        folder = path.with_suffix(".station")
        for taken in filter(os.path.lexists, (path, folder)):
            raise bad("file-exists", path=taken)
        files = {folder / part: text for part, text in copy_of(station).items()}
        name = f"{folder.name}/station.toml"
    if not os.path.isdir(path.parent):
        raise bad("cannot-write", path=path, reason=os.strerror(errno.ENOENT))
    create_all(files | {path: script_of(game, name)})
