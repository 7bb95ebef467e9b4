"""What the random traffic and the autopilot keep in a game's memory."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple

from attrs import field

from voyant.codec import Count, checked, stored
from voyant.game.memory import State
from voyant.names import Ref
from voyant.records import frozen

JobPurpose = Literal["road", "rule-book", "distant", "close", "tidy", "answer", "order", "set-back"]
_Hash = Annotated[int, checked(Any, lambda number: type(number) is int)]  # too large for a plain `int`


@frozen
class TrafficState(State):
    """The random traffic: whether it is on, when its next train is due, and how many it has sent."""

    on: bool = field(default=False, metadata=stored("traffic"))
    due: Count | None = field(default=None, metadata=stored("traffic-due"))
    sent: Count = field(default=0, metadata=stored("traffic-sent"))
    # The value of `sent` when the box in rear last said that it waits for line clear.
    kept: Count | None = field(default=None, metadata=stored("traffic-kept"))
    # The trains at buffer stops, and when each is to be taken away.
    stabled: Mapping[str, Count] = field(factory=dict, metadata=stored("traffic-stabled"))


@frozen
class ShuntOrders(State):
    """For each train that a shift has stabled, the zone that it is wanted in, or "" if it is to stay."""

    shunts: Mapping[str, str] = field(factory=dict)


@frozen
class Regulation(State):
    """For each train, the zones that it is not to enter, the ends not to leave by, and the signals to wait at."""

    barred: Mapping[str, tuple[Ref, ...]] = field(factory=dict)


class ActionRow(NamedTuple):
    """An action as a save holds it: `node` is the lever or the button, and `position` is for `set`."""

    verb: str
    node: int
    position: int = 0


class PlannedAction(NamedTuple):
    """An action of a plan, with the line that makes it."""

    row: ActionRow
    line: str
    takes: Count  # milliseconds until all that it set off has come to rest


@frozen
class Job:
    """One piece of the autopilot's work: some moves, and then perhaps an `order` to the driver of `train`."""

    purpose: JobPurpose
    steps: tuple[PlannedAction, ...] = ()
    train: str = ""
    order: str = ""
    road: tuple[Count, ...] = ()  # the segments that it gives to the train
    switches: Mapping[Ref, Count] = field(factory=dict)  # the position in which each has to lie
    signals: tuple[str, ...] = ()
    begun: bool = False


@frozen
class AutopilotWork:
    """What the autopilot carries from one look at the box to the next."""

    due: int | None = None  # when it looks again, even if nothing has changed
    free_at: int = field(default=0, metadata=stored("free-at"))  # when its last move will be over
    job: Job | None = None
    held: Mapping[str, str] = field(factory=dict)  # the trains that it has stopped, each with its shunt
    left: tuple[str, ...] = ()  # the trains that the player has stopped
    since: Mapping[str, int] = field(factory=dict)  # when each train was first refused a free road
    watchful: bool = False  # whether it follows the tails of trains too
    seen: _Hash | None = None  # the fingerprint of the box at its last look


@frozen
class Manner:
    """The pace of the autopilot, in milliseconds: of each move, and to notice work when it has been idle."""

    move_time: Count = 1000
    notice_time: Count = 0


@frozen
class AutopilotState(State):
    """The autopilot. `duty` is whether it is on, or else the boxes that it works if they are not all."""

    duty: bool | tuple[str, ...] = field(default=False, metadata=stored("autopilot"))
    work: AutopilotWork = field(default=AutopilotWork(), metadata=stored("autopilot-work"))
    manner: Manner | None = field(default=None, metadata=stored("autopilot-manner"))
