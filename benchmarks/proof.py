"""Times counterexamples, and races Berkeley ABC on large circuits. Prints Markdown for docs/proof.md.

`proof.py [counterexamples] [large]` runs only the parts named. `tools/prove_all.py` times whole stations.
Times are of the processor, and leave out starting Python and loading the station.
"""

from __future__ import annotations

import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from itertools import product
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests"))

from route_networks import route_network
from track_plans import designed, through_station
from voyant.loader.load import built_in_stations, load_station
from voyant.loader.station import Claim, Station
from voyant.proof.engine.scheduler import Budget
from voyant.proof.export import export
from voyant.proof.prover import Proof

LONGEST = 120
# ABC is stopped once it has had this many times as long as the prover.
ABC_TIME_FACTOR = 5


def timed(station: Station, claims: list[Claim], longest: float = LONGEST) -> tuple[Proof, float]:
    start = time.process_time()
    proof = Proof(station, claims=claims).run(Budget().of_processor(longest), settling=0)
    return proof, time.process_time() - start


def counterexamples() -> None:
    print("| station | hazards, over all options | median | slowest | which |\n|---|--:|--:|--:|---|")
    for name in sorted(built_in_stations(), key=lambda name: load_station(name).order or 0):
        options, times = load_station(name).options, []
        for values in product(*(option.values for option in options.values())):
            station = load_station(
                name, dict(zip((option.name for option in options.values()), values, strict=True))
            )
            for claim in (claim for claim in station.claims if claim.kind == "hazard"):
                proof, seconds = timed(station, [claim])
                times.append((seconds if proof.findings[0].arises else math.inf, claim.name))
        if times := sorted(times):
            median, (slowest, which) = times[len(times) // 2][0], times[-1]
            print(f"| `{name}` | {len(times)} | {median:.1f} s | {slowest:.1f} s | `{which}` |", flush=True)


def abc_pdr(proof: Proof, seconds: float) -> str:
    """ABC's time on the exported model, with the waves that the prover has by now, as a cell of a table."""
    if not shutil.which("berkeley-abc"):
        return "not installed"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "box.aig").write_bytes(export(proof, Budget().within(0)).data)
        before = os.times()
        # The first output is the guarantee. The others would ask whether the waves are enough.
        command = ["berkeley-abc", "-c", f"read box.aig; cone -O 0 -s; pdr -T {math.ceil(seconds)}"]
        told = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
        after = os.times()
    spent = after.children_user + after.children_system - before.children_user - before.children_system
    return f"{spent:.2f} s" if "Property proved" in told else f"not proved in {spent:.0f} s"


def race(name: str, text: str, names: Sequence[str], longest: float) -> None:
    """Time each guarantee of a station by itself, and ABC on each that is proved."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "box.toml").write_text(text, encoding="utf-8")
        station = load_station(str(Path(folder, "box.toml")))
    relays = sum(node.kind == "relay" for node in station.nodes)
    for claim in (claim for claim in station.claims if not names or claim.name in names):
        proof, seconds = timed(station, [claim], longest)
        verdict = proof.findings[0].verdict
        other = abc_pdr(proof, max(1, min(longest, seconds * ABC_TIME_FACTOR))) if verdict == "proved" else ""
        print(f"| {name} | {relays} | `{claim.name}` | {verdict} | {seconds:.2f} s | {other} |", flush=True)


def large(names: Sequence[str] = (), longest: float = LONGEST) -> None:
    print("| circuit | relays | guarantee | verdict | time | ABC's `pdr` |\n|---|--:|---|---|--:|--:|")
    race("route network", "format = 1\n" + route_network(8, 20), names, longest)
    race("designed box", designed(through_station(33), "relay").text, names, longest)


if __name__ == "__main__":
    for part in (counterexamples, large):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
            print()
