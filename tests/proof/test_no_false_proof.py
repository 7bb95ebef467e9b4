"""Whatever random play can break, at a small random station with one contact welded, is never proved."""

import os
from collections import Counter
from random import Random

from attrs import evolve

from playing import station_from
from random_lines import random_line
from track_plans import STYLES, designed, plan
from voyant.loader.errors import InputError
from voyant.loader.faults import read_fault
from voyant.play.games import GAMES
from voyant.proof.engine.scheduler import Budget, finish
from voyant.proof.model.assumptions import Assumptions
from voyant.proof.prover import Proof
from voyant.proof.shortcuts import Shortcuts

# For a longer search: VOYANT_STATIONS=300 pytest -s tests/proof/test_no_false_proof.py
STATIONS = int(os.environ.get("VOYANT_STATIONS", "4"))
FIRST = int(os.environ.get("VOYANT_FIRST_STATION", "0"))


def random_track(rng):
    a, b, c = (rng.choice((12, 25, 60, 150)) for _ in range(3))
    return {
        "main": f"end west, 300m A, signal S >, {a}m P, points 1, {b}m P, {c}m Q, "
        f"{rng.choice(('', '40m P, '))}signal T <, 200m B, end east",
        "side": f"points 1, {b}m P, 40m R, signal U <, 150m C, {rng.choice(('end north', 'buffer stop'))}",
    }


def random_station(rng):
    """A designed box, or else an interlocking that is half plausible and half chance."""
    if rng.random() < 0.25:
        track = {name: line.replace("40m P, ", "") for name, line in random_track(rng).items()}
        return designed(plan(**track), rng.choice(STYLES)).text.removeprefix("format = 1\n")
    relays = [f"K{n}" for n in range(rng.randint(3, 6))]
    inputs = [f"zone {zone} free" for zone in "APQRB"] + [f"lever {name} reversed" for name in "1stu"]
    inputs += [
        "points 1 normal",
        "points 1 reversed",
        "signal S open",
        "button go pressed",
        "lever s gripped",
    ]

    def contact():
        return rng.choice(("", "", "not ")) + rng.choice(rng.choice((inputs, relays)))

    text = "".join(f'[line.{name}]\nplan = "{line}"\n' for name, line in random_track(rng).items())
    text += "[lever.1]\n[lever.s]\n[lever.t]\n[lever.u]\n[button.go]\n"
    text += f'[points.1]\nlever = "1"\ntrailable = {rng.choice(("true", "false"))}\n'
    text += f'[lock.V]\nlever = "1"\nfeed = "zone P free and ({contact()} or lever s normal)"\n'
    text += f'[end.west]\nclear = "{rng.choice(("true", "zone A free", contact()))}"\n'
    for name in relays:
        stick = f"({contact()} or {name}) and {contact()}"
        feed = rng.choice((stick, stick, contact(), f"{contact()} and {contact()} or {contact()}"))
        text += f'[relay.{name}]\nfeed = "{feed}"\n'
        text += "".join(f"{key} = {rng.choice((0.5, 2))}\n" for key in ("pick", "drop") if rng.random() < 0.2)
    for name, lie in (("S", "not moving"), ("T", "normal"), ("U", "reversed")):
        more = rng.choice(("", " and zone P free", f" and {contact()}"))
        text += f'[signal.{name}]\nfeed = "lever {name.lower()} reversed and points 1 {lie}{more}"\n'
    return text


def random_claims(station, rng):
    coils = [node for node in station.nodes if node.kind in ("relay", "signal")]
    others = ["train any over 1", "train any approaching 1", "train any passing S", "points 1 starts to move"]
    others += [f"train {count} on {zone}" for count in ("any", "two") for zone in "APQ"]
    others += ["accident", "accident derailment", "zone P free", "zone Q free"]

    def state(node, tenses=("", "", "", "was ", "becomes ")):
        return f"{node} {rng.choice(tenses)}{rng.choice(node.states)}"

    for number in range(40):
        coil = rng.choice(coils)
        # A coil beside a contact of its own feed is the nearest thing to a claim that holds at rest.
        parts = [state(coil), *(f"not ({one})" for one in rng.sample([*coil.contacts()] or ["false"], 1))]
        parts = rng.choice((parts, parts, [state(coil), state(rng.choice(coils))], [rng.choice(others)]))
        parts += rng.choice(([], [rng.choice(others)], [state(rng.choice(coils))]))
        yield f'[guarantee.g{number}]\nnever = "{" and ".join(parts)}"\n'


def broken_by_play(station, fault, rng):
    """How many games break each claim, and whether one of them chatters."""
    broken, chatters = Counter(), False
    for _ in range(6):
        game = GAMES.new(station)
        favourites = rng.sample(list(station.levers), min(5, len(station.levers)))
        for _ in range(45):
            try:
                game.command(random_line(game, Assumptions(faults=(fault,)), rng, favourites))
            except InputError as error:
                chatters |= error.problems[0].code.startswith("loop")
                break
        monitor = game.simulation.monitor
        broken.update(key for key in monitor.met_at if key.kind == "guarantee" and not monitor.usage.means)
    return Counter({monitor.claim_of[key]: count for key, count in broken.items()}), chatters


def test_what_play_breaks_is_never_proved():
    tally = Counter()
    for seed in range(FIRST, FIRST + STATIONS):
        rng = Random(seed)
        try:
            text = random_station(rng)
            station = station_from(text + "".join(random_claims(station_from(text), rng)))
            GAMES.new(station)
        except InputError as error:
            tally[error.problems[0].code] += 1
            continue
        contacts = [
            name
            for node in station.nodes
            if node.kind in ("relay", "signal")
            for name in node.contact_names()
        ]
        fault = read_fault(station, f"contact {rng.choice(contacts)} welded")
        broken, chatters = broken_by_play(station, fault, rng)
        rarest = [claim for claim, _ in broken.most_common()[-4:]]
        proof = Proof(station, [fault], rarest)
        shortcuts = Shortcuts(proof.known.dependencies, proof.known.start, [fault])
        for claim in broken:
            assert shortcuts.at_rest(claim, Budget()) is None, (seed, str(claim.forbidden))
        for claim in rarest:
            assert finish(shortcuts.by_widening(claim, Budget())) is None, (seed, str(claim.forbidden))
        decided = Budget(cancelled=lambda found=proof.findings: all(one.arises is not None for one in found))
        for finding in proof.run(decided.of_processor(0.4), settling=0).findings:
            assert finding.verdict != "proved", (seed, str(finding.claim.forbidden))
            tally[finding.verdict] += 1
        if chatters:
            whole = Proof(evolve(station, claims=()), [fault]).run(Budget().of_processor(1))
            assert whole.settles != "proved", seed
        tally.update(stations=1, claims=len(broken), chatters=chatters)
    print(dict(tally))
    assert tally["claims"] > 5 * STATIONS
    assert tally["broken"] >= STATIONS
