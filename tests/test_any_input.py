"""Files as people save and type them, files past a limit, and files from a stranger."""

import contextlib
import io
import json
import os
import random
import re
import sys
import tomllib
import unicodedata
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fuzz
from playing import game_at, game_from, play
from voyant.cli import main
from voyant.loader.errors import InputError
from voyant.loader.lenient_toml import respell
from voyant.loader.load import built_in_stations
from voyant.play import new_game
from voyant.play.games import GAMES
from voyant.sim.snapshot import take_snapshot
from voyant.storage import save
from voyant.traffic.random_moves import random_move

STATION = """format = 1
title = "Halte de Sèvres"
clock = "10:40"
[line.main]
speed = 60
plan = "end ouest, 400m, signal Entrée >, 200.5m Quai, 300m, end est"
[lever."Entrée"]
plate = "l'entrée"
[signal."Entrée"]
lever = "Entrée"
[button.b]
recorded = true
[relay."Été"]
feed = ["lever Entrée reversed and zone Quai free", "button b pressed"]
pick = 0.5
drop = 120
"""
LINES = """press b
pull Entrée
wait 0.499s
expect not Été
wait 1ms
expect Été
train Léa from ouest speed 60km/h
wait 2m
examine lever Entrée
"""
LESSON = """format = 1
station = "halt"
title = "L'été"
[[step]]
say = "Tirez l'entrée."
until = "Été"
solution = ["pull Entrée", "wait 0.5s"]
"""
CASE = 'format = 1\nkind = "case"\nstation = "halt"\nfault = "wire Été broken"\nsymptom = "look"\nsolution = "look"\n'
SHIFT = """format = 1
kind = "shift"
station = "halt"
[[train]]
name = "a"
at = "10:41"
due = "10:45"
from = "ouest"
to = "est"
"""
BENCH = "format = 1\n[lever.a]\n[lever.b]\n"


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("halt.toml", STATION)
    write("halt.play", "station halt\n" + LINES)
    write("lesson.toml", LESSON)


@pytest.fixture
def voyant(capsys, monkeypatch):
    """Runs a command, and returns its exit status and all that it printed."""

    def run(*arguments, typed=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(typed)))
        status = main(arguments)
        return status, "".join(capsys.readouterr())

    return run


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())


def code_of(act, *arguments):
    with pytest.raises(InputError) as caught:
        act(*arguments)
    return caught.value.problems[0].code


def decomposed(text):
    return unicodedata.normalize("NFD", text)


# As people save and type them

SAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "two marks": lambda text: ("\ufeff" + text).encode("utf-8-sig"),
    "utf-16 for Windows": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.replace("\n", "\r\n").encode("cp1252") + b"\x1a",
    "old Mac lines": lambda text: text.replace("\n", "\r").encode(),
    "no last line ending": lambda text: text.rstrip().encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" = ", "\u202f=\u2003").replace(" ", "\xa0").encode(),
    "decomposed": lambda text: decomposed(text).encode(),
}


@pytest.mark.parametrize("saved", SAVED.values(), ids=SAVED)
def test_however_it_was_saved_the_result_is_the_same(voyant, saved):
    def results(typed):
        played = voyant("play", "halt", "--plain", typed=typed)
        return voyant("run", "halt.play", "lesson.toml", "--transcript"), played

    clean = results(LINES.encode())
    assert [status for status, _ in clean] == [0, 0]
    assert "Train Léa is announced" in clean[1][1]
    for name in ("halt.toml", "halt.play", "lesson.toml"):
        write(name, saved(Path(name).read_text("utf-8")))
    assert results(saved(LINES)) == clean


