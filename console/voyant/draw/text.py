"""Rows of styled text, and their fitting and wrapping. No text in them is ever read as markup."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len, chop_cells, set_cell_size

from voyant.codec import printable
from voyant.names import Ref

# A no-break space is part of its word, as French punctuation needs.
_BARE_WORDS = re.compile(r" *[^ ]+")
_WORDS = re.compile(r" *(?:« )?[^ ]+")  # an opening guillemet goes with its word


ClickTarget = Ref | str
"""What a click means: a thing to select, or the name of an action to run. An empty name means nothing."""


class Span(NamedTuple):
    """Some text, the names of its styles in the palette, and what a click on it does."""

    text: str
    style: str = "plain"
    target: ClickTarget = ""


Row = tuple[Span, ...]


def gap(cells: int) -> Span:
    return Span(" " * cells, "")


def width_of(row: Iterable[Span]) -> int:
    return sum(cell_len(span.text) for span in row)


def text_of(row: Iterable[Span]) -> str:
    return "".join(span.text for span in row)


def one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def clipped(text: str, width: int) -> str:
    return text if cell_len(text) <= width else set_cell_size(text, max(width - 1, 0)) + "…" * (width > 0)


def fit(row: Iterable[Span], width: int) -> Row:
    """The row at exactly that width: padded, or cut short with an ellipsis."""
    spans = tuple(row)
    left = width - width_of(spans)
    if left >= 0:
        return (*spans, gap(left)) if left else spans
    kept, left = [], width
    for span in spans if width > 0 else ():
        if cell_len(span.text) >= left:
            kept.append(span._replace(text=set_cell_size(span.text, left - 1) + "…"))
            break
        kept.append(span)
        left -= cell_len(span.text)
    return tuple(kept)


def centred(row: Sequence[Span], width: int) -> Row:
    return fit((gap(max(0, width - width_of(row)) // 2), *row), width)


def spread(left: Sequence[Span], right: Sequence[Span], width: int) -> Row:
    """A row with one part at each end. If room is short, the left part is cut."""
    return fit((*fit(left, width - width_of(right)), *right), width)


def joined(parts: Iterable[Sequence[Span]], between: Span) -> Row:
    return tuple(span for part in parts for span in (between, *part))[1:]


def over(row: Iterable[Span], ground: str, target: ClickTarget = "") -> Row:
    """The same row on a background style. A span that has a background of its own keeps it."""
    return tuple(Span(span.text, f"{ground} {span.style}", span.target or target) for span in row)


def rule(width: int, left: Sequence[Span] = (), right: Sequence[Span] = ()) -> Row:
    """A horizontal rule, with optional text near each end."""
    end = (gap(1), *right, Span(" ─", "rule")) if right else ()
    room = width - width_of(end)
    start = (Span("─ ", "rule"), *left, gap(1)) if left else ()
    return fit((*fit((*start, Span("─" * (room - width_of(start)), "rule")), room), *end), width)


def beside(blocks: Iterable[Sequence[Row]], between: int = 0) -> list[Row]:
    """Blocks side by side, each as wide as its widest row."""
    sized = [(block, max(map(width_of, block), default=0)) for block in blocks]
    return [
        joined((fit(row, width) for row, (_, width) in zip(rows, sized, strict=True)), gap(between))
        for rows in zip_longest(*(block for block, _ in sized), fillvalue=())
    ]


def wrap(text: str, width: int, *, reflow: bool = False) -> list[str]:
    """Lines of at most that width. The text's own line breaks, indents and runs of spaces are kept.

    With `reflow` they are dropped, a line may break at any ordinary space, and empty text has no lines.
    """
    if reflow and not (text := re.sub("[ \n]+", " ", text).strip(" ")):
        return []
    lines = []
    for paragraph in printable(text).split("\n"):
        indent = " " * min(len(paragraph) - len(paragraph.lstrip(" ")), width // 2)
        line = ""
        for word in (_BARE_WORDS if reflow else _WORDS).findall(paragraph):
            # French sets a space before some of its punctuation, which must not start a line.
            if (
                not reflow
                and cell_len(line + word) > width
                and word.strip()[:1] in (":", ";", "?", "!", "»")
                and " " in line.strip()
            ):
                line, _, last = line.rpartition(" ")
                word = f" {last}{word}"
            if line and cell_len(line + word) > width:
                lines.append(line)
                line, word = "", indent + word.lstrip(" ")
            line += word
            if cell_len(line) > width:
                *whole, line = chop_cells(line, max(width, 2))
                lines += whole
        lines.append(line)
    return lines


def paragraph(text: str, width: int, style: str = "plain") -> list[Row]:
    return [(Span(line, style),) for line in wrap(text, width)] if text else []


def flowed(parts: Iterable[Row], width: int) -> list[Row]:
    """Rows that hold as many parts each as fit, with no part broken."""
    rows: list[Row] = []
    for part in parts:
        if rows and width_of(rows[-1]) + 1 + width_of(part) <= width:
            rows[-1] += (gap(1), *part)
        else:
            rows.append(part)
    return rows


def wrap_spans(spans: Iterable[Span], width: int, most: int) -> list[Row]:
    """Wrap styled words on at most `most` rows. What is left over is cut short."""
    rows: list[Row] = [()]
    x = 0
    for span in spans:
        for word in re.findall(r"[^ ]+| +", span.text):
            if x and x + cell_len(word) > width and len(rows) < most:
                rows.append(())
                x = 0
            if x + cell_len(word) > width:
                rows[-1] += (Span(clipped(word, width - x), span.style, span.target),)
                return rows
            if x or word.strip():
                rows[-1] += (Span(word, span.style, span.target),)
                x += cell_len(word)
    return rows


def key_hints(keys: Iterable[tuple[str, str]], width: int, most: int) -> list[Row]:
    """Rows that say what keys do. Those that find no room in `most` rows are left out."""
    rows: list[Row] = [()]
    for key, words in keys:
        if width_of(rows[-1]) + cell_len(f"{key} {words}") > width:
            if len(rows) == most:
                continue
            rows.append(())
        rows[-1] += (Span(key, "key"), Span(f" {words}  ", "faint"))
    return rows
