"""Which lever would open or close a signal that no lever works directly."""

from __future__ import annotations

from voyant.explain.causes import Diagnosis, Restrictions
from voyant.explain.view import BoxView
from voyant.loader.devices import Device
from voyant.railway.driver import PROCEED
from voyant.sim.simulation import PULL, PUSH

_MOST_CAUSES = 40


def levers_for_signal(view: BoxView, signal: Device, *, opening: bool) -> dict[str, str]:
    """The two-position levers that would each do it alone, with the way that each is to go."""
    simulation, station = view.simulation, view.simulation.station
    if view.circuit is None:
        # Whether the circuit would answer must not be given away.
        way = PULL if opening else PUSH
        return {one.name: way for one in station.levers.values() if signal.ref in one.operates}
    node = station.nodes[signal.node]
    proceed = sum(node.value(state) for state in PROCEED if state in node.states)
    question = (node.index, proceed if opening else ~proceed)
    diagnosis = Diagnosis(simulation, question)
    causes = [one for one in (*diagnosis.main, *diagnosis.others)[:_MOST_CAUSES] if one.kind == "lever"]
    ways = {}
    for cause in causes:
        lever = station.levers[cause.name]
        others = frozenset(one.root.node for one in causes if one is not cause)
        alone = Diagnosis(simulation, question, Restrictions(pinned=others))
        if (
            alone.explanation.possible
            and alone.main == [cause]
            and len(lever.positions) - len(lever.midway) == 2
        ):
            ways[lever.name] = PUSH if cause.root.mask & 1 else PULL
    return ways
