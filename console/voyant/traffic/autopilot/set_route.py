"""Carries out `route`: makes the moves of a road one by one, and waits for the points between them."""

from __future__ import annotations

from collections.abc import Sequence

from voyant.explain.route_refusal import HeldByCircuit, NoTrack, RouteRefused
from voyant.game.game import Game
from voyant.game.journal import CLOCK, PLAYER
from voyant.i18n import _
from voyant.names import Ref
from voyant.places.state import Whereabouts
from voyant.prose.phrases import sentence, the
from voyant.railway.driver import PROCEED
from voyant.railway.next_routes import standing
from voyant.traffic.autopilot.look import look_for_player
from voyant.traffic.autopilot.next_road import as_seen, next_setting
from voyant.traffic.autopilot.planner import line_for
from voyant.traffic.autopilot.road_setting import Setting, best_setting, safeguards_of, train_in_the_way
from voyant.traffic.autopilot.roads import Start, place_of, roads_to, start_for
from voyant.traffic.autopilot.trial import try_action
from voyant.traffic.state import PlannedAction

_MOST_PLANS = 4


def route_from(game: Game, start: Start, place: Ref) -> None:
    """Set the road from a start to a place, or raise `RouteRefused`."""
    situation = look_for_player(game).situation
    if not (roads := roads_to(situation, start, place)):
        raise RouteRefused(start.name, place, NoTrack())
    _carry_out(game, best_setting(situation, roads), place)


def route_for(game: Game, train: str, place: Ref | None) -> None:
    """Set a train's road to a place, or else the next road that it needs."""
    selector, name = look_for_player(game), Ref("train", train)
    situation, authority = selector.situation, selector.situation.authorities[train]
    start = start_for(situation, authority)
    if start and place:
        route_from(game, start, place)
    elif (setting := next_setting(selector, authority)) is None:
        game.say(sentence(_("{train} has all the road that it needs."), train=the(*name)))
    elif isinstance(setting, Setting):
        road = setting.road
        _carry_out(
            game,
            setting,
            place_of(situation, road.segments, road.start.direction, standing(authority.train).calls),
        )
    else:
        raise RouteRefused(name, None, setting)


def _carry_out(game: Game, setting: Setting, place: Ref | None) -> None:
    """Make the moves. Trains run meanwhile, so each is checked again, and the rest planned anew if need be."""
    simulation, road, moved = game.simulation, setting.road, False
    for _plan in range(_MOST_PLANS):
        if setting.hindrance:
            raise RouteRefused(road.start.name, place, as_seen(game, setting.hindrance))
        _require_reach(game, setting)
        moved = moved or bool(setting.steps)
        done = _wait(game, look_for_player(game).situation.settled.now - simulation.now, setting)
        done = done and all(_make(game, setting, at) for at in range(len(setting.steps)))
        # A lesson may have gone on to another scene.
        if game.simulation is not simulation or simulation.accident:
            return
        if done:
            message = _("The road to {place} is set.") if moved else _("The road to {place} is already set.")
            game.say(sentence(message, place=the(*place)) if place else _("The road is set."))
            return
        setting = best_setting(look_for_player(game).situation, [road])
    device = Ref("signal", setting.signals[0]) if setting.signals else next(iter(road.switches))
    raise RouteRefused(road.start.name, place, HeldByCircuit(device, ()))


def _require_reach(game: Game, setting: Setting) -> None:
    """Refuse before the first move, if a player who has walked could not make them all."""
    if not game.memory.has(Whereabouts) or game.by not in (PLAYER, CLOCK):
        return
    from voyant.places.whereabouts import out_of_reach, place_to_work

    for name in (step.line.split()[1] for step in setting.steps if step.line):
        control = Ref("lever" if name in game.station.levers else "button", name)
        if needed := place_to_work(game, control):
            raise out_of_reach(game, control, needed)


def _make(game: Game, setting: Setting, at: int) -> bool:
    """Make one move and wait for what it sets off. False if it is no longer right."""
    step = setting.steps[at]
    if step.line:
        situation = look_for_player(game).situation
        action = situation.index.actions[step.row]
        safeguards = safeguards_of(situation, setting.road, opens_others=setting.opens_others)
        if (
            train_in_the_way(situation, setting.road)
            or line_for(situation.settled, action) != step.line
            or try_action(situation.index, situation.settled, action, safeguards) is None
        ):
            return False
        game.do(step.line, game.by)
    return _wait(game, step.takes, setting, setting.steps[at + 1 :])


def _wait(game: Game, time: int, setting: Setting, to_come: Sequence[PlannedAction] | None = None) -> bool:
    """Let time pass; after the last move, only until the road is set. False if the game has been cut short."""
    simulation, left = game.simulation, setting.steps if to_come is None else to_come
    railway, limit = simulation.lineside, simulation.now + time

    def is_set() -> bool:
        switches = railway.track.switch_of
        lie = (
            railway.detection(key) == switches[key].positions[at] for key, at in setting.road.switches.items()
        )
        return not left and all(lie) and all(railway.aspects[name] in PROCEED for name in setting.signals)

    while simulation.now < limit and not is_set():
        game.wait(limit - simulation.now, is_set)
        if game.simulation is not simulation or simulation.accident:
            return False
    return bool(left) or is_set()
