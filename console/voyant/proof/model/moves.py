"""The labels of the model's moves, by which a trace is read back as things done at the station.

A move that the simulator makes by itself, such as the rest of a gesture, is labelled with a plain word.
"""

from __future__ import annotations

from attrs import frozen

from voyant.loader.devices import Lever
from voyant.loader.faults import Fault
from voyant.names import Ref
from voyant.proof.model.track import Cell, Edge


@frozen
class StrokeMove:
    """The signalman moves a lever to a position, or begins to."""

    lever: Lever
    position: int
    without_foot: bool


@frozen
class ButtonMove:
    """The signalman holds a button down, or releases it."""

    button: str
    down: bool


@frozen
class UnsealMove:
    """The signalman breaks a lever's seal."""

    lever: str


@frozen
class FaultMove:
    """A fault strikes, or is repaired."""

    fault: Fault
    strikes: bool


@frozen
class SwitchMove:
    """Points or a traverser reach a position."""

    switch: Ref


@frozen
class EnterMove:
    """A train runs in at an end."""

    end: str


@frozen
class PlaceMove:
    """A train is placed with its head in a cell."""

    cell: Cell
    way: int


@frozen
class HeadMove:
    """A train's head crosses a joint."""

    edge: Edge


@frozen
class TailMove:
    """A train's tail crosses a joint."""

    edge: Edge


@frozen
class OvershootMove:
    """A train runs out of a cell into a buffer or a pit."""

    cell: Cell
    way: int


@frozen
class ReverseMove:
    """The train whose head is in a cell changes ends."""

    cell: Cell
    way: int
