"""The base class of the drawings that keep a state of their own, such as a scroll or a cursor."""

from __future__ import annotations

from voyant.draw.canvas import Canvas
from voyant.game.game import Game
from voyant.i18n import language
from voyant.names import Ref


class Scene:
    """A drawing of a game that can be painted at any size.

    A subclass writes `paint`, and adds to `stamp` whatever else its picture depends on.
    """

    def __init__(self, game: Game) -> None:
        self.game = game
        self.selected: Ref | None = None
        self.highlights: tuple[Ref, ...] = ()
        self.focused = False  # it has the keys, and so shows its cursor and what they do

    @property
    def circuit_hidden(self) -> bool:
        """Whether the player may not see the live circuit, because a fault is being looked for."""
        return self.game.view.circuit is None

    def update(self, game: Game, selected: Ref | None = None, highlights: tuple[Ref, ...] = ()) -> None:
        self.game, self.selected, self.highlights = game, selected, highlights

    def paint(self, width: int, height: int) -> Canvas:
        raise NotImplementedError

    def stamp(self) -> object:
        """A value that changes whenever the game changes the picture."""
        simulation = self.game.simulation
        state = (simulation, simulation.values[:], simulation.faults[:])
        return (*state, self.selected, self.highlights, self.circuit_hidden, language())
