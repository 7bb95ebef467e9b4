"""Where a train is and what it is doing, as a frozen value."""

from __future__ import annotations

from attrs import frozen

from voyant.names import Ref
from voyant.railway.driver import PROCEED
from voyant.railway.trains import Train
from voyant.sim.simulation import Simulation


@frozen
class SignalAhead:
    """The next stop signal on a train's road."""

    name: str
    distance: float
    closed: bool


@frozen
class TrainStatus:
    name: str
    moving: bool
    speed: float  # m/s
    acceleration: float
    zones: tuple[str, ...]  # those under it, from tail to head
    switch: Ref | None  # the first that it lies over
    detected: bool  # a zone, a bar or a treadle has one of its axles
    signal_ahead: SignalAhead | None
    awaits_order: bool  # it stops, or stands, until it is started
    call_left: int | None  # the milliseconds until its call ends
    held_by: Ref | None  # what it is stopping for
    destination: str
    calling: tuple[str, ...]
    clock_stopped: bool  # by an accident

    @property
    def closed_signal(self) -> str:
        """The name of the signal ahead, if it is closed."""
        return self.signal_ahead.name if self.signal_ahead and self.signal_ahead.closed else ""


def train_status(simulation: Simulation, train: Train) -> TrainStatus:
    segments = simulation.station.track.segments
    return TrainStatus(
        name=train.name,
        moving=train.moving,
        speed=train.motion_at(simulation.now)[1],
        acceleration=train.rate,
        zones=tuple(segments[index].zone for index in train.path if segments[index].zone),
        switch=next(iter(train.switch_legs), None),
        detected=bool(train.detectors),
        signal_ahead=_signal_ahead(simulation, train),
        awaits_order=train.held,
        call_left=None if train.leaves_at is None else train.leaves_at - simulation.now,
        held_by=train.stopping_for,
        destination=train.destination,
        calling=tuple(train.calling),
        clock_stopped=simulation.accident is not None,
    )


def _signal_ahead(simulation: Simulation, train: Train) -> SignalAhead | None:
    railway = simulation.railway
    distance = train.front - railway.track.segments[train.path[-1]].length
    distance -= train.motion_at(simulation.now)[0]
    for segment in railway.road(train.path[-1], train.direction):
        distance += segment.length
        for name in segment.joints[train.direction].signals:
            if railway.track.signals[name].stops:
                return SignalAhead(name, distance, simulation.state("signal", name) not in PROCEED)
    return None
