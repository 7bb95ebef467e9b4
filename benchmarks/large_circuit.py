"""`check`, `why` and `voyant run` on circuits of a thousand relays and more."""

from __future__ import annotations

import runpy
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from random import Random
from statistics import median

from engine import best, in_turn

from voyant.authoring.check import check_file
from voyant.loader.load import load_station
from voyant.play.games import GAMES
from voyant.relays.circuit import Circuit

TRACKS, COLUMNS, ROUTES = 12, 14, 1000
_route_network = runpy.run_path(str(Path(__file__).parents[1] / "tests/route_networks.py"))["route_network"]


def _write(path: Path, text: str) -> Path:
    path.write_text(text)
    return path


def _script() -> Iterator[str]:
    """Set a route, let a train onto it, and cancel it, again and again."""
    chance = Random(1)
    for _ in range(ROUTES):
        way, start = chance.choice("ew"), chance.randrange(TRACKS)
        end = min(TRACKS - 1, max(0, start + chance.randint(-2, 2)))
        track = f"t{start}-{0 if way == 'e' else COLUMNS}"
        yield from (f"press n{way}{start}", f"press x{way}{end}", "wait 4s")
        yield from (f"pull {track}", f"push {track}", f"press c{way}{start}")


def large_circuit(folder: Path) -> Iterator[tuple[str, str, str]]:
    relays = '[relay."R{n}"]\neach = {n = "1..1000"}\nfeed = "lever a reversed or R{n} and lever b normal"'
    fan = _write(folder / "fan.toml", f"format = 1\n[lever.a]\n[lever.b]\n{relays}")
    text = _route_network(TRACKS, COLUMNS).partition("[guarantee.false")[0]
    network = _write(folder / "network.toml", f"format = 1\n{text}")
    size = f"{text.count('[relay.'):,} relays"
    yield "`check`, 1,000 stick relays on one lever", "2 s", f"{best(partial(check_file, fan), 2):.2f} s"
    yield f"`check`, a route network of {size}", "none", f"{best(partial(check_file, network), 1):.1f} s"

    station = load_station(network)
    game = GAMES.new(station)
    names = Random(2).sample([node.name for node in station.nodes if node.kind == "relay"], 20)
    times = [best(partial(game.command, f"why {name}"), 1) for name in (*names, "Se0", "Sw5")]
    yield (
        "`why` there, of 20 relays and 2 signals",
        "0.3 s",
        f"{median(times):.2f} s in the middle, and {max(times):.2f} s at worst",
    )

    lines = [*_script()]
    script = _write(folder / "routes.play", "\n".join(["station network.toml", *lines]))
    inputs: list[dict[int, int]] = []
    game.simulation.observers.append(lambda one: inputs.extend(map(dict, one.waves[:1])))
    for line in lines:
        game.command(line)
    circuits = [Circuit(station.nodes) for _ in range(2)]

    def engine() -> None:
        circuit = circuits.pop()
        circuit.start()
        for changes in inputs:
            circuit.settle(0, changes, [node for node in changes if node in circuit.delays])

    command = [sys.executable, "-m", "voyant", "run", str(script)]
    whole, alone = in_turn(
        partial(subprocess.run, command, capture_output=True, check=True), engine, rounds=2
    )
    yield (
        f"`voyant run` of {len(lines):,} lines there, with start-up and loading, against the engine alone",
        "5 times",
        f"{whole:.2f} s against {alone:.2f} s: {whole / alone:.1f} times",
    )
