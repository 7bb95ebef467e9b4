"""Plans the setting of a road that the player asks for. It closes no open signal, and disturbs no train."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from attrs import evolve, frozen

from voyant.explain.route_refusal import HeldByCircuit, Hindrance, SignalsOpen, TrainInTheWay, root_causes
from voyant.explain.search import Attempt, replay
from voyant.loader.arm_roads import arms_for
from voyant.names import Ref
from voyant.railway.routes import mask_of
from voyant.sim.simulation import Simulation
from voyant.traffic.autopilot.planner import WAITING, Planner, road_goals
from voyant.traffic.autopilot.roads import Road, signalled_lies, signalled_routes, start_for, train_at
from voyant.traffic.autopilot.situation import Situation
from voyant.traffic.autopilot.trial import Safeguards
from voyant.traffic.state import PlannedAction

_LONGEST_DELAY = 60_000  # that is waited for; a time release is a refusal
_MOST_DELAYS = 4
_MOST_EXTENSIONS = 3


@frozen
class Setting:
    """A road, the signals to open on it, and the moves. If there is a `hindrance`, they are not to be made.

    They are then those that would do it by closing open signals, if any would.
    """

    road: Road
    signals: tuple[str, ...]
    steps: tuple[PlannedAction, ...] = ()
    hindrance: Hindrance | None = None
    opens_others: bool = (
        False  # the apparatus gives it only with some other signal, which no train is waiting for
    )


def best_setting(situation: Situation, roads: Sequence[Road]) -> Setting:
    """The first of these roads that can be set, or else the first with its hindrance."""
    roads = [_as_far_as_worked(situation, road) for road in roads]
    longer = [one for first in roads[:2] for one in _extended(situation, first)]
    free = [road for road in (*roads, *longer) if not train_in_the_way(situation, road)]
    for opens_others, road in product((False, True), free):
        steps = _moves(situation, road, safeguards_of(situation, road, opens_others=opens_others))
        if steps is not None:
            return Setting(road, _signals(situation, road), steps, opens_others=opens_others)
    return _hindered(situation, roads[0])


def _as_far_as_worked(situation: Situation, road: Road) -> Road:
    """A road without the last routes, if their signals look after themselves."""
    index, posts, routes = situation.index, situation.network.stop_signals, road.routes
    while len(routes) > 1 and not routes[-1].settings:
        signals = posts[routes[-2].segments[-1]][road.start.direction]
        if not signals or not all(name in index.usually_open or not index.controls[name] for name in signals):
            break
        routes = routes[:-1]
    return evolve(road, routes=routes)


def _extended(situation: Situation, road: Road) -> list[Road]:
    """The road with one more route, for a lever that opens the next signal too."""
    index, last, direction = situation.index, road.segments[-1], road.start.direction
    own = {lever.name for name in _signals(situation, road) for lever in index.controls[name]}
    beyond = situation.network.stop_signals[last][direction]
    if own.isdisjoint(lever.name for name in beyond for lever in index.controls[name]):
        return []
    routes = sorted(situation.network.starting_at(last, direction), key=situation.lies_right, reverse=True)
    return [evolve(road, routes=(*road.routes, route)) for route in routes[:_MOST_EXTENSIONS]]


def _signals(situation: Situation, road: Road) -> tuple[str, ...]:
    """The stop signals to open: of each post, the arm that was named or else the one that reads to this road."""
    station, found = situation.index.station, []
    for number in (road.start.segment, *road.segments[:-1]):
        for arms in station.track.alternatives(situation.stop_signals(number, road.start.direction)):
            ranked = arms_for(station, arms, road.switches) if len(arms) > 1 else arms
            shunts = [arm for arm in arms if station.track.signals[arm].type == "shunt"]
            found.append(next((arm for arm in shunts if Ref("signal", arm) == road.start.name), ranked[0]))
    return tuple(found)


def train_in_the_way(situation: Situation, road: Road) -> TrainInTheWay | None:
    """The train that has some of a road, or needs some of its points the other way."""
    own, track = train_at(situation, road.start), situation.railway.track
    wide = mask_of(one for number in road.segments for one in (number, *situation.segments[number].fouls))
    moved = [key for key, at in road.switches.items() if situation.pinned.get(key, at) != at]
    for one in sorted(situation.authorities.values(), key=lambda one: one is own):
        body = mask_of(one.train.path)
        if one is not own and one.mask & wide:
            shared = body & wide or one.mask & wide
            zoned = [segment for segment in track.segments if shared >> segment.index & 1 and segment.zone]
            zone = Ref("zone", max(zoned, key=lambda segment: segment.length).zone) if zoned else None
            return TrainInTheWay(one.train.name, zone, bool(body & wide))
        for key in moved:
            if one.mask & (under := situation.network.under[key]):
                return TrainInTheWay(one.train.name, key, bool(body & under))
    return None


def safeguards_of(
    situation: Situation, road: Road, *, may_close: bool = False, opens_others: bool = False
) -> Safeguards:
    """What the moves for a road may not do. With `may_close`, an open signal that no train needs may be closed."""
    index, signals = situation.index, situation.railway.track.signals
    back = 1 - road.start.direction
    own = train_at(situation, road.start)
    covered = (*road.segments, *(own.train.path if own else ()))
    # A signal that faces the other way, on this very road, lets nobody in.
    behind = [name for number in covered for name in situation.network.stop_signals[number][back]]
    if opens_others:
        needed = {start[:2] for one in situation.authorities.values() if (start := start_for(situation, one))}
        needed |= {(number, road.start.direction) for number in (road.start.segment, *road.segments[:-1])}
        behind += [name for name, post in index.posts.items() if post not in needed]
    # A signal that tells how points lie has to follow them.
    showing = {name for name in index.signals if situation.is_open(name) and not signals[name].points}
    return Safeguards(
        {**road.switches, **({} if may_close else signalled_lies(situation)), **situation.pinned},
        {name for name in situation.in_use if not signals[name].points},
        {*situation.clear_blocks, *behind},
        road.switches,
        _signals(situation, road),
        left_open=() if may_close else showing,
    )


def _moves(situation: Situation, road: Road, safeguards: Safeguards) -> tuple[PlannedAction, ...] | None:
    """The moves that set a road, with the waits for any delays on the way."""
    planner, state = Planner(situation.index, safeguards), situation.settled
    steps: tuple[PlannedAction, ...] = ()
    for _ in range(_MOST_DELAYS):
        found = planner.plan_road(state, road.switches, tuple(safeguards.opening))
        if found is None or found.whole:
            return found and steps + found.steps
        made = replay(state, [situation.index.actions[step.row] for step in found.steps], planner.after)
        assert made is not None
        state = made.sandbox.fork(trains="standing")
        left = max((due - state.now for due, _ in state.relays.timers.values()), default=0)
        soon = [
            due - state.now for due, _ in state.relays.timers.values() if due - state.now <= _LONGEST_DELAY
        ]
        if not left or not soon:
            return None
        state.advance(state.now + max(soon))
        steps += (*found.steps, WAITING._replace(takes=max(soon)))
    return None


def _hindered(situation: Situation, road: Road) -> Setting:
    setting = Setting(road, _signals(situation, road))
    if train := train_in_the_way(situation, road):
        return evolve(setting, hindrance=train)
    lenient = safeguards_of(situation, road, may_close=True, opens_others=True)
    if (steps := _moves(situation, road, lenient)) is not None:
        return evolve(
            setting, steps=steps, hindrance=SignalsOpen(_disturbed(situation, road, steps, lenient))
        )
    # Perhaps the locking ties it to points or a signal that a train needs, somewhere off the road.
    own = train_at(situation, road.start)
    for other in situation.authorities.values():
        pinned = {
            key: at for key, at in lenient.pinned.items() if not other.mask & situation.network.under[key]
        }
        without = evolve(lenient, pinned=pinned | road.switches, kept={*lenient.kept} - {*other.signals})
        if other is not own and other.signals and _moves(situation, road, without) is not None:
            return evolve(setting, hindrance=TrainInTheWay(other.train.name, None, False))
    return evolve(setting, hindrance=_in_the_circuit(situation, road, lenient))


def _disturbed(
    situation: Situation, road: Road, steps: Sequence[PlannedAction], safeguards: Safeguards
) -> tuple[str, ...]:
    """The open signals that some moves would close, or whose road they would turn."""
    index, planner = situation.index, Planner(situation.index, safeguards)
    showing = sorted(safeguards_of(situation, road).left_open)
    found: set[str] = set()
    attempt: Attempt[PlannedAction] = Attempt(situation.settled)
    for step in steps:
        if step.line and (further := planner.after(attempt, index.actions[step.row])):
            attempt = further
        values = attempt.sandbox.values
        found |= {name for name in showing if not index.is_open(name, values)}
        for name, route in signalled_routes(situation).items():
            if any(values[index.blades[key]] != 1 << at for key, at in route.settings):
                found.add(name)
    return tuple(sorted(found or showing))


def _in_the_circuit(situation: Situation, road: Road, safeguards: Safeguards) -> HeldByCircuit:
    """The first of the road's switches and signals that cannot be had, once those before it have been."""
    index, planner = situation.index, Planner(situation.index, safeguards)
    state: Simulation = situation.settled
    goals = road_goals(index, road.switches, tuple(safeguards.opening))
    for count, goal in enumerate(goals, 1):  # noqa: B007
        found = planner.plan(state, goals[:count])
        made = found and replay(state, [index.actions[step.row] for step in found.steps], planner.after)
        state = made.sandbox if made else state
        if not (found and found.whole):
            break
    device = index.switch_of.get(goal[0]) or index.station.nodes[goal[0]].ref
    return HeldByCircuit(device, root_causes(state, goal))
