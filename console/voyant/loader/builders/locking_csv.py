"""Reads the mechanical locking from a table in the columns that `voyant locking` prints."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from voyant.loader.catalogue import Catalogue
from voyant.loader.devices import Lever
from voyant.loader.errors import InputError, bad, unknown
from voyant.loader.expand import Problems, Table, Tables
from voyant.loader.files import on_disk, read
from voyant.loader.french_aliases import recognise
from voyant.loader.schema import read_name
from voyant.loader.source_map import Document, Origin
from voyant.loader.spreadsheet import Cell, read_rows
from voyant.loader.station import Locking
from voyant.relays.conditions import fold

_HEADINGS = {
    "lever": (
        "lever",
        "levier",
        "levers",
        "leviers",
        "lever no",
        "lever number",
        "n° du levier",
        "no",
        "number",
    ),
    "released": ("released by", "libéré par", "released by levers"),
    "normal": ("locks normal", "enclenche normal", "locks in normal position", "locks", "enclenche"),
    "held": (
        *("holds both ways", "enclenche en toute position", "locks both ways", "both ways", "holds"),
        "enclenche dans les deux positions",
    ),
}
_NOTES = ("locked by", "enclenché par", "releases", "libère")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")
_WHEN, _OR, _AND = ("when", "w", "if", "si", "quand", "lorsque"), ("or", "ou"), (",", "and", "et", "&", "+")
_NOTHING = re.compile(r"[-–—_.\s]*|none|nil|n/a|aucun|neant")
_TOKEN = re.compile(r"[(),;&+]|[^\s(),;&+]+")
_WHOLE = re.compile(r"0*(\d+?)(?:\.0+)?")

_Placed = tuple[str, str]  # a lever, and a position if one is written
_When = tuple[_Placed, ...]


class Entry(NamedTuple):
    """A line of locking, and the cell in which it is written."""

    locking: Locking
    cell: Cell


def read_table_file(name: str, origin: Origin) -> Document:
    """Read the table that a station file names."""
    try:
        if name.lower().endswith(_WORKBOOKS):
            raise bad("table-workbook", word=name)
        return read(on_disk(Path(origin.file).parent / name))
    except InputError as error:
        raise error.at(origin) from None


def _rows(document: Document, problems: Problems) -> list[dict[str, Cell]]:
    with problems.at(Origin(document)):
        return [*read_rows(document, _HEADINGS, _NOTES)]
    return []


def declare_table_levers(document: Document, tables: Tables, problems: Problems) -> None:
    """Give a station that declares no lever one for each row of its table."""
    for row in _rows(document, problems) if not tables["lever"] else ():
        with suppress(InputError):  # it is a title, or else `read_entries` reports it
            name = read_name(row["lever"].text)
            tables["lever"].setdefault(fold(name), Table("lever", name, row["lever"].origin))


def read_entries(catalogue: Catalogue, document: Document, problems: Problems) -> list[Entry]:
    """Every line of a table. A row with no lever goes on from the one above, as under a merged cell."""
    entries: list[Entry] = []
    levers, owner = _Levers(catalogue), None
    for row in _rows(document, problems):
        named = row.pop("lever")
        owner = named if named.text else owner
        for column, cell in row.items():
            if _NOTHING.fullmatch(fold(cell.text)) and not levers.get(cell.text):
                continue
            blamed = owner or named
            try:
                if not owner:
                    raise bad("table-no-lever")
                lever, blamed = levers.find(owner.text), cell
                entries += (Entry(one, cell) for one in _CellReader(levers, lever, column, cell.text).read())
            except InputError as error:
                problems.add(blamed.blame(error), blamed.origin)
    return entries


def is_conflict(catalogue: Catalogue, locking: Locking) -> bool:
    """Whether a line says that two levers are never off normal together, which is the same from either side."""
    plain = not locking.when and not locking.alternatives
    return plain and locking.position == catalogue.levers[locking.other].positions[0]


def table_lockings(catalogue: Catalogue, document: Document, problems: Problems) -> list[Locking]:
    """The locking of a table. A conflict that is entered on both sides is one line."""
    lockings: dict[object, Locking] = {}
    for locking, _cell in read_entries(catalogue, document, problems):
        key = frozenset((locking.lever, locking.other)) if is_conflict(catalogue, locking) else locking
        lockings.setdefault(key, locking)
    return [*lockings.values()]


class _Levers:
    """Finds a lever by its name, or by what a spreadsheet makes of a name that is a number: 7 or 7.0 for 07."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.by_value: dict[str, list[Lever]] = {}
        for lever in catalogue.levers.values():
            if found := _WHOLE.fullmatch(lever.name):
                self.by_value.setdefault(found[1], []).append(lever)

    def get(self, word: str) -> Lever | None:
        found = _WHOLE.fullmatch(word[:200])
        alike = self.by_value.get(found[1], []) if found else []
        return self.catalogue.get(Lever, word) or (alike[0] if len(alike) == 1 else None)

    def find(self, word: str) -> Lever:
        if lever := self.get(word):
            return lever
        raise unknown("unknown-name", word, self.catalogue.levers, kind="lever")


