"""Finds the place that a player's words mean, in English or French."""

from __future__ import annotations

import re
from collections.abc import Sequence

from voyant.game import resolve_names
from voyant.game.game import Game
from voyant.loader.devices import Points, Service, SignalBox, Zone
from voyant.loader.errors import InputError, unknown
from voyant.names import Ref
from voyant.places.site import Place, PlaceKind, site_of
from voyant.places.state import Whereabouts
from voyant.places.whereabouts import here, line_to
from voyant.railway.track import LEFT, RIGHT
from voyant.relays.conditions import fold

_FILLERS = """
to the a an into in on onto at toward towards over of my our and look see along by next near nearest closer beside
for through under then between vers au aux le la les du de des dans sur sous en jusqu'a jusqu'au jusqu'aux voir pres
plus mon ma notre entre et chez cote par proche
"""
_ELISION = re.compile(r"^[ld]['’](?=\w)", re.IGNORECASE)
# The phrases for each kind of place, without their fillers.
_KINDS: dict[PlaceKind, str] = {
    "locking": "locking room, locking, interlocking room, interlocking, frame room, tappets, cellar, basement, "
    "salle enclenchements, salle enclenchement, table enclenchement, local enclenchements, enclenchements, "
    "enclenchement, sous-sol, cave",
    "relays": "relay room, relays, battery room, batteries, cells, salle relais, local relais, relais, piles",
    "box": "signal box, signalbox, operating floor, box, cabin, hut, floor, frame, levers, desk, bench, panel, "
    "diagram, poste aiguillage, poste, cabine, guerite, leviers, bati, pupitre, etabli, tableau lumineux, tableau",
    "outside": "outside, outdoors, lineside, ballast, yard, dehors, exterieur, pied",
    "joint": "insulated joint, rail joint, joint isolant, joint, joints",
    "points": "set points, points, point, switch, blades, aiguille, aiguilles, aiguillage, lames",
    "signal": "signal, signals, signaux, carre, disque, semaphore",
    "treadle": "treadle, pedale",
    "traverser": "traverser, chariot transbordeur, chariot, transbordeur",
    "crossing": "crossing, bridge, traversee, pont",
    "zone": "zone, track, platform, voie, quai",
}
_WAYS = {
    "up": "up upstairs inside indoors in u haut monter dedans interieur etage",
    "down": "down downstairs below d bas descendre",
    "out": "out track tracks line rails sortir voie voies ligne",
    "back": "back retour arriere",
    "other": "other autre",
    "platform": "platform platforms quai quais",
    "left": "left gauche",
    "right": "right droite",
    "north": "north n nord",
    "south": "south s sud",
    "east": "east e est",
    "west": "west w ouest o",
}
_WAY_OF = {word: way for way, words in _WAYS.items() for word in words.split()}
_OPPOSITE = {"north": "south", "south": "north", "east": "west", "west": "east"}


def destination(game: Game, words: Sequence[str]) -> Place | None:
    """The place that some words name, or None if they name a way that leads nowhere. Raises `InputError`."""
    site = site_of(game.station)
    typed = [_ELISION.sub("", word) for word in words]
    while len(typed) > 1 and fold(typed[0]) == "to":
        del typed[0]
    if place := site.places.get(" ".join(typed)):
        return place
    fillers = _FILLERS.split()
    # The last word may be a name such as `A`, or a way such as `in`.
    kept = [
        word for word in typed[:-1] if fold(word).replace("’", "'") not in fillers or _is_zone(game, word)
    ]
    kept += typed[-1:]
    # In "down to the relay room" and "back to the box", the way adds nothing.
    for start in range(len(kept)):
        if found := _named(game, kept[start:]):
            return found
        if (way := _WAY_OF.get(fold(kept[start]))) is None:
            break
        if start == len(kept) - 1:
            return _by_way(game, way)
        if way == "other" and _kind_named(kept[start + 1 :])[0] == "box":
            return _by_way(game, way)
    raise _no_such_place(game, kept)


def _is_zone(game: Game, word: str) -> bool:
    return word.isupper() and game.station.get(Zone, word) is not None


def _no_such_place(game: Game, words: list[str]) -> InputError:
    site = site_of(game.station)
    places = site.of_kind(kind) if (kind := _kind_named(words)[0]) else []
    choices = [line_to(place).partition(" ")[2] for place in places or site.places.values()]
    return unknown("unknown-word", " ".join(words), choices)


def _kind_named(words: list[str]) -> tuple[PlaceKind | None, list[str]]:
    """The kind of place that begins or ends some words, and the rest of them."""
    folded = [*map(fold, words)]
    for size in (2, 1):
        for kind, phrases in _KINDS.items():
            for phrase in (one.split() for one in phrases.split(",")):
                if len(phrase) == size and folded[:size] == phrase:
                    return kind, words[size:]
                if len(phrase) == size and folded[-size:] == phrase:
                    return kind, words[:-size]
    return None, words


