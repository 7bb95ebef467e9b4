"""A JSON file in the data folder that several processes may change at once."""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from voyant.game.atomic_write import data_folder, locked, replace, writing
from voyant.loader.errors import bad
from voyant.loader.files import read_bytes
from voyant.loader.source_map import Document, Origin
from voyant.records import frozen

Table = dict[str, Any]


@frozen
class SharedFile:
    """One such file. `is_sound` judges what it holds. One that is damaged, or of a newer format, is never replaced."""

    name: str
    format: int
    is_sound: Callable[[Table], bool]

    @property
    def path(self) -> Path:
        return data_folder() / self.name

    def read(self) -> Table:
        """What it holds, which is nothing if it is not there yet."""
        path = self.path
        with writing(path):
            if not path.exists():
                return {}
        try:
            table: Table = json.loads(read_bytes(path))
            if table["format"] > self.format:
                error = bad("newer-format", found=table["format"], format=self.format)
                raise error.at(Origin(Document(str(path))))
            if not self.is_sound(table):
                raise ValueError
        except (LookupError, TypeError, ValueError, RecursionError):
            raise bad("damaged-progress", path=path) from None
        return table

    def update(self, change: Callable[[Table], Table]) -> None:
        """Set the keys that `change` returns, and keep the others. It is given what the file holds under the lock."""
        with locked(self.name):
            table = self.read()
            table = {"format": self.format} | table | change(table) | {"format": self.format}
            replace(Path(os.path.realpath(self.path)), json.dumps(table, indent=1) + "\n")
