"""`voyant design` and `voyant prove --standard`, as a user meets them."""

import json
from pathlib import Path

import pytest

import voyant
from track_plans import JUNCTION, LOOP, STYLES, TERMINUS, designed, plan, through_station
from voyant.cli import main
from voyant.loader.errors import InputError
from voyant.prose.errors import tell_problems


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def box_from(text, style, *flags):
    Path("plan.toml").write_text(text, encoding="utf-8")
    assert main(["design", "plan.toml", "--style", style, "--out", "box.toml", *flags]) == 0
    return voyant.load("box.toml")


def proved(capsys, *arguments):
    capsys.readouterr()
    status = main(["prove", *arguments, "--json"])
    return status, {one["name"]: one for one in json.loads(capsys.readouterr().out)["guarantees"]}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    "text", [JUNCTION, *(pytest.param(one, marks=pytest.mark.slow) for one in (LOOP, TERMINUS))], ids=len
)
def test_a_designed_box_has_no_warning_and_is_proved(text, style, capsys):
    box_from(text, style)
    assert main(["check", "box.toml"]) == 0
    assert "warning" not in "".join(capsys.readouterr())
    status, guarantees = proved(capsys, "box.toml", "--standard")
    assert status == 0
    assert sum(name.startswith("standard.") for name in guarantees) == 4
    assert {one["verdict"] for one in guarantees.values()} == {"proved"}
    assert not any(one["empty"] for one in guarantees.values())


@pytest.mark.slow
@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("text", [JUNCTION, LOOP], ids=["junction", "loop"])
def test_a_designed_box_has_no_accident_unless_a_signal_is_overrun(text, style, capsys):
    box_from(text + '[guarantee.no-accident]\nnever = "accident"\nassume = "not incident overrun"\n', style)
    assert proved(capsys, "box.toml")[1]["no-accident"]["verdict"] == "proved"


def test_no_train_is_sent_out_against_one_that_has_only_been_announced():
    box = box_from(LOOP, "frame")
    box.do(
        "train a from east; expect refused pull ME; wait until train a stopped; pull E; wait until train a past E"
    )
    box.do("push E; wait until train a stopped; expect zone main-3 free")


def test_the_frame_has_only_the_locking_that_it_needs():
    station = designed(JUNCTION, "frame").station
    lines = {(one.lever, one.releases, one.when) for one in station.lockings}
    assert lines == {
        ("DD", (("DM", "reversed"), ("DB", "reversed")), ()),
        ("DM", (("1", "normal"),), ()),
        ("DB", (("1", "reversed"),), ()),
        ("UM", (("2", "normal"),), ()),
        ("UB", (("2", "reversed"),), ()),
        ("UM", (("DB", "normal"),), ()),
    }


def test_the_levers_stand_in_the_order_of_the_track():
    levers = [*designed(JUNCTION, "frame").station.levers]
    assert (levers[:3], {*levers[3:5]}, {*levers[5:]}) == (["DD", "DM", "DB"], {"1", "2"}, {"UB", "UM"})


@pytest.mark.parametrize("style", STYLES)
def test_route_works_a_designed_box(style):
    box = box_from(TERMINUS, style)
    box.do("route H to P2; expect refused route S1 to out")
    assert box.holds("signal H open and points 1a reversed")


def test_a_crossing_is_kept_for_a_train_whose_signal_has_been_put_back():
    box = box_from(JUNCTION, "frame")
    box.do("pull 1; wait 2s; pull DB; train a from west to south speed 10km/h; wait until train a past DB")
    box.do("push DB; expect refused push 1; expect refused pull UM; wait until train a gone; pull UM")
    assert box.holds("signal UM open")


def test_a_route_lever_is_held_once_its_distant_may_have_been_seen():
    box = box_from(JUNCTION, "transit")
    box.do("pull DM/east; train a from west to east; wait until train a past DD; expect refused push DM/east")
    box.do("pull stop-DM; wait 179s; expect refused push DM/east; wait 2s; push DM/east")
    assert box.holds("signal DM closed and not accident")


def test_a_desk_latches_a_route_until_its_train_or_its_release():
    box = box_from(JUNCTION, "relay")
    box.do("pull DB; pull south; wait 3s; push DB; push south; pull UM; pull out; wait 3s")
    assert box.holds("signal DB open and signal UM closed")
    box.do("press stop-DB; press release-DB; wait 3s")
    assert box.holds("signal DB closed and signal UM open")


@pytest.mark.parametrize(("flags", "together"), [((), True), (("--overlap", "100m"), False)])
def test_there_is_an_overlap_only_when_one_is_asked_for(flags, together):
    box = box_from(LOOP, "transit", *flags)
    box.do("pull W/loop; try pull E/main-2; wait 3s")
    assert box.holds("signal W open and signal E open") == together
    box.do("try push E/main-2; pull LE/east; wait 3s")
    assert box.holds("signal W open and signal LE open")


