"""`devices`, `state` and `subscribe`, and the examples of the pages that show them."""

import dataclasses
import re
import shlex
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest

import voyant
from voyant.cli import main

DOCS = Path(__file__).parent.parent.parent / "docs"


@pytest.fixture
def box(tmp_path):
    (tmp_path / "s.toml").write_text(
        'format = 1\n[lever]\nA = {}\nB = { needs = "A normal" }\n[relay.R]\nfeed = "lever A reversed"\npick = 2\n'
        "[topic.stove]\n"
    )
    return voyant.load(tmp_path / "s.toml")


@pytest.mark.parametrize("page", ["python.md", "locking-tables.md"])
def test_the_examples_of_a_page_work(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(
        r"^```(\w*) ?(\S*)\n(.*?)^```", (DOCS / page).read_text(encoding="utf-8"), re.M | re.S
    )
    assert blocks
    for language, file, text in blocks:
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, {})
        for command, wanted in re.findall(r"^\$ voyant (.*)\n(.*)", text, re.M):
            assert main(shlex.split(command)) == 0
            assert wanted in capsys.readouterr().out


def test_devices_and_their_states(box):
    assert box.devices() == [
        voyant.Device("lever", "A", ("normal", "reversed")),
        voyant.Device("lever", "B", ("normal", "reversed")),
        voyant.Device("relay", "R", ("down", "up")),
    ]
    assert [box.state(one) for one in ("lever A", "Levier a", box.devices()[2])] == [
        "normal",
        "normal",
        "down",
    ]
    for wrong in ("", "A", "lever C", "levr A", "lever A normal", "topic stove"):
        with pytest.raises(voyant.BadInput):
            box.state(wrong)


def test_changes_come_in_order_with_their_times_until_cancelled(box):
    changes = []
    cancel = box.subscribe(changes.append)
    box.do("pull A; wait 1 min")
    assert changes == [
        voyant.Change(0, "lever", "A", "reversed", "normal"),
        voyant.Change(2, "relay", "R", "up", "down"),
    ]
    with pytest.raises(dataclasses.FrozenInstanceError):
        changes[0].state = "normal"
    cancel()
    cancel()
    box.do("push A")
    assert len(changes) == 2


def test_a_subscriber_may_give_commands(box):
    told = []
    box.subscribe(lambda change: change.state == "up" and box.do("push A"))
    box.subscribe(lambda change: told.append(f"{change.name} {change.state}"))
    box.do("pull A; wait 5 s")
    assert told == ["A reversed", "R up", "A normal", "R down"]


def test_a_subscriber_that_raises_loses_the_others_nothing(box):
    told = []
    cancel = box.subscribe(lambda change: 1 / 0)
    box.subscribe(told.append)
    with pytest.raises(ZeroDivisionError):
        box.do("pull A")
    cancel()
    box.do("wait 5 s")
    assert [one.device for one in told] == ["lever A", "relay R"]


@pytest.mark.parametrize("name", ["poitiers", "orsay"])
def test_a_mirror_stays_in_step_whatever_is_done(name, tmp_path):
    box, chance = voyant.load(name), Random(1)
    devices = box.devices()
    mirror = {str(one): box.state(one) for one in devices}

    def follow(change):
        assert mirror[change.device] == change.former != change.state
        mirror[change.device] = change.state

    box.subscribe(follow)
    box.do(f"traffic on; save {tmp_path / 'a.save'}")
    levers = [one.name for one in devices if one.kind == "lever"]
    for _move in range(50):
        lever = chance.choice(levers)
        lines = [f"pull {lever}", f"push {lever}", "wait 40 s", f"why {lever}"] * 3
        with suppress(voyant.Refused, voyant.BadInput):
            box.do(chance.choice([*lines, "undo", f"restore {tmp_path / 'a.save'}"]))
        assert mirror == {str(one): box.state(one) for one in devices}
        assert all(mirror[str(one)] in one.states for one in devices)
