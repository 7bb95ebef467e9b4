"""What a station says of each of its things: the traits against which a description is matched.

Each trait has a weight. What the file declares outweighs what is inferred from the track, so that
"the home signal" is the one whose plate says so, where a starter is of the same type.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

from voyant.draw.frame.lever_art import PAINT
from voyant.game.game import Game
from voyant.grammar import states
from voyant.grammar.language import language_of
from voyant.grammar.terms import name_traits, plate_traits
from voyant.grammar.tokens import plain
from voyant.i18n import LANGUAGES
from voyant.loader.devices import Device, FixedSignal, Lever, Points, SignalBox
from voyant.loader.schema import Text
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.track import Segment
from voyant.railway.trains import Train
from voyant.sim.events import LeverMoved, StateChanged

OWN, DECLARED, INFERRED = 3.0, 2.0, 1.0
Traits = dict[str, float]

_MOST_SEGMENTS, _MOST_EVENTS, _MOST_READ = 400, 200, 300
_TYPES = {"home": ("square",), "light": ("panel", "square"), "yellow": ("yellow", "shunt")}


def names_of(device: Device) -> Iterator[str]:
    """Every name by which a device may be typed."""
    yield device.name
    if isinstance(device, Points) and device.crossover:
        yield device.crossover


def _add(traits: Traits, weight: float, words: Iterable[str], way: str = "") -> None:
    for word in words:
        for key in (word, f"{way}:{word}") if way else (word,):
            traits[key] = max(weight, traits.get(key, 0))


@lru_cache(maxsize=4096)
def _said(text: Text) -> set[str]:
    return {
        trait for code in LANGUAGES for trait in plate_traits(language_of(code), text.said_in(code)[:200])
    }


@lru_cache(maxsize=4096)
def _called(name: str) -> set[str]:
    return {trait for code in LANGUAGES for trait in name_traits(language_of(code), name)}


def number_in(name: str) -> list[str]:
    """The 3 of `V3`, by which a player calls it track 3."""
    return re.findall(r"^[a-z]{1,2}([1-9]\d*(?:bis)?)$", plain(name))


@lru_cache(maxsize=1024)
def _place(station: Station, kind: str, name: str) -> set[str]:
    """The words for a zone or an end, as another thing is said to be at it."""
    device = station.get("zone" if kind == "zone" else "end", name)
    if device is None:
        return set()
    words = {*_called(name), *_said(device.plate), *number_in(name), "zone", "end"}
    if kind == "zone":
        lines = {one.line for one in station.track.segments if one.zone == name and len(one.line) > 3}
        words |= {"siding"} & {word for line in lines for word in _called(line)}
    return {word for word in words if ":" not in word} | ({"platform"} if kind == "zone" else set())


def _walk(station: Station, start: int, direction: int) -> Iterator[Segment]:
    """The track from a segment on, by every road, as far as the next stop signals."""
    track, found = station.track, [start]
    for index in found:
        yield (segment := track.segments[index])
        if not any(track.signals[name].stops for name in segment.joints[direction].signals):
            found += [one for one in track.onward(index, direction) if one not in found][
                : _MOST_SEGMENTS - len(found)
            ]


@lru_cache(maxsize=4)
def posts(station: Station) -> dict[str, tuple[int, int]]:
    """The segment at whose end each signal stands, and the direction of the trains that it faces."""
    return {
        name: (segment.index, direction)
        for segment in station.track.segments
        for direction, joint in enumerate(segment.joints)
        for name in joint.signals
    }


@lru_cache(maxsize=4)
def origins(station: Station) -> dict[str, list[Ref]]:
    """For each signal, the ends whose trains meet it first, and the zone in which a train waits at it."""
    track = station.track
    found: dict[str, list[Ref]] = {name: [] for name in posts(station)}
    for end in track.ends.values():
        for segment in _walk(station, end.segment, 1 - end.direction):
            for name in segment.joints[1 - end.direction].signals:
                found[name].append(Ref("end", end.name))
    for name, (index, direction) in posts(station).items():
        for _step in range(3):
            if (zone := track.segments[index].zone) or len(back := track.onward(index, 1 - direction)) != 1:
                break
            index = back[0]
        found[name] += [Ref("zone", zone)] if zone else []
    return found


def _of_signal(station: Station, signal: FixedSignal, traits: Traits) -> None:
    starts = origins(station).get(signal.name, [])
    entry = any(kind == "end" and station.is_entry(name) for kind, name in starts)
    stops = signal.name in station.track.signals and station.track.signals[signal.name].stops
    for lever in _levers_of(station).get(signal.ref, ()):
        if len(_levers_of(station)[signal.ref]) == 1:
            _add(traits, DECLARED, (*_said(lever.plate), *_of_box(station, lever.box)))
    _add(traits, DECLARED, (*_TYPES.get(signal.type, ()), *[signal.type] * (signal.type != "home")))
    _add(traits, INFERRED, {"warning": ["distant"], "distant": ["warning"]}.get(signal.type, []))
    if stops and "starter" not in traits:
        _add(traits, DECLARED if entry else INFERRED, ["home"] * (entry or signal.type == "home"))
        _add(traits, INFERRED, ["starter"] * (not entry))
    _add(traits, INFERRED, ["home"] * (stops and "entry" in traits))
    _add(traits, DECLARED, ["stop"] * stops)
    _add(traits, INFERRED, ["entry"] if entry else ["starter"] * stops)
    for kind, name in starts:
        _add(traits, INFERRED + 0.5, _place(station, kind, name), "from")
    if signal.name in posts(station):
        for kind, name in station.track.reachable(*posts(station)[signal.name]):
            if name and Ref(kind, name) not in starts:
                words = _place(station, kind, name)
                _add(traits, INFERRED - 0.5, words if kind == "zone" else [], "to")
                _add(traits, INFERRED, (f"to:{word}" for word in words if kind == "end"))


@lru_cache(maxsize=4)
def _levers_of(station: Station) -> dict[Ref, list[Lever]]:
    found: dict[Ref, list[Lever]] = {}
    for lever in station.levers.values():
        for worked in lever.operates:
            found.setdefault(worked, []).append(lever)
    return found


def levers_of(station: Station, thing: Ref) -> list[Lever]:
    """The levers that work a signal, points or a traverser."""
    return _levers_of(station).get(thing, [])


def _of_box(station: Station, name: str) -> set[str]:
    box = station.get(SignalBox, name)
    words = {"box", *_called(name), *_said(box.title)} - {"lever", "route"} if box else set()
    # The number of the only box would make every signal "of track 1".
    return {word for word in words if not word.isdecimal() or len(station.devices["box"]) > 1}


def _of_lever(station: Station, lever: Lever, traits: Traits) -> None:
    _add(traits, DECLARED, [PAINT[lever.role], *[lever.role] * (lever.role != "home")])
    _add(traits, INFERRED, ["home"] * (lever.role == "home"))
    for worked in lever.operates[:12]:
        inherited = fixed_traits(station, station.device(worked))
        for trait, weight in inherited.items():
            if lever.role != "route" or ":" not in trait:
                _add(traits, min(weight, INFERRED if lever.role == "route" else DECLARED), [trait])


@lru_cache(maxsize=4096)
def fixed_traits(station: Station, device: Device) -> Traits:
    """The traits of a device that no move changes."""
    traits: Traits = {}
    _add(traits, OWN, [device.kind, "one", *map(plain, names_of(device))])
    _add(traits, DECLARED, (word for name in names_of(device) for word in _called(name)))
    _add(traits, DECLARED, map(plain, station.names.translations(device.name)))
    _add(traits, DECLARED, (*_said(device.plate), *_of_box(station, device.box)))
    _add(traits, INFERRED, number_in(device.name))
    match device.kind:
        case "lever":
            _of_lever(station, device, traits)
        case "signal":
            _of_signal(station, device, traits)
        case "points" | "traverser":
            for lever in levers_of(station, device.ref):
                _add(traits, DECLARED, (*_said(lever.plate), *_of_box(station, lever.box)))
            _add(traits, INFERRED, ["zone", "facing", *["crossover"] * (len([*names_of(device)]) > 1)])
        case "zone":
            # Of V1 and P1, "track 1" is the one that would hold a train.
            length = sum(one.length for one in station.track.segments if one.zone == device.name)
            _add(traits, INFERRED + length / (length + 500), number_in(device.name))
            for line in {one.line for one in station.track.segments if one.zone == device.name}:
                if len(line) > 2:
                    _add(traits, INFERRED, _called(line))
            called_at = any(device.name in call for one in station.services for call in one.calls)
            _add(traits, DECLARED if called_at else INFERRED, ["platform"])
            _add(traits, INFERRED, ["siding"] * (device.name in station.track.ends))
        case "end":
            _add(traits, DECLARED, ["zone"])
            _add(traits, INFERRED, ["platform", "siding"] * station.track.ends[device.name].buffer)
        case "box":
            _add(traits, DECLARED, _said(device.title))
        case "bell":
            _add(traits, DECLARED, [device.voice])
        case "voyant":
            for other in station.named(device.name) + station.named(device.lever):
                _add(
                    traits, INFERRED, [other.kind, plain(other.name), *["platform"] * (other.kind == "zone")]
                )
        case "lock":
            _add(traits, DECLARED, ["lever", plain(device.lever)])
        case "button":
            _add(traits, DECLARED, ["lever", "foot", plain(device.foot_of)] if device.foot_of else [])
        case _:
            pass
    return traits


@lru_cache(maxsize=4)
def words_of(station: Station) -> frozenset[str]:
    """Every word of the station's names and plates."""
    devices = (one for kind in station.devices for one in islice(station.all(kind), _MOST_READ))
    words = {
        word
        for one in devices
        for text in (one.name, *station.names.translations(one.name))
        for word in _called(text) | _said(one.plate)
    }
    return frozenset(words.union(*(_said(box.title) for box in station.all(SignalBox))))


