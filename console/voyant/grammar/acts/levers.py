"""The acts that work levers, signals, points and buttons."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from voyant.game.resolve_names import NamedKind
from voyant.game.throw import onward_way
from voyant.grammar import states
from voyant.grammar.patterns import Slots
from voyant.grammar.situation import AmbiguousError, Group, NoFitError, Preference, Situation
from voyant.grammar.tokens import plain, written
from voyant.grammar.traits import fixed_traits, levers_of, number_in, road_ahead
from voyant.loader.devices import Button, Lever
from voyant.loader.station import Station
from voyant.names import Ref
from voyant.railway.driver import PROCEED
from voyant.relays.circuit import NeverSettles
from voyant.sim.events import LeverRefusedError
from voyant.sim.simulation import PULL, PUSH, Simulation

_WORKED: tuple[NamedKind, ...] = ("lever", "signal", "points", "traverser")
_WAYS = {"reversed": PULL, "normal": PUSH}
_MOST_AT_ONCE = 200


def _after_moves(now: Situation) -> Simulation:
    """The box as the sentence has left it so far."""
    if not now.moves:
        return now.game.simulation
    trial = now.game.simulation.fork(trains="standing")
    for name, way in now.moves:
        with suppress(LeverRefusedError, NeverSettles):
            trial.move(now.station.levers[name], way)
    return trial


def levers_for(now: Situation, thing: Ref) -> list[Lever]:
    """The levers by which a thing is worked. Points that none works may have a key that bears their name."""
    if thing.kind == "lever":
        return [now.station.levers[thing.name]]
    found = levers_of(now.station, thing)
    if not found and thing.kind == "points":
        keys = (one for one in now.station.levers.values() if one.role == "key" and len(one.positions) == 3)
        return [one for one in keys if plain(thing.name).rstrip("ab") in fixed_traits(now.station, one)]
    return found


@lru_cache(maxsize=256)
def _closes(station: Station, lever: Lever) -> bool:
    """Whether a lever is pulled to close its signal: an emergency lever, or one whose signal rests open."""
    if "emergency" in fixed_traits(station, lever) and lever.role != "route":
        return any(len(levers_of(station, one)) > 1 for one in lever.operates)
    if lever.role != "block":
        return False
    rest = Simulation(station)
    return any(rest.state(*one) in PROCEED for one in lever.operates if one.kind == "signal")


def _way(now: Situation, lever: Lever, wanted: str) -> str:
    if wanted == "throw":
        return onward_way(now.game, lever)
    if wanted in ("open", "closed"):
        return PULL if (wanted == "open") != _closes(now.station, lever) else PUSH
    return _WAYS.get(wanted, wanted) if len(lever.positions) - len(lever.midway) == 2 else wanted


def _first_met(now: Situation, things: Sequence[Ref]) -> set[Ref]:
    """For each train, the first of these that it will meet, a stop signal for choice."""
    found = set()
    for train in now.game.simulation.trains.values():
        met = [
            (signal, thing)
            for signal in road_ahead(now.game, train)
            for thing in things
            if signal.kind == "signal" and (thing == signal or signal in _worked(now, thing))
        ]
        met = [pair for pair in met if now.station.track.signals[pair[0].name].stops] or met
        found |= {thing for signal, thing in met if signal == met[0][0]}
    return found


def _worked(now: Situation, thing: Ref) -> tuple[Ref, ...]:
    return now.station.levers[thing.name].operates if thing.kind == "lever" else ()


def _changes(now: Situation, simulation: Simulation, thing: Ref, wanted: str) -> bool:
    levers = levers_for(now, thing)
    if thing.kind == "signal" and len(levers) != 1:
        return not states.is_in(now.game, thing, wanted)
    return any(simulation.strokes(one, _way(now, one, wanted)) for one in levers)


def _is_free(now: Situation, simulation: Simulation, thing: Ref, wanted: str) -> bool:
    ways = ((one, _way(now, one, wanted)) for one in levers_for(now, thing))
    return any(simulation.strokes(one, way) and not simulation.refusal(one, way) for one, way in ways)


def _sense(now: Situation, things: Sequence[Ref], wanted: str) -> Iterator[Preference]:
    """What makes one thing likelier than another: it would move, a train needs it, and it is free."""
    simulation = _after_moves(now)
    changing = [one for one in things if _changes(now, simulation, one, wanted)]
    yield changing.__contains__
    if wanted in ("open", PULL):
        yield _first_met(now, changing).__contains__
    if wanted in ("closed", PUSH):
        yield lambda one: not now.faces_a_train(one)
    # Points that happen to be the only free ones are not for that the ones that were meant.
    roles = {lever.role for one in things for lever in levers_for(now, one)}
    if "points" not in roles:
        yield lambda one: _is_free(now, simulation, one, wanted)
        yield now.serves_a_train
    elif roles == {"points"}:
        yield now.is_spoken_of
        yield now.faces_a_train


def _line(now: Situation, thing: Ref, wanted: str) -> str:
    levers = levers_for(now, thing)
    if thing.kind == "signal":
        if len(levers) == 1:
            return _line(now, levers[0].ref, wanted)
        if wanted == "throw":
            wanted = "closed" if states.is_in(now.game, thing, "open") else "open"
        opening = wanted in ("open", PULL, "reversed")
        for lever in () if opening else levers:
            given = lever.role == "route" and now.game.simulation.position(lever.name)
            if given and not now.game.simulation.refusal(lever, PUSH):
                return _line(now, lever.ref, PUSH)
        return f"{'open' if opening else 'close'} {thing.name}"
    if len(levers) != 1:
        raise NoFitError("no-lever", thing.name)
    way = _way(now, levers[0], wanted)
    if thing.kind == "points" and len(levers[0].positions) == 3 and not levers[0].midway:
        way = {PULL: "reversed", PUSH: "normal"}.get(way, way)
    now.moves.append((levers[0].name, way))
    return f"{way} {levers[0].name}" if way in (PULL, PUSH) else f"set {levers[0].name} {way}"


def _all_of(now: Situation, group: Group, wanted: str) -> list[str]:
    """Every move of a group, in an order that the locking allows. The last may be one that it refuses."""
    simulation = _after_moves(now)
    left = [one for one in group.things[:_MOST_AT_ONCE] if _changes(now, simulation, one, wanted)]
    if group.every:
        # A key or a traverser has no position that is its rest.
        left = [
            one for one in left if all(len(it.positions) - len(it.midway) == 2 for it in levers_for(now, one))
        ]
    elif wanted in ("open", PULL) and group.things != [*now.them] and len(left) > 1:
        if 0 < now.describe(group.phrase).count < len(left):
            raise AmbiguousError(group.phrase, left)  # "both", where there are more
        left = [one for one in left if now.faces_a_train(one) or now.serves_a_train(one)] or left
        if len(left) > 2 and not any(now.faces_a_train(one) or now.serves_a_train(one) for one in left):
            left = now.choose(Group(group.phrase, left))
    if wanted in ("closed", PUSH):
        # Signals go back before the points that they protect.
        left.sort(key=lambda one: [it.role for it in levers_for(now, one)] != ["distant"])
        left.sort(key=lambda one: any(it.role in ("points", "bolt") for it in levers_for(now, one)))
    if not left:
        return [_line(now, group.things[0], wanted)] if len(group.things) == 1 else ["remark already"]
    now.them, lines = [*left], []
    while ready := next((one for one in left if _is_free(now, simulation, one, wanted)), None):
        lines.append(_line(now, ready, wanted))
        simulation = _after_moves(now)
        left = [one for one in left if one != ready and _changes(now, simulation, one, wanted)]
    return lines + [_line(now, one, wanted) for one in left[:1]]


def work(now: Situation, groups: Sequence[Group], wanted: str) -> list[str]:
    lines: list[str] = []
    moved: list[Ref] = []
    for group in groups:
        if group.things and not any(one.kind == "signal" or levers_for(now, one) for one in group.things):
            raise NoFitError("no-lever", group.things[0].name)
        if group.many and len(group.things) != 1:
            lines += _all_of(now, group, wanted)
        elif len(group.things) > 1 and not any(
            _changes(now, _after_moves(now), one, wanted) for one in group.things
        ):
            lines.append("remark already")
        else:
            things = now.choose(group, *_sense(now, group.things, wanted) if len(group.things) > 1 else ())
            lines += [_line(now, one, wanted) for one in things]
        moved += now.them
    now.them = moved
    return lines


def move(now: Situation, slots: Slots, way: str) -> list[str]:
    """`pull`, `push` or `throw` a lever, or what a lever works."""
    groups = now.groups(slots["thing"], _WORKED)
    if any(term.way == "to" for term in now.describe(slots["thing"]).terms) and any(
        one.kind == "signal" and len(levers_for(now, one)) > 1 for one in groups[0].things
    ):
        raise NoFitError  # "B to track 3" is one of that signal's routes
    return work(now, groups, way)


def signal(now: Situation, slots: Slots, wanted: str) -> list[str]:
    """Have a signal `open` or `closed`. The lever of a signal or a route stands for it."""
    groups = now.groups(slots["thing"], ("signal", "lever"))
    levers = [now.station.levers[one.name] for it in groups for one in it.things if one.kind == "lever"]
    if not all(any(one.kind == "signal" for one in lever.operates) for lever in levers):
        raise NoFitError
    worked = [
        it._replace(things=[one for one in it.things if levers_for(now, one)] or it.things) for it in groups
    ]
    return work(now, worked, wanted)


def give(now: Situation, slots: Slots) -> list[str]:
    """To give a signal is to open it. The sentence has to call it a signal, or by its name."""
    terms = now.describe(slots["thing"]).terms
    if not any(term.leading and ("signal" in term.kinds or term.label) for term in terms):
        raise NoFitError
    return signal(now, slots, "open")


def put(now: Situation, slots: Slots) -> list[str]:
    """Put a thing in a state, or a lever in one of its positions."""
    meanings = now.state_words(slots["state"])
    for wanted in ("open", "closed"):
        if wanted in meanings:
            with suppress(NoFitError):
                return signal(now, slots, wanted)
    for wanted, way in _WAYS.items():
        if wanted in meanings:
            groups = now.groups(slots["thing"], _WORKED)
            keys = any(
                len(it.positions) - len(it.midway) > 2
                for one in groups[0].things[:1]
                for it in levers_for(now, one)
            )
            return work(now, groups, wanted if keys and not groups[0].every else way)
    with suppress(NoFitError):
        zones = now.groups(slots["state"], ("zone",))[0].things
        meanings |= {*number_in(zones[0].name)} if len(zones) == 1 else set()
    group = now.groups(slots["thing"], ("lever",))[0]
    positions = {
        one: position
        for one in group.things
        for position in now.station.levers[one.name].positions
        if plain(position) in meanings
    }
    if not positions:
        raise NoFitError
    return [f"set {one.name} {positions[one]}" for one in now.choose(group._replace(things=[*positions]))]


def unchock(now: Situation, slots: Slots) -> list[str]:
    """Take a chock off the rail, which is to open it."""
    if not any("chock" in term.meanings for term in now.describe(slots["thing"]).terms):
        raise NoFitError
    return signal(now, slots, "open")


def finish(now: Situation, slots: Slots) -> list[str]:
    """Take home the levers that stand midway."""
    midway = [one.ref for one in now.station.levers.values() if states.is_in(now.game, one.ref, "midway")]
    if "thing" in slots:
        named = now.things(
            slots["thing"], _WORKED, lambda one: any(it.ref in midway for it in levers_for(now, one))
        )
        midway = [it.ref for one in named for it in levers_for(now, one) if it.ref in midway]
        if not midway:
            raise NoFitError
    return [_line(now, one, "throw") for one in midway] or ["remark already"]


def lead(now: Situation, slots: Slots) -> list[str]:
    """Lay some points so that they lead to a place."""
    group, *others = now.groups(slots["thing"], ("points", "traverser", "lever"))
    several = len(group.things) > 1
    if not group.things or (several and len(now.describe(group.phrase).terms) < 2):
        raise NoFitError  # "set the points for B" is a whole road
    places, track = now.groups(slots["place"], ("zone", "end"))[0].things, now.station.track
    lines = []
    for thing in (one for it in (group, *others) for one in it.things):
        worked = next((one for one in (thing, *_worked(now, thing)) if one in track.switch_of), None)
        if worked is None:
            raise NoFitError
        switch = track.switch_of[worked]
        ways = [
            position
            for position, leg in zip(switch.positions, switch.legs, strict=False)
            if all(place in track.reachable(leg, switch.facing) for place in places[-1:])
        ]
        lines += [_line(now, worked, ways[0])] if len(ways) == 1 else []
    if not lines:
        raise NoFitError("" if several else "leads-nowhere", written(slots["place"]))
    return lines


def points_for(now: Situation, train: Ref, place: Ref, *, only_way: bool = False) -> list[str]:
    """Lay the points that lie between a train and a place. With `only_way`, no second way may lead there."""
    track, running = now.station.track, now.game.simulation.train(train.name)
    lines, second_strokes, at, seen = [], [], running.path[-1], set()
    while at not in seen:
        seen.add(at)
        onward = [
            one for one in track.onward(at, running.direction) if _reaches(now, one, running.direction, place)
        ]
        if not onward:
            break
        if only_way and len(onward) > 1:
            raise NoFitError
        points = track.segments[at].joints[running.direction].meets
        at = onward[0]
        if points and points in track.switch_of and at in (switch := track.switch_of[points]).legs:
            position = switch.positions[switch.legs.index(at)]
            if _changes(now, _after_moves(now), points, position):
                lines.append(_line(now, points, position))
                if levers_for(now, points)[0].midway:
                    second_strokes += [f"wait until {points} {position} within 10s", lines[-1]]
    return [*lines, *second_strokes] or ["remark already"]


def _reaches(now: Situation, segment: int, direction: int, place: Ref) -> bool:
    track = now.station.track
    return place == Ref("zone", track.segments[segment].zone) or place in track.reachable(segment, direction)


def bolt(now: Situation, slots: Slots, way: str) -> list[str]:
    """Bolt or unbolt points."""
    lines = []
    bolts = [one for one in now.station.levers.values() if one.role == "bolt"]
    for group in now.groups(slots["thing"], ("points", "lever")):
        own = {lever.name for one in group.things for lever in levers_for(now, one)}
        holding = {one.lever for one in now.station.lockings if one.other in own and one.position is None}
        names = {plain(one.name) for one in group.things if one.kind == "points"}
        found = [one.ref for one in bolts if one.name in own | holding] or [
            one.ref for one in bolts if not names.isdisjoint(fixed_traits(now.station, one))
        ]
        if not found:
            raise NoFitError("no-bolt" if names else "", written(group.phrase))
        lines += work(now, [group._replace(things=found)], way)
    return lines


def button(now: Situation, slots: Slots, verb: str) -> list[str]:
    """`press`, `hold` or `release` a button, or a key that springs back."""

    def is_held(one: Ref) -> bool:
        return states.is_in(now.game, one, "pressed") == (verb == "release")

    def is_by_hand(one: Ref) -> bool:
        return not (one.kind == "button" and now.station.find(Button, one.name).foot_of)

    lines = []
    for group in now.groups(slots["thing"], ("button", "lever")):
        things = [
            one for one in group.things if one.kind == "button" or now.station.levers[one.name].role == "key"
        ]
        if not things or (group.many and len(things) > 1):
            raise NoFitError
        for one in now.choose(group._replace(things=things), is_held, is_by_hand):
            plain_key = one.kind == "lever" and now.station.levers[one.name].returns is None
            way = PUSH if verb == "release" else PULL
            lines.append(f"{way if plain_key else verb} {one.name}")
    return lines


def unseal(now: Situation, slots: Slots) -> list[str]:
    lever = now.one(slots["thing"], ("lever",), lambda one: states.is_in(now.game, one, "locked"))
    return [f"unseal {lever.name}"]


def by_plate(now: Situation, slots: Slots) -> list[str]:
    """Work the control whose plate is itself an order, such as "start the generator", by saying it."""
    terms = now.describe(slots["text"]).terms
    if len(terms) < 2:
        raise NoFitError
    found = []
    for one in (*now.station.levers.values(), *now.station.all(Button)):
        plate = now.describe(now.phrase(one.plate.said_in(now.language.code))).terms
        first = [term for term in plate[:1] if not term.kinds and not term.label]
        if first and first[0].meanings & terms[0].meanings and now.score(one.ref, terms, None):
            found.append(one)
    if len(found) != 1:
        raise NoFitError
    return [f"{PULL if found[0].kind == 'lever' else 'press'} {found[0].name}"]


def line_clear(now: Situation, slots: Slots) -> list[str]:
    """Give line clear to the box in rear."""
    controls = (*now.station.levers.values(), *now.station.all(Button))
    keys = [one.ref for one in controls if "line-clear" in fixed_traits(now.station, one)]
    if not keys:
        return ["accept" if now.game.tutorial and now.game.tutorial.kind == "shift" else "remark no-block"]
    if "thing" in slots:
        with suppress(NoFitError):
            box = now.one(slots["thing"], ("box",))
            keys = [one for one in keys if now.station.device(one).box == box.name] or keys
        with suppress(NoFitError):
            keys = [one for one in now.groups(slots["thing"], ("lever",))[0].things if one in keys] or keys
    key = now.choose(Group((), keys), lambda one: states.is_in(now.game, one, "free"))[0]
    sprung = key.kind == "button" or now.station.levers[key.name].returns is not None
    return [f"{'press' if sprung else PULL} {key.name}"]
