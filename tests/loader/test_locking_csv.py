"""Locking tables in CSV: as spreadsheets save them, there and back, in saves, and what `check` says of them."""

import csv
import io
from collections import deque
from random import Random

import pytest

import voyant
from playing import station_from
from track_plans import JUNCTION, TERMINUS, designed
from voyant.authoring.check import check_file
from voyant.authoring.lint_locking import _Frame, dead_levers
from voyant.cli import main
from voyant.i18n import speak
from voyant.loader.errors import InputError
from voyant.loader.load import built_in_stations, load_station
from voyant.loader.station import Locking
from voyant.play.games import GAMES
from voyant.play.run_file import run_file
from voyant.prose.errors import tell_problems
from voyant.prose.locking_table import locking_csv
from voyant.relays.conditions import Series, contacts
from voyant.sim.events import Refusal

HEAD = "lever,released by,locks normal,holds both ways\n"
TABLE = HEAD + '1,(2 or 3),,\n2,,"3, 4",\n3,4,2,5 (when 1 reversed)\n4,,2,\n5,,,\n'
LEVERS = "[lever]\n" + "".join(f"{n} = {{}}\n" for n in range(1, 6))
WANTED = [
    Locking("1", "2", "reversed", (), (("3", "reversed"),)),
    Locking("2", "3", "normal"),
    Locking("2", "4", "normal"),
    Locking("3", "4", "reversed"),
    Locking("3", "5", None, (("1", "reversed"),)),
]


@pytest.fixture
def frame(tmp_path):
    def write(table, levers=LEVERS):
        (tmp_path / "frame.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
        (tmp_path / "s.toml").write_text(f'format = 1\nlocking = "frame.csv"\n{levers}', encoding="utf-8")
        return tmp_path / "s.toml"

    return write


FRENCH = (
    "Poste 1;;;;\r\n;;;;\r\nLevier;Désignation;Libéré par;Enclenche normal;Enclenche en toute position\r\n"
    "1;Disque;2 ou 3;–;\r\n2;Carré;;3,4;\r\n3;;4;2;5 si 1 renversé\r\n4;;;2;\r\n;;;;\r\nVu, le chef;;;;\r\n"
)


@pytest.mark.parametrize(
    "table",
    [
        TABLE.encode("utf-8-sig"),
        TABLE.replace("\n", "\r"),
        TABLE.replace(",", "\t").replace("3\t 4", "3, 4").encode("utf-16"),
        FRENCH.encode("cp1252"),
        "sep=;\n" + FRENCH,
        TABLE.replace("3,4,2", "3.0,4.0,'2").replace('"3, 4"', '"3\n4" '),
        TABLE.replace('2,,"3, 4",', "2,,3,\n,,4,").replace("4,,2,", HEAD + "4,,2"),
        TABLE.replace("5 (when 1 reversed)", "(5 w 1R)").replace(
            HEAD, 'No.,"Released\nby",LOCKS,Both ways\n'
        ),
    ],
)
def test_a_table_is_read_as_spreadsheets_save_it(frame, table):
    assert load_station(frame(table)).lockings == WANTED


@pytest.mark.parametrize(
    ("cell", "lines"),
    [
        ("2 when 3 normal, 4 reversed, 5", ["2 reversed when 3 normal, 4 reversed", "5 reversed"]),
        ("(2, 3 when 4 normal) 5", ["2 reversed when 4 normal", "3 reversed when 4 normal", "5 reversed"]),
        ("2 (when 3 or 4 reversed)", ["2 reversed when 3 reversed", "2 reversed when 4 reversed"]),
        ("(2 or 3) (when 4N and 5R)", ["2 or 3 reversed when 4 normal, 5 reversed"]),
        ("2 reversed or 3 normal; 4 and 5", ["2 reversed or 3 normal", "4 reversed", "5 reversed"]),
    ],
)
def test_a_cell_means_what_its_needs_lines_do(frame, cell, lines):
    written = station_from(LEVERS.replace("1 = {}", f"1 = {{ needs = {lines} }}"))
    assert load_station(frame(f'{HEAD}1,"{cell}",,\n')).lockings == written.lockings


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (HEAD + "1,,9,\n", "frame.csv:2: row 2, column C (locks normal): there is no lever"),
        ('"A\ntitle"\n' + HEAD + "9,2,,\n", "frame.csv:4: row 3, column A (lever)"),
        (HEAD + "#REF!,2,,\n", "row 2, column A"),
        (HEAD + "1,02-Mar,,\n", "row 2, column B"),
        (HEAD + "1,(2 or,,\n", "is not a locking"),
        (HEAD + "1,2 when 3,,\n", "is not a locking"),
        (HEAD + "1,,2 reversed,\n", "is not a locking"),
        (HEAD + "1,,,2 or 3\n", "is not a locking"),
        (HEAD + "1,1,,\n", "against itself"),
        (HEAD + ",2,,\n", "names no lever"),
        (HEAD + "1,2,3,4,5\n", "row 2, column E: "),
        (HEAD + '1,"2,,\n2,,,\n', "quotation mark in row 2"),
        (HEAD.replace("released", "realesed"), 'Did you mean "released by"?'),
        (HEAD.replace("released by", "locks normal"), "two columns"),
        ("", "no row has the headings"),
    ],
)
def test_an_error_gives_its_place_and_cause(frame, table, words):
    with pytest.raises(InputError) as caught:
        load_station(frame(table))
    assert words in tell_problems(caught.value)


