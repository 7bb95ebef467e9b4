"""Which trains the prover lets in, and how it counts them."""

import pytest

from playing import station_from
from voyant.proof.engine.scheduler import Budget
from voyant.proof.prover import Proof

LINE = """
[lever.give]
[end.west]
clear = "{clear}"
[end.east]
entry = false
[line.main]
plan = "end west, 500m A, end east"
[guarantee.nothing-comes]
never = "zone A occupied"
"""


def finding_of(text):
    return Proof(station_from(text)).run(Budget().within(60)).findings[0]


def test_no_train_comes_without_line_clear():
    assert finding_of(LINE.format(clear="false")).verdict == "proved"
    assert finding_of(LINE.format(clear="false") + 'using = ["placed-train"]').verdict == "broken"
    assert finding_of(LINE.format(clear="lever give reversed")).counterexample.lines[0] == "pull give"


@pytest.mark.parametrize("pieces", ["300m SL, 40m LC, 600m SL", "90m SL, 40m, 90m SL, 20m A, 20m B, 90m SL"])
@pytest.mark.parametrize(("feed", "verdict"), [("true", "broken"), ("not PASSED", "proved")])
def test_a_long_train_on_a_zone_in_pieces_is_one_train(pieces, feed, verdict):
    text = f"""
        [line.main]
        plan = "end west, 400m, signal S >, treadle T, 100m, {pieces}, 400m, end east"
        [end.east]
        entry = false
        [end.west]
        clear = "{feed}"
        [relay.PASSED]
        feed = "PASSED or treadle T pressed"
        [signal.S]
        feed = "{feed}"
        [guarantee.one-train]
        never = "train two on SL"
        assume = "not incident overrun"
    """
    assert finding_of(text).verdict == verdict
