"""Times counterexamples, and races Berkeley ABC at `caen`. Prints Markdown for docs/proof.md.

`proof.py [counterexamples] [abc]` runs only the parts named. `tools/prove_all.py` times whole stations.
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
from itertools import product
from pathlib import Path

from voyant.loader.load import built_in_stations, load_station
from voyant.loader.station import Claim, Station
from voyant.proof.engine.scheduler import Budget
from voyant.proof.export import export
from voyant.proof.prover import Proof

LONGEST = 120
# ABC is stopped once it has had this many times as long as the prover.
ABC_TIME_FACTOR = 10


def timed(station: Station, claims: list[Claim]) -> tuple[Proof, float]:
    start = time.process_time()
    budget = Budget(cancelled=lambda: time.process_time() > start + LONGEST)
    return Proof(station, claims=claims).run(budget), time.process_time() - start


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


def abc() -> None:
    if not shutil.which("berkeley-abc"):
        print("berkeley-abc is not installed.")
        return
    station = load_station("caen")
    proof, own = timed(station, [claim for claim in station.claims if claim.kind == "guarantee"])
    assert all(finding.verdict == "proved" for finding in proof.findings)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "caen.aig").write_bytes(export(proof, Budget()).data)
        before = os.times()
        command = ["berkeley-abc", "-c", f"read caen.aig; pdr -T {math.ceil(own * ABC_TIME_FACTOR)}"]
        told = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
        after = os.times()
    assert "was asserted" not in told, told
    other = after.children_user + after.children_system - before.children_user - before.children_system
    verdict, bound = ("proved", "") if "Property proved" in told else ("undecided", "over ")
    print("| every guarantee of `caen` | verdict | time | ratio |\n|---|---|--:|--:|")
    print(f"| `voyant prove` | proved | {own:.1f} s | 1 |")
    print(
        f"| ABC's `pdr`, on the exported model | {verdict} | {bound}{other:.1f} s | {bound}{other / own:.1f} |"
    )


if __name__ == "__main__":
    for part in (counterexamples, abc):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
            print()
