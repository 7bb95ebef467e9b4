"""The events of a simulation: a class for each, and their union `Event`.

`at` is the time in milliseconds. `voyant.prose.events` words them, and `voyant.sim.event_rows` stores them.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Literal, assert_never

from voyant.codec import Via
from voyant.loader.devices import Stroke
from voyant.loader.faults import FaultKind, FaultMode
from voyant.names import DEVICE_KINDS, DeviceKind, Kind, Ref
from voyant.railway.reports import (
    Accident,
    AccidentHappened,
    EventBase,
    HandSignalGiven,
    ShuntEnded,
    SignalOverrun,
    SignalPassed,
    TrainArrived,
    TrainAuthorised,
    TrainCalled,
    TrainEntered,
    TrainEvent,
    TrainLeft,
    TrainOrdered,
    TrainPlaced,
    TrainReady,
    TrainRemoved,
    TrainReversed,
    TrainsCoupled,
    TrainSplit,
    TrainStarted,
    TrainStopped,
    WrongRoadTaken,
    ZoneEntered,
)
from voyant.records import frozen

__all__ = [
    "REPORTED_KINDS",
    "Accident",
    "AccidentHappened",
    "ButtonPressed",
    "ButtonReleased",
    "Event",
    "FaultRepaired",
    "FaultStruck",
    "GuaranteeBroken",
    "HandSignalGiven",
    "HazardMet",
    "LeverLeft",
    "LeverMoved",
    "LeverRefused",
    "LeverRefusedError",
    "LeverReturned",
    "Refusal",
    "SealBroken",
    "ShuntEnded",
    "SignalOverrun",
    "SignalPassed",
    "StateChanged",
    "StrapFitted",
    "StrapRemoved",
    "TrainArrived",
    "TrainAuthorised",
    "TrainCalled",
    "TrainEntered",
    "TrainEvent",
    "TrainLeft",
    "TrainOrdered",
    "TrainPlaced",
    "TrainReady",
    "TrainRemoved",
    "TrainReversed",
    "TrainSplit",
    "TrainStarted",
    "TrainStopped",
    "TrainsCoupled",
    "WrongRoadTaken",
    "ZoneEntered",
]


def _is_reported(kind: DeviceKind) -> bool:
    match kind:
        case "signal" | "points" | "bolt" | "traverser" | "voyant" | "bell" | "zone" | "supply":
            return True
        case "lever" | "button" | "guarantee" | "hazard":
            return False  # they have events of their own
        case "lock" | "relay" | "meter" | "load" | "treadle" | "witness":
            return False
        case "box" | "topic" | "line" | "end" | "traffic":
            return False  # they have no state
        case _:
            assert_never(kind)


REPORTED_KINDS: frozenset[Kind] = frozenset(kind for kind in DEVICE_KINDS if _is_reported(kind))
"""The kinds of device whose changes of state are events."""


@frozen(eq=False, repr=False)
class StateChanged(EventBase):
    """A device of one of the `REPORTED_KINDS` changed state."""

    device: Ref
    state: str
    former: str


@frozen(eq=False, repr=False)
class _OfLever(EventBase):
    lever: str
    position: str  # where it is now, as shown: `midway`, or the name of a position
    way: str  # what was asked for: `pull`, `push`, or the name of a position


@frozen(eq=False, repr=False)
class _OfButton(EventBase):
    button: str
    recorded: Annotated[bool, Via(Literal["yes", ""], bool, lambda recorded: "yes" if recorded else "")]


@frozen(eq=False, repr=False)
class _OfStrap(EventBase):
    zone: str


@frozen(eq=False, repr=False)
class _OfClaim(EventBase):
    name: str


class LeverMoved(_OfLever):
    """A lever made a stroke."""


class LeverReturned(_OfLever):
    """A lever went back to normal by itself."""


class LeverLeft(_OfLever):
    """A lever was already where it was asked to go."""


class LeverRefused(_OfLever):
    """A lever was tried, and did not move."""


@frozen(eq=False, repr=False)
class SealBroken(EventBase):
    """The seal of a lever was broken, which lifts its lock for one stroke."""

    lever: str


class ButtonPressed(_OfButton):
    """A button was pressed."""


class ButtonReleased(_OfButton):
    """A button was let go."""


class StrapFitted(_OfStrap):
    """A strap was put across the rails of a zone."""


class StrapRemoved(_OfStrap):
    """A strap was taken off a zone."""


@frozen(eq=False, repr=False)
class FaultStruck(EventBase):
    """A part failed. `kind`, `name` and `mode` are those of the `Fault`."""

    kind: FaultKind
    name: str
    mode: FaultMode


@frozen(eq=False, repr=False)
class FaultRepaired(EventBase):
    """Every fault of a part was repaired."""

    kind: str
    name: str


class GuaranteeBroken(_OfClaim):
    """What a guarantee forbids came about."""


class HazardMet(_OfClaim):
    """The condition of a hazard came about."""


Event = (
    StateChanged
    | LeverMoved
    | LeverReturned
    | LeverLeft
    | LeverRefused
    | SealBroken
    | ButtonPressed
    | ButtonReleased
    | StrapFitted
    | StrapRemoved
    | FaultStruck
    | FaultRepaired
    | GuaranteeBroken
    | HazardMet
    | TrainEvent
)


@frozen
class Refusal:
    """Why a lever did not move. `gesture` is what the hand and foot had done by then, as values of nodes."""

    lever: str
    stroke: Stroke | None  # None where it has no such stroke at all
    locks: tuple[int, ...]  # those that held
    gesture: Mapping[int, int]


class LeverRefusedError(Exception):
    """The apparatus refused, and nothing has changed."""

    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal)
        self.refusal = refusal
