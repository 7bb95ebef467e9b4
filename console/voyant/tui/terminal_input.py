"""Turns the bytes that a terminal sends into the UTF-8 and the mouse reports that Textual reads."""

from __future__ import annotations

import codecs
import re

_X10_MOUSE = re.compile(rb"\x1b\[M(.)(.)(.)", re.DOTALL)
_URXVT_MOUSE = re.compile(rb"\x1b\[(\d{2,3});(\d{1,4});(\d{1,4})M")
_UNFINISHED_MOUSE = re.compile(rb"\x1b(\[(M.{0,2}|[\d;]{0,13}))?\Z", re.DOTALL)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_OFFSET = 32  # which the old reports add to each number, to make a printable byte of it
_RELEASED, _MOTION_OR_WHEEL = 3, 0b1100000


class InputDecoder:
    """A byte that is not UTF-8 is read as Windows-1252, as in a file. An old mouse report becomes a new one."""

    def __init__(self) -> None:
        self._waiting = b""
        self._pressed = 0

    def feed(self, data: bytes) -> str:
        """Decode what has come. No data means that the terminal has paused, so that nothing is kept waiting."""
        whole, self._waiting = self._waiting + data, b""
        whole = _X10_MOUSE.sub(
            lambda found: self._report(ord(found[1]), ord(found[2]) - _OFFSET, ord(found[3]) - _OFFSET), whole
        )
        whole = _URXVT_MOUSE.sub(lambda found: self._report(*map(int, found.groups())), whole)
        if data and (unfinished := _UNFINISHED_MOUSE.search(whole)):
            whole, self._waiting = whole[: unfinished.start()], unfinished[0]
        text, used = codecs.utf_8_decode(whole, "surrogateescape", not data or bool(self._waiting))
        self._waiting = whole[used:] + self._waiting
        return _STRAY_BYTE.sub(lambda found: bytes([ord(found[0]) & 0xFF]).decode("cp1252", "ignore"), text)

    def _report(self, code: int, column: int, line: int) -> bytes:
        button, action = code - _OFFSET, b"M"
        if min(button, column - 1, line - 1) < 0:
            return b""
        if not button & _MOTION_OR_WHEEL:
            if button & _RELEASED == _RELEASED:
                button, action = self._pressed, b"m"
            else:
                self._pressed = button
        return b"\x1b[<%d;%d;%d%s" % (button, column, line, action)
