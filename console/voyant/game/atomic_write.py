"""The user's data folder, and writing a file so that nothing is ever half written or overwritten."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from voyant.loader.errors import bad


def data_folder() -> Path:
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


def replace(path: Path, data: bytes) -> None:
    """Write a temporary file and rename it, so that a crash leaves the old file or the new one."""
    temporary = path.with_name(f".{os.urandom(6).hex()}.tmp")
    with writing(path):
        try:
            with temporary.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            temporary.replace(path)
        finally:
            with suppress(OSError):
                temporary.unlink()


def create(path: Path, text: str) -> None:
    """Write a new file, and never over an old one."""
    with writing(path), path.open("x", encoding="utf-8", newline="\n") as file:
        file.write(text)
