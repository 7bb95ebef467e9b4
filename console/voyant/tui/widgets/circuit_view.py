"""The widget for the circuits: it turns keys into moves of its scene, and asks the prover about a contact."""

from __future__ import annotations

from functools import partial
from typing import ClassVar

from textual import events
from textual.binding import Binding, BindingType
from textual.worker import get_current_worker

from voyant.draw.canvas import CircuitItem, SpotKey
from voyant.draw.circuit.browser import CircuitScene
from voyant.game.game import Game
from voyant.i18n import _
from voyant.loader.station import Station
from voyant.tui.widgets.drawing import Drawing
from voyant.tui.widgets.timing_chart import TimingChart


class CircuitView(Drawing[CircuitScene], can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "move(-1, 0)", show=False),
        Binding("right", "move(1, 0)", show=False),
        Binding("up", "move(0, -1)", show=False),
        Binding("down", "move(0, 1)", show=False),
        Binding("enter", "follow", show=False),
        Binding("backspace", "back", show=False),
        Binding("x,right_square_bracket", "other(1)", show=False),
        Binding("left_square_bracket", "other(-1)", show=False),
        Binding("f", "feeds", show=False),
        Binding("comma", "wave(-1)", show=False),
        Binding("full_stop,semicolon", "wave(1)", show=False),
        Binding("o", "foot", show=False),
        Binding("a", "audit", show=False),
        Binding("t", "test", show=False),
        Binding("plus", "chart", show=False),
        Binding("number_sign", "figure", show=False),
        Binding("slash", "search", show=False),
    ]

    def __init__(self, game: Game, *, id: str | None = None) -> None:
        super().__init__(CircuitScene(game), id=id)
        self.scene.on_notes_dropped = lambda: self.workers.cancel_node(self)

    def watch_has_focus(self, _has_focus: bool) -> None:
        if not _has_focus:
            self.scene.waves = self.scene.sought = None
        super().watch_has_focus(_has_focus)

    def action_move(self, dx: int, dy: int) -> None:
        self.scene.move(dx, dy)
        self.redraw()

    def action_follow(self) -> None:
        self.scene.follow()
        self.redraw()

    def action_back(self) -> None:
        self.scene.back()
        self.redraw()

    def action_other(self, step: int) -> None:
        self.scene.show_other(step)
        self.redraw()

    def action_feeds(self) -> None:
        self.scene.go_to_feeds()
        self.redraw()

    def action_foot(self) -> None:
        self.scene.toggle_foot()
        self.redraw()

    def action_wave(self, step: int) -> None:
        self.scene.step_wave(step)
        self.redraw()

    def action_search(self) -> None:
        self.scene.search()
        self.redraw()

    def action_test(self) -> None:
        if line := self.scene.lamp_line():
            self.post_message(self.Said(line))

    def action_figure(self) -> None:
        self.post_message(self.Said(self.scene.figure_line()))

    def action_chart(self) -> None:
        scene, index = self.scene, self.scene.pointed_at()
        if index is None or scene.circuit_hidden:
            return
        for chart in self.screen.query(TimingChart):
            words = (
                _("{name} is on the timing chart.")
                if chart.pin(index)
                else _("{name} is off the timing chart.")
            )
            scene.notes = (words.format(name=scene.game.station.nodes[index].name),)
        self.redraw()

    def take_text(self, event: events.Key) -> bool:
        sought = self.scene.sought
        if sought is None:
            return False
        if event.key == "escape":
            self.scene.sought = None
            self.scene.back()
        elif event.is_printable:
            self.scene.seek(sought + (event.character or ""))
        elif event.key == "backspace" and sought:
            self.scene.seek(sought[:-1])
        else:
            return False
        self.redraw()
        return True

    def pick(self, key: SpotKey) -> None:
        if key == self.scene.cursor:
            self.action_follow()
        elif isinstance(key, CircuitItem):
            self.scene.cursor = key
            self.redraw()

    def action_audit(self) -> None:
        """Ask what a contact is for; or, while a fault is being looked for, accuse it."""
        if self.scene.circuit_hidden:
            line, whole = self.scene.accusation()
            self.post_message(self.Said(line, whole=whole))
        elif name := self.scene.contact_to_audit():
            self.scene.notes = (_("Trying every move with {contact} welded…").format(contact=name),)
            self.run_worker(partial(self._audit, self.scene.game.station, name), thread=True, exclusive=True)
            self.redraw()

    def _audit(self, station: Station, name: str) -> None:
        try:
            from voyant.proof.audit import purpose
        except ImportError as error:
            from voyant.proof.solver_missing import tell_missing_solver

            self.app.call_from_thread(self._show_notes, (tell_missing_solver(error),))
            return
        worker = get_current_worker()
        coil, _colon, contact = name.partition(":")
        found = purpose(station, coil, contact, cancelled=lambda: worker.is_cancelled)
        if not worker.is_cancelled:
            self.app.call_from_thread(self._show_notes, found.lines)

    def _show_notes(self, lines: tuple[str, ...]) -> None:
        self.scene.show_notes(lines)
        self.redraw()
