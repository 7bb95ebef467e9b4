"""A learner who slips once in a lesson, and then does his best with its solution and the box's own advice.

`python tests/clumsy.py [LESSON...]` tries every slip at every point, and prints those that leave him
stuck with no word from the lesson, or that the advice turns into an accident.
"""

import sys
from contextlib import contextmanager, suppress
from itertools import chain

from voyant.explain.causes import LeverQuestion
from voyant.explain.remedies import remedies
from voyant.loader.errors import InputError
from voyant.play.games import GAMES
from voyant.teaching.catalogue import built_in_tutorials
from voyant.teaching.start import tutorial_game
from voyant.teaching.state import LessonState

DAWDLES = ("wait 20s", "wait 15m")


class Learner:
    def __init__(self, tutorial):
        self.game = tutorial_game(GAMES, tutorial)
        self.game.begin()
        self.lesson = self.game.directors[0]

    @property
    def step(self):
        return self.game.state(LessonState).step

    @property
    def told(self):
        """Whether the scene is over, or the lesson has offered the way back."""
        return self.game.finished or self.game.state(LessonState).lost or self.game.state(LessonState).between

    def solution(self):
        return [line.text for line in self.lesson.steps[self.step].solution]

    def levers(self):
        levers = self.game.station.levers.values()
        return {one.name: one.positions[self.game.simulation.position(one.name)] for one in levers}

    @contextmanager
    def trying(self):
        """Whatever is done inside is taken back."""
        count, memory = len(self.game.journal.entries), self.game.memory
        self.game.journal.floor = count
        yield
        self.game.rewind(count)
        self.game.memory = memory

    def say(self, line):
        with suppress(InputError):
            return None if self.told else self.game.command(line)

    def insist(self, line):
        """If a lever is refused, do just as the refusal says."""
        step, outcome = self.step, self.say(line)
        verb, name, *position = [*line.split(), ""]
        if not (outcome and outcome.refusal) or verb not in ("pull", "push", "set", "press"):
            return
        if self.step != step or (self.game.directors and name == self.lesson.goals[step].refused):
            return
        way = position[0] or verb.replace("press", "pull")
        for one in next(iter(remedies(self.game.simulation, LeverQuestion(name, way))), ()):
            if one.verb in ("clear", "arrive") and one.kind == "points":
                self.say("wait 3m")
            elif one.verb in ("clear", "arrive"):
                state = {"zone": ("free", "occupied")}.get(one.kind, ("released", "pressed"))
                self.say(f"wait until {one.kind} {one.name} {state[one.verb == 'arrive']}")
            elif one.verb == "wait":
                self.say(f"wait {one.time / 1000}s")
            elif one.verb == "repair":
                self.say(f"repair {one.kind} {one.name}")
            else:
                self.say(f"{one.verb} {one.name} {one.position}")
        self.say(line)

    def put(self, levers):
        for _round in range(2):
            for name, position in levers.items():
                if self.levers()[name] != position:
                    self.insist(f"set {name} {position}")

    def finishes(self, lines, model):
        """Whether one of the plain ways of going on ends the scene. `model` has the levers at each step."""
        if self.told:
            return ""
        step, stuck = self.step, f"stuck in step {self.step + 1}"
        normal = dict.fromkeys((name for name, at in self.levers().items() if at == "reversed"), "normal")
        for tidy, rest in (
            ([], lines),
            ([model[step]], self.solution()),
            ([normal, model[step]], self.solution()),
        ):
            with self.trying():
                for levers in tidy:
                    self.put(levers)
                for line in (*rest, "wait 15m"):
                    if self.step == step:
                        self.insist(line)
                if self.told:
                    return ""
                if self.step != step and not (stuck := self.finishes(self.solution(), model)):
                    return ""
        return stuck


def _walk(tutorial):
    """The learner at each point of the solution, with the lines of the step that are still to come."""
    learner = Learner(tutorial)
    while not learner.game.finished:
        step, lines = learner.step, learner.solution()
        for at, line in enumerate(lines):
            if learner.step == step and not learner.told:
                yield learner, lines[at:]
                learner.game.command(line)
        if learner.game.state(LessonState).between:
            learner.game.command("step")
        assert learner.step > step


def dead_ends(tutorial, *, levers=True):
    model = {}
    for learner, _rest in _walk(tutorial):
        model.setdefault(learner.step, learner.levers())
    for learner, rest in _walk(tutorial):
        slips = [[line] for line in DAWDLES]
        slips.append([line for line in rest if not line.startswith("wait")])
        for name in learner.levers() if levers else ():
            if not LeverQuestion(name).refusal(learner.game.simulation):
                slips += [[f"throw {name}"], [f"throw {name}", DAWDLES[-1]]]
        step = learner.step
        for slip in slips:
            with learner.trying():
                for line in slip:
                    learner.say(line)
                if not learner.told:
                    stuck = learner.finishes(rest if learner.step == step else learner.solution(), model)
                    if stuck:
                        yield f"step {step + 1}, before {rest[0]!r}: {'; '.join(slip)}: {stuck}"


def bad_advice(tutorial):
    """The refusals whose advice, followed to the letter, ends in an accident that was not coming anyway."""

    def wrecks(learner, line):
        with learner.trying():
            learner.game.directors = []
            learner.insist(line)
            learner.say(DAWDLES[-1])
            learner.game.directors = [learner.lesson]
            return bool(learner.game.simulation.accident)

    for learner, rest in _walk(tutorial):
        if learner.game.simulation.trains and not wrecks(learner, "look"):
            for name, position in learner.levers().items():
                line = f"{'push' if position == 'reversed' else 'pull'} {name}"
                if LeverQuestion(name).refusal(learner.game.simulation) and wrecks(learner, line):
                    yield f"step {learner.step + 1}, before {rest[0]!r}: the advice for {line!r} wrecks a train"


if __name__ == "__main__":
    for one in built_in_tutorials():
        if one.kind == "lesson" and one.id.startswith(tuple(sys.argv[1:]) or ""):
            for found in chain(bad_advice(one), dead_ends(one)):
                print(one.id, found, flush=True)
