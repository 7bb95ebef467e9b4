"""The trains as they are seen and heard from a place."""

from __future__ import annotations

from collections.abc import Iterator

from attrs import frozen

from voyant.game.game import Game
from voyant.i18n import N_, _
from voyant.places.site import Place, site_of
from voyant.prose.phrases import sentence, the, vary
from voyant.railway.track import RIGHT
from voyant.railway.trains import Train

SIGHT, _EARSHOT = 600, 1200  # metres
_ALONGSIDE = 15
_FAST = 50 / 3.6
_MOST_TOLD = 3

_RUSHING = (
    N_("{train} tears past at {speed} km/h, and its wind tugs at your coat."),
    N_("{train} thunders by at {speed} km/h. The ballast shakes under your boots."),
)
_ROLLING = (
    N_("{train} rolls past you, and the rail dips under each axle."),
    N_("{train} goes slowly by, close enough to smell the hot oil."),
)


@frozen
class Sighting:
    """A train, as it stands to someone at a place."""

    train: Train
    metres: float  # to its nearer end; 0 if it is alongside
    coming: bool  # its head has yet to reach the place
    speed: float


def sightings(game: Game, place: Place, within: float) -> list[Sighting]:
    """The trains within some distance, the nearest first."""
    site, now, found = site_of(game.station), game.simulation.now, []
    for train in game.simulation.trains.values():
        head, tail = site.ends_of(train, now)
        metres = max(0.0, min(head, tail) - place.x, place.x - max(head, tail))
        if metres <= within:
            speed = train.motion_at(now)[1] if train.moving and not game.simulation.accident else 0.0
            found.append(Sighting(train, metres, (head < place.x) == (train.direction == RIGHT), speed))
    return sorted(found, key=lambda one: one.metres)


def paced(metres: float) -> int:
    """A distance as the eye would judge it."""
    step = 5 if metres < 50 else 10 if metres < 300 else 50
    return max(step, round(metres / step) * step)


def going_by(game: Game, one: Sighting) -> str:
    words = vary(_RUSHING if one.speed >= _FAST else _ROLLING, game.seed, one.train.name)
    return sentence(words, train=the("train", one.train.name), speed=round(one.speed * 3.6))


def trains_seen(game: Game, place: Place) -> Iterator[str]:
    for one in sightings(game, place, SIGHT)[:_MOST_TOLD]:
        if one.speed and not one.metres:
            yield going_by(game, one)
            continue
        if not one.speed and one.metres <= _ALONGSIDE:
            words = _("{train} stands beside you.")
        elif not one.speed:
            words = _("{train} stands {metres} m away.")
        elif one.coming:
            words = _("{train} is coming toward you, {metres} m off.")
        else:
            words = _("{train} is drawing away, {metres} m off.")
        yield sentence(words, train=the("train", one.train.name), metres=paced(one.metres))


def trains_heard(game: Game, place: Place, through_walls: float) -> Iterator[str]:
    for one in sightings(game, place, through_walls if place.indoors else _EARSHOT)[:_MOST_TOLD]:
        if not one.speed:
            if one.metres > 100 or place.indoors:
                continue
            words = _("{train} stands close by, and its brakes tick as they cool.")
        elif place.indoors and one.metres <= _ALONGSIDE:
            words = _("The walls tremble: {train} is going by.")
        elif place.indoors:
            words = _("You can hear {train} outside.")
        elif one.metres <= _ALONGSIDE:
            words = _("The wheels of {train} hammer over the rail ends, and drown all else.")
        elif one.coming:
            words = _("The rails have begun to sing: {train} is coming.")
        else:
            words = _("The beat of {train} is dying away.")
        yield sentence(words, train=the("train", one.train.name))