def levers_of(station):
    text = ""
    for one in station.levers.values():
        at = one.positions
        text += f'[lever."{one.name}"]\npositions = {list(at)}\nmidway = {[at[n] for n in one.midway]}\n'
        text += f"strokes = {[f'{at[stroke.start]} > {at[stroke.end]}' for stroke in one.strokes]}\n"
    return text


def tappets(station):
    """Each condition on each stroke, in a form that the order of the lines does not change."""
    return {
        (lever.name, stroke.start, stroke.end, frozenset(map(str, contacts(part))))
        for lever in station.levers.values()
        for stroke in lever.strokes
        for lock in stroke.locks
        if station.owner(lock).tappet
        for feed in [station.nodes[lock].branches[0].feed]
        for part in (feed.parts if isinstance(feed, Series) else [feed])
    }


ODD = """
[lever]
-A1 = { needs = ["or reversed or when normal", "S left when and reversed"] }
or = { needs = ["-A1 normal when w reversed, 07 normal"], holds = ["when", "w", "R"] }
when = { needs = ["S left or S right"] }
and = { needs = ["- normal", "none reversed"] }
S = { positions = ["centre", "left", "right"], holds = ["and when S2 b"] }
S2 = { positions = ["a", "b"], needs = ["07 reversed", "R reversed"] }
w = {}
07 = {}
R = {}
- = {}
none = {}
"""


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("name", ["odd", pytest.param("bordeaux", marks=pytest.mark.slow), "designed"])
def test_a_written_table_reads_back_the_same(frame, name, language):
    makers = {"odd": lambda: station_from(ODD), "designed": lambda: designed(TERMINUS, "frame").station}
    station = makers.get(name, lambda: load_station(name))()
    speak(language)
    text = locking_csv(station)
    assert not [
        cell for row in csv.reader(io.StringIO(text)) for cell in row if cell.startswith(tuple("=+-@"))
    ]
    path = frame(text, levers_of(station))
    again = load_station(path)
    assert locking_csv(again) == text
    assert tappets(again) == tappets(station) != set()
    assert "one-sided" not in [one.code for one in check_file(path).warnings]


def test_a_save_and_a_script_carry_the_table(frame, tmp_path):
    box = voyant.load(frame(TABLE))
    box.do(f"pull 2; save {tmp_path / 'a.save'}")
    (tmp_path / "frame.csv").unlink()
    box = voyant.load("vignier")
    box.do(f"restore {tmp_path / 'a.save'}")
    with pytest.raises(voyant.Refused):
        box.do("pull 4")
    box.do(f"export {tmp_path / 'a.play'}")
    with (tmp_path / "a.play").open("a") as script:
        script.write("expect refused pull 4\n")
    assert not run_file(tmp_path / "a.play").failure


