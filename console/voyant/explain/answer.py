"""The answers to `why`, as frozen values. `voyant.explain.why` makes them, and `voyant.prose.why` words them.

An answer holds nothing that its `BoxView` keeps secret, so whoever words one need not care about secrecy.
"""

from __future__ import annotations

from typing import Literal

from attrs import frozen

from voyant.explain.accident_report import AccidentReport
from voyant.explain.advice import Advice
from voyant.explain.causes import Cause
from voyant.explain.claim_report import ClaimReport
from voyant.explain.relay_account import NodeState, Outline, RelayAccount, Trigger
from voyant.explain.train_status import TrainStatus
from voyant.explain.why_refused import RefusedLever
from voyant.names import Ref
from voyant.railway.orders import Impossible


@frozen
class FreeLever:
    """A lever that can move. If it has many positions, `barred` has the first that it cannot go to."""

    lever: str
    position: str
    barred: tuple[RefusedLever, ...] = ()


@frozen
class LeverAtLimit:
    """A lever that already stands as far as it goes in the way that was asked for."""

    lever: str
    position: str


LeverAnswer = RefusedLever | FreeLever | LeverAtLimit


@frozen
class ExplainedDevice:
    """A device that is in some state, and why."""

    state: NodeState
    causes: tuple[Cause, ...] = ()
    advice: Advice | None = None
    relays: RelayAccount | None = None
    outline: Outline | None = None


@frozen
class UnexplainedDevice:
    """A device whose causes are for the player to find. `state` is None if that cannot be seen either."""

    device: Ref
    state: NodeState | None
    look_at: Literal["circuit", "device"] | None  # what there is to test


@frozen
class StatelessDevice:
    name: str


@frozen
class MeterReading:
    """What a meter reads, and what draws the current. `loads` is None if that is secret."""

    meter: str
    amount: float
    loads: tuple[Ref, ...] | None


DeviceAnswer = LeverAnswer | ExplainedDevice | UnexplainedDevice | StatelessDevice | MeterReading


@frozen
class TrainAnswer:
    """The train that was asked about, and then each that holds the one before. The rest is of the last."""

    trains: tuple[TrainStatus, ...]
    deadlock: str = ""  # if they wait for one another, the train to set back, of which the rest then is
    obstacle: Literal["accident", "overrun", "unseen-signal", "buffer", "signal-ahead"] | None = None
    signal: str = ""  # the one that `obstacle` is about
    held_by: DeviceAnswer | None = None  # why the signal or the traverser that holds it is as it is


@frozen
class NoAccident:
    pass


@frozen
class StillRefused:
    """The last thing to go wrong was a lever's refusal, and it would refuse again."""

    refused: RefusedLever


@frozen
class RefusedEarlier:
    """The last thing to go wrong was a lever's refusal, and things have changed since."""

    at: int
    now: LeverAnswer


@frozen
class BellStopped:
    """The last thing to go wrong was a bell, which rang `at` some time and has stopped."""

    bell: str
    at: int
    trigger: Trigger | None


@frozen
class OrderRefused:
    """The last thing to go wrong was an order that could not be carried out."""

    impossible: Impossible


@frozen
class NothingWrong:
    pass


Answer = (
    DeviceAnswer
    | TrainAnswer
    | AccidentReport
    | ClaimReport
    | NoAccident
    | StillRefused
    | RefusedEarlier
    | BellStopped
    | OrderRefused
    | NothingWrong
)
