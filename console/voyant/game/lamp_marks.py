"""What the test lamp has shown in a fault-finding case. It is the player's knowledge, so no undo takes it back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

from attrs import field

from voyant.codec import Count, stored
from voyant.game.game import Game
from voyant.game.memory import State
from voyant.records import frozen
from voyant.relays.netlist import Node

TestPoint = Literal["contact", "wire", "coil"]
"""Through a contact, where the wire leaves the last contact, or at the terminals of a coil or another part."""


class LampMark(NamedTuple):
    """One result. `node` is the coil in whose circuit the lamp was put, and `place` the number of the contact."""

    node: str
    point: TestPoint
    place: Count
    lit: bool
    at: Count


@frozen
class LampMarks(State):
    """The latest result at each point that has been tested."""

    marks: tuple[LampMark, ...] = field(default=(), metadata=stored("lamp-marks"))

    def added(self, new: Iterable[LampMark]) -> LampMarks:
        return LampMarks(tuple({one[:3]: one for one in (*self.marks, *new)}.values()))

    def on(self, node: Node) -> dict[tuple[TestPoint, int], LampMark]:
        """The marks in one circuit, by their point and place."""
        return {(one.point, one.place): one for one in self.marks if one.node == str(node)}


@contextmanager
def marks_kept(game: Game) -> Iterator[None]:
    """Keep the marks while the game goes back."""
    marks = game.state(LampMarks)
    yield
    if marks.marks:
        game.remember(marks)
