"""Tries a remedy among running trains, since the locking may allow a move that wrecks one."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.explain.actions import Action, perform
from voyant.names import Ref
from voyant.relays.circuit import NeverSettles
from voyant.sim.events import Accident
from voyant.sim.sandbox import run_for
from voyant.sim.simulation import Simulation

_HORIZON = 180_000
# The time to read the advice, and the time between two moves: a quick hand, and a slow one.
_PACES = ((0, 0), (4000, 1000), (12_000, 3000))


def accident_from(simulation: Simulation, actions: Sequence[Action]) -> Accident | None:
    """The accident to which these actions lead, unless there was going to be one anyway."""
    if not simulation.trains or simulation.accident:
        return None
    accident = next(filter(None, (_outcome(simulation, actions, *pace) for pace in _PACES)), None)
    return None if accident is None or _outcome(simulation, (), _PACES[-1][0], 0) else accident


def _outcome(
    simulation: Simulation, actions: Sequence[Action], reading: int, between: int
) -> Accident | None:
    sandbox = simulation.fork(trains="running")
    try:
        run_for(sandbox, reading)
        for action in actions:
            if sandbox.accident or not _perform_among_trains(sandbox, action):
                break
            run_for(sandbox, between)
        run_for(sandbox, _HORIZON)
    except NeverSettles:
        return None
    return sandbox.accident


def _perform_among_trains(sandbox: Simulation, action: Action) -> bool:
    """Do an action in a sandbox whose trains run, and so cannot be lifted off or laid on."""
    if action.verb == "clear" and action.target:
        return _let_pass(sandbox, action.target, action.trains)
    return action.verb != "arrive" and perform(sandbox, action)


def _let_pass(sandbox: Simulation, place: Ref, trains: Sequence[str]) -> bool:
    """Run until these trains have come to a detector, a switch or a crossing, and have left it again."""
    railway, waited = sandbox.railway, {*trains}
    track = railway.track
    site = track.crossings[place.name] if place.kind == "crossing" else track.switch_of.get(place)

    def upon() -> set[str]:
        return {
            name
            for name, train in railway.trains.items()
            if place in train.detectors or (site and site.carries(train.path))
        }

    def passed() -> bool:
        nonlocal waited
        waited = (waited - upon()) & railway.trains.keys()
        return not (waited and site) and not upon()

    if not passed():
        run_for(sandbox, _HORIZON, passed)
    return passed()
