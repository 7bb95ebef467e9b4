"""The train register: all that the player has been told, and how far it has been read."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable

from attrs import define, field

from voyant.draw.text import Row, Span, gap, rule, wrap
from voyant.i18n import _, ngettext

_KEPT = 2000
_MARGIN = 12
# The mark in the margin, and the style, of each tone.
_TONES = {
    "typed": (">", "key"),
    "action": (" ", "strong"),
    "train": ("»", "train"),
    "bell": ("♪", "live"),
    "refusal": ("×", "orange"),
    "error": ("?", "orange"),
    "warning": ("!", "held"),
    "incident": ("!", "bad"),
    "failure": ("!", "bad"),
    "accident": ("!", "bad"),
    "praise": ("✓", "good"),
    "hint": ("•", "teacher"),
    "lesson": ("•", "teacher"),
}
# Of a long refusal only the cause, which comes first and after a colon, is in its colour.
_CAUSE = re.compile(r"[^:]*:.*?\.(?= )")
_UNTIMED = frozenset(("answer", "typed", "error", "hint", "lesson", "praise"))


@define(eq=False)
class RegisterLine:
    """One entry of the register, with its rows at the width last asked for."""

    clock: str
    text: str
    tone: str
    _width: int = field(default=0, init=False)
    _rows: list[Row] = field(factory=list, init=False)

    def rewrite(self, text: str) -> None:
        self.text, self._width = text, 0

    def rows(self, width: int) -> list[Row]:
        if width != self._width:
            mark, style = _TONES.get(self.tone, (" ", "plain"))
            timed = self.tone not in _UNTIMED and width >= 50
            margin: Row = (Span(f" {self.clock} " if timed else " ", "faint"), Span(f"{mark} ", style))
            indent = _MARGIN if timed else 3
            cause = _CAUSE.match(self.text) if self.tone == "refusal" else None
            self._width, self._rows, coloured = width, [], cause.end() if cause else None
            for line in wrap(self.text, width - indent - 1):
                head = line[:coloured]
                self._rows.append((*margin, Span(head, style), Span(line[len(head) :])))
                margin, coloured = (gap(indent),), coloured and max(coloured - len(line) - 1, 0)
        return self._rows


class Register:
    """The lines of the register. It shows its last rows, unless it is pinned to something still to be read."""

    def __init__(self) -> None:
        self.entries: deque[RegisterLine] = deque(maxlen=_KEPT)
        self.pinned: RegisterLine | None = None
        self.offset = 0  # rows down from the top of the pinned entry

    def add(self, entries: Iterable[RegisterLine], *, pin: bool = False) -> None:
        for at, entry in enumerate(entries):
            if len(self.entries) == _KEPT and self.entries[0] is self.pinned:
                self.unpin()
            self.entries.append(entry)
            if pin and not at:
                self.pinned, self.offset = entry, 0

    def unpin(self) -> None:
        self.pinned, self.offset = None, 0

    def depth(self, width: int) -> int:
        """The number of rows from the first that is to be shown to the last of all; 0 if it is not pinned."""
        rows = 0
        for entry in reversed(self.entries) if self.pinned else ():
            rows += len(entry.rows(width))
            if entry is self.pinned:
                break
        return rows - self.offset

    def unread(self, width: int, height: int) -> int:
        return max(0, self.depth(width) - height)

    def scroll(self, step: int, width: int, height: int) -> None:
        wanted, rows = max(self.depth(width), height) - step, 0
        if step > 0 and wanted <= height:
            self.unpin()
            return
        for entry in reversed(self.entries):
            rows += len(entry.rows(width))
            self.pinned, self.offset = entry, max(0, rows - wanted)
            if rows >= wanted:
                break

    def rows(self, width: int, height: int, *, reading: bool = False) -> list[Row]:
        """Draw its rule, and then `height` rows."""
        depth = max(self.depth(width), height)
        parts, count = [], 0
        for entry in reversed(self.entries):
            if count >= depth:
                break
            parts.append(entry.rows(width))
            count += len(parts[-1])
        rows = [row for part in reversed(parts) for row in part][-depth:][:height]
        more: Row = ()
        if unread := self.unread(width, height):
            words = ngettext("{count} more line", "{count} more lines", unread).format(count=unread)
            more = (Span(f" ▼ {words} · {_('Enter')} ", "selected", "go_on"),)
        return [rule(width, [Span(_("register"), "key" if reading else "title", "read")], more), *rows]
