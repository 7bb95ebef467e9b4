"""Verdicts on circuits with no track."""

import random
from contextlib import suppress

import pytest

from playing import station_from
from voyant.loader.errors import InputError
from voyant.loader.faults import read_fault
from voyant.proof.engine.scheduler import Budget, finish
from voyant.proof.engine.transition_system import Invariant
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.model.model import Model, Precision
from voyant.proof.portfolio import Portfolio
from voyant.proof.prover import Proof
from voyant.proof.refinement import Refinement
from voyant.relays.circuit import NeverSettles
from voyant.sim.simulation import Simulation
from voyant.sim.snapshot import from_snapshot, take_snapshot


def proof_of(text, *faults):
    station = station_from(text)
    return Proof(station, [read_fault(station, fault) for fault in faults]).run(Budget().within(120))


def verdicts(text, *faults):
    return [finding.verdict for finding in proof_of(text, *faults).findings]


def random_circuit(rng):
    """Delays are of a few milliseconds, so that the simulator can be tried at every instant."""
    relays = [f"R{n}" for n in range(rng.randint(2, 5))]
    three = rng.choice([*relays, "", ""])
    contacts = ["lever a reversed", "lever b reversed", "button c pressed", *relays]
    contacts += [f"relay {three} left", f"relay {three} right"] * bool(three)

    def contact(pool=contacts):
        return rng.choice(("", "", "not ")) + rng.choice(pool)

    def feed():
        return " or ".join(
            " and ".join(contact() for _ in range(rng.randint(1, 3))) for _ in range(rng.randint(1, 2))
        )

    lines = ["[lever.a]", "[lever.b]", "[button.c]"]
    for relay in relays:
        lines.append(f"[relay.{relay}]")
        lines += [f'{key} = "{feed()}"' for key in (("left", "right") if relay == three else ("feed",))]
        lines += [f"{key} = {rng.randint(1, 3) / 1000}" for key in ("pick", "drop") if rng.random() < 0.3]
        lines += [f'latch = "{contact()}"'] * (relay != three and rng.random() < 0.15)
    tensed = [f"relay {relay} {tense} up" for relay in relays for tense in ("was", "becomes")]
    for n in range(3):
        never = " and ".join([contact(relays), contact(relays), contact([*contacts, *tensed])])
        lines += [f"[guarantee.g{n}]", f'never = "{never}"']
        lines += ["for = 0.002"] * (rng.random() < 0.25 and "relay" not in never)
    return "\n".join(lines)


def broken_by_exhaustive_play(station):
    """Raises `NeverSettles` if the circuit can be made to chatter."""
    moves = [
        *(
            lambda box, lever=lever: box.move(lever, lever.positions[1 - box.position(lever.name)])
            for lever in station.levers.values()
        ),
        lambda box: box.press("c", down=box.state("button", "c") == "released"),
        lambda box: box.advance(box.now + 1),
    ]
    start = Simulation(station)
    broken, seen, pending = set(start.monitor.met_at), set(), [take_snapshot(start)]
    for snapshot in pending:
        for move in moves:
            box = from_snapshot(station, snapshot)
            move(box)
            broken |= set(box.monitor.met_at)
            timers = tuple(sorted((node, due - box.now, to) for node, (due, to) in box.relays.timers.items()))
            holding = tuple(
                sorted(
                    (key, box.now - since)
                    for key, since in box.monitor.holding_since.items()
                    if key not in broken
                )
            )
            if (state := (tuple(box.values), timers, holding)) not in seen:
                seen.add(state)
                pending.append(take_snapshot(box))
    return {key.name for key in broken}


@pytest.mark.slow
def test_verdicts_on_random_circuits_agree_with_exhaustive_play():
    tally = dict.fromkeys(("proved", "broken", "chatter"), 0)
    for seed in range(80):
        text = random_circuit(random.Random(seed))
        try:
            broken = broken_by_exhaustive_play(station_from(text))
        except NeverSettles:
            with suppress(InputError):
                assert proof_of(text).settles == "broken", seed
            tally["chatter"] += 1
            continue
        proof = proof_of(text)
        assert proof.settles == "proved", seed
        for finding in proof.findings:
            assert finding.verdict == ("broken" if finding.claim.name in broken else "proved"), (
                seed,
                finding.claim.name,
            )
            tally[finding.verdict] += 1
    assert min(tally.values()) >= 10, tally