@pytest.mark.parametrize(
    "changes",
    [
        {'."Entrée"]': ".Entrée]", '."Été"]': ".Été]"},
        {"pick = 0.5": 'pick = "0,5 s"', "drop = 120": 'drop = "2 MIN"', "speed = 60": 'speed = "60 km/h"'},
        {"pick = 0.5": "pick = 0,5 s # or so", "drop = 120": "drop = 2 min", "speed = 60": "speed = 60 km/h"},
        {"pick = 0.5": "pick = 0,5", '"10:40"': "10:40", "200.5m": "200,5 M", "format = 1": 'format = "1"'},
        {"true": "TRUE", "[relay": "[Relay", "feed": "FEED", "reversed and zone": "Reversed AND Zone"},
        {"true": '"True"', "format": "Format", "end ouest": "END ouest", "signal Entrée": "Signal ENTREE"},
        {
            '"Halte de Sèvres"': "“Halte de Sèvres”",
            '"Été"': "“Été”",
            '"button b pressed"': "‘button b pressed’",
        },
        {'"l\'entrée"': "« l'entrée »", '= "Entrée"': '= "Entrée”  # “sic”'},
        {"format": "```toml\nformat", "120\n": "120\n```\n"},
        {"pull Entrée": "PULL  entree", "0.499s": "0,499 s", "60km/h": "60 KM/H", "wait 2m": "Wait 2 min"},
    ],
    ids=lambda changes: next(iter(changes.values())),
)
def test_however_it_was_typed_the_result_is_the_same(voyant, changes):
    clean = voyant("run", "halt.play", "--transcript")
    station, script = STATION, "station halt\n" + LINES
    for old, new in changes.items():
        assert old in station + script
        if old in station:
            station = station.replace(old, new)
        else:
            script = script.replace(old, new)
    write("halt.toml", station)
    write("halt.play", script)
    assert voyant("run", "halt.play", "--transcript") == clean


_VALUES = st.recursive(
    st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text("aé “”«»'\"\\#,=]\n", max_size=6),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text("aé“.", max_size=2), inner, max_size=3)
    ),
    max_leaves=8,
)


@given(_VALUES)
def test_respelling_leaves_good_toml_alone(value):
    text = fuzz.toml_of({"key": value}) + "\nother = '''“a” TRUE\nb = 2 min'''  # “c”\n"
    assert tomllib.loads(text)["key"] == value
    assert respell(text) == text


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("pick = 1,500", 'x.toml:5: relay R: "1,500" is ambiguous. Write either 1500 or 1.500.'),
        ("feed = “true", "x.toml:5: this line has curly quotes"),
        ("feed = “true”\npick = soon", "x.toml:6: this is not valid TOML"),
    ],
)
def test_what_is_ambiguous_is_named(voyant, line, message):
    write("x.toml", f"{BENCH}[relay.R]\n{line}\n")
    status, said = voyant("check", "x.toml")
    assert (status, message in said) == (2, True), said


@pytest.mark.parametrize(
    ("on_disk", "written"),
    [
        ("my boxes/a, b and c.toml", "my boxes/a, b and c.toml"),
        ("my boxes/halt.toml", "“my boxes\\halt.toml”"),
        ("box #2; new.toml", '"box #2; new.toml"  # a comment'),
        (decomposed("gares d'été/Sèvres.toml"), "gares d'été/Sèvres"),
        ("gares d'été/Sèvres.toml", decomposed("gares d'été/Sèvres.toml")),
        ("poste\xa01.toml", "poste\xa01.toml"),
    ],
)
def test_a_path_is_found_as_the_disk_spells_it(voyant, on_disk, written):
    write(on_disk, BENCH)
    write("x.play", f"station {written}\npull a\n")
    assert voyant("run", "x.play") == (0, "1 passed, 0 failed\n")


def test_a_save_is_found_and_replaced_as_the_disk_spells_it():
    game = game_at("halt")
    play(game, "pull Entrée; save x")
    os.rename("x.save", decomposed("mon été.save"))
    play(game, "push Entrée; restore mon été; expect lever Entrée reversed; save « mon été.save »")
    assert [path.name for path in Path().glob("*.save")] == [decomposed("mon été.save")]


def test_a_message_keeps_the_case_of_a_path(voyant):
    write("big.toml", b" " * 10_000_001)
    assert "big.toml is over" in voyant("check", "big.toml")[1]


