"""A frozen record for each kind of device, and `Device`, the union of them.

Defaults are settled when a station is loaded. A field that names another device has that device's own
spelling, and is empty if there is none.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar, Literal

from attrs import frozen

from voyant.loader.schema import (
    BoxStyle,
    CautionMeaning,
    Phase,
    Role,
    Shape,
    SignalFamily,
    Source,
    Text,
    Voice,
)
from voyant.loader.source_map import Origin
from voyant.names import DeviceKind, Ref, SignalType
from voyant.railway.track import Curve, along
from voyant.relays.conditions import GAP, Feed


@frozen(eq=False, repr=False, kw_only=True)
class DeviceBase:
    """What every device has. Devices compare by identity.

    A subclass that adds no field is not decorated, since attrs takes a millisecond of start-up for each class.
    """

    kind: ClassVar[DeviceKind]
    name: str
    origin: Origin
    node: int  # its index in the netlist, or -1 if it has no state there
    source: Source | None  # None where it is reconstructed
    about: Text
    plate: Text
    box: str  # a lever that names no box is in the first; any other device is then in none

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"

    def __repr__(self) -> str:
        return f"<{self}>"

    @property
    def ref(self) -> Ref:
        return Ref(self.kind, self.name)


@frozen(eq=False, repr=False, kw_only=True)
class SignalBox(DeviceBase):
    """A signal box: a group of controls that one person works."""

    kind: ClassVar[Literal["box"]] = "box"
    title: Text
    style: BoxStyle


class Topic(DeviceBase):
    """Something that can be examined, and does nothing."""

    __slots__ = ()
    kind: ClassVar[Literal["topic"]] = "topic"


@frozen
class Stroke:
    """A move between two positions, and the nodes of the locks that have to be lifted for it."""

    start: int
    end: int
    locks: tuple[int, ...] = ()


@frozen(eq=False, repr=False, kw_only=True)
class Lever(DeviceBase):
    """A lever or a key. `grip`, `seal`, `foot` and `returns` are nodes of the netlist."""

    kind: ClassVar[Literal["lever"]] = "lever"
    positions: tuple[str, ...]
    midway: frozenset[int]
    grip: int
    seal: int
    strokes: tuple[Stroke, ...]
    foot: int | None
    returns: int | None
    number: int | None = None  # its place in the frame, if the file gives one
    role: Role = "other"
    at: Ref | None = None  # where it stands on the track diagram
    operates: tuple[Ref, ...] = ()  # the signals, points, bolts and traversers that it works

    def shown(self, position: int) -> str:
        """The word for a position."""
        return "midway" if position in self.midway else self.positions[position]


@frozen(eq=False, repr=False, kw_only=True)
class Lock(DeviceBase):
    """A lock on some strokes of a lever."""

    kind: ClassVar[Literal["lock"]] = "lock"
    lever: str
    mechanical: bool
    tappet: bool  # compiled from `needs` and `holds`, so the file has no table or feed for it


@frozen(eq=False, repr=False, kw_only=True)
class Button(DeviceBase):
    """A push button, or the foot plunger of a lever."""

    kind: ClassVar[Literal["button"]] = "button"
    recorded: bool  # each use is entered in the register
    foot_of: str  # the lever whose plunger it is
    remote: bool  # it is in a neighbour's box, out of the player's reach


class Relay(DeviceBase):
    """A relay. Its feeds and delays are on its node."""

    __slots__ = ()
    kind: ClassVar[Literal["relay"]] = "relay"


@frozen(eq=False, repr=False, kw_only=True)
class Supply(DeviceBase):
    """A source of current."""

    kind: ClassVar[Literal["supply"]] = "supply"
    pick: int  # milliseconds to come on
    derived: bool  # it has a feed, or draws on another supply
    rails: str = ""  # the zone whose rails it feeds with alternating current, in this phase
    phase: Phase = "direct"


@frozen(eq=False, repr=False, kw_only=True)
class Indicator(DeviceBase):
    """A voyant: a window, lamp or arm that shows a state to the signalman."""

    kind: ClassVar[Literal["voyant"]] = "voyant"
    shape: Shape
    lever: str  # the lever above which it stands


@frozen(eq=False, repr=False, kw_only=True)
class Bell(DeviceBase):
    """A bell, a horn or a whistle."""

    kind: ClassVar[Literal["bell"]] = "bell"
    voice: Voice


@frozen(eq=False, repr=False, kw_only=True)
class Meter(DeviceBase):
    """A meter, which reads the sum of its loads."""

    kind: ClassVar[Literal["meter"]] = "meter"
    unit: str
    scale: float  # the reading at full deflection


@frozen(eq=False, repr=False, kw_only=True)
class Load(DeviceBase):
    """Something that draws current through a meter while it is fed."""

    kind: ClassVar[Literal["load"]] = "load"
    meter: str = ""
    draw: Curve = ()
    effort_of: Ref | None = None  # the points or the signal whose effort decides the draw


class RunningLine(DeviceBase):
    """A line of the track plan. What lies along it is in `Station.lines`."""

    __slots__ = ()
    kind: ClassVar[Literal["line"]] = "line"


@frozen(eq=False, repr=False, kw_only=True)
class Zone(DeviceBase):
    """A named stretch of track."""

    kind: ClassVar[Literal["zone"]] = "zone"
    circuit: bool  # it has a track circuit
    platform: bool | None = None  # None leaves it to the traffic: there is one where trains call


class Treadle(DeviceBase):
    """A contact that wheels press."""

    __slots__ = ()
    kind: ClassVar[Literal["treadle"]] = "treadle"


@frozen(eq=False, repr=False, kw_only=True)
class LineEnd(DeviceBase):
    """A buffer, or a place where a line leaves the station."""

    kind: ClassVar[Literal["end"]] = "end"
    entry: bool  # trains may run in here, unless it is a buffer


@frozen(eq=False, repr=False, kw_only=True)
class Points(DeviceBase):
    """A set of points. Their machine is in `Station.track`."""

    kind: ClassVar[Literal["points"]] = "points"
    lever: str  # the lever that works them directly
    crossover: str
    held: Feed | None = None  # when the diagram shows them held by route locking


@frozen(eq=False, repr=False, kw_only=True)
class Traverser(DeviceBase):
    """A traverser, with a road for each position of its lever. Its machine is in `Station.track`."""

    kind: ClassVar[Literal["traverser"]] = "traverser"
    lever: str


@frozen(eq=False, repr=False, kw_only=True)
class Bolt(DeviceBase):
    """A bolt on the ground. It goes in only when the blades of its points are home, and then holds them."""

    kind: ClassVar[Literal["bolt"]] = "bolt"
    points: str
    lever: str  # the lever that works it directly


@frozen(eq=False, repr=False, kw_only=True)
class FixedSignal(DeviceBase):
    """A lineside signal."""

    kind: ClassVar[Literal["signal"]] = "signal"
    type: SignalType
    family: SignalFamily
    lever: str  # the lever that works it directly
    supply: str
    pick: Curve  # seconds to open, over the effort
    effort: float  # kilograms
    limit: float | None  # the effort beyond which it does not open
    sight: float  # metres
    caution_means: CautionMeaning
    aspects: tuple[str, ...]  # those of a panel for which the file gives contacts
    lamps: Mapping[str, tuple[str, ...]]  # the colours of each state, where they are not the usual ones

    def opening_time(self, effort: float) -> int:
        """The milliseconds that it takes to open."""
        return round(along(self.pick, effort) * 1000)


@frozen(eq=False, repr=False, kw_only=True)
class Service(DeviceBase):
    """A kind of train for free play. Each train draws one origin, one destination and one call."""

    kind: ClassVar[Literal["traffic"]] = "traffic"
    origins: tuple[str, ...] = ()
    destinations: tuple[str, ...] = ()
    calls: tuple[tuple[str, ...], ...] = ()
    length: float = 200
    speed: float = 60  # km/h
    axles: float | None = None
    dwell: int = 60_000
    every: int = 600_000
    too_often: bool = False  # the file asks for a shorter interval than can be kept


@frozen(eq=False, repr=False, kw_only=True)
class Witness(DeviceBase):
    """A flag that claims can read. It is on from one condition until another."""

    kind: ClassVar[Literal["witness"]] = "witness"
    since: Feed = GAP
    until: Feed = GAP


class Guarantee(DeviceBase):
    """A claim that something never happens. Its terms are in `Station.claims`."""

    __slots__ = ()
    kind: ClassVar[Literal["guarantee"]] = "guarantee"


class Hazard(DeviceBase):
    """A claim that something can happen. Its terms are in `Station.claims`."""

    __slots__ = ()
    kind: ClassVar[Literal["hazard"]] = "hazard"


Device = (
    SignalBox
    | Topic
    | Lever
    | Lock
    | Button
    | Relay
    | Supply
    | Indicator
    | Bell
    | Meter
    | Load
    | RunningLine
    | Zone
    | Treadle
    | LineEnd
    | Points
    | Traverser
    | Bolt
    | FixedSignal
    | Service
    | Witness
    | Guarantee
    | Hazard
)
