"""Sentences at stations that the grammar was not built on: those that `voyant design` writes."""

import pytest

from try_sentences import try_sentence
from voyant.cli import main

PLAN = """
format = 1
title = "A junction"
[line]
down.plan = "end west, 400m, signal DD >, 700m, signal DM + DB >, 60m, points 1, 600m, end east"
up.plan = "end out, 600m, points 2, 50m, crossing X, 80m, signal UM <, 600m, end in"
down-branch.plan = "points 1, 50m, crossing X, 600m, end south"
up-branch.plan = "points 2, 120m, signal UB <, 600m, end branch"
[signal.DD]
type = "warning"
"""


@pytest.mark.parametrize(
    "style", ["transit", *(pytest.param(one, marks=pytest.mark.slow) for one in ("frame", "relay"))]
)
def test_a_designed_box_takes_sentences(style, tmp_path):
    (tmp_path / "plan.toml").write_text(PLAN)
    station = str(tmp_path / "junction.toml")
    assert main(["design", str(tmp_path / "plan.toml"), "--style", style, "--out", station]) == 0

    def said(sentence):
        return try_sentence(station, ["traffic off", "call"], sentence, "en")

    assert said("send the express down the branch").lines == ["route for express-1 to south"]
    assert said("set the road from the branch").lines == ["route UB to out"]
    assert said("set a route from the west to the south").lines == ["route west to south"]
    assert said("garer l'express").error == "no-siding"
    if style == "transit":
        assert said("renverse l'aiguille 2").error == "no-lever"