def road_ahead(game: Game, train: Train) -> list[Ref]:
    """The signals and the points that a train will meet as the points lie, the nearest first."""
    found: list[Ref] = []
    for segment in game.simulation.railway.road(train.path[-1], train.direction):
        joint = segment.joints[train.direction]
        found += [*(Ref("signal", name) for name in joint.signals), *filter(None, [joint.meets])]
    return found


def _train_names(train: Train) -> set[str]:
    words = _called(train.name)
    passenger = ["passenger"] if "goods" not in words and (train.calling or "express" in words) else []
    return {"train", *words, *passenger}


def train_traits(game: Game, train: Train) -> Traits:
    station = game.station
    traits: Traits = {}
    _add(traits, OWN, ["train", "one", plain(train.name)])
    _add(traits, DECLARED, map(plain, station.names.translations(train.name)))
    _add(traits, DECLARED, (*_train_names(train), *re.findall(r"-(\d+)$", train.name)))
    _add(traits, DECLARED, _place(station, "end", train.origin), "from")
    _add(traits, INFERRED, _place(station, "end", train.destination), "to")
    for zone in train.calling:
        _add(traits, INFERRED, _place(station, "zone", zone), "to")
    for index in train.path:
        _add(traits, DECLARED, _place(station, "zone", station.track.segments[index].zone), "from")
    for kind, name in station.track.reachable(train.path[-1], train.direction):
        if kind == "end" and not train.destination:
            _add(traits, INFERRED, (f"to:{word}" for word in _place(station, kind, name)))
    ahead = (one for one in road_ahead(game, train) if one.kind == "signal")
    if signal := next((one for one in ahead if station.track.signals[one.name].stops), None):
        own = fixed_traits(station, station.device(signal))
        words = {"signal", plain(signal.name), *{"home", "square", "starter", "entry"} & own.keys()}
        _add(traits, INFERRED, (*words, "before", *(f"to:{word}" for word in words)))
    names = [*game.simulation.trains]
    waiting = train.stopping_for is not None and not train.moving
    _add(traits, INFERRED, ["approaching"] * (not train.passed and (train.moving or waiting)))
    _add(traits, INFERRED, ["ahead"] if train.name == names[0] else ["behind"])
    _add(traits, INFERRED, ["recent"] * (train.name == names[-1]))
    _add(traits, DECLARED, ["shunt"] * (not station.track.signals))
    _add(traits, INFERRED, ["starter"] * (bool(train.passed) or not train.calling))
    return traits


