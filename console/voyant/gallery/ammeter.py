"""The ammeter over one stroke of a point motor, the effort that it tells, and a day's account of energy."""

from __future__ import annotations

from attrs import frozen

from voyant.gallery.catalogue import Trial
from voyant.loader.devices import Load
from voyant.railway.track import along
from voyant.sim.simulation import Simulation

SAMPLE = 0.01  # seconds
LONGEST = 3.0  # seconds for which a stalled motor is watched
_DAY = 24  # hours


@frozen
class Stroke:
    """What the ammeter read, every `SAMPLE` from the start of the motor. `travel` is None if it stalled."""

    amperes: tuple[float, ...]
    travel: float | None

    @property
    def running(self) -> float:
        return self.amperes[0]

    def charge(self, start: float, end: float) -> float:
        """Ampere-seconds between two times."""
        return sum(self.amperes[round(start / SAMPLE) : round(end / SAMPLE)]) * SAMPLE


@frozen
class Account:
    """Watt-hours in a day. `even` is the strokes of one lever at which its motor would cost as much."""

    motors: float
    brakes: float
    detection: float
    even: float


def record_stroke(simulation: Simulation, trial: Trial) -> Stroke:
    """Pull the lever on a copy of the simulation, and watch the meter."""
    fork = simulation.fork(trains="standing")
    load, lever = fork.station.find(Load, trial.load), fork.station.levers[trial.lever]
    assert load.effort_of
    amperes: list[float] = []
    travel = None
    fork.move(lever, "pull")
    for count in range(round(LONGEST / SAMPLE)):
        if travel is None and fork.state(*load.effort_of) == "reversed":
            travel = count * SAMPLE
        if travel is not None and count == round((travel + trial.pause) / SAMPLE):
            fork.move(lever, "pull")
        amperes.append(fork.meter(load.meter))
        fork.advance(fork.now + round(SAMPLE * 1000))
    return Stroke(tuple(amperes), travel)


def effort_read(load: Load, amperes: float) -> float:
    """The effort for a reading: the load's curve, read backwards."""
    return along(tuple((current, effort) for effort, current in load.draw), amperes)


def account(stroke: Stroke, trial: Trial) -> Account | None:
    """The day's energy, were every stroke like this one. A stalled motor has no such day."""
    if stroke.travel is None:
        return None
    motor, brake = (
        stroke.charge(*span) * trial.volts / 3600 for span in ((0, stroke.travel), (stroke.travel, LONGEST))
    )
    detection = trial.detection * trial.volts * _DAY
    return Account(
        motor * trial.strokes, brake * trial.strokes, detection * trial.levers, detection / (motor + brake)
    )
