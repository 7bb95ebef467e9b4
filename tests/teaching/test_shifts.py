import re
from pathlib import Path

import pytest

from playing import happened, play
from voyant.game.memory import Completion
from voyant.i18n import speak
from voyant.loader.errors import InputError
from voyant.loader.source_map import Document
from voyant.play.games import GAMES
from voyant.prose.errors import tell_problems
from voyant.sim.events import TrainEntered, TrainPlaced
from voyant.sim.snapshot import take_snapshot
from voyant.teaching import score, shift_report
from voyant.teaching.catalogue import stations
from voyant.teaching.shift import solve_shift
from voyant.teaching.start import tutorial_game
from voyant.teaching.tutorial import load_tutorial, read_tutorial

STATIONS = [entry.id for entry in stations()]
HEAD = 'format = 1\nkind = "shift"\nstation = "vignier"\nwith = { protection = "zone" }\nbegins = "09:00"\n'
ONE = 'train = [{ name = "one", at = "09:01", due = "09:03", from = "main", to = "north" }]\n'


def begun(tutorial, at=None):
    game = tutorial_game(GAMES, tutorial, at)
    game.begin()
    return game


def shift_of(station, at=None):
    return begun(load_tutorial(f"{station}-shift"), at)


def released(station, at=None):
    """A shift as it was released, which knows nothing of days, neighbours or the lineman."""
    return begun(load_tutorial(str(Path(__file__).parent / "released" / f"{station}-shift.toml")), at)


def shift_from(text, at=None):
    return begun(read_tutorial(Document("mine.toml", HEAD + text)), at)


def entries(game):
    return [(one.what, one.cost) for one in score.entries(game, game.directors[0].timetable)]


def told(game, line):
    return "\n".join(remark.text for remark in play(game, line).remarks)


@pytest.mark.parametrize("station", STATIONS)
def test_the_autopilot_works_every_shift_to_time(station):
    game = shift_of(station)
    timetable = game.directors[0].timetable
    solve_shift(game)
    assert game.task().finished
    assert 20 <= game.simulation.now / 60_000 <= 60
    assert score.score(score.entries(game, timetable)) == 100
    assert len(happened(game, "fault-struck")) == len(timetable.failures) > 0
    assert any(booking.late[1] for booking in timetable.bookings)
    assert happened(game, "guarantee-broken") == []
    assert len(happened(game, "shunt-ended")) == sum(len(booking.shunts) for booking in timetable.bookings)


