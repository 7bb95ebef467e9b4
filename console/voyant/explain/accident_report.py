"""What led to an accident: the points, what each driver had been told, and how the box stood."""

from __future__ import annotations

from collections.abc import Iterator

from attrs import frozen

from voyant.explain.protection import BlindSignal, FailedGuard, blind_signal, failed_guards
from voyant.explain.relay_account import Trigger, last_trigger
from voyant.explain.view import BoxView
from voyant.loader.devices import Bell, FixedSignal
from voyant.loader.faults import Fault
from voyant.loader.schema import Text
from voyant.names import Ref
from voyant.railway.driver import PROCEED
from voyant.sim.events import (
    Accident,
    ButtonPressed,
    HandSignalGiven,
    SignalOverrun,
    SignalPassed,
    TrainAuthorised,
    TrainEntered,
    TrainEvent,
    TrainPlaced,
    TrainStopped,
)

_MOST_FAULTS = 4


@frozen
class SwitchReport:
    """What put the points or the traverser of an accident where they were."""

    switch: Ref
    position: str | None  # None if it lay in none, or was moved under the train
    faults: tuple[Fault, ...] = ()
    last_order: Trigger | None = None
    unprotected: bool = False  # nothing in the circuit held it under the train
    guards: tuple[FailedGuard, ...] = ()  # or else what should have, and why it did not
    speed_limit: float | None = None  # m/s, if the train was too fast for it


@frozen
class SignalClosed:
    """A signal that a driver overran had closed before that."""

    signal: str
    trigger: Trigger


DriverFact = (
    SignalOverrun
    | SignalClosed
    | SignalPassed
    | TrainAuthorised
    | HandSignalGiven
    | TrainStopped
    | TrainPlaced
)


@frozen
class AccidentReport:
    accident: Accident
    switch: SwitchReport | None
    drivers: tuple[DriverFact, ...]  # what each had last been told, by a signal or by word of mouth
    bells: tuple[tuple[str, int], ...]  # those that were ringing, and since when
    broken_seals: tuple[str, ...]
    recorded_button: ButtonPressed | None  # the last that was used
    faults: tuple[Fault, ...]
    hazards: tuple[Text, ...]  # what the station says of each hazard that this was
    blind_signal: BlindSignal | None = None


def accident_report(view: BoxView, accident: Accident) -> AccidentReport:
    simulation, station = view.simulation, view.simulation.station
    values, last_moved = simulation.circuit.values, simulation.circuit.last_moved
    trains = filter(None, (accident.train, accident.other))
    recorded = (one for one in reversed(view.register) if isinstance(one, ButtonPressed) and one.recorded)
    return AccidentReport(
        accident=accident,
        switch=_switch_report(view, accident),
        drivers=tuple(fact for train in trains for fact in _driver_facts(view, train)),
        bells=tuple(
            (bell.name, last_moved[bell.node].at)
            for bell in station.all(Bell)
            if values[bell.node] != 1 and bell.node in last_moved
        ),
        broken_seals=tuple(lever.name for lever in station.levers.values() if values[lever.seal] != 1),
        recorded_button=next(recorded, None),
        faults=tuple(view.faults[:_MOST_FAULTS]),
        hazards=tuple(_hazards_met(view)),
        blind_signal=_blind_signal(view, accident),
    )


def _blind_signal(view: BoxView, accident: Accident) -> BlindSignal | None:
    """Only if the last thing that the driver was told was to proceed, by a stop signal."""
    other, facts = view.simulation.trains.get(accident.other), _driver_facts(view, accident.train)
    last = facts[-1] if facts else None
    if not (view.circuit and other and isinstance(last, SignalPassed) and last.aspect in PROCEED):
        return None
    stops = view.simulation.station.track.signals[last.signal].stops
    return blind_signal(view.simulation, last.signal, other) if stops else None


def _switch_report(view: BoxView, accident: Accident) -> SwitchReport | None:
    switch = accident.place
    if switch is None or switch.kind not in ("points", "traverser"):
        return None
    simulation, cause = view.simulation, accident.cause
    state = simulation.state(*switch)
    position = None if state in ("moving", "gaping") or cause == "moved" else state
    if view.circuit is None:
        return SwitchReport(switch, position)
    motor = simulation.station.node("motor" if switch.kind == "points" else "winch", switch.name).index
    sound = cause == "moved" and not simulation.faults and not simulation.has_used("unseal")
    train = simulation.trains.get(accident.train)
    guards = failed_guards(simulation, simulation.station.track.switch_of[switch], train) if train else ()
    # A fault or a broken seal accounts for a guard that found the train and did nothing.
    guards = tuple(one for one in guards if cause == "moved" and (sound or one.how == "straddled"))
    return SwitchReport(
        switch,
        position,
        faults=tuple(simulation.faults_of(*switch).values()),
        last_order=last_trigger(view, motor) if view.circuit.values[motor] != 1 else None,
        unprotected=sound and not guards,
        guards=guards,
        speed_limit=simulation.station.track.switch_of[switch].machine.speed if cause == "speed" else None,
    )


def _driver_facts(view: BoxView, train: str) -> list[DriverFact]:
    """The last two or so things that bore on a driver, in the order in which they happened."""
    facts: list[DriverFact] = []
    for event in reversed(view.register):
        if not isinstance(event, TrainEvent) or event.train != train:
            continue
        if isinstance(event, SignalOverrun):
            facts.append(event)
            closed = last_trigger(view, view.simulation.station.find(FixedSignal, event.signal).node)
            if closed and closed.at <= event.at:
                facts.append(SignalClosed(event.signal, closed))
        elif isinstance(event, SignalPassed | TrainAuthorised | HandSignalGiven):
            facts.append(event)
        elif isinstance(event, TrainStopped | TrainPlaced) and not facts:
            return [event]
        if len(facts) >= 2 or isinstance(event, TrainEntered | TrainPlaced):
            break
    return facts[::-1]


def _hazards_met(view: BoxView) -> Iterator[Text]:
    simulation = view.simulation
    for claim in simulation.station.claims if view.circuit else ():
        met = (
            claim.kind == "hazard" and simulation.claims_met.get(Ref("hazard", claim.name)) == simulation.now
        )
        if met and claim.about:
            yield claim.about
