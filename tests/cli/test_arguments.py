"""The command line: its help, its errors, wildcards, quoting and completion."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from voyant import system
from voyant.cli import _parser, main
from voyant.i18n import speak


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def complaint(capsys, *arguments):
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    return capsys.readouterr().err


def test_french_help_has_no_english():
    english = _parser().arguments()
    speak("fr")
    for one, other in zip(english, _parser().arguments(), strict=True):
        assert one.help is None or one.help != other.help
    for parser in _parser().family():
        text = parser.format_help()
        assert text.startswith("utilisation : voyant")
        assert "options :" in text
        assert not re.findall(r"\b(?:positional|show|COMMAND|DIR|FILE|KIND|NAME|PATH|SEED|TUTORIAL)\b", text)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("prove caen --a", "peut être --aiger, --audit"),
        ("list --json=1", "--json ne prend pas de valeur"),
        ("lst", "« list »"),
        ("check", "CHEMIN"),
    ],
)
def test_french_complaints(capsys, line, said):
    assert said in complaint(capsys, *line.split(), "--lang", "fr")


def test_the_usage_has_no_colour_codes(capsys, monkeypatch):
    """From Python 3.14, argparse colours it."""
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert complaint(capsys, "check").splitlines()[1].startswith("usage: voyant check [-h]")


def test_wildcards_that_the_shell_left_are_expanded(capsys):
    Path("found[1]").mkdir()
    for name in "ab":
        Path("found[1]", f"{name}.play").write_text("station vignier\n")
    every = os.path.join("found[1]", "*.play")
    assert [main([command, every]) for command in ("run", "check")] == [0, 0]
    assert capsys.readouterr().out == "2 passed, 0 failed\n2 files checked, all is well\n"
    assert "several files" in complaint(capsys, "play", every)
    assert system.expand_wildcards(every.replace("*.play", "b.pl??")) == [every.replace("*", "b")]
    assert main(["run", "*.play"]) == 2
    assert "*.play" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("windows", "path", "typed"),
    [
        (True, r".\my-box", r".\my-box"),
        (True, r".\Gare d'Orsay & Cie", r'''".\Gare d'Orsay & Cie"'''),
        (False, "./Brétigny", "./Brétigny"),
        (False, "./my $box", "'./my $box'"),
    ],
)
def test_a_path_is_quoted_for_the_systems_shell(monkeypatch, windows, path, typed):
    monkeypatch.setattr(system, "WINDOWS", windows)
    assert system.shell_word(path) == typed


def test_advice_can_be_typed_as_it_is(capsys):
    assert main(["new", "my box"]) == 0
    Path("s.toml").write_text('format = 1\n[lever.a]\n[hazard.h]\ncan = "lever a reversed"\n')
    assert main(["prove", "s.toml", "--out", "my finds"]) == 0
    advice = re.findall("voyant play (.*)", capsys.readouterr().out)
    paths = [shlex.split(line, posix=os.name != "nt")[0].strip('"') for line in advice]
    assert [Path(path).exists() for path in paths] == [True, True]


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("voyant pro", ["prove"]),
        ("voyant prove poi", ["poitiers"]),
        ("voyant learn first", ["first-train"]),
        ("voyant prove caen --au", ["--audit"]),
        ("voyant run mi", ["mine.play"]),
        ("voyant play vignier --with protection=b", ["protection=bar"]),
    ],
)
def test_the_shell_is_answered(monkeypatch, line, offered):
    from argcomplete import CompletionFinder

    Path("mine.play").touch()
    asked = {"_ARGCOMPLETE": "1", "COMP_LINE": line, "COMP_POINT": str(len(line))}
    for name, value in {
        **asked,
        "_ARGCOMPLETE_STDOUT_FILENAME": "words",
        "_ARGCOMPLETE_SHELL": "fish",
    }.items():
        monkeypatch.setenv(name, value)
    # It would take over a descriptor of this process, and then end it.
    monkeypatch.setattr(CompletionFinder, "_init_debug_stream", lambda _self: None)
    monkeypatch.setattr(
        "argcomplete.autocomplete",
        lambda parser, **settings: CompletionFinder()(parser, exit_method=sys.exit, **settings),
    )
    with pytest.raises(SystemExit, match="0"):
        main([])
    assert Path("words").read_text().split() == offered


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish", "powershell"])
def test_each_shell_has_its_script(capsys, shell):
    assert main(["completion", shell]) == 0
    assert "_ARGCOMPLETE" in capsys.readouterr().out


def test_without_the_solver_only_prove_is_missed():
    program = (
        "import sys; sys.modules['pysat'] = None; from voyant.cli import main; import voyant.tui.app;"
        "print([main([verb, 'box']) for verb in ('new', 'check', 'run', 'prove')])"
    )
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ended.stdout.splitlines()[-1] == "[0, 0, 0, 2]"
    assert ended.stderr.startswith("Proving needs the library python-sat")
