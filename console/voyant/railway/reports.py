"""The events of the railway, and the record of an accident. `at` is the time in milliseconds."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Annotated, Literal

from attrs import field, fields, frozen

from voyant.codec import OptionalRef, Via, stored
from voyant.names import Ref

AccidentKind = Literal["collision", "derailment", "run-through"]
AccidentCause = Literal["trains", "fouling", "buffer", "pit", "speed", "moved", "unset", "wrong", "gaping"]
DriverOrder = Literal["start", "stop", "reverse", "shunt"]


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else ""
    return " ".join(value) if type(value) is tuple else "" if value is None else str(value)


class OldForm:
    """Only until nothing reads `what`, `details` or `[key]`."""

    __slots__ = ()

    @property
    def what(self) -> str:
        if (name := type(self).__name__) not in _WHATS:
            _WHATS[name] = "".join(f"-{c.lower()}" if c.isupper() else c for c in name)[1:]
        return _WHATS[name]

    @property
    def details(self) -> Mapping[str, str]:
        return {one.name: _text(getattr(self, one.name)) for one in fields(type(self))[1:]}  # type: ignore[arg-type]

    def __getitem__(self, key: str) -> str:
        return self.details.get(key, "")


_WHATS: dict[str, str] = {}


@frozen
class Accident(Mapping[str, str]):
    """A collision, a derailment or a run-through. It ends the run."""

    kind: AccidentKind
    cause: AccidentCause
    train: str
    zone: str  # under the head of the train; empty if there is none
    speed: Annotated[int, Via(str, int, str)]  # km/h
    place: Ref | None = field(default=None, metadata=stored(omit_default=True))  # the switch or the buffer
    other: str = field(default="", metadata=stored(omit_default=True))  # the train that it hit

    def __iter__(self) -> Iterator[str]:
        return iter(("kind", "cause", "train", "zone", "speed", "place" if self.place else "other"))

    def __len__(self) -> int:
        return 6

    def __getitem__(self, key: str) -> str:
        if key not in [*self]:
            raise KeyError(key)
        return str(getattr(self, key))


# Events that have the same fields take them from one frozen base, since each `@frozen` slows the start-up.
@frozen
class _OfTrain(OldForm):
    at: int
    train: str


@frozen
class _AtEnd(_OfTrain):
    end: str


@frozen
class _InZone(_OfTrain):
    zone: str


@frozen
class _WithCause(_OfTrain):
    cause: OptionalRef


@frozen
class _WithOther(_OfTrain):
    other: str


@frozen
class _AtSignal(_OfTrain):
    signal: str
    aspect: str


@frozen
class TrainEntered(_OfTrain):
    """A train was announced from an end."""

    end: str
    destination: str
    calling: Annotated[tuple[str, ...], Via(str, lambda text: tuple(text.split()), " ".join)]


@frozen
class TrainPlaced(_OfTrain):
    """A train was put down in a zone, facing an end."""

    zone: str
    end: str


class TrainLeft(_AtEnd):
    """The tail of a train passed an end."""


class TrainArrived(_AtEnd):
    """A train stopped at the buffers that it was sent to."""


@frozen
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


@frozen
class WrongRoadTaken(_OfTrain):
    """A train passed a switch or an end beyond which it cannot reach its goal, a zone or an end."""

    place: Ref
    goal: Ref


@frozen
class AccidentHappened(OldForm):
    """The first accident of a run."""

    at: int
    accident: Accident

    @property
    def train(self) -> str:
        return self.accident.train

    @property
    def details(self) -> Mapping[str, str]:
        return {**self.accident}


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
