"""What differs from one system or shell to another: standard streams that fail, quoting and wildcards."""

from __future__ import annotations

import errno
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO, cast

WINDOWS = sys.platform == "win32"


class OutputError(Exception):
    """Standard output cannot be written. It is no `OSError`, so that nothing takes it for a file's."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(cause.strerror or str(cause))
        # Windows reports a pipe that has lost its reader as an invalid argument.
        self.reader_left = isinstance(cause, ConnectionError) or (WINDOWS and cause.errno == errno.EINVAL)


class ForgivingStream:
    """A text stream that drops what it cannot write. `None` stands for one that was closed from the start."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> int:
        try:
            if self._stream is None:
                raise OSError(errno.EBADF, os.strerror(errno.EBADF))
            self._stream.write(text)
        except OSError as error:
            self.fail(error)
        return len(text)

    def flush(self) -> None:
        try:
            if self._stream is not None:
                self._stream.flush()
        except OSError as error:
            self.fail(error)

    def fail(self, error: OSError) -> None:
        """Python flushes the stream once more as it exits, and must find something there to write to."""
        if self._stream is not None:
            with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


class _StrictStream(ForgivingStream):
    def fail(self, error: OSError) -> None:
        super().fail(error)
        raise OutputError(error) from None


def _choose_encoding(stream: TextIO | None) -> None:
    if isinstance(stream, io.TextIOWrapper):
        # An ASCII locale is nearly always one that nobody set, on a terminal that can show accents.
        # Windows gives a pipe or a file its old code page, which has no box characters.
        unchosen = stream.encoding == "ascii" or (WINDOWS and not os.environ.get("PYTHONIOENCODING"))
        stream.reconfigure(encoding="utf-8" if unchosen else None, errors="replace")


@contextmanager
def standard_streams() -> Iterator[None]:
    """Within this, a failure of standard output is an `OutputError`, and one of standard error is ignored."""
    former = sys.stdout, sys.stderr
    for stream in former:
        _choose_encoding(stream)
    sys.stdout = cast(TextIO, _StrictStream(sys.stdout))
    sys.stderr = cast(TextIO, ForgivingStream(sys.stderr))
    try:
        yield
    finally:
        for stream in former:
            ForgivingStream(stream).flush()
        sys.stdout, sys.stderr = former


def shell_word(path: object) -> str:
    """A path as it has to be typed in a command. `cmd.exe` knows only double quotes."""
    text = str(path)
    if WINDOWS:
        return text if re.fullmatch(r"[\w.:/\\-]+", text) else f'"{text}"'
    import shlex

    return text if re.fullmatch(r"[\w./-]+", text) else shlex.quote(text)


def expand_wildcards(argument: str) -> list[str]:
    """The paths that `*` and `?` stand for, which the shells of Windows leave to the program."""
    if not re.search(r"[*?]", argument) or os.path.lexists(argument):
        return [argument]
    import glob

    with suppress(ValueError):
        return sorted(glob.glob(argument.replace("[", "[[]"))) or [argument]
    return [argument]
