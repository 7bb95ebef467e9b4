"""Games stored in format 1 open whole, and carry on as they would have if they had never been stored.

Each game in `samples/` is there as a save and as an autosave journal, both written by commit 0e1c73e.
`format-1-carried-on.json` tells how each was made, and how it stood in that commit after some more lines,
played with no break. None of these files is ever to be made again by a later version.
"""

import io
import json
import shutil
from pathlib import Path

import pytest

from voyant.cli import main

SAMPLES = Path(__file__).parent / "samples"
CARRIED_ON = json.loads((SAMPLES / "format-1-carried-on.json").read_text(encoding="utf-8"))
MEMORY_KEYS = {
    *("seed", "clock", "finished", "failed", "hints"),
    *("step", "starts", "shown", "wrong", "lost", "retried", "between", "introduced", "odometer", "measures"),
    *("secret", "tests", "misses"),
    *("shift", "shift-ended", "shunts", "start_at"),
    *("script", "script_name", "stepped"),
    *("traffic", "traffic-due", "traffic-kept", "traffic-sent", "traffic-stabled"),
    *("autopilot", "autopilot-work"),
}
# What 0e1c73e takes a missing key for. It leaves such keys out until they are set, and a typed record does not.
DEFAULTS = {
    **dict.fromkeys(("seed", "hints", "tests", "misses", "traffic-sent"), 0),
    **dict.fromkeys(("finished", "failed", "lost", "traffic", "autopilot"), False),
    **dict.fromkeys(("traffic-due", "traffic-kept"), None),
    **{key: [] for key in ("introduced", "measures")},
    **{key: {} for key in ("shunts", "traffic-stabled")},
}
WORK_DEFAULTS = {
    "due": None,
    "free-at": 0,
    "job": None,
    "held": {},
    "left": [],
    "since": {},
    "watchful": False,
}
# The track of `stroke` is now cut in more places. These are its trains' paths and its job's road, then and now.
RENUMBERED = {
    "stroke": {
        (10,): [11],
        (34, 35): [36, 37],
        (36, 37, 46, 47, 48, 49, 54, 55, 56, 57, 58, 59, 60): [38, 39, *range(49, 54), *range(59, 67)],
    }
}


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def sample(name):
    return read(SAMPLES / f"format-1-{name}.save")


def renumbered(data, roads):
    if isinstance(data, dict):
        return {
            key: roads.get(tuple(value), value) if key in ("path", "road") else renumbered(value, roads)
            for key, value in data.items()
        }
    return [renumbered(one, roads) for one in data] if isinstance(data, list) else data


def latest_snapshot(save):
    return save["snapshots"][str(len(save["journal"]))]


def filled(memory):
    """With the defaults, and without the autopilot's `seen`, a hash that differs from one process to the next."""
    work = {key: value for key, value in memory.get("autopilot-work", {}).items() if key != "seen"}
    return {**DEFAULTS, **memory, "autopilot-work": {**WORK_DEFAULTS, **work}}


def memory_of(save):
    return filled(save["memory"])


def journal_of(save):
    """Each row, with the whole memory in place of its difference from the row before."""
    rows, memory = [], {}
    for *row, changes in save["journal"]:
        memory = {key: value for key, value in memory.items() if key not in changes.get("unset", ())}
        memory |= changes.get("set", {})
        rows.append([*row, filled(memory)])
    return rows


@pytest.fixture(params=["save", "journal"])
def take_up(request, tmp_path, monkeypatch, capsys):
    """Open a sample, play some lines, and return the game saved again, with all that was said."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("VOYANT_HOME", str(tmp_path / "voyant"))

    def take_up(name, lines=""):
        stored = SAMPLES / f"format-1-{name}.{request.param}"
        if request.param == "save":
            shutil.copy(stored, "sample.save")
            command, opening = ["play", "vignier"], "restore sample.save"
        else:
            games = tmp_path / "voyant" / "games"
            games.mkdir(parents=True)
            shutil.copy(stored, games)
            command, opening = ["resume"], ""
        typed = "\n".join([opening, *lines.split("; "), "save again.save", ""])
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        status = main([*command, "--plain"])
        said = capsys.readouterr()
        assert (status, said.err) == (0, "")
        assert "damaged" not in said.out
        return read(tmp_path / "again.save"), said.out

    return take_up


def test_the_samples_hold_every_key_of_the_memory():
    assert {key for name in CARRIED_ON for key in sample(name)["memory"]} == MEMORY_KEYS


@pytest.mark.parametrize("name", CARRIED_ON)
def test_a_sample_saved_again_has_lost_nothing(name, take_up):
    before, (after, _said) = renumbered(sample(name), RENUMBERED.get(name, {})), take_up(name)
    assert memory_of(after) == memory_of(before)
    for train in latest_snapshot(after)["trains"]:
        train.pop("following", None)  # 0e1c73e did not note this of a portion, and a replayed split does
    assert latest_snapshot(after) == latest_snapshot(before)
    assert journal_of(after) == journal_of(before)
    for part in ("station", "templates", "options", "tutorial", "floor", "register"):
        assert after[part] == before[part], part


@pytest.mark.parametrize("name", CARRIED_ON)
def test_a_sample_carries_on_as_if_it_had_not_been_stored(name, take_up):
    expected = CARRIED_ON[name]
    save, _said = take_up(name, expected["then"])
    snapshot = latest_snapshot(save)
    memory = memory_of(save)
    # The autopilot works these two shifts to their end, which no longer earns the player's tick.
    assert memory.pop("unearned", False) == (name in ("shift", "shunt"))
    # A test that is made since leaves its mark, which is new too.
    assert bool(memory.pop("lamp-marks", ())) == expected["then"].startswith("test ")
    assert memory == filled(expected["memory"])
    for part in ("now", "states", "met", "accident"):
        assert snapshot[part] == expected[part], part
    trains = {one["name"]: [round(one["head"]), round(one["speed"])] for one in snapshot["trains"]}
    assert (trains, sorted(snapshot["departed"])) == (expected["trains"], expected["departed"])


def test_a_stored_case_keeps_its_secret_and_its_tally(take_up):
    _save, said = take_up("case", "why voyant B; examine relay R2B; diagnose wire R2B broken")
    asked, _found, ending = said.partition("Found: ")
    assert "broken" not in asked
    assert ending.startswith("the wire to relay R2B is broken, after 2 tests and 2 diagnoses.")


def test_a_stored_accident_is_still_explained(take_up):
    _save, said = take_up("wreck", "why")
    assert "58 km/h" in said
    assert "R2B" in said
