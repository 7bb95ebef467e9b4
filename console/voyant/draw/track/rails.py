"""Paints the rails of a diagram as their points lie: in half blocks, or in thin lines."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from voyant.draw.canvas import Canvas
from voyant.draw.track.geometry import Fixture, Turnout
from voyant.draw.track.raster import Raster
from voyant.names import Ref
from voyant.railway.track import RIGHT

_SHAPES = "─│╭╮╰╯╴┬┴┼╲╱"
# In thin lines each state has glyphs of its own, so that none is told by colour alone.
_THIN = {
    state: dict(zip(_SHAPES, glyphs, strict=True))
    for state, glyphs in {
        "free": _SHAPES,
        "set": "━┃┏┓┗┛╸┯┷╋╲╱",
        "held": "═║╔╗╚╝═╤╧╬╲╱",
        "occupied": "╍╏┏┓┗┛╸┯┷╋╲╱",
        "lit": "▪▪▪▪▪▪▪▪▪▪╲╱",
    }.items()
}
# Where two rails cross, the later of these is drawn over the earlier.
_RANKS = {
    state: rank
    for rank, state in enumerate(
        ("", "faint", "dim", "free", "deck", "set", "held", "lit", "occupied", "chosen", "train", "wreck")
    )
}


class RailPainter:
    """Holds the state of each dot until `paint`. A dot with an empty state is left out."""

    def __init__(self, raster: Raster, segment_states: Sequence[str], drops: Mapping[Ref, int]) -> None:
        self.raster, self.thin = raster, raster.layout.thin
        self.states = [segment_states[segment] for segment in raster.segments]
        self.shapes: dict[int, str] = {}
        self.extra: dict[tuple[int, int], str] = {}  # dots that are on no rail
        self.drops = dict[int, int]()  # how far each dot of a deck is below the place where it is laid out
        for rail, dots in zip(raster.layout.rails, raster.rails, strict=True):
            for at in dots if rail.carried_by else ():
                self.drops[at] = drops[rail.carried_by] if rail.carried_by else 0
                self.states[at] = self.states[at].replace("free", "deck")

    def place(self, at: int) -> tuple[int, int]:
        dot = self.raster.dots[at]
        return dot.x, dot.y + self.drops.get(at, 0)

    def set_points(self, turnout: Turnout, lie: int | None) -> None:
        """Break the road that some points do not take: both, if `lie` is None."""
        raster, states = self.raster, self.states
        for leg, road in enumerate(raster.roads[turnout.ref]):
            if leg != lie:
                for dots, state in (
                    (road.unlit, "dim" if road.crossover else "free"),
                    (road.gap, "faint" * road.short),
                ):
                    for at in dots:
                        if states[at] != "lit" and _RANKS[state] < _RANKS[states[at]]:
                            states[at] = state
        self.engrave(turnout, reversed_=lie == 1)

    def set_trap(self, trap: Fixture, lie: int | None, *, chosen: bool) -> None:
        """Open trap points lead into a stub, and the line goes on after a gap."""
        toe, step = self.raster.level_at[trap.x, trap.y], 1 if trap.direction == RIGHT else -1
        if chosen:
            self.states[toe] = "chosen"
        for at in (toe + step, toe + 2 * step)[: 2 - self.thin] if lie != 1 else ():
            self.states[at] = ""
        self.shapes[toe] = "┬" if lie != 0 else "╭╮"[trap.direction]
        for reach in range(lie != 0, 2):
            self.extra[trap.x + step * reach, trap.y ^ 1] = self.states[toe] if lie == 0 else "faint"

    def build_bridge(self, bridge: Fixture) -> None:
        """Give a level rail a parapet on each side, where a diagonal passes under it."""
        self.extra |= {
            (x, bridge.y + side): "bridge" for x in range(bridge.x - 2, bridge.x + 4) for side in (-1, 1)
        }

    def engrave(self, turnout: Turnout, *, reversed_: bool = False) -> None:
        """Give a toe its glyph in thin lines: a tee in a whole rail, or a turn if the points are reversed."""
        toe = self.raster.toes[turnout.ref]
        if down := self.raster.turns[turnout.ref]:
            self.shapes[toe] = ("╰╯", "╭╮")[down > 0][turnout.facing] if reversed_ else "┴┬"[down > 0]

    def choose(self, turnout: Turnout, lie: int | None) -> None:
        """Make the blades of some points stand out."""
        toe, roads = self.raster.toes[turnout.ref], self.raster.roads[turnout.ref]
        road = roads[lie] if lie is not None else None
        stem = toe - 1 if turnout.facing else toe + 1
        for at in (toe, stem, *((*road.gap, *road.unlit[:4]) if road else ())):
            if 0 <= at < len(self.states) and self.states[at]:
                self.states[at] = "chosen"

    def paint(self, canvas: Canvas, columns: range) -> None:
        shown: dict[tuple[int, int], int] = {}
        states, hidden = self.states, self.raster.hidden
        for at in self.raster.within(columns):
            if (state := states[at]) and at not in hidden:
                place = self.place(at) if at in self.drops else self.raster.dots[at][:2]
                other = shown.setdefault(place, at)
                if other != at:
                    self._cross(at, other)
                    if _RANKS[state] > _RANKS[states[other]]:
                        shown[place] = at
        if self.thin:
            for (x, y), at in shown.items():
                shape = self.shapes.get(at) or self.raster.dots[at].shape
                glyph = _THIN.get(states[at], _THIN["set" if _RANKS[states[at]] > 3 else "free"]).get(
                    shape, shape
                )
                row = canvas.cells[y // 2]
                row[x] = (glyph, f"{row[x][1]} track-{states[at]}".lstrip())
        else:
            self._paint_blocks(canvas, {place: states[at] for place, at in shown.items()} | self.extra)

    def _cross(self, one: int, other: int) -> None:
        dots = self.raster.dots
        shapes = {dots[one].shape, dots[other].shape}
        if shapes == {"╲", "╱"} and self.states[one] == self.states[other]:
            self.shapes[one] = self.shapes[other] = "╳"

    def _paint_blocks(self, canvas: Canvas, dots: Mapping[tuple[int, int], str]) -> None:
        for (x, y), state in dots.items():
            if not (0 <= x < canvas.width and 0 <= y < 2 * canvas.height):
                continue
            other, row = dots.get((x, y ^ 1)), canvas.cells[y // 2]
            if other is None:
                row[x] = ("▀▄"[y % 2], f"{row[x][1]} track-{state}".lstrip())
            elif not y % 2:
                row[x] = (
                    ("█", f"track-{state}") if other == state else ("▀", f"track-{state} on-track-{other}")
                )
