"""The path of a file that a line of the language names."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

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


class _HasFolder(Protocol):
    folder: str


@contextmanager
def paths_from(game: _HasFolder, folder: str) -> Iterator[None]:
    """For the lines of a file, whose paths start from its folder though the player's own do not."""
    former, game.folder = game.folder, folder
    try:
        yield
    finally:
        game.folder = former
