"""Paints the trains on a diagram, each with its name."""

from __future__ import annotations

from collections.abc import Mapping

from rich.cells import cell_len

from voyant.draw.canvas import Canvas, Spot
from voyant.draw.text import clipped
from voyant.draw.track.rails import RailPainter
from voyant.game.shown_names import shown
from voyant.names import Ref
from voyant.railway.track import RIGHT
from voyant.railway.trains import Train
from voyant.sim.simulation import Simulation

_LONGEST_NAME = 16
_BEHIND = 8  # columns: how far behind its head the name of a short train may begin
_SHORTEST_NAME = 4  # any less of a train's name would be taken for that of a device


def tag(canvas: Canvas, x: int, rows: tuple[int, ...], text: str, style: str, reach: int = 0) -> bool:
    """Write something in the open, on one of some rows, as near to `x` as there is room."""
    width = cell_len(text)
    reach = reach or width
    for row in rows:
        for left in sorted(range(x - reach, x + reach + 1), key=lambda left: abs(left - x)):
            low, high = max(left - 1, 0), min(left + width + 1, canvas.width)
            if 0 <= left <= canvas.width - width and canvas.is_blank(low, row, high - low):
                canvas.put(left, row, text, style)
                return True
    return False


class TrainPainter:
    """Lays the trains on the rails before those are painted, and gives them their bodies and names after."""

    def __init__(self, simulation: Simulation, rails: RailPainter, marks: Mapping[Ref, str]) -> None:
        self.simulation, self.rails, self.marks = simulation, rails, marks
        self.track, self.raster = simulation.station.track, rails.raster
        accident = simulation.accident
        self.wrecked = (accident.train, accident.other) if accident else ()
        self.bodies = [(train, self._body(train)) for train in simulation.lineside.trains.values()]
        for train, body in self.bodies:
            for at in body:
                rails.states[at] = self._state(train)

    def _state(self, train: Train) -> str:
        return (
            "wreck"
            if train.name in self.wrecked
            else "chosen"
            if Ref("train", train.name) in self.marks
            else "train"
        )

    def _body(self, train: Train) -> list[int]:
        """The dots under a train, from its tail to its head. One that is on the diagram has at least one."""
        body: dict[int, None] = {}
        for index in train.path:
            segment = self.track.segments[index]
            if not segment.offstage:
                span = (0.0, 0.0) if segment.run_off else train.span(self.track, index, self.simulation.now)
                low, high = (segment.start + at for at in span)
                if high > low or index == train.path[-1]:
                    under = self.raster.under(segment.line, low, high)
                    body |= dict.fromkeys(under if train.direction == RIGHT else reversed(under))
        return list(body)

    def paint(self, canvas: Canvas, kept: set[tuple[int, int]]) -> None:
        """`kept` are the cells of the rails' rows that must stay in sight as a train passes."""
        cells = {train.name: self._cells(body) for train, body in self.bodies}
        taken = kept.union(*cells.values())
        for train, body in self.bodies:
            if body:
                self._train(canvas, train, cells[train.name], kept, taken)
            else:
                self._beyond(canvas, train)

    def _cells(self, body: list[int]) -> dict[tuple[int, int], bool]:
        """The cells of a body, and whether each is on level track."""
        cells: dict[tuple[int, int], bool] = {}
        for at in body:
            x, y = self.rails.place(at)
            cells[x, y // 2] = cells.pop((x, y // 2), False) or self.raster.dots[at].level
        return cells

    def _train(
        self,
        canvas: Canvas,
        train: Train,
        cells: dict[tuple[int, int], bool],
        kept: set[tuple[int, int]],
        taken: set[tuple[int, int]],
    ) -> None:
        ref, rightward, state = Ref("train", train.name), train.direction == RIGHT, self._state(train)
        visible = [cell for cell in cells if cell not in kept] or [*cells][-1:]
        solid = {cell for cell in visible[:-1] if cells[cell] or self.rails.thin}
        for x, row in solid:
            canvas.put(x, row, "█", f"track-{state}")
        x, row = visible[-1]
        canvas.put(x, row, ("◁▷", "◀▶")[train.moving][train.direction], f"track-{state}")
        canvas.spots[ref] = Spot(x, row)
        name = clipped(shown(train.name), _LONGEST_NAME)
        style = "yellow-face" if state == "wreck" else self.marks.get(ref, "train-name")
        width, step = cell_len(name), -1 if rightward else 1
        for near, near_row in reversed(visible[:-1]):
            if all((near + step * at, near_row) in solid for at in range(width)):
                near += step * ((near + step * width, near_row) in solid)
                canvas.put(near - (width - 1) * rightward, near_row, name, style)
                return
        beside = "strong train" if style == "train-name" else style
        if tag(canvas, x - (width - 1) * rightward, (row - 1, row + 1), name, beside, width // 2 + 1):
            return

        # With no room beside it, the name follows the head along the rail: if need be, behind a signal.
        def room(start: int) -> int:
            behind = ((x + step * (start + at), row) for at in range(width))
            clear = (
                cell in solid or (cell in self.raster.level_cells and cell not in taken) for cell in behind
            )
            return next((at for at, is_clear in enumerate(clear) if not is_clear), width)

        start = max(range(1, _BEHIND), key=room)
        if room(1) < width and tag(canvas, x - width // 2, (row - 1, row + 1), name, beside):
            return
        if room(start) >= min(width, _SHORTEST_NAME):
            name = clipped(name, room(start))
            canvas.put(x - start + 1 - cell_len(name) if rightward else x + start, row, name, style)
        else:
            tag(canvas, x - width // 2, (row - 2, row + 2), name, beside)

    def _beyond(self, canvas: Canvas, train: Train) -> None:
        """Paint a train that has not come in yet at its end, with a count of those behind it."""
        index = train.path[-1]
        end = self.track.ends.get(self.track.segments[index].offstage)
        if end is None:
            return
        queue = [one for one, _body in self.bodies if one.path == [index]]
        x, y = next(one[1:3] for one in self.raster.layout.fixtures if one.ref == Ref("end", end.name))
        row, mark = y // 2, self.marks.get(Ref("train", train.name), "")
        canvas.spots[Ref("train", train.name)] = Spot(x, row)
        if train is next((one for one in queue if Ref("train", one.name) in self.marks), [*queue, train][0]):
            name = clipped(shown(train.name), _LONGEST_NAME) + (
                f"+{len(queue) - 1}" if len(queue) > 1 else ""
            )
            text = f"{name}»" if train.direction == RIGHT else f"«{name}"
            canvas.put(x, row, "«»"[train.direction], "train-name")
            left = x - cell_len(text) + 1 if end.direction != RIGHT else x
            left = max(min(left, canvas.width - cell_len(text)), 0)
            if not tag(canvas, left, (row - 1, row + 1), text, mark or "strong train", 3):
                canvas.put(left, row, text, mark or "train-name")
