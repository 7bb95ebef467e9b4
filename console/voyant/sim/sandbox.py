"""What can be done only to a fork: moving its standing trains by hand, and running it for a bounded effort."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count

from voyant.names import Ref
from voyant.railway.trains import axles_on
from voyant.sim.simulation import Simulation

# A trembler would make a long wait cost more than an answer is worth.
_MOST_INSTANTS = 3000


def lift(fork: Simulation, ref: Ref) -> None:
    """Take the standing trains off a detector, or off a switch."""
    if ref.kind == "crossing":
        return  # no circuit can feel one
    railway = fork.railway
    for name, train in railway.trains.items():
        if ref in train.detectors:
            railway.trains[name] = axles_on(name, (one for one in train.detectors if one != ref))
    if ref in railway.blades_of:
        fork.over_when_forked = {points: names for points, names in fork.trains_over.items() if points != ref}
        railway.disturb(fork.now, ref)
    railway.readings.add(ref)
    fork.propagate()


def lay(fork: Simulation, ref: Ref) -> None:
    """Put a standing train, which has no name, on a detector."""
    trains = fork.railway.trains
    trains[""] = axles_on("", (*trains[""].detectors, ref) if "" in trains else (ref,))
    fork.railway.readings.add(ref)
    fork.propagate()


def run_for(fork: Simulation, milliseconds: int, until: Callable[[], bool] = lambda: False) -> bool:
    """Run for a time, or until a condition holds. Returns False if it had to give up."""
    instants = count()
    fork.advance(fork.now + milliseconds, lambda: next(instants) > _MOST_INSTANTS or until())
    return next(instants) <= _MOST_INSTANTS
