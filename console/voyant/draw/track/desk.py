"""The desk of an all-relay cabin: an engraved plan with the keys set in it. It shows nothing of the trains."""

from __future__ import annotations

from collections.abc import Collection

from voyant.draw.canvas import Canvas, Spot, Viewport
from voyant.draw.scene import Scene
from voyant.draw.track.density import keys_at, shortened
from voyant.draw.track.layout import TrackLayout, lay_out
from voyant.draw.track.paint import toe_shape
from voyant.game.game import Game
from voyant.loader.devices import Lever
from voyant.names import Ref
from voyant.sim.simulation import Simulation


def key_glyph(lever: Lever, position: int) -> str:
    """The arrow for a key's position. One of two positions stands upright until it is turned."""
    glyphs = {2: "↑→", 3: "↖↑↗"}.get(len(lever.positions))
    return glyphs[position] if glyphs else str((position + 1) % 10)


def paint_desk(
    layout: TrackLayout, simulation: Simulation, selected: Ref | None = None, pointed: Collection[Ref] = ()
) -> Canvas:
    canvas, station = Canvas(layout.width, layout.height), simulation.station
    for cells in layout.cells.values():
        for cell in cells:
            canvas.put(cell.x, cell.y, "─" if cell.shape in "╴┄" else cell.shape, "steel")
    for placed in layout.placed:
        if placed.turn:
            canvas.put(placed.x, placed.y, toe_shape(placed, 0), "steel")
        if placed.label is None:
            continue
        x, names = placed.x + placed.label.start, keys_at(station, placed.stop)
        if not names:
            canvas.put(x, placed.y, placed.label.text, "faint")
        for name in names:
            lever, key, position = station.levers[name], Ref("lever", name), simulation.position(name)
            turned = position != station.nodes[lever.node].start
            style = (
                "selected"
                if key == selected
                else "pointed"
                if key in pointed
                else "route"
                if turned
                else "strong"
            )
            end = canvas.put(x, placed.y, f"({shortened(name)}{key_glyph(lever, position)})", style)
            canvas.spots[key] = Spot(x, placed.y, end - x)
            x = end
    return canvas


class DeskScene(Scene):
    """The desk, scrolled to the selected key."""

    def __init__(self, game: Game) -> None:
        super().__init__(game)
        self.viewport = Viewport()

    def paint(self, width: int, height: int) -> Canvas:
        if not self.game.station.lines:
            return Canvas(width, height)
        layout = lay_out(self.game.station, width - 2, height, keys=True)
        whole = paint_desk(layout, self.game.simulation, self.selected, self.highlights)
        if self.selected and self.selected in whole.spots:
            self.viewport.follow(whole.spots[self.selected], whole, width, height)
        return self.viewport.view(whole, width, height)
