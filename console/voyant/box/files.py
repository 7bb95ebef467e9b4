"""Reading the user's files as they were really saved, and finding the built-in ones."""

from __future__ import annotations

import codecs
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from voyant.box.origins import Document, Origin
from voyant.box.problems import BadInput, bad

FORMAT = 1
MAX_FILE_BYTES = 10_000_000

_PACKAGE = Path(__file__).resolve().parent.parent
_MARKS = ((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_LONG_KEY = re.compile(
    r"""(?:^|[{,])[ \t\[]*+(?:(?:[\w-]++|"(?:\\.|[^"\\\n])*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){100}""", re.M
)
_ODD_SPACES = re.compile("[\u00a0\u2007\u2009\u202f]")


def built_in(folder: str) -> Path:
    """`stations` or `tutorials`: inside the package once installed, else at the root of the checkout."""
    packaged = _PACKAGE / folder
    return packaged if packaged.is_dir() else _PACKAGE.parent.parent / folder


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or Windows-1252, with one kind of line ending, of space and of accent."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    if "\0" in text:
        raise bad("not-text")
    return _ODD_SPACES.sub(" ", unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n")))


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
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
    data = read_bytes(path)
    try:
        return Document(str(path), decode(data))
    except BadInput as error:
        raise error.at(Origin(Document(str(path)))) from None


def read_toml(document: Document) -> dict[str, Any]:
    """A TOML document whose `format` this release can read."""
    # `tomllib` needs time and memory by the square of a dotted key's length.
    if long_key := _LONG_KEY.search(document.text):
        raise bad("toml-too-deep").at(Origin(document, document.text.count("\n", 0, long_key.end()) + 1))
    try:
        data = tomllib.loads(document.text)
    except tomllib.TOMLDecodeError as error:
        reason, _, where = str(error).partition(" (at ")
        line = (
            int(found[0]) if (found := re.search(r"\d+", where)) else document.text.rstrip().count("\n") + 1
        )
        raise bad("not-toml", reason=reason).at(Origin(document, line)) from None
    except (RecursionError, ValueError):
        raise bad("toml-too-deep").at(Origin(document)) from None
    key = next((key for key in data if key.lower() == "format"), "format")
    number = data.get(key)
    if type(number) is not int or number < 1:
        raise bad("no-format", format=FORMAT).at(Origin(document, (key,)))
    if number > FORMAT:
        raise bad("newer-format", found=number, format=FORMAT).at(Origin(document, (key,)))
    return data
