"""Neighbours, the telephone, days, and the score that is earned."""

import pytest

from desk_follower import work
from playing import happened, play
from voyant.cli import main
from voyant.game.memory import Completion
from voyant.loader.errors import InputError
from voyant.loader.source_map import Document
from voyant.play import new_game
from voyant.play.games import GAMES
from voyant.prose.errors import tell_problems
from voyant.prose.narration import narrate
from voyant.sim.events import SignalPassed
from voyant.sim.snapshot import take_snapshot
from voyant.storage import progress
from voyant.teaching import score
from voyant.teaching.catalogue import built_in_tutorials
from voyant.teaching.debrief import debrief
from voyant.teaching.shift import solve_shift
from voyant.teaching.standing import standings
from voyant.teaching.start import tutorial_game
from voyant.teaching.timetable import BestOrder
from voyant.teaching.tutorial import load_tutorial, read_tutorial
from voyant.traffic.state import Manner

SHIFTS = [one.id for one in built_in_tutorials() if one.kind == "shift"]
PERSON = Manner(5000, 20_000)
VIGNIER = (
    'format = 1\nkind = "shift"\nstation = "vignier"\nwith = { protection = "zone" }\nbegins = "09:00"\n'
)
BOTH = """neighbour = [
    { end = "main", line = "in", section = 1000 },
    { end = "north", line = "out", section = 2000, levers = ["1", "3"], unless = "lever 5 reversed" },
]
"""
PAIR = """train = [
    { name = "goods", at = "09:01", due = "09:15", service = "passenger", speed = 30, weight = 1, after = "fast" },
    { name = "fast", at = "09:02", due = "09:06", service = "passenger", weight = 3 },
]
"""
ONE = 'train = [{ name = "one", at = "09:01", due = "09:03", from = "main", to = "north" }]\n'
SINGLE = """format = 1
kind = "shift"
station = "poitiers"
begins = "10:00"
neighbour = [{ end = "north", line = "single", section = 1000, levers = ["NA", "NB", "NC"], box = "north" }]
train = [
    { name = "in", at = "10:01", due = "10:20", service = "express", calling = "A" },
    { name = "out", at = "10:02", due = "10:20", on = "A", to = "north", length = 20 },
]
"""


def shift(text, seed=None):
    tutorial = load_tutorial(text) if text in SHIFTS else read_tutorial(Document("mine.toml", text))
    game = tutorial_game(GAMES, tutorial, seed=seed)
    game.begin()
    return game


def timetable(game):
    return game.directors[0].timetable


def costs(game):
    return [(one.what, one.cost) for one in score.entries(game, timetable(game)) if one.cost]


def total(game):
    return score.score(score.entries(game, timetable(game)))


def phases(game):
    return {one.booking.name: one.phase for one in standings(game, timetable(game))}


def told(game, line):
    return " ".join(passage.text for passage in narrate(game, game.command(line)))


# The block


def test_a_train_comes_only_once_it_is_accepted_and_takes_its_time_over_the_section():
    game = shift(VIGNIER + BOTH + PAIR)
    play(game, "expect refused press accept-main\nwait 10m\nexpect bell from-main ringing")
    assert happened(game, "train-entered") == []
    play(game, "accept\nexpect bell from-main silent\nexpect voyant from-main red\nwait 3m")
    assert [(one.train, one.at) for one in happened(game, "train-entered")] == [("goods", 600_000 + 120_000)]
    assert phases(game) == {"goods": "here", "fast": "held"}


def test_a_train_that_is_held_back_lets_the_next_be_offered_and_is_offered_again():
    game = shift(VIGNIER + BOTH + PAIR)
    play(game, "wait 1m\nrefuse\nexpect bell from-main silent\nwait 1m")
    assert phases(game) == {"goods": "held", "fast": "offered"}
    assert "It is fast that is on offer" in told(game, "accept goods")
    play(game, "accept fast\noffer fast\npull 1\nwait until train fast past 1\nexpect bell from-main ringing")
    assert phases(game) == {"goods": "offered", "fast": "here"}


def test_trains_that_are_all_held_back_are_offered_in_turn():
    game = shift(VIGNIER + BOTH + PAIR)
    play(game, "wait 2m\nrefuse\nrefuse\nrefuse\naccept fast")
    assert phases(game) == {"goods": "held", "fast": "accepted"}


def test_line_clear_is_for_one_train_and_comes_again_when_that_has_reached_the_neighbour():
    game = shift(VIGNIER + BOTH + PAIR)
    assert "To free it, press offer-north." in told(game, "pull 1")
    play(game, "wait 1m\naccept\noffer\npull 1\nwait until train goods past 1\npush 1\noffer")
    refusal = told(game, "pull 1")
    assert "your last train has not reached the neighbour" in refusal
    assert "pull 5" not in refusal
    play(game, "wait until voyant to-north green")
    assert game.simulation.now == happened(game, "train-left")[0].at + 240_000


