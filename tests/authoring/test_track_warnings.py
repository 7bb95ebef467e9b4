"""`check` and `prove` tell of lines that have to cross, and of lengths that there is no room for."""

import json
import random
from itertools import pairwise

import pytest

from layouts import LONG_BLADES, TRAPPED, diamond, double_slip, scissors, worked
from playing import station_from
from voyant.authoring.track_warnings import signals_on_blades, track_warnings
from voyant.cli import main
from voyant.railway.plan import Line, Mark, Piece, check_plan
from voyant.railway.planarity import undeclared_crossings

JUNCTION = {
    "up": "end uw, 300m, points 1, 100m, points 5, 300m, end ue",
    "down": "end dw, 300m, points 2, 140m, points 6, 300m, end de",
    "link": "points 5, 40m, points 6",
    "up-branch": "points 1, 400m, end ub",
    "down-branch": "points 2, 400m, end db",
}


def plan(lines, **rows):
    names = sorted(
        {word.split()[1] for one in lines.values() for word in one.split(", ") if "points" in word}
    )
    text = "".join(
        f'[line.{name}]\nplan = "{one}"\n' + f"row = {rows.get(name)}\n" * (name in rows)
        for name, one in lines.items()
    )
    return text + "".join(f"[points.{name}]\nnormal = 'true'\nreversed = 'false'\n" for name in names)


def crossing_lines(text):
    return {frozenset(pair) for pair in undeclared_crossings(station_from(text).lines)}


def test_a_double_junction_has_to_cross_if_its_rows_say_so():
    rows = {"up": 1, "down": 2, "up-branch": 3, "down-branch": 4}
    assert crossing_lines(plan(JUNCTION)) == set()
    assert crossing_lines(plan(JUNCTION, **{**rows, "up-branch": 0})) == set()
    assert crossing_lines(plan(JUNCTION, **rows)) == {frozenset(("up-branch", "down"))}
    for kind in ("crossing", "bridge"):
        declared = JUNCTION | {
            "down": JUNCTION["down"].replace("140m", f"30m, {kind} X, 110m"),
            "up-branch": f"points 1, 30m, {kind} X, 400m, end ub",
        }
        assert crossing_lines(plan(declared, **rows)) == crossing_lines(plan(declared)) == set()


def test_a_spur_cannot_jump_a_line_that_it_is_not_joined_to():
    lines = {
        "spur": "points P, 500m, end n",
        "down": "end w, 700m, end e",
        "up": "end o, 300m, points P, 200m, buffer s",
    }
    assert crossing_lines(plan(lines, spur=0, down=1, up=2)) == {frozenset(("spur", "down"))}
    assert crossing_lines(plan(lines, spur=1, down=0, up=2)) == set()


@pytest.mark.parametrize("tip", ["end", "buffer"])
def test_a_scissors_needs_its_crossing(tip):
    text = scissors().replace("end ae", f"{tip} ae").replace("end be", f"{tip} be")
    assert crossing_lines(text) == set()
    assert crossing_lines(text.replace("crossing X, ", "")) == {frozenset(("up", "down"))}


@pytest.mark.parametrize(
    "text", [diamond(), diamond("bridge"), scissors(), double_slip(), TRAPPED, LONG_BLADES]
)
def test_a_sound_plan_has_no_warning(text):
    assert list(track_warnings(station_from(text))) == []


def test_a_signal_within_the_blades_is_warned_of():
    found = signals_on_blades(station_from(LONG_BLADES))
    assert [(one.subject, one.details["name"]) for one in found] == [("signal C", "2"), ("signal C", "3")]
    assert list(signals_on_blades(station_from(TRAPPED))) == []


