"""The scene of the track diagram. Where it does not fit, it follows the selection or a train."""

from __future__ import annotations

from typing import TYPE_CHECKING

from voyant.draw.canvas import Canvas, SpotKey, Viewport
from voyant.draw.scene import Scene
from voyant.draw.selection import on_the_ground
from voyant.draw.track.geometry import TrackLayout
from voyant.draw.track.layout import lay_out, rows_wanted
from voyant.draw.track.lettering import letter
from voyant.draw.track.paint import paint_diagram
from voyant.game.game import Game
from voyant.i18n import language
from voyant.names import Ref
from voyant.places.state import Whereabouts

if TYPE_CHECKING:
    from voyant.places.site import Place

# Milliseconds for which the view stays where the player put it, before it goes after a moving train.
_FOLLOW_DELAY = 10_000


def _inside(width: int) -> int:
    """The width that is left for the track. Only a wide diagram has margins."""
    return width - 2 * (width >= 100)


class TrackScene(Scene):
    """The track diagram, seen through a viewport."""

    def __init__(self, game: Game) -> None:
        super().__init__(game)
        self.viewport = Viewport()
        self._followed: object = None
        self._touched, self._walked_to = 0, ""
        self.is_cramped = False  # as last painted, some of it was out of sight or some names had given way
        self.thin = False  # it has no colours or no blocks to paint with
        self.road: frozenset[int] = frozenset()  # segments to light, such as those of a route on offer
        self.walk_to: Place | None = None  # where the player is thinking of going

    def wanted_height(self, width: int, most: int) -> int:
        station = self.game.station
        return rows_wanted(station, _inside(width), most, thin=self.thin) if station.lines else 0

    def stamp(self) -> object:
        simulation = self.game.simulation
        railway = simulation.lineside
        trains = [(one.name, one.head, one.direction, one.length) for one in railway.trains.values()]
        moving = any(one.moving for one in railway.trains.values()) or any(
            one.due is not None for one in railway.blades_of.values()
        )
        on_foot = self.game.state(Whereabouts).standing_at, self.walk_to
        return super().stamp(), trains, moving and simulation.now, railway.accident, self.road, on_foot

    def paint(self, width: int, height: int) -> Canvas:
        simulation = self.game.simulation
        if not simulation.station.lines:
            return Canvas(width, height)
        selected = on_the_ground(simulation, [self.selected] if self.selected else [])
        pointed = on_the_ground(simulation, self.highlights)
        layout = lay_out(simulation.station, _inside(width), height, thin=self.thin)

        def paint(columns: range) -> Canvas:
            canvas = paint_diagram(layout, self.game.view, selected, pointed, self.road, columns)
            if self.walk_to or self.game.memory.has(Whereabouts):
                self._mark_walker(canvas, layout)
            return canvas

        left = self.viewport.x = max(min(self.viewport.x, layout.width - width), 0)
        whole = paint(range(left, left + width))
        unnamed = any(
            one.kind in ("signal", "points") and one.places
            for one in letter(layout, simulation.station, language()).unwritten
        )
        self.is_cramped = unnamed or whole.width > width or whole.height > height or layout.thin > self.thin
        for key in reversed(self._to_follow(selected, pointed, (width, height))):
            if key in whole.spots:
                self.viewport.follow(whole.spots[key], whole, width, height)
        if self.viewport.x != left:
            whole = paint(range(self.viewport.x, self.viewport.x + width))
        return self.viewport.view(whole, width, height)

    def _mark_walker(self, canvas: Canvas, layout: TrackLayout) -> None:
        from voyant.draw.track.walker import spot_of
        from voyant.places.whereabouts import here

        spot = canvas.spots["walker"] = spot_of(self.game.station, layout, here(self.game))
        if self.walk_to and (goal := spot_of(self.game.station, layout, self.walk_to)) != spot:
            canvas.spots["walker"] = goal
            canvas.put(goal.x, goal.y, "*", "selected")
        canvas.put(spot.x, spot.y, "@", "green-face")

    def _to_follow(self, selected: list[Ref], pointed: list[Ref], size: tuple[int, int]) -> list[SpotKey]:
        """What to bring into sight, the most wanted first."""
        simulation = self.game.simulation
        state = (self.selected, self.highlights, size, simulation.accident)
        place = self.game.state(Whereabouts).standing_at
        if self.walk_to or place != self._walked_to:
            self._followed, self._walked_to, self._touched = state, place, simulation.now
            return ["accident", "walker"]
        if state != self._followed:
            self._followed, self._touched = state, simulation.now
            return ["accident", *sorted(selected, key=lambda ref: ref.kind != "signal"), *pointed]
        if self.selected and self.selected.kind == "train":
            return [*selected]
        if 0 <= simulation.now - self._touched < _FOLLOW_DELAY:
            return []
        moving = [Ref("train", one.name) for one in simulation.trains.values() if one.moving]
        return [*moving[:1]]

    def pan(self, dx: int, dy: int) -> None:
        self.viewport.x += dx
        self.viewport.y += dy
        self._touched = self.game.simulation.now

    def is_taller_than(self, width: int, height: int) -> bool:
        return lay_out(self.game.station, _inside(width), height, thin=self.thin).height > height
