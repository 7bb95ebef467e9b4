"""Posts of several arms, shunting signals, bolts, alternative releases, spare levers and families of signals."""

import json
import random
import re
from itertools import product
from pathlib import Path

import pytest
from attrs import evolve

from playing import game_at, game_from, happened, play, station_from
from voyant.authoring.check import check_file
from voyant.cli import main
from voyant.draw.signal import draw_signal
from voyant.loader.errors import InputError
from voyant.loader.signal_families import FAMILIES
from voyant.prose.events.changes import tell_changes
from voyant.prose.locking_table import locking_table
from voyant.prose.narration import narrate
from voyant.railway.track import SIGNAL_TYPES

MANUAL = Path(__file__).parents[2] / "docs" / "signals.md"
JUNCTION = re.search(r"```toml\nformat = 1\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.S)[1]


def written(tmp_path, text):
    (tmp_path / "mine.toml").write_text("format = 1\n" + text, encoding="utf-8")
    return tmp_path / "mine.toml"


def warnings(tmp_path, text):
    result = check_file(written(tmp_path, text))
    assert not result.errors
    return [one.code for one in result.warnings]


def said(game, line):
    return " ".join(one.text for one in narrate(game, game.command(line)))


@pytest.mark.parametrize(("moves", "arm", "end"), [("", "M", "east"), ("pull 1; wait 2s;", "B", "north")])
def test_a_train_passes_on_either_arm(moves, arm, end):
    game = game_from(JUNCTION)
    play(game, f"train a from west to {end}; wait 5m; expect train a stopped")
    assert f"ignal {arm} " in said(game, "why a")
    play(game, f"{moves} pull L; pull {arm}; wait 3m; expect train a gone and not incident")
    assert [one.signal for one in happened(game, "signal-passed")] == ["D", arm]
    play(game, "expect train a past M and train a past B")


def test_the_top_arm_comes_first_either_way():
    text = 'line.a.plan = "end w, 500m, signal A+B <, 500m, end e"\nsignal.A.feed = "false"\nsignal.B.feed = "true"'
    game = game_from(text)
    assert game.station.track.signals["B"].post == ("A", "B")
    play(game, "train a from e; wait 5m; expect train a gone and not incident")


@pytest.mark.parametrize("item", ["signal M + >", "signal M + B", "points M + B >", "signal M + M >", "+"])
def test_a_bad_post_is_refused(item):
    with pytest.raises(InputError):
        station_from(JUNCTION.replace("signal M + B + S >", item))


@pytest.mark.parametrize("gap", [1, 8, 200])
def test_a_shunting_arm_calls_a_train_on_to_an_occupied_line(gap):
    game = game_from(JUNCTION.replace("40m, points 1, 300m E", f"1m, points 1, {gap + 105}m E"))
    play(game, "pull L; pull S; train b on E toward east length 100m; train a from west speed 100km/h")
    play(game, "wait 10m; expect not accident and train a stopped and train a past S")
    play(game, "start b; wait 5m; expect train a gone and not accident and not incident")


def test_a_bolt_waits_for_the_blades_and_then_holds_them():
    game = game_from(JUNCTION.replace('L = { holds = ["1"] }', "L = {}"))
    play(game, "pull 1; pull L; expect bolt L out; wait 2s; expect verrou L engagé")
    play(game, "push 1; wait 5s; expect points 1 reversed")
    assert "push L" in said(game, "why points 1")
    play(game, "push L; wait 2s; expect points 1 normal")
    assert game.station.levers["L"].role == "bolt"


def test_a_bolt_goes_only_into_its_ports():
    game = game_from(JUNCTION.replace('points = "1"', 'points = "1"\nports = "normal"'))
    play(game, "pull 1; wait 2s; pull L; expect bolt L out")
    with pytest.raises(InputError):
        station_from(JUNCTION.replace("[points.1]", "[points.1]\ntrailable = true"))


def test_a_lever_is_released_by_either_and_holds_it():
    frame = "[lever]\n1 = { needs = ['2 reversed or 3 normal when 4 normal'] }\n2 = {}\n3 = {}\n4 = {}"
    game, chance, over = game_from(frame), random.Random(1), set()
    for _ in range(300):
        name = chance.choice("1234")
        after = over ^ {name}
        releasing = [{"2"} & one | {"3"} - one for one in (over, after)]
        applies = "1" in after and "4" not in after
        held = applies and (not releasing[1] or name in releasing[0])
        assert bool(game.command(f"throw {name}").refusal) == held, (over, name)
        over = over if held else after
    assert "(2 reversed or 3 normal) (when 4 normal)" in " ".join(
        one.text for one in locking_table(game.station, 100)
    )


@pytest.mark.parametrize("line", ["2 or 3", "2 or", "or 2 reversed", "2 or 1 reversed", "2 reversed or"])
def test_a_bad_release_is_refused(line):
    with pytest.raises(InputError):
        station_from(f"[lever]\n1 = {{ needs = ['{line}'] }}\n2 = {{}}\n3 = {{}}")


@pytest.mark.parametrize(
    ("old", "new", "codes"),
    [
        ("", "", []),
        ("M + B + S >", "M >, signal B + S >", ["stops-together"] * 2),
        ("signal D >, 700m,", "signal D >,", ["distant-at-home"] * 3),
        ("points 1 reversed and bolt L in", "bolt L in", []),
        ("S = { needs", 'S = { role = "spare", needs', ["busy-spare"]),
        ('type = "distant"', 'type = "slow", points = "1"', ["slow-no-speed"]),
    ],
)
def test_what_is_ambiguous_is_warned_of(tmp_path, old, new, codes):
    assert warnings(tmp_path, JUNCTION.replace(old, new)) == codes


def test_arms_that_no_points_tell_apart_are_warned_of(tmp_path):
    text = re.sub(r'"1 \w+", |and points 1 (normal|reversed) ', "", JUNCTION)
    assert warnings(tmp_path, text) == ["arms-alike"]


def test_the_prover_lets_trains_pass_on_one_arm(tmp_path, capsys):
    claims = """
    [guarantee.nobody-passes]
    never = "train any on N and not incident overrun and signal M closed and signal S closed"
    [guarantee.lever-is-no-proof]
    never = "lever L reversed and points 1 normal and bolt L out"
    faults = ["bolt L disconnected"]
    [guarantee.released]
    never = "lever D reversed and lever M normal and lever B normal"
    """
    main(["prove", str(written(tmp_path, JUNCTION + claims)), "--json"])
    verdicts = {one["name"]: one["verdict"] for one in json.loads(capsys.readouterr().out)["guarantees"]}
    assert verdicts == {
        "bolted": "proved",
        "nobody-passes": "broken",
        "lever-is-no-proof": "broken",
        "released": "proved",
    }


def test_every_signal_of_every_family_is_drawn_and_told_in_its_own_form():
    for family, kind in product(FAMILIES, (one for one in SIGNAL_TYPES if one != "panel")):
        signal = f'[lever.S]\n[points.1]\nlever = "S"\n[signal.S]\nlever = "S"\ntype = "{kind}"\npoints = "1"'
        game = game_from(f'signals = "{family}"\n{signal}')
        closed = draw_signal(game.simulation, "S")
        play(game, "pull S")
        opened = draw_signal(game.simulation, "S")
        assert closed.cells != opened.cells
        (event,) = (one for one in game.register if getattr(one, "device", "") == ("signal", "S"))
        words = " ".join(tell_changes(game, [evolve(event, at=at * 1001)]) for at in range(12))
        assert ("edge-on" in words) == (
            family.startswith("french") and kind not in ("block", "chock", "light")
        )


def test_a_bare_name_still_means_the_lever_of_a_bolt():
    assert said(game_at("junction"), "examine L1").startswith("Lever L1")


def test_cabine_k_has_belgian_arms():
    assert "red arm with a square end. To open, it rises" in said(game_at("cabine-k"), "examine signal B")


@pytest.mark.parametrize("locked", [True, False])
def test_the_autopilot_opens_the_arm_for_the_road(locked):
    game = game_from(JUNCTION if locked else re.sub(r'"1 \w+", ', "", JUNCTION))
    play(game, "autopilot on")
    for name, end in zip("abc", ("north", "east", "north"), strict=True):
        play(game, f"train {name} from west to {end}; wait 6m; expect train {name} gone and not incident")
    passed = [(one.signal, one.aspect) for one in happened(game, "signal-passed")]
    assert passed == [(name, "open") for name in "DBDMDB"]
