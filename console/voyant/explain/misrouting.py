"""Whether a remedy would send a train where it is not bound, or take away the road that lies ready for it."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.explain.actions import Action, perform
from voyant.railway.driver import PROCEED
from voyant.railway.next_routes import NextRoutes, next_routes
from voyant.relays.circuit import NeverSettles
from voyant.sim.sandbox import run_for
from voyant.sim.simulation import Simulation

_SETTLING = 30_000


def _settled(simulation: Simulation, actions: Sequence[Action]) -> Simulation:
    fork = simulation.fork(trains="standing")
    for action in actions:
        perform(fork, action)
    run_for(fork, _SETTLING)
    return fork


def _lies_right(box: Simulation, need: NextRoutes) -> bool:
    return need.lie_right({key: blades.lie for key, blades in box.lineside.blades_of.items()})


def lays_a_road(simulation: Simulation, actions: Sequence[Action]) -> bool:
    """Whether these actions would lay the road for a train that has none yet."""
    if not (
        waiting := [need for need in next_routes(simulation.lineside) if not _lies_right(simulation, need)]
    ):
        return False
    try:
        after = _settled(simulation, actions)
    except NeverSettles:
        return False
    return any(_lies_right(after, need) for need in waiting)


def misrouted(simulation: Simulation, actions: Sequence[Action]) -> NextRoutes | None:
    """The train that these actions would do wrong by. One that they let go the wrong way comes first."""
    if not (needs := next_routes(simulation.lineside)):
        return None
    try:
        before, after = _settled(simulation, ()), _settled(simulation, actions)
    except NeverSettles:
        return None

    def is_let_go(box: Simulation, need: NextRoutes) -> bool:
        return any(box.state("signal", name) in PROCEED for name in need.signals)

    wronged = [need for need in needs if not _lies_right(after, need)]
    sent = [need for need in wronged if is_let_go(after, need) and not is_let_go(before, need)]
    return next(iter(sent + [need for need in wronged if _lies_right(before, need)]), None)
