"""Undo, saves, the autosave and exported scripts: nothing is lost."""

import errno
import json
import random
import subprocess
import sys
from pathlib import Path

import pytest

from playing import game_at, play
from voyant.codec import encode
from voyant.game.atomic_write import data_folder
from voyant.game.game import Game
from voyant.game.memory import State
from voyant.loader.errors import InputError
from voyant.loader.load import load_station
from voyant.play import new_game
from voyant.play.games import GAMES
from voyant.play.run_file import run_file
from voyant.sim.snapshot import take_snapshot
from voyant.storage import autosave, progress, save
from voyant.storage.memory_format import STATES
from voyant.teaching.catalogue import built_in_tutorials

SAMPLES = Path(__file__).parent.parent / "samples"
BUSY = (
    "pull CN; pull MN; train express from north to south calling at A; wait 50s\n"
    + "fault points 3 stiff 70kg; pull 3; wait 0.3s"
)
TIMER = 'format = 1\n[lever.a]\n[relay.T]\nfeed = "lever a reversed"\npick = 7\n'


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def state(game):
    return take_snapshot(game.simulation), game.memory, game.register


def code_of(game, line):
    with pytest.raises(InputError) as error:
        game.command(line)
    return error.value.problems[0].code


def test_undo_to_any_depth():
    chance, game = random.Random(1), new_game.play_station("poitiers")
    states = []
    for _ in range(260):
        before, count = take_snapshot(game.simulation), len(game.journal.entries)
        game.command(
            chance.choice(["wait 20s", f"try throw {chance.choice(['CN', 'MN', '1', '2', 'CS', 'SA'])}"])
        )
        if len(game.journal.entries) > count:
            states.append(before)
    assert game.journal.checkpoints
    for before in reversed(states):
        game.command("undo")
        assert take_snapshot(game.simulation) == before
    assert game.undo() is None


def test_undo_out_of_an_accident_and_past_a_refusal():
    game = game_at("vignier")
    play(
        game,
        "pull 1; train t from main; wait until train t over 5; push 1; pull 5; wait 1m; try pull 3; look",
    )
    play(game, "undo; expect not accident and lever 5 normal; wait until train t gone")


def test_ticks_merge_and_the_undo_key_goes_back_before_the_last_move():
    game = game_at("vignier")
    game.tick(500)
    game.command("pull 1")
    for _ in range(30):
        game.tick(100)
    assert [one.line for one in game.journal.entries] == ["wait 0.5s", "pull 1", "wait 3s"]
    game.command("undo move")
    assert (game.simulation.now, game.simulation.state("lever", "1")) == (500, "normal")


def test_undo_replays_only_from_a_snapshot(monkeypatch):
    game = game_at("vignier")
    play(game, "throw 1; wait 1m\n" * 400)
    replayed = []
    monkeypatch.setattr(Game, "replay", lambda self, lines: replayed.extend(lines))
    game.command("undo")
    assert len(replayed) <= 100


def test_a_save_keeps_trains_and_blades_in_motion():
    game, other = game_at("poitiers"), game_at("vignier")
    play(game, BUSY + "; save My Game.save")
    play(other, "restore My Game.save")
    for one in (game, other):
        play(one, "wait 10m; undo; undo; wait 3m")
    assert state(other) == state(game)


def test_a_save_keeps_a_delay_half_run_and_outlives_its_station():
    Path("bench.toml").write_text(TIMER)
    play(GAMES.new(load_station("bench.toml")), "pull a; wait 4s; save half")
    Path("bench.toml").unlink()
    Path("a.play").write_text(
        "restore half.save\nwait 2.999s\nexpect not T\nwait 1ms\nexpect T\nexport b.play\n"
    )
    assert not run_file(Path("a.play")).failure
    assert run_file(Path("b.play")).game.simulation.state("relay", "T") == "up"


def test_a_save_keeps_a_lesson_where_it_was():
    game, other = new_game.learn("vignier-under-a-train"), game_at("poitiers")
    play(game, "pull 1; wait until train goods over 5; push 1; pull 5; continue; save lesson")
    play(other, "restore lesson")
    assert (other.task().number, other.station.chosen) == (3, {"protection": "bar"})
    play(other, "try pull 5; wait")
    assert other.task().number == 4


