"""The path of a file that a line of the language names."""

from __future__ import annotations

from pathlib import Path

from voyant.codec import printable
from voyant.loader.errors import bad
from voyant.loader.files import on_disk, unquoted


def file_named(text: str, folder: str, ending: str, *, strict: bool = True) -> Path:
    """The path of a file with this ending. Holding to it keeps a stranger's script from making any other kind."""
    name = unquoted(printable(text))
    path = Path(folder, name)
    if not path.name or not name:
        raise bad("wrong-ending", path=name, ending=ending)
    if not path.suffix:
        return on_disk(path.with_name(path.name + ending))
    if strict and path.suffix.lower() != ending:
        raise bad("wrong-ending", path=name, ending=ending)
    return on_disk(path)
