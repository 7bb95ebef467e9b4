"""Reads the user's files in any usual encoding, and finds the built-in ones."""

from __future__ import annotations

import codecs
import io
import os
import re
import tomllib
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from voyant.loader.errors import InputError, bad
from voyant.loader.schema import require_distinct
from voyant.loader.source_map import Document, Origin

FORMAT = 1
MAX_FILE_BYTES = 10_000_000
MAX_DEPTH = 50

_PACKAGE = Path(__file__).resolve().parent.parent
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MOST_DOTS = 100
_LONG_KEY = (
    r"""(?:^|[{,])[ \t\[]*+(?:(?:[\w-]++|"(?:\\.|[^"\\\n])*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+)"""
    + f"{{{_MOST_DOTS}}}"
)
_ODD_SPACES = "\u00a0\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
# Spaces of no width, a mark left inside by joining two files, and the end-of-file letter of DOS.
_INVISIBLE = "\u200b\u2060\ufeff\x1a"


def built_in(folder: str) -> Path:
    """The folder `stations`, `tutorials` or `figures`: in the package once installed, else at the checkout's root."""
    packaged = _PACKAGE / folder
    return packaged if packaged.is_dir() else _PACKAGE.parent.parent / folder


def encoding_of(start: bytes) -> str:
    """The Unicode encoding that the first bytes of a file suggest."""
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return next((name for mark, name in _BYTE_ORDER_MARKS if start.startswith(mark)), "utf-8")