# What is always an error


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *((one.replace("format = 1", "format = 2"), "in format 2") for one in (STATION, LESSON, CASE, SHIFT)),
        *(("colour = 1\n" + one, ':1: there is no key "colour"') for one in (STATION, LESSON, CASE, SHIFT)),
        *((one + "colour = 1", 'no key "colour"') for one in (STATION, LESSON, SHIFT)),
        *((f"order = {n}\n" + one, "x.toml:1: ") for one in (STATION, LESSON, CASE) for n in ("-1", "nan")),
        *(
            (STATION.replace("0.5\n", f"{n}\n"), "out of range")
            for n in ("-0.5", "nan", "inf", "-inf", "1e999")
        ),
        (SHIFT + "dwell = -1", "out of range"),
        (SHIFT + "speed = inf", "out of range"),
        (BENCH + "[apparatus.unused.relay.R]\nfede = 'true'", ':5: relay R: there is no key "fede"'),
        (BENCH + "[apparatus.unused.realy.R]", 'there is no key "realy"'),
        (BENCH + "[relay.R]\neach = { n = [] }\nfede = 'true'", ':6: relay R: there is no key "fede"'),
        (BENCH + "[lever.A]", "differ only by case"),
        (BENCH + "[LEVER.A]", "differ only by case"),
        (STATION + "Feed = 'true'", ':17: "Feed" and "feed" differ only by case'),
        (BENCH + "[option.o]\nvalues = ['x', 'X']", "differ only by case"),
        (BENCH + "[option.o]\nvalues = 'x'\n[option.O]\nvalues = 'x'", ':6: "O" and "o" differ only by case'),
        (BENCH + "[let]\nx = 1\nX = 2", "differ only by case"),
        (BENCH + "[apparatus.t]\n[apparatus.T]", "differ only by case"),
        (BENCH + "[apparatus.t.parameters]\np = {}\nP = {}", "differ only by case"),
        (BENCH + "[apparatus.t]\n[place.t.x]\n[place.t.X]", "differ only by case"),
        (BENCH + "[voyant.v]\nshows = { red = 'true', RED = 'false' }", "differ only by case"),
        (LESSON + "[[STEP]]", "differ only by case"),
        (LESSON + "done = { en = 'a', EN = 'b' }", "differ only by case"),
        (CASE + "FAULT = 'wire Été false-feed'", "differ only by case"),
        (SHIFT + SHIFT[SHIFT.index("[[") :].replace('"a"', '"A"'), 'the name "A" is taken'),
    ],
    ids=lambda one: one[-24:],
)
def test_it_is_an_error(voyant, text, message):
    write("x.toml", text)
    status, said = voyant("check", "x.toml")
    assert (status, message in said) == (2, True), said


@pytest.mark.parametrize(
    ("template", "message"),
    [
        ("format = 2", "t.toml:1: it is in format 2"),
        ("format = 1\ncolour = 1", 't.toml:2: there is no key "colour"'),
        ("format = 1\n[relay.R]\nfeed = 'true'\npick = -1", "t.toml:4: relay R: -1 is out of range"),
        ("format = 1\n[relay.R]\nfeed = 'true'\n[relay.r]\nfeed = 'true'", "differ only by case"),
    ],
)
def test_it_is_an_error_in_a_template(voyant, template, message):
    write("apparatus/t.toml", template)
    write("x.toml", BENCH + "[place.t.x]")
    status, said = voyant("check", "x.toml")
    assert (status, message in said) == (2, True), said


def forge(path, value):
    """A lesson's save with one value changed, and a checksum to fit."""
    game = new_game.learn("lesson.toml")
    play(game, "train t from ouest; train u on Quai toward est; wait 5s")
    record = inner = json.loads(json.dumps(save.record_of(game)))
    for key in path[:-1]:
        inner = [*inner.values()][-1] if key == "last" else inner[key]
    inner[path[-1]] = value
    write("x.save", json.dumps(record | {"sha256": save.digest(record)}))


