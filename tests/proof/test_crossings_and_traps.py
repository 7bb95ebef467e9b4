"""The prover finds the accidents of crossings and trap points, and proves the locking that prevents them."""

import pytest

from layouts import TRAPPED, diamond, double_slip, scissors
from playing import game_from, station_from
from voyant.proof.engine.scheduler import Budget
from voyant.proof.prover import Proof

SIDEWAYS = "accident collision and train any on {} and train any on {}"


def finding(text, never):
    ends = "".join(f"[end.{name}]\nentry = false\n" for name in ("east", "ae", "bw") if f"end {name}" in text)
    proof = Proof(
        station_from(f'{text}{ends}[guarantee.g]\nnever = "{never}"\nassume = "not incident overrun"'), []
    )
    proof.run(Budget().within(60))
    (found,) = proof.of_kind("guarantee")
    return found


@pytest.mark.parametrize(
    ("text", "never", "cause"),
    [
        (diamond(), SIDEWAYS.format("XA", "XB"), "crossing"),
        (scissors().replace("end bw", "end in"), SIDEWAYS.format("ZD", "ZU"), "crossing"),
        (
            double_slip().replace("end bw", "end in"),
            "accident collision and train any on ZD and train any over 3",
            "crossing",
        ),
        (
            TRAPPED,
            "accident derailment and points T normal and not train any over 1 and not train any on J",
            "trap",
        ),
    ],
    ids=["diamond", "scissors", "slip", "trap"],
)
def test_the_accident_is_found_and_replays(text, never, cause):
    game = game_from(text)
    for line in finding(text, never).counterexample.lines:
        if not line.startswith("expect"):
            list(game.play(line))
    assert game.simulation.accident.cause == cause


def test_no_train_gets_past_a_trap_that_stays_open():
    text = TRAPPED.replace("30m J", "30m J, 20m").replace("[lever.T]\n", "")
    text = text.replace('lever = "T"', 'normal = "true"\nreversed = "false"')
    assert finding(text, "train any on J").arises is False