def test_to_send_a_train_on_without_line_clear_costs_dear():
    game = shift(VIGNIER + BOTH + PAIR)
    play(game, "wait 1m\naccept\nwait 4m\nauthorise goods\nwait 30s")
    assert ("no-line-clear", 15) in costs(game)


def test_a_single_line_is_given_to_one_side_at_a_time():
    game = shift(SINGLE)
    play(game, "wait 1m\noffer\npull NA\nexpect refused press accept-north")
    play(game, "push NA\naccept\nexpect voyant to-north unlit\nexpect refused pull NA")
    play(game, "offer\nwait 1m\nexpect voyant to-north yellow\nexpect refused pull NA")


def test_a_train_with_no_room_does_not_keep_the_single_line_for_ever():
    game = shift(SINGLE)
    play(game, "wait 1m\naccept")
    solve_shift(game)
    assert [one.train for one in happened(game, "train-left")] == ["out", "in"]


def test_a_neighbours_end_may_be_written_in_any_case_and_his_bell_stops_with_the_shift():
    game = shift(VIGNIER + 'overtime = "5 min"\n' + BOTH.replace('"main"', '"Maïn"') + PAIR)
    play(game, "wait 5m\nexpect bell from-main ringing\nwait 1h\nexpect bell from-main silent")
    assert (game.finished, game.simulation.now) == (True, 20 * 60_000)


def test_the_neighbours_keys_are_out_of_reach():
    game = shift(VIGNIER + BOTH + PAIR)
    assert "out of your reach" in told(game, "hold main-offers")
    play(game, "expect voyant from-main unlit")


def test_block_working_survives_a_save_an_undo_and_an_export(tmp_path):
    whole, cut = (shift(VIGNIER + 'lineman = "1 min"\n' + BOTH + PAIR) for _ in range(2))
    play(whole, "autopilot on\nwait 8m")
    play(
        cut,
        "autopilot on\n" + "wait 7s\n" * 30 + f"save {tmp_path}/a.save\nwait 3m\nrestore {tmp_path}/a.save",
    )
    play(cut, "wait 2m\nundo\nwait 270s")
    assert (take_snapshot(cut.simulation), cut.memory) == (take_snapshot(whole.simulation), whole.memory)
    play(cut, f"export {tmp_path}/day.play")
    assert main(["run", f"{tmp_path}/day.play"]) == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BOTH.replace('"main"', '"mian"') + ONE, 'mine.toml:7: neighbour 1: there is no end "mian"'),
        (BOTH.replace('"3"', '"33"') + ONE, 'mine.toml:8: neighbour 2: there is no lever "33"'),
        (BOTH.replace("lever 5", "lever 55") + ONE, "mine.toml:8: neighbour 2: there is no lever"),
        (
            BOTH.replace('"north"', '"MAIN"') + ONE,
            "mine.toml:8: neighbour 2: end MAIN has a neighbour already",
        ),
        (BOTH.replace('"in"', '"up"') + ONE, "mine.toml:7: neighbour 1:"),
        (BOTH.replace("1000", "0") + ONE, "mine.toml:7: neighbour 1: 0"),
        (BOTH.replace("1000", '1000, box = "E"') + ONE, 'mine.toml:7: neighbour 1: there is no box "E"'),
        (PAIR, 'mine.toml:7: train 1: "before" is missing'),
        (
            BOTH + PAIR.replace('after = "fast"', 'after = "fats"'),
            'mine.toml:11: train 1: there is no train "fats"',
        ),
        (ONE.replace(" }", ', days = "hard" }'), "mine.toml:6: no train runs on the easy day"),
        (ONE.replace(" }", ', days = "wet" }'), "mine.toml:6: train 1:"),
        (ONE.replace(" }", ", weight = -1 }"), "mine.toml:6: train 1: -1 is out of range"),
        (ONE.replace(" }", ', platform = "Z2" }'), "mine.toml:6: train 1:"),
    ],
)
def test_a_bad_neighbour_or_day_is_told_with_its_line(text, message):
    with pytest.raises(InputError) as error:
        shift(VIGNIER + text)
    assert tell_problems(error.value).startswith(message)


# The telephone

BROKEN = (
    ONE.replace(" }", ', late = "9 min" }') + '[[failure]]\nat = "09:01"\nfault = "zone Z5 broken-rail"\n'
)


def test_the_lineman_comes_only_when_called_and_takes_his_time():
    game = shift(VIGNIER + 'lineman = "3 min"\n' + BROKEN)
    assert "By telephone: one is running 9 min late." in [one.text for one in game.outcome.remarks]
    assert "nothing to mend" in told(game, "telephone")
    play(game, "wait 5m")
    assert "Expect it mended at 09:08:00" in told(game, "repair zone Z5")
    play(game, "wait 179s")
    assert game.simulation.faults
    play(game, "wait 2s\nwait 1s\nundo")
    assert not game.simulation.faults