@pytest.mark.parametrize("station", STATIONS)
def test_every_shift_can_be_taken_up_halfway(station):
    whole = shift_of(station).directors[0].timetable
    middle = whole.bookings[len(whole.bookings) // 2]
    game = shift_of(station, shift_report.hour_of(whole.start + middle.at))
    assert game.time_of_day() == whole.start + middle.at
    solve_shift(game)
    assert game.task().finished
    worked = {event.train for event in game.register if isinstance(event, TrainEntered | TrainPlaced)}
    assert worked == {booking.name for booking in whole.bookings if booking.at >= middle.at}


def test_paris_lyon_is_sized_from_its_1180_strokes_a_day():
    game = shift_of("paris-lyon")
    solve_shift(game)
    strokes = [event for event in happened(game, "lever-moved") if event.position != "midway"]
    strokes = [event for event in strokes if game.station.levers[event.lever].role == "points"]
    assert len(strokes) * 86_400_000 / game.simulation.now == pytest.approx(1180, rel=0.1)


@pytest.mark.parametrize("station", ["vignier", "bretigny", "paris-lyon"])
def test_doing_just_what_the_hints_say_finishes_a_shift(station):
    game = shift_of(station)
    while not game.finished and game.simulation.now < 5_400_000:
        advice = re.search(r": ([^:]*)\.$", told(game, "hint"))
        play(game, f"{advice[1]}\nwait 2s" if advice else "wait 8s")
    assert game.task().finished
    assert not {what for what, _ in entries(game)} & {"signal-overrun", "wrong-road-taken", "taken-off"}


def test_a_shift_comes_out_the_same_however_its_clock_is_run(tmp_path):
    whole, cut = shift_of("caen"), shift_of("caen")
    play(whole, "autopilot on\nwait 20m")
    play(
        cut,
        "autopilot on\n" + "wait 3s\n" * 150 + f"save {tmp_path}/a.save\nwait 9m\nrestore {tmp_path}/a.save",
    )
    play(cut, "wait 2m\nundo\n" + "wait 2.5s\n" * 300)
    assert take_snapshot(cut.simulation) == take_snapshot(whole.simulation)
    assert cut.memory == whole.memory


def test_the_debrief_gives_each_thing_its_time_and_its_cost():
    game = shift_from(ONE)
    play(game, "wait 10s\npull 1\ntry pull 3\nwait 10s\nunseal 5\npush 1\nwait 6m\npull 1\nwait 10m")
    assert told(game, "debrief").splitlines() == [
        "Debrief",
        "09:00:10  lever 3 refused  −1",
        "09:00:20  seal broken on lever 5  −10",
        "09:07:26  one: 4 min late  −8",
        "Trains worked: 1 of 1. Late: 1.",
        "Refusals: 1. Seals broken: 1. Signals passed at danger: 0.",
        "Score: 81 out of 100.",
    ]


def test_a_signal_closed_in_a_drivers_face_is_on_record():
    game = shift_from(ONE)
    play(game, "pull 1\nwait 80s\npush 1\nwait 1m\nautopilot on\nwait 10m")
    assert ("signal-overrun", 20) in entries(game)
    assert game.task().finished


def test_lateness_that_a_train_brings_with_it_costs_nothing():
    game = shift_from(ONE.replace(" }", ', late = "5 min" }'))
    assert "one is running 5 min late." in told(game, "pull 1\nwait 2m")
    play(game, "wait 10m")
    assert happened(game, "train-entered")[0].at == 360_000
    assert entries(game) == [("delay", 0)]


def test_the_seed_draws_lateness_and_failures():
    text = ONE.replace(" }", ', late = ["4 min", "9 min"] }') + (
        '[[failure]]\nat = ["09:00", "09:03"]\nfault = ["zone Z2 broken-rail", "zone Z5 broken-rail"]\nfor = "1 min"'
    )
    days = []
    for seed in (1, 1, 2, 3, 4):
        game = shift_from(f"seed = {seed}\n{text}")
        solve_shift(game)
        (struck,), (mended,) = happened(game, "fault-struck"), happened(game, "fault-repaired")
        assert mended.at - struck.at == 60_000
        days.append((happened(game, "train-entered")[0].at, struck.at, struck.name))
    assert days[0] == days[1]
    assert all(len(set(column)) > 1 for column in zip(*days, strict=True))


def test_points_do_not_fail_under_a_train():
    game = shift_from(
        ONE.replace("}]", '}, { name = "other", at = "09:09", due = "09:12", from = "main", to = "north" }]')
        + '[[failure]]\nat = "09:01:40"\nfault = "points 5 gaping 9mm"\nfor = "1 min"'
    )
    solve_shift(game)
    assert happened(game, "fault-struck")[0].at > 100_000
    assert game.task().finished


def test_a_failure_that_is_in_hand_at_the_chosen_hour_is_there_at_once():
    game = released("vignier", "09:16")
    assert [str(fault) for fault in game.simulation.faults] == ["zone Z5 broken-rail"]
    play(game, "wait 4m")
    assert game.simulation.faults == []
    assert released("vignier", "09:22").simulation.faults == []


def test_a_shift_runs_past_midnight():
    text = HEAD.replace("09:00", "23:59") + ONE.replace("09:01", "00:01").replace("09:03", "00:04")
    game = begun(read_tutorial(Document("mine.toml", text)))
    solve_shift(game)
    assert (happened(game, "train-entered")[0].at, entries(game)) == (120_000, [])


def test_an_accident_ends_the_shift_and_retry_goes_back():
    game = shift_from(ONE.replace("09:01", "09:02").replace("09:03", "09:05"))
    play(game, "pull 1\nwait until train one on Z5\npush 1\nunseal 5\npull 5")
    assert (game.state(Completion).failed, game.task().lost) == (True, True)
    assert "Score: 0 out of 100." in told(game, "debrief")
    play(game, "retry\nwait 10m")
    assert game.task().finished


def test_a_train_that_is_removed_is_not_worked():
    game = shift_from(ONE)
    play(game, "wait 70s\nremove one")
    assert entries(game) == [("taken-off", 15)]


def test_a_shunt_that_was_stopped_goes_on_when_it_is_started():
    game = released("caen", "14:10")
    play(game, "pull 5A\nwait 20s\nstop pilot-3\nwait 20s\nstart pilot-3\nwait 2m")
    assert [event.zone for event in happened(game, "shunt-ended")] == ["ZA"]


def test_the_panel_and_the_timetable_show_what_is_coming():
    game = released("poitiers")
    assert game.task().text.startswith("Next: 10:41 express-1 (north › A/B/C › south);")
    assert (game.task().number, game.task().count) == (0, 9)
    assert re.search(r"10:41 +express-1 .* here\n", told(game, "wait 90s\ntimetable"))
    speak("fr")
    assert game.task().text.startswith("En gare : express-1")


def test_the_register_is_written_once_and_never_over_a_file(tmp_path):
    game = shift_from(ONE)
    solve_shift(game)
    play(game, f"register {tmp_path}/day")
    written = (tmp_path / "day.txt").read_text(encoding="utf-8")
    assert re.search(r"^09:01:00  .*\bone\b", written, re.M)
    assert written.endswith("Score: 100 out of 100.\n")
    for name in ("day.txt", "day.py"):
        with pytest.raises(InputError):
            play(game, f"register {tmp_path}/{name}")
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == [written]


TRAIN = '[[train]]\nname = "one"\nat = "09:01"\ndue = "09:05"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", 'mine.toml:1: "[[train]]" is missing'),
        ("trians = []", 'mine.toml:6: there is no key "trians" here. Did you mean "train"?'),
        (TRAIN + "form = 1", 'mine.toml:10: train 1: there is no key "form" here. Did you mean "from"?'),
        (TRAIN + 'from = "mian"', 'mine.toml:10: train 1: there is no end "mian". Did you mean "main"?'),
        (TRAIN + 'service = "good"', "mine.toml:10: train 1:"),
        (TRAIN + 'from = "main"', 'mine.toml:6: train 1: "to" is missing'),
        (TRAIN + 'from = "main"\nto = "branch"', "mine.toml:6: train 1: no track takes one"),
        (TRAIN + 'from = "main"\non = "Z2"\nto = "north"', 'mine.toml:10: train 1: "from" does not go with'),
        (TRAIN + 'service = "goods"\nlate = [9, 1]', 'mine.toml:11: train 1: "late" takes one value'),
        (TRAIN + 'service = "goods"\nlength = 0', "mine.toml:11: train 1: 0"),
        (TRAIN.replace("09:05", "09:00") + 'service = "goods"', "mine.toml:9: train 1: 09:00 is too early"),
        (TRAIN.replace("09:01", "08:59") + 'service = "goods"', "mine.toml:8: train 1: 08:59 is too early"),
        ((TRAIN + 'service = "goods"\n') * 2, 'mine.toml:12: train 2: the name "one" is taken'),
        (
            ONE + '[[failure]]\nat = "09:01"\nfault = "points 9 obstructed"',
            "mine.toml:9: failure 1: there is no points",
        ),
        (ONE + 'colleague = "north"', 'mine.toml:7: there is no box "north"'),
        ("train = 3", "mine.toml:6: train 1: this value is of the wrong type"),
    ],
)
def test_a_bad_timetable_is_told_with_its_line(text, message):
    with pytest.raises(InputError) as error:
        shift_from(text)
    assert tell_problems(error.value).startswith(message)


@pytest.mark.parametrize(("at", "message"), [("08:00", "from 09:00 to 09:01"), ("noon", "not a time of day")])
def test_an_hour_outside_the_timetable_is_refused(at, message):
    with pytest.raises(InputError) as error:
        shift_from(ONE, at)
    assert message in tell_problems(error.value)


def test_the_box_in_rear_waits_for_line_clear_but_not_for_ever():
    game = released("bretigny", "06:45")
    play(game, "pull LX\npull M2\nwait until train express-9 past S1\npush M2\npull S1\nwait 8m")
    assert "waits for line clear" in game.outcome.remarks[-1].text
    assert len(happened(game, "train-entered")) == 1
    play(game, "wait 5m")
    assert len(happened(game, "train-entered")) == 2


def test_the_shift_in_the_manual_can_be_worked():
    manual = (Path(__file__).parents[2] / "docs" / "shifts.md").read_text(encoding="utf-8")
    game = begun(read_tutorial(Document("manual.toml", re.search(r"```toml\n(.*?)```", manual, re.S)[1])))
    solve_shift(game)
    assert game.task().finished
    assert score.score(score.entries(game, game.directors[0].timetable)) == 100
