"""The track diagram on screen. Where it does not fit, it follows the selection or a train."""

from __future__ import annotations

from textual import events

from voyant.draw.canvas import Canvas, Viewport
from voyant.draw.selection import on_the_ground
from voyant.draw.track.layout import lay_out, rows_wanted
from voyant.draw.track.paint import paint_diagram
from voyant.game.game import Game
from voyant.tui.widgets.drawing import Drawing

# Milliseconds for which the view stays where the player put it, before it goes after a moving train.
_PATIENCE = 10_000


def _inside(width: int) -> int:
    """A wide terminal can afford margins."""
    return width - 2 * (width >= 100)


class TrackDiagram(Drawing):
    def __init__(self, game: Game, *, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(game, id=id, classes=classes)
        self.viewport = Viewport()
        self._followed: object = None
        self._touched = 0

    def wanted_height(self, width: int, most: int) -> int:
        station = self.game.station
        return rows_wanted(station, _inside(width), most) if station.lines else 0

    def stamp(self) -> object:
        simulation = self.game.simulation
        railway = simulation.railway
        trains = [(one.name, one.head, one.direction, one.length) for one in railway.trains.values()]
        moving = any(one.moving for one in railway.trains.values()) or any(
            one.due is not None for one in railway.blades.values()
        )
        return super().stamp(), trains, moving and simulation.now, railway.accident

    def paint(self, width: int, height: int) -> Canvas:
        simulation = self.game.simulation
        if not simulation.station.lines:
            return Canvas(width, height)
        selected = on_the_ground(simulation, [self.selected])
        pointed = on_the_ground(simulation, self.highlights)
        layout = lay_out(simulation.station, _inside(width), height)
        whole = paint_diagram(layout, simulation, selected, pointed, secret=self.secret)
        for key in reversed(self._to_follow(selected, pointed)):
            if key in whole.spots:
                self.viewport.follow(whole.spots[key], whole, width, height)
        return self.viewport.view(whole, width, height)

    def _to_follow(self, selected: list[str], pointed: list[str]) -> list[str]:
        """What to bring into sight, the most wanted first."""
        simulation = self.game.simulation
        state = (self.selected, self.highlights, self.size, simulation.railway.accident)
        if state != self._followed:
            self._followed, self._touched = state, simulation.now
            return ["accident", *sorted(selected, key=lambda key: not key.startswith("signal")), *pointed]
        if self.selected.startswith("train "):
            return selected
        if 0 <= simulation.now - self._touched < _PATIENCE:
            return []
        return [f"train {one.name}" for one in simulation.railway.trains.values() if one.moving][:1]

    def pan(self, dx: int, dy: int) -> None:
        self.viewport.x += dx
        self.viewport.y += dy
        self._touched = self.game.simulation.now
        self.redraw()

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self._wheel(event, 1)

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self._wheel(event, -1)

    def _wheel(self, event: events.MouseEvent, step: int) -> None:
        event.stop()
        tall = (
            lay_out(self.game.station, _inside(self.size.width), self.size.height).height > self.size.height
        )
        self.pan(*((0, step) if tall and not event.shift else (8 * step, 0)))
