"""Every file is written whole or not at all, by one module, and nothing that a user made is lost."""

import ast
import errno
import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import voyant
from playing import game_at, play
from voyant.cli import main
from voyant.game import atomic_write
from voyant.game.atomic_write import create, data_folder, locked
from voyant.game.output import write_output
from voyant.loader.errors import InputError
from voyant.play import new_game
from voyant.play.games import GAMES
from voyant.storage import progress

posix = pytest.mark.skipif(os.name != "posix", reason="it needs links, modes or pipes")
BENCH = """format = 1
[lever.a]
[relay.T]
feed = "lever a reversed"
[guarantee.down]
never = "T"
"""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files():
    return {path.as_posix(): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def written(name, content, **details):
    said = []
    write_output(Path(name), content, say=said.append, **details)
    return said


def code_of(write, *details, **named):
    with pytest.raises(InputError) as error:
        write(*details, **named)
    return error.value.problems[0].code


_WRITING_METHODS = {
    *("write_text", "write_bytes", "touch", "mkdir", "unlink", "rmdir", "rename", "chmod", "truncate"),
    *("symlink_to", "hardlink_to", "save_screenshot", "write_history_file", "FileHandler", "FileIO"),
}
_WRITING_NAMES = {
    "os": {"open", "fdopen", "replace", "renames", "remove", "removedirs", "makedirs", "link", "symlink"},
    "shutil": {"copy", "copy2", "copyfile", "copytree", "move", "rmtree", "make_archive", "unpack_archive"},
}
_WRITING_MODULES = {"tempfile", "filelock", "sqlite3", "shelve", "dbm", "zipfile", "tarfile"}


def _writes(node):
    match node:
        case ast.Import(names=names):
            return any(one.name in _WRITING_MODULES for one in names)
        case ast.ImportFrom(module=module, names=names):
            banned = _WRITING_METHODS | _WRITING_NAMES.get(module, set())
            return module in _WRITING_MODULES or any(one.name in banned for one in names)
        case ast.Call(args=[first, *_]) if ast.unparse(first) == "os.devnull":
            return False
        case ast.Call(func=ast.Attribute(value=ast.Name(id=module), attr=name)) if name in _WRITING_NAMES.get(
            module, ()
        ):
            return True
        case ast.Call(func=ast.Attribute(value=ast.Name(id="wave")), args=[ast.Name(id="data"), _]):
            return False  # a sound is made in memory
        case ast.Call(func=ast.Attribute(attr="replace"), args=[_], keywords=[]):
            return True  # that of a string takes two
        case ast.Call(func=ast.Name(id="open") | ast.Attribute(attr="open")):
            given = [
                *node.args[isinstance(node.func, ast.Name) :],
                *(one.value for one in node.keywords if one.arg == "mode"),
            ]
            return any(ast.unparse(one) not in ("'r'", "'rb'", "'rt'") for one in given)
        case ast.Attribute(attr=name):
            return name in _WRITING_METHODS
    return False


def test_only_one_module_changes_the_disk():
    found = [
        f"{path}:{node.lineno}"
        for path in Path(voyant.__file__).parent.rglob("*.py")
        if path != Path(atomic_write.__file__)
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Import | ast.ImportFrom | ast.Call | ast.Attribute) and _writes(node)
    ]
    assert not found, "write with voyant.game.output or voyant.game.atomic_write"


@pytest.mark.parametrize(
    "code",
    [
        *("p.write_text(t)", "open(p, 'w')", "p.open(mode=m)", "gzip.open(p, 'wb')", "p.replace(q)"),
        *("os.replace(p, q)", "from shutil import move", "import tempfile", "os.open(p, flags)"),
    ],
)
def test_another_way_of_writing_would_be_noticed(code):
    assert any(map(_writes, ast.walk(ast.parse(code))))


def test_the_data_folder_has_a_setting_of_its_own(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "xdg"))
    monkeypatch.setenv("VOYANT_HOME", "mine")
    new_game.play_station("vignier").command("pull 1")
    assert {name.partition("/")[0] for name in files()} == {"mine"}
    monkeypatch.setenv("VOYANT_HOME", "")
    assert sys.platform != "linux" or data_folder() == tmp_path / "xdg" / "voyant"


@pytest.mark.parametrize(
    "name", ["box/station.toml", "box/../box/station.toml", "hard", pytest.param("soft", marks=posix)]
)
def test_an_output_is_never_an_input(name, capsys):
    Path("box").mkdir()
    Path("box/station.toml").write_text(BENCH)
    if name in ("hard", "soft"):
        (os.link if name == "hard" else os.symlink)("box/station.toml", name)
    before = files()
    assert main(["prove", "box", "--aiger", name]) == 2
    assert "this command reads" in capsys.readouterr().err
    assert files() == before


def test_a_trace_never_replaces_its_script():
    Path("a.vcd").write_text("station vignier\n")
    assert main(["run", "a.vcd", "--trace", "a.vcd"]) == 2
    assert [*files()] == ["a.vcd"]


def test_an_edited_counterexample_is_kept(capsys):
    Path("bench.toml").write_text(BENCH)
    command, script = ["prove", "bench.toml", "--out", "found", "--json"], Path("found/down.play")
    assert main(command) == 1
    first = script.read_bytes()
    script.write_bytes(first + b"expect not T\n")
    capsys.readouterr()
    assert main(command) == 1
    said = capsys.readouterr()
    assert json.loads(said.out)
    assert "down.play.1.old" in said.err
    assert (script.read_bytes(), files()["found/down.play.1.old"]) == (first, first + b"expect not T\n")
    assert main(["run", "found"]) == 0


