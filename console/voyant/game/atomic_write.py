"""The only code that changes the disk. A file is written whole or not at all, and a failure is an `InputError`.

| to write | call |
|---|---|
| a file that the user has named, and that may be there already | `voyant.game.output.write_output` |
| new files, and never over old ones | `create`, or `create_all` for several that belong together |
| a file of Voyant's own, in `data_folder()` | `replace` or `append`; `voyant.game.shared_file` if processes share it |
"""

from __future__ import annotations

import errno
import os
import stat
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from voyant.loader.errors import bad

_LOCK_WAIT = 10  # seconds


def data_folder() -> Path:
    """The folder of the player's games and progress: `VOYANT_HOME`, or else the system's usual place."""
    if chosen := os.environ.get("VOYANT_HOME"):
        return Path(os.path.abspath(os.path.expanduser(chosen)))
    from platformdirs import user_data_path

    return user_data_path("voyant", appauthor=False)


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turns what the system may say to a write into bad input."""
    try:
        yield
    except FileExistsError:
        raise bad("file-exists", path=path) from None
    except (OSError, ValueError) as error:
        raise bad("cannot-write", path=path, reason=getattr(error, "strerror", None) or error) from None


def make_folder(folder: Path) -> None:
    """Make a folder and those above it, unless they are there."""
    with writing(folder):
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except FileExistsError:
            raise OSError(errno.ENOTDIR, os.strerror(errno.ENOTDIR)) from None


def remove(path: Path) -> None:
    """Delete a file of Voyant's own, or an empty folder, if that can be done."""
    with suppress(OSError, ValueError):
        (path.rmdir if path.is_dir() else path.unlink)()


def as_bytes(content: str | bytes) -> bytes:
    """Text in UTF-8. The undecodable bytes of a file's name go back as they came."""
    return content.encode(errors="surrogateescape") if isinstance(content, str) else content


@contextmanager
def _staged(path: Path, content: str | bytes, like: Path) -> Iterator[Path]:
    """A temporary file beside a path, whole and on the disk, with the permissions of `like` if that exists."""
    temporary = path.parent / f".{os.urandom(6).hex()}.tmp"
    try:
        with temporary.open("xb") as file:
            with suppress(OSError):
                temporary.chmod(stat.S_IMODE(like.stat().st_mode) | stat.S_IWUSR)
            file.write(as_bytes(content))
            file.flush()
            os.fsync(file.fileno())
        yield temporary
    finally:
        remove(temporary)


def _take_name(temporary: Path, path: Path) -> None:
    """Give a file a name that must be free."""
    try:
        os.link(temporary, path)
    except FileExistsError:
        raise
    except OSError:
        # A memory stick has no hard links, so there the name is first reserved by an empty file.
        path.touch(exist_ok=False)
        try:
            temporary.replace(path)
        except BaseException:
            remove(path)
            raise


def create(path: Path, content: str | bytes, *, like: Path | None = None) -> None:
    """Write a new file, and never over an old one. It takes the permissions of the file `like`."""
    with writing(path):
        if os.path.lexists(path):
            raise FileExistsError
        with _staged(path, content, like or path) as temporary:
            _take_name(temporary, path)


def create_all(files: Mapping[Path, str | bytes]) -> None:
    """Write new files, with any folders that they need. If one fails, nothing is left of the others."""
    for path in files:
        if os.path.lexists(path):
            raise bad("file-exists", path=path)
    with ExitStack() as undo:
        for path, content in files.items():
            for folder in reversed(path.parents):
                if not os.path.isdir(folder):
                    make_folder(folder)
                    undo.callback(remove, folder)
            create(path, content)
            undo.callback(remove, path)
        undo.pop_all()


def replace(path: Path, content: str | bytes) -> None:
    """Write a file in the place of any old one, so that a crash leaves one or the other."""
    with writing(path), _staged(path, content, path) as temporary:
        # Windows refuses while anything else has the old file open, which is seldom for long.
        for _try in range(200 if os.name == "nt" else 0):
            with suppress(PermissionError):
                temporary.replace(path)
                return
            time.sleep(0.01)
        temporary.replace(path)


def append(path: Path, data: bytes) -> None:
    """Add to the end of a file, or write to a pipe. The reader must be able to tell a piece that was cut short."""
    with writing(path), path.open("ab") as file:
        file.write(data)


@contextmanager
def locked(name: str) -> Iterator[None]:
    """Hold a lock that all the player's processes share. The system frees it if its holder dies."""
    from filelock import FileLock, Timeout

    path = data_folder() / "locks" / f"{name}.lock"
    make_folder(path.parent)
    lock = FileLock(path)
    with writing(path):
        try:
            lock.acquire(timeout=_LOCK_WAIT, poll_interval=0.01)
        except Timeout:
            raise bad("file-busy", path=path) from None
    try:
        yield
    finally:
        lock.release()
