"""Paints a laid-out track in cells, with what is on it now."""

from __future__ import annotations

from collections.abc import Collection

from rich.cells import cell_len

from voyant.draw.aspects import head
from voyant.draw.canvas import Canvas, Spot
from voyant.draw.text import Span, joined, width_of
from voyant.draw.track.columns import is_panel
from voyant.draw.track.density import shortened
from voyant.draw.track.geometry import Cabin, Fixture, Label, Pit, Post, TrackLayout
from voyant.draw.track.lettering import Lettering, letter
from voyant.draw.track.lighting import occupied_zones, segment_states
from voyant.draw.track.rails import RailPainter
from voyant.draw.track.raster import raster_of
from voyant.draw.track.trains import TrainPainter, tag
from voyant.explain.view import BoxView
from voyant.i18n import _, language
from voyant.loader.devices import Bolt
from voyant.names import Ref
from voyant.railway.track import RIGHT

_NEIGHBOURS = 4
_OVERLAP = 40  # columns: more than any post or train's name reaches
_NAMES = {"zone": "zone", "treadle": "faint", "end": "strong", "buffer": "faint", "traverser": "steel"}
_NAMES |= {"platform": "platform", "points": "grey"}
_CABINS = {3: ("┌─────┐", "│ ─▪─ │", "└─────┘"), 2: ("┌───┐", "└─▪─┘"), 1: ("[▪]",)}


def paint_diagram(
    layout: TrackLayout,
    view: BoxView,
    selected: Collection[Ref] = (),
    pointed: Collection[Ref] = (),
    road: Collection[int] = (),
    columns: range | None = None,
) -> Canvas:
    """Paint the diagram, with as much of the railway as the player may see. The segments of `road` are lit.

    With `columns`, what lies far outside them is left out, but still has its spot.
    """
    near = range(columns.start - _OVERLAP, columns.stop + _OVERLAP) if columns else range(layout.width)
    return _TrackPainter(layout, view, selected, pointed, road).paint(near)


