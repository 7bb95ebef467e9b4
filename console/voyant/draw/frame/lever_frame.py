"""The lever frame of one box: as many controls as fit, scrolled so that the selected one shows."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve
from rich.cells import cell_len

from voyant.draw import glyphs
from voyant.draw.canvas import Viewport
from voyant.draw.frame import desk_keys, lever_art
from voyant.draw.frame.controls import Control, ControlGroup, springs_back
from voyant.draw.selection import Marks
from voyant.draw.text import Row, Span, centred, fit, gap, joined, over, rule, width_of
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.devices import Indicator
from voyant.names import Ref

_GROUNDS = {"power": "on-cabinet", "route": "on-console", "desk": "on-console"}
_HEIGHTS = {"mechanical": (4, 6, 8), "power": (4, 5, 7), "route": (4, 5, 6)}
_LONGEST_NAME = 14
_LONG_FRAME = 30
# The narrowest that a lever is drawn, the roomiest first.
_PITCHES = (9, 8, 7, 6, 5, 4)


class Frame:
    """The drawing of one box's frame. It keeps its scroll, and caches each control's rows."""

    def __init__(self, game: Game, box: ControlGroup) -> None:
        self.game, self.box = game, box
        self.controls = box.in_row
        self.first = 0
        self._viewport = Viewport()
        self._slim = False
        self.shown = range(0)
        standing = {one.lever: one for one in game.station.all(Indicator) if one.lever}
        self.voyants: dict[Control, Indicator] = {
            control: standing[control.name]
            for control in box.controls
            if control.kind == "lever" and control.name in standing
        }
        self._columns: dict[Control, tuple[object, list[Row]]] = {}
        self._locked: dict[Control, bool] = {}
        self._values: list[int] = []

    def heights(self) -> tuple[int, int, int]:
        """The least, the usual and the greatest number of its rows, without its rule."""
        if self.box.in_plan:
            return desk_keys.heights(self.controls)
        cramped, easy, best = _HEIGHTS["route" if self.box.style == "desk" else self.box.style]
        extra = bool(self.voyants)
        return cramped + extra, easy + extra, best + extra

    def _widths(self, room: int) -> list[int]:
        names = [min(cell_len(shown(control.name)), _LONGEST_NAME) for control in self.controls]
        for pitch in _PITCHES:
            widths = [max(pitch, name + 2 + (pitch > 5)) for name in names]
            if sum(widths) <= room:
                return widths
        # Rather than scroll, the plates of a long frame stand shoulder to shoulder.
        for pitch in (4, 3) if len(names) >= _LONG_FRAME else ():
            widths = [max(pitch, name + 1) for name in names]
            if sum(widths) <= room:
                return widths
        return [max(5 if max(names) > 2 else 4, name + 2) for name in names]

    def least_width(self, *, tight: bool = False) -> int:
        """The least width at which it does not scroll: with room between its plates, or `tight`."""
        if tight and len(self.controls) >= _LONG_FRAME:
            return sum(max(min(cell_len(shown(one.name)), _LONGEST_NAME) + 1, 3) for one in self.controls) + 2
        return sum(self._widths(0)) + 2 if self.controls else 0

    def can_squeeze(self) -> bool:
        """Whether it can do with a row less than its least, as small handles can."""
        return self.box.style == "power" or not self.controls

    def wanted_width(self, room: int) -> int:
        return room if self.box.in_plan else min(room, sum(self._widths(room - 2)) + 2)

    def rows(self, width: int, height: int, marks: Marks) -> list[Row]:
        controls, widths = self.controls, self._widths(width - 2)
        if not controls:
            return (
                [] if self.box.in_plan else [(), centred([Span(_("Nothing to work here."), "faint")], width)]
            )
        if self.box.in_plan:
            return self._under_desk(width, height, marks)
        self._scroll(widths, width - 2)
        self._slim = min(widths) < 4
        if self._values != self.game.simulation.values:
            self._values, self._locked = list(self.game.simulation.values), {}
        columns = [self._column(controls[at], widths[at], height, marks) for at in self.shown]
        ground = _GROUNDS.get(self.box.style, "")
        before = self._edge(controls[: self.shown.start], "◂", marks)
        after = self._edge(controls[self.shown.stop :], "▸", marks)
        spare, top = width - 2 - sum(widths[at] for at in self.shown), bool(self.voyants)
        rail = top + (height - 2 - top) // 2 if self.box.style == "mechanical" else None
        return [
            (
                *over([before if y == height // 2 else gap(1)], ground),
                *(span for column in columns for span in column[y]),
                *over(
                    [
                        Span("═" * spare, "iron") if y == rail else gap(spare),
                        after if y == height // 2 else gap(1),
                    ],
                    ground,
                ),
            )
            for y in range(height)
        ]

    def _under_desk(self, width: int, height: int, marks: Marks) -> list[Row]:
        """The small keys and buttons that are not in the plan, in their ranks."""
        whole = desk_keys.paint_ranks(self.controls, self._small_key, marks, width - 2, height)
        if marks.selected and marks.selected in whole.spots:
            self._viewport.follow(whole.spots[marks.selected], whole, width, height)
        self.shown = range(len(self.controls))
        return [
            over(row, _GROUNDS["desk"])
            for row in desk_keys.clickable(self._viewport.view(whole, width, height))
        ]

    def _small_key(self, control: Control) -> Row:
        knob = self._art(control, evolve(self._pose(control), rows=1))[0]
        return (*knob, *(self._voyant(control)[0] if control in self.voyants else ()))

    def _scroll(self, widths: Sequence[int], room: int) -> None:
        """Scroll so that the selection is in sight, with one more control on each side."""
        at, last = self.box.at, len(widths) - 1
        self.first = min(self.first, max(at - 1, 0))
        while self.first < at and sum(widths[self.first : min(at + 1, last) + 1]) > room:
            self.first += 1
        stop = self.first + 1
        while stop <= last and sum(widths[self.first : stop + 1]) <= room:
            stop += 1
        while self.first and sum(widths[self.first - 1 : stop]) <= room:
            self.first -= 1
        self.shown = range(self.first, stop)

    def _edge(self, hidden: Sequence[Control], arrow: str, marks: Marks) -> Span:
        if not hidden:
            return gap(1)
        keys = {control.ref for control in hidden}
        style = "pointer" if keys & {*marks.pointed} else "bad" if keys & {*marks.holders} else "key"
        return Span(arrow, style, hidden[-1 if arrow == "◂" else 0].ref)

    def heading(self, width: int, boxes: Sequence[ControlGroup], marks: Marks) -> Row:
        """The rule above it: the boxes, and a miniature of the frame if some of it is out of sight."""
        title = self._tabs(boxes, marks, titled=True)
        if width_of(title) > width - 4:
            title = self._tabs(boxes, marks, titled=False)
        if len(self.shown) == len(self.controls):
            return rule(width, title)
        ticks = [self._tick(at, marks) for at in range(len(self.controls))]
        if len(boxes) == 1 and width_of(title) + len(ticks) + 6 > width >= len(ticks):
            return centred(ticks, width)
        if width_of(title) + len(ticks) + 6 > width:
            return rule(width, title, [Span(f"{self.box.at + 1}/{len(self.box.controls)}", "faint")])
        return rule(width, title, ticks)

    def _tabs(self, boxes: Sequence[ControlGroup], marks: Marks, *, titled: bool) -> Row:
        if len(boxes) == 1:
            return (Span(self.box.title or _("frame"), "title"),)
        tabs = []
        for box in boxes:
            wanted = any(control.ref in (*marks.pointed, *marks.holders) for control in box.controls)
            title = box.title if titled else shown(box.name)
            if box is self.box:
                tabs.append([Span(f" {title} ", "selected")])
            else:
                tabs.append(
                    [
                        Span(
                            f"▸{title}" if wanted else title,
                            "pointer" if wanted else "faint",
                            Ref("box", box.name),
                        )
                    ]
                )
        return joined(tabs, Span(" · ", "rule"))

    def _tick(self, at: int, marks: Marks) -> Span:
        control = self.controls[at]
        ref, pose = control.ref, self._pose(control)
        moved = self.game.simulation.values[control.node] != 1 << self.game.station.nodes[control.node].start
        glyph = "▼" if moved else "•"
        if ref == marks.selected:
            return Span(glyph, "selected", ref)
        if ref in marks.pointed or ref in marks.holders:
            return Span("◆", "pointer" if ref in marks.pointed else "bad", ref)
        return Span(glyph, f"on-bar {pose.paint}" if at in self.shown else pose.paint, ref)

    def _pose(self, control: Control) -> lever_art.Pose:
        place = self.game.simulation.values[control.node].bit_length() - 1
        if control.kind == "button":
            return lever_art.Pose("red" if control.recorded else "white", place, 0, False)
        lever = self.game.station.levers[control.name]
        count, travel = len(lever.positions), place / (len(lever.positions) - 1)
        if place in lever.midway and len(lever.midway) > 1:
            # It has gone two thirds of the way toward the end for which it waits.
            onward = self.game.simulation.onward(lever)
            travel = 2 / 3 if onward and onward[0].end > place else 1 / 3
        return lever_art.Pose(lever_art.PAINT[lever.role], travel, 0, False, count, lever.positions[place])

    def _column(self, control: Control, width: int, height: int, marks: Marks) -> list[Row]:
        ref = control.ref
        pointed = ref in marks.pointed
        ground = "on-lesson" if pointed else "on-holder" if ref in marks.holders else ""
        ground = "on-chosen" if ref == marks.selected else ground
        top = self._voyant(control)
        pose = evolve(self._pose(control), rows=height - 2 - len(top), wide=width > 5)
        look = (pose, width, ground, pointed, pointed and marks.blink, top, self._foot(control, width, marks))
        if control not in self._columns or self._columns[control][0] != (look, self._slim):
            art = self._art(control, pose)
            plate = art.index(lever_art.PLATE)
            # Shoulder to shoulder, a wide handle is cut down so as not to run into the next.
            rows = [centred(_narrowed(row) if self._slim else row, width) for row in art]
            rows[plate] = self._plate(control, pose, width, selected=ref == marks.selected)
            if pointed:
                at = plate + 1 if pose.travel == 1 and plate + 1 < len(art) else plate - 1
                rows[at] = _pointed_at(art[at], width, marks.blink)
            rows = [*(centred(row, width) for row in top), *rows, *[fit((), width)] * height][: height - 1]
            rows.append(centred(look[-1], width))
            ground = ground or _GROUNDS.get(self.box.style, "")
            self._columns[control] = (look, self._slim), [over(row, ground, ref) for row in rows]
        return self._columns[control][1]

    def _art(self, control: Control, pose: lever_art.Pose) -> list[Row]:
        def drawn(pose: lever_art.Pose) -> list[Row]:
            if springs_back(control):
                return lever_art.button(pose)
            lever = self.game.station.levers[control.name]
            return lever_art.lever(pose, self.box.style, role=lever.role, stops_midway=bool(lever.midway))

        art = drawn(pose)
        # Beside tall levers, a key or a plunger stands on the same quadrant rail.
        beside_levers = self.box.style == "mechanical" and art[-1] is lever_art.PLATE
        return drawn(evolve(pose, rows=pose.rows // 2)) if beside_levers else art

    def _plate(self, control: Control, pose: lever_art.Pose, width: int, *, selected: bool) -> Row:
        rail = "═" if self.box.style == "mechanical" else " "
        room = width - 2
        if room < min(cell_len(shown(control.name)), _LONGEST_NAME):
            style = "selected" if selected else f"{pose.paint}-face"
            return (
                *fit([Span(shown(control.name), style)], width - 1),
                Span("◂", "key") if selected else Span(rail, "iron"),
            )
        name = shown(control.name) if cell_len(shown(control.name)) + 2 > room else f" {shown(control.name)} "
        face = fit([Span(name, f"{pose.paint}-face")], min(room, cell_len(name)))
        left = (room - width_of(face)) // 2
        ends = (Span("[", "key"), Span("]", "key")) if selected else (Span(rail, "iron"),) * 2
        return (
            Span(rail * left, "iron"),
            ends[0],
            *face,
            ends[1],
            Span(rail * (room - width_of(face) - left), "iron"),
        )

    def _voyant(self, control: Control) -> tuple[Row, ...]:
        if control not in self.voyants:
            return ((),) if self.voyants else ()
        _state, glyph, colour = glyphs.voyant(self.game, self.voyants[control])
        if self.voyants[control].shape == "window":
            return ((Span(f" {glyph} ", f"{colour}-face"),),)
        return (glyphs.round_voyant(glyph, colour),)

    def _foot(self, control: Control, width: int, marks: Marks) -> Row:
        """The row under a lever: what it works, as that really is, and whether it is locked."""
        if control.kind == "button":
            return ()
        game, lever = self.game, self.game.station.levers[control.name]
        if control not in self._locked:
            self._locked[control] = game.simulation.refusal(lever) is not None
        lock = glyphs.LOCKED if self._locked[control] else gap(1)
        if control.ref in marks.holders:
            lock = Span("◆", "bad")
        worked = [ref for ref in lever.operates if ref.kind == "signal"] or lever.operates
        # Route levers share their signal, and it speaks only for the one that is pulled.
        idle = lever.role == "route" and not game.simulation.position(lever.name)
        if idle or (len(lever.positions) > 3 and not lever.midway):
            worked = []
        return (gap(1), glyphs.real_state(game, worked[0])[1] if worked else gap(1), lock)


def _narrowed(row: Row) -> Row:
    return tuple(span._replace(text=span.text[0]) if len(set(span.text)) == 1 else span for span in row)


def _pointed_at(row: Row, width: int, blink: bool) -> Row:
    """The row between two arrows, which close in on it as they blink."""
    spare = width - 2 - width_of(row)
    if spare < 0:
        return centred(row, width)
    pad = gap(min(spare // 2, blink))
    style = "pointer" if spare > 1 or blink else "teacher"
    return centred((Span("▶", style), pad, *row, pad, Span("◀", style)), width)
