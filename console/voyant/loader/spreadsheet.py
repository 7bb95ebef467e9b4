"""Reads a table as a spreadsheet saves it: any usual separator, with titles above it and notes beside it."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import partial
from itertools import islice

from attrs import evolve, frozen

from voyant.loader.errors import InputError, bad
from voyant.loader.source_map import Document, Origin
from voyant.relays.conditions import fold

_SEPARATORS = ",;\t|"
_MOST_TITLE_ROWS = 100
_AS_TEXT = re.compile(r"""="(.*)"|['’](.*)""", re.DOTALL)  # the two ways to keep a cell from being a number

Headings = Mapping[str, Sequence[str]]
"""For each column that is wanted, the ways to spell its heading, the best first. The first column is required."""


@frozen
class Cell:
    """A cell, with its row and column as a spreadsheet shows them."""

    text: str
    origin: Origin
    row: int
    column: str

    def blame(self, error: InputError) -> InputError:
        """A copy of an error that says where this cell is."""
        place = {"row": str(self.row), "column": self.column}
        return InputError(*(evolve(one, details={**one.details, **place}) for one in error.problems)).at(
            self.origin
        )


def _records(document: Document, separator: str) -> Iterator[tuple[int, int, list[str]]]:
    """Each row's number, the line on which it begins, and its cells."""
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', document.text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    row, line = 1, 1
    try:
        for cells in reader:
            yield row, line, [_unquoted(one.strip()) for one in cells]
            row, line = row + 1, reader.line_num + 1
    except csv.Error:
        raise bad("table-quote", number=row).at(Origin(document, line)) from None


def _unquoted(text: str) -> str:
    found = _AS_TEXT.fullmatch(text)
    return (found[1] or found[2] or "").strip() if found else text


def _key(heading: str) -> str:
    """A heading without its case, accents, punctuation or any remark in brackets."""
    return re.sub(r"\(.*?\)|[\W_]+", "", fold(heading[:200]).replace("#", "no").replace("°", "o"))


def _columns(cells: Sequence[str], headings: Headings) -> dict[str, int]:
    keys = [*map(_key, cells)]
    found = {
        name: [keys.index(_key(one)) for one in ways if _key(one) in keys] for name, ways in headings.items()
    }
    return {name: places[0] for name, places in found.items() if places}


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _find_header(document: Document, headings: Headings) -> tuple[str, int]:
    """The separator and the row that give the most headings."""
    best, first = (1, "", 0), next(iter(headings))
    for separator in _SEPARATORS:
        with suppress(InputError):  # with the wrong separator, quotation marks are out of place
            for row, _line, cells in islice(_records(document, separator), _MOST_TITLE_ROWS):
                if first in (columns := _columns(cells, headings)) and len(columns) > best[0]:
                    best = len(columns), separator, row
    if not best[1]:
        raise bad("table-headings").at(Origin(document))
    return best[1:]


def _check_header(header: Sequence[Cell], headings: Headings, notes: Collection[str]) -> None:
    """Refuse a heading that is given twice or misspelt, since its column would be taken for notes."""
    columns = _columns([one.text for one in header], headings)
    missing = {_key(one): one for name in headings if name not in columns for one in headings[name]}
    taken = {_key(header[at].text) for at in columns.values()}
    taken |= {_key(one) for name in [*headings][1:] for one in headings[name]}
    for at, cell in enumerate(header):
        key = _key(cell.text)
        if at in columns.values() or key in map(_key, notes):
            continue
        if key in taken:
            raise cell.blame(bad("table-heading-twice", word=cell.text[:80]))
        if near := get_close_matches(key, missing, 1, 0.75):
            raise cell.blame(bad("table-heading", word=cell.text[:80], nearest=missing[near[0]]))


def _cell(origin: Origin, row: int, header: Sequence[str], texts: Sequence[str], at: int) -> Cell:
    heading = " ".join("".join(header[at : at + 1]).split())[:40]
    return Cell("".join(texts[at : at + 1]), origin, row, _letters(at) + f" ({heading})" * bool(heading))


def read_rows(
    document: Document, headings: Headings, notes: Collection[str] = ()
) -> Iterator[dict[str, Cell]]:
    """The wanted cells of each row below the headings. `notes` are headings that only look like wanted ones."""
    separator, top = _find_header(document, headings)
    header: list[str] = []
    columns: dict[str, int] = {}
    for row, line, texts in islice(_records(document, separator), top - 1, None):
        cell = partial(_cell, Origin(document, line), row, header, texts)
        if row == top:
            _check_header([*map(cell, range(len(texts)))], headings, notes)
            header, columns = texts, _columns(texts, headings)
        elif "".join(texts[:1]).startswith("# ") or all(
            _key(cell(at).text) == _key(header[at]) for at in columns.values()
        ):
            continue  # a comment, or the headings again at the top of a page
        elif beyond := [at for at in range(len(header), len(texts)) if texts[at]]:
            raise cell(beyond[0]).blame(bad("table-long-row", word=texts[beyond[0]][:80]))
        else:
            yield {name: cell(at) for name, at in columns.items()}
