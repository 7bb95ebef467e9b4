"""A display that is left running, and a long queue of trains. `long_run.py DAYS` runs the display alone."""

from __future__ import annotations

import os
import resource
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from engine import in_turn

from voyant.loader.load import load_station
from voyant.play import new_game
from voyant.play.games import GAMES
from voyant.storage.autosave import journals

Row = tuple[str, str, str]


def _display(days: int) -> None:
    """Print, for each day, the peak memory and the journal's size in MB. Then print the seconds to resume it."""
    game = new_game.play_station("vignier", demo=True)
    for _day in range(days):
        for _minute in range(24 * 60):
            game.tick(60_000)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
            2**20 if sys.platform == "darwin" else 2**10
        )
        print(peak, sum(status.st_size for status in journals().values()) / 2**20, flush=True)
    began = time.process_time()
    assert new_game.resume().simulation.now == game.simulation.now == days * 86_400_000
    print(time.process_time() - began)


def display(folder: Path, days: int = 10) -> Iterator[Row]:
    settings = os.environ | {"VOYANT_HOME": str(folder / "display")}
    command = [sys.executable, __file__, "--child", str(days)]
    *lines, resumed = subprocess.check_output(command, env=settings, text=True).splitlines()
    peaks, sizes = zip(*(map(float, line.split()) for line in lines), strict=True)
    yield (
        f"peak memory of `vignier` on display after {days} days, against one",
        "at most 4 times",
        f"{peaks[-1]:.0f} MB against {peaks[0]:.0f} MB: {peaks[-1] / peaks[0]:.1f} times",
    )
    yield (
        "its journal",
        "it resumes",
        f"at most {max(sizes):.1f} MB at a day's end; resumed in {float(resumed):.1f} s",
    )


def queued(count: int) -> None:
    game = GAMES.new(load_station("vignier"))
    for line in (*(f"train t{number} from main" for number in range(count)), "wait 1h"):
        assert not game.command(line).refusal
    assert not any(train.moving for train in game.simulation.trains.values())


def queue(_folder: Path) -> Iterator[Row]:
    thirty, ten = in_turn(lambda: queued(30), lambda: queued(10), rounds=5)
    yield (
        "thirty trains drawing up behind one signal, against ten",
        "3 times",
        f"{thirty * 1000:.0f} ms against {ten * 1000:.0f} ms: {thirty / ten:.1f} times",
    )


if __name__ == "__main__":
    if sys.argv[1] == "--child":
        _display(int(sys.argv[2]))
    else:
        import tempfile

        with tempfile.TemporaryDirectory() as scratch:
            for row in display(Path(scratch), int(sys.argv[1])):
                print(f"| {row[0]} | {row[2]} | {row[1]} |")
