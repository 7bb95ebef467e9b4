"""Makes games, and chooses their directors. Features are imported on demand, so that scripts start quickly."""

from __future__ import annotations

from pathlib import Path

from attrs import frozen

from voyant.game.game import Director, Game, LineParser
from voyant.loader.station import Station


@frozen
class Games:
    """The `GameFactory` for one parser."""

    parser: LineParser

    def new(self, station: Station) -> Game:
        return Game(station, self.parser)

    def direct(self, game: Game) -> None:
        game.directors = _directors(game)

    def restore(self, path: Path) -> Game:
        from voyant.storage.save import restore

        return restore(self, path)


def _directors(game: Game) -> list[Director]:
    from voyant.script.stepper import Stepper
    from voyant.teaching.fault_case import Case
    from voyant.teaching.lesson import Lesson
    from voyant.teaching.tutorial import Tutorial

    tutorial = game.tutorial
    if "script" in game.memory:
        return [Stepper()]
    if not isinstance(tutorial, Tutorial):
        from voyant.traffic.autopilot.director import Autopilot
        from voyant.traffic.random_traffic import RandomTraffic

        return [RandomTraffic(), Autopilot()]
    if tutorial.kind == "shift":
        from voyant.teaching.shift import shift_directors

        return shift_directors(tutorial, game.memory.get("start_at"), game.station)
    return [(Case if tutorial.kind == "case" else Lesson)(tutorial, game.station)]
