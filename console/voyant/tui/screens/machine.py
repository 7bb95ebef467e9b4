"""The screen of an open machine. The box goes on running under it, and each key writes a line of the language."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import ClassVar

from attrs import evolve
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Region

from voyant.draw.machine.scene import MachineScene
from voyant.draw.palette import DARK, LIGHT, MONO
from voyant.draw.text import Row, Span, fit, gap, over, paragraph, rule, spread, width_of, wrap
from voyant.game.outcome import OpenMachine
from voyant.i18n import _, pgettext
from voyant.loader.quantities import written_clock
from voyant.machines import words
from voyant.machines.controls import Key, keys_of
from voyant.machines.fitting import Fitted, fitted_at, in_turn, workshop
from voyant.prose.errors import tell_problem
from voyant.tui.keymap import AZERTY
from voyant.tui.screens.base import BaseScreen
from voyant.tui.status_bars import KeyHint
from voyant.tui.view_model import PlayViewModel
from voyant.tui.widgets.machine_view import MachineView
from voyant.tui.widgets.panel import Panel

FRAME = 1 / 15
SLOW = 8
_WORDS = 4  # rows: the caption, and three about the part
_NOTICED = (
    "answer",
    "refusal",
    "error",
    "warning",
    "incident",
    "accident",
    "failure",
    "lesson",
    "praise",
    "hint",
)


class MachineScreen(BaseScreen):
    """Shows the machine that `game.talk.machine` names, and closes when that names none."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "step(-1)"),
        Binding("right", "step(1)"),
        Binding("space", "control(0)"),
        Binding("down", "move('pull')"),
        Binding("up", "move('push')"),
        Binding("tab", "turn(1)"),
        Binding("shift+tab", "turn(-1)"),
        Binding("s", "slow"),
        Binding("p", "pause"),
        Binding("full_stop", "nudge"),
        Binding("x", "ask('examine')"),
        Binding("w", "ask('why')"),
        Binding("a", "say('call')"),
        Binding("n", "say('next')"),
        Binding("u", "say('undo move')"),
        Binding("question_mark,f1", "help"),
        Binding("escape,q,i,asterisk", "back"),
    ]

    def __init__(self, model: PlayViewModel, fitted: Fitted, ring: Callable[[float], None]) -> None:
        super().__init__()
        self.model, self._ring = model, ring
        self.scene = MachineScene(model.game, fitted)
        self.picture = MachineView(self.scene, id="picture")
        self.notice = ""  # an answer or a refusal, which stays until the next key
        self._last_tick = time.monotonic()
        self._last_entry = model.register.entries[-1] if model.register.entries else None
        model.clock.speed, model.reading = 1, False

    def compose(self) -> ComposeResult:
        yield self.picture
        for name in ("header", "words", "keys", "notice"):
            yield Panel(name)

    @property
    def opened(self) -> OpenMachine:
        return self.model.game.talk.machine or OpenMachine(self.scene.fitted.line)

    @property
    def keys(self) -> list[Key]:
        return keys_of(self.scene.fitted, self.model.game.view)

    # The clock

    def on_mount(self) -> None:
        if self.voyant.clock_runs:
            self.scene.glide(0)
            self.set_interval(FRAME, self._on_tick)

    def _on_tick(self) -> None:
        now = time.monotonic()
        seconds, self._last_tick = now - self._last_tick, now
        if self.is_active and not self.too_small:
            self.tick(seconds)

    def tick(self, seconds: float) -> None:
        """Let this much real time pass."""
        seconds /= SLOW if self.opened.slow else 1
        passed = self.model.tick(seconds)
        self._ring(time.monotonic())
        if self.scene.glide(seconds) or passed or self.scene.mode != self._mode():
            self._catch_up()

    def _catch_up(self) -> None:
        """Follow the game: the machine that is open, and whatever the register has been told that matters."""
        model = self.model
        entries = [*model.register.entries][-20:]
        fresh = entries[entries.index(self._last_entry) + 1 :] if self._last_entry in entries else entries
        self._last_entry = entries[-1] if entries else None
        self.notice = "\n".join(one.text for one in fresh if one.tone in _NOTICED) or self.notice
        model.answered = model.machine_due = False
        opened = model.game.talk.machine
        if fitted := opened and fitted_at(model.game.station, opened.line):
            self.scene.fit(fitted)
            self.show()
        elif self.is_active:
            for problem in workshop(model.station).problems[:5] if opened else ():
                model.note(tell_problem(problem), "error")
            self.app.pop_screen()

    # Keys

    def take_text(self, event: events.Key) -> bool:
        digit = AZERTY.get(event.character or "", event.character or "")
        if self.notice and event.key in ("escape", "enter"):
            self.notice = ""
            return True
        if digit in tuple("123456789") and not self.too_small:
            self.action_control(int(digit))
            return True
        return False

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return not self.too_small or action == "back"

    def action_say(self, line: str) -> None:
        self.notice = ""
        self.model.clock.drop_idle_time()
        self.model.say(line)
        self._ring(time.monotonic())
        self._catch_up()

    def action_step(self, step: int) -> None:
        keys = ["", *(one.key for one in self.scene.pose.parts)]
        at = keys.index(self.opened.part) if self.opened.part in keys else 0
        self.action_say(str(evolve(self.opened, part=keys[(at + step) % len(keys)])))

    def on_machine_view_part_clicked(self, event: MachineView.PartClicked) -> None:
        self.action_say(str(evolve(self.opened, part=event.key)))

    def _numbered(self) -> dict[int, Key]:
        """The controls by their digit. The first is on the space bar, which is 0, if it is a lever."""
        keys = self.keys
        return dict(enumerate(keys, 0 if keys and keys[0].lever else 1))

    def action_control(self, number: int) -> None:
        if key := self._numbered().get(number):
            self.action_say(key.line)

    def action_move(self, verb: str) -> None:
        if key := self._numbered().get(0):
            self.action_say(f"{verb} {key.lever}")

    def action_turn(self, step: int) -> None:
        lines = [one.line for one in in_turn(self.model.game.station)]
        line = lines[(lines.index(self.scene.fitted.line) + step) % len(lines)]
        self.action_say(str(OpenMachine(line, slow=self.opened.slow)))

    def action_slow(self) -> None:
        self.action_say(str(evolve(self.opened, slow=not self.opened.slow)))

    def action_pause(self) -> None:
        self.model.clock.toggle()
        self.show()

    def action_nudge(self) -> None:
        self.model.clock.paused = True
        self.action_say("wait 0.05s")

    def action_ask(self, verb: str) -> None:
        part, opens = self.scene.pose.part(self.opened.part), self.scene.fitted.opens
        if device := (part and part.device) or next(iter(opens), None):
            self.action_say(f"{verb} {device}")

    def action_help(self) -> None:
        keys = _(
            "← → or a click: a part. x and w: examine its device, and ask why. Space, ↓ and ↑: the lever. "
            "1, 2, 3: the trials in the bar. s: slow motion. p: pause. Full stop: one step. Tab: the next machine. "
            "a: call a train. n: run on. u: undo."
        )
        self.notice = f"{words.provenance(self.scene.fitted)}\n\n{keys}".strip()
        self.show()

    def action_back(self) -> None:
        self.action_say("machine close")

    # Painting

    def _mode(self) -> str:
        plain = self.app.no_color or self.voyant.ascii_only
        return MONO if plain else DARK if self.app.current_theme.dark else LIGHT

    def paint(self, width: int, height: int) -> None:
        scene, margin = self.scene, int(height >= 27)
        scene.game, scene.part, scene.mode = self.model.game, self.opened.part, self._mode()
        rows = self._words(width - 2, height - 2)
        self.place(
            {
                "picture": Region(0, 1 + margin, width, height - 2 - _WORDS - 2 * margin),
                "header": Region(0, 0, width, 1),
                "words": Region(0, height - 1 - len(rows), width, len(rows)),
                "keys": Region(0, height - 1, width, 1),
            }
        )
        self.picture.show(self.model.game)
        self.fill("header", [self._header(width)])
        self.fill("words", [(gap(1), *row) for row in rows])
        self.fill("keys", [self.key_bar(self._hints(), width)])

    def _header(self, width: int) -> Row:
        game, clock, source = self.model.game, self.model.clock, self.scene.fitted.machine.source
        if game.simulation.accident:
            state = Span(f" {_('ACCIDENT')} ", "alarm")
        elif clock.paused or clock.held:
            state = Span(f" ║ {_('paused')} ", "selected", "pause")
        else:
            state = (
                Span(f" ▶ 1/{SLOW} ", "selected", "slow")
                if self.opened.slow
                else Span(" ▶ 1× ", "good", "slow")
            )
        right = (Span(f" {written_clock(game.time_of_day())} ", "strong"), state)
        left: Row = (Span(f" {self.scene.pose.title.upper()}", "title"),)
        cited = Span(
            "  " + " ".join(f"{source.author}, {source.section}".split()).strip(", ") if source else "",
            "faint",
            "help",
        )
        left += (cited,) if width_of((*left, cited, *right)) <= width else ()
        return over(spread(fit(left, width - width_of(right)), right, width), "on-bar")

    def _words(self, width: int, most: int) -> list[Row]:
        posed = self.scene.pose
        if self.notice:
            lines: list[Row] = [(Span(line),) for line in wrap(self.notice, width)[: most - 1]]
            return [rule(width, (), (Span(_("Esc"), "key"),)), *lines, *[()] * (_WORDS - 1 - len(lines))]
        caption: list[Row] = [(Span(line, "strong"),) for line in wrap(posed.caption, width)]
        if part := posed.part(self.opened.part):
            rows, marked = [], len(head := words.heading(part))
            for line in wrap(f"{head} {words.about_part(part)}", width):
                rows.append((Span(line[:marked], "teacher"), Span(line[marked:])))
                marked = max(marked - len(line) - 1, 0)
            # The picture stays whole, so the caption gives way to a long account of a part.
            shown = [*caption, *rows] if len(caption) + len(rows) <= _WORDS else [*rows]
        else:
            about = self.scene.fitted.said(self.scene.fitted.machine.about)
            more = paragraph(about, width, "faint")
            shown = [*caption, *more] if len(caption) + len(more) <= _WORDS else caption
        return [*shown, *[()] * (_WORDS - len(shown))][:most]

    def _hints(self) -> list[KeyHint]:
        controls = [
            (str(number), key.text + " ●" * key.on, f"control({number})")
            if number
            else (_("space"), pgettext("key", "throw"), "control(0)")
            for number, key in self._numbered().items()
        ]
        return [
            *controls[:2],
            ("←→", pgettext("machine", "part"), "step(1)"),
            ("s", pgettext("machine", "slow"), "slow"),
            (_("Esc"), _("back"), "back"),
            *controls[2:9],
            ("Tab", pgettext("key", "next"), "turn(1)"),
            ("w", _("why"), "ask('why')"),
            ("p", _("pause"), "pause"),
            ("?", _("help"), "help"),
        ]
