"""Proves every station in every option, and prints the table for docs/proof.md: `prove_all.py [STATION...]`.

Each runs as `voyant prove`, in a process of its own, and each script that it writes is played by `voyant run`.
The exit status is 0 only if every guarantee is proved, no proof is empty, the circuit settles, and
every hazard is found and replays.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from voyant.loader.load import built_in_stations, load_station

VOYANT = (sys.executable, "-c", "import sys; from voyant.cli import main; sys.exit(main())")


class Run(NamedTuple):
    status: int
    output: str
    seconds: float
    processor_seconds: float
    megabytes: float


def measured(command: Sequence[str]) -> Run:
    """It needs `wait4`, so Linux or macOS."""
    start = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout is not None
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(child.returncode, output, time.monotonic() - start, usage.ru_utime + usage.ru_stime, megabytes)


def variants(names: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    """Each station in the order of the story, with each choice of its options as `K=V`."""
    stations = {name: load_station(name) for name in names or built_in_stations()}
    for name, station in sorted(stations.items(), key=lambda pair: pair[1].order or 0):
        choices = (
            [f"{option.name}={value}" for value in option.values] for option in station.options.values()
        )
        yield from ((name, list(options)) for options in product(*choices))


def prove(name: str, options: Sequence[str], *more: str) -> Run:
    return measured([*VOYANT, "prove", name, *(f"--with={option}" for option in options), "--json", *more])


def shortfalls(report: dict[str, Any]) -> list[str]:
    found = [
        f"{one['name']} is {one['verdict']}" for one in report["guarantees"] if one["verdict"] != "proved"
    ]
    found += [f"{one['name']} is empty" for one in report["guarantees"] if one["empty"]]
    found += [f"{one['name']} is {one['verdict']}" for one in report["hazards"] if not one["found"]]
    found += ["the circuit is not proved to settle"] * (report["settles"] != "proved")
    return found + [f"signal {name} never opens" for name in report["signals_never_open"]]


def main(names: Sequence[str]) -> int:
    print("| station | options | guarantees proved | hazards replayed | wall | CPU | memory |")
    print("|---|---|--:|--:|--:|--:|--:|")
    faults = []
    for name, options in variants(names):
        with tempfile.TemporaryDirectory() as folder:
            run = prove(name, options, "--out", folder)
            if run.status not in (0, 1, 2, 3) or not run.output:
                faults.append(f"{name} {' '.join(options)}: exit status {run.status}")
                continue
            report = json.loads(run.output)
            scripts = [one["script"] for one in report["hazards"] if one["found"]]
            replayed = sum(measured([*VOYANT, "run", script]).status == 0 for script in scripts)
        proved = sum(one["verdict"] == "proved" for one in report["guarantees"])
        problems = shortfalls(report) + ["a script does not replay"] * (len(scripts) - replayed)
        faults += [f"{name} {' '.join(options)}: {problem}" for problem in problems]
        print(
            f"| `{name}` | {' '.join(f'`{option}`' for option in options)} | {proved}/{len(report['guarantees'])} "
            f"| {replayed}/{len(report['hazards'])} | {run.seconds:.1f} s | {run.processor_seconds:.1f} s "
            f"| {run.megabytes:.0f} MB |",
            flush=True,
        )
    print(*faults, sep="\n", file=sys.stderr, end="\n" * bool(faults))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
