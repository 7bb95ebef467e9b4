"""Each game that was played is kept once, is listed, and can be taken up."""

import io
import json
import os
import shutil
from pathlib import Path

import pytest

from playing import game_at, play
from voyant.cli import main
from voyant.game.atomic_write import data_folder
from voyant.loader.errors import InputError
from voyant.play import new_game
from voyant.storage import autosave
from voyant.storage.autosave import journals
from voyant.storage.kept_games import kept_games
from voyant.teaching.catalogue import built_in_tutorials

SAMPLES = Path(__file__).parent.parent / "samples"


@pytest.fixture
def voyant(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        status = main(line.split())
        # The clock of a disk may be too coarse to tell two quick games apart.
        for age, path in enumerate(journals(), 1):
            os.utime(path, (0, path.stat().st_mtime - age))
        return status, "".join(capsys.readouterr())

    return run


def first(kind):
    return next(one.id for one in built_in_tutorials() if one.kind == kind)


@pytest.mark.parametrize("begin", ["free", "demo", "lesson", "shift", "case"])
def test_a_mere_look_is_not_kept(begin):
    if begin in ("free", "demo"):
        game = new_game.play_station("vignier", demo=begin == "demo")
    else:
        game = new_game.learn(first(begin))
    for _ in range(3):
        game.tick(20_000)
        play(game, "look; help; levers; undo move" if begin != "case" else "help")
    play(game, "quit")
    new_game.leave(game)
    assert not journals()


@pytest.mark.parametrize("line", ["pull 1", "wait 1s", "seed 3", "train t from main"])
def test_one_move_is_enough(line):
    new_game.play_station("vignier").command(line)
    assert new_game.resume().journal.entries[0].by == "player"


def test_a_case_worked_by_questions_alone_is_kept():
    game = new_game.learn("poitiers-case-red-voyant")
    game.command("test relay R2B")
    assert new_game.resume().memory == game.memory


def test_a_display_is_kept_though_nobody_touches_it():
    new_game.play_station("vignier", demo=True).tick(3_600_000)
    assert new_game.resume().simulation.now == 3_600_000


def test_any_game_of_the_list_can_be_taken_up_and_is_listed_once(voyant):
    assert voyant("resume --list") == (0, voyant("resume --plain")[1])
    voyant("play poitiers --plain", "pull CN\nwait 5m\n")
    voyant("learn first-train --plain", "wait 1s\n")
    voyant("play vignier --plain", "pull 2\n")
    listed = voyant("resume --list")[1]
    assert [line.split()[0] for line in listed.splitlines()[:-1]] == ["1", "2", "3"]
    assert "5 min   Poitiers, free play" in listed
    assert "step 1  " in listed
    assert "Poitiers" in voyant("resume 3 --plain", "look\n")[1]
    assert voyant("resume --list --plain")[1].count("\n3 ") == 1
    assert [game.moves for game in kept_games()] == [1, 0, 1]
    voyant("resume 3 --plain", "push CN\n")
    assert [game.moves for game in kept_games()] == [2, 1, 0]
    for number in ("0", "4", "-1"):
        status, said = voyant(f"resume {number} --plain")
        assert (status, "resume --list" in said) == (2, True)


@pytest.mark.parametrize("damage", [b"", b"\0" * 4000, b"nonsense\n"], ids=["empty", "zeros", "text"])
def test_a_damaged_game_is_left_and_the_one_before_is_offered(damage, voyant):
    voyant("play poitiers --plain", "pull CN\n")
    voyant("play vignier --plain", "pull 2\n")
    newest = next(iter(journals()))
    newest.write_bytes(damage)
    status, said = voyant("resume --plain")
    assert status == 2
    assert all(words in said for words in ("damaged", "Poitiers", "voyant resume 2"))
    assert "damaged" in voyant("resume --list")[1].splitlines()[0]
    assert voyant("resume 2 --plain", "pull MN\n")[0] == 0
    assert newest.read_bytes() == damage


def test_a_game_damaged_near_its_end_says_so_and_its_file_stays(voyant):
    voyant("play vignier --plain", "pull 2\npull 5\n")
    [path] = journals()
    path.write_bytes(path.read_bytes().replace(b"pull 5", b"pull 6"))
    assert "damaged" in voyant("resume --plain", "push 2\n")[1]
    assert path in journals()


def test_a_restore_does_not_take_the_place_of_the_game_before_it(voyant):
    play(game_at("poitiers"), "pull CN; save other")
    voyant("play vignier --plain", "pull 2\nrestore other\npush CN\n")
    assert sorted(game.moves for game in kept_games()) == [1, 2]


def test_a_game_that_is_resumed_while_it_is_played_becomes_two():
    one = new_game.play_station("vignier")
    one.command("pull 2")
    new_game.resume().command("pull 5")
    one.command("pull 3")
    lines = {new_game.resume(number).journal.entries[1].line for number in (1, 2)}
    assert lines == {"pull 5", "pull 3"}


def test_only_the_oldest_games_make_room(monkeypatch, voyant):
    monkeypatch.setattr(autosave, "GAMES_KEPT", 2)
    for seed in (1, 2, 3):
        voyant("play vignier --plain", f"seed {seed}\n")
    assert [new_game.resume(number).seed for number in (1, 2)] == [3, 2]
    with pytest.raises(InputError):
        new_game.resume(3)


def test_the_journals_of_format_1_are_listed():
    (data_folder() / "games").mkdir()
    for path in SAMPLES.glob("format-1*.journal"):
        shutil.copy(path, data_folder() / "games")
    games = {game.path.stem.removeprefix("format-1-"): game for game in kept_games()}
    assert not any(game.problem for game in games.values())
    assert [games[name].kind for name in ("lesson", "shift", "case", "script")] == [
        "lesson",
        "shift",
        "case",
        "script",
    ]
    assert (games["wreck"].state(), games["format-1"].state()) == ("accident", "step 4")
    saved = json.loads((SAMPLES / "format-1-traffic.save").read_bytes())
    assert games["traffic"].elapsed == max(one["now"] for one in saved["snapshots"].values())
