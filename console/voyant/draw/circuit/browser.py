"""The scene of the circuits: a sheet for each coil, and the moves that lead from one to another."""

from __future__ import annotations

import sys
from collections.abc import Callable
from contextlib import suppress

from voyant.draw.canvas import Canvas, CircuitItem, Viewport
from voyant.draw.circuit import sheet
from voyant.draw.circuit.ladder import CircuitState, draw_ladder, lamp_glyph
from voyant.draw.circuit.last_settling import LastSettling, last_waves
from voyant.draw.scene import Scene
from voyant.draw.text import Row, Span, key_hints, wrap, wrap_spans
from voyant.game.game import Game
from voyant.game.lamp_marks import LampMarks
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.devices import Lock
from voyant.loader.quantities import written_clock
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.prose.describe.lamp import mark_words
from voyant.prose.phrases import said
from voyant.prose.state_words import state_word
from voyant.relays.circuit import NeverSettles
from voyant.relays.conditions import fold
from voyant.relays.netlist import Node

_LONGEST_LINE = 100  # columns: longer lines of prose are hard to read


def _gesture(game: Game, node: Node) -> dict[int, int]:
    """The foot switch and the catch handle, for a lock whose circuit has them."""
    if node.kind != "lock":
        return {}
    lever = game.station.levers[game.station.owner_as(Lock, node.index).lever]
    gesture = game.simulation.gesture(lever)
    return gesture if any(contact.node in gesture for contact in node.contacts()) else {}


def state_of(game: Game, node: Node, *, foot: bool = True) -> CircuitState:
    """How a coil's circuit stands, so far as the player may know. With `foot`, a lock's lever is being worked."""
    circuit = game.view.circuit
    if circuit is None:
        return CircuitState(marks=game.state(LampMarks).on(node))
    defects = circuit.defects.get(node.index, ())
    with suppress(NeverSettles), circuit.supposing(_gesture(game, node) if foot else {}):
        return CircuitState(circuit.values[:], defects)
    return CircuitState(circuit.values, defects)


