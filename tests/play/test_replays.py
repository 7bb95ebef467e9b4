"""What a replay says, and where the lines of a file find other files."""

from pathlib import Path

import pytest

from voyant.play import new_game


def said(game, line):
    return [remark.text for outcome in game.play(line) for remark in outcome.remarks]


@pytest.mark.parametrize("line", ["autopilot on; autopilot off", "traffic off", "call", "train t from main"])
def test_undo_says_only_what_it_undid(line):
    game = new_game.play_station("vignier")
    said(game, f"{line}; pull 5")
    assert said(game, "undo") == ["Undone: pull 5."]


@pytest.fixture
def sub(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sub").mkdir()
    Path("sub/s.toml").write_text("format = 1\n[lever.a]\n")
    return tmp_path / "sub"


def test_a_stepped_script_takes_paths_from_its_folder_and_the_player_from_theirs(sub, monkeypatch):
    (sub / "a.play").write_text("station s.toml\npull a\nsave first\nsave second\n")
    game = new_game.play_station("sub/a.play")
    said(game, "step; step; save mine")
    new_game.leave(game)
    monkeypatch.chdir(sub)
    said(new_game.resume(), "step")
    saves = {path.relative_to(sub.parent).as_posix() for path in sub.parent.rglob("*.save")}
    assert saves == {"sub/first.save", "sub/second.save", "mine.save"}


def test_a_scene_takes_paths_from_the_lessons_folder(sub):
    step = 'scene = "save scene"\nsay = "Pull."\nuntil = "lever a reversed"\nsolution = "pull a"'
    (sub / "l.toml").write_text(f'format = 1\nstation = "s.toml"\n[[step]]\n{step}')
    new_game.learn("sub/l.toml")
    assert [*sub.parent.rglob("*.save")] == [sub / "scene.save"]
