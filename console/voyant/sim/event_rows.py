"""Events as a save stores them: rows of `[at, what, details]`, in which every detail is a string."""

from __future__ import annotations

from typing import Annotated, Any, NamedTuple

from voyant.codec import Count, DecodeError, Via, decode, encode, require
from voyant.names import Kind, Ref
from voyant.sim import events
from voyant.sim.events import REPORTED_KINDS, Accident, AccidentHappened, Event, StateChanged

_CLASSES: dict[str, type[Event]] = {
    "lever-moved": events.LeverMoved,
    "lever-returned": events.LeverReturned,
    "lever-left": events.LeverLeft,
    "lever-refused": events.LeverRefused,
    "seal-broken": events.SealBroken,
    "button-pressed": events.ButtonPressed,
    "button-released": events.ButtonReleased,
    "strap-fitted": events.StrapFitted,
    "strap-removed": events.StrapRemoved,
    "fault-struck": events.FaultStruck,
    "fault-repaired": events.FaultRepaired,
    "guarantee-broken": events.GuaranteeBroken,
    "hazard-met": events.HazardMet,
    "train-entered": events.TrainEntered,
    "train-placed": events.TrainPlaced,
    "train-left": events.TrainLeft,
    "train-arrived": events.TrainArrived,
    "train-ordered": events.TrainOrdered,
    "train-started": events.TrainStarted,
    "train-stopped": events.TrainStopped,
    "train-called": events.TrainCalled,
    "train-ready": events.TrainReady,
    "shunt-ended": events.ShuntEnded,
    "zone-entered": events.ZoneEntered,
    "train-reversed": events.TrainReversed,
    "train-removed": events.TrainRemoved,
    "train-authorised": events.TrainAuthorised,
    "hand-signal-given": events.HandSignalGiven,
    "train-split": events.TrainSplit,
    "trains-coupled": events.TrainsCoupled,
    "signal-passed": events.SignalPassed,
    "signal-overrun": events.SignalOverrun,
    "wrong-road-taken": events.WrongRoadTaken,
    "accident-happened": events.AccidentHappened,
}
_NAMES = {event_class: what for what, event_class in _CLASSES.items()}
_CHANGES: dict[str, Kind] = {f"{kind}-changed": kind for kind in REPORTED_KINDS}


class EventRow(NamedTuple):
    at: Count
    what: str
    details: dict[str, Any]


def stored_name(event: Event) -> str:
    """The name under which an event is stored, such as `lever-moved` or `signal-changed`."""
    return f"{event.device.kind}-changed" if isinstance(event, StateChanged) else _NAMES[type(event)]


def to_row(event: Event) -> EventRow:
    if isinstance(event, StateChanged):
        details = {"name": event.device.name, "state": event.state, "former": event.former}
    elif isinstance(event, AccidentHappened):
        details = encode(event.accident)
    else:
        details = encode(event)
        del details["at"]
    return EventRow(event.at, stored_name(event), details)


def from_row(row: EventRow) -> Event:
    """Raises `DecodeError` unless the row has exactly the details of its event."""
    at, what, details = row
    if what in _CHANGES:
        require(details.keys() == {"name", "state", "former"})
        name, state, former = (decode(details[key], str) for key in ("name", "state", "former"))
        return StateChanged(at, Ref(_CHANGES[what], name), state, former)
    if what not in _CLASSES or "at" in details:
        raise DecodeError(what)
    if _CLASSES[what] is AccidentHappened:
        return AccidentHappened(at, decode(details, Accident))
    event: Event = decode({"at": at, **details}, _CLASSES[what])
    return event


StoredEvent = Annotated[Event, Via(EventRow, from_row, to_row)]
"""The type to give the codec for an event."""
