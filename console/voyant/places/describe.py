"""`look`, `listen` and `places`, wherever the player stands."""

from __future__ import annotations

from voyant.game.game import Game
from voyant.i18n import _
from voyant.names import Ref
from voyant.places import rooms
from voyant.places.lineside import blades_seen, faults_seen, lineside, lineside_sounds
from voyant.places.site import Place, site_of
from voyant.places.trains import SIGHT, trains_heard, trains_seen
from voyant.places.whereabouts import called, has_walked, here, line_to, time_to_go, view_from
from voyant.prose.accidents import tell_accident
from voyant.prose.describe import look as from_the_box
from voyant.prose.phrases import capital, clause, clock, duration, listed, named, paragraph, sentence, stated
from voyant.prose.state_clauses import standing
from voyant.railway.track import LEFT, RIGHT

_MOST_LISTED = 60
_BELLS_CARRY = 60  # metres


def look(game: Game) -> str:
    """The place where the player is."""
    place = here(game)
    if time_to_go(game):
        return sentence(_("You are on your way to {place}."), place=called(game, place))
    if place.kind == "box":
        return "\n".join([from_the_box.look(game), _at_the_frame(game, place)])
    return "\n".join(
        filter(None, (f"{capital(called(game, place))}, {clock(game)}.", sights(game), _ways(game)))
    )


def _at_the_frame(game: Game, place: Place, *, arriving: bool = False) -> str:
    site = site_of(game.station)
    levers = [lever.name for lever in site.levers(place)]
    if len(site.boxes) == 1 or not levers:
        return paragraph([_("You are back at your post.") * arriving, _ways(game)])
    words = _("You are in {box}, with {names} to hand.")
    return paragraph([sentence(words, box=called(game, place), names=named(levers, 12)), _ways(game)])


def on_arrival(game: Game) -> str:
    """What is told at the end of a walk. The box is known already, so little is said of it."""
    place = here(game)
    if place.kind == "box":
        return _at_the_frame(game, place, arriving=True)
    arrival = "" if place.indoors else sentence(_("You reach {place}."), place=called(game, place))
    return "\n".join([paragraph([arrival, sights(game)]), _ways(game)])


def sights(game: Game) -> str:
    place = here(game)
    view = view_from(game, place)
    if place.kind == "locking":
        return paragraph(rooms.locking_room(game, view, place))
    if place.kind == "relays":
        return paragraph(rooms.relay_room(game, view))
    sentences = [*lineside(game, view, place), *trains_seen(game, place)]
    if place.kind == "outside":
        sentences.insert(0, from_the_box.weather(game))
    if accident := game.simulation.accident:
        sentences.append(tell_accident(accident))
    return paragraph(sentences)


def closer_look(game: Game, thing: Ref) -> str:
    """What `examine` adds for someone who stands beside the thing."""
    place = here(game)
    if time_to_go(game) or thing not in site_of(game.station).at_hand(place):
        return ""
    view = game.view.beside({thing})
    if place.indoors:
        state = view.state(game.station.device(thing).node) if game.view.circuit is None else None
        told = [stated(standing(thing.kind, thing.name, state))] if state else []
        return paragraph([*told, *rooms.dead_supplies(game, view)])
    blades = blades_seen(game, thing) if thing.kind == "points" else ""
    return paragraph([blades, *faults_seen(view, [thing])])


def _ways(game: Game) -> str:
    site, place = site_of(game.station), here(game)
    near: list[Place | None]
    if place.indoors:
        near = [site.room(kind, place.box) for kind in ("box", "locking", "relays", "outside")]
        near += site.of_kind("box")[:4] if place.kind == "box" else []
    else:
        near = [site.along(place, LEFT), site.along(place, RIGHT), site.nearest(place, site.of_kind("box"))]
    ways = [
        f"{called(game, one)} ({duration(site.walking_time(place, one))})"
        for one in near
        if one and one != place
    ]
    return clause(_("From here you can go to {places}."), places=listed(ways, either=True))


def listen(game: Game) -> str:
    site, place, now = site_of(game.station), here(game), game.simulation.now
    view, heard = view_from(game, place), []
    for bell in game.station.all("bell"):
        hung = site.place_of(bell.ref) or site.nearest(place, site.of_kind("box")) or place
        within = not has_walked(game) or site.metres(place, hung) <= _BELLS_CARRY
        if within and view.state(bell.node) == "ringing":
            heard.append(stated(standing("bell", bell.name, "ringing")))
    del heard[4:]
    if place.kind == "relays":
        heard += [*rooms.relays_clicking(game, view, now - rooms.LATELY)] or [
            rooms.relays_humming(game, view)
        ]
    elif place.kind == "locking":
        lately = [event for event in game.register[-200:] if event.at >= now - rooms.LATELY]
        heard += rooms.tappets_sliding(game, place, lately)
    elif not place.indoors:
        heard += lineside_sounds(game, view, place)
    heard += trains_heard(game, place, SIGHT if has_walked(game) else float("inf"))
    if heard:
        return paragraph(heard)
    if place.kind == "locking":
        return _("The boards creak overhead, and a drop of oil falls. No tappet stirs.")
    if place.indoors:
        return _("All is quiet, but for the clock.")
    return _("There is only the wind in the wires.")


def places(game: Game) -> str:
    """The places, the nearest first, each with the time that the walk takes."""
    site, start = site_of(game.station), here(game)
    lines = [sentence(_("You are at {place}. From here:"), place=called(game, start))]
    others = by_distance(game)
    lines += [f"{line_to(one)} ({duration(site.walking_time(start, one))})" for one in others[:_MOST_LISTED]]
    if len(others) > _MOST_LISTED:
        lines.append(_("And {count} more.").format(count=len(others) - _MOST_LISTED))
    return "\n".join([lines[0], ", ".join(lines[1:])])


def by_distance(game: Game) -> list[Place]:
    """Every other place: the rooms, and then the lineside, each the nearest first."""
    site, start = site_of(game.station), here(game)
    others = (place for place in site.places.values() if place != start)
    return sorted(others, key=lambda place: (bool(place.line), site.metres(start, place)))
