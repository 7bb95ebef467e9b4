"""Warnings that the railway which is run and proved is not quite the one that a file describes."""

from __future__ import annotations

from collections.abc import Iterator

from voyant.loader.devices import FixedSignal, Points, RunningLine, Service
from voyant.loader.errors import Problem
from voyant.loader.station import Station
from voyant.railway.planarity import undeclared_crossings


def track_warnings(station: Station) -> Iterator[Problem]:
    """A warning for lines that cross unannounced, and for each length that there is not track enough for."""
    for name, other in undeclared_crossings(station.lines):
        line = station.find(RunningLine, name)
        yield Problem("lines-cross", {"line": name, "other": other}, line.origin, str(line))
    for short in dict.fromkeys(station.track.shortfalls):
        blades = short.what == "blades"
        device = station.find(Points, short.of.name) if blades else station.find(RunningLine, short.line)
        barred = blades and station.track.switch_of[short.of].machine.bar
        details = {
            "line": short.line,
            "word": str(short.of),
            "full": f"{short.wanted:g}",
            "used": f"{short.used:g}",
        }
        yield Problem("short-bar" if barred else f"short-{short.what}", details, device.origin, str(device))


def signals_on_blades(station: Station) -> Iterator[Problem]:
    """A warning for each stop signal that has the blades of the points ahead of it reaching back past it."""
    track = station.track
    for segment in track.segments:
        for key in segment.blades:
            for name in segment.joints[track.switch_of[key].facing].signals:
                if track.signals[name].stops:
                    signal = station.find(FixedSignal, name)
                    details = {"name": key.name, "full": f"{track.switch_of[key].machine.blades:g}"}
                    yield Problem("waits-on-blades", details, signal.origin, str(signal))


def hurried_services(station: Station) -> Iterator[Problem]:
    """A warning for each service whose trains cannot come as often as it asks."""
    return (Problem("too-often", {}, one.origin, str(one)) for one in station.all(Service) if one.too_often)
