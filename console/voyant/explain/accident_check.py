"""Tries advice against the trains as they run: the locking may allow a move that wrecks one."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from voyant.relays.circuit import NeverSettles
from voyant.sim.sandbox import Sandbox
from voyant.sim.simulation import Simulation

_HORIZON = 180_000
# The time to read the advice, and the time between two moves: a quick hand, and a slow one.
_PACES = ((0, 0), (4000, 1000), (12_000, 3000))

Deed = Callable[[Sandbox], bool]
"""Does one thing on a rehearsal, and returns whether it could be done."""


def mishap(simulation: Simulation, deeds: Sequence[Deed]) -> Mapping[str, str] | None:
    """The accident to which these deeds lead, unless there was going to be one anyway."""
    if not simulation.railway.trains or simulation.railway.accident:
        return None
    accident = next(filter(None, (_outcome(simulation, deeds, *pace) for pace in _PACES)), None)
    return None if accident is None or _outcome(simulation, (), _PACES[-1][0], 0) else accident


def _outcome(
    simulation: Simulation, deeds: Sequence[Deed], reading: int, between: int
) -> Mapping[str, str] | None:
    rehearsal = Sandbox(simulation, running=True)
    try:
        rehearsal.run(reading)
        for deed in deeds:
            if rehearsal.railway.accident or not deed(rehearsal):
                break
            rehearsal.run(between)
        rehearsal.run(_HORIZON)
    except NeverSettles:
        return None
    return rehearsal.railway.accident


def let_pass(rehearsal: Sandbox, key: str, trains: Sequence[str]) -> bool:
    """Run until these trains have come to a detector or a switch, and have left it again."""
    railway, waited = rehearsal.railway, {*trains}
    switch = railway.track.switches.get(key)

    def upon() -> set[str]:
        return {
            name
            for name, train in railway.trains.items()
            if key in train.sensed or (switch and switch.stem in train.path)
        }

    def passed() -> bool:
        nonlocal waited
        waited = (waited - upon()) & railway.trains.keys()
        return not (waited and switch) and not upon()

    if not passed():
        rehearsal.run(_HORIZON, passed)
    return passed()
