"""The words of `why` and of refusals."""

import pytest

from playing import game_at, game_from, play
from voyant.explain.causes import LeverQuestion
from voyant.explain.why_refused import Detail, why_refused
from voyant.game.memory import Secrecy
from voyant.i18n import speak
from voyant.names import Ref
from voyant.prose.narration import narrate
from voyant.prose.why.causes import what_holds

STICK = """
[lever.start]
[lever.stop]
[relay.R]
feed = "(lever start reversed or R) and lever stop normal"
[relay.T]
feed = "R"
pick = 7
"""
RODARY_STALLED = "fault points 1 obstructed; pull 1; wait 5s"


def on_plate(game, lever):
    return why_refused(game.view, LeverQuestion(lever), Detail.CAUSES)


def told(game, lines):
    """All that is said of the last command."""
    return "\n".join(passage.text for passage in narrate(game, play(game, lines)))


def in_order(text, *parts):
    places = [text.index(part) for part in parts]
    return places == sorted(places)


def test_a_refusal_gives_the_cause_and_the_remedy_and_why_adds_the_relays():
    game = game_at("poitiers")
    text = told(game, "train goods on A toward south; train local on C toward south; pull CN; try pull MN")
    assert "R1A" not in text
    text = told(game, "why")
    assert in_order(
        text,
        "the goods train stands on zone A",
        "wait for that train to leave",
        "set the road for B: push CN, pull 1, then pull CN",
        "R1A",
        "R2A",
        "VMN",
    )
    assert "local" not in text
    assert "R2C" not in text


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_remedy_can_be_typed_as_it_is_written(language):
    speak(language)
    game = game_at("poitiers")
    text = told(game, "pull CN; pull MN; try pull 1")
    steps = (
        text.split(". ")[-1].split(", ", 1)[1] if language == "en" else text.split(". ")[-1].split(" : ")[1]
    )
    play(game, f"{steps.removesuffix('.')}\npull 1")
    assert [entry.line for entry in game.journal.entries[-3:]] == ["push MN", "push CN", "pull 1"]


def test_a_lever_is_explained_before_the_pull_with_the_foot_switch_down():
    game = game_at("poitiers")
    text = told(game, "pull CN; occupy A; why lever MN")
    assert "strap lies across zone A" in text
    assert "foot" not in text
    assert "hold the foot switch of MN" in told(game, "vacate A; try pull MN without foot")
    assert "foot switch of MN" in told(game, "why")
    assert play(game, "hold the foot switch of MN").line == "hold foot-MN"


def test_the_brief_is_one_line_or_none():
    game = game_at("poitiers")
    assert what_holds(game, on_plate(game, "CN")) == ""
    assert what_holds(game, on_plate(game, "MN")) == "lever CN is normal"
    play(game, "pull CN; occupy A")
    assert on_plate(game, "MN").holders == (Ref("zone", "A"),)


def test_a_delay_is_given_with_the_time_left():
    assert "its delay has 4.5 s to run" in told(game_from(STICK), "pull start; wait 2.5s; why T")


def test_a_stick_relay_tells_what_dropped_it_and_when():
    game = game_from(STICK)
    play(game, "clock 9:00; pull start; push start; wait 65s; pull stop; wait 10s; push stop; wait 1m")
    text = told(game, "why T")
    assert "Relay R dropped at 09:01:05, when lever stop was pulled" in text
    assert "pull start, then wait 7 s" in text


def test_the_train_that_dropped_a_stick_relay_is_named_after_it_has_gone():
    game = game_at("bretigny")
    play(game, "train goods on V16 toward orleans length 50m; wait 5s; remove goods")
    text = told(game, "why relay RA")
    assert "when the goods train came onto zone V16" in text
    assert "pull S2" in text


def test_a_bare_why_takes_the_latest_of_refusal_bell_and_accident():
    game = game_at("poitiers")
    assert "Nothing has been refused" in told(game, "why")
    assert "lever CN is normal" in told(game, "try pull MN; why")
    assert "was refused at 10:40:00" in told(game, "pull CN; why")
    play(game, "pull MN; train express from north speed 80km/h; wait until train express past MN")
    assert "To silence it, push MN" in told(game, "train shunt on A toward south length 390m; why")
    text = told(game, "wait 5m; why")
    assert in_order(text, "Collision", "passed signal MN (open)", "The north bell had been ringing", "undo")


