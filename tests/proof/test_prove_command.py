"""`voyant prove`, as a user runs it."""

import json
import os
import shutil
import signal
import subprocess
import sys

import pytest

from playing import station_from
from prove_all import VOYANT, shortfalls, variants
from voyant.cli import main
from voyant.loader.load import load_station
from voyant.proof.audit import purpose
from voyant.proof.engine.scheduler import Budget
from voyant.proof.export import export
from voyant.proof.prover import Proof

STICK = """
[lever.start]
[lever.stop]
[relay.R]
feed = "(lever start reversed or R) and lever stop normal"
[relay.T]
feed = "R"
pick = 7
[bell.B]
feed = "T"
[guarantee.timer-follows]
never = "T and not R"
"""
# It is false, but only after some millions of strokes.
ENDLESS = (
    "[lever.tick]\n"
    + "".join(
        f'[relay.M{n}]\nfeed = "({clock} and not Q{n}) or (M{n} and not {clock}) or (M{n} and not Q{n})"\n'
        f'[relay.Q{n}]\nfeed = "(M{n} and not {clock}) or (Q{n} and {clock}) or (M{n} and Q{n})"\n'
        for n, clock in enumerate(["lever tick reversed", *(f"Q{n}" for n in range(23))])
    )
    + '[guarantee.far]\nnever = "Q23"\n[guarantee.near]\nnever = "Q1"\n'
)


@pytest.fixture
def write(tmp_path):
    def write(text, name="mine.toml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("format = 1\n" + text)
        return str(tmp_path / name)

    return write


def prove(capsys, *arguments):
    status = main(["prove", *map(str, arguments), "--json"])
    return status, json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(("name", "options"), list(variants(["vignier"])))
def test_a_station_is_proved_and_its_hazards_replay(name, options, capsys, tmp_path):
    status, report = prove(capsys, name, *(f"--with={option}" for option in options), "--out", tmp_path)
    assert (status, shortfalls(report)) == (0, [])
    assert len(list(tmp_path.glob("*.play"))) == len(report["hazards"]) > 0
    assert main(["run", str(tmp_path)]) == 0


def test_a_hazard_is_told_as_a_short_script_that_ends_in_the_accident(capsys):
    hazard = prove(capsys, "vignier", "--with", "protection=bar")[1]["hazards"][0]
    assert hazard["lines"][-1] == "expect accident derailment"
    assert any("axles" in line for line in hazard["lines"])
    assert len(hazard["lines"]) <= 10


def test_the_report_gives_verdicts_assumptions_and_the_way_to_see_a_hazard(capsys, tmp_path):
    assert main(["prove", "vignier", "--out", str(tmp_path)]) == 0
    report = " ".join(capsys.readouterr().out.split())
    assert "proved one-signal-at-a-time" in report
    assert "Assumed throughout: not incident overrun." in report
    assert f"voyant play {tmp_path / 'points-ahead-of-a-train.play'}" in report


@pytest.mark.parametrize("name", ["mine.toml", "a #1; b/mine.toml"])
def test_a_fault_breaks_a_guarantee_and_its_script_runs_from_anywhere(
    name, write, capsys, tmp_path, monkeypatch
):
    path = write(STICK, name)
    assert prove(capsys, path)[0] == 0
    monkeypatch.chdir(tmp_path)
    status, report = prove(capsys, name, "--fault", "relay T stuck-up", "--out", "deep/down")
    assert (status, report["guarantees"][0]["verdict"]) == (1, "broken")
    moved = shutil.move(tmp_path / "deep/down", tmp_path / "elsewhere")
    lines = (tmp_path / "elsewhere/timer-follows.play").read_text().splitlines()
    assert (lines[0].split()[0], lines[2], lines[-1]) == (
        "station",
        "fault relay T stuck-up",
        "expect T and not R",
    )
    assert main(["run", str(moved)]) == 0


def test_a_name_cannot_lead_a_script_out_of_its_folder(write, capsys, tmp_path):
    text = (
        '[lever.a]\n[guarantee."../../x"]\nnever = "lever a reversed"\n[hazard.x]\ncan = "lever a reversed"'
    )
    prove(capsys, write(text), "--out", tmp_path / "out")
    assert len(list((tmp_path / "out").glob("x*.play"))) == 2


def test_a_search_that_finds_nothing_in_time_is_undecided(write, capsys):
    status, report = prove(capsys, write(ENDLESS.partition("[guarantee.near]")[0]), "--timeout", "0.5")
    assert (status, report["guarantees"][0]["verdict"], report["stopped"]) == (3, "undecided", True)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_ctrl_c_tells_what_is_known(write):
    import pty

    screen, terminal = pty.openpty()
    command = [*VOYANT, "prove", write(ENDLESS), "--json", "--timeout", "120"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as child:
        os.close(terminal)
        shown = b""
        while b"] 1/2" not in shown:
            shown += os.read(screen, 1000)
        child.send_signal(signal.SIGINT)
        report = json.loads(child.communicate()[0])
    os.close(screen)
    assert [one["verdict"] for one in report["guarantees"]] == ["undecided", "broken"]
    assert child.returncode == 1


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["--fault", "relay X stuck-up"], '"X"'),
        (["--timeout", "soon"], '"soon" is not a time'),
        (["--with", "colour=red"], "colour"),
        (["--out", os.path.join(__file__, "found")], "cannot be written"),
    ],
)
def test_bad_arguments_are_bad_input(arguments, told, write, capsys):
    assert main(["prove", write(STICK), *arguments]) == 2
    assert told in capsys.readouterr().err


