"""Tries advice against the trains as they run: the locking may allow a move that wrecks one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from voyant.explain.actions import Action, perform
from voyant.relays.circuit import NeverSettles
from voyant.sim.sandbox import Sandbox
from voyant.sim.simulation import Simulation

_HORIZON = 180_000
# The time to read the advice, and the time between two moves: a quick hand, and a slow one.
_PACES = ((0, 0), (4000, 1000), (12_000, 3000))


def accident_from(simulation: Simulation, actions: Sequence[Action]) -> Mapping[str, str] | None:
    """The accident to which these actions lead, unless there was going to be one anyway."""
    if not simulation.railway.trains or simulation.railway.accident:
        return None
    accident = next(filter(None, (_outcome(simulation, actions, *pace) for pace in _PACES)), None)
    return None if accident is None or _outcome(simulation, (), _PACES[-1][0], 0) else accident


def _outcome(
    simulation: Simulation, actions: Sequence[Action], reading: int, between: int
) -> Mapping[str, str] | None:
    sandbox = Sandbox(simulation, running=True)
    try:
        sandbox.run(reading)
        for action in actions:
            if sandbox.railway.accident or not _perform_among_trains(sandbox, action):
                break
            sandbox.run(between)
        sandbox.run(_HORIZON)
    except NeverSettles:
        return None
    return sandbox.railway.accident


def _perform_among_trains(sandbox: Sandbox, action: Action) -> bool:
    """Do an action in a sandbox whose trains run, and so cannot be lifted off or laid on."""
    if action.verb == "clear":
        return _let_pass(sandbox, str(action.target), action.trains)
    return action.verb != "arrive" and perform(sandbox, action)


def _let_pass(sandbox: Sandbox, key: str, trains: Sequence[str]) -> bool:
    """Run until these trains have come to a detector or a switch, and have left it again."""
    railway, waited = sandbox.railway, {*trains}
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
        sandbox.run(_HORIZON, passed)
    return passed()
