"""Where a train is and what it is doing, as a frozen value."""

from __future__ import annotations

from voyant.loader.arm_roads import arms_for
from voyant.names import Ref
from voyant.railway.driver import PROCEED
from voyant.railway.routes import routes_of
from voyant.railway.trains import Train
from voyant.records import frozen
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
    segments, held_by = simulation.station.track.segments, train.stopping_for
    if held_by and held_by.kind == "signal":
        held_by = Ref("signal", _arm_wanted(simulation, train, held_by.name))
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
        held_by=held_by,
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
        for name in railway.arms_read(segment.joints[train.direction].signals):
            if railway.track.signals[name].stops:
                closed = simulation.state("signal", name) not in PROCEED
                return SignalAhead(_arm_wanted(simulation, train, name) if closed else name, distance, closed)
    return None


def _arm_wanted(simulation: Simulation, train: Train, signal: str) -> str:
    """Of the arms on the post of a closed signal, the one that reads to where a train is going."""
    station, track = simulation.station, simulation.station.track
    arms = [arm for arm in track.signals[signal].post if track.signals[arm].stops]
    if len(arms) < 2 or simulation.state("signal", signal) in PROCEED:
        return signal
    routes, lineside = routes_of(track), simulation.lineside
    foot = next(one.index for one in track.segments if signal in one.joints[train.direction].signals)
    goal = routes.goal([train.shunting_to] if train.shunting_to else train.calling, train.destination)
    lies = {key: blades.lie for key, blades in lineside.blades_of.items()}
    roads = [
        one.settings
        for one in routes.starting_at(foot, train.direction)
        if goal & (one.mask | routes.beyond(one.segments[-1], train.direction))
    ]
    nearest = min(roads, key=lambda road: sum(lies[key] != at for key, at in road), default=None)
    return arms_for(station, arms, lies if nearest is None else dict(nearest))[0]