def test_the_plan_keeps_its_names_and_its_own_tables():
    text = plan(
        '[signal.1]\ntype = "light"\nabout = "A \\"quoted\\" {{word}"\n[points.1]\ntime = 4\nspeed = 30\n'
        '[traffic.goods]\nfrom = "w"\nto = "s"\n[zone.Quai]\nplate = "le quai"\n',
        main="end w, 400m, signal 1 >, 40m ET, points 1, 40m ET, 300m Quai 50km/h, treadle T, 9m, end e",
        side="points 1, 40m ET, 200m, trap 9 <, 100m, signal 2 <, 300m, end s",
    )
    for style in STYLES:
        station = designed(text, style).station
        assert {"ET", "Quai"} <= {zone.name for zone in station.all("zone")}
        assert station.find("signal", "1").about.en == 'A "quoted" {word}'
        assert station.track.switch_of["points", "1"].machine.time == ((0, 4),)
        assert {round(one.speed * 3.6) for one in station.track.segments if one.speed} == {50}
        assert sorted((one.origins, one.destinations) for one in station.services) == [
            (("s",), ("w",)),
            (("w",), ("e",)),
            (("w",), ("s",)),
        ]
        assert [line.length for line in station.lines] == [790, 640]


def test_a_zone_that_would_keep_a_signal_closed_is_cut_and_told_of():
    text = plan(
        main="end w, 500m A, signal S >, 50m A, points 1, 400m M, end e", side="points 1, 300m B, buffer b"
    )
    box = designed(text, "frame")
    assert {(one.code, one.details["word"]) for one in box.notes} >= {
        ("zone-divided", "A"),
        ("zone-trimmed", "M"),
        ("zone-trimmed", "B"),
        ("no-way-out", "b"),
    }
    assert "500m A, signal S >, 50m Z1, points 1, 20m Z1, 380m M" in box.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            plan(main="end w, 500m, points 1, 300m, signal S >, 99m, end e", side="points 1, 300m, buffer b"),
            "plan.toml:4: line main: trains from w meet facing points 1 with no signal before them. Put a stop",
        ),
        (LOOP.replace("signal W >, ", ""), "trains from west meet facing points 1"),
        (JUNCTION.replace("signal UB <, ", ""), "trains from branch join or cross another line at 2"),
        (LOOP.replace("W >, 50m", "W >, 5m"), "Put the signal at least 12 m from them"),
        (LOOP.replace("signal W >", "signal W >, signal V >"), 'one post: "signal W + V"'),
        (LOOP + "[lever.1]\n", 'plan.toml:7: "lever 1" is wiring'),
        (LOOP + '[signal.ME]\ntype = "distant"\n', "signal ME has no stop signal ahead"),
        (LOOP + '[traffic.t]\nfrom = "nowhere"\n', 'plan.toml:7: traffic t: there is no end "nowhere"'),
    ],
    ids=range(8),
)
def test_a_plan_that_cannot_be_made_safe_gets_the_place_and_the_cure(text, words):
    with pytest.raises(InputError) as raised:
        designed(text, "frame")
    assert words in tell_problems(raised.value)


def test_the_plan_is_never_written_over():
    Path("plan.toml").write_text(LOOP, encoding="utf-8")
    assert main(["design", "plan.toml", "--style", "frame", "--out", "plan.toml"]) == 2
    assert Path("plan.toml").read_text(encoding="utf-8") == LOOP


@pytest.mark.parametrize(
    ("cut", "name", "lacks"),
    [
        (', "DB normal"', "no-conflicting-signals", 'signal DB lacks the condition "signal UM closed"'),
        (', "R-down-2"', "signals-to-free-track", 'signal DM lacks the condition "zone down-2 free"'),
        (', "RA-Z2.L1"', "points-held-for-trains", "Points 2 lack route locking"),
    ],
)
def test_a_broken_standard_guarantee_names_what_is_lacking(cut, name, lacks, capsys):
    text = designed(JUNCTION, "frame").text.split('# What "voyant prove"')[0]
    assert cut in text
    text = text.replace(cut, "")
    if name == "no-conflicting-signals":
        text = "\n".join(line for line in text.split("\n") if not line.startswith("released"))
    Path("box.toml").write_text(text, encoding="utf-8")
    status, guarantees = proved(capsys, "box.toml", "--standard", "--out", "found")
    assert status == 1
    assert lacks in guarantees[f"standard.{name}"]["lacks"]
    assert main(["run", "found"]) == 0


def test_a_station_with_no_guarantee_is_told_that_nothing_was_proved(capsys):
    Path("bench.toml").write_text("format = 1\n[lever.a]\n", encoding="utf-8")
    assert main(["prove", "bench.toml", "--standard"]) == 0
    assert "Nothing was proved" in capsys.readouterr().out


def test_a_large_station_has_a_route_to_every_platform_from_each_side():
    assert designed(through_station(12), "transit").routes == 48


def test_check_warns_of_a_signal_that_stands_on_the_blades(capsys):
    text = designed(LOOP, "frame").text.replace("signal W >, 50m", "signal W >, 5m")
    Path("box.toml").write_text(text, encoding="utf-8")
    assert main(["check", "box.toml"]) == 0
    assert "signal W: it stands within the 12 m blades of points 1" in "".join(capsys.readouterr())
