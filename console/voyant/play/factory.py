"""Makes games, and chooses their directors. Features are imported on demand, so that scripts start quickly."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from voyant.game.game import Director, Game, LineParser
from voyant.game.long_game import Shortener
from voyant.game.outcome import Outcome
from voyant.loader.station import Station
from voyant.places.state import Whereabouts
from voyant.records import frozen


@frozen
class Games:
    """The `GameFactory` for one parser."""

    parser: LineParser

    def new(self, station: Station) -> Game:
        game = Game(station, self.parser)
        game.listeners += [Shortener(), _on_foot()]
        return game

    def direct(self, game: Game) -> None:
        game.directors = _directors(game)

    def restore(self, path: Path) -> Game:
        from voyant.storage.save import restore

        return restore(self, path)


def _on_foot() -> Callable[[Game, Outcome], None]:
    """A listener that hands each turn to an `Onlooker`, once the player has walked."""
    onlookers: list[Callable[[Game, Outcome], None]] = []

    def listen(game: Game, outcome: Outcome) -> None:
        if not game.memory.has(Whereabouts):
            onlookers.clear()
            return
        if not onlookers:
            from voyant.places.onlooker import Onlooker

            onlookers.append(Onlooker())
        onlookers[0](game, outcome)

    return listen


def _tutorial_directors(game: Game) -> list[Director]:
    from voyant.teaching.fault_case import Case
    from voyant.teaching.lesson import Lesson
    from voyant.teaching.state import ShiftState
    from voyant.teaching.tutorial import Tutorial

    tutorial = game.tutorial
    assert isinstance(tutorial, Tutorial)
    if tutorial.kind == "shift":
        from voyant.teaching.shift import shift_directors

        return shift_directors(tutorial, game.state(ShiftState), game.station)
    return [(Case if tutorial.kind == "case" else Lesson)(tutorial, game.station)]


def _directors(game: Game) -> list[Director]:
    from voyant.script.state import StepperState

    directors: list[Director]
    if game.memory.has(StepperState):
        from voyant.script.stepper import Stepper

        directors = [Stepper()]
    elif game.tutorial:
        directors = _tutorial_directors(game)
    else:
        return [_traffic_director("traffic"), _traffic_director("autopilot")]
    present = {*map(type, directors)}
    return directors + [one for one in map(_traffic_director, _engaged(game)) if type(one) not in present]


def _engaged(game: Game) -> list[str]:
    """Which of `traffic` and `autopilot` the game has asked for, in the order in which it did.

    One that is off again still counts, since an undo may turn it on. One that is on may be in no line of
    the journal, since a lesson empties that when it sets a scene afresh.
    """
    from voyant.traffic.state import AutopilotState, TrafficState

    on = {"traffic": game.state(TrafficState).on, "autopilot": game.state(AutopilotState).duty}
    verbs = [entry.line.partition(" ")[0] for entry in game.journal.entries]
    return [*dict.fromkeys([verb for verb in verbs if verb in on] + [verb for verb in on if on[verb]])]


def _traffic_director(verb: str) -> Director:
    from voyant.traffic.autopilot.director import Autopilot
    from voyant.traffic.random_traffic import RandomTraffic

    return RandomTraffic() if verb == "traffic" else Autopilot()
