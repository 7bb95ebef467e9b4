"""The road that a train needs next, and the moves that it takes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from attrs import evolve, frozen

from voyant.explain.route_refusal import HeldByCircuit, Hindrance, MustTurn, MustWait, NoTrack, WouldJam
from voyant.game.game import Game
from voyant.names import Ref
from voyant.railway.next_routes import standing
from voyant.traffic.autopilot.job_selection import JobSelector
from voyant.traffic.autopilot.look import look_for_player
from voyant.traffic.autopilot.road_setting import Setting, best_setting, train_in_the_way
from voyant.traffic.autopilot.roads import Road, Start, place_of, roads_to, start_for
from voyant.traffic.autopilot.situation import MovementAuthority
from voyant.traffic.state import Job, PlannedAction

_MOST_CHOICES = 4


@frozen
class NextRoad:
    """What a train has been given, and what it needs next. With no `segments` and no `hindrance`, it needs nothing.

    If there is a `hindrance`, the road is the one that it is waiting for.
    """

    train: str
    given: tuple[int, ...]  # the segments under it, and those that it may already run over
    segments: tuple[int, ...] = ()
    signals: tuple[str, ...] = ()  # the stop signals to open
    switches: tuple[tuple[Ref, int], ...] = ()  # each with the number of the position that it needs
    place: Ref | None = None  # the zone, signal or end that the road leads to
    steps: tuple[PlannedAction, ...] = ()
    hindrance: Hindrance | None = None
    calls_first: bool = False  # it has the road to its platform, and this is the one by which it will leave
    unprotected: bool = False  # no signal would stop it short of some danger
    distant: Job | None = None  # a distant that could be opened over what it has been given

    @property
    def lines(self) -> tuple[str, ...]:
        """The moves, as they would be typed."""
        return tuple(step.line for step in self.steps if step.line)


def next_road(game: Game, train: str, platform: str = "") -> NextRoad:
    """The road that the autopilot would give a train next, or else its road to a platform. Nothing changes."""
    selector = look_for_player(game)
    situation = selector.situation
    authority = situation.authorities[train]
    given = NextRoad(train, tuple(one.index for one in situation.segments if authority.mask >> one.index & 1))
    given = evolve(given, calls_first=bool(authority.calling), distant=selector.distant_job(authority))
    given = evolve(given, unprotected=authority.danger is not None)
    start = start_for(situation, authority) if platform and not authority.calling else None
    roads = roads_to(situation, start, Ref("zone", platform)) if start else []
    setting = best_setting(situation, roads) if roads else next_setting(selector, authority)
    if not isinstance(setting, Setting):
        return evolve(given, hindrance=setting)
    road = setting.road
    return evolve(
        given,
        segments=road.segments,
        signals=setting.signals,
        switches=tuple(road.switches.items()),
        place=place_of(situation, road.segments, road.start.direction, standing(authority.train).calls),
        steps=setting.steps,
        hindrance=setting.hindrance and as_seen(game, setting.hindrance),
    )


def as_seen(game: Game, hindrance: Hindrance) -> Hindrance:
    """A hindrance without what the player is left to find."""
    if isinstance(hindrance, HeldByCircuit) and game.view.circuit is None:
        return evolve(hindrance, causes=())
    return hindrance


def next_setting(selector: JobSelector, authority: MovementAuthority) -> Setting | Hindrance | None:
    """How to give a train its next road; or why it has none to be given; or None if it needs none."""
    situation, name = selector.situation, authority.train.name
    if (start := start_for(situation, authority)) is None or authority.edge is None:
        return None
    if authority.turn:
        return MustTurn(name)
    at_signal = authority.edge._replace(body=(*authority.edge.body, start.segment))
    edge = (
        authority.edge if start.segment == authority.edge.body[-1] else situation.network.closed_up(at_signal)
    )
    if choices := list(islice(selector.choices(authority, edge), _MOST_CHOICES)):
        return best_setting(situation, [Road(start, tuple(routes)) for routes in choices])
    roads = [Road(start, (way.route,)) for way in situation.network.onward(edge)]
    return _awaited(selector, authority, start, roads) if roads else NoTrack()


def _awaited(
    selector: JobSelector, authority: MovementAuthority, start: Start, roads: Sequence[Road]
) -> Setting:
    """The road that a train waits for, when none may be given to it."""
    situation, name = selector.situation, authority.train.name
    allowed = [road for road in roads if not selector.is_barred(authority, start.segment, road.segments)]
    setting = best_setting(situation, (allowed or roads)[:1])
    if not allowed:
        return evolve(setting, hindrance=MustWait(name))
    return evolve(setting, hindrance=train_in_the_way(situation, allowed[0]) or WouldJam(name))
