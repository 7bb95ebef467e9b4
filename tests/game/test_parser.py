"""Lines, scripts and exit statuses, through the command line."""

import json
import subprocess
import sys

import pytest

from playing import game_at
from voyant.cli import main


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *flags):
        script = tmp_path / "my script.play"
        script.write_bytes(text if isinstance(text, bytes) else text.encode())
        status = main(["run", str(script), *flags])
        return status, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize(
    ("typed", "recorded"),
    [
        ("  TIRER   cn ", "pull CN"),
        ("tirer le levier 1 sans pied", "pull 1 without foot"),
        ("set 1 renversé", "set 1 reversed"),
        ("attendre 0,5 s", "wait 0.5s"),
        ("wait 2 min", "wait 2m"),
        ("wait 1m30s", "wait 90s"),
        ("attendre que zone a libre dans 10 min", "wait until zone A free within 10m"),
        ("train T de NORTH longueur 0,2 km vitesse 60 km/h", "train T from north length 200m speed 60km/h"),
        (
            "train t from north calling at a or b to south",
            "train t from north calling at A or B for 1m to south",
        ),
        ("panne aiguille 1 gaping 6 mm", "fault points 1 gaping 6mm"),
        ("fault contact vmn:r2a welded", "fault contact lock=VMN:R2A welded"),
        ("clock 9h05", "clock 09:05:00"),
    ],
)
def test_what_is_recorded_is_plain_english(typed, recorded):
    assert game_at("poitiers").command(typed).line == recorded
    assert game_at("poitiers").command(recorded).line == recorded


@pytest.mark.parametrize(
    ("lines", "status", "words"),
    [
        ("pull 1\nexpect signal 1 open", 0, "1 passed"),
        ("pull 1\nexpect signal 1 closed or lever 2 reversed", 1, "Instead: signal 1 open; lever 2 normal."),
        ("pull 1\nexpect signal 1 closed", 1, "play:3: expect signal 1 closed"),
        ("pull 1\nexpect signal 1 closed", 1, "Last events:"),
        ("pull 3", 1, "play:2: pull 3"),
        ("try pull 3", 0, ""),
        ("expect refused pull 1", 1, "not refused"),
        ("expect refused pull 9", 2, 'play:2: there is no lever "9"'),
        ("try pul 1", 2, 'Did you mean "pull"?'),
        ("expect train ghost gone", 2, 'no train "ghost"'),
        ("wait until signal 1 open within 5m", 1, "within 5m"),
        ("wait 49h", 2, "limit of 48 h"),
        ("wait -1s", 2, "not a time"),
        ("pull 1 2", 2, '"2" is not expected'),
        ("train a from main\ntrain A from main", 2, "is taken"),
        ("expect accident", 1, ""),
        (
            "pull 1\ntrain t from main\nwait until train t over 5\npush 1\npull 5\nwait 1m",
            1,
            "play:6: pull 5",
        ),
        (
            "pull 1\ntrain t from main\nwait until train t over 5\npush 1\npull 5\nexpect accident collision",
            1,
            "",
        ),
        ("pull 1\ntrain t from main\nwait until train t over 5\npush 1\npull 5\nundo", 0, ""),
    ],
)
def test_exit_statuses(run, lines, status, words):
    found, said = run(f"station vignier\n{lines}\n")
    assert (found, words in said) == (status, True), said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("pull 1", 'play:1: a script begins with "station'),
        ("", "play:1: a script begins"),
        ("\nstation vigner", 'play:2: there is no station "vigner". Did you mean "vignier"?'),
        ("station vignier with protection=bars", 'Did you mean "bar"?'),
        ("station gone.toml", "there is no file"),
    ],
)
def test_a_bad_first_line(run, text, words):
    status, said = run(text)
    assert (status, words in said) == (2, True), said


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings_do_not_matter(run, encoding, ending):
    text = ending.join(
        ["STATION Vignier avec protection = ZONE # é", "", "tirer\t2", "expect levier 2\u00a0renversé"]
    )
    assert run(text.encode(encoding))[0] == 0


def test_a_broken_guarantee_fails_a_script_unless_it_is_expected(run, tmp_path):
    (tmp_path / "a bench.toml").write_text(
        'format = 1\n[lever.a]\n[guarantee.still]\nnever = "lever a reversed"'
    )
    assert run("station a bench.toml\npull a")[0] == 1
    assert run("station a bench.toml\npull a\nexpect lever a reversed")[0] == 0
    assert run('station "a bench.toml"\npull a\npush a\nexpect guarantee still broken')[0] == 0


def test_list(capsys):
    assert main(["list", "--json"]) == 0
    listing = json.loads(capsys.readouterr().out)
    ids = [one["id"] for one in listing["stations"]]
    assert ids[0] == "vignier"
    assert all(
        one["station"] in ids and one["kind"] in ("lesson", "shift", "case") for one in listing["tutorials"]
    )
    assert main(["list"]) == 0
    assert "first-train" in capsys.readouterr().out


@pytest.mark.parametrize(
    "arguments", [["run", "{}"], ["list"], ["check", "{}"], ["play", "vignier", "--plain"]]
)
def test_the_headless_commands_never_import_textual(tmp_path, arguments):
    (tmp_path / "a.play").write_text("station vignier\npull 1\n")
    arguments = [one.format(tmp_path / "a.play") for one in arguments]
    code = f"import sys, voyant.cli; assert voyant.cli.main({arguments}) == 0; assert 'textual' not in sys.modules"
    assert subprocess.run([sys.executable, "-c", code], input=b"look\n", capture_output=True).returncode == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("paly vignier", 'Did you mean "play"?'),
        ("play vignier --plian", 'Did you mean "--plain"?'),
        ("list --plain", '"--plain" is not expected here'),
        ("play --lang fr", "Il manque POSTE"),
        ("learn --case x", "--case needs a value"),
    ],
)
def test_a_bad_command_line(capsys, arguments, words):
    with pytest.raises(SystemExit, match="2"):
        main(arguments.split())
    assert words in capsys.readouterr().err
