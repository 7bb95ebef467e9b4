"""A look at the box, from which jobs are chosen: by the autopilot for itself, or on behalf of the player."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from attrs import evolve

from voyant.game.game import Game
from voyant.loader.devices import SignalBox
from voyant.traffic.autopilot.job_selection import RULE_BOOK_WAIT, JobSelector
from voyant.traffic.autopilot.situation import Situation
from voyant.traffic.autopilot.station_index import index_of
from voyant.traffic.dispatch import at_buffer
from voyant.traffic.state import AutopilotState, Regulation, ShuntOrders


def boxes_on_duty(game: Game) -> frozenset[str] | None:
    """The boxes that the autopilot works, unless that is all of them or none."""
    duty = game.state(AutopilotState).duty
    return frozenset(duty) if isinstance(duty, tuple) else None


def look(
    game: Game,
    boxes: frozenset[str] | None,
    held: Mapping[str, str],
    left: Collection[str],
    since: dict[str, int],
) -> JobSelector:
    """Look for a signalman of these boxes. The other arguments are as in `AutopilotWork`."""
    railway, shunts, movable = game.simulation.lineside, game.state(ShuntOrders).shunts, {}
    for name, train in railway.trains.items():
        if name in held:
            movable[name] = held[name]
        elif not train.held or boxes is not None:
            continue
        elif name in shunts:
            movable |= {name: shunts[name]} if shunts[name] else {}
        elif (train.calling or train.destination) and not at_buffer(railway, train):
            movable[name] = ""
    for name in left:
        movable.pop(name, None)
    situation = Situation(index_of(game.station), game.simulation, {**shunts, **movable})
    return JobSelector(situation, boxes, movable, shunts, since, game.state(Regulation).barred)


def look_for_player(game: Game) -> JobSelector:
    """Look as the player would, who may move any lever and take the trains in any order."""
    return evolve(look(game, None, {}, (), {}), barred={})


def look_for_hint(game: Game) -> JobSelector:
    """Look at the boxes that are left to the player, who need not wait before turning to the rule book."""
    worked = boxes_on_duty(game)
    boxes = worked and frozenset(box.name for box in game.station.all(SignalBox)) - worked
    since = dict.fromkeys(game.simulation.trains, game.simulation.now - RULE_BOOK_WAIT)
    return look(game, boxes, {}, (), since)