NOW = ("snapshots", "last")


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("colour",), 1),
        (("station", "colour"), 1),
        ((*NOW, "colour"), 1),
        ((*NOW, "trains", 0, "colour"), 1),
        (("format",), 0),
        (("floor",), -1),
        (("journal", 0, 3), -1),
        ((*NOW, "now"), -1),
        ((*NOW, "trains", 0, "dwell"), -1),
        ((*NOW, "trains", 0, "run"), float("inf")),
        (("memory", "other"), float("nan")),
        ((*NOW, "trains", 1, "name"), "T"),
        # What the fuzzer found.
        (("register", 0, 1), "signal-passed"),
        (("register", 0, 2), {}),
        (("memory", "starts"), [0.5]),
        (("journal", 0, 5), {"set": {"starts": ["x"]}}),
        ((*NOW, "accident"), []),
        ((*NOW, "states", "relay Été"), "up"),
    ],
    ids=str,
)
def test_a_forged_save_is_refused(path, value):
    forge(path, value)
    assert code_of(GAMES.restore, Path("x.save")) == "damaged-save"


def test_a_save_of_a_newer_format_says_so():
    forge(("format",), 3)
    assert code_of(GAMES.restore, Path("x.save")) == "newer-format"


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("memory", "starts"), []),
        (("memory", "starts"), [0] * 9),
        (("memory", "step"), 9),
        (("memory", "wrong"), [9]),
        (("memory", "between"), True),
        (("memory", "measures"), [[0, 1, 1]]),
        (("memory", "script"), [" "]),
        (("journal", 1, 5), {"set": {"wrong": [9]}}),
        (("journal", 0, 0), ""),
        (("journal", 0, 3), 10**9),
    ],
    ids=str,
)
def test_forged_parts_that_do_not_fit_together_are_refused_on_reading(path, value):
    forge(path, value)
    assert code_of(GAMES.restore, Path("x.save")) == "damaged-save"


@pytest.mark.parametrize("name", built_in_stations())
def test_no_true_save_is_taken_for_a_forgery(name):
    game, chance = game_at(name), random.Random(1)
    GAMES.direct(game)
    for line in ("traffic on", "call", *[""] * 25, "autopilot on", "wait 20s"):
        game.command(line or random_move(game, chance))
    restored = save.game_from(GAMES, json.loads(json.dumps(save.record_of(game))), Path("x.save"))
    assert take_snapshot(restored.simulation) == take_snapshot(game.simulation)


def test_blades_saved_at_a_whole_number_still_move():
    game = game_at("vignier")
    play(game, "wait 1s")
    record = json.loads(json.dumps(save.record_of(game)))
    for blades in record["snapshots"]["1"]["blades"].values():
        blades["place"] = 0
    play(save.game_from(GAMES, record, Path("x.save")), "fault points 2 obstructed; expect points 2 normal")


@pytest.mark.parametrize("target", fuzz.TARGETS)
def test_the_fuzzer_reaches_past_the_syntax_and_finds_nothing(target, monkeypatch):
    monkeypatch.setattr(fuzz, "STATIONS", ("vignier",))
    examples = fuzz.seeds(target)
    mutate, chance = fuzz.Mutator(target, examples), random.Random(1)
    example = min(examples, key=len)
    assert fuzz.attempt(target, example)
    assert any([fuzz.attempt(target, mutate(example, chance)) for _ in range(25)])  # noqa: C419


_DEEP = ("{" + "x." * 90 + "x = ") * 20 + "1" + "}" * 20


@pytest.mark.parametrize(
    "text",
    [
        f"{BENCH}[relay.R]\npick = 0x{'f' * 5000}",
        f"{BENCH}[relay.R]\nfeed = {_DEEP}",
        f"{SHIFT}speed = {_DEEP}",
        f"{BENCH}[let]\nx0 = 1\n" + "".join(f"x{at + 1}.a.a.a.a = '{{x{at}}}'\n" for at in range(150)),
    ],
    ids=len,
)
def test_what_would_overflow_python_is_bad_input(voyant, text):
    write("x.toml", text)
    status, said = voyant("check", "x.toml")
    assert (status, "nested too deeply, or a number is too long" in said) == (2, True)


