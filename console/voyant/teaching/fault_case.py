"""Runs a fault-finding case: something is broken, and the player has to name it."""

from __future__ import annotations

from voyant.game.game import Director, Game, Task
from voyant.game.outcome import Outcome
from voyant.i18n import _, ngettext
from voyant.loader.errors import InputError
from voyant.loader.expand import Problems
from voyant.loader.faults import Fault, read_fault
from voyant.loader.station import Station
from voyant.prose.phrases import without_kinds
from voyant.teaching.lesson import SCENE, give_hint, said, set_scene
from voyant.teaching.step_goal import pointed_at
from voyant.teaching.tutorial import Tutorial


class Case(Director):
    """While `secret` is in the game's memory, nothing may show the inside of the circuit but the test lamp."""

    def __init__(self, tutorial: Tutorial, station: Station) -> None:
        assert tutorial.case is not None
        self.tutorial, self.table = tutorial, tutorial.case
        try:
            self.fault = read_fault(station, self.table.get("fault"))
        except InputError as error:
            raise error.at(self.table.origin_of("fault")) from None
        problems = Problems()
        self.point = pointed_at(self.table, station, problems)
        problems.check()

    def act(self, game: Game, outcome: Outcome) -> None:
        if "secret" in game.memory:
            return
        set_scene(game, self.table.each("scene"))
        game.remember(secret=True)
        game.do(f"fault {self.fault}", SCENE)
        for events in (game.register, outcome.events):
            events[:] = [event for event in events if event.what != "fault-struck"]
        game.say(said(self.tutorial.say), "lesson")
        game.say(
            _(
                'Work the box, read its wiring ("circuit") and try it with the lamp ("test"). '
                'Then "diagnose" the faulty part.'
            ),
            "hint",
        )

    def diagnose(self, game: Game, guess: Fault) -> None:
        truth = self.fault
        if guess.defect and truth.defect:
            same_part = (guess.kind, guess.defect.node) == (truth.kind, truth.defect.node)
            # `R:Q` is right for `R:Q:2`, since the player has found the device and the circuit.
            same_part &= not truth.defect.places or not set(guess.defect.places).isdisjoint(
                truth.defect.places
            )
        else:
            same_part = (guess.kind, guess.name) == (truth.kind, truth.name)
        if not same_part or guess.mode != truth.mode:
            game.remember(misses=game.memory.get("misses", 0) + 1)
            if same_part:
                game.say(_("That is the faulty part, but it is not what is wrong with it."), "warning")
            else:
                game.say(_("The lineman looks, and finds nothing wrong there."), "warning")
            return
        game.remember(secret=False, finished=True)
        game.say(self._ending(game), "praise")
        game.do(f"repair {truth.kind} {truth.name}", SCENE)

    def _ending(self, game: Game) -> str:
        tests, guesses = game.memory.get("tests", 0), game.memory.get("misses", 0) + 1
        found = _("Found: {fault}, after {tests} and {guesses}.").format(
            fault=without_kinds(str(self.fault)),
            tests=ngettext("{count} test", "{count} tests", tests).format(count=tests),
            guesses=ngettext("{count} diagnosis", "{count} diagnoses", guesses).format(count=guesses),
        )
        return f"{found} {said(self.tutorial.ending)}".strip()

    def retry(self, game: Game) -> None:
        """Put the box back as it was found. The tests and guesses so far still count."""
        tally = {key: game.memory[key] for key in ("tests", "misses", "hints") if key in game.memory}
        game.rewind(game.journal.floor)
        game.remember(**tally)
        game.say(self.task(game).text, "lesson")

    def hint(self, game: Game) -> str:
        if not game.memory.get("secret"):
            return ""
        return give_hint(game, self.table.get("hints", []), self.table.get("solution"))

    def task(self, game: Game) -> Task:
        finished = bool(game.memory.get("finished"))
        text = self._ending(game) if finished else said(self.tutorial.say)
        point = () if finished else self.point
        return Task(said(self.tutorial.title), text, point=point, finished=finished, kind="case")
