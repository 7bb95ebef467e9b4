"""The events of the railway, and the record of an accident. `at` is the time in milliseconds."""

from __future__ import annotations

from typing import Annotated, Literal

from attrs import asdict, astuple, field

from voyant.codec import OptionalRef, Via, stored
from voyant.names import Ref
from voyant.records import frozen

AccidentKind = Literal["collision", "derailment", "run-through"]
AccidentCause = Literal[
    "trains", "fouling", "crossing", "buffer", "pit", "trap", "speed", "moved", "unset", "wrong", "gaping"
]
DriverOrder = Literal["start", "stop", "reverse", "shunt"]


@frozen
class Accident:
    """A collision, a derailment or a run-through. It ends the run."""

    kind: AccidentKind
    cause: AccidentCause
    train: str
    zone: str  # under the head of the train; empty if there is none
    speed: Annotated[int, Via(str, int, str)]  # km/h
    place: Ref | None = field(
        default=None, metadata=stored(omit_default=True)
    )  # a switch, buffer or crossing
    other: str = field(default="", metadata=stored(omit_default=True))  # the train that it hit


@frozen(eq=False, repr=False)
class EventBase:
    """What every event has.

    Each method that attrs makes slows the start-up. So equality, the hash and `repr` are written once, here, and
    events that have the same fields take them from one base.
    """

    at: int

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EventBase) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in asdict(self, recurse=False).items())
        return f"{type(self).__name__}({values})"

    def _identity(self) -> tuple[object, ...]:
        return type(self), astuple(self, recurse=False)


@frozen(eq=False, repr=False)
class _OfTrain(EventBase):
    train: str


@frozen(eq=False, repr=False)
class _AtEnd(_OfTrain):
    end: str


@frozen(eq=False, repr=False)
class _InZone(_OfTrain):
    zone: str


@frozen(eq=False, repr=False)
class _WithCause(_OfTrain):
    cause: OptionalRef


@frozen(eq=False, repr=False)
class _WithOther(_OfTrain):
    other: str


@frozen(eq=False, repr=False)
class _AtSignal(_OfTrain):
    signal: str
    aspect: str


@frozen(eq=False, repr=False)
class TrainEntered(_OfTrain):
    """A train was announced from an end."""

    end: str
    destination: str
    calling: Annotated[tuple[str, ...], Via(str, lambda text: tuple(text.split()), " ".join)]


@frozen(eq=False, repr=False)
class TrainPlaced(_OfTrain):
    """A train was put down in a zone, facing an end."""

    zone: str
    end: str


class TrainLeft(_AtEnd):
    """The tail of a train passed an end."""


class TrainArrived(_AtEnd):
    """A train stopped at the buffers that it was sent to."""


@frozen(eq=False, repr=False)
class TrainOrdered(_OfTrain):
    """A driver was given an order. `zone` is where the train is shunting to, if it is."""

    order: DriverOrder
    zone: str


class TrainStarted(_WithCause):
    """A train moved off. `cause` is what it is already braking for, if anything."""


class TrainStopped(_WithCause):
    """A train came to a stand. `cause` is what it stopped for, unless it was told to."""


class TrainCalled(_InZone):
    """A train began its call."""


class TrainReady(_OfTrain):
    """A train ended its call."""


class ShuntEnded(_InZone):
    """A train reached the zone that it was shunting to."""


class ZoneEntered(_InZone):
    """The head of a train entered a zone."""


class TrainReversed(_OfTrain):
    """A train changed ends."""


class TrainRemoved(_OfTrain):
    """A train was taken off the railway."""


class TrainAuthorised(_OfTrain):
    """A driver was authorised to pass a closed signal."""


class HandSignalGiven(_OfTrain):
    """A train was waved on, after changing ends or overrunning a signal."""


class TrainSplit(_WithOther):
    """A train was divided. `other` is the part left behind."""


class TrainsCoupled(_WithOther):
    """`other` became part of the train."""


class SignalPassed(_AtSignal):
    """The head of a train passed a signal that it was allowed to pass."""


class SignalOverrun(_AtSignal):
    """The head of a train passed a stop signal at danger."""


@frozen(eq=False, repr=False)
class WrongRoadTaken(_OfTrain):
    """A train passed a switch or an end beyond which it cannot reach its goal, a zone or an end."""

    place: Ref
    goal: Ref


@frozen(eq=False, repr=False)
class AccidentHappened(EventBase):
    """The first accident of a run."""

    accident: Accident

    @property
    def train(self) -> str:
        return self.accident.train


TrainEvent = (
    TrainEntered
    | TrainPlaced
    | TrainLeft
    | TrainArrived
    | TrainOrdered
    | TrainStarted
    | TrainStopped
    | TrainCalled
    | TrainReady
    | ShuntEnded
    | ZoneEntered
    | TrainReversed
    | TrainRemoved
    | TrainAuthorised
    | HandSignalGiven
    | TrainSplit
    | TrainsCoupled
    | SignalPassed
    | SignalOverrun
    | WrongRoadTaken
    | AccidentHappened
)
"""An event of the railway. Each names its `train`."""
