"""A user's own machine, which is the treadle of the manual, and what is said of a bad one."""

import random
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from voyant.authoring.check import check_file
from voyant.draw.machine.raster import Raster
from voyant.draw.machine.svg import machine_sheet
from voyant.draw.palette import DARK, MONO
from voyant.i18n import speak
from voyant.loader.errors import InputError
from voyant.loader.load import load_station
from voyant.machines.fitting import fittings, workshop
from voyant.machines.formula import read_formula
from voyant.machines.pose import pose
from voyant.play.games import GAMES
from voyant.prose.errors import tell_problem, tell_problems

MANUAL = (Path(__file__).parents[2] / "docs" / "machines.md").read_text(encoding="utf-8")
TREADLE = re.search(r"```toml\n(.*?)```", MANUAL, re.S)[1]
STATION = """format = 1
[line.main]
plan = "end W, 500m, treadle T, 500m, end E"
[apparatus.slow.relay."{name}"]
feed = "treadle T pressed"
pick = 2
[place.slow.R]
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "apparatus" / "machines").mkdir(parents=True)
    (tmp_path / "station.toml").write_text(STATION)
    return tmp_path


def game_with(folder, text):
    (folder / "apparatus" / "machines" / "treadle.toml").write_text(text, encoding="utf-8")
    return GAMES.new(load_station(folder / "station.toml"))


def told(game, line):
    return "\n".join(remark.text for outcome in game.play(line) for remark in outcome.remarks)


def test_the_treadle_of_the_manual_follows_a_train(folder):
    game = game_with(folder, TREADLE)
    assert "It is at rest.\n  A, arm: up." in told(game, "machine T")
    assert "A wheel is on it.\n  A, arm: down." in told(
        game, "train t from W; wait until treadle T pressed; machine"
    )
    assert told(game, "machine part a").startswith("A, arm: down. It stands proud")
    assert not [error for path in folder.rglob("*.toml") for error in check_file(path).errors]


def test_its_lines_are_french_too(folder):
    game = game_with(folder, TREADLE)
    speak("fr")
    assert "La pédale T" in told(game, "mécanisme pédale T")
    (outcome,) = game.play("mécanisme pièce A au ralenti")
    assert outcome.line == "machine treadle T part A slow"
    assert told(game, "mécanisme fermer") == "Le couvercle est remis."


def test_it_is_painted_whole_at_any_size_and_a_click_finds_the_part(folder):
    game = game_with(folder, TREADLE)
    picture = pose(fittings(game.station)[0], game.view).picture
    small, large = Raster(picture, 40, 9), Raster(picture, 100, 18)
    assert (small.scale, large.scale) == (1, 2)
    assert (small.part_at(16, 3), small.part_at(30, 7), small.part_at(39, 0)) == ("A", "contact", "")
    assert str(small.canvas).splitlines()[2][5] == "A"
    assert not any("#" in style for row in Raster(picture, 40, 9, MONO).canvas.cells for _, style in row)


def test_a_template_of_ones_own_and_the_travel_of_a_delay(folder):
    text = 'format = 1\ntitle = "{name}"\ntemplate = "slow"\n[value]\nup = { travel = "relay {name}" }'
    game = game_with(folder, text)
    told(game, "train t from W length 500m; wait until treadle T pressed; wait 0.5s")
    assert pose(fittings(game.station)[0], game.view).values == {"up": 0.25}


def test_its_text_stays_text_in_svg_and_no_file_is_overwritten(folder):
    game = game_with(folder, TREADLE.replace('"arm"', '"<b>&\\u001b[31m"'))
    line = f"machine T {folder / 'out.svg'}"
    told(game, line)
    written = (folder / "out.svg").read_text(encoding="utf-8")
    assert "<b>&" in "".join(ElementTree.fromstring(written.encode()).itertext())
    assert "\x1b" not in written + told(game, "machine T")
    with pytest.raises(InputError):
        told(game, line)


def test_an_edit_is_seen_without_loading_the_station_again(folder):
    game = game_with(folder, TREADLE)
    told(game, "machine T")
    game_with(folder, TREADLE.replace("It is at rest.", "Nothing is on it at all."))
    assert "Nothing is on it at all." in told(game, "machine")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"14 * pressed"', '"14 * presed"', 'Did you mean "pressed"?'),
        ('"14 * pressed"', "\"len('x')\"", 'no function "len"'),
        ('"14 * pressed"', '"pressed.real"', "is not a formula"),
        ('"14 * pressed"', '"9 ** 9"', "is not a formula"),
        ('"14 * pressed"', "nan", "is not a formula"),
        ("[22, 4, 4]", "[22, 4]", "Give exactly 3"),
        ("[8, 9, 24, 5]", "[8, 9, 24]", "an x and a y"),
        ('"brass"', '"bras"', 'Did you mean "brass"?'),
        ("circle =", "cirle =", 'Did you mean "circle"?'),
        ("size = [40, 18]", "size = [0, 18]", "from 4 to 1000"),
        ('"treadle {name} pressed"', '"treadle {nom} pressed"', '"nom"'),
        ('"treadle {name} pressed"', '"treadle {name} presed"', 'Did you mean "pressed"?'),
        ('device = "treadle {name}"', 'device = "treadle"', "its kind and its name"),
    ],
)
def test_a_mistake_is_told_with_its_file_and_line(folder, old, new, words):
    game = game_with(folder, TREADLE.replace(old, new))
    with pytest.raises(InputError) as raised:
        told(game, "machine T")
    message = tell_problems(raised.value)
    assert f"treadle.toml:{TREADLE[: TREADLE.index(old)].count(chr(10)) + 1}: " in message
    assert words in message
    assert words in tell_problem(check_file(folder / "station.toml").errors[0])


def test_a_misspelt_template_is_found_by_check(folder):
    game_with(folder, 'format = 1\ntitle = "x"\ntemplate = "rodary-point"')
    (error,) = check_file(folder / "apparatus" / "machines" / "treadle.toml").errors
    assert re.search(r'treadle.toml:3: .*"rodary-points"', tell_problem(error))


def test_formulas():
    def value(text):
        return read_formula(text, ["x"])({"x": 3.0})

    assert value("2 + x * -2 % 4") == 4
    assert value("10 if 1 < x <= 3 and not x == 2 else 20") == 10
    assert (value("ramp(x, 1, 5)"), value("ramp(x, 2, 0)"), value("angle(0, x)")) == (0.5, 0, 90)
    assert (value("1 / (x - 3)"), value("sqrt(-x)")) == (0, 0)


def test_any_value_in_any_place_is_drawn_or_refused(folder):
    chance = random.Random(7)
    odd = [
        "0",
        "-1e9",
        "1e9",
        "true",
        '""',
        '"{"',
        '"{name}"',
        '"1/0"',
        "[]",
        "[[1]]",
        "{}",
        "{ en = 1 }",
        "1979-05-27",
    ]
    spots = [*re.finditer(r'"[^"\n]*"|\[[^\[\]\n]*,[^\[\]\n]*\]|(?<![\w"])[\d.]+\b', TREADLE)]
    game, drawn = game_with(folder, TREADLE), 0
    for number in range(120):
        spot = chance.choice(spots)
        text = TREADLE[: spot.start()] + chance.choice(odd) + TREADLE[spot.end() :] + "#" * number
        (folder / "apparatus" / "machines" / "treadle.toml").write_text(text, encoding="utf-8")
        found = fittings(game.station)
        assert found or tell_problem(workshop(game.station).problems[0])
        for fitted in found:
            Raster(pose(fitted, game.view).picture, 40, 9, DARK)
            ElementTree.fromstring(machine_sheet(fitted, game.view).svg().encode())
            drawn += 1
    assert drawn > 15