RACE = """
[lever.go]
[relay.A]
feed = "lever go reversed"
pick = {a}
[relay.B]
feed = "lever go reversed"
pick = {b}
[guarantee.a-first]
never = "B and not A"
"""


@pytest.mark.parametrize(
    ("a", "b", "verdict"),
    [
        (3, 5, "proved"),
        (5, 3, "broken"),
        (4, 4, "proved"),
        (3599.999, 3600, "proved"),
        (3600, 3599.999, "broken"),
    ],
)
def test_a_guarantee_may_rest_on_one_delay_being_shorter(a, b, verdict):
    assert verdicts(RACE.format(a=a, b=b)) == [verdict]


CHAIN = """
[lever.go]
[relay.A]
feed = "lever go reversed"
pick = 2
[relay.B]
feed = "A"
pick = 2
[guarantee.prompt]
never = "lever go reversed and not B"
for = {lasting}
"""


@pytest.mark.parametrize(("lasting", "verdict"), [(5, "proved"), (4, "proved"), (3.999, "broken")])
def test_delays_add_up(lasting, verdict):
    assert verdicts(CHAIN.format(lasting=lasting)) == [verdict]


@pytest.mark.parametrize(("lasting", "tick", "proved"), [(5, 1000, True), (5, 1500, False), (3, 500, False)])
def test_counting_in_ticks_proves_only_what_is_so(lasting, tick, proved):
    station = station_from(CHAIN.format(lasting=lasting))
    model = Model(station, Assumptions(), station.claims, Precision(tick=tick), Budget())
    portfolio = Portfolio(model, (), Budget())
    finish(portfolio.walk())
    assert isinstance(finish(portfolio.miner.prove(model.goals[0])), Invariant) == proved


def test_a_guarantee_about_time_is_proved_at_a_station_too_large_to_visit():
    levers = "\n".join(
        f'[lever.k{n}]\n[relay.K{n}]\nfeed = "lever k{n} reversed"\ndrop = {n + 1}' for n in range(14)
    )
    text = CHAIN.format(lasting=5).replace(
        "and not B", "and not B and " + " and ".join(f"K{n}" for n in range(14))
    )
    (finding,) = proof_of(f"{text}\n{levers}").findings
    assert (finding.verdict, finding.method) == ("proved", "induction")
    assert finding.tick is not None


def test_a_counterexample_may_need_a_lever_worked_within_a_window():
    (finding,) = proof_of("""
        [lever.a]
        [lever.b]
        [relay.EARLY]
        feed = "lever a reversed"
        pick = 10
        [relay.LATE]
        feed = "lever a reversed"
        pick = 10.5
        [relay.SLOW]
        feed = "lever b reversed"
        pick = 7
        [guarantee.missed]
        never = "relay SLOW becomes up and EARLY and not LATE"
    """).findings
    assert finding.counterexample.lines[:4] == ("pull a", "wait 3s", "pull b", "wait 7s")


def counter(bits):
    lines, clock = ["[lever.tick]"], "lever tick reversed"
    for n in range(bits):
        lines += [
            f"[relay.M{n}]",
            f'feed = "({clock} and not Q{n}) or (M{n} and not {clock}) or (M{n} and not Q{n})"',
        ]
        lines += [
            f"[relay.Q{n}]",
            f'feed = "(M{n} and not {clock}) or (Q{n} and {clock}) or (M{n} and Q{n})"',
        ]
        clock = f"Q{n}"
    return "\n".join(
        [*lines, "[guarantee.never-full]", f'never = "{" and ".join(f"Q{n}" for n in range(bits))}"']
    )


def test_a_deep_counterexample_is_found():
    (finding,) = proof_of(counter(8)).findings
    assert sum(line in ("pull tick", "push tick") for line in finding.counterexample.lines) == 2 * 255


def test_a_flicker_between_waves_is_caught_by_a_stick_relay():
    text = """
        [lever.a]
        [relay.A]
        feed = "lever a reversed"
        [relay.PULSE]
        feed = "lever a reversed and not A"
        [relay.S]
        feed = "PULSE or S"
        [guarantee.pulse]
        never = "PULSE"
        [guarantee.stick]
        never = "S"
    """
    assert verdicts(text) == ["proved", "broken"]


