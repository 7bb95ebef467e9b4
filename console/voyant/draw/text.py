"""Rows of inked text, from which every panel is made. No text in them is ever read as markup."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len, chop_cells, set_cell_size

from voyant.loader.schema import printable

# A no-break space is part of its word, as French punctuation needs.
_WORDS = re.compile(r" *(?:« )?[^ ]+")  # an opening guillemet goes with its word


class Span(NamedTuple):
    """`target` is what a click on it means: a device, as `lever MN`, or `do ACTION`."""

    text: str
    ink: str = "plain"
    target: str = ""


Row = tuple[Span, ...]


def gap(cells: int) -> Span:
    return Span(" " * cells, "")


def width_of(row: Iterable[Span]) -> int:
    return sum(cell_len(span.text) for span in row)


def text_of(row: Iterable[Span]) -> str:
    return "".join(span.text for span in row)


def one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def fit(row: Iterable[Span], width: int) -> Row:
    """Exactly that wide: padded, or cut short with an ellipsis."""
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
    """One part at each end. It is the left that is cut short."""
    return fit((*fit(left, width - width_of(right)), *right), width)


def joined(parts: Iterable[Sequence[Span]], between: Span) -> Row:
    return tuple(span for part in parts for span in (between, *part))[1:]


def over(row: Iterable[Span], ground: str, target: str = "") -> Row:
    """The same row on a ground, which enamel of its own covers."""
    return tuple(Span(span.text, f"{ground} {span.ink}", span.target or target) for span in row)


def rule(width: int, left: Sequence[Span] = (), right: Sequence[Span] = ()) -> Row:
    """A line across, with something let into it near each end."""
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


def wrap(text: str, width: int) -> list[str]:
    """Lines of at most that width. The text's own line breaks, indents and runs of spaces are kept."""
    lines = []
    for paragraph in printable(text).split("\n"):
        indent = " " * min(len(paragraph) - len(paragraph.lstrip(" ")), width // 2)
        line = ""
        for word in _WORDS.findall(paragraph):
            # French sets a space before some of its punctuation, which must not start a line.
            if (
                cell_len(line + word) > width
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


def paragraph(text: str, width: int, ink: str = "plain") -> list[Row]:
    return [(Span(line, ink),) for line in wrap(text, width)] if text else []


def flowed(parts: Iterable[Row], width: int) -> list[Row]:
    """As many parts to a row as fit, with none broken."""
    rows: list[Row] = []
    for part in parts:
        if rows and width_of(rows[-1]) + 1 + width_of(part) <= width:
            rows[-1] += (gap(1), *part)
        else:
            rows.append(part)
    return rows