def test_points_moved_under_a_train_are_traced_to_the_lever():
    game = game_at("vignier")
    text = told(
        game,
        "pull 1; train t from main; wait until train t past 1; push 1; wait until train any over 5\npull 5; why",
    )
    assert in_order(text, "Derailment", "points 5", "when lever 5 was pulled")


def test_a_stopped_train_leads_to_its_signal_and_the_levers_for_it():
    game = game_at("poitiers")
    text = told(game, "pull 1; pull CN; train t from north; wait until train t stopped; why train t")
    assert in_order(text, "held by signal SB", "pull 3, then pull SB")
    assert '"start u"' in told(game, "train u on A toward south; why u")


def test_a_lever_stopped_midway():
    game = game_at("paris-lyon")
    assert "points 1 are still moving" in told(game, "pull 1; try pull 1")
    assert in_order(
        told(game_at("paris-lyon"), f"{RODARY_STALLED}; try pull 1"), "caught", "repair points 1", "push 1"
    )


def test_a_panel_at_stop_names_its_own_section_only():
    text = told(game_at("rueil"), "occupy C1; occupy C3; why signal 1")
    assert "zone C1" in text
    assert "C2" not in text
    assert "C3" not in text
    assert told(game_at("rueil"), "why relay B4").startswith("Relay B4 is up: no train is on zone C4.")


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("train a on A toward south length 399m; try train b on A toward south", "no room"),
        ("train a on A toward south; try shunt a to B", "two moves"),
        ("train a on A toward south; train b on B toward south; try couple a b", "10 m between"),
        ("train a from north; train b on B toward south; try couple a b", '"stop a"'),
    ],
)
def test_an_impossible_order_says_what_to_do(lines, words):
    game = game_at("poitiers")
    assert words in told(game, lines)
    assert words in told(game, "why")


def test_a_long_cascade_is_told_in_a_few_sentences():
    relays = "".join(f'[relay.R{at + 1}]\nfeed = "R{at}"\n' for at in range(10_000))
    game = game_from('[lever.a]\n[relay.R0]\nfeed = "lever a reversed"\n' + relays)
    text, *outline = told(game, "why R10000 more").splitlines()
    assert "pull a" in text
    assert len(text) < 400
    assert len(outline) < 100


def test_a_ladder_of_diamonds_is_not_walked_path_by_path():
    text = '[lever.a]\n[relay.R0]\nfeed = "lever a reversed"\n'
    for at in range(1100):
        text += f'[relay.L{at}]\nfeed = "R{at}"\n[relay.R{at + 1}]\nfeed = "R{at} and L{at}"\n'
    assert "pull a" in told(game_from(text), "why R1100")


@pytest.mark.parametrize("joint", ["all", "any"])
def test_a_wide_feed_is_counted_rather_than_listed(joint):
    names = [f"k{at}" for at in range(1000)]
    feed = {"all": " and ", "any": " or "}[joint].join(f"lever {name} reversed" for name in names)
    text = told(
        game_from("".join(f"[lever.{name}]\n" for name in names) + f'[relay.R]\nfeed = "{feed}"'), "why R"
    )
    assert "k0" in text
    assert len(text) < 400


def test_a_loop_that_nothing_can_start_and_a_trembler():
    game = game_from(
        '[relay.A]\nfeed = "B"\n[relay.B]\nfeed = "A"\n[relay.T]\nfeed = "not T"\npick = 0.001\ndrop = 0.001'
    )
    assert "nothing can change that" in told(game, "why A")
    assert "its delay has 0.1 s to run" in told(game, "why T")


@pytest.mark.parametrize(
    "fault", ["wire R2A broken", "relay R1A open-coil", "zone A broken-rail", "supply cell-A off"]
)
def test_in_a_case_every_fault_with_one_symptom_gets_the_same_words(fault):
    def transcript(fault):
        game = game_at("poitiers")
        game.remember(Secrecy(secret=True))
        lines = [f"fault {fault}", "pull CN", "try pull MN", "why", "why more", "look", "levers", "register"]
        lines += [f"list {kind}" for kind in ("relay", "zone", "supply", "lock", "points")]
        things = ("relay R1A", "relay R2A", "zone A", "supply cell-A", "voyant A", "lock VMN", "lever MN")
        lines += [f"{verb} {thing}" for verb in ("why", "examine", "circuit") for thing in things]
        return [told(game, line) for line in lines], on_plate(game, "MN")

    assert transcript(fault) == transcript("contact R2A:R1A open")
