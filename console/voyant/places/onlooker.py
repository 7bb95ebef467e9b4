"""Tells the player what happens close by while time passes: a train going by, relays, tappets and blades."""

from __future__ import annotations

from collections.abc import Iterator

from voyant.game.game import Game
from voyant.game.outcome import Outcome, Remark
from voyant.i18n import _
from voyant.places import rooms
from voyant.places.site import Place, site_of
from voyant.places.trains import going_by, sightings
from voyant.places.whereabouts import here, time_to_go, view_from
from voyant.prose.phrases import listed, paragraph, sentence, the
from voyant.sim.events import StateChanged, TrainEntered, TrainLeft

_TEACHING = ("praise", "lesson", "hint")


class Onlooker:
    """A listener to the turns of a game. It changes nothing, so what it remembers is neither saved nor undone."""

    def __init__(self) -> None:
        self._place: Place | None = None
        self._time = 0
        self._on_the_left: dict[str, bool] = {}  # the side on which each train's head was

    def __call__(self, game: Game, outcome: Outcome) -> None:
        site, now = site_of(game.station), game.simulation.now
        place = None if time_to_go(game) else here(game)
        trains = game.simulation.trains if place and not place.indoors else {}
        sides = {name: site.ends_of(one, now)[0] < place.x for name, one in trains.items() if place}
        stayed = place == self._place and not outcome.rewound and (now > self._time or outcome.events)
        if place and stayed and (words := paragraph(self._noticed(game, outcome, place, sides))):
            # What is seen comes before what a lesson makes of it.
            remarks = outcome.remarks
            at = next((at for at, one in enumerate(remarks) if one.tone in _TEACHING), len(remarks))
            after = remarks[at].after if at < len(remarks) else len(outcome.events)
            remarks.insert(at, Remark(words, "event", now, after))
        self._place, self._time, self._on_the_left = place, now, sides

    def _noticed(self, game: Game, outcome: Outcome, place: Place, sides: dict[str, bool]) -> Iterator[str]:
        if place.kind == "relays":
            since = self._time + (game.simulation.now > self._time)
            yield from rooms.relays_clicking(game, view_from(game, place), since)
        elif place.kind == "locking":
            yield from rooms.tappets_sliding(game, place, outcome.events)
        elif not place.indoors:
            yield from self._trains(game, outcome, place, sides)
            moves = [
                one for one in outcome.events if isinstance(one, StateChanged) and one.device == place.ref
            ]
            if moves and place.kind == "points" and moves[-1].state in ("normal", "reversed"):
                yield _("At your feet the blades slide over, and close with a thud.")

    def _trains(self, game: Game, outcome: Outcome, place: Place, sides: dict[str, bool]) -> Iterator[str]:
        site, before, after = site_of(game.station), {**self._on_the_left}, {**sides}
        for event in outcome.events:
            if isinstance(event, TrainEntered):
                before.setdefault(event.train, site.x_of_end(event.end) <= place.x)
            elif isinstance(event, TrainLeft):
                after.setdefault(event.train, site.x_of_end(event.end) <= place.x)
        passed = [name for name, side in after.items() if before.get(name, side) != side]
        alongside = {one.train.name: one for one in sightings(game, place, 0)}
        yield from (
            going_by(game, alongside[name]) for name in passed if name in alongside and alongside[name].speed
        )
        if gone := [the("train", name) for name in passed if name not in alongside]:
            words = _("You have stood back to let {trains} go by, in a gust of grit and hot oil.")
            yield sentence(words, trains=listed(gone, 4))
