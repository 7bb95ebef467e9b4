"""Runs a lesson: sets each scene, watches the railway, and gives hints."""

from __future__ import annotations

import re
from collections.abc import Sequence

from attrs import evolve

from voyant.codec import require
from voyant.game.fast_forward import is_still
from voyant.game.game import Game, Retryable, Steppable, Task
from voyant.game.journal import PLAYER
from voyant.game.memory import Completion
from voyant.game.outcome import Outcome
from voyant.i18n import _
from voyant.loader.expand import Problems
from voyant.loader.load import rebuild_station
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.prose.phrases import paragraph, said
from voyant.prose.signals import introduction
from voyant.relays.conditions import Feed, fold
from voyant.sim.events import Event, Refusal, SignalOverrun, SignalPassed, StateChanged, TrainStopped
from voyant.teaching.hints import as_typed, give_hint
from voyant.teaching.scene import set_scene
from voyant.teaching.state import HintState, LessonState, Measurement, Odometer
from voyant.teaching.step_goal import StepGoal
from voyant.teaching.tutorial import Tutorial


class Lesson(Retryable, Steppable):
    """The director of a lesson. Its state is a `LessonState`."""

    def __init__(self, tutorial: Tutorial, station: Station) -> None:
        self.tutorial = tutorial
        self.steps = tutorial.steps
        self._paused_in: Outcome | None = None  # the wait that ended a step does not also begin the next
        self.stations: list[Station] = []
        self.goals: list[StepGoal] = []
        problems = Problems()
        if any(step.options is not None for step in self.steps):
            station = rebuild_station(station, tutorial.options)
        for step in self.steps:
            if step.options is not None:
                with problems.at(step.options_origin, step.name):
                    station = rebuild_station(station, {**tutorial.options, **step.options})
            self.stations.append(station)
            self.goals.append(StepGoal(step, station, problems))
        problems.check()

    def number(self, game: Game) -> int:
        """The current step, from 0. It is -1 before the lesson begins, and the number of steps once it is over."""
        return game.state(LessonState).step if game.memory.has(LessonState) else -1

    def check(self, game: Game) -> None:
        if not game.memory.has(LessonState):
            return
        state, last = game.state(LessonState), len(self.steps) - 1
        number = min(state.step, last)
        require(
            state.step <= (last - 1 if state.between else last + 1) and 0 < len(state.starts) <= number + 1
        )
        require(all(at < len(self.goals[number].wrong) for at in state.wrong))
        require(all(one.step <= last and self.steps[one.step].measure for one in state.measures))
        # The entries that set a scene afresh have the memory of the step before, on the station before.
        reachable = () if state.between else self.stations[number + 1 - len(state.starts) : number + 1]
        require(all(station.chosen == game.station.chosen for station in reachable))

    def running(self, game: Game) -> bool:
        return 0 <= self.number(game) < len(self.steps) and not game.state(LessonState).between

    def _solved(self, game: Game) -> bool:
        step, goal = self.steps[self.number(game)], self.goals[self.number(game)]
        shown = game.state(LessonState).shown
        asked = [*([f"refused {goal.refused}"] if goal.refused else []), *filter(None, [step.asked])]
        if goal.place:
            from voyant.places.whereabouts import here, time_to_go

            if here(game).key != goal.place or time_to_go(game):
                return False
        return all(one in shown for one in asked) and game.simulation.holds(goal.until)

    def _wrong(self, game: Game) -> tuple[int, ...]:
        wrong = self.goals[self.number(game)].wrong
        return tuple(at for at, (when, _move) in enumerate(wrong) if game.simulation.holds(when))

    def wakes(self, game: Game) -> bool:
        if not self.running(game) or game.state(LessonState).lost:
            return False
        return (
            self._solved(game)
            or self._wrong(game) != game.state(LessonState).wrong
            or self.goals[self.number(game)].missed(game.simulation)
        )

    def cues(self, game: Game) -> list[Feed]:
        return (
            self.goals[self.number(game)].cues
            if self.running(game) and not game.state(LessonState).lost
            else []
        )

    def decided_within(self, game: Game, milliseconds: int) -> bool:
        return self.running(game) and self.goals[self.number(game)].decided_within(
            game.simulation, milliseconds
        )

    def expects(self, train: str) -> bool:
        lines = (line.text.split() for step in self.steps for line in step.scene)
        return any([*map(fold, words[:2])] == ["train", fold(train)] for words in lines)

    def act(self, game: Game, outcome: Outcome) -> None:
        if self.number(game) < 0:
            if self.tutorial.say:
                game.say(said(self.tutorial.say), "answer")
            self._begin(game, 0)
        elif game.state(LessonState).between:
            if outcome.verb in ("wait", "next") and game.by == PLAYER and outcome is not self._paused_in:
                self.step(game)
        elif self.running(game):
            self._notice(game, outcome)
        self._introduce(game, outcome)
        while self.running(game) and not game.state(LessonState).lost and self._solved(game):
            self._finish_step(game)
        if self.running(game) and not game.state(LessonState).lost:
            self._watch(game)

    def _notice(self, game: Game, outcome: Outcome) -> None:
        """Note a refusal or a question that the step is waiting for."""
        step, goal = self.steps[self.number(game)], self.goals[self.number(game)]
        shown = f"refused {outcome.refusal.lever}" if isinstance(outcome.refusal, Refusal) else outcome.verb
        if shown not in (f"refused {goal.refused}", step.asked):
            return
        # A key asks about the lever that happens to be selected, and that answer would teach nothing.
        lever = re.search(r"\blever (\S+)", outcome.line) if shown == step.asked else None
        if lever and goal.point and Ref("lever", lever[1]) not in goal.point:
            game.say(
                _('The question here is "{line}".').format(line=as_typed(game, step.solution[-1:])),
                "hint",
            )
        else:
            state = game.state(LessonState)
            game.remember(evolve(state, shown=tuple(sorted({*state.shown, shown}))))

    def _begin(self, game: Game, number: int) -> None:
        step = self.steps[number]
        starts = game.state(LessonState).starts
        if step.options is not None:
            game.restart(self.stations[number])
            starts = ()
            if number:
                game.say(_("The scene is set afresh."), "hint")
        set_scene(game, step.scene)
        if step.options is not None:
            game.journal.floor = len(game.journal.entries)
        state = evolve(
            game.state(LessonState),
            step=number,
            starts=(*starts, len(game.journal.entries)),
            shown=(),
            wrong=(),
            retried=False,
            between=False,
        )
        if step.measure:
            state = evolve(
                state, odometer=Odometer(game.simulation.now, _metres_run(game, step.measure.train))
            )
        game.remember(state, HintState())
        if step.tell:
            game.say(said(step.tell), "answer")
        game.say(said(step.say), "lesson")

    def _finish_step(self, game: Game) -> None:
        state = game.state(LessonState)
        number, step = state.step, self.steps[state.step]
        game.interrupt()
        if step.measure and state.odometer:
            measured = Measurement(
                number,
                round(_metres_run(game, step.measure.train) - state.odometer.metres),
                (game.simulation.now - state.odometer.at) // 1000,
            )
            state = evolve(state, measures=(*(one for one in state.measures if one.step < number), measured))
            game.remember(state)
            game.say(self._figures([measured]), "answer")
        if step.done:
            game.say(said(step.done), "praise")
        if number + 1 < len(self.steps) and self.steps[number + 1].options is not None:
            # The scene is about to be swept away, and the learner may want a look at it first.
            self._paused_in = game.outcome
            game.remember(evolve(state, between=True))
            game.say(self._go_on(), "lesson")
            return
        if number + 1 < len(self.steps):
            self._begin(game, number + 1)
            return
        game.remember(evolve(state, step=number + 1), Completion(finished=True))
        if len(state.measures) > 1:
            game.say(self._figures(state.measures), "answer")
        game.say(self._ending(), "praise")

    def _go_on(self) -> str:
        return _('Ask "why" if you like, then "continue".')

    def step(self, game: Game) -> None:
        if game.state(LessonState).between:
            self._begin(game, self.number(game) + 1)
        else:
            game.say(self.task(game).text, "lesson")

    def _ending(self) -> str:
        return " ".join(filter(None, (_("The lesson is done."), said(self.tutorial.ending))))

    def _figures(self, measures: Sequence[Measurement]) -> str:
        labels = [said(measure.label) for one in measures if (measure := self.steps[one.step].measure)]
        width = max(map(len, labels))
        return "\n".join(
            f"{label:{width}}  {metres:4} m  {seconds // 60:2} min {seconds % 60:02} s"
            for label, (_number, metres, seconds) in zip(labels, measures, strict=True)
        )

    def _watch(self, game: Game) -> None:
        wrong, known = self._wrong(game), game.state(LessonState).wrong
        moves = [self.goals[self.number(game)].wrong[at][1] for at in wrong if at not in known]
        if wrong != known:
            game.remember(evolve(game.state(LessonState), wrong=wrong))
        lost = self.goals[self.number(game)].lost(game.simulation)
        for move in () if lost else moves:
            game.say(said(move.say), "warning")
        if lost:
            game.remember(evolve(game.state(LessonState), lost=True))
            game.say(self._way_back(game), "warning")
        if lost or moves:
            game.interrupt()

    def _way_back(self, game: Game) -> str:
        """What went wrong, as it was when the step was lost, and what to do about it."""
        wrong = self.goals[self.number(game)].wrong
        fatal = (wrong[at][1] for at in game.state(LessonState).wrong if wrong[at][1].lost)
        if game.simulation.accident:
            cause = _('An accident has stopped the clock, and "why" tells how it came about.')
        elif move := next(fatal, None):
            cause = said(move.say)
        else:
            cause = _("The train has gone, and this step needed it.")
        return paragraph([cause, _('"retry" starts the step again, and "undo" takes back one move.')])

    def _introduce(self, game: Game, outcome: Outcome) -> None:
        """Explain each type of signal when it first matters, since period signals are easily taken for bugs."""
        # Nothing is to push an accident out of a small register.
        for event in () if game.simulation.accident else outcome.events:
            name = _signal_of(event)
            if (signal := game.station.track.signals.get(name)) is None:
                continue
            state = game.simulation.state("signal", name) if signal.type == "panel" else "closed"
            lesson = game.state(LessonState)
            if (key := f"{signal.type} {state}") not in lesson.introduced:
                game.remember(evolve(lesson, introduced=(*lesson.introduced, key)))
                game.say(introduction(game.station, name, state), "hint")

    def retry(self, game: Game) -> None:
        """Go back to the start of the step; asked again with no move between, to that of the step before."""
        if self.number(game) < 0:
            return
        starts, number = game.state(LessonState).starts, min(self.number(game), len(self.steps) - 1)
        if (
            game.state(LessonState).retried
            and len(starts) > 1
            and not (self._moved(game) or game.state(LessonState).lost)
        ):
            starts, number = starts[:-1], number - 1
        game.rewind(min(starts[-1], len(game.journal.entries)))
        # A step may have been lost before it began, by the way in which the last one was won.
        while len(starts) > 1 and self.goals[number].lost(game.simulation):
            starts, number = starts[:-1], number - 1
            game.rewind(starts[-1])
        state = evolve(game.state(LessonState), step=number, starts=starts, shown=(), wrong=())
        game.remember(evolve(state, lost=False, retried=True, between=False), Completion())
        back = _("Back at the start of step {number}.").format(number=number + 1)
        game.say(paragraph([back, _('"retry" again goes back a step.') * (len(starts) > 1)]), "hint")
        game.say(said(self.steps[number].say), "lesson")

    def _moved(self, game: Game) -> bool:
        entries = game.journal.entries[game.state(LessonState).starts[-1] :]
        return any(one.by == PLAYER and not one.line.startswith("wait ") for one in entries)

    def hint(self, game: Game) -> str:
        if not self.running(game):
            return self._go_on() if game.state(LessonState).between else ""
        if game.state(LessonState).lost:
            return self._way_back(game)
        step = self.steps[self.number(game)]
        astray = self._moved(game) or (
            is_still(game) and len(game.journal.entries) > game.state(LessonState).starts[-1]
        )
        return give_hint(game, step.hints, step.solution, astray=astray)

    def task(self, game: Game) -> Task:
        number, count, title = self.number(game), len(self.steps), said(self.tutorial.title)
        if game.state(LessonState).between:
            text = f"{said(self.steps[number].done)} {self._go_on()}".strip()
            return Task(title, text, number + 1, count, kind="script")
        if not self.running(game):
            return Task(title, self._ending(), count, count, finished=True)
        if game.state(LessonState).lost:
            return Task(title, self._way_back(game), number + 1, count, lost=True)
        step = self.steps[number]
        return Task(
            title,
            said(step.say),
            number + 1,
            count,
            tuple(self.goals[number].point),
            watching=any(line.text.startswith("wait") for line in step.solution[:1]),
            asked=step.asked,
        )


def _signal_of(event: Event) -> str:
    """The signal that changed, was passed or stopped a train in this event, if any."""
    match event:
        case StateChanged(device=Ref("signal", name)) | TrainStopped(cause=Ref("signal", name)):
            return name
        case SignalPassed() | SignalOverrun():
            return event.signal
    return ""


def _metres_run(game: Game, name: str) -> float:
    trains = (one for one in game.simulation.trains.values() if fold(one.name) == fold(name))
    return sum(train.run + train.motion_at(game.simulation.now)[0] - train.head for train in trains)
