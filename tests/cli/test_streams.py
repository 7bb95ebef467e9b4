"""Every command, with a standard output that is full, closed or in an old code page."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from voyant import system
from voyant.cli import main

COMMANDS = [
    "--help",
    "--version",
    "prove --help",
    "list",
    "list --json",
    "run a.play --transcript",
    "check a.play",
    "prove s.toml",
    "new box",
    "schema tutorial",
    "locking vignier",
    "completion bash",
    "play s.toml --plain",
    "learn --plain",
]


class Failing(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, _text):
        raise OSError(self.number, os.strerror(self.number))


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.toml").write_text("format = 1\n[lever.a]\n")
    Path("a.play").write_text("station s.toml\npull a\n")


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("output", [Failing(errno.ENOSPC), None], ids=["full", "closed"])
def test_an_output_that_fails_is_told_in_one_line(command, output, capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdout", output)
    assert main(command.split()) == 2
    assert capsys.readouterr().err.splitlines()[-1].startswith("The output cannot be written")


@pytest.mark.parametrize(("windows", "number"), [(False, errno.EPIPE), (True, errno.EINVAL)])
def test_a_reader_that_has_left_is_no_error(windows, number, capsys, monkeypatch):
    monkeypatch.setattr(system, "WINDOWS", windows)
    monkeypatch.setattr(sys, "stdout", Failing(number))
    assert (main(["run", "a.play"]), capsys.readouterr().err) == (141, "")


@pytest.mark.parametrize("errors", [Failing(errno.ENOSPC), None], ids=["full", "closed"])
def test_a_standard_error_that_fails_changes_no_status(errors, capsys, monkeypatch):
    monkeypatch.setattr(sys, "stderr", errors)
    assert (main(["locking", "nowhere"]), capsys.readouterr().out) == (2, "")


def test_a_real_pipe_that_is_closed_ends_the_process_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "voyant", "--help"]
    ended = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_real_full_device_fails_once_and_not_again_at_exit():
    with open("/dev/full", "wb") as full:
        ended = subprocess.run([sys.executable, "-m", "voyant", "-h"], stdout=full, stderr=subprocess.PIPE)
    assert (ended.returncode, ended.stderr.count(b"\n")) == (2, 1)


def test_windows_pipes_get_utf_8(monkeypatch):
    monkeypatch.setattr(system, "WINDOWS", True)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "stdout", pipe := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    Path("s.toml").write_text('format = 1\ntitle = "Gare → 駅"\n', encoding="utf-8")
    assert main(["locking", "s.toml"]) == 0
    assert "Gare → 駅" in pipe.buffer.getvalue().decode()
