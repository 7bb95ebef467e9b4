"""The examples of the manual, run as a reader would."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from catalogue import pages
from playing import station_from
from voyant.authoring.track_warnings import track_warnings
from voyant.cli import main
from voyant.play.run_file import run_file

ROOT = Path(__file__).parent.parent.parent


def blocks(page):
    return re.findall(r"^```(\w*) ?(\S*)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [pytest.param("docs/building.md", marks=pytest.mark.slow), "docs/design.md"])
def test_the_guides_build_their_boxes(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for language, file, text in blocks(page):
        if file.startswith("from:"):
            assert text in Path(file.removeprefix("from:")).read_text(encoding="utf-8")
        elif file:
            with Path(file).open("a") as growing:
                growing.write(text + "\n")
        elif language == "python":
            exec(text, {})
        for command, wanted in re.findall(r"^\$ (.*)\n(.*)", text, re.M):
            program, *arguments = shlex.split(command)
            capsys.readouterr()
            if program == "rm":
                shutil.rmtree(arguments[-1])
                continue
            if program == "voyant":
                status, said = main(arguments), "".join(capsys.readouterr())
            else:
                done = subprocess.run(
                    [sys.executable, "-m", program, *arguments], capture_output=True, text=True
                )
                status, said = done.returncode, done.stdout
            assert (status, wanted in said) == (int(wanted == "broken"), True), f"{command}\n{said}"


@pytest.mark.parametrize("page", ["README.md", "docs/language.md"])
def test_the_scripts_of_the_manual_pass(page, tmp_path):
    scripts = [text for _language, _file, text in blocks(page) if text.startswith("station ")]
    assert scripts
    for text in scripts:
        (tmp_path / "a.play").write_text(text, encoding="utf-8")
        assert not run_file(tmp_path / "a.play").failure


def test_the_first_examples_of_the_references_work(tmp_path):
    assert station_from(blocks("docs/station-files.md")[0][2].removeprefix("format = 1")).claims
    examples = [text for language, _file, text in blocks("docs/tutorials.md") if language == "toml"]
    assert len(examples) == 2
    for text in examples:
        (tmp_path / "a.toml").write_text(text, encoding="utf-8")
        assert not run_file(tmp_path / "a.toml").failure


def test_each_example_of_track_loads_with_no_warning():
    stations = [station_from(text) for _language, _file, text in blocks("docs/track.md")]
    assert [[*track_warnings(one)] for one in stations] == [[]] * 4


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [one for one in targets if not (page.parent / one).exists()] == []


def test_the_pages_that_are_drawn_from_the_stations_are_up_to_date():
    assert [page.name for page, text in pages().items() if page.read_text(encoding="utf-8") != text] == []