@pytest.mark.parametrize("line", ["retry", "essayer undo", "expect refused restore x"])
def test_a_scene_cannot_pull_the_game_from_under_itself(voyant, line):
    play(game_at("halt"), "save x")
    write("lesson.toml", f'{LESSON}scene = "{line}"')
    for command in ("run", "check"):
        status, said = voyant(command, "lesson.toml")
        assert (status, "is for the player" in said) == (2, True)


def test_a_stepped_script_does_not_step_itself():
    write("x.play", "station halt\nwait 1s\nagain\ntry again\ntry step")
    game = new_game.play_station("x.play")
    play(game, "step; step; again")
    assert game.simulation.now == 3000
    assert code_of(game.command, "step") == "not-from-within"


# Limits


def bracketed(depth):
    return "not (lever b normal and " * depth + "lever a reversed" + ")" * depth


def nested(depth):
    inner = "".join(f"[apparatus.t{at}.place.t{at + 1}.x]\n" for at in range(1, depth))
    return f'{inner}[apparatus.t{depth}.relay.R]\nfeed = "lever a reversed"\n[place.t1.x]\n'


PAST = {
    "size": (lambda: " " * 10_000_000, "limit of 10 MB"),
    "relays": (lambda: "".join(f"[relay.R{at}]\n" for at in range(100_001)), "limit of 100,000 relays"),
    "bare relays": (
        lambda: "[relay]\n" + "".join(f"R{at} = {{}}\n" for at in range(100_002)),
        "limit of 100,000",
    ),
    "repeats": (
        lambda: '[relay."R{a}-{b}"]\neach = { a = "1..400", b = "1..400" }',
        "limit of 100,000 relays",
    ),
    "brackets": (lambda: f'[relay.R]\nfeed = "{bracketed(101)}"', "limit of 100."),
    "depth": (lambda: nested(21), "limit of 20."),
    "itself": (lambda: "[apparatus.a.place.b.x]\n[apparatus.b.place.a.x]\n[place.a.x]", "includes itself"),
    "multiplying": (
        lambda: nested(19) + "".join(f"[apparatus.t{at}.place.t{at + 1}.y]\n" for at in range(1, 19)),
        "limit of 100,000 relays",
    ),
    "multiplying text": (
        lambda: '[let]\nx0 = "ha"\n' + "".join(f'x{at + 1} = "{f"{{x{at}}}" * 9}"\n' for at in range(20)),
        "limit of 24,000,000 characters",
    ),
}


@pytest.mark.parametrize(("text", "message"), PAST.values(), ids=PAST)
def test_a_station_past_a_limit_is_refused_by_every_command(voyant, text, message):
    write("x.toml", BENCH + text())
    write("x.play", "station x")
    for arguments in (("run", "x.play"), ("check", "x.toml"), ("prove", "x.toml")):
        status, said = voyant(*arguments)
        assert (status, message in said) == (2, True), said


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("wait 48h 1s", "limit of 48 h"),
        ("wait until Été within 49h", "limit of 48 h"),
        ("expect " + "(" * 101 + "Été" + ")" * 101, "limit of 100."),
        ("restore huge.save", "limit of 100 MB"),
        ("#" * 10_000_000, "limit of 10 MB"),
        ("expect refused try " * 2000 + "look", "is not expected here"),
    ],
    ids=lambda one: one[:20],
)
def test_a_script_past_a_limit_is_refused(voyant, line, message):
    if "huge" in line:
        write("huge.save", "")
        os.truncate("huge.save", 100_000_001)
    write("x.play", f"station halt\n{line}")
    for command in ("run", "check"):
        status, said = voyant(command, "x.play")
        assert (status, message in said) == (2, True), said


