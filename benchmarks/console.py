"""Measures the console, and prints Markdown rows: `console.py [STATION]`, by default the one with most levers.

Each app runs in a process of its own on a pseudo-terminal, so Textual's real driver and output are counted.
Times are the process's CPU time, which a busy machine changes least. It needs a POSIX system.
"""

import json
import os
import resource
import sys
import time

STARTS, KEYS, IDLE_SECONDS = 7, 120, 10
SIZES = ((80, 24), (120, 36))


def _after_next_frame(app, then):
    """Call `then` once something has been written to the terminal, and the app has nothing more to do."""
    display = app._display

    def displayed(screen, renderable):
        display(screen, renderable)
        if renderable is not None and not app._batch_count and then.ready(screen):
            del app._display
            then()

    app._display = displayed


def _report(path, figures):
    with open(path, "w") as file:
        json.dump(figures, file)
    os._exit(0)


def _first_frame(path, ready):
    def done():
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
            1024 if sys.platform == "linux" else 2**20
        )
        _report(path, {"seconds": time.process_time(), "memory": memory})

    done.ready = ready
    return done


def _empty(path, _station):
    from textual.app import App

    class Empty(App):
        def on_load(self):
            _after_next_frame(self, _first_frame(path, lambda screen: True))

    Empty().run()


def _play(station, on_load):
    from voyant import cli
    from voyant.tui import launch

    run = launch.run

    def measured(app):
        on_load(app)
        return run(app)

    launch.run = measured
    cli.main(["play", station])


def _start(path, station):
    done = _first_frame(path, lambda screen: "frame" in getattr(screen, "regions", ()))
    _play(station, lambda app: _after_next_frame(app, done))


async def _press(app, key):
    """The time from a key's arrival to the end of the frame that it brings about, on the CPU and on the wall."""
    import asyncio

    from textual import events

    painted = asyncio.get_running_loop().create_future()

    def done():
        painted.set_result((time.process_time() - cpu, time.perf_counter() - wall))

    done.ready = lambda screen: True
    cpu, wall = time.process_time(), time.perf_counter()
    _after_next_frame(app, done)
    app.post_message(events.Key(key, " " if key == "space" else None))
    return await painted


async def _use(app, path):
    import asyncio

    await asyncio.sleep(1)
    screen = app.screen
    screen.action_say("traffic off")
    await asyncio.sleep(1)
    cpu, wall = time.process_time(), time.perf_counter()
    await asyncio.sleep(IDLE_SECONDS)
    figures = {"idle": (time.process_time() - cpu) / (time.perf_counter() - wall), "right": [], "space": []}
    railway = screen.model.game.simulation.lineside
    for count in range(KEYS):
        if not any(train.moving for train in railway.trains.values()):
            screen.action_say("; ".join([*(f"remove {name}" for name in railway.trains), "call", "call"]))
        # The key comes just after a beat of the clock, so that the frame that is timed is its own.
        now = screen.model.game.simulation.now
        while screen.model.game.simulation.now == now:
            await asyncio.sleep(0.005)
        await asyncio.sleep(0.035)
        key = "space" if count % 3 == 2 else "right"
        figures[key].append(await _press(app, key))
    _report(path, figures)


def _keys(path, station):
    def on_load(app):
        def done():
            app.run_worker(_use(app, path))

        done.ready = lambda screen: True
        _after_next_frame(app, done)

    _play(station, on_load)


def _measure(what, station, size, bytecode):
    import contextlib
    import pty
    import subprocess
    import tempfile
    import termios

    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = pty.openpty()
        termios.tcsetwinsize(theirs, size[::-1])
        path = os.path.join(folder, "figures.json")
        settings = {
            "VOYANT_HOME": folder,
            "VOYANT_SOUND": "off",
            "TERM": "xterm-256color",
            "LC_ALL": "C.UTF-8",
        }
        settings |= {"COLUMNS": str(size[0]), "LINES": str(size[1])}
        # An installed package has its bytecode, so neither app is made to compile itself at each start.
        settings |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": bytecode}
        command = [sys.executable, "-P", __file__, "--child", what, path, station]
        child = subprocess.Popen(
            command, stdin=theirs, stdout=theirs, stderr=theirs, env=os.environ | settings
        )
        os.close(theirs)
        last = b""
        with contextlib.suppress(OSError):
            while data := os.read(ours, 65536):
                last = (last + data)[-4000:]
        os.close(ours)
        if child.wait() or not os.path.exists(path):
            sys.exit(last.decode(errors="replace"))
        with open(path) as file:
            return json.load(file)


def _rows(station, bytecode):
    """Each row is what was measured, the figure, and the target."""
    from statistics import median, quantiles

    from voyant.loader.load import built_in_stations, load_station

    station = station or max(built_in_stations(), key=lambda name: len(load_station(name, {}).levers))
    pairs = [
        [_measure(what, station, SIZES[0], bytecode) for what in ("start", "empty")] for _ in range(STARTS)
    ]
    for name, words, unit in (("seconds", "first frame", "{:.2f} s"), ("memory", "memory", "{:.0f} MB")):
        ours, empty = (min(pair[side][name] for pair in pairs) for side in (0, 1))
        figure = f"{ours / empty:.2f} times ({unit.format(ours)} against {unit.format(empty)})"
        yield f"{words} at `{station}`, against an empty Textual app", figure, "at most 1.5 times"
    for size in SIZES:
        figures, where = _measure("keys", station, size, bytecode), "`{}`, {}×{}".format(station, *size)
        for key, words in (("right", "selecting"), ("space", "throwing")):
            cpu, wall = ([1000 * pair[side] for pair in figures[key]] for side in (0, 1))
            figure = f"{median(cpu):.1f} ms (nine in ten under {quantiles(cpu, n=10)[-1]:.1f};"
            figure += f" {median(wall):.1f} on the wall)"
            yield f"key to repaint at {where}, with trains moving: {words} a lever", figure, "at most 16 ms"
        yield (
            f"the clock running and nothing moving at {where}",
            f"{figures['idle']:.1%} of a core",
            "at most 3%",
        )


def rows(station=None):
    import tempfile

    with tempfile.TemporaryDirectory() as bytecode:
        yield from _rows(station, bytecode)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        {"empty": _empty, "start": _start, "keys": _keys}[sys.argv[2]](*sys.argv[3:])
    else:
        for row in rows(*sys.argv[1:2]):
            print("|", " | ".join(row), "|", flush=True)
