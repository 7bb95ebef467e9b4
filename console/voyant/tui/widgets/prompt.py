"""The prompt, with its history and its completion."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.widgets import Input

from voyant.draw.text import one_line

_LONGEST_LINE = 2000


class Prompt(Input):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "recall(-1)"),
        Binding("down", "recall(1)"),
        Binding("tab", "complete"),
        Binding("enter", "screen.submit"),
    ]

    def __init__(self, complete: Callable[[str], list[str]], history: list[str]) -> None:
        super().__init__(id="prompt", compact=True, select_on_focus=False, max_length=_LONGEST_LINE)
        self.cursor_blink = False
        self._complete, self._history = complete, history
        self._recalled, self._unsent = len(history), ""
        self._offered: list[str] = []

    def validate_value(self, value: str) -> str:
        return one_line(value)

    def write(self, line: str) -> None:
        self.value = line
        self.cursor_position = len(self.value)

    def paste(self, text: str) -> bool:
        """Insert text at the cursor, whole or not at all. Returns whether there was room."""
        fits = len(self.value) + len(text) <= _LONGEST_LINE
        if fits:
            self.replace(text, *self.selection)
        return fits

    def take(self) -> str:
        """Take the line, and put it in the history. A colon typed from habit is no part of it."""
        line, self.value = self.value.lstrip(" :").strip(), ""
        if line and self._history[-1:] != [line]:
            self._history.append(line)
        self._recalled = len(self._history)
        return line

    def choices(self) -> list[str]:
        """The lines that Tab goes round."""
        return self._offered if self.value in self._offered else self._complete(self.value)

    def action_recall(self, step: int) -> None:
        if self._recalled == len(self._history):
            self._unsent = self.value
        self._recalled = max(0, min(len(self._history), self._recalled + step))
        self.write([*self._history, self._unsent][self._recalled])

    def action_complete(self) -> None:
        lines = self.choices()
        shared = os.path.commonprefix(lines)  # noqa: RUF071 - these are lines, not paths
        if len(lines) == 1:
            self.write(lines[0] + " ")
        elif len(shared) > len(self.value):
            self.write(shared)
        elif lines:
            self._offered = lines
            self.write(lines[(lines.index(self.value) + 1) % len(lines) if self.value in lines else 0])