class CircuitScene(Scene):
    """The sheet of one coil, or the list of them all, with a cursor and a trail of the sheets visited."""

    def __init__(self, game: Game) -> None:
        super().__init__(game)
        self.node: int | None = None  # with none, every coil is listed
        self.cursor: CircuitItem | None = None
        self.trail: list[tuple[int | None, CircuitItem | None]] = []
        self.sought: str | None = None
        self.foot = True
        self.waves: LastSettling | None = None
        self.wave = 0
        self.notes: tuple[str, ...] = ()
        self.sheet = Canvas(0, 0)
        self._viewport = Viewport()
        self._long_notes = False  # then up and down scroll them
        self._opened_for: tuple[Station, Ref | None] | None = None
        self.on_notes_dropped: Callable[[], object] = lambda: None  # so that a search for them can stop

    def stamp(self) -> object:
        simulation = self.game.simulation
        counting = self.node in simulation.relays.timers and simulation.now // 100
        return super().stamp(), counting, self.game.state(LampMarks)

    def _open(self, node: int | None, cursor: CircuitItem | None = None) -> None:
        self.node, self.cursor, self.notes, self.sought = node, cursor, (), None
        # From far below, the view comes back only as far as the cursor, which is then near its top.
        self._viewport = Viewport(y=sys.maxsize)
        self.on_notes_dropped()

    def _follow_selection(self) -> None:
        """Turn to the selection when it changes. A train has no circuit, and leaves the sheet as it is."""
        station = self.game.station
        if self._opened_for != (station, self.selected):
            behind = sheet.circuits_behind(self.game.simulation, self.selected)
            if behind or self._opened_for is None or self._opened_for[0] is not station:
                self.trail, self.waves = [], None
                spoken_of = {ref.name for ref in self.highlights if ref.kind != "lever"}
                asked = (one for one in behind if station.nodes[one].name in spoken_of)
                is_key = behind and station.nodes[behind[0]].kind == "relay"
                self._open((next(asked, behind[0]) if is_key else behind[0]) if behind else None)
            self._opened_for = (station, self.selected)
        if self.circuit_hidden:
            self.waves = None

    # Painting

    def _state_of(self, node: Node) -> CircuitState:
        reading = state_of(self.game, node, foot=self.foot)
        if self.waves and reading.values is not None:
            moved = self.waves.waves[self.wave - 1] if self.wave else ()
            return CircuitState(
                self.waves.values(self.wave), reading.defects, frozenset(index for index, _value in moved)
            )
        return reading

    def paint(self, width: int, height: int) -> Canvas:
        self._follow_selection()
        inner = width - 2
        head, foot = self._list(inner) if self.node is None else self._ladder(inner)
        spare = height - len(head) - len(foot) - self.sheet.height
        self._long_notes = bool(self.notes) and spare < 1
        keys = key_hints(self._keys(), inner, 2 if spare > 3 else 1) if self.focused else []
        # Words take a second row only where the ladder can do without it.
        most = 2 if spare - len(keys) > 2 else 1
        head, foot = (
            [row for spans in part for row in wrap_spans(spans, inner, most)] for part in (head, foot)
        )
        foot += keys
        room = max(height - len(head) - len(foot), 1)
        if room > self.sheet.height + 1:
            head.append(())
            room -= 1
        if self.cursor and self.cursor in self.sheet.spots and not self._long_notes:
            self._viewport.follow(self.sheet.spots[self.cursor], self.sheet, inner, room)
        canvas = Canvas(width, height)
        canvas.paste(self._viewport.view(self.sheet, inner, room, centred=False), 1, len(head))
        top = len(head) + self.sheet.height + 1
        if self.node is not None and room > self.sheet.height + 2:
            canvas.paste(self._extras(self.node, inner, room - self.sheet.height - 2), 1, top)
        for y, spans in (*enumerate(head), *enumerate(foot, max(height - len(foot), len(head) + 1))):
            canvas.write(1, y, spans)
        return canvas

    def _extras(self, index: int, width: int, height: int) -> Canvas:
        """What fills spare room: the ladder of the coil behind the cursor, and what the station says of this one."""
        station, canvas, y = self.game.station, Canvas(width, height), 0
        pointed = self.pointed_at()
        behind = station.nodes[index if pointed is None else sheet.coil_of(station, pointed)]
        if behind.index != index and behind.branches and behind.kind != "supply":
            ladder = draw_ladder(behind, self._state_of(behind), width).canvas
            if ladder.height <= height:
                ladder.spots.clear()
                canvas.paste(ladder, 0, 0)
                y = ladder.height + 1
        about = wrap(said(station.owner(index).about), min(width, _LONGEST_LINE), reflow=True)
        for row, line in enumerate(about if y + len(about) <= height else (), y):
            canvas.put(0, row, line, "faint")
        return canvas

    def _list(self, width: int) -> tuple[list[Row], list[Row]]:
        station, sought = self.game.station, fold(self.sought or "")
        found = [one for one in station.nodes if one.branches and sought in fold(sheet.node_label(one))]
        found.sort(key=lambda one: (fold(one.name) != sought, sheet.is_tappet(station, one.index)))
        if found and self.cursor not in [CircuitItem("node", one.index) for one in found]:
            self.cursor = CircuitItem("node", found[0].index)
        self.sheet = sheet.draw_list(
            station, (one.index for one in found), width, self.cursor if self.focused else None
        )
        typed = [] if self.sought is None else [Span(f"  /{self.sought}", "strong"), Span("_", "key")]
        return [(Span(_("Circuits") if found else _("No such circuit"), "title"), *typed)], []

    def _ladder(self, width: int) -> tuple[list[Row], list[Row]]:
        assert self.node is not None
        simulation, station = self.game.simulation, self.game.station
        node = station.nodes[self.node]
        reading = self._state_of(node)
        if not self.cursor or not self.focused:
            self.cursor = sheet.first_cursor(node, sheet.draw_sheet(simulation, node, reading, width))
        self.sheet = sheet.draw_sheet(
            simulation, node, reading, width, self.cursor if self.focused else None, self.notes
        ).canvas
        title = sheet.title(simulation, node, reading)
        if self.foot and not self.waves and not self.circuit_hidden and _gesture(self.game, node):
            title.append(Span(" · " + _("as if its lever were being worked"), "faint"))
        if timing := sheet.delays(simulation, node, running=not self.circuit_hidden and not self.waves):
            title.append(Span(f" · {timing}", "held"))
        trail = " › ".join(
            shown(station.nodes[one].name) for one, _cursor in self.trail[-3:] if one is not None
        )
        head = [(Span(f"{trail} › ", "faint"), *title) if trail else tuple(title)]
        head.append(self._wave_words() or (Span(sheet.provenance(station.owner(node.index), width), "zone"),))
        place = self._place()
        mark = reading.marks.get(("coil", 0) if place is None else ("contact", place))
        result = (lamp_glyph(mark), Span(f" {mark_words(self.game, mark)} · ", "strong")) if mark else ()
        if place is not None:
            return head, [(*result, *sheet.contact_words(station, node, place, reading))]
        return head, [(*result, Span(shown(node.name), "plain"))] if mark else [()] * self.focused

    def _wave_words(self) -> Row:
        if not self.waves:
            return ()
        count = _("wave {number} of {count}").format(number=self.wave, count=len(self.waves.waves))
        nodes = self.game.station.nodes
        moves = ", ".join(
            f"{sheet.node_label(nodes[index])} {state_word(nodes[index].kind, nodes[index].state(value))}"
            for index, value in self._moves()
        )
        clock = written_clock(self.game.time_of_day(self.waves.at))
        return Span(f" {clock} {count} ", "train-name"), Span(" " + (moves or _("before anything moved")))

    def _moves(self) -> list[tuple[int, int]]:
        wave = self.waves.waves[self.wave - 1] if self.waves and self.wave else []
        return sorted(wave, key=lambda move: (sheet.is_tappet(self.game.station, move[0]), move))

    def _keys(self) -> list[tuple[str, str]]:
        if self.node is None:
            typing = [("/", _("search"))] * (self.sought is None)
            return [("←↑↓→", _("choose")), (_("enter"), _("open it")), *typing]
        node, live = self.game.station.nodes[self.node], not self.circuit_hidden
        others = len(sheet.circuits_behind(self.game.simulation, self.selected)) > 1
        keys = [
            (self._long_notes, "↑↓", _("scroll")),
            (True, _("enter"), _("follow")),
            (bool(self.trail), _("bksp"), _("back")),
            (not live, "t", _("test lamp")),
            (not live, "a", _("accuse it")),
            (live, ", .", _("waves")),
            (live and self._place() is not None, "a", _("what for?")),
            (self.figure_line() != "figure", "#", self.figure_line()),
            (others, "x", _("others")),
            (live and bool(_gesture(self.game, node)), "o", _("foot switch")),
            (True, "/", _("search")),
            (live, "+", _("chart it")),
            (True, "f", _("feeds")),
            (live, "t", _("test lamp")),
        ]
        return [(key, words) for offered, key, words in keys if offered]

    # Moves

    def _place(self) -> int | None:
        return self.cursor.number if self.cursor and self.cursor.kind == "contact" else None

    def pointed_at(self) -> int | None:
        """The node whose contact, or whose name, is under the cursor."""
        cursor = self.cursor
        if cursor and cursor.kind == "contact" and self.node is not None:
            return list(self.game.station.nodes[self.node].contacts())[cursor.number].node
        return cursor.number if cursor and cursor.kind == "node" and cursor in self.sheet.spots else self.node

    def move(self, dx: int, dy: int) -> None:
        if dy and self._long_notes:
            self._viewport.y += dy
        else:
            self.cursor, self.notes = sheet.neighbour(self.sheet, self.cursor, dx, dy), ()
            self.on_notes_dropped()

    def follow(self) -> None:
        onward = self.pointed_at()
        if onward is not None and self._place() is not None:
            onward = sheet.coil_of(self.game.station, onward)
        if onward is not None and onward != self.node:
            self.trail.append((self.node, self.cursor))
            self._open(onward)

    def back(self) -> None:
        if self.trail:
            self._open(*self.trail.pop())
        else:
            self.waves = None

    def show_other(self, step: int) -> None:
        if others := sheet.circuits_behind(self.game.simulation, self.selected):
            self.trail = []
            self._open(others[(others.index(self.node) + step) % len(others) if self.node in others else 0])

    def go_to_feeds(self) -> None:
        self.cursor = next((key for key in sheet.items_on(self.sheet) if key.kind == "node"), self.cursor)

    def toggle_foot(self) -> None:
        self.foot = not self.foot

    def step_wave(self, step: int) -> None:
        """Step through the last settling, turning to each coil as it moves. Past either end is the present."""
        if self.circuit_hidden:
            return
        if self.waves is None:
            self.waves = last_waves(self.game.simulation)
            self.wave = 1 if step > 0 or self.waves is None else len(self.waves.waves)
        else:
            self.wave += step
        if self.waves is None:
            self.notes = (_("No coil has moved yet."),)
        elif not 0 <= self.wave <= len(self.waves.waves):
            self.waves = None
        else:
            self._turn_to([index for index, _value in self._moves()])

    def _turn_to(self, moved: list[int]) -> None:
        """Show a coil that has just moved, or else one whose contact has; the one in sight if it will do."""
        simulation = self.game.simulation
        coils = [index for index in moved if simulation.station.nodes[index].branches]
        fed = [index for one in moved for index in simulation.relays.fanout[one]]
        later = self.waves.waves[self.wave : self.wave + 1] if self.waves else ()
        upcoming = {index for wave in later for index, _value in wave}
        fed.sort(key=lambda index: (sheet.is_tappet(simulation.station, index), index not in upcoming))
        if (choices := coils or fed) and self.node not in coils:
            self._open(choices[0])

    def _under_cursor(self) -> Node | None:
        """The coil under the cursor, or the one in whose circuit the contact under it is."""
        place, index = self._place(), self.pointed_at()
        if index is None:
            return None
        return self.game.station.nodes[index if place is None or self.node is None else self.node]

    def lamp_line(self) -> str:
        """The line that puts the test lamp on what is under the cursor, if a lamp can test it."""
        node = self._under_cursor()
        return sheet.lamp_line(node, self._place()) if node else ""

    def accusation(self) -> tuple[str, bool]:
        """The line that accuses what is under the cursor, and whether it is whole or has still to say of what."""
        node = self._under_cursor()
        return sheet.accusation(node, self._place(), self._state_of(node)) if node else ("diagnose", False)

    def figure_line(self) -> str:
        """The line that opens the article's figure of this coil, or else the gallery."""
        from voyant.gallery.catalogue import figure_of

        self._follow_selection()
        station = self.game.station
        figure = None if self.node is None else figure_of(station, station.nodes[self.node].ref)
        return figure.line if figure else "figure"

    def search(self) -> None:
        if self.node is not None:
            self.trail.append((self.node, self.cursor))
        self._open(None)
        self.sought = ""

    def seek(self, text: str) -> None:
        self.sought, self.cursor = text, None

    def contact_to_audit(self) -> str:
        """The stable name of the contact under the cursor, if the prover may be asked what it is for."""
        place = self._place()
        if place is None or self.node is None or self.circuit_hidden:
            return ""
        node = self.game.station.nodes[self.node]
        return "" if node.kind == "winch" else node.contact_names()[place]

    def show_notes(self, lines: tuple[str, ...]) -> None:
        self.notes = lines
        self._viewport.y = max(self.sheet.spots["notes"].y - 4, 0) if "notes" in self.sheet.spots else 0