def drawn_plan(rng):
    """A plan made by drawing it from left to right. Its lengths are not to scale."""
    lines = [[Mark("end", f"w{at}")] for at in range(rng.randint(1, 3))]
    abreast = [*lines]

    def add(line, kind, name):
        line += [Piece(rng.choice((20, 50, 300))), Mark(kind, name)]

    def level():
        """Through lines keep roughly level, as they do on the ground."""
        for line in abreast:
            line.append(Piece(400))

    for step in range(rng.randint(2, 14)):
        level()
        at, name, side = rng.randrange(len(abreast)), f"p{step}", rng.randrange(2)
        pair = abreast[at : at + 2][:: rng.choice((1, -1))]
        match rng.choice(("part", "part", "siding", "join", "crossover", "crossing", "buffer")), len(pair):
            case "part", _:
                add(abreast[at], "points", name)
                lines.append([Mark("points", name)])
                abreast.insert(at + side, lines[-1])
            case "siding", _:
                add(abreast[at], "points", name)
                lines.append([Mark("buffer", f"b{step}"), Piece(rng.choice((50, 900))), Mark("points", name)])
            case "crossover", 2:
                add(pair[0], "points", name)
                add(pair[1], "points", f"q{step}")
                lines.append([Mark("points", name), Piece(40), Mark("points", f"q{step}")])
            case ("join" | "crossing") as what, 2:
                for line in pair:
                    add(line, "points" if what == "join" else "crossing", name)
                abreast[at : at + 2] = pair[:1] if what == "join" else abreast[at : at + 2][::-1]
            case "buffer", 2:
                add(abreast.pop(at), "buffer", name)
    for at, line in enumerate(abreast):
        add(line, "end", f"e{at}")
    return [Line(f"l{at}", tuple(items)) for at, items in enumerate(lines)]


def test_no_plan_that_was_drawn_is_blamed():
    for seed in range(400):
        lines = drawn_plan(random.Random(seed))
        check_plan(lines, {})
        assert undeclared_crossings(lines) == [], seed


def test_a_crossover_cannot_jump_a_line():
    lines = {
        name: f"end {name}w, 300m, points {name}1, 200m, points {name}2, 300m, end {name}e" for name in "abc"
    }
    links = {f"{one}{other}": f"points {one}1, 200m, points {other}2" for one, other in pairwise("abc")}
    assert crossing_lines(plan(lines | links | {"ca": "points c1, 200m, points a2"}))


SHORT = (
    worked(
        main="end west, 20m, points 1, 300m, end east",
        link="points 1, 8m, points 2",
        other="end north, 300m, points 2, 300m, end south",
        points="1 2",
    )
    + '[[points.1]]\nblades = 40\nbar = true\n[traffic.t]\nfrom = "west"\nevery = 0.2\n'
)


@pytest.mark.parametrize("command", ["check", "prove"])
def test_the_length_that_was_used_is_told(command, tmp_path, capsys):
    (tmp_path / "a.toml").write_text(f"format = 1\n{SHORT}", encoding="utf-8")
    assert main([command, str(tmp_path / "a.toml")]) == 0
    said = " ".join("".join(capsys.readouterr()).split())
    assert "40 m" in said
    assert "20 m is used" in said
    assert "8 m is used" in said
    assert ("1 s is used" in said) == (command == "check")


def test_the_json_of_a_proof_has_the_warnings(tmp_path, capsys):
    (tmp_path / "a.toml").write_text(
        "format = 1\n" + scissors().replace("crossing X, ", ""), encoding="utf-8"
    )
    main(["prove", str(tmp_path / "a.toml"), "--json"])
    (warning,) = json.loads(capsys.readouterr().out)["warnings"]
    assert "line down: it has to cross line up" in warning


def test_each_of_several_forgotten_crossings_is_named():
    lines = {"a": "end aw", "b": "end bw"}
    for at in "123":
        lines["a"] += f", 300m, points a{at}, 40m, points d{at}"
        lines["b"] += f", 300m, points c{at}, 40m, points b{at}"
        lines |= {f"l{at}": f"points a{at}, 40m, points b{at}", f"m{at}": f"points c{at}, 40m, points d{at}"}
    lines |= {name: f"{lines[name]}, 300m, end {name}e" for name in "ab"}
    assert crossing_lines(plan(lines)) == {frozenset((f"l{at}", f"m{at}")) for at in "123"}
