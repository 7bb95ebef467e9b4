"""A walk: the line that sets out, the time that passes, and the arrival."""

from __future__ import annotations

from attrs import evolve

from voyant.game.game import Command, Game
from voyant.i18n import _
from voyant.places.describe import on_arrival
from voyant.places.site import Place, site_of
from voyant.places.state import Whereabouts
from voyant.places.trains import paced
from voyant.places.whereabouts import called, has_walked, here, time_to_go
from voyant.prose.phrases import duration, sentence


def setting_out(place: Place) -> Command:
    """The line that the journal keeps. The time on the way is kept as waits, between what the directors did."""

    def act(game: Game) -> None:
        start, before = here(game), game.state(Whereabouts)
        if place != start:
            time = time_to_go(game) + site_of(game.station).walking_time(start, place)
            been_to = tuple(dict.fromkeys((*before.been_to, place.key)))
            game.remember(Whereabouts(place.key, start.key, game.simulation.now + time, been_to))

    return Command(f"go to {place.key} without waiting", act, True)


def walk(game: Game, place: Place) -> None:
    start, first = here(game), not has_walked(game)
    if place == start and not time_to_go(game):
        game.say(sentence(_("You are at {place} already."), place=called(game, place)))
        return
    game.carry_out(setting_out(place))
    game.say(_leaving(game, start, place), "action")
    # A lesson may cut a wait short to say something, but the walk goes on.
    while left := time_to_go(game):
        simulation, began = game.simulation, game.simulation.now
        game.wait(left)
        if game.simulation is not simulation or simulation.now == began:
            break
    game.remember(evolve(game.state(Whereabouts), arrives_at=0))
    game.say(on_arrival(game))
    if first and game.station.levers:
        game.say(_("From now on, you can work a lever only from its own box."), "hint")


def _leaving(game: Game, start: Place, end: Place) -> str:
    metres, time = site_of(game.station).metres(start, end), time_to_go(game)
    if start.line or end.line or start.box != end.box:
        if time:
            words = _("You set off along the track for {place}: {metres} m, and {time} on foot.")
        else:
            words = _("You run to {place}.")
    elif start.kind == "box" and game.station.lines:
        words = _("You go down the stairs to {place}.")
    elif end.kind == "box" and game.station.lines:
        words = _("You climb the stairs to the operating floor.")
    else:
        words = _("You go through to {place}.")
    return sentence(words, place=called(game, end), metres=paced(metres), time=duration(time))
