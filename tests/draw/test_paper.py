"""`voyant draw`: the sheets are sound SVG, leave nothing out, and keep a file's text as text."""

from itertools import combinations
from xml.etree import ElementTree

import pytest

from track_plans import JUNCTION, STYLES, TERMINUS, designed, random_plan
from voyant.cli import main
from voyant.draw.circuit.ladder import is_tappet
from voyant.draw.paper.circuits import circuit_sheets
from voyant.draw.paper.diagram import diagram_sheets
from voyant.draw.paper.locking import locking_sheets
from voyant.draw.paper.sheet import BODY_HEIGHT, BODY_WIDTH, Sheet, packed, span_width
from voyant.draw.paper.svg import Drawing, text_width, wrapped
from voyant.loader.load import built_in_stations, load_station

SVG = "{http://www.w3.org/2000/svg}"


def texts(sheets):
    return [one.text for sheet in sheets for one in ElementTree.fromstring(sheet.svg()).iter(f"{SVG}text")]


def assert_nothing_is_left_out(station):
    written = {part for text in texts(diagram_sheets(station)) for part in text.split(" · ")}
    on_the_ground = {node.name for node in station.nodes if node.kind in ("signal", "points")}
    assert written >= {*station.levers, *on_the_ground}
    assert set(texts(locking_sheets(station))) >= {one.lever for one in station.lockings}
    headings = {text.split()[-1] for text in texts(circuit_sheets(station))}
    electric = [node for node in station.nodes if any(not one.mechanical for one in node.branches)]
    assert headings >= {node.name for node in electric if not is_tappet(node)}


@pytest.mark.parametrize(
    "name",
    [
        name if name in ("vignier", "orsay") else pytest.param(name, marks=pytest.mark.slow)
        for name in built_in_stations()
    ],
)
def test_a_built_in_station_is_drawn_whole(name):
    assert_nothing_is_left_out(load_station(name))


@pytest.mark.parametrize(("text", "style"), [*zip((JUNCTION, TERMINUS, random_plan(3)), STYLES, strict=True)])
def test_a_designed_box_is_drawn_whole(text, style):
    assert_nothing_is_left_out(designed(text, style).station)


def test_text_from_a_file_stays_text(tmp_path):
    words = "</text><script>a & b</script>"
    (tmp_path / "odd.toml").write_text(
        f'format = 1\ntitle = "{words}\\u0001\\uffff"\nsource = "{words}"\n'
        f'[lever.A]\nnumber = 7\nplate = "<b>"\n[relay.R]\nfeed = "lever A reversed"\nplate = "{words}"\n'
    )
    assert main(["draw", str(tmp_path / "odd.toml"), "--out", str(tmp_path / "wall")]) == 0
    assert sorted(one.name for one in (tmp_path / "wall").iterdir()) == ["circuits.svg", "diagram.svg"]
    for path in (tmp_path / "wall").iterdir():
        root = ElementTree.parse(path).getroot()
        assert root.find(f"{SVG}title").text.startswith(words)
        assert not [one for one in root.iter() if one.tag in (f"{SVG}script", f"{SVG}b")]
    assert "7 · A" in (tmp_path / "wall" / "diagram.svg").read_text(encoding="utf-8")


def test_sheets_of_an_earlier_drawing_are_named_and_kept(tmp_path, capsys):
    (tmp_path / "circuits-9.svg").write_text("mine")
    assert main(["draw", "vignier", "--out", str(tmp_path), "--lang", "fr"]) == 0
    assert "circuits-9.svg" in capsys.readouterr().err
    assert (tmp_path / "circuits-9.svg").read_text() == "mine"
    assert "Schéma du poste" in (tmp_path / "diagram.svg").read_text(encoding="utf-8")


def test_a_file_in_the_place_of_the_folder_is_refused(tmp_path, capsys):
    (tmp_path / "wall").write_text("mine")
    assert main(["draw", "vignier", "--out", str(tmp_path / "wall")]) == 2
    assert "wall" in capsys.readouterr().err


def test_a_large_drawing_gets_larger_paper():
    papers = [Sheet("", "", Drawing(width, 100)).paper for width in (100, 2000, 3000, 4000, 90_000)]
    assert papers == ["A3", "A3", "A2", "A1", "A0"]


def test_packed_drawings_stay_on_the_sheet_and_apart():
    sizes = [(span_width(1 + at % 7 // 5, 3), 40 + at * 97 % 500) for at in range(40)]
    drawings = [Drawing(*size) for size in sizes]
    for one in drawings:
        one.rectangle((0, 0), one.width, one.height)
    count = 0
    for body in packed(drawings, 3):
        boxes = []
        for group in ElementTree.fromstring(body.svg("")).iter(f"{SVG}g"):
            x, y = map(float, group.get("transform").removeprefix("translate(").rstrip(")").split())
            boxes.append((x, y, x + float(group[0].get("width")), y + float(group[0].get("height"))))
        assert all(box[2] <= BODY_WIDTH + 1 and box[3] <= BODY_HEIGHT + 1 for box in boxes)
        assert all(
            a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1] for a, b in combinations(boxes, 2)
        )
        count += len(boxes)
    assert count == len(sizes)


def test_wrapping_loses_no_letter():
    text = "a few words " * 9 + "W" * 70
    lines = wrapped(text, 200, 12)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert max(text_width(line, 12) for line in lines) <= 200.1