def test_only_what_cannot_be_made_again_is_kept():
    assert written("a", "one") == written("a", "two") == []
    for edit in ("mine", "mine too", "mine"):
        Path("a").write_text(edit)
        assert len(written("a", "three")) == 1
    assert code_of(written, "a.1.old", "four") == "file-exists"
    assert files() == {"a": b"three", "a.1.old": b"mine", "a.2.old": b"mine too"}


def test_outputs_need_no_data_folder(monkeypatch):
    Path("file").write_text("")
    monkeypatch.setenv("VOYANT_HOME", "file")
    assert [len(written("a", text)) for text in ("one", "one", "two")] == [0, 0, 1]
    assert files() == {"file": b"", "a": b"two", "a.1.old": b"one"}


@posix
def test_links_modes_and_pipes_stay_what_they_are():
    Path("real").write_text("mine")
    Path("real").chmod(0o600)
    Path("link").symlink_to("real")
    Path("real.1.old").symlink_to("nowhere")
    written("link", "new")
    assert Path("link").is_symlink()
    assert files() == {"link": b"new", "real": b"new", "real.2.old": b"mine"}
    assert {Path(name).stat().st_mode & 0o777 for name in files()} == {0o600}
    Path("loop").symlink_to("loop")
    assert code_of(written, "loop", "new") == "cannot-write"
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    written("pipe", "through")
    assert os.read(reader, 100) == b"through"
    os.close(reader)


def test_a_disk_without_hard_links(monkeypatch):
    def refuse(*_details):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    create(Path("a"), "mine")
    assert code_of(create, Path("a"), "other") == "file-exists"
    written("a", "new")
    assert files() == {"a": b"new", "a.1.old": b"mine"}


@pytest.mark.parametrize("reason", [errno.ENOSPC, errno.EROFS])
@pytest.mark.parametrize("line", ["export bug", "register day", "save other", "save new", "new"])
def test_a_write_that_fails_at_any_point_changes_nothing_and_can_be_tried_again(line, reason, monkeypatch):
    Path("bench.toml").write_text(BENCH)
    game = game_at("bench.toml")
    Path("bench.toml").unlink()
    play(game_at("vignier"), "save other")
    before, room = (files(), [*Path().rglob("*")]), 0

    def sync(_file):
        if not left:
            raise OSError(reason, os.strerror(reason))
        left.pop()

    def works():
        try:
            return main(["new", "deep/halt"]) == 0 if line == "new" else bool(game.command(line))
        except InputError:
            return False

    monkeypatch.setattr(os, "fsync", sync)
    while (left := [None] * room) is not None and not works():
        assert (files(), [*Path().rglob("*")]) == before
        room += 1
        assert room < 9
    assert room


@pytest.mark.parametrize("kind", ["script", "lesson"])
def test_a_save_of_another_game_is_kept_and_that_is_said(kind, capsys):
    play(game_at("vignier"), "pull 2; save precious")
    precious = Path("precious.save").read_bytes()
    name, text = {
        "script": ("a.play", "station vignier\npull 1\nsave precious.save\n"),
        "lesson": (
            "a.toml",
            'format = 1\nstation = "vignier"\ntitle = "A"\n[[step]]\nsay = "Pull."\nscene = ["save precious"]\n'
            'until = "lever 1 reversed"\nsolution = ["pull 1"]\n',
        ),
    }[kind]
    Path(name).write_text(text)
    assert (main(["check", name]), Path("precious.save").read_bytes()) == (0, precious)
    assert (main(["run", name]), main(["run", name])) == (0, 0)
    assert capsys.readouterr().err.count("precious.save.1.old") == 1
    assert {*files()} == {name, "precious.save", "precious.save.1.old"}
    assert files()["precious.save.1.old"] == precious
    play(game_at("poitiers"), "restore precious.save.1.old; expect lever 2 reversed")


def test_a_game_that_has_gone_on_replaces_its_own_save_and_one_that_has_gone_back_keeps_it():
    game = new_game.play_station("vignier")
    for line in ("save a", "save a", "pull 1; save a"):
        game.tick(500)
        play(game, line)
    assert [*files()] == ["a.save"]
    assert "a.save.1.old" in play(game, "undo; save a").remarks[0].text


def test_saves_made_at_once_are_all_kept():
    games = [game_at("vignier") for _ in range(6)]
    for number, game in enumerate(games, 1):
        play(game, f"seed {number}")
    threads = [threading.Thread(target=game.command, args=["save one"]) for game in games]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(GAMES.restore(Path(name)).seed for name in files()) == [1, 2, 3, 4, 5, 6]


def test_processes_keep_each_others_progress():
    progress.PROGRESS.update(lambda _old: {"finished": [], "later": 1})
    code = """import sys
from voyant.game.shared_file import SharedFile
file = SharedFile("progress.json", 1, bool)
for n in range(25): file.update(lambda old: {"finished": [*old["finished"], f"{sys.argv[1]}{n}"]})"""
    assert [
        one.wait() for one in [subprocess.Popen([sys.executable, "-c", code, name]) for name in "ab"]
    ] == [0, 0]
    new_game.learn("poitiers-case-red-voyant").command("diagnose wire R2B broken")
    assert (len(progress.finished()), progress.PROGRESS.read()["later"]) == (51, 1)


def test_a_lock_that_is_never_let_go_is_reported(monkeypatch):
    monkeypatch.setattr(atomic_write, "_LOCK_WAIT", 0)
    game = new_game.learn("poitiers-case-red-voyant")
    with locked("progress.json"):
        assert "Another Voyant" in game.command("diagnose wire R2B broken").remarks[-1].text