@pytest.mark.parametrize("content", ["my notes", '{"format": 1}', "", '{"format": 1, "voyant": "sa'])
def test_save_never_overwrites_what_is_not_a_save(content):
    game = game_at("vignier")
    Path("notes.save").write_text(content)
    assert code_of(game, "save notes.save") in ("not-a-save", "damaged-save")
    assert code_of(game, "save evil.pth") == "wrong-ending"
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("notes.save", content)]
    play(game, "save mine; pull 1; save mine; export mine")
    assert code_of(game, "export mine") == "file-exists"


@pytest.mark.parametrize(
    ("damage", "code"),
    [
        (lambda text: text[: len(text) // 2], "damaged-save"),
        (lambda text: text.replace("pull MN", "pull MS"), "damaged-save"),
        (lambda text: text.replace('"format":2', '"format":3', 1), "newer-format"),
        (lambda text: "[" * 100_000, "not-a-save"),
    ],
)
def test_a_damaged_save_is_refused_and_left_alone(damage, code):
    game = game_at("poitiers")
    play(game, BUSY + "; save a")
    damaged, before = damage(Path("a.save").read_text()), state(game)
    Path("a.save").write_text(damaged)
    assert code_of(game, "restore a") == code
    assert (Path("a.save").read_text(), state(game)) == (damaged, before)


def forge(change):
    game = game_at("poitiers")
    play(game, BUSY)
    record = json.loads(json.dumps(save.record_of(game)))
    change(record)
    Path("a.save").write_text(json.dumps(record | {"sha256": save.digest(record)}))


@pytest.mark.parametrize(
    "change", [{"path": [999]}, {"speed": "fast"}, {"name": "\x1b[2J"}, {"rate": 9.0, "final_speed": 0}]
)
def test_a_forged_save_is_refused(change):
    forge(lambda record: [*record["snapshots"].values()][-1]["trains"][0].update(change))
    assert code_of(game_at("vignier"), "restore a") == "damaged-save"


def test_a_forged_journal_writes_no_file():
    forge(lambda record: record["journal"][0].__setitem__(0, "save other"))
    game = game_at("vignier")
    game.command("restore a")
    game.rewind(1)
    assert not Path("other.save").exists()


def test_an_export_replays_to_the_same_state():
    game = new_game.play_station("poitiers")
    play(game, "seed 4; clock 6:00; pull CN; try pull 1; wait 25m; push CN; undo; call; wait 90s; export bug")
    verdict = run_file(Path("bug.play"))
    assert not verdict.failure
    assert game.simulation.trains
    assert take_snapshot(verdict.game.simulation) == take_snapshot(game.simulation)
    assert verdict.game.time_of_day() == game.time_of_day()


def test_resume_after_a_kill():
    command = [sys.executable, "-m", "voyant", "play", "poitiers", "--plain"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        process.stdin.write("pull 1\npull 2\nundo\npull CN\ntrain t from north\nwait 30s\nexport done\n")
        process.stdin.flush()
        assert any("done.play" in line for line in process.stdout)
        process.kill()
    game = new_game.resume()
    play(game, "expect lever 1 reversed and lever 2 normal and signal CN open and train t moving")
    assert game.simulation.now == 30_000


def test_a_journal_cut_anywhere_loses_only_the_line_being_written():
    game, states = new_game.play_station("vignier"), {}
    game.command("wait 1s")
    [path] = autosave.journals()
    for line in ("pull 1", "wait 11m", "push 1", "undo", "undo", "pull 1", "wait 5s", "push 1"):
        states[path.stat().st_size] = take_snapshot(game.simulation)
        game.command(line)
    data = path.read_bytes()
    for size, snapshot in states.items():
        for cut in (size, size + 20):
            path.write_bytes(data[:cut])
            assert take_snapshot(autosave.read_journal(GAMES, path)[0].simulation) == snapshot


def test_two_games_keep_apart():
    one, other = new_game.play_station("vignier"), new_game.play_station("poitiers")
    for mine, yours in (("pull 2", "pull 1"), ("pull 3", "pull CN")):
        one.command(mine)
        other.command(yours)
    games = [autosave.read_journal(GAMES, path)[0] for path in autosave.journals()]
    kept = {game.station.id: state(game) for game in games}
    assert kept == {"vignier": state(one), "poitiers": state(other)}


def test_a_full_disk_is_reported_once_and_play_goes_on(monkeypatch):
    def full(*_arguments, **_keywords):
        raise OSError(errno.ENOSPC, "No space left on device")

    game = new_game.play_station("vignier")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", full)
        assert "No space left" in game.command("pull 2").remarks[0].text
        assert game.command("pull 5").remarks == []
        assert code_of(game, "save a") == "cannot-write"
    game.command("pull 3")
    assert state(new_game.resume()) == state(game)


def test_a_data_folder_that_cannot_be_made_is_reported(monkeypatch):
    Path("file").write_text("")
    monkeypatch.setenv("VOYANT_HOME", str(Path("file").absolute()))
    game = new_game.play_station("vignier")
    assert "not being kept" in game.command("pull 1").remarks[0].text
    play(game, "expect signal 1 open")
    with pytest.raises(InputError):
        new_game.resume()


def test_damaged_progress_is_left_alone():
    (data_folder() / "progress.json").write_text("{")
    game = new_game.learn("poitiers-case-red-voyant")
    assert "could not be kept" in game.command("diagnose wire R2B broken").remarks[-1].text
    assert (progress.finished(), (data_folder() / "progress.json").read_text()) == (set(), "{")


def test_the_samples_of_format_1_still_open():
    game = GAMES.restore(SAMPLES / "format-1.save")
    play(game, "expect train express moving and points 3 moving; wait until train express on A; undo; undo")
    game, lost = autosave.read_journal(GAMES, SAMPLES / "format-1.journal")
    assert (game.task().number, lost) == (4, 0)
    (data_folder() / "progress.json").write_bytes((SAMPLES / "format-1-progress.json").read_bytes())
    assert progress.finished() == {"first-train"}
    assert not run_file(SAMPLES / "format-1-tutorial.toml").failure


def test_a_bug_after_a_restore_is_not_blamed_on_the_save(monkeypatch):
    game = game_at("vignier")
    play(game, "wait 1s; save sound; restore sound")
    monkeypatch.setattr(type(game), "wait", lambda *details: {}["a bug"])
    with pytest.raises(KeyError, match="a bug"):
        game.command("wait 1s")


def _begun(kind):
    if kind == "script":
        Path("a.play").write_text("station vignier\nwait 1s\n")
        return new_game.play_station("a.play")
    return new_game.learn(next(one.id for one in built_in_tutorials() if one.kind == kind))


@pytest.mark.parametrize("way", ["restore", "resume"])
@pytest.mark.parametrize("kind", ["lesson", "case", "shift", "script"])
def test_the_traffic_and_the_autopilot_come_back(kind, way):
    game = _begun(kind)
    play(game, "autopilot on; traffic on; save half")
    again = GAMES.restore(Path("half.save")) if way == "restore" else new_game.resume()
    assert [*map(type, again.directors)] == [*map(type, game.directors)]
    for one in (game, again):
        play(one, "wait 1m; wait 1m; wait 1m")
    assert state(again) == state(game)
    assert {"traffic", "autopilot"} <= {entry.by for entry in again.journal.entries}


def test_traffic_that_was_off_when_saved_comes_back_with_an_undo():
    game = _begun("script")
    play(game, "traffic on; traffic off; save off; restore off; undo; wait 1m")
    assert "traffic" in {entry.by for entry in game.journal.entries}


def test_a_restored_lesson_gains_no_director_that_it_did_not_have():
    play(game := _begun("lesson"), "save half; restore half")
    assert len(game.directors) == 1


def test_every_state_is_stored_under_keys_of_its_own():
    assert set(State.__subclasses__()) == set(STATES)
    keys = [key for kind in STATES for key in encode(kind())]
    assert len(keys) == len(set(keys))
