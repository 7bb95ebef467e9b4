"""Textual's driver for Unix terminals, made to survive any input, a hang-up, and being stopped."""

from __future__ import annotations

import asyncio
import copy
import os
import select
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any, TextIO, cast

from textual.app import App
from textual.drivers.linux_driver import LinuxDriver

from voyant.system import ForgivingStream
from voyant.tui.terminal_input import InputDecoder

_PAUSE = 0.05  # seconds of silence, after which no more of a letter is awaited


@contextmanager
def _drawing_on_standard_output() -> Iterator[None]:
    """Textual would draw on standard error, even if redirected, and would wait for ever once a write failed."""
    former = sys.__stderr__
    vars(sys)["__stderr__"] = cast(TextIO, ForgivingStream(sys.__stdout__))
    try:
        yield
    finally:
        vars(sys)["__stderr__"] = former


class UnixDriver(LinuxDriver):
    """Passes the terminal's bytes through an `InputDecoder`, and gives the terminal back when told to end."""

    def __init__(self, app: App[Any], **settings: Any) -> None:
        with _drawing_on_standard_output():
            super().__init__(app, **settings)
        self.app, self.loop = app, asyncio.get_running_loop()
        self.suspended = False
        for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT, signal.SIGQUIT):
            if signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._on_signal)

    def _on_signal(self, number: int, _frame: object) -> None:
        if self.suspended:
            # The game is written and the shell has the terminal.
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        self._end(number)

    def _end(self, number: int) -> None:
        with suppress(RuntimeError):  # the app has ended already
            self.loop.call_soon_threadsafe(lambda: self.app.exit(return_code=128 + number))

    def suspend_application_mode(self) -> None:
        if not self.suspended:
            super().suspend_application_mode()
            self.suspended = True

    def resume_application_mode(self) -> None:
        # SIGSTOP gives no warning, and the shell may have changed the terminal since.
        self.suspend_application_mode()
        super().resume_application_mode()

    def run_input_thread(self) -> None:
        reader = copy.copy(self)
        reader.fileno, pipe = os.pipe()
        vars(reader)["process_message"] = self.process_message
        finished = Event()
        relay = Thread(target=self._relay, args=(pipe, finished), name="voyant-input", daemon=True)
        self.suspended = False
        relay.start()
        try:
            while not self.exit_event.is_set():
                # Textual's parser gives up on a key whose code is no letter. A new one carries on.
                with suppress(ValueError, OverflowError, ZeroDivisionError):
                    LinuxDriver.run_input_thread(reader)
        finally:
            finished.set()
            os.close(reader.fileno)
            relay.join()
            os.close(pipe)

    def _relay(self, pipe: int, finished: Event) -> None:
        decoder = InputDecoder()
        with suppress(OSError):
            while not (finished.is_set() or self.exit_event.is_set()):
                data = b""
                if select.select([self.fileno], [], [], _PAUSE)[0] and not (
                    data := os.read(self.fileno, 1024)
                ):
                    break
                if text := decoder.feed(data):
                    os.write(pipe, text.encode())
        if not (finished.is_set() or self.exit_event.is_set()):
            self._end(signal.SIGHUP)