def test_a_loop_is_given_as_many_waves_as_it_needs():
    ring = [f'[relay.R{n}]\nfeed = "R{n - 1} and lever b normal"' for n in range(1, 30)]
    text = "\n".join(['[lever.a]\n[lever.b]\n[relay.R0]\nfeed = "lever a reversed or R29"', *ring])
    proof = proof_of(
        text + '\n[guarantee.g]\nnever = "R15 and not R29"\n[guarantee.h]\nnever = "R29 and lever a normal"'
    )
    assert [finding.verdict for finding in proof.findings] == ["proved", "broken"]
    assert max(proof.known.precision.unroll_depth.values()) >= 30


def test_a_circuit_that_can_chatter_is_bad_input_even_with_no_guarantee():
    proof = proof_of(
        '[lever.a]\n[lever.b]\n[relay.R]\nfeed = "lever a reversed and lever b reversed and not R"'
    )
    assert sorted(proof.chatter.lines) == ["pull a", "pull b"]


GUARDED = """
[lever.a]
[lever.b]
[button.release]
[relay.A]
feed = "lever a reversed"
[relay.B]
feed = "lever b reversed and (not A or button release pressed)"
[guarantee.apart]
never = "A and B"
"""


def test_a_guarantee_ranges_over_what_it_names_and_no_more():
    spared = GUARDED + 'without = ["button release"]\n'
    assert verdicts(GUARDED) == ["broken"]
    assert verdicts(spared) == ["proved"]
    assert verdicts(GUARDED + 'assume = "button release released"') == ["proved"]
    assert verdicts(spared + 'faults = ["relay A open-coil", "wire B broken"]') == ["proved"]
    assert verdicts(spared + 'faults = ["relay B stuck-up"]') == ["broken"]
    assert verdicts(spared, "contact B:A welded") == ["broken"]


def test_faults_can_be_limited_to_one_in_a_run():
    text = """
        [relay.A]
        feed = "false"
        [relay.B]
        feed = "false"
        [guarantee.two-channels]
        never = "A and B"
        faults = ["relay A stuck-up", "wire B false-feed"]
    """
    assert verdicts(text) == ["broken"]
    assert verdicts(text + "faults_at_once = 1") == ["proved"]


def test_a_seal_is_broken_only_where_it_is_named():
    text = '[lever.a]\n[lock.V]\nlever = "a"\nfeed = "false"\n[guarantee.held]\nnever = "lever a reversed"\n'
    assert verdicts(text) == ["proved"]
    (finding,) = proof_of(text + 'using = ["unseal"]').findings
    assert finding.counterexample.lines[:2] == ("unseal a", "pull a")


def test_an_empty_proof_and_a_dead_signal_are_told():
    proof = proof_of("""
        [lever.a]
        [relay.A]
        feed = "lever a reversed"
        [relay.NEVER]
        feed = "A and lever a normal"
        [signal.S]
        feed = "NEVER"
        [signal.T]
        feed = "A"
        [line.main]
        plan = "end w, 100m, signal S >, 100m, signal T >, 100m, end e"
        [guarantee.empty]
        never = "NEVER and lever a normal"
        [guarantee.sound]
        never = "A and lever a normal"
        [guarantee.void]
        never = "A"
        assume = "lever a reversed"
    """)
    assert [finding.verdict for finding in proof.findings] == ["proved"] * 3
    assert [proof.is_empty(finding) for finding in proof.findings] == [True, False, True]
    assert [str(part) for part in proof.never_arising(proof.findings[0])] == ["NEVER"]
    assert proof.dead_signals == ["S"]


def test_nothing_is_proved_unless_the_fresh_solver_agrees(monkeypatch):
    monkeypatch.setattr("voyant.proof.refinement.certify", lambda *details: False)
    proof = Proof(station_from(GUARDED + 'without = ["button release"]'))
    refinement = Refinement(proof.known, Assumptions.of(proof.findings[0].claim), proof.findings, Budget())
    with pytest.raises(AssertionError):
        finish(refinement.run())
    assert proof.findings[0].verdict == "undecided"
