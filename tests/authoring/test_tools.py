"""`new`, `check`, `schema`, traces, `--watch`, the Python API and the pytest plugin."""

import json
import subprocess
import sys
import tomllib
from pathlib import Path

import jsonschema
import pytest
from vcd.reader import TokenKind, tokenize

import voyant
from playing import play
from voyant.authoring.check import check_file
from voyant.authoring.json_schema import station_schema, tutorial_schema
from voyant.cli import main
from voyant.loader.files import built_in
from voyant.loader.load import built_in_stations
from voyant.play import new_game
from voyant.play.hot_reload import Watch
from voyant.prose.errors import tell_problem

BENCH = 'format = 1\n[lever.a]\n[bell.b]\nfeed = "T"\n[relay.T]\nfeed = "lever a reversed"\npick = 7\n'


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(arguments), "".join(capsys.readouterr()))


def test_new_passes_as_it_is_and_overwrites_nothing(command):
    name = "my 'box' {é}" if sys.platform == "win32" else 'my "box" {é}'
    assert [command(verb, name)[0] for verb in ("new", "run", "prove")] == [0, 0, 0]
    assert command("check", name) == (0, "3 files checked, all is well\n")
    Path(name, "lesson.toml").unlink()
    Path(name, "test.play").write_text("mine")
    assert command("new", name)[0] == 2
    assert (Path(name, "test.play").read_text(), Path(name, "lesson.toml").exists()) == ("mine", False)


def test_check_reports_every_error_in_every_file_and_option(command):
    Path("apparatus").mkdir()
    Path("apparatus/t.toml").write_text('format = 1\n[relay."{name}"]\nfeed = "Nope"\n[lever.x]\nfeet = 1\n')
    option = '[option.o]\nvalues = ["x", "y"]\n[relay.Y]\nonly = "o=y"\nfeed = "Gone"\n'
    Path("s.toml").write_text(f"{BENCH}[place.t.R]\n{option}")
    Path("a.play").write_text("station vignier\npul 1\ntrain t from main\nstop t\npull 9\nsave x\n")
    Path("l.toml").write_text(
        'format = 1\nstation = "vignier"\n[[step]]\nsay = ""\nuntil = "X"\nsolution = ["pull 8"]'
    )
    status, said = command("check", ".")
    assert status == 2
    for place in (
        "t.toml:3:",
        "t.toml:5:",
        "placed at s.toml:8",
        "s.toml:13:",
        "a.play:2:",
        "a.play:5:",
        "l.toml:5:",
        "l.toml:6:",
    ):
        assert place in said
    assert "a.play:4:" not in said
    assert not Path("x.save").exists()


@pytest.mark.parametrize(
    ("more", "warning"),
    [
        ("", "all is well"),
        ('[relay.Idle]\nfeed = "T or Idle"', "s.toml:8: warning: relay Idle: nothing uses it"),
        (
            '[lever.spare]\n[lock.V]\nlever = "spare"\nnotches = ["normal"]\nfeed = "T"',
            "lever spare: it does nothing",
        ),
        (
            '[relay.P]\nfeed = "T"\n[relay.Q]\nfeed = "T"\n[relay.S]\nfeed = "P and not Q or S"\n[bell.c]\nfeed = "S"',
            "relay Q: a race: it moves in the same wave as P, and relay S",
        ),
        ('[relay.P]\nfeed = "T and not Q"\n[relay.Q]\nfeed = "T and not P"', "P, Q go on moving"),
        ('[relay.P]\nfeed = "T"\n[relay.Q]\nfeed = "T"\n[bell.c]\nfeed = "P and not Q"', "all is well"),
    ],
)
def test_check_warns(command, more, warning):
    Path("s.toml").write_text(BENCH + more)
    status, said = command("check", "s.toml")
    assert (status, warning in said) == (0, True), said


@pytest.mark.parametrize("name", built_in_stations())
def test_the_built_in_stations_give_no_warning(name):
    findings = check_file(built_in_stations()[name])
    assert [*map(tell_problem, findings.errors + findings.warnings)] == []