def _lately_changed(game: Game) -> list[Ref]:
    """The last thing of each kind that the player has seen change."""
    last: dict[str, Ref] = {}
    for event in game.register[-_MOST_EVENTS:]:
        if isinstance(event, LeverMoved):
            last["lever"] = Ref("lever", event.lever)
        elif isinstance(event, StateChanged) and game.view.shows(event):
            last[event.device.kind] = event.device
    return [*last.values()]


def passing_traits(game: Game) -> dict[Ref, Traits]:
    """The traits that devices have for now: from the trains, and from what has just happened."""
    station = game.station
    found: dict[Ref, Traits] = {}
    for train in game.simulation.trains.values():
        behind = [Ref("signal", name) for name in train.passed]
        for side, things in (("ahead", road_ahead(game, train)), ("behind", behind)):
            for thing in things:
                for ref in (thing, *(lever.ref for lever in levers_of(station, thing))):
                    _add(found.setdefault(ref, {}), INFERRED, (side, *_train_names(train)))
        if train.stopping_for and train.stopping_for.kind == "signal":
            for ref in (train.stopping_for, *(one.ref for one in levers_of(station, train.stopping_for))):
                _add(found.setdefault(ref, {}), DECLARED, ("before", "holding", *_train_names(train)))
    for ref in _lately_changed(game):
        _add(found.setdefault(ref, {}), DECLARED, ["recent"])
    for lever in station.levers.values():
        signals = [one for one in lever.operates if one.kind == "signal"]
        if game.simulation.position(lever.name) and any(states.is_in(game, one, "closed") for one in signals):
            for ref in (lever.ref, *signals):
                _add(found.setdefault(ref, {}), DECLARED, ["replaced"])
    return found
