"""Verdicts that do not wait for the whole circuit, and the verdict on whether it settles."""

import json

import pytest

from playing import station_from
from route_networks import route_network
from track_plans import LOOP, designed
from voyant.cli import main
from voyant.proof.counterexample.by_hand import by_remedies
from voyant.proof.counterexample.replay import ReplayTarget
from voyant.proof.engine.scheduler import Budget, finish
from voyant.proof.export import export
from voyant.proof.prover import Proof
from voyant.proof.refinement import Knowledge
from voyant.proof.report import ProofReport
from voyant.proof.shortcuts import Shortcuts

# The guarantee needs the locking, so it does not hold merely at rest.
LOCKED = """
[lever.a]
[lever.b]
[lock.V]
lever = "a"
feed = "false"
[guarantee.held]
never = "lever a reversed and {more}"
"""
BUZZER = '[relay.X]\nfeed = "lever b reversed and not Y"\n[relay.Y]\nfeed = "X"\n'
RING = '[relay.C0]\nfeed = "(lever b reversed or C199) and lever a normal"\n' + "".join(
    f'[relay.C{n}]\nfeed = "C{n - 1}"\n' for n in range(1, 200)
)


def proof_of(text, **how):
    return Proof(station_from(text)).run(Budget().within(60), **how)


def test_a_route_network_is_decided_with_no_model_of_its_waves():
    station = station_from(route_network(4, 6))
    known = Knowledge.of(station)
    shortcuts = Shortcuts(known.dependencies, known.start, ())
    for claim in station.claims:
        true = claim.name.startswith("true")
        assert (shortcuts.at_rest(claim, Budget()) is not None) == true, claim.name
        assert true or finish(by_remedies(ReplayTarget(station, claim, (), Budget()))), claim.name


def test_routes_that_exclude_one_another_are_proved_to_by_the_coils_nearby():
    station = station_from(designed(LOOP, "relay").text.removeprefix("format = 1\n"))
    known, claim = Knowledge.of(station), station.claims[0]
    shortcuts = Shortcuts(known.dependencies, known.start, ())
    assert shortcuts.at_rest(claim, Budget()) is None
    assert finish(shortcuts.by_widening(claim, Budget()))


def test_an_unrelated_ring_holds_up_no_verdict_and_is_not_exported():
    proof = proof_of(LOCKED.format(more="true") + RING)
    assert (proof.findings[0].verdict, proof.settles) == ("proved", "proved")
    assert b"C0" not in export(proof, Budget()).data


def test_an_export_with_no_time_to_count_the_waves_says_so():
    proof = Proof(station_from(LOCKED.format(more="C9") + RING))
    assert [node.name for node in export(proof, Budget().within(0)).unbounded] == ["C0"]


@pytest.mark.parametrize("more", ["true", "not X"])
def test_a_loop_is_status_2_with_the_verdicts_printed(more, tmp_path, capsys):
    (tmp_path / "box.toml").write_text("format = 1\n" + LOCKED.format(more=more) + BUZZER)
    assert main(["prove", str(tmp_path / "box.toml"), "--json"]) == 2
    report = json.loads(capsys.readouterr().out)
    assert (report["settles"], report["guarantees"][0]["verdict"]) == ("broken", "proved")
    assert report["loop"] == {"lines": ["pull b"], "coils": ["relay X", "relay Y"]}


def test_a_loop_through_a_meter_does_not_settle():
    text = '[lever.a]\n[meter.m]\n[load.l]\nmeter = "m"\ndraw = 2\nfeed = "lever a reversed and not meter m above 1"'
    assert proof_of(text).settles == "broken"


def test_a_slow_loop_beside_one_that_chatters_still_gets_its_waves():
    ring = "".join(f'[relay.C{n}]\nfeed = "C{n - 1} or X"\n' for n in range(1, 25))
    text = f'[lever.a]\n[lever.b]\n{BUZZER}[relay.C0]\nfeed = "lever a reversed or C24"\n{ring}'
    # `lever a free` keeps the claim from the search that needs no model.
    proof = proof_of(text + '[guarantee.g]\nnever = "C24 and lever a free"')
    assert (proof.findings[0].verdict, proof.settles) == ("broken", "broken")


def test_undecided_shows_the_trace_that_would_not_replay():
    station = station_from("""
        [line.main]
        plan = "end west, 100m A, 900m, 100m B, end east"
        [end.east]
        entry = false
        [relay.LATE]
        feed = "zone A occupied or LATE"
        pick = 0.1
        [guarantee.slow-trains]
        never = "zone B occupied and not LATE"
    """)
    proof = Proof(station)
    proof.run(Budget(cancelled=lambda: proof.findings[0].obstacle == "replay").within(60))
    report = " ".join(ProofReport(proof, {}, 500).lines())
    assert "This trace would not replay: train t1 from west; wait until train t1 on A;" in report


@pytest.mark.parametrize("workers", [1, 3])
def test_each_verdict_is_told_once_as_it_comes(workers):
    told = []
    text = (
        LOCKED.format(more="true")
        + '[guarantee.no]\nnever = "lever b reversed"\n[guarantee.rest]\nnever = "false"'
    )
    proof = proof_of(text, workers=workers, on_verdict=lambda one: told.append((one.claim.name, one.verdict)))
    assert (told[0], sorted(told[1:])) == (("rest", "proved"), [("held", "proved"), ("no", "broken")])
    assert proof.findings[1].counterexample.lines[0] == "pull b"
