"""The console as a process on a pseudo-terminal, which it must give back however it ends."""

import os
import select
import signal
import subprocess
import sys
import time

import pytest

termios = pytest.importorskip("termios")

TAKEN, GIVEN_BACK = b"\x1b[?1049h", (b"\x1b[?1003l", b"\x1b[<u", b"\x1b[?1049l", b"\x1b[?25h")
WHITE_ON_RED = b"97;41m"  # the plate of a home signal, which the nearest of 16 colours would make brown


def _heed_signals():
    """Tests that are run by `nohup`, or in the background, would pass on signals that are ignored."""
    for number in (signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM, signal.SIGTSTP):
        signal.signal(number, signal.SIG_DFL)


class Terminal:
    def __init__(self, errors):
        self.screen, self.line = os.openpty()
        termios.tcsetwinsize(self.line, (24, 80))
        self.settings, self.shown = termios.tcgetattr(self.line), b""
        self.child = subprocess.Popen(
            [sys.executable, "-m", "voyant", "play", "vignier"],
            stdin=self.line,
            stdout=self.line,
            stderr=errors,
            env={**os.environ, "TERM": "xterm", "COLORTERM": "", "COLUMNS": "80", "LINES": "24"},
            start_new_session=True,
            preexec_fn=_heed_signals,
        )

    def until(self, *wanted):
        """Read until each of these has been shown, in turn."""
        for one in wanted:
            limit = time.monotonic() + 60
            while one not in self.shown:
                assert time.monotonic() < limit, (one, self.shown[-2000:])
                if select.select([self.screen], [], [], 1)[0]:
                    self.shown += os.read(self.screen, 65536)
            self.shown = self.shown.partition(one)[2]

    def given_back(self):
        self.until(*GIVEN_BACK)
        return termios.tcgetattr(self.line) == self.settings


@pytest.fixture
def terminal(tmp_path):
    with (tmp_path / "errors").open("wb") as errors:
        one = Terminal(errors)
    try:
        one.until(TAKEN, b"north")
        yield one
    finally:
        one.child.kill()
        one.child.wait()
        os.close(one.line)
        os.close(one.screen)
    assert (tmp_path / "errors").read_text() == ""


def test_sixteen_colours_then_stray_bytes_then_ctrl_z_then_sigterm(terminal):
    terminal.until(WHITE_ON_RED)
    os.write(terminal.screen, b"\x1b[MC\xc8\xa9:caf\xe9")
    terminal.until("café".encode())
    os.write(terminal.screen, b"\x1b[99999999u")
    time.sleep(0.3)
    os.write(terminal.screen, b"\x1a")
    assert terminal.given_back()
    assert os.WIFSTOPPED(os.waitpid(terminal.child.pid, os.WUNTRACED)[1])
    terminal.child.send_signal(signal.SIGCONT)
    terminal.until(TAKEN, b"north")
    terminal.child.terminate()
    assert terminal.given_back()
    assert terminal.child.wait(60) == 128 + signal.SIGTERM


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGHUP", "SIGINT", "SIGQUIT"])
def test_a_signal_gives_the_terminal_back(terminal, name):
    terminal.child.send_signal(signal.Signals[name])
    assert terminal.given_back()
    assert terminal.child.wait(60) == 128 + signal.Signals[name]


@pytest.mark.slow
def test_a_terminal_that_goes_away_ends_the_console(terminal):
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), terminal.screen)
    assert terminal.child.wait(60) == 128 + signal.SIGHUP