def test_a_repair_is_free_where_there_is_no_lineman():
    game = shift(VIGNIER + BROKEN)
    play(game, "wait 2m\nrepair zone Z5")
    assert not game.simulation.faults


# The score


def test_a_train_counts_as_soon_as_it_is_overdue():
    game = shift(VIGNIER + ONE)
    play(game, "wait 5m")
    assert costs(game) == [("overdue", 4)]
    play(game, "wait 2h")
    assert costs(game) == [("never-worked", 100)]


def test_a_bell_left_ringing_a_signal_left_open_and_hints_count():
    game = shift(VIGNIER + BOTH + PAIR.replace("09:06", "09:30"))
    play(
        game,
        "wait 3m\nhint\nhint\naccept\noffer\npull 1\nwait until train goods past 1\nrefuse\nwait 2m\nhint",
    )
    assert sorted(costs(game)) == [("bell", 2), ("hints", 2), ("signal-left-open", 2)]


@pytest.mark.parametrize(
    ("lines", "ticked"),
    [("pull 1\nwait 5m", True), ("autopilot on\nwait 5m", False), ("wait 70s\nremove one", False)],
)
def test_only_a_shift_that_the_player_worked_is_ticked(tmp_path, lines, ticked):
    (path := tmp_path / "mine.toml").write_text(VIGNIER + ONE, encoding="utf-8")
    game = new_game.learn(str(path))
    play(game, lines)
    assert game.finished
    assert (str(path) in progress.finished()) == ticked != game.state(Completion).unearned


def test_the_debrief_finds_the_decision_behind_a_delay_and_goes_back_before_it():
    game = shift(VIGNIER + BOTH + PAIR)
    play(game, "wait 10s\nwait 10s")
    solve_shift(game, first_come=True)
    found = debrief(game, timetable(game))
    (moment,) = found.moments
    assert (moment.train, moment.cost) == ("fast", 100 - found.score)
    assert moment.text.endswith("behind goods")
    for run in found.runs:
        assert [point.at for point in run.real] == sorted(point.at for point in run.real)
        assert (run.real[0], run.real[-1].metres) == (run.booked[0], run.booked[-1].metres)
        assert run.booked[-1].at == run.booking.due
    game.rewind(moment.position)
    assert set(phases(game).values()) <= {"expected", "offered", "held"}


# The built-in shifts


def test_the_console_draws_a_new_day_and_a_seed_repeats_one():
    assert {timetable(new_game.learn("vignier-shift")).day for _ in range(3)} == {"easy"}
    assert len({new_game.learn("vignier-shift", day="hard").seed for _ in range(3)}) > 1
    assert new_game.learn("vignier-shift", new_day=False).seed == 1
    assert [timetable(new_game.learn("vignier-shift", seed=seed)).day for seed in (7, 8)] == [
        "ordinary",
        "hard",
    ]
    for name, seed in (("vignier-shift", -1), ("first-train", 1)):
        with pytest.raises(InputError):
            new_game.learn(name, seed=seed)


@pytest.mark.parametrize("name", SHIFTS)
def test_every_shift_has_three_days_and_three_decisions_on_each(name):
    from voyant.teaching.read_timetable import read_timetable

    game = tutorial_game(GAMES, tutorial := load_tutorial(name))
    easy, ordinary, hard = map(read_timetable(tutorial, game.station).drawn, range(3))
    assert len(easy.bookings) < len(ordinary.bookings) < len(hard.bookings)
    assert len(easy.failures) < len(ordinary.failures) < len(hard.failures)
    assert sum(one.best != BestOrder() for one in easy.bookings) >= 3
    assert len({ordinary.failures[0].drawn(seed) for seed in (1, 4, 7)}) == 3


@pytest.mark.slow
@pytest.mark.parametrize("name", SHIFTS)
def test_doing_nothing_and_taking_trains_as_they_come_score_within_their_bounds(name):
    idle, plain = shift(name), shift(name)
    play(idle, "wait 2h")
    solve_shift(plain, PERSON, first_come=True)
    assert (idle.finished, idle.state(Completion).unearned) == (True, True)
    assert total(idle) <= 30
    assert 50 <= total(plain) <= 80


def test_a_lever_put_half_way_back_is_not_pulled_again_without_line_clear():
    game = new_game.learn("bordeaux-shift", seed=0)
    work(game, lambda: any(isinstance(one, SignalPassed) and one.signal == "S9" for one in game.register))
    list(game.play("wait 5s; push S9; wait 3s"))
    lever = game.station.levers["S9"]
    list(game.play("pull S9"))
    assert game.simulation.position("S9") in lever.midway
    list(game.play("push S9"))
    assert lever.positions[game.simulation.position("S9")] == "normal"
