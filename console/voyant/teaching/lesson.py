"""Runs a lesson: sets each scene, watches the railway, and gives hints."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress

from voyant.game.fast_forward import is_still
from voyant.game.game import Director, Game, Task
from voyant.game.journal import PLAYER
from voyant.game.outcome import Outcome
from voyant.i18n import _, language
from voyant.loader.errors import InputError, bad
from voyant.loader.expand import Problems
from voyant.loader.load import rebuild_station
from voyant.loader.schema import Text
from voyant.loader.source_map import Origin
from voyant.loader.station import Station
from voyant.prose.help import typed_in_french
from voyant.prose.phrases import paragraph
from voyant.prose.signals import introduction
from voyant.railway.orders import Impossible
from voyant.relays.conditions import Feed, fold
from voyant.sim.events import Event, LeverRefusedError, Refusal
from voyant.teaching.step_goal import StepGoal
from voyant.teaching.tutorial import Tutorial

SCENE = "scene"
NOT_IN_A_SCENE = ("undo", "retry", "restore", "step", "diagnose")


def said(text: Text | None) -> str:
    return text.said_in(language()) if text else ""


def task_of(game: Game) -> Task | None:
    return next(filter(None, (director.task(game) for director in game.directors)), None)


def decided_within(game: Game, milliseconds: int) -> bool:
    """Whether the step in hand would be won or lost in this time, while the learner was still reading it."""
    lessons = (one for one in game.directors if isinstance(one, Lesson) and one.running(game))
    return any(one.goals[one.number(game)].decided_within(game.simulation, milliseconds) for one in lessons)


def scene_line(game: Game, text: str) -> str:
    """A scene is set in the middle of a turn, where the game cannot go back or become another."""
    line = game.parser.read(game, text)[1].line
    if (verb := game.parser.innermost_verb(line)) in NOT_IN_A_SCENE:
        raise bad("not-from-within", word=verb)
    return text


def set_scene(game: Game, lines: Iterable[tuple[str, Origin]]) -> None:
    """The learner may have left things otherwise than the author foresaw, so a refused line is passed over."""
    told = len(game.outcome.events)
    for line, origin in lines:
        for text in game.parser.commands_in(line):
            try:
                with suppress(LeverRefusedError, Impossible):
                    game.do(scene_line(game, text), SCENE)
            except InputError as error:
                if error.problems[0].code not in ("train-gone", "train-exists"):
                    raise error.at(origin) from None
    game.outcome.failure = None
    # How the scene came about would bury the task, so only what is on it is told.
    kept = (event for event in game.outcome.events[told:] if _sets_the_scene(game, event))
    game.outcome.events[told:] = {(one.what, one["name"], one["train"]): one for one in kept}.values()


def _sets_the_scene(game: Game, event: Event) -> bool:
    if event.what == "bell-changed":
        return event["state"] == game.simulation.state("bell", event["name"]) == "ringing"
    if event.what in ("train-entered", "train-placed"):
        return event.at == game.simulation.now
    return event.what in ("accident-happened", "fault-struck")


def _as_typed(game: Game, lines: list[str]) -> str:
    return (" ; " if language() == "fr" else "; ").join(typed_in_french(game, line) for line in lines)


def give_hint(game: Game, hints: list[Text], solution: list[str], *, astray: bool = False) -> str:
    """Each asking goes one further, and the solution comes last."""
    given = game.memory.get("hints", 0)
    game.remember(hints=given + 1)
    if given < len(hints):
        return said(hints[given])
    way = _("One way to do it: {lines}").format(lines=_as_typed(game, solution))
    return (
        f"{way}. " + _('That is from the start of the step, to which "retry" goes back.') if astray else way
    )


class Lesson(Director):
    """In memory: `step`, the journal's length at the `starts` of steps, and what has happened in this one."""

    def __init__(self, tutorial: Tutorial, station: Station) -> None:
        self.tutorial = tutorial
        self.steps = tutorial.steps
        self._paused_in: Outcome | None = None  # the wait that ended a step does not also begin the next
        self.stations: list[Station] = []
        self.goals: list[StepGoal] = []
        problems = Problems()
        if any("with" in step.values for step in self.steps):
            station = rebuild_station(station, tutorial.options)
        for step in self.steps:
            if "with" in step.values:
                with problems.at(step.origin_of("with"), step):
                    station = rebuild_station(station, tutorial.options | step.get("with"))
            self.stations.append(station)
            self.goals.append(StepGoal(step, station, problems))
        problems.check()

    def number(self, game: Game) -> int:
        """The step in hand, from 0. It is the number of steps once the lesson is over."""
        return int(game.memory.get("step", -1))

    def running(self, game: Game) -> bool:
        return 0 <= self.number(game) < len(self.steps) and not game.memory.get("between")

    def _solved(self, game: Game) -> bool:
        step, goal = self.steps[self.number(game)], self.goals[self.number(game)]
        shown = game.memory.get("shown", ())
        asked = [*([f"refused {goal.refused}"] if goal.refused else []), *filter(None, [step.get("asked")])]
        return all(one in shown for one in asked) and game.simulation.holds(goal.until)

    def _wrong(self, game: Game) -> list[int]:
        wrong = self.goals[self.number(game)].wrong
        return [at for at, (when, _table) in enumerate(wrong) if game.simulation.holds(when)]

    def wakes(self, game: Game) -> bool:
        if not self.running(game) or game.memory.get("lost"):
            return False
        return (
            self._solved(game)
            or self._wrong(game) != game.memory.get("wrong", [])
            or self.goals[self.number(game)].missed(game.simulation)
        )

    def cues(self, game: Game) -> list[Feed]:
        return (
            self.goals[self.number(game)].cues if self.running(game) and not game.memory.get("lost") else []
        )

    def expects(self, train: str) -> bool:
        lines = (line.split() for step in self.steps for line in step.get("scene", ()))
        return any([*map(fold, words[:2])] == ["train", fold(train)] for words in lines)

    def act(self, game: Game, outcome: Outcome) -> None:
        if self.number(game) < 0:
            if self.tutorial.say:
                game.say(said(self.tutorial.say), "answer")
            self._begin(game, 0)
        elif game.memory.get("between"):
            if outcome.verb in ("wait", "next") and game.by == PLAYER and outcome is not self._paused_in:
                self.step(game)
        elif self.running(game):
            self._notice(game, outcome)
        self._introduce(game, outcome)
        while self.running(game) and not game.memory.get("lost") and self._solved(game):
            self._finish_step(game)
        if self.running(game) and not game.memory.get("lost"):
            self._watch(game)

    def _notice(self, game: Game, outcome: Outcome) -> None:
        """Note a refusal or a question that the step is waiting for."""
        step, goal = self.steps[self.number(game)], self.goals[self.number(game)]
        shown = f"refused {outcome.refusal.lever}" if isinstance(outcome.refusal, Refusal) else outcome.verb
        if shown not in (f"refused {goal.refused}", step.get("asked")):
            return
        # A key asks about the lever that happens to be selected, and that answer would teach nothing.
        lever = re.search(r"\blever \S+", outcome.line) if shown == step.get("asked") else None
        if lever and goal.point and lever[0] not in goal.point:
            game.say(
                _('The question here is "{line}".').format(line=_as_typed(game, step.get("solution")[-1:])),
                "hint",
            )
        else:
            game.remember(shown=sorted({*game.memory.get("shown", ()), shown}))

    def _begin(self, game: Game, number: int) -> None:
        step = self.steps[number]
        starts = [*game.memory.get("starts", ())]
        if "with" in step.values:
            game.restart(self.stations[number])
            starts = []
            if number:
                game.say(_("The scene is set afresh."), "hint")
        set_scene(game, step.each("scene"))
        if "with" in step.values:
            game.journal.floor = len(game.journal.entries)
        game.remember(
            step=number,
            starts=[*starts, len(game.journal.entries)],
            hints=0,
            shown=[],
            wrong=[],
            retried=False,
            between=False,
        )
        if measure := step.get("measure"):
            game.remember(odometer=[game.simulation.now, _metres_run(game, measure.get("train"))])
        if step.get("tell"):
            game.say(said(step.get("tell")), "answer")
        game.say(said(step.get("say")), "lesson")

    def _finish_step(self, game: Game) -> None:
        number = self.number(game)
        step = self.steps[number]
        game.interrupt()
        if measure := step.get("measure"):
            since, metres = game.memory["odometer"]
            figures = [
                number,
                round(_metres_run(game, measure.get("train")) - metres),
                (game.simulation.now - since) // 1000,
            ]
            game.remember(
                measures=[*(one for one in game.memory.get("measures", ()) if one[0] < number), figures]
            )
            game.say(self._figures([figures]), "answer")
        if step.get("done"):
            game.say(said(step.get("done")), "praise")
        if number + 1 < len(self.steps) and "with" in self.steps[number + 1].values:
            # The scene is about to be swept away, and the learner may want a look at it first.
            self._paused_in = game.outcome
            game.remember(between=True)
            game.say(self._go_on(), "lesson")
            return
        if number + 1 < len(self.steps):
            self._begin(game, number + 1)
            return
        game.remember(step=number + 1, finished=True)
        if len(game.memory.get("measures", ())) > 1:
            game.say(self._figures(game.memory["measures"]), "answer")
        game.say(self._ending(), "praise")

    def _go_on(self) -> str:
        return _('Ask "why" if you like, then "continue".')

    def step(self, game: Game) -> None:
        if game.memory.get("between"):
            self._begin(game, self.number(game) + 1)
        else:
            game.say(self.task(game).text, "lesson")

    def _ending(self) -> str:
        return " ".join(filter(None, (_("The lesson is done."), said(self.tutorial.ending))))

    def _figures(self, measures: list[list[int]]) -> str:
        labels = [said(self.steps[number].get("measure").get("label")) for number, *_rest in measures]
        width = max(map(len, labels))
        return "\n".join(
            f"{label:{width}}  {metres:4} m  {seconds // 60:2} min {seconds % 60:02} s"
            for label, (_number, metres, seconds) in zip(labels, measures, strict=True)
        )

    def _watch(self, game: Game) -> None:
        wrong, known = self._wrong(game), game.memory.get("wrong", [])
        tables = [self.goals[self.number(game)].wrong[at][1] for at in wrong if at not in known]
        if wrong != known:
            game.remember(wrong=wrong)
        lost = self.goals[self.number(game)].lost(game.simulation)
        for table in () if lost else tables:
            game.say(said(table.get("say")), "warning")
        if lost:
            game.remember(lost=True)
            game.say(self._way_back(game), "warning")
        if lost or tables:
            game.interrupt()

    def _way_back(self, game: Game) -> str:
        """What went wrong, as it was when the step was lost, and what to do about it."""
        wrong = self.goals[self.number(game)].wrong
        fatal = (wrong[at][1] for at in game.memory["wrong"] if wrong[at][1].get("lost"))
        if game.simulation.railway.accident:
            cause = _('An accident has stopped the clock, and "why" tells how it came about.')
        elif table := next(fatal, None):
            cause = said(table.get("say"))
        else:
            cause = _("The train has gone, and this step needed it.")
        return paragraph([cause, _('"retry" starts the step again, and "undo" takes back one move.')])

    def _introduce(self, game: Game, outcome: Outcome) -> None:
        """Period signals are easily taken for bugs, so each kind is explained when it first matters."""
        # Nothing is to push an accident out of a small register.
        for event in () if game.simulation.railway.accident else outcome.events:
            name = event["name"] if event.what == "signal-changed" else event["signal"]
            name = name or (event["cause"].removeprefix("signal ") if event.what == "train-stopped" else "")
            if (signal := game.station.track.signals.get(name)) is None:
                continue
            state = game.simulation.state("signal", name) if signal.type == "panel" else "closed"
            if (key := f"{signal.type} {state}") not in game.memory.get("introduced", ()):
                game.remember(introduced=[*game.memory.get("introduced", ()), key])
                game.say(introduction(game.station, name, state), "hint")

    def retry(self, game: Game) -> None:
        """Go back to the start of the step; asked again with no move between, to that of the step before."""
        starts, number = [*game.memory["starts"]], min(self.number(game), len(self.steps) - 1)
        if (
            game.memory.get("retried")
            and len(starts) > 1
            and not (self._moved(game) or game.memory.get("lost"))
        ):
            starts, number = starts[:-1], number - 1
        game.rewind(min(starts[-1], len(game.journal.entries)))
        # A step may have been lost before it began, by the way in which the last one was won.
        while len(starts) > 1 and self.goals[number].lost(game.simulation):
            starts, number = starts[:-1], number - 1
            game.rewind(starts[-1])
        game.remember(
            step=number,
            starts=starts,
            shown=[],
            wrong=[],
            lost=False,
            finished=False,
            retried=True,
            between=False,
        )
        back = _("Back at the start of step {number}.").format(number=number + 1)
        game.say(paragraph([back, _('"retry" again goes back a step.') * (len(starts) > 1)]), "hint")
        game.say(said(self.steps[number].get("say")), "lesson")

    def _moved(self, game: Game) -> bool:
        entries = game.journal.entries[game.memory["starts"][-1] :]
        return any(one.by == PLAYER and not one.line.startswith("wait ") for one in entries)

    def hint(self, game: Game) -> str:
        if not self.running(game):
            return self._go_on() if game.memory.get("between") else ""
        if game.memory.get("lost"):
            return self._way_back(game)
        step = self.steps[self.number(game)]
        astray = self._moved(game) or (
            is_still(game) and len(game.journal.entries) > game.memory["starts"][-1]
        )
        return give_hint(game, step.get("hints", []), step.get("solution"), astray=astray)

    def task(self, game: Game) -> Task:
        number, count, title = self.number(game), len(self.steps), said(self.tutorial.title)
        if game.memory.get("between"):
            text = f"{said(self.steps[number].get('done'))} {self._go_on()}".strip()
            return Task(title, text, number + 1, count, kind="script")
        if not self.running(game):
            return Task(title, self._ending(), count, count, finished=True)
        if game.memory.get("lost"):
            return Task(title, self._way_back(game), number + 1, count, lost=True)
        step = self.steps[number]
        return Task(
            title,
            said(step.get("say")),
            number + 1,
            count,
            tuple(self.goals[number].point),
            watching=(step.get("solution") or [""])[0].startswith("wait"),
            asked=step.get("asked", ""),
        )


def _metres_run(game: Game, name: str) -> float:
    trains = (one for one in game.simulation.railway.trains.values() if fold(one.name) == fold(name))
    return sum(train.run + train.motion_at(game.simulation.now)[0] - train.head for train in trains)