class _TrackPainter:
    def __init__(
        self,
        layout: TrackLayout,
        view: BoxView,
        selected: Collection[Ref],
        pointed: Collection[Ref],
        road: Collection[int],
    ) -> None:
        simulation = view.simulation
        self.layout, self.simulation, self.view = layout, simulation, view
        self.station, self.railway = simulation.station, simulation.lineside
        self.marks = {**dict.fromkeys(pointed, "pointed"), **dict.fromkeys(selected, "selected")}
        # The rows kept for a box that stands elsewhere are left off.
        self.usual = letter(layout, self.station, language())
        self.canvas = Canvas(layout.width, self.usual.height)
        self.held, self.occupied = view.route_locked(), occupied_zones(view)
        self.bolts = {Ref("points", bolt.points): bolt for bolt in self.station.all(Bolt)}
        self.raster = raster_of(layout, self.station.track)
        self.drops = {pit.ref: self._berth(pit) - pit.stem for pit in layout.pits}
        self.rails = RailPainter(self.raster, segment_states(view, road), self.drops)
        self.kept: set[tuple[int, int]] = set()  # in sight as a train passes

    def paint(self, near: range) -> Canvas:
        layout, canvas = self.layout, self.canvas
        turnouts = [
            one
            for one in layout.turnouts
            if one.x in near or len(self.raster.roads[one.ref][1].unlit) > _OVERLAP
        ]
        fixtures = [one for one in layout.fixtures if one.x in near]
        for name in layout.names:
            canvas.spots |= dict.fromkeys(name.refs, Spot(name.x, name.y // 2))
        canvas.spots |= {
            bolt.ref: canvas.spots[ref] for ref, bolt in self.bolts.items() if ref in canvas.spots
        }
        for pit in layout.pits:
            self._pit(pit)
        for turnout in turnouts:
            self.rails.set_points(turnout, self._lie(turnout.ref))
        for turnout in turnouts:
            if self.marks.get(turnout.ref) == "selected":
                self.rails.choose(turnout, self._lie(turnout.ref))
        for fixture in fixtures:
            if fixture.kind == "trap" and (ref := fixture.ref):
                self.rails.set_trap(fixture, self._lie(ref), chosen=self.marks.get(ref) == "selected")
            elif fixture.kind == "underbridge":
                self.rails.build_bridge(fixture)
        trains = TrainPainter(self.simulation, self.rails, self.marks)
        self.rails.paint(canvas, near)
        for fixture in fixtures:
            self._fixture(fixture)
        for turnout in turnouts:
            self._blades(turnout.ref, turnout.x, turnout.y // 2)
        for post in layout.posts:
            if post.x in near:
                self._post(post)
        lettering = self._lettering()
        for label in lettering.labels:
            if label.columns.start < near.stop and near.start < label.columns.stop:
                self._label(label)
        for cabin in lettering.cabins:
            self._cabin(cabin)
        trains.paint(canvas, self.kept)
        self._accident()
        return canvas

    # Track

    def _lie(self, ref: Ref) -> int | None:
        blades = self.railway.blades_of[ref]
        return None if blades.moving else blades.lie

    def _blades(self, ref: Ref, x: int, row: int) -> None:
        if self.railway.blades_of[ref].moving:
            self.canvas.put(x, row, "~", "yellow-face")
        elif self.view.looks_gaping(ref):
            self.canvas.put(x, row, "!", "alarm")

    def _berth(self, pit: Pit) -> int:
        """The `y` at which a traverser is now."""
        place, unit = self.railway.blades_of[pit.ref].place_at(self.simulation.now), 1 + self.layout.thin
        low = int(place)
        one, other = pit.berths[low], pit.berths[min(low + 1, len(pit.berths) - 1)]
        return unit * round((one + (other - one) * (place - low)) / unit)

    def _pit(self, pit: Pit) -> None:
        canvas, y = self.canvas, pit.stem + self.drops[pit.ref]
        mark, inside = self.marks.get(pit.ref, ""), len(pit.columns) - 2
        for row in pit.rows:
            canvas.put(
                pit.columns.start, row, " " * len(pit.columns), "on-deck" if row == y // 2 else "on-pit"
            )
            for x in (pit.columns[0] + 1, pit.columns[-1] - 1) if row != y // 2 and inside > 1 else ():
                canvas.put(x, row, "┊", f"on-pit {'title' if mark else 'iron'}")
        # Its name is on the floor of the pit, out of the way of the deck.
        name, floor = shortened(pit.ref.name), [row for row in pit.rows if abs(row - y // 2) > 1]
        if floor and cell_len(name) <= inside:
            row = min(floor, key=lambda row: abs(2 * row - pit.rows[0] - pit.rows[-1]))
            canvas.put(
                pit.columns.start + 1 + (inside - cell_len(name)) // 2, row, name, f"on-pit {mark or 'steel'}"
            )
        for row, arrow in ((y // 2 - 2, "↑"), (y // 2 + 2, "↓")):
            if row in pit.rows and canvas.cells[row][x := pit.columns[len(pit.columns) // 2]][0] == " ":
                canvas.put(x, row, arrow, "on-pit iron")
        if len(pit.columns) == 1:
            self.rails.extra |= {
                (pit.mouth, at): "deck" for at in range(min(y, pit.stem), max(y, pit.stem) + 1)
            }
        canvas.spots[pit.ref] = Spot(pit.columns.start, y // 2, len(pit.columns))

    def _drop(self, carrier: Ref | None) -> int:
        return self.drops[carrier] if carrier else 0

    def _fixture(self, fixture: Fixture) -> None:
        canvas, thin, x, y = (
            self.canvas,
            self.layout.thin,
            fixture.x,
            fixture.y + self._drop(fixture.carried_by),
        )
        row = y // 2
        glyph, style = canvas.cells[row][x]
        chosen = "title" if fixture.ref in self.marks else ""
        match fixture.kind:
            case "joint" if glyph in "▀▄─━╍" and "on-track" not in style:
                canvas.put(x, row, {"▀": "▘", "▄": "▖", "─": "╴"}.get(glyph, "╸"), style)
            case "buffer":
                ground = " on-deck" * bool(fixture.carried_by)
                canvas.put(x, row, ("┣┫" if thin else "▐▌")[fixture.direction], (chosen or "red") + ground)
            case "end" if glyph == "─":
                canvas.put(x, row, "┄", style)
            case "treadle":
                canvas.put(x, row, "•" if thin else "▜▟"[y % 2], chosen or style.split(" on-track")[0])
                if fixture.ref:
                    canvas.spots[fixture.ref] = Spot(x, row)
            case "crossing" if thin:
                canvas.put(x, row, "┼", style)
            case "trap" if fixture.ref:
                self._blades(fixture.ref, x, row)
            case "underbridge" if thin:
                canvas.put(x - 1, row, ")", "track-bridge")
                canvas.put(x + 1, row, "(", "track-bridge")
            case "overbridge":
                for at, side in ((x - 2, 0), (x + 3 - thin, 1)):
                    canvas.put(at, row, ("┤├" if thin else "▌▐")[side], "track-bridge")
                for at in (x - 1, x + 2 - thin):
                    if canvas.cells[row][at][0] in "▀▄─━╍═":
                        canvas.put(at, row, " ", "")
                if thin:
                    canvas.put(x, row, "│", style)
            case _:
                pass

    # Signals

    def _post(self, post: Post) -> None:
        canvas, rightward = self.canvas, post.direction == RIGHT
        y, row = post.y + self._drop(post.carried_by), post.row
        if post.carried_by:
            pit = next(one for one in self.layout.pits if one.ref == post.carried_by)
            beside = (y // 2 + 1, y // 2 - 1) if y % 2 else (y // 2 - 1, y // 2 + 1)
            row = next((one for one in beside if one in pit.rows and row != post.y // 2), y // 2)
        mark = next((self.marks[ref] for ref in post.arms if ref in self.marks), "")
        style = {"selected": "title", "pointed": "pointer", "": "steel"}[mark]
        heads = [self._head(ref.name, post) for ref in post.arms]
        arms = joined(heads, Span("─" * post.roomy, style))
        if row == y // 2:
            spans = [*arms, Span("▸", mark or style)] if rightward else [Span("◂", mark or style), *arms]
            self.kept.update((x, row) for x in post.columns)
        else:
            foot, stem = (
                ("┐┌" if row < y // 2 else "┚┖" if self.layout.thin else "┘└")[rightward],
                "─" * post.stem,
            )
            spans = [Span(foot + stem, style), *arms] if rightward else [*arms, Span(stem + foot, style)]
        if post.carried_by:
            spans = [
                Span(one.text, f"{'on-deck' if row == y // 2 else 'on-pit'} {one.style}") for one in spans
            ]
            text = shortened(post.arms[0].name)
            left = post.columns.start - cell_len(text) if rightward else post.columns.stop
            if row != y // 2 and left in pit.columns and left + cell_len(text) in pit.columns:
                canvas.put(left, row, text, f"on-pit {mark or 'plain'}")
        canvas.write(post.columns.start, row, spans)
        canvas.spots |= dict.fromkeys(post.arms, Spot(post.columns.start, row, len(post.columns)))

    def _head(self, name: str, post: Post) -> list[Span]:
        spans = head(self.station, name, self.railway.aspects[name], self.simulation.state("lamp", name))
        if not (post.roomy and is_panel(self.station, name)):
            return spans
        plate = [Span(" ", "panel")]
        for text, style, _target in spans:
            colour, *dim = style.split()
            if colour in ("red", "green", "yellow", "white"):
                style, text = (
                    " ".join((f"panel-{colour}", *dim)),
                    text if self.layout.thin else text.replace("○", "●"),
                )
            plate += [Span(text, f"panel {style}"), plate[0]]
        return plate

    # Names

    def _lettering(self) -> Lettering:
        """The names as they usually stand, unless that of something marked, or of a neighbour, has given way."""
        usual = self.usual
        unwritten = {ref for name in usual.unwritten for ref in name.refs}
        if not unwritten or not self.marks:
            return usual
        names = [name for name in self.layout.names if name.kind in ("signal", "points")]
        near: list[Ref] = []
        for chosen in [name for name in names if any(self.marks.get(ref) == "selected" for ref in name.refs)][
            :4
        ]:
            order = sorted(names, key=lambda name: abs(name.x - chosen.x) + 2 * abs(name.y - chosen.y))
            near += [name.refs[0] for name in order[1 : 1 + _NEIGHBOURS]]
        if unwritten.isdisjoint((*self.marks, *near)):
            return usual
        return letter(self.layout, self.station, language(), tuple(self.marks), tuple(near), usual)

    def _name(self, ref: Ref, label: Label) -> Span:
        text, style = shortened(ref.name), _NAMES.get(label.kind, "plain")
        if ref in self.held:
            text, style = f"[{text}]", "held"
        elif ref.kind == "zone" and ref.name in self.occupied:
            style = "red-face"
        mark = self.marks.get(ref, "")
        return Span(text, f"platform {mark}" if mark and label.kind == "platform" else mark or style)

    def _label(self, label: Label) -> None:
        canvas, columns, row = self.canvas, label.columns, label.row
        names = [self._name(ref, label) for ref in label.refs]
        if label.toward:
            names[0] = names[0]._replace(text=names[0].text + "▴▾"[label.toward > 0])
        between = Span(" · ", "platform") if label.kind == "platform" else Span("+", "faint")
        if label.kind == "platform":
            canvas.put(columns.start, row, ("░" if self.layout.thin else " ") * len(columns), "platform")
        room = len(columns) - (label.refs[0] in self.bolts)
        x = columns.start + (room - width_of(names) - width_of([between]) * (len(names) - 1)) // 2
        for at, (ref, name) in enumerate(zip(label.refs, names, strict=True)):
            x = canvas.write(x, row, [between] * bool(at))
            end = canvas.write(x, row, [name])
            if ref in self.bolts:
                end = self._bolt(self.bolts[ref], end, row)
            if label.kind == "signal" and (post := canvas.spots[ref]).y == row and len(names) == 1:
                low = min(x, post.x)
                canvas.spots[ref] = Spot(low, row, max(end, post.x + post.width) - low)
            elif label.kind != "traverser":
                canvas.spots[ref] = Spot(x, row, cell_len(name.text))
            x = end

    def _bolt(self, bolt: Bolt, x: int, row: int) -> int:
        """Mark a bolt after the name of its points: full when it is in, and hollow when it is out."""
        glyph = {"in": "▮", "out": "▯"}.get(self.view.state(bolt.node) or "", "·")
        self.canvas.spots[bolt.ref] = Spot(x, row)
        return self.canvas.put(x, row, glyph, self.marks.get(bolt.ref, "blue"))

    def _cabin(self, cabin: Cabin) -> None:
        art = _CABINS[cabin.rows]
        for at, text in enumerate(art):
            end = self.canvas.put(cabin.x, cabin.row + at, text, "cabin")
        middle = cabin.row + cabin.rows // 2
        end = self.canvas.put(end + 1, middle, cabin.title, "faint")
        if cabin.ref:
            self.canvas.spots[cabin.ref] = Spot(cabin.x, middle, end - cabin.x)

    def _accident(self) -> None:
        if accident := self.simulation.accident:
            toe = next((one for one in self.layout.turnouts if one.ref == accident.place), None)
            spot = Spot(toe.x, toe.y // 2) if toe else self.canvas.spots.get(Ref("train", accident.train))
            if spot:
                self.canvas.put(spot.x, spot.y, "╳", "alarm")
                rows = tuple(spot.y + step for step in (-1, 1, -2, 2, -3, 3))
                words = " " + _("accident") + " "
                tag(self.canvas, spot.x - cell_len(words) // 2, rows, words, "alarm")
                self.canvas.spots["accident"] = spot