def test_a_circuit_that_can_chatter_is_told_with_the_way_to_it(write, capsys):
    assert main(["prove", write('[lever.a]\n[relay.BUZZ]\nfeed = "lever a reversed and not BUZZ"')]) == 2
    told = capsys.readouterr().err
    assert "pull a" in told
    assert "mine.toml:3" in told
    assert "BUZZ" in told


def test_the_audit_tells_what_each_contact_guards(write, capsys, tmp_path):
    status, report = prove(capsys, write(STICK), "--audit", "--out", tmp_path / "out")
    assert status == 0
    assert {one["fault"]: [fall["name"] for fall in one["falls"]] for one in report["audit"]} == {
        "relay R stuck-up": [],
        "contact R:lever=start welded": [],
        "contact R:R welded": [],
        "contact R:lever=stop welded": [],
        "relay T stuck-up": ["timer-follows"],
        "contact T:R welded": ["timer-follows"],
        "contact bell=B:T welded": [],
    }
    assert {one["verdict"] for one in report["audit"]} == {"guards", "idle"}
    assert main(["run", str(tmp_path / "out")]) == 0
    assert main(["prove", write(STICK), "--audit"]) == 0
    assert "guard nothing by themselves: R:lever=start, R:R," in " ".join(capsys.readouterr().out.split())


def test_one_contact_can_be_asked_about():
    station = station_from(STICK)
    answer = purpose(station, "T", "R")
    assert answer.falls == ("timer-follows",)
    assert "fault contact T:R welded" in answer.script
    idle, stopped = purpose(station, "R", "R"), purpose(station, "T", "R", cancelled=lambda: True)
    assert (idle.falls, idle.decided, stopped.decided) == ((), True, False)


def abc_proves(model, tmp_path):
    (tmp_path / "model.aig").write_bytes(model)
    command = ["berkeley-abc", "-c", "read model.aig; pdr -T 100"]
    told = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "Property proved" in told or "was asserted" in told, told
    return "Property proved" in told


needs_abc = pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="berkeley-abc is not installed")


@pytest.mark.slow
@needs_abc
@pytest.mark.parametrize(
    ("name", "options"), [("vignier", {"protection": "zone"}), ("junction", {}), ("rueil", {})]
)
def test_abc_confirms_the_guarantees_and_each_hazard(name, options, tmp_path):
    station = load_station(name, options)
    proof = Proof(station).run(Budget())
    assert abc_proves(export(proof, Budget()).data, tmp_path)
    for hazard in proof.of_kind("hazard"):
        assert not abc_proves(
            export(Proof(station, claims=[hazard.claim]), Budget(), "hazard").data, tmp_path
        )


@needs_abc
@pytest.mark.parametrize(("faults", "proved"), [((), True), (("--fault", "contact T:R welded"), False)])
def test_abc_agrees_about_an_exported_file(faults, proved, write, capsys, tmp_path):
    status = prove(capsys, write(STICK), *faults, "--aiger", tmp_path / "out.aig")[0]
    assert (status == 0) == abc_proves((tmp_path / "out.aig").read_bytes(), tmp_path) == proved