def test_a_conflict_on_one_side_is_warned_of_and_locks_both_ways(frame, capsys):
    path = frame(TABLE.replace("4,,2,", "4,,,"), "")
    assert main(["check", str(path)]) == 0
    assert "row 3, column C (locks normal): 2 locks 4 normal, but" in "".join(capsys.readouterr())
    voyant.load(path).do("pull 4; expect refused pull 2")
    assert check_file(frame(TABLE)).warnings == []


@pytest.mark.parametrize(
    ("levers", "dead"),
    [
        ('1.needs = "2 normal"\n2 = {}\n3.needs = ["1 reversed", "2 reversed"]', ["3"]),
        ('1.needs = ["2 normal", "2 reversed"]\n2 = {}\n3.needs = "1 reversed"', ["1", "3"]),
        ('1.needs = "2 reversed"\n2.needs = "1 reversed"', ["1", "2"]),
        ('1.holds = "2"\n2.holds = "1"\n3.needs = ["1 reversed", "2 reversed"]', ["3"]),
        ('1.needs = "2 normal"\n2 = {}\n3.needs = "1 or 2 reversed"', []),
    ],
)
def test_a_lever_that_can_never_be_pulled_is_warned_of(tmp_path, levers, dead):
    (tmp_path / "s.toml").write_text(f"format = 1\n[lever]\n{levers}")
    found = [one.subject for one in check_file(tmp_path / "s.toml").warnings if one.code == "dead-lever"]
    assert found == [f"lever {name}" for name in dead]


def test_a_dead_lever_is_found_in_a_large_frame():
    chain = "".join(f'{n}.needs = "{n - 1} reversed"\n' for n in range(2, 60))
    station = station_from(
        f'[lever]\n1.needs = "X normal"\n{chain}X = {{}}\nY.needs = ["59 reversed", "X reversed"]'
    )
    assert [one.subject for one in dead_levers(station)] == ["lever Y"]


def test_the_search_for_dead_levers_agrees_with_the_simulator():
    for seed in range(40):
        chance, text = Random(seed), "[lever]\n"
        for lever in "12345":
            lines = {"needs": [], "holds": []}
            for _line in range(chance.randrange(3)):
                a, b, c = chance.sample([one for one in "12345" if one != lever], 3)
                at, when = (
                    chance.choice(["normal", "reversed"]),
                    chance.choice(["", "", f" when {c} reversed"]),
                )
                key, line = chance.choice(
                    [("needs", f"{a} {at}"), ("needs", f"{a} or {b} {at}"), ("holds", a)]
                )
                lines[key].append(line + when)
            text += f"{lever} = {{ needs = {lines['needs']}, holds = {lines['holds']} }}\n"
        station = station_from(text)
        queue, seen = deque([GAMES.new(station).simulation]), {frozenset()}
        while queue:
            here = queue.popleft()
            pulled = frozenset(name for name in station.levers if here.position(name))
            for name, lever in station.levers.items():
                stroke = here.try_strokes(
                    lever, here.strokes(lever, "push" if name in pulled else "pull"), foot=True
                )
                if pulled ^ {name} not in seen and not isinstance(stroke, Refusal):
                    seen.add(pulled ^ {name})
                    queue.append(here.fork(trains=False))
                    queue[-1].make_stroke(lever, stroke)
        moved = set().union(*seen)
        assert {one.subject[6:] for one in dead_levers(station)} == set(station.levers) - moved, text
        assert _Frame(station).may_move() >= moved, text


@pytest.mark.slow
def test_no_built_in_or_designed_box_has_a_dead_lever():
    boxes = [designed(plan, style).station for plan in (JUNCTION, TERMINUS) for style in ("frame", "transit")]
    assert [
        one for station in (*map(load_station, built_in_stations()), *boxes) for one in dead_levers(station)
    ] == []
