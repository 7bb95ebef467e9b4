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


def misrouted(simulation: Simulation, actions: Sequence[Action]) -> NextRoutes | None:
    """The train that these actions would do wrong by. One that they let go the wrong way comes first."""
    if not (needs := next_routes(simulation.lineside)):
        return None
    before, after = simulation.fork(trains="standing"), simulation.fork(trains="standing")
    try:
        run_for(before, _SETTLING)
        for action in actions:
            perform(after, action)
        run_for(after, _SETTLING)
    except NeverSettles:
        return None

    def lies_right(box: Simulation, need: NextRoutes) -> bool:
        return need.lie_right({key: blades.lie for key, blades in box.lineside.blades_of.items()})

    def is_let_go(box: Simulation, need: NextRoutes) -> bool:
        return any(box.state("signal", name) in PROCEED for name in need.signals)

    wronged = [need for need in needs if not lies_right(after, need)]
    sent = [need for need in wronged if is_let_go(after, need) and not is_let_go(before, need)]
    return next(iter(sent + [need for need in wronged if lies_right(before, need)]), None)
