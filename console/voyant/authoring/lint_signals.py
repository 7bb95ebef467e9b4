"""Warnings about signals and levers that are legal as written, and could be read in two ways."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from voyant.loader.arm_roads import road_of
from voyant.loader.devices import Lever
from voyant.loader.errors import Problem
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.track import Signal


def _warning(station: Station, code: str, ref: Ref, **details: str) -> Problem:
    return Problem(code, {"name": ref.name, **details}, station.device(ref).origin, str(ref))


def ambiguous_signals(station: Station) -> Iterator[Problem]:
    """A warning for each signal that a driver will not read as its author probably meant."""
    track = station.track
    for segment in track.segments:
        for direction, joint in enumerate(segment.joints):
            here = [track.signals[name] for name in joint.signals]
            for first, second in combinations(here, 2):
                if code := _clash(station, first, second):
                    yield _warning(station, code, Ref("signal", second.name), other=first.name)
            for signal in (one for one in here if one.points):
                switch = track.switch_of[Ref("points", signal.points)]
                ahead = (one.index for one in track.beyond(segment.index, direction) if one is not segment)
                if switch.stem not in ahead:
                    yield _warning(
                        station, "slow-for-nothing", Ref("signal", signal.name), other=signal.points
                    )
                elif switch.machine.speed is None:
                    yield _warning(station, "slow-no-speed", Ref("signal", signal.name), other=signal.points)


def _clash(station: Station, first: Signal, second: Signal) -> str:
    """What is ambiguous about two signals that stand at one spot, in the order in which they are read."""
    if second.name in first.post:
        main = all(one.stops and one.type != "shunt" for one in (first, second))
        return "arms-alike" if main and road_of(station, first.name) == road_of(station, second.name) else ""
    if first.stops and second.stops:
        # A block arm beside a home is usual: each has its own reason to stop the train.
        return "stops-together" if (first.type == "block") == (second.type == "block") else ""
    if first.announces and not first.stops and (second.stops or second.announces):
        return "distant-at-home" if second.stops else "distants-together"
    return ""


def busy_spares(station: Station) -> Iterator[Problem]:
    """A warning for each spare lever that works something."""
    for lever in (one for one in station.all(Lever) if one.role == "spare" and one.operates):
        yield _warning(station, "busy-spare", lever.ref, other=str(lever.operates[0]))
