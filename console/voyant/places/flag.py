"""The flag: an order to whichever driver can see it."""

from __future__ import annotations

from voyant.game.game import Game
from voyant.i18n import _
from voyant.places.site import site_of
from voyant.places.trains import SIGHT, Sighting, sightings
from voyant.places.whereabouts import has_walked, here, time_to_go
from voyant.prose.phrases import sentence, the

_WITHIN_HAIL = 100  # metres: to be called past a signal, a driver must be this near


def _drivers_facing(game: Game) -> list[Sighting]:
    """The trains whose drivers could see a flag, the nearest first. From a box it is shown at the window."""
    site, place = site_of(game.station), here(game)
    if place.kind in ("locking", "relays") or time_to_go(game):
        return []
    seen = [
        one
        for at in ([place] if has_walked(game) else site.of_kind("box"))
        for one in sightings(game, at, SIGHT)
    ]
    return sorted((one for one in seen if one.coming or not one.metres), key=lambda one: one.metres)


def show_red(game: Game) -> None:
    """Stop the nearest train that is coming."""
    if one := next((one for one in _drivers_facing(game) if one.speed), None):
        words = _("You hold out the red flag, and the driver of {train} whistles that he has seen it.")
        game.say(sentence(words, train=the("train", one.train.name)), "action")
        game.do(f"stop {one.train.name}", game.by)
    else:
        game.say(_("You hold out the red flag, but no train is coming that could see it."))


def wave_on(game: Game) -> None:
    """Start the nearest train that was stopped. From the foot of the signal that holds one, call it past."""
    at_hand = site_of(game.station).at_hand(here(game))
    for one in _drivers_facing(game):
        held_here = one.train.stopping_for in at_hand and one.metres <= _WITHIN_HAIL
        at_signal = held_here and one.train.stopping_for and one.train.stopping_for.kind == "signal"
        if one.train.held or (at_signal and not one.speed):
            words = _("You wave {train} on, with the flag furled.")
            game.say(sentence(words, train=the("train", one.train.name)), "action")
            game.do(f"{'start' if one.train.held else 'authorise'} {one.train.name}", game.by)
            return
    game.say(
        _("No driver in sight is waiting for your flag. To call a train past a signal, stand at that signal.")
    )
