"""The play screen: it paints a seat, and turns keys into lines of the language."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import ClassVar

from textual import events
from textual.binding import BindingType
from textual.geometry import Region

from voyant.draw.frame import instruments
from voyant.draw.frame.controls import AZERTY, find, springs_back
from voyant.game.command import Outcome
from voyant.game.game import Game
from voyant.game.outcome import Outcome
from voyant.i18n import _
from voyant.relays.conditions import fold
from voyant.tui.keymap import KEYMAP
from voyant.tui.screens.play_view import PlayView
from voyant.tui.widgets.drawing import Drawing
from voyant.tui.widgets.panel import Panel

BEAT = 0.1
_BETWEEN_DIGITS = 1.0
_BETWEEN_RINGS, _RINGS = 1.0, 3
_AT_REST = 0.3
_BETWEEN_POLLS = 0.5


class PlayScreen(PlayView):
    BINDINGS: ClassVar[list[BindingType]] = KEYMAP

    def __init__(self, game: Game, watch: Callable[[], Outcome | None] | None = None) -> None:
        super().__init__(game)
        self._poll = watch
        self._last_beat = self._last_digit = self._last_poll = time.monotonic()
        self._last_key = self._last_advice = 0.0
        self._digits = ""
        self._rings: dict[
            str, tuple[float, int]
        ] = {}  # when each bell is next to be heard, and how often yet

    def on_mount(self) -> None:
        self.call_after_refresh(self.mount_drawings)
        if self.voyant.clock_runs:
            self.set_interval(BEAT, self._on_beat)

    # The clock and the bells

    def _on_beat(self) -> None:
        now = time.monotonic()
        seconds, self._last_beat = now - self._last_beat, now
        if self.is_current and not self.cramped:
            self.beat(seconds)

    def beat(self, seconds: float) -> None:
        """Let this much time pass on the wall."""
        seat, now = self.seat, time.monotonic()
        changed = seat.beat(seconds)
        if self._poll and now - self._last_poll >= _BETWEEN_POLLS:
            self._last_poll = now
            changed |= seat.attempt(self._poll)
        self._ring(now)
        if self.advice_due and now - max(self._last_key, self._last_advice) >= _AT_REST:
            self.advise()
            self._last_advice, changed = time.monotonic(), True
        blink = bool(int(now * 2) % 2)
        if blink != self.blink and (seat.pointed or instruments.ringing(seat.game)):
            self.blink, changed = blink, True
        if changed:
            self.show()

    def _ring(self, now: float) -> None:
        """A bell is seen for as long as it rings, but heard for a few bursts only."""
        seat = self.seat
        self._rings.update(dict.fromkeys(seat.struck, (now, _RINGS)))
        seat.struck.clear()
        for name, (due, left) in list(self._rings.items()):
            bell = seat.station.devices["bell"].get(fold(name))
            if due <= now:
                self._rings[name] = (now + _BETWEEN_RINGS, left - 1)
                if bell and left and (left == _RINGS or bell in instruments.ringing(seat.game)):
                    self.voyant.sound(bell.get("voice", "bell"), first=left == _RINGS)
                else:
                    del self._rings[name]

    # Keys

    def spells(self, event: events.Key) -> bool:
        letter = event.character if event.character and event.is_printable else ""
        self._last_key = time.monotonic()
        if self.cramped:
            return False
        if isinstance(self.focused, Drawing) and self.finding is None:
            if self.focused.spells(event):
                return True
            if event.key in self.active_bindings:
                return False
        if self.typing:
            if letter:
                self.prompt.insert_text_at_cursor(letter)
            return bool(letter)
        if self.finding is not None:
            self._find_key(event)
        elif letter in AZERTY or letter.isdecimal() or letter.isupper():
            self._jump(AZERTY.get(letter, letter))
        else:
            self._digits = ""
            return False
        return True

    def _jump(self, letter: str) -> None:
        """Digits and capitals typed in a run spell a name. The same again goes on to the next that it fits."""
        now = time.monotonic()
        run = self._digits + letter if now - self._last_digit < _BETWEEN_DIGITS else letter
        self._last_digit, self.seat.reading = now, False
        for typed in (run, letter):
            if self._go_to(typed, onward=typed == self._digits):
                self._digits = typed
                return
        self._digits = ""

    def _go_to(self, typed: str, *, onward: bool = False) -> bool:
        seat = self.seat
        found = [str(one) for one in find(sorted(seat.boxes, key=lambda box: box is not seat.box), typed)]
        if onward and seat.selected in found:
            found = [str(one) for box in seat.boxes for one in box.controls if str(one) in found]
            found = found[found.index(seat.selected) + 1 :] + found
        if found:
            seat.select(found[0])
        return bool(found)

    def _find_key(self, event: events.Key) -> None:
        typed = self.finding or ""
        if event.key == "backspace":
            self.finding = typed[:-1]
        elif event.key == "tab":
            self._go_to(typed, onward=True)
            return
        elif event.is_printable and event.character and event.key != "space":
            spelt = (typed + event.character, typed + AZERTY.get(event.character, ""))
            self.finding = next((one for one in spelt if find(self.seat.boxes, one)), typed)
        else:
            self.finding = None
            if event.key == "space":
                self.action_throw()
        if self.finding:
            self._go_to(self.finding)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return not self.cramped or action == "leave"

    # Selecting

    def pick(self, target: str) -> None:
        if target == self.seat.selected and target.startswith(("lever ", "button ")):
            self.action_throw()
        else:
            self.seat.select(target)

    def on_drawing_picked(self, event: Drawing.Picked) -> None:
        self.seat.select(event.key)
        self.show()

    def on_descendant_focus(self) -> None:
        """A click on a drawing leaves the prompt, but takes the keys only if the drawing is opened out."""
        if isinstance(self.focused, Drawing):
            self.typing = False
            self.set_focus(self.focused if self.opened else None)
            self.show()

    def on_drawing_said(self, event: Drawing.Said) -> None:
        self.action_say(event.line)

    def on_panel_wheeled(self, event: Panel.Wheeled) -> None:
        if event.panel == "register":
            self._scroll_register(event.step)
        elif event.panel == "frame":
            self.action_step(event.step)

    def action_step(self, step: int) -> None:
        self.seat.reading = False
        self.seat.step(step)
        self.show()

    def action_end(self, end: int) -> None:
        box = self.seat.box
        if self.seat.reading:
            self._scroll_register(1_000_000 if end else -1_000_000)
        elif box.controls:
            self.seat.select(str(box.controls[-end]))
            self.show()

    def action_jump(self) -> None:
        self.seat.reading = False
        for key in self.seat.wanted()[:1]:
            self.seat.select(key)
        self.show()

    def action_box(self) -> None:
        self.seat.reading = False
        self.seat.next_box()
        self.show()

    def action_find(self) -> None:
        self.finding, self.seat.reading = "", False
        self.show()

    def action_aside(self, kind: str) -> None:
        self.seat.reading = False
        self.seat.next_aside(kind)
        if kind == "train" and not self.seat.train:
            self.seat.note(_("There is no train to give orders to."), "hint")
        self.show()

    def action_pan(self, dx: int, dy: int) -> None:
        self.diagram.pan(dx, dy)

    # Working

    def action_say(self, line: str, *, typed: bool = False) -> None:
        self.seat.say(line, typed=typed)
        self._ring(time.monotonic())
        if self.seat.quitting:
            self.action_leave()
        else:
            self.show()

    def action_throw(self) -> None:
        seat = self.seat
        kind, _space, name = seat.selected.partition(" ")
        if seat.reading:
            self.action_go_on()
        elif kind == "train":
            self.action_order("stop" if seat.game.simulation.railway.trains[name].moving else "start")
        elif kind in ("lever", "button"):
            self.action_say(f"{'press' if springs_back(seat.station.find(kind, name)) else 'throw'} {name}")

    def action_move(self, step: int) -> None:
        """Down pulls a lever and up puts it back. A key goes one position, and a button is held or let go."""
        seat = self.seat
        kind, _space, name = seat.selected.partition(" ")
        if seat.reading:
            self._scroll_register(step)
        elif kind == "button":
            self.action_say(f"{'hold' if step > 0 else 'release'} {name}")
        elif kind == "lever":
            lever, at = seat.station.levers[name], seat.game.simulation.position(name) + step
            if len(lever.positions) > 2 and not lever.midway and 0 <= at < len(lever.positions):
                self.action_say(f"set {name} {lever.positions[at]}")
            else:
                self.action_say(f"{'pull' if step > 0 else 'push'} {name}")

    def action_unseal(self) -> None:
        """A broken seal stays on record, so the line is only offered."""
        if self.seat.selected.startswith("lever "):
            self.action_prompt(f"unseal {self.seat.selected.removeprefix('lever ')}")

    def action_order(self, order: str) -> None:
        self.action_say(f"{order} {self.seat.train}")

    def action_shunt(self) -> None:
        if self.seat.train:
            self.action_prompt(_("shunt {train} to ").format(train=self.seat.train))

    def action_call(self) -> None:
        self.action_say(f"authorise {self.seat.train}" if self.seat.train else "call")

    def action_ask(self, verb: str) -> None:
        accident = verb == "why" and self.seat.game.simulation.railway.accident
        self.action_say(verb if accident else f"{verb} {self.seat.selected}")

    def action_autopilot(self) -> None:
        self.action_say("autopilot off" if self.seat.unattended else "autopilot on")

    def action_run_on(self) -> None:
        self.seat.run_on()
        self._ring(time.monotonic())
        self.show()

    def action_pause(self) -> None:
        self.seat.pace.toggle()
        self.seat.reading = False
        self.show()

    def action_speed(self, step: int) -> None:
        self.seat.pace.change(step)
        self.seat.reading = False
        self.show()

    def action_mute(self) -> None:
        self.voyant.muted = not self.voyant.muted
        self.show()

    # Reading, typing and leaving

    def _page(self) -> Region:
        return self.regions.get("register", Region(0, 0, 80, 4))

    def _scroll_register(self, step: int) -> None:
        self.seat.register.scroll(step, self._page().width, self._page().height - 1)
        self.seat.dwell(500)
        self.show()

    def action_page(self, step: int) -> None:
        if self.seat.reading:
            self._scroll_register(step * (self._page().height - 2))
        elif step < 0:
            self.open_register(whole=True)
        elif self.unread:
            self.open_register(whole=False)

    def action_read(self) -> None:
        if self.seat.train:
            self.action_order("reverse")
        elif self.seat.reading:
            self.action_back()
        else:
            self.open_register(whole=True)

    def action_go_on(self) -> None:
        seat, task = self.seat, self.seat.task
        if seat.reading and self.unread:
            self.action_page(1)
        elif seat.reading:
            self.action_back()
        elif task and task.kind == "script":
            self.action_say("step")
        elif self.unread:
            self.open_register(whole=False)
        elif task and task.finished:
            self.voyant.go_on(seat.game)
        elif task and task.lost and task.kind == "lesson":
            self.action_say("retry")
        elif task and task.kind == "case" and not self.typing:
            self.action_prompt(_("diagnose") + " ")

    def action_draw(self, name: str) -> None:
        self.seat.reading = False
        self.mount_drawings()
        self.opened, self.drawn = not (self.opened and self.drawn == name), name
        self.show()
        self.set_focus(self.drawings[name] if self.opened else None)

    def action_prompt(self, line: str = "") -> None:
        if line:
            self.prompt.write(line)
        self.typing = True
        self.show()
        self.set_focus(self.prompt)

    def on_input_changed(self) -> None:
        self.show()

    def action_submit(self) -> None:
        if line := self.prompt.take():
            self.action_say(line, typed=True)
        else:
            self.action_go_on()

    def action_back(self) -> None:
        seat = self.seat
        if seat.reading:
            seat.reading = False
            seat.register.unpin()
        elif self.typing:
            self.typing = False
            self.set_focus(self.drawings[self.drawn] if self.opened else None)
        elif self.opened:
            self.action_draw(self.drawn)
        else:
            seat.aside = ""
        self.show()

    def action_help(self) -> None:
        from voyant.tui.screens.help import HelpScreen

        self.app.push_screen(HelpScreen())

    def action_leave(self) -> None:
        self.voyant.leave()
