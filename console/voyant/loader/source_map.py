"""Finds the line on which a value was written. `tomllib` keeps no positions, so they are found on demand."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import accumulate

from attrs import evolve

from voyant.records import frozen

KeyPath = tuple[str | int, ...]

_BLOCK = 4096
_TOKEN = re.compile(
    r'''(?P<comment>\#[^\n]*)
    | """(?:\\.|[^\\"]|"(?!""))*+"{3,5} | \'\'\'.*?\'{3,5} | "(?:\\.|[^\\"\n])*+" | '[^'\n]*'
    | [\[\]{},=.\n] | [^\s\[\]{},=.\#"']+''',
    re.VERBOSE | re.DOTALL,
)


class Document:
    """A file's name and text."""

    def __init__(self, file: str, text: str = "") -> None:
        self.file = file
        self.text = text

    @cached_property
    def _scanner(self) -> _Scanner:
        return _Scanner(self.text)

    @cached_property
    def _breaks(self) -> list[int]:
        """How many lines end before each block."""
        starts = range(0, len(self.text), _BLOCK)
        return [0, *accumulate(self.text.count("\n", at, at + _BLOCK) for at in starts)]

    def span(self, path: KeyPath) -> tuple[int, int]:
        """Where a table header, key or list item of valid TOML begins and ends; else, the nearest above it."""
        offsets = self._scanner.scan_to(path)
        while path and path not in offsets:
            path = path[:-1]
        return offsets.get(path, (0, 0))

    def line_at(self, offset: int) -> int:
        return self._breaks[offset // _BLOCK] + self.text.count("\n", offset - offset % _BLOCK, offset) + 1


@frozen
class Origin:
    """A line of a document, or a key of it. `placed` is the placement of the template that it is in."""

    document: Document
    path: KeyPath | int = 1
    placed: Origin | None = None
    word: str = ""  # finds the line within a value that spans several

    @property
    def file(self) -> str:
        return self.document.file

    @property
    def line(self) -> int:
        if isinstance(self.path, int):
            return self.path
        text, (start, end) = self.document.text, self.document.span(self.path)
        if self.word and (found := re.search(rf"(?<!\w){re.escape(self.word)}(?!\w)", text[start:end])):
            start += found.start()
        return self.document.line_at(start)

    def __truediv__(self, key: str | int) -> Origin:
        return Origin(
            self.document, (*self.path, key) if isinstance(self.path, tuple) else (key,), self.placed
        )

    def near(self, word: str) -> Origin:
        """The same origin, narrowed to the line that has this word."""
        return evolve(self, word=word)

    def placements(self) -> Iterator[Origin]:
        """The placements that led here, innermost first."""
        placed = self.placed
        while placed:
            yield placed
            placed = placed.placed

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


def _key_named(word: str) -> str:
    """The key that a word spells. In quotes, it may have escapes."""
    if word[0] in "\"'":
        with suppress(tomllib.TOMLDecodeError):
            return str(tomllib.loads(f"key = {word}")["key"])
    return word


class _Scanner:
    """Finds the offsets of the keys of a TOML text."""

    def __init__(self, text: str) -> None:
        self.tokens = (token for token in _TOKEN.finditer(text) if not token.lastgroup)
        self.offsets: dict[KeyPath, tuple[int, int]] = {}
        self.arrays: dict[KeyPath, int] = {}
        self.table: KeyPath = ()
        self.word, self.start, self.last_end = "", 0, 0
        self.advance()

    def advance(self) -> None:
        self.last_end = self.start + len(self.word)
        token = next(self.tokens, None)
        self.word, self.start = (token[0], token.start()) if token else ("", self.last_end)

    def scan_to(self, path: KeyPath) -> dict[KeyPath, tuple[int, int]]:
        """Scan as far as a path and no further, since the file may be large."""
        while self.word and path and path not in self.offsets:
            if self.word == "\n":
                self.advance()
            elif self.word == "[":
                self.table = self.header()
            else:
                self.pair(self.table)
        return self.offsets

    def key(self, path: KeyPath) -> KeyPath:
        while self.word not in ("=", "]", ""):
            if self.word != ".":
                if path in self.arrays:
                    path = (*path, self.arrays[path])
                path = (*path, _key_named(self.word))
                self.offsets.setdefault(path, (self.start, self.start))
            self.advance()
        return path

    def header(self) -> KeyPath:
        start, brackets = self.start, 0
        while self.word == "[":
            brackets += 1
            self.advance()
        path = self.key(())
        if brackets == 2:
            self.arrays[path] = self.arrays.get(path, -1) + 1
            path = (*path, self.arrays[path])
        self.offsets[path] = (start, start)
        while self.word == "]":
            self.advance()
        return path

    def pair(self, table: KeyPath) -> None:
        start = self.start
        path = self.key(table)
        self.advance()
        self.value(path, start)

    def value(self, path: KeyPath, start: int) -> None:
        if self.word in ("[", "{"):
            closing, index = "]" if self.word == "[" else "}", 0
            self.advance()
            while self.word not in (closing, ""):
                if self.word in (",", "\n"):
                    self.advance()
                elif closing == "}":
                    self.pair(path)
                else:
                    self.value((*path, index), self.start)
                    index += 1
            self.advance()
        else:
            self.advance()
            while self.word not in (",", "]", "}", "\n", ""):
                self.advance()
        self.offsets[path] = (start, self.last_end)
