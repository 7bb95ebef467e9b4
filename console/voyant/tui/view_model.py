"""The state of the play screen: what is selected, what has been told, and how fast the clock runs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from voyant.draw.frame.controls import ControlGroup, boxes_of, lever_working
from voyant.draw.frame.instruments import Shelf
from voyant.draw.frame.lever_frame import Frame
from voyant.draw.register import Register, RegisterLine
from voyant.game import fast_forward
from voyant.game.game import Game, Task
from voyant.game.outcome import OpenFigure, Outcome
from voyant.i18n import _
from voyant.loader.devices import Lever
from voyant.loader.errors import InputError
from voyant.loader.quantities import written_clock
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.places.state import Whereabouts
from voyant.play import run_on
from voyant.prose.errors import tell_problems
from voyant.prose.narration import Passage, narrate, recount, tell_refusal
from voyant.prose.phrases import said, stated
from voyant.sim.events import LeverMoved, LeverRefused, Refusal, StateChanged
from voyant.traffic.state import AutopilotState, TrafficState
from voyant.tui.clock import WallClock

if TYPE_CHECKING:
    from voyant.tui.shift.model import DeskModel

LONGEST_TASK = 420
"""The letters that the lesson panel has room for. A longer task goes into the register as well."""

_INSPECTABLE = ("train", "signal", "instrument")
_TO_BE_READ = frozenset(("accident", "warning", "answer", "hint", "praise"))
_BLOCK_VERBS = ("accept", "refuse", "offer")
_RECALLED = 200
SHORT_FRAME = 8
_DEMO_SPEED = 5
_A_MINUTE = 60_000
_LETTERS_READ_A_SECOND = 25
_LETTERS_LEARNT_A_SECOND = 15


class PlayViewModel:
    """The state of the play screen, without Textual. It changes the game only by a line or by the clock."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.register, self.clock = Register(), WallClock()
        self.unfinished: tuple[RegisterLine, Refusal] | None = None  # a refusal that awaits its remedy
        self.inspected: Ref | None = None  # a train or a device, selected in place of a control
        self.holders: frozenset[Ref] = frozenset()  # what holds the selected lever, as last painted
        self.task: Task | None = None
        self.reading = False  # the register is opened out, and the clock waits
        self.answered = False  # it has just been given something that is to be read whole
        self.quitting = False
        self.figure_due: OpenFigure | None = None  # it has been asked for, and its screen is yet to be shown
        self.machine_due = False  # a line has opened a machine, whose screen is yet to be shown
        self.desk: DeskModel | None = None  # the traffic desk, in a shift
        self.debrief_due = False  # the shift has just ended, or its debrief has been asked for
        self.struck: list[str] = []  # the bells that have started, and are yet to be heard
        self._reading_time = 0.0  # for which the register stays pinned though more happens
        self._learning_time = 0.0  # after which a step that is only to be watched starts by itself
        self.station: Station = game.station
        self.boxes: list[ControlGroup] = []
        self._build_frames()
        # How a tutorial's first scene came about is not told.
        fresh = len(game.register if game.tutorial and not game.outcome.verb else game.outcome.events)
        earlier = game.register[: len(game.register) - fresh][-_RECALLED:]
        self.register.add(self._entries(recount(game, earlier)))
        self.take(game.outcome, pin=True)
        if not (self.task or self.register.entries or self.unattended):
            self._welcome()
        self.clock.held |= game.outcome.verb == "resume"
        self.clock.speed = _DEMO_SPEED if self.unattended else 1

    def _welcome(self) -> None:
        words = [stated(summary)] if (summary := said(self.station.summary)) else []
        if self.game.state(TrafficState).on and self.station.services:
            words.append(_("The box is yours. Trains will come by themselves, or press a to call one."))
        if words:
            self.note(" ".join(words), "hint")

    def _build_frames(self) -> None:
        selected = self.selected if self.boxes else None
        self.station, self.boxes = self.game.station, boxes_of(self.game.station)
        self.box = self.boxes[0]
        self.frames = [Frame(self.game, box) for box in self.boxes]
        self.shelves = {box: Shelf(self.game, box) for box in self.boxes}
        self.inspected = None
        if selected and selected.kind in ("lever", "button"):
            self.select(selected)

    @property
    def frame(self) -> Frame:
        return self.frames[self.boxes.index(self.box)]

    @property
    def pointed(self) -> tuple[Ref, ...]:
        # A tutorial may point at "train" with no name, which marks nothing.
        point = self.desk.controls if self.desk else self.task.point if self.task else ()
        return tuple(one for one in point if one.name)

    @property
    def unattended(self) -> bool:
        return self.game.state(AutopilotState).duty is True

    @property
    def at_desk(self) -> bool:
        """Whether the keys are on the traffic desk."""
        return self.desk is not None and self.desk.has_keys

    @property
    def has_block(self) -> bool:
        return self.desk is not None and bool(self.desk.timetable.neighbours)

    # The selection

    def follow(self, train: str) -> None:
        """Select a train of the traffic desk. One that is not on the line yet leaves the lever selected."""
        assert self.desk is not None
        self.desk.has_keys = True
        self.desk.follow(train)
        self.inspected = Ref("train", train) if train in self.game.simulation.trains else None

    def leave_desk(self) -> None:
        """Go back to the frame. The train's road stays lit."""
        if self.desk and self.desk.has_keys:
            self.desk.has_keys, self.inspected = False, None

    @property
    def selected(self) -> Ref | None:
        return self.inspected or (self.box.selected.ref if self.box.selected else None)

    @property
    def lever(self) -> Lever | None:
        selected = self.selected
        return self.station.levers[selected.name] if selected and selected.kind == "lever" else None

    @property
    def train(self) -> str:
        return self.inspected.name if self.inspected and self.inspected.kind == "train" else ""

    def select(self, ref: Ref) -> None:
        ref = lever_working(self.station, ref)
        kind, name = ref
        if kind == "train" and self.desk and any(one.name == name for one in self.desk.trains):
            self.follow(name)
            return
        self.leave_desk()
        for box in self.boxes:
            if (at := box.place_of(ref)) is not None:
                self.box, self.inspected, box.at = box, None, at
                return
        if kind == "box":
            self.box, self.inspected = next((box for box in self.boxes if box.name == name), self.box), None
        elif name in self.game.simulation.trains if kind == "train" else self.station.lookup(ref):
            self.inspected = ref

    def step(self, step: int) -> None:
        """Move the selection along the frame and on into the next box, or among trains, signals or instruments."""
        if self.desk and self.at_desk:
            if self.desk.has_choice:
                self.desk.step_platform(step)
            else:
                self.step_desk(step)
        elif self.inspected:
            self.inspect_next(
                next((kind for kind in _INSPECTABLE if self.inspected in self._inspectable(kind)), ""), step
            )
        elif 0 <= self.box.at + step < len(self.box.controls):
            self.box.at += step
        elif self.box.controls:
            self.next_box(step)
            self.box.at = 0 if step > 0 else len(self.box.controls) - 1

    def step_desk(self, step: int) -> None:
        assert self.desk is not None
        self.follow(self.desk.neighbour(step))

    def wanted(self) -> list[Ref]:
        """The other controls that a lesson points at, from the selected one on; or else those that hold it."""
        pointed = [*self.pointed]
        # A road's levers are taken in their order.
        if self.selected and self.selected in pointed and not self.desk:
            pointed = pointed[pointed.index(self.selected) + 1 :] + pointed[: pointed.index(self.selected)]
        refs = (*pointed, *sorted(self.holders))
        return [ref for ref in refs if any(box.place_of(ref) is not None for box in self.boxes)]

    def next_box(self, step: int = 1) -> None:
        self.leave_desk()
        self.box, self.inspected = self.boxes[(self.boxes.index(self.box) + step) % len(self.boxes)], None

    def _inspectable(self, kind: str) -> list[Ref]:
        if kind == "train":
            return [Ref("train", name) for name in self.game.simulation.trains]
        if kind == "instrument":
            return [one.ref for one in (*self.shelves[self.box].devices, *self.frame.voyants.values())]
        return [one.ref for one in self.station.all("signal")] if kind else []

    def inspect_next(self, kind: str, step: int = 1) -> None:
        """Select the next `train`, `signal` or `instrument`. The first is the lever's own, if it has one."""
        if self.desk and kind == "train":
            self.desk.refresh()
            self.follow(self.desk.next_about() if self.at_desk else self.desk.first_to_show())
            return
        self.leave_desk()
        refs, lever = self._inspectable(kind), self.box.selected
        if self.inspected and self.inspected in refs:
            self.inspected = refs[(refs.index(self.inspected) + step) % len(refs)]
            return
        works = lever.operates if isinstance(lever, Lever) else ()
        own = (*works, *([self.frame.voyants[lever].ref] if lever and lever in self.frame.voyants else []))
        self.inspected = next((ref for ref in (*own, *self.pointed, *refs) if ref in refs), None)

    # Playing

    def say(self, line: str, *, typed: bool = False, hurried: bool = False) -> None:
        """Play a line, as far as its first refusal. If `hurried`, that lacks its remedy until `finish_refusal`."""
        self.finish_refusal()
        self.reading, pin = False, not typed
        if typed:
            self.note(line, "typed")
        try:
            for outcome in self.game.play(line):
                if outcome.verb != "step" and (outcome.events or outcome.verb == "wait"):
                    self.clock.held = False
                self.take(outcome, pin=pin, hurried=hurried)
                pin = False
                if outcome.quit or (outcome.refusal and not outcome.tolerated):
                    break
        except InputError as error:
            self.note(tell_problems(error), "error", pin=pin)
            self.catch_up()

    def finish_refusal(self) -> None:
        """Add its remedy to a refusal that was told without. This must come before the game moves on."""
        unfinished, self.unfinished = self.unfinished, None
        if unfinished:
            line, refusal = unfinished
            line.rewrite(tell_refusal(self.game, refusal))
            self.allow_reading(len(line.text))

    def run_on(self) -> None:
        self.finish_refusal()
        self.reading = self.clock.held = False
        stopped = fast_forward.is_still(self.game)
        if stopped and self.game.tutorial and self.task and (self.task.lost or self.task.kind == "script"):
            if not self.game.simulation.accident:  # which is to stay in sight
                again = _("Press Enter to try this step again.")
                self.note(again if self.task.lost else _("Press Enter to go on."), "hint")
        elif self.game.simulation.accident:
            self.note(_("An accident has stopped the clock. Press u to go back."), "hint")
        elif stopped and self.task and self.task.kind == "lesson" and not self.task.finished:
            self.note(_("Nothing more will happen until you act. Press h for a hint."), "hint")
        elif stopped:
            self.note(_("Nothing more will happen until you act."), "hint")
        elif reason := run_on.unanswered(self.game):
            self.note(reason, "hint")
        else:
            task = self.task
            self.attempt(lambda: self.game.tick(*run_on.next_stop(self.game)), pin=True)
            # The moment that a lesson was waiting for may last only a second.
            if self.task == task and fast_forward.cued(self.game) and self._trains_moving():
                self.clock.held, self._learning_time = True, 0.0

    def tick(self, seconds: float) -> bool:
        """Let real time pass. Returns whether any passed in the box."""
        if self.reading:
            return False
        self._reading_time -= seconds
        if self._learning_time > 0:
            self._learning_time -= seconds
            self.clock.held &= self._learning_time > 0
        return self.attempt(lambda: self.clock.run(self.game, seconds, unattended=self.unattended))

    def attempt(self, turn: Callable[[], Outcome | None], *, pin: bool = False) -> bool:
        """Take a turn that is no line of the player's. If it fails, it would fail again, so the clock stops."""
        self.finish_refusal()
        try:
            outcome = turn()
        except InputError as error:
            self.note(tell_problems(error), "error")
            self.clock.paused = True
            self.catch_up()
            return True
        if outcome:
            self.take(outcome, pin=pin)
        return outcome is not None

    def take(self, outcome: Outcome, *, pin: bool = False, hurried: bool = False) -> None:
        """Write a turn's outcome in the register, and let the selection and the clock follow it."""
        former = self.task
        self.catch_up()
        self.quitting |= outcome.quit
        self.struck += [
            event.device.name
            for event in outcome.events
            if isinstance(event, StateChanged) and fast_forward.starts_ringing(event)
        ]
        in_panel = self.task.text if self.task and len(self.task.text) <= LONGEST_TASK else ""
        put_off = (
            outcome.refusal
            if hurried and not outcome.tolerated and isinstance(outcome.refusal, Refusal)
            else None
        )
        passages = [
            one for one in narrate(self.game, outcome, remedy=not put_off) if one.text not in in_panel
        ]
        if self.desk and self.task and former:
            ended = (self.task.finished and not former.finished) and not outcome.rewound
            self.debrief_due |= ended or outcome.verb == "debrief"
        if outcome.verb == "machine" and outcome.line.lower().rstrip("\"'")[-4:] != ".svg":
            # The picture takes the place of its description.
            self.machine_due = self.game.talk.machine is not None
            passages = [one for one in passages if one.tone != "answer" or outcome.line == "machines"]
        if outcome.verb == "figure" and self.game.talk.figure:
            self.figure_due, self.game.talk.figure = self.game.talk.figure, None
            passages = [one for one in passages if one.tone != "answer"]
        tones = {passage.tone for passage in passages}
        taught = self.task is not None and (self.task.kind == "lesson" or self.task.finished)
        asked = outcome.verb != "wait" and not outcome.events and bool(outcome.verb)
        # Only what was asked for, or a lesson's own words, may cover the frame: nothing interrupts a shift.
        self.answered = bool(passages) and (asked or (taught and "answer" in tones))
        self.answered &= not self.debrief_due
        entries = self._entries(passages)
        if put_off:
            self.unfinished = next(((one, put_off) for one in entries if one.tone == "refusal"), None)
        self._write(entries, pin=pin or (outcome.verb == "wait" and bool(tones & _TO_BE_READ)))
        if self.desk and outcome.verb == "desk" and (named := outcome.line.split()[1:]):
            self.desk.follow(*named)
        if outcome.verb != "wait" or (self.unattended and not self.at_desk):
            self._select_worked_lever(outcome)
        if outcome.verb == "go" and self.game.memory.has(Whereabouts):
            self._arrive()
        same_step = (
            former and self.task and (former.number, former.kind) == (self.task.number, self.task.kind)
        )
        # An undo in a case leaves the selection, and so the circuit that is being tested, where it is.
        again = outcome.rewound and not (self.task and self.task.kind == "case" and outcome.verb == "undo")
        if self.task and not self.desk and (not same_step or again):
            self._begin_step(self.task)
        elif outcome.rewound:
            self.clock.held = self._trains_moving() or self.desk is not None

    def _arrive(self) -> None:
        """What is seen at the end of a walk is to be read whole, and a box shows its own frame."""
        from voyant.places.whereabouts import here

        place = here(self.game)
        if place.kind == "box":
            self.select(Ref("box", place.box))
        else:
            self.answered = True

    def _select_worked_lever(self, outcome: Outcome) -> None:
        """Select the lever that a typed line, a script or the autopilot has worked."""
        names = [event.lever for event in outcome.events if isinstance(event, LeverMoved | LeverRefused)]
        own = [name for name in names if name in outcome.line.split()]
        followed = names if self.unattended or outcome.verb == "step" else own
        # The block is worked from the desk too, and leaves the hand where it was.
        if followed and outcome.verb not in _BLOCK_VERBS:
            self.select(Ref("lever", followed[-1]))

    def _begin_step(self, task: Task) -> None:
        """Set the clock and the selection for a new step of a tutorial.

        The clock waits for a learner who has to act while trains run.
        For one who is to watch, it waits only if the step would be over before it had been read.
        """
        self._learning_time, hurried = 0.0, False
        if task.kind == "script":
            self.clock.held = True
        elif task.kind == "lesson" and self.game.tutorial and not task.finished:
            watching = task.watching
            seconds = max(self._reading_time, 0) + len(task.text) / _LETTERS_LEARNT_A_SECOND
            hurried = self.game.decided_within(round(seconds * 1000) if watching else _A_MINUTE)
            self.clock.held, self.clock.speed = hurried or (self._trains_moving() and not watching), 1
            self._learning_time = seconds if hurried and watching else 0.0
            self.inspected = None
            # The key that asks why asks it of the selection.
            if task.asked and self.pointed and not any(ref.kind == "lever" for ref in self.pointed):
                self.inspected = self.pointed[0]
        elif task.kind == "case" and self.pointed:
            self.select(self.pointed[0])
        for ref in self.pointed:
            if box := next((box for box in self.boxes if box.place_of(ref) is not None), None):
                # Finding the lever is left to the learner, where all are in sight and there is time to look.
                if hurried or box is not self.box or len(box.controls) > SHORT_FRAME:
                    self.select(ref)
                break

    def _trains_moving(self) -> bool:
        return any(train.moving for train in self.game.simulation.trains.values())

    def catch_up(self) -> None:
        if self.game.station is not self.station:
            self._build_frames()
        if self.train not in self.game.simulation.trains and self.train:
            self.inspected = None
        self.task = self.game.task()
        timetable = run_on.timetable_of(self.game)
        if timetable is None:
            self.desk = None
        elif self.desk is None or self.desk.timetable is not timetable:
            from voyant.tui.shift.model import DeskModel

            self.desk = DeskModel(self.game, timetable)
        elif self.desk.has_keys and self.desk.followed in self.game.simulation.trains:
            self.inspected = Ref("train", self.desk.followed)

    # The register

    def note(self, text: str, tone: str, *, pin: bool = True) -> None:
        if tone == "hint" and self.register.entries and self.register.entries[-1].text == text:
            return
        self._write(self._entries([Passage(self.game.simulation.now, text, tone)]), pin=pin)

    def _entries(self, passages: Iterable[Passage]) -> list[RegisterLine]:
        return [
            RegisterLine(written_clock(self.game.time_of_day(one.at)), one.text, one.tone) for one in passages
        ]

    def _write(self, entries: list[RegisterLine], *, pin: bool) -> None:
        if not entries:
            return
        if pin:
            self.allow_reading(sum(len(entry.text) for entry in entries))
        elif self._reading_time <= 0:
            self.register.unpin()
        self.register.add(entries, pin=pin)

    def allow_reading(self, letters: int) -> None:
        """Keep the register where it is for as long as it takes to read this much."""
        self._reading_time = letters / _LETTERS_READ_A_SECOND