def test_what_is_just_inside_the_limits_works(voyant):
    deep = bracketed(100)
    locked = f'[lock.L]\nlever = "b"\nfeed = "{deep}"\n[guarantee.g]\nnever = "not Q and {deep}"\n'
    write("x.toml", f'{BENCH}{nested(20)}[relay.Q]\nfeed = "{deep}"\n{locked}')
    script = f"""station x
        expect refused pull b; why; why more; why relay Q; circuit Q
        pull a; expect R and Q and {deep}; why relay Q; wait 48h; save x; restore x; undo
    """
    write("x.play", script.ljust(10_000_000, "#"))
    assert voyant("run", "x.play", "--transcript")[0] == 0
    assert voyant("check", "x.toml")[0] == 0
    assert voyant("prove", "x.toml")[0] == 0


def test_why_follows_a_chain_longer_than_the_stack():
    chain = "".join(f'[relay.R{at + 1}]\nfeed = "R{at}"\n' for at in range(1500))
    game = game_from(f'[lever.a]\n[relay.R0]\nfeed = "lever a reversed"\n{chain}')
    for line in ("why relay R1500", "pull a; why relay R1500"):
        assert "lever a" in play(game, line).remarks[0].text.lower()


def test_a_long_condition_stays_one_command():
    line = "expect true" + " and train t moving" * 5000
    assert GAMES.parser.commands_in(f"{line}, then look") == [line, "look"]


# From a stranger

NASTY = "\x1b]0;x\x07\x9b2J\x7f\u202e[/b]<&"
_ESCAPED = json.dumps(NASTY)[1:-1]
_ACTED_ON = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]")
_NAME = "x\x9b[2J" if os.name == "nt" else "x\x1b[2J\x9b"  # Windows allows no escape in a name


@pytest.fixture
def _strangers_files():
    words = f'"{_ESCAPED}"'
    station = STATION.replace('title = "Halte de Sèvres"', f"look = {words}\nsource = {words}")
    station = station.replace('"l\'entrée"', f"{words}\nabout = {words}")
    write(
        f"{_NAME}/{_NAME}.toml",
        f"""{station}[box.b]\ntitle = {words}\n[meter.m]\nunit = {words}
        [guarantee.g]\nabout = {words}\nnever = "Été"\n[option.o]\nvalues = "x"\nabout = {words}""",
    )
    lesson = LESSON.replace('"halt"', '"../halt"').replace('title = "L\'été"', "")
    write(f"{_NAME}/lesson{_NAME}.toml", lesson.replace('"Tirez l\'entrée."', f"{words}\nhints = {words}"))
    write(f"{_NAME}/{_NAME}.play", f"station {_NAME} # {NASTY}\nlook; examine meter m\n{LINES}save {_NAME}\n")
    write(f"{_NAME}/bad.play", f"station ../halt\npull {NASTY.replace(';', '')}\n")
    write(f"{_NAME}/lost.play", f"station {NASTY}/x")
    write(
        f"{_NAME}/bad.toml", f"{BENCH}{words} = 1\n[relay.{words}]\n[relay.R]\nfeed = {words}\npick = {words}"
    )


@pytest.mark.usefixtures("_strangers_files")
def test_no_command_passes_on_an_escape_sequence(voyant):
    station, script, lesson = (
        f"{_NAME}/{one}" for one in (f"{_NAME}.toml", f"{_NAME}.play", f"lesson{_NAME}.toml")
    )
    typed = f"hint\nexamine station\nexamine box b\nlevers\n{NASTY}\nwhy {NASTY}\nstep\n".encode()
    for status, *arguments in (
        (2, "run", _NAME, "--transcript"),
        (2, "run", _NAME, "--transcript", "--json"),
        (0, "run", script, "--trace", "x.vcd"),
        (2, "check", _NAME),
        (1, "prove", station, "--out", f"{_NAME}/out"),
        (1, "prove", station, "--json", "--out", f"{_NAME}/out"),
        (0, "locking", station),
        (0, "play", station, "--plain"),
        (0, "play", f"{_NAME}/bad.play", "--plain"),
        (0, "learn", lesson, "--plain"),
        (0, "resume", "--plain"),
        (0, "list"),
    ):
        found, said = voyant(*arguments, typed=typed)
        assert (found, _ACTED_ON.search(said)) == (status, None), (arguments, said)
    assert not _ACTED_ON.search(Path("x.vcd").read_text("ascii"))