class _CellReader:
    """Reads a cell such as `2, (3 or 4), 5 (when 1 normal, 6 reversed)`.

    It goes by place, so a lever may be called `or`.
    """

    def __init__(self, levers: _Levers, lever: Lever, column: str, text: str) -> None:
        self.levers, self.lever, self.column, self.text = levers, lever, column, text
        self.words, self.at = _TOKEN.findall(text), 0

    def _next(self, ahead: int = 0) -> str:
        return "".join(self.words[self.at + ahead : self.at + ahead + 1])

    def _take(self, *words: str) -> bool:
        taken = fold(self._next()) in words
        self.at += taken
        return taken

    def _unreadable(self) -> InputError:
        return bad("table-cell", word=" ".join(self.text.split())[:80])

    def read(self) -> Iterator[Locking]:
        while self._next():
            if not self.levers.get(self._next()) and self._take(*_AND, ";"):
                continue
            bracketed = self._take("(")
            held = [self._choices()]
            while bracketed and self._next() not in ("", ")") and not self._at_condition():
                self._take(*_AND)
                held.append(self._choices())
            cases = self._condition(bracketed=bracketed)
            if bracketed and not self._take(")"):
                raise self._unreadable()
            if bracketed and cases == [()]:
                cases = self._condition(bracketed=False)
            yield from (self._locking(choices, when) for choices in held for when in cases)
            self._take(*_AND)

    def _placed(self, *, in_condition: bool = False) -> _Placed:
        """A lever, and its position as a word or as N or R."""
        word = self._next()
        if word in ("", "(", ")", ",", ";") or (fold(word) in (*_WHEN, *_OR) and not self.levers.get(word)):
            raise self._unreadable()
        self.at += 1
        stem = None if self.levers.get(word) else self.levers.get(word[:-1])
        if stem and (position := _initial(stem, word[-1])):
            return stem.name, position
        lever, word = self.levers.find(word), self._next()
        position = recognise(word, lever.positions) or ""
        if not position and (in_condition or not self.levers.get(word)):
            position = _initial(lever, word)
        self.at += bool(position)
        return lever.name, position

    def _choices(self) -> list[_Placed]:
        """`2 or 3 normal`. A lever that has no position takes that of the next."""
        choices = [self._placed()]
        while self._take(*_OR):
            choices.append(self._placed())
        return _completed(choices)

    def _at_condition(self) -> bool:
        ahead = int(self._next() == "(")
        word = self._next(ahead)
        if fold(word) not in _WHEN:
            return False
        # A lever of that name is read as itself, unless a lever and its position follow.
        return not self.levers.get(word) or self._is_placed(ahead + 1)

    def _is_placed(self, ahead: int) -> bool:
        start = self.at
        self.at += ahead
        try:
            return bool(self._placed(in_condition=True)[1])
        except InputError:
            return False
        finally:
            self.at = start

    def _condition(self, *, bracketed: bool) -> list[_When]:
        """The cases in which a line applies. Outside brackets, they go on as long as levers have positions."""
        if not self._at_condition():
            return [()]
        opened = self._take("(")
        self.at += 1
        cases = [[self._placed(in_condition=True)]]
        while True:
            if self._take(*_OR):
                cases.append([self._placed(in_condition=True)])
                continue
            joined = int(fold(self._next()) in _AND)
            if not (joined and (opened or bracketed)) and not self._is_placed(joined):
                break
            self.at += joined
            cases[-1].append(self._placed(in_condition=True))
        placed = iter(_completed([one for case in cases for one in case]))
        whens = [tuple(next(placed) for _one in case) for case in cases]
        if (opened and not self._take(")")) or not all(
            position for when in whens for _name, position in when
        ):
            raise self._unreadable()
        return whens

    def _locking(self, choices: list[_Placed], when: _When) -> Locking:
        names = [*dict.fromkeys(name for name, _position in choices), *(name for name, _position in when)]
        if self.lever.name in names or len(set(names)) < len(names):
            raise bad(
                "table-same-lever", word=next(n for n in names if [self.lever.name, *names].count(n) > 1)
            )
        if self.column == "held":
            if len(choices) > 1 or choices[0][1]:
                raise self._unreadable()
            return Locking(self.lever.name, choices[0][0], None, when)
        first, *others = dict.fromkeys((name, self._position(name, at)) for name, at in choices)
        return Locking(self.lever.name, *first, when, tuple(others))

    def _position(self, name: str, written: str) -> str:
        positions = self.levers.find(name).positions
        if self.column == "normal":
            if written not in ("", positions[0]):
                raise self._unreadable()
            return positions[0]
        if not written and "reversed" not in positions and len(positions) > 2:
            raise bad("table-position", word=name, choices=", ".join(positions[1:]))
        return written or ("reversed" if "reversed" in positions else positions[1])


def _initial(lever: Lever, letter: str) -> str:
    position = {"n": "normal", "r": "reversed"}.get(letter.lower(), "")
    return position if position in lever.positions else ""


def _completed(placed: list[_Placed]) -> list[_Placed]:
    for at in reversed(range(len(placed) - 1)):
        placed[at] = placed[at][0], placed[at][1] or placed[at + 1][1]
    return placed
