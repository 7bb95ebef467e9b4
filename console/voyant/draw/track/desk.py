"""The desk of an all-relay cabin: an engraved plan with the keys set in it. It shows nothing of the trains."""

from __future__ import annotations

from collections.abc import Collection

from voyant.draw.canvas import Canvas, Spot, Viewport
from voyant.draw.scene import Scene
from voyant.draw.track.density import shortened
from voyant.draw.track.geometry import TrackLayout
from voyant.draw.track.layout import lay_out
from voyant.draw.track.rails import RailPainter
from voyant.draw.track.raster import raster_of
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
    rails = RailPainter(
        raster_of(layout, station.track),
        ["free"] * len(station.track.segments),
        {pit.ref: 0 for pit in layout.pits},
    )
    for turnout in layout.turnouts:
        rails.engrave(turnout)
    rails.paint(canvas, range(layout.width))
    for name in layout.names:
        for place in name.places[:1]:
            canvas.put(place.best, place.row, shortened(name.refs[0].name), "faint")
    for key, x, row in layout.keys:
        lever, position = station.levers[key.name], simulation.position(key.name)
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
        end = canvas.put(x, row, f"({shortened(key.name)}{key_glyph(lever, position)})", style)
        canvas.spots[key] = Spot(x, row, end - x)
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
