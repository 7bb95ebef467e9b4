"""Writes a file that the user has named, and loses nothing that was there."""

from __future__ import annotations

import hashlib
import os
import re
import stat
import sys
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path

from voyant.codec import printable
from voyant.game.atomic_write import append, as_bytes, create, locked, remove, replace, writing
from voyant.game.shared_file import SharedFile
from voyant.i18n import _
from voyant.loader.errors import InputError, bad
from voyant.loader.station import Station

# The ending is its own, so that `voyant run FOLDER` and the like pass over a kept copy.
_KEPT = re.compile(r".+\.\d+\.old", re.IGNORECASE | re.DOTALL)
_OPEN_STREAM = re.compile(r"/dev/(stdout|stderr|fd/\d+)")
_LARGEST_KEPT = 1_000_000_000
_MOST_REMEMBERED = 2000
# A digest of the path and the content of each recent output, by which one that nobody has edited is known.
_OUTPUTS = SharedFile("outputs.json", 1, lambda table: type(table["digests"]) is list)


def to_stderr(text: str) -> None:
    if sys.stderr:
        print(printable(text), file=sys.stderr)


def files_of(station: Station) -> list[Path]:
    """The files that a station was read from."""
    return [Path(one.file) for one in station.documents]


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a folder, a kept copy, or one of the inputs under any name. Call it early if the work is long."""
    if os.path.isdir(path):
        raise bad("not-a-file", path=path)
    if not os.path.isfile(path):
        return
    for one in inputs:
        with suppress(OSError, ValueError):
            if path.samefile(one):
                raise bad("output-is-input", path=path)
    if _KEPT.fullmatch(os.path.basename(os.path.realpath(path))):
        raise bad("file-exists", path=path)


def write_output(
    path: Path,
    content: str | bytes,
    *,
    inputs: Iterable[Path] = (),
    say: Callable[[str], None] = to_stderr,
    supersedes: Callable[[bytes], bool] | None = None,
) -> None:
    """Write a file whole. A link stays, and the file that it leads to is written.

    An old file there is kept beside it as `NAME.1.old`, and `say` is told so, unless it is an earlier output that
    nobody has touched. For what no command could make again, such as a save, give `supersedes`: the old file is
    then kept unless that finds all of it in the new one.
    """
    check_output(path, inputs)
    with writing(path):
        data = as_bytes(content)
        if _OPEN_STREAM.fullmatch(str(path)) or (path.exists() and not path.is_file()):
            append(path, data)
            return
        target = Path(os.path.realpath(path)) if path.is_symlink() else path
        if not _created(target, data):
            with ExitStack() as stack:
                # A data folder that cannot be written must not stop a command that has no other use for it.
                with suppress(InputError):
                    stack.enter_context(locked("replacing"))
                kept = _replace_keeping(target, data, supersedes or (lambda old: _is_remembered(target, old)))
            if kept:
                say(
                    _("{path} has been replaced. What it held is kept as {kept}.").format(
                        path=path, kept=kept
                    )
                )
    if not supersedes:
        _remember(target, data)


def _created(path: Path, data: bytes) -> bool:
    try:
        create(path, data)
    except InputError as error:
        if error.problems[0].code != "file-exists":
            raise
        return False
    return True


def _replace_keeping(path: Path, data: bytes, is_expendable: Callable[[bytes], bool]) -> Path | None:
    """Replace a file. Returns where the old one is kept, if it had to be."""
    status = path.stat()
    if status.st_size > _LARGEST_KEPT:
        raise FileExistsError
    old = path.read_bytes()
    if old == data:
        return None
    if not old or (status.st_mode & stat.S_IWUSR and is_expendable(old)):
        replace(path, data)
        return None
    with ExitStack() as undo:
        for number in count(1):
            kept = path.with_name(f"{path.name}.{number}.old")
            if not os.path.lexists(kept):
                create(kept, old, like=path)
                undo.callback(remove, kept)
                break
            if _holds(kept, old):
                break
        replace(path, data)
        undo.pop_all()
    return kept


def _holds(path: Path, data: bytes) -> bool:
    with suppress(OSError):
        status = path.lstat()
        return stat.S_ISREG(status.st_mode) and status.st_size == len(data) and path.read_bytes() == data
    return False


def _digest(path: Path, data: bytes) -> str:
    return hashlib.sha256(os.fsencode(os.path.realpath(path)) + b"\0" + data).hexdigest()[:32]


def _is_remembered(path: Path, data: bytes) -> bool:
    with suppress(InputError):
        return _digest(path, data) in _OUTPUTS.read().get("digests", ())
    return False


def _remember(path: Path, data: bytes) -> None:
    """Note an output. If that fails, the worst that follows is a copy kept for nothing."""
    if not _is_remembered(path, data):
        digest = _digest(path, data)
        with suppress(InputError):
            _OUTPUTS.update(lambda old: {"digests": [*old.get("digests", ()), digest][-_MOST_REMEMBERED:]})
