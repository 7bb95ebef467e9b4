"""A file is known by its top-level keys, and a table or a key that is written twice is told as that."""

import pytest

from voyant.authoring.check import check_file
from voyant.cli import main
from voyant.prose.errors import tell_problem

TRACK = '[line.main]\nplan = "end west, 500m A, end east"\n'


@pytest.mark.parametrize(
    "text",
    [
        '[let]\nstation = ["A"]\n',
        '[lever]\nstation = { role = "spare" }\n',
        'summary = """\nstation = the place\n[[step]]\n"""\n',
        "[apparatus.mine.parameters]\nstation = {}\n",
    ],
)
def test_a_station_with_the_word_station_in_it_is_no_tutorial(tmp_path, text):
    (tmp_path / "s.toml").write_text(f"format = 1\n{text}{TRACK}")
    (tmp_path / "a.play").write_text("station s.toml\nexpect zone A free\n")
    assert check_file(tmp_path / "s.toml").errors == []
    assert main(["run", str(tmp_path)]) == 0


def test_a_station_that_speaks_of_parameters_is_no_template(tmp_path):
    (tmp_path / "s.toml").write_text('format = 1\nlook = """\n[parameters]\n"""\n[relay.R]\nfeed = "Q"\n')
    assert [one.code for one in check_file(tmp_path / "s.toml").errors] == ["unknown-name"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            '[lever."{n}"]\neach = { n = [1] }\n[lever."{n}"]\n',
            's.toml:4: the table [lever."{n}"] is written twice',
        ),
        ("[lever.A]\n[lever.A]\n", "[[lever.A]]"),
        ("[lever.A]\n[[lever.A]]\n", "write each with double brackets"),
        ("[[lever.A]]\n[lever.A]\n", "write each with double brackets"),
        ("[lever]\nA = {}\n[lever]\nB = {}\n", "Move these lines under the first"),
        ('[lever.A]\nneeds = "B normal"\nneeds = "C normal"\n', "already has a value"),
        ('[lever]\nA = { role = "home", role = "key" }\n', "already has a value"),
    ],
)
def test_what_is_written_twice_is_told_with_its_cure(tmp_path, text, words):
    (tmp_path / "s.toml").write_text(f"format = 1\n{text}")
    assert words in tell_problem(check_file(tmp_path / "s.toml").errors[0])
