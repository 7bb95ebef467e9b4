"""The play screen: it runs the clock, and turns keys into lines of the language."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import ClassVar

from textual import events
from textual.binding import BindingType
from textual.geometry import Region

from voyant.draw.frame import instruments
from voyant.draw.frame.controls import find, springs_back
from voyant.game.game import Game
from voyant.game.outcome import Outcome
from voyant.game.shown_names import shown
from voyant.i18n import _
from voyant.loader.devices import Bell, Button, Lever
from voyant.names import Ref
from voyant.prose.help import typed_in_french
from voyant.tui.keymap import AZERTY, KEYMAP
from voyant.tui.keys import KeypadKey
from voyant.tui.screens.play_view import PlayView
from voyant.tui.widgets.drawing import Drawing
from voyant.tui.widgets.panel import Panel

TICK = 0.1
_BETWEEN_DIGITS = 1.0
_BETWEEN_RINGS, _RINGS = 1.0, 3
_AT_REST = 0.3
_BETWEEN_POLLS = 0.5


class PlayScreen(PlayView):
    """The play screen's clock, bells and keys. `PlayView` paints it."""

    BINDINGS: ClassVar[list[BindingType]] = KEYMAP

    def __init__(self, game: Game, watch: Callable[[], Outcome | None] | None = None) -> None:
        super().__init__(game)
        self._poll = watch
        self._last_tick = self._last_digit = self._last_poll = time.monotonic()
        self._last_key = self._last_advice = 0.0
        self._digits = ""
        self._rings: dict[
            str, tuple[float, int]
        ] = {}  # when each bell is next to be heard, and how often yet

    def on_mount(self) -> None:
        if self.voyant.clock_runs:
            # The first refresh may come before the screen has been laid out, and so before the first frame.
            self.call_after_refresh(self.set_timer, 2 * TICK, self.mount_drawings)
            self.set_interval(TICK, self._on_tick)
        else:
            self.call_after_refresh(self.mount_drawings)

    # The clock and the bells

    def _on_tick(self) -> None:
        now = time.monotonic()
        seconds, self._last_tick = now - self._last_tick, now
        if self.is_active and not self.too_small:
            self.tick(seconds)

    def tick(self, seconds: float) -> None:
        """Let this much real time pass."""
        model, now = self.model, time.monotonic()
        changed = model.tick(seconds)
        if self._poll and now - self._last_poll >= _BETWEEN_POLLS:
            self._last_poll = now
            changed |= model.attempt(self._poll)
        self._ring(now)
        if self.advice_due and now - max(self._last_key, self._last_advice) >= _AT_REST:
            self.advise()
            self._last_advice, changed = time.monotonic(), True
        blink = bool(int(now * 2) % 2)
        if blink != self.blink and (model.pointed or instruments.ringing(model.game)):
            self.blink, changed = blink, True
        if changed:
            self.show()

    def show(self) -> None:
        super().show()
        if self.model.debrief_due and self.is_current:
            self.action_debrief()

    def _ring(self, now: float) -> None:
        """Sound the bells. A bell is seen for as long as it rings, but heard for a few bursts only."""
        model = self.model
        self._rings.update(dict.fromkeys(model.struck, (now, _RINGS)))
        model.struck.clear()
        for name, (due, left) in list(self._rings.items()):
            bell = model.station.get(Bell, name)
            if due <= now:
                self._rings[name] = (now + _BETWEEN_RINGS, left - 1)
                if bell and left and (left == _RINGS or bell in instruments.ringing(model.game)):
                    self.voyant.sound(bell.voice, first=left == _RINGS)
                else:
                    del self._rings[name]

    # Keys

    def take_text(self, event: events.Key) -> bool:
        letter = event.character if event.character and event.is_printable else ""
        self._last_key = time.monotonic()
        if self.too_small:
            return False
        if isinstance(self.focused, Drawing) and self.finding is None:
            if self.focused.take_text(event):
                return True
            if event.key in self.active_bindings:
                return False
        if self.typing:
            if letter:
                self.prompt.insert_text_at_cursor(letter)
            return bool(letter)
        if self.finding is not None:
            self._find_key(event)
        elif (
            (letter in AZERTY and not isinstance(event, KeypadKey)) or letter.isdecimal() or letter.isupper()
        ):
            self._jump(AZERTY.get(letter, letter))
        else:
            self._digits = ""
            return False
        return True

    def take_paste(self, text: str) -> None:
        """Put the text at the prompt, with its lines joined by `;`. Nothing is played until Enter."""
        lines = [line for line in text.splitlines() if line.strip()]
        if self.too_small or not lines:
            return
        if len(lines) == 1 and self.finding is not None:
            for letter in lines[0].strip():
                self._find_key(events.Key(letter, letter))
        else:
            if len(lines) > 1:
                lines = [one for line in lines for one in self.model.game.parser.commands_in(line)]
            self.finding = None
            self.action_prompt()
            if not self.prompt.paste("; ".join(lines)):
                words = _('That is too long to paste. Put it in a file, and use "voyant play FILE.play".')
                self.model.note(words, "error")
        self.show()

    def _jump(self, letter: str) -> None:
        """Select the control that a run of digits and capitals spells. The same run again selects the next."""
        now = time.monotonic()
        run = self._digits + letter if now - self._last_digit < _BETWEEN_DIGITS else letter
        self._last_digit, self.model.reading = now, False
        for typed in (run, letter):
            if self._go_to(typed, onward=typed == self._digits):
                self._digits = typed
                return
        self._digits = ""

    def _go_to(self, typed: str, *, onward: bool = False) -> bool:
        model = self.model
        found = [one.ref for one in find(sorted(model.boxes, key=lambda box: box is not model.box), typed)]
        if onward and model.selected and model.selected in found:
            found = [one.ref for box in model.boxes for one in box.controls if one.ref in found]
            found = found[found.index(model.selected) + 1 :] + found
        if found:
            model.select(found[0])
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
            self.finding = next((one for one in spelt if find(self.model.boxes, one)), typed)
        else:
            self.finding = None
            if event.key == "space":
                self.action_throw()
        if self.finding:
            self._go_to(self.finding)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return not self.too_small or action == "leave"

    # Selecting

    def pick(self, ref: Ref) -> None:
        if ref == self.model.selected and ref.kind in ("lever", "button"):
            self.action_throw()
        else:
            self.model.select(ref)

    def on_drawing_picked(self, event: Drawing.Picked) -> None:
        self.model.select(event.ref)
        self.show()

    def on_descendant_focus(self) -> None:
        """A click on a drawing leaves the prompt, but takes the keys only if the drawing is opened out."""
        if isinstance(self.focused, Drawing):
            self.typing = False
            self.set_focus(self.focused if self.opened else None)
            self.show()

    def on_drawing_said(self, event: Drawing.Said) -> None:
        if event.whole:
            self.action_say(event.line)
        else:
            self.action_prompt(typed_in_french(self.model.game, event.line) + " ")

    def on_panel_wheeled(self, event: Panel.Wheeled) -> None:
        if event.panel == "register":
            self._scroll_register(event.step)
        elif event.panel == "frame":
            self.action_step(event.step)
        elif event.panel == "traffic":
            self.model.step_desk(event.step)
            self.show()

    def action_step(self, step: int) -> None:
        self.model.reading = False
        self.model.step(step)
        self.show()

    def action_end(self, end: int) -> None:
        box = self.model.box
        if self.model.reading:
            self._scroll_register(1_000_000 if end else -1_000_000)
        elif box.controls:
            self.model.select(box.controls[-end].ref)
            self.show()

    def action_jump(self) -> None:
        self.model.reading = False
        for ref in self.model.wanted()[:1]:
            self.model.select(ref)
        self.show()

    def action_box(self) -> None:
        self.model.reading = False
        self.model.next_box()
        self.show()

    def action_find(self) -> None:
        self.finding, self.model.reading = "", False
        self.show()

    def action_inspect(self, kind: str) -> None:
        if kind == "instrument" and self.model.at_desk and self.model.train:
            self.action_order("reverse")
            return
        if kind == "train" and self.model.desk and self.opened:
            self.action_draw(self.drawn)
        self.model.reading = False
        self.model.inspect_next(kind)
        if kind == "train" and not self.model.train and not self.model.desk:
            self.model.note(_("There is no train to give orders to."), "hint")
        self.show()

    def action_pan(self, dx: int, dy: int) -> None:
        self.diagram.pan(dx, dy)

    # Working

    def action_say(self, line: str, *, typed: bool = False) -> None:
        self.model.say(line, typed=typed, hurried=not typed)
        self._ring(time.monotonic())
        if self.model.quitting:
            self.action_leave()
        else:
            self.show()
            if self.model.unfinished:
                self.call_after_refresh(self._finish_refusal)
            if self.model.machine_due:
                self._open_machine()
            elif self.model.figure_due:
                self._open_figure()

    def _finish_refusal(self) -> None:
        self.model.finish_refusal()
        self.show()

    def _open_figure(self) -> None:
        from voyant.tui.screens.gallery import screen_of

        model = self.model
        asked, model.figure_due = model.figure_due, None
        if asked:
            self.app.push_screen(screen_of(asked, model.game, model.tick))

    def action_machine(self) -> None:
        self.action_say(f"machine {self.model.selected or ''}")

    def _open_machine(self) -> None:
        from voyant.machines.fitting import fitted_at
        from voyant.tui.screens.machine import MachineScreen

        model, opened = self.model, self.model.game.talk.machine
        model.machine_due = False
        if fitted := opened and fitted_at(model.station, opened.line):
            self.app.push_screen(MachineScreen(model, fitted, self._ring))

    def action_throw(self) -> None:
        model = self.model
        kind, name = model.selected or (None, "")
        if model.reading:
            self.action_go_on()
        elif kind == "train":
            self.action_order("stop" if model.game.simulation.trains[name].under_way else "start")
        elif model.at_desk:
            self.action_back()
        elif model.selected and isinstance(control := model.station.lookup(model.selected), Lever | Button):
            self.action_say(f"{'press' if springs_back(control) else 'throw'} {name}")

    def action_move(self, step: int) -> None:
        """Down pulls a lever and up puts it back. A key goes one position, and a button is held or let go."""
        model = self.model
        kind, name = model.selected or (None, "")
        if model.reading:
            self._scroll_register(step)
        elif model.at_desk:
            model.step_desk(step)
            self.show()
        elif kind == "button":
            self.action_say(f"{'hold' if step > 0 else 'release'} {name}")
        elif kind == "lever":
            lever, at = model.station.levers[name], model.game.simulation.position(name) + step
            if len(lever.positions) > 2 and not lever.midway and 0 <= at < len(lever.positions):
                self.action_say(f"set {name} {lever.positions[at]}")
            else:
                self.action_say(f"{'pull' if step > 0 else 'push'} {name}")

    def action_unseal(self) -> None:
        """Put the line at the prompt without playing it, since a broken seal, like an authority, stays on record."""
        if self.model.train:
            self.action_prompt(typed_in_french(self.model.game, f"authorise {self.model.train}"))
        elif (lever := self.model.lever) and not self.model.at_desk:
            self.action_prompt(f"unseal {lever.name}")

    def action_order(self, order: str) -> None:
        self.action_say(f"{order} {self.model.train}")

    def action_shunt(self) -> None:
        if self.model.train:
            self.action_prompt(_("shunt {train} to ").format(train=shown(self.model.train)))

    def action_call(self) -> None:
        self.action_say(f"authorise {self.model.train}" if self.model.train else "call")

    async def action_block(self, verb: str, otherwise: str = "") -> None:
        """Work the block for the train that waits for it. Where there are no neighbours, the key has another use."""
        model = self.model
        if model.desk is None or not model.has_block or (verb == "offer" and model.unattended):
            await self.run_action(otherwise)
        elif call := model.desk.call_for(verb):
            self.action_say(f"{verb} {call.train}")
        elif verb == "offer" and model.desk.train and model.at_desk:
            self.action_say(f"offer {model.desk.followed}")
        else:
            model.note(
                _("No train needs line clear.") if verb == "offer" else _("No train is on offer."), "hint"
            )
            self.show()

    def action_debrief(self) -> None:
        model = self.model
        if model.desk is None:
            self.action_machine()
            return
        from voyant.tui.screens.debrief import DebriefScreen

        model.debrief_due = model.reading = self.typing = False
        self.set_focus(self.drawings[self.drawn] if self.opened else None)
        self.app.push_screen(DebriefScreen(model.game, model.desk.timetable, self.action_say))

    def action_ask(self, verb: str) -> None:
        if self.model.desk and self.model.at_desk and not self.model.train:
            self.action_say(f"desk {self.model.desk.followed}")
            return
        game = self.model.game
        line = verb if verb == "why" and game.simulation.accident else f"{verb} {self.model.selected or ''}"
        # Asked again, `why` goes on to the rest.
        self.action_say(
            f"{line} more" if verb == "why" and game.talk.told and game.last_line == line else line
        )

    def action_autopilot(self) -> None:
        self.action_say("autopilot off" if self.model.unattended else "autopilot on")

    def action_run_on(self) -> None:
        self.model.run_on()
        self._ring(time.monotonic())
        self.show()

    def action_pause(self) -> None:
        self.model.clock.toggle()
        self.model.reading = False
        self.show()

    def action_speed(self, step: int) -> None:
        self.model.clock.change(step)
        self.model.reading = False
        self.show()

    def action_mute(self) -> None:
        self.voyant.muted = not self.voyant.muted
        self.show()

    # Reading, typing and leaving

    def _page(self) -> Region:
        return self.regions.get("register", Region(0, 0, 80, 4))

    def _scroll_register(self, step: int) -> None:
        self.model.register.scroll(step, self._page().width, self._page().height - 1)
        self.model.allow_reading(500)
        self.show()

    def action_page(self, step: int) -> None:
        if self.model.reading:
            self._scroll_register(step * (self._page().height - 2))
        elif step < 0:
            self.open_register(whole=True)
        elif self.unread:
            self.open_register(whole=False)

    def action_read(self) -> None:
        if self.model.train:
            self.action_order("reverse")
        elif self.model.reading:
            self.action_back()
        else:
            self.open_register(whole=True)

    def action_go_on(self) -> None:
        model, task = self.model, self.model.task
        if model.reading and self.unread:
            self.action_page(1)
        elif model.reading:
            model.reading = False
            model.register.unpin()
            self.show()
        elif task and task.kind == "script":
            self.action_say("step")
        elif model.desk and task and task.finished:
            self.action_debrief()
        elif self.unread:
            self.open_register(whole=False)
        elif model.at_desk and not self.typing:
            model.leave_desk()
            self.action_jump()
        elif task and task.finished:
            self.voyant.start_next_tutorial(model.game)
        elif task and task.lost and task.kind == "lesson":
            self.action_say("retry")
        elif task and task.kind == "case" and not self.typing:
            self.action_prompt(_("diagnose") + " ")

    def action_draw(self, name: str) -> None:
        self.model.reading = False
        self.model.leave_desk()
        self.mount_drawings()
        self.opened, self.drawn = not (self.opened and self.drawn == name), name
        self.show()
        self.set_focus(self.drawings[name] if self.opened else None)

    def action_enlarge(self) -> None:
        self.model.reading, self.opened, self.enlarged = False, False, self.opened or not self.enlarged
        self.enlarged &= bool(self.model.station.lines)
        self.set_focus(None)
        self.show()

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
        model, was_reading = self.model, self.model.reading
        if model.reading:
            model.reading = False
            model.register.unpin()
        # An answer that covered the frame is put away with the empty prompt at which it was asked for.
        if self.typing and not (was_reading and self.prompt.value):
            self.typing = False
            self.set_focus(self.drawings[self.drawn] if self.opened else None)
        elif not was_reading:
            self._step_out()
        self.show()

    def _step_out(self) -> None:
        model = self.model
        if self.opened:
            self.action_draw(self.drawn)
        elif model.at_desk:
            model.leave_desk()
        elif self.enlarged and not model.inspected:
            self.enlarged = False
        elif model.desk and not model.inspected:
            model.desk.follow("")
        else:
            model.inspected = None

    def action_walk(self) -> None:
        from voyant.tui.screens.walk import WalkScreen

        self.model.reading = False
        self.app.push_screen(WalkScreen(self.model.game, self.action_say, self.model.selected))

    def action_help(self) -> None:
        from voyant.tui.screens.help import HelpScreen

        self.app.push_screen(HelpScreen(self.model.station, shift=self.model.desk is not None))

    def action_leave(self) -> None:
        self.voyant.leave()
