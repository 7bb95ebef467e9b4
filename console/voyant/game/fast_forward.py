"""Runs the clock fast, and stops it at whatever needs the player."""

from __future__ import annotations

from collections.abc import Callable

from voyant.game.game import Game
from voyant.game.outcome import Outcome
from voyant.sim import events
from voyant.sim.events import Event, StateChanged

LONGEST_RUN = 3_600_000

_URGENT = (
    events.TrainEntered,
    events.TrainReady,
    events.SignalOverrun,
    events.WrongRoadTaken,
    events.AccidentHappened,
    events.GuaranteeBroken,
    events.HazardMet,
)
_NOTABLE = (
    *_URGENT,
    events.TrainStopped,
    events.TrainArrived,
    events.TrainLeft,
    events.ShuntEnded,
    events.TrainOrdered,
    events.TrainReversed,
    events.LeverReturned,
)


def starts_ringing(event: Event) -> bool:
    return isinstance(event, StateChanged) and event.device.kind == "bell" and event.state == "ringing"


def _urgent(event: Event) -> bool:
    return isinstance(event, _URGENT) or starts_ringing(event)


def _notable(event: Event) -> bool:
    return isinstance(event, _NOTABLE) or (isinstance(event, StateChanged) and event.device.kind == "bell")


def _braking_for_signals(game: Game) -> set[str]:
    trains = game.simulation.trains.values()
    return {
        train.name
        for train in trains
        if train.stopping_for and train.stopping_for.kind == "signal" and train.final_speed == 0
    }


def _watch(game: Game, matters: Callable[[Event], bool]) -> Callable[[], bool]:
    """A test, for one run of the clock, that comes true at an event that matters, a remark or a checked train."""
    braking = _braking_for_signals(game)

    def needed() -> bool:
        nonlocal braking
        before, braking = braking, _braking_for_signals(game)
        recent = (*game.outcome.events, *game.simulation.events)
        return bool(game.outcome.remarks or braking - before) or any(map(matters, recent))

    return needed


def run_fast(game: Game, milliseconds: int) -> tuple[Outcome, bool]:
    """Run the clock, but not past a bell or an approaching train. Also returns whether there was one."""
    needed, met = _watch(game, _urgent), False

    def until() -> bool:
        nonlocal met
        met = needed()
        return met

    outcome = game.tick(milliseconds, until)
    return outcome, met or bool(outcome.remarks)


def is_still(game: Game) -> bool:
    """Whether nothing more will happen until the player acts."""
    simulation = game.simulation
    dues = (director.next_due(game) for director in game.directors)
    waited_for = any(due is not None and due > simulation.now for due in dues)
    return simulation.accident is not None or (simulation.next_due() is None and not waited_for)


def run_on(game: Game) -> Outcome:
    """Run to the next thing that needs the player, a lever that comes free among them, or until all is still."""
    return game.tick(LONGEST_RUN, next_need(game))


def cued(game: Game) -> set[int]:
    """Which of the directors' cues hold now."""
    cues = (cue for director in game.directors for cue in director.cues(game))
    return {at for at, cue in enumerate(cues) if game.simulation.holds(cue)}


def next_need(game: Game) -> Callable[[], bool]:
    simulation = game.simulation
    needed = _watch(game, _notable)
    held = [lever for lever in game.station.levers.values() if simulation.refusal(lever)]
    before = cued(game)

    def until() -> bool:
        nonlocal before
        earlier, before = before, cued(game)
        return (
            needed()
            or bool(before - earlier)
            or game.simulation is not simulation
            or any(simulation.refusal(lever) is None for lever in held)
            or is_still(game)
        )

    return until
