"""Runs a fault-finding case: something is broken, and the player has to name it."""

from __future__ import annotations

from attrs import evolve

from voyant.game.game import Game, Retryable, Task
from voyant.game.memory import Completion, Secrecy
from voyant.game.outcome import Outcome
from voyant.i18n import _, ngettext
from voyant.loader.errors import InputError
from voyant.loader.expand import Problems
from voyant.loader.faults import Fault, read_fault
from voyant.loader.station import Station
from voyant.prose.phrases import said
from voyant.prose.state_clauses import fault_clause
from voyant.sim.events import FaultStruck
from voyant.teaching.hints import give_hint
from voyant.teaching.scene import SCENE, set_scene
from voyant.teaching.state import CaseState, HintState
from voyant.teaching.step_goal import pointed_at
from voyant.teaching.tutorial import Tutorial


class Case(Retryable):
    """The director of a case. It keeps `Secrecy`, under which only the test lamp shows the circuit's state."""

    def __init__(self, tutorial: Tutorial, station: Station) -> None:
        assert tutorial.case is not None
        self.tutorial, self.case = tutorial, tutorial.case
        try:
            self.fault = read_fault(station, self.case.fault.text)
        except InputError as error:
            raise error.at(self.case.fault.origin) from None
        problems = Problems()
        self.point = pointed_at(self.case.point, station, problems)
        problems.check()

    def act(self, game: Game, outcome: Outcome) -> None:
        if game.memory.has(Secrecy):
            return
        set_scene(game, self.case.scene)
        game.remember(Secrecy(secret=True))
        game.do(f"fault {self.fault}", SCENE)
        for events in (game.register, outcome.events):
            events[:] = [event for event in events if not isinstance(event, FaultStruck)]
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
        if self.case.must_see:
            from voyant.places.whereabouts import has_yet_to_see

            if has_yet_to_see(game, truth.ref):
                words = _(
                    'The lineman will not come out until you have seen the fault yourself. "places" says '
                    "where you can go."
                )
                game.say(words, "warning")
                return
        if guess.defect and truth.defect:
            same_part = (guess.kind, guess.defect.node) == (truth.kind, truth.defect.node)
            # `R:Q` is right for `R:Q:2`, since the player has found the device and the circuit.
            same_part &= not truth.defect.places or not set(guess.defect.places).isdisjoint(
                truth.defect.places
            )
        else:
            same_part = (guess.kind, guess.name) == (truth.kind, truth.name)
        if not same_part or guess.mode != truth.mode:
            tally = game.state(CaseState)
            game.remember(evolve(tally, misses=tally.misses + 1))
            if same_part:
                game.say(_("That is the faulty part, but it is not what is wrong with it."), "warning")
            else:
                game.say(_("The lineman looks, and finds nothing wrong there."), "warning")
            return
        game.remember(Secrecy(secret=False), Completion(finished=True))
        game.say(self._ending(game), "praise")
        game.do(f"repair {truth.kind} {truth.name}", SCENE)

    def _ending(self, game: Game) -> str:
        tests, guesses = game.state(CaseState).tests, game.state(CaseState).misses + 1
        found = _("Found: {fault}, after {tests} and {guesses}.").format(
            fault=fault_clause(self.fault),
            tests=ngettext("{count} test", "{count} tests", tests).format(count=tests),
            guesses=ngettext("{count} diagnosis", "{count} diagnoses", guesses).format(count=guesses),
        )
        return f"{found} {said(self.tutorial.ending)}".strip()

    def retry(self, game: Game) -> None:
        """Put the box back as it was found. The tests and guesses so far still count."""
        tally = game.state(CaseState), game.state(HintState)
        game.rewind(game.journal.floor)
        game.remember(*tally)
        game.say(self.task(game).text, "lesson")

    def hint(self, game: Game) -> str:
        if not game.secret:
            return ""
        return give_hint(game, self.case.hints, self.case.solution)

    def task(self, game: Game) -> Task:
        finished = game.finished
        text = self._ending(game) if finished else said(self.tutorial.say)
        point = () if finished else self.point
        return Task(said(self.tutorial.title), text, point=point, finished=finished, kind="case")
