"""A copy of a simulation, on which things can be tried without their happening."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from copy import copy, deepcopy
from itertools import count
from operator import attrgetter

from attrs import evolve, fields

from voyant.railway.blades import Blades
from voyant.railway.trains import Train
from voyant.sim.monitor import Monitor
from voyant.sim.simulation import Simulation

# A trembler would make a long wait cost more than an answer is worth.
_MOST_INSTANTS = 3000
# A search makes hundreds of copies, and `copy` is slow on a class with slots.
_FIELDS = attrgetter(*(field.name for field in fields(Blades)))


class Sandbox(Simulation):
    """Unless they are left `running`, its trains are only axles on the detectors, which stay until lifted."""

    def __init__(self, real: Simulation, *, running: bool = False) -> None:
        vars(self).update(vars(real))
        self.circuit = real.circuit.fork()
        if not isinstance(real, Sandbox):
            self.monitor = Monitor(evolve(real.station, claims=(), witnesses=()))
            self.circuit.last_moved.clear()
        self.faults, self.straps, self.incidents = [*real.faults], {*real.straps}, set()
        self.events, self.observers, self.former = [], [], {}
        railway = self.railway = copy(real.railway)
        railway.blades = {key: Blades(*_FIELDS(blades)) for key, blades in railway.blades.items()}
        railway.aspects, railway.departed = {**railway.aspects}, {}
        railway.readings, railway.reports = set(), []
        self.over: dict[str, tuple[str, ...]] = {**real.over} if isinstance(real, Sandbox) else _over(real)
        if running:
            railway.trains = deepcopy(railway.trains)
        else:
            railway.trains = {name: _axles(name, train.sensed) for name, train in railway.trains.items()}
            railway.accident = railway.crash = None

    def suppose(self, changes: Mapping[int, int]) -> None:
        self._set(changes)

    def lift(self, key: str) -> None:
        """Take the trains off a detector, or off a switch."""
        for train in self.railway.trains.values():
            train.sensed = [one for one in train.sensed if one != key]
        if key in self.railway.blades:
            self.over.pop(key, None)
            self.railway.disturb(self.now, key)
        self.railway.readings.add(key)
        self._propagate()

    def lay(self, key: str) -> None:
        """Put some train on a detector."""
        self.railway.trains.setdefault("", _axles("", [])).sensed.append(key)
        self.railway.readings.add(key)
        self._propagate()

    def run(self, milliseconds: int, until: Callable[[], bool] = lambda: False) -> bool:
        """Returns False if it had to give up."""
        instants = count()
        self.advance(self.now + milliseconds, lambda: next(instants) > _MOST_INSTANTS or until())
        return next(instants) <= _MOST_INSTANTS


def _axles(name: str, sensed: list[str]) -> Train:
    return Train(name, 0, 0, 0, [], 0, 0, 0, sensed=[*sensed])


def _over(simulation: Simulation) -> dict[str, tuple[str, ...]]:
    railway = simulation.railway
    return {
        key: names
        for key, switch in railway.track.switches.items()
        if switch.kind == "points" and (names := tuple(one.name for one in railway.trains_on(switch.stem)))
    }