def tidy(text: str) -> str:
    """Normalise spaces and accents, and drop invisible characters."""
    for letter in _INVISIBLE:
        text = text.replace(letter, "")
    text = unicodedata.normalize("NFC", text)
    for space in _ODD_SPACES:
        text = text.replace(space, " ")
    return text


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16 or Windows-1252, and normalise line endings, spaces and accents."""
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    if "\0" in text:
        raise bad("not-text")
    return tidy(text.replace("\r\n", "\n").replace("\r", "\n"))


def lines_of(stream: IO[bytes]) -> Iterator[str]:
    """Yield each line of a pipe as soon as it has come, decoded as a file would be."""
    reader = io.BufferedReader(stream) if not isinstance(stream, io.BufferedReader) else stream  # type: ignore[type-var]
    encoding = encoding_of(reader.peek(2))
    wide = encoding.startswith("utf-16")
    # Latin-1 hands on each byte as it is, so that every line can be UTF-8 or not on its own.
    text = io.TextIOWrapper(reader, encoding if wide else "latin-1", "replace")
    try:
        while line := text.readline(MAX_FILE_BYTES + 1):
            if len(line) > MAX_FILE_BYTES:
                raise bad("file-too-large", path="stdin", limit=MAX_FILE_BYTES // 1_000_000)
            yield line if wide else decode(line.replace("\0", "").encode("latin-1"))
    finally:
        text.detach()


def unquoted(path: str) -> str:
    """A path without the quotes and spaces around it."""
    return path.strip(" \t\"'“”„«»‘’")


def on_disk(path: Path) -> Path:
    """The path as the disk spells it, which may be with other accents, spaces or slashes than were written."""
    if os.path.lexists(path):
        return path
    found = Path()
    for part in Path(str(path).replace("\\", "/")).parts:
        folder, found = found, found / part
        if not os.path.lexists(found):
            names, wanted = [], tidy(part)
            with suppress(OSError, ValueError):
                names = [name for name in os.listdir(folder) if tidy(name) == wanted]
            if not names:
                return found if part == path.name or path.name.endswith(f"\\{part}") else path
            found = folder / min(names)
    return found


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """Read a file of limited size. Any failure is an `InputError`."""
    try:
        if path.exists() and not path.is_file():
            raise bad("not-a-file", path=path)
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise bad("no-file", path=path) from None
    except (OSError, ValueError) as error:
        raise bad("unreadable", path=path, reason=getattr(error, "strerror", None) or error) from None
    if len(data) > limit:
        raise bad("file-too-large", path=path, limit=limit // 1_000_000)
    return data


def read(path: Path) -> Document:
    """Read a text file."""
    data = read_bytes(path)
    try:
        return Document(str(path), decode(data))
    except InputError as error:
        raise error.at(Origin(Document(str(path)))) from None


def _parse_toml(document: Document, *, respelt: bool = False) -> dict[str, Any]:
    # `tomllib` needs time and memory by the square of a dotted key's length.
    dotted = any(line.count(".") >= _MOST_DOTS for line in document.text.split("\n"))
    if dotted and (long_key := re.search(_LONG_KEY, document.text, re.M)):
        raise bad("toml-too-deep").at(Origin(document, document.text.count("\n", 0, long_key.end()) + 1))
    try:
        return tomllib.loads(document.text)
    except tomllib.TOMLDecodeError as error:
        from voyant.loader.lenient_toml import respell

        if not respelt and (text := respell(document.text)) != document.text:
            # Places are looked for, and saves are made, in the text that was understood.
            document.text = text
            return _parse_toml(document, respelt=True)
        reason, _, where = str(error).partition(" (at ")
        line = (
            int(found[0]) if (found := re.search(r"\d+", where)) else document.text.rstrip().count("\n") + 1
        )
        raise _syntax_error(reason, document.text.split("\n", line)[line - 1]).at(
            Origin(document, line)
        ) from None
    except (RecursionError, ValueError):
        raise bad("toml-too-deep").at(Origin(document)) from None


def _syntax_error(reason: str, line: str) -> InputError:
    """The error for a line that `tomllib` refuses, by its cause where that can be told."""
    from voyant.loader.lenient_toml import CURLY

    if not set(CURLY).isdisjoint(re.sub(r'"[^"]*"|#.*', "", line)):
        return bad("curly-quotes")
    if not reason.startswith(("Cannot ", "Duplicate ")):
        return bad("not-toml", reason=reason)
    header = re.match(r"\s*\[+([^\]]*)", line)
    if not header:
        return bad("key-twice")
    return bad("header-twice" if "." in header[1] else "section-twice", word=header[1].strip()[:80])


def has_top_key(document: Document, *keys: str) -> bool:
    """Whether a file has one of these keys or tables at its top level. If it is not TOML, that is guessed."""
    words = "[\"']?(?:" + "|".join(keys) + ")[\"']?[ \t]*+"
    if not re.search(rf"^[ \t\[]*+{words}[=.\]]", document.text, re.M | re.I):
        return False
    try:
        return any(key.lower() in keys for key in _parse_toml(document))
    except InputError:
        heading = re.split(r"(?m)^[ \t]*+\[", document.text, maxsplit=1)[0]
        in_heading = re.search(rf"^[ \t]*+{words}=", heading, re.M | re.I)
        return bool(in_heading or re.search(rf"^[ \t]*+\[+[ \t]*+{words}[.\]]", document.text, re.M | re.I))


def _is_within_limits(data: dict[str, Any]) -> bool:
    """Whether parsed TOML is shallow enough to be walked, and each number short enough to be printed."""
    level: list[Any] = [data]
    for _depth in range(MAX_DEPTH):
        values = [one for holder in level for one in (holder.values() if type(holder) is dict else holder)]
        if any(type(one) is int and one.bit_length() > 1000 for one in values):
            return False
        level = [one for one in values if type(one) in (dict, list)]
    return not level


def read_toml(document: Document) -> dict[str, Any]:
    """Parse a TOML document, and check that this release can read its `format`."""
    data = _parse_toml(document)
    if not _is_within_limits(data):
        raise bad("toml-too-deep").at(Origin(document))
    key = next((key for key in data if key.lower() == "format"), "format")
    number = data.get(key)
    if isinstance(number, str) and re.fullmatch("[0-9]{1,9}", number):
        number = int(number)
    if type(number) is not int or number < 1:
        raise bad("no-format", format=FORMAT).at(Origin(document, (key,)))
    if number > FORMAT:
        raise bad("newer-format", found=number, format=FORMAT).at(Origin(document, (key,)))
    try:
        # `[relay.A]` and `[Relay.B]` are two tables of one kind, and no rivals.
        require_distinct([key for key, value in data.items() if not isinstance(value, dict)])
    except InputError as error:
        raise error.at(Origin(document, ())) from None
    return data
