"""Measures the laying out of very long stations, and prints Markdown rows. Times are the process's CPU time."""

import tempfile
import time
from pathlib import Path

from voyant.draw.track.layout import lay_out
from voyant.draw.track.paint import paint_diagram
from voyant.explain.view import BoxView
from voyant.loader.load import load_station
from voyant.sim.simulation import Simulation

LEVERS_A_PLACE = 8


def long_line(levers):
    """A double line with a loop, a siding, a crossover and three signals at each of many places."""
    up, down, tables = ["end a"], ["end b"], []
    for n in range(levers // LEVERS_A_PLACE):
        up.append(
            f"500m, signal H{n} >, 50m, points A{n}, 400m P{n}, signal S{n} >, 30m, points B{n}, 50m, points C{n}"
        )
        down.append(f"900m, points E{n}, 100m, signal T{n} <, 80m, points D{n}")
        tables += [
            f'[line.loop{n}]\nplan = "points A{n}, 430m L{n}, points B{n}"',
            f'[line.across{n}]\nplan = "points C{n}, 50m, points D{n}"',
            f'[line.siding{n}]\nplan = "points E{n}, 200m, buffer stop{n}"',
        ]
        for kind, letters in (("signal", "HST"), ("points", "ABCDE")):
            tables += [f'[lever.{one}{n}]\n[{kind}.{one}{n}]\nlever = "{one}{n}"' for one in letters]
    lines = [
        f'[line.{name}]\nplan = "{", ".join(items)}, 500m, end {name}"'
        for name, items in (("up", up), ("down", down))
    ]
    return "\n".join(['format = 1\ntitle = "A long line"', *lines, *tables])


def first_picture(levers):
    """The seconds from a loaded station to its first picture, and those of the next."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.toml")
        path.write_text(long_line(levers), encoding="utf-8")
        view = BoxView(Simulation(load_station(str(path))))
    times = [time.process_time()]
    for _picture in range(2):
        paint_diagram(lay_out(view.simulation.station, 118, 16), view, columns=range(118))
        times.append(time.process_time())
    return times[1] - times[0], times[2] - times[1]


def rows():
    (first, later), (double, _later) = first_picture(880), first_picture(1760)
    figures = f"{first:.2f} s ({double:.2f} s for twice as many; {later * 1000:.0f} ms for a later picture)"
    yield f"| the diagram of 880 levers on a long line, laid out and painted | {figures} | under 2 s |"


if __name__ == "__main__":
    print(*rows(), sep="\n")