@pytest.mark.parametrize(("folder", "schema"), [("stations", station_schema), ("tutorials", tutorial_schema)])
def test_the_schemas_accept_the_built_in_files_and_refuse_a_misspelt_key(folder, schema):
    jsonschema.Draft7Validator.check_schema(schema())
    validator = jsonschema.Draft7Validator(schema())
    for path in (*built_in(folder).glob("*.toml"), *built_in(folder).glob("apparatus/*.toml")):
        data = tomllib.loads(path.read_text(encoding="utf-8"))
        assert [error.message[-200:] for error in validator.iter_errors(data)] == [], path
    assert not validator.is_valid({**data, "titel": "x"})
    assert not validator.is_valid({**data, "relay": {"R": {"fede": "x"}}})


def test_a_trace_has_every_change_at_its_time_and_nothing_undone(command):
    Path("s.toml").write_text(BENCH + '[relay."é.1"]\nfeed = "T"', encoding="utf-8")
    Path("a.play").write_text("station s.toml\nwait 1m\nundo\nwait 1s\npull a\nwait 10s\npush a\n")
    assert command("run", "a.play", "--trace", "a.vcd")[0] == 0
    names, changes, now = {}, [], 0
    with Path("a.vcd").open("rb") as file:
        for token in tokenize(file):
            if token.kind is TokenKind.VAR:
                names[token.data.id_code] = token.data.reference
            elif token.kind is TokenKind.CHANGE_TIME:
                now = token.data
            elif token.kind is TokenKind.CHANGE_SCALAR and names[token.data.id_code] == "T":
                changes.append((now, token.data.value))
    assert changes == [(0, "0"), (8000, "1"), (11000, "0")]
    assert command("run", "a.play", "--trace", "s.toml")[0] == 2


def test_run_as_json_and_as_a_transcript(command):
    Path("a.play").write_text("station vignier\npull 1\n")
    Path("b.play").write_text("station vignier\n\nexpect signal 1 open\n")
    status, said = command("run", ".", "--json", "--transcript")
    first, second = json.loads(said)["results"]
    assert (status, first["passed"], second["failure"], second["line"]) == (1, True, "expectation", 3)
    assert "> pull 1" in first["transcript"]
    assert "> pull 1\n09:00:00" in command("run", "a.play", "--transcript")[1]


def test_watch_replays_the_game_and_survives_a_broken_edit(command):
    Path("s.toml").write_text(BENCH)
    game = new_game.play_station("s.toml")
    watch = Watch(game)
    play(game, "pull a; wait 5s; expect not T")
    assert watch.poll() is None
    Path("s.toml").write_text(BENCH.replace("7", "3.5"))
    assert watch.poll().rewound
    Path("s.toml").write_text(BENCH.replace('"T"', '"Oops"'))
    assert "s.toml:4:" in watch.poll().remarks[0].text
    play(game, "expect T and bell b ringing")
    Path("s.toml").write_text(BENCH + '[lock.V]\nlever = "a"\nfeed = "false"')
    assert "pull a" in watch.poll().remarks[-1].text
    play(game, "expect lever a normal; wait 2s")
    Path("s.toml").write_text(BENCH)
    watch.poll()
    play(game, "expect T; undo; expect not T")


def test_the_api():
    assert sorted(voyant.__all__) == ["BadInput", "Box", "Change", "Device", "Failed", "Refused", "load"]
    box = voyant.load("vignier", protection="zone")
    assert box.do("pull 1\nwait 1.5s")
    assert (box.holds("signal 1 open"), box.holds("lever 3 free"), box.seconds) == (True, False, 1.5)
    for error, line in (
        (voyant.Refused, "pull 3"),
        (voyant.Failed, "expect R2 and not R5"),
        (voyant.BadInput, "pull 9"),
    ):
        with pytest.raises(error, match=r"\d"):
            box.do(line)
    with pytest.raises(voyant.BadInput, match="Did you mean"):
        voyant.load("vigner")


def test_the_plugin_collects_scripts_only_when_switched_on(command):
    def pytest_says():
        return subprocess.run([sys.executable, "-m", "pytest", "-q"], capture_output=True, text=True).stdout

    Path("good.play").write_text("station vignier\npull 1\n")
    Path("bad.play").write_text("station vignier\nexpect signal 1 open\n")
    assert "no tests ran" in pytest_says()
    Path("pytest.ini").write_text("[pytest]\nvoyant = true\n")
    said = pytest_says()
    assert "1 failed, 1 passed" in said
    assert "bad.play:2: expect signal 1 open" in said
