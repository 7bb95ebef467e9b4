"""Where the player stands, the words for a place, and what is within reach of it."""

from __future__ import annotations

import re
from typing import assert_never

from voyant.explain.view import BoxView
from voyant.game.game import Game
from voyant.game.shown_names import shown
from voyant.i18n import _, language, pgettext
from voyant.loader.devices import FixedSignal, Points, SignalBox
from voyant.names import Ref
from voyant.places.site import Place, site_of
from voyant.places.state import Whereabouts
from voyant.prose.phrases import clause, said, the
from voyant.prose.signals import type_word
from voyant.prose.state_words import kind_word
from voyant.railway.orders import Impossible

_ARTICLE = re.compile(r"^(?:the |l[ea] |l')")


def has_walked(game: Game) -> bool:
    return game.memory.has(Whereabouts)


def here(game: Game) -> Place:
    """Where the player stands, or is bound. A place that the station no longer has is the first box."""
    site = site_of(game.station)
    return site.places.get(game.state(Whereabouts).standing_at, site.home)


def time_to_go(game: Game) -> int:
    """The milliseconds that are left of a walk. After an accident the clock stands, and a walk takes none."""
    return 0 if game.simulation.accident else max(0, game.state(Whereabouts).arrives_at - game.simulation.now)


def view_from(game: Game, place: Place) -> BoxView:
    return game.view.beside(site_of(game.station).at_hand(place))


def has_yet_to_see(game: Game, part: Ref | None) -> bool:
    """Whether there is a place from which a part can be seen, and the player has been to none. None is the wiring."""
    site = site_of(game.station)
    places = {
        place.key
        for place in site.places.values()
        if (part in site.at_hand(place) if part else place.kind == "relays")
    }
    return bool(places) and places.isdisjoint(game.state(Whereabouts).been_to)


def box_called(game: Game, place: Place) -> str:
    """The box that a room belongs to, as it stands in a sentence."""
    if len(site_of(game.station).boxes) == 1:
        return pgettext("place", "the box")
    title = said(game.station.find(SignalBox, place.box).title)
    if kind_word("box") in title.split():
        return pgettext("box", "the {title}").format(title=title)
    return the("box", place.box)


def called(game: Game, place: Place) -> str:
    """A place, as it stands in a sentence."""
    match place.kind:
        case "box":
            return box_called(game, place) if game.station.lines else pgettext("place", "the bench")
        case "locking" if place.name:
            return clause(_("the locking room of {box}"), box=box_called(game, place))
        case "locking":
            return _("the locking room")
        case "relays":
            return _("the relay room")
        case "outside":
            return clause(_("the foot of {box}"), box=box_called(game, place))
        case "joint":
            return _("joint {name}").format(name=shown(place.name))
        case "points" | "traverser" | "signal" | "treadle" | "crossing" | "zone":
            return the(place.kind, place.name)
    assert_never(place.kind)


def label(game: Game, place: Place) -> str:
    """A place, without its article."""
    return _ARTICLE.sub("", called(game, place))


def remark_on(game: Game, place: Place) -> str:
    """A few words that tell a place from others of its kind."""
    if place.kind == "joint":
        zones = [shown(zone) for zone in place.zones if zone]
        words = _("between {0} and {1}") if len(zones) > 1 else _("at the end of {0}")
        return words.format(*zones)
    device = game.station.lookup(place.ref) if place.ref else None
    if device is None:
        return ""
    lever = game.station.levers.get(device.lever) if isinstance(device, FixedSignal | Points) else None
    plate = said(device.plate) or (said(lever.plate) if lever else "")
    return plate or (type_word(game.station, place.name) if place.kind == "signal" else "")


def line_to(place: Place) -> str:
    """What the player would type to go to a place."""
    if language() != "fr":
        return f"go {place.key}"
    french = {
        "locking": "enclenchements",
        "relays": "salle des relais",
        "outside": "dehors",
        "joint": "joint",
    }
    return f"aller {french.get(place.kind) or kind_word(place.kind)} {shown(place.name)}".strip()


def place_to_work(game: Game, control: Ref) -> Place | None:
    """The box to which the player must go to work a lever or a button, or None if it is at hand."""
    site, place = site_of(game.station), here(game)
    # A button that names no box is in every one.
    needed = site.place_of(control) or site.nearest(place, site.of_kind("box"))
    return needed if needed != place or time_to_go(game) else None


def place_to_test(game: Game, part: Ref) -> Place | None:
    """Where the player must take the test lamp, or None if it reaches. Indoors it reaches all the wiring."""
    site, place = site_of(game.station), here(game)
    if not time_to_go(game) and part in site.at_hand(place):
        return None
    if part.kind in ("points", "bolt", "zone", "treadle") and (needed := site.place_of(part)):
        joints = [one for one in site.of_kind("joint") if part.kind == "zone" and part.name in one.zones]
        return site.nearest(place, [needed, *joints])
    if place.indoors and not time_to_go(game):
        return None
    return site.nearest(place, site.of_kind("box", "relays"))


def out_of_reach(game: Game, thing: Ref, needed: Place) -> Impossible:
    """The refusal to work or to test what is somewhere else."""
    if needed == here(game):
        return Impossible("on-the-way", there=called(game, needed))
    code = "worked-elsewhere" if thing.kind in ("lever", "button") else "tested-elsewhere"
    return Impossible(code, place=str(thing), there=called(game, needed), line=line_to(needed))
