"""Why a road cannot be set, as data."""

from __future__ import annotations

from attrs import frozen

from voyant.explain.causes import Cause, Diagnosis, LeverQuestion, Question
from voyant.names import Ref
from voyant.railway.orders import Impossible
from voyant.sim.simulation import Simulation

_MOST_LEVERS = 12


@frozen
class NoTrack:
    """No track leads there in that direction."""


@frozen
class TrainInTheWay:
    """A train is on the road or foul of it, or else has been let go toward it."""

    train: str
    place: Ref | None
    is_there: bool


@frozen
class SignalsOpen:
    """These signals would be closed, or would have their own road moved."""

    signals: tuple[str, ...]


@frozen
class HeldByCircuit:
    """No moves bring a switch or a signal to the state that the road needs. `causes` is empty if they are secret."""

    device: Ref
    causes: tuple[Cause, ...]


@frozen
class WouldJam:
    """With this train on that road, the trains could not all get through."""

    train: str


@frozen
class MustWait:
    """The train is being kept back: for line clear, or for another to go first."""

    train: str


@frozen
class MustTurn:
    """The train has to change ends before any road is of use to it."""

    train: str


Hindrance = NoTrack | TrainInTheWay | SignalsOpen | HeldByCircuit | WouldJam | MustWait | MustTurn


class RouteRefused(Impossible):
    """The refusal of a road. `origin` is a signal, an end or a train."""

    def __init__(self, origin: Ref | None, place: Ref | None, hindrance: Hindrance) -> None:
        super().__init__("no-route")
        self.origin, self.place, self.hindrance = origin, place, hindrance


def root_causes(simulation: Simulation, question: Question) -> tuple[Cause, ...]:
    """What no lever can put right, behind a question and behind the locked levers that it leads to.

    If there is nothing of that kind, they are the levers that hold the first of those locked levers, or else
    the buttons that would have to be pressed.
    """
    questions, asked = [question], set[str]()
    levers: tuple[Cause, ...] = ()
    for one in questions:
        main = Diagnosis(simulation, one).main
        if found := tuple(cause for cause in main if cause.what not in ("hand", "travel")):
            return found
        levers = levers or (tuple(main) if isinstance(one, LeverQuestion) else ())
        for cause in main:
            if cause.kind == "lever" and cause.name not in asked and len(asked) < _MOST_LEVERS:
                asked.add(cause.name)
                questions.append(LeverQuestion(cause.name))
    return levers or tuple(cause for cause in Diagnosis(simulation, question).main if cause.kind == "button")
