"""Prints the table of `docs/performance.md`. It needs a POSIX system and Icarus Verilog.

`run.py engine scaling traffic start display queue diagram console` measures only the parts named.
"""

from __future__ import annotations

import compileall
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from engine import against_icarus, best, in_turn, scaling
from large_circuit import large_circuit
from long_run import display, queue

import voyant
from voyant.game.game import Game
from voyant.loader.load import built_in_stations, load_station
from voyant.play.games import GAMES
from voyant.sim.events import TrainEntered

Row = tuple[str, str, str]


def worked(name: str, time: str) -> Game:
    game = GAMES.new(load_station(name))
    for line in ("traffic on", "autopilot on", f"wait {time}"):
        game.command(line)
    assert not game.simulation.accident
    return game


def traffic(_folder: Path) -> Iterator[Row]:
    hours = {name: best(lambda name=name: worked(name, "1h"), 2) for name in built_in_stations()}
    name = max(hours, key=hours.__getitem__)
    trains = sum(isinstance(event, TrainEntered) for event in worked(name, "1h").register)
    yield (
        f"an hour of traffic with the autopilot, at the dearest station (`{name}`, {trains} trains)",
        "under 1 s",
        f"{hours[name]:.2f} s",
    )
    day = best(lambda: worked(name, "24h"), 1)
    yield "a day of it", "30 times the hour", f"{day:.1f} s: {day / hours[name]:.0f} times"


def start(folder: Path) -> Iterator[Row]:
    script = folder / "two.play"
    script.write_text("station poitiers\npull CN\n")
    commands = (["-m", "voyant", "run", script], ["-c", "import attrs, tomllib"])
    runs = (
        partial(subprocess.run, [sys.executable, *one], capture_output=True, check=True) for one in commands
    )
    ours, floor = in_turn(*runs, rounds=30)
    yield (
        '`voyant run` on a two-line script at `poitiers`, against `python -c "import attrs, tomllib"`',
        "3 times",
        f"{ours * 1000:.0f} ms against {floor * 1000:.0f} ms: {ours / floor:.2f} times",
    )


def main(wanted: list[str]) -> None:
    # An installed package has its bytecode, so a checkout is given its own.
    compileall.compile_dir(Path(voyant.__file__).parent, quiet=1)
    print("| | measured | target |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VOYANT_HOME"] = folder
        for name, part in {
            "engine": against_icarus,
            "scaling": scaling,
            "large": large_circuit,
            "traffic": traffic,
            "start": start,
            "display": display,
            "queue": queue,
        }.items():
            for row in part(Path(folder)) if name in wanted or not wanted else ():
                print(f"| {row[0]} | {row[2]} | {row[1]} |", flush=True)
    for name in ("diagram", "console"):
        if name in wanted or not wanted:
            subprocess.run([sys.executable, Path(__file__).with_name(f"{name}.py")], check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