def _named(game: Game, words: list[str]) -> Place | None:
    site, start = site_of(game.station), here(game)
    kind, rest = _kind_named(words)
    if len(words) == 1 and (way := _WAY_OF.get(fold(words[0]))):
        # "South" is the south box, until one is there. "Track" is no zone in particular.
        box = _box(game, words) if way in _OPPOSITE else None
        if box is not None and (start.box != box or start.line):
            return site.room("box", box)
        if len(words[0]) > 1 or words[0].islower():
            return None
    if kind and not rest:
        return site.nearest(start, site.of_kind(kind))
    if kind in ("box", "locking", "relays", "outside") and (box := _box(game, rest)) is not None:
        return site.room(kind, box) or site.nearest(start, site.of_kind(kind))
    if kind == "joint":
        joints, zones = site.of_kind(kind), {*map(fold, rest)}
        numbered = [one for one in joints if [one.name] == rest]
        return site.nearest(start, numbered or [one for one in joints if zones <= {*map(fold, one.zones)}])
    if kind and len(rest) == 1:
        names = {fold(rest[0])}
        if kind == "points":
            names |= {fold(one.name) for one in game.station.all(Points) if fold(one.crossover) in names}
        if found := [one for one in site.of_kind(kind) if fold(one.name) in names]:
            return site.nearest(start, found)
    places = [place for thing in resolve_names.things(game, words) if (place := _place_of(game, thing))]
    # A lever and what it works often share a name, and it is the thing outside that one goes to see.
    place = site.nearest(start, [place for place in places if place.line] or places)
    if place is None and len(words) == 1:
        return next((one for one in site.of_kind("crossing") if fold(one.name) == fold(words[0])), None)
    return place


def _box(game: Game, words: list[str]) -> str | None:
    """The box that some words name, by its name or by words of its title."""
    wanted = {*map(fold, words)} - {"box", "poste", "cabin", "cabine"}
    boxes = list(game.station.all(SignalBox))
    if not wanted:
        return here(game).box if not here(game).line else None
    if len(wanted) == 1 and (named := game.station.get(SignalBox, *wanted)):
        return named.name
    titled = [
        box
        for box in boxes
        if wanted <= {*re.split(r"[\s'’]+", fold(f"{box.title.said_in('en')} {box.title.said_in('fr')}"))}
    ]
    return titled[0].name if len(titled) == 1 else None


def _place_of(game: Game, thing: Ref) -> Place | None:
    site = site_of(game.station)
    if thing.kind == "train":
        x = site.ends_of(game.simulation.trains[thing.name], game.simulation.now)[0]
    elif thing.kind == "end":
        x = site.x_of_end(thing.name)
    elif thing.kind in ("voyant", "bell", "button", "meter"):
        return site.place_of(thing) or site.nearest(here(game), site.of_kind("box"))
    else:
        return site.place_of(thing)
    return min(
        (one for one in site.places.values() if one.line), key=lambda one: abs(one.x - x), default=None
    )


def _by_way(game: Game, way: str) -> Place | None:
    site, start = site_of(game.station), here(game)
    floor = site.nearest(start, site.of_kind("box"))
    match way:
        case "up":
            return floor
        case "down":
            below = site.room("locking", start.box) or site.room("relays", start.box)
            return below or site.room("outside", start.box) if start.kind == "box" else None
        case "out":
            return site.room("outside", start.box) if start.indoors else start
        case "back":
            return site.places.get(game.state(Whereabouts).came_from, floor)
        case "other":
            return site.nearest(start, [one for one in site.of_kind("box") if floor and one.box != floor.box])
        case "platform":
            platforms = [one for one in site.of_kind("zone") if has_platform(game, one.name)]
            return site.nearest(start, platforms or site.of_kind("zone", "outside"))
    direction = _direction(game, way)
    return None if direction is None else site.along(start, direction)


def has_platform(game: Game, zone: str) -> bool:
    stated = game.station.find(Zone, zone).platform
    called_at = any(zone in call for service in game.station.all(Service) for call in service.calls)
    return called_at if stated is None else stated


def _direction(game: Game, way: str) -> int | None:
    """Left or right, for a point of the compass. Where no end is named after one, north and west are to the left."""
    if way not in _OPPOSITE:
        return LEFT if way == "left" else RIGHT
    bearings = {
        bearing: end.direction
        for end in game.station.track.ends.values()
        for word in re.split(r"\W+", fold(end.name))
        if len(word) > 1 and (bearing := _WAY_OF.get(word)) in _OPPOSITE
    }
    if way in bearings:
        return bearings[way]
    if _OPPOSITE[way] in bearings:
        return 1 - bearings[_OPPOSITE[way]]
    return None if bearings else LEFT if way in ("north", "west") else RIGHT
