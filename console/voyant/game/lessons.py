"""Runs a lesson: sets each scene, watches the railway, and gives hints."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from voyant.box.binding import read_condition
from voyant.box.events import Event, Refusal, Refused
from voyant.box.expansion import Problems, Table
from voyant.box.loading import rebuild_station
from voyant.box.origins import Origin
from voyant.box.problems import BadInput
from voyant.box.schema import Text
from voyant.box.station import Station
from voyant.box.vocabulary import choose
from voyant.game.commands import Outcome
from voyant.game.game import Director, Game, Task
from voyant.game.journal import PLAYER
from voyant.game.language import commands_in
from voyant.game.prose.signals import meaning, type_word
from voyant.game.prose.states import state_word
from voyant.game.tutorials import Tutorial
from voyant.i18n import _, language
from voyant.railway.orders import Impossible
from voyant.relays.conditions import WIRE, Feed, fold

SCENE = "scene"


def said(text: Text | None) -> str:
    return text.said_in(language()) if text else ""


def task_of(game: Game) -> Task | None:
    return next(filter(None, (director.task(game) for director in game.directors)), None)


def set_scene(game: Game, lines: Iterable[tuple[str, Origin]]) -> None:
    """The learner may have left things otherwise than the author foresaw, so a refused line is passed over."""
    told = len(game.outcome.events)
    for line, origin in lines:
        for text in commands_in(line):
            try:
                with suppress(Refused, Impossible):
                    game.do(text, SCENE)
            except BadInput as error:
                if error.problems[0].code not in ("train-gone", "train-exists"):
                    raise error.at(origin) from None
    game.outcome.failure = None
    # How the scene came about would bury the task, so only what is on it is told.
    game.outcome.events[told:] = [
        event for event in game.outcome.events[told:] if _sets_the_scene(game, event)
    ]


def _sets_the_scene(game: Game, event: Event) -> bool:
    if event.what == "bell-changed":
        return event["state"] == game.simulation.state("bell", event["name"]) == "ringing"
    if event.what in ("train-entered", "train-placed"):
        return event.at == game.simulation.now
    return event.what in ("accident-happened", "fault-struck")


def give_hint(game: Game, hints: list[Text], solution: list[str]) -> str:
    """Each asking goes one further, and the solution comes last."""
    given = game.memory.get("hints", 0)
    game.remember(hints=given + 1)
    if given < len(hints):
        return said(hints[given])
    return _("One way to do it: {lines}").format(lines="; ".join(solution))


class _Goal:
    """The conditions of one step, read against its station."""

    def __init__(self, step: Table, station: Station, problems: Problems) -> None:
        self.until: Feed = WIRE
        self.wrong: list[tuple[Feed, Table]] = []
        self.point: list[str] = []
        self.refused = ""
        for text, origin in step.each("until"):
            with problems.at(origin, step):
                self.until = read_condition(station, text)
        for wrong, origin in step.each("wrong"):
            with problems.at(origin / "when", step):
                self.wrong.append((read_condition(station, wrong.get("when")), wrong))
        for name, origin in step.each("refused"):
            with problems.at(origin, step):
                self.refused = station.find("lever", name).name
        for text, origin in step.each("point"):
            with problems.at(origin, step):
                kind, _space, name = " ".join(text.split()).partition(" ")
                kind = choose(kind, (*station.devices, "train"), "unknown-kind")
                self.point.append(f"train {name}" if kind == "train" else str(station.find(kind, name)))


class Lesson(Director):
    """In memory: `step`, the journal's length at the `starts` of steps, and what has happened in this one."""

    def __init__(self, tutorial: Tutorial, station: Station) -> None:
        self.tutorial = tutorial
        self.steps = tutorial.steps
        self._paused_in: Outcome | None = None  # the wait that ended a step does not also begin the next
        self.stations: list[Station] = []
        self.goals: list[_Goal] = []
        problems = Problems()
        if any("with" in step.values for step in self.steps):
            station = rebuild_station(station, tutorial.options)
        for step in self.steps:
            if "with" in step.values:
                with problems.at(step.origin_of("with"), step):
                    station = rebuild_station(station, tutorial.options | step.get("with"))
            self.stations.append(station)
            self.goals.append(_Goal(step, station, problems))
        problems.check()

    def number(self, game: Game) -> int:
        """The step in hand, from 0. It is the number of steps once the lesson is over."""
        return int(game.memory.get("step", -1))

    def _running(self, game: Game) -> bool:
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
        if not self._running(game) or game.memory.get("lost"):
            return False
        return self._solved(game) or self._wrong(game) != game.memory.get("wrong", [])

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
        elif self._running(game):
            shown = (
                f"refused {outcome.refusal.lever}" if isinstance(outcome.refusal, Refusal) else outcome.verb
            )
            step, goal = self.steps[self.number(game)], self.goals[self.number(game)]
            if shown in (f"refused {goal.refused}", step.get("asked")):
                game.remember(shown=sorted({*game.memory.get("shown", ()), shown}))
        self._introduce(game, outcome)
        while self._running(game) and not game.memory.get("lost") and self._solved(game):
            self._finish_step(game)
        if self._running(game) and not game.memory.get("lost"):
            self._watch(game)

    def _begin(self, game: Game, number: int) -> None:
        step = self.steps[number]
        starts = [*game.memory.get("starts", ())]
        if "with" in step.values:
            game.restart(self.stations[number])
            starts = []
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
        return _('Look around, or ask "why". When you are ready, "continue" sets the next scene.')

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
        for table in tables:
            game.say(said(table.get("say")), "warning")
            game.interrupt()
        if game.simulation.railway.accident or any(table.get("lost") for table in tables):
            game.remember(lost=True)
            game.say(self._way_back(), "warning")

    def _way_back(self) -> str:
        return _('This step cannot be finished now. "retry" goes back to its start, and "undo" by one move.')

    def _introduce(self, game: Game, outcome: Outcome) -> None:
        """Period signals are easily taken for bugs, so each kind is explained when it first matters."""
        for event in outcome.events:
            name = event["name"] if event.what == "signal-changed" else event["signal"]
            name = name or (event["cause"].removeprefix("signal ") if event.what == "train-stopped" else "")
            if (signal := game.station.track.signals.get(name)) is None:
                continue
            state = game.simulation.state("signal", name) if signal.type == "panel" else "closed"
            if (key := f"{signal.type} {state}") not in game.memory.get("introduced", ()):
                game.remember(introduced=[*game.memory.get("introduced", ()), key])
                game.say(
                    _("About {name} ({type}). {state}, it tells the driver: “{meaning}”").format(
                        name=name,
                        type=type_word(game.station, name),
                        state=state_word("signal", state).capitalize(),
                        meaning=meaning(game.station, name, state),
                    ),
                    "hint",
                )

    def retry(self, game: Game) -> None:
        """Go back to the start of the step; asked again with no move between, to that of the step before."""
        starts, number = [*game.memory["starts"]], min(self.number(game), len(self.steps) - 1)
        moves = (one for one in game.journal.entries[starts[-1] :] if not one.line.startswith("wait "))
        if game.memory.get("retried") and len(starts) > 1 and not any(one.by == PLAYER for one in moves):
            starts, number = starts[:-1], number - 1
        game.rewind(min(starts[-1], len(game.journal.entries)))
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
        game.say(said(self.steps[number].get("say")), "lesson")

    def hint(self, game: Game) -> str:
        if not self._running(game):
            return self._go_on() if game.memory.get("between") else ""
        if game.memory.get("lost"):
            return self._way_back()
        step = self.steps[self.number(game)]
        return give_hint(game, step.get("hints", []), step.get("solution"))

    def task(self, game: Game) -> Task:
        number, count, title = self.number(game), len(self.steps), said(self.tutorial.title)
        if game.memory.get("between"):
            text = f"{said(self.steps[number].get('done'))} {self._go_on()}".strip()
            return Task(title, text, number + 1, count, kind="script")
        if not self._running(game):
            return Task(title, self._ending(), count, count, finished=True)
        if game.memory.get("lost"):
            return Task(title, self._way_back(), number + 1, count, lost=True)
        return Task(
            title, said(self.steps[number].get("say")), number + 1, count, tuple(self.goals[number].point)
        )


def _metres_run(game: Game, name: str) -> float:
    trains = (one for one in game.simulation.railway.trains.values() if fold(one.name) == fold(name))
    return sum(train.run + train.motion_at(game.simulation.now)[0] - train.head for train in trains)