@pytest.mark.usefixtures("_strangers_files")
@pytest.mark.parametrize("name", [f"{_NAME}.toml", f"lesson{_NAME}.toml", "bad.play"], ids=ascii)
async def test_the_console_shows_it_as_text(name):
    from voyant.tui.app import Voyant

    game = (new_game.learn if name.startswith("lesson") else new_game.play_station)(f"{_NAME}/{name}")
    app = Voyant(game, clock_runs=False)
    async with app.run_test(size=(120, 36)) as pilot:
        await pilot.pause(0)
        await pilot.pause(0)
        shown = "".join(ElementTree.fromstring(app.export_screenshot()).itertext())
    assert "[/b]<&" in shown
    assert not _ACTED_ON.search(shown)


@pytest.mark.parametrize(
    "code", ["__import__('os').mkdir('ran')", "{name.__class__}", "$(mkdir ran)", "`mkdir ran`"]
)
def test_nothing_is_run(voyant, code):
    write("x.toml", f'{BENCH}[relay.R]\nfeed = "{code}"')
    write("x.play", f"station halt\nexpect {code}")
    write("y.play", f"station {code}")
    assert [voyant("check", name)[0] for name in ("x.toml", "x.play", "y.play")] == [2, 2, 2]
    write("lesson.toml", LESSON.replace("Tirez l'entrée.", code))
    assert code in voyant("run", "lesson.toml", "--transcript")[1]
    assert not Path("ran").exists()


def link(path, target):
    with contextlib.suppress(OSError):
        path.symlink_to(target)
    if not path.is_symlink():
        pytest.skip("this system, or this user, cannot make links")


def pipe(path):
    if not hasattr(os, "mkfifo"):
        pytest.skip("this system has no named pipes among its files")
    os.mkfifo(path)


OBSTACLES = {
    "file": lambda path: path.write_text("mine"),
    "empty file": Path.touch,
    "folder": Path.mkdir,
    "link": lambda path: link(path, "halt.toml"),
    "dangling link": lambda path: link(path, "nowhere"),
    "link to itself": lambda path: link(path, path.name),
    "pipe": pipe,
}


def everything():
    return {path: (os.lstat(path)[:2], path.is_file() and path.read_bytes()) for path in Path().iterdir()}


@pytest.mark.parametrize("obstacle", OBSTACLES.values(), ids=OBSTACLES)
@pytest.mark.parametrize("line", ["save x.save", "export x.play", "register x.txt"])
def test_nothing_is_overwritten(line, obstacle):
    obstacle(Path(line.split()[1]))
    before = everything()
    code_of(game_at("halt").command, line)
    assert everything() == before


@pytest.mark.parametrize(
    "line", ["save halt.toml", "save new.py", "export new.sh", "register .profile.d/x.sh"]
)
def test_no_other_kind_of_file_is_written(line):
    assert code_of(game_at("halt").command, line) == "wrong-ending"


@pytest.mark.parametrize("line", ["station x.toml", "restore x.toml"])
def test_a_pipe_is_not_waited_on(voyant, line):
    pipe("x.toml")
    write("x.play", line)
    status, said = voyant("run", "x.play")
    assert (status, "is not an ordinary file" in said) == (2, True)


def test_a_link_to_a_save_stays_a_link():
    game = game_at("halt")
    play(game, "save first")
    link(Path("link.save"), "first.save")
    play(game, "pull Entrée; save link; push Entrée; restore first; expect lever Entrée reversed")
    assert Path("link.save").is_symlink()


def test_a_lesson_overwrites_nothing(voyant):
    write("lesson.toml", LESSON + 'scene = "export halt.play"')
    before = everything()
    assert voyant("run", "lesson.toml")[0] == 2
    assert everything() == before
