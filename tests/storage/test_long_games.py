"""A game that is left running holds no more as the days go by, and can always be resumed."""

import json
import shutil
from pathlib import Path

import pytest

from playing import game_at, play
from voyant.game import journal
from voyant.game.atomic_write import data_folder
from voyant.loader.errors import InputError
from voyant.play import new_game
from voyant.play.games import GAMES
from voyant.play.hot_reload import Watch
from voyant.play.run_file import run_file
from voyant.railway import departures
from voyant.railway.departures import Departures
from voyant.script.vcd import trace_of
from voyant.sim.snapshot import take_snapshot
from voyant.storage import autosave, save

SAMPLES = Path(__file__).parent.parent / "samples"
DAY = 20 * 60_000


@pytest.fixture(autouse=True)
def _short_days(tmp_path, monkeypatch):
    """The limits are scaled down, so that twenty minutes stand for a day."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(journal, "LEAST_TIME", DAY)
    monkeypatch.setattr(journal, "LEAST_RECORDS", 100)
    monkeypatch.setattr(departures, "PAGE", 4)
    monkeypatch.setattr(autosave, "_DISPLAY", 0)


def state(game):
    return take_snapshot(game.simulation), game.memory, game.register, game.journal.lines()


def run_for(game, days):
    for _ in range(days * 4):
        game.tick(DAY // 4)
    return game


def held(game):
    """How many lines, events, snapshots and rows of departed trains are in memory. What is shared counts once."""
    snapshots = game.journal.checkpoints.values()
    pages = {id(page): page for one in snapshots for page in (*one.departed.full, one.departed.last)}
    return len(game.journal.entries), len(game.register), len(snapshots), sum(map(len, pages.values()))


@pytest.mark.parametrize("days", [3, pytest.param(10, marks=pytest.mark.slow)])
def test_many_days_hold_little_more_than_one_and_nothing_is_lost_of_the_game(days):
    game = run_for(new_game.play_station("vignier", demo=True), 1)
    one, size = sum(held(game)), sum(status.st_size for status in autosave.journals().values())
    for day in range(days - 1):
        run_for(game, 1)
        assert sum(held(game)) <= 4 * one
        assert sum(status.st_size for status in autosave.journals().values()) <= 4 * size
        assert day % 3 or state(new_game.resume()) == state(game)
    assert held(game)[3] <= len(game.simulation.departed) + departures.PAGE * held(game)[2]
    assert game.journal.archive
    play(game, "expect train any gone; save long; export long")
    again = GAMES.restore(Path("long.save"))
    assert state(again) == state(game)
    assert held(again)[3] <= len(game.simulation.departed) + departures.PAGE * held(again)[2]
    replayed = run_file(Path("long.play")).game
    assert take_snapshot(replayed.simulation) == take_snapshot(game.simulation)
    assert trace_of(again) == trace_of(replayed)
    assert "earliest events" in play(game, "register long").remarks[-1].text


def test_undo_goes_back_a_day_at_least_and_then_says_why_it_stops():
    game, states = new_game.play_station("vignier", demo=True), []
    for _ in range(16):
        states.append(take_snapshot(game.simulation))
        game.command("wait 5m")
    while game.undo():
        assert take_snapshot(game.simulation) == states.pop()
    assert 0 < game.simulation.now <= 3 * DAY
    assert "so long" in game.command("undo").remarks[0].text


def test_one_long_wait_is_undone_whole():
    game = new_game.play_station("vignier", demo=True)
    play(game, "wait 90m; undo")
    assert game.simulation.now == 0


def test_a_game_worked_by_hand_is_kept_whole_with_few_snapshots():
    game = game_at("vignier")
    play(game, "throw 1; wait 10m\n" * 300)
    assert not game.journal.archive
    assert len(game.journal.checkpoints) <= 120
    game.rewind(101)
    play(game, "expect lever 1 reversed")
    assert game.simulation.now == 50 * 600_000


def test_an_edited_station_replays_the_archive_too():
    Path("s.toml").write_text(game_at("vignier").station.document.text, encoding="utf-8")
    game = run_for(new_game.play_station("s.toml", demo=True), 3)
    watch, before = Watch(game), take_snapshot(game.simulation)
    assert game.journal.archive
    for _ in range(2):
        with Path("s.toml").open("a") as file:
            file.write("# edited\n")
        assert "reloaded" in watch.poll().remarks[-1].text
        assert take_snapshot(game.simulation) == before


def test_a_journal_is_read_whatever_its_size(monkeypatch):
    game = run_for(new_game.play_station("vignier", demo=True), 1)
    monkeypatch.setattr(autosave, "_LONGEST_TAIL", 0)
    monkeypatch.setattr(save, "MAX_SAVE_BYTES", 0)
    assert state(new_game.resume()) == state(game)


def test_a_name_that_is_used_again_leaves_earlier_records_as_they_were():
    before = Departures.of({f"t{number}": ("S",) for number in range(10)})
    after = before.without("t1").added("t1", ["T"])
    assert (before["t1"], after["t1"], len(after), [*after][-1]) == (("S",), ("T",), 10, "t1")
    assert after.full[1] is before.full[1]


def test_the_samples_of_format_2_still_open():
    """They are one game of `vignier` on display, stored with the limits above, and are never to be made again."""
    (data_folder() / "games").mkdir()
    shutil.copy(SAMPLES / "format-2.journal", data_folder() / "games")
    game = GAMES.restore(SAMPLES / "format-2.save")
    assert state(new_game.resume()) == state(game)
    assert (game.simulation.now, len(game.simulation.departed), len(game.journal.lines())) == (
        4500000,
        39,
        549,
    )
    play(game, "undo; wait 10m; expect not accident")


@pytest.mark.parametrize(
    "change",
    [{"pages": []}, {"pages": [{"\x1b": []}]}, {"archive": [1]}, {"archive": ["AAAA"]}, {"snapshots": {}}],
)
def test_a_forged_long_game_is_refused(change):
    record = json.loads((SAMPLES / "format-2.save").read_bytes()) | change
    Path("a.save").write_text(json.dumps(record | {"sha256": save.digest(record)}))
    with pytest.raises(InputError):
        play(game_at("vignier"), "restore a")
