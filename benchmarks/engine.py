"""The relay engine against Icarus Verilog, and against ten times its own size."""

from __future__ import annotations

import gc
import re
import resource
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

from voyant.loader.load import load_station
from voyant.play.games import GAMES
from voyant.relays.circuit import Circuit

BAY, LEVERS_A_BAY = 50, 4
STROKES, ROUNDS = 40_000, 7


def netlist(relays: int) -> tuple[list[str], dict[str, str]]:
    """Bays of 50 relays and 4 levers. Each relay has three or four contacts, and one in ten sticks."""
    chance = Random(1)
    levers, feeds = [], {}
    for bay in range(relays // BAY):
        own = [f"L{bay}_{at}" for at in range(LEVERS_A_BAY)]
        sources = [*own, *levers[-1:]]
        levers += own
        for at in range(BAY):
            name = f"R{bay}_{at}"
            a, b, c = (chance.choice(("", "not ")) + one for one in chance.sample(sources[-8:], 3))
            shape = chance.choice(
                ("{a} and {b} or {c}", "({a} or {b}) and {c}", "{a} and {b} or {c} and {d}")
            )
            shape = "({a} or {name}) and {b}" if at % 10 == 9 else shape
            feeds[name] = shape.format(a=a, b=b, c=c, d=chance.choice(own), name=name)
            sources.append(name)
    return levers, feeds


def write_station(folder: Path, relays: int) -> Path:
    levers, feeds = netlist(relays)
    text = ["format = 1", *(f"[lever.{name}]" for name in levers)]
    for name, feed in feeds.items():
        wired = re.sub(r"L\w+", r"lever \g<0> reversed", feed)
        text.append(f'[relay.{name}]\nfeed = "{wired}"')
    path = folder / f"{relays}.toml"
    path.write_text("\n".join(text))
    return path


def best(work: Callable[[], object], times: int = 3) -> float:
    """The least CPU time, in this process and those that it waits for."""

    def used() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    def once() -> float:
        gc.collect()
        start = used()
        work()
        return used() - start

    return min(once() for _ in range(times))


def in_turn(*works: Callable[[], object], rounds: int) -> list[float]:
    """The best time of each. They take turns, so that a machine whose speed drifts is fair to all."""
    times = [[best(work, 1) for work in works] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def verilog(levers: list[str], feeds: dict[str, str]) -> str:
    """A delay of one unit on each relay makes Verilog's time steps the waves."""
    lines = ["module box;", "reg live = 0;", f"reg [15:0] strokes [0:{STROKES - 1}];", "integer at, count;"]
    lines += [f"reg {name} = 0;" for name in levers] + [f"wire {name};" for name in feeds]
    for name, feed in feeds.items():
        wired = feed.replace("not ", "~").replace(" and ", " & ").replace(" or ", " | ")
        lines.append(f"assign #1 {name} = live & ({wired});")

    def throw(low: int, high: int) -> str:
        if high - low == 1:
            return f"{levers[low]} = ~{levers[low]};"
        middle = (low + high) // 2
        return (
            f"if (strokes[at] < {middle}) begin {throw(low, middle)} end else begin {throw(middle, high)} end"
        )

    lines += [
        'initial begin $readmemh("strokes.hex", strokes); if ($value$plusargs("count=%d", count)); #10 live = 1;',
        f"for (at = 0; at < count; at = at + 1) begin #1000; {throw(0, len(levers))} end #1000;",
        *(f'$write("%b", {name});' for name in feeds),
        "end endmodule",
    ]
    return "\n".join(lines)


def against_icarus(folder: Path) -> Iterator[tuple[str, str, str]]:
    levers, feeds = netlist(10_000)
    strokes = Random(2).choices(range(len(levers)), k=STROKES)
    (folder / "box.v").write_text(verilog(levers, feeds))
    (folder / "strokes.hex").write_text("\n".join(f"{one:x}" for one in strokes))
    subprocess.run(["iverilog", "-o", "box", "box.v"], cwd=folder, check=True)

    def simulate(count: int) -> str:
        return subprocess.run(
            ["vvp", "box", f"+count={count}"], cwd=folder, capture_output=True, text=True
        ).stdout

    station = load_station(write_station(folder, 10_000))
    nodes = [station.levers[levers[one]].node for one in strokes]
    circuits = [Circuit(station.nodes) for _ in range(ROUNDS)]
    for circuit in circuits:
        circuit.start()

    def work() -> None:
        circuit = circuits.pop(0)
        circuits.append(circuit)
        for node in nodes:
            circuit.settle(0, {node: circuit.values[node] ^ 3})

    ours, whole, reading = in_turn(work, lambda: simulate(STROKES), lambda: simulate(0), rounds=ROUNDS)
    theirs = whole - reading
    state = "".join(str(circuits[0].values[station.indexes["relay", name]] - 1) for name in feeds)
    same = "the same final state" if state == simulate(STROKES).strip() else "A DIFFERENT FINAL STATE"
    yield (
        f"{STROKES:,} strokes at 10,000 relays, against Icarus Verilog",
        "1.1 times",
        f"{ours:.2f} s against {theirs:.2f} s: {theirs / ours:.2f} times as fast, with {same}",
    )


def loading_time(path: Path) -> float:
    """In a new process, as a user's is. In this one, only the small station would fit in memory already touched."""
    code = (
        "import sys, time; from voyant.loader.load import load_station; from voyant.play.games import GAMES;"
        "start = time.process_time(); game = GAMES.new(load_station(sys.argv[1])); print(time.process_time() - start)"
    )
    return float(subprocess.run([sys.executable, "-c", code, path], capture_output=True, check=True).stdout)


def scaling(folder: Path) -> Iterator[tuple[str, str, str]]:
    figures = []
    for relays in (10_000, 100_000):
        path = write_station(folder, relays)
        loading = min(loading_time(path) for _ in range(3))
        tracemalloc.start()
        game = GAMES.new(load_station(path))
        memory = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        # The same levers in both, so that each stroke has the same relays to move.
        lines = [f"throw {name}" for name in Random(3).choices([*game.station.levers][:800], k=4000)]
        figures.append(
            (loading, memory, best(lambda game=game, lines=lines: [*map(game.command, lines)]) / len(lines))
        )
        del game
    (load, memory, stroke), (loads, memories, strokes) = figures
    yield (
        "loading 100,000 relays, against 10,000",
        "12 times",
        f"{loads:.1f} s against {load:.2f} s: {loads / load:.1f} times",
    )
    yield (
        "its peak memory",
        "12 times",
        f"{memories:.0f} MB against {memory:.0f} MB: {memories / memory:.1f} times",
    )
    yield (
        "a lever stroke there, as a line of the language",
        "1.5 times",
        f"{strokes * 1e6:.0f} µs against {stroke * 1e6:.0f} µs: {strokes / stroke:.2f} times",
    )
