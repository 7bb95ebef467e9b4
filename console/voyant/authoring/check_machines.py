"""Checks a machine's file, and the user's machines against a station."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from voyant.loader.errors import InputError, Problem
from voyant.loader.files import built_in, read
from voyant.loader.load import templates_beside
from voyant.loader.source_map import Document
from voyant.loader.station import Station
from voyant.machines.fitting import FOLDER, Workshop, machine_files
from voyant.machines.machine import read_machine
from voyant.relays.conditions import fold


def is_machine(path: Path) -> bool:
    return path.absolute().parent.parts[-2:] == FOLDER.parts


def check_machine(document: Document) -> None:
    """Check a machine's keys and formulas, and that its templates exist. Its devices need a station."""
    machine, folder = read_machine(document), Path(document.file).absolute().parents[2]
    for key, name in (("template", machine.template), ("join", machine.join and machine.join.template)):
        try:
            if name and not _is_written_inline(name, folder):
                templates_beside(folder)(name)
        except InputError as error:
            raise error.at(machine.origin / key) from None


def _is_written_inline(template: str, folder: Path) -> bool:
    """Whether a station of the folder has this template in its own file."""
    heading = re.compile(rf"""apparatus\.["']?{re.escape(template)}(?![\w-])""")
    for path in folder.glob("*.toml"):
        with suppress(InputError):
            if heading.search(fold(read(path).text)):
                return True
    return False


def misfits(station: Station) -> Sequence[Problem]:
    """What keeps the machines beside a station from being opened in it."""
    folder = Path(station.document.file).parent
    if folder == built_in("stations") or not machine_files(folder):
        return ()
    shop = Workshop(station)
    shop.fitted()
    return shop.problems
